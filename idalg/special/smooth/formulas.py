"""Formulas: SymPy expressions in X, kept as sums of products.

No symbol carries assumptions, so whatever SymPy rewrites by itself holds for all complex values. Integrals and
unspecified functions have nodes of our own, which SymPy leaves alone. Calls and powers are made in ``opaque``.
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
from idalg.special.smooth.opaque import Formula as Formula
from idalg.special.smooth.opaque import Opaque, applied, exponential, power, rebuilt, shielded, unwrapped

Printer = Any

X = sp.Symbol("#")  # no parameter can have this name
NAMES = {getattr(sp, name): name for name in NUMBERS}  # of the numbers that have one
MOST_TERMS = 3000


class Integrand(sp.AtomicExpr):
    """A formula in X, sealed so that substitutions do not reach its bound variable."""

    __slots__ = ("formula",)
    is_number, is_commutative = False, True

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
    is_number, is_commutative = False, True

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

    def fdiff(self, index: int) -> Formula:
        integrand, _, upper = self.args
        return at(integrand.formula, upper)


class Unspecified(sp.Function):
    """f⁽ⁿ⁾(z), with the arguments f, n and z."""

    is_commutative = True

    def fdiff(self, index: int) -> Formula:
        name, order, argument = self.args
        return Unspecified(name, order + 1, argument)


@lru_cache(maxsize=16384)
def at(formula: Formula, value: Formula) -> Formula:
    """The substitution, within the limit on the size of numbers."""
    if not varies(formula):
        return formula
    return value if formula == X else rebuilt(formula, [at(argument, value) for argument in formula.args])


def parts(formula: Formula) -> Iterator[Formula]:
    """All nodes, those of integrands too."""
    for node in sp.preorder_traversal(formula):
        yield from parts(node.formula) if isinstance(node, Integrand) else [node]


@lru_cache(maxsize=16384)
def _kinds(formula: Formula) -> frozenset[type]:
    """The classes of its nodes. Formulas share most of their parts, which SymPy's ``has`` would walk each time."""
    return frozenset({type(formula)}).union(*map(_kinds, formula.args))


def has(formula: Formula, *kinds: type) -> bool:
    return any(issubclass(kind, kinds) for kind in _kinds(formula))


def has_integral(formula: Formula) -> bool:
    return Primitive in _kinds(formula)


@lru_cache(maxsize=16384)
def varies(formula: Formula) -> bool:
    """Whether the variable occurs."""
    return formula == X or any(map(varies, formula.args))


@lru_cache(maxsize=16384)
def is_generic(formula: Formula) -> bool:
    """Whether a parameter or an unspecified function occurs."""
    if isinstance(formula, Integrand):
        return is_generic(formula.formula)
    return formula != X if formula.is_Symbol else any(map(is_generic, formula.args))


def is_undefined(formula: Formula) -> bool:
    return has(formula, *map(type, (sp.nan, sp.zoo, sp.oo, -sp.oo)), sp.AccumBounds)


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
        products = (_with_joined_powers(a * b) for a in left for b in right)
        total = sp.Add(*(expanded(p) if any(map(_is_power_of_sum, sp.Mul.make_args(p))) else p for p in products))
    return total


def _is_power_of_sum(factor: Formula) -> bool:
    base, exponent = factor.as_base_exp()
    return bool(exponent.is_Integer and (isinstance(base, Opaque) or (base.is_Add and exponent > 0)))


def _with_joined_powers(product: Formula) -> Formula:
    """s·√s as one power, also where the radicand is wrapped."""
    pairs = [factor.as_base_exp() for factor in sp.Mul.make_args(product)]
    wrapped = {base.args[0]: base for base, exponent in pairs if isinstance(base, Opaque) and exponent.is_Rational}
    if not any(base in wrapped for base, _ in pairs):
        return product
    return sp.Mul(*(wrapped.get(base, base) ** exponent for base, exponent in pairs))


