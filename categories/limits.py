"""Limits on size, nesting and work, checked before the work begins, and the one budget that counts work."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from functools import wraps
from operator import index
from typing import Literal, ParamSpec, TypeVar

from categories.errors import DomainError, LimitError, brief

P = ParamSpec("P")
S = TypeVar("S")
T = TypeVar("T")

_DEFAULTS = {"bits": 2**30, "steps": 10**7, "nesting": 1000, "search": 256}
_assigned = dict(_DEFAULTS)
_block: ContextVar[dict[str, int] | None] = ContextVar("limits", default=None)
_spent: ContextVar[list[int] | None] = ContextVar("spent", default=None)
_running: ContextVar["Allowance | None"] = ContextVar("allowance", default=None)

# No argument needs more levels of lists than this, and Python's stack has room for them.
_DEEPEST_LIST = 32


LimitName = Literal["bits", "steps", "nesting", "search"]


def _checked(name: str, value: int) -> int:
    if name not in _DEFAULTS:
        raise AttributeError(f"there is no limit {name!r}; the limits are {', '.join(_DEFAULTS)}")
    return natural(value, f"limits.{name}", least=1)


class _Limit:
    def __init__(self, name: str) -> None:
        self.name = name

    def __get__(self, instance: object, owner: object = None) -> int:
        block = _block.get()
        return block[self.name] if block and self.name in block else _assigned[self.name]


class Limits:
    """The adjustable limits. They decide when work is refused, and never change a result.

    ``bits`` bounds the size of one value, ``steps`` the rounds of one loop, ``nesting`` the depth of a text, and
    ``search`` the number of coefficients in which to look for one that is not zero.
    Assign to one for the whole process, or set some for a block, which other threads do not see:

    >>> with limits(nesting=5000):
    ...     QQ("(" * 2000 + "1" + ")" * 2000)
    1
    """

    # No setting of bits was ever below this. The arithmetic of small elements asks it first, since it is quick to read.
    __slots__ = ("_least_bits",)
    _least_bits: int
    bits, steps, nesting, search = _Limit("bits"), _Limit("steps"), _Limit("nesting"), _Limit("search")

    def __init__(self) -> None:
        object.__setattr__(self, "_least_bits", _DEFAULTS["bits"])

    def _noted(self, name: str, value: int) -> int:
        value = _checked(name, value)
        if name == "bits" and value < self._least_bits:
            object.__setattr__(self, "_least_bits", value)
        return value

    def __setattr__(self, name: str, value: int) -> None:
        block = _block.get()
        (block if block and name in block else _assigned)[name] = self._noted(name, value)

    @contextmanager
    def __call__(self, **values: int) -> Iterator[None]:
        outer = _block.get()
        _block.set((outer or {}) | {name: self._noted(name, value) for name, value in values.items()})
        try:
            yield
        finally:
            _block.set(outer)

    def __repr__(self) -> str:
        return f"limits({', '.join(f'{name}={getattr(self, name)}' for name in _DEFAULTS)})"


limits = Limits()


def require_within(name: LimitName, needed: float, work: str) -> None:
    """Refuse ``work`` if it needs more than the limit of that name."""
    block = _block.get()
    allowed = block[name] if block and name in block else _assigned[name]
    if needed > allowed:
        amount = f"about {float(needed):.3g}" if needed < 10**300 else "more than 1e+300"
        raise LimitError(
            f"{work} would pass the limit on {name}: it needs {amount}, and {allowed} are allowed; "
            f"raise idalg.limits.{name} if that is meant"
        )


def _run_with(variable: ContextVar[S], value: S, function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
    context = copy_context()  # unlike a finally clause, this is undone wherever Ctrl-C strikes
    context.run(variable.set, value)
    return context.run(function, *args, **kwargs)


def one_budget(function: Callable[P, T]) -> Callable[P, T]:
    """Count together all that a call spends, so that many loops within the limit cannot run on for ever."""

    @wraps(function)
    def counted(*args: P.args, **kwargs: P.kwargs) -> T:
        if _spent.get():
            return function(*args, **kwargs)
        return _run_with(_spent, [0], function, *args, **kwargs)

    return counted


def spend(steps: int, work: str, allowance: "Allowance | None" = None) -> None:
    """Count steps towards the open budget, if there is one, and against the given or else the running allowance.

    Past ``limits.steps`` this raises ``LimitError``, and past the allowance ``Exhausted``.
    """
    if spent := _spent.get():
        spent[0] += steps
        require_within("steps", spent[0], work)
    if allowance := allowance or _running.get():
        allowance.left -= steps
        if allowance.left < 0:
            raise Exhausted(work)


class Exhausted(Exception):
    """A search has spent its allowance. The search catches this, and gives up in its own way; no user sees it."""


class Allowance:
    """The steps after which one search gives up. What it spends still counts towards the budget around it.

    A search either passes its allowance to ``spend``, and may ask what is ``left`` before it does, or calls ``run``.
    Only the innermost allowance pays, so how far a search gets does not depend on what other searches have cached.
    """

    def __init__(self, steps: int) -> None:
        self.left = steps

    def run(self, function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        """Call the function with this as the running allowance of the thread."""
        return _run_with(_running, self, function, *args, **kwargs)

    @staticmethod
    def running() -> "Allowance | None":
        """The allowance of the search under way, for a search that calls itself and shares one."""
        return _running.get()


def require_shallow(value: object) -> None:
    """Refuse lists that are nested too deeply to be walked, such as one that contains itself."""
    level = [value] if isinstance(value, (list, tuple)) else []
    for _ in range(_DEEPEST_LIST):
        level = [*{id(item): item for items in level for item in items if isinstance(item, (list, tuple))}.values()]
        if not level:
            return
    raise DomainError(f"these lists are nested more than {_DEEPEST_LIST} deep; give a flat list, or a list of rows")


def natural(value: object, meaning: str, least: int = 0) -> int:
    """An argument that counts rounds of work, as a plain integer."""
    try:
        number = index(value)  # type: ignore[arg-type]
    except TypeError:
        raise TypeError(f"{meaning} must be an integer, not {brief(value)}") from None
    if number < least:
        raise DomainError(f"{meaning} must be at least {least}, not {brief(number)}")
    return number
