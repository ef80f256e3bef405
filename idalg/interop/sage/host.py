"""What the plugin uses of Sage, from a full installation or from passagemath's parts."""

# Sage's modules import each other in cycles, which only its own entry points resolve.
try:
    import sage.all__sagemath_modules
except ImportError:
    import sage.all

from sage.categories.modules_with_basis import ModulesWithBasis
from sage.categories.rings import Rings
from sage.matrix.matrix_space import MatrixSpace
from sage.misc.latex import latex
from sage.rings.abc import AlgebraicField_common as AlgebraicField
from sage.rings.abc import IntegerModRing, Order
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.fraction_field import FractionField_generic as FractionField
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.polynomial.laurent_polynomial_ring_base import LaurentPolynomialRing_generic
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring import PolynomialRing_generic
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Expression, Matrix
from sage.structure.parent import Parent

POLYNOMIALS = (PolynomialRing_generic, MPolynomialRing_base)
WITH_MONOMIALS = (*POLYNOMIALS, LaurentPolynomialRing_generic)


def is_lazy(ring: object, kind: str = "LazySeriesRing") -> bool:
    """Whether this is a ring of lazy series. Their module belongs to an optional part of Sage."""
    return any(base.__name__ == kind for base in type(ring).__mro__)
