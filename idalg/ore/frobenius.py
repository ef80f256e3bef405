"""Series solutions of linear differential equations: at an ordinary point, and by Frobenius' method with logarithms."""

from collections.abc import Callable, Mapping, Sequence
from itertools import product
from math import factorial, perm

from categories import DomainError, brief, require_within
from idalg.arith.factoring import taylor_shift
from idalg.ore.local import LocalData, theta_form
from idalg.rings.base import Constant, Function
from idalg.rings.series.element import Series
from idalg.rings.series.laurent import LaurentLogSeries, LaurentLogSeriesRing
from idalg.rings.series.ring import SeriesRing

Start = tuple[int, int]  # (k, n) for x^k·log(x)^n
LogPolynomial = list[Constant]  # the coefficients of 1, log x, log² x, …
Slopes = Callable[[list[Series]], Sequence[Series]]


def system_solution(ring: SeriesRing, slopes: Slopes, values: Sequence[int]) -> list[Series]:
    """The series y with y′ = slopes(y) and y(0) = values."""
    unknowns = [ring.undefined() for _ in values]
    for y, slope, value in zip(unknowns, slopes(unknowns), values, strict=True):
        y.define(ring(value) + slope.integral())
    return unknowns


def ordinary_solutions(ring: SeriesRing, lower: Sequence[Function]) -> list[Series]:
    """The solutions of y⁽ⁿ⁾ + Σ lower[j]·y⁽ʲ⁾ = 0 whose first n derivatives at 0 are the unit vectors."""

    def slopes(y: list[Series]) -> list[Series]:
        return [*y[1:], -ring.sum(a * derivative for a, derivative in zip(lower, y, strict=True))]

    places = range(len(lower))
    return [system_solution(ring, slopes, [int(i == j) for j in places])[0] for i in places]


def theta_applied(p: Sequence[Constant], k: int, q: LogPolynomial) -> LogPolynomial:
    """p(θ)·x^k·q(log x) = x^k·p(k + ∂)q, as a polynomial in log x."""
    zero = p[0].parent().zero()
    if len(q) == 1:
        return [sum((c * k**j for j, c in enumerate(p)), zero) * q[0]]
    shifted = taylor_shift(p, k)
    rows = ((c * perm(m + i, i) * q[m + i] for i, c in enumerate(shifted[: len(q) - m])) for m in range(len(q)))
    return [sum(row, zero) for row in rows]


class Recurrence:
    """The solution Σ x^k·q_k(log x) of Σ xⁱ·P_i(θ)·y = 0 with these ``free`` coefficients, and 0 for the other ones."""

    def __init__(self, data: LocalData, free: Mapping[Start, Constant]) -> None:
        self.data, self.free, self.start = data, free, min(free)[0]
        self._known: list[LogPolynomial] = []

    def __getitem__(self, k: int) -> LogPolynomial:
        while self.start + len(self._known) <= k:
            done = len(self._known)
            self._known[done : done + 1] = [self._next(self.start + done)]  # another thread may have been quicker
        return self._known[k - self.start] if k >= self.start else []

    def _next(self, k: int) -> LogPolynomial:
        """The q with P_0(k + ∂)q = −Σ P_i(k − i + ∂)q_(k−i)."""
        data, zero = self.data, self.data.field.zero()
        reach = k - self.start if data.last is None else min(k - self.start, data.last)
        right: dict[int, Constant] = {}
        for i in range(1, reach + 1):
            if (q := self._known[k - i - self.start]) and (p := data.part(i)):
                for m, c in enumerate(theta_applied(p, k - i, q)):
                    right[m] = right.get(m, zero) - c
        # P_0(k + ∂) = ∂^multiplicity·(a unit + …), so q follows from the top down, but for its lowest coefficients.
        shifted = taylor_shift(data.indicial_polynomial(), k)
        multiplicity = next(i for i, c in enumerate(shifted) if c)
        q = [self.free.get((k, n), zero) for n in range(multiplicity)] + [zero] * len(right)
        for m in reversed(range(len(right))):
            higher = sum(c * perm(m + i, i) * q[m + i] for i, c in enumerate(shifted[: len(q) - m]) if i > multiplicity)
            q[m + multiplicity] = (right[m] - higher) / (shifted[multiplicity] * perm(m + multiplicity, multiplicity))
        while q and not q[-1]:
            q.pop()
        return q

    def series(self, ring: LaurentLogSeriesRing) -> LaurentLogSeries:
        last = max(self.data.integer_exponents)  # no logarithm enters after it
        require_within("steps", 100 * (last - self.start), "a solution with exponents so far apart")
        logarithms = max(len(self[k]) for k in range(self.start, last + 1))

        def part(n: int) -> Series:
            return ring._power_series(lambda i: q[n] if n < len(q := self[self.start + i]) else 0)

        return LaurentLogSeries(ring, self.start, ((n, part(n)) for n in range(logarithms)))


