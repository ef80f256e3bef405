"""Sums of products of polynomials, exponentials, sines and cosines, and symbols: the numerators of formulas.

Equal sums stand for equal series. The converse holds for sums in *closed form*, which have no symbols and only linear
arguments: the functions x^k·exp(cx)·cos(wx) and x^k·exp(cx)·sin(wx) are linearly independent.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import count
from typing import Any, NamedTuple

from categories.sharing import cached_property
from idalg.expr.terms import Term, combination, power, written

# Past these sizes a formula is given up for a fresh symbol. That can lose a proof, but never makes a false one.
_MOST_TERMS, _MOST_CLOSED_TERMS, _DEEPEST, _HEAVIEST = 128, 2000, 8, 5000
_MOST_BITS = 2**23

_serial_numbers = count()


class TooLargeError(Exception):
    """A formula has grown past its worth."""


class Symbol:
    """A series that formulas treat as an indeterminate.

    ``text`` is ``None`` for one with no formula. ``slope()`` gives the formula of its derivative, if one is known.
    """

    def __init__(
        self, series: Callable[[], Any], text: str | None = None, slope: Callable[[], Any] | None = None, depth: int = 0
    ) -> None:
        if depth > _DEEPEST or len(text or "") > _HEAVIEST:
            raise TooLargeError
        self.series, self.text, self.slope, self.depth = series, text, slope, depth
        self.serial = next(_serial_numbers)
        self.label = text or f"?{self.serial}"
        self.derivative: Any = None  # the formula, once it has been worked out
        self.antiderivative: Symbol | None = None  # for the derivative of a symbol with no formula
        self.power: tuple[int, Sum] | None = None  # for a root: this power of it is that sum
        self.exponential: Any = None  # for a logarithm: the formula of its argument


class Monomial(NamedTuple):
    """exp(exponent), times the cosine or sine of the angle, times powers of symbols."""

    exponent: "Sum | None" = None
    angle: "Sum | None" = None
    is_sine: bool = False
    symbols: tuple[tuple[Symbol, int], ...] = ()

    def is_closed(self) -> bool:
        return not self.symbols and all(part is None or part.rate() is not None for part in self[:2])

    def printed(self) -> Term:
        term = Term()
        for symbol, n in sorted(self.symbols, key=lambda pair: pair[0].label):
            term = term.times(power(symbol.label if n == 1 or symbol.power is None else f"({symbol.label})", n))
        for name, argument in (("exp", self.exponent), ("sin" if self.is_sine else "cos", self.angle)):
            if argument is not None:
                term = term.times(Term(factors=(f"{name}({argument.label})",)))
        return term


ONE = Monomial()


class Sum:
    """A sum of polynomial times monomial. ``ring`` is that of the polynomials, ordinary or Hurwitz."""

    def __init__(self, ring: Any, pairs: Iterable[tuple[Monomial, Any]]) -> None:
        terms: dict[Monomial, Any] = {}
        for monomial, p in pairs:
            terms[monomial] = terms[monomial]._add_(p) if monomial in terms else p
        self.ring = ring
        self.terms = {monomial: p for monomial, p in terms.items() if not p.is_zero()}
        if len(self.terms) > _MOST_TERMS and (len(self.terms) > _MOST_CLOSED_TERMS or not self.is_closed()):
            raise TooLargeError

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sum) and self.terms == other.terms

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(frozenset((monomial, frozenset(p._terms().items())) for monomial, p in self.terms.items()))

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __add__(self, other: "Sum") -> "Sum":
        return Sum(self.ring, [*self.terms.items(), *other.terms.items()])

    def __neg__(self) -> "Sum":
        return self.mapped(lambda p: p._neg_())

    def __mul__(self, other: "Sum") -> "Sum":
        if len(self.terms) * len(other.terms) > 16 * (_MOST_CLOSED_TERMS if self.is_closed() else _MOST_TERMS):
            raise TooLargeError
        if min(self._bits(), other._bits()) > _MOST_BITS:
            raise TooLargeError
        pairs = ((a, b, p._mul_(q)) for a, p in self.terms.items() for b, q in other.terms.items())
        return Sum(self.ring, (pair for a, b, p in pairs for pair in _product(a, b, p)))

    def __pow__(self, n: int) -> "Sum":
        if n <= 1:
            return self if n else Sum(self.ring, [(ONE, self.ring.one())])
        half = self ** (n // 2)
        return half * half * self if n % 2 else half * half

    def _bits(self) -> int:
        return sum(p._bits() for p in self.terms.values())

    def mapped(self, function: Callable[[Any], Any]) -> "Sum":
        return Sum(self.ring, ((monomial, function(p)) for monomial, p in self.terms.items()))

    def polynomial(self) -> Any:
        """This sum as a polynomial, or ``None``."""
        return self.terms.get(ONE, self.ring.zero()) if self.terms.keys() <= {ONE} else None

    def rate(self) -> Any:
        """The c for which this is c·x, or ``None``."""
        p = self.polynomial()
        return p[1] if p is not None and p.degree() == 1 and not p[0] else None

    def is_closed(self) -> bool:
        return all(monomial.is_closed() for monomial in self.terms)

    def _parts(self) -> list[Any]:
        return [part for m in self.terms for part in (m.exponent, m.angle, *dict(m.symbols)) if part is not None]

    @cached_property
    def depth(self) -> int:
        return max((part.depth + 1 for part in self._parts()), default=0)

    @cached_property
    def has_text(self) -> bool:
        return all(part.has_text if isinstance(part, Sum) else part.text is not None for part in self._parts())

    def in_order(self) -> list[tuple[Monomial, Any]]:
        return sorted(
            self.terms.items(), key=lambda pair: [written([Term(factors=(f,))]) for f in pair[0].printed().factors]
        )

    def printed(self) -> list[Term]:
        return combination((p._printed_terms()[::-1], monomial.printed()) for monomial, p in self.in_order())

    @cached_property
    def label(self) -> str:
        return written(self.printed())

    def as_argument(self) -> "Sum":
        if self.depth > _DEEPEST or len(self.label) > _HEAVIEST:
            raise TooLargeError
        return self

    def content(self) -> Any:
        """A unit that scales with this sum, so that its constant multiples can be told; 1 if there is none."""
        terms = self.in_order()[0][1]._terms()
        lowest = terms[min(terms)]
        return lowest if lowest.is_unit() else self.ring.base_ring().one()


def wave(angle: Sum, is_sine: bool) -> tuple[Monomial, int]:
    """The cosine or sine as a monomial and a factor 1, −1 or 0. Of an angle and its negative, always the same one."""
    if not angle:
        return ONE, int(not is_sine)
    chosen = min(angle, -angle, key=lambda side: (side.label.startswith("-"), side.label))
    return Monomial(angle=chosen, is_sine=is_sine), -1 if is_sine and chosen is not angle else 1


def _exponent_sum(a: Sum, b: Sum) -> Sum | None:
    # Only polynomials are remembered, so that the table keeps no symbol alive.
    is_plain = a.terms.keys() == b.terms.keys() == {ONE} and a.terms[ONE].degree() == b.terms[ONE].degree() == 1
    return (_remembered_sum(a.ring, a, b) if is_plain else a + b) or None


@lru_cache(maxsize=1024)  # the entries of a matrix share a few exponents, and a new one is slow to hash
def _remembered_sum(ring: Any, a: Sum, b: Sum) -> Sum:
    return a + b


def _product(a: Monomial, b: Monomial, p: Any) -> list[tuple[Monomial, Any]]:
    """The terms of p·a·b."""
    if a == ONE or b == ONE:
        return [(b if a == ONE else a, p)]
    exponent = _exponent_sum(a.exponent, b.exponent) if a.exponent and b.exponent else a.exponent or b.exponent
    powers = dict(a.symbols)
    for symbol, n in b.symbols:
        powers[symbol] = powers.get(symbol, 0) + n
    radicands = []
    for symbol, n in powers.items():
        if symbol.power is not None and n >= symbol.power[0]:
            powers[symbol] = n - symbol.power[0]
            radicands.append(symbol.power[1])
    symbols = tuple(sorted(((symbol, n) for symbol, n in powers.items() if n), key=lambda pair: pair[0].serial))
    if a.angle is None or b.angle is None:
        waves = [(b if a.angle is None else a, p)]
    else:
        # 2·cos a·cos b = cos(a + b) + cos(a − b), 2·sin a·cos b = sin(a + b) + sin(a − b), and so on
        signs = (-1 if a.is_sine and b.is_sine else 1, -1 if b.is_sine and not a.is_sine else 1)
        both = (wave(angle, a.is_sine != b.is_sine) for angle in (a.angle + b.angle, a.angle + -b.angle))
        waves = [(monomial, p * (sign * factor) / 2) for (monomial, factor), sign in zip(both, signs, strict=True)]
    terms = [(Monomial(exponent, m.angle, m.is_sine, symbols), q) for m, q in waves]
    for radicand in radicands:
        terms = list((Sum(radicand.ring, terms) * radicand).terms.items())
    return terms
