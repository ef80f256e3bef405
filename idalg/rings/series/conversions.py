"""How polynomials and series coerce into series, and the way back for a series in closed form."""

from contextlib import suppress

from categories import (
    DomainError,
    LimitError,
    Map,
    Parent,
    Rings,
    UndecidableError,
    UnsupportedError,
    brief,
    coercions,
    common_parent,
    limits,
)
from idalg.arith.linear_algebra import Span
from idalg.constants.base import ComplexNumber
from idalg.constants.closed_form.field import ClosedFormField
from idalg.rings.base import Constant, Function
from idalg.rings.basis import BasisRing
from idalg.rings.conversions import fits, rebuilt
from idalg.rings.elementary import ElementaryElement
from idalg.rings.exponential import ExponentialPolynomialRing
from idalg.rings.hurwitz import HurwitzPolynomialRing
from idalg.rings.laurent_log import LaurentLogRing
from idalg.rings.polynomial import Polynomial, PolynomialRing
from idalg.rings.series.element import Series
from idalg.rings.series.laurent import LaurentLogSeries, LaurentLogSeriesRing
from idalg.rings.series.ring import HurwitzSeriesRing, PowerSeriesRing, SeriesRing
from idalg.rings.series.symbols import Formula, TooLargeError, checked, is_closed
from idalg.rings.series.transcendence import algebraic_derivatives, is_transcendental, over_field

# A linear equation with constant coefficients is looked for up to this order.
_HIGHEST_ORDER = 32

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


def _outside(f: Function, ring: Parent) -> DomainError:
    return DomainError(f"{brief(f)} is not in {ring}; f.truncate(n) gives its first terms")


def require_liftable(f: Series, ring: Parent) -> None:
    """Of the series modulo m, only a polynomial is read in characteristic 0."""
    if f._parent.characteristic() and not ring.characteristic() and f._polynomial() is None:
        raise DomainError(f"{brief(f)} is a series modulo {f._parent.characteristic()}, so it is not in {ring}")


def _order_of_recurrence(f: Series) -> int | None:
    """The order of a linear equation with constant coefficients that the formulas of the derivatives show."""
    span, formula = Span(f.base_ring()), f._formula()
    with suppress(TooLargeError, LimitError):
        while not formula.bottom and span.size < _HIGHEST_ORDER:
            if span.add({(word, k): c for word, p in formula.top.items() for k, c in p._terms().items()}) is not None:
                return span.size
            formula = checked(formula.derivative())
    return None


def _degree_bound(f: Series) -> int | None:
    """A bound for the degree in case f is a polynomial, if one is known."""
    if (bound := f._degree_bound()) is not None:
        return bound
    if not f._is_ordinary() and f._parent.characteristic() and f.base_ring().is_field():
        return _order_of_recurrence(f)  # a Hurwitz polynomial of degree d has d + 1 independent derivatives
    return next((order + height for order, _, height in algebraic_derivatives(f)), None)


def _as_polynomial(f: Series, ring: Parent) -> Polynomial | None:
    """``None`` if the series is proved to be no polynomial."""
    if (p := f._polynomial()) is not None:
        return p
    bound = _degree_bound(f)
    if bound is None and is_transcendental(f):
        return None
    start = f.truncate(limits.search // 2 if bound is None else bound + 1)
    if f == start:
        return start
    if bound is None:
        raise _undecided(f, ring)
    return None


def _with_real_rates(f: ElementaryElement, unit: Constant) -> ElementaryElement:
    """The image under a ring homomorphism that fixes x, and takes exp(unit·x) and exp(i·unit·x) to powers of exp(x)."""
    ring, terms = f._parent, []
    for (k, n, c), a in f._by_exponents().items():
        ratio = c / unit
        rate = ratio.real() + 3 * ratio.imag() if isinstance(ratio, ComplexNumber) else ratio
        terms.append(ring._from_exponents({(k, n, rate): a}))
    return ring.sum(terms)


def _leaves_remainder(series: Series) -> bool:
    """Whether the series or a derivative is a quotient of exponential polynomials that do not divide."""
    f = over_field(series)
    if f is None or f._parent.characteristic():
        return False
    meeting = common_parent(f.base_ring(), ClosedFormField()) if f._parent._formulas.imaginary_unit is None else None
    ring = ExponentialPolynomialRing(meeting.parent if meeting else f.base_ring(), names=f._parent._names)
    for quotient in f._derivatives():
        if quotient.bottom and all(map(is_closed, (quotient.top, *quotient.bottom))):
            with suppress(DomainError, UnsupportedError):  # waves need an i, and the division rational rates
                top = ring(Formula(quotient.top).expr())
                bottom = ring(Formula(f._parent._formulas.one.over(quotient.bottom)).expr())
                unit = ring._base(next((c for g in (bottom, top) for _, _, c in g._by_exponents() if c), 1))
                dividend, divisor = _with_real_rates(top, unit), _with_real_rates(bottom, unit)
                return not divisor.is_zero() and dividend._quotient(divisor) is None
    return False


def _is_no_exponential_sum(f: Series) -> bool:
    """Whether a series that is no polynomial, and is not written as an exponential polynomial, is proved to be none."""
    formula = f._formula()
    if not formula.generators or any(algebraic_derivatives(f)):
        return True  # an exponential polynomial with an algebraic derivative is a polynomial
    if not formula.bottom and is_closed(formula.top):
        return True  # it has waves, and there is no i
    return _leaves_remainder(f) or is_transcendental(f, over_exponentials=True)


_POLYNOMIALS = (PolynomialRing, HurwitzPolynomialRing, LaurentLogRing)


@coercions.conversions.register(BasisRing, Series)
def closed_form(ring: BasisRing, f: Series) -> Function:
    require_liftable(f, ring)
    closed = f._parent._elementary(f)
    if closed is None and isinstance(ring, ExponentialPolynomialRing):
        wider = rebuilt(f._parent, ring.base_ring())
        if isinstance(wider, SeriesRing) and wider.has_coerce_map_from(f._parent):  # it may have the i for the waves
            closed = wider._elementary(f := wider(f))
    if closed is not None or (closed := _as_polynomial(f, ring)) is not None:
        return ring(closed)
    is_settled = isinstance(ring, ExponentialPolynomialRing) and _is_no_exponential_sum(f)
    raise _outside(f, ring) if is_settled or isinstance(ring, _POLYNOMIALS) else _undecided(f, ring)


@coercions.conversions.register(BasisRing, LaurentLogSeries)
def _closed_form_with_poles(ring: BasisRing, f: LaurentLogSeries) -> Function:
    if (closed := f._elementary()) is not None:
        return ring(closed)
    if isinstance(ring, ExponentialPolynomialRing | PolynomialRing | HurwitzPolynomialRing):
        return ring(f._as_power_series())
    parts = {}
    for n, part in f._parts.items():
        try:
            parts[f._shift, n] = part._parent._polynomials(part)
        except UndecidableError:  # another part may settle it
            continue
        except DomainError:
            raise (_outside if isinstance(ring, LaurentLogRing) else _undecided)(f, ring) from None
    if len(parts) < len(f._parts):
        raise _undecided(f, ring)
    return ring(f._parent(parts))
