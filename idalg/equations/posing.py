"""The choice of the ring: the smallest that has what the class of the problem needs, and holds its solutions.

The class names that ring for constant coefficients, and for data that need smooth functions. Where only the solutions
can show that a ring is too small, or that a base point is singular, the next one is taken.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations
from typing import TYPE_CHECKING, cast

from categories import DomainError, IdalgError, Parent, UnsupportedError
from categories.names import assumptions_of
from idalg.calculus.boundary.solver import Solver
from idalg.calculus.closed_solutions import constant_coefficients, euler
from idalg.calculus.hypotheses import coefficients_of, singular_monomials
from idalg.constants.closed_form.element import Constant
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.rationals import QQ
from idalg.equations.assumptions import in_functions, require_harmless
from idalg.equations.classification import NAMED_CONSTANTS, Needs, classify
from idalg.equations.linear import LinearProblem, coefficients_in
from idalg.equations.premises import Premises
from idalg.equations.reading import names_in
from idalg.equations.translation import Translation
from idalg.rings.base import DifferentialRing, Function
from idalg.rings.elementary import ElementaryElement
from idalg.rings.exponential import ExponentialPolynomialRing
from idalg.rings.laurent_log import LaurentLogRing
from idalg.rings.polynomial import PolynomialRing
from idalg.special.smooth.ring import SmoothFunctionRing

if TYPE_CHECKING:
    from idalg.special.smooth.constants import SmoothConstant
    from idalg.special.smooth.functions import SmoothFunction

_FUNCTIONS = Needs.EXPONENTIALS | Needs.POLES | Needs.SMOOTH_FUNCTIONS
_KINDS = {PolynomialRing: Needs(0), ExponentialPolynomialRing: Needs.EXPONENTIALS, LaurentLogRing: Needs.POLES}
_MOST_POINTS = 4


class Posed(Translation):
    """A problem over a ring, with its solver."""

    def __init__(self, problem: LinearProblem, ring: DifferentialRing, premises: Premises) -> None:
        super().__init__(problem, ring, premises)
        self._make_solver()

    def _make_solver(self) -> None:
        self.values = [value for _, value, _ in self.conditions]
        self.functionals = [condition for condition, _, _ in self.conditions]
        labels = [label for _, _, label in self.conditions]
        self.solver = Solver(self.operator, self.functionals, self._real_solutions(), labels)

    def _real_solutions(self) -> list[Function] | None:
        """Smooth functions know no signs, so the inequalities choose here between waves and exponentials."""
        if self.premises.stated and isinstance(self.ring, SmoothFunctionRing) and self.operator.is_differential():
            for method in (constant_coefficients, euler):
                with suppress(IdalgError):
                    if solutions := method(coefficients_of(self.operator), self.premises.stated_sign):
                        return solutions
        return None

    def prepare(self) -> None:
        """Compute all that could leave the ring."""
        self.solver.functions  # noqa: B018
        if self.finite:
            self._impose_limits()
        self.solver.matrix  # noqa: B018
        [start], _ = self.solver.start([self.right_side])
        if not self.solver.is_differential:
            self.operator(start)

    def has_composite_constants(self) -> bool:
        """Whether constants such as sqrt(pi) or exp(exp(1)) occur."""
        solver = self.solver
        [start], reached = solver.start([self.right_side])
        terms = [term for operator in (self.operator, *self.functionals) for term in operator.terms()]
        functions = [start, *(z for [z] in solver.functions), *(f for t in terms for f in (t.f, t.g))]
        constants: list[object] = [*self.names, *self.values, *reached, *(c for row in solver.boundary for c in row)]
        for f in functions:
            monomials = f._by_exponents() if isinstance(f, ElementaryElement) else {}
            constants += [*monomials.values(), *(rate for _, _, rate in monomials)]
        return any(isinstance(c, Constant) and c._is_composite() for c in constants)

    def has_real_roots_with_parameters(self) -> bool:
        """Whether a characteristic root is like sqrt(k² + 1), which smooth functions would write as imaginary."""
        functions = (z for [z] in self.solver.functions if isinstance(z, ElementaryElement))
        rates = [rate for z in functions for _, _, rate in z._by_exponents() if isinstance(rate, Constant)]
        return len(rates) > 1 and any(rate._is_composite() and rate.parameters() and rate._is_real() for rate in rates)

    def require_right_inverse(self) -> None:
        if self.solver.variation.order:
            self.solver.variation.weights  # noqa: B018

    def _impose_limits(self) -> None:
        """A value at 0 is a limit, so each singular term that could occur there must vanish.

        Such a condition replaces those that hold anyway, as u′(0) = 0 does for u″ + u′/x = 1 once log(x) is excluded.
        """
        solver, x, E = self.solver, self.ring.gen(), self.operators.gen(2)
        start, reached = solver.start([self.right_side])
        limits = []
        for operator in dict.fromkeys(self.finite):
            monomials = {m for [u] in (start, *solver.functions) for m in singular_monomials(operator(u))}
            limits += [E * (x * self.D) ** n * x**-k * operator for k, n in sorted(monomials)]
        if limits:
            kept = [c for i, c in enumerate(self.conditions) if any(solver.boundary[i]) or reached[i] != self.values[i]]
            label = "the condition that the limits at 0 exist"
            self.conditions = [(limit, solver.constants.zero(), label) for limit in limits] + kept
            self._make_solver()


def pose(problem: LinearProblem, needs: Needs | None = None) -> Posed:
    """The problem over its ring, which also has what ``needs`` asks for."""
    _require_harmless_assumptions(problem)
    needs = classify(problem) | (needs or Needs(0))
    premises = Premises.of(problem.reading)
    premises.require_within(problem.reading.ranges, problem.points)
    unread: list[Exception] = []
    unsolved: list[Exception] = []
    without_inverse = None
    for ring in _rings_with_basis(problem, needs, premises):
        posed = None
        try:
            posed = Posed(problem, ring, premises)
            posed.prepare()
        except (DomainError, UnsupportedError) as obstacle:
            (unsolved if posed else unread).append(obstacle)
            continue
        # A homogeneous problem may be solvable in a ring that is too small for its Green's operator.
        with suppress(DomainError):
            if Needs.CONSTANT_COEFFICIENTS not in needs:
                posed.require_right_inverse()
            return _shortest(posed, premises)
        without_inverse = without_inverse or posed
    try:
        return _shortest(without_inverse, premises) if without_inverse else _pose_in_smooth_functions(problem, premises)
    except UnsupportedError as obstacle:
        obstacles = [*unsolved[-1:], obstacle]
    except ImportError as obstacle:
        obstacles = [*(unsolved or unread)[-2:], UnsupportedError(f"smooth functions were not tried: {obstacle}")]
    raise UnsupportedError(
        "found no closed form among polynomials, exponential polynomials, Laurent-log polynomials and smooth "
        "functions; for another ring, or solutions of your own, use BoundaryProblem(L, conditions, solutions):\n  "
        + "\n  ".join(dict.fromkeys(map(str, obstacles)))
    )


def _shortest(posed: Posed, premises: Premises) -> Posed:
    """Smooth functions leave composite constants as they are written, but know nothing of positive parameters."""
    field = posed.ring.base_ring()
    if not isinstance(field, ClosedFormField) or field._positive:
        return posed
    if posed.has_composite_constants() and not posed.has_real_roots_with_parameters():
        with suppress(IdalgError, ImportError):
            return _pose_in_smooth_functions(posed.problem, premises)
    return posed


def _require_harmless_assumptions(problem: LinearProblem) -> None:
    """The solution depends rationally on no name in a point, or in a coefficient of the equation."""
    reading = problem.reading
    symbols = list(filter(assumptions_of, (reading.variable, *reading.parameters, *reading.functions)))
    if not symbols:
        return
    equation, *conditions = problem.relations
    factors = [c for condition in conditions for c in coefficients_in(condition.form)]
    right_sides = [*problem.data.values(), *(relation.right_side for relation in problem.relations)]
    enclosed = {reading.variable} | in_functions([*factors, *right_sides], reading.variable)
    enclosed.update(*map(names_in, [*problem.points, *coefficients_in(equation.form)]))
    for name in symbols:
        require_harmless(name, must_be_real=True, is_rational=name not in enclosed)


def _rings_with_basis(problem: LinearProblem, needs: Needs, premises: Premises) -> Iterator[DifferentialRing]:
    fields: list[Parent] = [] if Needs.IRRATIONALS in needs else [QQ]
    fields.append(premises.constants())
    choices = [(kind, field) for field in fields for kind, offer in _KINDS.items() if needs & _FUNCTIONS in offer]
    if Needs.SINGULAR_ORIGIN in needs:
        choices.sort(key=lambda choice: Needs.POLES not in _KINDS[choice[0]])
    if not premises.allow_positive_variable():
        choices = [choice for choice in choices if choice[0] is not LaurentLogRing]
    yield from (kind(field, names=problem.reading.variable) for kind, field in choices)
    # The logarithm of a point such as R needs R > 0, which is then assumed and reported.
    has_logarithms = any(kind is LaurentLogRing for kind, _ in choices)
    if has_logarithms and (constants := premises.constants_right_of_0(problem.points)) is not None:
        yield LaurentLogRing(constants, names=problem.reading.variable)


def _smooth_rings(problem: LinearProblem, premises: Premises) -> Iterator[SmoothFunctionRing]:
    """With the points of the problem as base points, then points between them, or beside them if there is only one."""
    reading = problem.reading
    field, found = ClosedFormField(*reading.parameters), []
    for formula in problem.points:
        with suppress(IdalgError):  # the translation will name it
            found.append(field(formula))
    points = sorted(dict.fromkeys(found), key=lambda point: (bool(point.parameters()), bool(point)))[:_MOST_POINTS]
    points = [point for point in points if point == point.conjugate()] or [field.zero()]
    if len(points) == 1:
        side = 1 if premises.allow_positive_variable() else -1
        points += [points[0] + side * field(step) for step in ("1", "1/2", "-1", "-1/2", "1/16")]
    else:
        points += [a + (b - a) / n for n in (2, 3) for a, b in combinations(points, 2)]
    parameters = [name for name in reading.parameters if name not in NAMED_CONSTANTS]
    return (SmoothFunctionRing(a, parameters, reading.functions, reading.variable) for a in dict.fromkeys(points))


def _pose_in_smooth_functions(problem: LinearProblem, premises: Premises) -> Posed:
    """With the first base point at which the equation is regular."""
    unread: list[Exception] = []
    unsolved: list[Exception] = []
    for ring in _smooth_rings(problem, premises):
        posed = None
        try:
            posed = Posed(problem, ring, premises)
            posed.solver.functions  # noqa: B018
            posed.require_right_inverse()
        except DomainError as obstacle:
            (unsolved if posed else unread).append(obstacle)
            continue
        _require_regular(posed)
        try:
            posed.prepare()
        except DomainError as obstacle:
            # Singular parts of several solutions might cancel, so this does not show that there is no solution.
            raise UnsupportedError(f"the conditions cannot be applied to each solution: {obstacle}") from None
        return posed
    raise UnsupportedError(str([*unsolved, *unread][0]))


def _require_regular(posed: Posed) -> None:
    """Across a singularity of the equation, solutions need not be unique even where their formulas are smooth."""
    coefficients = coefficients_of(posed.solver.variation.operator)
    for point in posed.names:
        for f in (posed.right_side, *coefficients, coefficients[-1].inverse()):
            try:
                cast("SmoothFunction", f)._require_smooth_up_to(cast("SmoothConstant", point))
            except DomainError as error:
                raise DomainError(f"the equation is singular between its points: {error}") from None
