"""Rings: associative, with a unit, not the zero ring, and not necessarily commutative."""

from __future__ import annotations

from typing import TYPE_CHECKING, Self

from categories.category import Category, Equations, law, morphism_law

if TYPE_CHECKING:
    from categories.element import Element
    from categories.interfaces import Function, FunctionsWithBasis
    from categories.morphism import Morphism
    from categories.parent import Parent


def same_hash(f: Element, g: Element) -> Equations:
    try:
        hashes = hash(f), hash(g)
    except TypeError:  # elements without decidable equality are unhashable
        return
    yield hashes


class Rings(Category):
    """The category of rings.

    >>> QQ in Rings().Field(), ZZ in Rings().Field()
    (True, False)
    """

    noun = "rings"

    def Commutative(self) -> Self:
        return self._refined("Commutative")

    def IntegralDomain(self) -> Self:
        """Commutative, without zero divisors."""
        return self.Commutative()._refined("IntegralDomain")

    def Field(self) -> Self:
        return self.IntegralDomain()._refined("Field")

    def ContainingRationals(self) -> Self:
        """Every non-zero integer is a unit."""
        return self._refined("ContainingRationals")

    def WithBasis(self) -> Self:
        """Free over the constants, on a known basis that contains 1."""
        return self._refined("WithBasis")

    @law("abelian group under addition")
    def _addition(self, R: Parent, f: Element, g: Element, h: Element) -> Equations:
        yield (f + g) + h, f + (g + h)
        yield f + g, g + f
        yield f + R.zero(), f
        yield f + (-f), R.zero()
        yield f - g, f + (-g)

    @law("unit")
    def _unit(self, R: Parent, f: Element) -> Equations:
        yield R.one() * f, f
        yield f * R.one(), f
        yield R.one().is_zero(), False

    @law("associativity")
    def _associativity(self, R: Parent, f: Element, g: Element, h: Element) -> Equations:
        yield (f * g) * h, f * (g * h)

    @law("distributivity")
    def _distributivity(self, R: Parent, f: Element, g: Element, h: Element) -> Equations:
        yield f * (g + h), f * g + f * h
        yield (f + g) * h, f * h + g * h

    @law("equal elements hash alike")
    def _hashing(self, R: Parent, f: Element, g: Element) -> Equations:
        return same_hash((f + g) - g, f)

    @law("commutativity", axiom="Commutative")
    def _commutativity(self, R: Parent, f: Element, g: Element) -> Equations:
        yield f * g, g * f

    @law("no zero divisors", axiom="IntegralDomain")
    def _no_zero_divisors(self, R: Parent, f: Element, g: Element) -> Equations:
        yield (f * g).is_zero(), f.is_zero() or g.is_zero()

    @law("inverses", axiom="Field")
    def _inverses(self, R: Parent, f: Element) -> Equations:
        if not f.is_zero():
            yield f * f.inverse(), R.one()

    @law("integers are units", axiom="ContainingRationals")
    def _rationals(self, R: Parent, f: Element) -> Equations:
        yield 210 * (f / 210), f

    @law("expansion in the basis", axiom="WithBasis")
    def _expansion(self, R: FunctionsWithBasis, f: Function) -> Equations:
        yield R.sum(c * R.monomial(key) for key, c in f.monomial_coefficients().items()), f

    @morphism_law("a morphism keeps 1")
    def _keeps_one(self, phi: Morphism) -> Equations:
        yield phi(1), phi.codomain().one()

    @morphism_law("a morphism keeps sums and products")
    def _keeps_arithmetic(self, phi: Morphism, f: Element, g: Element) -> Equations:
        yield phi(f + g), phi(f) + phi(g)
        yield phi(f * g), phi(f) * phi(g)
