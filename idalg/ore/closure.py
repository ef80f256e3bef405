"""The operators over K(x) for sums, products and powers of solutions.

The derivatives of a solution y of L lie in the span of y, …, y⁽ⁿ⁻¹⁾, where n is the order. So those of a polynomial in
solutions lie in a span of finitely many monomials, and their first linear relation is the operator.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, product
from math import comb

from categories import require_within, spend
from idalg.operators.element import Operator
from idalg.ore.annihilators import first_relation, rational_coefficients
from idalg.ore.euclid import monic
from idalg.rings.rational import RationalFunction

Derivative = tuple[int, int]  # (i, j) for the j-th derivative of the solution of the i-th operator
Monomial = tuple[Derivative, ...]  # sorted
Vector = dict[Monomial, RationalFunction]


def _annihilator(operators: Sequence[Operator], summands: Sequence[Monomial], basis: Sequence[Monomial]) -> Operator:
    """The least monic operator for a sum of monomials. The basis spans its derivatives; other monomials are 0."""
    equations = [rational_coefficients(monic(L)) for L in operators]
    field = equations[0][0].parent()

    def derivative_of(i: int, j: int) -> list[tuple[Derivative, RationalFunction]]:
        lower = equations[i][:-1]
        if j + 1 < len(lower):
            return [((i, j + 1), field.one())]
        return [((i, k), -a) for k, a in enumerate(lower) if a]

    def terms_of_derivative(vector: Vector) -> Iterator[tuple[Monomial, RationalFunction]]:
        """The Leibniz rule."""
        for monomial, f in vector.items():
            yield monomial, f.derivative()
            for factor in dict.fromkeys(monomial):
                others = list(monomial)
                others.remove(factor)
                for new, a in derivative_of(*factor):
                    yield tuple(sorted([*others, new])), monomial.count(factor) * a * f

    def derivatives() -> Iterator[Vector]:
        vector = {monomial: field.one() for monomial in summands if monomial in basis}
        while True:
            yield vector
            terms, vector = terms_of_derivative(vector), {}
            for monomial, f in terms:
                vector[monomial] = vector[monomial] + f if monomial in vector else f

    relation = first_relation(derivatives(), basis, field)
    return monic(operators[0].parent()._differential(dict(enumerate(relation))))


def lclm(L: Operator, M: Operator) -> Operator:
    """The operator for y + z. Elimination without fractions is quicker here than Euclid's algorithm."""
    basis = [((i, j),) for i, operator in enumerate((L, M)) for j in range(operator.order())]
    return _annihilator([L, M], [((0, 0),), ((1, 0),)], basis)


def symmetric_product(L: Operator, M: Operator) -> Operator:
    """The operator for y·z."""
    require_within("steps", (L.order() * M.order()) ** 2, "this symmetric product")
    basis = [((0, j), (1, k)) for j, k in product(range(L.order()), range(M.order()))]
    return _annihilator([L, M], [((0, 0), (1, 0))], basis)


def symmetric_power(L: Operator, n: int) -> Operator:
    """The operator for yⁿ. By polarization it annihilates all products of n solutions, if n! is not zero."""
    D, order = L.parent().gen(), L.order()
    if n == 0:
        return D
    if n == 1:
        return monic(L)
    if order == 0:
        return L.parent().one()
    if order == 1:
        return D + n * monic(L)[0]
    require_within("steps", 20 * (n * order) ** 2, "this symmetric power")
    if order == 2:
        return _power_of_second_order(monic(L), n)
    require_within("steps", comb(n + order - 1, n) ** 2, "this symmetric power")
    basis = list(combinations_with_replacement([(0, j) for j in range(order)], n))
    return _annihilator([L], [((0, 0),) * n], basis)


def _power_of_second_order(L: Operator, n: int) -> Operator:
    """The recurrence of Bronstein, Mulders and Weil for D² + a·D + b: L_i(yⁿ) = n(n − 1)…(n − i + 1)·yⁿ⁻ⁱ·y′ⁱ."""
    D, a, b = L.parent().gen(), L[1], L[0]
    previous, current = L.parent().one(), D
    for i in range(1, n + 1):
        previous, current = current, (D + i * a) * current + i * (n - i + 1) * b * previous
        spend(20 * i + current._bits() // 512, "this symmetric power")
    return current
