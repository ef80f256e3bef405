"""The elementary functions. Each stays in the ring of its argument, or says which ring would hold the result."""

from collections.abc import Callable
from typing import Protocol, Self, cast, overload

from categories import AnElement, DifferentialRings, DomainError, Element, as_element, brief, hook, refuse_inexact
from idalg.constants.ordered import Ordered
from idalg.expr.printing import Printable


class Scalar(Printable):
    """A constant or a function: it has powers with any exponent, and the elementary functions as methods."""

    __slots__ = ()

    @hook
    def _general_pow_(self, exponent: Element) -> Element:
        fraction = exponent._as_fraction()
        if fraction is not None:
            return self._root_(fraction[1]) ** fraction[0]
        if self._parent.characteristic() != 0 or exponent.parent().characteristic() != 0:
            return super()._general_pow_(exponent)
        base = self + exponent.parent().zero()
        if base._is_known_zero() and isinstance(exponent, Ordered) and exponent.parent() not in DifferentialRings():
            if exponent > 0:
                return base
            raise ZeroDivisionError(f"0 has no power with the negative exponent {brief(exponent)}")
        try:
            return exp(exponent * log(base))
        except DomainError as error:
            raise DomainError(f"cannot form ({brief(self)})^({brief(exponent)}): {error}") from None

    # Sage's global functions look for methods of these names.

    def exp(self) -> Self:
        return exp(self)

    def log(self) -> Self:
        return log(self)

    def sin(self) -> Self:
        return sin(self)

    def cos(self) -> Self:
        return cos(self)

    def sinh(self) -> Self:
        return sinh(self)

    def cosh(self) -> Self:
        return cosh(self)

    def sqrt(self) -> Self:
        return sqrt(self)


class _KeepsType(Protocol):
    __name__: str

    @overload
    def __call__(self, f: AnElement) -> AnElement: ...
    @overload
    def __call__(self, f: object) -> Element: ...


def _element(function: str, value: object) -> Element:
    element = as_element(value)
    if element is None:
        refuse_inexact(value)
        raise TypeError(f"{function} takes an element of a ring or an exact number, not {brief(value)}")
    return element


def _elementary(function: Callable[[object], Element]) -> _KeepsType:
    return cast(_KeepsType, function)


@_elementary
def exp(f: object) -> Element:
    """The exponential.

    >>> x = ExponentialPolynomialRing(QQ).gen()
    >>> exp(2*x) * exp(-x)
    exp(x)
    """
    return _element("exp", f)._exp_()


@_elementary
def log(f: object) -> Element:
    """The natural logarithm.

    >>> log(LaurentLogRing(QQ).gen()**3)
    3*log(x)
    """
    return _element("log", f)._log_()


@_elementary
def sin(f: object) -> Element:
    """The sine."""
    return _element("sin", f)._sin_()


@_elementary
def cos(f: object) -> Element:
    """The cosine."""
    return _element("cos", f)._cos_()


@_elementary
def sinh(f: object) -> Element:
    """The hyperbolic sine."""
    return _element("sinh", f)._sinh_()


@_elementary
def cosh(f: object) -> Element:
    """The hyperbolic cosine."""
    return _element("cosh", f)._cosh_()


@_elementary
def sqrt(f: object) -> Element:
    """The principal square root.

    >>> sqrt(QQ(9, 4))
    3/2
    """
    return _element("sqrt", f)._root_(2)
