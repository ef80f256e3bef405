"""Differential operators with polynomial coefficients, as lists from D⁰ up: their local data, and how to find them."""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from typing import Any

from flint import fmpq_poly, fmpz, fmpz_poly

from categories import require_within
from idalg.arith.factoring import falling_factorials, integer_roots
from idalg.constants.rationals import QQ
from idalg.ore.frobenius import Recurrence
from idalg.rings.rational import Fraction, common_poles


class LocalData:
    """The operator as a power of x times Σ xⁱ·P_i(θ), with θ = xD.

    A solution among the Laurent-log series starts at an integer root of P_0, the indicial polynomial, and is fixed by
    its coefficients at those roots. One that is a finite sum ends at an integer root of the last P_i.
    """

    def __init__(self, coefficients: Sequence[Any]) -> None:
        self.field, table = coefficients[0].base_ring(), falling_factorials(len(coefficients) - 1)
        self._table, self._coefficients = table, coefficients
        shifts = [k - j for j, a in enumerate(coefficients) if a for k in (a.degree(), 0 if a[0] else min(a._terms()))]
        self._lowest, self.last = min(shifts), max(shifts) - min(shifts)
        self._parts: dict[int, list[Any]] = {}
        self.exponents = integer_roots(self.part(0), self.field)

    def part(self, i: int) -> list[Any]:
        if i not in self._parts:
            terms = [(self._table[j], c) for j, a in enumerate(self._coefficients) if (c := a[self._lowest + i + j])]
            length = max((len(row) for row, _ in terms), default=0)
            self._parts[i] = [sum(c * row[k] for row, c in terms if k < len(row)) for k in range(length)]
        return self._parts[i]

    def highest_degree(self) -> int | None:
        return max(integer_roots(self.part(self.last), self.field), default=None)

    def free_monomials(self) -> list[tuple[int, int]]:
        return [(k, n) for k, m in sorted(self.exponents.items()) for n in range(m)]

    def recurrence(self, free: dict[tuple[int, int], Any]) -> Recurrence:
        """The solution with these free coefficients, not all of them zero."""
        return Recurrence(self.part, min(free)[0], lambda k, n: free.get((k, n), self.field.zero()), self.last)


def _integer_row(row: list[Any]) -> list[Any]:
    polynomials = [p._flint if hasattr(p, "_flint") else fmpq_poly([c._value for c in p._coefficients()]) for p in row]
    denominator = reduce(fmpz.lcm, (p.denom() for p in polynomials))
    return [(p * denominator).numer() for p in polynomials]


def first_relation(vectors: Iterator[dict[Any, Fraction]], places: Sequence[Any], polynomials: Any) -> list[Any]:
    """Coprime polynomials a_j with Σ a_j·v_j = 0, for as few of the vectors as will do, by Bareiss' elimination."""
    width, is_rational = len(places), polynomials.base_ring() is QQ
    require_within("steps", 10 * width**4, "an annihilator of this order")
    pivots: list[tuple[int, list[Any]]] = []
    for count, vector in enumerate(vectors):
        poles = common_poles(vector.values())
        row = [vector[place].over(poles) if place in vector else polynomials.zero() for place in places]
        row += [polynomials.zero()] * count + [Fraction(polynomials.one()).over(poles)]
        row, previous = _integer_row(row) if is_rational else row, None
        for column, pivot_row in pivots:
            a, b = pivot_row[column], row[column]
            row = [a * p - b * pivot_row[k] if k < len(pivot_row) else a * p for k, p in enumerate(row)]
            row, previous = row if previous is None else [p // previous for p in row], a
        if columns := [k for k in range(width) if row[k]]:
            pivots.append((min(columns, key=lambda k: row[k].degree()), row))
        elif is_rational:
            common = reduce(fmpz_poly.gcd, row[width:])
            return normalized([polynomials._holding(fmpq_poly(p // common)) for p in row[width:]], is_coprime=True)
        else:
            return normalized(row[width:])
    raise AssertionError("more vectors than places are dependent")


def normalized(coefficients: list[Any], is_coprime: bool = False) -> list[Any]:
    """Without a common factor. The leading coefficient is monic, or over QQ all are integral and it is positive."""
    ring = coefficients[0].parent()
    common = ring.one() if is_coprime else reduce(lambda a, b: a._gcd(b), coefficients)
    result = [a // common for a in coefficients] if common.degree() > 0 else coefficients
    result = [a / result[-1][result[-1].degree()] for a in result]
    if ring.base_ring() is not QQ:
        return result
    return [
        ring._holding(fmpq_poly(p)) if hasattr(a, "_flint") else ring(p.coeffs())
        for a, p in zip(result, _integer_row(result), strict=True)
    ]


def derivatives(f: Any, view: Callable[[Any], Any]) -> Iterator[Any]:
    while True:
        yield view(f)
        f = f._derivative_()
