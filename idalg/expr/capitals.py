"""D, E and I as parameters: a diffusivity, Young's modulus, a moment of area.

A tree may be read in another ring than its own, where the letter has its other meaning. So these names carry a mark,
which their text does not show.
"""

from collections.abc import Collection

from idalg.expr.terms import Term
from idalg.expr.tree import Expr, bottom_up, call, integer

CAPITALS = frozenset("DEI")
IMAGINARY_UNIT = Expr("name", (), "I", position=-1)  # equal to the name that its text is parsed as
_PARAMETER = 2


def is_unit(node: Expr) -> bool:
    return node.position == IMAGINARY_UNIT.position and node.is_name("I")


def is_parameter(node: Expr) -> bool:
    """Whether this is one of the capitals, as a parameter."""
    return node.kind == "name" and node.value == _PARAMETER


def marked(tree: Expr, parameters: Collection[str]) -> Expr:
    """The tree as a ring with these parameters gives it. Beside a parameter I, the unit is ``sqrt(-1)``."""

    def combine(node: Expr, children: list[Expr]) -> Expr:
        if node.kind != "name" or node.spelling not in CAPITALS or node.spelling not in parameters:
            return node.with_children(children) if children else node
        return call("sqrt", integer(-1)) if is_unit(node) else Expr("name", (), node.spelling, _PARAMETER)

    return bottom_up(tree, combine)


def with_parameters(terms: list[Term], parameters: Collection[str]) -> list[Term]:
    if CAPITALS.isdisjoint(parameters):
        return terms

    def all_marked(factors: tuple[Expr, ...]) -> tuple[Expr, ...]:
        return tuple(marked(factor, parameters) for factor in factors)

    return [term._replace(factors=all_marked(term.factors), divisors=all_marked(term.divisors)) for term in terms]
