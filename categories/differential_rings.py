"""Differential rings: rings with an additive map ∂ such that ∂(fg) = (∂f)g + f∂g."""

from __future__ import annotations

from typing import TYPE_CHECKING

from categories.category import Equations, law, morphism_law
from categories.rings import Rings

if TYPE_CHECKING:
    from categories.element import Element
    from categories.interfaces import Function
    from categories.morphism import Morphism
    from categories.parent import Parent


class DifferentialRings(Rings):
    """The category of differential rings. ``base_ring()`` consists of constants, the elements with ∂c = 0.

    >>> PolynomialRing(GF(3)) in DifferentialRings()
    True
    """

    noun = "differential rings"

    @law("Leibniz rule")
    def _leibniz_rule(self, R: Parent[Function], f: Function, g: Function) -> Equations:
        yield (f * g).derivative(), f.derivative() * g + f * g.derivative()

    @law("linearity of the derivation over the constants")
    def _derivation_is_linear(self, R: Parent[Function], c: Element, d: Element, f: Function, g: Function) -> Equations:
        yield (c * f + g * d).derivative(), c * f.derivative() + g.derivative() * d

    @morphism_law("a morphism commutes with the derivation")
    def _keeps_derivatives(self, phi: Morphism[Function, Function], f: Function) -> Equations:
        yield phi(f.derivative()), phi(f).derivative()
