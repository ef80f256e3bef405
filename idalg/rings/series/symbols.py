"""The differential extension in which series have their formulas. Its coefficients are the polynomials in x.

Equal sums stand for equal series. The converse holds for sums in *closed form*, whose only symbols are exponentials and
waves of c·x: the functions x^k·exp(cx)·cos(wx) and x^k·exp(cx)·sin(wx) are linearly independent.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Protocol

from gmpy2 import mpq

from categories.sharing import cached_property
from idalg.constants.functions import cos, exp, sin
from idalg.expr.terms import written
from idalg.expr.tree import Expr, call, integer
from idalg.rings.base import AFunction, Constant
from idalg.rings.extension import fractions
from idalg.rings.extension.monomials import Generator, Monomial, monomial_product
from idalg.rings.extension.rules import Exponential
from idalg.rings.polynomial import Polynomial

# Past these sizes a formula is given up for a fresh symbol. That can lose a proof, but never makes a false one.
MOST_TERMS, MOST_CLOSED_TERMS, MOST_FACTORS, DEEPEST = 128, 2000, 16, 9
MOST_BITS_OF_ARGUMENT, MOST_BITS_OF_FACTOR, MOST_BITS = 2**16, 2**16, 2**23


class Map(Protocol):
    """An operation that all rings of functions have, such as exp."""

    def __call__(self, f: AFunction, /) -> AFunction: ...


class TooLargeError(Exception):
    """A formula has grown past its worth."""


class Symbol(Generator["Symbol", Polynomial]):
    """``function`` of the series whose formula is the ``argument``. ``shape`` writes it, unless it has no formula."""

    rate: Constant | None = None  # for an exponential or a wave of c·x: the c
    antiderivative: Symbol | None = None  # for the derivative of a symbol with no formula
    exponential: Formula | None = None  # for a logarithm: its argument

    def __init__(
        self,
        argument: Formula,
        function: Map,
        shape: Callable[[Expr], Expr] | None = None,
        slope: Callable[[], Formula] | None = None,
    ) -> None:
        Generator.__init__(self, argument.extension)
        self.argument, self.function, self._shape, self._known_slope = argument, function, shape, slope
        self.has_text: bool = shape is not None and all(g.has_text for g in argument.generators)
        terms = [term for part in (argument.top, *argument.bottom) for term in part.items()] if shape else []
        inner = [g for monomial, _ in terms for g, _ in monomial]
        self.depth: int = 1 + max((g.depth for g in inner), default=0)
        self.bits: int = 64 + sum(p._bits() for _, p in terms) + sum(g.bits for g in inner)
        if self.depth > DEEPEST or self.bits > MOST_BITS_OF_ARGUMENT:
            raise TooLargeError

    def formula(self) -> Expr:
        """One that has none is never shown, and its number serves for the order."""
        return self._shape(self.argument.expr()) if self._shape else call("?", integer(self.serial))

    def differentiated(self) -> Formula:
        # A symbol of its own stands in first, for a recursive definition may come back to this derivative.
        unknown = Symbol(self**1, lambda f: f.derivative())
        unknown.antiderivative, self._slope = self, unknown**1
        with suppress(TooLargeError, RecursionError):  # the latter for a long chain of definitions
            return checked(self._known_slope()) if self._known_slope else self._slope
        return self._slope


Word = Monomial[Symbol]
Sum = fractions.Polynomial[Symbol, Polynomial]
Formula = fractions.Fraction[Symbol, Polynomial]


class Exp(Exponential[Symbol, Polynomial], Symbol):
    def __init__(self, argument: Formula) -> None:
        Symbol.__init__(self, argument, exp, partial(call, "exp"))
        self.rate = _rate(argument)

    @cached_property
    def as_powers(self) -> Word:
        """exp(2·x + x²) as exp(x)²·exp(x²), the form in which it is divided."""
        word: Word = ()
        for monomial, p in self.argument.top.items():
            for k, c in p._terms().items():
                fraction = c._as_fraction()
                [base] = Exp.of(self.extension.term(monomial, p.parent()({k: 1 if fraction else c}))).generators
                word = monomial_product(word, ((base, mpq(*fraction) if fraction else 1),))
        return word


class Wave(Symbol):
    """The cosine or sine of an angle. One symbol serves an angle and its negative, whichever of them it prints."""

    family = "wave"

    def __init__(self, angle: Formula, is_sine: bool) -> None:
        super().__init__(angle, sin if is_sine else cos, partial(call, "sin" if is_sine else "cos"))
        self.is_sine, self.rate = is_sine, _rate(angle)

    @staticmethod
    def of(angle: Formula, is_sine: bool) -> Formula:
        if not angle.top:
            return angle.extension.zero if is_sine else angle.extension.one
        both = angle, -angle
        wave = angle.extension.generator((Wave, frozenset(both), is_sine), lambda: Wave(min(both, key=_look), is_sine))
        return -(wave**1) if is_sine and wave.argument != angle else wave**1

    def differentiated(self) -> Formula:
        slope = self.argument.derivative() * Wave.of(self.argument, not self.is_sine)
        return slope if self.is_sine else -slope

    def times(self, other: Wave) -> Sum:
        """2·cos a·cos b = cos(a + b) + cos(a − b), 2·sin a·cos b = sin(a + b) + sin(a − b), and so on."""
        a, b, is_sine = self.argument, other.argument, self.is_sine != other.is_sine
        plus, minus = Wave.of(a + b, is_sine), Wave.of(a - b, is_sine)
        twice = plus + minus if not other.is_sine else minus - plus if self.is_sine else plus - minus
        return twice.top.mapped(lambda p: p / 2)


def _look(angle: Formula) -> tuple[bool, str]:
    terms = angle.printed()
    return terms[0].numerator < 0, written(terms)


def _rate(argument: Formula) -> Constant | None:
    p = as_polynomial(argument)
    return p[1] if p is not None and p.degree() == 1 and not p[0] else None


def as_polynomial(f: Formula) -> Polynomial | None:
    return None if f.bottom or f.generators else f.top.get((), f.extension.one.top[()] * 0)


def is_closed(total: Sum) -> bool:
    return all(g.rate is not None for monomial in total for g, _ in monomial)


def checked(f: Formula) -> Formula:
    if len(f.top) > MOST_TERMS and (len(f.top) > MOST_CLOSED_TERMS or not is_closed(f.top)):
        raise TooLargeError
    if len(f.bottom) > MOST_FACTORS or any(p._bits() > MOST_BITS_OF_FACTOR for q in f.bottom for p in q.values()):
        raise TooLargeError
    return f
