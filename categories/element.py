"""Elements. The framework owns the operators; a ring's author writes ``_add_``, ``_mul_`` and their like."""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable
from fractions import Fraction
from types import NotImplementedType
from typing import TYPE_CHECKING, Any, NoReturn, Protocol, Self, TypeVar, overload, runtime_checkable

from categories.coercion import coercions, common_parent, no_common_parent
from categories.errors import DomainError, UndecidableError, UnsupportedError, brief
from categories.hooks import hook
from categories.limits import require_within

if TYPE_CHECKING:
    from categories.interfaces import AnyFunction, AnyOperator
    from categories.parent import Parent

AnElement = TypeVar("AnElement", bound="Element")
Reduction = tuple[Callable[..., object], tuple[object, ...]]  # what __reduce__ gives: a constructor and its arguments

# From this exponent on, the sizes of the powers met so far predict the size of the last one.
_SETTLED_GROWTH = 16
# For an exponent beyond this, a power that is already large is enough: the next ones could take minutes.
_FAR_EXPONENT, _LARGE_BITS = 2**20, 2**13


def as_element(value: object) -> Element | None:
    """``value`` if it is an element, the element for a number of another library, and otherwise ``None``."""
    return value if isinstance(value, Element) else coercions.numbers(value)


def _as_operand(parent: Parent, value: object) -> Element | None:
    element = as_element(value)
    return coercions.operands(parent, value) if element is None else element


def _stand_ins(left: Element, right: Element) -> tuple[Element, Element] | None:
    """The two in one parent, where their parents do not meet, but one of them stands for an element that does."""
    for_left, for_right = coercions.operands(right._parent, left), coercions.operands(left._parent, right)
    left, right = left if for_left is None else for_left, right if for_right is None else for_right
    meeting = common_parent(left._parent, right._parent)
    return None if meeting is None else (meeting.from_left(left), meeting.from_right(right))


def is_inexact(value: object) -> bool:
    return isinstance(value, numbers.Number) and not isinstance(value, numbers.Rational)


@runtime_checkable
class _Float(Protocol):
    def as_integer_ratio(self) -> tuple[int, int]: ...


def exact_value(value: object) -> int | Fraction | None:
    """The number that a real floating-point number is, or ``None`` for an infinity and for what is not a number."""
    if not isinstance(value, _Float):
        raise TypeError(f"the exact value of {value!r} is not known; compare with a float or with a fraction")
    try:
        numerator, denominator = map(int, value.as_integer_ratio())
    except (OverflowError, ValueError):
        return None
    return numerator if denominator == 1 else Fraction(numerator, denominator)


def refuse_inexact(value: object) -> None:
    if is_inexact(value):
        raise TypeError(
            f"{value!r} is a floating-point number, and all arithmetic here is exact; "
            'write a fraction such as QQ(1, 2) or Fraction(1, 2), or text such as QQ("0.5")'
        )


def _binary(method: str, reflected: bool = False) -> Callable[[Element, object], Element]:
    """The operator that brings its operands into one parent and calls ``method`` there."""

    def mixed(self: Element, other: object) -> Element:
        if type(other) is int and (element := self._parent._from_int(other)) is not None:
            return getattr(element, method)(self) if reflected else getattr(self, method)(element)
        element = _as_operand(self._parent, other)
        if element is None:
            refuse_inexact(other)
            return NotImplemented
        left, right = (element, self) if reflected else (self, element)
        meeting = common_parent(left._parent, right._parent)
        if meeting is None:
            if (pair := _stand_ins(left, right)) is None:
                raise no_common_parent(left._parent, right._parent)
            return getattr(pair[0], method)(pair[1])
        return getattr(meeting.from_left(left), method)(meeting.from_right(right))

    return mixed


_mixed_add, _mixed_sub, _mixed_mul, _mixed_div = map(_binary, ("_add_", "_sub_", "_mul_", "_div_"))


