"""The numerical function that an element stands for, and its samples with gaps at the poles."""

import cmath
import math
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from typing import Any

from categories import DifferentialRings, DomainError, IdalgError, ParseError, UnsupportedError, brief, require_within
from idalg.constants.number_field import NumberField
from idalg.expr.hosts import plugin
from idalg.interop.plot.formulas import NAN, Formula, NoFormulaError, constant, real
from idalg.reduction.generic import GenericRing
from idalg.rings.series.laurent import LaurentLogSeriesRing
from idalg.rings.series.ring import SeriesRing
from idalg.special.dfinite.ring import DFiniteRing
from idalg.special.hyperlogarithms.ring import HyperlogarithmRing
from idalg.special.smooth.ring import SmoothFunctionRing
from idalg.special.transseries.field import TransseriesField

Numerical = Callable[[float], complex]


def plain_ring(ring: Any) -> Any:
    """The ring with the same functions and its usual integration."""
    return plain_ring(ring._plain) if hasattr(ring, "_plain") else ring


def variable_of(ring: Any) -> str:
    if ring not in DifferentialRings() or isinstance(ring, GenericRing):
        raise DomainError(
            f"the elements of {ring} are not functions of a real variable, so they have no plot; "
            "plot an element of a ring of functions, such as an operator's value L(f)"
        )
    if ring.characteristic():
        raise DomainError(f"{ring} has characteristic {ring.characteristic()}, so no real values; work over QQ to plot")
    return next(iter(plain_ring(ring).variable_names()), "x")


def take_values(ring: Any, options: dict[str, Any]) -> dict[str, Any]:
    """Move the values of the parameters out of the options. A name without a value gets the error for its use."""
    given, values = dict(options.pop("values", None) or {}), dict[str, Any]()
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


def is_series(f: Any) -> bool:
    """Whether f is given by its expansion at 0, so that its formula need not hold far from there."""
    ring = f.parent()
    if isinstance(ring, DFiniteRing):
        return f._rational() is None
    return isinstance(plain_ring(ring), SeriesRing | LaurentLogSeriesRing | DFiniteRing)


def numerical(f: Any, variable: str, values: dict[str, Any]) -> Numerical:
    ring = f.parent()
    if isinstance(ring, HyperlogarithmRing) and f._rational() is None and f._laurent_log() is None:
        return _continued(f)
    require_within("steps", 200 * len(text := repr(f)), "a plot of so long a formula")
    try:
        formula = Formula(text, variable, values)
        formula(0.5)
    except (NoFormulaError, ParseError) as error:
        if is_series(f):
            raise UnsupportedError(
                f"{brief(f)} has no elementary formula, so the error of a partial sum is not known; "
                "plot(terms=n) draws the terms below x^n, and labels them so"
            ) from None
        if not isinstance(plain_ring(ring), SmoothFunctionRing):
            raise UnsupportedError(f"{error}; plot an elementary function that approximates it") from None
        return _through_sympy(f, variable, values)
    return formula


def default_interval(ring: Any, values: dict[str, Any]) -> tuple[float, float]:
    ring = plain_ring(ring)
    if isinstance(ring, SmoothFunctionRing):
        return (start := real(ring.base_point(), "the base point", values)), start + 1
    return (1, 10) if isinstance(ring, TransseriesField) else (0, 1)


def require_integrable(f: Any, a: float, b: float) -> None:
    """Quadrature across a pole would give a number, and a wrong one."""
    if isinstance(f.parent(), SmoothFunctionRing) and "integral(" in repr(f):
        for end in (a, b):
            f._require_smooth_up_to(f.base_ring()(Fraction(end).limit_denominator(10**9)))


def _continued(f: Any) -> Numerical:
    if any(constants.variable_names() for constants in f.base_ring()._tower()):
        raise UnsupportedError(f"hyperlogarithms over {f.base_ring()} have no numerical values; work over QQ")

    def value(x: float) -> complex:
        try:
            return complex(f.n(Fraction(x), digits=8))
        except (DomainError, ZeroDivisionError):
            return NAN

    return value


def _through_sympy(f: Any, variable: str, values: dict[str, Any]) -> Numerical:
    """By mpmath, whose quadrature is not certified."""
    plugin("sympy")
    import sympy

    expression = f.to_sympy()
    if unknown := expression.atoms(sympy.core.function.AppliedUndef):
        raise DomainError(f"{unknown.pop()} is unspecified, so {brief(f)} has no plot; state the function")
    x = sympy.Symbol(variable)
    for symbol in expression.free_symbols:
        if symbol.name == variable:
            x = symbol
        else:
            number = Formula(symbol.name, values=values)(0)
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
