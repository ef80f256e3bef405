"""A constant as a product of powers of positive ones, which gives its sign, its roots and its logarithm.

With parameters, a sum counts as positive only if its terms are, or if it is a quadratic without real roots.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cmp_to_key
from math import gcd, lcm
from typing import TYPE_CHECKING, NamedTuple

from flint import fmpq, fmpq_mpoly

from idalg.arith.multivariate import Multivariate
from idalg.constants.closed_form.frames import coefficients_in, frame, joined, trimmed
from idalg.constants.closed_form.symbols import Kind, Power, Symbol, merged, symbol_of

if TYPE_CHECKING:
    from idalg.constants.closed_form.element import Constant, Summand
    from idalg.constants.closed_form.field import ClosedFormField


def _comparison(a: Constant, b: Constant) -> int:
    return (a - b)._sample_sign()


class Factored(NamedTuple):
    """coefficient·exp(exponent)·Π base^power, with an algebraic coefficient and positive bases."""

    coefficient: Constant
    exponent: Constant
    powers: list[tuple[Constant, Power]]


def factored(c: Constant) -> Factored | None:
    """The factors of a constant that is not zero, unless one is not real or has no known sign."""
    field, home = c._parent, c._frame
    coefficient, exponent = field.one(), field.zero()
    powers: list[tuple[Constant, Power]] = []
    for side, polynomial in zip((1, -1), c._pair_in(home), strict=True):
        rest = c._new(home, (polynomial, home.ring.one))
        for factor, m in _sums_in(polynomial, home.ring, len(home.symbols)):
            if (base := _positive_multiple(c._new(home, (factor, home.ring.one)))) is None:
                return None
            powers.append((base, side * m))
            rest /= base**m
        above, below = list(rest._summands(0)), list(rest._summands(1))
        if len(above) > 1 or len(below) > 1:
            return None
        for place, term in ((side, above[0]), (-side, below[0])):
            coefficient *= term.coefficient**place
            exponent += place * term.exponent
            for symbol, n in term.powers:
                if (sign := _sign_of_symbol(symbol, field)) is None:
                    return None
                coefficient *= -1 if sign < 0 and n % 2 else 1
                powers.append((sign * field._symbol(symbol), place * n))
    return Factored(coefficient, exponent, powers)


def known_sign(c: Constant) -> int | None:
    """The sign that a constant has for all values of its parameters, if it is real and that is evident."""
    if not c._is_real():
        return None
    if not c.parameters():
        return c._sample_sign()
    parts = factored(c)
    return c._sample_sign() if parts is not None and parts.exponent._is_real() else None


def _sums_in(p: fmpq_mpoly, ring: Multivariate, symbols: int) -> Iterator[tuple[fmpq_mpoly, int]]:
    """Coprime factors that are no monomials, with their multiplicities, by Musser's squarefree factorization.

    Only those in symbols over QQ are split further, since e − 1 = (√e − 1)(√e + 1) would have no end.
    """
    p = ring.monic(p // ring.context.term(exp_vec=(*p.term_content().monomial(0)[:-1], 0)))
    repeated = p
    for place in range(ring.variables):
        repeated = ring.gcd(repeated, p.derivative(place))
    distinct, multiplicity = ring.divided(p, repeated), 1
    while not distinct.is_one():
        remaining = ring.gcd(distinct, repeated)
        part = ring.divided(distinct, remaining)
        pieces = [part] if any(part.degrees()[symbols:]) else [piece for piece, _ in part.factor()[1]]
        yield from ((piece, multiplicity) for piece in pieces)
        distinct, repeated, multiplicity = remaining, ring.divided(repeated, remaining), multiplicity + 1


def centre(terms: list[Summand]) -> Constant:
    """The least real part of the exponents, and the middle of their imaginary parts. In a product these add up."""
    growth = min((term.exponent.real() for term in terms), key=cmp_to_key(_comparison))
    angles = sorted((term.exponent.imag() for term in terms), key=cmp_to_key(_comparison))
    middle = (angles[0] + angles[-1]) / 2
    return growth if middle._is_known_zero() else growth + middle * middle._parent._imaginary_unit


def vanishing_factors(c: Constant) -> list[Constant]:
    """The factors with parameters of the numerator, without multiplicities and exponentials."""
    home, field = c._frame, c._parent
    top = c._pair_in(home)[0]
    if top.is_zero():
        return [c]
    lowest = zip(home.symbols, top.term_content().monomial(0), strict=False)
    factors = [field._symbol(symbol.whole) for symbol, n in lowest if n]
    for p, _ in _sums_in(top, home.ring, len(home.symbols)):
        factors.append(_normal_multiple(c._new(home, (p, home.ring.one))))
    return [factor for factor in factors if factor.parameters()]


def _normal_multiple(total: Constant) -> Constant:
    """One constant for all the multiples of a sum by algebraic numbers and exponentials; a real one if there is any."""
    total /= centre(list(total._summands(0)))._exp_()
    terms, [divisor] = list(total._summands(0)), total._summands(1)
    leading = max(terms, key=lambda term: (term.exponent._sort_key(), term.powers))
    total /= leading.coefficient
    fractions = [f for term in terms if (f := (term.coefficient / leading.coefficient)._as_fraction())]
    if len(fractions) == len(terms):
        total *= fmpq(lcm(*(q for _, q in fractions)), gcd(*(p for p, _ in fractions)))
    if not (leading.exponent - divisor.exponent).imag()._is_known_zero():
        total /= 2  # a wave is half of a sum of exponentials
    if total._is_real() or (total / total.conjugate())._algebraic() is None:
        return total
    return total.imag() if total.real()._is_known_zero() else total.real()


def _positive_multiple(total: Constant) -> Constant | None:
    total = _normal_multiple(total)
    if not total._is_real() or (total.parameters() and not (_has_terms_of_one_sign(total) or _is_definite(total))):
        return None
    return total * total._sample_sign()


def _has_terms_of_one_sign(total: Constant) -> bool:
    """An even power of a symbol of unknown sign may vanish, so not every term may have one."""
    signs, is_strict = set(), False
    for coefficient, powers, exponent in total._summands(0):
        if not (coefficient._is_real() and exponent._is_real()):
            return False
        factors = [(_sign_of_symbol(symbol, total._parent), n) for symbol, n in powers]
        if any(sign is None and n % 2 for sign, n in factors):
            return False
        signs.add(coefficient._sample_sign() * (-1) ** sum(sign == -1 and n % 2 == 1 for sign, n in factors))
        is_strict |= all(sign for sign, _ in factors)
    return is_strict and len(signs) == 1


def _is_definite(total: Constant) -> bool:
    """Whether a real sum is a·t² + b·t + c in a symbol t, with b² < 4ac."""
    home = total._frame
    if any(symbol.kind == Kind.RADICAL for symbol in total._symbols()) or not total._pair[1].is_one():
        return False
    for place in range(len(home.symbols)):
        terms = coefficients_in(total._parent, home, total._pair[0], place)
        if terms.keys() == {0, 1, 2} and known_sign(4 * terms[2] * terms[0] - terms[1] ** 2) == 1:
            return True
    return False


def _sign_of_symbol(symbol: Symbol, field: ClosedFormField) -> int | None:
    if symbol.kind == Kind.PARAMETER:
        return 1 if symbol.parameter in field._positive else None
    if symbol.kind == Kind.LOGARITHM:
        return known_sign(field._adopted(symbol.argument) - 1)
    return known_sign(field._adopted(symbol.argument)) if symbol.kind == Kind.ANGLE else 1


def power_of(base: Constant, exponent: Power) -> Constant:
    """A rational power of one of the bases that ``factored`` gives."""
    field, q = base._parent, Fraction(exponent)
    if q.denominator == 1:
        return base**q.numerator
    argument = trimmed(base)
    home = argument._frame
    if len(home.symbols) == 1 and home.symbols[0].inner is None and base == field._symbol(home.symbols[0].whole):
        return field._symbol(home.symbols[0]._replace(degree=q.denominator)) ** q.numerator
    # The frame of a radical holds its radicand, and so does the conjugate frame.
    radical = symbol_of(Kind.RADICAL, argument)
    home = joined(home, home.conjugate)[0]
    home = frame(home.field, merged([*home.symbols, radical._replace(degree=q.denominator)]), home.exponents)
    place = [symbol.whole for symbol in home.symbols].index(radical)
    whole, rest = divmod(q, 1)
    return base**whole * field._generator(home, place) ** int(rest * home.symbols[place].degree)
