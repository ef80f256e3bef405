"""Unique objects: equal arguments give the same object, also after unpickling."""

import inspect
import pickle
from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any, Self, TypeVar, cast
from weakref import WeakValueDictionary

from categories.coercion import coercions
from categories.errors import NotPicklableError, brief
from categories.names import HostName, identity_of, stored, with_names
from categories.public import Public
from categories.sharing import lock

_instances: WeakValueDictionary[object, "Unique"] = WeakValueDictionary()
U = TypeVar("U", bound="Unique")


@cache
def _signature(cls: type) -> inspect.Signature:
    parameters = list(inspect.signature(cls.__init__).parameters.values())  # type: ignore[misc]
    return inspect.Signature(parameters[1:])


def _host_names_in(arguments: tuple[object, ...]) -> dict[str, HostName]:
    found: dict[str, HostName] = {}
    for argument in arguments:
        if type(argument) is HostName:
            found[str(argument)] = argument
        elif type(argument) is tuple:
            found |= _host_names_in(argument)
        elif isinstance(type(argument), _UniqueType):
            found |= cast(Unique, argument)._host_names
    return found


class _UniqueType(Public):
    def __call__(cls: Any, *args: object, **kwargs: object) -> Any:
        try:
            bound = _signature(cls).bind(*args, **kwargs)
        except TypeError as error:
            raise TypeError(f"{cls.__name__}(): {error}") from None
        bound.apply_defaults()
        for role in cls._ring_arguments:
            if role in bound.arguments and (own := coercions.parents(bound.arguments[role], role)) is not None:
                bound.arguments[role] = own
        bound.arguments.update(cls._normalize_arguments(**bound.arguments))
        args, kwargs = bound.args, bound.kwargs
        host_names = _host_names_in((*args, *kwargs.values()))
        key = (cls, args, *sorted(kwargs.items()), *map(identity_of, host_names.values()))
        try:
            instance = _instances.get(key)
        except TypeError:
            raise TypeError(f"the arguments of {cls.__name__} must be hashable (use tuples): {brief(args)}") from None
        if instance is None:
            instance = cls.__new__(cls)
            instance._arguments, instance._host_names = (args, kwargs), host_names
            instance.__init__(*args, **kwargs)
            if not hasattr(instance, "_category"):
                raise TypeError(f"{cls.__name__}.__init__ must call super().__init__(...)")
            with lock:
                instance = _instances.setdefault(key, instance)
        return instance

    @property
    def __signature__(cls) -> inspect.Signature:
        return _signature(cls)


class Unique(metaclass=_UniqueType):
    """An object that is determined by the arguments of its class."""

    _arguments: tuple[tuple[Any, ...], dict[str, Any]]
    _host_names: Mapping[str, HostName] = {}  # by text, with those of the rings among the arguments
    _ring_arguments: tuple[str, ...] = ("constants",)  # those that may be given as rings of another library

    @classmethod
    def _normalize_arguments(cls, **arguments: Any) -> dict[str, Any]:
        """Check the arguments of ``__init__``, and return by name those that have a more canonical form."""
        return {}

    def _rebuilt(self, change: Callable[[Any], object]) -> tuple[Callable[..., Self], tuple[object, ...]]:
        args, kwargs = self._arguments
        options = {key: with_names(value, change) for key, value in kwargs.items()}
        return (partial(type(self), **options) if options else type(self)), with_names(args, change)

    def _twin(self, names: Mapping[str, str]) -> Self:
        """The same construction, with these symbols for its names."""

        def changed(argument: object) -> object:
            if isinstance(argument, Unique):
                return argument._twin(names)
            return names.get(argument, argument) if isinstance(argument, str) else argument

        constructor, arguments = self._rebuilt(changed)
        return constructor(*arguments)

    def _bare(self) -> Self:
        """The twin whose names are texts alone."""
        return self._twin({text: text for text in self._host_names}) if self._host_names else self

    def __reduce__(self) -> str | tuple[object, ...]:
        return self._rebuilt(stored)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self


def instances_of(cls: type[U]) -> list[U]:
    """The objects of exactly this class that exist now."""
    with lock:
        return [instance for instance in _instances.values() if type(instance) is cls]


def require_picklable(function: object, holder: str) -> None:
    """Explain why ``holder`` cannot be pickled, if the user's function in it is the reason."""
    try:
        pickle.dumps(function)
    except (pickle.PicklingError, AttributeError, TypeError):
        name = getattr(function, "__qualname__", brief(function))
        raise NotPicklableError(
            f"{holder} cannot be pickled, because it holds the function {name}; "
            "define that function with `def` at the top level of a module"
        ) from None
