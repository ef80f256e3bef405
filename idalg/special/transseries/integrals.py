"""Integrals of transseries, divergent ones included.

Write ℓ_k for the k-fold logarithm and ∂_k = d/dℓ_k. For a monomial m more rapid than c, ∫m·c is m·y, where y is the
one solution of ∂y + λ·y = c that is as slow as c, and λ = ∂m/m. Expanding that equation in its most rapid element gives
a division, or equations of the same kind further down the scale. Where that ends, the integral is in closed form,
and otherwise y is a new atom.
"""

from heapq import heapify, heappop, heappush

from gmpy2 import mpq

from categories import Element, require_within
from categories.sharing import cached_property
from idalg.expr.tree import Expr, call
from idalg.rings.extension.monomials import Number
from idalg.special.transseries import expansions
from idalg.special.transseries.elementary import Functions
from idalg.special.transseries.expansions import Atom, Series, dominant, expansion, gap, leading, lowest
from idalg.special.transseries.formulas import ZERO, Formula, is_finite, level, term, total


def _speed(functions: Functions, depth: int) -> Formula:
    """The derivative of ℓ_depth."""
    return (functions.scale.logarithm(depth) ** 1).derivative()


class _Equation:
    """∂_depth y + rate·y = right, written for the expansion in its most rapid element b.

    If b is ℓ_depth itself, the equation is multiplied by it, which turns ∂_depth into the next derivation.
    """

    def __init__(self, functions: Functions, depth: int, rate: Formula, right: Formula) -> None:
        variable = functions.scale.logarithm(depth)
        self.b = max([variable, *(level(f) for f in (rate, right) if f.generators)], key=lambda b: b.rank)
        if self.b is variable:
            depth, rate, right = depth + 1, rate * variable**1, right * variable**1
        self.functions, self.depth, self.rate, self.right = functions, depth, rate, right
        self.per_speed = _speed(functions, depth).inverse()
        self.growth = self.b.slope() * self.per_speed  # ∂b/b

    def coefficient(self, exponent: Number, rate: Formula, right: Formula) -> Formula:
        """The c for which c·b^(−exponent) is the solution for a slow rate and the right side right·b^(−exponent)."""
        return solution(self.functions, self.depth, rate - self.growth.scaled(exponent), right)


class Solution(Atom):
    """The slow solution y of ∂_depth y + rate·y = right."""

    is_unit = False

    def __init__(self, functions: Functions, depth: int, rate: Formula, right: Formula) -> None:
        self._equation = _Equation(functions, depth, rate, right)
        super().__init__(self._equation.b, rate, right, _speed(functions, depth))

    def differentiated(self) -> Formula:
        rate, right, speed = self.arguments
        return (right - rate * self**1) * speed

    def integrating_factor(self) -> Formula:
        return self._integrating_factor

    @cached_property
    def _integrating_factor(self) -> Formula:
        """m = exp(∫rate), for which m·y = ∫m·right."""
        (rate, _, speed), functions = self.arguments, self._equation.functions
        return functions.exponential(integral(functions, rate * speed))[0]

    def formula(self) -> Expr:
        _, right, speed = self.arguments
        return call("Int", (self.integrating_factor() * right * speed).expr())

    @cached_property
    def _order(self) -> Number:
        """The first α of the rate if that is negative, so that it outweighs the derivative; and else 0."""
        return min(leading(self._equation.rate, self.level)[0], 0)

    def lowest(self) -> Number:
        return lowest(self._equation.right, self.level) - self._order

    def gap(self) -> Number:
        return min(gap(self._equation.rate, self.level), gap(self._equation.right, self.level))

    def computed(self, exponent: Number, bound: Number) -> Series:
        equation, order = self._equation, self._order
        rate = expansion(equation.rate, self.level, bound - self.lowest() + order)
        rate = {a: c for a, c in rate.items() if a >= order}
        head = rate.pop(order, ZERO)
        rest = {a: [c] for a, c in expansion(equation.right, self.level, bound + order).items()}
        queue = list(rest)
        series: Series = {}
        heapify(queue)
        while queue and (place := heappop(queue)) <= bound + order:
            require_within("steps", 100 * len(series), "this expansion")
            right, a = expansions.counted_sum(rest.pop(place)), place - order
            if not right.top:
                continue
            y = series[a] = right / head if order else equation.coefficient(a, head, right)
            feedback = [(a + shift, c * y) for shift, c in rate.items()]
            if order:
                feedback.append((a, y.derivative() * equation.per_speed - (y * equation.growth).scaled(a)))
            for later, c in feedback:
                if later not in rest:
                    heappush(queue, later)
                rest.setdefault(later, []).append(-c)
        return series


def _finite_solution(per_speed: Formula, rate: Formula, right: Formula) -> Formula | None:
    """A finite sum that solves the equation, if dividing by the rate term after term soon comes to an end."""
    if not (rate.top and is_finite(rate) and is_finite(right)):
        return None
    scale, terms = term(*dominant(rate)).inverse(), []
    powers = (n for word in right.top for _, n in word if not isinstance(n, Element) and n > 0)
    for _ in range(min(2 * len(right.top) + 2 * int(sum(powers)) + 2, 2000)):
        terms.append(term(*dominant(right)) * scale)
        right -= terms[-1].derivative() * per_speed + rate * terms[-1]
        if not right.top:
            return total(terms)
        if not is_finite(right):
            break
    return None


def solution(functions: Functions, depth: int, rate: Formula, right: Formula) -> Formula:
    """The slow solution of ∂_depth y + rate·y = right. For the rate 0, the one without a constant term."""
    if not right.top:
        return ZERO
    if not (rate.generators or right.generators):
        return right * (rate.inverse() if rate.top else functions.scale.logarithm(depth) ** 1)
    equation, terms = _Equation(functions, depth, rate, right), []
    if not equation.rate.generators or level(equation.rate) is not equation.b:
        powers, rest = expansions.as_polynomial(equation.right, equation.b)
        terms = [equation.coefficient(a, equation.rate, c) * equation.b**-a for a, c in powers.items()]
        right = rest * equation.b**-1 if equation.depth > depth else rest
    if right.top:
        speed = _speed(functions, depth)
        found = _finite_solution(speed.inverse(), rate, right)
        if found is None:
            c = right.top[min(right.top, key=lambda word: [(g.serial, n) for g, n in word])]
            atom = functions.atom(Solution(functions, depth, rate, right.scaled(mpq(1) / c)))
            found = (atom**1).scaled(c)
        terms.append(found)
    return total(terms)


def integral(functions: Functions, f: Formula) -> Formula:
    return solution(functions, 0, ZERO, f)
