"""Hyperlogarithms: the smallest integro-differential ring with the rational functions in it.

The word (a₁, …, aₙ) of letters x^i/p stands for ∫a₁∫a₂…∫aₙ, with the integral of the Laurent-log series. By Chen's
theorem these are linearly independent over the rational functions. None has a pole at 0, so they multiply by shuffles.
"""

from functools import lru_cache
from math import factorial
from typing import Any

from categories import DomainError, Parent, Rings, brief, natural, parts_of, require_within
from idalg.arith.shuffle import shuffle_words
from idalg.constants.functions import exp
from idalg.constants.rationals import ZZ
from idalg.expr.reader import OwnArguments
from idalg.expr.terms import Term, combination, power, written
from idalg.rings.base import Coordinates
from idalg.rings.basis import BasisElement, BasisRing
from idalg.rings.functional import Functional
from idalg.rings.rational import Fraction, Letter, add_fraction
from idalg.special.base import RationalCombination, RationalCombinations
from idalg.special.hyperlogarithms.continuation import certified_value

Word = tuple[Letter, ...]


def _word_rank(word: Word) -> Any:
    return len(word), [(letter.place.rank, letter.power) for letter in word]


class Hyperlogarithm(RationalCombination):
    __slots__ = ()

    def weight(self) -> int:
        """The depth of the deepest nested integral."""
        return max(map(len, self._parts), default=0)

    def _mul_(self, other: Any) -> Any:
        require_within("steps", 10 * len(self._parts) * len(other._parts), "this product")
        pairs = ((u, v, r * s) for u, r in self._parts.items() for v, s in other._parts.items())
        return self._new((w, r if n == 1 else r.scaled(n)) for u, v, r in pairs for w, n in shuffle_words(u, v).items())

    def _pow_(self, n: int) -> Any:
        require_within("nesting", n * self.weight(), "this power")
        return super()._pow_(n)

    def _derivative_(self) -> Any:
        outer = [(word[1:], r * word[0].fraction()) for word, r in self._parts.items() if word]
        return self._new([*((word, r.derivative()) for word, r in self._parts.items()), *outer])

    def _integral_(self) -> Any:
        """With r = R′ + Σ c·a for letters a, by parts ∫r·w = Σ c·(a, w) + R·w − ∫R·w′, from the longest words down."""
        require_within("nesting", self.weight() + 1, "this integral")
        waiting, one, pairs = dict(self._parts), self._parent._rationals.one, []
        for length in range(self.weight(), -1, -1):
            for word in [word for word in waiting if len(word) == length]:
                rational, letters = waiting.pop(word).hermite()
                pairs += [(word, rational), *(((letter, *word), one.scaled(c)) for letter, c in letters.items())]
                if word:
                    add_fraction(waiting, word[1:], -rational * word[0].fraction())
        F = self._new(pairs)
        return F - F._evaluation_()

    def _evaluation_(self) -> Any:
        origin = self._parent._rationals.origin
        return self._new((w, r) for w, r in self._parts.items() if not w or origin in r.poles)._series()[0]

    def _inverse_(self) -> Any:
        if (r := self._rational()) is None:
            raise DomainError(f"{brief(self)} has no inverse in {self._parent}, where only rational functions have one")
        return self._parent._from_rational(self._parent._rationals.inverse(r))

    def _exp_(self) -> Any:
        constants = {word: r.as_constant() for word, r in self._parts.items()}
        if self.weight() <= 1 and all(c is not None for c in constants.values()):
            r = self._parent._rationals.exponential({word[0]: c for word, c in constants.items() if word})
            if r is not None:
                return self._parent._from_rational(r.scaled(exp(constants.get((), self._parent._base.zero()))))
        self._outside(f"exp({brief(self)})")

    def _advice(self) -> str:
        return "; use DFiniteRing or LaurentLogSeriesRing"

    def _polylog(self, n: int) -> Any:
        self._require_zero_at_origin("polylog")
        require_within("nesting", n, "this polylogarithm")
        f = self / (1 - self)
        for _ in range(n if self else 0):
            f = (f * self._logarithmic_derivative("polylog")).integral()
        return f

    def _eq_(self, other: Any) -> bool:
        return self._parts == other._parts

    def is_zero(self) -> bool:
        return not self._parts

    def _as_constant(self) -> Any:
        r = self._rational()
        return None if r is None else r.as_constant()

    def _terms(self) -> dict[Any, Any]:
        return {(word, *key): c for word, r in self._parts.items() for key, c in r.coordinates().items()}

    monomial_coefficients, coefficient = BasisElement.monomial_coefficients, BasisElement.coefficient

    def _laurent_log(self) -> Any:
        ring = self._parent
        terms: dict[Any, Any] = {}
        for word, r in self._parts.items():
            if not all(place.is_origin for place in (*r.poles, *(letter.place for letter in word))):
                return None
            terms |= {
                (k - sum(r.poles.values()), len(word)): c / factorial(len(word)) for k, c in r.top._terms().items()
            }
        return ring._finite_ring._from_terms(terms)

    def n(self, point: Any, digits: int = 15) -> Any:
        """A certified ball for the value at a point, reached from 0 on a straight path without a singularity.

        >>> HyperlogarithmRing(QQ)("polylog(3, x)").n(-5, digits=20).str(20, radius=False)
        '-3.5375114376186075357'
        """
        return certified_value(self, self._parent._as_point(point), natural(digits, "digits", least=1))

    def _value_at_(self, point: Any) -> Any:
        if (finite := self._laurent_log()) is not None:
            return finite(point)
        if (r := self._rational()) is not None and r.bottom()(point):
            return r.top(point) / r.bottom()(point)
        if point.is_zero():
            return self._series()(point)
        raise DomainError(f"{brief(self)} has no exact value at {brief(point)}; n(point, digits=...) gives a ball")

    def _printed_terms(self) -> list[Term]:
        words = sorted(self._parts, key=_word_rank, reverse=True)
        shown: Any = ((self._parts[word], *self._parent._printed_word(word)) for word in words)
        return combination((r.scaled(c).printed(), term) for r, c, term in shown)


