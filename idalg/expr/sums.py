"""Long sums, read term by term. Terms that differ only in their integers have one shape, which is parsed once."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from functools import cache
from itertools import starmap
from typing import Generic, TypeVar

from categories import AnElement, IdalgError
from idalg.expr.syntax import natural_number, parse
from idalg.expr.tree import Expr

# A shorter text gains little, and goes to the reader as it is.
LONG = 200

Summand = tuple[bool, str]  # whether it is subtracted, and its text
Shape = TypeVar("Shape")
Part = TypeVar("Part")

# A sign after an operand, unless it may belong to a number such as 1e-5.
_SIGN = re.compile(r"(?<=[\w)])(?:\s++|(?<!e))([-+])")
_INTEGER = re.compile(r"([0-9](?<!\w.)[0-9]*)")  # digits that are not the end of a name
SLOT = "ν"  # a shape has the names ν0, ν1, … for its integers; the texts here are ASCII, so they have no such name


class UnrecognisedError(Exception):
    """A term has a shape that is left to the general reader."""


def is_long(text: str) -> bool:
    return len(text) >= LONG


def summands(text: str) -> list[Summand] | None:
    """The terms outside all brackets, or ``None`` if it takes the tokens to tell them."""
    if not text.isascii() or "[" in text:
        return None
    text = text.strip()
    parts = _SIGN.split(f"0{text}" if text.startswith("-") else f"0+{text}")
    found, depth = [], 0
    pending: list[str] = []
    for sign, part in zip(parts[1::2], parts[2::2], strict=True):
        depth += part.count("(") - part.count(")")
        if depth < 0:
            return None
        if depth == 0 and not pending:
            found.append((sign == "-", part.strip()))
            continue
        pending += (sign, part)
        if depth == 0:
            found.append((pending[0] == "-", " ".join(pending[1:]).strip()))
            pending = []
    return None if depth else found


def leading_bracket(term: str) -> tuple[str, str]:
    """The a and the b of a term (a)*b. For any other term, a is empty."""
    depth = 0
    for bracket in re.finditer("[()]", term) if term.startswith("(") else ():
        depth += 1 if bracket[0] == "(" else -1
        if depth == 0:
            end = bracket.start()
            return (term[1:end], term[end + 2 :]) if term.startswith(")*", end) else ("", term)
    return "", term


def shapes(meaning: Callable[[Expr], Shape]) -> Callable[[str], tuple[Shape | None, list[int]]]:
    """The function that gives the ``meaning`` of a term's shape, if it has one, and the term's integers."""

    @cache
    def shape(*between: str) -> Shape | None:
        text = "".join(f"{part}{SLOT}{slot}" for slot, part in enumerate(between[:-1])) + between[-1]
        try:
            return meaning(parse(text))
        except (UnrecognisedError, IdalgError):
            return None

    def split(term: str) -> tuple[Shape | None, list[int]]:
        parts = _INTEGER.split(term)
        if len(parts) > 32:  # such a shape hardly comes again
            return None, []
        return shape(*parts[::2]), list(map(int if len(term) < 100 else natural_number, parts[1::2]))

    return split


class SumReader(ABC, Generic[Part, AnElement]):
    """Reads the terms that it recognises, and gives the others to ``general``, which also explains every error."""

    general: Callable[[str], AnElement]

    @abstractmethod
    def term(self, is_subtracted: bool, text: str) -> Part | None:
        """What a term adds to the sum, or ``None`` if it is not recognised."""

    @abstractmethod
    def total(self, parts: Iterable[Part]) -> AnElement: ...

    def recognised(self, terms: list[Summand]) -> tuple[AnElement, list[Summand]]:
        """The sum of the terms that are recognised, and the others."""
        parts = list(starmap(self.term, terms))
        others = [term for term, part in zip(terms, parts, strict=True) if part is None]
        return self.total(filter(None, parts)), others

    def read(self, text: str) -> AnElement | None:
        """The value of a sum, or ``None`` to leave the whole text to the general reader."""
        terms = summands(text) or []
        try:
            total, others = self.recognised(terms)
            if len(others) == len(terms):
                return None
            rest = "".join(f" {'-' if is_subtracted else '+'} {term}" for is_subtracted, term in others)
            return total + self.general(f"0{rest}") if others else total
        except (IdalgError, ZeroDivisionError):
            return None
