"""Factors of order 1 of an operator over K(x).

D − y′/y divides L on the right exactly if y is a solution. The adjoint reverses products, so it finds the left factors.
"""

from idalg.operators.element import Operator
from idalg.ore.annihilators import polynomial_coefficients
from idalg.ore.euclid import adjoint, monic, quo_rem
from idalg.ore.hyperexponential import hyperexponential_solutions


def _right_factor(L: Operator) -> Operator | None:
    """A monic right factor of order 1, if there is one."""
    for rate, [p, *_] in hyperexponential_solutions(polynomial_coefficients(L)):
        return L.parent().gen() - (rate + rate.parent()((p.derivative(), p)))
    return None


def _split_on_the_right(L: Operator) -> list[Operator]:
    """Monic factors of a monic operator, all of order 1 but perhaps the first, which then has no such right factor."""
    factors: list[Operator] = []
    while L.order() > 1 and (right := _right_factor(L)) is not None:
        L, remainder = quo_rem(L, right)
        assert remainder.is_zero(), "a solution gives a right factor"
        factors.insert(0, right)
    return [L, *factors]


def factor(L: Operator) -> list[Operator]:
    """Factors with the product L. At most one has an order above 1, and it has none of order 1 on either side."""
    if L.order() < 2:
        return [L]
    rest, *right = _split_on_the_right(monic(L))
    left = [rest]
    if rest.order() > 2:  # at order 2, a left factor comes with a right one
        left = [monic(adjoint(M)) for M in reversed(_split_on_the_right(monic(adjoint(rest))))]
    first, *others = left + right
    return [L[L.order()] * first, *others]
