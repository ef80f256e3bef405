"""The solutions in K[x] and in K(x), in characteristic 0, by the recurrence for the coefficients of a polynomial.

L·x^k has a degree of at most k + rise, with a coefficient there that vanishes only if −k is an exponent at infinity.
So the coefficients of a solution at these degrees fix all others, from the top down. The equations that this leaves
unused are a small linear system (Abramov, Bronstein and Petkovšek).
"""

from collections.abc import Callable, Iterable, Sequence
from math import perm, prod

from categories import one_budget, require_within, spend
from idalg.arith.linear_algebra import relations
from idalg.ore.ansatz import operator_with
from idalg.ore.local import ConjugatePlaces, at_infinity, at_place, singular_places
from idalg.rings.base import Constant, Function
from idalg.rings.polynomial import Polynomial
from idalg.rings.rational import Place, RationalFunction

Terms = dict[int, Constant]  # k → c for c·x^k
Solver = Callable[[Sequence[Polynomial]], Sequence[Function]]

_WORK = "the search for polynomial solutions"


def _descent(coefficients: Sequence[Polynomial], degree: int) -> tuple[Terms, Terms]:
    """The p = x^degree + … whose lower terms cancel all that they can of L·p, and what is left of L·p."""
    zero = coefficients[0].base_ring().zero()
    operator = [(m - j, j, c) for j, a in enumerate(coefficients) for m, c in a._terms().items()]
    rise = max(shift for shift, _, _ in operator)

    def image(k: int) -> Terms:
        """L·x^k."""
        terms: Terms = {}
        for shift, j, c in operator:
            if j <= k:
                terms[k + shift] = terms.get(k + shift, zero) + perm(k, j) * c
        return terms

    p, left, pending, bits = {degree: zero + 1}, {}, image(degree), 0
    while pending:
        top = max(pending)
        if not (c := pending.pop(top)):
            continue
        k = top - rise
        lower = image(k)
        if not (pivot := lower.pop(top, zero)):
            left[top] = c
            continue
        p[k] = -c / pivot
        bits += p[k]._bits()
        require_within("bits", bits, _WORK)
        spend(len(operator) * (10 + p[k]._bits() // 512), _WORK)
        for m, a in lower.items():
            pending[m] = pending.get(m, zero) + p[k] * a
    return p, left


@one_budget
def polynomial_solutions(coefficients: Sequence[Polynomial]) -> list[Polynomial]:
    """A basis of the solutions in K[x], monic and by rising degree."""
    ring = coefficients[0].parent()
    degrees = sorted(-r for r in at_infinity(coefficients).integer_exponents if r <= 0)
    descents = [_descent(coefficients, degree) for degree in degrees]
    return [
        ring.sum(c * ring._from_terms(p) for c, (p, _) in zip(relation, descents, strict=True) if c)
        for relation in relations([left for _, left in descents], ring.base_ring())
    ]


def denominator_bound(coefficients: Sequence[Polynomial], places: Iterable[Place]) -> RationalFunction:
    """1/q, where each rational solution with poles among the places is a polynomial over q: orders are exponents."""
    orders = {place: min([0, *at_place(coefficients, place).integer_exponents]) for place in places}
    field = coefficients[0].parent().fraction_field()
    unsplit = {place: n for place, n in orders.items() if isinstance(place, ConjugatePlaces)}
    known = field._product({place: n for place, n in orders.items() if place not in unsplit})
    return prod((field(place.polynomial) ** n for place, n in unsplit.items()), start=known)


def rational_solutions(
    coefficients: Sequence[Polynomial], numerators: Solver = polynomial_solutions
) -> list[RationalFunction]:
    """A basis of the solutions in K(x). Their poles are zeros of the leading coefficient."""
    field = coefficients[0].parent().fraction_field()
    bound = denominator_bound(coefficients, singular_places(coefficients))
    for_numerators = operator_with(list(map(field, coefficients))) * bound
    polynomials, _ = field._cleared(list(map(field, for_numerators._coefficients())))
    return [bound * p for p in numerators(polynomials)]
