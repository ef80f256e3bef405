"""Rational functions over a field of characteristic 0, with factored denominators."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from categories import require_within
from categories.sharing import lock
from idalg.arith.factoring import falling_factorials, integer_roots
from idalg.expr.terms import Term, as_factors, as_term, power


class Place:
    """A monic irreducible polynomial. Equal ones are one object."""

    def __init__(self, polynomial: Any) -> None:
        self.polynomial, self.degree = polynomial, polynomial.degree()
        self.is_origin = not polynomial[0]
        self.rank = (not self.is_origin, self.degree, repr(polynomial))

    def __repr__(self) -> str:
        return repr(self.polynomial)

    def without(self, p: Any, most: float = float("inf")) -> tuple[Any, int]:
        """p divided by this polynomial as often as that goes, and how often that is."""
        if self.is_origin:
            n = 0 if p[0] else int(min(min(p._terms()), most))
            return p._shifted(-n), n
        n = 0
        while n < most and p.degree() >= self.degree and not (division := p._divmod(self.polynomial))[1]:
            p, n = division[0], n + 1
        return p, n


class Letter(NamedTuple):
    """x^power/place, with a power below the degree: the fractions whose integrals are new functions."""

    place: Place
    power: int

    def fraction(self) -> "Fraction":
        return Fraction(self.place.polynomial.parent()._monomial(self.power), {self.place: 1})

    def __repr__(self) -> str:
        return f"x^{self.power}/({self.place})"


class Fraction:
    """A polynomial over a product of powers of places, in lowest terms."""

    __slots__ = ("top", "poles")

    def __init__(
        self, top: Any, poles: dict[Place, int] | None = None, may_cancel: Iterable[Place] | None = None
    ) -> None:
        self.top, self.poles = top, dict(poles) if poles and top else {}
        for place in list(self.poles if may_cancel is None else may_cancel) if self.poles else ():
            self.top, n = place.without(self.top, self.poles[place])
            self.poles[place] -= n
            if not self.poles[place]:
                del self.poles[place]

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Fraction) and self.poles == other.poles and self.top == other.top

    def __hash__(self) -> int:
        return hash((self.top, frozenset(self.poles.items())))

    def over(self, poles: dict[Place, int]) -> Any:
        """The numerator for a multiple of the denominator."""
        top = self.top
        for place, n in poles.items():
            if n := n - self.poles.get(place, 0):
                top = top._shifted(n) if place.is_origin else top._mul_(place.polynomial**n)
        return top

    def bottom(self) -> Any:
        return Fraction(self.top.parent().one()).over(self.poles)

    def __add__(self, other: "Fraction") -> "Fraction":
        if not (self.poles or other.poles):
            return Fraction(self.top._add_(other.top))
        poles = common_poles([self, other])
        tied = [place for place, n in self.poles.items() if other.poles.get(place) == n]
        return Fraction(self.over(poles)._add_(other.over(poles)), poles, tied)

    def __neg__(self) -> "Fraction":
        return Fraction(self.top._neg_(), self.poles, ())

    def __mul__(self, other: "Fraction") -> "Fraction":
        poles = {place: self.poles.get(place, 0) + other.poles.get(place, 0) for place in self.poles | other.poles}
        return Fraction(self.top._mul_(other.top), poles, self.poles.keys() ^ other.poles.keys())

    def scaled(self, c: Any) -> "Fraction":
        return Fraction(self.top * c, self.poles, ())

    def derivative(self) -> "Fraction":
        top, radical = self.top._derivative_(), self.top.parent().one()
        for place, n in self.poles.items():
            top = top * place.polynomial - n * self.top * place.polynomial._derivative_() * radical
            radical *= place.polynomial
        return Fraction(top, {place: n + 1 for place, n in self.poles.items()}, ())

    def as_constant(self) -> Any:
        return None if self.poles else self.top._as_constant()

    def order_at_origin(self) -> tuple[int, Any]:
        """k and c with this fraction = c·x^k + …"""
        k, c = min(self.top._terms().items(), key=lambda term: term[0])
        for place, n in self.poles.items():
            k, c = (k - n, c) if place.is_origin else (k, c / place.polynomial[0] ** n)
        return k, c

    def partial_fractions(self) -> tuple[Any, dict[tuple[Place, int], Any]]:
        """The polynomial part, and the numerator over each power of each place, of lower degree than the place."""
        parts = {}
        for place, n in self.poles.items():
            require_within("steps", 100 * n * place.degree, "these partial fractions")
            modulus = place.polynomial**n
            others = Fraction(self.top.parent().one(), {place: n}, ()).over(self.poles)
            rest = self.top % modulus * (others % modulus)._gcd_and_cofactor(modulus)[1] % modulus
            for m in range(n, 0, -1):
                rest, digit = rest._divmod(place.polynomial)
                if digit:
                    parts[place, m] = digit
        return self.top // self.bottom() if self.poles else self.top, parts

    def coordinates(self) -> dict[tuple[Place | None, int, int], Any]:
        """The coefficients of x^i/place^m by (place, m, i), and those of x^i by (None, 0, i)."""
        polynomial, parts = self.partial_fractions()
        return {(*pole, i): c for pole, p in [((None, 0), polynomial), *parts.items()] for i, c in p._terms().items()}

    def hermite(self) -> tuple["Fraction", dict[Letter, Any]]:
        """R and the coefficients of letters, with this fraction = R′ + Σ c·letter, by Hermite's reduction."""
        polynomial, parts = self.partial_fractions()
        rational = Fraction(polynomial.integral())
        letters: dict[Letter, Any] = {}
        for place, n in self.poles.items():
            p, slope = place.polynomial, place.polynomial._derivative_()
            reciprocal = slope._gcd_and_cofactor(p)[1]
            carried = top = p.parent().zero()
            for m in range(n, 1, -1):
                # With a = u·p + v·p′:  ∫a/p^m = −v/((m − 1)·p^(m−1)) + ∫(u + v′/(m − 1))/p^(m−1)
                a = carried + parts.get((place, m), 0)
                v = a * reciprocal % p
                carried = (a - v * slope) // p + v._derivative_() / (m - 1)
                top -= v * p ** (n - m) / (m - 1)
            rational += Fraction(top, {place: n - 1} if n > 1 else None)
            letters |= {Letter(place, i): c for i, c in (carried + parts.get((place, 1), 0))._terms().items()}
        return rational, letters

    def bits(self) -> int:
        return self.top._bits() + 64 * sum(place.degree * n for place, n in self.poles.items() if not place.is_origin)

    def printed(self) -> list[Term]:
        divisors = []
        for place, n in sorted(self.poles.items(), key=lambda pole: pole[0].rank):
            [factor] = as_factors(place.polynomial._printed_terms())
            divisors.append(power(factor, n).factors[0])
        terms = self.top._printed_terms()
        return [as_term(terms).times(Term(divisors=tuple(divisors)))] if divisors else terms


