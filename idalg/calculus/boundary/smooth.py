"""The rings of smooth functions to try for equations that no ring with a basis solves."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import combinations
from typing import Any

from categories import DomainError, IdalgError
from idalg.calculus.boundary.equations import Equations
from idalg.calculus.hypotheses import coefficients_of
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.conversions import reader_for
from idalg.expr.evaluation import evaluate
from idalg.special.smooth.ring import SmoothFunctionRing

_MOST_POINTS = 4


def _base_points(equations: Equations) -> list[Any]:
    """The points of the problem, then points between them, and beside them if there is only one."""
    field = ClosedFormField(*equations.parameters)
    reader, found = reader_for(field), []
    for reader.text, node in equations.points():
        with suppress(IdalgError):  # the variable
            found.append(field(evaluate(node, reader)))
    points = sorted(dict.fromkeys(found), key=lambda point: (bool(point.parameters()), bool(point)))[:_MOST_POINTS]
    points = [point for point in points if point == point.conjugate()] or [field.zero()]
    if len(points) == 1:
        return [points[0] + field(step) for step in ("0", "1", "1/2", "-1", "-1/2", "1/16")]
    between = [a + (b - a) / n for n in (2, 3) for a, b in combinations(points, 2)]
    return list(dict.fromkeys(points + between))


def smooth_rings(equations: Equations) -> Iterator[Any]:
    parameters = [name for name in equations.parameters if name not in ("EulerGamma", "Catalan")]
    for point in _base_points(equations):
        yield SmoothFunctionRing(point, parameters, equations.functions, equations.variable)


def require_regular(variation: Any, right_side: Any, points: Iterable[Any]) -> None:
    """Across a singularity of the equation, solutions need not be unique even where their formulas are smooth."""
    coefficients = coefficients_of(variation.operator)
    for point in points:
        for f in (right_side, *coefficients, coefficients[-1].inverse()):
            try:
                f._require_smooth_up_to(point)
            except DomainError as error:
                raise DomainError(f"the equation is singular between its points: {error}") from None
