"""Long formulas, cut down for display. Outside ``displaying()`` nothing is cut."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from idalg.expr.tokens import VERBATIM

TERMS = 24  # a longer sum shows only its ends
_CHARACTERS = 2000
_PIECES = re.compile(rf"({VERBATIM}[^{VERBATIM}]*{VERBATIM}|[()\[\]]| [-+] |, )")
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


def ends(items: Sequence[Any], most: int) -> list[Any]:
    """The items; in a display of more than ``most``, the first and the last ones with ``None`` between them."""
    if len(items) <= most or not is_displaying():
        return list(items)
    return [*items[: most // 2], None, *items[-(most // 2) :]]


def omitted(count: int, is_latex: bool, what: str = "terms") -> str:
    """What stands in place of so many terms."""
    return rf"{VERBATIM}\underset{{{count}\text{{ {what}}}}}{{\cdots}}{VERBATIM}" if is_latex else f"<{count} {what}>"


def _joined(items: list[list[str]], most: int, is_latex: bool) -> str:
    """One level of brackets. Each item but the first starts with its sign or comma."""
    if len(items) > most + 1:  # the 1 is for a gap that is there already
        half = most // 2
        is_list = any(item[0] == ", " for item in items[1:])
        is_recut = any("cdots}" in piece or " terms>" in piece for item in items[half:-half] for piece in item)
        gap = omitted(len(items) - 2 * half, is_latex)
        if is_list or is_recut:
            gap = rf"{VERBATIM}\cdots {VERBATIM}" if is_latex else "..."
        items = [*items[:half], [", " if is_list else " + ", gap], *items[-half:]]
    return "".join(piece for item in items for piece in item)


def _cut(pieces: list[str], most: int, is_latex: bool) -> str:
    levels: list[list[list[str]]] = [[[]]]
    for piece in pieces:
        if piece in (" + ", " - ", ", "):
            levels[-1].append([])
        elif piece in (")", "]") and len(levels) > 1:
            piece = _joined(levels.pop(), most, is_latex) + piece
        levels[-1][-1].append(piece)
        if piece in ("(", "["):
            levels.append([[]])
    return "".join(_joined(level, most, is_latex) for level in levels)


def abbreviated(text: str, is_latex: bool = True) -> str:
    """In a display, the text with the middle of long sums, lists and numbers left out."""
    if not is_displaying():
        return text

    def number(match: re.Match[str]) -> str:
        gap = omitted(len(match[0]) - 20, is_latex, "digits").strip(VERBATIM)
        mark = VERBATIM * is_latex
        return f"{mark}{match[0][:10]}{gap}{match[0][-10:]}{mark}"

    pieces = _PIECES.split(text)
    pieces = [p if len(p) < 80 or p[0] == VERBATIM else re.sub(r"\b\d{80,}\b", number, p) for p in pieces if p]
    for most in (TERMS, 6, 2):
        if len(text := _cut(pieces, most, is_latex)) <= _CHARACTERS:
            break
    return text if len(text) <= 4 * _CHARACTERS else text[:200].replace(VERBATIM, "") + " ..."
