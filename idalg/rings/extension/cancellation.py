"""Common factors of two polynomials with constant coefficients, whose generators are taken as independent."""

from collections import Counter
from collections.abc import Mapping
from math import lcm
from operator import add, mul, sub

from flint import fmpq_poly
from gmpy2 import mpq

from categories import Element
from idalg.arith.multivariate import multivariate
from idalg.constants.number_field import NumberField
from idalg.constants.rationals import QQ
from idalg.constants.residues import FiniteRing
from idalg.rings.extension.monomials import G, Monomial, Number
from idalg.rings.polynomial import PolynomialRing

Terms = Mapping[Monomial[G], Number]
Vector = tuple[Number, ...]  # the exponents of a list of generators
Vectors = dict[Vector, Number]

# No gcd is looked for beyond these degrees: over the fields of ``multivariate``, and in one generator over any other.
HIGHEST_DEGREE, HIGHEST_OTHER_DEGREE = 512, 16


def as_vectors(*polynomials: Terms[G]) -> tuple[list[G], list[Vectors]]:
    generators = sorted({g for p in polynomials for monomial in p for g, _ in monomial}, key=lambda g: g.serial)
    zeros = dict.fromkeys(generators, 0)
    return generators, [{tuple((zeros | dict(m)).values()): c for m, c in p.items()} for p in polynomials]


def cofactors(top: Terms[G], factor: Terms[G]) -> list[Terms[G]]:
    """[top/factor], or [top/g, g, factor/g] for a common divisor g, or nothing. What would be long is not divided."""
    if len(top) == 1 < len(factor) and all(g.is_unit for g, _ in next(iter(top))):
        return []
    generators, (p, q) = as_vectors(top, factor)
    units = [g.is_unit for g in generators]
    found = [_quotient(p, q, units)]
    if not found[0]:
        shared = tuple([0 if is_unit else min(column) for is_unit, *column in zip(units, *p, *q, strict=True)])
        divisor = {shared: q[min(q)]} if any(shared) else _gcd(p, q)
        if divisor:
            # One term is freed of exponentials, so that the others' arguments are combinations of those in the factor.
            exponentials = [int(g.is_unit and bool(g.family)) for g in generators]
            offset = min(tuple(map(mul, vector, exponentials)) for vector in divisor)
            divisor = {tuple(map(sub, vector, offset)): c for vector, c in divisor.items()}
            found = [_quotient(p, divisor, units), divisor, _quotient(q, divisor, units)]

    def monomial(vector: Vector) -> Monomial[G]:
        return tuple(pair for pair in zip(generators, vector, strict=True) if pair[1])

    return [{monomial(vector): c for vector, c in part.items()} for part in found] if all(found) else []


def _quotient(top: Vectors, divisor: Vectors, units: list[bool]) -> Vectors:
    """The exact quotient by long division, or nothing. Its exponents lie in a box that is known beforehand."""
    columns = zip(zip(*top, strict=True), zip(*divisor, strict=True), units, strict=True)
    box = [(min(a) - min(b) if is_unit else max(min(a) - min(b), 0), max(a) - max(b)) for a, b, is_unit in columns]
    rest, lead = dict(top), max(divisor)
    quotient: Vectors = {}
    while rest and len(quotient) < 4 * len(top) + 31:
        point = max(rest)
        shift = tuple(map(sub, point, lead))
        if not all(low <= n <= high for n, (low, high) in zip(shift, box, strict=True)):
            break
        c = quotient[shift] = rest[point] / divisor[lead]
        for vector, d in divisor.items():
            place = tuple(map(add, shift, vector))
            if difference := rest.pop(place, 0) - c * d:
                rest[place] = difference
    return {} if rest else quotient


def _gcd(top: Vectors, factor: Vectors) -> Vectors:
    """The gcd up to a monomial, or nothing if it is 1 or there is no quick way to it.

    It has only generators that vary in the factor, so it divides the coefficient of each monomial in the others.
    """
    columns = list(zip(*factor, strict=True))
    if not any(map(min, columns)) and any(map(_is_linear, columns, zip(*top, strict=True))):
        return {}
    varies = [len(set(column)) > 1 for column in columns]
    coefficients: dict[Vector, Vectors] = {}
    for vector, c in top.items():
        others = tuple([n for n, is_inside in zip(vector, varies, strict=True) if not is_inside])
        coefficients.setdefault(others, {})[vector] = c
    divisor = factor
    for coefficient in sorted(coefficients.values(), key=len):
        if len(coefficient) == 1 or len(divisor := _gcd_of_two(divisor, coefficient)) < 2:
            return {}
    one = factor[max(factor)] ** 0  # of the ring's own type
    return {vector: one * c for vector, c in divisor.items()}


def _is_linear(column: Vector, others: Vector) -> bool:
    """Whether the factor is monomial·y + …, and so irreducible, for a power y in which the top is a polynomial too."""
    values = Counter(column)
    if len(values) != 2 or 1 not in values.values():
        return False
    step = mpq(0) + max(values) - min(values)
    return not any(isinstance(k := (n - others[0]) / step, Element) or k.denominator > 1 for n in set(others))


def _gcd_of_two(p: Vectors, q: Vectors) -> Vectors:
    """A root of a generator serves as the variable where the exponents are not whole."""
    p, q = _normalised(p), _normalised(q)
    columns = list(zip(*p, *q, strict=True))
    if any(isinstance(n, Element) for column in columns for n in column):
        return {}
    scales = [lcm(*(int(n.denominator) for n in column)) for column in columns]
    degrees = [int(max(column) * scale) for column, scale in zip(columns, scales, strict=True)]
    p, q = ({tuple(map(int, map(mul, vector, scales))): c for vector, c in side.items()} for side in (p, q))
    field = next((c.parent() for c in (*p.values(), *q.values()) if isinstance(c, Element)), QQ)
    is_prime_field = isinstance(field, FiniteRing) and field.order() == field.characteristic()
    if (field is QQ or is_prime_field or isinstance(field, NumberField)) and max(degrees) <= HIGHEST_DEGREE:
        divisor = _flint_gcd(p, q, field)
    elif sum(degrees) == max(degrees) <= HIGHEST_OTHER_DEGREE:  # one generator
        a, b = (PolynomialRing(field, "_t")({sum(vector): c for vector, c in side.items()}) for side in (p, q))
        divisor = {tuple(k if degree else 0 for degree in degrees): c for k, c in a._gcd(b)._terms().items()}
    else:
        return {}
    return {tuple(map(mpq, vector, scales)): _plain(c) for vector, c in divisor.items()}


def _normalised(p: Vectors) -> Vectors:
    """p without its monomial factor, and monic."""
    lowest, lead = [min(column) for column in zip(*p, strict=True)], p[max(p)]
    return {tuple(map(_plain, map(sub, vector, lowest))): _plain(c / lead) for vector, c in p.items()}


def _plain(c: Number) -> Number:
    fraction = c._as_fraction() if isinstance(c, Element) and not c.parent().characteristic() else None
    return c if fraction is None else mpq(*fraction)


def _flint_gcd(p: Vectors, q: Vectors, field: Number) -> Vectors:
    """Over QQ, a number field or a prime field."""
    minimal, prime = field._minimal if isinstance(field, NumberField) else None, field.characteristic()
    ring = multivariate(len(next(iter(p))), minimal, prime)
    sides = ({v: fmpq_poly(int(c) if prime else field(c)._value) for v, c in side.items()} for side in (p, q))
    divisor = ring.gcd(*map(ring.from_monomials, sides))
    return {v: field(a[0] if minimal is None else a.coeffs()) for v, a in ring.monomials(divisor).items()}
