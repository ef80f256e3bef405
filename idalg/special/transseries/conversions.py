"""The way from a transseries back to finite sums and rational functions, and the proofs that there is none."""

from contextlib import suppress

from gmpy2 import mpq

from categories import DomainError, IdalgError, Parent, UndecidableError, UnsupportedError, brief, coercions
from idalg.expr.syntax import parse
from idalg.expr.tree import Expr, atom, bottom_up, call, joined, substituted
from idalg.rings.base import AFunction, DifferentialRing
from idalg.rings.elementary import ElementaryElement, ElementaryRing
from idalg.rings.exponential import ExponentialPolynomialRing
from idalg.rings.laurent_log import LaurentLogRing
from idalg.rings.rational import RationalFunction, RationalFunctionField, from_formula
from idalg.rings.series.laurent import LaurentLogSeriesRing
from idalg.special.transseries.expansions import expansion
from idalg.special.transseries.field import Transseries
from idalg.special.transseries.formulas import ONE, ZERO, Formula, is_finite, level

# So many terms are looked at to tell whether a formula is a finite sum.
_GLANCE = 12


def _is_outside_as_series(f: Transseries, ring: Parent) -> bool:
    """Whether f is a series in t = 1/x, or in t = exp(−x), that is proved to have no finite form.

    The series is written with the letter x again. Its integral, like that of transseries, has no constant term.
    """
    field, names = f.base_ring(), f.parent()._names
    [x] = names
    texts = (f"-log({x})", f"-1/{x}") if isinstance(ring, ExponentialPolynomialRing) else (f"1/{x}", f"-1/{x}^2")
    change, slope = map(parse, texts)

    def with_slope(node: Expr, children: list[Expr]) -> Expr:
        if node.calls("Int"):
            return call("Int", joined("product", [atom(children[0]), atom(slope)]))
        return node.with_children(children) if children else node

    formula = bottom_up(substituted(f._fraction.expr(), {x: change}), with_slope)
    finite = (RationalFunctionField if isinstance(ring, RationalFunctionField) else LaurentLogRing)(field, names)
    with suppress(IdalgError):
        return LaurentLogSeriesRing(field, names)(formula) not in finite
    return False


def _slow_part(f: Transseries) -> Transseries:
    """The sum of the terms without an exponential that outgrows the powers of x."""
    part = f._fraction
    while part.generators and level(part).rank > 0:
        part = expansion(part, level(part), mpq(0)).get(0, ZERO)
    return f._new(part)


def _by_expansion(ring: DifferentialRing[AFunction], f: Transseries) -> AFunction:
    start = list(map(ring, f.terms(_GLANCE)))  # a term outside the ring proves that the sum is outside
    if len(start) < _GLANCE:
        return ring.sum(start)
    top, bottom = f._new(Formula(f._fraction.top)), f._new(Formula(ONE.over(f._fraction.bottom)))
    if is_finite(top._fraction) and is_finite(bottom._fraction) and top in ring and bottom in ring:
        return ring(top) / ring(bottom)
    slow = f if isinstance(ring, ExponentialPolynomialRing) else _slow_part(f)
    if slow != f or _is_outside_as_series(slow, ring):
        raise DomainError(f"{brief(f)} is not in {ring}; f.terms(n) gives its first terms")
    raise UndecidableError(f"{brief(f)} is not known to be in {ring}; f.terms(n) gives its first terms")


@coercions.conversions.register(ElementaryRing, Transseries)
def _as_finite_sum(ring: ElementaryRing[ElementaryElement], f: Transseries) -> ElementaryElement:
    if not is_finite(f._fraction):
        return _by_expansion(ring, f)
    if (terms := f._exponents()) is None:
        raise DomainError(f"{brief(f)} is not in {ring}")
    return ring._from_exponents({(k, n, c and ring._base(c)): ring._base(a) for (k, n, c), a in terms.items()})


@coercions.conversions.register(RationalFunctionField, Transseries)
def _as_rational(field: RationalFunctionField, f: Transseries) -> RationalFunction:
    if not is_finite(f._fraction):
        with suppress(UnsupportedError):
            return from_formula(field, f)
        return _by_expansion(field, f)
    terms = f._exponents()
    if terms is None or any(n or c for _, n, c in terms):
        raise DomainError(f"{brief(f)} is not in {field}")
    return field._from_laurent_terms({k: field._base(a) for (k, _, _), a in terms.items()})
