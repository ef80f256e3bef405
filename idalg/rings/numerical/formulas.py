"""Formulas in ball arithmetic, so that cancellation is noticed and no pole is missed."""

import math
from collections.abc import Callable, Iterator, Mapping

from flint import acb, arb, ctx

from categories import DomainError
from categories.limits import spend
from idalg.constants.closed_form.field import ClosedFormField
from idalg.expr.evaluation import Algebra, evaluate
from idalg.expr.tree import Expr, Visit, call, fold, group, integer, joined, name, raised
from idalg.numerics.balls import UNKNOWN, Balls
from idalg.numerics.jets import Jet, Primitive
from idalg.numerics.precision import precision

Number = Callable[[], acb]  # its ball at the precision in force
Values = Mapping[str, Number | DomainError]  # of the parameters; one without a value has its error


def remembered(number: Number) -> Number:
    known: dict[int, acb] = {}
    return lambda: known[ctx.prec] if ctx.prec in known else known.setdefault(ctx.prec, number())


class _AtPoint(Balls):
    """The names of a formula, where its variable is the ball x."""

    def __init__(self, formula: "Formula", x: acb, analytic: bool = False) -> None:
        super().__init__({formula.variable: x}, analytic)
        self.formula = formula

    def whole(self, node: Expr) -> acb | None:
        return None if node.spelling in self.formula.primitives else super().whole(node)

    def is_name(self, spelling: str) -> bool:
        return spelling in self.values or spelling in self.formula.numbers

    def name(self, node: Expr) -> acb:
        value = None if node.spelling in self.values else self.formula.numbers.get(node.spelling)
        if isinstance(value, DomainError):
            raise value
        return super().name(node) if value is None else value()

    def call(self, node: Expr, arguments: list[acb]) -> acb:
        primitive = self.formula.primitives.get(node.spelling)
        return super().call(node, arguments) if primitive is None else primitive.ball(*arguments)


class _OnInterval(Algebra[Jet]):
    """The same, where the variable is the jet x."""

    def __init__(self, formula: "Formula", x: Jet) -> None:
        self.formula, self.x, self.constants = formula, x, _AtPoint(formula, UNKNOWN)

    def number(self, n: int) -> Jet:
        return self.x.constant(self.constants.number(n))

    def is_name(self, spelling: str) -> bool:
        return self.constants.is_name(spelling)

    def name(self, node: Expr) -> Jet:
        return self.x if node.spelling == self.formula.variable else self.x.constant(self.constants.name(node))

    def call(self, node: Expr, arguments: list[Jet]) -> Jet:
        *orders, z = arguments
        primitive = self.formula.primitives.get(node.spelling)
        return z.applied(node.spelling, *orders) if primitive is None else primitive.jet(z)


def _with_one_exponential(product: Expr) -> Expr:
    """Exponents cancel better in a sum: on an interval, exp(2kx)·exp(−kx²) has a far wider ball than its exponent."""
    exponents = [group(factor.children[0]) for factor in product.children if factor.calls("exp")]
    if len(exponents) < 2:
        return product
    others = [factor for factor in product.children if not factor.calls("exp")]
    return joined("product", [call("exp", joined("sum", exponents)), *others])


class Formula:
    """An expression as a function of one ``variable``, at the precision in force.

    Each constant part and each integral gets a name of its own, so that it is computed once for all points.
    """

    def __init__(
        self,
        expr: Expr,
        variable: str = "",
        values: Values | None = None,
        primitives: Mapping[str, Primitive] | None = None,
    ) -> None:
        self.expr, self.variable, self.values = expr, variable, values or {}
        self.numbers, self.primitives = dict(self.values), dict(primitives or {})
        self._names: dict[Expr, str] = {}
        self._inner: list[Formula] = []  # the integrands and the constant parts
        self._body = fold(expr, self._prepared)
        self._size = sum(1 for _ in self._body.walk())

    def _is_divided_power(self, node: Expr) -> bool:
        stem, _, index = node.spelling.rpartition("_")
        return bool(stem) and stem == self.variable and index.isdecimal() and node.spelling not in self.values

    def varies(self, expr: Expr) -> bool:
        names = (node for node in expr.walk() if node.kind == "name")
        return any(node.spelling == self.variable or self._is_divided_power(node) for node in names)

    def _named(self, number: Number) -> Expr:
        self.numbers[spelling := f"#{len(self.numbers)}"] = remembered(number)
        return name(spelling)

    def _prepared(self, node: Expr) -> Visit[Expr]:
        if node.calls("CRootOf"):
            root = ClosedFormField()(node)
            return self._named(lambda: root._ball(ctx.prec))
        if node.kind == "name" and self._is_divided_power(node):
            n = int(node.spelling.rpartition("_")[2])
            scale = self._named(lambda: 1 / acb(arb.fac_ui(n)))
            return group(joined("product", [scale, raised(name(self.variable), integer(n))]))
        is_whole = node.kind in ("call", "group", "power", "product", "sum")
        if self.variable and is_whole and not self.varies(node):
            self._inner.append(Formula(node, values=self.values))
            return self._named(self._inner[-1].value)
        if node.calls("integral") and len(node.children) == 4:
            integrand, t, lower, upper = node.children
            spelling = self._names.setdefault(call("integral", integrand, t, lower), f"∫{len(self._names)}")
            if spelling not in self.primitives and not self.varies(lower):
                start = Formula(lower, values=self.values)
                self._inner.append(Formula(integrand, t.spelling, self.values))
                self.primitives[spelling] = Primitive(self._inner[-1], remembered(start.value))
            return call(spelling, (yield upper))
        if node.kind == "product":
            node = _with_one_exponential(node)
        children = []
        for child in node.children:
            children.append((yield child))
        return node.with_children(children)

    def ball(self, x: acb, analytic: bool = False) -> acb:
        spend(self._size * (1 + ctx.prec // 512), "these numerical values")
        return evaluate(self._body, _AtPoint(self, x, analytic))

    def jet(self, x: Jet) -> Jet:
        spend(self._size * ctx.cap * ctx.prec // 192, "these numerical values")
        return evaluate(self._body, _OnInterval(self, x))

    def has_integrals(self) -> bool:
        return any(node.calls("integral") for node in self.expr.walk())

    def require_values(self) -> None:
        """Raise the error of any name or function that has no value."""
        for inner in self._inner:
            inner.require_values()
        with precision(96):
            self.value()

    def value(self) -> acb:
        """The ball of a formula without a variable."""
        return self.ball(UNKNOWN)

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
        factors = [Formula(factor, self.variable, self.values) for factor in self._factors()]
        boxes = [(0.0, 0.0, radius)]
        for tried, (u, v, half) in enumerate(boxes):
            if math.hypot(max(abs(u) - half, 0), max(abs(v) - half, 0)) > radius:
                continue
            if tried > 4000:
                return False
            with precision(64):
                box = acb(arb(u, half), arb(v, half))
                is_analytic = all(factor.ball(box, analytic=True).is_finite() for factor in factors)
            if not is_analytic:
                if half < radius / 2**12:
                    return False
                boxes += [(u + i * half / 2, v + j * half / 2, half / 2) for i in (-1, 1) for j in (-1, 1)]
        return True
