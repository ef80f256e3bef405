"""The field of transseries, and its elements."""

import math
from collections.abc import Sequence
from typing import Any

from gmpy2 import mpq

from categories import DomainError, IntegroDifferentialRings, Map, Parent, brief, coercions, natural, require_within
from idalg.arith.linear_algebra import spanning_members
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.conversions import reader_for
from idalg.constants.functions import exp, log
from idalg.constants.ordered import Ordered
from idalg.constants.rationals import QQ
from idalg.expr.terms import Term
from idalg.rings.base import Coordinates, Function
from idalg.rings.conversions import fits
from idalg.rings.elementary import ElementaryElement, ElementaryRing
from idalg.rings.exponential import ExponentialPolynomialRing
from idalg.rings.laurent_log import LaurentLogRing
from idalg.rings.one_variable import OneVariable
from idalg.rings.polynomial import PolynomialRing
from idalg.special.transseries import expansions
from idalg.special.transseries.elementary import Functions
from idalg.special.transseries.fractions import Fraction, constant, total
from idalg.special.transseries.integrals import Solution, integral
from idalg.special.transseries.printing import Printer
from idalg.special.transseries.scale import growth


class Transseries(Ordered, Function):
    """A transseries. It prints as its exact formula, and ``terms(n)`` gives the start of its expansion."""

    __slots__ = ("_fraction",)

    def __init__(self, parent: Parent, fraction: Fraction) -> None:
        self._parent = parent
        self._fraction = fraction

    def _new(self, fraction: Fraction) -> "Transseries":
        return Transseries(self._parent, fraction)

    def _add_(self, other: Any) -> Any:
        return self._new(self._fraction + other._fraction)

    def _neg_(self) -> Any:
        return self._new(-self._fraction)

    def _mul_(self, other: Any) -> Any:
        return self._new(self._fraction * other._fraction)

    def _pow_(self, n: int) -> Any:
        if len(self._fraction.top) == 1:
            self._parent._base(next(iter(self._fraction.top.values()))) ** n  # raises if that would be too large
        require_within("steps", 100 * n * len(self._fraction.bottom), "this power")
        return super()._pow_(n)

    def _inverse_(self) -> Any:
        if self.is_zero():
            raise ZeroDivisionError(f"division by {brief(self)}, which is zero in {self._parent}")
        return self._new(self._fraction.inverse())

    def _derivative_(self) -> Any:
        return self._new(self._fraction.derivative())

    def _integral_(self) -> Any:
        return self._new(integral(self._parent._functions, self._fraction))

    def _evaluation_(self) -> Any:
        return expansions.constant_term(self._fraction)

    # Functions

    def _constant_value(self, function: str, compute: Any) -> Any:
        try:
            return self._parent._scalar(compute())
        except DomainError as error:
            raise DomainError(f"{function} of {brief(self)} is not in {self._parent}, since {error}") from None

    def _positive_coefficient(self, function: str) -> Any:
        if self._sign() <= 0:
            raise DomainError(
                f"{function} of {brief(self)} is not in {self._parent}: its argument must be positive at +∞"
            )
        return self._parent._base(expansions.dominant(self._fraction)[1])

    def _exp_(self) -> Any:
        fraction, c = self._parent._functions.exponential(self._fraction)
        return self._new(fraction.scaled(self._constant_value("exp", lambda: exp(self._parent._base(c)))))

    def _log_(self) -> Any:
        c = self._positive_coefficient("log")
        return self._new(
            self._parent._functions.logarithm(self._fraction) + constant(self._constant_value("log", lambda: log(c)))
        )

    def _root_(self, n: int) -> Any:
        return self._general_pow_(QQ(1, n))

    def _general_pow_(self, exponent: Any) -> Any:
        field = self._parent
        value = (
            exponent._fraction.top.get((), 0)
            if isinstance(exponent, Transseries) and exponent._fraction.level is None
            else exponent
        )
        if isinstance(value, Function) or not field._base.has_coerce_map_from(
            exponent.base_ring() if value is not exponent else exponent.parent()
        ):
            base = self + exponent.parent().zero()
            return exp(exponent * log(base))
        r = field._base(value)
        if r > 0 and self.is_zero():
            return self
        c = self._positive_coefficient("a power")
        return self._new(
            field._functions.power(self._fraction, field._scalar(r)).scaled(
                self._constant_value("a power", lambda: c**r)
            )
        )

    def _wave(self, function: str) -> Any:
        if self._fraction.level is None:
            return self._parent(getattr(self.evaluation(), f"_{function}_")())
        reason = "it oscillates" if self.large_part() else "the field is built with exp, log and ∫ alone"
        raise DomainError(
            f"{function}({brief(self)}) is not in {self._parent}: {reason}; "
            "use ExponentialPolynomialRing(ClosedFormField()), or DFiniteRing for expansions at 0"
        )

    def _sin_(self) -> Any:
        return self._wave("sin")

    def _cos_(self) -> Any:
        return self._wave("cos")

    # Asymptotics

    def terms(self, n: int) -> list["Transseries"]:
        """The n largest terms, or all of them if there are fewer.

        >>> TransseriesField(QQ)("exp(x)/x").integral().terms(3)
        [exp(x)/x, exp(x)/x^2, 2*exp(x)/x^3]
        """
        require_within(
            "steps", natural(n, "the number of terms") ** 2 if not self._fraction.is_finite() else 0, "so many terms"
        )
        return list(map(self._new, expansions.first_terms(self._fraction, n)))

    def _dominant(self) -> Any:
        if (found := expansions.dominant(self._fraction)) is None:
            raise DomainError("0 has no dominant term")
        return found

    def dominant_monomial(self) -> "Transseries":
        return self._new(Fraction({self._dominant()[0]: mpq(1)}, {}))

    def dominant_coefficient(self) -> Any:
        return self._parent._base(self._dominant()[1])

    def coefficient(self, monomial: Any) -> Any:
        """The coefficient of a monomial, however many terms come before it."""
        m = self._parent(monomial)
        if not m._fraction.is_finite() or list(m._fraction.top.values()) != [1]:
            raise DomainError(f"{brief(monomial)} is not a monomial of {self._parent}")
        return (self / m).evaluation()

    def limit(self) -> Any:
        """The limit at +∞: a constant, or ``math.inf`` or ``-math.inf``.

        >>> TransseriesField(QQ)("x*(sqrt(x^2 + 1) - x)").limit()
        1/2
        """
        word, c = expansions.dominant(self._fraction) or ((), 0)
        if growth(word) > 0:
            return math.inf if c > 0 else -math.inf
        return self._parent._base(0 if word else c)

    def split(self) -> tuple["Transseries", Any, "Transseries"]:
        """The large part, whose terms all tend to ±∞; the constant term; and the small part.

        >>> TransseriesField(QQ)("x^2/(x - 1)").split()
        (x, 1, 1/(x - 1))
        """
        large, c = expansions.large_and_constant(self._fraction)
        return self._new(large), self._parent._base(c), self._new(self._fraction - large - constant(c))

    def large_part(self) -> "Transseries":
        return self.split()[0]

    def small_part(self) -> "Transseries":
        return self.split()[2]

    # Comparison

    def _sign(self) -> int:
        found = expansions.dominant(self._fraction)
        return 0 if found is None else 1 if found[1] > 0 else -1

    def is_zero(self) -> bool:
        f = self._fraction
        # An integral can cancel as a whole although none of its coefficients is zero as a formula.
        if any(isinstance(g, Solution) for g in f.generators) and not f.derivative().top:
            return not expansions.constant_term(f)
        return expansions.dominant(f) is None

    def _is_known_zero(self) -> bool:
        return not self._fraction.top

    def _eq_(self, other: Any) -> bool:
        return self._sub_(other).is_zero()

    def agrees_with(self, other: Any, n: int) -> bool:
        """Whether the first n terms of the two are equal."""
        other = self._parent(other) if isinstance(other, str) else other
        if not isinstance(left := self + 0 * other, Transseries):
            raise TypeError(f"a transseries is compared with a transseries, not with {brief(other)}")
        return left.terms(n) == (other + 0 * self).terms(n)

    def _order(self, other: Any, relation: Any) -> Any:
        return self._compare(
            other, lambda f, g: relation((f - g)._sign(), 0) if isinstance(f, Transseries) else NotImplemented
        )

    def __abs__(self) -> Any:
        return self * self._sign()

    def _as_fraction(self) -> tuple[int, int] | None:
        return self.evaluation()._as_fraction() if self._fraction.level is None else None

    def _exponents(self) -> dict[tuple[int, int, Any], Any] | None:
        """The terms by (k, n, c), if they are all x^k·log(x)^n·exp(cx)."""
        scale, constants = self._parent._functions.scale, self._parent._base
        x, logarithm, terms = scale.logarithm(0), scale.logarithm(1), {}
        for word, a in self._fraction.top.items():
            powers: dict[Any, Any] = dict(word)
            k, n = (constants(powers.pop(g, 0))._as_integer() for g in (x, logarithm))
            rates = [c for g, c in powers.items() if g.is_scale and g.logarithm.key() == (x**1).key()]
            if self._fraction.bottom or k is None or n is None or n < 0 or len(rates) < len(powers):
                return None
            terms[k, n, constants(rates[0]) if rates else 0] = constants(a)
        return terms

    def _hash_(self) -> int:
        if not self._fraction.is_finite():
            raise TypeError(f"{brief(self)} is unhashable: only a transseries written as a finite sum has a hash")
        field, terms = self._parent, self._exponents()
        for ring in (LaurentLogRing, ExponentialPolynomialRing) if terms is not None else ():
            if all(ring(field._base, names=field._names)._key(*key) is not None for key in terms or ()):
                return hash(ring(field._base, names=field._names)._from_exponents(terms or {}))
        return hash(frozenset(map(field._base, self._fraction.top.values())))

    def _bits(self) -> int:
        return sum(256 + self._parent._base(c)._bits() for c in self._fraction.top.values())

    def _printed_terms(self) -> list[Term]:
        return self._parent._printer.terms(self._fraction)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._parent, (repr(self),)


