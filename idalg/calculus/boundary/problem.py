"""Boundary problems: an operator with conditions."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from categories import (
    DomainError,
    Element,
    IdalgError,
    OperatorRings,
    Public,
    UndecidableError,
    UnsupportedError,
    brief,
    common_parent,
    require_shallow,
)
from categories.sharing import cached_property
from idalg.arith.linear_algebra import determinant, relations
from idalg.calculus.boundary.equations import Equations
from idalg.calculus.boundary.green_function import GreenFunction
from idalg.calculus.boundary.linear import combined, coordinates, independent, spanning_conditions
from idalg.calculus.boundary.posing import Posed, as_text, pose
from idalg.calculus.boundary.solver import Solver
from idalg.calculus.hypotheses import integrating_ring, is_refuted, meeting_ring, ring_of
from idalg.calculus.variation import Variation, is_vector
from idalg.expr.hosts import host_of, plugin
from idalg.expr.printing import latex, shown_latex
from idalg.expr.typeset import to_latex
from idalg.rings.laurent_log import LaurentLogRing
from idalg.rings.polynomial import PolynomialRing


def _listed(values: Any) -> list[Any]:
    return [values] if isinstance(values, Element | str) or not hasattr(values, "__iter__") else list(values)


def _has_sympy(value: Any) -> bool:
    require_shallow(value)
    return any(map(_has_sympy, value)) if isinstance(value, list | tuple | dict) else host_of(value) == "sympy"


def _require_values(values: list[Any], count: int) -> None:
    if len(values) != count:
        raise DomainError(f"there must be one value for each of the {count} conditions, not {brief(values)}")


class BoundaryProblem(metaclass=Public):
    """The equation L(u) = f with conditions B(u) = value, each B an operator that maps functions to constants.

    L may have integrals and functionals, or be a first-order system. ``solutions`` is a fundamental system, if the
    library is not to look for one. Two problems are equal if they have the same operator and their conditions have
    the same span.

    >>> R = PolynomialRing(QQ)
    >>> D, Int, E, E1 = OperatorRing(R, functionals={"E1": R.evaluation_at(1)}).gens()
    >>> BoundaryProblem(D**2, [E, E1]).solve("x")
    1/6*x^3 - 1/6*x
    """

    def __init__(self, operator: Any, conditions: Any, solutions: Any = None) -> None:
        integrating_ring(ring_of(operator))
        conditions = _listed(conditions)
        solutions = solutions if solutions is None or isinstance(solutions, Element | str) else list(solutions)
        zero = operator.parent().zero() + meeting_ring(ring_of(operator), [solutions]).zero()
        for condition in conditions:
            if isinstance(condition, Element) and condition.parent() in OperatorRings():
                zero += condition.parent().zero()
        operators = zero.parent()
        self._operator, self._conditions = operators(operator), tuple(map(operators, conditions))
        self._solutions = solutions
        self._posed: Posed | None = None
        if self._operator._is_known_zero():
            raise DomainError("a boundary problem needs an operator that is not zero")
        for condition in self._conditions:
            if any(term.functional is None or is_refuted(term.f.derivative()) for term in condition.terms()):
                raise DomainError(
                    f"a condition must map functions to constants, unlike {brief(condition)}; "
                    "put a functional in front, as in E*D"
                )

    @classmethod
    def from_equations(cls, *equations: Any, ics: Any = None) -> "BoundaryProblem":
        """The problem of an equation followed by its conditions, in the smallest ring here that solves it.

        Each is a text, a SymPy equation or a list of those. ``ics`` is a dictionary of conditions, as for ``dsolve``.

        >>> BoundaryProblem.from_equations("u'' + u = x", "u(0) = 0", "u(1) = 0").solve()
        x - sin(x)/sin(1)
        """
        texts = (*equations, ics) if ics else equations
        if any(map(_has_sympy, texts)):
            texts = plugin("sympy").equation_texts(texts)
        posed, solver = pose(Equations(texts))
        problem = cls(posed.operator, posed.conditions)
        problem._posed, problem.__dict__["_solver"] = posed, solver
        return problem

    @cached_property
    def _solver(self) -> Solver:
        return Solver(self._operator, self._conditions, self._solutions)

    def operator(self) -> Any:
        return self._operator

    def conditions(self) -> list[Any]:
        return list(self._conditions)

    def _holding(self, *data: Any) -> "BoundaryProblem":
        """This problem, over a ring that also holds the data."""
        ring = meeting_ring(ring_of(self._operator), data)
        if ring is ring_of(self._operator):
            return self
        return BoundaryProblem(self._operator + ring.zero(), self._conditions, self._solutions)

    def _reading(self, functions: list[Any]) -> "BoundaryProblem":
        """This problem, or if it comes from equations whose ring lacks some of these texts, in a ring that has them."""
        texts = [f for f in functions if isinstance(f, str)]
        try:
            list(map(self._solver.ring, texts))
        except DomainError:
            if self._posed is None:
                raise
            posed, _ = pose(Equations(self._posed.equations.texts, {0: " + ".join(f"({f})" for f in texts)}))
            return BoundaryProblem(posed.operator, posed.conditions)
        return self

    def _column(self, value: Any, ring: Any) -> list[Any]:
        solver = self._solver
        if not solver.is_system:
            return [ring(value)]
        if isinstance(value, int) and value == 0:
            return [ring.zero()] * solver.size
        if not (is_vector(value) and len(value) == solver.size):
            raise DomainError(f"this system needs vectors, as lists of {solver.size} entries, not {brief(value)}")
        return list(map(ring, value))

    # Solutions

    def solve(self, f: Any = None, values: Any = None) -> Any:
        """The one u with L(u) = f on which the conditions take the ``values``; for a system all are vectors.

        What is left out is taken from the equations that the problem was read from, or else is zero. If there is no
        solution, or more than one, the ``DomainError`` shows why.
        """
        values = None if values is None else _listed(values)
        if self._posed is not None:
            return self._solve_equations(self._posed, f, values)
        problem = self._holding(f, values)
        solver, count = problem._solver, len(self._conditions)
        if values is not None:
            is_bare = solver.is_system and count == 1 and len(values) == solver.size > 1
            values = [values] if is_bare else values
            _require_values(values, count)
        if solver.is_system and not any(map(is_vector, [f, *(values or ())])) and (f is not None or values):
            return problem._solve_columns(f, values)
        column = [solver.ring.zero()] * solver.size if f is None else problem._column(f, solver.ring)
        constants = [c for value in values or () for c in problem._column(value, solver.constants)]
        return solver.shown(solver.solve(column, constants or [solver.constants.zero()] * len(solver.conditions)))

    def _solve_columns(self, f: Any, values: list[Any] | None) -> Any:
        matrices = ring_of(self._operator)
        given = [matrices(0 if f is None else f), *map(matrices, values or ())]
        columns = zip(*(matrix.transpose().rows() for matrix in given), strict=True)
        return matrices([self.solve(column, rest or None) for column, *rest in columns]).transpose()

    def _solve_equations(self, posed: Posed, f: Any, values: list[Any] | None) -> Any:
        """Other data may need another ring, so the equations are read again with them."""
        solver, variable = self._solver, posed.equations.variable
        if f is not None or values is not None:
            texts: list[Any] = [as_text(value, variable) for value in [0 if f is None else f, *(values or ())]]
            if None in texts:
                plain = BoundaryProblem(self._operator, self._conditions)
                return plain.solve(posed.right_side if f is None else f, posed.values if values is None else values)
            if values is not None:
                _require_values(values, len(posed.equations.pairs) - 1)
            data = dict(enumerate(texts))
            if f is None:
                del data[0]
            posed, solver = pose(Equations(posed.equations.texts, data))
        return solver.solve([posed.right_side], posed.values)[0]

    def is_regular(self) -> bool:
        """Whether there is exactly one solution for every right side, when the values are zero."""
        solver = self._solver
        if not solver.constants.is_field() and len(solver.conditions) == len(solver.functions):
            return self.determinant().is_unit()
        return solver.matrix.inverse is not None and not solver.compatibility

    def determinant(self) -> Any:
        """det B_i(z_j) for the fundamental system z. With parameters, its zeros are the special values.

        For an operator with integrals it is Fredholm's determinant.

        >>> BoundaryProblem.from_equations("u'' + k^2*u = 0", "u(0) = 0", "u(1) = 0").determinant()
        sin(k)
        """
        solver = self._solver
        rows, width = (solver._boundary, len(solver.functions)) if solver.is_differential else solver.fredholm_rows()
        if len(rows) > width:
            raise DomainError(f"{len(rows)} equations for {width} constants have no determinant; see kernel()")
        return determinant(rows, solver.constants) if len(rows) == width > 0 else solver.constants(int(not width))

    def kernel(self) -> list[Any]:
        """A basis of the solutions of the homogeneous problem."""
        return list(map(self._solver.shown, self._solver.kernel()))

    def compatibility_conditions(self) -> list[Any]:
        """A basis of the functionals that must vanish on f for a solution to exist, when the values are zero."""
        return [self._solver.operator_of([row]) for row in self._solver.compatibility]

    def green_operator(self, exceptional_space: Any = None) -> Any:
        """The operator G with L·G = 1 and B·G = 0 for every condition B.

        With compatibility conditions, G first projects f onto the functions that satisfy them, along the span of the
        functions in ``exceptional_space``.
        """
        functions = [] if exceptional_space is None else _listed(exceptional_space)
        problem = self._reading(functions)._holding(functions)
        return problem._solver.green([problem._column(f, problem._solver.ring) for f in functions])

    def green_function(self, exceptional_space: Any = None) -> GreenFunction:
        """The piecewise g(x, t) for which Green's operator maps f to ∫ g(x, t)·f(t) dt."""
        return GreenFunction(self, None if exceptional_space is None else _listed(exceptional_space))

    # The algebra of problems

    def __mul__(self, other: Any) -> "BoundaryProblem":
        """(L₁, B₁)·(L₂, B₂) = (L₁·L₂, B₂ and B₁·L₂), whose Green's operator is G₂·G₁."""
        if not isinstance(other, BoundaryProblem):
            return NotImplemented
        p, q = self._beside(other), other._beside(self)
        operator, solutions = p._operator * q._operator, None
        left, right = p._solver, q._solver
        if left.is_differential and right.is_differential and not (left.is_system or right.is_system):
            with suppress(IdalgError):  # the factors may be solvable where the product is not
                inner = Variation(operator.parent()(q._operator), right.variation.solutions)
                lifted = (inner.particular_solution(inner.ring(z)) for z in left.variation.solutions)
                solutions = [*inner.solutions, *lifted]
        return BoundaryProblem(operator, [*q._conditions, *(B * q._operator for B in p._conditions)], solutions)

    def _beside(self, other: "BoundaryProblem") -> "BoundaryProblem":
        """This problem, read again with poles if it was read over polynomials, whose operators do not act on poles."""
        if self._posed is None or not (
            isinstance(self._solver.ring, PolynomialRing) and isinstance(other._solver.ring, LaurentLogRing)
        ):
            return self
        posed, _ = pose(self._posed.equations, [LaurentLogRing])
        return BoundaryProblem(posed.operator, posed.conditions)

    def factor(self, left: Any, right: Any) -> tuple["BoundaryProblem", "BoundaryProblem"]:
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
            BoundaryProblem(left, [condition * solver.inverse[0][0] for condition in rest], outer),
            BoundaryProblem(right, [self._conditions[i] for i in solver.matrix.chosen], inner),
        )

    def _split_solutions(self, right: Any) -> tuple[Any, Any]:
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
        if not isinstance(other, BoundaryProblem):
            return NotImplemented
        p, q = self._beside(other), other._beside(self)
        meeting = common_parent(p._operator.parent(), q._operator.parent())
        if meeting is None:
            return NotImplemented
        if p._operator != q._operator:
            return False
        operators = meeting[0]
        ours, theirs = (Solver(operators(r._operator), list(map(operators, r._conditions)), None) for r in (p, q))
        return all(_spans(a.conditions, b.conditions, a.ring) for a, b in ((ours, theirs), (theirs, ours)))

    def __hash__(self) -> int:
        return hash(self._operator)

    # Showing and storing

    def plot(self, *args: Any, **options: Any) -> Any:
        """A picture of the solution, by default between the outer points of the conditions."""
        return plugin("plot").plotted(self, *args, **options)

    def __repr__(self) -> str:
        if self._posed is not None:
            return f"BoundaryProblem.from_equations({', '.join(map(repr, self._posed.equations.texts))})"
        return f"BoundaryProblem({self._operator!r}, {self.conditions()!r})"

    def _latex_(self) -> str:
        if self._posed is not None:
            lines = [" = ".join(to_latex(side.text) for side in pair) for pair in self._posed.equations.pairs]
        else:
            lines = [rf"\left({latex(self._operator)}\right) u = f"]
            lines += [rf"\left({latex(condition)}\right) u = 0" for condition in self._conditions]
        return r"\begin{cases} " + r" \\ ".join(lines) + r" \end{cases}"

    def _repr_latex_(self) -> str:
        return shown_latex(self)

    def __reduce__(self) -> tuple[Any, ...]:
        if self._posed is not None:
            return BoundaryProblem.from_equations, self._posed.equations.texts
        return BoundaryProblem, (self._operator, self.conditions(), self._solutions)


def _spans(conditions: Sequence[Any], others: Sequence[Any], ring: Any) -> bool:
    members, is_proved = spanning_conditions([*conditions, *others], ring)
    if all(i < len(conditions) for i in members):
        return True
    if not is_proved:
        raise UndecidableError(f"it could not be settled in {ring} whether {brief(conditions)} span {brief(others)}")
    return False
