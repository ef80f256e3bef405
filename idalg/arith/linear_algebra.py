"""Exact linear algebra. A matrix is a list of rows of elements."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Generic, TypeVar

from categories import DomainError, Element, Parent, UndecidableError

E = TypeVar("E", bound=Element)
Place = TypeVar("Place", bound=Hashable)  # a sparse vector maps places to its entries that are not zero
Rows = Sequence[Sequence[E]]
Coordinates = dict[int, E]


def dot(left: Iterable[E], right: Iterable[E], ring: Parent[E]) -> E:
    pairs = zip(left, right, strict=False)
    return ring.sum([a._mul_(b) for a, b in pairs if not (a._is_plainly_zero() or b._is_plainly_zero())])


def matrix_product(left: Rows[E], right: Rows[E], ring: Parent[E]) -> list[list[E]]:
    columns = list(zip(*right, strict=True))
    return [[dot(row, column, ring) for column in columns] for row in left]


def characteristic_polynomial(rows: Rows[E], ring: Parent[E]) -> list[E]:
    """The coefficients of det(t − M) from tⁿ down, over a commutative ring, by Berkowitz's division-free method."""
    polynomial = [ring.one()]
    for k, row in enumerate(rows):
        # The step from the leading k×k block B to the next, with row R, column C and corner a, is a product with
        # the Toeplitz matrix of 1, −a, −RC, −RBC, −RB²C, …
        toeplitz, column = [ring.one(), -row[k]], [above[k] for above in rows[:k]]
        for step in range(k):
            if step:
                column = [dot(above, column, ring) for above in rows[:k]]
            toeplitz.append(-dot(row, column, ring))
        polynomial = [dot(toeplitz[i::-1], polynomial, ring) for i in range(k + 2)]
    return polynomial


def determinant(rows: Rows[E], ring: Parent[E]) -> E:
    """The determinant over a commutative ring, without division."""
    last = characteristic_polynomial(rows, ring)[-1]
    return -last if len(rows) % 2 else last


def adjugate_times(rows: Rows[E], columns: Rows[E], ring: Parent[E]) -> tuple[E, list[list[E]]]:
    """det(M), and adj(M)·v for each of the columns v, without division, by the Cayley-Hamilton theorem."""
    *coefficients, last = characteristic_polynomial(rows, ring)
    sign = 1 if len(rows) % 2 else -1
    images = []
    for column in columns:
        image = list(column)
        for c in coefficients[1:]:
            image = [dot([*row, c], [*image, entry], ring) for row, entry in zip(rows, column, strict=True)]
        images.append([sign * entry for entry in image])
    return -sign * last, images


class Span(Generic[E]):
    """The span of sparse vectors over a commutative ring, grown one vector at a time by elimination with unit pivots.

    Over a field it finds every relation. Elsewhere ``is_independent`` turns false when a vector leaves no unit pivot.
    """

    def __init__(self, ring: Parent[E]) -> None:
        self._ring = ring
        # Each row has its pivot, its reduced vector, and the coordinates of that in the members.
        self._rows: list[tuple[Hashable, dict[Hashable, E], Coordinates[E]]] = []
        self.size = 0
        self.is_independent = True

    def _reduced(self, vector: Mapping[Place, E]) -> tuple[dict[Hashable, E], Coordinates[E]]:
        rest: dict[Hashable, E] = {place: c for place, c in vector.items() if c}
        coordinates: Coordinates[E] = {}
        for pivot, row, combination in self._rows:
            if pivot in rest:
                factor = rest[pivot]
                _add_multiple(rest, -factor, row)
                _add_multiple(coordinates, factor, combination)
        return rest, coordinates

    def coordinates(self, vector: Mapping[Place, E]) -> Coordinates[E] | None:
        """The vector in terms of the members, by their order of arrival, or ``None`` if it is not in the span."""
        rest, coordinates = self._reduced(vector)
        return None if rest else coordinates

    def bits(self) -> int:
        """The size of the newest reduced vector, which shows how the entries swell."""
        return sum(c._bits() for _, row, _ in self._rows[-1:] for c in row.values())

    def add(self, vector: Mapping[Place, E]) -> Coordinates[E] | None:
        """As ``coordinates``, but a vector outside the span becomes the next member."""
        rest, coordinates = self._reduced(vector)
        if not rest:
            return coordinates
        units = [place for place, c in rest.items() if self._ring.is_field() or _is_known_unit(c)]
        if units:
            pivot = min(units, key=lambda place: rest[place]._bits())
            scale = rest[pivot].inverse()
            combination = {i: -c * scale for i, c in coordinates.items()} | {self.size: scale}
            self._rows.append((pivot, {place: c * scale for place, c in rest.items()}, combination))
        else:
            self.is_independent = False
        self.size += 1
        return None


def _is_known_unit(c: Element) -> bool:
    try:
        return c.is_unit()
    except UndecidableError:
        return False


def _add_multiple(total: dict[Place, E], factor: E, vector: dict[Place, E]) -> None:
    for place, c in vector.items():
        entry = total[place] + factor * c if place in total else factor * c
        if entry:
            total[place] = entry
        else:
            total.pop(place, None)


def spanning_members(
    vectors: Iterable[Mapping[Place, E]], ring: Parent[E]
) -> tuple[list[int], list[Coordinates[E]], bool]:
    """The indices of the earliest vectors that span all, every vector's coordinates in them, and their independence."""
    vectors = list(vectors)
    if (echelon := ring._echelon_form(vectors)) is not None:
        columns = [{i: row[j] for i, row in enumerate(echelon) if j in row} for j in range(len(vectors))]
        return [min(row) for row in echelon], columns, True
    span, rows = Span(ring), []
    members: list[int] = []
    for index, vector in enumerate(vectors):
        row = span.add(vector)
        if row is None:
            row = {len(members): ring.one()}
            members.append(index)
        rows.append(row)
    return members, rows, span.is_independent


def relations(vectors: Sequence[Mapping[Place, E]], field: Parent[E]) -> list[list[E]]:
    """A basis of the c with Σ c_i·v_i = 0. Each has the entry 1 at its own last place."""
    members, rows, _ = spanning_members(vectors, field)
    basis = []
    for index in sorted(set(range(len(vectors))) - set(members)):
        relation = {members[place]: -c for place, c in rows[index].items()} | {index: field.one()}
        basis.append([relation.get(i, field.zero()) for i in range(len(vectors))])
    return basis


def inverse_rows(rows: Rows[E], ring: Parent[E]) -> list[list[E]] | None:
    """The inverse of a square matrix over a commutative ring, or ``None`` if there is none."""
    places = range(len(rows))
    if ring.is_field() and not ring._fractions_swell():
        span = Span(ring)
        if any(span.add(dict(enumerate(row))) is not None for row in rows):
            return None
        found = [span.coordinates({i: ring.one()}) or {} for i in places]
        return [[row.get(j, ring.zero()) for j in places] for row in found]
    det, columns = adjugate_times(rows, [[ring(int(i == j)) for i in places] for j in places], ring)
    try:
        scale = det.inverse()
    except (DomainError, ZeroDivisionError):
        return None
    return [[scale * entry for entry in row] for row in zip(*columns, strict=True)]