class TransseriesField(OneVariable):
    """The grid-based transseries at x → +∞, over ``QQ`` or the real constants of ``ClosedFormField()``.

    Every element that is not zero has an inverse, and every element has an integral. E is the coefficient of 1.

    >>> T = TransseriesField(QQ)
    >>> T("1/(x*log(x))").integral(), T("exp(x)") > T("x^1000")
    (log(log(x)), True)
    """

    def __init__(self, constants: Parent, names: Any = "x") -> None:
        if constants is not QQ and not isinstance(constants, ClosedFormField):
            raise DomainError(f"transseries need ordered constants, QQ or ClosedFormField(), not {constants}")
        super().__init__(constants, IntegroDifferentialRings().Field(), names)
        self._functions, self._printer = Functions(), Printer(constants, self._names[0])

    def _scalar(self, c: Any) -> Any:
        """A constant as a coefficient or an exponent. Rational ones are gmpy2's, which hash and compare fastest."""
        if (fraction := c._as_fraction()) is not None:
            return mpq(*fraction)
        if c != c.conjugate():
            raise DomainError(f"{brief(c)} is not real, so it is not in {self}; use ExponentialPolynomialRing")
        return c

    def _from_constant(self, c: Any) -> Transseries:
        return Transseries(self, constant(self._scalar(c)))

    def _element_constructor_(self, value: Any) -> Any:
        if isinstance(value, ElementaryElement):
            x = self.gen()
            return self.sum(a * x**k * log(x) ** n * exp(c * x) for (k, n, c), a in value._by_exponents().items())
        if isinstance(value, Transseries):
            reader = reader_for(self)
            reader.names[value.parent().variable_names()[0]] = self.gen()
            return reader.read(repr(value))
        return super()._element_constructor_(value)

    def sum(self, summands: Any) -> Transseries:
        return Transseries(self, total(self(f)._fraction for f in summands))

    def gens(self) -> tuple[Any, ...]:
        return (Transseries(self, self._functions.scale.logarithm(0) ** 1),)

    def some_elements(self) -> list[Any]:
        texts = ("1", "{}", "1/{}", "log({0})*sqrt({0})", "exp({0})/{0} - 2", "1/(1 + {})", "exp(-{})")
        return [self(text.format(self._names[0])) for text in texts]

    def _coordinates_(self, elements: Sequence[Any]) -> Coordinates:
        fractions = [self.one()._fraction, *(f._fraction for f in elements)]
        is_independent = all(g.is_scale for f in fractions for g in f.generators)
        bottom = {factor: max(f.bottom.get(factor, 0) for f in fractions) for g in fractions for factor in g.bottom}
        # The words of the finite sums come first, so that those are written in them.
        words = list({word: None for f in fractions if not f.bottom for word in f.top})
        pieces = [*(Fraction({word: mpq(1)}, {}) for word in words), *fractions[1:]]
        if not bottom:
            places = {word: i for i, word in enumerate(words)}
            rows = [{places[word]: self._base(c) for word, c in f.top.items()} for f in fractions[1:]]
            return [Transseries(self, piece) for piece in pieces[: len(words)]], rows, is_independent
        vectors = [{word: self._base(c) for word, c in f.over(bottom).items()} for f in pieces]
        members, rows, _ = spanning_members(vectors, self._base)
        return [Transseries(self, pieces[i]) for i in members], rows[len(words) :], is_independent

    def _latex_generators(self, x: str) -> str:
        return f"[[[{x}]]]"


@coercions.maps.register((PolynomialRing, LaurentLogRing, TransseriesField), TransseriesField)
def _at_infinity(source: Parent, target: Parent) -> Map | None:
    return target._element_constructor_ if fits(source, target) else None


@coercions.maps.register(ExponentialPolynomialRing, TransseriesField)
def _exponentials(source: ExponentialPolynomialRing, target: Parent) -> Map | None:
    return _at_infinity(source, target) if source._evaluation == "constant_term" and source.base_ring() is QQ else None


@coercions.conversions.register(ElementaryRing, Transseries)
def _as_finite_sum(ring: ElementaryRing, f: Transseries) -> Any:
    if (terms := f._exponents()) is None:
        raise DomainError(f"{brief(f)} is not written as an element of {ring}")
    return ring._from_exponents({(k, n, c and ring._base(c)): ring._base(a) for (k, n, c), a in terms.items()})
