"""What each name in the equations is: the unknown, the variable, an unspecified function or a parameter."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from categories import DomainError, LimitError, ParseError, UnsupportedError
from idalg.constants.conversions import FUNCTIONS
from idalg.equations.statements import NUMBERS, Inequality, Roles, Statement, parsed_statement
from idalg.expr.syntax import error_at
from idalg.expr.tokens import parse_error
from idalg.expr.tree import Expr, bottom_up
from idalg.special.smooth.ring import SPECIAL_FUNCTIONS

INTEGRALS = ("Int", "integral")
RESERVED = {*FUNCTIONS, *INTEGRALS, *NUMBERS, "D", "CRootOf"}
_GREEK = re.compile(
    "alpha|beta|gamma|delta|eps(ilon)?|(z|th)?eta|iota|kappa|lambda|mu|nu|xi|rho|sigma|tau|upsilon|phi|chi|psi|omega"
)
_UNSPECIFIED = re.compile(rf"([^\W\d_]|{_GREEK.pattern})_?\d*")
_NESTING = ("call", "group", "sequence", "negative", "power")
_DEPTH = 50  # integrals and linear forms are walked by recursion


def stem(node: Expr) -> str:
    """The name in a node, without primes."""
    return node.spelling.rstrip("'")


def names_in(tree: Expr) -> set[str]:
    return {stem(node) for node in _named([tree])}


def _is_special(node: Expr) -> bool:
    return node.kind == "call" and node.spelling in SPECIAL_FUNCTIONS


def _named(trees: Iterable[Expr]) -> list[Expr]:
    """The names and the calls."""
    return [node for tree in trees for node in tree.walk() if node.kind in ("name", "call")]


def _outside_integrands(trees: Iterable[Expr]) -> Iterator[Expr]:
    for node in trees:
        yield node
        yield from _outside_integrands(node.children[1:][-2:] if node.spelling in INTEGRALS else node.children)


def _depth(node: Expr, depths: list[int]) -> int:
    return max(depths, default=0) + (node.kind in _NESTING)


class Reading:
    """An equation and its conditions, with the role of each name. ``data`` are further formulas in those names."""

    def __init__(self, statements: Sequence[Statement], data: Sequence[Expr] = (), roles: Roles | None = None) -> None:
        self.given = list(statements)
        statements = [statement for statement in self.given if not statement.signs]
        if not statements:
            raise TypeError('an equation is needed, and then its conditions, as in "u\' = u", "u(0) = 1"')
        text, equation, _ = statements[0]
        if len(equation) > 2:
            raise parse_error(text, text.rindex("="), "give the equation alone, and each condition on its own")
        conditions = [side for statement in statements[1:] for side in statement.sides]
        if any(bottom_up(tree, _depth) > _DEPTH for tree in (*equation, *conditions, *data)):
            raise LimitError(
                f"an equation may have {_DEPTH} levels of brackets; build the operators and the problem instead"
            )
        self.declared = declared = roles or Roles()
        self.unknown = declared.unknown or _find_unknown(_named([*equation, *conditions]))
        variable = declared.variable or self._find_variable(equation, conditions)
        self.variable = next((symbol for symbol in declared.parameters if symbol == variable), variable)
        self._free = {stem(node) for node in _outside_integrands([*equation, *conditions])}
        self.statements = list(map(self._with_variable_as_factor, statements))
        self.pairs = [pair for statement in self.statements for pair in pairwise(statement.sides)]
        self._read_inequalities()
        assumed = [side for relation in (*self.inequalities, *self.unequal) for side in relation[:2]]
        trees = [*(side for statement in self.statements for side in statement.sides), *assumed, *data]
        self.functions = sorted({*declared.functions, *self._find_functions(_named(trees))} - {self.unknown})
        known = {*RESERVED, self.variable, self.unknown, *self.functions, *declared.parameters}
        found = (name for tree in trees for name in self._parameters(tree, known))
        self.parameters = sorted({*declared.parameters, *found} - {self.variable})
        names = [self.variable, self.unknown, *self.parameters, *self.functions]
        for name in names:
            if names.count(name) > 1 or name in RESERVED:
                raise DomainError(f"the name {name} would have two meanings in these equations; choose another")

    def _read_inequalities(self) -> None:
        self.inequalities: list[Inequality] = []  # among constants
        self.unequal: list[tuple[Expr, Expr]] = []
        self.ranges: list[Inequality] = []  # those with the variable, as in 0 < x < L
        for statement in self.given:
            for sign, (left, right) in zip(statement.signs, pairwise(statement.sides), strict=False):
                names = names_in(left) | names_in(right)
                if self.unknown in names:
                    raise UnsupportedError(f"an inequality may state something of parameters, not of {self.unknown}")
                if sign != "!=":
                    smaller, larger = (left, right) if "<" in sign else (right, left)
                    found = self.ranges if self.variable in names else self.inequalities
                    found.append(Inequality(smaller, larger, "=" not in sign))
                elif self.variable not in names:
                    self.unequal.append((left, right))

    def names(self) -> set[str]:
        return {self.variable, self.unknown, *self.parameters, *self.functions}

    def roles(self) -> Roles:
        return Roles(self.variable, self.unknown, tuple(self.parameters), tuple(self.functions))

    def _with_variable_as_factor(self, statement: Statement) -> Statement:
        """x(1 - x) is a product, which the parser can tell only once x is known to be the variable."""
        is_called = any(node.calls(self.variable) and node.source for node in _named(statement.sides))
        return parsed_statement(statement.text, self.variable) if is_called else statement

    def _named_arguments(self, trees: Iterable[Expr]) -> list[str]:
        """The names that the unknown is applied to, outside integrands."""
        calls = (node for node in _outside_integrands(trees) if node.kind == "call" and stem(node) == self.unknown)
        arguments = (call.children[0] for call in calls)
        return [a.spelling for a in arguments if a.kind == "name" and a.spelling not in RESERVED]

    def _find_variable(self, equation: Sequence[Expr], conditions: Sequence[Expr]) -> str:
        nodes, points = _named(equation), self._named_arguments(conditions)
        named = [name for name in self._named_arguments(equation) if name not in points]
        has_x = any(stem(node) == "x" for node in nodes)
        is_bare = any(node.kind == "name" and stem(node) == self.unknown for node in nodes)
        if named and not (has_x and is_bare and "t" not in named):  # in u' + u(a) = x, a is a point
            return next((name for name in named if name in ("x", "t")), named[0])
        has_t = any(stem(node) == "t" for node in _outside_integrands(equation))
        is_in_time = has_t and not has_x and "t" not in (self.unknown, *points)
        return "t" if is_in_time or self.unknown == "x" else "x"

    def _find_functions(self, nodes: list[Expr]) -> list[str]:
        """The unspecified functions: letters that are applied to a variable, and never stand alone."""
        calls = (node for node in nodes if len(node.children) == 1 and not _is_special(node))
        applied = ((stem(call), call.children[0]) for call in calls)
        called = {f for f, a in applied if a.kind == "name" and stem(a) in (self.variable, "t", "s")}
        others = {"E", self.unknown, *RESERVED, *(stem(node) for node in nodes if node.kind == "name")}
        return sorted(filter(_UNSPECIFIED.fullmatch, called - others))

    def dummy(self, integral: Expr) -> str | None:
        """The variable of an integral, if it names one: as its second of four arguments, or as in u(t)."""
        if len(integral.children) not in ((1,) if integral.spelling == "Int" else (3, 4)):
            raise error_at(integral, "write Int(f), integral(f, a, b) or integral(f, t, a, b)")
        if len(integral.children) == 4:
            name = integral.children[1]
            if name.kind != "name" or stem(name) in (*RESERVED, self.unknown):
                raise error_at(name, "the variable of integration must stand here")
            return name.spelling
        names = self._named_arguments(integral.children[:1])
        return next((name for name in names if name not in self._free or name in (self.variable, "t", "s")), None)

    def _parameters(self, node: Expr, known: set[str]) -> Iterator[str]:
        name, children = stem(node), node.children
        if node.kind == "sequence":
            raise error_at(node, "use round brackets")
        if name == "CRootOf":
            return
        if node.kind == "call" and name in INTEGRALS:
            yield from self._parameters(children[0], known | {self.dummy(node) or self.variable})
            children = children[1:][-2:]
        elif node.kind in ("name", "call") and not (name in known or _is_special(node)):
            if reason := self._why_no_parameter(node):
                raise error_at(node, reason)
            yield name
        for child in children:
            yield from self._parameters(child, known)

    def _why_no_parameter(self, node: Expr) -> str | None:
        name = node.spelling
        if node.kind == "call":
            return (
                f"{name} is no function known here; if it is a parameter, write {name}*(...); "
                f"an unspecified function is a letter with the variable, as in f({self.variable})"
            )
        if name in SPECIAL_FUNCTIONS and not _GREEK.fullmatch(name):
            return f"the function {name} needs its argument in brackets"
        if name in ("t", "s") and name not in self._free:
            return f"to integrate over {name} write {self.unknown}({name}); for a parameter choose another name"
        is_word = name.isalpha() and not _GREEK.fullmatch(name.lower())
        if is_word and (name.endswith(self.unknown) or self.variable in (name[0], name[-1])):
            return f"{name} looks like a product; write it with *, or choose another name for the parameter"
        return "points must be finite" if name in ("oo", "inf", "infinity") else None


def _find_unknown(nodes: list[Expr]) -> str:
    nodes = [node for node in nodes if stem(node) not in RESERVED and not _is_special(node)]
    names = {stem(node) for node in nodes}
    primed = {stem(node) for node in nodes if node.spelling.endswith("'")}
    if len(primed) > 1:
        raise UnsupportedError(
            f"one unknown is read, not {' and '.join(sorted(primed))}; write a product with *, "
            "and a system as BoundaryProblem(L, conditions) over a MatrixRing"
        )
    called = {stem(node) for node in nodes if node.kind == "call"}
    if names & {"u", "y"}:
        called -= {"f", "g"}
    for candidates in (primed, called - {"x", "t"}, names & {"u"}, names & {"y"}, names - {"x", "t"}, called):
        if len(candidates) == 1:
            return min(candidates)
    raise ParseError("it is not clear which name is the unknown; write it with its argument, as in u(x)")
