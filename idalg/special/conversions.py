"""How special functions meet the elementary ones, the rational ones and the series."""

from contextlib import suppress
from typing import NoReturn

from categories import (
    DomainError,
    Element,
    Map,
    Parent,
    ParseError,
    Rings,
    UndecidableError,
    UnsupportedError,
    brief,
    coercions,
    common_parent,
)
from idalg.rings.base import Function
from idalg.rings.conversions import fits
from idalg.rings.elementary import ElementaryElement, ElementaryRing
from idalg.rings.exponential import ExponentialPolynomialRing
from idalg.rings.laurent_log import LaurentLogRing
from idalg.rings.polynomial import PolynomialRing
from idalg.rings.rational import RationalFunction, RationalFunctionField, formula_in, from_formula
from idalg.rings.series.conversions import closed_form, require_liftable
from idalg.rings.series.element import Series
from idalg.rings.series.laurent import LaurentLogSeries, LaurentLogSeriesRing
from idalg.rings.series.ring import PowerSeriesRing, SeriesRing
from idalg.rings.series.transcendence import is_irrational, over_field
from idalg.special.base import RationalCombination, RationalCombinations
from idalg.special.dfinite.element import DFiniteFunction
from idalg.special.dfinite.from_series import as_d_finite
from idalg.special.dfinite.recognition import as_exponential_polynomial, as_solution_in
from idalg.special.dfinite.ring import DFiniteRing
from idalg.special.hyperlogarithms.element import Hyperlogarithm
from idalg.special.hyperlogarithms.ring import HyperlogarithmRing, moved
from idalg.special.transseries.field import Transseries, TransseriesField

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


def _d_finite_ring(f: Function) -> DFiniteRing | None:
    """The ring over the constants of f, if these allow one."""
    has_one = f.base_ring() in Rings().Field().ContainingRationals()
    return DFiniteRing(f.base_ring(), f.parent()._names) if has_one else None


def _names_agree(ring: Parent, constants: Parent) -> bool:
    """Whether the names in a formula over these constants mean the same in the ring, where they mean anything."""
    there, here = ({n: g for level in R._tower() for n, g in level.gens_dict().items()} for R in (ring, constants))
    return all(g in ring and ring(g) == there[name] for name, g in here.items() if name in there)


@coercions.conversions.register(RationalCombinations, RationalCombination)
def _by_formula_or_equation(ring: RationalCombinations, f: Function) -> Function:
    """A formula that cannot be read proves nothing: its foreign parts may cancel."""
    with suppress(DomainError, ParseError, UnsupportedError):
        if isinstance(f, Hyperlogarithm):
            return moved(f, ring)
        if _names_agree(ring, f.base_ring()):
            return formula_in(ring, f)
    if (found := as_solution_in(ring, DFiniteRing(f.base_ring(), f.parent()._names)(f))) is None:
        raise DomainError(f"{brief(f)} is not in {ring}: no solution of its equation there begins as it does")
    return found


@coercions.conversions.register(DFiniteRing, ElementaryElement)
def _with_fewer_constants(ring: DFiniteRing, f: ElementaryElement) -> Function | None:
    """As cos(x) needs no I here."""
    is_plain = ring.base_ring().has_coerce_map_from(f.base_ring()) or _d_finite_ring(f) is None
    return None if is_plain else _by_formula_or_equation(ring, f)


@coercions.conversions.register(RationalCombinations, LaurentLogSeries)
def _from_laurent_series(ring: Parent, f: Function) -> Element | None:
    """Among the D-finite functions it can be decided whether f lies in the smaller ring."""
    own = _d_finite_ring(f)
    return None if own is None else ring(from_formula(own, f))


@coercions.conversions.register(RationalCombinations, Series)
def _from_series(ring: Parent, f: Series) -> Element | None:
    require_liftable(f, ring)
    return _by_annihilator(ring, f)


@coercions.conversions.register(RationalCombinations, Transseries)
def _from_transseries(ring: Parent, f: Transseries) -> NoReturn:
    raise DomainError(f"{brief(f)} is an expansion at +∞, and {ring} holds those at 0; give it the formula as text")


def _by_annihilator(ring: Parent, f: Series) -> Element | None:
    """f in the ring, if it is found to be D-finite. There it is decided."""
    series = over_field(f)
    found = None if series is None or series.parent().characteristic() else as_d_finite(series)
    return None if found is None else ring(found)


@coercions.conversions.register(ElementaryRing, Series)
def _series_as_finite_sum(ring: ElementaryRing, f: Series) -> Element:
    try:
        return closed_form(ring, f)
    except UndecidableError:
        if (found := _by_annihilator(ring, f)) is None:
            raise
        return found


@coercions.conversions.register(RationalFunctionField, Series)
def _series_as_rational(field: RationalFunctionField, f: Series) -> Element:
    require_liftable(f, field)
    if is_irrational(f):
        raise DomainError(f"{brief(f)} is not a rational function, so it is not in {field}")
    with suppress(UnsupportedError):
        return from_formula(field, f)
    if (found := _by_annihilator(field, f)) is None:
        raise UndecidableError(f"{brief(f)} is not known to be in {field}; f.truncate(n) gives its first terms")
    return found


@coercions.conversions.register(RationalFunctionField, LaurentLogSeries)
def _laurent_series_as_rational(field: RationalFunctionField, f: LaurentLogSeries) -> Element:
    pole = -f._shift
    try:
        numerator = f._new(0, f._parts.items())._as_power_series()
    except DomainError:
        raise DomainError(f"{brief(f)} has a logarithm, so it is not in {field}") from None
    return field(numerator) / field.gen() ** pole
