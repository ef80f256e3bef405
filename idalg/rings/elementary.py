"""What the rings spanned by functions x^k·log(x)^n·exp(cx) share: values, functions, printing and hashing.

A ring says which of these monomials it has, by translating between its keys and the exponents (k, n, c).
"""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any, Self, TypeVar

from categories import Category, DomainError, Element, Parent, Rings, UnsupportedError, brief, limits, require_within
from idalg.arith.shortening import shortened
from idalg.constants.base import ComplexNumber, FlintPolynomial, Ring
from idalg.constants.functions import exp, log
from idalg.constants.rationals import QQ
from idalg.expr.printing import printed_terms
from idalg.expr.terms import Term, applied, combination, factor, power, written
from idalg.expr.tree import Expr, call, name, parts
from idalg.rings.base import Constant, Function, Key
from idalg.rings.basis import BasisElement, BasisRing
from idalg.rings.division import exact_quotient, unipotent_inverse
from idalg.rings.one_variable import OneVariable, inherited_axioms

if TYPE_CHECKING:
    import typing_extensions as with_defaults

    M = with_defaults.TypeVar("M", bound="ElementaryElement", covariant=True, default="ElementaryElement")
else:
    M = TypeVar("M", covariant=True)

Number = Any  # a constant, or for speed a bare fraction of Python or FLINT
Rate = Constant | int  # the c of exp(cx); Python's 0 where there is no exponential
Exponents = tuple[int, int, Rate]  # (k, n, c)

_MOST_TERMS = 40  # for a longer sum no short form is sought


