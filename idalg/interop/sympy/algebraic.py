"""SymPy's algebraic numbers that are not written with radicals."""

import sympy

from categories import Element, Parent
from idalg.constants.closed_form.element import Constant
from idalg.constants.closed_form.elementary import all_roots
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.number_field import NumberField
from idalg.constants.rationals import QQ
from idalg.expr.writing import digits
from idalg.interop.sympy.common import SymPyExpr


def root_text(root: SymPyExpr) -> str:
    """The text of a real ``CRootOf``. Both systems number the real roots from the left."""
    terms = (f"({digits(int(c))})*z^{k}" for (k,), c in root.poly.terms())
    return f"CRootOf({' + '.join(terms)}, {root.index})"


def complex_root(root: SymPyExpr) -> Constant:
    """A ``CRootOf`` that is not real. The two systems number those differently."""
    field = ClosedFormField()
    # SymPy's rectangle around the root shrinks until it holds only one of ours.
    candidates = [z for z, _ in all_roots([field(c) for c in reversed(root.poly.all_coeffs())])]
    radius = sympy.Rational(1, 4)
    while len(candidates) > 1:
        a, b = map(QQ, root.eval_rational(radius, radius).as_real_imag())
        r = QQ(2 * radius)
        candidates = [z for z in candidates if a - r <= z.real() <= a + r and b - r <= z.imag() <= b + r]
        radius /= 16
    return candidates[0]


def with_alias(ring: Parent, number: SymPyExpr) -> Element | None:
    """An ``AlgebraicNumber`` in the number field with its alias and minimal polynomial, or ``None``."""
    for field in ring._tower():
        if isinstance(field, NumberField) and number.alias is not None and number.alias.name == field._names[0]:
            minimal = [QQ(c) for c in reversed(number.minpoly.all_coeffs())]
            if len(minimal) == field.degree() + 1 and not field(minimal):
                return field([QQ(c) for c in reversed(number.coeffs())])
    return None
