"""A ring's reader for the trees of SymPy's expressions, whose roots and logarithms are principal values.

One is taken only where the ring's own is the same function: on the real line for polynomials, exponential
polynomials and rational functions, for large x for transseries, and otherwise for small x > 0.
"""

from collections.abc import Callable, Container
from contextlib import suppress
from math import factorial
from typing import cast

from categories import (
    AnElement,
    DomainError,
    Element,
    IdalgError,
    IntegroDifferentialRings,
    Parent,
    UnsupportedError,
    brief,
    limits,
)
from idalg.constants.base import ComplexNumber
from idalg.constants.closed_form.field import QUOTIENTS, ClosedFormField
from idalg.constants.closed_form.logarithms import INVERSES
from idalg.constants.conversions import ABSENT, FUNCTIONS
from idalg.constants.number_field import NumberField
from idalg.constants.ordered import Ordered
from idalg.constants.rationals import QQ
from idalg.expr.evaluation import evaluate
from idalg.expr.printing import expr_of
from idalg.expr.reader import Reader, Value
from idalg.expr.tree import Expr, call, integer, name, substituted, ungrouped
from idalg.expr.writing import text_of
from idalg.interop.sympy.common import is_over
from idalg.reduction.generic import GenericRing
from idalg.rings.base import Function
from idalg.rings.exponential import ExponentialPolynomialRing
from idalg.rings.laurent_log import LaurentLog, LaurentLogRing
from idalg.rings.one_variable import OneVariable
from idalg.rings.polynomial import PolynomialRing
from idalg.rings.rational import RationalFunctionField
from idalg.special.dfinite.ring import DFiniteRing
from idalg.special.transseries.field import Transseries

INFINITY = name("∞")
# These functions vanish at 0, and so are the integrals of their derivatives.
_DERIVATIVES: dict[str, Callable[[Function], Function]] = {
    "atan": lambda u: 1 / (1 + u**2),
    "atanh": lambda u: 1 / (1 - u**2),
    "asin": lambda u: (1 - u**2) ** QQ(-1, 2),
    "asinh": lambda u: (1 + u**2) ** QQ(-1, 2),
    "Si": lambda u: u.sin() / u,
    "Shi": lambda u: u.sinh() / u,
}
_PARTS: dict[str, Callable[[ComplexNumber], Element]] = {
    "re": lambda z: z.real(),
    "im": lambda z: z.imag(),
    "conjugate": lambda z: z.conjugate(),
}
_BY_EXPANSION = (*_DERIVATIVES, "polylog", "besselj", "besseli")
READABLE = {*FUNCTIONS, *QUOTIENTS, *_PARTS, *_BY_EXPANSION, *INVERSES}


def _order_at_0(key: int | tuple[int, int]) -> tuple[int, int]:
    """Least for the term that dominates. The key of x^k·log(x)^n is (k, n), or k where there are no logarithms."""
    return (key[0], -key[1]) if isinstance(key, tuple) else (key, 0)


