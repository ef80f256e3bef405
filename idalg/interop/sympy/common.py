"""What both directions share: errors, names, and what a ring is made of."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import sympy

from categories import LimitError, Parent, UnsupportedError, brief
from idalg.rings.one_variable import OneVariable
from idalg.special.smooth.constants import SmoothConstants
from idalg.special.smooth.ring import SmoothFunctionRing

SymPyExpr = Any  # SymPy has no types to check against


class NoSymPyFormError(UnsupportedError, sympy.SympifyError):
    """Also a ``SympifyError``, on which SymPy's operators leave the work to the other operand."""

    def __init__(self, message: str) -> None:
        Exception.__init__(self, message)
        self.expr, self.base_exc = message, None

    def __str__(self) -> str:
        return self.expr


def no_form(value: object, reason: str) -> NoSymPyFormError:
    return NoSymPyFormError(f"{brief(value)} has no form in SymPy: {reason}")


@contextmanager
def shallow() -> Iterator[None]:
    """SymPy walks its expressions by recursion, and so does the converter."""
    try:
        yield
    except RecursionError:
        raise LimitError("this expression is nested too deeply for SymPy; build it in the ring, step by step") from None


def refuse_floats(expression: SymPyExpr) -> None:
    for number in expression.atoms(sympy.Float):
        raise TypeError(
            f"{brief(expression)} has the floating-point number {number}, and all arithmetic here is exact; "
            "write a fraction, such as sympy.Rational(1, 2)"
        )


def names_in(ring: Parent) -> set[str]:
    return {str(name) for level in ring._tower() for name in level.gens_dict()}


def variable_of(ring: Parent) -> str | None:
    """The name of the variable, for the rings whose derivation is known to be d/dx."""
    return ring.variable_names()[0] if isinstance(ring, OneVariable | SmoothFunctionRing) else None


def is_over(ring: Parent, kind: type[Parent]) -> bool:
    return any(isinstance(level, kind) for level in ring._tower())


def smooth_constants(ring: Parent) -> SmoothConstants | None:
    return next((level for level in ring._tower() if isinstance(level, SmoothConstants)), None)
