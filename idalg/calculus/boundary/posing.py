"""The choice of a ring for equations: the first of a few, from the cheapest up, in which they can be solved."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from categories import DomainError, ParseError, UnsupportedError, as_element, brief, refuse_inexact
from idalg.calculus.boundary.equations import Equations, stem, walk
from idalg.calculus.boundary.smooth import require_regular, smooth_rings
from idalg.calculus.boundary.solver import Solver
from idalg.calculus.boundary.translation import Translation, singular_monomials
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.rationals import QQ, ZZ
from idalg.expr.hosts import host_of, plugin
from idalg.expr.tokens import tokens
from idalg.rings.elementary import ElementaryRing
from idalg.rings.exponential import ExponentialPolynomialRing
from idalg.rings.laurent_log import LaurentLogRing
from idalg.rings.polynomial import PolynomialRing
from idalg.special.smooth.ring import SmoothFunctionRing

_KINDS = (PolynomialRing, ExponentialPolynomialRing, LaurentLogRing)


class Posed(NamedTuple):
    equations: Equations
    operator: Any
    right_side: Any
    conditions: list[Any]
    values: list[Any]
    labels: list[str]

    def solver(self) -> Solver:
        return Solver(self.operator, self.conditions, None, self.labels)


def as_text(value: Any, variable: str) -> str | None:
    """The text of a value, if it reads back in one of the rings to choose from."""
    refuse_inexact(value)
    if host_of(value) == "sympy":
        return plugin("sympy").expression_text(value)
    if isinstance(value, str) or (element := as_element(value)) is None:
        return value if isinstance(value, str) else None
    constants = element.parent()
    if isinstance(constants, SmoothFunctionRing) and constants.variable_names() == (variable,):
        return str(element)
    if isinstance(constants, ElementaryRing) and constants.variable_names() == (variable,):
        constants = constants.base_ring()
    return str(element) if constants in (ZZ, QQ) or isinstance(constants, ClosedFormField) else None


def _rings(equations: Equations, kinds: Sequence[Any]) -> Iterator[Any]:
    names = {stem(node) for pair in equations.pairs for side in pair for node in walk(side.tree)}
    names.update(name for text in equations.data.values() for _, name, _ in tokens(text, ()))
    fields = [] if equations.parameters or names & {"pi", "I", "CRootOf"} else [QQ]
    for constants in [*fields, ClosedFormField(*equations.parameters)]:
        for kind in kinds:
            yield kind(constants, names=equations.variable)


def _posed(translation: Translation) -> Posed:
    equations, (operator, right_side), *_ = translation.equations, *translation.relations
    if operator.is_initial():
        text = " = ".join(side.text for side in equations.pairs[0])
        raise ParseError(
            f"the equation comes first, but {brief(text)} does not involve {equations.unknown} as a function"
        )
    posed = Posed(equations, operator, right_side, [], [], [])
    for (condition, value), pair in zip(translation.relations[1:], equations.pairs[1:], strict=True):
        text = " = ".join(side.text for side in pair)
        if value._as_constant() is None or not (translation.D * condition).is_zero():
            raise ParseError(
                f"the condition {brief(text)} depends on {equations.variable}; "
                f"a condition is made of values and definite integrals, as in {equations.unknown}(0) = 1"
            )
        posed.conditions.append(condition)
        posed.labels.append(f"the condition {brief(text)}")
        posed.values.append(value._as_constant())
    return posed


def _needs_exponentials(operator: Any) -> bool:
    coefficients = [term.f for term in operator.terms()]
    return operator.is_differential() and len(coefficients) > 1 and not any(f.derivative() for f in coefficients)


def _with_limits(posed: Posed, solver: Solver, translation: Translation) -> Posed:
    """The problem in which a value at 0 is a limit: each singular term that could occur there must vanish.

    Such a condition replaces those that hold anyway, as u′(0) = 0 does for u″ + u′/x = 1 once log(x) is excluded.
    """
    [start], reached = solver.start([posed.right_side])
    x, (D, _, E, *_) = solver.ring.gen(), solver.operators.gens()
    added = []
    for operator in dict.fromkeys(translation.finite):
        monomials = singular_monomials(operator(start)).union(
            *(singular_monomials(operator(z)) for [z] in solver.functions)
        )
        added += [E * (x * D) ** n * x**-k * operator for k, n in sorted(monomials)]
    if not added:
        return posed
    kept = [i for i, value in enumerate(posed.values) if any(solver._boundary[i]) or reached[i] != value]
    return posed._replace(
        conditions=added + [posed.conditions[i] for i in kept],
        values=[solver.constants.zero()] * len(added) + [posed.values[i] for i in kept],
        labels=["the condition that the limits at 0 exist"] * len(added) + [posed.labels[i] for i in kept],
    )


def _prepared(posed: Posed, translation: Translation) -> tuple[Posed, Solver]:
    """The problem and its solver, once all that could leave the ring has been computed."""
    solver = posed.solver()
    solver.functions  # noqa: B018
    if translation.finite and (limited := _with_limits(posed, solver, translation)) is not posed:
        posed, solver = limited, limited.solver()
    solver.matrix  # noqa: B018
    [start], _ = solver.start([posed.right_side])
    if not solver.is_differential:
        posed.operator(start)
    return posed, solver


def pose(equations: Equations, kinds: Sequence[Any] = _KINDS) -> tuple[Posed, Solver]:
    unread: list[Exception] = []
    unsolved: list[Exception] = []
    without_inverse = None
    for ring in () if equations.needs_smooth_functions else _rings(equations, kinds):
        obstacles = unread
        try:
            translation = Translation(equations, ring)
            posed = _posed(translation)
            if _needs_exponentials(posed.operator) and not isinstance(ring, ExponentialPolynomialRing):
                continue
            obstacles = unsolved
            found = _prepared(posed, translation)
        except (DomainError, UnsupportedError) as obstacle:
            obstacles.append(obstacle)
            continue
        # A homogeneous problem may be solvable in a ring that is too small for its Green's operator.
        with suppress(DomainError):
            if found[1].variation.order and not _needs_exponentials(posed.operator):
                found[1].variation.weights  # noqa: B018
            return found
        without_inverse = without_inverse or found
    if without_inverse:
        return without_inverse
    obstacles = unsolved[-2:] or unread[-3:]
    try:
        return _pose_in_smooth_functions(equations)
    except UnsupportedError as obstacle:
        obstacles = [*unsolved[-1:], obstacle]
    except ImportError as obstacle:
        obstacles.append(UnsupportedError(f"smooth functions were not tried: {obstacle}"))
    raise UnsupportedError(
        "found no closed form among polynomials, exponential polynomials, Laurent-log polynomials and smooth "
        "functions; for another ring, or solutions of your own, use BoundaryProblem(L, conditions, solutions):\n  "
        + "\n  ".join(dict.fromkeys(map(str, obstacles)))
    )


def _pose_in_smooth_functions(equations: Equations) -> tuple[Posed, Solver]:
    """With the first base point at which the equation is regular."""
    unread: list[Exception] = []
    unsolved: list[Exception] = []
    for ring in smooth_rings(equations):
        obstacles = unread
        try:
            translation = Translation(equations, ring)
            posed = _posed(translation)
            obstacles, solver = unsolved, posed.solver()
            solver.functions  # noqa: B018
            if solver.variation.order:
                solver.variation.weights  # noqa: B018
        except DomainError as obstacle:
            obstacles.append(obstacle)
            continue
        require_regular(solver.variation, posed.right_side, translation.names)
        try:
            return _prepared(posed, translation)
        except DomainError as obstacle:
            # Singular parts of several solutions might cancel, so this does not show that there is no solution.
            raise UnsupportedError(f"the conditions cannot be applied to each solution: {obstacle}") from None
    raise UnsupportedError(str([*unsolved, *unread][0]))
