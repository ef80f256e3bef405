"""The calculus of formulas: integrals and elementary functions. Formulas prove what no number of coefficients could.

A function is applied to a formula f together with the constant f(0), so that each symbol has a fixed value at 0.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from categories import IdalgError
from idalg.arith.factoring import roots
from idalg.constants.base import ComplexNumber
from idalg.constants.functions import exp, log, sqrt
from idalg.expr.terms import Term, as_expr
from idalg.expr.tree import Expr, call, group, raised
from idalg.rings.base import Constant
from idalg.rings.polynomial import Polynomial, PolynomialRing
from idalg.rings.series.calculus import Conic, Elementary
from idalg.rings.series.rules import Rules
from idalg.rings.series.symbols import MOST_TERMS, Exp, Formula, Map, Sum, Symbol, TooLargeError, Wave, Word, is_closed

if TYPE_CHECKING:
    from idalg.rings.series.equality import Computation


class Formulas(Rules):
    """The formulas of one ring of series. ``embed`` makes a series of a polynomial."""

    def __init__(self, ring: PolynomialRing, embed: Callable[[Polynomial], Computation]) -> None:
        super().__init__(ring)
        self._embed = embed
        self.imaginary_unit: Constant | None = None
        # cos(x) is a combination of exp(±i·x), so waves are free only if i is in hand or is proved to be absent.
        self._waves_are_free = False
        if self.has_rationals:
            with suppress(IdalgError):
                self.imaginary_unit, self._waves_are_free = sqrt(self.constants(-1)), True
        if self.has_rationals and not self._waves_are_free:
            with suppress(IdalgError):
                found = roots(list(map(self.constants, (1, 0, 1))), self.constants)
                self.imaginary_unit, self._waves_are_free = found[0][0] if found else None, True

    def shifted(self, f: Formula, k: int) -> Formula:
        power = self.constant(self.ring.monomial(abs(k)))
        return f * power if k > 0 else f / power

    def _symbol(
        self,
        kind: str | int,
        argument: Formula,
        function: Map,
        shape: Callable[[Expr], Expr],
        slope: Callable[[], Formula],
    ) -> Symbol:
        return self.generator((kind, argument), lambda: Symbol(argument, function, shape, slope))

    def is_decisive(self, total: Sum) -> bool:
        """Whether different monomials and powers of x in this sum are linearly independent."""
        if total.keys() <= {()}:
            return True
        has_doubtful_waves = not self._waves_are_free and Wave.family in total.families()
        return is_closed(total) and self.constants.is_integral_domain() and not has_doubtful_waves

    # Back to series

    def as_series(self, f: Formula) -> Computation:
        series = self._sum_as_series(f.top)
        for factor, n in f.bottom.items():
            series /= self._sum_as_series(factor) ** n
        return series._with_formula(f)

    def _sum_as_series(self, total: Sum) -> Computation:
        terms = []
        for monomial, p in total.items():
            terms.append(self._embed(p))
            for g, n in monomial:
                terms[-1] *= g.function(self.as_series(g.argument)) ** n
        return self._embed(self._one)._parent.sum(terms)

    # Integrals

    def integral(self, f: Formula) -> Formula:
        if f.bottom:
            return self._integral_symbol(f)
        return self.sum(self._term_integral(monomial, p) for monomial, p in f.top.items())

    def _integral_symbol(self, f: Formula) -> Formula:
        c = self.content(f.top)
        g = f.scaled(c.inverse())
        return (self._symbol("Int", g, lambda h: h.integral(), partial(call, "Int"), lambda: g) ** 1).scaled(c)

    def _term_integral(self, monomial: Word, p: Polynomial) -> Formula:
        if not monomial:
            return self.constant(p.integral())
        if all(g.rate is not None for g, _ in monomial) and (F := self._by_parts(monomial, p)) is not None:
            return F
        if len(p._terms()) > MOST_TERMS:
            raise TooLargeError
        [(first, n), *others] = monomial
        terms = []
        for k, c in p._terms().items():
            if first.antiderivative is not None and (k, n, others) == (0, 1, []):  # ∫g′ = g − g(0)
                F = first.antiderivative**1
                terms.append((F - self.number(self.as_series(F)._evaluation_())).scaled(c))
            else:
                terms.append(self._integral_symbol(self.term(monomial, self.ring.monomial(k))).scaled(c))
        return self.sum(terms)

    def _by_parts(self, monomial: Word, p: Polynomial) -> Formula | None:
        """∫p·exp(zx) = (p/z − p′/z² + …)·exp(zx) − its value at 0, for z = c + iw; the real or imaginary part of it."""
        rates = {g.family: g.rate for g, _ in monomial}
        c, w = (self.constants(rates.get(family, 0)) for family in (Exp.family, Wave.family))
        if not (norm := c * c + w * w).is_unit():
            return None
        if self.has_rationals and p.degree() > 2**13:  # the result has a term with a factorial for each lower power
            raise TooLargeError
        a, b = c / norm, -w / norm  # 1/z
        u, v = a, b  # its powers
        real = imaginary = self.ring.zero()
        while p:
            real, imaginary, p = real + p * u, imaginary + p * v, -p.derivative()
            u, v = u * a - v * b, u * b + v * a
        is_sine = any(isinstance(g, Wave) and g.is_sine for g, _ in monomial)
        cosine, sine = (imaginary, real) if is_sine else (real, -imaginary)
        exponent, angle = (self.constant(self.ring.gen() * rate) for rate in (c, w))
        waves = Wave.of(angle, False).scaled(cosine) + Wave.of(angle, True).scaled(sine)
        return Exp.of(exponent) * waves - self.number(cosine[0])

    # Elementary functions

    def _argument(self, f: Formula, start: Constant) -> Formula:
        """f − f(0) without a denominator, for which a symbol stands in."""
        f -= self.number(start)
        if not f.bottom:
            return f
        c = self.content(f.top)
        g = f.scaled(c.inverse())
        return (self._symbol("group", g, lambda h: h, group, g.derivative) ** 1).scaled(c)

    def exp(self, f: Formula, start: Constant) -> Formula:
        result, rest = self.number(exp(start)), []
        for monomial, p in self._argument(f, start).top.items():
            g = monomial[0][0].exponential if len(monomial) == 1 and monomial[0][1] == 1 else None
            if g is not None and (n := p._as_integer()) is not None and abs(n) <= 64:
                result *= g**n  # exp(n·log g) = gⁿ
            else:
                rest.append((monomial, p))
        return result * self._exponential(self.polynomial(rest))

    def _imaginary_part(self, f: Formula) -> Formula | None:
        """The sum of the imaginary parts of the coefficients, or ``None`` if the constants have no such parts."""

        def imaginary(p: Polynomial) -> Polynomial:
            return self.ring({k: c.imag() for k, c in p._terms().items() if isinstance(c, ComplexNumber)})

        return Formula(f.top.mapped(imaginary)) if isinstance(self.constants.one(), ComplexNumber) else None

    def _exponential(self, exponent: Formula) -> Formula:
        """By Euler's formula if the exponent is complex, so that real exponents and real angles stay independent."""
        angle, i = self._imaginary_part(exponent), self.imaginary_unit
        if angle is None or not angle.top:
            return Exp.of(exponent)
        return Exp.of(exponent - angle.scaled(i)) * (Wave.of(angle, False) + Wave.of(angle, True).scaled(i))

    def log(self, f: Formula, start: Constant) -> Formula:
        g = f.scaled(start.inverse())
        exponent = next((h.argument for h in g.generators if isinstance(h, Exp)), self.zero)
        if g == Exp.of(exponent):
            return self.number(log(start)) + exponent
        symbol = self._symbol("log", g, log, partial(call, "log"), lambda: g.derivative() / g)
        symbol.exponential = g
        return self.number(log(start)) + symbol**1

    def root(self, f: Formula, start: Constant, k: int) -> Formula:
        return self._root_near_one(f.scaled(start.inverse()), k).scaled(start._root_(k))

    def _root_near_one(self, g: Formula, k: int) -> Formula:
        if g == self.one:
            return g
        if g.bottom:
            bottom = self.fraction(self.one.over(g.bottom), {})
            if (start := self.as_series(bottom)._evaluation_()).is_unit():
                top, bottom = Formula(g.top).scaled(start.inverse()), bottom.scaled(start.inverse())
                return self._root_near_one(top * bottom ** (k - 1), k) / bottom  # (p/q)^(1/k) = (p·q^(k−1))^(1/k)/q

        def shape(radicand: Expr) -> Expr:
            return call("sqrt", radicand) if k == 2 else raised(group(radicand), as_expr([Term(1, k)]))

        def slope() -> Formula:
            return (g.derivative() / g * symbol**1).scaled(1 / self.constants(k))

        symbol = self._symbol(k, g, lambda h: h._root_(k), shape, slope)
        symbol.relation = None if g.bottom else (k, g)
        return symbol**1

    def wave(self, f: Formula, start: Constant, conic: Conic, is_sine: bool) -> Formula:
        """The sine or the cosine, by the addition theorem for f(0) and the rest."""
        cosine, sine = self._waves(self._argument(f, start), conic)
        if is_sine:
            return cosine.scaled(conic.sine(start)) + sine.scaled(conic.cosine(start))
        return cosine.scaled(conic.cosine(start)) + sine.scaled(conic.square * conic.sine(start))

    def _waves(self, angle: Formula, conic: Conic) -> tuple[Formula, Formula]:
        """Those of the hyperbola come here only where there is no 1/2."""
        if not angle.top:
            return self.one, self.zero
        i = self.imaginary_unit
        if i is not None and self._imaginary_part(angle) != self.zero:
            up, down = self._exponential(angle.scaled(i)), self._exponential(angle.scaled(-i))
            return (up + down).scaled(1 / self.constants(2)), (up - down).scaled(-i / 2)
        if self.has_rationals:
            return Wave.of(angle, False), Wave.of(angle, True)

        # Without 1/2 there is no product formula, but cosine² = 1 + j²·sine² remains.
        def symbol(function: Elementary, slope: Callable[[], Formula]) -> Symbol:
            name = function.__name__
            return self._symbol(name, angle, function, partial(call, name), lambda: angle.derivative() * slope())

        sine: Symbol = symbol(conic.sine, lambda: cosine**1)
        cosine: Symbol = symbol(conic.cosine, lambda: (sine**1).scaled(conic.square))
        cosine.relation = 2, self.one + (sine**2).scaled(conic.square)
        return cosine**1, sine**1
