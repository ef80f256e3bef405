"""Into smooth functions and their constants: the calls of a formula, and elements of other rings."""

from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

import sympy as sp

from categories import AnElement, DomainError, Element, Parent, TextFunction, UnsupportedError, brief
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.conversions import FUNCTIONS, reader_for
from idalg.expr.evaluation import evaluate
from idalg.expr.hosts import Exportable
from idalg.expr.printing import expr_of
from idalg.expr.reader import OwnArguments
from idalg.expr.syntax import error_at
from idalg.expr.tree import Expr, Visit, atom, call, fold
from idalg.expr.tree import name as named
from idalg.rings.base import Function
from idalg.rings.elementary import ElementaryRing
from idalg.special.smooth.element import FormulaElement
from idalg.special.smooth.equality import closed_form
from idalg.special.smooth.formulas import Root, Unspecified
from idalg.special.smooth.ring import OTHER_SPELLINGS, RECIPROCALS, SmoothFunctionRing
from idalg.special.smooth.table import KNOWN, arity

if TYPE_CHECKING:
    from idalg.special.smooth.constants import SmoothConstants

_PRIMES = 64


def text_functions(parent: Parent[FormulaElement], constants: "SmoothConstants") -> dict[str, TextFunction]:
    """What a formula may call in ``parent``, which is a ring of smooth functions or else its ``constants``."""

    def smallest(value: object) -> FormulaElement:
        """Among the constants if it is one by its form, so that a formula stays low in the tower."""
        return parent(value) if isinstance(value, Function) else constants(value)

    def known(name: str, *values: Element) -> FormulaElement:
        *orders, z = map(smallest, values)
        if name in RECIPROCALS:
            return 1 / z._applied(RECIPROCALS[name])
        return z._applied(OTHER_SPELLINGS.get(name, name), *(order._formula for order in orders))

    def unspecified(name: str, order: int, value: Element) -> FormulaElement:
        z = smallest(value)
        return z._new(Unspecified(sp.Symbol(str(name)), order, z._formula))

    def integral(*nodes: Expr) -> Element:
        if len(nodes) == 3 and parent is not constants:
            variable = parent.variable_names()[0]
        elif len(nodes) == 4 and nodes[1].kind == "name":
            variable = nodes[1].spelling
        else:
            raise error_at(nodes[0], "write integral(f, t, a, b)")
        lower, upper = (smallest(evaluate(limit, reader_for(parent))) for limit in nodes[-2:])
        return _definite(constants, _from_base_point(parent, nodes[0], variable), variable, lower, upper)

    def real_root(*nodes: Expr) -> Element:
        root = ClosedFormField()(call("CRootOf", *nodes))
        tree = expr_of(root)
        return constants.one()._new(Root(root, tree)) if tree.calls("CRootOf") else constants(tree)

    names = [
        name for name in (*KNOWN, *RECIPROCALS, *OTHER_SPELLINGS) if name not in (*FUNCTIONS, *constants.parameters)
    ]
    functions: dict[str, TextFunction] = {name: OwnArguments(partial(known, name), arity(name)) for name in names}
    for name in constants.functions:
        functions |= {name + "'" * n: OwnArguments(partial(unspecified, name, n), 1) for n in range(_PRIMES)}
    functions["integral"] = OwnArguments(integral, takes_nodes=True)
    functions["CRootOf"] = OwnArguments(real_root, 2, takes_nodes=True)
    return functions


def _from_base_point(ring: Parent, integrand: Expr, variable: str) -> Expr:
    """With ``Int`` and ``E`` spelled out, since the integrand will be read at another base point."""

    def visit(node: Expr) -> Visit[Expr]:
        if node.calls("integral") and len(node.children) == 4 and node.children[1].kind == "name":
            inner, bound, lower, upper = node.children
            if bound.spelling != variable:
                inner = _from_base_point(ring, inner, bound.spelling)
                return node.with_children([inner, bound, (yield lower), (yield upper)])
        children = []
        for child in node.children:
            children.append((yield child))
        if not ((node.calls("Int") or node.calls("E")) and len(children) == 1):
            return node.with_children(children) if children else node
        if not isinstance(ring, SmoothFunctionRing):
            raise error_at(node, f"constants have no base point for {node.spelling}; write integral(f, t, a, b)")
        if node.calls("E"):
            return atom(expr_of(ring._base._ring_of_functions(ring._exact_point, variable)(node)))
        return call("integral", *children, named(variable), expr_of(ring.base_point()), named(variable))

    return fold(integrand, visit)


def _definite(constants: "SmoothConstants", integrand: Expr, variable: str, lower: Element, upper: Element) -> Element:
    """The integrand is read in a ring of its own, whose base point is a limit or lies between the two."""
    a, b = (limit.evaluation() if isinstance(limit, Function) else limit for limit in (lower, upper))
    points = [point for point in (a, b, (a + b) / 2) if closed_form(constants(point)._formula) is not None]
    if not points:
        raise UnsupportedError(f"one of the limits {brief(a)} and {brief(b)} must be in a ClosedFormField")
    obstacles = []
    for point in points:
        try:
            primitive = constants._ring_of_functions(point, variable)(integrand).integral()
        except DomainError as obstacle:
            obstacles.append(obstacle)
        else:
            return primitive._value_at_(upper) - primitive._value_at_(lower)
    raise DomainError(f"the integrand must be smooth between {brief(a)} and {brief(b)}, but {obstacles[-1]}")


def converted(parent: Parent[AnElement], value: object) -> AnElement:
    """The element with the same formula as an element of another ring."""
    if not isinstance(value, Element):
        raise TypeError(f"cannot make an element of {parent} from the {type(value).__name__} {brief(value)}")
    source = value.parent()
    if source.characteristic() == 0 and isinstance(value, Exportable):
        if isinstance(value, FormulaElement) or isinstance(source, ElementaryRing):
            return parent(expr_of(value))
        with suppress(UnsupportedError):  # in other rings Int is another integral, which SymPy's form spells out
            if isinstance(formula := value.to_sympy(), sp.Expr):
                return parent(formula)
    raise DomainError(f"{brief(value)}, an element of {source}, has no formula in {parent}")
