"""Division in the elementary rings, where it is not multiplication by the inverse of one term."""

from __future__ import annotations

from fractions import Fraction
from heapq import heapify, heappop, heappush
from typing import TYPE_CHECKING, TypeVar

from categories import DomainError, UnsupportedError, brief, require_within
from idalg.rings.base import Constant

if TYPE_CHECKING:
    from idalg.rings.basis import BasisElement
    from idalg.rings.elementary import ElementaryElement, Exponents

Sum = TypeVar("Sum", bound="BasisElement")
Elementary = TypeVar("Elementary", bound="ElementaryElement")
Point = tuple[Fraction | int, ...]  # the negated exponents (-c, -n, -k), so that a heap gives the leading term first


def _points(f: ElementaryElement) -> dict[Point, Constant]:
    points: dict[Point, Constant] = {}
    for (k, n, c), coefficient in f._by_exponents().items():
        rate = (c, 1) if isinstance(c, int) else c._as_fraction()
        if rate is None:
            raise UnsupportedError(f"there is no exact division for the irrational exponents in {brief(f)}")
        points[-Fraction(*rate), -n, -k] = coefficient
    return points


def exact_quotient(f: Elementary, g: Elementary) -> Elementary | None:
    """The q with f = q·g in an integral domain, by long division; ``None`` if there is none."""
    ring = f._parent
    if f.is_zero():
        return f
    if f._single_term() is not None and g._single_term() is None:
        return None
    rest, divisor = _points(f), _points(g)
    # In each exponent, the extremes of a product are the sums of the extremes.
    box = [
        (min(ours) - min(theirs), max(ours) - max(theirs))
        for ours, theirs in zip(zip(*rest, strict=True), zip(*divisor, strict=True), strict=True)
    ]
    if len(divisor) > 1:
        require_within("steps", max(high - low for low, high in box) * len(divisor), "this division")
    lead, queue = min(divisor), list(rest)
    quotient: dict[Exponents, Constant] = {}
    heapify(queue)
    try:
        while queue:
            point = heappop(queue)
            if rest[point].is_zero():
                continue
            shift = tuple(a - b for a, b in zip(point, lead, strict=True))
            if not all(low <= a <= high for a, (low, high) in zip(shift, box, strict=True)):
                return None
            factor = rest[point] / divisor[lead]
            c, n, k = (-exponent for exponent in shift)
            quotient[int(k), int(n), ring._base(c) if c else 0] = factor
            require_within("steps", len(quotient) * len(divisor), "this division")
            require_within("bits", len(quotient) * factor._bits(), "this division")
            for other, coefficient in divisor.items():
                place = tuple(a + b for a, b in zip(shift, other, strict=True))
                if place not in rest:
                    heappush(queue, place)
                rest[place] = rest.get(place, 0) - factor * coefficient
        return ring._from_exponents(quotient)
    except DomainError:  # a coefficient or a monomial of the quotient is outside the ring
        return None


def unipotent_inverse(f: Sum) -> Sum:
    """The inverse of a unit plus a nilpotent element. Over a finite commutative ring no other polynomial has one."""
    ring, constant = f._parent, f._constant_term()
    if not (ring.is_commutative() and ring.characteristic()):
        raise UnsupportedError(f"{ring} has zero divisors, and no algorithm to invert {brief(f)}")
    exponent = ring.characteristic().bit_length()
    if not constant.is_unit() or any(c**exponent for c in (f - constant)._terms().values()):
        raise DomainError(f"{brief(f)} has no inverse in {ring}")
    return geometric_inverse(f)


def geometric_inverse(f: Sum) -> Sum:
    """The inverse of a unit constant term plus a nilpotent rest, by 1/(1 − u) = (1 + u)(1 + u²)(1 + u⁴)…"""
    ring, constant = f._parent, f._constant_term()
    inverse, u = ring(constant.inverse()), 1 - f * constant.inverse()
    while u:
        inverse, u = inverse * (1 + u), u * u
    return inverse
