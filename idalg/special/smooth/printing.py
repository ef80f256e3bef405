"""Formulas as text that reads back, and as plain SymPy."""

from collections.abc import Collection, Iterator
from itertools import chain, count, permutations
from typing import Any

import sympy as sp

from idalg.expr.terms import Term, written
from idalg.special.smooth.formulas import Formula, Primitive, Root, Unspecified, X, expanded, monomials, parts


def _dummy(node: Formula, taken: Collection[str]) -> str:
    used = {part.name for part in parts(node) if part.is_Symbol}
    names: Iterator[str] = chain("ts", (f"t{i}" for i in count(1)))
    return next(name for name in names if name not in taken and name not in used)


def terms_of(formula: Formula, variable: str, taken: Collection[str] = ()) -> list[Term]:
    """``taken`` has the names that a variable of integration must avoid."""

    def text(node: Formula) -> str:
        return written(terms_of(node, variable, taken))

    def tight(node: Formula) -> str:
        is_plain = node.is_Symbol or node.is_Function or (node.is_Atom and not node.is_Rational)
        return text(node) if is_plain or (node.is_Integer and node >= 0) else f"({text(node)})"

    def factor(node: Formula) -> Any:
        if node.is_Add:
            return terms_of(node, variable, taken)
        if node.is_Pow:
            return f"sqrt({text(node.base)})" if node.exp == sp.S.Half else f"{tight(node.base)}^{tight(node.exp)}"
        if isinstance(node, Primitive):
            t = _dummy(node, {variable, *taken})
            integrand = written(terms_of(node.args[0].formula, t, {variable, *taken}))
            return f"integral({integrand}, {t}, {text(node.args[1])}, {text(node.args[2])})"
        if isinstance(node, Unspecified):
            return node.args[0].name + "'" * int(node.args[1]) + f"({text(node.args[2])})"
        if node.args:
            return f"{type(node).__name__}({', '.join(map(text, node.args))})"
        return variable if node == X else "exp(1)" if node is sp.E else str(node)

    terms: list[Term] = []
    summands: list[Formula] = []
    for monomial, c in monomials(formula).items():
        summands += sp.Add.make_args(c) if monomial == 1 else [c * monomial]
    for term in sorted(summands, key=_place):
        c, rest = term.as_coeff_Mul()
        factors = sorted(sp.Mul.make_args(rest), key=lambda f: (f.has(X), f.has(Primitive), f.sort_key()))
        below = [f for f in factors if f.is_Pow and f.exp.is_Rational and f.exp < 0]
        above = [f for f in factors if f != 1 and f not in below]
        terms.append(Term(c.p, c.q, tuple(map(factor, above)), tuple(factor(f.base**-f.exp) for f in below)))
    return terms


def _place(term: Formula) -> tuple[Any, ...]:
    """Functions first, then falling powers of the variable, then constants."""
    c, monomial = term.as_independent(X, as_Add=False)
    degree, rest = 0, []
    for factor in sp.Mul.make_args(monomial):
        base, exponent = factor.as_base_exp()
        if base == X and exponent.is_Rational:
            degree = exponent
        elif factor != 1:
            rest.append(factor.sort_key())
    return not rest, sorted(rest), -degree, c.is_Rational, c.sort_key()


def joined(formula: Formula) -> Formula:
    """With one integral from a to x for those from p to x and from p to a, where that is shorter."""
    integrals = sorted(formula.atoms(Primitive), key=sp.default_sort_key)
    for whole, part in permutations(integrals, 2):
        if whole.args[:2] == part.args[:2] and whole.has(X) and not part.has(X):
            split = Primitive(whole.args[0], part.args[2], whole.args[2]) + part
            formula = min(formula, expanded(formula.xreplace({whole: split})), key=lambda f: len(sp.Add.make_args(f)))
    return formula


def text_of(formula: Formula, variable: str = "x") -> str:
    return written(terms_of(formula, variable))


def exported(node: Formula, variable: Any, taken: Collection[str] = ()) -> Any:
    """With SymPy's own integrals and undefined functions, and with ``variable`` for X."""
    if isinstance(node, Primitive):
        taken = {variable.name, *taken}
        t = sp.Symbol(_dummy(node, taken))
        limits = (exported(limit, variable, taken) for limit in node.args[1:])
        return sp.Integral(exported(node.args[0].formula, t, taken), (t, *limits))
    if isinstance(node, Unspecified):
        name, order, z = node.args
        f, point = sp.Function(name.name), exported(z, variable, taken)
        return f(variable).diff(variable, order).subs(variable, point)
    if isinstance(node, Root):
        return node.number.to_sympy()
    if not node.args:
        return variable if node == X else node
    return node.func(*(exported(argument, variable, taken) for argument in node.args))
