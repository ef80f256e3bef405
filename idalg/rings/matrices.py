"""Matrices over a differential ring. ∂, ∫ and E act on each entry, and the constants are the constant matrices."""

from __future__ import annotations

import copyreg
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, cast, overload

from flint import acb, arb

from categories import (
    DomainError,
    Element,
    Map,
    OperatorRings,
    Parent,
    Rings,
    TextFunction,
    UnsupportedError,
    as_element,
    brief,
    coercion_map,
    coercions,
    common_parent,
    composed,
    natural,
    require_within,
)
from idalg.constants.matrices import ConstantMatrices, Matrices, Matrix
from idalg.constants.substitution import HasPoints, Values, ring_after
from idalg.expr.reader import OwnArguments
from idalg.rings.base import Constant, Coordinates, DifferentialRing, Function, IntegroDifferentialRing, Key
from idalg.rings.basis import BasisElement, BasisRing, Terms
from idalg.rings.functional import Functional, PointEvaluation


def by_entries(value: Callable[[tuple[int, int]], Any], size: int) -> Any:
    """The numerical values of a matrix from those of its entries, which are all balls or all arrays."""
    rows = [[value((i, j)) for j in range(size)] for i in range(size)]
    if isinstance(rows[0][0], arb | acb):
        return rows
    import numpy

    return numpy.moveaxis(numpy.array(rows), (0, 1), (-2, -1))


class FunctionMatrix(Matrix[Function], Function):
    __slots__ = ()
    _parent: FunctionMatrices

    def _derivative_(self) -> FunctionMatrix:
        return self._mapped(lambda f: f._derivative_())

    def _integral_(self) -> FunctionMatrix:
        return self._mapped(lambda f: f._integral_())

    def _evaluation_(self) -> Matrix:
        return self._mapped(lambda f: f.evaluation(), self._parent._base)

    def _value_at_(self, point: Element) -> Matrix:
        values = [[f(point) for f in row] for row in self._rows]
        return MatrixRing(values[0][0].parent(), len(values))(values)

    def n(self, point: object, digits: int = 15) -> Any:  # type: ignore[override]
        """The rows, with a ball for each entry. For an array of points, an array with two more axes at the end."""
        return by_entries(lambda entry: self[entry].n(point, digits), len(self._rows))

    def _substituted(self, values: Values) -> FunctionMatrix:
        return self._mapped(lambda f: f._substituted(values), self._parent._substituted(values))

    def _as_constant(self) -> Matrix | None:
        rows = [[f._as_constant() for f in row] for row in self._rows]
        return None if any(c is None for row in rows for c in row) else self._parent._base(rows)

    def _real_and_imaginary(self) -> tuple[FunctionMatrix, FunctionMatrix, Constant] | None:
        parts = self[0, 0]._real_and_imaginary()  # a basis element is a scalar matrix
        return None if parts is None else (self._parent(parts[0]), self._parent(parts[1]), parts[2])

    def _vanishes_below(self, n: int) -> bool:
        return all(f._vanishes_below(n) for f in self._entries())

    def _terms(self) -> Terms:
        return self._parent._by_key([f._terms() for f in self._entries()])

    def monomial_coefficients(self) -> Terms:
        """The constant matrix in front of each basis element of the entries' ring."""
        return self._terms()

    def coefficient(self, monomial: object) -> Matrix:
        return self._mapped(lambda f: cast("BasisElement", f).coefficient(monomial), self._parent._base)


