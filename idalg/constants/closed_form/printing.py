"""Constants as a person would write them: a real one with sines and cosines, and without I.

The text depends on the value alone, and not on the frame that the value happens to be held in.
"""

from functools import cmp_to_key, lru_cache
from math import gcd, lcm
from typing import Any

from flint import fmpq, fmpq_poly

from idalg.constants.closed_form.algebraic import root_near
from idalg.constants.closed_form.frames import LOGARITHM, PI
from idalg.expr.terms import Term, combination, power, quotient, written
from idalg.expr.writing import digits


def _comparison(a: Any, b: Any) -> int:
    return (a - b)._sample_sign()


_rising = cmp_to_key(_comparison)

Shape = tuple[Any, Any, Any, bool]  # the powers of symbols, a and b ≥ 0 in exp(a)·cos(b), and whether it is the sine


def printed(c: Any) -> list[Term]:
    if c._algebraic() is not None:
        return _algebraic(c)
    summands = [
        [(s.coefficient, s.powers, s.exponent.real(), s.exponent.imag()) for s in c._summands(i)] for i in (0, 1)
    ]
    # Centring the angles of the denominator makes it real, up to a factor, if the constant is real.
    angles = [angle for *_, angle in summands[1]]
    origin = (
        min((a for _, _, a, _ in summands[1]), key=_rising),
        (min(angles, key=_rising) + max(angles, key=_rising)) / 2,
    )
    top, bottom = (_real_form(side, *origin) for side in summands)
    scale = 1 / next(iter(bottom.values()))
    fractions = [(scale * a)._as_fraction() for a in bottom.values()]
    if None not in fractions:
        scale *= fmpq(lcm(*(q for _, q in fractions)), gcd(*(p for p, _ in fractions)))
    return quotient(
        *(combination((_algebraic(scale * a), _shape(*key)) for key, a in side.items()) for side in (top, bottom))
    )


def _real_form(summands: list[Any], growth: Any, angle: Any) -> dict[Shape, Any]:
    total: dict[Shape, Any] = {}
    for c, powers, a, b in summands:
        sign = (b - angle)._sample_sign()
        for is_sine, factor in ((False, 1), (True, sign and sign * c.parent()._imaginary_unit)):
            shape = powers, a - growth, sign * (b - angle), is_sine
            total[shape] = total.get(shape, 0) + factor * c

    def rank(shape: Shape) -> Any:
        powers, a, b, is_sine = shape
        return a._sort_key(), b._sort_key(), sum(n for _, n in powers), _Descending(powers), is_sine

    return {shape: total[shape] for shape in sorted(total, key=rank, reverse=True) if not total[shape]._is_known_zero()}


class _Descending(tuple[Any, ...]):
    """Powers of symbols, ordered so that a^2, a*b, b^2 come in that order in a reversed sort."""

    def __lt__(self, other: Any) -> bool:
        return [(symbol, -n) for symbol, n in self] > [(symbol, -n) for symbol, n in other]


def _shape(powers: Any, a: Any, b: Any, is_sine: bool) -> Term:
    term = Term()
    for (kind, name), n in powers:
        term = term.times(power("pi" if kind == PI else f"log({digits(name)})" if kind == LOGARITHM else name, n))
    calls = (
        f"{name}({argument})"
        for name, argument in (("exp", a), ("sin" if is_sine else "cos", b))
        if not argument._is_known_zero()
    )
    return term.times(Term(factors=tuple(calls)))


def _rational(q: fmpq, *factors: str) -> list[Term]:
    return [Term(q.p, q.q, factors)] if q else []


def _algebraic(c: Any) -> list[Term]:
    if (terms := _square_roots(c)) is not None:
        return terms
    if c == c.conjugate():
        return list(_real_algebraic(c))
    return _algebraic(c.real()) + [term.times(Term(factors=("I",))) for term in _algebraic(c.imag())]


def _square_roots(c: Any) -> list[Term] | None:
    """The number as a sum of rational multiples of square roots of integers, if it is one."""
    if c._rational is not None:
        return _rational(c._rational)
    field = c._frame.field
    terms, rest = _rational(mean := field.mean(c._algebraic())), c - mean
    for n in field.radicands:
        root = c.parent()._square_root(n)
        product = c * root
        if q := product._frame.field.mean(product._algebraic()) / n:
            terms += _rational(q, *[f"sqrt({digits(abs(n))})"] * (n != -1), *["I"] * (n < 0))
            if (rest := rest - q * root)._is_known_zero():
                return terms
    return None


@lru_cache(maxsize=1024)  # the same exponents recur in every coefficient of a solution
def _real_algebraic(c: Any) -> list[Term]:
    field = c._frame.field
    mean = field.mean(c._algebraic())
    centred = field.minimal_polynomial(c._algebraic() - mean)
    constant, *middle, _ = centred.coeffs()
    sign = (c - mean)._sample_sign()
    if not any(middle):
        return _rational(mean) + _radical(sign, abs(constant), len(middle) + 1)
    if (inner := _square_roots((c - mean) ** 2)) is not None:
        return _rational(mean) + _rational(fmpq(sign), f"sqrt({written(inner)})")
    # Of a root and its negative, the positive one is named, so that a sign can be seen.
    sign = c._sample_sign()
    minimal = centred(fmpq_poly([-mean, sign]))
    coefficients, place = root_near(minimal, (sign * c)._ball)
    polynomial = combination(([Term(a)], power("z", k)) for k, a in reversed(list(enumerate(coefficients))) if a)
    return _rational(fmpq(sign), f"CRootOf({written(polynomial)}, {place})")


def _radical(sign: int, radicand: fmpq, n: int) -> list[Term]:
    scale, whole = fmpq(sign, radicand.q), radicand.p * radicand.q ** (n - 1)
    for p, m in whole.factor_smooth(16):
        scale, whole = scale * p ** (m // n), whole // p ** (m // n * n)
    return _rational(scale, f"sqrt({digits(whole)})" if n == 2 else f"{digits(whole)}^(1/{n})")
