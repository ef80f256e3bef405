"""The differential field K(x) of rational functions, over any field of constants.

An element is a pair of coprime polynomials, the second monic. Arithmetic needs only gcds. The factors of a denominator,
its places, are found when partial fractions or printing ask for them.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING
from weakref import WeakValueDictionary

from categories import (
    AnElement,
    DifferentialRings,
    DomainError,
    Element,
    LimitError,
    Parent,
    ParseError,
    Reduction,
    Rings,
    UndecidableError,
    UnsupportedError,
    brief,
    common_parent,
)
from categories.sharing import lock
from idalg.constants.base import ComplexNumber
from idalg.constants.rationals import QQ, ZZ
from idalg.constants.substitution import Values
from idalg.expr.printing import expr_of
from idalg.expr.terms import Term, as_term, power, quotient
from idalg.expr.tree import name, substituted
from idalg.rings.base import Constant, Coordinates, Function
from idalg.rings.basis import HASHED_POWERS, expansion_hash
from idalg.rings.elementary import ElementaryElement
from idalg.rings.hurwitz import HurwitzPolynomial
from idalg.rings.laurent_log import LaurentLogRing
from idalg.rings.one_variable import OneVariable
from idalg.rings.polynomial import Polynomial, PolynomialRing

# Printing does not wait for the factors of a denominator of higher degree.
_FACTORED_DEGREE = 64


class Place:
    """A monic irreducible polynomial. Equal ones are one object."""

    def __init__(self, field: RationalFunctionField, polynomial: Polynomial) -> None:
        self.field, self.polynomial, self.degree = field, polynomial, polynomial.degree()
        self.is_origin = not polynomial[0]
        self.rank = (not self.is_origin, self.degree, repr(polynomial))  # for the order of printing

    def __repr__(self) -> str:
        return repr(self.polynomial)

    def without(self, p: Polynomial) -> tuple[Polynomial, int]:
        """p ≠ 0 divided by this polynomial as often as that goes, and how often that is."""
        if self.is_origin:
            n = valuation(p)
            return p._shifted(-n), n
        n = 0
        while p.degree() >= self.degree and not (division := p._divmod(self.polynomial))[1]:
            p, n = division[0], n + 1
        return p, n


Divisor = Mapping[Place, int]  # a product of powers of places


def valuation(p: Polynomial) -> int:
    """The lowest power of x in a polynomial that is not zero."""
    return 0 if p[0] else min(p._terms())


def divided(p: Polynomial, monic: Polynomial) -> Polynomial:
    """The quotient by a monic divisor."""
    degree = monic.degree()
    if degree == 0:
        return p
    return p._shifted(-degree) if valuation(monic) == degree else p._divided(monic)


def _cancelled(p: Polynomial, monic: Polynomial) -> tuple[Polynomial, Polynomial]:
    """The two without their gcd."""
    if p.degree() == 0 or monic.degree() == 0:
        return p, monic
    gcd = p._gcd(monic)
    return divided(p, gcd), divided(monic, gcd)


def has_formula(f: Function) -> bool:
    return len(f.parent()._names) == 1 and f.parent().is_commutative()


def formula_in(ring: Parent[AnElement], f: Function) -> AnElement:
    """What the formula of a function of one variable means in another ring."""
    return ring(substituted(expr_of(f), {f.parent()._names[0]: name(ring._names[0])}))


def from_formula(ring: Parent[AnElement], f: Function) -> AnElement:
    """A series or another function, by its formula. The way back proves that this means the same in the ring."""
    with suppress(DomainError, ParseError, UndecidableError, UnsupportedError):
        found = formula_in(ring, f)
        if f.parent()(found) == f:
            return found
    raise UnsupportedError(f"{brief(f)} is not known to be in {ring}: its formula does not show it")


class RationalFunction(Function):
    """An element of ``RationalFunctionField``."""

    # Until ``_is_factored``, ``_places`` holds those that the operands had, which spare most of the factoring.
    __slots__ = ("_top", "_bottom", "_places", "_is_factored")
    _parent: RationalFunctionField

    if TYPE_CHECKING:

        def parent(self) -> RationalFunctionField: ...

    def __init__(self, parent: RationalFunctionField, top: Polynomial, bottom: Polynomial, places: Divisor) -> None:
        self._parent, self._top, self._bottom = parent, top, bottom
        self._places, self._is_factored = places, False

    def numerator(self) -> Polynomial:
        """The numerator in lowest terms, as a polynomial."""
        return self._top

    def denominator(self) -> Polynomial:
        """The monic denominator in lowest terms, as a polynomial.

        >>> RationalFunctionField(QQ)("x/(2*x^2 + 6*x)").denominator()
        x + 3
        """
        return self._bottom

    def _poles(self) -> Divisor:
        """The factors of the denominator."""
        if not self._is_factored:
            self._places = self._parent._factored(self._bottom, list(self._places))
            self._is_factored = True
        return self._places

    def _leading_term(self) -> tuple[int, Constant]:
        """k and c with this function = c·x^k + … at 0."""
        above, below = valuation(self._top), valuation(self._bottom)
        return above - below, self._top[above] / self._bottom[below]

    def _substituted(self, values: Values) -> RationalFunction:
        """Making k·x + 1 monic divides by k. So if that fails, each other coefficient takes its turn to be 1."""
        with suppress(ZeroDivisionError):
            return super()._substituted(values)
        for c in self._bottom._terms().values():
            with suppress(ZeroDivisionError):
                top, bottom = (self._parent((p / c)._substituted(values)) for p in (self._top, self._bottom))
                return top / bottom
        raise ZeroDivisionError

    # Arithmetic

    def _add_(self, other: RationalFunction) -> RationalFunction:
        """Henrici's sum: only what the denominators share can cancel."""
        a, b, c, d = self._top, self._bottom, other._top, other._bottom
        if b._eq_(d):
            top, bottom = _cancelled(a._add_(c), b)
        else:
            shared = b._gcd(d)
            b, d = divided(b, shared), divided(d, shared)
            top, shared = _cancelled(a._mul_(d)._add_(c._mul_(b)), shared)
            bottom = b._mul_(d)._mul_(shared)
        return RationalFunction(self._parent, top, bottom, {**self._places, **other._places})

    def _mul_(self, other: RationalFunction) -> RationalFunction:
        a, d = _cancelled(self._top, other._bottom)
        c, b = _cancelled(other._top, self._bottom)
        return RationalFunction(self._parent, a._mul_(c), b._mul_(d), {**self._places, **other._places})

    def _neg_(self) -> RationalFunction:
        return RationalFunction(self._parent, self._top._neg_(), self._bottom, self._places)

    def _scaled(self, c: Constant) -> RationalFunction:
        top = self._top._scaled(c)
        return RationalFunction(self._parent, top, self._bottom, self._places) if top else self._parent.zero()

    def _inverse_(self) -> RationalFunction:
        scale = self._top[self._top.degree()].inverse()
        return RationalFunction(self._parent, self._bottom._scaled(scale), self._top._scaled(scale), {})

    def _pow_(self, n: int) -> RationalFunction:
        return RationalFunction(self._parent, self._top**n, self._bottom**n, self._places)

    def _derivative_(self) -> RationalFunction:
        """(a/b)′ = (a′·r − a·s)/(b·r), where s/r is b′/b in lowest terms."""
        a, b = self._top, self._bottom
        s, r = _cancelled(b._derivative_(), b)
        top, bottom = a._derivative_()._mul_(r)._sub_(a._mul_(s)), b._mul_(r)
        if self._parent.characteristic():  # only there can a pole fail to grow
            top, bottom = _cancelled(top, bottom)
        return RationalFunction(self._parent, top, bottom, self._places)

    def _root_(self, n: int) -> RationalFunction:
        """The root whose expansion at 0 starts with the root of this one's first coefficient."""
        field = self._parent
        if not self:
            return self
        powers = {**field._factored(self._top), **{place: -m for place, m in self._poles().items()}}
        if any(m % n for m in powers.values()):
            return super()._root_(n)
        root = field._product({place: m // n for place, m in powers.items()})
        return root._scaled(self._leading_term()[1]._root_(n) / root._leading_term()[1])

    def _advice(self) -> str:
        return "; it needs a larger ring, such as DFiniteRing or TransseriesField"

    def _value_at_(self, point: Element) -> Element:
        if isinstance(point, Polynomial):
            point = point.parent().fraction_field()(point)
        bottom = self._bottom._value_at_(point)
        if bottom.is_zero():
            raise DomainError(f"{brief(self)} has a pole at {brief(point)}")
        return self._top._value_at_(point) / bottom

    def _quotient_in(self, ring: Parent[AnElement]) -> AnElement:
        """This function in another ring that holds the polynomials."""
        return ring(self._top) / ring(self._bottom) if self._bottom.degree() else ring(self._top)

    # Comparison

    def _eq_(self, other: RationalFunction) -> bool:
        return self._bottom._eq_(other._bottom) and self._top._eq_(other._top)

    def is_zero(self) -> bool:
        return self._top.is_zero()

    def _vanishes_below(self, n: int) -> bool:
        return not self or self._leading_term()[0] >= n

    def _as_constant(self) -> Constant | None:
        return None if self._bottom.degree() else self._top._as_constant()

    def _as_fraction(self) -> tuple[int, int] | None:
        return None if self._bottom.degree() else self._top._as_fraction()

    def _laurent_terms(self) -> dict[int, Constant] | None:
        """The coefficients of the powers of x, if there is no pole but 0."""
        order = self._bottom.degree()
        return {k - order: c for k, c in self._top._terms().items()} if valuation(self._bottom) == order else None

    def _hash_(self) -> int:
        """As in the other rings that hold this function."""
        field = self._parent
        if self._bottom.degree() == 0:
            return hash(self._top)
        if field not in Rings().ContainingRationals():
            return hash((self._top, self._bottom))
        if (terms := self._laurent_terms()) is not None:
            return hash(LaurentLogRing(field._base, field._names)({(k, 0): c for k, c in terms.items()}))
        above, below = valuation(self._top), valuation(self._bottom)
        series: list[Constant] = []
        for k in range(HASHED_POWERS):
            known = sum(c * self._bottom[below + k - i] for i, c in enumerate(series))
            series.append((self._top[above + k] - known) / self._bottom[below])
        return expansion_hash({(k, 0): c for k, c in enumerate(series, above - below) if c})

    def _bits(self) -> int:
        return self._top._bits() + self._bottom._bits()

    # Text

    def _printed_terms(self) -> list[Term]:
        """The denominator is factored, unless that is slow or would bring in new numbers."""
        if self._bottom.degree() > _FACTORED_DEGREE or isinstance(self._top[0], ComplexNumber):
            return self._expanded_terms()
        return self._factored_terms()

    def _expanded_terms(self) -> list[Term]:
        return quotient(self._top._printed_terms(), self._bottom._printed_terms())

    def _factored_terms(self) -> list[Term]:
        try:
            poles = self._poles()
        except (UnsupportedError, LimitError):
            return self._expanded_terms()
        terms = self._top._printed_terms()
        for place in sorted(poles, key=lambda place: place.rank):
            terms = [as_term(terms).times(power(expr_of(place.polynomial), -poles[place]))]
        return terms

    def __reduce__(self) -> Reduction:
        return self._parent, ((self._top, self._bottom),)


class RationalFunctionField(OneVariable[RationalFunction]):
    """The rational functions over a field. It reads a pair as numerator and denominator.

    It has no integration, since 1/x has no antiderivative; ``HyperlogarithmRing`` adds the missing ones.

    >>> F = RationalFunctionField(QQ)
    >>> f = F("(x^2 - 1)/(x^2 + 3*x + 2)")
    >>> f, f.derivative(), f(4), f(1/F.gen())
    ((x - 1)/(x + 2), 3/(x + 2)^2, 1/2, (-1/2*x + 1/2)/(x + 1/2))
    """

    Element = RationalFunction

    def __init__(self, constants: Parent, names: object = "x") -> None:
        if not constants.is_field():
            raise DomainError(f"RationalFunctionField needs a field of constants like QQ or GF(7), not {constants}")
        super().__init__(constants, DifferentialRings().Field(), names)
        self._polynomials = PolynomialRing(constants, names)
        self._known_places: WeakValueDictionary[Polynomial, Place] = WeakValueDictionary()

    @classmethod
    def _normalize_arguments(cls, **arguments: object) -> dict[str, object]:
        return super()._normalize_arguments(**arguments) | ({"constants": QQ} if arguments["constants"] is ZZ else {})

    def _from_polynomial(self, p: Polynomial) -> RationalFunction:
        return RationalFunction(self, p, self._polynomials.one(), {})

    def _from_constant(self, c: Constant) -> RationalFunction:
        return self._from_polynomial(self._polynomials._from_constant(c))

    def _from_int(self, n: int) -> RationalFunction:
        return self._from_polynomial(self._polynomials._from_int(n) or self._polynomials(n))

    def _from_laurent_terms(self, terms: Mapping[int, Constant]) -> RationalFunction:
        order = max([0, *(-k for k, c in terms.items() if c)])
        top = self._polynomials._from_terms({k + order: c for k, c in terms.items() if c})
        return RationalFunction(self, top, self._polynomials._monomial(order) if order else self._polynomials.one(), {})

    def _element_constructor_(self, value: object) -> RationalFunction:
        if isinstance(value, tuple) and len(value) == 2:
            return self(value[0]) / self(value[1])
        if isinstance(value, Polynomial | HurwitzPolynomial):
            return self._from_polynomial(self._polynomials(value))
        if isinstance(value, RationalFunction):
            return value._quotient_in(self)
        if isinstance(value, ElementaryElement):
            terms = value._by_exponents()
            if not any(n or c for _, n, c in terms):
                return self._from_laurent_terms({k: self._base(a) for (k, _, _), a in terms.items()})
        elif isinstance(value, Function) and has_formula(value):
            return from_formula(self, value)
        return super()._element_constructor_(value)

    def __contains__(self, value: object) -> bool:
        if not isinstance(value, Function) or not has_formula(value) or value.parent()._names != self._names:
            return super().__contains__(value)
        try:
            found = self(value)
            # A series modulo p has no parent in common with this field, so the two are compared as series.
            meet = common_parent(self, value.parent()) is not None
            return (found if meet else value.parent()(found)) == value
        except (DomainError, TypeError, ZeroDivisionError):
            return False
        except UnsupportedError as error:
            raise UndecidableError(str(error)) from None

    def gens(self) -> tuple[RationalFunction, ...]:
        return (self._from_polynomial(self._polynomials.gen()),)

    def some_elements(self) -> list[RationalFunction]:
        x = self.gen()
        return [self.zero(), self.one(), x, 1 / x**2, (x + self._base.an_element()) / (x**2 + 1), x**3 / (x - 1) ** 2]

    def _cleared(self, functions: Sequence[RationalFunction]) -> tuple[list[Polynomial], Polynomial]:
        """The numerators over the least common denominator, and that."""
        bottom = self._polynomials.one()
        for f in functions:
            bottom *= _cancelled(bottom, f._bottom)[1]
        return [f._top * divided(bottom, f._bottom) for f in functions], bottom

    def _coordinates_(self, elements: Sequence[RationalFunction]) -> Coordinates[RationalFunction]:
        tops, bottom = self._cleared(elements)
        powers, rows, _ = self._polynomials._coordinates_(tops)
        return [self((p, bottom)) for p in powers], rows, True

    def _why_no_integration(self) -> str:
        way_out = "" if self.characteristic() else "; use HyperlogarithmRing or DFiniteRing"
        return f"1/{self._names[0]} has no rational antiderivative{way_out}"

    def _latex_generators(self, x: str) -> str:
        return f"({x})"

    # Places

    def _place(self, irreducible: Polynomial) -> Place:
        with lock:
            known = self._known_places.get(irreducible)
            return known or self._known_places.setdefault(irreducible, Place(self, irreducible))

    def _factored(self, p: Polynomial, suspects: Sequence[Place] = ()) -> dict[Place, int]:
        """The places of a polynomial that is not zero. The suspects are tried by division first."""
        found = {}
        for place in suspects:
            p, found[place] = place.without(p)
        if order := valuation(p):
            p, found[self._place(self._polynomials.gen())] = p._shifted(-order), order
        if p.degree() > 0:
            found |= {self._place(factor): m for factor, m in p.factor()}
        return {place: m for place, m in found.items() if m}

    def _product(self, powers: Divisor) -> RationalFunction:
        """Π place^n, for any integers n."""
        top = bottom = self._polynomials.one()
        for place, n in powers.items():
            top *= place.polynomial ** max(n, 0)
            bottom *= place.polynomial ** max(-n, 0)
        return RationalFunction(self, top, bottom, powers)
