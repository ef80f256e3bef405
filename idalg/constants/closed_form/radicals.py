"""Fractions in a generator t with a relation tᵈ = b, where b is a fraction in earlier generators.

In the normal form the numerator has a degree below d in t, and the denominator has no t.
"""

from typing import NamedTuple

from flint import fmpq_mpoly

from categories import UndecidableError, require_within
from idalg.arith.multivariate import Multivariate, Pair


class Radical(NamedTuple):
    """The generator at this place of the ring is a root of this degree of the radicand."""

    ring: Multivariate
    place: int
    degree: int
    radicand: Pair

    def normal_form(self, pair: Pair) -> Pair:
        top, bottom = pair
        if self._degree_of(top) < self.degree and self._degree_of(bottom) == 0:
            return pair
        ring, (above, below) = self.ring, self.radicand
        relation = below * ring.context.gen(self.place) ** self.degree - above
        # Euclid's algorithm, with each remainder r beside a numerator u for which u/r is the fraction.
        previous, current = (ring.context.constant(0), relation), pair
        while self._degree_of(current[1]) > 0:
            require_within("steps", 1000 * self.degree**2, "removing this root from a denominator")
            previous, current = current, self._remainder(previous, current)
        if current[1].is_zero():
            raise UndecidableError("the roots in this denominator have a relation that is not known; write it in fewer")
        bottom, top = self._remainder(current[::-1], (ring.context.constant(0), relation))
        return ring.fraction(top, bottom)

    def _degree_of(self, p: fmpq_mpoly) -> int:
        return int(p.degrees()[self.place])

    def _leading_coefficient(self, p: fmpq_mpoly) -> fmpq_mpoly:
        return p // self.ring.context.gen(self.place) ** self._degree_of(p)

    def _remainder(self, dividend: Pair, divisor: Pair) -> Pair:
        """Pseudo-division of the second entries. The first ones undergo the same steps."""
        ring, t = self.ring, self.ring.context.gen(self.place)
        (u, r), (v, s) = dividend, divisor
        while (gap := self._degree_of(r) - self._degree_of(s)) >= 0:
            a, b = ring.fraction(self._leading_coefficient(r), self._leading_coefficient(s))
            u = ring.product(b, u) - ring.product(a * t**gap, v)
            r = ring.product(b, r) - ring.product(a * t**gap, s)
        return u, r
