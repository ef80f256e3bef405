"""Hyperlogarithms: sums of rational functions times nested integrals.

The word (a₁, …, aₙ) of letters x^i/p stands for ∫a₁∫a₂…∫aₙ, with the integral of the Laurent-log series. By Chen's
theorem these are linearly independent over the rational functions. None has a pole at 0, so they multiply by shuffles.

They form a polynomial ring over K(x) in which no polynomial but a unit divides its derivative. So the inverse, the
logarithm, the arctangent and the polylogarithms of f can lie in it only if f is rational.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from math import factorial
from typing import TYPE_CHECKING

from categories import DomainError, Element, brief, require_within
from idalg.arith.shuffle import shuffle_words
from idalg.constants.functions import cos, exp, sin
from idalg.expr.printing import expr_of
from idalg.expr.terms import Term, as_expr, combination, factor, power
from idalg.expr.tree import call, integer, sequence
from idalg.ore.continuation import Word
from idalg.rings.base import Constant
from idalg.rings.basis import BasisElement, Terms
from idalg.rings.laurent_log import LaurentLog
from idalg.rings.partial_fractions import coordinates, hermite_reduction, rational_exponential
from idalg.rings.rational import RationalFunction
from idalg.special.base import RationalCombination, factored_inverse, named_integral

if TYPE_CHECKING:
    from idalg.special.hyperlogarithms.ring import HyperlogarithmRing


def word_rank(word: Word) -> tuple[int, list[tuple[object, int]]]:
    """The place in the order of printing."""
    return len(word), [(letter.place.rank, letter.power) for letter in word]


def add_term(total: dict[Word, RationalFunction], word: Word, r: RationalFunction) -> None:
    if entry := total[word]._add_(r) if word in total else r:
        total[word] = entry
    else:
        total.pop(word, None)


class Hyperlogarithm(RationalCombination):
    """An element of ``HyperlogarithmRing``."""

    __slots__ = ()
    _parent: HyperlogarithmRing
    _parts: dict[Word, RationalFunction]

    def weight(self) -> int:
        """The depth of the deepest nested integral."""
        return max(map(len, self._parts), default=0)

    def _mul_(self, other: Hyperlogarithm) -> Hyperlogarithm:
        require_within("steps", 10 * len(self._parts) * len(other._parts), "this product")
        products = ((shuffle_words(u, v), r * s) for u, r in self._parts.items() for v, s in other._parts.items())
        return self._parent._from_pairs((w, r if n == 1 else r * n) for words, r in products for w, n in words.items())

    def _pow_(self, n: int) -> Hyperlogarithm:
        require_within("nesting", n * self.weight(), "this power")
        return super()._pow_(n)

    def _derivative_(self) -> Hyperlogarithm:
        of_coefficients = [(word, r.derivative()) for word, r in self._parts.items()]
        of_words = [(word[1:], r * word[0].fraction()) for word, r in self._parts.items() if word]
        return self._parent._from_pairs(of_coefficients + of_words)

    def _integral_(self) -> Hyperlogarithm:
        """With r = R′ + Σ c·a for letters a, by parts ∫r·w = Σ c·(a, w) + R·w − ∫R·w′, from the longest words down."""
        require_within("nesting", self.weight() + 1, "this integral")
        ring, waiting, pairs = self._parent, dict(self._parts), []
        for length in range(self.weight(), -1, -1):
            for word in [word for word in waiting if len(word) == length]:
                rational, letters = hermite_reduction(waiting.pop(word))
                pairs.append((word, rational))
                pairs += [((letter, *word), ring._rationals._from_constant(c)) for letter, c in letters.items()]
                if word:
                    add_term(waiting, word[1:], -rational * word[0].fraction())
        F = ring._from_pairs(pairs)
        return F - F._evaluation_()

    def _evaluation_(self) -> Constant:
        """A word has no constant term, so it counts only beside a pole at 0."""
        counting = ((word, r) for word, r in self._parts.items() if not word or not r._bottom[0])
        return self._parent._from_pairs(counting)._series()[0]

    def _inverse_(self) -> Hyperlogarithm:
        if (r := self._rational()) is None:
            raise DomainError(f"{brief(self)} has no inverse in {self._parent}, where only rational functions have one")
        return self._parent._from_rational(factored_inverse(r))

    def _require_rational(self, function: str) -> RationalFunction:
        if (r := self._rational()) is None:
            self._outside(f"{function}({brief(self)})")
        return r

    def _is_sum_of_logarithms(self) -> bool:
        """Whether f′ is a sum of letters. Only then can exp(c·f) be algebraic over this ring, for a constant c ≠ 0."""
        return self.weight() <= 1 and all(r._as_constant() is not None for r in self._parts.values())

    def _exp_(self) -> Hyperlogarithm:
        ring = self._parent
        if self._is_sum_of_logarithms():
            r = rational_exponential(ring._rationals, {word[0]: c._top[0] for word, c in self._parts.items() if word})
            if r is not None:
                return ring._from_rational(r * exp(self._evaluation_()))
        self._outside(f"exp({brief(self)})")

    def _wave(self, function: Callable[[Constant], Constant]) -> Hyperlogarithm:
        if (c := self._as_constant()) is not None:
            return self._parent(function(c))
        if self._is_sum_of_logarithms():  # as cos(2*atan(x)) is rational
            self._not_found(f"{function.__name__}({brief(self)})")
        self._outside(f"{function.__name__}({brief(self)})")

    def _cos_(self) -> Hyperlogarithm:
        return self._wave(cos)

    def _sin_(self) -> Hyperlogarithm:
        return self._wave(sin)

    def _root_(self, n: int) -> Hyperlogarithm:
        """The weights of factors add up, so the root of a rational function could only be rational."""
        if (c := self._as_constant()) is not None:
            return self._parent(c._root_(n))
        if (r := self._rational()) is not None:
            with suppress(DomainError):
                return self._parent._from_rational(r._root_(n))
        elif self.weight() % n == 0:
            self._not_found(f"({brief(self)})^(1/{n})")
        self._outside(f"sqrt({brief(self)})" if n == 2 else f"({brief(self)})^(1/{brief(n)})")

    def _advice(self) -> str:
        return "; use DFiniteRing or LaurentLogSeriesRing"

    def _polylog(self, n: int) -> Hyperlogarithm:
        r = self._vanishing_fraction("polylog")
        require_within("nesting", n, "this polylogarithm")
        f = self / (1 - self)
        for _ in range(n if r else 0):
            f = (f * (r.derivative() * factored_inverse(r))).integral()
        return f

    def _eq_(self, other: Hyperlogarithm) -> bool:
        return self._parts == other._parts

    def is_zero(self) -> bool:
        return not self._parts

    def _as_constant(self) -> Constant | None:
        r = self._rational()
        return None if r is None else r._as_constant()

    def _terms(self) -> Terms:
        return {(word, *key): c for word, r in self._parts.items() for key, c in coordinates(r).items()}

    monomial_coefficients, coefficient = BasisElement.monomial_coefficients, BasisElement.coefficient

    def _laurent_log(self) -> LaurentLog | None:
        terms: Terms = {}
        for word, r in self._parts.items():
            if (powers := r._laurent_terms()) is None or not all(letter.place.is_origin for letter in word):
                return None
            terms |= {(k, len(word)): c / factorial(len(word)) for k, c in powers.items()}
        return self._parent._finite_ring._from_terms(terms)

    def _value_at_(self, point: Element) -> Element:
        finite = self._laurent_log()
        return super()._value_at_(point) if finite is None else finite(point)

    def _printed_terms(self) -> list[Term]:
        pairs = []
        for word in sorted(self._parts, key=word_rank, reverse=True):
            divisor, term = _printed_word(word)
            r = self._parts[word]
            pairs.append(((r if divisor == 1 else r / divisor)._factored_terms(), term))
        return combination(pairs)


def _printed_word(word: Word) -> tuple[int, Term]:
    """An integer and a term that is the word times that."""
    if not word:
        return 1, Term()
    last, x = word[-1].place, word[-1].place.field._polynomials.gen()
    is_polylog = last.degree == 1 and all(letter.place.is_origin for letter in word[:-1])
    if (len(word) == 1 or (is_polylog and last.is_origin)) and (named := named_integral(word[-1])):
        return factorial(len(word)), power(named, len(word))
    if is_polylog:
        return -1, factor(call("polylog", integer(len(word)), expr_of(-x / last.polynomial[0])))
    entries = (
        expr_of(-a.place.polynomial[0]) if a.place.degree == 1 else as_expr(a.fraction()._factored_terms())
        for a in word
    )
    return 1, factor(call("G", sequence(entries), expr_of(x)))
