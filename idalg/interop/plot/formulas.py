"""The numbers among the arguments of a plot."""

import math
import numbers
from typing import Any, SupportsComplex, cast

from flint import acb, arb

from categories import DomainError, Element, IdalgError, as_element, brief
from idalg.constants.closed_form.field import ClosedFormField
from idalg.expr.hosts import host_of
from idalg.expr.printing import expr_of
from idalg.expr.syntax import parse
from idalg.numerics.precision import first_answer
from idalg.rings.numerical.formulas import Formula, Number, Values, remembered
from idalg.special.smooth.ring import SmoothFunctionRing

PRECISIONS = tuple(96 << k for k in range(7))


def _of_host(value: Any, parameters: tuple[str, ...]) -> Element:
    """A number of SymPy or Sage. The floats in a formula count with their exact values."""
    if host_of(value) == "sympy":
        import sympy

        value = value.xreplace({number: sympy.Rational(number) for number in value.atoms(sympy.Float)})
    try:
        return ClosedFormField(*parameters)(value)
    except IdalgError:
        return SmoothFunctionRing(parameters=parameters).base_ring()(value)


def constant(value: object, meaning: str, values: Values | None = None) -> Number:
    """A number of any kind, or its text."""
    element = as_element(value)
    if element is None and isinstance(value, numbers.Number):
        number = complex(cast(SupportsComplex, value))
        return lambda: acb(number)
    if element is None and host_of(value) is not None:
        element = _of_host(value, tuple(values or ()))
    if isinstance(value, bool) or (element is None and not isinstance(value, str)):
        raise TypeError(f"{meaning} must be a number, or a text such as 'pi/2', not {brief(value)}")
    if element is not None and element.parent().characteristic():
        raise DomainError(f"{meaning} must be a complex number, unlike {brief(value)} in {element.parent()}")
    return remembered(Formula(parse(str(value)) if element is None else expr_of(element), values=values).value)


def real(value: object, meaning: str, values: Values | None = None) -> float:
    number = constant(value, meaning, values)

    def attempt(bits: int) -> acb | None:
        ball = number()
        is_right = ball.rel_accuracy_bits() >= 60 or abs(ball) < arb(2) ** -1100  # which rounds to the float 0
        return ball if ball.is_finite() and is_right else None

    ball = first_answer(attempt, PRECISIONS)
    if ball is None or not ball.imag.contains(0) or not math.isfinite(float(ball.real)):
        raise DomainError(f"{meaning} must be a finite real number, not {brief(value)}")
    return float(ball.real)