class FunctionMatrices(HasPoints, Matrices[FunctionMatrix, Function], IntegroDifferentialRing[FunctionMatrix]):
    """The n×n matrices over a differential ring. A basis or family of the entries' ring serves here, as scalars."""

    _matrix_class = FunctionMatrix
    _base: Matrices
    _entry_ring: DifferentialRing

    if TYPE_CHECKING:

        def entry_ring(self) -> DifferentialRing: ...

    def __init__(self, entries: DifferentialRing, size: int) -> None:
        self._entry_ring, self._size = entries, size
        category = type(entries.category())(self._inherited_axioms())
        super().__init__(MatrixRing(entries.base_ring(), size), category)

    def _from_constant(self, c: Matrix) -> FunctionMatrix:
        return c._mapped(self._entry_ring._from_constant, self)

    def _with_column(self, vector: Sequence[object]) -> FunctionMatrix:
        """The matrix whose first column is the vector, over a ring that holds its entries."""
        if len(vector) != self._size:
            raise DomainError(f"a vector for {self} has {self._size} entries, unlike {brief(vector)}")
        ring = self._entry_ring
        for entry in vector:
            ring = ring if as_element(entry) is None else (ring.zero() + entry).parent()
        return MatrixRing(ring, self._size)._with_entries({(i, 0): ring(entry) for i, entry in enumerate(vector)})

    def _by_key(self, expansions: Sequence[Terms]) -> Terms:
        """The constant matrices that the expansions of the entries, row after row, add up to."""
        entries: dict[Key, dict[tuple[int, int], Constant]] = {}
        for place, expansion in enumerate(expansions):
            for key, c in expansion.items():
                entries.setdefault(key, {})[divmod(place, self._size)] = c
        return {key: self._base._with_entries(found) for key, found in entries.items()}

    def _coordinates_(self, elements: Sequence[FunctionMatrix]) -> Coordinates[FunctionMatrix]:
        entries = [f for F in elements for f in F._entries()]
        family, rows, is_independent = self._entry_ring._sparse_coordinates(entries)
        step = self._size**2
        matrices = [self._by_key(rows[start : start + step]) for start in range(0, len(rows), step)]
        return list(map(self._scalar, family)), matrices, is_independent

    def _truncated(self, f: FunctionMatrix, n: int) -> Terms | None:
        expansions = [self._entry_ring._truncated(entry, n) for entry in f._entries()]
        return None if expansions[0] is None else self._by_key([terms or {} for terms in expansions])

    def one_basis(self) -> Key:
        return self._entry_ring._one_key()

    def monomial(self, key: Key) -> FunctionMatrix:
        if self not in Rings().WithBasis():
            raise UnsupportedError(f"{self._entry_ring} has no basis, so it has no monomials by key")
        return self._scalar(cast("BasisRing", self._entry_ring).monomial(key))

    def _monomial(self, key: Key) -> FunctionMatrix:
        return self._scalar(self._entry_ring._monomial(key))

    def _sorted(self, keys: Iterable[Key]) -> list[Key]:
        return self._entry_ring._sorted(keys)

    def _as_point(self, point: object) -> Element:
        return self._entry_ring._as_point(point)

    def evaluation_at(self, point: object) -> PointEvaluation:
        return PointEvaluation(self, self._entry_ring.evaluation_at(point).point)

    def _evaluation_functional(self) -> Functional | None:
        functional = self._entry_ring._evaluation_functional()
        return functional if isinstance(functional, PointEvaluation) else None

    def _why_no_integration(self) -> str:
        return self._entry_ring._why_no_integration()

    def _text_functions(self) -> dict[str, TextFunction]:
        # An entry may hold Int(f) too, so only a matrix argument gives a matrix.
        def entrywise(name: str, on_matrices: TextFunction) -> TextFunction:
            on_entries = self._entry_ring._text_functions()[name]
            return OwnArguments(lambda f: (on_matrices if isinstance(f, list | Matrix) else on_entries)(f), 1)

        return {name: entrywise(name, function) for name, function in super()._text_functions().items()}

    def _substituted(self, values: Values) -> FunctionMatrices:
        return MatrixRing(cast(DifferentialRing, ring_after(self._entry_ring, values)), self._size)

    def change_ring(self, constants: Parent) -> FunctionMatrices:
        if isinstance(constants, ConstantMatrices) and constants.nrows() == self._size:
            constants = constants.entry_ring()
        return MatrixRing(self._entry_ring.change_ring(constants), self._size)


@overload
def MatrixRing(ring: DifferentialRing, n: int) -> FunctionMatrices: ...  # type: ignore[overload-overlap]
@overload
def MatrixRing(ring: object, n: int) -> ConstantMatrices: ...
def MatrixRing(ring: object, n: int) -> Matrices:
    """The n×n matrices over a ring of functions or of constants. Its elements are made from lists of rows.

    >>> M = MatrixRing(LaurentLogRing(QQ), 2)
    >>> F = M([["x", 1], [0, "1/x"]])
    >>> F.integral()
    [[1/2*x^2, x], [0, log(x)]]
    >>> F.determinant(), 1/F
    (1, [[1/x, -1], [0, x]])
    """
    ring = coercions.parents(ring, "ring") or ring
    if not isinstance(ring, Parent) or ring in OperatorRings():
        raise TypeError(
            f"MatrixRing needs a ring of functions or constants, not {brief(ring)}; "
            "matrices of operators are OperatorRing(MatrixRing(R, n))"
        )
    n = natural(n, "the size of the matrices", least=1)
    require_within("steps", n**2, "a matrix of this size")
    return FunctionMatrices(ring, n) if isinstance(ring, DifferentialRing) else ConstantMatrices(ring, n)


for _class in (FunctionMatrices, ConstantMatrices):
    copyreg.pickle(_class, lambda matrices: (MatrixRing, (matrices.entry_ring(), matrices.nrows())))


@coercions.maps.register(Parent, (FunctionMatrices, ConstantMatrices))
def _into_matrices(source: Parent, target: Matrices) -> Map | None:
    if isinstance(source, Matrices) and source.nrows() == target.nrows() and source is not target.entry_ring():
        entrywise = coercion_map(source.entry_ring(), target.entry_ring())
        if entrywise:
            return lambda matrix: matrix._mapped(entrywise, target)
    return composed(coercion_map(source, target.entry_ring()), target._scalar)


@coercions.common_parents.register((FunctionMatrices, ConstantMatrices), Parent)
def _matrices_over_common_ring(matrices: Matrices, other: Parent) -> Parent | None:
    if other in OperatorRings() or (isinstance(other, Matrices) and other.nrows() != matrices.nrows()):
        return None
    meeting = common_parent(matrices.entry_ring(), other.entry_ring() if isinstance(other, Matrices) else other)
    return meeting and MatrixRing(meeting[0], matrices.nrows())
