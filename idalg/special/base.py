"""What hyperlogarithms and D-finite functions share: sums with rational coefficients, inside the Laurent-log series."""

from collections.abc import Iterable, Sequence
from typing import Any, ClassVar

from categories import Category, DomainError, IntegroDifferentialRings, Parent, Rings, brief
from categories.sharing import exclusive
from idalg.constants.functions import log
from idalg.expr.reader import OwnArguments
from idalg.rings.base import Function
from idalg.rings.basis import HASHED_POWERS, expansion_hash
from idalg.rings.elementary import ElementaryElement
from idalg.rings.laurent_log import LaurentLogRing
from idalg.rings.one_variable import OneVariable
from idalg.rings.polynomial import PolynomialRing
from idalg.rings.rational import Fraction, Rationals, add_fraction, common_poles
from idalg.rings.series.laurent import LaurentLogSeriesRing


class RationalCombination(Function):
    """A sum of rational function times word. The empty word is 1, and the ring says what the others are."""

    __slots__ = ("_parts", "_known_series")

    def __init__(self, parent: Parent, parts: dict[Any, Fraction]) -> None:
        self._parent = parent
        self._parts = parts
        self._known_series: Any = None

    def _new(self, pairs: Iterable[tuple[Any, Fraction]]) -> Any:
        return self._parent._from_pairs(pairs)

    def _add_(self, other: Any) -> Any:
        return self._new([*self._parts.items(), *other._parts.items()])

    def _neg_(self) -> Any:
        return self._new((word, -r) for word, r in self._parts.items())

    def _scaled(self, c: Any) -> Any:
        return self._new((word, r.scaled(c)) for word, r in self._parts.items())

    def _rational(self) -> Fraction | None:
        """This function as a fraction, if it is written as one."""
        return self._parts.get((), self._parent._rationals.one.scaled(0)) if self._parts.keys() <= {()} else None

    def _require_rational(self, function: str) -> Fraction:
        if (r := self._rational()) is None:
            raise DomainError(f"{function}({brief(self)}) is not in {self._parent}, unless its argument is rational")
        return r

    def _as_fraction(self) -> tuple[int, int] | None:
        r = self._rational()
        return None if r is None or r.poles else r.top._as_fraction()

    @exclusive
    def _series(self) -> Any:
        if self._known_series is None:
            ring = self._parent
            terms = (ring._fraction_series(r) * ring._word_series(word) for word, r in self._parts.items())
            self._known_series = ring._series_ring.sum(terms)
        return self._known_series

    def _evaluation_(self) -> Any:
        return self._series()[0]

    def _vanishes_below(self, n: int) -> bool:
        return self._series()._vanishes_below(n)

    def truncate(self, n: int) -> Any:
        """The Laurent-log polynomial of the terms of the expansion at 0 below x^n."""
        return self._series().truncate(n)

    def _leading_terms(self, powers: int) -> dict[tuple[int, int], Any]:
        """The expansion of a function that is not zero, at so many powers of x from the lowest that occurs."""
        series, length = self._series(), powers
        while not (terms := series.truncate(series._shift + length)._terms()):
            length *= 2
        return series.truncate(min(terms)[0] + powers)._terms()

    def _laurent_log(self) -> Any:
        """This function as a Laurent-log polynomial, or ``None`` if it is none."""
        raise NotImplementedError

    def _hash_(self) -> int:
        finite = self._laurent_log()
        return expansion_hash(self._leading_terms(HASHED_POWERS)) if finite is None else hash(finite)

    def _logarithmic_derivative(self, function: str) -> Any:
        r = self._require_rational(function)
        if not r:
            raise DomainError(f"{function}(0) is not in {self._parent}")
        return self._parent._from_rational(r.derivative() * self._parent._rationals.inverse(r))

    def _log_(self) -> Any:
        integral = self._logarithmic_derivative("log").integral()
        return integral + log(self._require_rational("log").order_at_origin()[1])

    def _require_zero_at_origin(self, function: str) -> None:
        r = self._require_rational(function)
        if r and r.order_at_origin()[0] < 1:
            raise DomainError(f"{function} is read in {self._parent} only of what vanishes at 0, unlike {brief(self)}")

    def _atan(self) -> Any:
        self._require_zero_at_origin("atan")
        return (self.derivative() / (1 + self * self)).integral()

    def _bits(self) -> int:
        return sum(64 * len(word) + r.bits() for word, r in self._parts.items())

    def __reduce__(self) -> tuple[Any, ...]:
        return self._parent, (repr(self),)


class RationalCombinations(OneVariable):
    Element: ClassVar[type[RationalCombination]]

    def __init__(self, constants: Parent, axioms: Category, names: Any) -> None:
        if constants not in Rings().Field().ContainingRationals():
            raise DomainError(f"{type(self).__name__} needs a field of characteristic 0 like QQ, not {constants}")
        super().__init__(constants, IntegroDifferentialRings().IntegralDomain() & axioms, names)
        self._rationals = Rationals(PolynomialRing(constants, names))
        self._series_ring, self._finite_ring = LaurentLogSeriesRing(constants, names), LaurentLogRing(constants, names)

    def _word_series(self, word: Any) -> Any:
        raise NotImplementedError

    def _fraction_series(self, r: Fraction) -> Any:
        series = self._series_ring(r.top)
        return series / self._series_ring(r.bottom()) if r.poles else series

    def _from_pairs(self, pairs: Iterable[tuple[Any, Fraction]]) -> Any:
        parts: dict[Any, Fraction] = {}
        for word, r in pairs:
            add_fraction(parts, word, r)
        return self.Element(self, parts)

    def _from_rational(self, r: Fraction) -> Any:
        return self._from_pairs([((), r)])

    def _from_constant(self, c: Any) -> Any:
        return self._from_rational(Fraction(self._rationals.polynomials._from_constant(c)))

    def _moved_fraction(self, r: Fraction) -> Any:
        """A fraction of a ring with other constants, which may split its places."""
        polynomials = self._rationals.polynomials
        return self._from_rational(self._rationals.quotient(polynomials(r.top), polynomials(r.bottom())))

    def _element_constructor_(self, value: Any) -> Any:
        if not isinstance(value, ElementaryElement):
            return super()._element_constructor_(value)
        blocks: dict[tuple[int, Any], dict[int, Any]] = {}
        for (k, n, c), a in value._by_exponents().items():
            blocks.setdefault((n, c), {})[k] = a
        x, terms = self.gen(), []
        for (n, c), block in blocks.items():
            lowest = min(block)
            top = Fraction(self._rationals.polynomials({k - lowest: a for k, a in block.items()}))
            terms.append(self._from_rational(top * self._rationals.monomial(lowest)))
            terms[-1] *= (log(x) ** n if n else 1) * ((c * x)._exp_() if c else 1)
        return self.sum(terms)

    def gens(self) -> tuple[Any, ...]:
        return (self._from_rational(self._rationals.monomial(1)),)

    def _cleared(self, functions: Sequence[Any]) -> list[Any] | None:
        """The numerators over a common denominator, if all the functions are written as fractions."""
        fractions = [f._rational() for f in functions]
        if any(r is None for r in fractions):
            return None
        poles = common_poles(fractions)
        return [r.over(poles) for r in fractions]

    def _truncated(self, f: Any, n: int) -> dict[Any, Any]:
        return self._series_ring._truncated(f._series(), n)

    def _text_functions(self) -> dict[str, OwnArguments]:
        atan = OwnArguments(lambda f: self(f)._atan(), 1)
        return super()._text_functions() | {"atan": atan, "arctan": atan}
