"""From balls at any precision to a ball with the digits asked for, or to the nearest floats."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Generic

from flint import acb, arb, ctx

from categories import (
    DomainError,
    Element,
    IdalgError,
    LimitError,
    UndecidableError,
    brief,
    limits,
    natural,
    one_budget,
    require_within,
)
from idalg.numerics.digits import showing
from idalg.numerics.precision import bits_for, first_answer
from idalg.rings.numerical.points import Array, Place, Point, as_array, as_point, ball_of, is_array, tabulated

if TYPE_CHECKING:
    from idalg.rings.base import Function

_DOUBLE_DIGITS, _DOUBLE_BITS = 17, 58
_CHEAP_BITS = 2048
_UNDERFLOW = arb(2) ** -1076  # what is less rounds to the float 0


class Numerical(Generic[Place]):
    """A function by its certified values. A subclass gives ``ball``, and ``is_zero`` if it can prove that."""

    is_quick = False  # whether thousands of bits cost less than a proof that a value is 0

    def ball(self, place: Place) -> acb:
        """At the precision in force. It is wide or not finite if that does not suffice."""
        raise NotImplementedError

    def is_zero(self, place: Place) -> bool:
        """True only if the value is proved to be 0."""
        return False

    def is_real(self, place: Place) -> bool:
        """True only if the value is proved to be real."""
        return False

    def spare_bits(self) -> int:
        """How many bits may be lost to cancellation before the search for a digit is given up."""
        return 1024 * limits.search

    def subject(self, place: Place) -> str:
        raise NotImplementedError

    def _narrowed(self, place: Place, start: int, suffices: Callable[[acb], bool], wanted: int) -> acb:
        """The first ball that suffices, or 0, or at last a tiny ball around 0: no precision shows that a value is 0."""
        last, is_tried = acb(), False

        def attempt(bits: int) -> acb | None:
            nonlocal last, is_tried
            last = self.ball(place)
            if last.is_finite() and suffices(last):
                return last
            if is_tried or bits < (_CHEAP_BITS if self.is_quick else 2 * start) or not last.contains(0):
                return None
            is_tried = last.is_finite()
            return acb(0) if is_tried and self.is_zero(place) else None

        def precisions() -> Iterator[int]:
            bits = start
            while bits <= 4 * start + max(self.spare_bits(), 2 * _CHEAP_BITS if self.is_quick else 0):
                yield bits
                bits *= 2

        if (value := first_answer(attempt, precisions())) is not None:
            return value
        if last.is_finite() and last.contains(0) and last.rad() < arb(2) ** -wanted:
            return last
        raise UndecidableError(
            f"could not certify {self.subject(place)}: a singularity may be there or on the way; "
            "if there is none, raise idalg.limits.search"
        )

    @one_budget
    def certified(self, place: Place, digits: int) -> arb | acb:
        require_within("steps", 10 * digits, "this many digits")
        wanted = bits_for(digits)
        value = self._narrowed(place, wanted + 48, lambda z: z.rel_accuracy_bits() >= wanted, wanted)
        is_real = value.imag.is_zero() or (value.imag.contains(0) and self.is_real(place))
        return showing(value.real if is_real else value, digits)

    @one_budget
    def double(self, place: Place) -> float | complex:
        def suffices(z: acb) -> bool:
            # While bits are cheap, a small part gets its own digits: it may be all that makes the value complex.
            parts = (z.real, z.imag) if self.is_quick and ctx.prec < _CHEAP_BITS else (z,)
            return all(part.rel_accuracy_bits() >= _DOUBLE_BITS or abs(part) < _UNDERFLOW for part in parts)

        value = self._narrowed(place, 96, suffices, _DOUBLE_BITS)
        real, imag = (0.0 if part.contains(0) else float(part.mid()) for part in (value.real, value.imag))
        if math.isinf(real) or math.isinf(imag):
            raise LimitError(f"{self.subject(place)} is too large for a float; n at that one point gives a ball")
        return complex(real, imag) if imag else real


class FunctionValues(Numerical[Point]):
    """The values of a function of one variable. This class has only the exact ones to go by."""

    def __init__(self, function: Function) -> None:
        self.function = function
        self._known: dict[Point, Element] = {}

    def require_defined(self, points: Sequence[Point]) -> None:
        """Refuse the points where ``ball`` would not be the value of the function."""

    def exact(self, point: Point) -> Element:
        if point not in self._known:
            self._known[point] = self.function(point.exact)
        return self._known[point]

    def ball(self, point: Point) -> acb:
        return ball_of(self.exact(point))

    def is_zero(self, point: Point) -> bool:
        with suppress(IdalgError, ZeroDivisionError, TypeError):
            return self.exact(point)._is_known_zero()
        return False

    def is_real(self, point: Point) -> bool:
        with suppress(IdalgError, ZeroDivisionError, TypeError):
            return ball_of(self.exact(point)).imag.is_zero()
        return False

    def subject(self, point: Point) -> str:
        return f"the value of {brief(self.function)} at {point}"


def checked_digits(digits: object, is_for_array: bool) -> int:
    count = natural(digits, "digits", least=1)
    if is_for_array and count > _DOUBLE_DIGITS:
        raise DomainError(f"an array of floats cannot hold {count} digits; ask point by point, for balls")
    return count


def numerical_value(f: Function, where: object, digits: object) -> arb | acb | Array:
    """``f.n(where, digits)``."""
    ring, count = f.parent(), checked_digits(digits, is_array(where))
    values = ring._numerical(f)
    if is_array(where):
        points = as_array(where, ring)
        values.require_defined(list(points.flat))
        return tabulated(values.double, list(points.flat), points.shape)
    point = as_point(where, ring)
    values.require_defined([point])
    return values.certified(point, count)
