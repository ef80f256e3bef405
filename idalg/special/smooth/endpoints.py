"""Limits at a point where a formula is not smooth, from its expansion in s^q·log(s)^m, with s the distance.

SymPy's own limits may take unbounded time, and some are wrong.
"""

from math import factorial
from typing import NamedTuple

import sympy as sp

from categories import DomainError, UndecidableError
from idalg.special.smooth.balls import ball, holds, is_real, sign
from idalg.special.smooth.equality import is_proved_zero, is_zero
from idalg.special.smooth.formulas import Formula, Primitive, X, at, is_generic, is_undefined, normal, slope_of
from idalg.special.smooth.opaque import Opaque, applied, power, rebuilt, unwrapped
from idalg.special.smooth.table import Need, conditions, own_conditions

Key = tuple[Formula, int]
_ONE: Key = (sp.S.Zero, 0)
_LONGEST = 24  # terms of a Taylor series
_WITH_SIMPLER_DERIVATIVE = (Primitive, sp.asin, sp.acos, sp.acosh, sp.atanh, sp.Ei, sp.Ci)


class NoExpansionError(Exception):
    """The behaviour is not of this form, or more terms are needed."""


class Expansion(NamedTuple):
    """Σ c·s^q·log(s)^m, with an error of at most s^order times a power of log(s)."""

    terms: dict[Key, Formula]
    order: Formula

    def valuation(self) -> Formula:
        return min([self.order, *(q for q, _ in self.terms)])


def _collected(pairs: list[tuple[Key, Formula]], order: Formula) -> Expansion:
    sums: dict[Key, Formula] = {}
    for key, c in pairs:
        if key[0] < order:
            sums[key] = sums.get(key, 0) + c
    if len(sums) > 4 * _LONGEST or any(map(is_undefined, sums.values())):
        raise NoExpansionError
    return Expansion({key: c for key, total in sums.items() if not is_proved_zero(c := normal(total))}, order)


def _sum(*parts: Expansion) -> Expansion:
    return _collected([pair for part in parts for pair in part.terms.items()], min(part.order for part in parts))


def _product(a: Expansion, b: Expansion) -> Expansion:
    pairs = [((p + q, m + n), c * d) for (p, m), c in a.terms.items() for (q, n), d in b.terms.items()]
    return _collected(pairs, min(a.order + b.valuation(), b.order + a.valuation()))


def _term(c: Formula, q: Formula = sp.S.Zero, m: int = 0) -> Expansion:
    return _collected([((q, m), sp.S(c))], sp.oo)