class HyperlogarithmRing(RationalCombinations):
    """The rational functions over a field of characteristic 0, closed under integration. E is the constant term at 0.

    Texts may use ``log`` and ``atan`` of rational functions, ``polylog(n, x)``, and ``G([a1, …, an], x)``, in which a
    constant a is the letter 1/(x − a), and a rational function is a letter itself.

    >>> R = HyperlogarithmRing(QQ)
    >>> R("log(1 - x)/x").integral(), R("atan(x)/(1 + x)").integral()
    (-polylog(2, x), G([-1, 1/(x^2 + 1)], x))
    """

    Element = Hyperlogarithm

    def __init__(self, constants: Parent, names: Any = "x") -> None:
        super().__init__(constants, Rings().WithBasis(), names)
        self._nested_series = lru_cache(maxsize=4096)(self._computed_series)

    def _word_series(self, word: Word) -> Any:
        for start in range(len(word) - 1, 0, -50):  # from the inside, which keeps the recursion shallow
            self._nested_series(word[start:])
        return self._nested_series(word)

    def _computed_series(self, word: Word) -> Any:
        if not word:
            return self._series_ring.one()
        return (self._fraction_series(word[0].fraction()) * self._nested_series(word[1:])).integral()

    def _nested(self, integrands: list[Any]) -> Any:
        f = self.one()
        for integrand in reversed(integrands):
            f = (integrand * f).integral()
        return f

    def _moved_into(self, f: Hyperlogarithm, target: Any) -> Any:
        """``f`` in another ring with rational functions and the same integral."""
        terms = []
        for word, r in f._parts.items():
            g = target.one()
            for letter in reversed(word):
                g = (target._moved_fraction(letter.fraction()) * g).integral()
            terms.append(target._moved_fraction(r) * g)
        return target.sum(terms)

    def _element_constructor_(self, value: Any) -> Any:
        return (
            self._moved_into(value, self) if isinstance(value, Hyperlogarithm) else super()._element_constructor_(value)
        )

    def some_elements(self) -> list[Any]:
        x = self._names[0]
        return [
            self(text.format(x))
            for text in ("1", "{}", "1/{}", "log(1 - {0})/{0}", "atan({0}) + 1/(1 + {0})", "log({})")
        ]

    def evaluation_at(self, point: Any) -> Functional:
        if self._base(point).is_zero():
            raise DomainError(f"the elements of {self} have no value at 0; use the evaluation E, the constant term")
        return super().evaluation_at(point)

    # The basis: a key is (word, place, m, i) for x^i/place^m times the word, with the place None for x^i.

    def one_basis(self) -> Any:
        return (), None, 0, 0

    def monomial(self, key: Any) -> Any:
        """The basis element for a key of ``monomial_coefficients()``."""
        word, place, m, i = parts_of(key, 4, "a key of monomial_coefficients()")
        return self._from_pairs([(word, Fraction(self._rationals.polynomials.monomial(i), place and {place: m}))])

    _monomial = monomial

    def _sorted(self, keys: Any) -> list[Any]:
        return sorted(keys, key=lambda key: (_word_rank(key[0]), key[1].rank if key[1] else (), *key[2:]), reverse=True)

    def _coordinates_(self, elements: Any) -> Coordinates:
        return BasisRing._coordinates_(self, elements)  # type: ignore[arg-type]

    # Text

    def _text_functions(self) -> dict[str, OwnArguments]:
        polylog = OwnArguments(lambda n, f: self(f)._polylog(natural(ZZ(n), "the weight of polylog")), 2)
        return super()._text_functions() | {"G": OwnArguments(self._from_letters, 2), "polylog": polylog}

    def _from_letters(self, letters: Any, variable: Any) -> Any:
        x = self.gen()
        if not isinstance(letters, list) or isinstance(variable, list) or variable != x:
            raise DomainError(f"G takes a list of letters and the variable, as in G([0, 1], {x})")
        return self._nested([a if a._as_constant() is None else 1 / (x - a) for a in map(self, letters)])

    def _printed_word(self, word: Word) -> tuple[Any, Term]:
        """A constant and a term whose product is the word."""
        x, one = self._rationals.polynomials.gen(), self._base.one()
        if all(letter.place.is_origin for letter in word):
            return one / factorial(len(word)), power(f"log({x})", len(word))
        last = word[-1].place.polynomial
        if last.degree() == 1 and last[0] and all(letter.place.is_origin for letter in word[:-1]):
            ratio = -x / last[0]
            if len(word) > 1:
                return -one, Term(factors=(f"polylog({len(word)}, {ratio})",))
            return one, Term(factors=(f"log({written([Term(), *(-ratio)._printed_terms()])})",))
        if len(word) == 1 and word[0].power == 0 and last == last.parent()([1, 0, 1]):
            return one, Term(factors=(f"atan({x})",))
        entries = (
            repr(-a.place.polynomial[0]) if a.place.degree == 1 else written(a.fraction().printed()) for a in word
        )
        return one, Term(factors=(f"G([{', '.join(entries)}], {x})",))

    def _latex_generators(self, x: str) -> str:
        return rf"({x})[\mathrm{{G}}]"
