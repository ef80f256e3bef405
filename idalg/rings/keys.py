"""What can be told about the keys of a user's basis, which may be any hashable values."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import wraps
from heapq import heappop, heappush
from numbers import Rational
from types import MethodType
from typing import TYPE_CHECKING, SupportsIndex, TypeVar, cast

from categories import DomainError, Element, Parent, brief, refuse_inexact
from idalg.rings.base import Key

if TYPE_CHECKING:
    from idalg.rings.basis import BasisRing

# How many basis elements a search looks at.
_SEARCHED = 500

OnBasis = Callable[..., Mapping[Key, object]]
_Method = TypeVar("_Method", bound=OnBasis)
_unchecked: dict[object, OnBasis] = {}


def checks_keys(method: _Method) -> _Method:
    """Let a method on the basis check the keys that a user gives it."""

    @wraps(method)
    def checked(ring: BasisRing, *keys: object, **named: object) -> Mapping[Key, object]:
        check = ring._checked_key
        return method(ring, *map(check, keys), **{name: check(key) for name, key in named.items()})

    _unchecked[checked] = method
    return cast("_Method", checked)


def unchecked(method: OnBasis) -> OnBasis:
    """A ring's method on the basis as its own arithmetic calls it, with keys that need no check."""
    if isinstance(method, MethodType) and method.__func__ in _unchecked:
        return MethodType(_unchecked[method.__func__], method.__self__)
    return method


def _plain(part: object) -> object:
    refuse_inexact(part)
    if isinstance(part, Element) and isinstance(part, Rational):
        return part.numerator if part.denominator == 1 else Fraction(part)
    return part


def checked_key(ring: BasisRing, key: object) -> Key:
    """The key with Python's numbers for ours, if it has the shape that the ring's sample keys have."""
    plain = tuple(map(_plain, key)) if isinstance(key, tuple) else _plain(key)
    samples = [ring.one_basis(), *ring.some_basis()]
    if not _is_shaped_like(plain, samples):
        raise DomainError(f"{brief(key)} is not shaped like the keys of {ring}, such as {brief(samples[-1])}")
    try:
        hash(plain)
    except TypeError:
        raise TypeError(f"the keys of {ring} are hashable, unlike {brief(key)}; use tuples") from None
    return plain


def _is_shaped_like(key: object, samples: list[Key]) -> bool:
    """Whether the key is a number where all samples are, and a tuple of their length where they have one."""
    if all(isinstance(sample, Rational) for sample in samples):
        return not (key is None or isinstance(key, str | bytes | tuple | list | dict | set | frozenset))
    lengths = {len(sample) if isinstance(sample, tuple) else None for sample in samples}
    if len(lengths) > 1:
        return True
    if not isinstance(key, tuple):
        return lengths == {None}
    if lengths != {len(key)}:
        return False
    # An inner tuple may be a word of any length, so only the places of numbers are looked at.
    places = zip(key, *samples, strict=True)
    return all(_is_shaped_like(part, column) for part, *column in places if not isinstance(column[0], tuple))


def _distance(key: Key, start: Key, near: int | Fraction) -> int | Fraction:
    try:
        pairs = zip(key, start, strict=True) if isinstance(key, tuple) else [(key, start)]
        return sum(abs(a - near * b) for a, b in pairs)
    except (TypeError, ValueError):  # no numbers: search by breadth
        return 0


def reachable_keys(ring: BasisRing, start: Key, near: int | Fraction) -> Iterator[Key]:
    """Keys that are certain to be in the basis, because the ring's own operations lead to them.

    Keys made of numbers are often exponents, so those close to ``near`` times ``start`` come first.
    """
    seeds = [ring._monomial(key) for key in dict.fromkeys([start, *ring.some_basis()])]
    queue: list[tuple[int | Fraction, int, Key]] = []
    seen: set[Key] = set()
    images = seeds
    for _ in range(_SEARCHED):
        for key in (key for image in images for key in image._terms() if key not in seen):
            seen.add(key)
            heappush(queue, (_distance(key, start, near), len(seen), key))
        if not queue:
            return
        key = heappop(queue)[2]
        yield key
        f = ring._monomial(key)
        images = [f * f, f._derivative_(), *(f * seed for seed in seeds)]
        if ring._integrates:
            images.append(f._integral_())


def checked_exponent(value: object, ring: Parent, key: object, least: float = 0) -> int:
    """An exponent in a key that a user gave."""
    exponent = value.__index__() if isinstance(value, int | SupportsIndex) else None  # the protocol alone is slow
    if exponent is None or exponent < least:
        raise DomainError(f"{brief(key)} is not the key of a basis element of {ring}; see its documentation")
    return int(exponent)


def key_pair(key: object, ring: Parent) -> tuple[object, object]:
    if not (isinstance(key, tuple) and len(key) == 2):
        raise DomainError(f"the keys of {ring} are pairs, unlike {brief(key)}")
    return key
