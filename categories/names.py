"""Names that stand for the symbols of another system, such as SymPy's.

A ring with such a name is a twin of the ring with the bare text. The two coerce into each other, and arithmetic keeps
the symbol. Two rings in which one text stands for different symbols do not meet.
"""

from collections.abc import Callable, Mapping
from typing import Any, Self

from categories.errors import brief


class HostName(str):
    """A text, with the plain ``data`` that makes its symbol: name, kind, assumptions and a dummy's index."""

    data: dict[str, Any]

    def __new__(cls, text: str, data: Mapping[str, Any]) -> Self:
        name = super().__new__(cls, text)
        name.data = dict(data)
        return name

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (str(self),)


def assumptions_of(name: str) -> Mapping[str, bool]:
    return name.data["assumptions"] if isinstance(name, HostName) else {}


def identity_of(name: str) -> object:
    """What tells two symbols with the same text apart."""
    if not isinstance(name, HostName):
        return None
    return name.data["name"], name.data["kind"], name.data.get("index"), frozenset(assumptions_of(name).items())


def with_names(value: Any, change: Callable[[Any], object]) -> Any:
    """An argument with each entry changed, also within tuples."""
    return tuple(with_names(entry, change) for entry in value) if type(value) is tuple else change(value)


def stored(value: Any) -> Any:
    """An argument with plain data for its names, as a pickle holds it."""
    return with_names(value, lambda name: {"text": str(name), **name.data} if isinstance(name, HostName) else name)


def restored(data: Mapping[str, Any]) -> HostName:
    texts = [data.get(key) for key in ("text", "name", "kind")]
    if not (all(isinstance(text, str) for text in texts) and isinstance(data.get("assumptions"), dict)):
        raise TypeError(f'names are given as text, such as "x" or "a, b", not as {brief(data)}')
    return HostName(data["text"], {key: value for key, value in data.items() if key != "text"})


def clashes(left: Mapping[str, HostName], right: Mapping[str, HostName]) -> list[str]:
    """The texts that stand for different symbols."""
    return [text for text, name in left.items() if identity_of(right.get(text, name)) != identity_of(name)]
