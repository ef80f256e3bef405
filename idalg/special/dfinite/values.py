"""Certified values of a D-finite power series, by Taylor steps along the ray from 0.

Around a centre, a term a·z^m·D^i of the annihilator adds a·(n − j)(n − j − 1)…·y[n − j], with i factors, to the
recurrence of the coefficients. If the terms with j > 0, weighted by ρ^j, are together below those with j = 0 for all
n ≥ N, then by induction |y[n]|·ρ^n never exceeds its last values before N. A step has the length ρ/4, so the tail is
geometric.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import perm
from typing import TYPE_CHECKING, NamedTuple, NoReturn

from flint import acb, acb_poly, arb, ctx

from categories import UnsupportedError, brief
from categories.limits import spend
from idalg.ore.continuation import ball, ball_polynomial
from idalg.rings.numerical.by_formula import GermValues
from idalg.rings.numerical.points import Point, ball_of
from idalg.rings.numerical.values import FunctionValues
from idalg.rings.polynomial import Polynomial
from idalg.rings.rational import valuation

if TYPE_CHECKING:
    from idalg.special.dfinite.element import DFiniteFunction

_SHORTEST = arb(2) ** -40  # of the steps, beside the way behind them
_UNKNOWN = acb(arb("nan"))


class _Term(NamedTuple):
    shift: int  # j
    order: int  # i
    coefficient: acb


def _recurrence(operator: Sequence[acb_poly], centre: acb, zeros: int) -> list[_Term]:
    """The leading term comes first. The last coefficient of the operator has so many zeros at the centre."""
    r = len(operator) - 1
    local = [(i, a(acb_poly([centre, 1])).coeffs()) for i, a in enumerate(operator)]
    return [_Term(m - i + r - zeros, i, c) for i, a in reversed(local) for m, c in enumerate(a) if not c.is_zero()]


def _is_dominated(terms: Sequence[_Term], radius: arb, least: int) -> bool:
    """Whether the first term outweighs the others, once each factor of its falling factorial is at least ``least``."""
    first, *others = terms
    weights = (abs(c) * radius**j / least ** (first.order - i) for j, i, c in others)
    return sum(weights, arb(0)) < abs(first.coefficient)


def _extended(start: Sequence[acb], terms: Sequence[_Term], count: int) -> list[acb]:
    """The Taylor coefficients at an ordinary point."""
    (_, r, leading), *others = terms
    y = list(start)
    for n in range(len(y), count):
        y.append(-sum((c * perm(n - j, i) * y[n - j] for j, i, c in others if j <= n), acb(0)) / (leading * perm(n, r)))
    return y


def _advanced(y: Sequence[acb], terms: Sequence[_Term], length: acb, is_real: bool) -> list[acb]:
    """The first Taylor coefficients at the end of the step, with their tails."""
    count, size, depth = len(y), abs(length).upper(), max(term.shift for term in terms)
    bound = sum((abs(y[n]) * (4 * size) ** n for n in range(count - depth, count)), arb(0))
    series, start = acb_poly(list(y)), []
    for k in range(terms[0].order):
        tail = arb(0, (2 * bound * (count / size) ** k / 4**count).upper())
        start.append(series(length) + acb(tail, 0 if is_real else tail))
        series = series.derivative() * (1 / acb(k + 1))
    return start


class ContinuedValues(FunctionValues):
    """For a power series whose annihilator has at most a regular singularity at 0, and none on the way."""

    function: DFiniteFunction

    @cached_property
    def _operator(self) -> list[Polynomial]:
        return list(self.function._smaller_annihilator())

    def _refuse(self, reason: str) -> NoReturn:
        raise UnsupportedError(
            f"found no bound for the rest of the series of {brief(self.function)}: {reason}; "
            "truncate(n).n(...) gives the value of a partial sum"
        )

    def _expansion(self, count: int) -> list[acb]:
        terms = self.function.truncate(count)._terms()
        if any(k < 0 or logarithms for k, logarithms in terms):
            self._refuse("it has a pole or a logarithm at 0")
        return [ball(terms[n, 0], ctx.prec) if (n, 0) in terms else acb(0) for n in range(count)]

    def ball(self, point: Point) -> acb:
        if point.exact.is_zero() or len(self._operator) == 1:
            return ball_of(self.function(0))
        end, operator = point.ball(), [ball_polynomial(a, ctx.prec) for a in self._operator]
        terms = _recurrence(operator, acb(0), valuation(self._operator[-1]))
        if any(term.shift < 0 for term in terms):
            self._refuse("its equation has an irregular singularity at 0")
        least = ctx.prec // 16
        count = ctx.prec // 2 + 3 * len(operator) + max(a.degree() for a in operator)
        spend(count * len(terms) * (1 + ctx.prec // 64), "this analytic continuation")
        y = self._expansion(count)
        is_real = all(c.imag.is_zero() for c in (end, *y, *(term.coefficient for term in terms)))
        done, part = arb(0), arb(1)  # the way behind and the next step, as parts of the path
        while _is_dominated(terms, arb(0), least):
            part = min(2 * part, 1 - done)
            while not _is_dominated(terms, 4 * abs(end * part).upper(), least):
                spend(len(terms), "this analytic continuation")
                part /= 2
                if part < _SHORTEST * done:
                    self._refuse(f"its equation has a singularity on or very near the way to {point}")
            start = _advanced(y, terms, end * part, is_real)
            done += part
            if not done.is_exact():
                break
            if done == 1:
                return start[0]
            spend(count * len(terms) * (4 + ctx.prec // 256), "this analytic continuation")
            terms = _recurrence(operator, end * done, 0)
            if terms[0].order != len(operator) - 1 or terms[0].shift:
                break
            y = _extended(start, terms, count)
        return _UNKNOWN


class DFiniteValues(GermValues):
    """By the formula, and by the annihilator where an integrand has no bound, as that of ∫sin(x)/x at 0."""

    @cached_property
    def _continued(self) -> ContinuedValues:
        return ContinuedValues(self.function)

    def ball(self, point: Point) -> acb:
        try:
            return super().ball(point)
        except UnsupportedError:
            return self._continued.ball(point)
