"""The integers ``ZZ`` and the rational numbers ``QQ``."""

import math
import numbers
import random
from collections.abc import Collection, Hashable, Mapping, Sequence
from fractions import Fraction
from typing import Self

import gmpy2
from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_poly

from categories import DomainError, Element, Rings, brief, limits, random_source, require_within
from categories.element import Reduction
from idalg.constants.base import FlintNumber, FlintPolynomials, FlintRing
from idalg.constants.ordered import Ordered, Relation
from idalg.expr.terms import Term


class _RealNumber(Ordered, FlintNumber):
    """An integer or a rational number."""

    __slots__ = ()
    _value: fmpz | fmpq

    @property
    def numerator(self) -> int:
        return int(self._value.numerator)

    @property
    def denominator(self) -> int:
        return int(self._value.denominator)

    def _as_fraction(self) -> tuple[int, int]:
        return self.numerator, self.denominator

    def as_integer_ratio(self) -> tuple[int, int]:
        return self._as_fraction()

    def _bits(self) -> int:
        return self._value.height_bits()

    def _hash_(self) -> int:
        p, q = self._value.numerator, self._value.denominator
        return hash(int(p) if q == 1 else gmpy2.mpq(int(p), int(q)))

    def _sort_key(self) -> fmpz | fmpq:
        return self._value

    def _printed_terms(self) -> list[Term]:
        return [Term(self._value.numerator, self._value.denominator)] if self._value else []

    def _mul_(self, other: Self) -> Self:
        bits = self._value.height_bits() + other._value.height_bits()
        if bits > limits.bits:
            require_within("bits", bits, "this product")
        return type(self)(self._parent, self._value * other._value)

    def _pow_(self, n: int) -> Self:
        height = max(abs(self.numerator), self.denominator)
        if height == 1:
            return self if n % 2 else self._mul_(self)
        require_within("bits", n if n > 2**64 else n * math.log2(height), "this power")
        return type(self)(self._parent, self._value**n)

    def _root_(self, n: int) -> Self:
        if self._value >= 0 and n < 2**32:
            (p, p_is_exact), (q, q_is_exact) = (gmpy2.iroot(part, n) for part in self._as_fraction())
            if p_is_exact and q_is_exact:
                return self._parent(gmpy2.mpq(p, q))
        if self._value < 0 and n % 2:
            raise DomainError(
                f"({brief(self)})^(1/{brief(n)}) is not in {self._parent}: the principal root is not real"
                f"{self._advice()}, or write -({brief(-self)})^(1/{brief(n)}) for the real root"
            )
        return super()._root_(n)

    def __abs__(self) -> Self:
        return -self if self._value < 0 else self

    def __float__(self) -> float:
        return float(Fraction(*self._as_fraction()))

    def __int__(self) -> int:
        return ZZ(self).numerator

    def _order(self, other: object, relation: Relation) -> bool:
        def compare(a: Element, b: Element) -> bool:
            is_real = isinstance(a, _RealNumber) and isinstance(b, _RealNumber)
            return relation(a._sort_key(), b._sort_key()) if is_real else NotImplemented

        return self._compare(other, compare)


class Integer(_RealNumber):
    __slots__ = ()
    _value: fmpz

    def _inverse_(self) -> "Integer":
        if abs(self._value) != 1:
            raise DomainError(f"{brief(self)} has no inverse in ZZ; use QQ")
        return self

    def _div_(self, other: "Integer") -> "Integer":
        if other and not self._value % other._value:
            return Integer(ZZ, self._value // other._value)
        return super()._div_(other)

    def __index__(self) -> int:
        return int(self._value)

    def __reduce__(self) -> Reduction:
        return ZZ, (int(self._value),)


class Rational(_RealNumber):
    __slots__ = ()
    _value: fmpq

    def _inverse_(self) -> "Rational":
        return Rational(QQ, 1 / self._value)

    def __reduce__(self) -> Reduction:
        return QQ, self._as_fraction()


def common_denominator(values: Collection[fmpq]) -> fmpz | None:
    """The least common denominator, or ``None`` if writing all the values over it would pass the limit on bits."""
    denominator = fmpz(1)
    for value in values:
        if denominator % value.q:
            denominator = denominator.lcm(value.q)
            if denominator.bit_length() * len(values) > limits.bits:
                return None
    return denominator


def _rational_polynomial(values: list[fmpq]) -> fmpq_poly | None:
    # FLINT's own constructor rescales the whole polynomial at each new denominator.
    denominator = common_denominator(values)
    return None if denominator is None else fmpq_poly([(value * denominator).p for value in values], denominator)


class IntegerRing(FlintRing[Integer]):
    """The ring of integers, ``ZZ``.

    >>> ZZ(2)**100 / 2**98
    4
    """

    Element = Integer
    _polynomials = FlintPolynomials(fmpz_poly, fmpz_poly.height_bits)

    def __init__(self) -> None:
        super().__init__(category=Rings().IntegralDomain())

    def _element_constructor_(self, value: object) -> Integer:
        if isinstance(value, Rational):
            if value.denominator != 1:
                raise DomainError(f"{brief(value)} is not in ZZ; use QQ")
            return Integer(self, value._value.numerator)
        return super()._element_constructor_(value)

    def some_elements(self) -> list[Integer]:
        return [self(n) for n in (0, 1, -1, 2, -15)]

    def random_element(self, rng: random.Random | None = None) -> Integer:
        return self(random_source(rng).randint(-9, 9))

    def _repr_(self) -> str:
        return "ZZ"

    def _latex_(self) -> str:
        return r"\mathbb{Z}"

    def __reduce__(self) -> str:
        return "ZZ"


class RationalField(FlintRing[Rational]):
    """The field of rational numbers, ``QQ``.

    >>> QQ(1, 3) + QQ("0.25")
    7/12
    """

    Element = Rational
    _polynomials = FlintPolynomials(_rational_polynomial, lambda p: p.numer().height_bits() + p.denom().bit_length())

    def __init__(self) -> None:
        super().__init__(category=Rings().Field().ContainingRationals())

    def __call__(self, value: object = 0, denominator: object = None) -> Rational:
        numerator = Rational(self, fmpq(value)) if type(value) is int else super().__call__(value)
        return numerator if denominator is None else numerator / self(denominator)

    def _from_int(self, n: int) -> Rational:
        return Rational(self, fmpq(n))

    def _echelon_form(self, columns: Sequence[Mapping[Hashable, object]]) -> list[dict[int, Rational]] | None:
        places = {place: None for column in columns for place in column}
        if not (8 < len(columns) <= 300 and 0 < len(places) <= 1000):  # else sparse elimination is quicker
            return None
        matrix = fmpq_mat([[self(v[place])._value if place in v else 0 for v in columns] for place in places])
        echelon, rank = matrix.rref()
        return [{j: Rational(self, c) for j, c in enumerate(row) if c} for row in echelon.tolist()[:rank]]

    def some_elements(self) -> list[Rational]:
        return [self(0), self(1), self(-2), self(1, 2), self(-7, 3)]

    def random_element(self, rng: random.Random | None = None) -> Rational:
        source = random_source(rng)
        return self(source.randint(-9, 9), source.randint(1, 4))

    def _has_short_forms(self) -> bool:
        return True

    def _repr_(self) -> str:
        return "QQ"

    def _latex_(self) -> str:
        return r"\mathbb{Q}"

    def __reduce__(self) -> str:
        return "QQ"


numbers.Rational.register(_RealNumber)  # so that Fraction and its like take them

ZZ: IntegerRing = IntegerRing()
QQ: RationalField = RationalField()
