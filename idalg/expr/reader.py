"""Syntax tree to element. The reader knows no ring: it asks the parent for its names and functions.

Each part of the text is computed in the smallest ring that will do, in the tower from the rational numbers through
the constants up to the parent. So an exponent stays an integer in every characteristic, and ``Int(x)`` is a function.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from categories import DomainError, OperatorRings, ParseError, brief, one_budget
from idalg.expr.syntax import Node, Visit, fold, parse
from idalg.expr.tokens import canonical_name, parse_error


class OwnArguments(NamedTuple):
    """A function of texts that takes its ``arity`` arguments as they are, lists included, and converts them itself."""

    call: Callable[..., Any]
    arity: int | None = None
    takes_nodes: bool = False  # the text and the unread arguments, for those that have variables of their own


Function = Callable[..., Any] | OwnArguments


def _is_operator(value: Any) -> bool:
    return not isinstance(value, list) and value.parent() in OperatorRings()


class Reader:
    """Reads texts as elements of ``parent``.

    ``numbers`` is the field of the literals. ``functions`` maps names to what may be called, and ``absent`` maps names
    that mean something in other rings to the advice for this one.
    """

    def __init__(self, parent: Any, numbers: Any, functions: dict[str, Function], absent: dict[str, str]) -> None:
        self.parent, self.numbers, self.absent = parent, numbers, absent
        self.tower = parent._tower()
        self.names: dict[str, Any] = {}
        self.functions = dict(functions)
        for ring in self.tower:
            self.names |= {canonical_name(n) if n.isidentifier() else n: g for n, g in ring.gens_dict().items()}
            self.functions |= getattr(ring, "_text_functions", dict)()
        self.text = ""

    def read(self, text: str) -> Any:
        return self.parent(self.value(text))

    @one_budget
    def value(self, text: str) -> Any:
        """What the text stands for, in the smallest ring of the tower that holds all its parts."""
        return fold(self.parse(text), self.visit)

    def parse(self, text: str) -> Node:
        self.text = text
        operators = {name for name, value in self.names.items() if _is_operator(value)}
        return parse(text, {*self.names, *self.absent, "e"} - {*operators, *self.functions})

    def error(self, node: Node, reason: str) -> ParseError:
        return parse_error(self.text, node.position, reason)

    def visit(self, node: Node) -> Visit[Any]:
        if node.kind == "number":
            return self.number(node.spelling)
        if node.kind == "name":
            return self.name(node)
        if node.kind == "power" and self.is_euler(node.children[0]):
            return self.call(node._replace(spelling="exp"), [(yield node.children[1])])
        if node.kind == "call" and getattr(self.functions.get(node.spelling), "takes_nodes", False):
            return self.call(node, list(node.children))
        values = []
        for child in node.children:
            values.append((yield child))
        if node.kind == "call":
            return self.call(node, values)
        if node.kind == "sequence":
            return values
        values = [self.parent_of_lists()(value) if isinstance(value, list) else value for value in values]
        match node.kind:
            case "sum":
                return self.sum(values)
            case "product":
                return self.product(node, values)
            case "power":
                return self.power(*values)
            case "negative" | "subtrahend":
                return -values[0]
        return values[0]

    def parent_of_lists(self) -> Any:
        return self.parent.coefficient_ring() if self.parent in OperatorRings() else self.parent

    def level(self, value: Any) -> int:
        """The place in the tower of the first ring that holds the value; -1 for a literal that is in none yet."""
        parent = value.parent()
        if parent in self.tower:
            return self.tower.index(parent)
        if parent is self.numbers:
            return -1
        return next((i for i, ring in enumerate(self.tower) if ring.has_coerce_map_from(parent)), len(self.tower) - 1)

    def together(self, values: list[Any]) -> list[Any]:
        """The values in one ring."""
        if all(value.parent() is values[0].parent() for value in values):
            return values
        return list(map(self.tower[max(map(self.level, values))], values))

    def lifted(self, function: Callable[..., Any], values: list[Any]) -> Any:
        """``function`` of the values in the first ring of the tower where it exists."""
        rings = [ring for ring in self.tower[max(0, *map(self.level, values)) :] if ring not in OperatorRings()]
        for ring in rings[:-1]:
            try:
                return function(*map(ring, values))
            except DomainError:
                continue
        return function(*map(rings[-1] if rings else self.parent, values))

    def number(self, spelling: str) -> Any:
        mantissa, _, exponent = spelling.partition("e")
        whole, _, decimals = mantissa.partition(".")
        value = self.numbers._from_digits(whole + decimals)
        if exponent or decimals:
            value *= self.numbers(10) ** (self.numbers._from_digits(exponent.lstrip("+") or "0") - len(decimals))
        return value

    def is_euler(self, node: Node) -> bool:
        return node.kind == "name" and node.spelling == "e" and "e" not in self.names

    def name(self, node: Node) -> Any:
        name = node.spelling
        if name in self.names:
            return self.names[name]
        for ring in self.tower:
            if (indexed := getattr(ring, "_indexed_name", lambda name: None)(name)) is not None:
                return indexed
        if name == "e":
            return self.call(node._replace(spelling="exp"), [self.numbers.one()])
        if name in self.functions and name not in self.absent:
            raise self.error(node, f"the function {name} needs its argument in brackets, as in {name}(x)^2")
        raise self.unknown(node)

    def unknown(self, node: Node) -> Exception:
        if node.spelling in self.absent:
            return DomainError(f"{node.spelling} is not in {self.parent}: {self.absent[node.spelling]}")
        known = f"its names are {', '.join(self.names)}" if self.names else "it has no names"
        if len(node.spelling) > 1 and all(letter in self.names for letter in node.spelling):
            known = f"for a product write {'*'.join(node.spelling)}"
        return self.error(node, f"{self.parent} does not know {brief(node.spelling)} ({known})")

    def call(self, node: Node, values: list[Any]) -> Any:
        name = node.spelling
        if name not in self.names and name not in self.functions:
            raise self.unknown(node)
        if name in self.names and _is_operator(self.names[name]):
            if len(values) != 1 or _is_operator(values[0]):
                raise self.error(node, f"{name}(...) applies {name} to one function; to compose write {name}*(...)")
            return self.names[name](self.parent.coefficient_ring()(values[0]))
        function = self.functions[name]
        if isinstance(function, OwnArguments):
            if function.arity is not None and len(values) != function.arity:
                raise self.error(node, f"{name} takes {function.arity} argument{'s' * (function.arity != 1)}")
            return function.call(self.text, *values) if function.takes_nodes else function.call(*values)
        if len(values) != 1 or isinstance(values[0], list):
            raise self.error(node, f"{name} takes one argument")
        return self.spelled_generator(lambda: f"{name}({values[0]})", lambda: self.lifted(function, values))

    def spelled_generator(self, spelling: Callable[[], str], compute: Callable[[], Any]) -> Any:
        """The generator that prints like this, such as ``log(x)`` in a user's ring, or else the computed value."""
        if all(name.isidentifier() for name in self.names) or (text := spelling()) not in self.names:
            return compute()
        return self.names[text]

    def sum(self, values: list[Any]) -> Any:
        by_ring: dict[Any, list[Any]] = {}
        for value in values:
            by_ring.setdefault(value.parent(), []).append(value)
        partial_sums = self.together([ring.sum(summands) for ring, summands in by_ring.items()])
        return partial_sums[0].parent().sum(partial_sums)

    def product(self, node: Node, values: list[Any]) -> Any:
        result = values[0]
        for i, child in enumerate(node.children[1:], 1):
            if child.kind == "neighbour":
                self.refuse_two_readings(node.children[i - 1], child, values[i - 1])
            left, right = self.together([result, values[i]])
            result = left / right if child.kind == "divisor" else left * right
        return result

    def refuse_two_readings(self, before: Node, neighbour: Node, value_before: Any) -> None:
        """Refuse a product without a sign where mathematicians read it in two ways."""
        inner = before.children[0] if before.kind in ("neighbour", "negative") else before
        if before.kind == "divisor":
            readings = "a/b c could be (a/b)*c or a/(b*c), as 1/2x could be (1/2)*x or 1/(2*x)"
        elif _is_operator(value_before):
            readings = "L f could be the product L*f or the application L(f), as D x could be D*x or D(x)"
        elif inner.kind == "power" and self.is_euler(inner.children[0]) and self.touches(inner, neighbour):
            readings = "e^2x could be e^(2*x) or e^2*x"
        else:
            return
        raise self.error(neighbour, f"this can be read in two ways, so write the one you mean: {readings}")

    def touches(self, power: Node, neighbour: Node) -> bool:
        exponent = power.children[1]
        return exponent.kind != "group" and self.text[neighbour.position - 1].isalnum()

    def power(self, base: Any, exponent: Any) -> Any:
        if exponent._as_integer() is not None:
            return base**exponent
        if exponent.parent() is self.numbers:
            return self.spelled_generator(
                lambda: f"{base}^({exponent})", lambda: self.lifted(lambda lifted: lifted**exponent, [base])
            )
        return self.lifted(pow, [base, exponent])
