"""How special functions meet the elementary ones, the rational ones and the series."""

from categories import DomainError, Element, Map, Parent, Rings, brief, coercions, common_parent
from idalg.rings.conversions import fits
from idalg.rings.elementary import ElementaryElement, ElementaryRing
from idalg.rings.exponential import ExponentialPolynomialRing
from idalg.rings.laurent_log import LaurentLogRing
from idalg.rings.polynomial import PolynomialRing
from idalg.rings.rational import RationalFunction, RationalFunctionField
from idalg.rings.series.laurent import LaurentLogSeriesRing
from idalg.rings.series.ring import PowerSeriesRing, SeriesRing
from idalg.special.base import RationalCombination
from idalg.special.dfinite.element import DFiniteFunction
from idalg.special.dfinite.recognition import as_exponential_polynomial
from idalg.special.dfinite.ring import DFiniteRing
from idalg.special.hyperlogarithms.ring import HyperlogarithmRing
from idalg.special.transseries.field import TransseriesField

_BOTH = (HyperlogarithmRing, DFiniteRing)


@coercions.maps.register((PolynomialRing, LaurentLogRing, RationalFunctionField, HyperlogarithmRing), _BOTH)
@coercions.maps.register(DFiniteRing, DFiniteRing)
def _inclusion(source: Parent, target: Parent) -> Map | None:
    return target._element_constructor_ if fits(source, target) else None


@coercions.maps.register(ExponentialPolynomialRing, DFiniteRing)
def _exponentials(source: ExponentialPolynomialRing, target: Parent) -> Map | None:
    return _inclusion(source, target) if source._evaluation == "origin" else None


@coercions.maps.register(_BOTH, LaurentLogSeriesRing)
def _expansion(source: Parent, target: Parent) -> Map | None:
    return (lambda f: target(f._series())) if fits(source, target) else None


@coercions.maps.register(RationalFunctionField, (LaurentLogSeriesRing, TransseriesField))
def _expansion_of_fractions(source: Parent, target: Parent) -> Map | None:
    return (lambda f: f._quotient_in(target)) if fits(source, target) else None


@coercions.common_parents.register(RationalFunctionField, (LaurentLogRing, ExponentialPolynomialRing, PowerSeriesRing))
def _with_fractions(field: RationalFunctionField, other: Parent) -> Parent | None:
    meeting = common_parent(field.base_ring(), other.base_ring())
    if meeting is None or meeting.parent not in Rings().Field().ContainingRationals():
        return None
    if isinstance(other, PowerSeriesRing):
        return LaurentLogSeriesRing(meeting.parent, field._names)
    return (HyperlogarithmRing if isinstance(other, LaurentLogRing) else DFiniteRing)(meeting.parent, field._names)


@coercions.conversions.register((SeriesRing, LaurentLogSeriesRing), RationalCombination)
def _as_series(ring: Parent, f: RationalCombination) -> Element:
    return ring(f._series())


@coercions.conversions.register(ElementaryRing, RationalCombination)
def _as_finite_sum(ring: ElementaryRing, f: RationalCombination) -> ElementaryElement:
    finite: ElementaryElement | None
    if isinstance(ring, ExponentialPolynomialRing) and isinstance(f, DFiniteFunction):
        finite = as_exponential_polynomial(f, ring.base_ring())
    else:
        finite = f._laurent_log()
    if finite is None:
        raise DomainError(f"{brief(f)} is not in {ring}; f.truncate(n) gives its first terms")
    return ring(finite)


@coercions.conversions.register(RationalFunctionField, RationalCombination)
def _as_rational(field: RationalFunctionField, f: RationalCombination) -> RationalFunction:
    if (r := f._as_rational()) is None:
        raise DomainError(f"{brief(f)} is not a rational function, so it is not in {field}")
    return field(r)
