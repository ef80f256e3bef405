"""Where a formula is smooth, and its values along the real line.

A condition with parameters or unspecified functions is checked at the ends. Between them it is assumed, once a sample
has shown that it can hold.
"""

from functools import lru_cache

import sympy as sp
from flint import acb, fmpq

from categories import DomainError, UndecidableError, UnsupportedError, brief
from categories.limits import Allowance, spend
from idalg.numerics.precision import precision
from idalg.special.smooth.balls import Evaluator, ball, excludes_zero, holds, is_real, radius, sample_sign, sign
from idalg.special.smooth.endpoints import limit
from idalg.special.smooth.equality import is_proved_zero, is_zero
from idalg.special.smooth.formulas import (
    Formula,
    Primitive,
    Unspecified,
    X,
    at,
    derivative,
    is_generic,
    monomials,
    normal,
    varies,
)
from idalg.special.smooth.opaque import Opaque
from idalg.special.smooth.printing import text_of
from idalg.special.smooth.table import Condition, Need, conditions

_PIECES = 2000
_TRIALS, _UNSETTLED = 40, 4  # samples in all, and those that may end without an answer


def is_smooth_at(formula: Formula, point: Formula) -> bool:
    """Raises ``UndecidableError`` if that is neither proved nor refuted."""
    for need, h in conditions(formula):
        value = normal(at(h, point))
        if is_zero(value) or (need is not Need.NONZERO and sign(value) == -1 and _meets_cut(need, h, point)):
            return False
    if is_generic(point) or any(is_generic(h) for _, h in conditions(formula)) or radius(formula, point) is not None:
        return True
    raise UndecidableError(f"cannot decide whether {brief(text_of(formula))} is smooth at {brief(text_of(point))}")


def _meets_cut(need: Need, h: Formula, point: Formula) -> bool:
    """For h that is negative at the point: a radicand may run along the cut, but not across it."""
    return need is Need.OFF_CUT or (not is_generic(h) and not ball(at(derivative(h), point)).imag.contains(0))


def _first_nonzero_derivative(h: Formula, end: Formula) -> Formula:
    """If h vanishes at the end, a derivative which shows by Rolle's theorem that it has no other zero nearby."""
    if is_smooth_at(h, end):
        for _ in range(8):
            if not is_proved_zero(normal(at(h, end))):
                break
            h = derivative(h)
    return h


