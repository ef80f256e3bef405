"""How the formulas of series multiply, invert and cancel."""

from functools import lru_cache
from itertools import starmap
from math import prod

from categories import Rings
from idalg.expr.printing import printed_terms
from idalg.expr.terms import Term
from idalg.rings.base import Constant
from idalg.rings.extension import cancellation
from idalg.rings.extension.fractions import Denominator
from idalg.rings.extension.monomials import Number, monomial_product
from idalg.rings.extension.rules import Extension
from idalg.rings.polynomial import DensePolynomial, Polynomial, PolynomialRing
from idalg.rings.series import symbols
from idalg.rings.series.symbols import Exp, Formula, Sum, Symbol, TooLargeError, Word


class Rules(Extension[Symbol, Polynomial]):
    """``ring`` is that of the polynomials, ordinary or Hurwitz."""

    def __init__(self, ring: PolynomialRing) -> None:
        super().__init__(ring.one(), lambda p: p._derivative_())
        self.ring, self.constants = ring, ring.base_ring()
        self.is_ordinary = isinstance(ring, PolynomialRing)
        self.has_rationals = self.constants in Rings().ContainingRationals()
        self._x = Symbol(self.constant(ring.gen()), lambda x: x)  # stands for x while a gcd is sought
        # The entries of a matrix share a few exponentials. No other symbol is remembered, and so kept alive.
        self._closed_product = lru_cache(1024)(lambda a, b: Extension.product(self, a, b, self._one))

    def number(self, c: Constant) -> Formula:
        return self.constant(self.ring(c))

    def content(self, total: Sum) -> Constant:
        """A unit that scales with the sum, so that its constant multiples can be told; 1 if there is none."""
        terms = total[self.ordered(total)[0]]._terms()
        lowest = terms[min(terms)]
        return lowest if lowest.is_unit() else self.constants.one()

    def check_product(self, p: Sum, q: Sum) -> None:
        size = len(p) * len(q)
        if size > 16 * symbols.MOST_TERMS and (size > 16 * symbols.MOST_CLOSED_TERMS or not symbols.is_closed(p)):
            raise TooLargeError
        if all(sum(c._bits() for c in side.values()) > symbols.MOST_BITS for side in (p, q)):
            raise TooLargeError

    def product(self, a: Word, b: Word, c: Polynomial) -> list[tuple[Word, Polynomial]]:
        if a and b and all(g.rate is not None for g, _ in a + b):
            return [(monomial, c if d is self._one else c * d) for monomial, d in self._closed_product(a, b)]
        return super().product(a, b, c)

    def printed_coefficient(self, c: Polynomial) -> list[Term]:
        return printed_terms(c)[::-1]

    def reciprocal(self, p: Sum) -> tuple[Sum, Denominator[Symbol, Polynomial]]:
        """The power of x is a factor of its own."""
        order = min(0 if c[0] else min(c._terms()) for c in p.values()) if self.is_ordinary else 0
        p = p.mapped(lambda c: c._shifted(-order)) if order else p
        exponentials = [g for g, _ in next(iter(p)) if isinstance(g, Exp)] if len(p) == 1 else []
        unit = Exp.of(-exponentials[0].argument) if exponentials else self.one
        unit = unit.scaled(self.content(p).inverse())
        factors = {self._x.argument.top: order, p * unit.top: 1}
        return unit.top, {factor: n for factor, n in factors.items() if n and factor != self.one.top}

    def cofactors(self, top: Sum, factor: Sum) -> list[Sum]:
        if factor.keys() == {()} and self.is_ordinary and self.ring.is_integral_domain():
            return self._polynomial_cofactors(top, factor[()])
        if top.keys() == factor.keys():
            c = self.ring(self.content(top))
            if factor.mapped(lambda p: p * c) == top:
                return [self.constant(c).top]
        is_small = sum(p.degree() + 1 for p in (*top.values(), *factor.values())) <= 2 * symbols.MOST_TERMS
        if not (is_small and self.constants.is_field() and (self.is_ordinary or self.has_rationals)):
            return []
        return list(map(self._from_flat, cancellation.cofactors(self._flat(top), self._flat(factor))))

    def _polynomial_cofactors(self, top: Sum, p: Polynomial) -> list[Sum]:
        if p == self.ring.gen():
            return [] if any(q[0] for q in top.values()) else [top.mapped(lambda q: q._shifted(-1))]
        divisor = p
        for q in top.values():
            is_dense = type(divisor) is DensePolynomial and type(q) is DensePolynomial and divisor._joint_height(q)
            is_low = self.constants.is_field() and divisor.degree() * q.degree() <= cancellation.HIGHEST_OTHER_DEGREE**2
            if divisor.degree() > 1 and (is_dense or is_low):
                divisor = divisor._gcd(q)
        if not 0 < divisor.degree() <= min(q.degree() for q in top.values()):
            return []
        quotients = [(monomial, r) for monomial, q in top.items() if (r := q._quotient(divisor)) is not None]
        rest = p._quotient(divisor)
        if len(quotients) < len(top) or rest is None or len(rest._terms()) > 4 * len(p._terms()) + 32:
            return []
        parts = [self.constant(divisor).top, self.constant(rest).top] if rest.degree() else []
        return [self.polynomial(quotients).scaled(1 if parts else rest.inverse()).top, *parts]

    def _flat(self, total: Sum) -> dict[Word, Constant]:
        """The sum with constant coefficients, in which x is a generator."""
        terms, polynomials = {}, PolynomialRing(self.constants, self.ring._names)
        for monomial, p in total.items():
            word: Word = ()
            for g, n in monomial:
                word = monomial_product(word, g.as_powers if isinstance(g, Exp) else ((g, n),))
            for k, c in polynomials(p)._terms().items():
                terms[monomial_product(word, ((self._x, k),) if k else ())] = c
        return terms

    def _from_flat(self, terms: cancellation.Terms[Symbol]) -> Sum:
        def power(g: Symbol, n: Number) -> Formula:
            if isinstance(g, Exp):
                return Exp.of(g.argument.scaled(n))
            return g.argument ** int(n) if g is self._x else g ** int(n)

        return self.sum(prod(starmap(power, word), start=self.number(c)) for word, c in terms.items()).top
