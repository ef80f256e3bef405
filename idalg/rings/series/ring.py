"""The rings of power series and of Hurwitz series."""

from collections.abc import Callable, Iterable, Sequence
from math import prod
from typing import cast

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
from idalg.constants.functions import exp
from idalg.rings.base import Constant, Coordinates, Function
from idalg.rings.exponential import ExponentialPolynomial, ExponentialPolynomialRing
from idalg.rings.extension.fractions import coordinates
from idalg.rings.functional import Functional, PointEvaluation
from idalg.rings.hurwitz import HurwitzPolynomial, HurwitzPolynomialRing, factorial, hurwitz_category
from idalg.rings.numerical.by_formula import GermValues
from idalg.rings.one_variable import OneVariable, inherited_axioms
from idalg.rings.polynomial import Polynomial, PolynomialRing
from idalg.rings.series import streams
from idalg.rings.series.calculus import Hurwitz, Ordinary
from idalg.rings.series.element import STEPS, Series
from idalg.rings.series.equality import Computation, Datum, inputs_first
from idalg.rings.series.formulas import Formulas
from idalg.rings.series.symbols import Formula, Sum, TooLargeError, Wave, Word, is_closed


def _squares(n: int) -> int:
    return n * n + 1


class SeriesRing(OneVariable[Series]):
    """What power series and Hurwitz series share. ``polynomials`` is the ring of the finite ones."""

    def __init__(self, category: Category, polynomials: PolynomialRing, calculus: Ordinary) -> None:
        super().__init__(polynomials.base_ring(), category, polynomials.variable_names())
        self._polynomials, self._calculus = polynomials, calculus
        self._formulas = Formulas(polynomials, self._from_polynomial)

    # Making series

    def _from_polynomial(self, p: Polynomial) -> Series:
        block = p._sequence() if isinstance(p, HurwitzPolynomial) else p
        return Series(self, streams.Finite(self._calculus, block), "polynomial", datum=p)

    def _as_polynomial(self, block: Polynomial) -> Polynomial:
        return block if block.parent() is self._polynomials else self._polynomials._from_terms(block._terms())

    def _numerical(self, f: Function) -> GermValues:
        return GermValues(f)

    def _from_constant(self, c: Constant) -> Series:
        return self._from_polynomial(self._polynomials._from_constant(c))

    def _element_constructor_(self, value: object) -> Series:
        if isinstance(value, Series):
            return self._image(value)
        if isinstance(value, ExponentialPolynomial):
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

    def from_steps(self, steps: Iterable[Sequence[Datum]]) -> Series:
        """The last of the series that the steps make. This is how series are pickled.

        A step is its name, the places of its inputs among the earlier steps, and any datum.

        >>> PowerSeriesRing(QQ).from_steps([("polynomial", [], [0, 2]), ("exp", [0])])
        exp(2*x)
        """
        table: dict[str, Callable[..., object]] = {**STEPS, "define": Series.define, "result": self}
        table |= {"polynomial": self, "function": self, "image": self, "undefined": self.undefined}
        made: list[Datum] = []
        shifts: list[tuple[Series, int]] = []
        for step in steps:
            if not isinstance(step, tuple | list) or len(step) < 2:
                raise TypeError(f"a step (name, inputs, data...) is needed, not {brief(step)}")
            name, inputs, *data = step
            if name not in table:
                raise DomainError(f"{brief(name)} is none of the steps {', '.join(table)}")
            if not all(place in range(len(made)) and made[place] is not None for place in inputs):
                raise DomainError(f"the inputs of {brief(step)} are not the places of earlier series")
            made.append(table[name](*(made[place] for place in inputs), *data))
            if name == "shift":
                shifts.append((made[inputs[0]], data[0]))
        if not made:
            raise DomainError("a series needs at least one step")
        if not all(f._is_ordinary() and f._vanishes_below(-k) for f, k in shifts):
            raise DomainError("a shift multiplies a power series by x^k, and must not cut off a term")
        return self(made[-1])

    @exclusive
    def _image(self, series: Series) -> Series:
        """A series of another ring, by taking its steps again here."""
        if series._is_open():
            raise DomainError(f"a series cannot move to {self} while it is undefined; call define(...) first")

        def repeats(f: Series) -> bool:
            if f._step not in STEPS or (f._step == "shift" and isinstance(self._calculus, Hurwitz)):
                return False
            return f._parent.characteristic() == self.characteristic() and self._is_as_rich(f._parent)

        for f in inputs_first(series, lambda f: f._inputs if repeats(f) else (), lambda f: self in f._images):
            image = self(f._datum) if f._step == "polynomial" else None
            if repeats(f):
                image = STEPS[f._step](*(g._images[self] for g in f._inputs), *f._stored_data())
            if image is None or (f._step == "root" and image[0] != self._base(f[0])):  # other constants, another root
                stream = streams.Termwise(f._stream, self._coefficient_map(f._parent), calculus=self._calculus)
                image = Series(self, stream, "image", datum=f)
            f._images[self] = image
            if self._base is f.base_ring() and self.characteristic() == 0:  # the way back gives the series itself
                f._images[self]._images.setdefault(f._parent, f)
        return series._images[self]

    def _is_as_rich(self, other: "SeriesRing") -> bool:
        """Whether every step that can be taken in the other ring can be taken in this one."""
        return self._base.has_coerce_map_from(other._base) and self._integrates >= other._integrates

    def _coefficient_map(self, source: "SeriesRing") -> Callable[[int, Constant], Constant]:
        constants = self._base
        if type(source._calculus) is type(self._calculus):
            return lambda n, a: constants(a)
        if isinstance(self._calculus, Hurwitz):
            return lambda n, a: constants(a * factorial(n, source._base))
        if constants not in Rings().ContainingRationals():
            raise DomainError(f"a Hurwitz series is a power series only over the rationals, not over {constants}")
        return lambda n, a: constants(a) / factorial(n, constants)

    def gens(self) -> tuple[Series, ...]:
        return (self._from_polynomial(self._polynomials.gen()),)

    def some_elements(self) -> list[Series]:
        x = self.gen()
        return [self.one(), x, 1 / (1 - x), self(_squares), x**2 - 2 * (exp(x) if self._integrates else x) + 3]

    def _ordinary(self) -> "PowerSeriesRing":
        return PowerSeriesRing(self._base, self._names)

    # Closed forms

    def _composes(self) -> bool:
        """Whether polynomials of this ring have values at all points."""
        return self._formulas.is_ordinary or self._formulas.has_rationals

    def _elementary(self, f: Computation) -> Function | None:
        """The series as a polynomial or an exponential polynomial, if its formula shows it to be one."""
        formula = f._formula()
        if formula.bottom or not formula.generators:
            return f._polynomial()
        if self._base not in Rings().Field().ContainingRationals() or not is_closed(formula.top):
            return None
        if self._formulas.imaginary_unit is None and any(isinstance(g, Wave) for g in formula.generators):
            return None
        ring = ExponentialPolynomialRing(self._base, names=self._names)
        values = {g: g.function(ring.gen() * g.rate) for g in formula.generators}
        return ring.sum(prod((values[g] for g, _ in word), start=ring(p)) for word, p in formula.top.items())

    def _coordinates_(self, elements: Sequence[Series]) -> Coordinates[Series]:
        """The relations among the formulas. If their common denominator is too large, each fraction is a symbol."""
        formulas = self._formulas

        def vector(total: Sum) -> dict[tuple[Word, int], Constant]:
            return {(word, k): c for word, p in total.items() for k, c in p._terms().items()}

        def piece(key: tuple[Word, int]) -> Formula:
            return formulas.term(key[0], self._polynomials._monomial(key[1]))

        known = [formulas.one, *(f._formula() for f in elements)]
        try:
            family, rows, is_independent = coordinates(known, vector, piece, self._base)
        except (TooLargeError, LimitError):
            known[1:] = (f._as_symbol() if f._formula().bottom else f._formula() for f in elements)
            family, rows, is_independent = coordinates(known, vector, piece, self._base)
        given = {formula: f for formula, f in zip(known[1:], elements, strict=True) if formula.bottom}
        members = [given[formula] if formula.bottom else self(formulas.as_series(formula)) for formula in family]
        is_decisive = all(formulas.is_decisive(part) for formula in known for part in (formula.top, *formula.bottom))
        return members, rows[1:], is_independent and is_decisive

    def _truncated(self, f: Series, n: int) -> dict[int, Constant]:
        return f._stream.polynomial(max(n, 0))._terms()

    def evaluation_at(self, point: object) -> PointEvaluation:
        if self._base(point):
            raise DomainError(f"a formal series has a value only at 0, not at {brief(point)}")
        return super().evaluation_at(point)

    def _evaluation_functional(self) -> Functional:
        return self.evaluation_at(0)

    def _why_no_integration(self) -> str:
        return self._polynomials._why_no_integration()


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

    def __init__(self, constants: Parent, names: object = "x") -> None:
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

    def __init__(self, constants: Parent, names: object = "x") -> None:
        category = hurwitz_category(constants)
        polynomials = cast(PolynomialRing, HurwitzPolynomialRing(constants, names))  # it has all that series ask of one
        super().__init__(category, polynomials, Hurwitz(constants, names))

    def _indexed_name(self, name: str) -> Series | None:
        p = self._polynomials._indexed_name(name)
        return None if p is None else self._from_polynomial(p)

    def _latex_generators(self, x: str) -> str:
        return rf"\langle\langle {x}\rangle\rangle"
