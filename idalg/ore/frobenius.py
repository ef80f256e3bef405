"""Series solutions of linear differential equations: at an ordinary point, and by Frobenius' method with logarithms."""

from collections.abc import Callable, Sequence
from itertools import product
from math import factorial, perm
from typing import Any

from categories import DomainError, brief, require_within
from idalg.arith.factoring import falling_factorials, integer_roots, taylor_shift
from idalg.rings.series.laurent import LaurentLogSeries

Start = tuple[int, int]
LogPolynomial = list[Any]  # the coefficients of 1, log x, log² x, …


def system_solution(ring: Any, slopes: Callable[[list[Any]], Sequence[Any]], values: Sequence[Any]) -> list[Any]:
    """The series y with y′ = slopes(y) and y(0) = values."""
    unknowns = [ring.undefined() for _ in values]
    for y, slope, value in zip(unknowns, slopes(unknowns), values, strict=True):
        y.define(ring(value) + slope.integral())
    return unknowns


def ordinary_solutions(ring: Any, lower: Sequence[Any]) -> list[Any]:
    """The solutions of y⁽ⁿ⁾ + Σ lower[j]·y⁽ʲ⁾ = 0 whose first n derivatives at 0 are the unit vectors."""

    def slopes(y: list[Any]) -> list[Any]:
        return [*y[1:], -ring.sum(a * derivative for a, derivative in zip(lower, y, strict=True))]

    places = range(len(lower))
    return [system_solution(ring, slopes, [int(i == j) for j in places])[0] for i in places]


def theta_applied(p: Sequence[Any], k: int, q: LogPolynomial) -> LogPolynomial:
    """p(θ)·x^k·q(log x) = x^k·p(k + ∂)q, as a polynomial in log x."""
    shifted = taylor_shift(p, k) if len(q) > 1 else [sum(c * k**j for j, c in enumerate(p))]
    return [sum(c * perm(m + i, i) * q[m + i] for i, c in enumerate(shifted[: len(q) - m])) for m in range(len(q))]


class Recurrence:
    """The solution Σ x^k·q_k(log x) of Σ xⁱ·P_i(θ)·y = 0, with θ = xD, from x^start on.

    ``part(i)`` gives the coefficients of P_i, or an empty list; there is none after ``last``, if that is given.
    A root k of P_0 of multiplicity m leaves the coefficients of x^k·logⁿ x open for n < m: ``free(k, n)``.
    """

    def __init__(
        self, part: Callable[[int], Any], start: int, free: Callable[[int, int], Any], last: Any = None
    ) -> None:
        self.part, self.start, self.free, self.last = part, start, free, last
        self._known: list[LogPolynomial] = []

    def __getitem__(self, k: int) -> LogPolynomial:
        while self.start + len(self._known) <= k:
            done = len(self._known)
            self._known[done : done + 1] = [self._next(self.start + done)]
        return self._known[k - self.start] if k >= self.start else []

    def _next(self, k: int) -> LogPolynomial:
        right: dict[int, Any] = {}
        for i in range(1, k - self.start + 1 if self.last is None else min(k - self.start, self.last) + 1):
            if (q := self._known[k - i - self.start]) and (p := self.part(i)):
                for m, c in enumerate(theta_applied(p, k - i, q)):
                    right[m] = right.get(m, 0) - c
        # P_0(k + ∂) = ∂^multiplicity·(a unit + …), so q follows from the top down, but for its lowest coefficients.
        shifted = taylor_shift(self.part(0), k)
        multiplicity = next(i for i, c in enumerate(shifted) if c)
        q = [self.free(k, n) for n in range(multiplicity)] + [0] * len(right)
        for m in reversed(range(len(right))):
            higher = sum(c * perm(m + i, i) * q[m + i] for i, c in enumerate(shifted[: len(q) - m]) if i > multiplicity)
            q[m + multiplicity] = (right[m] - higher) / (shifted[multiplicity] * perm(m + multiplicity, multiplicity))
        while q and not q[-1]:
            q.pop()
        return q


