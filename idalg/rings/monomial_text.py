"""Sums of terms q·x^k·log(x)^n·exp(cx) with rational q and c, read by adding exponents and not by multiplying."""

import re
from functools import lru_cache
from typing import Any

from flint import fmpq, fmpz

from categories import Rings
from idalg.constants.rationals import QQ, ZZ, Integer, Rational
from idalg.expr.sums import Summand

_ONE = fmpq(1)


class MonomialReader:
    """Recognises terms as an elementary ring prints them. It gives ``None`` for any other, right or wrong."""

    def __init__(self, ring: Any) -> None:
        self.ring, self.constants = ring, ring.base_ring()
        self.divides = self.constants in Rings().ContainingRationals()
        self.rate = lru_cache(maxsize=256)(lambda *parts: Rational(QQ, _fraction(*parts)))  # each is hashed once
        x, natural = re.escape(ring.variable_names()[0]), "[1-9][0-9]*"
        power, end = r"(?:\^([0-9]{1,18}))?", r"(?:\*(?=[^/])|(?=/)|\Z)"
        self.pattern = re.compile(
            rf"(?=[^/])(?:([0-9]+)(?:/({natural}))?{end})?(?:({x}){power}{end})?(?:(log)\({x}\){power}{end})?"
            rf"(?:(exp)\((-)?(?:({natural})(?:/({natural}))?\*)?{x}\))?"
            rf"(?:(/)(?:(\()({natural})\*)?{x}{power}(?(13)\)))?"
        )

    def term(self, text: str, is_subtracted: bool = False) -> tuple[Any, Any] | None:
        """The key and the coefficient."""
        match = self.pattern.fullmatch(text)
        if match is None:
            return None
        p, q, x, k, log, n, exp, minus, rate, rate_below, over, _, r, pole = match.groups()
        k, n, pole = int(k or 1) if x else 0, int(n or 1) if log else 0, int(pole or 1) if over else 0
        if ((q or r) and not self.divides) or (log and not n) or (over and self.ring._key(-pole, 0, 0) is None):
            return None
        key = self.ring._key(k - pole, n, self.rate(rate, rate_below, minus) if exp else 0)
        if key is None:
            return None
        value = _fraction(p, q, is_subtracted) / fmpz(r) if r else _fraction(p, q, is_subtracted)
        return key, self.constants(Rational(QQ, value) if self.divides else Integer(ZZ, value.p))

    def sum(self, terms: list[Summand]) -> tuple[Any, list[Summand]]:
        """The sum of the terms that are recognised, and the others."""
        pairs, others = [], []
        for is_subtracted, text in terms:
            if pair := self.term(text, is_subtracted):
                pairs.append(pair)
            else:
                others.append((is_subtracted, text))
        return self.ring._collected(pairs), others


def _fraction(above: str | None, below: str | None, is_negative: Any) -> fmpq:
    value = fmpq(fmpz(above)) if above else _ONE
    if below:
        value /= fmpz(below)
    return -value if is_negative else value
