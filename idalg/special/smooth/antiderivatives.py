"""Integrals from the base point. A few rules with a budget propose a closed form, and differentiation checks it."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

import sympy as sp

from categories import IdalgError
from categories.limits import Allowance, spend
from idalg.special.smooth.balls import sample_sign
from idalg.special.smooth.equality import is_proved_nonzero, is_proved_zero
from idalg.special.smooth.formulas import (
    Formula,
    Integrand,
    Primitive,
    Unspecified,
    X,
    at,
    expanded,
    factored,
    is_generic,
    is_undefined,
    monomials,
    normal,
    partial_fractions,
    product_to_sum,
    slope_of,
)
from idalg.special.smooth.opaque import applied, exponential, power, root, unwrapped
from idalg.special.smooth.regularity import is_smooth_at
from idalg.special.smooth.table import conditions

_STEPS = 60
_WORK = "the search for an antiderivative"
_TABLE = {
    sp.tan(X): -sp.log(sp.cos(X)),
    sp.cot(X): sp.log(sp.sin(X)),
    sp.tanh(X): sp.log(sp.cosh(X)),
    sp.tan(X) ** 2: sp.tan(X) - X,
    sp.cos(X) ** -2: sp.tan(X),
    sp.sin(X) ** -2: -sp.cot(X),
    sp.cosh(X) ** -2: sp.tanh(X),
    1 / sp.cos(X): sp.log(1 + sp.sin(X)) - sp.log(sp.cos(X)),
    sp.sin(X) * sp.tan(X): sp.log(1 + sp.sin(X)) - sp.log(sp.cos(X)) - sp.sin(X),
    sp.cos(X) * sp.tan(X): -sp.cos(X),
    1 / sp.sqrt(1 - X**2): sp.asin(X),
    1 / sp.sqrt(1 + X**2): sp.asinh(X),
    sp.sqrt(1 - X**2): (X * sp.sqrt(1 - X**2) + sp.asin(X)) / 2,
    sp.sqrt(1 + X**2): (X * sp.sqrt(1 + X**2) + sp.asinh(X)) / 2,
    sp.exp(X) / X: sp.Ei(X),
    sp.sin(X) / X: sp.Si(X),
    sp.cos(X) / X: sp.Ci(X),
}
# Their derivatives are simpler, so they are differentiated in an integration by parts.
_SIMPLIFYING = (sp.log, sp.atan, sp.asin, sp.acos, sp.asinh, sp.atanh, sp.erf, sp.erfc, sp.erfi, sp.Ei, sp.Si, sp.Ci)


def _slope(formula: Formula) -> Formula:
    slope = slope_of(formula)
    return None if slope.has(X) else slope


def _is_negative(constant: Formula) -> bool:
    return not is_generic(constant) and sample_sign(constant) == -1


class _Search:
    def __init__(self) -> None:
        self.allowance = Allowance(_STEPS)
        self.open: set[Formula] = set()
        self.is_shifted = False  # a second linear substitution gives nothing new

    def of_sum(self, formula: Formula) -> Formula:
        total = sp.S.Zero
        for monomial, c in monomials(expanded(formula)).items():
            if (found := self.of_monomial(monomial)) is None:
                return None
            total += c * found
        return total

    def of_monomial(self, g: Formula) -> Formula:
        found = _by_formula(g)
        if found is not None or g in self.open or not self.allowance.left or sp.count_ops(g) > 60:
            return found
        spend(1, _WORK, self.allowance)
        self.open.add(g)
        found = next((found for found in self._attempts(g) if found is not None), None)
        self.open.remove(g)
        return found

    def _attempts(self, g: Formula) -> Iterator[Formula]:
        for rewritten in (product_to_sum(g), partial_fractions(g)):
            if rewritten != g:
                yield self.of_sum(rewritten)
        inners = [node for node in sp.preorder_traversal(g) if node.has(X) and node not in (X, g)]
        for inner in dict.fromkeys(inners):
            yield self._by_substitution(g, inner)
        for factor in sp.Mul.make_args(g):
            base, n = factor.as_base_exp()
            if n.is_Integer and 0 < n < 20 and (isinstance(base, _SIMPLIFYING) or base == X):
                first = self.of_sum(g / factor)
                rest = None if first is None else self.of_sum(first * slope_of(factor))
                yield None if rest is None else first * factor - rest

    def _by_substitution(self, g: Formula, inner: Formula) -> Formula:
        u, slope = sp.Dummy(), _slope(inner)
        if slope is None:
            outer = (g / factored(slope_of(inner))).xreplace({inner: u})
        elif self.is_shifted:
            return None
        else:
            outer = g.xreplace({inner: u}).xreplace({X: (u - at(inner, sp.S.Zero)) / slope}) / slope
        if outer.has(X) or is_undefined(outer):
            return None
        was_shifted, self.is_shifted = self.is_shifted, slope is not None
        found = self.of_sum(outer.xreplace({u: X}))
        self.is_shifted = was_shifted
        return None if found is None else at(found, inner)


def _by_formula(g: Formula) -> Formula:
    if g in _TABLE:
        return _TABLE[g]
    if isinstance(g, Unspecified) and g.args[1] > 0 and g.args[2] == X:
        return Unspecified(g.args[0], g.args[1] - 1, X)
    n, exponent, others = sp.S.Zero, sp.S.Zero, []
    for factor in sp.Mul.make_args(g) if g != 1 else ():
        base, e = factor.as_base_exp()
        if base == X and not e.has(X):
            n += e
        elif not base.has(X):
            exponent += e * applied("log", unwrapped(base))
        else:
            others.append(factor)
    if exponent == 0 and not others:
        return sp.log(X) if n == -1 else X * g / (n + 1)
    if not (n.is_Integer and 0 <= n <= 100) or len(others) > 1:
        return None
    a = _slope(exponent)
    if a is None:
        return _gaussian(exponent) if n == 0 and not others else None
    if not others or (isinstance(others[0], sp.sin | sp.cos) and _slope(others[0].args[0]) is not None):
        return _exponential_polynomial(int(n), a, g / X**n, others)
    return _over_quadratic(int(n), others[0]) if exponent == 0 and n < 2 else None


def _exponential_polynomial(n: int, a: Formula, h: Formula, waves: list[Formula]) -> Formula:
    """∫xⁿ·h for h = exp(ax)·cos(bx + c), which satisfies h″ − 2a·h′ + (a² + b²)·h = 0."""
    norm = normal(a * a + _slope(waves[0].args[0]) ** 2) if waves else a
    if not is_proved_nonzero(norm):
        return None
    total = sp.S.Zero
    for k in range(n + 1):
        h = expanded((2 * a * h - slope_of(h)) / norm if waves else h / a)
        total += (-1) ** k * sp.ff(n, k) * X ** (n - k) * h
    return total


def _quadratic(formula: Formula) -> tuple[Formula, ...] | None:
    found = monomials(expanded(formula))
    if X**2 not in found or not set(found) <= {X**2, X, sp.S.One}:
        return None
    return tuple(found.get(X**k, sp.S.Zero) for k in (2, 1, 0))


def _gaussian(exponent: Formula) -> Formula:
    if (coefficients := _quadratic(exponent)) is None:
        return None
    a, b, c = coefficients
    function, r = (sp.erf, root(-a)) if a.could_extract_minus_sign() else (sp.erfi, root(a))
    return sp.sqrt(sp.pi) / (2 * r) * exponential(c - b * b / (4 * a)) * function(r * (X + b / (2 * a)))


def _over_quadratic(n: int, factor: Formula) -> Formula:
    """∫xⁿ/qᵐ for n ≤ 1."""
    q, m = factor.as_base_exp()
    if not (m.is_Integer and -8 <= m < 0) or (coefficients := _quadratic(q)) is None:
        return None
    a, b, c = coefficients
    delta = normal(4 * a * c - b * b)
    if not is_proved_nonzero(delta):
        return None
    if _is_negative(delta):
        r = root(-delta)
        plain = (sp.log(2 * a * X + b - r) - sp.log(2 * a * X + b + r)) / r
    else:
        r = sp.Mul(*(power(f.base, f.exp / 2) if f.is_Pow else root(f) for f in sp.Mul.make_args(delta)))  # either root
        plain = 2 * sp.atan((2 * a * X + b) / r) / r
    for k in range(1, -m):
        plain = ((2 * a * X + b) / q**k + 2 * a * (2 * k - 1) * plain) / (k * delta)
    return plain if n == 0 else ((sp.log(q) if m == -1 else q ** (m + 1) / (m + 1)) - b * plain) / (2 * a)


def _is_defined(formula: Formula) -> bool:
    divisors = (p.base for p in formula.atoms(sp.Pow) if not p.base.has(X) and p.exp.could_extract_minus_sign())
    return not is_undefined(formula) and all(map(is_proved_nonzero, divisors))


@lru_cache(maxsize=4096)
def _integral_of_monomial(g: Formula, start: Formula) -> Formula:
    with suppress(IdalgError):
        found = _Search().of_monomial(g)
        if found is not None and _is_defined(found):
            own = g.atoms(sp.log) | {f for f in found.atoms(sp.log) if not f.has(X)}
            flipped = {f: sp.log(-f.args[0]) for f in found.atoms(sp.log) - own if _is_negative(at(f.args[0], start))}
            found = normal(found.xreplace(flipped))
            is_smooth = not conditions(found) or is_smooth_at(found, start)
            if is_smooth and is_proved_zero(normal(slope_of(found) - g), start):
                return found - at(found, start)
    spend(0, _WORK)  # if the budget has ended the search, say so: a limit must not change a result
    return Primitive(Integrand(g), start, X)


def integral(formula: Formula, start: Formula) -> Formula:
    return normal(sp.Add(*(c * _integral_of_monomial(g, start) for g, c in monomials(formula).items())))
