"""Formulas for series: fractions of sums, with their calculus. They prove what no number of coefficients could."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any
from weakref import WeakValueDictionary

from categories import IdalgError, Rings
from categories.sharing import exclusive
from idalg.constants.base import ComplexNumber
from idalg.constants.functions import cos, exp, log, sin, sqrt
from idalg.expr.terms import Term, as_expr, as_factors, as_term, written
from idalg.expr.tree import group
from idalg.expr.writing import digits
from idalg.rings.polynomial import PolynomialRing
from idalg.rings.series.sums import ONE, Monomial, Sum, Symbol, TooLargeError, wave

# A denominator of more bits is given up, with its formula.
_LARGEST_FACTOR = 2**16


class Formula:
    """A sum over a product of powers of sums, none of them a zero divisor. It is zero if its numerator is."""

    def __init__(self, numerator: Sum, factors: dict[Sum, int] | None = None) -> None:
        self.numerator, self.factors = numerator, {}
        for factor, n in factors.items() if factors and numerator else ():
            while n and (quotient := _quotient(self.numerator, factor)) is not None:
                self.numerator, n = quotient, n - 1
            if n:
                self.factors[factor] = n
        if len(self.factors) > 16 or any(p._bits() > _LARGEST_FACTOR for f in self.factors for p in f.terms.values()):
            raise TooLargeError

    def key(self) -> Any:
        return self.numerator, frozenset(self.factors.items())

    def over(self, factors: dict[Sum, int]) -> Sum:
        """The numerator for a denominator that is a multiple of this one."""
        numerator = self.numerator
        for factor, n in factors.items():
            if n > self.factors.get(factor, 0):
                numerator *= factor ** (n - self.factors.get(factor, 0))
        return numerator

    def __add__(self, other: "Formula") -> "Formula":
        factors = common_denominator([self, other])
        return Formula(self.over(factors) + other.over(factors), factors)

    def __neg__(self) -> "Formula":
        return Formula(-self.numerator, self.factors)

    def __mul__(self, other: "Formula") -> "Formula":
        left, right = Formula(self.numerator, other.factors), Formula(other.numerator, self.factors)
        factors = {f: left.factors.get(f, 0) + right.factors.get(f, 0) for f in left.factors | right.factors}
        return Formula(left.numerator * right.numerator, factors)

    def scaled(self, c: Any) -> "Formula":
        return Formula(self.numerator.mapped(lambda p: p * c), self.factors)

    def sums(self) -> list[Sum]:
        return [self.numerator, *self.factors]

    @property
    def depth(self) -> int:
        return max(part.depth for part in self.sums())

    def has_text(self) -> bool:
        return all(part.has_text for part in self.sums())

    def printed(self) -> list[Term]:
        if not self.factors:
            return self.numerator.printed()
        divisors: list[Any] = []
        for factor, n in sorted(self.factors.items(), key=lambda pair: pair[0].label):
            parts = as_factors(factor.printed())
            is_word = len(parts) == 1 and parts[0] != group(as_expr(factor.printed())) and "^" not in factor.label
            divisors += parts if n == 1 else [f"{factor.label if is_word else f'({factor.label})'}^{digits(n)}"]
        return [as_term(self.numerator.printed()).times(Term(divisors=tuple(divisors)))]


def common_denominator(formulas: list[Formula]) -> dict[Sum, int]:
    factors: dict[Sum, int] = {}
    for formula in formulas:
        for factor, n in formula.factors.items():
            factors[factor] = max(factors.get(factor, 0), n)
    return factors


def _quotient(numerator: Sum, factor: Sum) -> Sum | None:
    """The quotient where it is easy to see: by an ordinary polynomial, or as a constant."""
    ring, p = factor.ring, factor.polynomial()
    if p is not None and isinstance(ring, PolynomialRing) and ring.is_integral_domain():
        if p == ring.gen():
            return None if any(q[0] for q in numerator.terms.values()) else numerator.mapped(lambda q: q._shifted(-1))
        quotients = [(monomial, q._quotient(p)) for monomial, q in numerator.terms.items() if q.degree() >= p.degree()]
        return Sum(ring, quotients) if sum(q is not None for _, q in quotients) == len(numerator.terms) else None
    if numerator.terms.keys() == factor.terms.keys():
        c = numerator.content()
        if factor.mapped(lambda q: q * c) == numerator:
            return Sum(ring, [(ONE, ring(c))])
    return None


class Formulas:
    """The operations on the formulas of one ring of series. A symbol is made once for each meaning."""

    def __init__(self, series: Any, polynomials: Any) -> None:
        self.series, self.ring, self.constants = series, polynomials, polynomials.base_ring()
        self._symbols: WeakValueDictionary[Any, Symbol] = WeakValueDictionary()
        self._has_rationals = self.constants in Rings().ContainingRationals()
        try:
            self._imaginary_unit = sqrt(self.constants(-1)) if self._has_rationals else None
        except IdalgError:
            self._imaginary_unit = None

    def term(self, monomial: Monomial = ONE, polynomial: Any = 1) -> Formula:
        return Formula(Sum(self.ring, [(monomial, self.ring(polynomial))]))

    def of_symbol(self, symbol: Symbol) -> Formula:
        return self.term(Monomial(symbols=((symbol, 1),)))

    def total(self, formulas: list[Formula]) -> Formula:
        factors = common_denominator(formulas)
        return Formula(Sum(self.ring, (pair for f in formulas for pair in f.over(factors).terms.items())), factors)

    @exclusive
    def symbol(self, pattern: str, argument: Formula, series: Callable[[Any], Any], slope: Any) -> Symbol:
        """The symbol for a function of a formula. ``pattern`` writes it, and ``series`` applies it to a series."""
        key = pattern, argument.key()
        symbol = self._symbols.get(key)
        if symbol is None:
            text = pattern.format(written(argument.printed())) if argument.has_text() else None
            made = Symbol(lambda: series(self.as_series(argument)), text, slope, argument.depth)
            symbol = self._symbols.setdefault(key, made)
        return symbol

    def is_decisive(self, numerator: Sum) -> bool:
        """Whether different monomials and powers of x in this sum are linearly independent."""
        return numerator.polynomial() is not None or (numerator.is_closed() and self.constants.is_integral_domain())

    # Back to series

    def as_series(self, formula: Formula) -> Any:
        series = self._sum_as_series(formula.numerator)
        for factor, n in formula.factors.items():
            series /= self._sum_as_series(factor) ** n
        return series._with_formula(formula)

    def _sum_as_series(self, total: Sum) -> Any:
        terms = []
        for monomial, p in total.terms.items():
            term = self.series._from_polynomial(p)
            for symbol, n in monomial.symbols:
                term *= symbol.series() ** n
            for function, argument in ((exp, monomial.exponent), (sin if monomial.is_sine else cos, monomial.angle)):
                term = term if argument is None else term * function(self._sum_as_series(argument))
            terms.append(term)
        return self.series.sum(terms)

    # The operations

    def inverse(self, f: Formula) -> Formula:
        numerator, top = f.numerator, Formula(self.term().over(f.factors))
        factors: dict[Sum, int] = {}
        if isinstance(self.ring, PolynomialRing):
            order = min(0 if p[0] else min(p._terms()) for p in numerator.terms.values())
            numerator = numerator.mapped(lambda p: p._shifted(-order))
            factors = {self.term(ONE, self.ring.gen()).numerator: order}
        if len(numerator.terms) == 1 and (exponent := next(iter(numerator.terms)).exponent):
            reciprocal = self.term(Monomial(-exponent))
            numerator, top = numerator * reciprocal.numerator, top * reciprocal
        scale = numerator.content().inverse()
        numerator = numerator.mapped(lambda p: p * scale)
        if numerator != self.term().numerator:
            factors[numerator] = 1
        return Formula(top.scaled(scale).numerator, factors)

    def derivative(self, f: Formula) -> Formula:
        terms = [self._sum_derivative(f.numerator)]
        for factor, n in f.factors.items():
            terms.append(self._sum_derivative(factor).scaled(-n) * Formula(f.numerator, {factor: 1}))
        return self.total(terms) * Formula(self.term().numerator, f.factors)

    def _sum_derivative(self, total: Sum) -> Formula:
        terms = [Formula(total.mapped(lambda p: p._derivative_()))]
        for monomial, p in total.terms.items():
            if monomial.exponent is not None:
                terms.append(self.term(monomial, p) * self._sum_derivative(monomial.exponent))
            if monomial.angle is not None:
                turned = self.term(monomial._replace(is_sine=not monomial.is_sine), p if monomial.is_sine else -p)
                terms.append(turned * self._sum_derivative(monomial.angle))
            for symbol, n in monomial.symbols:
                rest = tuple((s, m - (s is symbol)) for s, m in monomial.symbols if (s, m) != (symbol, 1))
                terms.append(self.term(monomial._replace(symbols=rest), n * p) * self._symbol_derivative(symbol))
        return self.total(terms)

    def _symbol_derivative(self, symbol: Symbol) -> Formula:
        if symbol.derivative is None:
            # A symbol of its own stands in first, for a recursive definition may come back to this derivative.
            unknown = Symbol(lambda: symbol.series().derivative())
            unknown.antiderivative = symbol
            symbol.derivative = self.of_symbol(unknown)
            with suppress(TooLargeError, RecursionError):  # the latter for a long chain of definitions
                symbol.derivative = symbol.slope() if symbol.slope else symbol.derivative
        return symbol.derivative

    def _integral_symbol(self, f: Formula) -> Formula:
        c = f.numerator.content()
        integrand = f.scaled(c.inverse())
        return self.of_symbol(self.symbol("Int({})", integrand, lambda g: g.integral(), lambda: integrand)).scaled(c)

    def integral(self, f: Formula) -> Formula:
        if f.factors:
            return self._integral_symbol(f)
        return self.total([self._term_integral(monomial, p) for monomial, p in f.numerator.terms.items()])

    def _term_integral(self, monomial: Monomial, p: Any) -> Formula:
        if monomial == ONE:
            return self.term(ONE, p.integral())
        if monomial.is_closed():
            c, w = (
                self.constants.zero() if part is None else part.rate() for part in (monomial.exponent, monomial.angle)
            )
            if (c * c + w * w).is_unit():
                return self._by_parts(monomial, p, c, w)
        if len(p._terms()) > 128:
            raise TooLargeError
        terms = []
        for k, c in p._terms().items():
            symbol = monomial.symbols[0][0].antiderivative if monomial.symbols else None
            if k == 0 and symbol is not None and monomial == Monomial(symbols=((monomial.symbols[0][0], 1),)):
                terms.append((self.of_symbol(symbol) + self.term(ONE, -symbol.series()[0])).scaled(c))
            else:
                terms.append(self._integral_symbol(self.term(monomial, self.ring.monomial(k))).scaled(c))
        return self.total(terms)

    def _by_parts(self, monomial: Monomial, p: Any, c: Any, w: Any) -> Formula:
        """∫p·exp(zx) = (p/z − p′/z² + …)·exp(zx) − its value at 0, for z = c + iw; the real or imaginary part of it."""
        if self._has_rationals and p.degree() > 2**13:  # the result has a term with a factorial for each lower power
            raise TooLargeError
        a, b = c / (c * c + w * w), -w / (c * c + w * w)
        u, v, real, imaginary = a, b, self.ring.zero(), self.ring.zero()
        while p:
            real, imaginary, p = real + p * u, imaginary + p * v, -p.derivative()
            u, v = u * a - v * b, u * b + v * a
        cosine, sine = (imaginary, real) if monomial.is_sine else (real, -imaginary)
        parts = [(monomial._replace(is_sine=False), cosine), (monomial._replace(is_sine=True), sine)]
        return Formula(Sum(self.ring, [*parts, (ONE, self.ring(-cosine[0]))]))

    def _argument(self, f: Formula, constant: Any) -> Sum:
        """f − f(0) without a denominator, for which a symbol stands in."""
        f += self.term(ONE, -constant)
        if not f.factors:
            return f.numerator.as_argument()
        c = f.numerator.content()
        g = f.scaled(c.inverse())
        return self.of_symbol(self.symbol("({})", g, lambda h: h, lambda: self.derivative(g))).scaled(c).numerator

    def exp(self, f: Formula, constant: Any) -> Formula:
        result, rest = self.term(ONE, exp(constant)), []
        for monomial, p in self._argument(f, constant).terms.items():
            symbol = monomial.symbols[0][0] if monomial.symbols else None
            n = (
                p._as_integer()
                if symbol and symbol.exponential and monomial == Monomial(symbols=((symbol, 1),))
                else None
            )
            if symbol is None or n is None or abs(n) > 64:
                rest.append((monomial, p))
                continue
            for _ in range(abs(n)):  # exp(n·log g) = gⁿ
                result *= symbol.exponential if n > 0 else self.inverse(symbol.exponential)
        return result * self._exponential(Sum(self.ring, rest))

    def _imaginary_part(self, total: Sum) -> Sum | None:
        """The sum of the imaginary parts of the coefficients, or ``None`` if the constants have no such parts."""
        if not isinstance(self.constants.one(), ComplexNumber):
            return None
        return total.mapped(lambda p: self.ring({k: c.imag() for k, c in p._terms().items()}))

    def _exponential(self, exponent: Sum) -> Formula:
        """By Euler's formula if the exponent is complex, so that real exponents and real angles stay independent."""
        angle, i = self._imaginary_part(exponent), self._imaginary_unit
        if not angle:
            return self.term(Monomial(exponent or None))
        growth = self.term(Monomial(exponent + angle.mapped(lambda p: -p * i) or None))
        return growth * (self.term(*wave(angle, False)) + self.term(*wave(angle, True)).scaled(i))

    def log(self, f: Formula, constant: Any) -> Formula:
        g = f.scaled(constant.inverse())
        [monomial, *others] = g.numerator.terms
        if not (others or g.factors) and g.numerator == self.term(Monomial(monomial.exponent)).numerator:
            return self.term(ONE, log(constant)) + Formula(monomial.exponent or Sum(self.ring, []))
        symbol = self.symbol("log({})", g, log, lambda: self.derivative(g) * self.inverse(g))
        symbol.exponential = g
        return self.term(ONE, log(constant)) + self.of_symbol(symbol)

    def root(self, f: Formula, constant: Any, k: int) -> Formula:
        g = f.scaled(constant.inverse())
        if g.key() == self.term().key():
            return self.term(ONE, constant._root_(k))
        if g.factors:  # g^(1/k) = (numerator·denominator^(k−1))^(1/k)/denominator
            bottom = Formula(self.term().over(g.factors))
            start = self.as_series(bottom)[0]
            if start.is_unit():
                bottom = bottom.scaled(start.inverse())
                top = Formula(g.numerator.mapped(lambda p: p / start) * bottom.numerator ** (k - 1))
                return (self.root(top, self.constants.one(), k) * self.inverse(bottom)).scaled(constant._root_(k))

        def slope() -> Formula:
            return (self.derivative(g) * self.inverse(g) * self.of_symbol(symbol)).scaled(1 / self.constants(k))

        symbol = self.symbol("sqrt({})" if k == 2 else f"({{}})^(1/{k})", g, lambda h: h._root_(k), slope)
        symbol.power = None if g.factors else (k, g.numerator)
        return self.of_symbol(symbol).scaled(constant._root_(k))

    def wave(self, f: Formula, constant: Any, is_sine: bool) -> Formula:
        """The sine or the cosine, by the addition theorem for f(0) and the rest."""
        cosine, sine = self._waves(self._argument(f, constant))
        if is_sine:
            return cosine.scaled(sin(constant)) + sine.scaled(cos(constant))
        return cosine.scaled(cos(constant)) + sine.scaled(-sin(constant))

    def _waves(self, angle: Sum) -> tuple[Formula, Formula]:
        i = self._imaginary_unit
        if i is not None and self._imaginary_part(angle) != Sum(self.ring, []):
            turned = angle.mapped(lambda p: p * i)
            up, down = self._exponential(turned), self._exponential(-turned)
            return (up + down).scaled(1 / self.constants(2)), (up + -down).scaled(-i / 2)
        if self._has_rationals or not angle:
            return self.term(*wave(angle, False)), self.term(*wave(angle, True))
        # Without 1/2 there is no product formula, but cos² = 1 − sin² remains.
        g = Formula(angle)
        sine: Symbol = self.symbol("sin({})", g, sin, lambda: self.derivative(g) * self.of_symbol(cosine))
        cosine: Symbol = self.symbol("cos({})", g, cos, lambda: -self.derivative(g) * self.of_symbol(sine))
        cosine.power = 2, (self.term() + -self.of_symbol(sine) * self.of_symbol(sine)).numerator
        return self.of_symbol(cosine), self.of_symbol(sine)
