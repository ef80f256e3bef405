"""How polynomials and series coerce into series, and the way back for a series in closed form."""

from categories import DomainError, Map, Parent, Rings, UndecidableError, brief, coercions, limits
from idalg.rings.base import Function
from idalg.rings.basis import BasisRing
from idalg.rings.conversions import fits, rebuilt
from idalg.rings.exponential import ExponentialPolynomialRing
from idalg.rings.hurwitz import HurwitzPolynomialRing
from idalg.rings.laurent_log import LaurentLogRing
from idalg.rings.polynomial import Polynomial, PolynomialRing
from idalg.rings.series.element import Series
from idalg.rings.series.laurent import LaurentLogSeries, LaurentLogSeriesRing
from idalg.rings.series.ring import HurwitzSeriesRing, PowerSeriesRing, SeriesRing
from idalg.rings.series.symbols import is_closed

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


def _undecided(f: Function, ring: Parent) -> UndecidableError:
    return UndecidableError(f"{brief(f)} is not known to be in {ring}; f.truncate(n) gives its first terms")


def _as_polynomial(f: Series, ring: Parent) -> Polynomial | None:
    """``None`` if the series is proved to be no polynomial."""
    if (p := f._polynomial()) is not None:
        return p
    bound = f._degree_bound()
    start = f.truncate(limits.search // 2 if bound is None else bound + 1)
    if f == start:
        return start
    if bound is None:
        raise _undecided(f, ring)
    return None


def _outside(f: Function, ring: Parent) -> DomainError:
    return DomainError(f"{brief(f)} is not in {ring}; f.truncate(n) gives its first terms")


_POLYNOMIALS = (PolynomialRing, HurwitzPolynomialRing, LaurentLogRing)


@coercions.conversions.register(BasisRing, Series)
def _closed_form(ring: BasisRing, f: Series) -> Function:
    closed = f._parent._elementary(f)
    if closed is None and isinstance(ring, ExponentialPolynomialRing):
        wider = rebuilt(f._parent, ring.base_ring())
        if isinstance(wider, SeriesRing) and wider.has_coerce_map_from(f._parent):  # it may have the i for the waves
            closed = wider._elementary(f := wider(f))
    if closed is not None or (closed := _as_polynomial(f, ring)) is not None:
        return ring(closed)
    # It is no polynomial. Nor is it a sum of exponentials, if it is rational, or has waves and there is no i.
    formula = f._formula()
    is_settled = isinstance(ring, ExponentialPolynomialRing) and (
        not formula.generators or (not formula.bottom and is_closed(formula.top))
    )
    raise _outside(f, ring) if is_settled or isinstance(ring, _POLYNOMIALS) else _undecided(f, ring)


@coercions.conversions.register(BasisRing, LaurentLogSeries)
def _closed_form_with_poles(ring: BasisRing, f: LaurentLogSeries) -> Function:
    if (closed := f._elementary()) is not None:
        return ring(closed)
    if isinstance(ring, ExponentialPolynomialRing):
        return ring(f._as_power_series())
    parts = {(f._shift, n): _as_polynomial(part, ring) for n, part in f._parts.items()}
    if any(p is None for p in parts.values()):
        raise _outside(f, ring) if isinstance(ring, _POLYNOMIALS) else _undecided(f, ring)
    return ring(f._parent(parts))
