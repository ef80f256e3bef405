"""Annihilators: the first linear relation over K(x) among f, f′, f″, …, as polynomial coefficients from D⁰ up."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import reduce
from typing import TypeVar

from flint import fmpq_poly, fmpz, fmpz_poly

from categories import require_within
from idalg.constants.rationals import QQ
from idalg.rings.base import AFunction
from idalg.rings.polynomial import DensePolynomial, Polynomial
from idalg.rings.rational import RationalFunction, RationalFunctionField, divided

Key = TypeVar("Key", bound=Hashable)
Entry = TypeVar("Entry", Polynomial, fmpz_poly)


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


def _first_dependence(rows: Iterator[list[Entry]], width: int) -> list[Entry]:
    """Bareiss' elimination on the first columns, until a row vanishes there. Its other columns are the result."""
    pivots: list[tuple[int, list[Entry]]] = []
    for row in rows:
        previous = None
        for column, pivot_row in pivots:
            a, b = pivot_row[column], row[column]
            row = [a * p - b * pivot_row[k] if k < len(pivot_row) else a * p for k, p in enumerate(row)]
            if previous is not None:  # Sylvester's identity
                row = [p // previous for p in row]
            previous = a
        degrees = {k: row[k].degree() for k in range(width) if row[k]}
        if not degrees:
            return row[width:]
        pivots.append((min(degrees, key=degrees.__getitem__), row))
    raise AssertionError("more rows than columns are dependent")


def first_relation(
    vectors: Iterator[Mapping[Key, RationalFunction]], keys: Sequence[Key], field: RationalFunctionField
) -> list[Polynomial]:
    """Coprime polynomials a_j with Σ a_j·v_j = 0, for as few of the vectors as will do."""
    ring = field._polynomials
    require_within("steps", 10 * len(keys) ** 4, "an annihilator of this order")

    def rows() -> Iterator[list[Polynomial]]:
        for j, vector in enumerate(vectors):
            tops, bottom = field._cleared([vector.get(key, field.zero()) for key in keys])
            yield [*tops, *[ring.zero()] * j, bottom]

    if field.base_ring() is not QQ:
        return normalized(_first_dependence(rows(), len(keys)))
    # Integer polynomials spare FLINT a gcd at each step.
    relation = _first_dependence(map(_integer_row, rows()), len(keys))
    common = reduce(fmpz_poly.gcd, relation)
    if relation[-1].leading_coefficient() < 0:
        common = -common
    return [ring._holding(fmpq_poly(p // common)) for p in relation]


def normalized(coefficients: Sequence[Polynomial]) -> list[Polynomial]:
    """Without a common factor. The leading coefficient is monic, or over QQ all are integral and it is positive."""
    ring = coefficients[0].parent()
    common = reduce(lambda a, b: a._gcd(b), coefficients, ring.zero())
    scale = coefficients[-1][coefficients[-1].degree()].inverse()
    monic = [divided(a, common)._scaled(scale) for a in coefficients]
    return [ring._holding(fmpq_poly(p)) for p in _integer_row(monic)] if ring.base_ring() is QQ else monic
