"""Pictures on matplotlib: curves for functions and solutions, and heat maps for Green's functions."""

import math
from collections.abc import Sequence
from functools import cache
from itertools import chain, product
from typing import Any, Protocol, cast, runtime_checkable

from flint import acb, ctx

from categories import DomainError, Element, LimitError, UnsupportedError, brief
from categories.limits import natural, one_budget, require_within
from idalg.calculus.boundary.green_function import GreenFunction
from idalg.calculus.hypotheses import ring_of
from idalg.equations.problem import BoundaryProblem
from idalg.interop.plot.curves import Curve, Interval, traced
from idalg.interop.plot.formulas import real
from idalg.interop.plot.functions import (
    Options,
    default_interval,
    formula_of,
    is_series,
    require_integrable,
    take_values,
    variable_of,
)
from idalg.interop.plot.heights import PARTS, Heights, Part
from idalg.rings.base import Function
from idalg.rings.functional import PointEvaluation
from idalg.rings.matrices import FunctionMatrix
from idalg.rings.numerical.formulas import Formula, Values

Axes = Any  # matplotlib's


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
    if part not in PARTS:
        raise DomainError(f"part must be 'real', 'imag' or 'abs', not {brief(part)}")
    count = None if points is None else natural(points, "points", least=2)
    if isinstance(subject, GreenFunction):
        return _heat_map(subject, ends, ax, count, part, options)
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
            label = f"{label or options.pop('label', '')} terms below {variable}^{terms} only".strip()
        function = formula_of(f, variable, values)
        a, b = _within_disc(f, function, interval) if is_series(f) else interval or default_interval(ring, values)
        require_integrable(f, a, b)
        curves.append((label, traced(function, a, b, count, part, brief(f))))
    ax = _axes(ax)
    for label, curve in curves:
        ax.plot(curve.xs, curve.ys, **options | ({"label": label} if label else {}))
    unresolved = [strip for _, curve in curves for strip in curve.unresolved]
    for i, (low, high) in enumerate(unresolved):
        ax.axvspan(low, high, color="0.8", label=None if i else "not resolved")
    if unresolved or any(label for label, _ in curves):
        ax.legend()
    ax.set_xlabel(variable)
    _frame_poles(ax, [curve for _, curve in curves])
    return ax


def _axes(ax: Axes) -> Axes:
    from matplotlib import axes

    if ax is None:
        from matplotlib import pyplot

        return pyplot.subplots()[1]
    if not isinstance(ax, axes.Axes):
        raise TypeError(f"ax must be matplotlib's axes, as from pyplot.subplots(), not {brief(ax)}")
    return ax


def _frame_poles(ax: Axes, curves: list[Curve]) -> None:
    """Keep the values beside a pole from flattening the rest."""
    if any(curve.has_pole for curve in curves):
        ax.set_ylim(min(curve.window[0] for curve in curves), max(curve.window[1] for curve in curves))


def _components(subject: object) -> dict[str, Function]:
    if isinstance(subject, list | tuple):
        return {f"[{i}]": f for i, f in enumerate(subject)}
    if isinstance(subject, FunctionMatrix):
        return {f"[{i}, {j}]": f for i, row in enumerate(subject.rows()) for j, f in enumerate(row)}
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
    if b - a > 1e300:
        raise LimitError(f"the interval from {a:g} to {b:g} is too long for an axis of floats; take a smaller one")
    return a, b


def _stated_points(problem: BoundaryProblem) -> list[Element]:
    operator = problem.operator()
    functionals = {**operator.parent().functionals(), "E": ring_of(operator)._evaluation_functional()}
    used = [
        functionals.get(term.functional or "") for part in (operator, *problem.conditions()) for term in part.terms()
    ]
    return [functional.point for functional in used if isinstance(functional, PointEvaluation)]


def _span(points: Sequence[Element], values: Values) -> Interval | None:
    numbers = sorted({real(point, "a point of the problem", values) for point in points})
    return (numbers[0], numbers[-1] + (len(numbers) == 1)) if numbers else None


def _within_disc(f: Function, formula: Formula, interval: Interval | None) -> Interval:
    for a, b in [interval] if interval else [(0.0, 2.0**-k) for k in range(8)]:
        radius = max(abs(a), abs(b))
        if formula.converges_within(radius):
            return a, b
    raise DomainError(
        f"the series {brief(f)} is not proved to converge up to the radius {radius:g}; take a smaller interval "
        "(unless a denominator vanishes at 0), read its formula in SmoothFunctionRing(), "
        "or draw a partial sum with plot(terms=n)"
    )


