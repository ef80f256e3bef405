"""Equations as they are given: trees with = between them, from a text or from the objects of another system."""

from typing import TYPE_CHECKING, NamedTuple

from categories.coercion import Rules
from idalg.expr.tree import Expr

if TYPE_CHECKING:
    from idalg.equations.reading import Reading


class Roles(NamedTuple):
    """What is declared of the names. The rest is read off the formulas."""

    variable: str | None = None
    unknown: str | None = None
    parameters: tuple[str, ...] = ()
    functions: tuple[str, ...] = ()


class Formula(NamedTuple):
    """A right side or a value. If it was an object, the variable may be among the ``symbols``."""

    tree: Expr
    symbols: tuple[str, ...] = ()
    functions: tuple[str, ...] = ()
    has_own_symbols: bool = False  # then a bare name is a symbol too, and stands for no other


# (object, arguments) reads the arguments of from_equations, if the object among them is of a system that has a rule.
host_readings: "Rules[Reading]" = Rules("host_readings")
# (object, variable) gives the formula of another system's right side or value.
host_formulas: Rules[Formula] = Rules("host_formulas")


class Statement(NamedTuple):
    """Two or more sides that are equal, or have these ``signs`` between them. A problem shows the ``text``."""

    text: str
    sides: tuple[Expr, ...]
    signs: tuple[str, ...] = ()  # each is <, <=, >, >= or !=
    written: tuple[str, ...] = ()  # the sides as they were typed


class Inequality(NamedTuple):
    smaller: Expr
    larger: Expr
    is_strict: bool
