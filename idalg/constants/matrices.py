"""Square matrices over any ring, and the rings of constant matrices."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Generic, Self, TypeVar, cast, overload

from flint import acb, arb

from categories import DomainError, Element, Parent, Rings, UndecidableError, UnsupportedError, brief, require_within
from categories.element import Reduction
from categories.parent import E_co
from idalg.arith.linear_algebra import determinant, inverse_rows, matrix_product
from idalg.constants.base import Ring
from idalg.constants.functions import Scalar
from idalg.constants.substitution import Values, substituted_in
from idalg.expr.abbreviation import ends
from idalg.expr.printing import expr_of, latex, printed_terms
from idalg.expr.terms import Term, factor
from idalg.expr.tree import Expr, sequence

if TYPE_CHECKING:
    import typing_extensions as with_defaults

    M = with_defaults.TypeVar("M", bound="Matrix", covariant=True, default="Matrix")
else:
    M = TypeVar("M", covariant=True)


def all_proved(claims: Iterable[Callable[[], bool]]) -> bool:
    """Whether all the claims, given as functions, hold. One refuted claim outweighs any undecided ones."""
    undecided = None
    for claim in claims:
        try:
            if not claim():
                return False
        except UndecidableError as error:
            undecided = error
    if undecided is not None:
        raise undecided
    return True


class MatrixIndexError(DomainError, IndexError):
    """It also ends a loop over the rows."""


class Matrix(Scalar, Generic[E_co]):
    """A square matrix. ``F[i, j]`` and ``F[i][j]`` are entries, counted from 0. A slice gives a list."""

    __slots__ = ("_rows",)
    _parent: Matrices[Self, E_co]

    def __init__(self, parent: Matrices[Self, E_co], rows: Iterable[Iterable[E_co]]) -> None:
        self._parent = parent
        self._rows = tuple(map(tuple, rows))

    def rows(self) -> list[list[E_co]]:
        return [list(row) for row in self._rows]

    @overload
    def __getitem__(self, index: int) -> list[E_co]: ...
    @overload
    def __getitem__(self, index: tuple[int, int]) -> E_co: ...
    @overload
    def __getitem__(self, index: slice | tuple[int | slice, int | slice]) -> object: ...
    def __getitem__(self, index: object) -> object:
        parts = index if isinstance(index, tuple) else (index, slice(None))
        if len(parts) != 2:
            raise MatrixIndexError(f"a matrix has two indices, as in F[0, 1], not {brief(index)}")
        i, j = map(self._checked_index, parts)
        return [list(row)[j] for row in self._rows[i]] if isinstance(i, slice) else list(self._rows[i])[j]

    def _checked_index(self, index: object) -> int | slice:
        size = len(self._rows)
        try:
            if isinstance(index, slice):
                index.indices(size)
                return index
            place = operator.index(index)  # type: ignore[arg-type]
        except (TypeError, ValueError):
            raise TypeError(f"an index of a matrix is an integer or a slice of integers, not {brief(index)}") from None
        if not -size <= place < size:
            raise MatrixIndexError(f"the indices of this matrix run from 0 to {size - 1}, and {brief(place)} is none")
        return place

    def _entries(self) -> list[E_co]:
        return [entry for row in self._rows for entry in row]

    @overload
    def _mapped(self, function: Callable[[E_co], Element]) -> Self: ...
    @overload
    def _mapped(self, function: Callable[[E_co], Element], parent: Matrices[M]) -> M: ...
    def _mapped(self, function: Callable[[E_co], Element], parent: Matrices | None = None) -> Matrix:
        return (parent or self._parent)._matrix(map(function, row) for row in self._rows)

    def _substituted(self, values: Values) -> Self:
        return self._mapped(lambda entry: substituted_in(entry, values))

    def n(self, digits: int = 15) -> list[list[arb | acb]]:  # type: ignore[override]
        """The rows, with a certified ball for each entry."""
        return [[cast(Scalar, entry).n(digits) for entry in row] for row in self._rows]

    def transpose(self) -> Self:
        return self._parent._matrix(zip(*self._rows, strict=True))

    def _add_(self, other: Self) -> Self:
        pairs = zip(self._rows, other._rows, strict=True)
        return self._parent._matrix((a._add_(b) for a, b in zip(*pair, strict=True)) for pair in pairs)

    def _neg_(self) -> Self:
        return self._mapped(lambda entry: entry._neg_())

    def _mul_(self, other: Self) -> Self:
        require_within("steps", len(self._rows) ** 3, "this product of matrices")
        return self._parent._matrix(matrix_product(self._rows, other._rows, self._parent._entry_ring))

    def _commutative_entries(self, what: str) -> Parent[E_co]:
        ring = self._parent._entry_ring
        if not ring.is_commutative():
            raise UnsupportedError(f"the {what} is computed only over commutative rings, and {ring} is not one")
        require_within("steps", len(self._rows) ** 4 // 4, f"this {what}")
        return ring

    def determinant(self) -> E_co:
        """The determinant, over a commutative ring."""
        return determinant(self._rows, self._commutative_entries("determinant"))

    det = determinant

    def _inverse_(self) -> Self:
        if (scalar := self._as_scalar()) is not None:
            return self._parent._scalar(scalar.inverse())
        ring = self._commutative_entries("inverse of a matrix")
        rows = inverse_rows(self._rows, ring)
        if rows is None:
            raise DomainError(f"{brief(self)} has no inverse: its determinant {brief(self.det())} is no unit of {ring}")
        return self._parent._matrix(rows)

    def _other_value(self, function: Callable[[Element], Element], expression: str) -> Self:
        if (scalar := self._as_scalar()) is None:
            raise UnsupportedError(f"there is no algorithm here for {expression}, as this matrix is not scalar")
        return self._parent(function(scalar))

    def _as_scalar(self) -> E_co | None:
        """The entry on the diagonal, if this is known to be a multiple of the identity."""
        corner = self._rows[0][0]
        for i, row in enumerate(self._rows):
            if not all((entry - corner if i == j else entry)._is_known_zero() for j, entry in enumerate(row)):
                return None
        return corner

    def _eq_(self, other: Self) -> bool:
        return all_proved(partial(operator.eq, a, b) for a, b in zip(self._entries(), other._entries(), strict=True))

    def _is_known_zero(self) -> bool:
        return all(entry._is_known_zero() for entry in self._entries())

    def _is_plainly_zero(self) -> bool:
        return all(entry._is_plainly_zero() for entry in self._entries())

    def _hash_(self) -> int:
        scalar = self._as_scalar()
        return hash(self._rows if scalar is None else scalar)

    def _bits(self) -> int:
        return sum(entry._bits() for entry in self._entries())

    def _printed_terms(self) -> list[Term]:
        scalar = self._as_scalar()
        return [factor(self._expr_())] if scalar is None else printed_terms(scalar)

    def _expr_(self) -> Expr:
        return sequence(sequence(map(expr_of, row)) for row in self._rows)

    def _repr_(self) -> str:
        return repr(self.rows())

    def _latex_(self) -> str:
        def entry(i: int | None, j: int | None) -> str:
            return r"\vdots" if i is None else r"\cdots" if j is None else latex(self._rows[i][j])

        places = ends(range(len(self._rows)), 8)
        rows = (" & ".join(entry(i, j) for j in places) for i in places)
        return r"\begin{pmatrix}" + r" \\ ".join(rows) + r"\end{pmatrix}"

    def __reduce__(self) -> Reduction:
        return self._parent, (self.rows(),)


class Matrices(Ring[M], Generic[M, E_co]):
    """What the rings of n×n matrices share."""

    _entry_ring: Parent[E_co]
    _size: int
    _matrix_class: type[M]

    def entry_ring(self) -> Parent[E_co]:
        return self._entry_ring

    def nrows(self) -> int:
        return self._size

    def _inherited_axioms(self) -> frozenset[str]:
        axioms = self._entry_ring.category().axioms
        return axioms if self._size == 1 else axioms - {"Commutative", "IntegralDomain", "Field"}

    def _matrix(self, rows: Iterable[Iterable[Element]]) -> M:
        return self._matrix_class(self, rows)

    def _with_entries(self, entries: Mapping[tuple[int, int], Element]) -> M:
        zero, places = self._entry_ring.zero(), range(self._size)
        return self._matrix((entries.get((i, j), zero) for j in places) for i in places)

    def _scalar(self, entry: Element) -> M:
        return self._with_entries({(i, i): entry for i in range(self._size)})

    def _square(self, rows: Sequence[Sequence[object]]) -> Sequence[Sequence[object]]:
        """``rows``, if it has the shape of these matrices."""
        n = self._size
        if not all(isinstance(part, list | tuple) and len(part) == n for part in (rows, *(rows or ()))):
            raise DomainError(f"an element of {self} is a list of {n} rows of {n} entries, unlike {brief(rows)}")
        return rows

    def _element_constructor_(self, value: object) -> M:
        if isinstance(value, Matrix) and value.parent() is not self._entry_ring:
            value = value.rows()
        if isinstance(value, list | tuple):
            return self._matrix(map(self._entry_ring, row) for row in self._square(value))
        return self._scalar(self._entry_ring(value))

    def gens(self) -> tuple[M, ...]:
        return tuple(map(self._scalar, self._entry_ring.gens()))

    def gens_dict(self) -> dict[str, M]:
        return {}  # the names stay those of the entries

    def _tower(self) -> list[Parent]:
        return [*self._entry_ring._tower(), self]

    def some_elements(self) -> list[M]:
        samples, last = self._entry_ring.some_elements(), self._size - 1
        f, g, h = (samples[-i % len(samples)] for i in (1, 2, 3))
        shapes = [
            {(0, last): samples[1 % len(samples)]},
            {(last, 0): f},
            {(0, 0): g, (last, 0): samples[0], (0, last): h},
        ]
        return [self.one(), *map(self._with_entries, shapes), self._scalar(h) + self._with_entries({(0, last): f})]

    def _repr_(self) -> str:
        return f"MatrixRing({self._entry_ring}, {self._size})"

    def _latex_(self) -> str:
        return rf"\left({latex(self._entry_ring)}\right)^{{{self._size} \times {self._size}}}"


class ConstantMatrices(Matrices):
    """The n×n matrices over a ring of constants."""

    _matrix_class = Matrix

    def __init__(self, entries: Parent, size: int) -> None:
        if not isinstance(entries, Parent):
            raise TypeError(f"the entries of a matrix need a ring such as QQ, not {brief(entries)}")
        self._entry_ring, self._size = entries, size
        super().__init__(entries, Rings(self._inherited_axioms()))

    def _from_constant(self, c: Element) -> Matrix:
        return self._scalar(c)
