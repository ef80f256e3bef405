"""``Expr``: the one tree that the parser makes and that elements give.

The tree keeps the shape of the formula as it is written, so that printing needs no rule of precedence. The functions
here build trees of that shape: they put in the brackets that a part needs.
"""

from collections.abc import Callable, Container, Generator, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Final, Literal, SupportsInt, TypeVar

T = TypeVar("T")

Kind = Literal[
    "number",  # the natural number ``value``
    "decimal",  # a number such as 1.5e-3, by its ``spelling``
    "name",
    "call",  # the function ``spelling`` of the children
    "group",  # round brackets
    "sequence",  # square brackets
    "negative",
    "power",
    "sum",  # after the first child, each may be a subtrahend
    "subtrahend",
    "tensor",  # the slots of a pure tensor; only reduction systems ask the parser for it, and it has no value
    "product",  # from left to right; after the first child, each may be a divisor or a neighbour
    "divisor",
    "neighbour",  # a factor that was written without a sign
    "text",  # the ``spelling`` of a ring that gives only text; it is parsed when its meaning is asked for
    "labelled",  # one child, whose LaTeX is the ``spelling``
    "gap",  # in a display, the place of ``value`` terms or digits that are left out
]


@dataclass(slots=True, unsafe_hash=True)
class Expr:
    """A node with all below it. A parsed one knows its place in its ``source``, which equality ignores."""

    kind: Final[Kind]
    children: Final[tuple["Expr", ...]] = ()
    spelling: Final[str] = ""
    value: Final[int] = 0
    source: Final[str] = field(default="", compare=False, repr=False)
    position: Final[int] = field(default=0, compare=False, repr=False)

    def with_children(self, children: Iterable["Expr"]) -> "Expr":
        return replace(self, children=tuple(children))

    def walk(self) -> Iterator["Expr"]:
        """All nodes, each before its children."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting += reversed(node.children)

    def calls(self, function: str) -> bool:
        return self.kind == "call" and self.spelling == function

    def is_name(self, spelling: str) -> bool:
        return self.kind == "name" and self.spelling == spelling


Visit = Generator[Expr, T, T]


def fold(root: Expr, visit: Callable[[Expr], Visit[T]]) -> T:
    """Recursion over a tree that needs no stack: ``visit`` yields a node, and is sent that node's result."""
    stack = [visit(root)]
    result: T = None  # type: ignore[assignment]  # what starts a generator
    while True:
        try:
            stack.append(visit(stack[-1].send(result)))
            result = None  # type: ignore[assignment]
        except StopIteration as finished:
            stack.pop()
            if not stack:
                return finished.value
            result = finished.value


def bottom_up(root: Expr, combine: Callable[[Expr, list[T]], T], shares: bool = False) -> T:
    """``combine(node, results)`` for each node, with the results for its children. It needs no stack either.

    With ``shares``, a power or a call that stands in several places as one object is combined once.
    """
    known: dict[int, T] = {}
    results: list[T] = []
    stack: list[tuple[Expr, Iterator[Expr], list[T]]] = []
    node, waiting = root, iter(root.children)
    while True:
        for child in waiting:
            if not child.children:
                results.append(combine(child, []))
            elif id(child) in known:
                results.append(known[id(child)])
            else:
                stack.append((node, waiting, results))
                node, waiting, results = child, iter(child.children), []
                break
        else:
            result = combine(node, results)
            if not stack:
                return result
            if shares and node.kind in ("power", "call"):
                known[id(node)] = result
            node, waiting, results = stack.pop()
            results.append(result)


def name(spelling: str) -> Expr:
    return Expr("name", (), spelling)


def fresh_name(taken: Container[str], letters: Sequence[str] = "ts") -> str:
    """A name for a bound variable: t, s, t1, s1, and so on."""
    return next(name for i in count() for letter in letters if (name := f"{letter}{i or ''}") not in taken)


def integer(n: SupportsInt) -> Expr:
    value = int(n)
    return Expr("number", (), "", value) if value >= 0 else Expr("negative", (Expr("number", (), "", -value),))


def call(function: str, *arguments: Expr) -> Expr:
    return Expr("call", arguments, function)


def sequence(entries: Iterable[Expr]) -> Expr:
    return Expr("sequence", tuple(entries))


def joined(kind: Kind, parts: Sequence[Expr]) -> Expr:
    """The sum or the product of one or more parts."""
    return parts[0] if len(parts) == 1 else Expr(kind, tuple(parts))


def parts(expr: Expr, kind: Kind) -> tuple[Expr, ...]:
    """What ``joined`` was given."""
    return expr.children if expr.kind == kind else (expr,)


def group(inner: Expr) -> Expr:
    return Expr("group", (inner,))


def ungrouped(expr: Expr) -> Expr:
    while expr.kind == "group":
        expr = expr.children[0]
    return expr


def atom(expr: Expr) -> Expr:
    """The expression, in brackets unless it can be the base or the exponent of a power as it is."""
    return group(expr) if expr.kind in ("negative", "power", "sum", "product") else expr


def raised(base: Expr, exponent: Expr) -> Expr:
    return Expr("power", (atom(base), atom(exponent)))


def substituted(root: Expr, values: Mapping[str, Expr]) -> Expr:
    """The tree with these expressions for these names, wherever they stand: a variable of integration is a name too."""

    def combine(node: Expr, children: list[Expr]) -> Expr:
        if node.kind == "name" and node.spelling in values:
            return atom(values[node.spelling])
        return node.with_children(children) if children else node

    return bottom_up(root, combine)
