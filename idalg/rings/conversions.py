"""How the rings of functions coerce into each other. A coercion commutes with the derivation and the integration."""

from categories import (
    DifferentialRings,
    DomainError,
    Element,
    Map,
    OperatorRings,
    Parent,
    UnsupportedError,
    brief,
    coercion_map,
    coercions,
    common_parent,
)
from idalg.constants.matrices import Matrices
from idalg.expr.sums import is_long
from idalg.rings.base import DifferentialRing, Function
from idalg.rings.basis import BasisRing
from idalg.rings.elementary import ElementaryRing
from idalg.rings.hurwitz import HurwitzPolynomial, HurwitzPolynomialRing
from idalg.rings.induced import InducedElement, InducedRing
from idalg.rings.long_sums import MonomialReader
from idalg.rings.polynomial import PolynomialRing
from idalg.rings.rational import RationalFunction, RationalFunctionField


def fits(source: Parent, target: Parent) -> bool:
    """Whether two rings of functions have the same variable, and the constants of the first coerce."""
    same_variable = source.variable_names() == target.variable_names()
    return same_variable and target.base_ring().has_coerce_map_from(source.base_ring())


def rebuilt(ring: Parent, constants: Parent) -> Parent | None:
    """``ring`` over other constants, or ``None`` if there is no such ring."""
    try:
        return ring.change_ring(constants)
    except (DomainError, UnsupportedError):
        return None


@coercions.maps.register(BasisRing, BasisRing)
def _change_of_constants(source: BasisRing, target: BasisRing) -> Map | None:
    same_kind = type(source) is type(target) and target.base_ring().has_coerce_map_from(source.base_ring())
    moved = rebuilt(source, target.base_ring()) if same_kind else None
    return target._element_constructor_ if moved and moved._bare() is target._bare() else None


@coercions.maps.register(PolynomialRing, ElementaryRing)
def _polynomials_into_elementary(source: PolynomialRing, target: ElementaryRing) -> Map | None:
    return target._element_constructor_ if fits(source, target) else None


@coercions.maps.register(PolynomialRing, HurwitzPolynomialRing)
def _polynomials_into_divided_powers(source: PolynomialRing, target: HurwitzPolynomialRing) -> Map | None:
    return target._element_constructor_ if fits(source, target) else None


@coercions.maps.register((PolynomialRing, RationalFunctionField), RationalFunctionField)
def _into_fractions(source: Parent, target: RationalFunctionField) -> Map | None:
    return target._element_constructor_ if fits(source, target) else None


@coercions.conversions.register(DifferentialRing, RationalFunction)
def _as_quotient(ring: DifferentialRing, f: RationalFunction) -> Function:
    return f._quotient_in(ring)


@coercions.conversions.register(ElementaryRing, HurwitzPolynomial)
def _divided_powers_as_polynomials(ring: ElementaryRing, f: HurwitzPolynomial) -> Element:
    return ring(f._as_polynomial())


@coercions.conversions.register(ElementaryRing, str)
def _long_sum(ring: ElementaryRing, text: str) -> Element | None:
    return MonomialReader(ring).read(text) if is_long(text) else None


@coercions.maps.register(InducedRing, InducedRing)
def _same_point(source: InducedRing, target: InducedRing) -> Map | None:
    if not (source._extends_by_value() and target._extends_by_value() and source._evaluation == target._evaluation):
        return None
    plain = coercion_map(source._plain, target._plain)
    return None if plain is None else lambda f: target._adopt.carry(plain(f._plain))


@coercions.common_parents.register(DifferentialRing, Parent)
def _over_common_constants(ring: DifferentialRing, other: Parent) -> Parent | None:
    if other in OperatorRings() or isinstance(other, Matrices):
        return None
    meeting = common_parent(ring.base_ring(), other.base_ring() if other in DifferentialRings() else other)
    candidate = None if meeting is None else rebuilt(ring, meeting.parent)
    return candidate if candidate and candidate.has_coerce_map_from(other) else None


@coercions.obstacles.register(InducedRing, DifferentialRing)
def _another_evaluation(ring: InducedRing, other: DifferentialRing) -> str:
    return "they integrate differently; convert one operand by calling the ring that you want, as in R(f)"


@coercions.conversions.register(Parent, InducedElement)
def _forget_the_integration(parent: Parent, f: InducedElement) -> Element | None:
    return None if parent in OperatorRings() else parent(f._plain)


@coercions.conversions.register(Parent, Function)
def _constant_function(parent: Parent, f: Function) -> Element | None:
    if parent in DifferentialRings() or parent in OperatorRings():
        return None
    constant = f._as_constant()
    if constant is None:
        raise DomainError(f"{brief(f)} is not a constant, so it is not in {parent}")
    return parent(constant)