def frobenius_solutions(ring: Any, lower: Sequence[Any]) -> list[Any]:
    """A fundamental system of y⁽ⁿ⁾ + Σ lower[j]·y⁽ʲ⁾ = 0 among the Laurent series with logarithms."""
    series, constants, n = ring._power_series, ring.base_ring(), len(lower)
    try:
        scaled = [*(series(a * ring.gen() ** (n - j)) for j, a in enumerate(lower)), series.one()]
    except DomainError:
        raise DomainError(
            f"0 is not a regular singular point, so Frobenius' method finds no system in {ring}"
        ) from None
    table = falling_factorials(n)
    theta = [series.sum(row[j] * a for row, a in zip(table[j:], scaled[j:], strict=True)) for j in range(n + 1)]
    exponents = integer_roots([b[0] for b in theta], constants)
    if sum(exponents.values()) < n:
        raise DomainError(
            f"the exponents at 0 are not all integers, so the solutions are not all in {ring}: "
            f"the indicial polynomial has the coefficients {brief([b[0] for b in theta])}"
        )
    parts: dict[int, list[Any]] = {}

    def part(i: int) -> list[Any]:
        if i not in parts:
            parts[i] = coefficients if any(coefficients := [b[i] for b in theta]) else []
        return parts[i]

    require_within("steps", (max(exponents) - min(exponents)) ** 2, "Frobenius' method with these exponents")
    starts = [(k, place) for k, m in sorted(exponents.items()) for place in range(m)]
    recurrences = {
        start: Recurrence(part, start[0], lambda *free, chosen=start: constants(int(free == chosen)))
        for start in starts
    }
    return _FrobeniusSystem(ring, recurrences, theta).solutions()


class _FrobeniusSystem:
    """The solutions as series whose formulas know the equation, so that it can be proved of them and their Wronskian.

    A solution goes by its start (k, n): it has the term x^k·logⁿ x, and none of the others' starts. Its derivative by
    log x is again a solution, so all is said by the parts without logarithms, of each solution y and of θy, θ²y, …
    """

    def __init__(self, ring: Any, recurrences: dict[Start, Recurrence], theta: list[Any]) -> None:
        self.ring, self.series, self.recurrences, self.theta = ring, ring._power_series, recurrences, theta
        self.parts = {(j, start): self._part(j, start) for j in range(len(recurrences)) for start in recurrences}

    def _part(self, j: int, start: Start) -> Any:
        """The terms of θ^j·y without logarithms, divided by y's first power of x."""

        def frobenius_coefficient(i: int) -> Any:
            return next(iter(theta_applied([0] * j + [1], start[0] + i, self.recurrences[start][start[0] + i])), 0)

        f = self.series(frobenius_coefficient)
        return f._with_formula(f._as_symbol(lambda: self._slope(j, start)._formula()))

    def _by_log(self, combination: dict[Start, Any]) -> dict[Start, Any]:
        """The derivative by log x of a combination of the solutions."""
        derivative: dict[Start, Any] = {}
        for (start, c), (k, n) in product(combination.items(), self.recurrences):
            if n + 1 < len(q := self.recurrences[start][k]):
                derivative[k, n] = derivative.get((k, n), 0) + c * (n + 1) * q[n + 1]
        return {start: c for start, c in derivative.items() if c}

    def _combined(self, j: int, combination: dict[Start, Any], power: int) -> Any:
        return self.series.sum(c * self.parts[j, start]._shifted(start[0] - power) for start, c in combination.items())

    def _slope(self, j: int, start: Start) -> Any:
        if j + 1 < len(self.recurrences):
            higher = self.parts[j + 1, start]
        else:
            higher = -self.series.sum(b * self.parts[i, start] for i, b in enumerate(self.theta[:-1]))
        from_logs = self._combined(j, self._by_log({start: 1}), start[0])
        return (higher - start[0] * self.parts[j, start] - from_logs)._shifted(-1)

    def solutions(self) -> list[Any]:
        found = []
        for start in self.recurrences:
            combination, parts = {start: 1}, []  # type: ignore[var-annotated]
            while combination:
                parts.append(self._combined(0, combination, start[0]) / factorial(len(parts)))
                combination = self._by_log(combination)
            found.append(LaurentLogSeries(self.ring, start[0], enumerate(parts)))
        return found
