"""Whether a D-finite function is zero or lies in a smaller ring, however it was made.

An annihilator bounds the form that the function could have there, and its expansion at 0 gives the one candidate.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from categories import DomainError, Parent, UnsupportedError, brief, common_parent, require_within
from idalg.arith.linear_algebra import Span
from idalg.expr.printing import expr_of
from idalg.ore.ansatz import elementary_solutions
from idalg.ore.local import at_infinity, at_origin, highest_degree
from idalg.ore.rational_solutions import denominator_bound
from idalg.rings.base import AFunction, DifferentialRing
from idalg.rings.elementary import ElementaryElement
from idalg.rings.exponential import ExponentialPolynomialRing
from idalg.rings.laurent_log import LaurentLog
from idalg.rings.rational import RationalFunction
from idalg.rings.series.laurent import LaurentLogSeriesRing
from idalg.special.base import R, RationalCombinations
from idalg.special.dfinite.generators import Exponential, Wave

if TYPE_CHECKING:
    from idalg.special.dfinite.element import DFiniteFunction


def _fixing_bound(f: DFiniteFunction) -> int:
    """An n such that the terms below x^n fix a solution of f's annihilator: one that is not 0 starts at an exponent."""
    return max(at_origin(f._annihilator()).integer_exponents, default=0) + 1


def is_zero(f: DFiniteFunction) -> bool:
    series = f._series()
    if not (series._vanishes_below(series._shift + 2) and series._vanishes_below(12)):
        return False
    slope = f._derivative_()
    if not slope._parts or not slope._derivative_()._parts:
        return True
    return series._vanishes_below(_fixing_bound(f))


def _finite_multiple(f: DFiniteFunction, denominator: RationalFunction) -> LaurentLog | None:
    """f ≠ 0 times a polynomial, if that is a Laurent-log polynomial. The exponents at infinity bound its degree."""
    degree = highest_degree(at_infinity(f._annihilator()))
    if degree is None:
        return None
    multiple = f * denominator
    finite = multiple.truncate(degree + denominator._top.degree() + 1)
    return finite if multiple == finite else None


def as_laurent_log(f: DFiniteFunction) -> LaurentLog | None:
    ring = f._parent
    if (r := f._rational()) is not None:
        return None if r._laurent_terms() is None else ring._finite_ring(r)
    return ring._finite_ring.zero() if f.is_zero() else _finite_multiple(f, ring._rationals.one())


def as_rational(f: DFiniteFunction) -> RationalFunction | None:
    """The monomials solve a linear system, so f has poles only where its coefficients or those of the system do."""
    ring = f._parent
    if (r := f._rational()) is not None or f.is_zero():
        return r or ring._rationals.zero()
    functions = [f, *(ring._monomial_slope(monomial) for monomial in f._closure())]
    places = {place for g in functions for r in g._parts.values() for place in r._poles()}
    bound = denominator_bound(f._annihilator(), places)
    top = _finite_multiple(f, bound.inverse())
    return None if top is None or any(n for _, n in top._terms()) else ring._rationals(top) * bound


def logarithmic_derivative(f: DFiniteFunction) -> RationalFunction | None:
    """f′/f, if f ≠ 0 is a rational multiple of one of the hyperexponential functions that its monomials are made of.

    Exponentials, waves and integrals solve a triangular system with these on its diagonal, and generate a field in
    which K(x) is algebraically closed. So for a polynomial in them, ``None`` proves that f′/f is not algebraic.
    """
    ring, field = f._parent, f._parent._rationals
    candidates: dict[RationalFunction, None] = {}
    for monomial in f._closure():
        sums = [field.zero()]
        for slopes in (g.slopes() for g, n in monomial for _ in range(n)):
            sums = list(dict.fromkeys(s + slope for s in sums for slope in slopes))
        candidates |= dict.fromkeys(sums)
        require_within("steps", 10**4 * len(candidates), "the search for an inverse")
    for slope in candidates:
        exponent = ring._series_ring(slope)[-1]._as_integer()
        if exponent is not None and slope._vanishes_below(-1):
            r = as_rational(f * ring._hyperexponential(-slope, -exponent))
            if r is not None:
                return slope + r.derivative() / r
    return None


def _among(solutions: Sequence[AFunction], f: DFiniteFunction, ring: DifferentialRing[AFunction]) -> AFunction | None:
    """f as a combination of independent solutions of its annihilator in another ring, if it is one."""
    field, end = ring.base_ring(), _fixing_bound(f)
    span, series = Span(field), LaurentLogSeriesRing(field, names=ring._names)
    for y in solutions:
        span.add(series(y).truncate(end)._terms())
    found = span.coordinates({key: field(c) for key, c in f.truncate(end)._terms().items()})
    return None if found is None else ring.sum(solutions[i]._scaled(c) for i, c in found.items())


def as_solution_in(ring: RationalCombinations[R], f: DFiniteFunction) -> R | None:
    """f among the hyperlogarithms or the D-finite functions, whose constants may be fewer than its own."""
    field, polynomials = ring.base_ring(), ring._rationals._polynomials
    if f.is_zero():
        return ring.zero()
    try:
        for c in f._leading_terms(12).values():
            field(c)
    except DomainError as error:
        raise DomainError(f"{brief(f)} is not in {ring}, because of its expansion at 0: {error}") from None
    try:
        coefficients = [polynomials(a._coefficients()) for a in f._annihilator()]
    except DomainError:
        raise UnsupportedError(f"{brief(f)} is not known to be in {ring}: its equation needs more constants") from None
    return _among(ring._solutions(coefficients), f, ring)


def as_exponential_polynomial(f: DFiniteFunction, constants: Parent) -> ElementaryElement | None:
    """f as an exponential polynomial, over its own constants together with these."""
    meeting = common_parent(f.base_ring(), constants)
    field = meeting.parent if meeting and meeting.parent.is_field() else f.base_ring()
    ring = ExponentialPolynomialRing(field, names=f._parent._names)
    if all(isinstance(g, Exponential | Wave) for monomial in f._parts for g, _ in monomial):
        with suppress(DomainError):  # a long sum is spared its annihilator
            return ring(expr_of(f))
    return _among(elementary_solutions(list(map(ring, f._annihilator()))), f, ring)