class PrincipalReader(Reader[AnElement]):
    """``variable`` is the name of the ring's variable, and ``positive`` has the names that are declared so."""

    def __init__(self, ring: Parent[AnElement], variable: str | None, positive: Container[str]) -> None:
        super().__init__(ring, QQ, FUNCTIONS, ABSENT | {INFINITY.spelling: "all constants are finite"})
        self.variable, self.positive = variable, positive
        self.is_global = isinstance(ring, PolynomialRing | ExponentialPolynomialRing | RationalFunctionField)
        is_at_zero = isinstance(ring, OneVariable) and ring._truncated(ring.one(), 1) is not None
        self.has_expansions = is_at_zero and not ring.characteristic()
        self.is_multiplicative = ring in IntegroDifferentialRings().MultiplicativeEvaluation()

    def outside(self, node: Expr, reason: str) -> DomainError:
        return DomainError(f"{brief(text_of(node))} is not in {self.parent}: {reason}")

    def unread(self, node: Expr, advice: str) -> UnsupportedError:
        return UnsupportedError(f"{brief(text_of(node))} cannot be read in {self.parent}: {advice}")

    def is_variable(self, node: Expr) -> bool:
        return ungrouped(node).is_name(self.variable or "")

    def varies(self, node: Expr) -> bool:
        return any(map(self.is_variable, node.walk()))

    def value(self, node: Expr) -> Element:
        return self._element(evaluate(node, self))

    def function(self, node: Expr) -> Function:
        return cast(Function, self.parent(self.value(node)))

    def whole(self, node: Expr) -> Element | None:
        if node.kind == "power" and node.children[1].kind != "number":
            base, exponent = map(self.value, node.children)
            if exponent._as_integer() is None:
                self.require_principal(node, base, exponent)
            return self.power(base, exponent)
        if node.kind != "call":
            return None
        is_generator = len(node.children) == 1 and node.spelling.rstrip("'") in self.parent.variable_names()
        if is_generator and isinstance(self.parent, GenericRing):
            return self.generic_call(node)
        if node.spelling in INVERSES and not self.varies(node) and is_over(self.parent, ClosedFormField):
            constants = next(ring for ring in self.tower if isinstance(ring, ClosedFormField))
            return INVERSES[node.spelling](constants(self.value(node.children[0])))
        if node.spelling in INVERSES and node.spelling not in _BY_EXPANSION:
            raise self.unread(node, f"{node.spelling} is not known there; use SmoothFunctionRing")
        if node.spelling in _BY_EXPANSION:
            if not self.has_expansions:
                raise self.unread(node, f"{node.spelling} is not known there; use series, or SmoothFunctionRing")
            return self.bessel(node) if node.spelling.startswith("bessel") else self.primitive(node)
        return self.integral(node) if node.calls("integral") else super().whole(node)

    def call(self, node: Expr, arguments: list[Value]) -> Element:
        if node.spelling in QUOTIENTS:
            above, below = (self.call(call(part), arguments) if part else QQ(1) for part in QUOTIENTS[node.spelling])
            return self.divide(above, below)
        if node.spelling in _PARTS:
            if self.varies(node) or not is_over(self.parent, ClosedFormField):
                raise self.unread(node, f"{node.spelling} is taken only of the constants of a ClosedFormField")
            return _PARTS[node.spelling](cast(ComplexNumber, self.parent.base_ring()(arguments[0])))
        if node.spelling == "log":
            self.require_principal(node, self._element(arguments[0]), None)
        return super().call(node, arguments)

    def require_principal(self, node: Expr, base: Element, exponent: Element | None) -> None:
        """Refuse a power, or with the exponent ``None`` a logarithm, unless it has SymPy's branch here."""
        if self.parent.characteristic():
            raise self.outside(node, "there is no principal value in positive characteristic; give the element as text")
        varies, is_abstract = self.varies(node.children[0]), is_over(self.parent, NumberField)
        if varies and self.is_global:
            raise self.outside(
                node,
                "its branch depends on the variable; simplify it in SymPy with a real or positive symbol, "
                "or use LaurentLogRing, a ring of series, or SmoothFunctionRing",
            )
        if not is_abstract and not (varies and is_over(self.parent, ClosedFormField)):
            return
        if not is_abstract:
            if any(part.is_name("I") for part in expr_of(base).walk()) and not self.starts_off_cut(base):
                raise self.unread(node, "it may start on the branch cut; take the constant factor out first")
            return
        with suppress(DomainError):
            leading = QQ(self.leading_coefficient(base))
            if leading > 0 and (exponent is None or leading ** QQ(exponent) in QQ):
                return
        advice = "write that Symbol, or use ClosedFormField"
        raise self.outside(node, f"a NumberField does not say which root its generator is; {advice}")

    def leading_coefficient(self, f: Element) -> Element:
        """That of the term which dominates where the ring expands its functions, or 0 if none is found."""
        if isinstance(f, Transseries):
            return f.dominant_coefficient()
        if not isinstance(f, Function):
            return f
        if (constant := f._as_constant() if self.is_global else None) is not None:
            return constant
        if isinstance(f, LaurentLog) and f:
            return f._terms()[min(f._terms(), key=_order_at_0)]
        for n in range(limits.search.bit_length() + 1):
            if terms := {key: c for key, c in (f.parent()._truncated(f, 2**n) or {}).items() if c}:
                return terms[min(terms, key=_order_at_0)]
        return QQ.zero()

    def starts_off_cut(self, f: Element) -> bool:
        c = cast(ComplexNumber, self.parent.base_ring()(self.leading_coefficient(f)))
        with suppress(IdalgError):
            return cast(Ordered, c.real()) > 0 or cast(Ordered, c.imag() ** 2) > 0
        return False

    # Functions that are known by their expansions at 0

    def primitive(self, node: Expr) -> Element:
        *weights, argument = node.children
        u = self.function(argument)
        if not u._vanishes_below(1) or not all(n.kind == "number" and n.value for n in weights):
            raise self.unread(
                node, "the argument must vanish at 0, and a weight be a positive integer; use SmoothFunctionRing"
            )
        if u.is_zero():
            return u
        if node.calls("atan") and "atan" in self.parent._text_functions():
            return self.functions["atan"](u)
        if not weights:
            return (_DERIVATIVES[node.spelling](u) * u.derivative()).integral()
        polylog = u / (1 - u)  # of weight 0
        for _ in range(weights[0].value):
            polylog = (polylog * u.derivative() / u).integral()
        return polylog

    def bessel(self, node: Expr) -> Element:
        """J_n(cx) and I_n(cx), by Bessel's equation and the first term (cx/2)ⁿ/n!."""
        order, u = self.value(node.children[0])._as_integer(), self.function(node.children[1])
        c = u.derivative()._as_constant()
        if order is None or not c or u != c * self.parent.gen():
            raise self.unread(node, "the order must be an integer, and the argument a multiple of the variable")
        constants, names = self.parent.base_ring(), self.parent.variable_names()
        x, n, sign = PolynomialRing(constants, names).gen(), abs(order), 1 if node.calls("besselj") else -1
        equation = [sign * (c * x) ** 2 - n**2, x, x**2]
        y = DFiniteRing(constants, names).solution(equation, (c * x / 2) ** n / factorial(n))
        return self.parent(y if order >= 0 else (-sign) ** n * y)

    # Calculus

    def generic_call(self, node: Expr) -> Element:
        """A generator of a ``GenericRing``, or a derivative of it, at the variable or at 0."""
        generator, [point] = node.spelling.rstrip("'"), node.children
        f = self.function(name(generator)).derivative(len(node.spelling) - len(generator))
        if self.is_variable(point):
            return f
        if ungrouped(point) == integer(0) and self.is_multiplicative:
            return f.evaluation()
        raise self.outside(node, "its functions are taken only at the variable, and with multiplicative=True at 0")

    def integral(self, node: Expr) -> Element:
        integrand, t, lower, upper = node.children
        if self.variable is None or self.varies(integrand):
            raise self.unread(node, "evaluate it in SymPy with doit(), or use SmoothFunctionRing")
        F = self.function(substituted(integrand, {t.spelling: name(self.variable)})).integral()
        start, end = (self.at_limit(node, F, ungrouped(limit)) for limit in (lower, upper))
        return end - start

    def is_positive(self, node: Expr) -> bool:
        """Whether this is proved, by a certified sign or from the signs of the parts. The variable is positive."""
        if node.kind == "name" and (node.spelling in self.positive or self.is_variable(node)):
            return True
        with suppress(IdalgError):
            return cast(Ordered, ClosedFormField()(node)) > 0
        if node.kind == "power" and node.children[1].kind == "number":
            return self.is_positive(node.children[0])
        return node.kind in ("sum", "product", "divisor", "group") and all(map(self.is_positive, node.children))

    def at_limit(self, node: Expr, F: Function, limit: Expr) -> Element:
        """The antiderivative at a limit, if the integral converges there and meets no pole on the way."""
        ring = self.parent
        if self.is_variable(limit):
            return F
        if isinstance(F, Transseries):
            vanishes = limit == INFINITY and not F.split()[0]
        elif self.is_global or (isinstance(ring, LaurentLogRing) and self.is_positive(limit)):
            return ring(F(self.function(limit) if self.varies(limit) else self.value(limit)))
        elif limit != integer(0):
            vanishes = False
        elif isinstance(ring, GenericRing):
            vanishes = self.is_multiplicative
        else:
            vanishes = (self.has_expansions or isinstance(ring, LaurentLogRing)) and F._vanishes_below(1)
        if not vanishes:
            raise self.unread(
                node, f"it diverges at {text_of(limit)}, or has no exact value there; use doit(), or SmoothFunctionRing"
            )
        return ring.zero()
