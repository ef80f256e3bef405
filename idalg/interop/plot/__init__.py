"""Pictures on matplotlib: curves for functions and solutions, and heat maps for Green's functions."""

import math
from collections.abc import Callable, Sequence
from itertools import chain, pairwise
from typing import Any, Protocol, cast, runtime_checkable

from flint import acb

from categories import DomainError, Element, UnsupportedError, brief
from categories.limits import natural, require_within
from idalg.calculus.boundary.green_function import GreenFunction
from idalg.calculus.hypotheses import ring_of
from idalg.equations.problem import BoundaryProblem
from idalg.interop.plot.formulas import NAN, PRECISIONS, Formula, Values, real, rounded
from idalg.interop.plot.functions import (
    Numerical,
    Options,
    default_interval,
    is_series,
    numerical,
    require_integrable,
    sampled,
    take_values,
    variable_of,
)
from idalg.numerics.precision import first_answer
from idalg.rings.base import Function
from idalg.rings.functional import PointEvaluation
from idalg.rings.matrices import FunctionMatrix

Axes = Any  # matplotlib's
Part = Callable[[complex], float]
Interval = tuple[float, float]
_PARTS: dict[str | None, Part] = {
    None: lambda y: y.real if abs(y.imag) <= 1e-12 * abs(y.real) else math.nan,
    "real": lambda y: y.real,
    "imag": lambda y: y.imag,
    "abs": abs,
}


@runtime_checkable
class _Expansion(Protocol):
    def truncate(self, n: int) -> Function: ...


def plotted(
    subject: object,
    /,
    *ends: object,
    ax: Axes = None,
    points: object = None,
    part: str | None = None,
    **options: object,
) -> Axes:
    """Draw on ``ax`` or on new axes, and return them. Other options are parameters' values, or go to matplotlib."""
    if part not in _PARTS:
        raise DomainError(f"part must be 'real', 'imag' or 'abs', not {brief(part)}")
    count = None if points is None else natural(points, "points", least=2)
    if isinstance(subject, GreenFunction):
        return _heat_map(subject, ends, ax, count or 160, _PARTS[part], options)
    problem = subject if isinstance(subject, BoundaryProblem) else None
    functions = _components(subject if problem is None else problem.solve())
    ring = next(iter(functions.values())).parent()
    variable, values = variable_of(ring), take_values(ring, options)
    interval = _interval(ends, values) or (None if problem is None else _span(_stated_points(problem), values))
    terms, curves = options.pop("terms", None), []
    require_within("steps", 100 * (count := count or 301), "a plot with so many points")
    for label, f in functions.items():
        if terms is not None:
            if not isinstance(f, _Expansion):
                raise DomainError(f"terms= is for series, which {brief(f)} is not; leave it out")
            f = f.truncate(natural(terms, "terms"))
            label = f"{label or options.pop('label', '')} terms below ${variable}^{{{terms}}}$ only".strip()
        function = numerical(f, variable, values)
        a, b = _within_disc(f, function, interval) if is_series(f) else interval or default_interval(ring, values)
        require_integrable(f, a, b)
        xs, numbers = sampled(function, a, b, count)
        ys = list(map(_PARTS[part], numbers))
        if not any(math.isfinite(y + z) for y, z in pairwise(ys)):
            raise _no_values(f, a, b, numbers)
        curves.append((label, xs, ys))
    ax = _axes(ax)
    for label, xs, ys in curves:
        ax.plot(xs, ys, **options | ({"label": label} if label else {}))
    if any(label for label, _, _ in curves):
        ax.legend()
    ax.set_xlabel(variable)
    _frame_poles(ax, [y for _, _, ys in curves for y in ys])
    return ax


def _no_values(subject: object, a: float, b: float, numbers: list[complex]) -> DomainError:
    if any(y.imag != 0 and math.isfinite(y.imag) for y in numbers):
        return DomainError(f"{brief(subject)} is not real from {a:g} to {b:g}; pass part='real', 'imag' or 'abs'")
    return DomainError(f"{brief(subject)} has no finite values from {a:g} to {b:g}; change the interval or parameters")


def _axes(ax: Axes) -> Axes:
    from matplotlib import axes

    if ax is None:
        from matplotlib import pyplot

        return pyplot.subplots()[1]
    if not isinstance(ax, axes.Axes):
        raise TypeError(f"ax must be matplotlib's axes, as from pyplot.subplots(), not {brief(ax)}")
    return ax


