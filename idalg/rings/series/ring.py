"""The rings of power series and of Hurwitz series."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from categories import (
    Category,
    DifferentialRings,
    DomainError,
    Element,
    IntegroDifferentialRings,
    LimitError,
    Parent,
    Rings,
    brief,
    natural,
)
from categories.sharing import exclusive
from idalg.arith.linear_algebra import spanning_members
from idalg.constants.functions import cos, exp, sin
from idalg.rings.base import Coordinates
from idalg.rings.elementary import ElementaryElement
from idalg.rings.exponential import ExponentialPolynomialRing
from idalg.rings.functional import Functional
from idalg.rings.hurwitz import HurwitzPolynomial, HurwitzPolynomialRing, factorial, hurwitz_category
from idalg.rings.one_variable import OneVariable, inherited_axioms
from idalg.rings.polynomial import PolynomialRing
from idalg.rings.series import streams
from idalg.rings.series.calculus import Hurwitz, Ordinary
from idalg.rings.series.element import STEPS, Series
from idalg.rings.series.equality import inputs_first
from idalg.rings.series.formulas import Formula, Formulas, common_denominator
from idalg.rings.series.sums import ONE, Monomial, TooLargeError


def _squares(n: int) -> int:
    return n * n + 1


class SeriesRing(OneVariable):
    """What power series and Hurwitz series share. ``polynomials`` is the ring of the finite ones."""

    def __init__(self, category: Category, polynomials: Any, calculus: Ordinary) -> None:
        super().__init__(polynomials.base_ring(), category, polynomials.variable_names())
        self._polynomials, self._calculus = polynomials, calculus
        self._formulas = Formulas(self, polynomials)

    # Making series

    def _from_polynomial(self, p: Any) -> Series:
        block = p._sequence() if isinstance(p, HurwitzPolynomial) else p
        return Series(self, streams.Finite(self._calculus, block), "polynomial", datum=p)

    def _as_polynomial(self, block: Any) -> Any:
        return block if block.parent() is self._polynomials else self._polynomials._from_terms(block._terms())

    def _from_constant(self, c: Any) -> Series:
        return self._from_polynomial(self._polynomials._from_constant(c))

    def _element_constructor_(self, value: Any) -> Any:
        if isinstance(value, Series):
            return self._image(value)
        if isinstance(value, ElementaryElement) and hasattr(value, "_blocks"):
            x = self.gen()
            return self.sum(self(p) * exp(self._base(c) * x) for c, p in value._blocks.items())
        if isinstance(value, Element | list | tuple | dict):
            return self._from_polynomial(self._polynomials(value))
        if callable(value):
            return Series(self, streams.Tabulated(self._calculus, value), "function", datum=value)
        return super()._element_constructor_(value)

    def undefined(self, valuation: int = 0) -> Series:
        """A series to be given by ``define``, in terms of itself. It has no terms below x^valuation."""
        return Series(self, streams.Recursive(self._calculus, natural(valuation, "the valuation")), "undefined")

    def from_steps(self, steps: Iterable[Sequence[Any]]) -> Series:
        """The last of the series that the steps make. This is how series are pickled.

        A step is its name, the places of its inputs among the earlier steps, and any datum.

        >>> PowerSeriesRing(QQ).from_steps([("polynomial", [], [0, 2]), ("exp", [0])])
        exp(2*x)
        """
        table: dict[str, Any] = STEPS | {
            "polynomial": self,
            "function": self,
            "image": self,
            "undefined": self.undefined,
        }
        made: list[Any] = []
        for step in steps:
            if not isinstance(step, tuple | list) or len(step) < 2:
                raise TypeError(f"a step (name, inputs, data...) is needed, not {brief(step)}")
            name, inputs, *data = step
            if name not in table:
                raise DomainError(f"{brief(name)} is none of the steps {', '.join(table)}")
            made.append(table[name](*(made[place] for place in inputs), *data))
        return self(made[-1])

    @exclusive
    def _image(self, series: Series) -> Series:
        """A series of another ring, by taking its steps again here."""
        if series._is_open():
            raise DomainError(f"a series cannot move to {self} while it is undefined; call define(...) first")

        def repeats(f: Series) -> bool:
            if f._step == "shift" and isinstance(self._calculus, Hurwitz):
                return False
            return (
                f._step in STEPS and f._parent.characteristic() == self.characteristic() and self._is_as_rich(f._parent)
            )

        for f in inputs_first(series, lambda f: f._inputs if repeats(f) else (), lambda f: self in f._images):
            if f._step == "polynomial":
                f._images[self] = self(f._datum)
            elif repeats(f):
                f._images[self] = STEPS[f._step](*(g._images[self] for g in f._inputs), *f._stored_data())
            else:
                stream = streams.Termwise(f._stream, self._coefficient_map(f._parent), calculus=self._calculus)
                f._images[self] = Series(self, stream, "image", datum=f)
            if self._base is f.base_ring() and self.characteristic() == 0:  # the way back gives the series itself
                f._images[self]._images.setdefault(f._parent, f)
        return series._images[self]

    def _is_as_rich(self, other: Any) -> bool:
        """Whether every step that can be taken in the other ring can be taken in this one."""
        return self._base.has_coerce_map_from(other._base) and self._integrates >= other._integrates

    def _coefficient_map(self, source: Any) -> Callable[[int, Any], Any]:
        constants = self._base
        if type(source._calculus) is type(self._calculus):
            return lambda n, a: constants(a)
        if isinstance(self._calculus, Hurwitz):
            return lambda n, a: constants(a * factorial(n, source._base))
        if constants not in Rings().ContainingRationals():
            raise DomainError(f"a Hurwitz series is a power series only over the rationals, not over {constants}")
        return lambda n, a: constants(a) / factorial(n, constants)

    def gens(self) -> tuple[Any, ...]:
        return (self._from_polynomial(self._polynomials.gen()),)

    def some_elements(self) -> list[Any]:
        x = self.gen()
        return [self.one(), x, 1 / (1 - x), self(_squares), x**2 - 2 * (exp(x) if self._integrates else x) + 3]

    # Closed forms

    def _composes(self, point: Any) -> bool:
        """Whether polynomials of this ring can be evaluated at the point."""
        return isinstance(self._polynomials, PolynomialRing) or self._base in Rings().ContainingRationals()

    def _elementary(self, f: Series) -> Any:
        """The series as a polynomial or an exponential polynomial, if its formula shows it to be one."""
        formula = f._formula()
        if f._polynomial() is not None or formula.factors:
            return f._polynomial()
        if self._base not in Rings().Field().ContainingRationals():
            return None
        has_waves = self._formulas._imaginary_unit is not None
        if not all(m.is_closed() and (has_waves or m.angle is None) for m in formula.numerator.terms):
            return None
        ring = ExponentialPolynomialRing(self._base, names=self._names)

        def monomial(m: Monomial) -> Any:
            growth, angle = (ring.gen() * (0 if part is None else part.rate()) for part in (m.exponent, m.angle))
            return exp(growth) * (sin if m.is_sine else cos)(angle)

        return ring.sum(ring(p) * monomial(m) for m, p in formula.numerator.terms.items())

    def _coordinates_(self, elements: Sequence[Any]) -> Coordinates:
        """Split each formula without a denominator into its monomials, and find the relations among all the pieces."""
        formulas, one = self._formulas, self._base.one()
        places: dict[Any, int] = {(ONE, 0): 0}
        pieces: list[tuple[Formula, Any]] = [(formulas.term(), self.one())]
        rows: list[dict[int, Any]] = []
        fractions = []
        for f in elements:
            row = {}
            if f._formula().factors:
                fractions.append((len(rows), f))
            for monomial, p in () if f._formula().factors else f._formula().numerator.terms.items():
                for k, c in p._terms().items():
                    if places.setdefault((monomial, k), len(pieces)) == len(pieces):
                        pieces.append((formulas.term(monomial, self._polynomials._monomial(k)), None))
                    row[places[monomial, k]] = c
            rows.append(row)
        for index, f in fractions:
            rows[index] = {len(pieces): one}
            pieces.append((f._formula(), f))

        members, images, is_independent = range(len(pieces)), [{i: one} for i in range(len(pieces))], not fractions
        numerators = [formula.numerator for formula, _ in pieces]
        if fractions:
            try:
                denominator = common_denominator([formula for formula, _ in pieces])
                numerators = [formula.over(denominator) for formula, _ in pieces]
                vectors = ({(m, k): c for m, p in s.terms.items() for k, c in p._terms().items()} for s in numerators)
                members, images, is_independent = spanning_members(vectors, self._base)  # type: ignore[assignment]
            except (TooLargeError, LimitError):
                pass
        family = [formulas.as_series(pieces[i][0]) if pieces[i][1] is None else pieces[i][1] for i in members]
        return (
            family,
            [_substituted(row, images) for row in rows],
            is_independent and all(map(formulas.is_decisive, numerators)),
        )

    def _truncated(self, f: Any, n: int) -> dict[Any, Any]:
        return f._stream.polynomial(max(n, 0))._terms()

    def evaluation_at(self, point: Any) -> Functional:
        if self._base(point):
            raise DomainError(f"a formal series has a value only at 0, not at {brief(point)}")
        return super().evaluation_at(point)

    def _evaluation_functional(self) -> Functional:
        return self.evaluation_at(0)

    def _why_no_integration(self) -> str:
        return self._polynomials._why_no_integration()


def _substituted(row: dict[int, Any], images: list[dict[int, Any]]) -> dict[int, Any]:
    total: dict[int, Any] = {}
    for piece, c in row.items():
        for place, d in images[piece].items():
            total[place] = total.get(place, 0) + c * d
    return total


class PowerSeriesRing(SeriesRing):
    """The formal power series Σ a_n·xⁿ: lazy and exact, with no precision to choose.

    A series is made from text, from a list of coefficients, from a function of n, or by ``undefined`` and ``define``.
    Without the rationals among the constants this is only a differential ring.

    >>> S = PowerSeriesRing(QQ)
    >>> S("exp(sin(x))")[:5]
    [1, 1, 1/2, 0, -1/8]
    >>> S(lambda n: n + 1).agrees_with("1/(1 - x)^2", 100)
    True
    """

    def __init__(self, constants: Parent, names: Any = "x") -> None:
        if not constants.is_commutative():
            raise DomainError(f"power series need commutative constants, unlike {constants}; use MatrixRing over them")
        integrates = constants in Rings().ContainingRationals()
        category = IntegroDifferentialRings().MultiplicativeEvaluation() if integrates else DifferentialRings()
        calculus = Ordinary(constants, names)
        super().__init__(category & inherited_axioms(constants), calculus.blocks, calculus)

    def _latex_generators(self, x: str) -> str:
        return f"[[{x}]]"


class HurwitzSeriesRing(SeriesRing):
    """The Hurwitz series Σ a_n·x_n over any commutative constants. ∂ and ∫ shift the sequence of the a_n.

    Over the rationals x_n = xⁿ/n!, and calling either ring converts between power series and Hurwitz series.

    >>> H = HurwitzSeriesRing(GF(5))
    >>> H("exp(2*x)")[:6]
    [1, 2, 4, 3, 1, 2]
    """

    def __init__(self, constants: Parent, names: Any = "x") -> None:
        super().__init__(
            hurwitz_category(constants), HurwitzPolynomialRing(constants, names), Hurwitz(constants, names)
        )

    def _indexed_name(self, name: str) -> Any:
        p = self._polynomials._indexed_name(name)
        return None if p is None else self._from_polynomial(p)

    def _latex_generators(self, x: str) -> str:
        return rf"\langle\langle {x}\rangle\rangle"
