"""The coercions into a ring, as far as they can be found: the rules name classes, and not the rings themselves."""

from collections.abc import Iterator
from contextlib import suppress
from inspect import isabstract, signature
from typing import Any

from categories.coercion import coercions
from categories.hooks import gives
from categories.morphism import Morphism
from categories.parent import Parent
from categories.unique import instances_of

_OWN = ("idalg", "categories")


def _subclasses(cls: type[Parent]) -> Iterator[type[Parent]]:
    yield cls
    for subclass in cls.__subclasses__():
        yield from _subclasses(subclass)


def _built_like(cls: Any, target: Parent) -> Iterator[Parent]:
    """The rings of this class over each ring that the target is built on, in the target's variable or their own."""
    if isabstract(cls) or next(iter(signature(cls).parameters), None) != "constants":
        return
    for constants in target._tower()[:-1]:
        for options in ({}, {"names": target.variable_names()}):
            with suppress(Exception):  # the class may need other constants, or further arguments
                yield cls(constants, **options)


def _candidates(target: Parent) -> Iterator[Parent]:
    yield from target._tower()
    for (source, kind), rule in coercions.maps.signatures():
        if not any(isinstance(ring, kind) for ring in target._tower()):
            continue
        is_users_rule = not str(getattr(rule, "__module__", "")).startswith(_OWN)
        for cls in _subclasses(source) if issubclass(source, Parent) else ():
            if cls.__module__.startswith(_OWN) or is_users_rule or cls is type(target):
                yield from _built_like(cls, target)
            if (is_users_rule and source is not Parent) or (cls is source and not signature(cls).parameters):
                yield from instances_of(cls)


def coercions_into(target: Parent) -> list[Morphism]:
    """The coercions from those of the other rings that have samples."""
    sources = [ring for ring in dict.fromkeys(_candidates(target)) if gives(ring, Parent.some_elements)]
    found = (target.coerce_map_from(source) for source in sources if source is not target)
    return [coercion for coercion in found if coercion is not None]
