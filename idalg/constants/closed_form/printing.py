"""Constants as a person would write them: a real one with sines and cosines, and without I.

The text depends on the value alone, and not on the frame that the value happens to be held in.
"""

from __future__ import annotations

from functools import cmp_to_key, lru_cache
from math import gcd, lcm
from typing import TYPE_CHECKING, NamedTuple

from flint import fmpq, fmpq_poly

from idalg.constants.base import polynomial_terms
from idalg.constants.closed_form.algebraic import root_near, without_powers
from idalg.constants.closed_form.monomials import monomial, sides_of
from idalg.constants.closed_form.symbols import Powers
from idalg.expr.capitals import IMAGINARY_UNIT
from idalg.expr.terms import Term, applied, as_expr, combination, factor, quotient
from idalg.expr.tree import Expr, call, integer, raised

if TYPE_CHECKING:
    from idalg.constants.closed_form.element import Constant, Summand

_I = IMAGINARY_UNIT


class Shape(NamedTuple):
    """Π symbol^power·exp(growth)·cos(angle), or the same with the sine. The angle is not negative."""

    powers: Powers
    growth: Constant
    angle: Constant
    is_sine: bool

    def rank(self) -> tuple[object, ...]:
        """Larger for what is printed earlier, but for the powers of one degree."""
        return self.growth._sort_key(), self.angle._sort_key(), sum(n for _, n in self.powers)

    def term(self) -> Term:
        term = monomial(self.powers)
        for function, argument in (("exp", self.growth), ("sin" if self.is_sine else "cos", self.angle)):
            if not argument._is_known_zero():
                term = term.times(factor(applied(function, printed(argument))))
        return term


def _comparison(a: Constant, b: Constant) -> int:
    return (a - b)._sample_sign()


def printed(c: Constant) -> list[Term]:
    if c._algebraic() is not None:
        return _algebraic(c)
    above, below = sides_of(c)
    # Centring the angles of the denominator makes it real, up to a factor, if the constant is real.
    rising = cmp_to_key(_comparison)
    growth = min((s.exponent.real() for s in below), key=rising)
    angles = [s.exponent.imag() for s in below]
    centre = (min(angles, key=rising) + max(angles, key=rising)) / 2
    top, bottom = _real_form(above, growth, centre), _real_form(below, growth, centre)
    # The denominator gets coprime integers as coefficients if it can, and else the first coefficient 1.
    scale = 1 / next(iter(bottom.values()))
    fractions = [fraction for a in bottom.values() if (fraction := (scale * a)._as_fraction())]
    if len(fractions) == len(bottom):
        scale *= fmpq(lcm(*(q for _, q in fractions)), gcd(*(p for p, _ in fractions)))
    sides = (((_algebraic(scale * a), shape.term()) for shape, a in side.items()) for side in (top, bottom))
    return quotient(*map(combination, sides))


def _real_form(summands: list[Summand], growth: Constant, centre: Constant) -> dict[Shape, Constant]:
    """The sum over exp(growth + i·centre), by Euler's formula, in the order of printing."""
    total: dict[Shape, Constant] = {}
    for c, powers, exponent in summands:
        angle = exponent.imag() - centre
        sign = angle._sample_sign()
        cosine = Shape(powers, exponent.real() - growth, sign * angle, is_sine=False)
        total[cosine] = c + total.get(cosine, 0)
        if sign:
            sine = cosine._replace(is_sine=True)
            total[sine] = sign * c._parent._imaginary_unit * c + total.get(sine, 0)
    shapes = [shape for shape, c in total.items() if not c._is_known_zero()]
    shapes.sort(key=lambda shape: ([(symbol, -n) for symbol, n in shape.powers], not shape.is_sine))  # a², a·b, b²
    return {shape: total[shape] for shape in sorted(shapes, key=Shape.rank, reverse=True)}


def _multiple(q: fmpq, *factors: Expr) -> list[Term]:
    return [Term(q.p, q.q, factors)] if q else []


def _algebraic(c: Constant) -> list[Term]:
    if (terms := _square_roots(c)) is not None:
        return terms
    if c._is_real():
        return list(_real_algebraic(c))
    return _algebraic(c.real()) + [term.times(factor(_I)) for term in _algebraic(c.imag())]


def _square_roots(c: Constant) -> list[Term] | None:
    """The number as a sum of rational multiples of square roots of integers, if it is one."""
    if c._rational is not None:
        return _multiple(c._rational)
    terms, rest = _multiple(mean := c._mean()), c - mean
    for n in c._frame.field.radicands:
        root = c._parent._square_root(n)
        if q := (c * root)._mean() / n:
            terms += _multiple(q, *[call("sqrt", integer(abs(n)))] * (n != -1), *[_I] * (n < 0))
            if (rest := rest - root * q)._is_known_zero():
                return terms
    return None


@lru_cache(maxsize=1024)  # the same exponents recur in every coefficient of a solution
def _real_algebraic(c: Constant) -> list[Term]:
    mean = c._mean()
    centred = (c - mean)._minimal_polynomial()
    assert centred is not None
    constant, *middle, _ = centred.coeffs()
    sign = (c - mean)._sample_sign()
    if not any(middle):
        scale, whole = without_powers(abs(constant), n := len(middle) + 1)
        root = call("sqrt", integer(whole)) if n == 2 else raised(integer(whole), as_expr([Term(1, n)]))
        return _multiple(mean) + _multiple(sign * scale, root)
    if (inner := _square_roots((c - mean) ** 2)) is not None:
        return _multiple(mean) + _multiple(fmpq(sign), applied("sqrt", inner))
    # Of a root and its negative, the positive one is named, so that a sign can be seen.
    sign = c._sample_sign()
    coefficients, place = root_near(centred(fmpq_poly([-mean, sign])), (sign * c)._ball)
    return _multiple(fmpq(sign), applied("CRootOf", polynomial_terms(coefficients, "z"), [Term(place)]))
