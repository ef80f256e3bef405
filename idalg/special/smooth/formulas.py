"""Formulas: SymPy expressions in X, kept as sums of products.

No symbol carries assumptions, so whatever SymPy rewrites by itself holds for all complex values. Integrals and
unspecified functions have nodes of our own, which SymPy can differentiate and otherwise leaves alone.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, Self

import sympy as sp

from categories import LimitError, brief
from idalg.constants.closed_form.element import Constant
from idalg.expr.tree import Expr
from idalg.expr.writing import text_of
from idalg.numerics.balls import NUMBERS

Formula = Any  # an expression of SymPy, which has no types to check against
Printer = Any

X = sp.Symbol("#")  # no parameter can have this name
NAMES = {getattr(sp, name): name for name in NUMBERS}  # of the numbers that have one
MOST_TERMS = 3000


class Integrand(sp.AtomicExpr):
    """A formula in X, sealed so that substitutions do not reach its bound variable."""

    __slots__ = ("formula",)
    is_commutative = True

    def __new__(cls, formula: Formula) -> Self:
        sealed = super().__new__(cls)
        sealed.formula = formula
        return sealed

    def _hashable_content(self) -> tuple[Formula]:
        return (self.formula,)

    def _sympystr(self, printer: Printer) -> str:
        return f"[{printer.doprint(self.formula)}]"


class Root(sp.AtomicExpr):
    """A real algebraic number with its ``tree`` CRootOf(p, i), where p is its minimal polynomial."""

    __slots__ = ("number", "tree", "key")
    is_commutative = True

    def __new__(cls, number: Constant, tree: Expr) -> Self:
        root = super().__new__(cls)
        root.number, root.tree = number, tree
        root.key = tuple((node.kind, node.value) for node in tree.walk())  # SymPy sorts by it
        return root

    def _hashable_content(self) -> tuple[object]:
        return (self.key,)

    def _sympystr(self, printer: Printer) -> str:
        return text_of(self.tree)


class Primitive(sp.Function):
    """The integral of an ``Integrand`` from a constant to a formula."""

    is_commutative = True

    @classmethod
    def eval(cls, integrand: Integrand, lower: Formula, upper: Formula) -> Formula:
        return sp.S.Zero if lower == upper else None

    def _eval_derivative(self, symbol: Formula) -> Formula:
        integrand, _, upper = self.args
        return at(integrand.formula, upper) * upper.diff(symbol)


class Unspecified(sp.Function):
    """f⁽ⁿ⁾(z), with the arguments f, n and z."""

    is_commutative = True

    def _eval_derivative(self, symbol: Formula) -> Formula:
        name, order, argument = self.args
        return Unspecified(name, order + 1, argument) * argument.diff(symbol)


def at(formula: Formula, value: Formula) -> Formula:
    """The substitution, within the limit on the size of numbers."""
    if not formula.has(X):
        return formula
    if formula == X:
        return value
    arguments = [at(argument, value) for argument in formula.args]
    if isinstance(formula, sp.exp):
        return exponential(*arguments)
    return power(*arguments) if formula.is_Pow else formula.func(*arguments)


def exponential(z: Formula) -> Formula:
    return sp.Mul(*map(_exponential, sp.Add.make_args(z)))


def parts(formula: Formula) -> Iterator[Formula]:
    """All nodes, those of integrands too."""
    for node in sp.preorder_traversal(formula):
        yield from parts(node.formula) if isinstance(node, Integrand) else [node]


@lru_cache(maxsize=16384)
def varies(formula: Formula) -> bool:
    """Whether the variable occurs."""
    return formula == X or any(map(varies, formula.args))


@lru_cache(maxsize=16384)
def is_generic(formula: Formula) -> bool:
    """Whether a parameter or an unspecified function occurs."""
    return any(node.is_Symbol and node != X for node in parts(formula))


def is_undefined(formula: Formula) -> bool:
    return formula.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds)


def monomials(formula: Formula) -> dict[Formula, Formula]:
    """The constant coefficient of each product of factors with X."""
    found: dict[Formula, list[Formula]] = {}
    for term in sp.Add.make_args(formula) if formula != 0 else ():
        c, monomial = term.as_independent(X, as_Add=False)
        found.setdefault(monomial, []).append(c)
    return {monomial: sp.Add(*cs) for monomial, cs in found.items()}


def _distributed(factors: list[Formula]) -> Formula:
    total = sp.S.One
    for factor in factors:
        left, right = sp.Add.make_args(total), sp.Add.make_args(factor)
        if len(left) * len(right) > MOST_TERMS:
            raise LimitError(f"a product of smooth functions may have {MOST_TERMS} terms when it is multiplied out")
        products = (a * b for a in left for b in right)
        total = sp.Add(*(expanded(p) if any(map(_is_power_of_sum, sp.Mul.make_args(p))) else p for p in products))
    return total


def _is_power_of_sum(factor: Formula) -> bool:
    base, exponent = factor.as_base_exp()
    return bool(base.is_Add and exponent.is_Integer and exponent > 0)


def _exponential(term: Formula) -> Formula:
    logarithms = [factor for factor in sp.Mul.make_args(term) if isinstance(factor, sp.log)]
    if len(logarithms) != 1:
        return sp.exp(term)
    return power(logarithms[0].args[0], term / logarithms[0])


def power(base: Formula, exponent: Formula) -> Formula:
    if exponent.is_Rational:
        pairs = (factor.as_base_exp() for factor in sp.Mul.make_args(base))
        bits = sum((max(abs(c.p), c.q).bit_length() - 1) * abs(n) for c, n in pairs if c.is_Rational and n.is_Rational)
        if bits * abs(exponent) > 10**6:
            raise LimitError("a number in a smooth function may have a million bits")
    return base**exponent


@lru_cache(maxsize=8192)
def expanded(formula: Formula) -> Formula:
    """The formula with products and powers of sums multiplied out, but not in denominators."""
    if not formula.args:
        return formula
    arguments = list(map(expanded, formula.args))
    if formula.is_Mul:
        return _distributed(arguments)
    if isinstance(formula, sp.exp):
        return _distributed([_exponential(term) for term in sp.Add.make_args(arguments[0])])
    if not formula.is_Pow:
        return formula.func(*arguments)
    base, exponent = arguments
    if base.is_Add and exponent.is_Integer and exponent > 0:
        if exponent * exponent > 4 * MOST_TERMS:
            raise LimitError(
                f"the power {brief(int(exponent))} of a sum is too large to multiply out in a smooth function"
            )
        return _distributed([base] * int(exponent))
    return _distributed([power(base, term) for term in sp.Add.make_args(exponent)])


def normal(formula: Formula) -> Formula:
    """``expanded``, and with cos² + sin² = 1 where that is shorter."""
    formula = expanded(formula)
    squares = [p for p in formula.atoms(sp.Pow) if isinstance(p.base, sp.cos) and p.exp.is_Integer and 1 < p.exp < 9]
    if not (squares and formula.has(sp.sin)):
        return formula
    sines = {p: (1 - sp.sin(*p.base.args) ** 2) ** (p.exp // 2) * p.base ** (p.exp % 2) for p in squares}
    return min(formula, expanded(formula.xreplace(sines)), key=sp.count_ops)


def derivative(formula: Formula) -> Formula:
    return normal(formula.diff(X))


def product_to_sum(monomial: Formula) -> Formula:
    """Products of sines and cosines as sums of them, and hyperbolic functions as exponentials."""
    from sympy.simplify.fu import TR8

    if any(p.exp.is_Integer and p.exp > 12 and p.base.is_Function for p in monomial.atoms(sp.Pow)):
        return monomial
    waves, rest = sp.S.One, sp.S.One
    for factor in sp.Mul.make_args(monomial):
        base, n = factor.as_base_exp()
        if isinstance(base, sp.sin | sp.cos) and n.is_Integer and n > 0:
            for _ in range(n):
                waves = sp.Add(*map(TR8, sp.Add.make_args(expanded(waves * base))))
        else:
            rest *= factor.rewrite([sp.sinh, sp.cosh], sp.exp) if isinstance(base, sp.sinh | sp.cosh) else factor
    return expanded(waves * rest)


def partial_fractions(monomial: Formula) -> Formula:
    """Partial fractions of the factors that are rational over QQ, if their degrees are small."""
    factors = [f for f in sp.Mul.make_args(monomial) if f.is_rational_function(X) and _is_over_rationals(f)]
    fraction = sp.Mul(*factors)
    if fraction.is_polynomial(X) or sum(abs(p.exp) for p in fraction.atoms(sp.Pow)) > 24:
        return monomial
    return expanded(sp.apart(fraction, X) * (monomial / fraction))


def _is_over_rationals(formula: Formula) -> bool:
    return all(
        node == X or node.is_Rational or node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer)
        for node in sp.preorder_traversal(formula)
    )
