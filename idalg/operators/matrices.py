"""Operators with matrix coefficients are matrices of operators: Rⁿˣⁿ⟨∂, ∫, Φ⟩ ≅ R⟨∂, ∫, Φ⟩ⁿˣⁿ."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING, cast

from categories import DomainError
from idalg.constants.matrices import Matrix
from idalg.rings.base import Constant, DifferentialRing, Function
from idalg.rings.functional import Functional, PointEvaluation
from idalg.rings.induced import InducedRing
from idalg.rings.matrices import FunctionMatrices, FunctionMatrix, MatrixRing

if TYPE_CHECKING:
    from idalg.operators.element import Operator
    from idalg.operators.ring import OperatorRing


@dataclass(frozen=True)
class _OnEntries:
    """A functional that is linear over the constant matrices acts on every entry alike. This is that action."""

    functional: Functional
    matrices: DifferentialRing

    def __call__(self, f: Function) -> Constant:
        return cast("Matrix", self.functional(self.matrices(f)))[0, 0]


@dataclass(frozen=True)
class _EntryIntegral:
    """The same for an integration."""

    matrices: DifferentialRing

    def __call__(self, f: Function) -> Function:
        return cast("FunctionMatrix", self.matrices(f).integral())[0, 0]


def as_matrices(ring: DifferentialRing) -> FunctionMatrices | None:
    """The ring as the matrices over its entries, if it is that. With another evaluation, the entries have it too."""
    if not isinstance(ring, InducedRing):
        return ring if isinstance(ring, FunctionMatrices) else None
    plain, evaluation = as_matrices(ring._plain), ring._evaluation
    if plain is None:
        return None
    if evaluation is None:
        entries = plain.entry_ring().with_integration(_EntryIntegral(ring))
    else:
        antiderivative = None if ring._antiderivative is None else _EntryIntegral(ring)
        entries = plain.entry_ring().with_evaluation(_on_entries(evaluation, ring._plain), antiderivative)
    return MatrixRing(entries, plain.nrows())


def _on_entries(phi: Functional, matrices: DifferentialRing) -> Functional:
    return phi if isinstance(phi, PointEvaluation) else Functional(_OnEntries(phi, matrices), phi.is_multiplicative())


def _coefficient_matrices(operators: OperatorRing) -> FunctionMatrices:
    matrices = as_matrices(operators.coefficient_ring())
    if matrices is None:
        raise DomainError(f"the coefficients of {operators} are not matrices; use OperatorRing(MatrixRing(R, n))")
    return matrices


def scalar_operators(operators: OperatorRing) -> OperatorRing:
    """The ring of the entries of these operators."""
    matrices, ring = _coefficient_matrices(operators), operators.coefficient_ring()
    functionals = {name: _on_entries(phi, ring) for name, phi in operators.functionals().items()}
    return type(operators)(matrices.entry_ring(), functionals, operators._multiplicative)


def to_matrix(operator: Operator) -> list[list[Operator]]:
    scalars, matrices = scalar_operators(operator.parent()), _coefficient_matrices(operator.parent())
    # The normal form has only scalar matrices inside its words.
    terms = [term._replace(h=matrices(term.h)[0, 0], g=matrices(term.g)[0, 0]) for term in operator.terms()]
    places = range(matrices.nrows())
    return [[scalars.from_terms(t._replace(f=matrices(t.f)[i, j]) for t in terms) for j in places] for i in places]


def from_matrix(operators: OperatorRing, rows: Sequence[Sequence[object]]) -> Operator:
    scalars, matrices = scalar_operators(operators), _coefficient_matrices(operators)
    matrices._square(rows)
    return operators.from_terms(
        term._replace(f=matrices._with_entries({(i, j): term.f}))
        for i, j in product(range(matrices.nrows()), repeat=2)
        for term in scalars(rows[i][j]).terms()
    )
