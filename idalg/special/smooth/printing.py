"""Formulas as trees, whose text reads back."""

from collections.abc import Collection
from itertools import permutations

import sympy as sp

from idalg.expr import writing
from idalg.expr.capitals import IMAGINARY_UNIT
from idalg.expr.terms import Term, as_expr
from idalg.expr.tree import Expr, call, fresh_name, group, integer, name, raised
from idalg.special.smooth.formulas import Formula, Primitive, Root, Unspecified, X, expanded, monomials, parts
from idalg.special.smooth.opaque import unwrapped


def tree_of(formula: Formula, variable: str = "x", taken: Collection[str] = ()) -> Expr:
    """``taken`` has the names that a variable of integration must avoid."""
    return as_expr(terms_of(formula, variable, taken))


def text_of(formula: Formula, variable: str = "x") -> str:
    return writing.text_of(tree_of(formula, variable))


def terms_of(formula: Formula, variable: str, taken: Collection[str]) -> list[Term]:
    def tree(node: Formula) -> Expr:
        return tree_of(unwrapped(node), variable, taken)

    def factor(node: Formula) -> Expr:
        node = unwrapped(node)
        if node.is_Add or node.is_Mul:
            return group(tree(node))
        if node.is_Pow:
            return call("sqrt", tree(node.base)) if node.exp == sp.S.Half else raised(tree(node.base), tree(node.exp))
        if isinstance(node, Primitive):
            integrand, lower, upper = node.args
            t = fresh_name({variable, *taken, *(part.name for part in parts(node) if part.is_Symbol)})
            return call(
                "integral", tree_of(integrand.formula, t, {variable, *taken}), name(t), tree(lower), tree(upper)
            )
        if isinstance(node, Unspecified):
            function, order, argument = node.args
            return call(function.name + "'" * int(order), tree(argument))
        if isinstance(node, Root):
            return node.tree
        if node.args:
            return call(type(node).__name__, *map(tree, node.args))
        if node.is_Symbol:
            return name(variable if node == X else node.name)
        if node is sp.I:
            return IMAGINARY_UNIT
        return call("exp", integer(1)) if node is sp.E else name(str(node))

    terms: list[Term] = []
    summands: list[Formula] = []
    for monomial, c in monomials(formula).items():
        summands += sp.Add.make_args(c) if monomial == 1 else [c * monomial]
    for term in sorted(summands, key=_place):
        c, rest = term.as_coeff_Mul()
        factors = sorted(sp.Mul.make_args(rest), key=lambda f: (f.has(X), f.has(Primitive), _sort_key(f)))
        below = [f for f in factors if f.is_Pow and f.exp.is_Rational and f.exp < 0]
        above = [f for f in factors if f != 1 and f not in below]
        terms.append(Term(c.p, c.q, tuple(map(factor, above)), tuple(factor(f.base**-f.exp) for f in below)))
    return terms


def _sort_key(formula: Formula) -> Formula:
    try:
        return formula.sort_key()
    except ValueError:  # SymPy sorts a base by its text, which Python refuses to write for a long integer
        long = (n for n in formula.atoms(sp.Rational) if max(abs(n.p), n.q).bit_length() > 2000)
        return formula.xreplace({n: sp.Symbol(f"{n.p:x}/{n.q:x}") for n in long}).sort_key()


def _place(term: Formula) -> tuple[object, ...]:
    """Functions first, then falling powers of the variable, then constants."""
    c, monomial = term.as_independent(X, as_Add=False)
    degree, rest = 0, []
    for factor in sp.Mul.make_args(monomial):
        base, exponent = factor.as_base_exp()
        if base == X and exponent.is_Rational:
            degree = exponent
        elif factor != 1:
            rest.append(_sort_key(factor))
    return not rest, sorted(rest), -degree, c.is_Rational, _sort_key(c)


def joined(formula: Formula) -> Formula:
    """With one integral from a to x for those from p to x and from p to a, where that is shorter."""
    integrals = sorted(formula.atoms(Primitive), key=sp.default_sort_key)
    for whole, part in permutations(integrals, 2):
        if whole.args[:2] == part.args[:2] and whole.has(X) and not part.has(X):
            split = Primitive(whole.args[0], part.args[2], whole.args[2]) + part
            formula = min(formula, expanded(formula.xreplace({whole: split})), key=lambda f: len(sp.Add.make_args(f)))
    return formula