class ElementaryElement(BasisElement):
    """A finite sum of terms x^k·log(x)^n·exp(cx)."""

    __slots__ = ()
    _parent: ElementaryRing[Self]

    def _by_exponents(self) -> dict[Exponents, Constant]:
        exponents = self._parent._exponents
        return {exponents(key): c for key, c in self._terms().items()}

    def _single_term(self) -> tuple[int, int, Rate, Constant] | None:
        terms = self._terms()
        if len(terms) != 1:
            return None
        [(key, coefficient)] = terms.items()
        return *self._parent._exponents(key), coefficient

    def _hash_(self) -> int:
        constant = self._as_constant()
        return hash(frozenset(self._by_exponents().items()) if constant is None else constant)

    def _pow_(self, m: int) -> Self:
        term = self._single_term()
        if term is None:
            return super()._pow_(m)
        k, n, c, coefficient = term
        return self._parent._from_exponents({(m * k, m * n, c and m * c): coefficient**m})

    def _inverse_(self) -> Self:
        ring, term = self._parent, self._single_term()
        if term is not None and term[1] == 0:
            k, _, c, coefficient = term
            return ring._from_exponents({(-k, 0, -c): coefficient.inverse()}, lambda: f"1/({brief(self)})")
        if not ring.is_integral_domain():
            return unipotent_inverse(self)
        is_rational = not any(n or c for _, n, c in self._by_exponents())
        larger = "; use RationalFunctionField" if is_rational else self._advice()
        raise DomainError(f"{brief(self)} has no inverse in {ring}{larger}")

    def _div_(self, other: Self) -> Self:
        divides = self._parent.is_integral_domain() and not other.is_zero() and not other._is_unit_term()
        quotient = self._quotient(other) if divides else None
        return super()._div_(other) if quotient is None else quotient

    def _is_unit_term(self) -> bool:
        term = self._single_term()
        return bool(term and term[3].is_unit() and self._parent._key(-term[0], -term[1], -term[2]) is not None)

    def _quotient(self, other: Self) -> Self | None:
        """The exact quotient in an integral domain, or ``None``."""
        return exact_quotient(self, other)

    def _advice(self) -> str:
        if self._parent._base not in Rings().ContainingRationals():
            return "; HurwitzSeriesRing holds more"
        return "; use PowerSeriesRing if it has a Taylor series at 0, and else TransseriesField or SmoothFunctionRing"

    def _exp_(self) -> Self:
        ring, terms = self._parent, self._by_exponents()
        constant, rate, logarithm = (terms.pop(e, ring._base.zero()) for e in ((0, 0, 0), (1, 0, 0), (0, 1, 0)))
        k = logarithm._as_integer() if logarithm else 0
        if terms or k is None:
            return super()._exp_()
        return ring._from_exponents({(k, 0, rate): exp(constant)}, lambda: f"exp({brief(self)})")

    def _log_(self) -> Self:
        ring, term = self._parent, self._single_term()
        if term is None or term[1] != 0:
            return super()._log_()
        k, _, c, coefficient = term
        if k and ring._key(0, 1, 0) is None:
            raise ring._lacks((0, 1, 0), f"log({brief(self)})")
        start = _real_logarithm(coefficient, self) if k or c else log(coefficient)
        return ring._from_exponents({(0, 0, 0): start, (0, 1, 0): ring._base(k), (1, 0, 0): ring._base(c)})

    def _root_(self, m: int) -> Self:
        term = self._single_term()
        if len(self._terms()) > 1 and self._may_be_a_power():
            raise UnsupportedError(f"{self._parent} has no algorithm for a root of {brief(self)}{self._advice()}")
        if term is None or term[0] % m or term[1]:
            return Function._root_(self, m)
        k, _, c, coefficient = term
        return self._parent._from_exponents({(k // m, 0, c and self._parent._base(c) / m): coefficient._root_(m)})

    def _may_be_a_power(self) -> bool:
        """For m ≥ 2, f = g^m divides f′² = m²·g^(2m − 2)·g′²."""
        return not self._parent.is_integral_domain() or (self._derivative_() ** 2)._quotient(self) is not None

    def _value_at_(self, point: Element) -> Element:
        terms = self._by_exponents()
        if any(k < 0 or n for k, n, _ in terms) and point._is_known_zero():
            raise DomainError(f"{brief(self)} is singular at 0; its evaluation() is the constant term")
        zero = self._parent._base.zero() * point
        point += zero
        logarithm = _real_logarithm(point, self) if any(n for _, n, _ in terms) else None
        values = []
        for (k, n, c), value in terms.items():
            value *= point**k if logarithm is None else point**k * logarithm**n
            values.append(value * exp(c * point) if c else value)
        return zero.parent().sum(values)

    def _vanishes_below(self, bound: int) -> bool:
        terms = self._by_exponents()
        if any(c for _, _, c in terms):
            f = self
            for _ in range(bound):
                if f(0):
                    return False
                f = f._derivative_()
            return True
        return all(k >= bound for k, _, _ in terms)

    def _shortened_(self, expr: Expr) -> Expr:
        ring = self._parent
        if not ring._has_short_forms() or len(parts(expr, "sum")) > _MOST_TERMS:
            return expr
        if ring._base is QQ and not any(n or c for _, n, c in self._by_exponents()):
            return expr  # a polynomial with numbers as coefficients is read by its powers
        positive = ring._base._positive_parameters() if isinstance(ring._base, Ring) else None
        return shortened(expr, ring._names, positive=positive)


def _real_logarithm(c: Element, f: Function) -> Element:
    """The rules for logarithms here, such as log(x²) = 2·log(x), hold only for what is positive."""
    logarithm = log(c)
    if isinstance(logarithm, ComplexNumber) and logarithm._is_known_unreal():
        raise UnsupportedError(
            f"{f.parent()} takes logarithms only of what is positive, unlike {brief(c)} for {brief(f)}; "
            "use SmoothFunctionRing"
        )
    return logarithm


class FlintElement(ElementaryElement):
    """An element held as a FLINT polynomial.

    ``_height`` bounds the bits of a coefficient. It is cheap to carry along, and is measured anew only when it alarms.
    """

    __slots__ = ("_flint", "_height")
    _flint: FlintPolynomial
    _height: int

    def _measured(self) -> int:
        """The true height, which is also kept."""
        self._missing("_measured")

    def _joint_height(self, other: FlintElement, length: int = 0) -> int:
        """A bound for a sum or product of that many terms, or 0 if FLINT is not to compute it."""
        length = length or len(self._flint) + len(other._flint)
        height = self._height + other._height + 64
        if length * height <= limits._least_bits:
            return height
        if length * height > limits.bits:
            height = self._measured() + other._measured() + 64
        return height if length * height <= limits.bits else 0

    def is_zero(self) -> bool:
        return self._flint.is_zero()

    _is_known_zero = is_zero

    def _bits(self) -> int:
        return len(self._flint) * (self._measured() + 64)


class ElementaryRing(OneVariable[M], BasisRing[M]):
    """A ring spanned by some of the monomials x^k·log(x)^n·exp(cx)."""

    def __init__(self, constants: Parent, category: Category, names: object) -> None:
        super().__init__(constants, category & inherited_axioms(constants), names)
        self._x = name(self._names[0])
        # A long sum has few powers, and shares their formulas.
        self._x_to = lru_cache(maxsize=1024)(partial(power, self._x))
        self._log_to = lru_cache(maxsize=1024)(partial(power, call("log", self._x)))

    @abstractmethod
    def _exponents(self, key: Key) -> Exponents:
        """The exponents (k, n, c) of a basis element."""

    @abstractmethod
    def _key(self, k: int, n: int, c: Rate) -> Key | None:
        """The key of the monomial with these exponents, or ``None`` if it is not in this ring."""

    def _lacks(self, exponents: Exponents, expression: str) -> DomainError:
        k, n, c = exponents
        has_poles = k < 0 or n or self._key(-1, 0, 0) is not None
        has_exponentials = c or self._key(0, 0, 1) is not None
        if has_poles and has_exponentials:
            larger = "a ring of series, LaurentLogSeriesRing"
        else:
            larger = "ExponentialPolynomialRing" if c else "LaurentLogRing"
        if self._base not in Rings().ContainingRationals():
            without_logarithm = "HurwitzSeriesRing" if c else "RationalFunctionField over a field"
            larger = f"{larger} over QQ" if n else without_logarithm
        return DomainError(f"{expression} is not in {self}; use {larger}")

    def _from_exponents(self, terms: Mapping[Exponents, Constant], expression: Callable[[], str] | None = None) -> M:
        pairs = []
        for exponents, coefficient in terms.items():
            if not coefficient.is_zero():
                key = self._key(*exponents)
                if key is None:
                    raise self._lacks(exponents, expression() if expression else written([self._printed(*exponents)]))
                pairs.append((key, coefficient))
        return self._collected(pairs)

    def _element_constructor_(self, value: object) -> M:
        if isinstance(value, ElementaryElement):
            convert, given = self._base, value._by_exponents().items()
            terms: dict[Exponents, Constant] = {(k, n, c and convert(c)): convert(a) for (k, n, c), a in given}
            return self._from_exponents(terms, lambda: brief(value))
        return super()._element_constructor_(value)

    def gens(self) -> tuple[M, ...]:
        return (self._monomial(self._key(1, 0, 0)),)

    def _has_short_forms(self) -> bool:
        return isinstance(self._base, Ring) and self._base._has_short_forms()

    def _repr_term(self, key: Key) -> str:
        return written([self._printed_monomial(key)])

    def _sorted(self, keys: Iterable[Key]) -> list[Key]:
        """The terms without an exponential come first, then each exponential with its polynomial."""
        exponents = {key: self._exponents(key) for key in keys}
        rates = {self._base(c) for _, _, c in exponents.values() if c}
        by_size = sorted(rates, key=lambda c: c._sort_key(), reverse=True) if len(rates) > 1 else rates
        places: dict[Rate, int] = {c: place for place, c in enumerate(by_size, 1)}
        ranks = {key: (places[c] if c else 0, -k, -n) for key, (k, n, c) in exponents.items()}
        return sorted(ranks, key=ranks.__getitem__)

    def _of_multiple(self, function: str, c: Constant) -> Term:
        """The function of c·x."""
        return factor(applied(function, combination([(printed_terms(c), factor(self._x))])))

    def _printed(self, k: int, n: int, c: Rate) -> Term:
        term = self._x_to(k)
        if n:
            term = term.times(self._log_to(n))
        return term.times(self._of_multiple("exp", self._base(c))) if c else term

    def _printed_monomial(self, key: Key) -> Term:
        return self._printed(*self._exponents(key))


def integral_by_parts(polynomial: Mapping[int, Number], rate: Number) -> dict[int, Number]:
    """The polynomial q with (q·exp(rate·t))′ = p·exp(rate·t), for rate ≠ 0. Both map degrees to coefficients."""
    degree = max(polynomial)
    if degree > 100:
        require_within("bits", min(degree, 2**64) ** 2 * math.log2(degree) / 2, "this integral")
    q = {degree: polynomial[degree] / rate}
    for n in range(degree, 0, -1):
        q[n - 1] = (polynomial.get(n - 1, 0) - n * q[n]) / rate
    return q
