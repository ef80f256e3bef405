"""State that threads share: one lock for all of it, so that no two locks can wait for each other."""

from collections.abc import Callable
from functools import wraps
from threading import RLock
from typing import Any, Generic, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

lock = RLock()


def exclusive(function: Callable[P, T]) -> Callable[P, T]:
    """The function, run under the lock."""

    @wraps(function)
    def locked(*args: P.args, **kwargs: P.kwargs) -> T:
        with lock:
            return function(*args, **kwargs)

    return locked


class cached_property(Generic[T]):
    """An attribute computed on first use. If threads race, all get the value that was stored first.

    Before Python 3.12, the one in ``functools`` holds a lock of its own, which can deadlock with ours.
    """

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: object, owner: type | None = None) -> T:
        if instance is None:
            return self  # type: ignore[return-value]
        return instance.__dict__.setdefault(self._name, self._compute(instance))