class _Expander:
    """Expansions for X = point + side·s, with Taylor series cut at ``order``."""

    def __init__(self, start: Formula, point: Formula, side: int, order: int) -> None:
        self.start, self.point, self.side, self.order = start, point, side, sp.Integer(order)

    def __call__(self, node: Formula) -> Expansion:
        if not node.has(X):
            return _term(node)
        if node == X:
            return _sum(_term(self.point), _term(self.side, sp.S.One))
        if isinstance(node, Opaque):
            return self(node.args[0])
        if node.is_Add:
            return _sum(*map(self, node.args))
        if node.is_Mul:
            return _product(self(node.args[0]), self(sp.Mul(*node.args[1:])))
        if node.is_Pow and node.exp.has(X):
            return self._taylor(sp.exp(X), self(node.exp * applied("log", unwrapped(node.base))))
        if node.is_Pow or isinstance(node, sp.log):
            return self._power_or_logarithm(node)
        if isinstance(node, sp.tan | sp.cot):
            sine, cosine = sp.sin(*node.args), sp.cos(*node.args)
            above, below = (sine, cosine) if isinstance(node, sp.tan) else (cosine, sine)
            return _product(self(above), self(1 / below))
        inner, outer = self(node.args[-1]), node.func(*node.args[:-1], X)
        start = self._start(inner)
        if not any(is_zero(normal(at(h, start))) for _, h in conditions(outer)):
            return self._taylor(outer, inner)
        return self._from_derivative(node, inner, start)

    def _start(self, inner: Expansion) -> Formula:
        if inner.order <= 0 or any(q <= 0 and (q, m) != _ONE for q, m in inner.terms):
            raise NoExpansionError
        return inner.terms.get(_ONE, sp.S.Zero)

    def _taylor(self, outer: Formula, inner: Expansion) -> Expansion:
        start = self._start(inner)
        small = _collected([pair for pair in inner.terms.items() if pair[0] != _ONE], min(inner.order, self.order))
        total, monomial = Expansion({}, small.order), _term(1)
        for k in range(_LONGEST):
            total = _sum(total, _product(_term(at(outer, start) / factorial(k)), monomial))
            monomial, outer = _product(monomial, small), slope_of(outer)
            if monomial.valuation() >= total.order:
                break
        return _collected(list(total.terms.items()), min(total.order, monomial.valuation()))

    def _power_or_logarithm(self, node: Formula) -> Expansion:
        if node.is_Pow and node.exp.is_Integer and 0 < node.exp < _LONGEST:
            return _product(self(node.base), self(node.base ** (node.exp - 1)))
        inner = self(node.args[0])
        q = inner.valuation()
        if [key for key in inner.terms if key[0] == q] != [(q, 0)] or is_zero(c := inner.terms[q, 0]):
            raise NoExpansionError
        has_cut = any(need is not Need.NONZERO for need, _ in own_conditions(node))
        is_off_cut = not is_generic(c) and holds(Need.OFF_CUT, ball(c))
        if has_cut and not is_off_cut and not is_real(node.args[0], self.start):  # the side of approach would matter
            raise NoExpansionError
        unit = _product(inner, _term(1 / c, -q))
        unit = Expansion(unit.terms | {_ONE: sp.S.One}, unit.order)
        if not node.is_Pow:
            return _sum(_term(applied("log", c)), _term(q, m=1), self._taylor(sp.log(X), unit))
        if not (q * node.exp).is_Rational:
            raise NoExpansionError
        return _product(_term(power(c, node.exp), q * node.exp), self._taylor(X**node.exp, unit))

    def _from_derivative(self, node: Formula, inner: Expansion, start: Formula) -> Expansion:
        if not isinstance(node, _WITH_SIMPLER_DERIVATIVE):
            raise NoExpansionError
        slope = self(normal(self.side * slope_of(node)))
        pairs = []
        for (q, m), c in slope.terms.items():
            if q == -1:
                pairs.append(((q + 1, m + 1), c / (m + 1)))
            else:
                pairs += [((q + 1, m - j), -c * sp.ff(m, j) / (-q - 1) ** (j + 1)) for j in range(m + 1)]
        if slope.valuation() > -1:
            return _collected([*pairs, (_ONE, rebuilt(node, [*node.args[:-1], start]))], slope.order + 1)
        leading = [key for key in inner.terms if key[0] == inner.valuation()]
        if isinstance(node, sp.Ei | sp.Ci) and [m for _, m in leading] == [0]:
            c = inner.terms[leading[0]]
            if sign(c) and is_real(node.args[0], self.start):
                size = sign(c) * c if isinstance(node, sp.Ei) else c
                return _collected([*pairs, (_ONE, sp.EulerGamma + applied("log", size))], slope.order + 1)
        # The constant of integration is not known, so it is part of the error.
        logarithmic = Expansion({key: c for key, c in pairs if key[0] == 0}, sp.S.Zero)
        if isinstance(node, Primitive) and slope.order > -1 and logarithmic.terms:
            return _collected([*pairs, (_ONE, sp.Dummy())], slope.order + 1)
        return _collected(pairs, min(slope.order + 1, sp.S.Zero))


def limit(formula: Formula, start: Formula, point: Formula, side: int, what: str) -> Formula:
    """The limit on the way from the start, which is right (``side`` 1) or left (−1). ``what`` names it."""
    for order in (1, 3, 6):
        try:
            expansion = _Expander(start, point, side, order)(formula)
        except NoExpansionError:
            continue
        growing = [c for (q, m), c in expansion.terms.items() if q < 0 or (q == 0 and m > 0)]
        value = expansion.terms.get(_ONE, sp.S.Zero)
        if any(not c.has(sp.Dummy) and not is_zero(c) for c in growing):
            raise DomainError(f"{what} does not exist: it diverges there")
        if expansion.order > 0 and not growing and not value.has(sp.Dummy):
            return value
    raise UndecidableError(f"cannot decide whether {what} exists: it is a limit, and no expansion settles it")
