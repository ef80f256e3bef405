"""Sparse polynomials in generators, and fractions of them with a factored denominator. Neither is ever changed."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import TYPE_CHECKING, Generic, TypeVar

from categories import Element, Parent
from categories.sharing import cached_property
from idalg.arith.linear_algebra import spanning_members
from idalg.expr.terms import Term, as_expr, as_term, written
from idalg.expr.tree import Expr
from idalg.rings.extension.monomials import C, G, Monomial, Number, monomial_product

if TYPE_CHECKING:
    from idalg.rings.extension.rules import Extension

K = TypeVar("K")


class Polynomial(dict[Monomial[G], C]):
    """The coefficients that are not zero, by monomial."""

    __slots__ = ("extension", "_hash")

    def __init__(self, extension: Extension[G, C], terms: Iterable[tuple[Monomial[G], C]] = ()) -> None:
        self.extension, self._hash = extension, 0
        for monomial, c in terms:
            known = self.pop(monomial, None)
            if total := c if known is None else known + c:
                self[monomial] = total

    def __hash__(self) -> int:  # type: ignore[override]
        self._hash = self._hash or hash(frozenset(self.items()))
        return self._hash

    def mapped(self, function: Callable[[C], C]) -> Polynomial[G, C]:
        return Polynomial(self.extension, [(monomial, function(c)) for monomial, c in self.items()])

    def __add__(self, other: Polynomial[G, C]) -> Polynomial[G, C]:
        return Polynomial(self.extension, [*self.items(), *other.items()])

    def __neg__(self) -> Polynomial[G, C]:
        return self.mapped(lambda c: -c)

    def __mul__(self, other: Polynomial[G, C]) -> Polynomial[G, C]:
        self.extension.check_product(self, other)
        pairs = [(a, b, c * d) for a, c in self.items() for b, d in other.items()]
        if self.extension.has_families:
            return Polynomial(self.extension, [term for pair in pairs for term in self.extension.product(*pair)])
        return Polynomial(self.extension, [(monomial_product(a, b), c) for a, b, c in pairs])

    def __pow__(self, n: int) -> Polynomial[G, C]:
        if n <= 1:
            return self if n else self.extension.one.top
        half = self ** (n // 2)
        return half * half * self if n % 2 else half * half

    def families(self) -> set[str]:
        return {g.family for monomial in self for g, _ in monomial if g.family}

    def holds_radicand(self) -> bool:
        return any(g.whole_part(n) for monomial in self for g, n in monomial if g.relation)

    def derivative(self) -> Fraction[G, C]:
        """The chain rule: the derivatives of the coefficients, plus Σ ∂p/∂g·g′."""
        partials: dict[G, list[tuple[Monomial[G], C]]] = {}
        for monomial, c in self.items():
            for g, n in monomial:
                lowered = monomial if g.is_unit else monomial_product(monomial, ((g, -1),))
                partials.setdefault(g, []).append((lowered, c if n == 1 else c * n))
        extension = self.extension
        chain = [extension.polynomial(terms) * g.slope() for g, terms in partials.items()]
        return extension.sum([Fraction(self.mapped(extension.derivation)), *chain])

    def printed(self) -> list[Term]:
        return self.extension.printed(self)


Denominator = dict[Polynomial[G, C], int]  # factors, none of them a zero divisor, with their multiplicities


class Fraction(Generic[G, C]):
    """``top`` over the factors in ``bottom``. ``==`` compares the forms; ``Extension.fraction`` makes a reduced one."""

    def __init__(self, top: Polynomial[G, C], bottom: Denominator[G, C] | None = None) -> None:
        self.extension, self.top = top.extension, top
        self.bottom = bottom if bottom and top else {}
        self.known: dict[Hashable, object] = {}  # what the ring has found out about it

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Fraction) and self.top == other.top and self.bottom == other.bottom

    def __hash__(self) -> int:
        return hash((self.top, frozenset(self.bottom.items())))

    @cached_property
    def generators(self) -> set[G]:
        return {g for p in (self.top, *self.bottom) for monomial in p for g, _ in monomial}

    def over(self, bottom: Denominator[G, C]) -> Polynomial[G, C]:
        """The numerator for a denominator that is a multiple of this one."""
        top = self.top
        for factor, n in bottom.items():
            if missing := n - self.bottom.get(factor, 0):
                top *= factor**missing
        return top

    def __add__(self, other: Fraction[G, C]) -> Fraction[G, C]:
        if not (self.top and other.top):
            return self if self.top else other
        if not (self.bottom or other.bottom):
            return Fraction(self.top + other.top)
        bottom = common_denominator([self, other])
        return self.extension.fraction(self.over(bottom) + other.over(bottom), bottom)

    def __neg__(self) -> Fraction[G, C]:
        return Fraction(-self.top, self.bottom)

    def __sub__(self, other: Fraction[G, C]) -> Fraction[G, C]:
        return self + -other

    def scaled(self, c: Number) -> Fraction[G, C]:
        """The product with a coefficient, or with a number that multiplies coefficients."""
        return Fraction(self.top.mapped(lambda d: d * c), self.bottom)

    def __mul__(self, other: Fraction[G, C]) -> Fraction[G, C]:
        """Cancelling crosswise is enough, unless a relation makes new factors."""
        extension = self.extension
        if not (self.bottom or other.bottom):
            return extension.fraction(self.top * other.top, {})
        left, right = extension.cancelled(self.top, other.bottom), extension.cancelled(other.top, self.bottom)
        top = left.top * right.top
        bottom = {f: left.bottom.get(f, 0) + right.bottom.get(f, 0) for f in right.bottom | left.bottom}
        is_rewritten = left.top.families() & right.top.families() or top.holds_radicand()
        return extension.fraction(top, bottom) if is_rewritten else Fraction(top, bottom)

    def inverse(self) -> Fraction[G, C]:
        """For a fraction that is known to be no zero divisor."""
        unit, factors = self.extension.reciprocal(self.top)
        return self.extension.fraction(Fraction(unit).over(self.bottom), factors)

    def __truediv__(self, other: Fraction[G, C]) -> Fraction[G, C]:
        return self * other.inverse()

    def __pow__(self, n: int) -> Fraction[G, C]:
        if n <= 1:
            return self if n == 1 else self.inverse() ** -n if n else self.extension.one
        half = self ** (n // 2)
        return half * half * self if n % 2 else half * half

    def derivative(self) -> Fraction[G, C]:
        return self._derivative

    @cached_property
    def _derivative(self) -> Fraction[G, C]:
        """(p/Πqⁿ)′ = (p′ − Σ n·p·q′/q)/Πqⁿ"""
        slope = self.top.derivative()
        for factor, n in self.bottom.items():
            slope -= factor.derivative().scaled(n) * Fraction(self.top, {factor: 1})
        return slope * Fraction(self.extension.one.top, self.bottom) if self.bottom else slope

    def printed(self) -> list[Term]:
        if not self.bottom:
            return self.top.printed()
        factors = sorted(
            ((factor.printed(), n) for factor, n in self.bottom.items()), key=lambda pair: written(pair[0])
        )
        divisors = tuple(part for terms, n in factors for part in self.extension.printed_divisor(terms, n))
        return [as_term(self.top.printed()).times(Term(divisors=divisors))]

    def expr(self) -> Expr:
        return as_expr(self.printed())


def common_denominator(fractions: Iterable[Fraction[G, C]]) -> Denominator[G, C]:
    bottom: Denominator[G, C] = {}
    for f in fractions:
        for factor, n in f.bottom.items():
            bottom[factor] = max(bottom.get(factor, 0), n)
    return bottom


def coordinates(
    fractions: list[Fraction[G, C]],
    vector: Callable[[Polynomial[G, C]], dict[K, Element]],
    piece: Callable[[K], Fraction[G, C]],
    constants: Parent,
) -> tuple[list[Fraction[G, C]], list[dict[int, Element]], bool]:
    """A family that spans the fractions over the constants, their coordinates, and whether its forms are independent.

    ``vector`` splits a polynomial into constants by key, and ``piece`` is the monomial of a key. These monomials come
    first in the family, so that the fractions without a denominator are written in them.
    """
    vectors = [vector(f.top) for f in fractions if not f.bottom]
    places = {key: i for i, key in enumerate({key: None for v in vectors for key in v})}
    pieces = list(map(piece, places))
    if not (bottom := common_denominator(fractions)):
        return pieces, [{places[key]: c for key, c in v.items()} for v in vectors], True
    candidates = pieces + fractions
    numerators = [f.extension.fraction(f.over(bottom), {}) for f in candidates]
    bottom = common_denominator(numerators)  # a radicand may have brought one
    members, rows, is_independent = spanning_members([vector(p.over(bottom)) for p in numerators], constants)
    return [candidates[i] for i in members], rows[len(pieces) :], is_independent
