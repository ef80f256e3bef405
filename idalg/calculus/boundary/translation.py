"""Equations to operators over a chosen ring.

A part of an equation is a sum of products a(x)·b(t), where t is the variable of the nearest integral and x the one
outside it. Each b is a function, or an operator that stands for its image of the unknown. Outside integrals a is 1.
"""

import re
from itertools import combinations
from typing import Any, NamedTuple

from categories import DomainError, IdalgError, OperatorRings, UnsupportedError, brief, require_within
from idalg.calculus.boundary.equations import INTEGRALS, Equations, Side, stem, walk
from idalg.constants.conversions import reader_for
from idalg.constants.functions import cos, cosh, exp, sin, sinh
from idalg.expr.evaluation import _refuse_two_readings, evaluate
from idalg.expr.syntax import error_at
from idalg.expr.tree import Expr
from idalg.operators.ring import OperatorRing
from idalg.rings.laurent_log import LaurentLogRing
from idalg.special.smooth.ring import SmoothFunctionRing

Products = list[tuple[Any, Any]]

_ADDITION_FORMULAS = {
    "exp": lambda a, b: [(exp(a), exp(b))],
    "sin": lambda a, b: [(sin(a), cos(b)), (cos(a), sin(b))],
    "cos": lambda a, b: [(cos(a), cos(b)), (-sin(a), sin(b))],
    "sinh": lambda a, b: [(sinh(a), cosh(b)), (cosh(a), sinh(b))],
    "cosh": lambda a, b: [(cosh(a), cosh(b)), (sinh(a), sinh(b))],
}


class Scope(NamedTuple):
    inner: str
    outer: str | None = None


def _is_operator(value: Any) -> bool:
    return value.parent() in OperatorRings()


def _hashable(point: Any) -> Any:
    try:
        hash(point)
    except TypeError:
        raise UnsupportedError(f"a point must be a number of ClosedFormField, unlike {brief(point)}") from None
    return point


def _product(left: Products, right: Products) -> Products:
    require_within("steps", 100 * len(left) * len(right), "this kernel")
    sums: dict[tuple[Any, bool], tuple[Any, Any]] = {}
    for a, b in left:
        for c, d in right:
            inner = d * b if _is_operator(b) else b * d
            outer = a * c  # smooth functions have no hash
            key = repr(outer) if isinstance(outer.parent(), SmoothFunctionRing) else outer, _is_operator(inner)
            sums[key] = outer, (sums[key][1] + inner if key in sums else inner)
    return list(sums.values())


