"""The rules for objects of other libraries. The plugin for SymPy or Sage loads when one of its objects is met."""

import numbers
import operator
from collections.abc import Iterable
from typing import TYPE_CHECKING, SupportsIndex

from categories import Element, Parent, coercions
from categories.coercion import symbol_names
from idalg.constants.number_field import coefficient_lists
from idalg.constants.rationals import QQ, ZZ
from idalg.equations.statements import Formula, host_formulas, host_readings
from idalg.expr.hosts import host_of, plugin

if TYPE_CHECKING:
    from idalg.equations.reading import Reading


@coercions.numbers.register(object)
def _number(value: object) -> Element | None:
    """The integers and rationals of gmpy2, NumPy, SymPy and Sage, by their protocols."""
    if isinstance(value, numbers.Rational):
        # Sage's numerator is a method.
        p, q = (part() if callable(part) else part for part in (value.numerator, value.denominator))
        return ZZ(int(p)) if isinstance(value, numbers.Integral) else QQ(int(p), int(q))
    if host_of(value) == "sage":  # its residues have __index__, but are no integers
        return plugin("sage").number(value)
    if isinstance(value, numbers.Number) or not issubclass(type(value), SupportsIndex):
        return None
    try:
        return ZZ(operator.index(value))  # type: ignore[arg-type]
    except TypeError:
        return None


@coercions.conversions.register(Parent, object)
def _conversion(parent: Parent, value: object) -> Element | None:
    host = host_of(value)
    return None if host is None else plugin(host).imported(parent, value)


@coercions.operands.register(Parent, object)
def _operand(parent: Parent, value: object) -> Element | None:
    host = host_of(value)
    return None if host is None else plugin(host).operand(parent, value)


@coercions.parents.register(object, str)
def _sage_ring(value: object, role: str) -> Parent | None:
    is_foreign = not isinstance(value, Parent) and host_of(value) == "sage"
    return plugin("sage").own_parent(value, role) if is_foreign else None


@symbol_names.register(object)
def _sympy_name(value: object) -> str | None:
    return plugin("sympy").generator_name(value) if host_of(value) == "sympy" else None


@coefficient_lists.register(object, str)
def _sage_coefficients(polynomial: object, name: str) -> Iterable[object] | None:
    return plugin("sage").coefficient_list(polynomial) if host_of(polynomial) == "sage" else None


@host_readings.register(object, tuple)
def _sympy_equations(value: object, arguments: tuple[object, ...]) -> "Reading | None":
    return plugin("sympy").read_equations(arguments) if host_of(value) == "sympy" else None


@host_formulas.register(object, str)
def _sympy_formula(value: object, variable: str) -> Formula | None:
    return plugin("sympy").given_formula(value, variable) if host_of(value) == "sympy" else None
