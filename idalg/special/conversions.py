"""How special functions meet the elementary ones and the series."""

from typing import Any

from categories import DomainError, Map, Parent, brief, coercions
from idalg.rings.conversions import fits
from idalg.rings.elementary import ElementaryRing
from idalg.rings.exponential import ExponentialPolynomialRing
from idalg.rings.laurent_log import LaurentLogRing
from idalg.rings.polynomial import PolynomialRing
from idalg.rings.series.laurent import LaurentLogSeriesRing
from idalg.rings.series.ring import SeriesRing
from idalg.special.base import RationalCombination
from idalg.special.dfinite.ring import DFiniteRing
from idalg.special.hyperlogarithms.ring import HyperlogarithmRing

_BOTH = (HyperlogarithmRing, DFiniteRing)


@coercions.maps.register((PolynomialRing, LaurentLogRing, HyperlogarithmRing), _BOTH)
@coercions.maps.register(DFiniteRing, DFiniteRing)
def _inclusion(source: Parent, target: Parent) -> Map | None:
    return target._element_constructor_ if fits(source, target) else None


@coercions.maps.register(ExponentialPolynomialRing, DFiniteRing)
def _exponentials(source: ExponentialPolynomialRing, target: Parent) -> Map | None:
    return _inclusion(source, target) if source._evaluation == "origin" else None


@coercions.maps.register(_BOTH, LaurentLogSeriesRing)
def _expansion(source: Parent, target: Parent) -> Map | None:
    return (lambda f: target(f._series())) if fits(source, target) else None


@coercions.conversions.register((SeriesRing, LaurentLogSeriesRing), RationalCombination)
def _as_series(ring: Parent, f: RationalCombination) -> Any:
    return ring(f._series())


@coercions.conversions.register(ElementaryRing, RationalCombination)
def _as_finite_sum(ring: Parent, f: RationalCombination) -> Any:
    finite = f._laurent_log()
    if finite is None and not isinstance(ring, ExponentialPolynomialRing):
        raise DomainError(f"{brief(f)} is not in {ring}; f.truncate(n) gives its first terms")
    return ring(repr(f) if finite is None else finite)
