"""Derivatives, operators and values at a point, written out as plain trees: primes on a name, or else ``D(…)``."""

from dataclasses import replace

from categories import LimitError
from idalg.equations.notation.lists import DEPTH, too_deep
from idalg.equations.notation.products import Vocabulary
from idalg.equations.notation.words import NUMBERS, known_function
from idalg.expr.syntax import error_at
from idalg.expr.tree import Expr, atom, bottom_up, integer, ungrouped

# The names of operators that still wait for their operand. No token is spelled so.
LETTER_D, LEIBNIZ = "<D>", "<d/dx>"
MOST_PRIMES = 1000
_MOST_NODES = 20000


def stem(node: Expr) -> str:
    """The name in a node, without primes."""
    return node.spelling.rstrip("'")


def operator_in(tree: Expr) -> Expr | None:
    return next((node for node in tree.walk() if node.spelling in (LETTER_D, LEIBNIZ)), None)


def require_order(order: int) -> int:
    if order > MOST_PRIMES:
        raise LimitError(f"a derivative in an equation may have the order {MOST_PRIMES}; build the operator instead")
    return order


def primed(node: Expr, order: int) -> Expr:
    return replace(node, spelling=node.spelling + "'" * require_order(order))


def bracketed_derivative(tree: Expr, order: int) -> Expr:
    if order > DEPTH:
        raise too_deep()
    for _ in range(order):
        tree = Expr("call", (ungrouped(tree),), "D", 0, tree.source, tree.position)
    return tree


def is_sought(node: Expr, names: Vocabulary) -> bool:
    """Whether this is the unknown or a derivative of it. While the unknown is not known, any free name may be."""
    if node.kind not in ("name", "call"):
        return False
    if names.unknown:
        return stem(node) == names.unknown
    is_taken = names.has(stem(node)) or known_function(stem(node)) or stem(node) in ("pi", "e", LETTER_D, LEIBNIZ)
    return not (is_taken or len(node.children) > 1 or node.calls("D") or node.calls("Int"))


def has_unknown(tree: Expr, names: Vocabulary) -> bool:
    return any(is_sought(node, names) for node in tree.walk())


def derivative(tree: Expr, order: int, names: Vocabulary) -> Expr:
    """The derivative of u(a) is taken to be u′(a), since no one would write that of a constant."""
    inner = ungrouped(tree)
    if is_sought(inner, names) and not (inner.children and _moves(inner.children[0], names)):
        return primed(inner, order)
    if names.variable and any(is_sought(node, names) and _is_value(node, names) for node in _outside_integrals(tree)):
        raise error_at(tree, f"write the derivative at a point with primes, as in {names.unknown}'(0)")
    return bracketed_derivative(tree, order)


def _outside_integrals(tree: Expr) -> list[Expr]:
    return [] if any(node.calls("integral") for node in tree.walk()) else list(tree.walk())


def _moves(argument: Expr, names: Vocabulary) -> bool:
    """Whether the chain rule is needed."""
    return argument.kind != "name" and any(n.spelling in (names.variable, "x", "t", "s") for n in argument.walk())


def _is_value(node: Expr, names: Vocabulary) -> bool:
    return bool(node.children) and not any(n.spelling in (names.variable, "t", "s") for n in node.children[0].walk())


def applied(operator: Expr, operand: Expr, names: Vocabulary) -> Expr:
    """The image of the operand under a polynomial in D, whose factors act from right to left."""
    inner = ungrouped(operand)
    if names.variable and is_sought(inner, names) and _is_value(inner, names):
        image = applied(operator, replace(inner, kind="name", children=()), names)
        return at(image, names.variable, inner.children[0], names)
    if operator.kind != "subtrahend" and operator_in(operator) is None:
        product = Expr("product", (atom(operator), atom(operand)), "", 0, operator.source, operator.position)
        return operand if operator == integer(1) else product
    match operator.kind, operator.children:
        case "name", _:
            return _image(operand, 1, names)
        case "group", [inner]:
            return applied(inner, operand, names)
        case (("sum" | "subtrahend" | "negative"), children):
            parts = [applied(child, operand, names) for child in children]
            return _small(operator.with_children(p if p.kind == "subtrahend" else _term(p) for p in parts))
        case "product", factors:
            for factor in reversed(factors):
                operand = _factor_applied(factor, operand, names)
            return operand
        case "power", [base, exponent] if (n := ungrouped(exponent)).kind == "number":
            if base.kind == "name":
                return _image(operand, require_order(n.value), names)
            if n.value > DEPTH:
                raise too_deep()
            for _ in range(n.value):
                operand = applied(base, operand, names)
            return operand
    raise error_at(operator, "an operator must be a polynomial in D; if D is a constant, give parameters='D'")


def _term(part: Expr) -> Expr:
    return atom(part) if part.kind in ("sum", "negative") else part


def _image(operand: Expr, order: int, names: Vocabulary) -> Expr:
    # D(x) may be the derivative of the variable, so it does not show that x is the unknown.
    return derivative(operand, order, names) if names.unknown else bracketed_derivative(operand, min(order, 1))


def _factor_applied(factor: Expr, operand: Expr, names: Vocabulary) -> Expr:
    if factor.kind == "divisor" and operator_in(factor) is None:
        return Expr("product", (atom(operand), factor), "", 0, factor.source, factor.position)
    return applied(factor.children[0] if factor.kind == "neighbour" else factor, operand, names)


def _small(tree: Expr) -> Expr:
    if any(count > _MOST_NODES for count, _ in enumerate(tree.walk())):
        raise LimitError(
            "this product of operators is too long to write out; build the operator and the problem instead"
        )
    return tree


def at(tree: Expr, variable: str, point: Expr, names: Vocabulary) -> Expr:
    """The value where the variable is at the point."""

    def combine(node: Expr, children: list[Expr]) -> Expr:
        if names.variable and node.kind == "call" and node.spelling in ("D", "Int", "integral"):
            raise error_at(node, f"write out this value with primes and points, as in {names.unknown}'(0)")
        if node.is_name(variable):
            return atom(point)
        is_function = stem(node) in (names.unknown, *names.functions) or node.spelling.endswith("'")
        if node.kind == "name" and is_function and stem(node) not in NUMBERS[:2]:
            return replace(node, kind="call", children=(point,))
        return node.with_children(map(ungrouped, children) if node.kind == "call" else children)

    return _small(bottom_up(tree, combine))
