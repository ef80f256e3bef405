"""Taylor enclosures on a real interval, and the integrals that they give, at the precision in force.

Ball arithmetic on an interval overestimates by the size of the terms that cancel. Taylor's theorem confines that to the
remainder: for |δ| ≤ r, f(m + δ) lies in Σ_{k<n} f⁽ᵏ⁾(m)/k!·δᵏ + f⁽ⁿ⁾(m ± r)/n!·δⁿ, and likewise each derivative.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Protocol

from flint import acb, acb_poly, acb_series, arb, ctx

from categories.limits import spend
from categories.sharing import lock
from idalg.numerics.balls import FUNCTIONS_WITH_ORDER, UNKNOWN, cut_arguments, is_off_cut, power, value_of

Series = acb_series
_PIECE_COST = 500  # steps for one Taylor step, beside those that the integrand counts
_DEEPEST_HALVING = 64


@contextmanager
def series_length(length: int) -> Iterator[None]:
    with lock:
        before, ctx.cap = ctx.cap, length
        try:
            yield
        finally:
            ctx.cap = before


def _inverse(s: Series) -> Series:
    return acb_series([UNKNOWN] * ctx.cap) if s[0].contains(0) else s.inv()


def _starting_with(value: acb, s: Series) -> Series:
    return acb_series([value, *s.coeffs()[1:]])


def _tanh(s: Series) -> Series:
    return (s * acb(0, 1)).tan() * acb(0, -1)


# Each function g by its series up to the constant term, or else by g′. Neither depends on a choice of logarithm.
_SERIES: dict[str, Callable[[Series], Series]] = {
    **{f.__name__: f for f in (Series.exp, Series.sin, Series.cos, Series.tan, Series.sqrt)},
    **{f.__name__: f for f in (Series.erf, Series.erfc, Series.erfi, Series.gamma, Series.zeta)},
    "cot": lambda s: s.cos() * _inverse(s.sin()),
    "sinh": lambda s: (s.exp() - (-s).exp()) / 2,
    "cosh": lambda s: (s.exp() + (-s).exp()) / 2,
    "tanh": _tanh,
    "coth": lambda s: _inverse(_tanh(s)),
    "Si": acb_series.si,
    "Shi": acb_series.shi,
    "fresnels": acb_series.fresnel_s,
    "fresnelc": acb_series.fresnel_c,
    "airyai": acb_series.airy_ai,
    "airybi": acb_series.airy_bi,
    "airyaiprime": acb_series.airy_ai_prime,
    "airybiprime": acb_series.airy_bi_prime,
}
_DERIVATIVES: dict[str, Callable[[Series], Series]] = {
    "log": _inverse,
    "Ei": lambda s: s.exp() * _inverse(s),
    "Ci": lambda s: s.cos() * _inverse(s),
    "asin": lambda s: _inverse((1 - s * s).sqrt()),
    "acos": lambda s: -_inverse((1 - s * s).sqrt()),
    "atan": lambda s: _inverse(1 + s * s),
    "asinh": lambda s: _inverse((1 + s * s).sqrt()),
    "acosh": lambda s: _inverse((s - 1).sqrt() * (s + 1).sqrt()),
    "atanh": lambda s: _inverse(1 - s * s),
}
# The signs in 2·C′ₙ = ±Cₙ₋₁ ± Cₙ₊₁
_BESSEL_SIGNS = {"besselj": (1, -1), "bessely": (1, -1), "besseli": (1, 1), "besselk": (-1, -1)}


def _derivatives_with_order(name: str, order: acb, z: acb) -> list[acb]:
    function, length = FUNCTIONS_WITH_ORDER[name], ctx.cap
    if name == "polygamma":
        return [function(order + k, z) for k in range(length)]
    below, above = _BESSEL_SIGNS[name]
    row, found = [function(order + k, z) for k in range(1 - length, length)], []
    while row:
        found.append(row[len(row) // 2])
        row = [(below * left + above * right) / 2 for left, right in zip(row, row[2:], strict=False)]
    return found


def _stays_on_one_side(cut: acb) -> bool:
    return is_off_cut(cut) or (cut.imag.is_zero() and not cut.contains(0))


def _applied(name: str, orders: list[acb], s: Series) -> Series:
    z = s[0]
    if not (z.is_finite() and all(map(_stays_on_one_side, cut_arguments(name, *orders, z)))):
        series = acb_series([UNKNOWN] * ctx.cap)
    elif orders:
        derivatives = _derivatives_with_order(name, orders[0], z)
        series = acb_series([d / arb.fac_ui(k) for k, d in enumerate(derivatives)])(_starting_with(acb(0), s))
    elif name in _SERIES:
        series = _SERIES[name](s)
    else:
        series = (_DERIVATIVES[name](s) * s.derivative()).integral()
    return _starting_with(value_of(name, *orders, z), series)


def _raised(exponent: acb, s: Series) -> Series:
    if (n := exponent.unique_fmpz() if exponent.is_exact() else None) is not None:
        return _starting_with(power(s[0], exponent), (s if n >= 0 else _inverse(s)) ** abs(n))
    return _starting_with(power(s[0], exponent), (_applied("log", [], s) * exponent).exp())


@dataclass(frozen=True, slots=True)
class Jet:
    """The Taylor coefficients of a function at the ``middle`` of an interval, and balls for them ``throughout`` it.

    They are as many as ``series_length`` says. Where the function may not be smooth, at most the first is finite.
    """

    middle: Series
    throughout: Series
    offset: acb  # the ball 0 ± r

    @classmethod
    def variable(cls, low: arb, high: arb) -> Jet:
        """The identity between two points, about the middle of their union."""
        whole = low.union(high)
        return cls(acb_series([whole.mid(), 1]), acb_series([whole, 1]), acb(arb(0, whole.rad())))

    def constant(self, value: acb) -> Jet:
        return Jet(acb_series([value]), acb_series([value]), self.offset)

    def mapped(self, function: Callable[[Series], Series]) -> Jet:
        return Jet(function(self.middle), function(self.throughout), self.offset)

    def tightened(self) -> Jet:
        """With each ball replaced by that from Taylor's theorem, if that is smaller."""
        last = ctx.cap - 1
        if not self.throughout[last].is_finite():
            return self
        taylor = acb_poly([*(self.middle[k] for k in range(last)), self.throughout[last]])(acb_poly([self.offset, 1]))
        pairs = ((taylor[k], self.throughout[k]) for k in range(last + 1))
        return Jet(self.middle, acb_series([a if a.rad() < b.rad() else b for a, b in pairs]), self.offset)

    def __neg__(self) -> Jet:
        return Jet(-self.middle, -self.throughout, self.offset)

    def __add__(self, other: Jet) -> Jet:
        return Jet(self.middle + other.middle, self.throughout + other.throughout, self.offset)

    def __mul__(self, other: Jet) -> Jet:
        return Jet(self.middle * other.middle, self.throughout * other.throughout, self.offset)

    def __truediv__(self, other: Jet) -> Jet:
        return self * other.tightened().mapped(_inverse)

    def __pow__(self, exponent: Jet) -> Jet:
        if exponent.throughout.length() > 1:
            return (exponent * self.applied("log")).applied("exp")
        return self.tightened().mapped(partial(_raised, exponent.throughout[0]))

    def applied(self, name: str, *orders: Jet) -> Jet:
        """The named function of this one. The orders are constants."""
        return self.tightened().mapped(partial(_applied, name, [order.throughout[0] for order in orders]))


