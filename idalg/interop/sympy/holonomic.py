"""Differential operators and D-finite functions, to and from ``sympy.holonomic``."""

from math import factorial
from typing import cast

import sympy
from sympy.holonomic import DifferentialOperator, DifferentialOperators, HolonomicFunction

from categories import DomainError, UnsupportedError, brief
from idalg.interop.sympy.common import SymPyExpr, no_form, refuse_floats
from idalg.interop.sympy.formulas import formula
from idalg.interop.sympy.symbols import distinct_names, named_objects
from idalg.operators.element import Operator
from idalg.ore.annihilators import normalized
from idalg.ore.local import at_origin
from idalg.rings.induced import plain_ring
from idalg.rings.one_variable import OneVariable
from idalg.rings.polynomial import Polynomial
from idalg.special.dfinite.element import DFiniteFunction
from idalg.special.dfinite.ring import DFiniteRing


def differential_operator(operator: Operator) -> SymPyExpr:
    ring = plain_ring(operator.parent().coefficient_ring())
    advice = "apply it and convert the function, or convert its terms() or a green_function()"
    if not operator.is_differential():
        raise no_form(operator, f"there are only differential operators; {advice}")
    if not isinstance(ring, OneVariable) or ring.characteristic():
        raise no_form(operator, f"coefficients must be scalar polynomials in characteristic 0; {advice}")
    x = sympy.Symbol(ring._names[0])
    coefficients = list(map(formula, operator._coefficients() or [operator[0]]))
    if not all(a.is_polynomial(x) for a in coefficients):
        raise no_form(operator, f"coefficients must be polynomials; clear the denominators, or {advice}")
    numbers = [c for a in coefficients for c in sympy.Poly(a, x).coeffs()]
    parameters = sorted(set().union(*(c.free_symbols for c in numbers)), key=str)
    if all(_is_rational(c) for c in numbers):
        domain = sympy.QQ.frac_field(*parameters) if parameters else sympy.QQ
    else:
        domain = sympy.EX
    polynomials = domain.old_poly_ring(x)
    algebra, _ = DifferentialOperators(polynomials, f"D{x}")
    return DifferentialOperator([polynomials.from_sympy(sympy.expand(a)) for a in coefficients], algebra)


def _is_rational(c: SymPyExpr) -> bool:
    """Whether this is a rational function of symbols, over the rationals."""
    parts = sympy.preorder_traversal(c)
    return all(p.is_Rational or p.is_Symbol or p.is_Add or p.is_Mul or (p.is_Pow and p.exp.is_Integer) for p in parts)


def coefficients_of(operator: SymPyExpr) -> list[SymPyExpr]:
    return [operator.parent.base.to_sympy(a) for a in operator.listofpoly]


def _open_below(coefficients: list[Polynomial]) -> int | None:
    """An n such that the terms below xⁿ fix a solution: no exponent at 0 exceeds n − 1. Parameters count as generic."""
    data = at_origin(coefficients)
    exponents = list(data.integer_exponents)
    indicial = [formula(data.field(c)) for c in reversed(data.indicial_polynomial())]
    if all(c.is_Rational for c in indicial) and sum(data.integer_exponents.values()) < len(indicial) - 1:
        exponents += [int(sympy.ceiling(sympy.re(root))) for root in sympy.Poly(indicial, sympy.Dummy()).all_roots()]
    return max(exponents) + 1 if exponents else None


def holonomic_function(f: DFiniteFunction) -> SymPyExpr:
    x = sympy.Symbol(f.parent()._names[0])
    operator = f.annihilator() if f else f.parent().one().annihilator()
    end = _open_below(cast(list[Polynomial], operator._coefficients())) or 0
    terms = f.truncate(max(end, operator.order()))._terms()
    if any(n for _, n in terms):
        raise no_form(f, "a HolonomicFunction has no initial values for a logarithm at 0; use annihilator()")
    start = min([0, *(k for k, _ in terms)])
    series = [formula(terms.get((k, 0), f.base_ring().zero())) for k in range(start, max(end, operator.order()))]
    values = {sympy.Integer(start): series} if start else [factorial(k) * c for k, c in enumerate(series)]
    return HolonomicFunction(differential_operator(operator), x, 0, values)


def solution(ring: DFiniteRing, function: SymPyExpr) -> DFiniteFunction:
    """The element of a ``DFiniteRing`` for a ``HolonomicFunction`` whose initial values at 0 fix it."""
    shown = brief(function)
    if function.x.name != ring._names[0]:
        raise DomainError(f"{shown} is a function of {function.x}, not of {ring.gen()}; use names={function.x.name!r}")
    if not function.y0:
        raise DomainError(
            f"{shown} has no initial values, so it is no single function; give y0, or use its annihilator"
        )
    if function.x0 != 0:
        raise UnsupportedError(
            f"{shown} has its initial values at {function.x0}, and they are needed at 0; use to_expr()"
        )
    given = coefficients_of(function.annihilator)
    starts = function.y0.values() if isinstance(function.y0, dict) else [function.y0]
    whole = sympy.Tuple(function.x, *given, *(value for start in starts for value in start))
    refuse_floats(whole)
    distinct_names(named_objects(whole))
    coefficients = normalized(ring._polynomial_coefficients(given))
    constants, x = ring.base_ring(), ring._finite_ring.gen()
    if isinstance(function.y0, dict):
        branches = {sympy.sympify(s, strict=True): list(map(constants, series)) for s, series in function.y0.items()}
    else:
        branches = {sympy.S.Zero: [constants(value) / factorial(k) for k, value in enumerate(function.y0)]}
    total, needed = ring.zero(), _open_below(coefficients)
    for exponent, series in branches.items():
        if not exponent.is_Integer:
            raise DomainError(f"{shown} is not in {ring}: its exponent {exponent} at 0 is not an integer")
        end = int(exponent) + len(series)
        if needed is not None and end < needed:
            raise DomainError(f"the initial values do not fix {shown}; give {needed - end} more, or an expression")
        start = x.parent().sum(c * x**k for k, c in enumerate(series, int(exponent)))
        y = ring.solution(coefficients, start)
        if y.truncate(end) != start:
            raise DomainError(f"no solution has the initial values of {shown}; check them against the equation")
        total += y
    return total
