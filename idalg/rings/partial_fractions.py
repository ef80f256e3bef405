"""Partial fractions of a rational function, and Hermite's reduction of its integral in characteristic 0."""

from collections.abc import Mapping
from typing import NamedTuple

from categories import require_within
from idalg.rings.base import Constant
from idalg.rings.polynomial import Polynomial
from idalg.rings.rational import Place, RationalFunction, RationalFunctionField, divided

BasisKey = tuple[Place | None, int, int]  # (place, m, i) for x^i/place^m, and (None, 0, i) for x^i


class Letter(NamedTuple):
    """x^power/place, with a power below the degree: the fractions whose integrals are new functions."""

    place: Place
    power: int

    def fraction(self) -> RationalFunction:
        field = self.place.field
        return RationalFunction(field, field._polynomials._monomial(self.power), self.place.polynomial, {self.place: 1})

    def __repr__(self) -> str:
        return f"x^{self.power}/({self.place})"


def _inverse_modulo(p: Polynomial, modulus: Polynomial) -> Polynomial:
    return (p % modulus)._gcd_and_cofactor(modulus)[1]


def partial_fractions(f: RationalFunction) -> tuple[Polynomial, dict[tuple[Place, int], Polynomial]]:
    """The polynomial part, and the numerator over each power of each place, of lower degree than the place."""
    parts = {}
    for place, n in f._poles().items():
        require_within("steps", 100 * n * place.degree, "these partial fractions")
        modulus = place.polynomial**n
        rest = f._top % modulus * _inverse_modulo(divided(f._bottom, modulus), modulus) % modulus
        for m in range(n, 0, -1):
            rest, digit = rest._divmod(place.polynomial)
            if digit:
                parts[place, m] = digit
    return f._top // f._bottom if parts else f._top, parts


def coordinates(f: RationalFunction) -> dict[BasisKey, Constant]:
    """The coefficients in the basis of partial fractions."""
    polynomial, parts = partial_fractions(f)
    found: dict[BasisKey, Constant] = {(None, 0, i): c for i, c in polynomial._terms().items()}
    return found | {(place, m, i): c for (place, m), p in parts.items() for i, c in p._terms().items()}


def hermite_reduction(f: RationalFunction) -> tuple[RationalFunction, dict[Letter, Constant]]:
    """R and the coefficients of letters, with f = R′ + Σ c·letter."""
    field, zero = f.parent(), f.parent()._polynomials.zero()
    polynomial, parts = partial_fractions(f)
    rational = field._from_polynomial(polynomial.integral())
    letters: dict[Letter, Constant] = {}
    for place, n in f._poles().items():
        p, slope = place.polynomial, place.polynomial.derivative()
        carried = top = zero
        reciprocal = _inverse_modulo(slope, p) if n > 1 else zero
        for m in range(n, 1, -1):
            # With a = u·p + v·p′:  ∫a/p^m = −v/((m − 1)·p^(m−1)) + ∫(u + v′/(m − 1))/p^(m−1)
            a = carried + parts.get((place, m), zero)
            v = a * reciprocal % p
            u = (a - v * slope) // p
            carried = u + v.derivative() / (m - 1)
            top -= v * p ** (n - m) / (m - 1)
        if n > 1:
            rational += RationalFunction(field, top, p ** (n - 1), {place: n - 1})
        simple = carried + parts.get((place, 1), zero)
        letters |= {Letter(place, i): c for i, c in simple._terms().items()}
    return rational, letters


def rational_exponential(field: RationalFunctionField, letters: Mapping[Letter, Constant]) -> RationalFunction | None:
    """exp(∫Σ c·letter) = x^k + …, if that is rational: the letters must add up to Σ n·p′/p with integers n."""
    powers = {}
    for place in dict.fromkeys(letter.place for letter in letters):
        top = field._polynomials({letter.power: c for letter, c in letters.items() if letter.place is place})
        n = (top[place.degree - 1] / place.degree)._as_integer()
        if n is None or top != n * place.polynomial.derivative():
            return None
        powers[place] = n
    f = field._product(powers)
    return f / f._leading_term()[1]
