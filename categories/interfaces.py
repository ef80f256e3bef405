"""What the laws and a type checker know of the elements that later layers define. It is never loaded at run time."""

from typing import Protocol, Self

from typing_extensions import TypeVar

from categories.element import Element
from categories.parent import Parent


class Function(Element):
    """An element of a differential or integro-differential ring."""

    def derivative(self) -> Self: ...
    def integral(self) -> Self: ...
    def evaluation(self) -> Element: ...
    def is_constant(self) -> bool: ...
    def monomial_coefficients(self) -> dict[object, Element]: ...


class FunctionsWithBasis(Parent[Function]):
    def monomial(self, key: object) -> Function: ...


class Operator(Element):
    def __call__(self, f: object) -> Function: ...
    def is_differential(self) -> bool: ...


class Operators(Parent[Operator]):
    def coefficient_ring(self) -> Parent[Function]: ...
    def multiplicative_functionals(self) -> list[Operator]: ...


class _IsFunction(Protocol):
    def is_constant(self) -> bool: ...


class _IsOperator(Protocol):
    def is_differential(self) -> bool: ...


# In mixed arithmetic an operator absorbs a function, and both absorb a constant.
AnyFunction = TypeVar("AnyFunction", bound=_IsFunction)
AnyOperator = TypeVar("AnyOperator", bound=_IsOperator)