class Translation:
    """The equations as pairs (operator, right side). A ``DomainError`` says that the ring is too small for them."""

    def __init__(self, equations: Equations, ring: Any) -> None:
        self.equations, self.ring, self.one = equations, ring, ring.one()
        self.reader = reader_for(ring)
        del self.reader.names[equations.variable]
        self.has_poles = isinstance(ring, LaurentLogRing)
        self.origin = ring.base_point() if isinstance(ring, SmoothFunctionRing) else ring.base_ring().zero()
        self.finite: list[Any] = []  # the operators whose images of the unknown must have a limit at 0
        self.names = self._point_names()
        functionals = {name: ring.evaluation_at(point) for point, name in self.names.items()}
        self.operators = OperatorRing(ring, functionals)
        self.D, self.Int, self.E = self.operators.gens()[:3]
        self.relations = [self._relation(*pair) for pair in equations.pairs]
        for place, text in equations.data.items():
            self.relations[place] = self.relations[place][0], ring(text)
        if self.has_poles and any(_straddle_zero(a, b) for a, b in combinations(self.names, 2)):
            self.finite.append(self.operators.one())

    def _point_names(self) -> dict[Any, str]:
        """E1 for the point 1, E1_2 for 1/2, Em1 for −1."""
        names: dict[Any, str] = {}
        for text, node in self.equations.points():
            self.reader.text = text
            if all(part.kind != "name" or part.spelling in (*self.reader.names, "e", "pi", "I") for part in walk(node)):
                point = self.ring.base_ring()(self._function(node))
                if point != self.origin and _hashable(point) not in names:
                    name = "E" + "_".join(re.findall("[A-Za-z0-9]+", str(point).replace("-", "m")))[:20]
                    taken = ("E", self.equations.variable, *self.reader.names, *names.values())
                    while name in taken:
                        name += "b"
                    names[point] = name
        return names

    def _relation(self, left: Side, right: Side) -> tuple[Any, Any]:
        operator, function = self.operators.zero(), self.ring.zero()
        for sign, (self.reader.text, tree) in ((1, left), (-1, right)):
            for _, b in self._visit(tree, Scope(self.equations.variable)):
                if _is_operator(b):
                    operator += sign * b
                else:
                    function -= sign * b
        return operator, function

    def _function(self, node: Expr, variable: str | None = None) -> Any:
        names = self.reader.names
        self.reader.names = names | ({variable: self.ring.gen()} if variable else {})
        try:
            return self.ring(evaluate(node, self.reader))
        finally:
            self.reader.names = names

    def _visit(self, node: Expr, scope: Scope) -> Products:
        names = {stem(part) for part in walk(node)}
        is_wrapper = node.kind in ("group", "subtrahend", "divisor", "neighbour")
        if not is_wrapper and names.isdisjoint({self.equations.unknown, *INTEGRALS}):
            if scope.outer not in names:
                return [(self.one, self._function(node, scope.inner))]
            if scope.inner not in names:
                return [(self._function(node, scope.outer), self.one)]
        if stem(node) == self.equations.unknown:
            return [(self.one, self._unknown(node, scope))]
        if node.spelling in INTEGRALS and node.kind == "call":
            return self._integral(node, scope)
        if node.kind == "power" and node.children[0].is_name("e") and not self.reader.is_name("e"):
            return self._call("exp", self._visit(node.children[1], scope))
        parts = [self._visit(child, scope) for child in node.children]
        match node.kind:
            case "sum":
                return _product([pair for part in parts for pair in part], [(self.one, self.one)])
            case "negative" | "subtrahend":
                return [(a, -b) for a, b in parts[0]]
            case "product":
                result = parts[0]
                for before, child, part in zip(node.children, node.children[1:], parts[1:], strict=False):
                    if child.kind == "neighbour":
                        _refuse_two_readings(node.with_children([before, child]), [self.one] * 2, self.reader)
                    result = _product(result, part)
                return result
            case "divisor":
                return self._power(parts[0], -1)
            case "power":
                [(a, b), *others] = parts[1]
                return self._power(parts[0], None if others else (a * b)._as_integer())
            case "call" if len(parts) == 1:
                return self._call(node.spelling, parts[0])
            case "group" | "neighbour":
                return parts[0]
        raise error_at(node, f"{node.spelling} takes one argument, in brackets")

    def _inseparable(self) -> UnsupportedError:
        return UnsupportedError(
            f"a kernel in {brief(self.reader.text)} is not seen to be separable; write it as a sum of a(x)*b(t)"
        )

    def _power(self, base: Products, n: int | None) -> Products:
        if n is None or (n < 0 and len(base) > 1):
            raise self._inseparable()
        if len(base) == 1:
            return [(a**n, b**n) for a, b in base]
        require_within("steps", 100 * n * n, "this kernel")
        result = [(self.one, self.one)]
        for _ in range(n):
            result = _product(result, base)
        return result

    def _call(self, name: str, argument: Products) -> Products:
        if name == "D" and all(a == 1 for a, _ in argument):
            return [(a, self.D * b if _is_operator(b) else b.derivative()) for a, b in argument]
        outer = inner = self.ring.zero()
        for a, b in argument:
            if a._as_constant() is not None:
                inner += a * b
            elif b._as_constant() is not None:
                outer += a * b
            else:
                raise self._inseparable()
        if name not in _ADDITION_FORMULAS:
            raise self._inseparable()
        return _ADDITION_FORMULAS[name](outer, inner)

    def _point(self, node: Expr, scope: Scope) -> Any:
        """A constant, or ``None`` for the variable."""
        if node.kind == "name" and node.spelling == scope.inner:
            return None
        if any(stem(part) in scope for part in walk(node)):
            raise UnsupportedError(
                f"in {brief(self.reader.text)}, arguments of {self.equations.unknown} and limits of integrals must be "
                f"constants or {scope.inner} itself"
            )
        return self.ring.base_ring()(self._function(node))

    def _at(self, point: Any, value: Any) -> Any:
        if point is None:
            return value
        if point != self.origin:
            return (
                self.operators.gens_dict()[self.names[point]] * value
                if _is_operator(value)
                else self.ring(value(point))
            )
        self._require_limit(value)
        return self.E * value if _is_operator(value) else self.ring(value.evaluation())

    def _require_limit(self, value: Any) -> None:
        if self.has_poles and _is_operator(value):
            self.finite.append(value)
        elif self.has_poles and singular_monomials(value):
            raise DomainError(f"an integral in {brief(self.reader.text)} diverges at 0")

    def _unknown(self, node: Expr, scope: Scope) -> Any:
        derivative = self.D ** node.spelling.count("'")
        if len(node.children) > 1:
            raise error_at(node, f"{node.spelling} takes one argument")
        return self._at(self._point(node.children[0], scope), derivative) if node.children else derivative

    def _integral(self, node: Expr, scope: Scope) -> Products:
        dummy = self.equations.dummy(self.reader.text, node) or scope.inner
        inside = Scope(dummy, None if dummy == scope.inner else scope.inner)
        if scope.outer not in (None, dummy) and any(stem(part) == scope.outer for part in walk(node)):
            raise self._inseparable()
        limits = [self._point(limit, scope) for limit in node.children[1:][-2:]]
        lower, upper = limits or (self.ring.base_ring().zero(), None)
        result = []
        for a, b in self._visit(node.children[0], inside):
            primitive = self.Int * b if _is_operator(b) else b.integral()
            if self.has_poles and _straddle_zero(lower, upper):
                self._require_limit(primitive)
            result.append((self.one, a * (self._at(upper, primitive) - self._at(lower, primitive))))
        return result


def _straddle_zero(a: Any, b: Any) -> bool:
    try:
        return a is not None and b is not None and a * b < 0
    except IdalgError:
        return False


def singular_monomials(f: Any) -> set[tuple[int, int]]:
    """The (k, n) for which x^k·log(x)^n occurs in a Laurent-log polynomial and has no limit at 0."""
    return {(k, n) for k, n in f._terms() if k < 0 or (k == 0 and n > 0)}
