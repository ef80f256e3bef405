"""A hyperlogarithm at many real points: each word is integrated by Taylor steps, which serve all of them."""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING

from flint import acb, arb, ctx

from categories import DomainError
from idalg.constants.rationals import QQ
from idalg.expr.printing import expr_of
from idalg.expr.tree import call, group, integer, joined, name
from idalg.numerics.balls import UNKNOWN
from idalg.numerics.jets import Primitive
from idalg.ore.continuation import Word
from idalg.rings.numerical.formulas import Formula

if TYPE_CHECKING:
    from idalg.special.hyperlogarithms.element import Hyperlogarithm


class _NestedIntegral(Primitive):
    """A word of a hyperlogarithm. It may be singular at 0, so its ring gives the values near there."""

    def __init__(self, word: Hyperlogarithm, integrand: Formula, at_zero: acb) -> None:
        super().__init__(integrand, acb)
        self._word, self._at_zero = word, at_zero
        self._near_zero, self._radius = cache(self._value), Fraction(1, 256)
        while not self._reaches(self._radius):
            self._radius /= 256
        self._sides = {sign: self._from(sign * self._radius) for sign in (1, -1)}

    def _reaches(self, radius: Fraction) -> bool:
        try:
            return all(self._value(end, 16).is_finite() for end in (radius, -radius))
        except DomainError:  # a singularity is in the way
            return False

    def _from(self, start: Fraction) -> Primitive:
        return Primitive(self.integrand, lambda: acb(QQ(start)._value), lambda: self._value(start, ctx.prec))

    def _value(self, point: Fraction, bits: int) -> acb:
        return acb(self._word.n(point, digits=bits * 3 // 10))

    def at(self, point: arb) -> acb:
        if point.is_zero():
            return self._at_zero
        if abs(point) > QQ(self._radius)._value:
            return self._sides[1 if point > 0 else -1].at(point)
        mantissa, exponent = map(int, point.man_exp())
        return self._near_zero(mantissa * Fraction(2) ** exponent, ctx.prec)


def by_taylor_steps(f: Hyperlogarithm, variable: str, known: dict[Word, Primitive]) -> Formula:
    """``known`` collects the words, each of which is integrated once."""
    terms, primitives = [integer(0)], dict[str, Primitive]()
    for word, r in f._parts.items():
        factors = [group(expr_of(r))]
        if word:
            if word not in known:
                nested = f._parent._from_pairs([(word, r.parent().one())])
                at_zero = UNKNOWN if all(letter.place.is_origin for letter in word) else acb(0)
                known[word] = _NestedIntegral(nested, by_taylor_steps(nested.derivative(), variable, known), at_zero)
            primitives[spelling := f"word {len(primitives)}"] = known[word]
            factors.append(call(spelling, name(variable)))
        terms.append(joined("product", factors))
    return Formula(joined("sum", terms), variable, primitives=primitives)
