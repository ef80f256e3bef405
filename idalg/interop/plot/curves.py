"""The points of a curve, so many that the line through them is proved to be within a pixel of the graph.

A chord of width h is within h²/8·max|f″| of the graph, and a Taylor enclosure bounds f″. Where that proves too little,
the span is halved. So an oscillation or a spike between two samples is found, and a pole or a jump is closed in on.
"""

import math
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from flint import acb, acb_series, arb

from categories import LimitError, limits, one_budget
from idalg.interop.plot.heights import PARTS, Heights, Part
from idalg.numerics.jets import Jet, series_length
from idalg.numerics.precision import precision
from idalg.rings.numerical.formulas import Formula

Interval = tuple[float, float]
Span = list[float]  # neighbouring samples

_PIXELS = 500  # in the height of the picture
_STRIPS = 256  # in its width. Each has its own allowance, so that one wild place does not use up that of the rest.
_NARROWEST = 2.0**-60  # of the interval
_MOST_AT_ONCE = 12  # the number of pieces into which a bound may cut a span; for more, a better bound is sought


class Curve(NamedTuple):
    xs: list[float]
    ys: list[float]  # not a number in each gap
    unresolved: list[Interval]
    window: Interval  # the heights to show
    has_pole: bool


def _part_of(jet: Jet, part: Part) -> Jet:
    def taken(name: str) -> Jet:
        return jet.mapped(lambda s: acb_series([PARTS[name](c) for c in s.coeffs()]))

    if part == "abs":
        return (taken("real") * taken("real") + taken("imag") * taken("imag")).applied("sqrt")
    return jet if part is None else taken(part)


def _merged(spans: list[Interval]) -> list[Interval]:
    runs: list[Interval] = []
    for low, high in sorted(spans):
        runs.append((runs.pop()[0] if runs and runs[-1][1] >= low else low, high))
    return runs


