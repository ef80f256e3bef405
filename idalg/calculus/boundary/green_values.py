"""The numerical values of Green's functions."""

from __future__ import annotations

from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING, cast

from flint import acb, arb, ctx

from categories import IdalgError
from idalg.constants.ordered import Ordered
from idalg.constants.substitution import missing_values
from idalg.rings.base import Function
from idalg.rings.matrices import FunctionMatrices, FunctionMatrix, by_entries
from idalg.rings.numerical.points import Array, Point, as_array, as_point, combined, is_array, tabulated
from idalg.rings.numerical.values import FunctionValues, Numerical, checked_digits

if TYPE_CHECKING:
    from idalg.calculus.boundary.green_function import GreenFunction

Place = tuple[Point, Point]
Side = tuple[int, bool]  # a cell between the points of the problem, and whether t ≤ x


class _KernelValues(Numerical[Place]):
    """Σ f(x)·h(t), for one ``entry`` if f is a matrix. On a grid each factor is computed once for its row or column."""

    def __init__(self, green: GreenFunction, entry: tuple[int, int] | None) -> None:
        self._green, self._entry = green, entry
        self._cell = cache(lambda t: green._cell(t.exact))
        self._pairs = cache(self._pairs_of)
        self._factors = cache(lambda side, index, point, bits: [pair[index].ball(point) for pair in self._pairs(side)])
        self._spare_bits, self.is_quick = super().spare_bits(), True

    def _pairs_of(self, side: Side) -> list[tuple[FunctionValues, FunctionValues]]:
        def values(f: Function) -> FunctionValues:
            scalar = f if self._entry is None or not isinstance(f, FunctionMatrix) else f[self._entry]
            found = scalar.parent()._numerical(scalar)
            self._spare_bits = min(self._spare_bits, found.spare_bits())
            self.is_quick &= found.is_quick
            return found

        return [(values(f), values(h)) for f, h in self._green._piece(*side).terms]

    def _side(self, x: Point, t: Point) -> Side:
        if isinstance(x.number, float) and isinstance(t.number, float):
            return self._cell(t), t.number <= x.number
        return self._cell(t), cast(Ordered, t.exact) <= x.exact

    def require_defined(self, places: list[Place]) -> None:
        by_side: dict[Side, list[Place]] = {}
        for place in places:
            by_side.setdefault(self._side(*place), []).append(place)
        for side, found in by_side.items():
            xs, ts = (list(dict.fromkeys(points)) for points in zip(*found, strict=True))
            for f, h in self._pairs(side):
                f.require_defined(xs)
                h.require_defined(ts)

    def ball(self, place: Place) -> acb:
        side = self._side(*place)
        fs, hs = (self._factors(side, index, point, ctx.prec) for index, point in enumerate(place))
        return sum((f * h for f, h in zip(fs, hs, strict=True)), acb(0))

    def is_zero(self, place: Place) -> bool:
        """The simpler point is put in first: on a boundary that is enough, and a float has a costly exact value."""
        first, second = sorted((0, 1), key=lambda index: place[index].exact._bits())
        pairs = self._pairs(self._side(*place))
        with suppress(IdalgError, ZeroDivisionError, TypeError):
            terms = (pair[first].exact(place[first]) * pair[second].function for pair in pairs)
            section = sum(terms, self._green._entries.zero())
            return section._is_known_zero() or section(place[second].exact)._is_known_zero()
        return False

    def spare_bits(self) -> int:
        return self._spare_bits

    def subject(self, place: Place) -> str:
        return f"the value of this Green's function at {place}"


def green_value(green: GreenFunction, x: object, t: object, digits: object) -> arb | acb | Array:
    """``green.n(x, t, digits)``."""
    ring, has_arrays = green._entries, is_array(x) or is_array(t)
    count = checked_digits(digits, has_arrays)
    if names := green._parameters():
        raise missing_values("this Green's function", names)

    def value(entry: tuple[int, int] | None) -> arb | acb | Array:
        values = _KernelValues(green, entry)
        if not has_arrays:
            place = as_point(x, ring), as_point(t, ring)
            values.require_defined([place])
            return values.certified(place, count)
        places, shape = combined(as_array(x, ring), as_array(t, ring))
        values.require_defined(places)
        return tabulated(values.double, places, shape)

    return by_entries(value, green._ring.nrows()) if isinstance(green._ring, FunctionMatrices) else value(None)
