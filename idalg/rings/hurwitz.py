"""Hurwitz polynomials: the span of the repeated integrals x_n of 1, with x_m·x_n = binomial(m + n, n)·x_(m+n).

This is the smallest integro-differential ring with given constants, in any characteristic. Over the rationals
x_n = xⁿ/n!. Modulo m every x_n with n ≥ 1 is nilpotent, so there are zero divisors, and 1 + x is a unit.
"""

from __future__ import annotations

import re
from collections.abc import Mapping

import gmpy2

from categories import Category, DomainError, Element, IntegroDifferentialRings, Parent, Rings, brief, require_within
from idalg.constants.rationals import QQ, ZZ
from idalg.expr.syntax import natural_number
from idalg.expr.terms import Term, factor
from idalg.expr.tree import name
from idalg.expr.writing import digits
from idalg.rings.base import Constant
from idalg.rings.basis import SparseElement
from idalg.rings.division import geometric_inverse
from idalg.rings.elementary import ElementaryElement
from idalg.rings.functional import PointEvaluation
from idalg.rings.hurwitz_product import binomial, hurwitz_product
from idalg.rings.keys import checks_keys
from idalg.rings.one_variable import GradedElement, GradedRing
from idalg.rings.polynomial import Polynomial, PolynomialRing


def hurwitz_category(constants: Parent) -> Category:
    if not constants.is_commutative():
        raise DomainError(f"Hurwitz series need commutative constants, unlike {constants}; use MatrixRing over them")
    category = IntegroDifferentialRings().MultiplicativeEvaluation().Commutative()
    return category.IntegralDomain() if constants.is_integral_domain() and not constants.characteristic() else category


def factorial(n: int, constants: Parent) -> Constant:
    if 0 < constants.characteristic() <= n:
        return constants.zero()
    require_within("bits", n * n.bit_length(), "this factorial")
    return constants(gmpy2.fac(n))


def require_origin(point: Element, ring: Parent) -> None:
    if ring.base_ring() not in Rings().ContainingRationals() and not point.is_zero():
        raise DomainError(f"the elements of {ring} have a value only at 0, since x_n is x^n/n! only over the rationals")


class HurwitzPolynomial(GradedElement, SparseElement):
    __slots__ = ()
    _parent: HurwitzPolynomialRing

    def _sequence(self) -> Polynomial:
        return self._parent._sequences._from_terms(self._held)

    def _as_polynomial(self) -> Polynomial:
        """Σ a_n·xⁿ/n!, where those factorials can be divided by."""
        ring = self._parent
        constants = QQ if ring._base is ZZ else ring._base
        if not all(factorial(n, constants).is_unit() for n in self._held):
            raise DomainError(f"{brief(self)} is no polynomial in {ring._names[0]} over {constants}")
        return PolynomialRing(constants, ring._names)({n: c / factorial(n, constants) for n, c in self._held.items()})

    def _mul_(self, other: HurwitzPolynomial) -> HurwitzPolynomial:
        product = hurwitz_product(self._sequence(), other._sequence(), max(self.degree() + other.degree() + 1, 0))
        return self._parent._from_terms(product._terms())

    def _inverse_(self) -> HurwitzPolynomial:
        ring = self._parent
        if self.degree() == 0:
            return ring(self[0].inverse())
        if not (ring.characteristic() and self[0].is_unit()):
            raise DomainError(f"{brief(self)} has no inverse in {ring}; HurwitzSeriesRing needs only a unit at 0")
        if ring._base.is_field():
            require_within("steps", 10 * ring.characteristic(), "this inverse")
        return geometric_inverse(self)

    def _is_polynomial(self) -> bool:
        return self._parent._base is ZZ or self._parent._base in Rings().ContainingRationals()

    def _root_(self, n: int) -> HurwitzPolynomial:
        if not self._is_polynomial():
            return super()._root_(n)
        root = self._as_polynomial()._root_(n)
        return self._parent({k: c * factorial(k, c.parent()) for k, c in root._terms().items()})

    def _advice(self) -> str | None:
        # Modulo m an exponential may end: modulo 3, exp(x_2) = 1 + x_2.
        return "; HurwitzSeriesRing holds more" if self._is_polynomial() else None

    def _value_at_(self, point: Element) -> Element:
        require_origin(point, self._parent)
        return self[0] if point.is_zero() else self._as_polynomial()(point)

    def _vanishes_below(self, n: int) -> bool:
        return all(k >= n for k in self._held)

    def _hash_(self) -> int:
        return hash(self._as_polynomial()) if self._is_polynomial() else super()._hash_()


class HurwitzPolynomialRing(GradedRing[HurwitzPolynomial]):
    """The finite Hurwitz series over any commutative constants. The key of ``x_n``, the n-th integral of 1, is n.

    >>> H = HurwitzPolynomialRing(GF(3))
    >>> x = H.gen()
    >>> x**2, x**3, (x**2).integral(), 1/(1 + x)
    (2*x_2, 0, 2*x_3, 2*x_2 + 2*x + 1)
    """

    Element = HurwitzPolynomial

    def __init__(self, constants: Parent, names: object = "x") -> None:
        super().__init__(constants, hurwitz_category(constants), names)
        self._sequences = PolynomialRing(constants, names)

    @checks_keys
    def product_on_basis(self, a: int, b: int) -> Mapping[int, object]:
        return {a + b: binomial(a + b, b, self._base)}

    @checks_keys
    def derivative_on_basis(self, a: int) -> Mapping[int, object]:
        return {a - 1: 1} if a else {}

    @checks_keys
    def integral_on_basis(self, a: int) -> Mapping[int, object]:
        return {a + 1: 1}

    def gens(self) -> tuple[HurwitzPolynomial, ...]:
        return (self._monomial(1),)

    def _element_constructor_(self, value: object) -> HurwitzPolynomial:
        if isinstance(value, ElementaryElement):
            terms = self._sequences(value)._terms()
            value = {n: c * factorial(n, self._base) for n, c in terms.items()}
        return super()._element_constructor_(value)

    def evaluation_at(self, point: object) -> PointEvaluation:
        require_origin(self._base(point), self)
        return super().evaluation_at(point)

    def _repr_term(self, key: int) -> str:
        return self._names[0] if key == 1 else f"{self._names[0]}_{digits(key)}"

    def _printed_monomial(self, key: int) -> Term:
        return factor(name(self._repr_term(key))) if key else Term()

    def _indexed_name(self, name: str) -> HurwitzPolynomial | None:
        match = re.fullmatch(rf"{self._names[0]}_([0-9]+)", name)
        return None if match is None else self._monomial(natural_number(match[1]))

    def _latex_generators(self, x: str) -> str:
        return rf"[{x}_1, {x}_2, \dots]"
