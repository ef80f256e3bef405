"""Common factors of two polynomials with constant coefficients, whose generators are taken as independent."""

from collections.abc import Mapping
from math import lcm

from flint import fmpq_poly
from gmpy2 import mpq

from categories import Element
from idalg.arith.multivariate import multivariate
from idalg.constants.base import FlintRing
from idalg.constants.number_field import NumberField
from idalg.constants.rationals import QQ
from idalg.rings.extension.monomials import G, Monomial, Number
from idalg.rings.polynomial import PolynomialRing

Terms = Mapping[Monomial[G], Number]
Vectors = dict[tuple[Number, ...], Number]  # the coefficients by the exponents of a list of generators

# No gcd is looked for beyond these degrees: with FLINT, and by Euclid's algorithm over any other field.
HIGHEST_DEGREE, HIGHEST_EUCLIDEAN_DEGREE = 512, 8


def as_vectors(*polynomials: Terms[G]) -> tuple[list[G], list[Vectors]]:
    generators = sorted({g for p in polynomials for monomial in p for g, _ in monomial}, key=lambda g: g.serial)
    zeros = dict.fromkeys(generators, 0)
    return generators, [{tuple((zeros | dict(m)).values()): c for m, c in p.items()} for p in polynomials]


def cofactors(top: Terms[G], factor: Terms[G]) -> list[Terms[G]] | None:
    """[top/factor], or [top/g, g, factor/g] for their gcd g, or ``None``. What would be long is not divided."""
    if len(top) == 1 < len(factor):
        return None
    generators, (p, q) = as_vectors(top, factor)
    units = [g.is_unit for g in generators]
    found = [_quotient(p, q, units)]
    if not found[0] and len(q) > 1 and len(divisor := _gcd(p, q)) > 1:
        found = [_quotient(p, divisor, units), divisor, _quotient(q, divisor, units)]
    if not all(found):
        return None
    return [
        {tuple(pair for pair in zip(generators, v, strict=True) if pair[1]): c for v, c in r.items()} for r in found
    ]


def _quotient(top: Vectors, divisor: Vectors, units: list[bool]) -> Vectors:
    """The exact quotient by long division, or nothing. Its exponents lie in a box that is known beforehand."""
    columns = zip(zip(*top, strict=True), zip(*divisor, strict=True), units, strict=True)
    box = [(min(a) - min(b) if is_unit else max(min(a) - min(b), 0), max(a) - max(b)) for a, b, is_unit in columns]
    rest, lead = dict(top), max(divisor)
    quotient: Vectors = {}
    while rest and len(quotient) < 4 * len(top) + 31:
        point = max(rest)
        shift = tuple([a - b for a, b in zip(point, lead, strict=True)])
        if not all(low <= n <= high for n, (low, high) in zip(shift, box, strict=True)):
            break
        c = quotient[shift] = rest[point] / divisor[lead]
        for vector, d in divisor.items():
            place = tuple([a + b for a, b in zip(shift, vector, strict=True)])
            if difference := rest.pop(place, 0) - c * d:
                rest[place] = difference
    return {} if rest else quotient


def _gcd(top: Vectors, factor: Vectors) -> Vectors:
    """The gcd up to a monomial, or nothing if there is no quick way to it.

    It has only generators that vary in the factor, so it divides the coefficient of each monomial in the others.
    """
    varies = [len(set(column)) > 1 for column in zip(*factor, strict=True)]
    groups: dict[tuple[bool, tuple[Number, ...]], Vectors] = {}
    for p in (factor, top):
        for vector, c in p.items():
            others = tuple([n for n, is_inside in zip(vector, varies, strict=True) if not is_inside])
            inside = tuple([n if is_inside else 0 for n, is_inside in zip(vector, varies, strict=True)])
            groups.setdefault((p is top, others), {})[inside] = c
    if any(len(group) == 1 for group in groups.values()):
        return {}
    parts = [_normalised(group) for group in groups.values()]
    columns = list(zip(*(vector for part in parts for vector in part), strict=True))
    if any(isinstance(n, Element) for column in columns for n in column):
        return {}
    scales = [lcm(*(int(n.denominator) for n in column)) for column in columns]
    degree = max(max(column) * scale for column, scale in zip(columns, scales, strict=True))
    if degree > HIGHEST_DEGREE:
        return {}
    whole = [{tuple([int(n * s) for n, s in zip(v, scales, strict=True)]): c for v, c in p.items()} for p in parts]
    divisor = _flint_gcd(whole)
    if not divisor and sum(varies) == 1 and degree <= HIGHEST_EUCLIDEAN_DEGREE:
        divisor = _euclidean_gcd(whole, varies)
    one = factor[max(factor)] ** 0
    return {
        tuple(mpq(n, s) if n % s else n // s for n, s in zip(v, scales, strict=True)): one * c
        for v, c in divisor.items()
    }


def _normalised(p: Vectors) -> Vectors:
    """p without its monomial factor, and monic."""
    lowest, lead = [min(column) for column in zip(*p, strict=True)], p[max(p)]
    return {tuple([_plain(n - low) for n, low in zip(v, lowest, strict=True)]): _plain(c / lead) for v, c in p.items()}


def _plain(c: Number) -> Number:
    fraction = c._as_fraction() if isinstance(c, Element) and not c.parent().characteristic() else None
    return c if fraction is None else mpq(*fraction)


def _flint_gcd(parts: list[Vectors]) -> Vectors:
    """Over QQ, a number field or a prime field."""
    field: Number = next((c.parent() for p in parts for c in p.values() if isinstance(c, Element)), QQ)
    is_prime = isinstance(field, FlintRing) and field.characteristic() > 0
    if not (field is QQ or is_prime or isinstance(field, NumberField)):
        return {}
    minimal = field._minimal if isinstance(field, NumberField) else None
    ring = multivariate(len(next(iter(parts[0]))), minimal, field.characteristic())
    divisor = ring.context.constant(0)
    for p in parts:
        terms = {v: fmpq_poly(int(c) if is_prime else field(c)._value) for v, c in p.items()}
        divisor = ring.gcd(divisor, ring.from_monomials(terms))
    coefficients = ring.monomials(divisor).items()
    return {v: _plain(field(a[0] if minimal is None else a.coeffs())) for v, a in coefficients}


def _euclidean_gcd(parts: list[Vectors], varies: list[bool]) -> Vectors:
    """For polynomials in one generator."""
    field = next(c.parent() for p in parts for c in p.values() if isinstance(c, Element))
    ring = PolynomialRing(field, names="_t")
    divisor = ring.zero()
    for p in parts:
        divisor = divisor._gcd(ring({sum(vector): c for vector, c in p.items()}))
    return {tuple(k * is_inside for is_inside in varies): _plain(c) for k, c in divisor._terms().items()}
