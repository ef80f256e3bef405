"""The local analysis of L = Σ a_j·D^j at a place, in characteristic 0.

With t the local variable (x − α, or 1/x at infinity) and θ = t·d/dt, write L = t^v·Σ tⁱ·P_i(θ). Then P_0 is the
indicial polynomial: a solution t^r·(log(t)^n + …) has an exponent r that is a root of it, of multiplicity above n.
A polynomial in θ is the list of its coefficients, lowest first.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, reduce
from itertools import count
from typing import Literal

from categories import AnElement, Element, Parent, require_within
from categories.sharing import cached_property
from idalg.arith.factoring import falling_factorials, integer_roots, roots
from idalg.rings.base import Constant
from idalg.rings.polynomial import Polynomial
from idalg.rings.rational import Place

Kind = Literal["ordinary", "regular singular", "irregular singular"]
OperatorTerm = tuple[int, int, Element]  # (k, j, c) for c·x^k·D^j


def theta_form(coefficients: Sequence[AnElement]) -> list[AnElement]:
    """Σ c_j·x^j·D^j as a polynomial in θ = xD, by x^j·D^j = θ(θ − 1)…(θ − j + 1)."""
    ring, table = coefficients[0].parent(), falling_factorials(len(coefficients) - 1)
    present = [(table[j], c) for j, c in enumerate(coefficients) if not c._is_plainly_zero()]
    return [ring.sum(row[i] * c for row, c in present if i < len(row) and row[i]) for i in range(len(table))]


class LocalData:
    """An operator of some ``order`` at a place: ``part(i)`` is P_i, ``valuation`` is v, and no part follows ``last``.

    The coefficients of the parts lie in the residue field. At a place of degree above 1, they are polynomials in its
    root α; elsewhere they are constants.
    """

    def __init__(
        self, field: Parent, order: int, part: Callable[[int], list[Element]], valuation: int, last: int | None
    ) -> None:
        self.field, self.order, self.valuation, self.last = field, order, valuation, last
        self.part = cache(lambda i: _trimmed(part(i)))

    def indicial_polynomial(self) -> list[Element]:
        return self.part(0)

    def kind(self) -> Kind:
        """By Fuchs's criterion, the place is regular if P_0 has the degree n of the operator."""
        n = self.order
        if len(self.indicial_polynomial()) <= n:
            return "irregular singular"
        # Without a singularity, P_i is a combination of the t^j·D^j with j ≥ n − i, which vanish at 0, …, n − i − 1.
        values = (sum(c * k**j for j, c in enumerate(self.part(i))) for i in range(n) for k in range(n - i))
        return "regular singular" if any(values) else "ordinary"

    def _indicial_over_constants(self) -> list[Constant]:
        """The factor of P_0 that has its roots among the constants: the gcd of its coordinates at 1, α, α², …"""
        residues = [c for c in self.indicial_polynomial() if isinstance(c, Polynomial)]
        if not residues:
            return self.indicial_polynomial()
        ring, degree = residues[0].parent(), max(c.degree() for c in residues)
        coordinates = [ring([c[i] for c in residues]) for i in range(degree + 1)]
        return reduce(lambda p, q: p._gcd(q), coordinates)._coefficients()

    def exponents(self) -> list[tuple[Constant, int]]:
        """The exponents that are constants, with their multiplicities."""
        return roots(self._indicial_over_constants(), self.field)

    @cached_property
    def integer_exponents(self) -> dict[int, int]:
        """The exponents that are integers, with their multiplicities. They need no factoring."""
        return integer_roots(self._indicial_over_constants(), self.field)

    def free_monomials(self) -> list[tuple[int, int]]:
        """The (k, n) of the t^k·log(t)^n whose coefficients fix a solution among the Laurent-log series."""
        return [(k, n) for k, m in sorted(self.integer_exponents.items()) for n in range(m)]


def _trimmed(polynomial: list[Element]) -> list[Element]:
    return polynomial[: max((k + 1 for k, c in enumerate(polynomial) if c), default=0)]


