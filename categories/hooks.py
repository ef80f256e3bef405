"""Hooks: the methods that a ring may give. Each is declared once, with its default, on the weakest base class.

``Element`` and ``Parent`` have those of every ring, and ``idalg/rings/base.py`` those of differential rings.
"""

from collections.abc import Callable
from inspect import unwrap
from typing import Protocol, TypeVar, runtime_checkable

_Method = TypeVar("_Method", bound=Callable[..., object])
_declared: set[object] = set()


@runtime_checkable
class HasLatex(Protocol):
    """Sage's convention, which ``latex`` follows for any object."""

    def _latex_(self) -> str: ...


def hook(method: _Method) -> _Method:
    """Mark a method of a base class as one that subclasses may write."""
    _declared.add(method)
    return method


def hooks_of(cls: type) -> dict[str, Callable[..., object]]:
    """The hooks that ``cls`` or its bases declare, each with its default."""
    members = (item for base in cls.__mro__ for item in vars(base).items())
    return {name: member for name, member in members if callable(member) and member in _declared}


def gives(instance: object, default: Callable[..., object]) -> bool:
    """Whether the class of ``instance`` has a method of its own in place of this default of a hook."""
    return getattr(type(instance), default.__name__) is not default


def writes(instance: object, name: str) -> bool:
    """Whether the class of ``instance`` has a method of this name that is none of the defaults."""
    method = getattr(type(instance), name, None)
    return callable(method) and unwrap(method) not in _declared
