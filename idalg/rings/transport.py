"""Transport of structure. Along an isomorphism φ of differential rings, a method m becomes φ∘m∘φ⁻¹.

That is right for all that a differential ring can do. It is wrong for what depends on the integration.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import wraps
from inspect import getattr_static, unwrap
from types import CodeType, FunctionType
from typing import Any, NoReturn

from categories import Element, Morphism, ParseError, UnsupportedError, brief, coercions
from categories.hooks import hooks_of
from idalg.expr.reader import OwnArguments
from idalg.expr.syntax import parse
from idalg.expr.tree import Expr

Value = Any  # an argument or a result of any method

_INTEGRATION = {"integral", "_integral_", "evaluation", "_evaluation_", "integral_on_basis", "_composed_kernels"}
_INTEGRATION |= {"relations", "is_complete"}  # those of a generic ring speak of its own Int and E
_OPERATORS = ("lt", "le", "gt", "ge", "abs", "floordiv", "rfloordiv", "mod", "rmod", "divmod", "matmul")
_PROTOCOLS = ("getitem", "iter", "len", "contains", "float", "complex", "hash")


class Transport:
    """Carries values along ``morphism``. The functions among them get their own arguments by ``inverse``."""

    inverse: "Transport"

    def __init__(self, morphism: Morphism) -> None:
        self.morphism, self.domain, self.image = morphism, morphism.domain(), morphism._function

    def carry(self, value: Value) -> Value:
        if type(value) in (bool, int):
            return value
        if isinstance(value, Element):
            if value._parent is self.domain:
                return self.image(value)
            return value if value._parent is self.domain._base else self._other_element(value)
        if isinstance(value, list | tuple):
            parts = list(map(self.carry, value))
            if all(new is old for new, old in zip(parts, value, strict=True)):
                return value
            return type(value)(parts) if type(value) in (list, tuple) else type(value)(*parts)  # a named tuple
        if isinstance(value, dict):
            return {self.carry(key): self.carry(entry) for key, entry in value.items()}
        if isinstance(value, Iterator):
            return map(self.carry, value)
        if isinstance(value, OwnArguments):
            return replace(value, call=self.conjugate(value.call))
        if isinstance(value, FunctionType):
            return self.conjugate(value)
        if isinstance(value, str) and _integrates(value):  # it means the integration of the ring that it came with
            return self.image(self.domain(value))
        return self.morphism.codomain() if value is self.domain else value

    def _other_element(self, value: Element) -> Element:
        ring = value.parent()
        if type(ring) is type(self.domain) and ring is self.domain.change_ring(ring.base_ring()):
            return self.morphism.codomain().change_ring(ring.base_ring())(value)
        operator = coercions.induced(self.morphism, value)
        return value if operator is None else operator

    def conjugate(self, function: Callable[..., Value]) -> Callable[..., Value]:
        """φ∘function∘φ⁻¹."""
        return lambda *arguments: self.carry(function(*map(self.inverse.carry, arguments)))


def speaks_of_integration(formula: Expr) -> bool:
    return any(node.calls("Int") or node.calls("E") for node in formula.walk())


def _integrates(text: str) -> bool:
    with suppress(ParseError):
        return "(" in text and speaks_of_integration(parse(text))
    return False


def _names_in(code: CodeType) -> set[str]:
    return set(code.co_names).union(*(_names_in(inner) for inner in code.co_consts if isinstance(inner, CodeType)))


def _uses_integration(cls: type, name: str, seen: set[str]) -> bool:
    """Whether a member is part of the integration, or is a user's own and calls on it, however indirectly."""
    member = getattr_static(cls, name, None)
    function = member.fget if isinstance(member, property) else member
    if name in _INTEGRATION or not isinstance(function, FunctionType):
        return name in _INTEGRATION
    if name in seen or name in hooks_of(cls) or function.__module__.startswith(("idalg.", "categories.")):
        return False
    seen.add(name)
    return any(_uses_integration(cls, used, seen) for used in _names_in(unwrap(function).__code__))


def _transported(function: Callable[..., Value], refuses: bool) -> Callable[..., Value]:
    @wraps(function)
    def method(self: Value, *arguments: Value, **options: Value) -> Value:
        if refuses:
            raise UnsupportedError(
                f"{function.__name__} may depend on the integration, which is another one here; "
                "use integral() and evaluation(), or convert to the first ring with R(f)"
            )
        adopt, forget = self._adopt, self._adopt.inverse
        if not (arguments or options):
            return adopt.carry(function(self._plain))
        return adopt.carry(function(self._plain, *map(forget.carry, arguments), **(options and forget.carry(options))))

    return method


class _NoMethodError(UnsupportedError, AttributeError):
    """The plain ring lacks a method that most rings have."""


def _absent(name: str) -> property:
    def refuse(self: Value) -> NoReturn:
        raise _NoMethodError(f"{brief(self)} has no method {name}, since it has none in the first ring")

    return property(refuse)


def transported_class(wrapper: type, base: type, plain: type, expected: tuple[str, ...]) -> type:
    """The subclass of ``wrapper`` with all hooks, public methods and operators that ``plain`` adds to ``base``.

    Its objects hold an object ``_plain`` of that class, and the transport ``_adopt`` from there. Those of the
    ``expected`` methods that ``plain`` lacks raise ``UnsupportedError``.
    """
    names = {name for name in dir(plain) if not name.startswith("_")} | hooks_of(base).keys()
    names |= {f"__{name}__" for name in (*_OPERATORS, *_PROTOCOLS)}
    members: dict[str, object] = {"__slots__": (), "__module__": wrapper.__module__, "__doc__": wrapper.__doc__}
    members |= {name: _absent(name) for name in expected if name not in names}
    for name in names - vars(wrapper).keys():
        member = getattr_static(plain, name, None)
        if member is getattr_static(base, name, None):  # a default, which rests on the other hooks
            continue
        refuses = _uses_integration(plain, name, set())
        if isinstance(member, FunctionType):
            members[name] = _transported(member, refuses)
        elif isinstance(member, property) and member.fget:
            members[name] = property(_transported(member.fget, refuses))
    return type(wrapper.__name__, (wrapper,), members)
