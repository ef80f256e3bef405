"""The ring of the D-finite elements of K((x))[log x]: those that solve a linear differential equation over K(x)."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any
from weakref import WeakValueDictionary

from categories import DomainError, Element, OperatorRings, Parent, Rings, brief, require_within
from categories.sharing import exclusive
from idalg.arith.linear_algebra import spanning_members
from idalg.constants.conversions import reader_for
from idalg.constants.functions import cos, exp, sin
from idalg.expr.reader import OwnArguments
from idalg.expr.terms import written
from idalg.operators.ring import OperatorRing
from idalg.ore.annihilators import LocalData, normalized
from idalg.rings.base import Coordinates
from idalg.rings.rational import Fraction
from idalg.rings.series.laurent import LaurentLogSeries
from idalg.special.base import RationalCombinations
from idalg.special.dfinite.element import DFiniteFunction, Generator
from idalg.special.hyperlogarithms.ring import Hyperlogarithm


class DFiniteRing(RationalCombinations):
    """The D-finite functions over a field of characteristic 0. E is the constant term at 0, and equality is decidable.

    Texts may use ``exp``, ``sin``, ``cos``, ``log``, ``atan`` and roots of rational functions, ``Int``, ``D``, and
    ``solution([a0, a1, …], start)`` for a solution of a0 + a1·D + …

    >>> R = DFiniteRing(QQ)
    >>> j0 = R.solution("x*D^2 + D + x", "1")
    >>> (R.gen()*j0).integral()
    -x*D(solution([x, 1, x], 1))
    >>> (j0**2).annihilator()
    x^2*D^3 + 3*x*D^2 + (4*x^2 + 1)*D + 4*x
    """

    Element = DFiniteFunction

    def __init__(self, constants: Parent, names: Any = "x") -> None:
        super().__init__(constants, Rings(), names)
        self._generators: WeakValueDictionary[str, Generator] = WeakValueDictionary()
        self._word_series = lru_cache(maxsize=1024)(self._monomial_series)  # type: ignore[method-assign]

    def _monomial_series(self, monomial: Any) -> Any:
        series = self._series_ring.one()
        for generator, n in monomial:
            series *= generator.series**n
        return series

    # Generators

    @exclusive
    def _system(
        self,
        texts: list[str],
        series: Callable[[], list[Any]],
        slopes: Callable[..., list[Any]],
        may_be_algebraic: bool = False,
    ) -> list[Any]:
        """Functions whose derivatives are given in terms of themselves. One text is always the same generator."""
        known = [self._generators.get(text) for text in texts]
        is_new = None in known
        made: list[Any] = (
            [Generator(*pair, may_be_algebraic) for pair in zip(texts, series(), strict=True)] if is_new else known
        )
        functions = [self._from_pairs([(((generator, 1),), self._rationals.one)]) for generator in made]
        for generator, slope in zip(made, slopes(*functions), strict=True) if is_new else ():
            generator.slope = slope
        self._generators.update(zip(texts, made, strict=True))
        return functions

    def _exponential(self, r: Fraction) -> Any:
        f = self._from_rational(r)
        return self._system([f"exp({f})"], lambda: [exp(f._series())], lambda y: [f.derivative() * y])[0]

    def _waves(self, r: Fraction) -> list[Any]:
        f = self._from_rational(r)
        return self._system(
            [f"cos({f})", f"sin({f})"],
            lambda: [cos(f._series()), sin(f._series())],
            lambda c, s: [-f.derivative() * s, f.derivative() * c],
        )

    def _integral_generator(self, f: Any, text: str | None = None) -> Any:
        """∫f for an f that is not zero."""
        top = f._parts[min(f._parts, key=lambda monomial: sorted((g.text, n) for g, n in monomial))].top
        c = self._base.one() if text else top[top.degree()]
        integrand = f / c
        texts, is_rational = [text or f"Int({integrand})"], f._rational() is not None
        return (
            c * self._system(texts, lambda: [integrand._series().integral()], lambda _: [integrand], not is_rational)[0]
        )

    def _rational_integral(self, r: Fraction) -> Any:
        rational, letters = r.hermite()
        terms = [self._from_rational(rational)]
        for letter, c in letters.items():
            p = letter.place.polynomial
            text = (
                f"log({p if letter.place.is_origin else written((p / p[0])._printed_terms()[::-1])})"
                if p.degree() == 1
                else None
            )
            text = f"atan({self.gen()})" if letter.power == 0 and p == p.parent()([1, 0, 1]) else text
            terms.append(c * self._integral_generator(self._from_rational(letter.fraction()), text))
        return self.sum(terms)

    def _hyperexponential(self, slope: Fraction, k: int) -> Any:
        """The y = x^k + … with y′/y = slope: as a fraction times an exponential and a root, where it is one."""
        rationals, (exponent, letters) = self._rationals, slope.hermite()
        letters = {letter: c for letter, c in letters.items() if not letter.place.is_origin}
        for n in range(1, 13):
            if (radicand := rationals.exponential({letter: n * c for letter, c in letters.items()})) is not None:
                break
        else:
            return self._solution([-slope.top, slope.bottom()], {(k, 0): self._base.one()})
        y, f = self._from_rational(rationals.monomial(k)), self._from_rational(radicand)
        g = self._from_rational(exponent)
        y *= exp(g - g._evaluation_())
        if n == 1:
            return y * f
        text = f"sqrt({f})" if n == 2 else f"({f})^(1/{n})"
        return (
            y * self._system([text], lambda: [f._series()._root_(n)], lambda z: [z * f.derivative() / (n * f)], True)[0]
        )

    def _solution(self, coefficients: list[Any], free: dict[tuple[int, int], Any]) -> Any:
        coefficients = normalized(coefficients)
        data = LocalData(coefficients)
        recurrence = data.recurrence(free)
        start, last = recurrence.start, max(data.exponents)
        require_within("steps", 100 * (last - start), "a solution with exponents so far apart")
        degree = (
            max(len(recurrence[k]) for k in range(start, last + 1)) - 1
        )  # no logarithm enters after the last exponent

        def part(n: int) -> Any:
            return self._series_ring._power_series(lambda i: q[n] if n < len(q := recurrence[start + i]) else 0)

        series = LaurentLogSeries(self._series_ring, start, ((n, part(n)) for n in range(degree + 1)))
        end = data.highest_degree()
        if end is not None and start <= end:
            finite = series.truncate(min(end, max(start, 0) + 500 + len(coefficients)) + 1)
            if all(finite._terms().get(key) == c for key, c in free.items()) and not sum(
                a * finite.derivative(j) for j, a in enumerate(coefficients)
            ):
                return self(finite)
        order, text = len(coefficients) - 1, f"solution({coefficients}, {self._finite_ring._from_terms(free)})"

        def slopes(*y: Any) -> list[Any]:
            return [*y[1:], -self.sum(self(a) * f for a, f in zip(coefficients, y, strict=False)) / coefficients[-1]]

        texts = ["D(" * j + text + ")" * j for j in range(order)]
        return self._system(texts, lambda: [series.derivative(j) for j in range(order)], slopes, True)[0]

    def _polynomial_coefficients(self, operator: Any) -> list[Any]:
        if not isinstance(operator, list | tuple):
            if not (isinstance(operator, Element) and operator.parent() in OperatorRings()):
                operator = OperatorRing(self)(operator)
            if not operator.is_differential():
                raise DomainError(f"a differential operator is needed, unlike {brief(operator)}")
            operator = operator._coefficients()
        coefficients = self._cleared(list(map(self, operator)))
        if not coefficients or not coefficients[-1]:
            raise DomainError(f"the coefficients must be rational functions, and the last not zero: {brief(operator)}")
        return coefficients

    def solution(self, operator: Any, start: Any) -> Any:
        """The solution of L(y) = 0 whose expansion at 0 begins with ``start``.

        The coefficients that the indicial equation leaves open are read from ``start``, where absent ones are 0. Any
        other term of ``start`` must be a term of the solution.
        """
        coefficients = self._polynomial_coefficients(operator)
        data, given = LocalData(coefficients), self._finite_ring(start)._terms()
        free = {key: given[key] for key in data.free_monomials() if key in given}
        y = self._solution(coefficients, free) if free else self.zero()
        for key, c in given.items():
            if key not in free and y._series()[key] != c:
                open_terms = [self._finite_ring.monomial(key) for key in data.free_monomials()]
                reason = f"the free terms are {open_terms}" if open_terms else "no exponent at 0 is an integer"
                raise DomainError(f"no solution of {brief(operator)} begins with {brief(start)}: {reason}")
        return y

    def _all_solutions(self, coefficients: list[Any]) -> list[Any]:
        data = LocalData(coefficients)
        if len(data.free_monomials()) < len(coefficients) - 1:
            reason = (
                "is an irregular singular point"
                if len(data.part(0)) < len(coefficients)
                else "has exponents that are not integers"
            )
            raise DomainError(f"0 {reason}, so only {len(data.free_monomials())} solutions are Laurent-log series")
        return [self._solution(coefficients, {key: self._base.one()}) for key in data.free_monomials()]

    def _element_constructor_(self, value: Any) -> Any:
        if isinstance(value, Hyperlogarithm):
            return value.parent()._moved_into(value, self)
        if isinstance(value, DFiniteFunction):
            reader = reader_for(self)
            reader.names[value.parent().variable_names()[0]] = self.gen()
            return reader.read(repr(value))
        return super()._element_constructor_(value)

    def some_elements(self) -> list[Any]:
        x = self._names[0]
        return [
            self(text.format(x)) for text in ("1", "{}", "1/{}", "exp({0})/{0}", "sin({0}) + 1/(1 - {0})", "log({})")
        ]

    def _coordinates_(self, elements: Sequence[Any]) -> Coordinates:
        """The relations that the first terms of the expansions suggest, each proved. One that fails asks for more."""
        functions, end = [self.one(), *elements], 6 + len(elements)
        while True:
            members, rows, _ = spanning_members([self._truncated(f, end) for f in functions], self._base)
            family = [functions[i] for i in members]
            rests = (
                f - self.sum(family[i]._scaled(c) for i, c in row.items())
                for f, row in zip(functions, rows, strict=True)
            )
            wrong = next((rest for rest in rests if not rest.is_zero()), None)
            if wrong is None:
                return family, rows[1:], True
            end = max(2 * end, min(wrong._leading_terms(1))[0] + 1)

    def _text_functions(self) -> dict[str, OwnArguments]:
        return super()._text_functions() | {"solution": OwnArguments(self.solution, 2)}

    def _latex_generators(self, x: str) -> str:
        return rf"(({x}))[\log {x}]^{{\mathrm{{D}}}}"
