"""The arguments of ``n``: single points, which are exact even where they are floats, and arrays of them."""

from __future__ import annotations

import cmath
import numbers
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol, TypeVar, runtime_checkable

from flint import acb, arb, ctx

from categories import (
    DifferentialRings,
    DomainError,
    Element,
    ParseError,
    UnsupportedError,
    as_element,
    brief,
    require_shallow,
)
from categories.element import exact_value, is_inexact
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.functions import Scalar
from idalg.constants.rationals import QQ
from idalg.constants.substitution import parameters_of
from idalg.expr.hosts import host_of

if TYPE_CHECKING:
    from idalg.rings.base import DifferentialRing

Array = Any  # NumPy's
Shape = tuple[int, ...]
Place = TypeVar("Place")


class Point:
    """A complex number. A float stays one until its exact value is needed, since an array has many."""

    def __init__(self, number: float | complex | Scalar) -> None:
        self.number = number
        self._balls: dict[int, acb] = {}

    @cached_property
    def exact(self) -> Scalar:
        return self.number if isinstance(self.number, Scalar) else _exact(self.number)

    def ball(self) -> acb:
        """At the precision in force."""
        if not isinstance(self.number, Scalar):
            return acb(self.number)
        if ctx.prec not in self._balls:
            self._balls[ctx.prec] = ball_of(self.number)
        return self._balls[ctx.prec]

    def is_real(self) -> bool:
        return isinstance(self.number, float) or self.ball().imag.is_zero()

    def __repr__(self) -> str:
        return brief(self.number)


def ball_of(constant: Element) -> acb:
    """At the precision in force."""
    if not isinstance(constant, Scalar) or isinstance(value := constant.n(digits=ctx.prec * 3 // 10), list):
        raise DomainError(f"{brief(constant)} is no complex number, so it has no numerical value")
    return acb(value)


def _exact(number: object) -> Scalar:
    is_complex = isinstance(number, numbers.Complex) and not isinstance(number, numbers.Real)
    real, imag = map(exact_value, (number.real, number.imag) if is_complex else (number, 0))  # type: ignore[attr-defined]
    if real is None or imag is None:
        raise DomainError(f"a point is a finite number, not {brief(number)}")
    return QQ(real) + ClosedFormField()("I") * imag if imag else QQ(real)


def as_point(value: object, ring: DifferentialRing) -> Point:
    if isinstance(value, float | complex) and cmath.isfinite(value):
        return Point(complex(value) if value.imag else float(value.real))
    if is_inexact(value) and host_of(value) == "sympy":
        import sympy

        value = sympy.Rational(value) if value.is_Float else value  # type: ignore[attr-defined]
    elif is_inexact(value):
        return Point(_exact(value))
    element = as_element(value)
    if element is None and (isinstance(value, str) or host_of(value)):
        try:
            element = ClosedFormField(*parameters_of(ring))(value)
        except (DomainError, ParseError, UnsupportedError):  # the ring may know more, such as erf(1)
            element = ring._as_point(value)
    if isinstance(value, arb | acb):
        raise TypeError(f"the ball {value} is no single point; take float(...) or complex(...) of it")
    if not isinstance(element, Scalar):
        raise TypeError(f"a point is a number, a text such as 'pi/2' or an array, not {brief(value)}")
    if element.parent() in DifferentialRings():
        raise DomainError(f"a numerical value is taken at a constant, not at {brief(element)}")
    ball_of(element)
    fraction = element._as_fraction()
    return Point(element if fraction is None else QQ(*fraction))


@runtime_checkable
class _ArrayLike(Protocol):
    def __array__(self) -> Array: ...


def is_array(value: object) -> bool:
    is_single = isinstance(value, numbers.Number | str | Element)
    return not is_single and isinstance(value, list | tuple | range | _ArrayLike)


def as_array(value: object, ring: DifferentialRing) -> Array:
    """An array of points with the shape of the given one."""
    import numpy

    require_shallow(value)
    if numpy.ma.is_masked(value):
        raise DomainError("a masked entry is no point; take the others, as in xs.compressed()")
    given = numpy.asarray(value, dtype=object)
    points = numpy.empty(given.size, dtype=object)
    points[:] = [as_point(entry, ring) for entry in given.ravel()]
    return points.reshape(given.shape)


def combined(xs: Array, ts: Array) -> tuple[list[tuple[Point, Point]], Shape]:
    """The pairs that NumPy's broadcasting makes, and their shape."""
    import numpy

    try:
        pairs = numpy.broadcast(xs, ts)
    except ValueError:
        raise DomainError(
            f"arrays of the shapes {xs.shape} and {ts.shape} do not broadcast; for a grid, pass xs[:, None] and ts"
        ) from None
    return list(pairs), pairs.shape


def tabulated(function: Callable[[Place], float | complex], places: Sequence[Place], shape: Shape) -> Array:
    """The values as an array, which is complex only if one of them is."""
    import numpy

    return numpy.array([function(place) for place in places]).reshape(shape)
