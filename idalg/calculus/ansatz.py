"""All solutions of a differential equation among polynomials, Laurent-log or exponential polynomials.

With t = log x, a Laurent-log polynomial is an exponential polynomial in t with integer rates, so one method serves.
Write L = Σ exp(ct)·P_c(t, ∂). In a solution Σ exp(rt)·q_r(t), the least rate r is a root that the P_c with the least c
dictates, and likewise the greatest. Each degree is bounded in turn, and linear algebra does the rest.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm
from typing import Any

from categories import UnsupportedError, require_within
from idalg.arith.factoring import falling_factorials, integer_roots, roots, taylor_shift
from idalg.arith.linear_algebra import relations

Part = dict[int, list[Any]]  # P_c, from each power of t to its polynomial in ∂


class Scale:
    """The monomials of an elementary ring, read as exp(rate·t)·t^degree."""

    def __init__(self, ring: Any) -> None:
        self.ring, self.is_exponential = ring, ring._key(0, 0, 1) is not None
        self.rate_of_derivative = 0 if self.is_exponential else -1  # D is exp(−t)·∂ where t = log x

    def terms(self, f: Any) -> list[tuple[Any, int, Any]]:
        """The rate, degree and coefficient of each term."""
        constants, terms = self.ring.base_ring(), f._by_exponents().items()
        return [(constants(c), k, a) if self.is_exponential else (constants(k), n, a) for (k, n, c), a in terms]

    def monomial(self, rate: Any, degree: int) -> Any:
        """The monomial, or ``None`` if the ring does not have it."""
        exponents = (degree, 0, rate) if self.is_exponential else (rate._as_integer(), degree, 0)
        key = None if exponents[0] is None else self.ring._key(*exponents)
        return None if key is None else self.ring._monomial(key)

    def parts(self, coefficients: Sequence[Any]) -> dict[Any, Part]:
        order = len(coefficients) - 1
        table = [[0] * j + [1] for j in range(order + 1)] if self.is_exponential else falling_factorials(order)
        parts: dict[Any, Part] = {}
        for j, f in enumerate(coefficients):
            for rate, degree, a in self.terms(f):
                part = parts.setdefault(rate + j * self.rate_of_derivative, {})
                polynomial = part.setdefault(degree, [self.ring.base_ring().zero()] * (order + 1))
                for i, c in enumerate(table[j]):
                    polynomial[i] += c * a
        return parts


def _degree_data(part: Part, rate: Any, field: Any) -> tuple[int, int]:
    """By how much P(t, rate + ∂) raises degrees, and the largest degree that it raises less, or −1."""
    terms = [(m, j, c) for m, p in part.items() for j, c in enumerate(taylor_shift(p, rate)) if c]
    rise = max(m - j for m, j, _ in terms)
    table = falling_factorials(max(j for _, j, _ in terms))
    leading = [(table[j], c) for m, j, c in terms if m - j == rise]
    indicial = [sum((c * row[i] for row, c in leading if i < len(row)), field.zero()) for i in range(len(table))]
    return rise, max([-1, *integer_roots(indicial, field)])


def _rational(c: Any) -> Fraction | None:
    fraction = c._as_fraction()
    return None if fraction is None else Fraction(*fraction)


def _monomials(scale: Scale, coefficients: Sequence[Any]) -> list[Any]:
    """Finitely many monomials that span every solution."""
    field, parts = scale.ring.base_ring(), scale.parts(coefficients)
    base = next(iter(parts))
    offsets = {_rational(rate - base): part for rate, part in parts.items()}
    if None in offsets:
        raise UnsupportedError("the coefficients have exponentials whose rates differ irrationally")
    least, greatest = min(offsets), max(offsets)  # type: ignore[type-var]
    gaps = {offset - least: part for offset, part in offsets.items()}  # type: ignore[operator]
    step = Fraction(1, lcm(*(gap.denominator for gap in gaps)))

    def rates(part: Part) -> list[Any]:
        if scale.is_exponential:
            return [root for root, _ in roots(part[max(part)], field)]
        return list(map(field, integer_roots(part[max(part)], field)))

    starts, ends = rates(offsets[least]), rates(offsets[greatest])
    degrees: dict[Any, int] = {}
    log_free = not scale.is_exponential and all(part.keys() == {0} for part in parts.values())
    for start in starts:
        lengths = (length / step for end in ends if (length := _rational(end - start)) is not None)
        steps = max((int(length) for length in lengths if length.denominator == 1), default=-1) if len(gaps) > 1 else 0
        require_within("steps", steps**2, "the search for solutions")
        for rate in (start + k * step for k in range(steps + 1)):
            rise, degree = _degree_data(offsets[least], rate, field)
            for gap, part in gaps.items():
                if gap and degrees.get(rate - gap, -1) >= 0:
                    degree = max(degree, degrees[rate - gap] + max(part) - rise)
            degrees[rate] = max(degrees.get(rate, -1), min(degree, len(coefficients) - 2) if log_free else degree)
    require_within("steps", sum(d + 1 for d in degrees.values()) ** 2, "the search for solutions")
    found = (
        scale.monomial(rate, m)
        for m in range(max(degrees.values(), default=-1) + 1)
        for rate, d in degrees.items()
        if m <= d
    )
    return [f for f in found if f is not None]


def elementary_solutions(operator: Any, coefficients: Sequence[Any]) -> list[Any]:
    """A basis of all the solutions in an elementary ring over a field of characteristic 0."""
    ring = coefficients[0].parent()
    monomials = _monomials(Scale(ring), coefficients)
    found = relations([operator(f)._terms() for f in monomials], ring.base_ring())
    return [ring.sum(c * f for c, f in zip(relation, monomials, strict=True) if c) for relation in found]