class _Kernel:
    """Σ f(x)·h(t), with other pairs for each cell between the cuts and each side of the diagonal."""

    def __init__(self, cuts: list[float], pairs: dict[tuple[int, bool], list[list[Formula]]]) -> None:
        self.cuts = cuts
        self.has_integrals = any(f.has_integrals() for piece in pairs.values() for f in chain(*piece))
        self.factors = cache(lambda piece, side, x, bits: [pair[side].ball(acb(x)) for pair in pairs[piece]])

    def __call__(self, point: tuple[float, float]) -> acb:
        x, t = point
        piece = sum(cut <= t for cut in self.cuts), t <= x
        factors = zip(self.factors(piece, 0, x, ctx.prec), self.factors(piece, 1, t, ctx.prec), strict=True)
        return sum((f * h for f, h in factors), acb(0))


def _is_resolved(heights: Heights[tuple[float, float]], grid: list[float]) -> bool:
    """Whether nine in ten cells have about the same colour at a second point, which no period of the grid meets."""
    step = grid[1] - grid[0]
    centres = list(product(grid[:: 1 + len(grid) // 37], grid[1 :: 1 + len(grid) // 41]))
    others = [(x + step * (math.sqrt(2) - 1), t - step * (math.sqrt(5) - 2)) for x, t in centres]
    heights.take(others)
    changes = [abs(heights.number(p) - heights.number(q)) for p, q in zip(centres, others, strict=True)]
    return 10 * sum(change > float(heights.size) / 4 for change in changes) <= len(changes)


@one_budget
def _cells(kernel: _Kernel, a: float, b: float, count: int, part: Part) -> tuple[list[float], list[list[float]], bool]:
    """The centres, the values with a row for each t, and whether they show the function."""
    require_within("steps", 10 * count**2, "a heat map with so many points")
    grid = [a + (b - a) * (k + 0.5) / count for k in range(count)]
    heights = Heights(kernel, part, kernel.has_integrals)
    heights.take(product(grid, grid))
    rows = [[heights.number((x, t)) for x in grid] for t in grid]
    finite = list(filter(math.isfinite, chain(*rows)))
    heights.require_floats(heights.size, "this Green's function")
    if heights.vague or 2 * len(finite) < count**2 or (not any(finite) and len(finite) < count**2):
        raise heights.failure("this Green's function", a, b)
    return grid, rows, _is_resolved(heights, grid)


def _heat_map(
    green: GreenFunction, ends: Sequence[object], ax: Axes, count: int | None, part: Part, options: Options
) -> Axes:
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
    pairs = {}
    for cell, is_below in product(range(len(cuts) + 1), (True, False)):
        if (cell == 0 or cuts[cell - 1] < b) and (cell == len(cuts) or a < cuts[cell]):
            terms = [(_components(f)[place], h) for f, h in green._piece(cell, is_below).terms]
            pairs[cell, is_below] = [[formula_of(f, variable, values) for f in term] for term in terms]
            for f, formula in zip(chain(*terms), chain(*pairs[cell, is_below]), strict=True):
                require_integrable(f, a, b)
                if is_series(f):
                    _within_disc(f, formula, (a, b))
    kernel = _Kernel(cuts, pairs)
    grid, heights, is_resolved = _cells(kernel, a, b, count or 160, part)
    if not (is_resolved or count):
        grid, heights, is_resolved = _cells(kernel, a, b, 400, part)
        if not is_resolved:
            raise LimitError(
                f"this Green's function oscillates too fast for 400 cells from {a:g} to {b:g}; "
                "take a smaller interval, or more cells with points="
            )
    ax, most = _axes(ax), max(abs(y) for y in chain(*heights) if math.isfinite(y)) or 1
    style = {"cmap": "RdBu_r"} | ({} if "norm" in options else {"vmin": -most, "vmax": most})
    x, t = green._variables()
    mesh = ax.pcolormesh(grid, grid, heights, **{"shading": "nearest", "rasterized": True} | style | options)
    ax.figure.colorbar(mesh, ax=ax, label=f"g({x}, {t}){place}")
    ax.set(xlabel=x, ylabel=t)
    notes = ["without the Dirac terms"] * bool(green.dirac_terms()) + ["not resolved"] * (not is_resolved)
    if notes:
        ax.set_title("; ".join(notes))
    return ax
