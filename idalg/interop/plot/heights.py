"""The values in one picture, each at the precision that it needs."""

import math
from collections.abc import Callable, Hashable, Iterable
from typing import Generic, TypeVar

from flint import acb, arb

from categories import DomainError, IdalgError, LimitError, UnsupportedError
from idalg.interop.plot.formulas import PRECISIONS
from idalg.numerics.precision import first_answer

Point = TypeVar("Point", bound=Hashable)
Part = str | None
PARTS: dict[Part, Callable[[acb], arb]] = {
    None: lambda z: z.real,
    "real": lambda z: z.real,
    "imag": lambda z: z.imag,
    "abs": abs,
}
_LARGEST, _SMALLEST = 1e300, 1e-280  # what matplotlib can put on an axis


class Heights(Generic[Point]):
    """A value is right to 50 bits, or else to 128 bits of the largest one: a zero has no bits to be right to."""

    def __init__(self, function: Callable[[Point], acb], part: Part, has_integrals: bool = False) -> None:
        self._function, self.part, self._has_integrals = function, part, has_integrals
        self.known: dict[Point, arb] = {}  # exact numbers
        self.not_real: set[Point] = set()
        self.vague: set[Point] = set()  # where the ball is too wide even at the last precision
        self.size = arb(0)  # the largest absolute value
        self.bits = PRECISIONS[0]  # the precision that overcomes the cancellation met so far

    def take(self, points: Iterable[Point]) -> None:
        waiting = list(points)

        def attempt(bits: int) -> bool | None:
            balls = {point: self._function(point) for point in waiting}
            finite = {point: z for point, z in balls.items() if z.is_finite()}
            if self.part is None:
                self.not_real.update(point for point, z in finite.items() if not z.imag.contains(0))
            parts = {point: PARTS[self.part](z) for point, z in finite.items() if point not in self.not_real}
            self.size = max([self.size, *(y.abs_lower() for y in parts.values())])
            negligible = self.size / 2 ** (24 if bits == PRECISIONS[-1] else 128) if self.size > 0 else arb(2) ** -1100
            waiting.clear()
            for point, y in parts.items():
                error = y.rad() + (finite[point].imag.rad() if self.part is None else 0)
                if error <= negligible or error * 2**50 <= y.abs_lower():
                    self.known[point] = arb(0) if y.contains(0) else y.mid()
                elif bits == PRECISIONS[-1]:
                    self.vague.add(point)
                else:
                    waiting.append(point)
                    if not error * 2**24 < (self.size if self.size > 0 else 1):
                        self.bits = 2 * bits
            # A denominator may cancel too, but a true pole must not drive the precision to its end.
            if bits <= self.bits or not (self._has_integrals or self.known or self.not_real or finite):
                waiting.extend(point for point in balls if point not in finite)
            return None if waiting else True

        first_answer(attempt, PRECISIONS[PRECISIONS.index(self.bits) :])

    def number(self, point: Point) -> float:
        """The value, or what is not a number if there is none to draw."""
        y = float(self.known.get(point, math.nan))
        return y if abs(y) <= _LARGEST else math.nan

    @staticmethod
    def require_floats(size: arb, subject: str) -> None:
        if size > _LARGEST or 0 < size < _SMALLEST:
            raise LimitError(
                f"{subject} reaches {size.str(3, radius=False)}, which no axis of floats can show; "
                "plot a multiple of it, or take another interval"
            )

    def failure(self, subject: str, a: float, b: float) -> IdalgError:
        """The error for a picture that lacks its values."""
        where = f"from {a:g} to {b:g}"
        if self.vague:
            return LimitError(f"the terms of {subject} cancel beyond {PRECISIONS[-1]} bits {where}; simplify it first")
        if self.not_real:
            return DomainError(f"{subject} is not real {where}; pass part='real', 'imag' or 'abs'")
        if self._has_integrals:
            return UnsupportedError(f"found no finite values of {subject} {where}; an integrand may be unbounded")
        return DomainError(f"{subject} has no finite values {where}; change the interval or parameters")
