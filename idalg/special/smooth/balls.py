"""Certified values of formulas; a failure is a wide ball.

Parameters and unspecified functions take samples, which can show that something does not vanish, and nothing else.
"""

from bisect import bisect_right, insort
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache, partial
from math import prod
from operator import itemgetter
from zlib import crc32

import sympy as sp
from flint import acb, arb, ctx, fmpq

from categories import limits
from categories.limits import Allowance
from idalg.numerics.balls import NUMBERS, UNKNOWN
from idalg.numerics.precision import first_answer, precision
from idalg.numerics.quadrature import quadrature
from idalg.special.smooth.formulas import (
    NAMES,
    Formula,
    Primitive,
    Root,
    Unspecified,
    X,
    has_integral,
    is_generic,
    varies,
)
from idalg.special.smooth.opaque import Opaque
from idalg.special.smooth.table import KNOWN, Need, conditions, known_name, own_conditions

_EVALUATIONS = 30_000  # of integrands, for one value
_SCALES = [sign * fmpq(16) ** n for n in (0, -1, 1, -3, 3) for sign in (1, -1)]


def holds(need: Need, z: acb) -> bool:
    """Whether the need is proved to be met on the whole ball."""
    if not z.is_finite() or z.contains(0):
        return False
    is_off_cut = z.real > 0 or not z.imag.contains(0)
    return is_off_cut or need is Need.NONZERO or (need is Need.NO_CROSSING and z.imag.is_zero())


def excludes_zero(z: acb) -> bool:
    return holds(Need.NONZERO, z)