def common_poles(fractions: Iterable[Fraction]) -> dict[Place, int]:
    poles: dict[Place, int] = {}
    for fraction in fractions:
        for place, n in fraction.poles.items():
            poles[place] = max(poles.get(place, 0), n)
    return poles


def add_fraction(total: dict[Any, Fraction], key: Any, fraction: Fraction) -> None:
    if entry := total[key] + fraction if key in total else fraction:
        total[key] = entry
    else:
        total.pop(key, None)


class Rationals:
    """What needs to find the places of a polynomial."""

    def __init__(self, polynomials: Any) -> None:
        self.polynomials = polynomials
        self._places: WeakValueDictionary[Any, Place] = WeakValueDictionary()
        self.one, self.origin = Fraction(polynomials.one()), self.place(polynomials.gen())

    def place(self, polynomial: Any) -> Place:
        with lock:
            return self._places.get(polynomial) or self._places.setdefault(polynomial, Place(polynomial))

    def places(self, polynomial: Any) -> dict[Place, int]:
        rest, n = self.origin.without(polynomial)
        return ({self.origin: n} if n else {}) | {self.place(factor): m for factor, m in rest.factor()}

    def inverse(self, f: Fraction) -> Fraction:
        return Fraction(f.bottom() / f.top[f.top.degree()], self.places(f.top), ())

    def quotient(self, top: Any, bottom: Any) -> Fraction:
        return Fraction(top) * self.inverse(Fraction(bottom))

    def monomial(self, k: int) -> Fraction:
        return Fraction(self.polynomials._monomial(max(k, 0)), {self.origin: -k} if k < 0 else None, ())

    def product(self, powers: dict[Place, int]) -> Fraction:
        """Π place^n, for any integers n."""
        top = self.one.over({place: n for place, n in powers.items() if n > 0})
        return Fraction(top, {place: -n for place, n in powers.items() if n < 0}, ())

    def exponential(self, letters: dict[Letter, Any]) -> Fraction | None:
        """exp(∫Σ c·letter), if that is rational: the letters must add up to Σ n·p′/p with integers n."""
        powers = {}
        for place in {letter.place for letter in letters}:
            top = self.polynomials({letter.power: c for letter, c in letters.items() if letter.place is place})
            n = (top[place.degree - 1] / place.degree)._as_integer()
            if n is None or top != n * place.polynomial._derivative_():
                return None
            powers[place] = n
        f = self.product(powers)
        return f.scaled(1 / f.order_at_origin()[1])

    def denominator_bound(self, coefficients: Sequence[Any]) -> Fraction:
        """1/q, where every rational solution of Σ coefficients[j]·D^j is a polynomial over q.

        At a place, the order of a solution is an integer root of the indicial polynomial there.
        """
        table, powers = falling_factorials(len(coefficients) - 1), {}
        for place in self.places(coefficients[-1]):
            p = place.polynomial
            parts = {j: place.without(a) for j, a in enumerate(coefficients) if a}
            least = min(n - j for j, (_, n) in parts.items())
            leading = {j: a * p._derivative_() ** n % p for j, (a, n) in parts.items() if n - j == least}
            i = next(iter(leading[max(leading)]._terms()))
            indicial = [sum(a[i] * table[j][k] for j, a in leading.items() if k <= j) for k in range(max(leading) + 1)]
            powers[place] = min([0, *integer_roots(indicial, self.polynomials.base_ring())])
        return self.product(powers)
