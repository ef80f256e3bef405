"""Where a formula is smooth, and its values along the real line.

A condition with parameters or unspecified functions is checked at the ends only, and assumed between them.
"""

from functools import lru_cache

import sympy as sp
from flint import acb, fmpq

from categories import DomainError, UndecidableError, UnsupportedError, brief
from categories.limits import Allowance, spend
from idalg.numerics.precision import precision
from idalg.special.smooth.balls import Evaluator, ball, excludes_zero, holds, radius
from idalg.special.smooth.endpoints import limit
from idalg.special.smooth.equality import is_proved_zero, is_zero
from idalg.special.smooth.formulas import Formula, Primitive, Unspecified, X, at, derivative, is_generic, normal
from idalg.special.smooth.printing import text_of
from idalg.special.smooth.table import Need, conditions

_PIECES = 2000


def is_smooth_at(formula: Formula, point: Formula) -> bool:
    """Raises ``UndecidableError`` if a denominator or a radicand is neither proved zero nor refuted."""
    for need, h in conditions(formula):
        value = normal(at(h, point))
        if is_zero(value) or (need is Need.OFF_CUT and not is_generic(value) and not holds(need, ball(value, 512))):
            return False
    is_assumed = is_generic(point) or any(is_generic(h) for _, h in conditions(formula))
    return is_assumed or radius(formula, point) is not None


def _first_nonzero_derivative(h: Formula, end: Formula) -> Formula:
    """If h vanishes at the end, a derivative which shows by Rolle's theorem that it has no other zero nearby."""
    if is_smooth_at(h, end):
        for _ in range(8):
            if not is_proved_zero(normal(at(h, end))):
                break
            h = derivative(h)
    return h


def _holds_between(need: Need, h: Formula, start: Formula, end: Formula) -> bool | None:
    """Whether the need is met from the start up to, but without, the end; ``None`` if that is not settled."""
    if need is Need.NONZERO and (h.is_Mul or h.is_Pow):
        factors = [f for f in (h.args if h.is_Mul else [h.base]) if f.has(X)]
        answers = {_holds_between(need, f, start, end) for f in factors}
        return False if False in answers else None if None in answers else True
    slope = _first_nonzero_derivative(h, end)
    with precision(128):
        evaluator, allowance, pieces = Evaluator(), Allowance(_PIECES), [(fmpq(0), fmpq(1))]
        a, b = evaluator(start).real, evaluator(end).real
        first = evaluator(h, acb(a))
        while allowance.left:
            if not pieces:
                return True
            spend(1, "this proof of smoothness", allowance)
            low, high = pieces.pop()
            x = acb((a + (b - a) * low).union(a + (b - a) * high))
            z = evaluator(h, x)
            if holds(need, z):
                continue
            if high == 1 and low > 0 and slope is not h and z.imag.is_zero() and excludes_zero(evaluator(slope, x)):
                continue
            middle = (low + high) / 2
            there = evaluator(h, acb(a + (b - a) * middle))
            if there.is_zero() or (z.imag.is_zero() and first.imag.is_zero() and (first * there).real < 0):
                return False
            if high - low < fmpq(1, 2**60):
                break
            pieces += [(low, middle), (middle, high)]
    if start.is_Rational and end.is_Rational and h.is_polynomial(X):
        p = sp.Poly(h, X)
        if p.domain in (sp.ZZ, sp.QQ) and p.degree() < 50:
            return p.sqf_part().count_roots(min(start, end), max(start, end)) == int(p.eval(end) == 0)
    return None


def require_smooth_between(formula: Formula, start: Formula, end: Formula, variable: str) -> None:
    if not (conditions(formula) or formula.has(Primitive, Unspecified)):
        return
    shown = f"{brief(text_of(formula, variable))} is smooth between {text_of(start)} and {text_of(end)}"
    if not (ball(end).imag.is_zero() or (is_generic(end) and not end.has(sp.I))):
        raise UnsupportedError(f"values are taken along the real line, and {text_of(end)} is not known to be real")
    for need, h in conditions(formula):
        if is_generic(h) or is_generic(end - start):
            continue
        answer = _holds_between(need, h, start, end)
        if answer is None:
            raise UndecidableError(f"cannot decide whether {shown}, as {brief(text_of(h, variable))} may vanish")
        if not answer:
            raise DomainError(
                f"it is not true that {shown}: {brief(text_of(h, variable))} vanishes there; "
                "choose points on one side of the singularity"
            )


@lru_cache(maxsize=2048)
def value_at(formula: Formula, start: Formula, end: Formula, variable: str) -> Formula:
    """The value reached from the start. At a singular end it is the limit."""
    if end == start:
        return normal(at(formula, end))
    require_smooth_between(formula, start, end, variable)
    if not any(is_zero(normal(at(h, end))) for _, h in conditions(formula)):
        return normal(at(formula, end))
    what = f"the value of {brief(text_of(formula, variable))} at {text_of(end)}"
    distance = ball(start - end, 512).real
    if is_generic(start - end):
        values = [limit(formula, end, side, what) for side in (1, -1)]
        if is_proved_zero(normal(values[0] - values[1])):
            return values[0]
    elif not distance.contains(0):
        return limit(formula, end, 1 if distance > 0 else -1, what)
    raise UndecidableError(f"{what} depends on the side on which the base point {text_of(start)} lies")