class Enclosed(Protocol):
    """A function, by its values on balls and on jets."""

    def ball(self, x: acb) -> acb: ...
    def jet(self, x: Jet) -> Jet: ...


class _Piece(NamedTuple):
    """A primitive from ``start`` to ``end``, by a polynomial in x − middle and a ball for the rest of the integrand."""

    start: arb
    end: arb
    initial: acb
    middle: acb
    polynomial: acb_poly
    remainder: acb

    def at(self, x: arb) -> acb:
        increase = self.polynomial(x - self.middle) - self.polynomial(self.start - self.middle)
        return self.initial + increase + self.remainder * (x - self.start)


def _piece(f: Enclosed, start: arb, end: arb, initial: acb) -> _Piece | None:
    """The piece, if its remainder is negligible or if it is too short to be halved."""
    x, last = Jet.variable(start, end), ctx.cap - 1
    jet = f.jet(x)
    degree = last if jet.throughout[last].is_finite() else 0
    polynomial = acb_poly([jet.middle[k] for k in range(degree)]).integral()
    piece = _Piece(start, end, initial, x.middle[0], polynomial, jet.throughout[degree] * x.offset**degree)
    main, length = piece._replace(remainder=acb(0)).at(end), abs(end - start)
    is_accurate = abs(piece.remainder) * length <= (abs(main) / 2**ctx.prec + main.rad()).upper()
    is_shortest = length * 2 ** min(ctx.prec - 8, _DEEPEST_HALVING) < 1 + abs(start)
    return piece if is_accurate or is_shortest else None