def _holds_between(need: Need, h: Formula, start: Formula, end: Formula, trial: int = 0) -> bool | None:
    """Whether the need is met from the start up to, but without, the end; ``None`` if that is not settled."""
    if need is Need.NONZERO and (h.is_Mul or h.is_Pow):
        factors = [f for f in (h.args if h.is_Mul else [h.base]) if f.has(X)]
        answers = {_holds_between(need, f, start, end, trial) for f in factors}
        return False if False in answers else None if None in answers else True
    slope, is_sample = _first_nonzero_derivative(h, end), is_generic(sp.Tuple(h, start, end))
    bits = next((bits for bits in (128, 512, 2048) if ball(h, bits, start).rel_accuracy_bits() >= 64), 128)
    grouped = sp.Add(*(Opaque(c) * g for g, c in monomials(h).items()))  # constants cancel before x widens them
    with precision(bits):
        evaluator, pieces = Evaluator(trial=trial), [(fmpq(0), fmpq(1))]
        allowance = Allowance(_PIECES // _UNSETTLED if is_sample else _PIECES)
        a, b = evaluator(start).real, evaluator(end).real
        first = evaluator(h, acb(a))
        while allowance.left:
            if not pieces:
                return True
            spend(1, "this proof of smoothness", allowance)
            low, high = pieces.pop()
            x = acb((a + (b - a) * low).union(a + (b - a) * high))
            z = evaluator(grouped, x)
            if holds(need, z):
                continue
            if high == 1 and low > 0 and slope is not h and z.imag.is_zero() and excludes_zero(evaluator(slope, x)):
                continue
            if high == 1 and 1 - low < fmpq(1, 2**40) and is_sample:
                continue  # a sample need only show that no pole lies inside
            middle = (low + high) / 2
            there = evaluator(h, acb(a + (b - a) * middle))
            if there.is_zero() or (z.imag.is_zero() and first.imag.is_zero() and (first * there).real < 0):
                return False
            if high - low < fmpq(1, 2**60):
                break
            pieces += [(low, middle), (middle, high)]
    if start.is_Rational and end.is_Rational and h.is_polynomial(X) and not is_generic(h):
        p = sp.Poly(h, X)
        if p.domain in (sp.ZZ, sp.QQ) and p.degree() < 50:
            return p.sqf_part().count_roots(min(start, end), max(start, end)) == int(p.eval(end) == 0)
    return None


def _doubtful(assumed: list[Condition], start: Formula, end: Formula) -> Formula:
    """``None`` if one sample meets all these conditions, and else a formula that may vanish for all values."""
    unsettled = 0
    for trial in range(_TRIALS):
        answers = ((h, _holds_between(need, h, start, end, trial)) for need, h in assumed)
        h, answer = next(((h, answer) for h, answer in answers if not answer), (None, True))
        unsettled += answer is None
        if answer or unsettled == _UNSETTLED:
            break
    return h


def _factors(h: Formula) -> tuple[Formula, ...]:
    """Those that the formula shows, or all for a small polynomial over QQ."""
    nodes = list(sp.preorder_traversal(h))
    is_polynomial = all(
        node.is_Symbol or node.is_Rational or node.is_Add or node.is_Mul or (node.is_Pow and node.exp in range(9))
        for node in nodes
    )
    return sp.Mul.make_args(sp.factor(h) if is_polynomial and len(nodes) < 100 else h)


def is_real_near(formula: Formula, point: Formula) -> bool:
    """Proved, or else with parameters assumed, unless a part without them is not known to be real."""
    if is_generic(formula):
        return all(is_real_near(argument, point) for argument in formula.args)
    return is_real(formula, point)


def require_smooth_between(formula: Formula, start: Formula, end: Formula, variable: str) -> None:
    if not (conditions(formula) or formula.has(Primitive, Unspecified)):
        return
    shown = f"{brief(text_of(formula, variable))} is smooth between {text_of(start)} and {text_of(end)}"

    def undecided(h: Formula) -> UndecidableError:
        return UndecidableError(f"cannot decide whether {shown}, as {brief(text_of(h, variable))} may vanish")

    if not is_real_near(end, start):
        raise UnsupportedError(f"values are taken along the real line, and {text_of(end)} is not known to be real")
    assumed = [(need, h) for need, h in conditions(formula) if is_generic(sp.Tuple(h, start, end))]
    checked = [condition for condition in conditions(formula) if condition not in assumed]
    if not is_generic(sp.Tuple(start, end)):
        checked += [(Need.NONZERO, f) for _, h in assumed for f in _factors(h) if varies(f) and not is_generic(f)]
    for need, h in checked:
        answer = _holds_between(need, h, start, end)
        if answer is None:
            raise undecided(h)
        if not answer:
            raise DomainError(
                f"it is not true that {shown}: {brief(text_of(h, variable))} vanishes there; "
                "choose points on one side of the singularity"
            )
    if (h := _doubtful(assumed, start, end)) is not None:
        raise undecided(h)


@lru_cache(maxsize=2048)
def value_at(formula: Formula, start: Formula, end: Formula, variable: str) -> Formula:
    """The value reached from the start. At a singular end it is the limit."""
    if end == start:
        return normal(at(formula, end))
    require_smooth_between(formula, start, end, variable)
    if not any(is_zero(normal(at(h, end))) for _, h in conditions(formula)):
        return normal(at(formula, end))
    what = f"the value of {brief(text_of(formula, variable))} at {text_of(end)}"
    if is_generic(start - end):
        values = [limit(formula, start, end, side, what) for side in (1, -1)]
        if is_proved_zero(normal(values[0] - values[1])):
            return values[0]
    elif side := sample_sign(start - end):
        return limit(formula, start, end, side, what)
    raise UndecidableError(f"{what} depends on the side on which the base point {text_of(start)} lies")
