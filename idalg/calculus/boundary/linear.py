"""Linear algebra over the constants, for matrices of values, for functions and for conditions."""

from collections.abc import Sequence

from categories import AnElement, Element, Parent, Rings, UndecidableError, UnsupportedError, brief
from categories.sharing import cached_property
from idalg.arith.linear_algebra import Rows, inverse_rows, relations, spanning_members
from idalg.operators.element import Operator
from idalg.rings.base import Constant, DifferentialRing, Function, Key

Condition = list[Operator]  # one scalar operator for each component of the unknown


class Evaluations:
    """A matrix of constants with a row for each condition and a column for each function."""

    def __init__(self, rows: list[list[Constant]], width: int, constants: Parent) -> None:
        self.rows, self.width, self.constants = rows, width, constants
        self.inverse = inverse_rows(rows, constants) if len(rows) == width > 0 else None
        self.chosen = list(range(width))  # the earliest rows that span all
        self.dependent: dict[int, dict[int, Constant]] = {}  # every other row, in terms of the chosen ones
        if self.inverse is not None:
            return
        if rows and width and not constants.is_field():
            raise UnsupportedError(
                f"the conditions have the matrix {brief(rows)}, which has no inverse over {constants}; "
                "a problem that is not regular needs a field of constants"
            )
        self.chosen, found, _ = spanning_members([dict(enumerate(row)) for row in rows], constants)
        for i in sorted(set(range(len(rows))) - set(self.chosen)):
            self.dependent[i] = {self.chosen[place]: c for place, c in found[i].items()}
        if len(self.chosen) == width:
            self.inverse = inverse_rows([rows[i] for i in self.chosen], constants) if width else []

    @cached_property
    def kernel(self) -> list[list[Constant]]:
        if self.inverse is not None:
            return []
        return relations([{i: row[j] for i, row in enumerate(self.rows)} for j in range(self.width)], self.constants)


def _coordinates(functions: Sequence[Function], ring: DifferentialRing) -> tuple[list[dict[Key, Constant]], bool]:
    if ring in Rings().WithBasis() or not functions:
        return [dict(f._terms()) for f in functions], True
    return ring._sparse_coordinates(functions)[1:]


def coordinates(functions: Sequence[Function], ring: DifferentialRing) -> list[dict[Key, Constant]]:
    """The coordinates of the functions in a family that is proved independent."""
    rows, is_independent = _coordinates(functions, ring)
    if not is_independent:
        raise UndecidableError(f"the linear relations among {brief(functions)} could not be settled in {ring}")
    return rows


def independent(functions: Sequence[Function], ring: DifferentialRing) -> list[Function]:
    """The earliest functions that span all."""
    return [functions[i] for i in spanning_members(coordinates(functions, ring), ring.base_ring())[0]]


def reduced(u: Function, kernel: list[Function], ring: DifferentialRing) -> tuple[Function, list[Function]]:
    """u without the terms that the kernel absorbs, and the kernel with its monomials made monic.

    Terms go only all together, so that a real function stays real.
    """
    *vectors, whole = coordinates([*kernel, u], ring)
    shared = {key: c for key, c in whole.items() if any(key in vector for vector in vectors)}
    members, found, _ = spanning_members([*vectors, shared], ring.base_ring())
    if len(members) == len(kernel):
        u -= ring.sum([c * kernel[j] for j, c in found[-1].items()])
    if ring in Rings().WithBasis():
        kernel = [
            z * next(iter(v.values())).inverse() if len(v) == 1 else z for z, v in zip(kernel, vectors, strict=True)
        ]
    return u, kernel


def spanning_conditions(conditions: Sequence[Condition], ring: DifferentialRing) -> tuple[list[int], bool]:
    """The places of the earliest conditions that span all, and whether these are proved independent."""
    terms = [(i, k, t) for i, row in enumerate(conditions) for k, entry in enumerate(row) for t in entry.terms()]
    letters, is_proved = _coordinates([f for _, _, term in terms for f in (term.h, term.g)], ring)
    constants = ring.base_ring()
    vectors: list[dict[object, Constant]] = [{} for _ in conditions]
    for (i, k, term), hs, gs in zip(terms, letters[::2], letters[1::2], strict=True):
        c = term.f.evaluation()
        for h, a in hs.items():
            for g, b in gs.items():
                word = k, term.functional, h, term.order, g
                vectors[i][word] = vectors[i].get(word, constants.zero()) + c * a * b
    members, _, is_independent = spanning_members(vectors, constants)
    return members, is_proved and is_independent


def combined(
    scalars: Sequence[Element], vectors: Rows[AnElement], ring: Parent[AnElement], size: int
) -> list[AnElement]:
    """Σ c_i·v_i for vectors of functions or of operators."""
    pairs = [(c, vector) for c, vector in zip(scalars, vectors, strict=True) if not c._is_known_zero()]
    return [ring.sum([c * vector[k] for c, vector in pairs]) for k in range(size)]
