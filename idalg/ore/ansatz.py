"""All solutions of a differential equation among polynomials, Laurent-log polynomials or exponential polynomials.

With t = log x, a Laurent-log polynomial is an exponential polynomial in t with integer rates, so one method serves.
Write L = Σ exp(ct)·P_c(t, ∂). In a solution Σ exp(rt)·q_r(t), the least rate r is a root that the P_c with the least c
dictates, and likewise the greatest. Each degree is bounded in turn, and linear algebra does the rest.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

from categories import Parent, UnsupportedError, require_within
from idalg.arith.factoring import integer_roots, roots, taylor_shift
from idalg.arith.linear_algebra import relations
from idalg.operators.element import Operator
from idalg.operators.ring import OperatorRing
from idalg.ore.local import from_terms, highest_degree, theta_form
from idalg.rings.base import Constant, Function
from idalg.rings.elementary import ElementaryElement, ElementaryRing

Part = dict[int, list[Constant]]  # P_c, from each power of t to its polynomial in ∂


def operator_with(coefficients: Sequence[Function]) -> Operator:
    return OperatorRing(coefficients[0].parent())._differential(dict(enumerate(coefficients)))


class Scale:
    """The monomials of an elementary ring, read as exp(rate·t)·t^degree."""

    def __init__(self, ring: ElementaryRing) -> None:
        self.ring, self.field = ring, ring.base_ring()
        self.is_exponential = ring._key(0, 0, self.field.one()) is not None
        self.rate_of_derivative = 0 if self.is_exponential else -1  # D is exp(−t)·∂ where t = log x

    def terms(self, f: ElementaryElement) -> list[tuple[Constant, int, Constant]]:
        """The rate, degree and coefficient of each term."""
        terms = f._by_exponents().items()
        return [(self.field(c), k, a) if self.is_exponential else (self.field(k), n, a) for (k, n, c), a in terms]

    def monomial(self, rate: Constant, degree: int) -> ElementaryElement | None:
        """The monomial, if the ring has it."""
        if self.is_exponential:
            key = self.ring._key(degree, 0, rate)
        else:
            key = None if (k := rate._as_integer()) is None else self.ring._key(k, degree, 0)
        return None if key is None else self.ring._monomial(key)

    def parts(self, coefficients: Sequence[ElementaryElement]) -> dict[Constant, Part]:
        parts: dict[Constant, Part] = {}
        for j, f in enumerate(coefficients):
            for rate, degree, a in self.terms(f):
                part = parts.setdefault(rate + j * self.rate_of_derivative, {})
                part.setdefault(degree, [self.field.zero()] * len(coefficients))[j] = a
        if self.is_exponential:
            return parts
        return {rate: {degree: theta_form(row) for degree, row in part.items()} for rate, part in parts.items()}

    def rates(self, part: Part) -> list[Constant]:
        """The rates r for which P maps some exp(rt)·q(t) to 0: the roots of its leading polynomial."""
        if self.is_exponential:
            return [root for root, _ in roots(part[max(part)], self.field)]
        return list(map(self.field, integer_roots(part[max(part)], self.field)))


def _degree_data(part: Part, rate: Constant, field: Parent) -> tuple[int, int]:
    """By how much P(t, rate + ∂) raises degrees, and the largest degree that it raises less, or −1."""
    terms = [(m, j, c) for m, p in part.items() for j, c in enumerate(taylor_shift(p, rate)) if c]
    data = from_terms(terms, field, is_at_infinity=True)
    degree = highest_degree(data)
    return -data.valuation, -1 if degree is None else max(degree, -1)


def _rational(c: Constant) -> Fraction | None:
    fraction = c._as_fraction()
    return None if fraction is None else Fraction(*fraction)


def _by_gap(parts: dict[Constant, Part]) -> dict[Fraction, Part]:
    """The parts by the distance of their rates from the least."""
    base, offsets = next(iter(parts)), {}
    for rate, part in parts.items():
        if (offset := _rational(rate - base)) is None:
            raise UnsupportedError("the coefficients have exponentials whose rates differ irrationally")
        offsets[offset] = part
    least = min(offsets)
    return {offset - least: part for offset, part in offsets.items()}


def _degree_bounds(scale: Scale, coefficients: Sequence[ElementaryElement]) -> dict[Constant, int]:
    """For each rate that can occur in a solution, a bound for its degree."""
    gaps = _by_gap(scale.parts(coefficients))
    lowest, highest = gaps[min(gaps)], gaps[max(gaps)]
    step = Fraction(1, lcm(*(gap.denominator for gap in gaps)))
    starts = scale.rates(lowest)
    ends = starts if highest is lowest else scale.rates(highest)
    is_log_free = not scale.is_exponential and all(part.keys() == {0} for part in gaps.values())
    degrees: dict[Constant, int] = {}
    for start in starts:
        lengths = (length / step for end in ends if (length := _rational(end - start)) is not None)
        steps = max((int(length) for length in lengths if length.denominator == 1), default=-1) if len(gaps) > 1 else 0
        require_within("steps", steps**2, "the search for solutions")
        for rate in (start + k * step for k in range(steps + 1)):
            rise, degree = _degree_data(lowest, rate, scale.field)
            for gap, part in gaps.items():
                if gap and degrees.get(rate - gap, -1) >= 0:
                    degree = max(degree, degrees[rate - gap] + max(part) - rise)
            if is_log_free:  # the derivatives of a solution by log x are independent solutions
                degree = min(degree, len(coefficients) - 2)
            degrees[rate] = max(degrees.get(rate, -1), degree)
    return degrees


def elementary_solutions(coefficients: Sequence[ElementaryElement]) -> list[ElementaryElement]:
    """A basis of all the solutions in an elementary ring over a field of characteristic 0."""
    ring, operator = coefficients[0]._parent, operator_with(coefficients)
    scale = Scale(ring)
    degrees = _degree_bounds(scale, coefficients)
    require_within("steps", sum(d + 1 for d in degrees.values()) ** 2, "the search for solutions")
    exponents = [(rate, m) for m in range(max(degrees.values(), default=-1) + 1) for rate in degrees]
    monomials = [f for rate, m in exponents if m <= degrees[rate] and (f := scale.monomial(rate, m)) is not None]
    found = relations([operator(f)._terms() for f in monomials], ring.base_ring())
    return [ring.sum(c * f for c, f in zip(relation, monomials, strict=True) if c) for relation in found]
