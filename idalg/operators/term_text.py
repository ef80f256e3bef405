"""Sums of terms f·φ·h·D^j and f·φ·h·Int·g, read as they stand and not by multiplying operators."""

import re
from functools import lru_cache
from typing import Any

from idalg.expr.sums import Summand, summands
from idalg.rings.monomial_text import MonomialReader


class TermReader:
    """Recognises terms as operators over an elementary ring print them. It gives ``None`` for any other."""

    def __init__(self, operators: Any) -> None:
        self.operators, self.ring = operators, operators.coefficient_ring()
        self.monomials = MonomialReader(self.ring)
        self.function = lru_cache(maxsize=4096)(self._function)
        names = "|".join(map(re.escape, operators.variable_names()))
        self.generators = re.compile(rf"(?:\A|\*)({names})\b")

    def _function(self, text: str) -> Any:
        if not (text.startswith("(") and text.endswith(")")):
            pair = self.monomials.term(text)
            return pair and self.ring._collected([pair])
        total, others = self.monomials.sum(summands(text[1:-1]) or [(False, "")])
        return None if others else total

    def _factor(self, text: str) -> Any:
        """The function that follows a generator."""
        if not text:
            return self.ring.one()
        return self.function(text[1:]) if text[0] == "*" else None

    def term(self, text: str) -> tuple[Any, ...] | None:
        """The term as ``from_terms`` takes it."""
        if text.startswith("*"):
            return None
        head, *tail = self.generators.split(text)
        f = self.function(head) if head or not tail else self.ring.one()
        functional, h, g = None, self.ring.one(), self.ring.one()
        order: int | None = 0
        if tail and tail[0] not in ("D", "Int"):
            functional, h, tail = tail[0], self._factor(tail[1]), tail[2:]
        if len(tail) == 2 and tail[0] == "Int":
            order, g = None, self._factor(tail[1])
        elif len(tail) == 2 and tail[0] == "D" and re.fullmatch(r"(\^[0-9]{1,18})?", tail[1]):
            order = int(tail[1][1:] or 1)
        elif tail:
            return None
        return None if f is None or h is None or g is None else (f, functional, h, order, g)

    def sum(self, terms: list[Summand]) -> tuple[Any, list[Summand]]:
        """The sum of the terms that are recognised, and the others."""
        found, others = [], []
        for is_subtracted, text in terms:
            if term := self.term(text):
                found.append((term[0]._neg_(), *term[1:]) if is_subtracted else term)
            else:
                others.append((is_subtracted, text))
        return self.operators.from_terms(found), others
