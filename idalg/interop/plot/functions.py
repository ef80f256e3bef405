"""The numerical function that an element stands for, and its samples with gaps at the poles."""

import cmath
import math
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING, Any, cast

from categories import (
    DifferentialRings,
    DomainError,
    IdalgError,
    Parent,
    ParseError,
    UnsupportedError,
    brief,
    require_within,
)
from idalg.constants.number_field import NumberField
from idalg.expr.printing import expr_of
from idalg.expr.syntax import opened
from idalg.expr.tree import Expr
from idalg.interop.plot.formulas import NAN, Formula, Values, constant, real
from idalg.numerics.balls import NoValueError
from idalg.reduction.generic import GenericRing
from idalg.rings.base import Function
from idalg.rings.induced import InducedRing
from idalg.rings.series.laurent import LaurentLogSeriesRing
from idalg.rings.series.ring import SeriesRing
from idalg.special.dfinite.element import DFiniteFunction
from idalg.special.dfinite.ring import DFiniteRing
from idalg.special.hyperlogarithms.element import Hyperlogarithm
from idalg.special.smooth.ring import SmoothFunctionRing
from idalg.special.transseries.field import TransseriesField

if TYPE_CHECKING:  # it loads SymPy
    from idalg.special.smooth.functions import SmoothFunction

Numerical = Callable[[float], complex]
Options = dict[str, Any]  # those that are not taken out go to matplotlib


def plain_ring(ring: Parent) -> Parent:
    """The ring with the same functions and its usual integration."""
    return plain_ring(ring._plain) if isinstance(ring, InducedRing) else ring


def variable_of(ring: Parent) -> str:
    if ring not in DifferentialRings() or isinstance(ring, GenericRing):
        raise DomainError(
            f"the elements of {ring} are not functions of a real variable, so they have no plot; "
            "plot an element of a ring of functions, such as an operator's value L(f)"
        )
    if ring.characteristic():
        raise DomainError(f"{ring} has characteristic {ring.characteristic()}, so no real values; work over QQ to plot")
    return next(iter(plain_ring(ring).variable_names()), "x")


def take_values(ring: Parent, options: Options) -> Values:
    """Move the values of the parameters out of the options. A name without a value gets the error for its use."""
    given = dict(options.pop("values", None) or {})
    values: dict[str, Formula | DomainError] = {}
    for constants in ring.base_ring()._tower():
        for name in constants.variable_names():
            if isinstance(constants, NumberField):
                values[name] = DomainError(f"{name} in {constants} is no definite number; use ClosedFormField()")
            elif name in given or name in options:
                values[name] = constant((given if name in given else options).pop(name), f"the value of {name}")
            else:
                values.setdefault(name, DomainError(f"the plot needs a value for {name}, as in plot({name}=1)"))
    if given:
        raise DomainError(f"{ring} has no parameter {next(iter(given))}; leave it out of the values")
    return values


def is_series(f: Function) -> bool:
    """Whether f is given by its expansion at 0, so that its formula need not hold far from there."""
    if isinstance(f, DFiniteFunction):
        return f._rational() is None
    return isinstance(plain_ring(f.parent()), SeriesRing | LaurentLogSeriesRing | DFiniteRing)


def numerical(f: Function, variable: str, values: Values) -> Numerical:
    if isinstance(f, Hyperlogarithm) and f._rational() is None and f._laurent_log() is None:
        return _continued(f)
    expr = opened(expr_of(f))
    require_within("steps", 300 * sum(1 for _ in expr.walk()), "a plot of so long a formula")
    try:
        formula = Formula(expr, variable, values)
        formula(0.5)
    except (NoValueError, ParseError) as error:
        if is_series(f):
            raise UnsupportedError(
                f"{brief(f)} has no elementary formula, so the error of a partial sum is not known; "
                "plot(terms=n) draws the terms below x^n, and labels them so"
            ) from None
        if not isinstance(plain_ring(f.parent()), SmoothFunctionRing):
            raise UnsupportedError(f"in {brief(f)}, {error}; plot an elementary approximation") from None
        return _through_sympy(f, variable, values)
    return formula