def _frame_poles(ax: Axes, ys: list[float]) -> None:
    """Keep the values beside a pole from flattening the rest."""
    finite = sorted(filter(math.isfinite, ys))
    low, high = finite[len(finite) // 20], finite[-1 - len(finite) // 20]
    if len(finite) < len(ys) and finite[-1] - finite[0] > 5 * (high - low) > 0:
        margin = (high - low) / 2
        ax.set_ylim(max(low - margin, finite[0] - margin / 5), min(high + margin, finite[-1] + margin / 5))


def _components(subject: object) -> dict[str, Function]:
    if isinstance(subject, list | tuple):
        return {f"[{i}]": f for i, f in enumerate(subject)}
    if isinstance(subject, FunctionMatrix):
        return {f"[{i}, {j}]": cast(Function, f) for i, row in enumerate(subject.rows()) for j, f in enumerate(row)}
    if not isinstance(subject, Element):
        raise UnsupportedError(f"{brief(subject)} has no plot; plot a function or a boundary problem")
    return {"": cast(Function, subject)}  # variable_of refuses any other ring


def _interval(ends: Sequence[object], values: Values) -> Interval | None:
    if len(ends) == 1 and isinstance(ends[0], list | tuple):
        ends = ends[0]
    elif not ends:
        return None
    if len(ends) != 2:
        raise TypeError(f"an interval has two ends, as in plot(0, 1) or plot((0, 1)), not {brief(ends)}")
    a, b = (real(end, "an end of the interval", values) for end in ends)
    if not a < b:
        raise DomainError(f"the interval from {a:g} to {b:g} is empty; put the smaller end first")
    return a, b


def _stated_points(problem: BoundaryProblem) -> list[Element]:
    operator = problem.operator()
    functionals = {**operator.parent().functionals(), "E": ring_of(operator)._evaluation_functional()}
    used = [functionals.get(term.functional) for part in (operator, *problem.conditions()) for term in part.terms()]
    return [functional.point for functional in used if isinstance(functional, PointEvaluation)]


def _span(points: Sequence[Element], values: Values) -> Interval | None:
    numbers = sorted({real(point, "a point of the problem", values) for point in points})
    return (numbers[0], numbers[-1] + (len(numbers) == 1)) if numbers else None


def _within_disc(f: Function, formula: Numerical, interval: Interval | None) -> Interval:
    for a, b in [interval] if interval else [(0.0, 2.0**-k) for k in range(8)]:
        radius = max(abs(a), abs(b))
        if isinstance(formula, Formula) and formula.converges_within(radius):
            return a, b
    raise DomainError(
        f"the series {brief(f)} is not proved to converge up to the radius {radius:g}; take a smaller interval "
        "(unless a denominator vanishes at 0), read its formula in SmoothFunctionRing(), "
        "or draw a partial sum with plot(terms=n)"
    )


def _kernel_values(pairs: list[list[Numerical]], xs: list[float], ts: list[float]) -> list[list[complex]]:
    """Σ f(x)·h(t), with a row for each t. The sum is formed in balls, since its terms may cancel."""
    rows: list[list[complex | None]] = [[None] * len(xs) for _ in ts]

    def ball(f: Numerical, x: float) -> acb:
        return f.ball(acb(x)) if isinstance(f, Formula) else acb(f(x))

    def fill(bits: int) -> bool | None:
        left = [[ball(f, x) for f, _ in pairs] for x in xs]
        for row, t in zip(rows, ts, strict=True):
            right = [ball(h, t) for _, h in pairs] if None in row else []
            for i in (i for i, value in enumerate(row) if value is None):
                row[i] = rounded(sum((f * h for f, h in zip(left[i], right, strict=True)), acb(0)))
        return None if any(None in row for row in rows) else True

    first_answer(fill, PRECISIONS)
    return [[NAN if value is None else value for value in row] for row in rows]


def _heat_map(green: GreenFunction, ends: Sequence[object], ax: Axes, count: int, part: Part, options: Options) -> Axes:
    require_within("steps", 10 * count**2, "a heat map with so many points")
    variable, values = variable_of(green._entries), take_values(green._entries, options)
    entry, is_system = options.pop("entry", None), green._entries is not green._ring
    places = list(_components(green._ring.zero()))
    place = str(list(entry)) if isinstance(entry, list | tuple) else entry or ""
    if place not in places:
        raise DomainError(
            f"a system's Green's function is a matrix; choose one of {', '.join(places)}, as in plot(entry=(0, 0))"
            if is_system
            else "entry= is for systems; leave it out"
        )
    cuts = [real(point, "a point of the problem", values) for point in green.points()]
    if cuts != sorted(cuts):
        raise DomainError(f"this Green's function holds for {brief(green.points())} in that order; change the values")
    a, b = _interval(ends, values) or _span(green.points(), values) or (0.0, 1.0)
    grid = [a + (b - a) * (k + 0.5) / count for k in range(count)]
    rows: list[list[complex]] = []
    for cell in range(len(cuts) + 1):
        if ts := [t for t in grid if sum(cut <= t for cut in cuts) == cell]:
            sides = []
            for is_below in (True, False):
                terms = [(_components(f)[place], h) for f, h in green._piece(cell, is_below).terms]
                pairs = [[numerical(f, variable, values) for f in term] for term in terms]
                for f, function in zip(chain(*terms), chain(*pairs), strict=True):
                    require_integrable(f, a, b)
                    if is_series(f):
                        _within_disc(f, function, (a, b))
                sides.append(_kernel_values(pairs, grid, ts))
            rows += [[sides[t > x][j][i] for i, x in enumerate(grid)] for j, t in enumerate(ts)]
    heights = [list(map(part, row)) for row in rows]
    numbers = list(chain(*rows))
    finite = [abs(y) for y in chain(*heights) if math.isfinite(y)]
    if 2 * len(finite) < len(numbers) or (not any(finite) and len(finite) < len(numbers)):
        raise _no_values("this Green's function", a, b, numbers)
    ax, most = _axes(ax), max(finite) or 1
    style = {"cmap": "RdBu_r"} | ({} if "norm" in options else {"vmin": -most, "vmax": most})
    x, t = green._variables()
    mesh = ax.pcolormesh(grid, grid, heights, **{"shading": "nearest", "rasterized": True} | style | options)
    ax.figure.colorbar(mesh, ax=ax, label=f"g({x}, {t}){place}")
    ax.set(xlabel=x, ylabel=t)
    if green.dirac_terms():
        ax.set_title("without the Dirac terms")
    return ax
