"""Text to ``Expr``, by the grammar in ``grammar.lark``. Text is never evaluated as Python."""

from collections.abc import Callable, Container
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import gmpy2

from categories import ParseError, require_within
from idalg.expr.tokens import parse_error, tokens
from idalg.expr.tree import Expr, Kind, bottom_up

if TYPE_CHECKING:
    from lark import Lark, Token

_NESTING: tuple[Kind, ...] = ("group", "sequence", "negative", "power")
_FLAT: tuple[Kind, ...] = ("sum", "subtrahend", "tensor", "product", "divisor", "neighbour")


class _Word(NamedTuple):
    """The value of a token."""

    spelling: str
    source: str
    position: int


_Built = tuple[Expr, int]  # a tree and its depth


def _branch(kind: Kind, parts: list[_Built], word: _Word | None = None) -> _Built:
    children = tuple([child for child, _ in parts])
    depth = max([depth for _, depth in parts], default=0)
    if kind not in _FLAT:
        depth += 1
        require_within("nesting", depth, "this text")
    if word is not None:
        return Expr(kind, children, word.spelling, 0, word.source, word.position), depth
    first = children[0] if children else Expr(kind)
    return Expr(kind, children, "", 0, first.source, first.position), depth


class _Builder:
    """The callbacks by which lark builds nodes as it parses."""

    def __init__(self) -> None:
        def callback(kind: Kind) -> Callable[[list[_Built]], _Built]:
            return lambda parts: _branch(kind, parts)

        vars(self).update({kind: callback(kind) for kind in (*_NESTING, *_FLAT)})

    def number(self, parts: list["Token"]) -> _Built:
        spelling, source, position = parts[0].value
        if spelling.isdigit():
            return Expr("number", (), "", natural_number(spelling), source, position), 0
        return Expr("decimal", (), spelling, 0, source, position), 0

    def name(self, parts: list["Token"]) -> _Built:
        spelling, source, position = parts[0].value
        return Expr("name", (), spelling, 0, source, position), 0

    def call(self, parts: list["Token"]) -> _Built:
        return _branch("call", parts[1:], parts[0].value)  # type: ignore[arg-type]  # trees follow the token


def natural_number(digits: str) -> int:
    """The number with these decimal digits. Python's own ``int`` refuses long texts."""
    return int(digits) if len(digits) < 100 else int(gmpy2.mpz(digits, 10))


@cache
def _parser() -> "Lark":
    from lark import Lark  # loaded on first use, to keep the import of idalg quick

    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer="basic", transformer=_Builder())


def parse(text: str, plain_names: Container[str] = (), tensors: bool = False) -> Expr:
    """The tree of ``text``. Before a bracket, one of ``plain_names`` is a factor, and any other name is called."""
    from lark import Token, UnexpectedToken

    stream = tokens(text, plain_names)
    if not stream:
        raise parse_error(text, 0, "the text is empty")
    parser = _parser().parse_interactive("")
    open_brackets = 0
    for kind, spelling, position in stream:
        open_brackets += kind.startswith("_OPEN") - kind.startswith("_CLOSE")
        if kind.startswith("_OPEN"):
            require_within("nesting", open_brackets, "this text")
        if kind == "_TENSOR" and (open_brackets or not tensors):
            reason = "a tensor product stands in brackets; multiply them out"
            raise parse_error(text, position, reason if tensors else f"unexpected character {spelling!r}")
        token = Token(kind, spelling)
        token.value = _Word(spelling, text, position)
        try:
            parser.feed_token(token)
        except UnexpectedToken:
            raise parse_error(text, position, f"unexpected {spelling!r}") from None
    try:
        return parser.feed_eof()[0]
    except UnexpectedToken:
        reason = "a bracket is not closed" if open_brackets else "the text ends too early"
        raise parse_error(text, len(text.rstrip()), reason) from None


def error_at(node: Expr, reason: str) -> ParseError:
    """The error that shows the place of a node, if it came from a text."""
    return parse_error(node.source, node.position, reason) if node.source else ParseError(reason)


def opened(root: Expr) -> Expr:
    """The tree with the texts of users' rings parsed, wherever they are formulas."""

    def combine(node: Expr, children: list[Expr]) -> Expr:
        if node.kind == "text":
            try:
                return parse(node.spelling)
            except ParseError:
                return node
        if node.kind == "product":  # the text of a factor may be a product itself
            children = [factor for c in children for factor in (c.children if c.kind == "product" else (c,))]
        return node.with_children(children) if children else node

    return bottom_up(root, combine) if any(node.kind == "text" for node in root.walk()) else root
