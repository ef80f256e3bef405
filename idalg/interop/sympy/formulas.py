"""Elements to SymPy's expressions: the value of their tree in the algebra of those."""

from collections.abc import Sequence
from typing import cast

import sympy

from categories import Element, IntegroDifferentialRings, Parent, ParseError, Rings
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.conversions import reader_for
from idalg.expr.capitals import is_parameter
from idalg.expr.evaluation import Algebra, evaluate
from idalg.expr.printing import shown_expr
from idalg.expr.tokens import canonical_name
from idalg.expr.tree import Expr, fresh_name
from idalg.interop.sympy.common import (
    NoSymPyFormError,
    SymPyExpr,
    is_over,
    names_in,
    no_form,
    smooth_constants,
    variable_of,
)
from idalg.interop.sympy.words import Words
from idalg.reduction.generic import GenericConstants, GenericRing
from idalg.rings.induced import InducedElement
from idalg.special.base import RationalCombination, RationalCombinations
from idalg.special.smooth.formulas import NAMES
from idalg.special.smooth.table import KNOWN
from idalg.special.transseries.field import TransseriesField

_FUNCTIONS = ("exp", "log", "sin", "cos", "sinh", "cosh", "sqrt", "atan", "polylog")


def formula(element: Element) -> SymPyExpr:
    while isinstance(element, InducedElement):  # in a formula, Int is the integration of the plain ring
        element = element._plain
    return evaluate(shown_expr(element), _Expressions(element))


def kernel_formula(expr: Expr, ring: Parent, t: str) -> SymPyExpr:
    """A formula in the variable of a ring and in a second one."""
    return _Expressions(ring.zero()).binding(expr, t)[0]


