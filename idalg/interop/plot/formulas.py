"""Printed formulas, evaluated in ball arithmetic, so that cancellation is noticed and no pole is missed."""

import math
import re
from collections.abc import Iterator
from typing import Any

from flint import acb, arb, fmpz

from categories import DomainError, UnsupportedError, brief
from idalg.constants.closed_form.field import ClosedFormField
from idalg.expr.syntax import parse
from idalg.expr.tree import Expr, Visit, fold
from idalg.numerics.precision import precision

PRECISIONS = (96, 512, 4096)
NAN = complex(math.nan, math.nan)
_MEROMORPHIC = ("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "erf", "erfi")


class NoFormulaError(UnsupportedError):
    """The text holds something other than elementary functions."""


def rounded(ball: acb) -> complex | None:
    """The value if the ball is narrow, with an imaginary part that may be 0 set to 0."""
    if not ball.is_finite() or not (ball.rel_accuracy_bits() >= 40 or abs(ball) < arb(2) ** -1000):
        return None
    return complex(float(ball.real), 0 if ball.imag.contains(0) else float(ball.imag))


class Formula:
    """A text in one ``variable``. ``values`` holds a number or a formula for each parameter."""

    def __init__(self, text: str, variable: str = "", values: dict[str, Any] | None = None) -> None:
        self.text, self.tree, self.variable, self.values = text, parse(text), variable, values or {}
        self._roots: dict[int, Any] = {}

    def ball(self, x: acb, bits: int, node: Expr | None = None, is_analytic: bool = False) -> acb:
        """With ``is_analytic``, a ball that meets a branch cut gives no finite value."""

        def visit(node: Expr) -> Visit[acb]:
            if node.kind == "call" and node.spelling == "CRootOf":
                return self._root(node)._ball(bits)
            if node.kind == "sequence" or (
                node.kind == "call" and (len(node.children) > 1 or node.spelling not in (*_MEROMORPHIC, "log", "sqrt"))
            ):
                raise NoFormulaError(f"{node.spelling or 'a list'} in {brief(self.text)} has no numerical value here")
            parts: list[Any] = []
            for child in node.children:
                parts.append((yield child))
            match node.kind:
                case "number":
                    return acb(fmpz(node.value))
                case "decimal":
                    return acb(arb(node.spelling))
                case "name":
                    return self._named(node.spelling, x, bits)
                case "call" if node.spelling in _MEROMORPHIC:
                    return getattr(parts[0], node.spelling)()
                case "call":
                    return getattr(parts[0], node.spelling)(analytic=is_analytic)
                case "negative" | "subtrahend":
                    return -parts[0]
                case "divisor":
                    return 1 / parts[0]
                case "power":
                    if node.children[1].kind == "number":
                        return parts[0] ** node.children[1].value
                    return parts[0].pow(parts[1], analytic=is_analytic)
                case "sum":
                    return sum(parts[1:], parts[0])
            return math.prod(parts[1:], start=parts[0])

        with precision(bits):
            return fold(node or self.tree, visit)

    def _root(self, node: Expr) -> Any:
        if node.position not in self._roots:
            text = re.match(r"CRootOf\([^()]*\)", self.text[node.position :])
            if text is None:
                raise NoFormulaError(f"the root in {brief(self.text)} has no numerical value here")
            self._roots[node.position] = ClosedFormField()(text[0])
        return self._roots[node.position]

    def _named(self, name: str, x: acb, bits: int) -> acb:
        if name == self.variable:
            return x
        if name in self.values:
            value = self.values[name]
            if isinstance(value, Exception):
                raise value
            return value.ball(x, bits) if isinstance(value, Formula) else acb(value)
        if name in ("pi", "I", "e"):
            return acb.pi() if name == "pi" else acb(0, 1) if name == "I" else acb(1).exp()
        if self.variable and (divided := re.fullmatch(rf"{re.escape(self.variable)}_(\d+)", name)):
            return x ** int(divided[1]) / arb.fac_ui(int(divided[1]))
        raise NoFormulaError(f"{name} in {brief(self.text)} has no numerical value")

    def __call__(self, x: float) -> complex:
        for bits in PRECISIONS:
            if (value := rounded(self.ball(acb(x), bits))) is not None:
                return value
        return NAN

    def is_bounded(self, a: float, b: float) -> bool:
        """Whether the formula is proved bounded between two points."""
        with precision(PRECISIONS[0]):
            return self.ball(acb(arb(a).union(arb(b))), PRECISIONS[0]).is_finite()

    def _factors(self) -> Iterator[Expr]:
        """Parts whose being analytic makes the whole so, apart from powers of x and of log x."""

        def is_variable(node: Expr) -> bool:
            return node.kind == "name" and node.spelling == self.variable

        waiting = [(self.tree, False)]
        while waiting:
            node, is_divisor = waiting.pop()
            first = node.children[0] if node.children else node
            if node.kind in ("product", "group", "negative", "subtrahend") or (node.kind == "sum" and not is_divisor):
                waiting += [(child, is_divisor) for child in node.children]
            elif node.kind == "divisor" and not is_divisor:
                waiting.append((first, True))
            elif node.kind == "power" and node.children[1].kind == "number":
                waiting.append((first, is_divisor))
            elif not (is_variable(node) or (node.spelling == "log" and is_variable(first) and not is_divisor)):
                yield Expr("divisor", (node,)) if is_divisor else node

    def converges_within(self, radius: float) -> bool:
        """Whether the expansion at 0 is proved to converge to the formula on the closed disc."""
        factors, boxes = list(self._factors()), [(0.0, 0.0, radius)]
        for tried, (u, v, half) in enumerate(boxes):
            if math.hypot(max(abs(u) - half, 0), max(abs(v) - half, 0)) > radius:
                continue
            if tried > 4000:
                return False
            box = acb(arb(u, half), arb(v, half))
            if not all(self.ball(box, 64, node, is_analytic=True).is_finite() for node in factors):
                if half < radius / 2**12:
                    return False
                boxes += [(u + i * half / 2, v + j * half / 2, half / 2) for i in (-1, 1) for j in (-1, 1)]
        return True


def constant(value: Any, meaning: str, values: dict[str, Any] | None = None) -> Formula:
    """A number of any kind, or its text."""
    if isinstance(value, float | complex):
        return Formula("c", values={"c": value})
    if value is None or isinstance(value, bool | list | tuple | dict):
        raise TypeError(f"{meaning} must be a number, or a text such as 'pi/2', not {brief(value)}")
    return Formula(str(value), values=values)


def real(value: Any, meaning: str, values: dict[str, Any] | None = None) -> float:
    number = constant(value, meaning, values)(0)
    if number.imag != 0 or not math.isfinite(number.real):
        raise DomainError(f"{meaning} must be a finite real number, not {brief(value)}")
    return number.real