class Evaluator:
    """Evaluates at the precision in force, with one allowance for the quadratures.

    A name without one of the ``values`` takes its sample, whose size and sign vary with the ``trial``.
    """

    def __init__(self, values: Mapping[str, acb] | None = None, trial: int = 0) -> None:
        self.values, self.trial, self.allowance = values or {}, trial, Allowance(_EVALUATIONS)
        self.last: dict[Formula, tuple[acb, bool, acb]] = {}  # a part may occur many times in a formula
        self.reached: dict[tuple[Formula, Formula, bool], list[tuple[arb, acb]]] = {}

    def __call__(self, node: Formula, x: acb = UNKNOWN, analytic: bool = False) -> acb:
        """With ``analytic``, the result is finite only if the formula is holomorphic on the ball x."""
        if not varies(node):
            x, analytic = UNKNOWN, False
        last = self.last.get(node)
        if last is None or last[0] is not x or last[1] != analytic:
            last = self.last[node] = x, analytic, self._value(node, x, analytic)
        return last[2]

    def _scale(self, name: str) -> fmpq:
        """The first trials scale all names alike, and the later ones each in its own way."""
        return _SCALES[self.trial if self.trial < len(_SCALES) else crc32(f"{self.trial} {name}".encode()) % 10]

    def _value(self, node: Formula, x: acb, analytic: bool) -> acb:
        if node.is_Rational:
            return acb(fmpq(node.p, node.q))
        if node.is_Symbol:
            return x if node == X else self.values.get(node.name, _sample(node.name) * self._scale(node.name))
        if isinstance(node, Root):
            return node.number._ball(ctx.prec)
        if node is sp.E:
            return acb(1).exp()
        if not node.args:
            return NUMBERS[NAMES[node]]() if node in NAMES else UNKNOWN
        if isinstance(node, Opaque):
            return self(node.args[0], x, analytic)
        if isinstance(node, Primitive):
            return self._primitive(node, x, analytic)
        if isinstance(node, Unspecified):
            name, order, z = node.args[0].name, int(node.args[1]), self(node.args[2], x, analytic)
            rates = [_sample(f"{name} {i}") * (i - 2) for i in (0, 1, 3, 4)]
            return self._scale(name) * sum((rate**order * (rate * z).exp() for rate in rates), acb(0))
        values = [self(argument, x, analytic) for argument in node.args]
        if not all(value.is_finite() for value in values):
            return UNKNOWN
        if node.is_Add:
            return sum(values, acb(0))
        if node.is_Mul:
            return prod(values, start=acb(1))
        if analytic:
            for need, h in own_conditions(node):
                if varies(h) and not holds(need if need is Need.NONZERO else Need.OFF_CUT, self(h, x, True)):
                    return self._across_cut(node, values, x)
        if node.is_Pow:
            return self._power(node, *values)
        value = KNOWN[known_name(node)](*values)
        if value.imag.is_zero() or not all(z.imag.is_zero() for z in values):
            return value
        # Arb does not always see that a function of real numbers is real off its cuts.
        is_off_cuts = all(holds(Need.OFF_CUT, self(h, x, analytic)) for _, h in own_conditions(node))
        return acb(value.real) if is_off_cuts else value

    def _across_cut(self, node: Formula, values: list[acb], x: acb) -> acb:
        """The continuation of a power or logarithm whose argument runs along the cut as x runs along the real line."""
        has_cut = isinstance(node, sp.log) or (node.is_Pow and not node.exp.is_Integer)
        is_interval = not x.real.is_exact()
        if not (has_cut and is_interval and values[0].real < 0 and self(node.args[0], acb(x.real)).imag.is_zero()):
            return UNKNOWN
        logarithm = (-values[0]).log() + acb(0, arb.pi())
        return (values[1] * logarithm).exp() if node.is_Pow else logarithm

    def _power(self, node: Formula, base: acb, exponent: acb) -> acb:
        if node.exp.is_Integer:
            return base ** int(node.exp) if node.exp > 0 else (1 / base) ** int(-node.exp)
        if node.exp.is_Rational and node.exp > 0 and base.contains(0) and not base.is_zero():
            error = arb(0, (base.abs_upper() ** exponent.real).upper())
            return acb(error, error)
        return base**exponent

    def _primitive(self, node: Formula, x: acb, analytic: bool) -> acb:
        integrand, lower, upper = node.args[0].formula, self(node.args[1]), self(node.args[2], x, analytic)
        if not (lower.is_finite() and upper.is_finite()):
            return UNKNOWN
        if not varies(node):
            value = quadrature(partial(self, integrand), lower, upper, self.allowance)
            is_on_axis = upper.imag.is_zero() and lower.imag.is_zero() and not is_generic(node)
            return acb(value.real) if is_on_axis and self.is_real(integrand, (lower + upper) / 2) else value
        # Along the real line, and then within a box that holds the upper limit.
        turn = upper.real.mid()
        box = acb(upper.real, upper.imag.union(arb(0)))
        rest = (upper - turn) * self(integrand, box, analytic or not upper.imag.is_zero())
        return self._along_axis(node, lower, turn) + rest if rest.is_finite() else UNKNOWN

    def _along_axis(self, node: Formula, lower: acb, end: arb) -> acb:
        """The integral up to an exact point, continued from the last point on the way where it is known."""
        is_right = bool(end > lower.real.mid())
        key = node.args[0], node.args[1], is_right
        reached = self.reached.setdefault(key, [])  # by distance: the points, or their negatives
        place = end if is_right else end.neg(exact=True)
        if index := bisect_right(reached, place, key=itemgetter(0)):
            last, value = reached[index - 1]
            start = acb(last if is_right else last.neg(exact=True))
        else:
            start, value = lower, acb(0)
        if start == end:
            return value
        value += quadrature(partial(self, node.args[0].formula), start, acb(end), self.allowance)
        if value.is_finite() and self.allowance.left > 0:
            insort(reached, (place, value), key=itemgetter(0))
        return value

    def is_real(self, node: Formula, inside: acb) -> bool:
        """Whether the formula is proved real on an interval where it is smooth, and which holds this point.

        By induction each radicand is real there. It does not vanish, so it has one sign.
        """
        if not varies(node) and not is_generic(node):
            return self(node).imag.is_zero()
        if isinstance(node, Primitive):  # its integrand is smooth up to the value of the limit
            integrand, _, upper = node.args
            is_known = varies(node) and not is_generic(upper) and self.is_real(upper, inside)
            return is_known and self.is_real(integrand.formula, self(upper, inside))
        for need, h in own_conditions(node):
            if need is not Need.NONZERO and (is_generic(h) or not holds(Need.OFF_CUT, self(h, inside))):
                return False
        return all(self.is_real(argument, inside) for argument in node.args)


