"""The ring of the D-finite elements of K((x))[log x]: those that solve a linear differential equation over K(x)."""

from collections.abc import Sequence
from functools import lru_cache

from categories import DomainError, Parent, Rings, TextFunction, UnsupportedError, brief
from idalg.arith.linear_algebra import spanning_members
from idalg.constants.functions import exp, log, sin
from idalg.expr.reader import OwnArguments
from idalg.operators.element import Operator
from idalg.operators.ring import OperatorRing
from idalg.ore.annihilators import normalized
from idalg.ore.frobenius import Recurrence, Start
from idalg.ore.local import at_infinity, at_origin, highest_degree
from idalg.rings.base import Constant, Coordinates, Function
from idalg.rings.numerical.values import FunctionValues
from idalg.rings.partial_fractions import hermite_reduction, rational_exponential
from idalg.rings.polynomial import Polynomial
from idalg.rings.rational import RationalFunction, formula_in
from idalg.rings.series.laurent import LaurentLogSeries
from idalg.special.base import Pairs, RationalCombinations, named_integral
from idalg.special.dfinite.element import DFiniteFunction
from idalg.special.dfinite.generators import Extension, Formula, Integral, Monomial, Root, Solution
from idalg.special.dfinite.values import ContinuedValues, DFiniteValues
from idalg.special.hyperlogarithms.element import Hyperlogarithm
from idalg.special.hyperlogarithms.ring import moved

# A solution is written as a root up to this index, and as a finite sum up to this many terms.
_HIGHEST_ROOT, _LONGEST_SUM = 12, 500


class DFiniteRing(RationalCombinations[DFiniteFunction]):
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

    def __init__(self, constants: Parent, names: object = "x") -> None:
        super().__init__(constants, Rings(), names)
        self._extension = Extension(self)
        self._monomial_series = lru_cache(maxsize=1024)(self._computed_series)

    def _from_pairs(self, pairs: Pairs) -> DFiniteFunction:
        return DFiniteFunction(self, self._extension.polynomial(pairs).top)

    def _from_generator(self, generator: Formula) -> DFiniteFunction:
        f = DFiniteFunction(self, generator.top)
        for monomial in f._parts:
            self._word_series(monomial)  # this refuses what the constants lack, such as exp(1)
        return f

    def _monomial_slope(self, monomial: Monomial) -> DFiniteFunction:
        return self._from_pairs([(monomial, self._rationals.one())])._derivative_()

    def _word_series(self, word: Monomial) -> LaurentLogSeries:
        return self._monomial_series(word)

    def _computed_series(self, monomial: Monomial) -> LaurentLogSeries:
        series = self._series_ring.one()
        for generator, n in monomial:
            series *= generator.series**n
        return series

    # Solutions of equations

    def _rational_integral(self, r: RationalFunction) -> DFiniteFunction:
        rational, letters = hermite_reduction(r)
        terms = [self._from_rational(rational)]
        for letter, c in letters.items():
            generator = Integral.of(self._from_rational(letter.fraction()), named_integral(letter))
            terms.append(self._from_generator(generator)._scaled(c))
        return self.sum(terms)

    def _hyperexponential(self, slope: RationalFunction, k: int) -> DFiniteFunction:
        """The y = x^k + … with y′/y = slope: as a fraction times an exponential and a root, where it is one."""
        exponent, letters = hermite_reduction(slope)
        for n in range(1, _HIGHEST_ROOT + 1):
            multiple = {letter: n * c for letter, c in letters.items() if not letter.place.is_origin}
            if (radicand := rational_exponential(self._rationals, multiple)) is not None:
                root = self(radicand)
                if n > 1:
                    root = self._from_generator(Root.of(root._formula(), n))
                return self.gen() ** k * exp(self(exponent - exponent(0))) * root
        return self._solution([-slope._top, slope._bottom], {(k, 0): self._base.one()})

    def _solution(self, coefficients: list[Polynomial], free: dict[Start, Constant]) -> DFiniteFunction:
        """The solution with these free coefficients, not all of them zero. A finite sum is written as one."""
        coefficients = normalized(coefficients)
        y = Solution.of(self._extension, coefficients, Recurrence(at_origin(coefficients), free))
        start, degree = y.recurrence.start, highest_degree(at_infinity(coefficients))
        if degree is not None and start <= degree:
            finite = y.series.truncate(min(degree, max(start, 0) + _LONGEST_SUM + len(coefficients)) + 1)
            has_start = all(finite._terms().get(key) == c for key, c in free.items())
            if has_start and not sum(a * finite.derivative(j) for j, a in enumerate(coefficients)):
                return self(finite)
        return self._from_generator(y**1)

    def _polynomial_coefficients(self, operator: object) -> list[Polynomial]:
        if not isinstance(operator, list | tuple):
            given = operator if isinstance(operator, Operator) else OperatorRing(self)(operator)
            if not given.is_differential():
                raise DomainError(f"a differential operator is needed, unlike {brief(given)}")
            operator = given._coefficients()
        coefficients = self._cleared(list(map(self, operator)))
        if not coefficients or not coefficients[-1]:
            raise DomainError(f"the coefficients must be rational functions, and the last not zero: {brief(operator)}")
        return coefficients

    def solution(self, operator: object, start: object) -> DFiniteFunction:
        """The solution of L(y) = 0 whose expansion at 0 begins with ``start``.

        The coefficients that the indicial equation leaves open are read from ``start``, where absent ones are 0. Any
        other term of ``start`` must be a term of the solution.
        """
        coefficients = self._polynomial_coefficients(operator)
        data, given = at_origin(coefficients), self._finite_ring(start)._terms()
        free = {key: given[key] for key in data.free_monomials() if key in given}
        y = self._solution(coefficients, free) if free else self.zero()
        for key, c in given.items():
            if key not in free and y._series()[key] != c:
                open_terms = [self._finite_ring.monomial(key) for key in data.free_monomials()]
                reason = f"the free terms are {open_terms}" if open_terms else "no exponent at 0 is an integer"
                raise DomainError(f"no solution of {brief(operator)} begins with {brief(start)}: {reason}")
        return y

    def _solutions(self, coefficients: list[Polynomial]) -> list[DFiniteFunction]:
        starts = at_origin(coefficients).free_monomials()
        return [self._solution(coefficients, {start: self._base.one()}) for start in starts]

    # The ring

    def _element_constructor_(self, value: object) -> DFiniteFunction:
        if isinstance(value, Hyperlogarithm):
            return moved(value, self)
        if isinstance(value, DFiniteFunction):
            return formula_in(self, value)
        return super()._element_constructor_(value)

    def _numerical(self, f: Function) -> FunctionValues:
        try:
            return DFiniteValues(f)
        except UnsupportedError:
            return ContinuedValues(f)

    def some_elements(self) -> list[DFiniteFunction]:
        x = self.gen()
        return [self.one(), x, 1 / x, exp(x) / x, sin(x) + 1 / (1 - x), log(x)]

    def _coordinates_(self, elements: Sequence[DFiniteFunction]) -> Coordinates[DFiniteFunction]:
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

    def _text_functions(self) -> dict[str, TextFunction]:
        return super()._text_functions() | {"solution": OwnArguments(self.solution, 2)}

    def _latex_generators(self, x: str) -> str:
        return rf"(({x}))[\log {x}]^{{\mathrm{{D}}}}"
