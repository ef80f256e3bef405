"""The field K(α) = K[x]/(p) at a place, over any constants K of characteristic 0, and factoring over it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import count

from categories import Element, Parent, Rings, require_within
from categories.parent import Factorization
from idalg.arith.linear_algebra import relations
from idalg.constants.rationals import QQ
from idalg.rings.polynomial import Polynomial, PolynomialRing


class Residue(Element):
    """A polynomial in α, of lower degree than p."""

    __slots__ = ("lift",)
    _parent: ResidueField

    def __init__(self, parent: ResidueField, lift: Polynomial) -> None:
        self._parent, self.lift = parent, lift

    def _add_(self, other: Residue) -> Residue:
        return Residue(self._parent, self.lift._add_(other.lift))

    def _neg_(self) -> Residue:
        return Residue(self._parent, self.lift._neg_())

    def _mul_(self, other: Residue) -> Residue:
        return self._parent.of(self.lift._mul_(other.lift))

    def _inverse_(self) -> Residue:
        return self._parent.of(self.lift._gcd_and_cofactor(self._parent.modulus)[1])

    def _eq_(self, other: Residue) -> bool:
        return self.lift._eq_(other.lift)

    def is_zero(self) -> bool:
        return self.lift.is_zero()

    def _as_fraction(self) -> tuple[int, int] | None:
        return self.lift._as_fraction()

    def _hash_(self) -> int:
        return hash(self.lift)

    def _bits(self) -> int:
        return self.lift._bits()

    def _repr_(self) -> str:
        return repr(self.lift)


class ResidueField(Parent[Residue]):
    """The polynomials modulo a monic irreducible one. No user meets its elements."""

    def __init__(self, polynomials: PolynomialRing, modulus: Polynomial) -> None:
        super().__init__(polynomials.base_ring(), Rings().Field().ContainingRationals())
        self.polynomials, self.modulus = polynomials, modulus

    def of(self, p: Polynomial) -> Residue:
        """p(α)."""
        return Residue(self, p if p.degree() < self.modulus.degree() else p._divmod(self.modulus)[1])

    def _from_constant(self, c: Element) -> Residue:
        return Residue(self, self.polynomials._from_constant(c))

    def some_elements(self) -> list[Residue]:
        return [self.zero(), self.one(), self.of(self.polynomials.gen())]

    def _polynomial(self, coefficients: Sequence[Element]) -> Polynomial:
        return PolynomialRing(self, self.polynomials.variable_names())(list(coefficients))

    def _lifts(self, f: Polynomial) -> list[Polynomial]:
        return [self(c).lift for c in f._coefficients()]

    def least_multiple(self, coefficients: Sequence[Residue]) -> Polynomial:
        """The monic polynomial over K of least degree that the given one divides: the lcm of its conjugates."""
        f = self._polynomial(coefficients)
        return self._minimal_polynomial(f.parent().gen(), f)

    def _minimal_polynomial(self, g: Polynomial, f: Polynomial) -> Polynomial:
        """That of g in the algebra K(α)[T]/(f), over K: the first relation among its powers."""
        dimension, power = f.degree() * self.modulus.degree(), f.parent().one() % f
        bits_per_step = 400 if self._base is QQ else 32  # FLINT eliminates over QQ
        vectors, bits = [], 0
        for n in range(dimension + 1):
            vectors.append({(j, k): c for j, a in enumerate(self._lifts(power)) for k, c in a._terms().items()})
            bits += max((c._bits() for c in vectors[-1].values()), default=0)  # about the size of a minor
            require_within("steps", 10 * n**3 + n * n * bits // bits_per_step, "a norm at this singularity")
            is_due = n == dimension or n.bit_count() == 1  # doubling finds an early relation at a constant factor
            if is_due and (found := relations(vectors, self._base)):
                return self.polynomials(found[0])
            power = power * g % f
        raise AssertionError("more vectors than the dimension are dependent")

    def _factors(self, coefficients: list[Residue]) -> Factorization[Residue]:
        rest, found = self._polynomial(coefficients), []
        # Most exponents are constants. They are roots of the coordinates at 1, α, α², …, and need no norm.
        coordinates = (self.polynomials([c.lift[k] for c in coefficients]) for k in range(self.modulus.degree()))
        over_constants = reduce(lambda p, q: p._gcd(q), coordinates)
        for p, m in over_constants.factor():
            factor = self._polynomial(p._coefficients())
            rest //= factor**m
            found += [(piece, m) for piece in self._squarefree_factors(factor)]
        whole = dict(found)
        for piece in self._squarefree_factors(rest // rest._gcd(rest.derivative())):
            while not rest % piece:
                rest, whole[piece] = rest // piece, whole.get(piece, 0) + 1
        return [([self(c) for c in piece._coefficients()], m) for piece, m in whole.items()]

    def _squarefree_factors(self, f: Polynomial) -> list[Polynomial]:
        """Trager's method: if T + kα generates K(α)[T]/(f), the factors of its minimal polynomial give those of f."""
        if f.degree() < 2:
            return [f] * f.degree()
        alpha = self.of(self.polynomials.gen())
        for k in count(1):
            generator = self._polynomial([k * alpha, self.one()])
            norm = self._minimal_polynomial(generator, f)
            if norm.degree() == f.degree() * self.modulus.degree():
                break
        return [f._gcd(self._polynomial(p._coefficients())(generator) % f) for p, _ in norm.factor()]
