"""What equations say before a ring is chosen: the unknown, the variable, the parameters, and that they are linear."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from categories import LimitError, ParseError, UnsupportedError, brief
from idalg.constants.conversions import FUNCTIONS
from idalg.expr.syntax import parse
from idalg.expr.tokens import parse_error
from idalg.expr.tree import Expr, bottom_up
from idalg.special.smooth.ring import SPECIAL_FUNCTIONS

INTEGRALS = ("Int", "integral")
_NUMBERS = ("pi", "e", "I")
_KNOWN = {*FUNCTIONS, *INTEGRALS, *_NUMBERS, "D", "CRootOf"}
_GREEK = re.compile(
    "alpha|beta|gamma|delta|eps(ilon)?|(z|th)?eta|iota|kappa|lambda|mu|nu|xi|rho|sigma|tau|upsilon|phi|chi|psi|omega"
)
_UNSPECIFIED = re.compile(rf"([^\W\d_]|{_GREEK.pattern})_?\d*")
_PRIMES = {"'": 1, "′": 1, "’": 1, "´": 1, "″": 2, "‴": 3, "⁗": 4}
_RAISED_ORDER = re.compile(r"(?<=[^\W\d])⁽([⁰¹²³⁴⁵⁶⁷⁸⁹]{1,2})⁾")
_NESTING = ("call", "group", "sequence", "negative", "power")
_DEPTH = 50  # the trees are walked by recursion


class Side(NamedTuple):
    text: str
    tree: Expr


def stem(node: Expr) -> str:
    """The name in a node, without primes."""
    return node.spelling.rstrip("'") if node.kind in ("name", "call") else ""


def is_special(node: Expr) -> bool:
    return node.kind == "call" and node.spelling in SPECIAL_FUNCTIONS


def walk(node: Expr, into_integrands: bool = True) -> Iterator[Expr]:
    yield node
    children = node.children
    if node.spelling in INTEGRALS and not into_integrands:
        children = children[1:][-2:]
    for child in children:
        yield from walk(child, into_integrands)


def _with_plain_derivatives(text: str) -> str:
    """The text with D(x*u') for (x*u')', and u'''' for u⁽⁴⁾."""
    text = _RAISED_ORDER.sub(lambda match: "'" * int(unicodedata.normalize("NFKC", match[1])), text)
    result, opened = "", []
    for piece in re.split(f"([(]|[)][{''.join(_PRIMES)}]*)", text):
        if piece == "(":
            opened.append(len(result))
        elif piece.startswith(")") and opened:
            start, order = opened.pop(), sum(_PRIMES[prime] for prime in piece[1:])
            # After a name or in an exponent it is not clear what is differentiated, and the prime stays an error.
            if order and not re.search(r"[^\W\d][\w']*$|(\^|\*\*)[-+\s]*$", result[:start][-80:]):
                result, piece = result[:start] + "D(" * (order - 1) + "D" + result[start:], ")" * order
        result += piece
    return result


def _sides(text: str, plain_names: Sequence[str]) -> list[Side]:
    if not isinstance(text, str):
        raise TypeError(f"""equations are texts such as "u'' = x", one for each argument, not {brief(text)}""")
    parts = _with_plain_derivatives(text).replace("==", "=").split("=")
    if len(parts) < 2 or not all(map(str.strip, parts)):
        raise parse_error(text, len(text), "an equation needs two sides with = between them, as in u(0) = 1")
    sides = [Side(part.strip(), parse(part.strip(), plain_names)) for part in parts]
    if any(
        bottom_up(side.tree, lambda node, depths: max(depths, default=0) + (node.kind in _NESTING)) > _DEPTH
        for side in sides
    ):
        raise LimitError(
            f"an equation may have {_DEPTH} levels of brackets; build the operators and the problem instead"
        )
    return sides


class Equations:
    """An equation and its conditions, as pairs of sides. ``data`` replaces what is free of the unknown in some."""

    def __init__(self, texts: Sequence[str], data: dict[int, str] | None = None) -> None:
        self.texts, self.data = tuple(texts), data or {}
        if not texts:
            raise TypeError("""an equation is needed, and then its conditions, as in "u' = u", "u(0) = 1" """.strip())
        trees = [[side.tree for side in _sides(text, _NUMBERS)] for text in texts]
        if len(trees[0]) > 2:
            raise parse_error(texts[0], texts[0].rindex("="), "give the equation alone, and each condition on its own")
        equation, conditions = trees[0], [tree for group in trees[1:] for tree in group]
        self.unknown = self._find_unknown(equation, conditions)
        self.variable = self._find_variable(equation, conditions)
        self._free = {stem(node) for tree in equation + conditions for node in walk(tree, False)}
        self.pairs = [pair for text in texts for pair in pairwise(_sides(text, [*_NUMBERS, self.variable]))]
        given = [side for text in self.data.values() for side in _sides(f"{text} = 0", [*_NUMBERS, self.variable])]
        nodes = [node for side in (*given, *(side for pair in self.pairs for side in pair)) for node in walk(side.tree)]
        self.functions = self._find_functions(nodes)
        self.needs_smooth_functions = bool(self.functions) or any(map(is_special, nodes))
        names: set[str] = set()
        for pair in self.pairs:
            for side in pair:
                names.update(self._parameters(side.text, side.tree, {self.variable}))
            if not sum(self._is_linear_in_unknown(side.text, side.tree) for side in pair):
                raise ParseError(f"the unknown {self.unknown} does not occur in {pair[0].text} = {pair[1].text}")
        for side in given:
            names.update(self._parameters(side.text, side.tree, {self.variable}))
        self.parameters = sorted(names)

    def _find_functions(self, nodes: list[Expr]) -> list[str]:
        """The unspecified functions: letters that are applied to a variable, and never stand alone."""
        variables = {self.variable, "t", "s"}
        calls = (node for node in nodes if node.kind == "call" and len(node.children) == 1 and not is_special(node))
        called = {
            stem(node) for node in calls if node.children[0].kind == "name" and stem(node.children[0]) in variables
        }
        others = {"E", self.unknown, *_KNOWN, *(stem(node) for node in nodes if node.kind == "name")}
        return sorted(filter(_UNSPECIFIED.fullmatch, called - others))

    def _find_unknown(self, equation: list[Expr], conditions: list[Expr]) -> str:
        nodes = [node for tree in equation + conditions for node in walk(tree) if stem(node) not in {"", *_KNOWN}]
        nodes = [node for node in nodes if not is_special(node)]
        names, primed = {stem(node) for node in nodes}, {stem(node) for node in nodes if node.spelling.endswith("'")}
        if len(primed) > 1:
            raise UnsupportedError(
                f"one unknown is read, not {' and '.join(sorted(primed))}; write a product with *, "
                "and a system as BoundaryProblem(L, conditions) over a MatrixRing"
            )
        called = {stem(node) for node in nodes if node.kind == "call"}
        called -= {"f", "g"} if names & {"u", "y"} else set()
        for candidates in (primed, called - {"x", "t"}, names & {"u"}, names & {"y"}, names - {"x", "t"}, called):
            if len(candidates) == 1:
                return min(candidates)
        raise ParseError("it is not clear which name is the unknown; write it with its argument, as in u(x)")

    def _named_arguments(self, trees: Sequence[Expr]) -> list[str]:
        """The names that the unknown is applied to, outside integrands."""
        calls = (node for tree in trees for node in walk(tree, False) if node.kind == "call")
        arguments = (node.children[0] for node in calls if stem(node) == self.unknown)
        return [a.spelling for a in arguments if a.kind == "name" and a.spelling not in _KNOWN]

    def _find_variable(self, equation: list[Expr], conditions: list[Expr]) -> str:
        points = self._named_arguments(conditions)
        named = [name for name in self._named_arguments(equation) if name not in points]
        has_x = any(stem(node) == "x" for tree in equation for node in walk(tree))
        is_bare = any(node.kind == "name" and stem(node) == self.unknown for tree in equation for node in walk(tree))
        if named and not (has_x and is_bare and "t" not in named):  # in u' + u(a) = x, a is a point
            return next((name for name in named if name in ("x", "t")), named[0])
        has_t = any(stem(node) == "t" for tree in equation for node in walk(tree, False))
        return "t" if self.unknown == "x" or (has_t and not has_x and "t" not in (self.unknown, *points)) else "x"

    def dummy(self, text: str, integral: Expr) -> str | None:
        """The variable of an integral, if it names one: as its second of four arguments, or as in u(t)."""
        if len(integral.children) not in ((1,) if integral.spelling == "Int" else (3, 4)):
            raise parse_error(text, integral.position, "write Int(f), integral(f, a, b) or integral(f, t, a, b)")
        if len(integral.children) == 4:
            name = integral.children[1]
            if name.kind != "name" or stem(name) in (*_KNOWN, self.unknown):
                raise parse_error(text, name.position, "the variable of integration must stand here")
            return name.spelling
        names = self._named_arguments(integral.children[:1])
        return next((name for name in names if name not in self._free or name in (self.variable, "t", "s")), None)

    def _parameters(self, text: str, node: Expr, bound: set[str]) -> Iterator[str]:
        name, children = stem(node), node.children
        if node.kind == "call" and name in INTEGRALS:
            yield from self._parameters(text, children[0], bound | {self.dummy(text, node) or self.variable})
            children = children[1:][-2:]
        elif node.kind == "sequence":
            raise parse_error(text, node.position, "use round brackets")
        elif node.spelling == "CRootOf":
            return
        elif name and name not in (*_KNOWN, *bound, self.unknown, *self.functions) and not is_special(node):
            if reason := self._why_no_parameter(node):
                raise parse_error(text, node.position, reason)
            yield name
        for child in children:
            yield from self._parameters(text, child, bound)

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
        if name in ("oo", "inf", "infinity"):
            return "points must be finite"
        return None

    def _is_linear_in_unknown(self, text: str, node: Expr) -> bool:
        """Whether the unknown occurs. Any occurrence that is not linear is refused."""
        holding = [child for child in node.children if self._is_linear_in_unknown(text, child)]
        if not holding:
            return stem(node) == self.unknown
        if node.kind == "product" and len(holding) > 1:
            how = "is multiplied or divided by itself or a derivative"
        elif node.kind in ("divisor", "power"):
            how = "is in a denominator" if node.kind == "divisor" else "is in a power"
            if node.kind == "power" and node.children[1].kind == "group":
                how += f" (write a derivative with primes, or as {self.unknown}⁽⁴⁾)"
        elif node.kind == "call" and not (node.spelling in (*INTEGRALS, "D") and holding == [node.children[0]]):
            how = f"is in an argument of {node.spelling}"
        else:
            return True
        raise UnsupportedError(
            f"{brief(text)} is nonlinear: {self.unknown} {how}; only linear problems are solved here"
        )

    def points(self) -> Iterator[Side]:
        """The arguments of the unknown and the limits of integrals."""
        for pair in self.pairs:
            for text, tree in pair:
                for node in walk(tree):
                    if node.kind == "call" and (stem(node) == self.unknown or node.spelling == "integral"):
                        yield from (Side(text, child) for child in node.children[-2:])
                    elif node.kind == "call" and node.spelling == "Int":
                        yield Side("0", parse("0"))
