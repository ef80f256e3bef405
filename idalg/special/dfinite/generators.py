"""The D-finite functions that the others are polynomials in, over K(x). None is zero, and each has its series."""

from __future__ import annotations

from typing import TYPE_CHECKING

from categories.sharing import cached_property
from idalg.arith.factoring import roots
from idalg.constants.functions import cos, exp, sin
from idalg.expr.printing import expr_of
from idalg.expr.terms import Term, as_expr
from idalg.expr.tree import Expr, call, raised, sequence
from idalg.ore.frobenius import Recurrence
from idalg.rings.extension import fractions, monomials, rules
from idalg.rings.polynomial import Polynomial
from idalg.rings.rational import RationalFunction
from idalg.rings.series.laurent import LaurentLogSeries
from idalg.special.base import factored_inverse

if TYPE_CHECKING:
    from idalg.special.dfinite.element import DFiniteFunction
    from idalg.special.dfinite.ring import DFiniteRing

Formula = fractions.Fraction["Generator", RationalFunction]  # here never with a denominator
Parts = fractions.Polynomial["Generator", RationalFunction]
Monomial = monomials.Monomial["Generator"]


class Generator(monomials.Generator["Generator", RationalFunction]):
    extension: Extension
    # Whether a polynomial in it may have an algebraic f′/f that the ``slopes`` of its monomials do not account for.
    may_be_algebraic = False

    def slopes(self) -> list[RationalFunction]:
        """The h′/h, for the hyperexponential h that it is made of."""
        return [self.extension.ring._rationals.zero()]

    def expansion(self) -> LaurentLogSeries:
        raise NotImplementedError

    @cached_property
    def series(self) -> LaurentLogSeries:
        return self.expansion()


class Extension(rules.Extension[Generator, RationalFunction]):
    def __init__(self, ring: DFiniteRing) -> None:
        super().__init__(ring._rationals.one(), RationalFunction._derivative_)
        self.ring = ring

    def ordered_powers(self, monomial: Monomial) -> Monomial:
        return tuple(sorted(monomial, key=lambda pair: pair[0].place()))

    def printed_coefficient(self, c: RationalFunction) -> list[Term]:
        return c._factored_terms()


class Exponential(rules.Exponential[Generator, RationalFunction], Generator):
    """exp(r) for a rational function r without a pole at 0."""

    @classmethod
    def of(cls, argument: Formula) -> Formula:
        if argument.top and argument.top[()]._as_constant() is not None:
            return argument.extension.constant(exp(argument.top[()]))
        return super().of(argument)

    def slopes(self) -> list[RationalFunction]:
        return [self.argument.top[()].derivative()]

    def expansion(self) -> LaurentLogSeries:
        return exp(self.extension.ring._series_ring(self.argument.top[()]))


class Wave(Generator):
    """cos(r) or sin(r), for a rational function r that is no constant and has no pole at 0."""

    def __init__(self, angle: Formula, is_sine: bool) -> None:
        super().__init__(angle.extension)
        self.angle, self.is_sine = angle, is_sine

    @classmethod
    def of(cls, angle: Formula, is_sine: bool) -> Formula:
        return angle.extension.generator((cls, angle, is_sine), lambda: cls(angle, is_sine)) ** 1

    def formula(self) -> Expr:
        return call("sin" if self.is_sine else "cos", self.angle.expr())

    def differentiated(self) -> Formula:
        slope = self.angle.derivative() * self.of(self.angle, not self.is_sine)
        return slope if self.is_sine else -slope

    def slopes(self) -> list[RationalFunction]:
        """Without i among the constants, f′/f is rational only if the angles cancel."""
        slope, constants = self.angle.top[()].derivative(), self.extension.ring.base_ring()
        return [slope._scaled(i) for i, _ in roots(list(map(constants, (1, 0, 1))), constants)] or super().slopes()

    def expansion(self) -> LaurentLogSeries:
        return (sin if self.is_sine else cos)(self.extension.ring._series_ring(self.angle.top[()]))


class Root(Generator):
    """The n-th root 1 + … of a rational function 1 + …"""

    may_be_algebraic = True

    def __init__(self, radicand: Formula, n: int) -> None:
        super().__init__(radicand.extension)
        self.radicand, self.n, self.relation = radicand, n, (n, radicand)

    @classmethod
    def of(cls, radicand: Formula, n: int) -> Formula:
        return radicand.extension.generator((cls, radicand, n), lambda: cls(radicand, n)) ** 1

    def formula(self) -> Expr:
        radicand = self.radicand.expr()
        return call("sqrt", radicand) if self.n == 2 else raised(radicand, as_expr([Term(1, self.n)]))

    def differentiated(self) -> Formula:
        return (self**1).scaled(self.slopes()[0])

    def slopes(self) -> list[RationalFunction]:
        r = self.radicand.top[()]
        return [r.derivative() * factored_inverse(r) / self.n]

    def expansion(self) -> LaurentLogSeries:
        return self.extension.ring._series_ring(self.radicand.top[()])._root_(self.n)


class Integral(Generator):
    """∫f for an f that is not zero. It may have a ``name``, such as log(x)."""

    def __init__(self, f: DFiniteFunction, name: Expr | None) -> None:
        super().__init__(f._parts.extension)
        self.f, self.name = f, name

    @classmethod
    def of(cls, f: DFiniteFunction, name: Expr | None = None) -> Formula:
        return f._parts.extension.generator((cls, f._parts), lambda: cls(f, name)) ** 1

    def formula(self) -> Expr:
        return self.name or call("Int", expr_of(self.f))

    def differentiated(self) -> Formula:
        return self.f._formula()

    def expansion(self) -> LaurentLogSeries:
        return self.f._series().integral()


class Solution(Generator):
    """A solution y of Σ a_j·D^j, or one of its derivatives below the order. ``lower`` holds those before it."""

    may_be_algebraic = True

    def __init__(
        self, extension: Extension, coefficients: list[Polynomial], recurrence: Recurrence, lower: list[Solution]
    ) -> None:
        super().__init__(extension)
        self.coefficients, self.recurrence, self.lower = coefficients, recurrence, lower

    @classmethod
    def of(cls, extension: Extension, coefficients: list[Polynomial], recurrence: Recurrence) -> Solution:
        meaning = (cls, tuple(coefficients), frozenset(recurrence.free.items()))
        return extension.generator(meaning, lambda: cls(extension, coefficients, recurrence, []))

    def formula(self) -> Expr:
        if self.lower:
            return call("D", self.lower[-1].expr)
        start = self.extension.ring._finite_ring(self.recurrence.free)
        return call("solution", sequence(map(expr_of, self.coefficients)), expr_of(start))

    def differentiated(self) -> Formula:
        extension, known = self.extension, [*self.lower, self]
        *coefficients, leading = map(extension.ring._rationals, self.coefficients)
        if len(known) < len(coefficients):
            return Solution(extension, self.coefficients, self.recurrence, known) ** 1
        scale = -factored_inverse(leading)
        return extension.polynomial((((y, 1),), a * scale) for y, a in zip(known, coefficients, strict=True))

    def slopes(self) -> list[RationalFunction]:
        """By Abel's formula, that of the n-th root of the Wronskian. For an order n above 1 it is only a guess."""
        *lower, leading = self.coefficients
        return [self.extension.ring._rationals((-lower[-1], len(lower) * leading))]

    def expansion(self) -> LaurentLogSeries:
        if self.lower:
            return self.lower[-1].series.derivative()
        return self.recurrence.series(self.extension.ring._series_ring)