def frobenius_solutions(ring: LaurentLogSeriesRing, lower: Sequence[Function]) -> list[LaurentLogSeries]:
    """A fundamental system of y⁽ⁿ⁾ + Σ lower[j]·y⁽ʲ⁾ = 0 among the Laurent series with logarithms."""
    series, constants, n = ring._power_series, ring.base_ring(), len(lower)
    try:
        theta = theta_form([*(series(a * ring.gen() ** (n - j)) for j, a in enumerate(lower)), series.one()])
    except DomainError:
        raise DomainError(
            f"0 is not a regular singular point, so Frobenius' method finds no system in {ring}"
        ) from None
    data = LocalData(constants, n, lambda i: [b[i] for b in theta], valuation=-n, last=None)
    starts = data.free_monomials()
    if len(starts) < n:
        raise DomainError(
            f"the exponents at 0 are not all integers, so the solutions are not all in {ring}: "
            f"the indicial polynomial has the coefficients {brief(data.indicial_polynomial())}"
        )
    require_within("steps", (starts[-1][0] - starts[0][0]) ** 2, "Frobenius' method with these exponents")
    recurrences = {start: Recurrence(data, {start: constants.one()}) for start in starts}
    return _FrobeniusSystem(ring, recurrences, theta).solutions()


class _FrobeniusSystem:
    """The solutions as series whose formulas know the equation, so that it can be proved of them and their Wronskian.

    A solution goes by its start (k, n): it has the term x^k·logⁿ x, and none of the others' starts. Its derivative by
    log x is again a solution, so all is said by the parts without logarithms, of each solution y and of θy, θ²y, …
    """

    def __init__(self, ring: LaurentLogSeriesRing, recurrences: dict[Start, Recurrence], theta: list[Series]) -> None:
        self.ring, self.series, self.recurrences, self.theta = ring, ring._power_series, recurrences, theta
        self.zero, self.one = ring.base_ring().zero(), ring.base_ring().one()
        self.parts = {(j, start): self._part(j, start) for j in range(len(recurrences)) for start in recurrences}

    def _part(self, j: int, start: Start) -> Series:
        """The terms of θ^j·y without logarithms, divided by y's first power of x."""

        def frobenius_coefficient(i: int) -> Constant:
            k = start[0] + i
            return next(iter(theta_applied([self.zero] * j + [self.one], k, self.recurrences[start][k])), self.zero)

        f = self.series(frobenius_coefficient)
        return f._with_formula(f._as_symbol(lambda: self._slope(j, start)._formula()))

    def _by_log(self, combination: dict[Start, Constant]) -> dict[Start, Constant]:
        """The derivative by log x of a combination of the solutions."""
        derivative: dict[Start, Constant] = {}
        for (start, c), (k, n) in product(combination.items(), self.recurrences):
            if n + 1 < len(q := self.recurrences[start][k]):
                derivative[k, n] = derivative.get((k, n), self.zero) + c * (n + 1) * q[n + 1]
        return {start: c for start, c in derivative.items() if c}

    def _combined(self, j: int, combination: dict[Start, Constant], power: int) -> Series:
        return self.series.sum(c * self.parts[j, start]._shifted(start[0] - power) for start, c in combination.items())

    def _slope(self, j: int, start: Start) -> Series:
        if j + 1 < len(self.recurrences):
            higher = self.parts[j + 1, start]
        else:
            higher = -self.series.sum(b * self.parts[i, start] for i, b in enumerate(self.theta[:-1]))
        from_logs = self._combined(j, self._by_log({start: self.one}), start[0])
        return (higher - start[0] * self.parts[j, start] - from_logs)._shifted(-1)

    def solutions(self) -> list[LaurentLogSeries]:
        found = []
        for start in self.recurrences:
            combination = {start: self.one}
            parts: list[Series] = []
            while combination:
                parts.append(self._combined(0, combination, start[0]) / factorial(len(parts)))
                combination = self._by_log(combination)
            found.append(LaurentLogSeries(self.ring, start[0], enumerate(parts)))
        return found