def default_interval(ring: Parent, values: Values) -> tuple[float, float]:
    ring = plain_ring(ring)
    if isinstance(ring, SmoothFunctionRing):
        return (start := real(ring.base_point(), "the base point", values)), start + 1
    return (1, 10) if isinstance(ring, TransseriesField) else (0, 1)


def require_integrable(f: Function, a: float, b: float) -> None:
    """Quadrature across a pole would give a number, and a wrong one."""
    if isinstance(f.parent(), SmoothFunctionRing) and cast("SmoothFunction", f)._has_unevaluated_integral():
        for end in (a, b):
            cast("SmoothFunction", f)._require_smooth_up_to(f.base_ring()(Fraction(end).limit_denominator(10**9)))


def _continued(f: Hyperlogarithm) -> Numerical:
    if any(constants.variable_names() for constants in f.base_ring()._tower()):
        raise UnsupportedError(f"hyperlogarithms over {f.base_ring()} have no numerical values; work over QQ")

    def value(x: float) -> complex:
        try:
            return complex(f.n(Fraction(x), digits=8))
        except (DomainError, ZeroDivisionError):
            return NAN

    return value


def _through_sympy(f: Function, variable: str, values: Values) -> Numerical:
    """By mpmath, whose quadrature is not certified."""
    expression = f.to_sympy()  # this says how to install SymPy, if need be
    import sympy

    if unknown := expression.atoms(sympy.core.function.AppliedUndef):
        raise DomainError(f"{unknown.pop()} is unspecified, so {brief(f)} has no plot; state the function")
    x = sympy.Symbol(variable)
    for symbol in expression.free_symbols:
        if symbol.name == variable:
            x = symbol
        else:
            number = Formula(Expr("name", (), symbol.name), values=values)(0)
            expression = expression.subs(symbol, number if number.imag else number.real)
    function = sympy.lambdify(x, expression, "mpmath")

    def value(x: float) -> complex:
        try:
            return complex(function(x))
        except (ArithmeticError, ValueError, IdalgError):
            return NAN
        except (NameError, TypeError) as error:
            raise UnsupportedError(f"mpmath cannot evaluate {brief(f)}: {error}") from None

    return value


def _has_pole(function: Numerical, a: float, b: float, at_a: complex, at_b: complex, scale: float) -> bool:
    """Bisection: for a formula towards where no bound is proved, and otherwise towards the larger jump."""
    if isinstance(function, Formula):
        waiting = [(a, b, 0)]
        for _ in range(200):
            if not waiting:
                return False
            low, high, depth = waiting.pop()
            if not function.is_bounded(low, high):
                middle = (low + high) / 2
                if depth == 30:  # the singularity may be removable
                    near = function(high + (high - low))
                    return not abs(near - at_b) <= 2 * abs(at_a - at_b) + scale / 20
                waiting += [(low, middle, depth + 1), (middle, high, depth + 1)]
    for _ in range(12):
        if abs(at_a - at_b) <= scale / 20:
            return False
        if not cmath.isfinite(value := function(middle := (a + b) / 2)):
            return True
        if abs(value - at_a) > abs(value - at_b):
            b, at_b = middle, value
        else:
            a, at_a = middle, value
    return True


def sampled(function: Numerical, a: float, b: float, count: int) -> tuple[list[float], list[complex]]:
    """Points and values, with a value that is not a number at each pole."""
    grid = sorted({a + (b - a) * k / (count - 1) for k in range(count - 1)} | {b} | ({0.0} if a < 0 < b else set()))
    pairs = [(x, function(x)) for x in grid]
    sizes = sorted(abs(y) for _, y in pairs if cmath.isfinite(y)) or [0]
    scale = 2 * sizes[math.floor(0.9 * (len(sizes) - 1))]
    result = pairs[:1]
    for (x, y), (u, v) in pairwise(pairs):
        if cmath.isfinite(y) and cmath.isfinite(v) and _has_pole(function, x, u, y, v, scale):
            result.append(((x + u) / 2, NAN))
        result.append((u, v))
    return [x for x, _ in result], [y if cmath.isfinite(y) else NAN for _, y in result]
