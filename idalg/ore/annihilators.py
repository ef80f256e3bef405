"""Annihilators: the first linear relation over K(x) among f, f′, f″, …, as polynomial coefficients from D⁰ up."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import reduce
from typing import TypeVar

from flint import fmpq_mpoly, fmpq_poly, fmpz, fmpz_poly

from categories import require_within
from idalg.constants.parameter_field import ParameterField, ParameterFraction
from idalg.constants.rationals import QQ
from idalg.operators.element import Operator
from idalg.rings.base import AFunction
from idalg.rings.polynomial import DensePolynomial, Polynomial, PolynomialRing
from idalg.rings.rational import RationalFunction, RationalFunctionField, divided

Key = TypeVar("Key", bound=Hashable)
Entry = TypeVar("Entry", Polynomial, fmpz_poly, fmpq_mpoly)


def derivatives(f: AFunction) -> Iterator[AFunction]:
    while True:
        yield f
        f = f._derivative_()


def _integer_row(row: Sequence[Polynomial]) -> list[fmpz_poly]:
    """Polynomials over QQ, times their common denominator."""
    polynomials = [
        p._flint if isinstance(p, DensePolynomial) else fmpq_poly([QQ(c)._value for c in p._coefficients()])
        for p in row
    ]
    denominator = reduce(fmpz.lcm, (p.denom() for p in polynomials))
    return [(p * denominator).numer() for p in polynomials]


def _first_dependence(
    rows: Iterator[list[Entry]], width: int, size: Callable[[Entry], int], pairs_per_step: int
) -> list[Entry]:
    """Bareiss' elimination on the first columns, until a row vanishes there. Its other columns are the result."""
    pivots: list[tuple[int, list[Entry]]] = []
    pairs = 0  # of terms that were multiplied
    for row in rows:
        previous = None
        for column, pivot_row in pivots:
            a, b = pivot_row[column], row[column]
            pairs += size(a) * sum(map(size, row)) + size(b) * sum(map(size, pivot_row))
            require_within("steps", pairs // pairs_per_step, "this annihilator")
            row = [a * p - b * pivot_row[k] if k < len(pivot_row) else a * p for k, p in enumerate(row)]
            if previous is not None:  # Sylvester's identity
                row = [p // previous for p in row]
            previous = a
        sizes = {k: size(row[k]) for k in range(width) if row[k]}
        if not sizes:
            return row[width:]
        pivots.append((min(sizes, key=sizes.__getitem__), row))
    raise AssertionError("more rows than columns are dependent")


def _with_parameters(
    rows: Iterator[list[Polynomial]], width: int, ring: PolynomialRing, constants: ParameterField
) -> list[Polynomial]:
    """The dependence over QQ(parameters), without fractions. x takes the last variable, which QQ leaves unused."""
    fractions = constants._fractions
    x = fractions.context.gens()[-1]

    def cleared(row: list[Polynomial]) -> list[fmpq_mpoly]:
        terms = [(j, k, constants(c)._pair) for j, p in enumerate(row) for k, c in p._terms().items()]
        entries = [0 * x] * len(row)
        for (j, k, _), top in zip(terms, fractions.over_common_denominator([pair for *_, pair in terms]), strict=True):
            entries[j] = entries[j] + top * x**k
        return entries

    def polynomial(p: fmpq_mpoly) -> Polynomial:
        tops = [p.subs({fractions.variables: 0})]
        while p := (p - tops[-1]) / x:
            tops.append(p.subs({fractions.variables: 0}))
        return ring([ParameterFraction(constants, (top, fractions.one)) for top in tops])

    relation = _first_dependence(map(cleared, rows), width, len, 200)
    common = reduce(fmpq_mpoly.gcd, relation)
    return _with_monic_lead([polynomial(p / common) for p in relation])


def first_relation(
    vectors: Iterator[Mapping[Key, RationalFunction]], keys: Sequence[Key], field: RationalFunctionField
) -> list[Polynomial]:
    """Coprime polynomials a_j with Σ a_j·v_j = 0, for as few of the vectors as will do."""
    ring, constants = field._polynomials, field.base_ring()
    require_within("steps", 10 * len(keys) ** 4, "an annihilator of this order")

    def rows() -> Iterator[list[Polynomial]]:
        for j, vector in enumerate(vectors):
            tops, bottom = field._cleared([vector.get(key, field.zero()) for key in keys])
            yield [*tops, *[ring.zero()] * j, bottom]

    if isinstance(constants, ParameterField) and constants.base_ring() is QQ:
        return _with_parameters(rows(), len(keys), ring, constants)
    if constants is not QQ:
        return normalized(_first_dependence(rows(), len(keys), lambda p: p._bits() // 64, 8))
    # Integer polynomials spare FLINT a gcd at each step.
    relation = _first_dependence(map(_integer_row, rows()), len(keys), len, 1000)
    common = reduce(fmpz_poly.gcd, relation)
    if relation[-1].leading_coefficient() < 0:
        common = -common
    return [ring._holding(fmpq_poly(p // common)) for p in relation]


def _with_monic_lead(coefficients: Sequence[Polynomial]) -> list[Polynomial]:
    scale = coefficients[-1][coefficients[-1].degree()].inverse()
    return [a._scaled(scale) for a in coefficients]


def normalized(coefficients: Sequence[Polynomial]) -> list[Polynomial]:
    """Without a common factor. The leading coefficient is monic, or over QQ all are integral and it is positive."""
    ring = coefficients[0].parent()
    common = reduce(lambda a, b: a._gcd(b), coefficients, ring.zero())
    monic = _with_monic_lead([divided(a, common) for a in coefficients])
    return [ring._holding(fmpq_poly(p)) for p in _integer_row(monic)] if ring.base_ring() is QQ else monic


def rational_coefficients(L: Operator) -> list[RationalFunction]:
    """Those of an operator over K(x), from D⁰ up."""
    field = L.parent().coefficient_ring()
    assert isinstance(field, RationalFunctionField)
    return list(map(field, L._coefficients()))


def polynomial_coefficients(L: Operator) -> list[Polynomial]:
    """Coprime polynomials for the equation of an operator over K(x) that is not zero."""
    coefficients = rational_coefficients(L)
    scale = coefficients[-1].inverse()
    return scale.parent()._cleared([scale * a for a in coefficients])[0]
