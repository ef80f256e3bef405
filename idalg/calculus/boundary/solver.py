"""The linear algebra that turns a right inverse into a solution or a Green's operator.

Every solution of T(u) = f has the form u = H(f) + Σ c_j·z_j. For a differential operator, H is a right inverse and the
z_j are a fundamental system. Otherwise T = V + Σ w_i·φ_i, where V has no functionals and a left multiple P = M·V that
is differential. Then H = P⁻¹·M, the z_j span the solutions of P and the H(w_i), and substituting u into T gives more
equations for the c_j, beside the conditions.

A scalar problem is handled as a system of size 1: functions are columns, and conditions are rows of scalar operators.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import reduce
from operator import add

from categories import AnElement, DomainError, Element, UndecidableError, UnsupportedError, brief
from categories.sharing import cached_property
from idalg.arith.linear_algebra import Rows, determinant, dot, inverse_rows, spanning_members
from idalg.calculus.boundary.linear import (
    Condition,
    Evaluations,
    combined,
    coordinates,
    independent,
    reduced,
    spanning_conditions,
)
from idalg.calculus.fundamental_systems import wronskian
from idalg.calculus.hypotheses import ring_of
from idalg.calculus.ideals import left_differential_multiplier
from idalg.calculus.variation import Variation, as_argument
from idalg.operators.element import Operator, OperatorTerm
from idalg.operators.matrices import scalar_operators
from idalg.operators.ring import OperatorRing
from idalg.rings.base import Constant, Function
from idalg.rings.matrices import FunctionMatrices, FunctionMatrix

Column = list[Function]


def _columns(f: Function) -> list[Column]:
    return f.transpose().rows() if isinstance(f, FunctionMatrix) else [[f]]


class Solver:
    """The computations of one boundary problem, each done when first needed."""

    def __init__(
        self, operator: Operator, conditions: Sequence[Operator], solutions: object, labels: Sequence[str] = ()
    ) -> None:
        self.operator, self.solutions, self.labels = operator, solutions, labels
        matrices = ring_of(operator)
        self.is_system = isinstance(matrices, FunctionMatrices)
        self.size = matrices.nrows() if isinstance(matrices, FunctionMatrices) else 1
        self.operators: OperatorRing = scalar_operators(operator.parent()) if self.is_system else operator.parent()
        self.ring = self.operators.coefficient_ring()
        self.constants = self.ring.base_ring()
        self.conditions = [row for condition in conditions for row in self.rows_of(condition)]
        self.is_differential = operator.is_differential()
        self._last: tuple[Column, Column, list[Constant]] | None = None

    # Between the user's objects and columns

    def rows_of(self, operator: Operator) -> list[Condition]:
        return operator.to_matrix() if self.is_system else [[operator]]

    def operator_of(self, rows: list[Condition]) -> Operator:
        """The operator with these rows, and zeros below them."""
        if not self.is_system:
            return rows[0][0]
        zeros = [self.operators.zero()] * self.size
        return self.operator.parent().from_matrix(rows + [zeros] * (self.size - len(rows)))

    def shown(self, vector: list[AnElement]) -> AnElement | list[AnElement]:
        return vector if self.is_system else vector[0]

    def value(self, condition: Condition, u: Column) -> Constant:
        return self._image(condition, u).evaluation()

    def _image(self, row: Condition, u: Column) -> Function:
        return reduce(add, [b(f) for b, f in zip(row, u, strict=True)])

    def product(self, row: Sequence[Element], matrix: list[Condition]) -> Condition:
        return combined(row, matrix, self.operators, self.size)

    def _word(self, term: OperatorTerm) -> Condition:
        return [self.operators.from_terms([term._replace(f=self.ring.one())])]

    # The form of all solutions

    @cached_property
    def _local(self) -> Operator:
        """V."""
        return self.operator - self.operator.initial_part()

    @cached_property
    def multiplier(self) -> Operator:
        if self.is_differential:
            return self.operator.parent().one()
        if self.is_system:
            raise UnsupportedError("a system must be differential; give each integral an unknown of its own")
        if self.operator.is_initial():
            raise DomainError(
                f"{brief(self.operator)} sees the unknown only through functionals, so it does not determine it"
            )
        return self.operators.one() if self._local.is_differential() else left_differential_multiplier(self._local)

    @cached_property
    def variation(self) -> Variation:
        if not self.ring.is_commutative():
            raise UnsupportedError(f"boundary problems need a commutative ring or matrices over one, not {self.ring}")
        return Variation(self.operator if self.is_differential else self.multiplier * self._local, self.solutions)

    @cached_property
    def functions(self) -> list[Column]:
        """The z_j."""
        solutions = self.variation.solutions
        if not self.is_differential:
            responses = [self.particular([term.f])[0] for term in self.operator.initial_part().terms()]
            solutions = independent([*solutions, *responses], self.ring)
        return [column for z in solutions for column in _columns(z)]

    def particular(self, f: Column) -> Column:
        """H(f)."""
        if self.is_system:
            return _columns(self.variation.particular_solution(as_argument(self.variation.ring, f)))[0]
        return [self.variation.particular_solution(f[0] if self.is_differential else self.multiplier(f[0]))]

    @cached_property
    def inverse(self) -> list[Condition]:
        """H."""
        return self.rows_of(self.variation.right_inverse() * self.multiplier)

    # The equations for the c_j

    @cached_property
    def boundary(self) -> list[list[Constant]]:
        given = [] if self.solutions is None else self.variation.solutions
        if given and (determinant(self.functions, self.ring) if self.is_system else wronskian(given))._is_known_zero():
            raise DomainError(f"the solutions {brief(given)} are dependent; give a fundamental system")
        return [[self.value(condition, z) for z in self.functions] for condition in self.conditions]

    @cached_property
    def _images(self) -> list[Function]:
        return [self.operator(z) for [z] in self.functions]

    def _substituted(self, others: Sequence[Function]) -> tuple[Evaluations, list[list[Constant]]]:
        """The matrix with a further row for each coordinate of the T(z_j), and those coordinates of ``others``."""
        found, width = coordinates([*self._images, *others], self.ring), len(self.functions)
        keys = dict.fromkeys(key for vector in found for key in vector)
        rows = [[vector.get(key, self.constants.zero()) for vector in found] for key in keys]
        matrix = Evaluations([row[:width] for row in rows] + self.boundary, width, self.constants)
        return matrix, [row[width:] for row in rows]

    @cached_property
    def matrix(self) -> Evaluations:
        if self.is_differential:
            return Evaluations(self.boundary, len(self.functions), self.constants)
        return self._substituted([])[0]

    def _local_solutions(self, right_sides: list[Function]) -> tuple[list[Function], list[Function]]:
        """A basis of the solutions of V(u) = 0, and one solution for each right side."""
        if self.multiplier == 1:
            return self.variation.solutions, [self.particular([w])[0] for w in right_sides]
        local, (D, _, E, *_) = self._local, self.operators.gens()
        n = len(Solver(local, [], self.solutions).kernel())
        initial = Solver(local, [E * D**j for j in range(n)], self.solutions)
        data = [(self.ring.zero(), j) for j in range(n)] + [(w, n) for w in right_sides]
        try:
            found = [initial.solve([w], [self.constants(int(i == j)) for i in range(n)])[0] for w, j in data]
        except DomainError:
            raise UnsupportedError(
                f"there is no determinant here, since {brief(local)} is not solved by initial values; see kernel()"
            ) from None
        return found[:n], found[n:]

    def fredholm_rows(self) -> tuple[list[list[Constant]], int]:
        """For T = V + Σ w_i·φ_i, the equations for c and d in u = Σ c_j·z_j − Σ d_i·V⁻¹(w_i), where V(z_j) = 0.

        They are the conditions, and d_i = φ_i(u). No unknown is rescaled or left out, so the determinant is Fredholm's.
        """
        if self.is_differential:
            return self.boundary, len(self.functions)
        terms = self.operator.initial_part().terms()
        solutions, responses = self._local_solutions([-term.f for term in terms])
        functions = [*solutions, *responses]
        rows = [[self.value(condition, [z]) for z in functions] for condition in self.conditions]
        for i, term in enumerate(terms, len(solutions)):
            rows.append([int(i == j) - self.value(self._word(term), [z]) for j, z in enumerate(functions)])
        return rows, len(functions)

    def kernel(self) -> list[Column]:
        return [combined(c, self.functions, self.ring, self.size) for c in self.matrix.kernel]

    def _inverse_of(self, matrix: Evaluations) -> Rows[Constant]:
        if matrix.inverse is None:
            raise DomainError(
                f"the solution is not unique: {brief(self.shown(self.kernel()[0]))} solves the homogeneous problem; "
                "add a condition that excludes it (kernel() gives a basis of all), or ask for general_solution()"
            )
        return matrix.inverse

    def start(self, f: Column) -> tuple[Column, list[Constant]]:
        """H(f), and its values under the conditions."""
        last = self._last  # read once, since another thread may replace it
        if last is None or any(a is not b for a, b in zip(f, last[0], strict=True)):
            u = self.particular(f)
            last = self._last = f, u, [self.value(condition, u) for condition in self.conditions]
        return last[1:]

    def _solvable(self, f: Column, values: Sequence[Constant]) -> tuple[Column, Evaluations, list[Constant]]:
        """H(f), and the matrix and the right sides of the equations for the c_j, which are checked to agree."""
        u, reached = self.start(f)
        gaps = [value - r for value, r in zip(values, reached, strict=True)]
        if self.is_differential:
            matrix = self.matrix
        else:
            matrix, residuals = self._substituted([f[0] - self.operator(u[0])])
            gaps = [r for [r] in residuals] + gaps
        for i, relation in matrix.dependent.items():
            miss = gaps[i] - self.constants.sum([c * gaps[j] for j, c in relation.items()])
            if not miss.is_zero():
                raise self._violation(i - len(gaps) + len(values), miss, values, f)
        return u, matrix, gaps

    def all_solutions(self, f: Column, values: Sequence[Constant]) -> tuple[Column, list[Column]]:
        """One solution and a basis of the kernel, as short as a book would give them."""
        u, kernel = self._some_solution(f, values), self.kernel()
        if kernel and not self.is_system and self.constants.is_field():
            with suppress(UndecidableError, UnsupportedError):
                rest, basis = reduced(u[0], [z for [z] in kernel], self.ring)
                return [rest], [[z] for z in basis]
        return u, kernel

    def _some_solution(self, f: Column, values: Sequence[Constant]) -> Column:
        """The solution in which only the earliest z_j occur that the conditions tell apart."""
        u, matrix, gaps = self._solvable(f, values)
        if matrix.inverse is not None:
            return self.solve(f, values)
        columns = [dict(enumerate(column)) for column in (*zip(*matrix.rows, strict=True), gaps)]
        if all(gap.is_zero() for gap in gaps):
            return u
        members, found, _ = spanning_members(columns, self.constants)
        c = found[matrix.width]
        correction = combined(list(c.values()), [self.functions[members[j]] for j in c], self.ring, self.size)
        return [a + b for a, b in zip(u, correction, strict=True)]

    def solve(self, f: Column, values: Sequence[Constant]) -> Column:
        u, matrix, gaps = self._solvable(f, values)
        inverse = self._inverse_of(matrix)
        chosen = [gaps[i] for i in matrix.chosen]
        c = [dot(row, chosen, self.constants) for row in inverse]
        return [a + b for a, b in zip(u, combined(c, self.functions, self.ring, self.size), strict=True)]

    def _violation(self, place: int, miss: Constant, values: Sequence[Constant], f: Column) -> DomainError:
        if place < 0:
            reason = f"{brief(f[0])} is not in the image of {brief(self.operator)}"
        else:
            label = self.labels[place] if self.labels else f"condition {place + 1}"
            reason = (
                f"{label} is violated, since the equation and the conditions before it give "
                f"{brief(self.shown(self.conditions[place]))} the value {brief(values[place] - miss)}, "
                f"not {brief(values[place])}"
            )
        if kernel := self.kernel():
            reason += f"; also {brief(self.shown(kernel[0]))} solves the homogeneous problem"
        return DomainError(f"there is no solution: {reason}; see compatibility_conditions()")

    # The same with operators in place of the right side

    @cached_property
    def _gaps(self) -> tuple[Evaluations, list[Condition]]:
        """The matrix, and the functionals r_i for which its row i says Σ a_ij·c_j + r_i(f) = 0."""
        gaps = [self.product(condition, self.inverse) for condition in self.conditions]
        if self.is_differential:
            return self.matrix, gaps
        terms = (self.operator * self.inverse[0][0] - 1).terms()  # M maps this to 0, so it has finite rank
        words = list(map(self._word, terms))
        matrix, rows = self._substituted([term.f for term in terms])
        return matrix, [self.product(row, words) for row in rows] + gaps

    @cached_property
    def compatibility(self) -> list[Condition]:
        if self.is_differential and not self.matrix.dependent:
            return []
        matrix, gaps = self._gaps
        found = []
        for i, relation in matrix.dependent.items():
            scalars = [self.constants.one(), *(-c for c in relation.values())]
            row = self.product(scalars, [gaps[j] for j in (i, *relation)])
            if not all(entry.is_zero() for entry in row):
                found.append(row)
        return [found[i] for i in spanning_conditions(found, self.ring)[0]]

    def _minus_projection(
        self, start: list[Condition], functions: list[Column], inverse: Rows[Constant], functionals: list[Condition]
    ) -> list[Condition]:
        """start − Z·A⁻¹·r. The constants go with the functions, which are cheaper to combine than operators."""
        duals = [combined(column, functions, self.ring, self.size) for column in zip(*inverse, strict=True)]
        corrections = [self.product([y[k] for y in duals], functionals) for k in range(self.size)]
        return [[a - b for a, b in zip(*rows, strict=True)] for rows in zip(start, corrections, strict=True)]

    def green(self, exceptional: list[Column]) -> Operator:
        """G·Q, where Q projects onto the admissible right sides along the exceptional space."""
        self._inverse_of(self.matrix)  # a kernel is the first thing to report
        values = [[self.value(condition, e) for e in exceptional] for condition in self.compatibility]
        inverse = inverse_rows(values, self.constants) if len(values) == len(exceptional) else None
        if inverse is None:
            raise DomainError(
                f"the compatibility conditions are {brief(list(map(self.shown, self.compatibility)))}, so "
                f"exceptional_space=[...] must have length {len(values)}, and no combination of its functions but 0 "
                "may satisfy them all"
            )
        matrix, gaps = self._gaps
        chosen = [gaps[i] for i in matrix.chosen]
        green = self._minus_projection(self.inverse, self.functions, self._inverse_of(matrix), chosen)
        if exceptional:
            images = [[self._image(row, e) for row in green] for e in exceptional]
            green = self._minus_projection(green, images, inverse, self.compatibility)
        return self.operator_of(green)