class Element:
    """An immutable element of a ring.

    A subclass writes ``_add_``, ``_mul_``, ``_eq_`` and ``_repr_``, and always gets operands of its own parent.
    The other hooks have defaults.
    """

    __slots__ = ("_parent",)
    __array_ufunc__ = None  # NumPy's scalars leave the arithmetic to us
    _parent: Parent[Self]

    def __init__(self, parent: Parent[Self]) -> None:
        self._parent = parent

    # Hooks that every ring writes

    @hook
    def _add_(self, other: Self) -> Self:
        """The sum."""
        self._missing("_add_")

    @hook
    def _mul_(self, other: Self) -> Self:
        """The product."""
        self._missing("_mul_")

    @hook
    def _eq_(self, other: Self) -> bool:
        """Whether the two are equal. Raises ``UndecidableError`` where that cannot be settled."""
        self._missing("_eq_")

    @hook
    def _repr_(self) -> str:
        """The text, which should read back."""
        return f"<element of {self._parent}>"

    # Optional hooks: arithmetic

    @hook
    def _neg_(self) -> Self:
        """The negative."""
        return self._parent(-1)._mul_(self)

    @hook
    def _sub_(self, other: Self) -> Self:
        """The difference."""
        return self._add_(other._neg_())

    @hook
    def _inverse_(self) -> Self:
        """The inverse of an element that is not zero. Raises ``DomainError`` if there is none."""
        if self == 1 or self == -1:
            return self
        self._missing("_inverse_")

    @hook
    def _right_inverse_(self) -> Self:
        """An element w with self·w = 1."""
        return self.inverse()

    @hook
    def _div_(self, other: Self) -> Self:
        """The q with q·other = self."""
        return self._mul_(other.inverse())

    @hook
    def _pow_(self, n: int) -> Self:
        """The power for n ≥ 1. The default squares repeatedly."""
        square, reached = self, 1
        result = self if n & 1 else None
        while 2 * reached <= n:
            previous, square, reached = square, square._mul_(square), 2 * reached
            self._check_growth(previous, square, reached, n)
            if n & reached:
                result = square if result is None else result._mul_(square)
        assert result is not None
        return result

    @hook
    def _general_pow_(self, exponent: Element) -> Element:
        """The power for an exponent that is an element, but not an integer."""
        power = f"({brief(self)})^({brief(exponent)})"
        if self._advice() is None:
            raise UnsupportedError(f"{self._parent} has no algorithm for {power}; use an integer exponent")
        raise DomainError(f"{power} is not in {self._parent}; use an integer exponent")

    # Optional hooks: elementary functions. The defaults know the values that every ring has.

    @hook
    def _exp_(self) -> Self:
        """The exponential."""
        return self._trivial_value("exp", 0, 1)

    @hook
    def _log_(self) -> Self:
        """The principal logarithm."""
        return self._trivial_value("log", 1, 0)

    @hook
    def _sin_(self) -> Self:
        """The sine."""
        return self._trivial_value("sin", 0, 0)

    @hook
    def _cos_(self) -> Self:
        """The cosine."""
        return self._trivial_value("cos", 0, 1)

    @hook
    def _sinh_(self) -> Self:
        """The hyperbolic sine."""
        return self if self._is_known_zero() else (self._exp_() - (-self)._exp_()) / 2

    @hook
    def _cosh_(self) -> Self:
        """The hyperbolic cosine."""
        return self + 1 if self._is_known_zero() else (self._exp_() + (-self)._exp_()) / 2

    @hook
    def _root_(self, n: int) -> Self:
        """The principal n-th root, for n ≥ 2."""
        if self._is_known_zero() or (self - 1)._is_known_zero():
            return self
        return self._other_value(lambda f: f._root_(n), self._root_text(n))

    @hook
    def _other_value(self, function: Callable[[Element], Element], expression: str) -> Self:
        """``function(self)``, a root or an elementary function, where the ring has no rule for it."""
        if self._advice() is None:
            raise UnsupportedError(
                f"{self._parent} has no algorithm for {expression}; convert to a ring that has one, "
                "or in a ring of your own write the hook, such as _exp_, _log_ or _root_"
            )
        self._outside(expression)

    @hook
    def _advice(self) -> str | None:
        """The end of the message about a value that the ring lacks.

        To give one is to claim that the ring has no values beside those that its hooks find.
        """
        return None

    # Optional hooks: what is known of an element

    @hook
    def _hash_(self) -> int:
        """A hash that is the same for equal elements, also of other rings."""
        raise TypeError(f"the elements of {self._parent} are unhashable")

    @hook
    def _is_known_zero(self) -> bool:
        """True only if the element is proved to be zero. Never raises for want of a zero test."""
        try:
            return self.is_zero()
        except UndecidableError:
            return False

    @hook
    def _is_plainly_zero(self) -> bool:
        """As ``_is_known_zero``, but only as far as that takes no work. For skipping what would be wasted."""
        return self._is_known_zero()

    @hook
    def _bits(self) -> int:
        """Roughly the memory that the element takes, in bits."""
        return 64

    @hook
    def _as_fraction(self) -> tuple[int, int] | None:
        """The numerator and the denominator, if this is a rational number."""
        return None

    @hook
    def _as_integer(self) -> int | None:
        """The integer that this is, if it can serve as an exponent."""
        fraction = self._as_fraction()
        return fraction[0] if fraction and fraction[1] == 1 else None

    @hook
    def _sort_key(self) -> Any:
        """The place among the elements of the ring, for the order of printing alone. The default is alphabetical."""
        return repr(self)

    # What the hooks share

    def _missing(self, method: str) -> NoReturn:
        raise UnsupportedError(f"the elements of {self._parent} have no method {method}; write one in their class")

    def _outside(self, expression: str) -> NoReturn:
        raise DomainError(f"{expression} is not in {self._parent}{self._advice() or ''}")

    def _root_text(self, n: int) -> str:
        return f"sqrt({brief(self)})" if n == 2 else f"({brief(self)})^(1/{brief(n)})"

    def _trivial_value(self, function: str, argument: int, value: int) -> Self:
        if (self - argument)._is_known_zero():
            return self._parent(value)
        return self._other_value(operator.methodcaller(f"_{function}_"), f"{function}({brief(self)})")

    def _check_growth(self, half_way: Element, power: Element, reached: int, n: int, work: str = "this power") -> None:
        """Refuse the n-th stage of some work early, from how the size grew between the stages reached/2 and reached."""
        require_within("bits", power._bits(), work)
        is_settled = reached >= _SETTLED_GROWTH or (n > _FAR_EXPONENT and reached >= 4 and power._bits() > _LARGE_BITS)
        if is_settled and reached < n and self._parent.characteristic() == 0:
            doublings = math.log2(n) - math.log2(reached)
            growth = math.log2(max(power._bits(), 1) / max(half_way._bits(), 1))
            require_within("bits", power._bits() * 2 ** min(growth * doublings, 900), work)

    # What every element offers

    def parent(self) -> Parent[Self]:
        return self._parent

    def base_ring(self) -> Parent:
        return self._parent.base_ring()

    def is_zero(self) -> bool:
        return self._eq_(self._parent.zero())

    def is_one(self) -> bool:
        return self._eq_(self._parent.one())

    def inverse(self) -> Self:
        """The two-sided inverse. Raises ``DomainError`` if there is none."""
        if self._is_known_zero():
            raise ZeroDivisionError(f"division by zero in {self._parent}")
        return self._inverse_()

    def is_unit(self) -> bool:
        try:
            self.inverse()
        except (DomainError, ZeroDivisionError):
            return False
        return True

    if TYPE_CHECKING:
        # The result lies in the common parent. Of two functions, a type checker takes the left one's type.
        @overload
        def __add__(self, other: AnyOperator) -> AnyOperator: ...  # type: ignore[overload-overlap]
        @overload
        def __add__(self: AnyOperator, other: object) -> AnyOperator: ...
        @overload
        def __add__(self: AnyFunction, other: object) -> AnyFunction: ...
        @overload
        def __add__(self, other: AnyFunction) -> AnyFunction: ...  # type: ignore[overload-overlap]
        @overload
        def __add__(self, other: object) -> Self: ...
        def __add__(self, other: object) -> object: ...
        def __radd__(self, other: object) -> Self: ...

        __sub__ = __mul__ = __truediv__ = __add__
        __rsub__ = __rmul__ = __rtruediv__ = __radd__
    else:

        def __add__(self, other: object) -> Self:
            if type(other) is type(self) and other._parent is self._parent:
                return self._add_(other)
            return _mixed_add(self, other)

        def __sub__(self, other: object) -> Self:
            if type(other) is type(self) and other._parent is self._parent:
                return self._sub_(other)
            return _mixed_sub(self, other)

        def __mul__(self, other: object) -> Self:
            if type(other) is type(self) and other._parent is self._parent:
                return self._mul_(other)
            return _mixed_mul(self, other)

        def __truediv__(self, other: object) -> Self:
            if type(other) is type(self) and other._parent is self._parent:
                return self._div_(other)
            return _mixed_div(self, other)

        __radd__ = _binary("_add_", reflected=True)
        __rsub__ = _binary("_sub_", reflected=True)
        __rmul__ = _binary("_mul_", reflected=True)
        __rtruediv__ = _binary("_div_", reflected=True)

    def __neg__(self) -> Self:
        return self._neg_()

    def __pos__(self) -> Self:
        return self

    def __invert__(self) -> Self:
        return self.inverse()

    def __pow__(self, exponent: object) -> Self:
        if type(exponent) is not int:
            element = _as_operand(self._parent, exponent)
            if element is None:
                refuse_inexact(exponent)
                return NotImplemented
            exponent = element._as_integer()
            if exponent is None:
                return self._general_pow_(element)  # type: ignore[return-value]  # it may need a larger ring
        if exponent == 0:
            return self._parent.one()
        return self._pow_(exponent) if exponent > 0 else self.inverse()._pow_(-exponent)

    def __rpow__(self, base: object) -> Element:
        element = _as_operand(self._parent, base)
        if element is None:
            refuse_inexact(base)
            return NotImplemented
        return element**self

    def __xor__(self, other: object) -> NoReturn:
        raise TypeError('in Python, ^ is not a power: write x**2, or give text such as R("x^2")')

    __rxor__ = __xor__

    def _compare(self, other: object, relation: Callable[[Element, Element], bool]) -> bool | NotImplementedType:
        """The relation between the two in their common parent, if they have one."""
        try:
            element = _as_operand(self._parent, other)
        except UndecidableError:
            raise
        except TypeError:  # another library's object that does not meet this parent
            return NotImplemented
        if element is None:
            return NotImplemented
        if (meeting := common_parent(self._parent, element._parent)) is None:
            pair = _stand_ins(self, element)
            return NotImplemented if pair is None else relation(*pair)
        return relation(meeting.from_left(self), meeting.from_right(element))

    def __eq__(self, other: object) -> bool:
        if other is self:
            return True
        if isinstance(other, Element) and other._parent is self._parent:
            return self._eq_(other)
        if type(other) is not int and is_inexact(other):
            return self._equals_float(other)
        return self._compare(other, operator.eq)

    def _equals_float(self, number: object) -> bool:
        """The exact comparison, as ``Fraction`` makes it."""
        is_complex = isinstance(number, numbers.Complex) and not isinstance(number, numbers.Real)
        real, imag = map(exact_value, (number.real, number.imag) if is_complex else (number, 0))  # type: ignore[attr-defined]
        if real is None or imag is None:
            return False
        if not imag:
            return self == real
        units = (ring.gens_dict().get("I") for ring in self._parent._tower() if not ring.characteristic())
        return any(self == real + imag * i for i in units if i is not None and i * i == -1)

    def __hash__(self) -> int:
        return self._hash_()

    def __bool__(self) -> bool:
        return not self.is_zero()

    def __repr__(self) -> str:
        return self._repr_()

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self