class _Expressions(Algebra[SymPyExpr]):
    """What the formula of ``element`` means in SymPy. All its symbols are made here, and kept in ``names``."""

    def __init__(self, element: Element) -> None:
        ring = element.parent()
        self.element, self.ring = element, ring._functions if isinstance(ring, GenericConstants) else ring
        self.taken, variable = names_in(self.ring), variable_of(self.ring)
        self.names = {canonical_name(name): sympy.Symbol(name) for name in self.taken if name.isidentifier()}
        self.functions: Sequence[str] = _FUNCTIONS
        self.unspecified: Sequence[str] = ()
        self.x = None if variable is None else self.names[variable]
        if is_over(self.ring, ClosedFormField):
            self.names |= {"pi": sympy.pi, "I": sympy.I}
        if (smooth := smooth_constants(self.ring)) is not None:
            self.names |= {name: number for number, name in NAMES.items()}
            self.functions, self.unspecified = (*KNOWN, "sqrt"), smooth.functions
        if isinstance(self.ring, GenericRing):
            if self.ring not in Rings().Commutative():
                raise self.refusal("functions commute there; use GenericRing(..., commutative=True)")
            self.x = sympy.Symbol(fresh_name(self.taken, "x"))
            self.names |= {name: sympy.Function(name)(self.x) for name in self.ring.variable_names()}
        self.words = Words(self.x, self.definite)

    def refusal(self, reason: str) -> NoSymPyFormError:
        return no_form(self.element, reason)

    def unknown(self, name: str) -> NoSymPyFormError:
        if name == "O":
            return self.refusal("this series has no closed formula; truncate(n) gives its first terms")
        if name == "solution":
            return self.refusal("it is given by a differential equation; use to_holonomic() or truncate(n)")
        return self.refusal(f"{name} is not known there; give the elements of {self.ring} a method to_sympy")

    def parse(self, text: str) -> Expr:
        try:
            return reader_for(self.ring).parse(text)
        except ParseError:
            raise self.unknown("its notation") from None

    def number(self, n: int) -> SymPyExpr:
        return sympy.Integer(n)

    def is_name(self, spelling: str) -> bool:
        return spelling in self.names

    def name(self, node: Expr) -> SymPyExpr:
        if is_parameter(node):
            return sympy.Symbol(node.spelling)
        if node.spelling in self.names:
            return self.names[node.spelling]
        stem, _, n = node.spelling.rpartition("_")
        if self.x is not None and stem == self.x.name and n.isdecimal():  # a divided power
            return self.x ** int(n) / sympy.factorial(int(n))
        raise self.unknown(node.spelling)

    def sequence(self, node: Expr, entries: list[SymPyExpr]) -> SymPyExpr:
        return entries

    def sum(self, summands: list[SymPyExpr]) -> SymPyExpr:
        return sympy.Add(*summands)

    def product(self, factors: Sequence[Expr], values: list[SymPyExpr]) -> SymPyExpr:
        pairs = zip(factors, values, strict=True)
        return sympy.Mul(*(1 / value if factor.kind == "divisor" else value for factor, value in pairs))

    def whole(self, node: Expr) -> SymPyExpr:
        if node.calls("CRootOf"):
            polynomial, z = self.binding(node.children[0], "z")
            return sympy.CRootOf(polynomial, z, evaluate(node.children[1], self))
        if node.calls("integral") and smooth_constants(self.ring) is not None:
            integrand, variable, *limits = node.children
            body, t = self.binding(integrand, variable.spelling)
            return sympy.Integral(body, (t, *(evaluate(limit, self) for limit in limits)))
        return None

    def binding(self, body: Expr, name: str) -> tuple[SymPyExpr, SymPyExpr]:
        """The value of an expression in a variable of its own, and that variable."""
        outer, symbol = self.names, sympy.Symbol(name)
        self.names = outer | {name: symbol}
        value, self.names = evaluate(body, self), outer
        return value, symbol

    def call(self, node: Expr, arguments: list[SymPyExpr]) -> SymPyExpr:
        name, f = node.spelling, arguments[0]
        if (stem := name.rstrip("'")) in self.unspecified:
            x = sympy.Symbol("x") if self.x is None else self.x
            return sympy.Function(stem)(x).diff(x, len(name) - len(stem)).subs(x, f)
        if name in self.functions:
            return getattr(sympy, name)(*arguments)
        if self.x is None or name not in ("D", "E", "Int", "G"):
            raise self.unknown(name)
        if name == "D":
            return f.diff(self.x)
        is_generic = isinstance(self.ring, GenericRing)
        if is_generic and self.ring not in IntegroDifferentialRings().MultiplicativeEvaluation():
            raise self.refusal("evaluation is multiplicative there; use GenericRing(..., multiplicative=True)")
        if name == "E":
            if not is_generic:
                raise self.unknown(name)
            return f.subs(self.x, 0)
        return self.words.value(tuple(f)) if name == "G" else self.integral(f, node.children[0])

    def definite(self, integrand: SymPyExpr, lower: SymPyExpr, upper: SymPyExpr) -> SymPyExpr:
        t = sympy.Symbol(fresh_name(self.taken | {symbol.name for symbol in integrand.atoms(sympy.Symbol)}))
        return sympy.Integral(integrand.xreplace({self.x: t}), (t, lower, upper))

    def integral(self, integrand: SymPyExpr, tree: Expr) -> SymPyExpr:
        """The ring's ∫, as a convergent definite integral."""
        if isinstance(self.ring, TransseriesField):
            large, constant, _ = self.ring(tree).integral().split()
            if large or constant:
                raise self.refusal(
                    "an integral that diverges at infinity has no lower limit; use terms(n) or derivative()"
                )
            return -self.definite(integrand, self.x, sympy.oo)
        if not isinstance(self.ring, RationalCombinations):
            return self.definite(integrand, 0, self.x)
        poles = cast(RationalCombination, self.ring(tree)).truncate(0)
        return formula(poles.integral()) + self.definite(integrand - formula(poles), 0, self.x)
