"""Long formulas, cut down for display. Outside ``displaying()`` nothing is cut."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from idalg.expr.syntax import opened
from idalg.expr.tree import Expr, bottom_up
from idalg.expr.writing import digits, text_of

T = TypeVar("T")

TERMS = 24  # a longer sum shows only its ends
_CHARACTERS = 2000
_LONG_NUMBER = 10**79
_displaying = ContextVar("displaying", default=False)


@contextmanager
def displaying() -> Iterator[None]:
    token = _displaying.set(True)
    try:
        yield
    finally:
        _displaying.reset(token)


def is_displaying() -> bool:
    return _displaying.get()


def ends(items: Sequence[T], most: int) -> list[T | None]:
    """The items; in a display of more than ``most``, the first and the last ones with ``None`` between them."""
    if len(items) <= most or not is_displaying():
        return list(items)
    return [*items[: most // 2], None, *items[-(most // 2) :]]


def omitted(terms: int) -> Expr:
    """What stands in place of so many terms."""
    return Expr("gap", (), "terms", terms)


def _cut(root: Expr, most: int) -> Expr:
    def combine(node: Expr, children: list[Expr]) -> Expr:
        if node.kind == "number" and node.value >= _LONG_NUMBER:
            text = digits(node.value)
            first, last = Expr("decimal", (), text[:10]), Expr("decimal", (), text[-10:])
            return Expr("gap", (first, last), "digits", len(text) - 20)
        if node.kind in ("sum", "sequence") and len(children) > most + 1:  # the 1 is for a gap that is there already
            half = most // 2
            hidden = sum(c.value if c.kind == "gap" and not c.children else 1 for c in children[half:-half])
            children[half:-half] = [omitted(hidden) if node.kind == "sum" else Expr("gap")]
        return node.with_children(children) if children else node

    return bottom_up(root, combine)


def abbreviated(expr: Expr) -> Expr:
    """In a display, the tree with the middle of long sums, lists and numbers left out."""
    if not is_displaying():
        return expr
    whole = short = opened(expr)
    for most in (TERMS, 6, 2):
        short = _cut(short, most)
        if len(text := text_of(short)) <= _CHARACTERS:
            break
    if len(text) > 4 * _CHARACTERS:
        return Expr("text", (), text[:200] + " ...")
    return expr if text == text_of(whole) else short
