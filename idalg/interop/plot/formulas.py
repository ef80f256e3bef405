"""Formulas in ball arithmetic, so that cancellation is noticed and no pole is missed."""

import math
from collections.abc import Iterator, Mapping
from functools import lru_cache

from flint import acb, arb, ctx

from categories import DomainError, as_element, brief
from idalg.constants.closed_form.element import Constant
from idalg.constants.closed_form.field import ClosedFormField
from idalg.expr.evaluation import evaluate
from idalg.expr.printing import expr_of
from idalg.expr.syntax import parse
from idalg.expr.tree import Expr, integer, name, raised
from idalg.numerics.balls import Balls
from idalg.numerics.precision import first_answer, precision

PRECISIONS = (96, 512, 4096)
NAN = complex(math.nan, math.nan)
Values = Mapping[str, "Formula | complex | DomainError"]  # of the parameters; one without a value has its error


def rounded(ball: acb) -> complex | None:
    """The value if the ball is narrow, with an imaginary part that may be 0 set to 0."""
    if not ball.is_finite() or not (ball.rel_accuracy_bits() >= 40 or abs(ball) < arb(2) ** -1000):
        return None
    return complex(float(ball.real), 0 if ball.imag.contains(0) else float(ball.imag))


class _AtPoint(Balls):
    """The names of a formula, where its variable is the ball x."""

    def __init__(self, formula: "Formula", x: acb, analytic: bool = False) -> None:
        super().__init__({formula.variable: x}, analytic)
        self.formula, self.x = formula, x

    def root(self, node: Expr) -> acb:
        return _root(node)._ball(ctx.prec)

    def is_name(self, spelling: str) -> bool:
        return spelling in self.values or spelling in self.formula.values

    def name(self, node: Expr) -> acb:
        value = self.formula.values.get(node.spelling)
        if isinstance(value, DomainError):
            raise value
        if value is not None:
            return value.ball(self.x) if isinstance(value, Formula) else acb(value)
        stem, _, index = node.spelling.rpartition("_")
        if stem and stem == self.formula.variable and index.isdecimal():  # a divided power
            return self.x ** int(index) / arb.fac_ui(int(index))
        return super().name(node)


@lru_cache(maxsize=256)
def _root(node: Expr) -> Constant:
    return ClosedFormField()(node)


class Formula:
    """An expression as a function of one ``variable``."""

    def __init__(self, expr: Expr, variable: str = "", values: Values | None = None) -> None:
        self.expr, self.variable, self.values = expr, variable, values or {}

    def ball(self, x: acb) -> acb:
        """The value at the precision in force."""
        return evaluate(self.expr, _AtPoint(self, x))

    def __call__(self, x: float) -> complex:
        value = first_answer(lambda bits: rounded(self.ball(acb(x))), PRECISIONS)
        return NAN if value is None else value

    def is_bounded(self, a: float, b: float) -> bool:
        """Whether the formula is proved bounded between two points."""
        with precision(PRECISIONS[0]):
            return self.ball(acb(arb(a).union(arb(b)))).is_finite()

    def _factors(self) -> Iterator[Expr]:
        """Parts whose being analytic makes the whole so, apart from powers of x and of log x."""
        waiting = [(self.expr, False)]
        while waiting:
            node, is_divisor = waiting.pop()
            first = node.children[0] if node.children else node
            is_product = node.kind in ("product", "neighbour", "group", "labelled", "negative", "subtrahend")
            is_logarithm = node.calls("log") and first.is_name(self.variable)
            if is_product or (node.kind == "sum" and not is_divisor):
                waiting += [(child, is_divisor) for child in node.children]
            elif node.kind == "divisor":
                waiting.append((first, not is_divisor))
            elif node.kind == "power" and node.children[1].kind == "number":
                waiting.append((first, is_divisor))
            elif not (node.is_name(self.variable) or (is_logarithm and not is_divisor)):
                yield raised(node, integer(-1)) if is_divisor else node

    def converges_within(self, radius: float) -> bool:
        """Whether the expansion at 0 is proved to converge to the formula on the closed disc."""
        factors, boxes = list(self._factors()), [(0.0, 0.0, radius)]
        for tried, (u, v, half) in enumerate(boxes):
            if math.hypot(max(abs(u) - half, 0), max(abs(v) - half, 0)) > radius:
                continue
            if tried > 4000:
                return False
            with precision(64):
                balls = _AtPoint(self, acb(arb(u, half), arb(v, half)), analytic=True)
                is_analytic = all(evaluate(factor, balls).is_finite() for factor in factors)
            if not is_analytic:
                if half < radius / 2**12:
                    return False
                boxes += [(u + i * half / 2, v + j * half / 2, half / 2) for i in (-1, 1) for j in (-1, 1)]
        return True


def constant(value: object, meaning: str, values: Values | None = None) -> Formula:
    """A number of any kind, or its text."""
    if isinstance(value, float | complex):
        return Formula(name("c"), values={"c": value})
    if value is None or isinstance(value, bool | list | tuple | dict):
        raise TypeError(f"{meaning} must be a number, or a text such as 'pi/2', not {brief(value)}")
    element = as_element(value)  # a number of SymPy or Sage, such as pi, comes by the text that they write
    return Formula(parse(str(value)) if element is None else expr_of(element), values=values)


def real(value: object, meaning: str, values: Values | None = None) -> float:
    number = constant(value, meaning, values)(0)
    if number.imag != 0 or not math.isfinite(number.real):
        raise DomainError(f"{meaning} must be a finite real number, not {brief(value)}")
    return number.real
