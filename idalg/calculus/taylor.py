"""The repeated integrals x_n = ∫ⁿ1, and the Taylor formula 1 = Σ x_k·E·D^k + ∫ⁿ⁺¹·Dⁿ⁺¹.

The normal form of ∫ⁿ⁺¹ has an integral part, which gives the classical remainder, and an initial part, which gives a
correction that only singular functions feel.
"""

from math import comb, factorial
from typing import Generic, NamedTuple

from categories import AnElement, OperatorRings, Public, Reduction, Rings, brief, natural, require_within
from idalg.calculus.hypotheses import integrating_ring, require_category
from idalg.expr.printing import Typeset, latex
from idalg.operators.element import Operator
from idalg.operators.ring import OperatorRing
from idalg.rings.base import Constant, DifferentialRing, Function


class RepeatedIntegrals(metaclass=Public):
    """The elements x_n = ∫ⁿ1 of a ring, as ``X[n]``. They span its smallest integro-differential subring.

    >>> R = PolynomialRing(QQ)
    >>> X = RepeatedIntegrals(R.with_evaluation(lambda f: f(0) - f.derivative()(1)))
    >>> X[2], X.constant(1, 2)
    (1/2*x^2 + x + 2, -11/2)
    """

    def __init__(self, ring: DifferentialRing) -> None:
        self._ring = integrating_ring(ring)
        self._known = [ring.one()]

    def __getitem__(self, n: int) -> Function:
        n = natural(n, "the number of integrals")
        if n > 1000:
            return self._ring.one().integral(n)
        while len(known := self._known) <= n:
            self._known = [*known, known[-1].integral()]
        return known[n]

    __iter__ = None  # indexing never ends, so it is no way to iterate

    def constant(self, m: int, n: int) -> Constant:
        """c_(m,n) = E(x_m·x_n). These all vanish, for m, n ≥ 1, exactly if E is multiplicative on the x_n."""
        return (self[m] * self[n]).evaluation()

    def _require_rationals(self) -> None:
        require_category(self._ring, Rings().ContainingRationals(), "a ring with the rationals", "this recursion")

    def constant_by_recursion(self, m: int, n: int) -> Constant:
        """c_(m,n) from the c_(1,k) alone, for m, n ≥ 1."""
        self._require_rationals()
        m, n = natural(m, "m", least=1), natural(n, "n", least=1)
        require_within("steps", (m * n) ** 2 // 4, "this recursion")
        first = {k: self.constant(1, k) for k in range(1, m + n)}
        c = {(1, k): value for k, value in first.items()}
        for a in range(2, m + 1):
            for b in range(1, n + 1):
                inner = (comb(j + k, j) * first[j + k] * c[a - j - 1, b - k] for j in range(a - 1) for k in range(1, b))
                c[a, b] = (comb(a + b - 1, a - 1) * first[a + b - 1] + sum(inner)) / a
        return c[m, n]

    def by_powers(self, n: int) -> Function:
        """x_n without integrating, by x_n = x_1ⁿ/n! − Σ x_(n−i)·E(x_1ⁱ)/i!, over 2 ≤ i ≤ n."""
        self._require_rationals()
        require_within("steps", natural(n, "n") ** 2, "this recursion")
        powers = [self[1] ** i / factorial(i) for i in range(n + 1)]
        values, x = [power.evaluation() for power in powers], powers[:1]
        for k in range(1, n + 1):
            x.append(powers[k] - self._ring.sum(x[k - i] * values[i] for i in range(2, k + 1)))
        return x[n]

    def __repr__(self) -> str:
        return f"RepeatedIntegrals({self._ring})"

    def __reduce__(self) -> Reduction:
        return RepeatedIntegrals, (self._ring,)


class _Parts(NamedTuple, Generic[AnElement]):
    polynomial: AnElement
    remainder: AnElement
    correction: AnElement


class Taylor(_Parts[AnElement], Typeset, metaclass=Public):
    """The three parts of the Taylor formula. They add up to the function, or to the operator 1."""

    __slots__ = ()

    def _latex_(self) -> str:
        rows = (rf"\text{{{name}}} & {latex(part)}" for name, part in self._asdict().items())
        return r"\begin{array}{ll}" + r" \\ ".join(rows) + r"\end{array}"


def _repeated_integration(operators: OperatorRing, n: int) -> tuple[Operator, Operator]:
    power = operators.gen(1) ** (n + 1)
    return power.integral_part(), power.initial_part()


def taylor_formula(operators: OperatorRing, n: int) -> Taylor[Operator]:
    """The Taylor formula of order n as an identity of operators, valid in every integro-differential ring.

    >>> taylor_formula(OperatorRing(LaurentLogRing(QQ)), 1).polynomial
    E + x*E*D
    """
    if operators not in OperatorRings():
        raise TypeError(f"taylor_formula needs a ring of operators, OperatorRing(R), not {brief(operators)}")
    x, n = RepeatedIntegrals(operators.coefficient_ring()), natural(n, "the order")
    remainder, correction = (part * operators.gen() ** (n + 1) for part in _repeated_integration(operators, n))
    return Taylor(operators.from_terms((x[k], "E", 1, k, 1) for k in range(n + 1)), remainder, correction)


def taylor(f: Function, n: int) -> Taylor[Function]:
    """The Taylor polynomial Σ x_k·E(∂^k f) of order n, the integral remainder, and the correction for singularities.

    >>> taylor(LaurentLogRing(QQ)("log(x)"), 1)
    Taylor(polynomial=0, remainder=log(x) + 1, correction=-1)
    """
    if not isinstance(f, Function):
        raise TypeError(f"taylor needs an element of an integro-differential ring, not {brief(f)}")
    ring, n = f.parent(), natural(n, "the order")
    x, terms, parts = RepeatedIntegrals(ring), [], _repeated_integration(OperatorRing(ring), n)
    for k in range(n + 1):
        terms.append(x[k] * f.evaluation())
        f = f.derivative()
    return Taylor(ring.sum(terms), parts[0](f), parts[1](f))
