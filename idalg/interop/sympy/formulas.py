"""Elements to SymPy expressions, from the syntax tree of their exact formula."""

import re
from typing import Any

import sympy

from categories import IntegroDifferentialRings, ParseError, Rings
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.conversions import reader_for
from idalg.expr.evaluation import evaluate
from idalg.expr.tokens import canonical_name
from idalg.expr.tree import Expr, Visit, fold
from idalg.interop.sympy.common import NoSymPyFormError, fresh_name, is_over, names_in, no_form, plain_ring
from idalg.interop.sympy.words import Words
from idalg.reduction.generic import GenericConstants, GenericRing
from idalg.rings.base import IntegroDifferentialRing
from idalg.rings.one_variable import OneVariable
from idalg.special.base import RationalCombinations
from idalg.special.transseries.field import TransseriesField

FUNCTIONS = {
    name: getattr(sympy, name) for name in ("exp", "log", "sin", "cos", "sinh", "cosh", "sqrt", "atan", "polylog")
}


def formula(element: Any) -> Any:
    ring = plain_ring(element.parent())
    while element.parent() is not ring:
        element = element._plain
    return _Writer(element).expression()


class _Writer:
    def __init__(self, element: Any) -> None:
        ring = element.parent()
        self.element, self.ring = element, ring._functions if isinstance(ring, GenericConstants) else ring
        self.reader, self.taken = reader_for(self.ring), names_in(self.ring)
        self.names = {canonical_name(name): sympy.Symbol(name) for name in self.taken if name.isidentifier()}
        if is_over(self.ring, ClosedFormField):
            self.names |= {"pi": sympy.pi, "I": sympy.I}
        self.is_generic = isinstance(self.ring, GenericRing)
        self.x = sympy.Symbol(self.ring._names[0]) if isinstance(self.ring, OneVariable) else None
        if self.is_generic:
            if self.ring not in Rings().Commutative():
                raise self.refusal("functions commute there; use GenericRing(..., commutative=True)")
            self.x = sympy.Symbol(fresh_name(self.taken, "x"))
            self.names |= {canonical_name(name): sympy.Function(name)(self.x) for name in self.ring._names}
        self.words = Words(self.x, self.definite)

    def refusal(self, reason: str) -> NoSymPyFormError:
        return no_form(self.element, reason)

    def unknown(self, name: str) -> NoSymPyFormError:
        return self.refusal(f"{name} is not known there; give the elements of {self.ring} a method to_sympy")

    def expression(self) -> Any:
        try:
            tree = self.reader.parse(repr(self.element))
        except ParseError:
            raise self.unknown("its notation") from None
        return fold(tree, self.visit)

    def value(self, node: Expr) -> Any:
        return self.ring(evaluate(node, self.reader))

    def visit(self, node: Expr) -> Visit[Any]:
        name = node.spelling
        if node.kind in ("number", "decimal"):
            return sympy.Rational(*map(int, evaluate(node, self.reader)._as_fraction()))
        if name == "O" and (node.kind == "call" or name not in self.names):
            raise self.refusal("this series has no closed formula; truncate(n) gives its first terms")
        if node.kind == "name":
            return self.name(name)
        if node.kind == "call" and name == "CRootOf":
            names, z = self.names, sympy.Symbol("z")
            self.names = {"z": z}
            polynomial, index = (yield node.children[0]), (yield node.children[1])
            self.names = names
            return sympy.CRootOf(polynomial, z, index)
        values = []
        for child in node.children:
            values.append((yield child))
        match node.kind:
            case "sum":
                return sympy.Add(*values)
            case "product":
                return sympy.Mul(*values)
            case "power":
                return sympy.Pow(*values)
            case "negative" | "subtrahend":
                return -values[0]
            case "divisor":
                return 1 / values[0]
            case "sequence":
                return values
            case "call":
                return self.call(node, values)
        return values[0]

    def name(self, name: str) -> Any:
        if name in self.names:
            return self.names[name]
        if self.x is not None and (divided := re.fullmatch(rf"{re.escape(canonical_name(self.x.name))}_(\d+)", name)):
            return self.x ** int(divided[1]) / sympy.factorial(int(divided[1]))
        raise self.unknown(name)

    def call(self, node: Expr, values: list[Any]) -> Any:
        name = node.spelling
        if name in FUNCTIONS:
            return FUNCTIONS[name](*values)
        if name == "solution":
            raise self.refusal("it is given by a differential equation; use to_holonomic() or truncate(n)")
        if self.x is None or not isinstance(self.ring, IntegroDifferentialRing):
            raise self.unknown(name)
        if name == "D":
            return values[0].diff(self.x)
        if self.is_generic and self.ring not in IntegroDifferentialRings().MultiplicativeEvaluation():
            raise self.refusal("evaluation is multiplicative there; use GenericRing(..., multiplicative=True)")
        if name == "E" and self.is_generic:
            return values[0].subs(self.x, 0)
        if name == "Int":
            return self.integral(values[0], lambda: self.value(node.children[0]))
        if name == "G":
            return self.words.expression(values[0])
        raise self.unknown(name)

    def definite(self, integrand: Any, lower: Any, upper: Any) -> Any:
        t = sympy.Symbol(fresh_name(self.taken | {symbol.name for symbol in integrand.atoms(sympy.Symbol)}))
        return sympy.Integral(integrand.xreplace({self.x: t}), (t, lower, upper))

    def integral(self, integrand: Any, element: Any) -> Any:
        """The ring's ∫, as a convergent definite integral. ``element()`` is the integrand in the ring."""
        if isinstance(self.ring, TransseriesField):
            large, constant, _ = element().integral().split()
            if large or constant:
                raise self.refusal(
                    "an integral that diverges at infinity has no lower limit; use terms(n) or derivative()"
                )
            return -self.definite(integrand, self.x, sympy.oo)
        if not isinstance(self.ring, RationalCombinations):
            return self.definite(integrand, 0, self.x)
        poles = element().truncate(0)
        return formula(poles.integral()) + self.definite(integrand - formula(poles), 0, self.x)
