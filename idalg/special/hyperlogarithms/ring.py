"""The hyperlogarithms are the smallest integro-differential ring with the rational functions in it."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from categories import DomainError, Parent, Rings, TextFunction, natural, parts_of
from idalg.constants.rationals import ZZ
from idalg.expr.reader import OwnArguments
from idalg.ore.ansatz import operator_with
from idalg.ore.continuation import Word
from idalg.ore.rational_solutions import rational_solutions
from idalg.rings.base import AFunction, Coordinates, DifferentialRing, Function, Key
from idalg.rings.basis import BasisRing
from idalg.rings.functional import PointEvaluation
from idalg.rings.polynomial import Polynomial
from idalg.rings.rational import RationalFunction
from idalg.rings.series.laurent import LaurentLogSeries
from idalg.special.base import Pairs, RationalCombinations
from idalg.special.hyperlogarithms.element import Hyperlogarithm, add_term, word_rank
from idalg.special.hyperlogarithms.values import HyperlogarithmValues


def _nested(ring: DifferentialRing[AFunction], integrands: Sequence[object]) -> AFunction:
    f = ring.one()
    for integrand in reversed(integrands):
        f = (ring(integrand) * f).integral()
    return f


def moved(f: Hyperlogarithm, ring: DifferentialRing[AFunction]) -> AFunction:
    """f in another ring with rational functions and the same integral. Other constants may split its places."""
    return ring.sum(ring(r) * _nested(ring, [letter.fraction() for letter in word]) for word, r in f._parts.items())


class HyperlogarithmRing(RationalCombinations[Hyperlogarithm]):
    """The rational functions over a field of characteristic 0, closed under integration. E is the constant term at 0.

    Texts may use ``log`` and ``atan`` of rational functions, ``polylog(n, x)``, and ``G([a1, …, an], x)``, in which a
    constant a is the letter 1/(x − a), and a rational function is a letter itself.

    >>> R = HyperlogarithmRing(QQ)
    >>> R("log(1 - x)/x").integral(), R("atan(x)/(1 + x)").integral()
    (-polylog(2, x), G([-1, 1/(x^2 + 1)], x))
    """

    Element = Hyperlogarithm

    def __init__(self, constants: Parent, names: object = "x") -> None:
        super().__init__(constants, Rings().WithBasis(), names)
        self._nested_series = lru_cache(maxsize=4096)(self._computed_series)

    def _from_pairs(self, pairs: Pairs) -> Hyperlogarithm:
        parts: dict[Word, RationalFunction] = {}
        for word, r in pairs:
            add_term(parts, word, r)
        return Hyperlogarithm(self, parts)

    def _word_series(self, word: Word) -> LaurentLogSeries:
        for start in range(len(word) - 1, 0, -50):  # from the inside, which keeps the recursion shallow
            self._nested_series(word[start:])
        return self._nested_series(word)

    def _computed_series(self, word: Word) -> LaurentLogSeries:
        if not word:
            return self._series_ring.one()
        return (self._series_ring(word[0].fraction()) * self._nested_series(word[1:])).integral()

    def _solutions(self, coefficients: list[Polynomial]) -> list[Hyperlogarithm]:
        """A solution has a rational one z at its longest word, and all are z·∫v for solutions v of lower order."""
        field = self._rationals
        found = rational_solutions(coefficients)
        if not found:
            return []
        _, *reduced = (operator_with(list(map(field, coefficients))) * found[0])._coefficients()
        slopes = self._solutions(field._cleared(list(map(field, reduced)))[0])
        return [f * found[0] for f in (self.one(), *(v.integral() for v in slopes))]

    def _element_constructor_(self, value: object) -> Hyperlogarithm:
        return moved(value, self) if isinstance(value, Hyperlogarithm) else super()._element_constructor_(value)

    def _numerical(self, f: Function) -> HyperlogarithmValues:
        return HyperlogarithmValues(f)

    def some_elements(self) -> list[Hyperlogarithm]:
        x = self.gen()
        return [self.one(), x, 1 / x, (1 - x).log() / x, x._atan() + 1 / (1 + x), x.log()]

    def evaluation_at(self, point: object) -> PointEvaluation:
        if self._base(point).is_zero():
            raise DomainError(f"the elements of {self} have no value at 0; use the evaluation E, the constant term")
        return super().evaluation_at(point)

    # The basis: a key is (word, place, m, i) for x^i/place^m times the word, with the place None for x^i.

    def one_basis(self) -> Key:
        return (), None, 0, 0

    def monomial(self, key: Key) -> Hyperlogarithm:
        """The basis element for a key of ``monomial_coefficients()``."""
        word, place, m, i = parts_of(key, 4, "a key of monomial_coefficients()")
        field = self._rationals
        r = field._from_polynomial(field._polynomials.monomial(i))
        return self._from_pairs([(word, r * field._product({place: -m}) if place else r)])

    _monomial = monomial

    def _sorted(self, keys: Iterable[Key]) -> list[Key]:
        return sorted(keys, key=lambda key: (word_rank(key[0]), key[1].rank if key[1] else (), *key[2:]), reverse=True)

    def _coordinates_(self, elements: Sequence[Hyperlogarithm]) -> Coordinates[Hyperlogarithm]:
        return BasisRing._coordinates_(self, elements)  # type: ignore[arg-type, return-value]  # it needs only _terms

    # Text

    def _text_functions(self) -> dict[str, TextFunction]:
        polylog = OwnArguments(lambda n, f: self(f)._polylog(natural(ZZ(n), "the weight of polylog")), 2)
        return super()._text_functions() | {"G": OwnArguments(self._from_letters, 2), "polylog": polylog}

    def _from_letters(self, letters: object, variable: object) -> Hyperlogarithm:
        x = self.gen()
        if not isinstance(letters, list) or isinstance(variable, list) or variable != x:
            raise DomainError(f"G takes a list of letters and the variable, as in G([0, 1], {x})")
        return _nested(self, [a if a._as_constant() is None else 1 / (x - a) for a in map(self, letters)])

    def _latex_generators(self, x: str) -> str:
        return rf"({x})[\mathrm{{G}}]"
