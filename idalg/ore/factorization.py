"""Factors of order 1 of an operator over K(x).

D − y′/y divides L on the right exactly if y is a solution. The adjoint reverses products, so it finds the left factors.
"""

from functools import reduce
from operator import mul

from idalg.operators.element import Operator
from idalg.ore.annihilators import polynomial_coefficients
from idalg.ore.euclid import adjoint, monic, quo_rem
from idalg.ore.hyperexponential import hyperexponential_solutions
from idalg.rings.polynomial import Polynomial
from idalg.rings.rational import valuation


def _right_factor(L: Operator) -> Operator | None:
    """A monic right factor of order 1, if there is one."""
    if not L[0]:
        return L.parent().gen()
    for rate, [p, *_] in hyperexponential_solutions(polynomial_coefficients(L)):
        field, power = rate.parent(), valuation(p)
        rest = p._shifted(-power)  # a high power of x would make the gcd of p and p′ slow
        return L.parent().gen() - (rate + power / field.gen() + field((rest.derivative(), rest)))
    return None


def _split_on_the_right(L: Operator) -> list[Operator]:
    """Monic factors of a monic operator, all of order 1 but perhaps the first, which then has no such right factor."""
    factors: list[Operator] = []
    while L.order() > 1 and (right := _right_factor(L)) is not None:
        L, remainder = quo_rem(L, right)
        assert remainder.is_zero(), "a solution gives a right factor"
        factors.insert(0, right)
    return [L, *factors]


def _with_constant_coefficients(L: Operator, characteristic: Polynomial) -> list[Operator]:
    """The factors of order 1 belong to the roots of the characteristic polynomial. No field has to hold them all."""
    found = [p for p, m in characteristic.factor() for _ in range(m)]
    linear, others = [p for p in found if p.degree() == 1], [p for p in found if p.degree() > 1]
    polynomials = [reduce(mul, others), *linear] if others else linear
    return [L.parent()._differential(p._terms()) for p in polynomials]


def _monic_factors(L: Operator) -> list[Operator]:
    coefficients = polynomial_coefficients(L)
    if all(a.degree() <= 0 for a in coefficients):
        return _with_constant_coefficients(L, coefficients[0].parent()([a[0] for a in coefficients]))
    rest, *right = _split_on_the_right(L)
    if rest.order() <= 2:  # at order 2, a left factor comes with a right one
        return [rest, *right]
    left = [monic(adjoint(M)) for M in reversed(_split_on_the_right(monic(adjoint(rest))))]
    return left + right


def factor(L: Operator) -> list[Operator]:
    """Factors with the product L. At most one has an order above 1, and it has none of order 1 on either side."""
    if L.order() < 2:
        return [L]
    first, *others = _monic_factors(monic(L))
    return [L[L.order()] * first, *others]
