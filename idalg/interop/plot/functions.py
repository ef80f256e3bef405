"""The numerical function that an element stands for."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any, cast

from categories import (
    DifferentialRings,
    DomainError,
    Parent,
    ParseError,
    UnsupportedError,
    brief,
    require_within,
)
from idalg.constants.number_field import NumberField
from idalg.expr.printing import expr_of
from idalg.expr.syntax import opened
from idalg.interop.plot.formulas import constant, real
from idalg.numerics.balls import NoValueError
from idalg.reduction.generic import GenericRing
from idalg.rings.base import Function
from idalg.rings.induced import InducedElement, plain_ring
from idalg.rings.numerical.formulas import Formula, Number, Values
from idalg.rings.series.laurent import LaurentLogSeriesRing
from idalg.rings.series.ring import SeriesRing
from idalg.special.dfinite.element import DFiniteFunction
from idalg.special.dfinite.ring import DFiniteRing
from idalg.special.hyperlogarithms.element import Hyperlogarithm
from idalg.special.hyperlogarithms.real_line import by_taylor_steps
from idalg.special.smooth.ring import SmoothFunctionRing
from idalg.special.transseries.field import TransseriesField

if TYPE_CHECKING:  # it loads SymPy
    from idalg.special.smooth.functions import SmoothFunction

Options = dict[str, Any]  # those that are not taken out go to matplotlib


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
    values: dict[str, Number | DomainError] = {}
    for constants in ring.base_ring()._tower():
        for symbol in constants.variable_names():
            if isinstance(constants, NumberField):
                values[symbol] = DomainError(f"{symbol} in {constants} is no definite number; use ClosedFormField()")
            elif symbol in given or symbol in options:
                values[symbol] = constant((given if symbol in given else options).pop(symbol), f"the value of {symbol}")
            else:
                values.setdefault(symbol, DomainError(f"the plot needs a value for {symbol}, as in plot({symbol}=1)"))
    if given:
        raise DomainError(f"{ring} has no parameter {next(iter(given))}; leave it out of the values")
    return values


def is_series(f: Function) -> bool:
    """Whether f is given by its expansion at 0, so that its formula need not hold far from there."""
    if isinstance(f, DFiniteFunction):
        return f._rational() is None
    return isinstance(plain_ring(f.parent()), SeriesRing | LaurentLogSeriesRing | DFiniteRing)


def formula_of(f: Function, variable: str, values: Values) -> Formula:
    plain = f
    while isinstance(plain, InducedElement):
        plain = plain._plain
    if isinstance(plain, Hyperlogarithm) and plain._rational() is None and plain._laurent_log() is None:
        return _of_hyperlogarithm(plain, variable)
    expr = opened(expr_of(f))
    require_within("steps", 300 * sum(1 for _ in expr.walk()), "a plot of so long a formula")
    try:
        formula = Formula(expr, variable, values)
        formula.require_values()
    except (NoValueError, ParseError) as error:
        if is_series(f):
            raise UnsupportedError(
                f"{brief(f)} has no elementary formula, so the error of a partial sum is not known; "
                "plot(terms=n) draws the terms below x^n, and labels them so"
            ) from None
        if isinstance(plain_ring(f.parent()), SmoothFunctionRing):
            raise DomainError(f"{brief(f)} has no plot, since {error}; state the unspecified function") from None
        raise UnsupportedError(f"in {brief(f)}, {error}; plot an elementary approximation") from None
    return formula


def default_interval(ring: Parent, values: Values) -> tuple[float, float]:
    ring = plain_ring(ring)
    if isinstance(ring, SmoothFunctionRing):
        return (start := real(ring.base_point(), "the base point", values)), start + 1
    return (1, 10) if isinstance(ring, TransseriesField) else (0, 1)


def require_integrable(f: Function, a: float, b: float) -> None:
    """An integral has no values beyond a pole, and the ring can name it."""
    if isinstance(f.parent(), SmoothFunctionRing) and (smooth := cast("SmoothFunction", f))._has_unevaluated_integral():
        for end in (a, b):
            smooth._require_smooth_up_to(smooth._constants()(Fraction(end).limit_denominator(10**9)))


def _of_hyperlogarithm(f: Hyperlogarithm, variable: str) -> Formula:
    if any(constants.variable_names() for constants in f.base_ring()._tower()):
        raise UnsupportedError(f"hyperlogarithms over {f.base_ring()} have no numerical values; work over QQ")
    return by_taylor_steps(f, variable, {})
