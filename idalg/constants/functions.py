"""The elementary functions. Each stays in the ring of its argument, or says which ring would hold the result."""

from collections.abc import Callable
from fractions import Fraction
from typing import Protocol, Self, TypeVar, cast, overload

from flint import acb, arb, fmpq

from categories import (
    AnElement,
    DifferentialRings,
    DomainError,
    Element,
    UnsupportedError,
    as_element,
    brief,
    hook,
    natural,
    refuse_inexact,
    require_within,
)
from idalg.constants.ordered import Ordered
from idalg.constants.substitution import Substitutable, require_numbers
from idalg.expr.printing import expr_of
from idalg.expr.syntax import opened
from idalg.numerics.precision import accurate
from idalg.numerics.rounding import FloatFormat, by_both_ends, nearest

T = TypeVar("T")


class Scalar(Substitutable):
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

    # The digits of a constant

    def n(self, digits: int = 15) -> arb | acb:
        """A certified ball with so many correct digits: an ``arb`` if the constant is real, and else an ``acb``.

        >>> QQ(2, 3).n(digits=20)
        [0.66666666666666666667 +/- ...]
        """
        require_within("steps", 10 * natural(digits, "digits", least=1), "this many digits")
        fraction = None if self._parent.characteristic() else self._as_fraction()
        if fraction is None:
            require_numbers(self, opened(expr_of(self)))
            raise UnsupportedError(f"{brief(self)} in {self._parent} has no numerical value; use ClosedFormField()")
        return accurate(lambda bits: acb(fmpq(*fraction)), digits, lambda: f"the value of {brief(self)}", True)

    def _rounded(self, rounding: Callable[[fmpq], T], digits: int) -> T:
        """What a rounding to about so many digits makes of this real constant."""
        if not self._parent.characteristic() and (fraction := self._as_fraction()) is not None:
            return rounding(fmpq(*fraction))
        return by_both_ends(rounding, self.n, digits, lambda: f"how {brief(self)} is rounded")

    def _number(self) -> arb | acb:
        """A first ball, if this is one number, unlike a function or a matrix."""
        if self._parent in DifferentialRings() or not isinstance(value := self.n(), arb | acb):
            raise TypeError(f"{brief(self)} is not a number, so it has no digits; take a value or an entry of it")
        return value

    def _parts_of_complex(self) -> tuple["Scalar", "Scalar"]:
        self._missing("_parts_of_complex")

    def __round__(self, places: int | None = None) -> "int | Scalar":
        """The nearest integer, or the nearest rational number with so many decimal places."""
        count = 0 if places is None else natural(places, "the number of places", least=-(2**63))
        if isinstance(self._number(), acb):
            raise TypeError(f"{brief(self)} is not known to be real; round its real() and its imag()")
        n = int(self._rounded(lambda q: nearest(q, count), max(count, 0)))
        return n if places is None else cast(Scalar, as_element(n * Fraction(10) ** -count))

    def __format__(self, spec: str) -> str:
        """With a format for floats, the correctly rounded digits. With a width alone, the exact text."""
        if spec[-1:] in ("d", "b", "o", "x", "X") and (integer := self._as_integer()) is not None:
            return format(integer, spec)
        style = FloatFormat(spec)
        if not style.is_numerical:
            return style.padded(str(self))
        if isinstance(self._number(), arb):
            return style.padded(self._rounded(style.number, style.precision))
        real, imag = self._parts_of_complex()
        second = imag._rounded(lambda q: style.number(q, sign="+"), style.precision)
        return style.padded(f"{real._rounded(style.number, style.precision)}{second}j")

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