class _Tracer:
    def __init__(self, formula: Formula, grid: Span, part: Part) -> None:
        self.formula, self.xs, self.start, self.width = formula, set(grid), grid[0], grid[-1] - grid[0]
        self.heights: Heights[float] = Heights(lambda x: formula.ball(acb(x)), part, formula.has_integrals())
        # The grid may hit only zeros, so the scale is also taken from points that no period of it meets.
        self.heights.take([*grid, *(self.start + self.width * (math.sqrt(n) % 1) for n in (2, 3, 5))])
        self.spent: Counter[int] = Counter()
        self.window: tuple[arb, arb] | None = None
        self.breaks: list[Interval] = []  # too narrow to halve
        self.unresolved: list[Interval] = []

    def extremes(self) -> tuple[arb, arb]:
        ys = self.heights.known.values() or [arb(0)]
        return min(ys), max(ys)

    def pixel(self) -> arb:
        low, high = self.window or self.extremes()
        least = (abs(low) + abs(high)) / 2**45 if low != 0 or high != 0 else arb(0.1)  # the axis of a constant
        return (high - low).max(least).mid() / _PIXELS

    def enclosure(self, low: float, high: float) -> tuple[acb, arb]:
        """A ball for the values between two points, and a bound on the second derivative."""
        with precision(self.heights.bits), series_length(self.heights.bits // 6):
            jet = self.formula.jet(Jet.variable(arb(low), arb(high))).tightened()
            values, part = jet.throughout[0], self.heights.part
            bend = 2 * _part_of(jet, part).throughout[2].abs_upper()
            return values if part is None else acb(PARTS[part](values)), bend

    def pieces(self, span: Span, pixel: arb) -> float:
        """Into how many pieces each step of the span must be cut for the line to be right; infinite if not known."""
        known, low, high = self.heights.known, span[0], span[-1]
        if not any(x in known for x in span):
            if self.heights.not_real.issuperset(span):  # an analytic function is then real at single points at most
                values, bend = self.enclosure(low, high)
                return 1 if bend.is_finite() or not values.imag.contains(0) else math.inf
            return 1 if len(span) == 2 and high - low <= self.width / _STRIPS else math.inf
        if not all(x in known for x in span):
            return math.inf
        values, bend = self.enclosure(low, high)
        is_outside = self.window is not None and (values.real < self.window[0] or values.real > self.window[1])
        if is_outside or 2 * values.rad() < pixel:
            return 1
        step = max(right - left for left, right in pairwise(span))
        needed = float((step * (bend / (8 * pixel)).sqrt()).upper())
        return max(1, math.ceil(needed)) if math.isfinite(needed) else math.inf

    def give_up(self, low: float, high: float, pixel: arb) -> None:
        """A break is a pole or a jump, unless it may hide a spike."""
        if low in self.heights.known and high in self.heights.known:
            values, jump = self.enclosure(low, high)[0], abs(self.heights.known[high] - self.heights.known[low])
            if values.is_finite() and values.real.rad() > 4 * (jump + pixel):
                self.unresolved.append((low, high))
            elif 0 in (low, high) and jump < pixel:  # as for ∫log(1 − x)/x, which is continuous there
                return
        self.breaks.append((low, high))

    def refine(self) -> None:
        """Breadth first, since the pixel grows with each extreme that is found."""
        spans, allowance = [sorted(self.xs)], limits.steps // 160
        self.breaks, self.unresolved = [], []
        while spans:
            pixel, waiting, fresh = self.pixel(), [], set()
            for span in spans:
                low, high, pieces = span[0], span[-1], self.pieces(span, pixel)
                middle, strip = low + (high - low) / 2, int(_STRIPS * (low - self.start) / self.width)
                if pieces == 1:
                    continue
                if len(span) > 2:
                    waiting += [span[: len(span) // 2 + 1], span[len(span) // 2 :]]
                elif not low < middle < high or high - low < self.width * _NARROWEST:
                    self.give_up(low, high, pixel)
                elif self.spent[strip] > allowance // 32 or self.spent[-1] > allowance:
                    self.unresolved.append((low, high))
                else:
                    is_final = pieces <= _MOST_AT_ONCE and high - low > 2**10 * math.ulp(middle)
                    inner = [low + (high - low) * k / pieces for k in range(1, int(pieces))] if is_final else [middle]
                    waiting += [] if is_final else [[low, middle], [middle, high]]
                    fresh.update(inner)
                    cost = len(inner) if is_final else 8  # two more enclosures
                    self.spent.update({strip: cost, -1: cost})
            self.heights.take(sorted(fresh))
            self.xs |= fresh
            spans = waiting

    def window_beside_poles(self, grid: Span) -> tuple[arb, arb] | None:
        """Where the grid mostly lies, if the values at a break reach far beyond that."""
        known, (least, most) = self.heights.known, self.extremes()
        ys = sorted(known[x] for x in grid if x in known) or [least]
        low, high = ys[len(ys) // 20], ys[-1 - len(ys) // 20]
        margin = (high - low) / 2
        at_breaks = [known[x] for ends in self.breaks for x in ends if x in known]
        if not (margin > 0 and any(y < low - 4 * margin or y > high + 4 * margin for y in at_breaks)):
            return None
        return (low - margin).max(least - margin / 5).mid(), (high + margin).min(most + margin / 5).mid()


@one_budget
def traced(formula: Formula, a: float, b: float, count: int, part: Part, subject: str) -> Curve:
    """The curve through at least ``count`` even steps. Raises ``LimitError`` if most of it is not resolved."""
    grid = sorted({a + (b - a) * k / (count - 1) for k in range(count - 1)} | {b} | ({0.0} if a < 0 < b else set()))
    tracer = _Tracer(formula, grid, part)
    heights = tracer.heights
    tracer.refine()
    if (window := tracer.window_beside_poles(grid)) is not None:
        tracer.window = window
        tracer.refine()
    low, high = window or tracer.extremes()
    heights.require_floats(abs(low).max(abs(high)), subject)
    xs = sorted(tracer.xs)
    if not any(left in heights.known and right in heights.known for left, right in pairwise(xs)):
        raise heights.failure(subject, a, b)
    unresolved = _merged([*tracer.unresolved, *(step for step in pairwise(xs) if heights.vague.intersection(step))])
    if 2 * sum(right - left for left, right in unresolved) > b - a:
        raise LimitError(
            f"{subject} varies too fast, or its terms cancel too much, to be drawn from {a:g} to {b:g}; "
            "take a smaller interval, or raise idalg.limits.steps"
        )
    gaps, points = dict(_merged([*tracer.breaks, *unresolved])), []
    resume = a
    for x in xs:
        if x >= resume:
            points.append((x, heights.number(x)))
            resume = gaps.get(x, x)
            if resume > x and x in heights.known and resume in heights.known:
                points.append(((x + resume) / 2, math.nan))
    shown = float(low), float(high)
    return Curve([x for x, _ in points], [y for _, y in points], unresolved, shown, window is not None)