class Primitive:
    """The integral of a function along the real line, by Taylor steps that are kept for later values."""

    def __init__(self, integrand: Enclosed, lower: Callable[[], acb], initial: Callable[[], acb] = acb) -> None:
        """``initial`` gives the value at the lower limit."""
        self.integrand, self._lower, self._initial = integrand, lower, initial
        self._pieces: dict[tuple[int, int], list[_Piece]] = {}  # for each precision and direction, outwards

    def _across(self, z: acb) -> acb:
        """The integral from the midpoint of a ball to any point of it."""
        return acb(0) if z.is_exact() else (z - z.mid()) * self.integrand.ball(z)

    def at(self, point: arb) -> acb:
        """The value at an exact point."""
        lower = self._lower()
        if not (lower.is_finite() and lower.imag.is_zero()):
            return UNKNOWN
        origin = lower.real.mid()
        sign = 1 if point >= origin else -1
        if (ctx.prec, sign) not in self._pieces:
            initial = self._initial() - self._across(lower)
            self._pieces[ctx.prec, sign] = [_Piece(origin, origin, initial, acb(0), acb_poly(), acb(0))]
        pieces = self._pieces[ctx.prec, sign]
        while point > pieces[-1].end if sign > 0 else point < pieces[-1].end:
            spend(_PIECE_COST, "an integral along so long a way")
            last = pieces[-1]
            if not (initial := last.at(last.end)).is_finite():
                return UNKNOWN
            step = 3 * (last.end - last.start) / 2 if len(pieces) > 1 else arb(sign) / 4
            with series_length(ctx.prec // 3):
                while (piece := _piece(self.integrand, last.end, (last.end + step).mid(), initial)) is None:
                    step /= 2
            pieces.append(piece)
        place = bisect_left(pieces, True, key=lambda piece: point <= piece.end if sign > 0 else point >= piece.end)
        return pieces[place].at(point)

    def ball(self, x: acb) -> acb:
        return self.at(x.real.mid()) + self._across(x) if x.is_finite() and x.imag.is_zero() else UNKNOWN

    def jet(self, x: Jet) -> Jet:
        if not x.throughout[0].imag.is_zero():
            return x.mapped(lambda s: acb_series([UNKNOWN] * ctx.cap))
        slope, value = self.integrand.jet(x) * x.mapped(acb_series.derivative), self.ball(x.middle[0])
        throughout = slope.throughout.integral() + (value + slope.throughout[0] * x.offset)
        return Jet(slope.middle.integral() + value, throughout, x.offset)
