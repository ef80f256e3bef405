"""Certified values of formulas. Parameters and unspecified functions take fixed samples; a failure is a wide ball."""

from functools import lru_cache, partial
from math import prod
from zlib import crc32

import sympy as sp
from flint import acb, arb, ctx, fmpq

from categories.limits import Allowance
from idalg.numerics.balls import NUMBERS, UNKNOWN
from idalg.numerics.precision import first_answer, precision
from idalg.numerics.quadrature import quadrature
from idalg.special.smooth.formulas import NAMES, Formula, Primitive, Root, Unspecified, X, is_generic
from idalg.special.smooth.table import KNOWN, Need, conditions, known_name, own_conditions

_EVALUATIONS = 30_000  # of integrands, for one value


def _sample(name: str) -> acb:
    return acb(fmpq(500 + crc32(name.encode()) % 997, 1009))


def holds(need: Need, z: acb) -> bool:
    """Whether the need is proved to be met on the whole ball."""
    if not z.is_finite() or z.contains(0):
        return False
    is_off_cut = z.real > 0 or not z.imag.contains(0)
    return is_off_cut or need is Need.NONZERO or (need is Need.NO_CROSSING and z.imag.is_zero())


class Evaluator:
    """Evaluates at the precision in force, with one allowance for the quadratures."""

    def __init__(self) -> None:
        self.allowance = Allowance(_EVALUATIONS)
        self.integrals: dict[Formula, acb] = {}

    def __call__(self, node: Formula, x: acb = UNKNOWN, analytic: bool = False) -> acb:
        """With ``analytic``, the result is finite only if the formula is holomorphic on the ball x."""
        if node.is_Rational:
            return acb(fmpq(node.p, node.q))
        if node.is_Symbol:
            return x if node == X else _sample(node.name)
        if isinstance(node, Root):
            return node.number._ball(ctx.prec)
        if node is sp.E:
            return acb(1).exp()
        if not node.args:
            return NUMBERS[NAMES[node]]() if node in NAMES else UNKNOWN
        if isinstance(node, Primitive):
            return self._primitive(node, x, analytic)
        if isinstance(node, Unspecified):
            name, order, z = node.args[0].name, int(node.args[1]), self(node.args[2], x, analytic)
            rates = [_sample(f"{name} {i}") * (i - 2) for i in (0, 1, 3, 4)]
            return sum((rate**order * (rate * z).exp() for rate in rates), acb(0))
        values = [self(argument, x, analytic) for argument in node.args]
        if not all(value.is_finite() for value in values):
            return UNKNOWN
        if node.is_Add:
            return sum(values, acb(0))
        if node.is_Mul:
            return prod(values, start=acb(1))
        if analytic:
            for need, h in own_conditions(node):
                if h.has(X) and not holds(need if need is Need.NONZERO else Need.OFF_CUT, self(h, x, True)):
                    return UNKNOWN
        return self._power(node, *values) if node.is_Pow else KNOWN[known_name(node)](*values)

    def _power(self, node: Formula, base: acb, exponent: acb) -> acb:
        if node.exp.is_Integer:
            return base ** int(node.exp) if node.exp > 0 else (1 / base) ** int(-node.exp)
        if node.exp.is_Rational and node.exp > 0 and base.contains(0) and not base.is_zero():
            error = arb(0, (base.abs_upper() ** exponent.real).upper())
            return acb(error, error)
        return base**exponent

    def _primitive(self, node: Formula, x: acb, analytic: bool) -> acb:
        integrand, lower, upper = node.args[0].formula, self(node.args[1]), self(node.args[2], x, analytic)
        if node in self.integrals:
            return self.integrals[node]
        if not (lower.is_finite() and upper.is_finite()):
            return UNKNOWN
        if not node.has(X):
            value = self._quadrature(integrand, lower, upper)
            is_real = self._is_real(integrand, (lower + upper) / 2) and upper.imag.is_zero() and lower.imag.is_zero()
            return self.integrals.setdefault(node, acb(value.real) if is_real else value)
        # Along the real line, and then within a box that holds the upper limit.
        turn = acb(upper.real.mid())
        box = acb(upper.real, upper.imag.union(arb(0)))
        rest = (upper - turn) * self(integrand, box, analytic or not upper.imag.is_zero())
        return self._quadrature(integrand, lower, turn) + rest if rest.is_finite() else UNKNOWN

    def _is_real(self, integrand: Formula, middle: acb) -> bool:
        """An integrand is smooth between its limits, so no radicand changes its sign there."""
        if integrand.has(Primitive) or is_generic(integrand):
            return False
        radicands = (h for need, h in conditions(integrand) if need is Need.NO_CROSSING)
        return all(self(h, middle).real > 0 for h in radicands) and all(
            self(node, middle).imag.is_zero() for node in sp.preorder_traversal(integrand)
        )

    def _quadrature(self, integrand: Formula, lower: acb, upper: acb) -> acb:
        return quadrature(partial(self, integrand), lower, upper, self.allowance)


@lru_cache(maxsize=4096)
def ball(formula: Formula, bits: int = 64, point: Formula = None) -> acb:
    with precision(bits):
        evaluator = Evaluator()
        return evaluator(formula, UNKNOWN if point is None else evaluator(point))


def excludes_zero(z: acb) -> bool:
    return holds(Need.NONZERO, z)


@lru_cache(maxsize=4096)
def radius(formula: Formula, centre: Formula) -> Formula:
    """A distance from the centre within which the formula is proved smooth, or ``None``."""

    def attempt(bits: int) -> Formula:
        k, evaluator = (bits - 64) // 2, Evaluator()
        x = evaluator(centre) + arb(0, arb(2) ** -k)
        is_smooth = all(holds(need, evaluator(h, x)) for need, h in conditions(formula))
        return sp.Rational(1, 2**k) if is_smooth else None

    return first_answer(attempt, [64 + 2 * k for k in (0, 2, 4, 8, 16, 32, 100, 400)])
