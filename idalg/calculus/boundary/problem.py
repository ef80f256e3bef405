"""Boundary problems in a given ring: an operator with conditions."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Container, Iterable, Sequence
from contextlib import suppress
from itertools import count, islice
from typing import Any, Self, cast

from categories import (
    AnElement,
    DomainError,
    Element,
    IdalgError,
    Parent,
    UndecidableError,
    UnsupportedError,
    brief,
    common_parent,
)
from categories.sharing import cached_property
from idalg.arith.linear_algebra import determinant, relations
from idalg.calculus.boundary.green_function import GreenFunction
from idalg.calculus.boundary.linear import Condition, combined, coordinates, independent, spanning_conditions
from idalg.calculus.boundary.solver import Solver
from idalg.calculus.hypotheses import integrating_ring, is_refuted, meeting_ring, ring_of
from idalg.calculus.variation import Variation, is_vector, listed
from idalg.constants.parameter_field import ParameterField
from idalg.constants.rationals import QQ
from idalg.constants.substitution import Values
from idalg.expr.hosts import plugin
from idalg.expr.printing import Typeset, latex
from idalg.operators.element import Operator
from idalg.operators.ring import OperatorRing
from idalg.rings.base import Constant, DifferentialRing, Function
from idalg.rings.matrices import FunctionMatrices


def require_values(values: list[object], count: int) -> None:
    if len(values) != count:
        raise DomainError(f"there must be one value for each of the {count} conditions, not {brief(values)}")


def constant_names(number: int, taken: Container[str]) -> list[str]:
    """The first of C1, C2, … that are free."""
    return list(islice((name for i in count(1) if (name := f"C{i}") not in taken), number))


class OperatorProblem(Typeset):
    """All that a boundary problem can do in its ring. The public class adds problems that choose their ring."""

    def __init__(self, operator: Operator, conditions: object, solutions: object = None) -> None:
        integrating_ring(ring_of(operator))
        conditions = listed(conditions)
        if not (solutions is None or isinstance(solutions, Element | str)):
            solutions = listed(solutions)
        zero = operator.parent().zero() + meeting_ring(ring_of(operator), [solutions]).zero()
        operators = sum((B.parent().zero() for B in conditions if isinstance(B, Operator)), zero).parent()
        self._operator, self._conditions = operators(operator), tuple(map(operators, conditions))
        self._solutions = solutions
        if self._operator._is_known_zero():
            raise DomainError("a boundary problem needs an operator that is not zero")
        for condition in self._conditions:
            if any(term.functional is None or is_refuted(term.f.derivative()) for term in condition.terms()):
                raise DomainError(
                    f"a condition must map functions to constants, unlike {brief(condition)}; "
                    "put a functional in front, as in E*D"
                )

    @abstractmethod
    def _new(self, operator: Operator, conditions: Iterable[Operator], solutions: object = None) -> Self:
        """Another problem."""

    @cached_property
    def _solver(self) -> Solver:
        return Solver(self._operator, self._conditions, self._solutions)

    def operator(self) -> Operator:
        return self._operator

    def conditions(self) -> list[Operator]:
        return list(self._conditions)

    def _holding(self, data: Sequence[object]) -> Self:
        """This problem, over a ring that also holds the data."""
        ring = meeting_ring(ring_of(self._operator), data)
        if ring is ring_of(self._operator):
            return self
        return self._new(self._operator + ring.zero(), self._conditions, self._solutions)

    def _beside(self, other: OperatorProblem) -> Self:
        """This problem, over a ring that meets the other's."""
        return self

    def _column(self, value: object, ring: Parent[AnElement]) -> list[AnElement]:
        solver = self._solver
        if not solver.is_system:
            return [ring(value)]
        if isinstance(value, int) and value == 0:
            return [ring.zero()] * solver.size
        if not (is_vector(value) and len(value) == solver.size):
            raise DomainError(f"this system needs vectors, as lists of {solver.size} entries, not {brief(value)}")
        return list(map(ring, value))

    # Solutions

    def solve(self, f: object = None, values: object = None) -> Function:
        """The one u with L(u) = f on which the conditions take the ``values``; for a system all are vectors.

        What is left out is taken from the equations that the problem was read from, or else is zero. If there is no
        solution, or more than one, the ``DomainError`` shows why.
        """
        u = self._solve(f, None if values is None else listed(values))
        return cast(Function, u)  # an editor should offer what a scalar problem gives

    def _solve(self, f: object, values: list[object] | None) -> Function | list[Function]:
        problem = self._holding([f, values])
        solver, values = problem._solver, problem._one_for_each_condition(values)
        if solver.is_system and not any(map(is_vector, [f, *(values or ())])) and (f is not None or values):
            return problem._solve_columns(f, values)
        return solver.shown(solver.solve(*problem._data(f, values)))

    def _one_for_each_condition(self, values: list[object] | None) -> list[object] | None:
        if values is not None:
            is_bare = self._solver.is_system and len(self._conditions) == 1 and len(values) == self._solver.size > 1
            values = [values] if is_bare else values
            require_values(values, len(self._conditions))
        return values

    def _data(self, f: object, values: list[object] | None) -> tuple[list[Function], list[Constant]]:
        solver = self._solver
        column = [solver.ring.zero()] * solver.size if f is None else self._column(f, solver.ring)
        constants = [c for value in values or () for c in self._column(value, solver.constants)]
        return column, constants or [solver.constants.zero()] * len(solver.conditions)

    def general_solution(self, f: object = None, values: object = None) -> Function:
        """All solutions at once, with a new constant C1, C2, … for each function in a basis of the kernel.

        The arguments are those of ``solve``. There may be any number of conditions.

        >>> BoundaryProblem.from_equations("u'' = 2", "u(0) = 1").general_solution()
        x^2 + C1*x + 1
        """
        return cast(Function, self._general_solution(f, None if values is None else listed(values)))

    def _general_solution(self, f: object, values: list[object] | None) -> Function | list[Function]:
        problem = self._holding([f, values])
        solver = problem._solver
        u, kernel = solver.all_solutions(*problem._data(f, problem._one_for_each_condition(values)))
        if kernel:
            names = constant_names(len(kernel), {name for ring in solver.ring._tower() for name in ring.gens_dict()})
            for c, z in zip(_new_constants(solver.ring, names), kernel, strict=True):
                u = [a + c * b for a, b in zip(u, z, strict=True)]
        return solver.shown(u)

    def _solve_columns(self, f: object, values: list[object] | None) -> Function:
        matrices = cast(FunctionMatrices, ring_of(self._operator))
        given = [matrices(0 if f is None else f), *map(matrices, values or ())]
        columns = zip(*(matrix.transpose().rows() for matrix in given), strict=True)
        return matrices([self._solve(column, rest or None) for column, *rest in columns]).transpose()

    def is_regular(self) -> bool:
        """Whether there is exactly one solution for every right side, when the values are zero."""
        solver = self._solver
        if not solver.constants.is_field() and len(solver.conditions) == len(solver.functions):
            return self.determinant().is_unit()
        return solver.matrix.inverse is not None and not solver.compatibility

    def determinant(self) -> Constant:
        """det B_i(z_j) for the fundamental system z. With parameters, its zeros are the special values.

        For an operator with integrals it is Fredholm's determinant.

        >>> BoundaryProblem.from_equations("u'' + k^2*u = 0", "u(0) = 0", "u(1) = 0").determinant()
        sin(k)
        """
        solver = self._solver
        rows, width = solver.fredholm_rows()
        if len(rows) > width:
            raise DomainError(f"{len(rows)} equations for {width} constants have no determinant; see kernel()")
        return determinant(rows, solver.constants) if len(rows) == width else solver.constants.zero()

    def kernel(self) -> list[Function]:
        """A basis of the solutions of the homogeneous problem. For a system, each is a vector."""
        return [cast(Function, self._solver.shown(z)) for z in self._solver.kernel()]

    def compatibility_conditions(self) -> list[Operator]:
        """A basis of the functionals that must vanish on f for a solution to exist, when the values are zero."""
        return [self._solver.operator_of([row]) for row in self._solver.compatibility]

    def green_operator(self, exceptional_space: object = None) -> Operator:
        """The operator G with L·G = 1 and B·G = 0 for every condition B.

        With compatibility conditions, G first projects f onto the functions that satisfy them, along the span of the
        functions in ``exceptional_space``.
        """
        functions = [] if exceptional_space is None else listed(exceptional_space)
        problem = self._holding(functions)
        return problem._solver.green([problem._column(f, problem._solver.ring) for f in functions])

    def green_function(self, exceptional_space: object = None) -> GreenFunction:
        """The piecewise g(x, t) for which Green's operator maps f to ∫ g(x, t)·f(t) dt."""
        return GreenFunction(self, None if exceptional_space is None else listed(exceptional_space))

    def _ordered_points(self, points: list[Constant], substitutions: Sequence[Values]) -> list[Constant]:
        """The points of a Green's function, in the order that they come in unless the problem states another."""
        return points

    def _positive_parameters(self, substitutions: Sequence[Values]) -> list[str]:
        """Those that the problem states to be positive."""
        return []

    # The algebra of problems

    def __mul__(self, other: OperatorProblem) -> Self:
        """(L₁, B₁)·(L₂, B₂) = (L₁·L₂, B₂ and B₁·L₂), whose Green's operator is G₂·G₁."""
        if not isinstance(other, OperatorProblem):
            return NotImplemented
        p, q = self._beside(other), other._beside(self)
        operator, solutions = p._operator * q._operator, None
        left, right = p._solver, q._solver
        if left.is_differential and right.is_differential and not (left.is_system or right.is_system):
            with suppress(IdalgError):  # the factors may be solvable where the product is not
                inner = Variation(operator.parent()(q._operator), right.variation.solutions)
                lifted = (inner.particular_solution(inner.ring(z)) for z in left.variation.solutions)
                solutions = [*inner.solutions, *lifted]
        return self._new(operator, [*q._conditions, *(B * q._operator for B in p._conditions)], solutions)

    def factor(self, left: object, right: object) -> tuple[Self, Self]:
        """Problems p and q with the operators ``left`` and ``right``, such that q is regular and p·q is this problem.

        q takes the earliest conditions that make it regular. For a regular problem, p does not depend on that choice.
        """
        operators, whole = self._operator.parent(), self._solver
        left, right = operators(left), operators(right)
        if is_refuted(left * right - self._operator):
            raise DomainError(f"the factors multiply to {brief(left * right)}, not to {brief(self._operator)}")
        if whole.is_system or not (left.is_differential() and right.is_differential()):
            raise UnsupportedError("only scalar problems with differential factors can be factored here")
        outer, inner = self._split_solutions(right)
        solver = Solver(right, self._conditions, inner)
        if solver.kernel():
            raise DomainError(f"no choice among the conditions makes a regular problem of {brief(right)}")
        rest = [
            self._conditions[i] - operators.sum([c * self._conditions[j] for j, c in relation.items()])
            for i, relation in solver.matrix.dependent.items()
        ]
        return (
            self._new(left, [condition * solver.inverse[0][0] for condition in rest], outer),
            self._new(right, [self._conditions[i] for i in solver.matrix.chosen], inner),
        )

    def _split_solutions(self, right: Operator) -> tuple[list[Function] | None, list[Function] | None]:
        """Fundamental systems of the left and the right factor, if this problem was given one."""
        solver = self._solver
        if self._solutions is not None and solver.constants.is_field():
            with suppress(UndecidableError):
                images = [right(z) for [z] in solver.functions]
                kernel = relations(coordinates(images, solver.ring), solver.constants)
                inner = [combined(c, solver.functions, solver.ring, 1)[0] for c in kernel]
                return independent(images, solver.ring), inner
        return None, None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, OperatorProblem):
            return NotImplemented
        p, q = self._beside(other), other._beside(self)
        meeting = common_parent(p._operator.parent(), q._operator.parent())
        if meeting is None:
            return NotImplemented
        if p._operator != q._operator:
            return False
        operators = cast(OperatorRing, meeting.parent)
        ours, theirs = (Solver(operators(r._operator), list(map(operators, r._conditions)), None) for r in (p, q))
        return all(_spans(a.conditions, b.conditions, a.ring) for a, b in ((ours, theirs), (theirs, ours)))

    def __hash__(self) -> int:
        return hash(self._operator)

    # Showing and storing

    def plot(self, *args: object, **options: object) -> Any:
        """A picture of the solution, by default between the outer points of the conditions."""
        return plugin("plot").plotted(self, *args, **options)

    def _latex_lines(self) -> list[str]:
        equation = rf"\left({latex(self._operator)}\right) u = f"
        return [equation, *(rf"\left({latex(condition)}\right) u = 0" for condition in self._conditions)]

    def _latex_(self) -> str:
        return r"\begin{cases} " + r" \\ ".join(self._latex_lines()) + r" \end{cases}"


def _new_constants(ring: DifferentialRing, names: list[str]) -> Sequence[Constant]:
    """Parameters with these names, which the functions of the ring can be multiplied by."""
    for constants in (QQ, ring.base_ring()):
        with suppress(IdalgError, TypeError):
            field = ParameterField(constants, names)
            if common_parent(field, ring) is not None:
                return field.gens()
    raise UnsupportedError(
        f"the constants of {ring} cannot be enlarged by {', '.join(names)}; kernel() gives the functions that they "
        "would multiply, and solve() one solution once enough conditions are added"
    )


def _spans(conditions: Sequence[Condition], others: Sequence[Condition], ring: DifferentialRing) -> bool:
    members, is_proved = spanning_conditions([*conditions, *others], ring)
    if all(i < len(conditions) for i in members):
        return True
    if not is_proved:
        raise UndecidableError(f"it could not be settled in {ring} whether {brief(conditions)} span {brief(others)}")
    return False
