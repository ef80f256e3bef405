"""The one evaluator: the value of an ``Expr`` in any algebra, be it a ring, SymPy's expressions or balls."""

import operator
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import reduce
from typing import Generic, TypeVar

from idalg.expr.syntax import error_at, natural_number, parse
from idalg.expr.tree import Expr, Visit, fold

T = TypeVar("T")


class Algebra(ABC, Generic[T]):
    """What the parts of an expression mean. The defaults of the arithmetic are Python's operators."""

    @abstractmethod
    def number(self, n: int) -> T:
        """The value of an integer."""

    @abstractmethod
    def name(self, node: Expr) -> T:
        """The value of the name ``node.spelling``."""

    @abstractmethod
    def call(self, node: Expr, arguments: list[T]) -> T:
        """The value of the function ``node.spelling``."""

    def is_name(self, spelling: str) -> bool:
        """Whether this names a value. Unless ``e`` does, it is Euler's number, and its powers are calls of ``exp``."""
        return False

    def parse(self, text: str) -> Expr:
        return parse(text)

    def whole(self, node: Expr) -> T | None:
        """The value of a node whose children are not to be evaluated first, as where it binds a variable."""
        return None

    def sequence(self, node: Expr, entries: list[T]) -> T:
        raise error_at(node, "a list has no meaning here; use round brackets")

    def negative(self, value: T) -> T:
        return -value  # type: ignore[operator]

    def sum(self, summands: list[T]) -> T:
        return reduce(operator.add, summands)

    def multiply(self, left: T, right: T) -> T:
        return left * right  # type: ignore[operator]

    def divide(self, left: T, right: T) -> T:
        return left / right  # type: ignore[operator]

    def power(self, base: T, exponent: T) -> T:
        return base**exponent  # type: ignore[operator]

    def product(self, factors: Sequence[Expr], values: list[T]) -> T:
        """The values multiplied from left to right, and divided by where the factor is a divisor."""
        result = values[0]
        for factor, value in zip(factors[1:], values[1:], strict=True):
            result = self.divide(result, value) if factor.kind == "divisor" else self.multiply(result, value)
        return result

    def acts(self, value: T) -> bool:
        """Whether the value is an operator, so that a factor beside it might be its argument."""
        return False


def evaluate(expr: Expr, algebra: Algebra[T]) -> T:
    """The value of the expression. Its depth is no matter for Python's stack."""

    def visit(node: Expr) -> Visit[T]:
        if node.kind == "number":
            return algebra.number(node.value)
        if node.kind == "text":
            return (yield algebra.parse(node.spelling))
        if _is_euler(node, algebra):
            return algebra.call(_exp_at(node), [algebra.number(1)])
        if node.kind == "name":
            return algebra.name(node)
        if node.kind in ("divisor", "neighbour", "labelled"):
            return (yield node.children[0])
        if (value := algebra.whole(node)) is not None:
            return value
        if node.kind == "decimal":
            return _decimal(node.spelling, algebra)
        if node.kind == "group":
            return (yield node.children[0])
        if node.kind == "power" and _is_euler(node.children[0], algebra):
            return algebra.call(_exp_at(node), [(yield node.children[1])])
        values = []
        for child in node.children:
            values.append((yield child))
        match node.kind:
            case "call":
                return algebra.call(node, values)
            case "sequence":
                return algebra.sequence(node, values)
            case "sum":
                return algebra.sum(values)
            case "product":
                _refuse_two_readings(node, values, algebra)
                return algebra.product(node.children, values)
            case "power":
                return algebra.power(*values)
            case "negative" | "subtrahend":
                return algebra.negative(values[0])
        raise error_at(node, "an abbreviated formula has no value")

    return fold(expr, visit)


def _is_euler(node: Expr, algebra: Algebra[T]) -> bool:
    return node.kind == "name" and node.spelling == "e" and not algebra.is_name("e")


def _exp_at(node: Expr) -> Expr:
    return Expr("call", (), "exp", 0, node.source, node.position)


def _decimal(spelling: str, algebra: Algebra[T]) -> T:
    mantissa, _, exponent = spelling.partition("e")
    whole, _, decimals = mantissa.partition(".")
    size = natural_number(exponent.lstrip("+-") or "0")
    shift = (-size if exponent.startswith("-") else size) - len(decimals)
    digits = algebra.number(natural_number(whole + decimals))
    scale = algebra.power(algebra.number(10), algebra.number(abs(shift)))
    return algebra.multiply(digits, scale) if shift >= 0 else algebra.divide(digits, scale)


def _refuse_two_readings(product: Expr, values: list[T], algebra: Algebra[T]) -> None:
    """Refuse a product without a sign where mathematicians read it in two ways."""
    for before, factor, value_before in zip(product.children, product.children[1:], values, strict=False):
        if factor.kind != "neighbour":
            continue
        inner = before.children[0] if before.kind in ("neighbour", "negative") else before
        if before.kind == "divisor":
            readings = "a/b c could be (a/b)*c or a/(b*c), as 1/2x could be (1/2)*x or 1/(2*x)"
        elif algebra.acts(value_before):
            readings = "L f could be the product L*f or the application L(f), as D x could be D*x or D(x)"
        elif inner.kind == "power" and _is_euler(inner.children[0], algebra) and _touches(inner, factor):
            readings = "e^2x could be e^(2*x) or e^2*x"
        else:
            continue
        raise error_at(factor, f"this can be read in two ways, so write the one you mean: {readings}")


def _touches(power: Expr, neighbour: Expr) -> bool:
    return power.children[1].kind != "group" and neighbour.source[neighbour.position - 1].isalnum()
