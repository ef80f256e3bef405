"""How polynomials and series coerce into series, and the way back for a series in closed form."""

from categories import DomainError, Map, Parent, Rings, brief, coercions
from idalg.rings.base import Function
from idalg.rings.basis import BasisRing
from idalg.rings.conversions import fits
from idalg.rings.exponential import ExponentialPolynomialRing
from idalg.rings.hurwitz import HurwitzPolynomialRing
from idalg.rings.laurent_log import LaurentLogRing
from idalg.rings.polynomial import PolynomialRing
from idalg.rings.series.element import Series
from idalg.rings.series.laurent import LaurentLogSeries, LaurentLogSeriesRing
from idalg.rings.series.ring import HurwitzSeriesRing, PowerSeriesRing, SeriesRing

_ORDINARY = (PowerSeriesRing, LaurentLogSeriesRing)
_ALL = (*_ORDINARY, HurwitzSeriesRing)


@coercions.maps.register(PolynomialRing, _ALL)
@coercions.maps.register((HurwitzPolynomialRing, HurwitzSeriesRing), HurwitzSeriesRing)
@coercions.maps.register(PowerSeriesRing, _ORDINARY)
@coercions.maps.register((LaurentLogRing, LaurentLogSeriesRing), LaurentLogSeriesRing)
def _expansion(source: Parent, target: Parent) -> Map | None:
    return target._element_constructor_ if fits(source, target) else None


@coercions.maps.register(ExponentialPolynomialRing, _ALL)
def _exponentials(source: ExponentialPolynomialRing, target: Parent) -> Map | None:
    """Only the integral from 0 is that of the series."""
    return _expansion(source, target) if source._evaluation == "origin" else None


@coercions.maps.register((HurwitzPolynomialRing, HurwitzSeriesRing), _ORDINARY)
def _divided_powers(source: Parent, target: Parent) -> Map | None:
    return _expansion(source, target) if target.base_ring() in Rings().ContainingRationals() else None


@coercions.common_parents.register(LaurentLogRing, SeriesRing)
def _poles_and_series(ring: LaurentLogRing, other: Parent) -> Parent | None:
    constants = ring.base_ring() if ring.base_ring().has_coerce_map_from(other.base_ring()) else other.base_ring()
    fits_both = constants in Rings().ContainingRationals()
    return LaurentLogSeriesRing(constants, ring.variable_names()) if fits_both else None


@coercions.conversions.register(SeriesRing, LaurentLogSeries)
def _without_poles(ring: SeriesRing, f: LaurentLogSeries) -> Series:
    return ring(f._as_power_series())


@coercions.conversions.register(BasisRing, (Series, LaurentLogSeries))
def _closed_form(ring: BasisRing, f: Series | LaurentLogSeries) -> Function:
    closed = f._elementary() if isinstance(f, LaurentLogSeries) else f._parent._elementary(f)
    if closed is None:
        raise DomainError(f"{brief(f)} is not known to be in {ring}; f.truncate(n) gives its first terms")
    return ring(closed)
