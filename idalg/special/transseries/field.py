"""The field of transseries, and its elements."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence

from gmpy2 import mpq

from categories import (
    DomainError,
    Element,
    IntegroDifferentialRings,
    Map,
    Parent,
    UnsupportedError,
    brief,
    coercions,
    natural,
    require_within,
)
from categories.element import Reduction
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.functions import cos, exp, log, sin
from idalg.constants.ordered import Ordered, Relation
from idalg.constants.rationals import QQ
from idalg.expr.terms import Term
from idalg.expr.tree import name, substituted
from idalg.rings.base import Constant, Coordinates, Function
from idalg.rings.conversions import fits
from idalg.rings.elementary import ElementaryElement, Exponents
from idalg.rings.exponential import ExponentialPolynomialRing
from idalg.rings.extension.fractions import coordinates
from idalg.rings.extension.monomials import Number
from idalg.rings.laurent_log import LaurentLogRing
from idalg.rings.numerical.by_formula import RealValues
from idalg.rings.one_variable import OneVariable
from idalg.rings.polynomial import PolynomialRing
from idalg.special.transseries import expansions
from idalg.special.transseries.elementary import Functions
from idalg.special.transseries.formulas import ONE, Formula, Word, constant, growth, is_finite, term, total
from idalg.special.transseries.integrals import Solution, integral


class Transseries(Ordered, Function):
    """A transseries. It prints as its exact formula, and ``terms(n)`` gives the start of its expansion."""

    __slots__ = ("_fraction",)
    _parent: TransseriesField

    def __init__(self, parent: TransseriesField, fraction: Formula) -> None:
        self._parent = parent
        self._fraction = fraction

    def _new(self, fraction: Formula) -> Transseries:
        return Transseries(self._parent, fraction)

    def _add_(self, other: Transseries) -> Transseries:
        return self._new(self._fraction + other._fraction)

    def _neg_(self) -> Transseries:
        return self._new(-self._fraction)

    def _mul_(self, other: Transseries) -> Transseries:
        return self._new(self._fraction * other._fraction)

    def _pow_(self, n: int) -> Transseries:
        if len(self._fraction.top) == 1:
            self._parent._base(next(iter(self._fraction.top.values()))) ** n  # raises if that would be too large
        require_within("steps", 100 * n * len(self._fraction.bottom), "this power")
        return super()._pow_(n)

    def _inverse_(self) -> Transseries:
        if self.is_zero():
            raise ZeroDivisionError(f"division by {brief(self)}, which is zero in {self._parent}")
        return self._new(self._fraction.inverse())

    def _derivative_(self) -> Transseries:
        return self._new(self._fraction.derivative())

    def _integral_(self) -> Transseries:
        return self._new(integral(self._parent._functions, self._fraction))

    def _evaluation_(self) -> Constant:
        return self._parent._base(expansions.constant_term(self._fraction))

    # Functions

    def _constant_value(self, function: str, compute: Callable[[], Constant]) -> Number:
        try:
            return self._parent._scalar(compute())
        except DomainError as error:
            raise DomainError(f"{function} of {brief(self)} is not in {self._parent}, since {error}") from None

    def _positive_coefficient(self, function: str) -> Constant:
        if self._sign() <= 0:
            raise DomainError(
                f"{function} of {brief(self)} is not in {self._parent}: its argument must be positive at +∞"
            )
        return self._parent._base(expansions.dominant(self._fraction)[1])

    def _exp_(self) -> Transseries:
        fraction, c = self._parent._functions.exponential(self._fraction)
        return self._new(fraction.scaled(self._constant_value("exp", lambda: exp(self._parent._base(c)))))

    def _log_(self) -> Transseries:
        c = self._positive_coefficient("log")
        start = constant(self._constant_value("log", lambda: log(c)))
        return self._new(self._parent._functions.logarithm(self._fraction) + start)

    def _root_(self, n: int) -> Transseries:
        return self._general_pow_(QQ(1, n))

    def _general_pow_(self, exponent: Element) -> Transseries:
        field = self._parent
        if isinstance(exponent, Transseries) and not exponent._fraction.generators:
            is_constant = field._base.has_coerce_map_from(exponent.base_ring())
        else:
            is_constant = not isinstance(exponent, Function) and field._base.has_coerce_map_from(exponent.parent())
        if not is_constant:
            return exp(log(self + exponent.parent().zero()) * exponent)
        r = field._scalar(field._base(exponent.evaluation() if isinstance(exponent, Transseries) else exponent))
        if self.is_zero() and r > 0:
            return self
        c = self._positive_coefficient("a power")
        scale = self._constant_value("a power", lambda: c**r)
        return self._new(field._functions.power(self._fraction, r).scaled(scale))

    def _wave(self, function: Callable[[Constant], Constant]) -> Transseries:
        if not self._fraction.generators:
            return self._parent(function(self.evaluation()))
        value = f"{function.__name__}({brief(self)})"
        if self.large_part():
            raise DomainError(
                f"{value} is not in {self._parent}: it oscillates; use ExponentialPolynomialRing(ClosedFormField())"
            )
        raise UnsupportedError(
            f"{self._parent} cannot hold {value}, as it is built with exp, log and ∫ alone; "
            f"LaurentLogSeriesRing expands in t = 1/{self._parent._names[0]}"
        )

    def _sin_(self) -> Transseries:
        return self._wave(sin)

    def _cos_(self) -> Transseries:
        return self._wave(cos)

    # Asymptotics

    def terms(self, n: int) -> list[Transseries]:
        """The n largest terms, or all of them if there are fewer.

        >>> TransseriesField(QQ)("exp(x)/x").integral().terms(3)
        [exp(x)/x, exp(x)/x^2, 2*exp(x)/x^3]
        """
        count = natural(n, "the number of terms")
        require_within("steps", 0 if is_finite(self._fraction) else count**2, "so many terms")
        return list(map(self._new, expansions.first_terms(self._fraction, n)))

    def _dominant(self) -> tuple[Word, Number]:
        if (found := expansions.dominant(self._fraction)) is expansions.NO_TERM:
            raise DomainError("0 has no dominant term")
        return found

    def dominant_monomial(self) -> Transseries:
        return self._new(term(self._dominant()[0]))

    def dominant_coefficient(self) -> Constant:
        return self._parent._base(self._dominant()[1])

    def coefficient(self, monomial: object) -> Constant:
        """The coefficient of a monomial, however many terms come before it."""
        terms = self._parent(monomial).terms(2)
        if len(terms) != 1 or terms[0].dominant_coefficient() != 1:
            raise DomainError(f"{brief(monomial)} is not a monomial of {self._parent}")
        return (self / terms[0]).evaluation()

    def limit(self) -> Constant | float:
        """The limit at +∞: a constant, or ``math.inf`` or ``-math.inf``.

        >>> TransseriesField(QQ)("x*(sqrt(x^2 + 1) - x)").limit()
        1/2
        """
        word, c = expansions.dominant(self._fraction)
        if growth(word) > 0:
            return math.inf if c > 0 else -math.inf
        return self._parent._base(0 if word else c)

    def split(self) -> tuple[Transseries, Constant, Transseries]:
        """The large part, whose terms all tend to ±∞; the constant term; and the small part.

        >>> TransseriesField(QQ)("x^2/(x - 1)").split()
        (x, 1, 1/(x - 1))
        """
        large, c = expansions.large_and_constant(self._fraction)
        return self._new(large), self._parent._base(c), self._new(self._fraction - large - constant(c))

    def large_part(self) -> Transseries:
        return self.split()[0]

    def small_part(self) -> Transseries:
        return self.split()[2]

    # Comparison

    def _sign(self) -> int:
        _, c = expansions.dominant(self._fraction)
        return 1 if c > 0 else -1 if c else 0

    def is_zero(self) -> bool:
        f = self._fraction
        # An integral can cancel as a whole although none of its coefficients is zero as a formula.
        if any(isinstance(g, Solution) for g in f.generators) and not f.derivative().top:
            return not expansions.constant_term(f)
        return expansions.dominant(f) is expansions.NO_TERM

    def _is_known_zero(self) -> bool:
        return not self._fraction.top

    def _eq_(self, other: Transseries) -> bool:
        return self._sub_(other).is_zero()

    def agrees_with(self, other: object, n: int) -> bool:
        """Whether the first n terms of the two are equal."""
        other = self._parent(other) if isinstance(other, str) else other
        if not isinstance(left := self + self._parent.zero() * other, Transseries):
            raise TypeError(f"a transseries is compared with a transseries, not with {brief(other)}")
        return left.terms(n) == left._parent(other).terms(n)

    def _order(self, other: object, relation: Relation) -> bool:
        def compare(f: Element, g: Element) -> bool:
            return relation((f - g)._sign(), 0) if isinstance(f, Transseries) else NotImplemented

        return self._compare(other, compare)

    def __abs__(self) -> Transseries:
        return self * self._sign()

    def _as_fraction(self) -> tuple[int, int] | None:
        return self.evaluation()._as_fraction() if not self._fraction.generators else None

    def _exponents(self) -> dict[Exponents, Constant] | None:
        """The terms by (k, n, c), if they are all x^k·log(x)^n·exp(cx)."""
        scale, constants = self._parent._functions.scale, self._parent._base
        x, logarithm, terms = scale.logarithm(0), scale.logarithm(1), {}
        for word, a in self._fraction.top.items():
            powers = dict(word)
            k, n = (constants(powers.pop(g, 0))._as_integer() for g in (x, logarithm))
            rates = [c for g, c in powers.items() if g.is_scale and g.logarithm == x**1]
            if self._fraction.bottom or k is None or n is None or n < 0 or len(rates) < len(powers):
                return None
            terms[k, n, constants(rates[0]) if rates else 0] = constants(a)
        return terms

    def _hash_(self) -> int:
        if not is_finite(self._fraction):
            raise TypeError(f"{brief(self)} is unhashable: only a transseries written as a finite sum has a hash")
        field, terms = self._parent, self._exponents()
        for ring in (LaurentLogRing, ExponentialPolynomialRing) if terms is not None else ():
            if all(ring(field._base, names=field._names)._key(*key) is not None for key in terms or ()):
                return hash(ring(field._base, names=field._names)._from_exponents(terms or {}))
        return hash(frozenset(map(field._base, self._fraction.top.values())))

    def _bits(self) -> int:
        return sum(256 + self._parent._base(c)._bits() for c in self._fraction.top.values())

    def _printed_terms(self) -> list[Term]:
        return self._fraction.printed()

    def __reduce__(self) -> Reduction:
        return self._parent, (repr(self),)


class TransseriesField(OneVariable[Transseries]):
    """The grid-based transseries at x → +∞, over ``QQ`` or the real constants of ``ClosedFormField()``.

    Every element that is not zero has an inverse, and every element has an integral. E is the coefficient of 1.

    >>> T = TransseriesField(QQ)
    >>> T("1/(x*log(x))").integral(), T("exp(x)") > T("x^1000")
    (log(log(x)), True)
    """

    def __init__(self, constants: Parent, names: object = "x") -> None:
        if constants is not QQ and not isinstance(constants, ClosedFormField):
            raise DomainError(f"transseries need ordered constants, QQ or ClosedFormField(), not {constants}")
        super().__init__(constants, IntegroDifferentialRings().Field(), names)
        self._functions = Functions(self._names[0])

    def _scalar(self, c: Number) -> Number:
        """A constant as a coefficient or an exponent. Rational ones are gmpy2's, which hash and compare fastest."""
        if (fraction := c._as_fraction()) is not None:
            return mpq(*fraction)
        if c != c.conjugate():
            raise DomainError(f"{brief(c)} is not real, so it is not in {self}; use ExponentialPolynomialRing")
        return c

    def _numerical(self, f: Function) -> RealValues:
        return RealValues(f)

    def _from_constant(self, c: Constant) -> Transseries:
        return Transseries(self, constant(self._scalar(c)))

    def _element_constructor_(self, value: object) -> Transseries:
        if isinstance(value, ElementaryElement):
            x = self.gen()
            return self.sum(a * x**k * log(x) ** n * exp(c * x) for (k, n, c), a in value._by_exponents().items())
        if isinstance(value, Transseries):
            return self(substituted(value._fraction.expr(), {value._parent._names[0]: name(self._names[0])}))
        return super()._element_constructor_(value)

    def sum(self, summands: Iterable[object]) -> Transseries:
        return Transseries(self, total(self(f)._fraction for f in summands))

    def gens(self) -> tuple[Transseries, ...]:
        return (Transseries(self, self._functions.scale.logarithm(0) ** 1),)

    def some_elements(self) -> list[Transseries]:
        x = self.gen()
        return [self.one(), x, 1 / x, log(x) * x._root_(2), exp(x) / x - 2, 1 / (1 + x), exp(-x)]

    def _coordinates_(self, elements: Sequence[Transseries]) -> Coordinates[Transseries]:
        formulas = [f._fraction for f in elements]
        family, rows, _ = coordinates(
            [ONE, *formulas], lambda p: {w: self._base(c) for w, c in p.items()}, term, self._base
        )
        return [Transseries(self, f) for f in family], rows[1:], all(g.is_scale for f in formulas for g in f.generators)

    def _latex_generators(self, x: str) -> str:
        return f"[[[{x}]]]"


@coercions.maps.register((PolynomialRing, LaurentLogRing, TransseriesField), TransseriesField)
def _at_infinity(source: Parent, target: Parent) -> Map | None:
    return target._element_constructor_ if fits(source, target) else None


@coercions.maps.register(ExponentialPolynomialRing, TransseriesField)
def _exponentials(source: ExponentialPolynomialRing, target: Parent) -> Map | None:
    return _at_infinity(source, target) if source._evaluation == "constant_term" and source.base_ring() is QQ else None
