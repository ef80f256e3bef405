"""The formulas of transseries: a differential extension of the real constants, in which x is a generator too.

A positive generator is a unit, and takes any real exponent. Rational coefficients and exponents are gmpy2's.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cmp_to_key
from typing import TYPE_CHECKING, Concatenate, ParamSpec, TypeVar, cast

from gmpy2 import mpq

from categories import Element, UndecidableError
from idalg.constants.base import ComplexNumber
from idalg.constants.rationals import QQ
from idalg.expr.printing import printed_terms
from idalg.expr.terms import Term, as_expr, as_factors, combination, factor, power, written
from idalg.expr.tree import Expr, call, group, raised, ungrouped
from idalg.expr.writing import text_of
from idalg.rings.extension import cancellation, monomials
from idalg.rings.extension.fractions import Denominator, Fraction, Polynomial
from idalg.rings.extension.monomials import Monomial, Number, monomial_product
from idalg.rings.extension.rules import Extension

if TYPE_CHECKING:
    from idalg.special.transseries.scale import ScaleElement

P = ParamSpec("P")
T = TypeVar("T")


class Generator(monomials.Generator["Generator", Number]):
    is_unit, is_scale = True, False
    is_exponential = False  # it has no formula of its own, but prints as a summand in exp(…)
    level: ScaleElement  # the most rapid element of the scale that it depends on
    logarithm: Formula  # of a unit

    def differentiated(self) -> Formula:
        return self.logarithm.derivative()

    def integrating_factor(self) -> Formula:
        """The monomial m for which ``formula`` is m times this generator."""
        return ONE


Word = Monomial[Generator]
Sum = Polynomial[Generator, Number]
Formula = Fraction[Generator, Number]


class Rules(Extension[Generator, Number]):
    has_families = False

    def reciprocal(self, p: Sum) -> tuple[Sum, Denominator[Generator, Number]]:
        generators, [vectors] = cancellation.as_vectors(p)
        lowest = zip(generators, map(min, zip(*vectors, strict=True)), strict=True)
        inverted = tuple((g, -n) for g, n in lowest if n and g.is_unit and (len(p) == 1 or not g.relation))
        unit = term(inverted, 1 / vectors[max(vectors)]).top
        rest = p * unit
        return unit, {rest: 1} if len(rest) > 1 else {(g**1).top: int(n) for g, n in next(iter(rest))}

    def cofactors(self, top: Sum, factor: Sum) -> list[Sum]:
        return [Polynomial(self, terms.items()) for terms in cancellation.cofactors(top, factor)]

    def printed(self, p: Sum) -> list[Term]:
        """From the largest term down, as far as the elements of the scale tell."""
        shown = {word: _printed_word(word) for word in p}

        def place(word: Word) -> tuple[object, str]:
            return by_growth(tuple(pair for pair in word if pair[0].is_scale)), written([shown[word]])

        try:
            words = sorted(p, key=place, reverse=True)
        except UndecidableError:  # an exponent has a parameter
            words = sorted(p, key=lambda word: written([shown[word]]), reverse=True)
        return combination((printed_terms(_as_constant(p[word])), shown[word]) for word in words)

    def printed_divisor(self, terms: list[Term], n: int) -> tuple[Expr, ...]:
        return power(group(as_expr(terms)), n).factors


RULES = Rules(mpq(1), lambda c: 0)
ZERO, ONE, constant, total = RULES.zero, RULES.one, RULES.constant, RULES.sum


def term(word: Word, c: Number = mpq(1)) -> Formula:  # noqa: B008
    return RULES.polynomial([(word, c)])


def remembered(function: Callable[Concatenate[Formula, P], T]) -> Callable[Concatenate[Formula, P], T]:
    """A function whose values the formula keeps."""

    def recalled(f: Formula, /, *args: P.args, **kwargs: P.kwargs) -> T:
        key = function, args
        if key not in f.known:
            f.known[key] = function(f, *args, **kwargs)
        return cast(T, f.known[key])

    return recalled


@remembered
def level(f: Formula) -> ScaleElement:
    """The most rapid element of the scale in a formula that is no constant."""
    return max((g.level for g in f.generators), key=lambda b: b.rank)


def is_finite(f: Formula) -> bool:
    """Whether it is written as a finite sum of monomials."""
    return not f.bottom and all(g.is_scale for g in f.generators)


def growth(monomial: Word) -> int:
    """1 for a monomial that tends to ∞, −1 for one that tends to 0, and 0 for 1."""
    if not monomial:
        return 0
    _, exponent = max(monomial, key=lambda pair: pair[0].level.rank)
    return 1 if exponent > 0 else -1


by_growth = cmp_to_key(lambda a, b: growth(monomial_product(cast(Word, a), cast(Word, b), -1)))


def logarithm_of_word(word: Word) -> Formula:
    return total(g.logarithm.scaled(n) for g, n in word)


def _as_constant(c: Number) -> Number:
    return c if isinstance(c, Element) else QQ(c)


def _printed_power(base: Expr, exponent: Number) -> Term:
    if (n := _as_constant(exponent)._as_integer()) is not None:
        return power(base, n)
    is_negative = not (isinstance(exponent, ComplexNumber) and exponent.parameters()) and exponent < 0
    size = _as_constant(-exponent if is_negative else exponent)
    root = call("sqrt", ungrouped(base)) if 2 * size == 1 else raised(base, group(as_expr(printed_terms(size))))
    return Term(divisors=(root,)) if is_negative else factor(root)


def _printed_word(word: Word) -> Term:
    """Powers of x and its logarithms, one exponential, and then the other generators in alphabetical order."""
    integrals = tuple(pair for pair in word if not pair[0].is_unit)
    rest = term(monomial_product(word, integrals, -1))
    for g, n in integrals:
        rest *= g.integrating_factor() ** -int(n)
    is_word = not rest.bottom and list(rest.top.values()) == [1]
    pairs = next(iter(rest.top)) if is_word else ()
    shown = Term() if is_word else Term(factors=as_factors(rest.printed()))
    for g, n in sorted(pairs, key=lambda pair: -pair[0].level.rank):
        if g.is_scale and not g.is_exponential:
            shown = shown.times(_printed_power(g.expr, n))
    if exponentials := tuple(pair for pair in pairs if pair[0].is_exponential):
        shown = shown.times(factor(call("exp", logarithm_of_word(exponentials).expr())))
    others = [_printed_power(g.expr, n) for g, n in (*integrals, *pairs) if not (g.is_scale or g.is_exponential)]
    for other in sorted(others, key=lambda other: [list(map(text_of, side)) for side in other[2:4]]):
        shown = shown.times(other)
    return shown
