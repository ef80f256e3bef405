"""Coercion and conversion, by multiple dispatch.

A *coercion* is the one natural homomorphism between two parents, and arithmetic applies it silently. Between
differential rings it commutes with the derivation and the integration. A *conversion* happens only in ``P(value)``.

Rules are tried from the most specific signature to the most general, until one returns something other than ``None``.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from multipledispatch import Dispatcher

from categories.errors import IdalgError
from categories.names import clashes

if TYPE_CHECKING:
    from categories.element import Element
    from categories.parent import Parent

Map = Callable[[Any], "Element"]  # what a rule gives: the function of a coercion, on the elements of its source
_Rule = TypeVar("_Rule", bound=Callable[..., object])
Answer = TypeVar("Answer")
_Types = type | tuple[type, ...]


class Rules(Generic[Answer]):
    """Rules of one kind, dispatched on the types of their arguments."""

    def __init__(self, name: str) -> None:
        self.dispatcher = Dispatcher(name)
        self._rules: dict[tuple[type, ...], list[Callable[..., Any]]] = {}
        self._matching = lru_cache(maxsize=1024)(self._find)

    def register(self, *types: _Types) -> Callable[[_Rule], _Rule]:
        """A decorator that adds a rule for arguments of these types."""

        def add(rule: _Rule) -> _Rule:
            # The dispatcher keeps one function for a signature; a later rule must not replace an earlier one.
            known = dict(self.dispatcher.funcs)
            self.dispatcher.add(types, rule)
            for signature, function in self.dispatcher.funcs.items():
                if function is not known.get(signature):
                    self._rules.setdefault(signature, []).insert(0, rule)
            for cached in (self._matching, coercion_map, common_parent):
                cached.cache_clear()
            return rule

        return add

    def signatures(self) -> list[tuple[tuple[type, ...], Callable[..., object]]]:
        """Each rule with the types that it is registered for."""
        return [(signature, rule) for signature, rules in self._rules.items() for rule in rules]

    def _find(self, *types: type) -> list[Callable[..., Answer | None]]:
        signatures = (s for s in self.dispatcher.ordering if all(map(issubclass, types, s)))
        return [rule for signature in signatures for rule in self._rules[signature]]

    def __call__(self, *arguments: object) -> Answer | None:
        for rule in self._matching(*map(type, arguments)):
            answer = rule(*arguments)
            if answer is not None:
                return answer
        return None


class Coercions:
    """The rules by which elements of different parents meet. Add one with ``@coercions.KIND.register(types)``.

    ``maps``
        ``(source, target)`` gives the coercion from one parent to another.
    ``common_parents``
        ``(left, right)`` proposes a parent for two that do not coerce into each other. Both orders are tried.
    ``conversions``
        ``(parent, value)`` gives what ``parent(value)`` returns, where no coercion applies.
    ``numbers``
        ``(value)`` turns a number of another library into an element.
    ``operands``
        ``(parent, value)`` gives the element that another library's object stands for in arithmetic with ``parent``.
        It is also asked about an element whose own parent does not meet ``parent``.
    ``parents``
        ``(value, role)`` turns a ring of another library into a parent, for the argument that is named ``role``.
    ``obstacles``
        ``(left, right)`` explains why two parents do not meet. Both orders are tried.
    ``induced``
        ``(morphism, element)`` gives the image of an element that is built over the domain, such as an operator.

    >>> class Dozen: pass
    >>> @coercions.numbers.register(Dozen)
    ... def twelve(value):
    ...     return ZZ(12)
    >>> QQ(1, 2) * Dozen()
    6
    """

    def __init__(self) -> None:
        self.maps: Rules[Map] = Rules("maps")
        self.common_parents: Rules[Parent] = Rules("common_parents")
        self.conversions: Rules[Element] = Rules("conversions")
        self.numbers: Rules[Element] = Rules("numbers")
        self.operands: Rules[Element] = Rules("operands")
        self.parents: Rules[Parent] = Rules("parents")
        self.obstacles: Rules[str] = Rules("obstacles")
        self.induced: Rules[Element] = Rules("induced")


coercions = Coercions()
# (object) gives the name for a symbol of another library.
symbol_names: Rules[str] = Rules("symbol_names")


def identity(element: Element) -> Element:
    return element


def composed(first: Map | None, second: Map | None) -> Map | None:
    """``second`` after ``first``, if both exist."""
    if first is None or second is None:
        return None
    if first is identity:
        return second
    return lambda element: second(first(element))


@lru_cache(maxsize=2048)
def coercion_map(source: Parent, target: Parent) -> Map | None:
    """The bare function of the coercion, if there is one. ``target.coerce_map_from(source)`` is the morphism."""
    if source is target:
        return identity
    found = coercions.maps(source, target)
    if found is None and target.base_ring() is not target:
        return composed(coercion_map(source, target.base_ring()), target._from_constant)
    return found


class Meeting(NamedTuple):
    """The parent in which two meet, and their coercions into it."""

    parent: Parent
    from_left: Map
    from_right: Map


def _meeting_in(parent: Parent | None, left: Parent, right: Parent) -> Meeting | None:
    if parent is None:
        return None
    from_left, from_right = coercion_map(left, parent), coercion_map(right, parent)
    return Meeting(parent, from_left, from_right) if from_left and from_right else None


@lru_cache(maxsize=2048)
def common_parent(left: Parent, right: Parent) -> Meeting | None:
    if clashes(left._host_names, right._host_names):
        return None
    meeting = (
        _meeting_in(left, left, right)
        or _meeting_in(right, left, right)
        or _meeting_in(coercions.common_parents(left, right), left, right)
        or _meeting_in(coercions.common_parents(right, left), left, right)
    )
    symbols = {**left._host_names, **right._host_names}
    if meeting and not symbols.keys() <= meeting.parent._host_names.keys():
        with suppress(IdalgError):  # a functional or an integration may be tied to its ring
            return _meeting_in(meeting.parent._twin(symbols), left, right) or meeting
    return meeting


def no_common_parent(left: Parent, right: Parent) -> TypeError:
    """The error for two parents that do not meet."""
    reason = coercions.obstacles(left, right) or coercions.obstacles(right, left)
    for name in clashes(left._host_names, right._host_names):
        reason = f"{name} stands for a different symbol in each; to identify the two, convert with f.parent()(g)"
    way_out = reason or "convert one operand by calling the ring that you want, as in R(f)"
    return TypeError(f"{left} and {right} have no common parent: {way_out}")