def _sample(name: str) -> acb:
    return acb(fmpq(500 + crc32(name.encode()) % 997, 1009))


def enclosure(formula: Formula, bits: int, values: Mapping[str, acb]) -> Callable[[acb], acb]:
    """The formula as a function of a ball. It keeps its integrals from one call to the next."""
    evaluator = Evaluator(values)

    def value(x: acb) -> acb:
        with precision(bits):
            evaluator.allowance = Allowance(_EVALUATIONS)
            return evaluator(formula, x)

    return value


@lru_cache(maxsize=4096)
def ball(formula: Formula, bits: int = 64, point: Formula = None) -> acb:
    with precision(bits):
        evaluator = Evaluator()
        return evaluator(formula, UNKNOWN if point is None else evaluator(point))


def narrowing(constant: Formula, bits: int = 64) -> Iterator[acb]:
    """Balls as the precision doubles, as far as ``limits.search`` lets it, or until the quadratures fail again."""
    is_slow = has_integral(constant)
    most, failures = 4 * bits + limits.search * (16 if is_slow else 64), 0
    while bits <= most and failures < 2:
        yield (z := ball(constant, bits))
        failures += is_slow and not z.is_finite()
        bits *= 2


def sample_sign(constant: Formula) -> int | None:
    """The sign at the samples, if the value there is proved real and not zero."""
    for z in narrowing(constant):
        if z.imag.is_zero() and excludes_zero(z):
            return 1 if z.real > 0 else -1
        if not z.imag.contains(0) or z.rel_accuracy_bits() > 200:  # more bits will not show that it is real
            break
    return None


def is_real(formula: Formula, point: Formula) -> bool:
    """Whether the formula is proved real around the point, as far as it is smooth. Parameters are real."""

    def attempt(bits: int) -> bool | None:
        evaluator = Evaluator()
        return evaluator.is_real(formula, UNKNOWN if is_generic(point) else evaluator(point)) or None

    return bool(first_answer(attempt, [64, 512]))


def _is_number(formula: Formula) -> bool:
    """Whether it has one value, which needs no quadrature."""
    return not (varies(formula) or is_generic(formula) or has_integral(formula))


@lru_cache(maxsize=8192)
def sign(formula: Formula) -> int | None:
    """The sign of a number that is proved real and not zero, and else ``None``."""
    return sample_sign(formula) if _is_number(formula) else None


def nearest_integer(formula: Formula) -> int | None:
    """The integer that is proved to be less than 1/2 away from a real number, or ``None``."""
    for z in narrowing(formula) if _is_number(formula) else ():
        if not z.imag.contains(0):
            break
        with precision(max(64, z.bits())):
            n = (z.real.mid() + fmpq(1, 2)).floor().unique_fmpz()
            if n is not None and z.imag.is_zero() and abs(z.real - n) < fmpq(1, 2):
                return int(n)
    return None


@lru_cache(maxsize=4096)
def radius(formula: Formula, centre: Formula) -> Formula:
    """A distance from the centre within which the formula is proved smooth, or ``None``."""

    def attempt(bits: int) -> Formula:
        k, evaluator = (bits - 64) // 2, Evaluator()
        x = evaluator(centre) + arb(0, arb(2) ** -k)
        is_smooth = all(holds(need, evaluator(h, x)) for need, h in conditions(formula))
        return sp.Rational(1, 2**k) if is_smooth else None

    return first_answer(attempt, [64 + 2 * k for k in (0, 2, 4, 8, 16, 32, 100, 400, 2000)])
