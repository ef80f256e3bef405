"""Into smooth functions and their constants: the calls of a text, SymPy expressions, and elements of other rings."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial, reduce
from operator import mul
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from categories import DomainError, Element, UnsupportedError, brief
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.conversions import FUNCTIONS, reader_for
from idalg.constants.rationals import QQ
from idalg.expr.evaluation import evaluate
from idalg.expr.hosts import Exportable
from idalg.expr.reader import OwnArguments
from idalg.expr.syntax import error_at
from idalg.expr.tree import Expr
from idalg.rings.elementary import ElementaryRing
from idalg.special.smooth.element import FormulaElement
from idalg.special.smooth.formulas import Root, Unspecified
from idalg.special.smooth.ring import OTHER_SPELLINGS, RECIPROCALS
from idalg.special.smooth.table import KNOWN, NUMBERS

_PRIMES = 64


def _constants(parent: Any) -> Any:
    return parent if parent.is_field() else parent.base_ring()


def _smallest(parent: Any, value: Any) -> Any:
    """The value among the constants if it is one by its form, so that a text stays low in the tower."""
    return _constants(parent)(value) if not hasattr(value, "derivative") else parent(value)


def _known(parent: Any, name: str, *values: Any) -> Any:
    *orders, z = (_smallest(parent, value) for value in values)
    if name in RECIPROCALS:
        return 1 / z._applied(RECIPROCALS[name])
    return z._applied(OTHER_SPELLINGS.get(name, name), *(order._formula for order in orders))


def _unspecified(parent: Any, name: str, order: int, value: Any) -> Any:
    z = _smallest(parent, value)
    return z._new(Unspecified(sp.Symbol(name), order, z._formula))


def _definite(parent: Any, integrand_in: Callable[[Any], Any], name: str, lower: Any, upper: Any) -> Any:
    """The integrand is read in a ring of its own, whose base point is a limit or lies between the two."""
    limits = [_smallest(parent, limit) for limit in (lower, upper)]
    a, b = (limit.evaluation() if hasattr(limit, "derivative") else limit for limit in limits)
    obstacles = []
    for point in (a, b, (a + b) / 2):
        try:
            primitive = integrand_in(_constants(parent)._ring_of_functions(point, name)).integral()
        except DomainError as obstacle:
            obstacles.append(obstacle)
        else:
            return primitive._value_at_(limits[1]) - primitive._value_at_(limits[0])
    raise DomainError(f"the integrand must be smooth between {brief(a)} and {brief(b)}, but {obstacles[-1]}")


def _read(parent: Any, node: Expr) -> Any:
    reader = reader_for(parent)
    return evaluate(node, reader)


def _integral(parent: Any, *nodes: Expr) -> Any:
    if len(nodes) == 3 and not parent.is_field():
        name = parent.variable_names()[0]
    elif len(nodes) == 4 and nodes[1].kind == "name":
        name = nodes[1].spelling
    else:
        raise error_at(nodes[0], "write integral(f, t, a, b)")
    limits = (_read(parent, node) for node in nodes[-2:])
    return _definite(parent, lambda ring: ring(_read(ring, nodes[0])), name, *limits)


def text_functions(parent: Any) -> dict[str, OwnArguments]:
    constants = _constants(parent)
    arities = {name: entry.arity for name, entry in KNOWN.items()} | dict.fromkeys([*RECIPROCALS, *OTHER_SPELLINGS], 1)
    functions = {
        name: OwnArguments(partial(_known, parent, name), arity)
        for name, arity in arities.items()
        if name not in (*FUNCTIONS, *constants.parameters)
    }
    for name in constants.functions:
        functions |= {name + "'" * n: OwnArguments(partial(_unspecified, parent, name, n), 1) for n in range(_PRIMES)}
    exact = ClosedFormField()._text_functions()["CRootOf"]
    return functions | {
        "integral": OwnArguments(partial(_integral, parent), takes_nodes=True),
        "CRootOf": OwnArguments(partial(_real_root, constants, exact), 2, takes_nodes=True),
    }


def _real_root(constants: Any, read: Callable[..., Any], *arguments: Any) -> Any:
    root = read(*arguments)
    if re.fullmatch(r"CRootOf\([^()]*\)", repr(root)):
        return constants.one()._new(Root(root))
    return constants(root)


def _from_sympy(parent: Any, node: Any) -> Any:
    convert = partial(_from_sympy, parent)
    constants, name = _constants(parent), type(node).__name__
    if node.is_Float:
        raise TypeError(f"{node} is a floating-point number, and all arithmetic here is exact; use sympy.Rational")
    if node.is_Rational:
        return constants(QQ(node.p, node.q))
    if node is sp.E or node in NUMBERS.values():
        return constants.one()._new(node)
    if isinstance(node, sp.CRootOf):
        return constants(ClosedFormField()(node))
    if node.is_Symbol:
        if node.name in parent.variable_names() or node.name in constants.parameters:
            return (constants.gens_dict() | parent.gens_dict())[node.name]
        raise DomainError(f"{node} is not in {parent}; name it with parameters={node.name!r}")
    if node.is_Add:
        return sum(map(convert, node.args))
    if node.is_Mul:
        return reduce(mul, map(convert, node.args))
    if node.is_Pow:
        return convert(node.base) ** convert(node.exp)
    if isinstance(node, AppliedUndef):
        if name not in constants.functions or len(node.args) != 1:
            raise DomainError(f"{node} is not in {parent}; name a function of one argument with functions={name!r}")
        return _unspecified(parent, name, 0, convert(node.args[0]))
    if (
        isinstance(node, sp.Derivative)
        and not parent.is_field()
        and {*map(str, node.variables)} == {repr(parent.gen())}
    ):
        return parent(convert(node.expr)).derivative(int(node.derivative_count))
    if isinstance(node, sp.Subs | sp.Derivative):
        inner, point = (node.expr, node.point[0]) if isinstance(node, sp.Subs) else (node, node.variables[0])
        if isinstance(inner, sp.Derivative) and isinstance(f := inner.expr, AppliedUndef):
            bound = {*node.variables}
            if type(f).__name__ in constants.functions and {*f.args} == {*inner.variables} == bound and len(bound) == 1:
                return _unspecified(parent, type(f).__name__, int(inner.derivative_count), convert(point))
    if isinstance(node, sp.Integral) and len(node.limits[-1]) == 3:
        t, lower, upper = node.limits[-1]
        inner = sp.Integral(node.function, *node.limits[:-1]) if len(node.limits) > 1 else node.function
        return _definite(parent, lambda ring: ring(_from_sympy(ring, inner)), t.name, convert(lower), convert(upper))
    if name in RECIPROCALS or (name in KNOWN and len(node.args) == KNOWN[name].arity):
        return _known(parent, name, *map(convert, node.args))
    raise UnsupportedError(f"{brief(node)} is not among the smooth functions known here, which use {', '.join(KNOWN)}")


def converted(parent: Any, value: Any) -> Any:
    if isinstance(value, sp.Expr):
        return parent(_from_sympy(parent, value))
    if not isinstance(value, Element):
        raise TypeError(f"cannot make an element of {parent} from the {type(value).__name__} {brief(value)}")
    source = value.parent()
    if source.characteristic() == 0 and isinstance(value, Exportable):
        if isinstance(value, FormulaElement) or isinstance(source, ElementaryRing):
            return parent(repr(value))
        with suppress(UnsupportedError):
            if isinstance(formula := value.to_sympy(), sp.Expr):
                return parent(_from_sympy(parent, formula))
    raise DomainError(f"{brief(value)}, an element of {source}, has no formula in {parent}")
