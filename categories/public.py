"""Public classes and functions go by the name of the package, so that the modules behind them are free to move."""

import sys
from abc import ABCMeta
from collections.abc import Iterable
from types import FunctionType

_published: set[type] = set()


class Public(ABCMeta):
    """The metaclass of the classes that pickles and tracebacks may name.

    Python has one attribute, ``__module__``, both for the name of a class and for the file with its source. So a
    published class answers ``inspect`` with its own module, and all others with the package.
    """

    def __getattribute__(cls, name: str) -> object:
        if name == "__module__" and cls in _published:
            asker = sys._getframe().f_back
            if asker is None or asker.f_globals.get("__name__") != "inspect":
                return "idalg"
        return super().__getattribute__(name)

    def __repr__(cls) -> str:
        return f"<class '{cls.__module__}.{cls.__qualname__}'>"


def publish(values: Iterable[object]) -> None:
    for value in values:
        if isinstance(value, Public):
            _published.add(value)
        elif isinstance(value, FunctionType):
            value.__module__ = "idalg"
