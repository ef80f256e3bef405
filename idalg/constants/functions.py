"""The elementary functions. Each stays in the ring of its argument, or says which ring would hold the result."""

from typing import Any, NoReturn

from categories import DomainError, as_element, brief, refuse_inexact
from idalg.expr.printing import Printable


class Scalar(Printable):
    """An element that elementary functions can be asked of. The defaults know the values that every ring has."""

    __slots__ = ()

    def _outside(self, expression: str) -> NoReturn:
        raise DomainError(f"{expression} is not in {self._parent}{self._advice(expression.partition('(')[0])}")

    def _advice(self, function: str) -> str:
        """The end of the message about a value of ``function`` that this ring lacks."""
        return ""

    def _trivial_value(self, function: str, argument: int, value: int) -> Any:
        if (self - argument)._is_known_zero():
            return self._parent(value)
        self._outside(f"{function}({brief(self)})")

    def _exp_(self) -> Any:
        return self._trivial_value("exp", 0, 1)

    def _log_(self) -> Any:
        return self._trivial_value("log", 1, 0)

    def _sin_(self) -> Any:
        return self._trivial_value("sin", 0, 0)

    def _cos_(self) -> Any:
        return self._trivial_value("cos", 0, 1)

    def _sinh_(self) -> Any:
        return self if self._is_known_zero() else (self._exp_() - (-self)._exp_()) / 2

    def _cosh_(self) -> Any:
        return self + 1 if self._is_known_zero() else (self._exp_() + (-self)._exp_()) / 2

    def _root_(self, n: int) -> Any:
        """The principal n-th root, for n ≥ 2."""
        if self._is_known_zero() or (self - 1)._is_known_zero():
            return self
        self._outside(f"sqrt({brief(self)})" if n == 2 else f"({brief(self)})^(1/{brief(n)})")

    def _as_fraction(self) -> tuple[int, int] | None:
        """The numerator and the denominator, if this is a rational number."""
        return None

    def _as_integer(self) -> int | None:
        fraction = self._as_fraction()
        return fraction[0] if fraction and fraction[1] == 1 else None

    def _general_pow_(self, exponent: Any) -> Any:
        fraction = exponent._as_fraction() if isinstance(exponent, Scalar) else None
        if fraction is not None:
            return self._root_(fraction[1]) ** fraction[0]
        if self._parent.characteristic() != 0 or exponent.parent().characteristic() != 0:
            return super()._general_pow_(exponent)
        base = self + exponent.parent().zero()
        try:
            return exp(exponent * log(base))
        except DomainError as error:
            raise DomainError(f"cannot form ({brief(self)})^({brief(exponent)}): {error}") from None

    # Sage's global functions look for methods of these names.

    def exp(self) -> Any:
        return exp(self)

    def log(self) -> Any:
        return log(self)

    def sin(self) -> Any:
        return sin(self)

    def cos(self) -> Any:
        return cos(self)

    def sinh(self) -> Any:
        return sinh(self)

    def cosh(self) -> Any:
        return cosh(self)

    def sqrt(self) -> Any:
        return sqrt(self)


def _apply(function: str, value: Any, *arguments: int) -> Any:
    element = as_element(value)
    if element is None:
        refuse_inexact(value)
        raise TypeError(f"{function} takes an element of a ring or an exact number, not {brief(value)}")
    if not isinstance(element, Scalar):
        # The values that every ring has, for a ring of constants that a user wrote.
        argument, result = {"exp": (0, 1), "cos": (0, 1), "cosh": (0, 1), "log": (1, 0), "root": (1, 1)}.get(
            function, (0, 0)
        )
        if (element - argument)._is_known_zero():
            return element.parent()(result)
        raise DomainError(f"{function}({brief(element)}) is not defined in {element.parent()}")
    return getattr(element, f"_{function}_")(*arguments)


def exp(f: Any) -> Any:
    """The exponential.

    >>> x = ExponentialPolynomialRing(QQ).gen()
    >>> exp(2*x) * exp(-x)
    exp(x)
    """
    return _apply("exp", f)


def log(f: Any) -> Any:
    """The natural logarithm.

    >>> log(LaurentLogRing(QQ).gen()**3)
    3*log(x)
    """
    return _apply("log", f)


def sin(f: Any) -> Any:
    """The sine."""
    return _apply("sin", f)


def cos(f: Any) -> Any:
    """The cosine."""
    return _apply("cos", f)


def sinh(f: Any) -> Any:
    """The hyperbolic sine."""
    return _apply("sinh", f)


def cosh(f: Any) -> Any:
    """The hyperbolic cosine."""
    return _apply("cosh", f)


def sqrt(f: Any) -> Any:
    """The principal square root.

    >>> sqrt(QQ(9, 4))
    3/2
    """
    return _apply("root", f, 2)
