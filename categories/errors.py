"""The errors. Each message names the value, the ring and the way out."""

import random
from contextvars import ContextVar
from pickle import PicklingError
from typing import Any

from categories.public import Public

in_message = ContextVar("in_message", default=False)  # a text for a message is not worth a search for its shortest form


class IdalgError(Exception, metaclass=Public):
    """The base of every error that this library defines."""


class ParseError(IdalgError):
    """Text that cannot be read. The message shows the place."""


class DomainError(IdalgError, ValueError):
    """What was asked for does not exist: no inverse, not in this ring, a hypothesis fails."""


class UndecidableError(IdalgError):
    """An equality could be neither proved nor refuted."""


class UnsupportedError(IdalgError):
    """What was asked for may exist, but there is no algorithm for it here."""


class LimitError(IdalgError):
    """The work would pass one of the ``limits``. Raised before the memory is taken."""


class NotPicklableError(UnsupportedError, PicklingError):
    """An object holds something that cannot be stored, such as a lambda."""


def parts_of(value: object, count: int, form: str) -> tuple[Any, ...]:
    """The parts of an argument that must be a tuple or list of this length. ``form`` shows what is wanted."""
    if not isinstance(value, tuple | list) or len(value) != count:
        raise TypeError(f"{form} is needed, not {brief(value)}")
    return tuple(value)


def random_source(rng: random.Random | None) -> random.Random:
    """The generator that a user gave, or else Python's global one."""
    if rng is not None and rng is not random and not isinstance(rng, random.Random):
        raise TypeError(f"rng must be a generator such as random.Random(1), not {brief(rng)}")
    return rng or random  # type: ignore[return-value]  # the module has the methods of its generator


def brief(value: object, width: int = 70) -> str:
    """Show a value in a message, without its middle if it is long."""
    if isinstance(value, int) and value.bit_length() > 3 * width:
        return f"an integer of {value.bit_length()} bits"
    token = in_message.set(True)
    try:
        text = repr(value)
    except (ValueError, LimitError, RecursionError):  # it holds huge integers, or is deeply nested
        return f"a large {type(value).__name__}"
    finally:
        in_message.reset(token)
    return text if len(text) <= width else f"{text[: width // 2]} ... {text[-width // 2 :]}"