def from_terms(terms: Iterable[OperatorTerm], field: Parent, is_at_infinity: bool = False) -> LocalData:
    """The data at 0 or at infinity of a sum of terms that are not zero."""
    sign = -1 if is_at_infinity else 1  # x = t^sign, and xD = sign·θ
    rows: dict[int, dict[int, Element]] = {}
    for k, j, c in terms:
        rows.setdefault(sign * (k - j), {})[j] = c
    lowest = min(rows)

    def part(i: int) -> list[Element]:
        if not (row := rows.get(lowest + i)):
            return []
        zero = row[max(row)].parent().zero()
        polynomial = theta_form([row.get(j, zero) for j in range(max(row) + 1)])
        return [-c if is_at_infinity and k % 2 else c for k, c in enumerate(polynomial)]

    return LocalData(field, max(map(max, rows.values())), part, lowest, max(rows) - lowest)


def _terms(coefficients: Sequence[Polynomial]) -> list[OperatorTerm]:
    return [(k, j, c) for j, a in enumerate(coefficients) for k, c in a._terms().items()]


def at_origin(coefficients: Sequence[Polynomial]) -> LocalData:
    return from_terms(_terms(coefficients), coefficients[0].base_ring())


def at_infinity(coefficients: Sequence[Polynomial]) -> LocalData:
    """A solution that grows like x^d has the exponent −d."""
    return from_terms(_terms(coefficients), coefficients[0].base_ring(), is_at_infinity=True)


def at_place(coefficients: Sequence[Polynomial], place: Place) -> LocalData:
    """The data at a root α of an irreducible polynomial, by Taylor's formula a(α + t) = Σ a⁽ᵏ⁾(α)·t^k/k!."""
    if place.is_origin:
        return at_origin(coefficients)
    ring, order = coefficients[0].parent(), max(j for j, a in enumerate(coefficients) if a)
    derivatives = [{0: a} for a in coefficients]  # k → a⁽ᵏ⁾/k!, as far as they have been needed

    @cache
    def residue(j: int, k: int) -> Polynomial:
        known = derivatives[j]
        if not 0 <= k <= known[0].degree():
            return ring.zero()
        for m in range(len(known), k + 1):
            known[m] = known[m - 1].derivative() / m
        return known[k] % place.polynomial

    def part(i: int) -> list[Element]:
        row = [residue(j, lowest + i + j) for j in range(order + 1)]
        return theta_form([c[0] if place.degree == 1 else c for c in row])

    lowest = next(v for v in count(-order) if any(residue(j, v + j) for j in range(order + 1)))
    highest = max(a.degree() - j for j, a in enumerate(coefficients) if a)
    return LocalData(ring.base_ring(), order, part, lowest, highest - lowest)


class ConjugatePlaces(Place):
    """Places that are conjugate over a field with the operator's constants, and so have the same integer exponents."""


def singular_places(coefficients: Sequence[Polynomial]) -> list[Place]:
    """The zeros of the leading coefficient. Where the constants would adjoin them, conjugate ones stay together."""
    leading = coefficients[-1]
    ring, field = leading.parent(), leading.parent().fraction_field()
    if len(leading._terms()) > 1:
        constants = [c for a in coefficients for c in a._terms().values()]
        require_within("steps", leading.degree() ** 2, "factoring this polynomial")
        if (found := ring.base_ring()._subfield_factors(leading._coefficients(), constants)) is not None:
            return [field._place(ring(p)) if len(p) == 2 else ConjugatePlaces(field, ring(p)) for p, _ in found]
    return list(field._factored(leading))


def at_point(coefficients: Sequence[Polynomial], point: Constant) -> LocalData:
    polynomials = coefficients[0].parent()
    return at_place(coefficients, polynomials.fraction_field()._place(polynomials.gen() - point))


def highest_degree(data: LocalData) -> int | None:
    """From the data at infinity, a bound for the degree of a rational or Laurent-log solution, if there can be one."""
    return -min(data.integer_exponents) if data.integer_exponents else None
