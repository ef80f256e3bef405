"""The SymPy object for each kind of ours."""

from collections.abc import Iterable
from typing import SupportsInt, cast

import sympy

from categories import Element
from idalg.calculus.boundary.green_function import GreenFunction
from idalg.constants.matrices import Matrix
from idalg.expr.hosts import Exportable
from idalg.interop.sympy.common import NoSymPyFormError, SymPyExpr, no_form, shallow
from idalg.interop.sympy.formulas import formula, kernel_formula
from idalg.interop.sympy.holonomic import differential_operator, holonomic_function
from idalg.interop.sympy.symbols import in_own_symbols
from idalg.operators.element import Operator
from idalg.rings.induced import plain_ring
from idalg.rings.polynomial import PolynomialRing
from idalg.special.dfinite.element import DFiniteFunction


@shallow()
def exported(value: Exportable, symbols: Iterable[object] = ()) -> SymPyExpr:
    result = _in_bare_symbols(value)
    ring = value._ring if isinstance(value, GreenFunction) else cast(Element, value).parent()
    return in_own_symbols(result, ring, symbols)


def exported_holonomic(f: DFiniteFunction) -> SymPyExpr:
    return in_own_symbols(holonomic_function(f), f.parent())


def _in_bare_symbols(value: Exportable) -> SymPyExpr:
    if isinstance(value, GreenFunction):
        return _kernel(value)
    if isinstance(value, Operator):
        return differential_operator(value)
    if isinstance(value, Matrix):
        return sympy.ImmutableMatrix([[_entry(entry) for entry in row] for row in value.rows()])
    if not isinstance(value, Element):
        raise no_form(value, "only elements of rings and Green's functions have one")
    if value.parent().characteristic():
        return _modular(value)
    try:
        return formula(value)
    except NoSymPyFormError:
        if not isinstance(value, DFiniteFunction):
            raise
    return holonomic_function(value)


def _entry(value: object) -> SymPyExpr:
    """An expression, as matrices and formulas need."""
    entry = cast(Exportable, value)
    result = _in_bare_symbols(entry) if type(entry).to_sympy is Exportable.to_sympy else entry.to_sympy()
    if not isinstance(result, sympy.Expr):
        raise no_form(value, "it is no expression there; convert it on its own, with to_sympy()")
    return result


def _modular(value: Element) -> SymPyExpr:
    ring = plain_ring(value.parent())
    constants, n = ring.base_ring(), ring.characteristic()
    if not constants.gens():
        if ring is constants:
            return sympy.Integer(int(cast(SupportsInt, value)))
        if isinstance(ring, PolynomialRing) and constants.is_field():
            return sympy.Poly(formula(value), sympy.Symbol(ring._names[0]), modulus=n)
    raise no_form(value, f"in characteristic {n} only residues, and polynomials modulo a prime, have one; use str()")


def _kernel(green: GreenFunction) -> SymPyExpr:
    """The pieces, with the same values on their edges as a call gives, plus the Dirac terms."""
    x, t = map(sympy.Symbol, green._variables())
    is_system = green._ring is not green._entries
    zero = _entry(green._ring.zero())
    values, regions = [], []
    for piece in green.pieces():
        lower, upper, is_below_diagonal, terms = piece
        region = [t <= x if is_below_diagonal else x < t]
        if lower is not None:
            region.append(t >= _entry(lower))
        if upper is not None:
            is_last = lower is not None and upper == green.points()[-1]
            region.append(t <= _entry(upper) if is_last else t < _entry(upper))
        regions.append(sympy.And(*region))
        if green._ring._has_short_forms():
            values.append(kernel_formula(green._formula(piece), green._ring, t.name))
        else:
            values.append(sum((_entry(f) * _entry(h).subs(x, t) for f, h in terms), zero))

    def piecewise(branches: list[SymPyExpr]) -> SymPyExpr:
        return sympy.Piecewise(*zip(branches, regions, strict=True))

    if is_system:
        result = sympy.ImmutableMatrix(*zero.shape, lambda i, j: piecewise([value[i, j] for value in values]))
    else:
        result = piecewise(values)
    for f, point, order in green.dirac_terms():
        result += _entry(f) * sympy.DiracDelta((x if point is None else _entry(point)) - t, order)
    return result
