"""Tokens to a syntax tree, by the grammar in ``grammar.lark``. Text is never evaluated as Python."""

from collections.abc import Callable, Container, Generator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from categories import require_within
from idalg.expr.tokens import parse_error, tokens

T = TypeVar("T")


class Node(NamedTuple):
    """A node of the tree, named after its rule in the grammar.

    The kinds are number, name, call, group, sequence, negative, power, sum and product. After its first child a sum
    may have subtrahends, and a product divisors and neighbours (factors written without a sign); each has one child.
    """

    kind: str
    children: tuple["Node", ...]
    position: int
    depth: int = 0
    spelling: str = ""


def _branch(kind: str) -> Callable[[list[Any]], Node]:
    nests = kind in ("call", "group", "sequence", "negative", "power")

    def build(children: list[Any]) -> Node:
        head = children.pop(0) if kind == "call" else None
        depth = max((child.depth for child in children), default=0) + nests
        if nests:
            require_within("nesting", depth, "this text")
        if head is not None:
            return Node(kind, tuple(children), head.start_pos, depth, head.value)
        return Node(kind, tuple(children), children[0].position if children else 0, depth)

    return build


class _Builder:
    """The callbacks by which lark builds nodes as it parses."""

    def __init__(self) -> None:
        for kind in ("call", "group", "sequence", "negative", "power", "sum", "product"):
            setattr(self, kind, _branch(kind))
        for kind in ("subtrahend", "divisor", "neighbour"):
            setattr(self, kind, _branch(kind))

    def number(self, children: list[Any]) -> Node:
        return Node("number", (), children[0].start_pos, 0, children[0].value)

    def name(self, children: list[Any]) -> Node:
        return Node("name", (), children[0].start_pos, 0, children[0].value)


@cache
def _parser() -> Any:
    from lark import Lark  # loaded on first use, to keep the import of idalg quick

    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer="basic", transformer=_Builder())


def parse(text: str, plain_names: Container[str] = ()) -> Node:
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
        try:
            parser.feed_token(Token(kind, spelling, position))
        except UnexpectedToken:
            raise parse_error(text, position, f"unexpected {spelling!r}") from None
    try:
        return parser.feed_eof()
    except UnexpectedToken:
        reason = "a bracket is not closed" if open_brackets else "the text ends too early"
        raise parse_error(text, len(text.rstrip()), reason) from None


Visit = Generator[Node, Any, T]


def fold(root: Node, visit: Callable[[Node], Visit[T]]) -> T:
    """Recursion over a tree that needs no stack: ``visit`` yields a node, and is sent that node's result."""
    stack, result = [visit(root)], None
    while True:
        try:
            stack.append(visit(stack[-1].send(result)))
            result = None
        except StopIteration as finished:
            stack.pop()
            if not stack:
                return finished.value
            result = finished.value