@lru_cache(maxsize=8192)
def expanded(formula: Formula) -> Formula:
    """The formula with products and powers of sums multiplied out, but not in denominators."""
    if not formula.args:
        return formula
    arguments = list(map(expanded, formula.args))
    if formula.is_Mul:
        return _distributed(arguments)
    if isinstance(formula, sp.exp):
        return _distributed([exponential(term) for term in sp.Add.make_args(arguments[0])])
    if not formula.is_Pow:
        return rebuilt(formula, arguments)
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
    if not (has(formula, sp.cos) and has(formula, sp.sin)):
        return formula
    squares = [p for p in formula.atoms(sp.Pow) if isinstance(p.base, sp.cos) and p.exp.is_Integer and 1 < p.exp < 9]
    if not squares:
        return formula
    sines = {p: (1 - applied("sin", *p.base.args) ** 2) ** (p.exp // 2) * p.base ** (p.exp % 2) for p in squares}
    return min(formula, expanded(formula.xreplace(sines)), key=sp.count_ops)


@lru_cache(maxsize=8192)
def slope_of(formula: Formula) -> Formula:
    """The derivative, not multiplied out. SymPy's own would ask of each inner derivative whether it is zero."""
    if not varies(formula):
        return sp.S.Zero
    if formula == X:
        return sp.S.One
    arguments = formula.args
    if formula.is_Add:
        return sp.Add(*map(slope_of, arguments))
    if formula.is_Mul:
        places = (i for i, factor in enumerate(arguments) if varies(factor))
        return sp.Add(*(sp.Mul(*arguments[:i], slope_of(arguments[i]), *arguments[i + 1 :]) for i in places))
    if formula.is_Pow:
        base, exponent = arguments
        logarithmic = slope_of(exponent) * applied("log", unwrapped(base)) if varies(exponent) else 0
        return formula * (logarithmic + slope_of(base) * exponent / base)
    return formula.fdiff(len(arguments)) * slope_of(arguments[-1])


def derivative(formula: Formula) -> Formula:
    return normal(slope_of(formula))


def factored(formula: Formula) -> Formula:
    """With the common factors of the terms taken out."""
    return sp.factor_terms(shielded(formula))


def fraction(formula: Formula) -> tuple[Formula, Formula]:
    """The numerator and the denominator."""
    return shielded(formula).as_numer_denom()


def _times_wave(term: Formula, wave: Formula) -> Formula:
    """The product of a sine or cosine and a term with at most one that varies, by Werner's formulas."""
    c, other = term.as_independent(X, as_Add=False)
    if other == 1:
        return c * wave
    if isinstance(other, sp.cos):
        other, wave = wave, other
    a, b = other.args[0], wave.args[0]
    if isinstance(wave, sp.sin):
        return c * (applied("cos", a - b) - applied("cos", a + b)) / 2
    name = type(other).__name__
    return c * (applied(name, a + b) + applied(name, a - b)) / 2


def product_to_sum(monomial: Formula) -> Formula:
    """Products of sines and cosines as sums of them, and hyperbolic functions as exponentials."""
    if any(p.exp.is_Integer and p.exp > 12 and p.base.is_Function for p in monomial.atoms(sp.Pow)):
        return monomial
    waves, rest = sp.S.One, sp.S.One
    for factor in sp.Mul.make_args(monomial):
        base, n = factor.as_base_exp()
        if isinstance(base, sp.sin | sp.cos) and n.is_Integer and n > 0:
            for _ in range(n):
                waves = expanded(sp.Add(*(_times_wave(term, base) for term in sp.Add.make_args(waves))))
        elif isinstance(base, sp.sinh | sp.cosh):
            z, sign = base.args[0], 1 if isinstance(base, sp.cosh) else -1
            rest *= power((exponential(z) + sign * exponential(-z)) / 2, n)
        else:
            rest *= factor
    return expanded(waves * rest)


def partial_fractions(monomial: Formula) -> Formula:
    """Partial fractions of the factors that are rational over QQ, if their degrees are small."""
    factors = [f for f in sp.Mul.make_args(monomial) if f.is_rational_function(X) and _is_over_rationals(f)]
    rational = sp.Mul(*factors)
    if rational.is_polynomial(X) or sum(abs(p.exp) for p in rational.atoms(sp.Pow)) > 24:
        return monomial
    return expanded(sp.apart(rational, X) * (monomial / rational))


def _is_over_rationals(formula: Formula) -> bool:
    return all(
        node == X or node.is_Rational or node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer)
        for node in sp.preorder_traversal(formula)
    )
