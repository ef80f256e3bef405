"""Zero is proved by rewriting, and its opposite by a ball. ``centre`` is the base point, and 0 for a constant."""

from functools import lru_cache

import sympy as sp

from categories import IdalgError, LimitError, UndecidableError, brief
from idalg.arith.shortening.rewriting import vanishes
from idalg.constants.closed_form.element import Constant
from idalg.constants.closed_form.field import ClosedFormField
from idalg.numerics.precision import first_answer
from idalg.special.smooth.balls import ball, excludes_zero, radius
from idalg.special.smooth.formulas import (
    Formula,
    Primitive,
    Unspecified,
    X,
    at,
    derivative,
    expanded,
    fraction,
    has_integral,
    is_undefined,
    monomials,
    normal,
    slope_of,
    varies,
)
from idalg.special.smooth.opaque import applied, rebuilt, unwrapped
from idalg.special.smooth.printing import text_of, tree_of

_DERIVATIVES = 3
_LARGEST = 1500  # operations in a formula that is still rewritten
_WAVES = (sp.sin, sp.cos, sp.tan, sp.cot, sp.sinh, sp.cosh, sp.tanh, sp.coth)
_EULER = {wave.__name__: wave(X).rewrite(sp.exp) for wave in _WAVES}


def closed_form(constant: Formula) -> Constant | None:
    """The constant in a ``ClosedFormField``, or ``None``."""
    if constant.has(X, Primitive, Unspecified):
        return None
    try:
        field = ClosedFormField(*sorted(symbol.name for symbol in constant.free_symbols))
        return field(tree_of(constant))
    except (IdalgError, ZeroDivisionError):
        return None


def _rewritten(node: Formula) -> Formula:
    """In fewer kinds of functions. An integral becomes a difference of two symbols, which makes it additive."""
    if isinstance(node, Primitive):
        integrand, lower, upper = node.args
        return sp.Function("G")(integrand, upper) - sp.Function("G")(integrand, lower)
    # A high power of a wave stays, since SymPy would work out the power of the 2 in Euler's formula.
    if not node.args or (node.is_Pow and node.exp.is_Rational and abs(node.exp) > _LARGEST and node.has(*_WAVES)):
        return node
    node = rebuilt(node, list(map(_rewritten, node.args)))
    if isinstance(node, _WAVES):
        return at(_EULER[type(node).__name__], *node.args)
    if isinstance(node, sp.erfc):
        return 1 - applied("erf", *node.args)
    if isinstance(node, sp.log) and node.args[0].is_Rational and max(node.args[0].p, node.args[0].q) < 10**12:
        return sp.Add(*(n * applied("log", sp.Integer(p)) for p, n in sp.factorrat(node.args[0]).items()))
    return node


def _with_lower_roots(term: Formula) -> Formula:
    """(1 + x)^(3/2) as √(1 + x) + x·√(1 + x)."""
    for factor in sp.Mul.make_args(term):
        if factor.is_Pow and unwrapped(factor.base).is_Add and factor.exp.is_Rational and factor.exp > 1:
            whole = factor.exp.p // factor.exp.q
            rest = term / factor.base**whole
            summands = sp.Add.make_args(expanded(factor.base**whole))
            return sp.Add(*(expanded(summand * rest) for summand in summands))
    return term


def _cancels(formula: Formula) -> bool:
    formula = expanded(_rewritten(formula))
    for _ in range(3):
        if formula == 0 or sp.count_ops(formula) > _LARGEST:
            break
        formula = expanded(fraction(formula)[0])
        formula = sp.Add(*map(_with_lower_roots, sp.Add.make_args(formula)))
    return formula == 0


def _has_roots(formula: Formula) -> bool:
    """Whether a root of parameters or of π occurs. Fractions in those swell in SymPy, and do not in FLINT."""
    return any(not p.exp.is_Integer and p.has(sp.Symbol, sp.pi) and not p.has(X) for p in formula.atoms(sp.Pow))


def _reduced(f: Formula, centre: Formula) -> Formula:
    """a·f′ − a′·f for a unit a, which is zero if f/a is constant. The coefficient of an integral removes that one."""
    for integral in sorted(f.atoms(Primitive), key=sp.default_sort_key):
        a = f.coeff(integral)
        if varies(integral) and varies(a) and not has_integral(a) and excludes_zero(ball(at(a, centre))):
            return normal(a * slope_of(f) - slope_of(a) * f)
    return derivative(f)


@lru_cache(maxsize=8192)
def is_proved_zero(formula: Formula, centre: Formula = sp.S.Zero, depth: int = _DERIVATIVES) -> bool:
    if formula.is_Rational or is_undefined(formula):
        return formula == 0
    if not has_integral(formula) and _has_witness(formula, centre, [64]):
        return False
    try:
        if (_has_roots(formula) and vanishes(tree_of(formula))) or _cancels(formula):
            return True
        if not varies(formula):
            exact = closed_form(formula)
            return exact is not None and exact._is_known_zero()
        if all(map(is_proved_zero, monomials(formula).values())):
            return True
        if not depth or sp.count_ops(formula) > _LARGEST:
            return False
        if not is_proved_zero(normal(at(formula, centre))):
            return False
        slopes = dict.fromkeys((derivative(formula), _reduced(formula, centre)))
        return any(is_proved_zero(slope, centre, depth - 1) for slope in slopes)
    except LimitError:
        return False


def _has_witness(formula: Formula, centre: Formula, precisions: list[int]) -> bool:
    """Whether a ball for a value at or near the centre excludes zero."""
    points = [None]
    if varies(formula):
        reach = radius(formula, centre)
        if reach is None:
            return False
        points = [centre, centre + reach * sp.Rational(5, 7), centre - reach * sp.Rational(4, 11)]

    def attempt(bits: int) -> bool | None:
        return any(excludes_zero(ball(formula, bits, point)) for point in points) or None

    return bool(first_answer(attempt, precisions))


@lru_cache(maxsize=4096)
def is_proved_nonzero(formula: Formula, centre: Formula = sp.S.Zero) -> bool:
    if formula.is_Rational:
        return formula != 0
    if not has_integral(formula):
        return _has_witness(formula, centre, [64, 512, 4096])
    f = formula
    for _ in range(_DERIVATIVES + 1 if varies(formula) else 0):  # at the centre, most integrals vanish
        if not has_integral(f):
            if is_proved_nonzero(f, centre):
                return True
            break
        value = at(f, centre)
        if not has_integral(value) and excludes_zero(ball(value)):
            return True
        f = derivative(f)
    return _has_witness(formula, centre, [24, 128])


def is_zero(formula: Formula, centre: Formula = sp.S.Zero, variable: str = "x") -> bool:
    if is_proved_zero(formula, centre):
        return True
    if is_proved_nonzero(formula, centre):
        return False
    advice = "f.agrees_with(g, n) compares derivatives at the base point" if varies(formula) else "c.n() gives a ball"
    raise UndecidableError(
        f"cannot decide whether {brief(text_of(formula, variable))} is zero: no rewriting proves it, and no "
        f"numerical value refutes it; {advice}"
    )
