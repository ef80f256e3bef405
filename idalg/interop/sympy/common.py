"""What both directions share: errors, names, and what a ring is made of."""

from collections.abc import Container
from itertools import count
from typing import Any

import sympy

from categories import UnsupportedError, brief
from idalg.rings.induced import InducedRing

SymPyExpr = Any  # SymPy has no types to check against


class NoSymPyFormError(UnsupportedError, sympy.SympifyError):
    """Also a ``SympifyError``, on which SymPy's operators leave the work to the other operand."""

    def __init__(self, message: str) -> None:
        Exception.__init__(self, message)
        self.expr, self.base_exc = message, None

    def __str__(self) -> str:
        return self.expr


def no_form(value: Any, reason: str) -> NoSymPyFormError:
    return NoSymPyFormError(f"{brief(value)} has no form in SymPy: {reason}")


def refuse_floats(expression: Any) -> None:
    for number in expression.atoms(sympy.Float):
        raise TypeError(
            f"{brief(expression)} has the floating-point number {number}, and all arithmetic here is exact; "
            "write a fraction, such as sympy.Rational(1, 2)"
        )


def fresh_name(taken: Container[str], letters: str = "ts") -> str:
    return next(name for i in count() for letter in letters if (name := f"{letter}{i or ''}") not in taken)


def names_in(ring: Any) -> set[str]:
    return {name for level in ring._tower() for name in level.gens_dict()}


def is_over(ring: Any, kind: Any) -> bool:
    return any(isinstance(level, kind) for level in ring._tower())


def plain_ring(ring: Any) -> Any:
    """The ring with its own integration, which is the one that formulas mean."""
    return plain_ring(ring._plain) if isinstance(ring, InducedRing) else ring
