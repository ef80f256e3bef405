"""The element for each kind of SymPy object."""

from contextlib import suppress

import sympy
from sympy.holonomic import DifferentialOperator, HolonomicFunction

from categories import DomainError, Element, IdalgError, LimitError, Parent, UndecidableError, brief, common_parent
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.matrices import Matrices
from idalg.interop.sympy.common import SymPyExpr, shallow
from idalg.interop.sympy.expressions import element_of
from idalg.interop.sympy.holonomic import coefficients_of, solution
from idalg.interop.sympy.symbols import distinct_names, named_objects
from idalg.operators.ring import OperatorRing
from idalg.rings.induced import plain_ring
from idalg.rings.one_variable import OneVariable
from idalg.special.dfinite.ring import DFiniteRing


class UnreadOperandError(UndecidableError, TypeError):
    """An expression that a ring cannot read may still equal one of its elements, so ``==`` must not say ``False``."""


@shallow()
def imported(parent: Parent, value: SymPyExpr) -> Element | None:
    """The element of ``parent``, or ``None`` to decline."""
    if isinstance(parent, OperatorRing):
        return _operator(parent, value)
    if isinstance(parent, Matrices):
        if isinstance(value, sympy.MatrixBase):
            distinct_names(named_objects(value))
            return parent([[parent.entry_ring()(entry) for entry in row] for row in value.tolist()])
        return parent(parent.entry_ring()(value))
    if (plain := plain_ring(parent)) is not parent:
        return parent(plain(value))
    if isinstance(value, sympy.MatrixBase):
        raise DomainError(f"{brief(value)} is a matrix, and not in {parent}; use MatrixRing, or a list for a vector")
    if isinstance(value, DifferentialOperator):
        raise DomainError(f"{brief(value)} is an operator, and not in {parent}; use OperatorRing({parent})")
    if isinstance(value, HolonomicFunction):
        if not isinstance(parent, OneVariable):
            raise DomainError(f"{brief(value)} is not in {parent}; use DFiniteRing")
        return parent(solution(DFiniteRing(parent.base_ring(), parent._names), value))
    if isinstance(value, sympy.Poly):
        modulus = value.domain.characteristic() if value.domain.is_FiniteField else 0
        if modulus and not (parent.characteristic() and modulus % parent.characteristic() == 0):
            raise DomainError(f"{brief(value)} is not in {parent}, which has another characteristic; use GF({modulus})")
        value = value.as_expr()
    if not isinstance(value, sympy.Expr):
        return None
    return element_of(parent, value)


def _operator(parent: OperatorRing, value: SymPyExpr) -> Element:
    ring = parent.coefficient_ring()
    if not isinstance(value, DifferentialOperator):
        return parent(ring(value))
    [x] = value.parent.base.gens[:1]
    entries = plain_ring(ring.entry_ring() if isinstance(ring, Matrices) else ring)
    if entries.variable_names()[:1] != (x.name,):
        raise DomainError(f"{brief(value)} differentiates by {x}, unlike D in {parent}; use names={x.name!r}")
    coefficients = coefficients_of(value)
    distinct_names(named_objects(sympy.Tuple(x, *coefficients)))
    return parent._differential(dict(enumerate(map(ring, coefficients))))


def operand(parent: Parent, value: SymPyExpr) -> Element | None:
    """A SymPy object beside an element: in its ring, if need be with closed-form numbers added to the constants."""
    if not isinstance(value, sympy.Expr | sympy.Poly | sympy.MatrixBase | DifferentialOperator | HolonomicFunction):
        return None
    try:
        return _with_enough_constants(parent, value)
    except LimitError:
        raise
    except (IdalgError, TypeError) as error:
        raise UnreadOperandError(
            f"{brief(value)} cannot be combined or compared with an element of {parent}: {error}; "
            "to work in SymPy instead, call to_sympy() on the element"
        ) from None


def _with_enough_constants(parent: Parent, value: SymPyExpr) -> Element:
    try:
        return parent(value)
    except DomainError:
        meeting = common_parent(parent, ClosedFormField())
        if meeting is not None and meeting[0] is not parent:
            with suppress(IdalgError):
                return meeting[0](value)
        raise
