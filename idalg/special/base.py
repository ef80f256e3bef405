"""What hyperlogarithms and D-finite functions share: sums with coefficients in K(x), inside the Laurent-log series."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NoReturn, Self, TypeVar

from categories import (
    Category,
    DomainError,
    Element,
    IntegroDifferentialRings,
    Parent,
    Reduction,
    Rings,
    TextFunction,
    UnsupportedError,
    brief,
)
from categories.sharing import exclusive
from idalg.constants.functions import exp, log
from idalg.constants.substitution import Values
from idalg.expr.reader import OwnArguments
from idalg.expr.terms import applied
from idalg.expr.tree import Expr
from idalg.rings.base import Constant, Function
from idalg.rings.basis import HASHED_POWERS, Terms, expansion_hash
from idalg.rings.elementary import ElementaryElement, Rate
from idalg.rings.hurwitz import HurwitzPolynomial
from idalg.rings.laurent_log import LaurentLog, LaurentLogRing
from idalg.rings.one_variable import OneVariable
from idalg.rings.partial_fractions import Letter
from idalg.rings.polynomial import Polynomial
from idalg.rings.rational import RationalFunction, RationalFunctionField, from_formula, has_formula
from idalg.rings.series.element import SHOWN
from idalg.rings.series.laurent import LaurentLogSeries, LaurentLogSeriesRing

if TYPE_CHECKING:
    import typing_extensions as with_defaults

    R = with_defaults.TypeVar("R", bound="RationalCombination", covariant=True, default="RationalCombination")
else:
    R = TypeVar("R", covariant=True)

Word = tuple[Any, ...]  # the empty one is 1, and each ring says what the others are
Pairs = Iterable[tuple[Word, RationalFunction]]


def named_integral(letter: Letter) -> Expr | None:
    """The integral of a letter as a logarithm or an arctangent, if it is one."""
    p = letter.place.polynomial
    if p.degree() == 1:
        return applied("log", (p if letter.place.is_origin else p / p[0])._printed_terms()[::-1])
    x = p.parent().gen()
    return applied("atan", x._printed_terms()) if letter.power == 0 and p == x**2 + 1 else None


class RationalCombination(Function):
    """A sum of rational function times word."""

    __slots__ = ("_parts", "_known_series")
    _parent: RationalCombinations[Self]

    def __init__(self, parent: RationalCombinations[Self], parts: Mapping[Word, RationalFunction]) -> None:
        self._parent = parent
        self._parts = parts
        self._known_series: LaurentLogSeries | None = None

    def _add_(self, other: Self) -> Self:
        return self._parent._from_pairs([*self._parts.items(), *other._parts.items()])

    def _neg_(self) -> Self:
        return self._parent._from_pairs((word, r._neg_()) for word, r in self._parts.items())

    def _scaled(self, c: Constant) -> Self:
        return self._parent._from_pairs((word, r._scaled(c)) for word, r in self._parts.items())

    # The smaller rings

    def _rational(self) -> RationalFunction | None:
        """This function in K(x), if it is written as an element of that."""
        return self._parts.get((), self._parent._rationals.zero()) if self._parts.keys() <= {()} else None

    def _as_rational(self) -> RationalFunction | None:
        """This function in K(x), if it lies there."""
        return self._rational()

    @abstractmethod
    def _laurent_log(self) -> LaurentLog | None:
        """This function as a Laurent-log polynomial, if it is one."""

    def _not_found(self, expression: str) -> NoReturn:
        raise UnsupportedError(
            f"{expression} may be in {self._parent}, but no method here finds it; LaurentLogSeriesRing holds more"
        )

    def _require_rational(self, function: str) -> RationalFunction:
        if (r := self._as_rational()) is None:
            self._not_found(f"{function}({brief(self)})")
        return r

    def _as_fraction(self) -> tuple[int, int] | None:
        r = self._rational()
        return None if r is None else r._as_fraction()

    def _value_at_(self, point: Element) -> Element:
        if (r := self._rational()) is not None:
            return r._value_at_(point)
        if point.is_zero():
            return self._series()(point)
        raise UnsupportedError(
            f"{brief(self)} has no exact value at {brief(point)} here; n(point, digits=...) gives a ball"
        )

    def _substituted(self, values: Values) -> Self:
        """If the formula has a vanishing denominator, that may be one that a rational coefficient can cancel."""
        with suppress(ZeroDivisionError):
            return self._substituted_in_formula(values)
        ring = self._parent
        return ring.sum(
            ring._from_rational(r._substituted(values))
            * ring._from_pairs([(word, r.parent().one())])._substituted_in_formula(values)
            for word, r in self._parts.items()
        )

    def _substituted_in_formula(self, values: Values) -> Self:
        """An integral means another thing once a pole moves to 0, and the expansion shows that by a denominator."""
        if any(node.calls("Int") or node.calls("G") or node.calls("solution") for node in self._expr_().walk()):
            self._series().truncate(SHOWN)._substituted(values)
        return super()._substituted(values)

    # The expansion at 0

    @exclusive
    def _series(self) -> LaurentLogSeries:
        if self._known_series is None:
            ring = self._parent
            terms = (ring._series_ring(r) * ring._word_series(word) for word, r in self._parts.items())
            self._known_series = ring._series_ring.sum(terms)
        return self._known_series

    def _evaluation_(self) -> Constant:
        return self._series()[0]

    def _vanishes_below(self, n: int) -> bool:
        return self._series()._vanishes_below(n)

    def truncate(self, n: int) -> LaurentLog:
        """The Laurent-log polynomial of the terms of the expansion at 0 below x^n."""
        return self._series().truncate(n)

    def _leading_terms(self, powers: int) -> Terms:
        """The expansion of a function that is not zero, at so many powers of x from the lowest that occurs."""
        series, length = self._series(), powers
        while not (terms := series.truncate(series._shift + length)._terms()):
            length *= 2
        return series.truncate(min(terms)[0] + powers)._terms()

    def _leading_term(self) -> tuple[int, Constant]:
        """k and c with this function = c·x^k + …, for one that is not zero and starts without a logarithm."""
        if (r := self._rational()) is not None:
            return r._leading_term()
        [((k, _), c)] = self._leading_terms(1).items()
        return k, c

    def _hash_(self) -> int:
        if (r := self._rational()) is not None:
            return hash(r)
        finite = self._laurent_log()
        return expansion_hash(self._leading_terms(HASHED_POWERS)) if finite is None else hash(finite)

    # Functions

    def _logarithmic_derivative(self) -> RationalFunction | None:
        """f′/f for an f that is not zero, if that is found to be rational."""
        r = self._rational()
        return None if r is None else r.derivative() * factored_inverse(r)

    def _refuse(self, expression: str) -> NoReturn:
        """For what exists only if f′/f is algebraic, when that was not found to be rational."""
        self._outside(expression)

    def _log_(self) -> Self:
        if self.is_zero():
            raise DomainError(f"log(0) is not in {self._parent}")
        if (slope := self._logarithmic_derivative()) is None:
            self._refuse(f"log({brief(self)})")
        return self._parent._from_rational(slope).integral() + log(self._leading_term()[1])

    def _vanishing_fraction(self, function: str) -> RationalFunction:
        r = self._require_rational(function)
        if r and r._leading_term()[0] < 1:
            raise UnsupportedError(
                f"{function} is read in {self._parent} only of what vanishes at 0, unlike {brief(self)}"
            )
        return r

    def _atan(self) -> Self:
        r = self._vanishing_fraction("atan")
        f = self._parent._from_rational(r)
        return (f.derivative() / (1 + f * f)).integral()

    def _bits(self) -> int:
        return sum(64 * len(word) + r._bits() for word, r in self._parts.items())

    def __reduce__(self) -> Reduction:
        return self._parent, (repr(self),)


def factored_inverse(r: RationalFunction) -> RationalFunction:
    """1/r with its places, which are easiest to find before it meets other denominators."""
    inverse = r.inverse()
    inverse._poles()
    return inverse


class RationalCombinations(OneVariable[R]):
    def __init__(self, constants: Parent, axioms: Category, names: object) -> None:
        if constants not in Rings().Field().ContainingRationals():
            raise DomainError(f"{type(self).__name__} needs a field of characteristic 0 like QQ, not {constants}")
        super().__init__(constants, IntegroDifferentialRings().IntegralDomain() & axioms, names)
        self._rationals = RationalFunctionField(constants, names)
        self._series_ring, self._finite_ring = LaurentLogSeriesRing(constants, names), LaurentLogRing(constants, names)

    @abstractmethod
    def _from_pairs(self, pairs: Pairs) -> R:
        """The sum of rational function times word."""

    @abstractmethod
    def _word_series(self, word: Word) -> LaurentLogSeries:
        """The expansion of a word at 0."""

    @abstractmethod
    def _solutions(self, coefficients: list[Polynomial]) -> list[R]:
        """A basis of all the solutions of Σ coefficients[j]·D^j in this ring."""

    def _from_rational(self, r: RationalFunction) -> R:
        return self._from_pairs([((), r)])

    def _from_constant(self, c: Constant) -> R:
        return self._from_rational(self._rationals._from_constant(c))

    def _element_constructor_(self, value: object) -> R:
        if isinstance(value, RationalFunction | HurwitzPolynomial):
            return self._from_rational(self._rationals(value))
        if not isinstance(value, ElementaryElement):
            if isinstance(value, Function) and has_formula(value):
                return from_formula(self, value)
            return super()._element_constructor_(value)
        blocks: dict[tuple[int, Rate], Terms] = {}
        for (k, n, c), a in value._by_exponents().items():
            blocks.setdefault((n, c), {})[k] = self._base(a)
        x, terms = self.gen(), []
        for (n, c), block in blocks.items():
            term = self._from_rational(self._rationals._from_laurent_terms(block))
            if n:
                term *= log(x) ** n
            terms.append(term * exp(x * c) if c else term)
        return self.sum(terms)

    def gens(self) -> tuple[R, ...]:
        return (self._from_rational(self._rationals.gen()),)

    def _cleared(self, functions: Sequence[RationalCombination]) -> list[Polynomial] | None:
        """The numerators over a common denominator, if all the functions are rational."""
        fractions = [r for f in functions if (r := f._as_rational()) is not None]
        return self._rationals._cleared(fractions)[0] if len(fractions) == len(functions) else None

    def _truncated(self, f: RationalCombination, n: int) -> Terms:
        return self._series_ring._truncated(f._series(), n)

    def _text_functions(self) -> dict[str, TextFunction]:
        of_constants = self._base._text_functions().get("atan")

        def arc_tangent(f: object) -> R:
            if of_constants is not None and isinstance(f, Element) and self._base.has_coerce_map_from(f.parent()):
                return self(of_constants(f))
            return self(f)._atan()

        atan = OwnArguments(arc_tangent, 1)
        return super()._text_functions() | {"atan": atan, "arctan": atan}
