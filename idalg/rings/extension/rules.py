"""``Extension``: the coefficients and the rules of one differential extension, which makes its reduced fractions."""

from collections.abc import Callable, Hashable, Iterable
from functools import reduce
from typing import Generic, Self, TypeVar, cast
from weakref import WeakValueDictionary

from categories import require_within
from categories.sharing import exclusive
from idalg.expr.printing import printed_terms
from idalg.expr.terms import Term, as_expr, as_factors, combination, power
from idalg.expr.tree import Expr, call, integer, raised
from idalg.rings.extension.fractions import Denominator, Fraction, Polynomial
from idalg.rings.extension.monomials import C, G, Generator, Monomial, monomial_product

T = TypeVar("T")


class Extension(Generic[G, C]):
    """Fractions over the coefficients with this ``one`` and this ``derivation``."""

    has_families = True  # whether any generator has one; products are quicker without

    def __init__(self, one: C, derivation: Callable[[C], C]) -> None:
        self.derivation, self._one = derivation, one
        self.zero, self.one = self.polynomial([]), self.polynomial([((), one)])
        self._generators: WeakValueDictionary[Hashable, object] = WeakValueDictionary()

    # Rules that a ring may change

    def check_product(self, p: Polynomial[G, C], q: Polynomial[G, C]) -> None:
        if len(p) * len(q) > 100:
            require_within("steps", 10 * len(p) * len(q), "this product")

    def reciprocal(self, p: Polynomial[G, C]) -> tuple[Polynomial[G, C], Denominator[G, C]]:
        """1/p, as a unit over normalised factors."""
        return self.one.top, {} if p == self.one.top else {p: 1}

    def cofactors(self, top: Polynomial[G, C], factor: Polynomial[G, C]) -> list[Polynomial[G, C]]:
        """[top/factor], or [top/g, g, factor/g] for a common divisor g that is no unit, or nothing."""
        return [self.one.top] if top == factor else []

    def printed_coefficient(self, c: C) -> list[Term]:
        return printed_terms(c)

    def ordered_powers(self, monomial: Monomial[G]) -> Monomial[G]:
        return tuple(sorted(monomial, key=lambda pair: (pair[0].family, pair[0].place())))

    def ordered(self, p: Polynomial[G, C]) -> list[Monomial[G]]:
        """The monomials in the order of printing."""
        return sorted(p, key=lambda monomial: [g.place(n) for g, n in self.ordered_powers(monomial)])

    def printed(self, p: Polynomial[G, C]) -> list[Term]:
        def shown(monomial: Monomial[G]) -> Term:
            return reduce(Term.times, (power(g.expr, n) for g, n in self.ordered_powers(monomial)), Term())

        return combination((self.printed_coefficient(p[monomial]), shown(monomial)) for monomial in self.ordered(p))

    def printed_divisor(self, terms: list[Term], n: int) -> tuple[Expr, ...]:
        return as_factors(terms) if n == 1 else (raised(as_expr(terms), integer(n)),)

    # Making fractions

    @exclusive
    def generator(self, meaning: tuple[object, ...], make: Callable[[], T]) -> T:
        """The one generator with this meaning, such as its class and its arguments. It is made if none is in use."""
        if (known := self._generators.get(meaning)) is None:
            known = self._generators[meaning] = make()
        return cast(T, known)

    def polynomial(self, terms: Iterable[tuple[Monomial[G], C]]) -> Fraction[G, C]:
        """The sum of terms whose monomials are reduced."""
        return Fraction(Polynomial(self, terms))

    def constant(self, c: C) -> Fraction[G, C]:
        return self.polynomial([((), c)])

    def term(self, monomial: Monomial[G], c: C | None = None) -> Fraction[G, C]:
        return self.fraction(Polynomial(self, [(monomial, self._one if c is None else c)]), {})

    def sum(self, fractions: Iterable[Fraction[G, C]]) -> Fraction[G, C]:
        """The sum, with those over one denominator added first."""
        groups: dict[frozenset[tuple[Polynomial[G, C], int]] | None, list[Fraction[G, C]]] = {}
        for f in fractions:
            if f.top:
                groups.setdefault(frozenset(f.bottom.items()) if f.bottom else None, []).append(f)
        total = self.zero
        for group in groups.values():
            if len(group) == 1:
                total += group[0]
            else:
                total += self.cancelled(Polynomial(self, [t for f in group for t in f.top.items()]), group[0].bottom)
        return total

    def product(self, a: Monomial[G], b: Monomial[G], c: C) -> list[tuple[Monomial[G], C]]:
        """The terms of c·a·b, in which generators of one family are merged."""
        pairs = [(g, h) for g, _ in a if g.family for h, _ in b if h.family == g.family] if a and b else None
        if not pairs:
            return [(monomial_product(a, b), c)]
        families = [g.family for g, _ in pairs]
        a, b = (tuple([pair for pair in side if pair[0].family not in families]) for side in (a, b))
        terms = [(monomial_product(a, b), c)]
        for g, h in pairs:
            merged = g.times(h).items()
            terms = [(monomial_product(m, k), d if e is self._one else d * e) for m, d in terms for k, e in merged]
        return terms

    def fraction(self, top: Polynomial[G, C], bottom: Denominator[G, C]) -> Fraction[G, C]:
        """The reduced fraction: whole powers of radicands are multiplied out, and common factors cancelled."""
        if top.holds_radicand():
            return self.sum(self._multiplied_out(*term) for term in top.items()) * Fraction(self.one.top, bottom)
        return self.cancelled(top, bottom) if bottom else Fraction(top)

    def _multiplied_out(self, monomial: Monomial[G], c: C) -> Fraction[G, C]:
        radicands = self.one
        for g, n in monomial:
            if g.relation and (whole := g.whole_part(n)):
                monomial = monomial_product(monomial, ((g, g.relation[0]),), -whole)
                radicands *= g.relation[1] ** whole
        return self.polynomial([(monomial, c)]) * radicands

    def cancelled(self, top: Polynomial[G, C], bottom: Denominator[G, C]) -> Fraction[G, C]:
        """A factor that has only a part in common with the numerator is split in two."""
        kept: Denominator[G, C] = {}
        waiting = list(bottom.items()) if top else []
        for factor, n in waiting:
            while n and (found := self.cofactors(top, factor)):
                top, *parts = found
                for part, m in zip(parts, (n - 1, n), strict=False):
                    unit, factors = self.reciprocal(part)
                    top *= unit**m
                    waiting += [(f, k * m) for f, k in factors.items()]
                n = 0 if parts else n - 1
            if n:
                kept[factor] = kept.get(factor, 0) + n
        return Fraction(top, kept)


class Exponential(Generator[G, C]):
    """exp(argument), with exp(a)·exp(b) = exp(a + b). A ring's class derives from this and from its G."""

    family, is_unit = "exp", True

    def __init__(self, argument: Fraction[G, C]) -> None:
        Generator.__init__(self, argument.extension)
        self.argument = argument

    @classmethod
    def of(cls, argument: Fraction[G, C]) -> Fraction[G, C]:
        extension = argument.extension
        return extension.generator((cls, argument), lambda: cls(argument)) ** 1 if argument.top else extension.one

    def formula(self) -> Expr:
        return call("exp", self.argument.expr())

    def differentiated(self) -> Fraction[G, C]:
        return self.argument.derivative()

    def times(self, other: Self) -> Polynomial[G, C]:
        return self.of(self.argument + other.argument).top
