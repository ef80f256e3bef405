"""Equations as they are given: trees with = between them, from a text or from the objects of another system."""

import re
from typing import TYPE_CHECKING, NamedTuple

from categories import brief
from categories.coercion import Rules
from idalg.expr.syntax import parse
from idalg.expr.tokens import parse_error
from idalg.expr.tree import Expr

if TYPE_CHECKING:
    from idalg.equations.reading import Reading

NUMBERS = ("pi", "e", "I")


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


class Inequality(NamedTuple):
    smaller: Expr
    larger: Expr
    is_strict: bool


def parsed_statement(text: object, *factors: str) -> Statement:
    """The statement in a text. A number or one of the ``factors`` multiplies a bracket that follows it."""
    if not isinstance(text, str):
        raise TypeError(f"""equations are texts such as "u'' = x", one for each argument, not {brief(text)}""")
    if len(pieces := re.split("([<>]=?|!=)", text)) > 1:
        return Statement(text, tuple(parse(side, NUMBERS + factors) for side in pieces[::2]), tuple(pieces[1::2]))
    sides = [side.strip() for side in text.replace("==", "=").split("=")]
    if len(sides) < 2 or not all(sides):
        raise parse_error(text, len(text), "an equation needs two sides with = between them, as in u(0) = 1")
    return Statement(text, tuple(parse(side, NUMBERS + factors) for side in sides))
