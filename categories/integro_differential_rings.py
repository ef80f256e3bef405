"""Integro-differential rings: differential rings with a right inverse ∫ of ∂ that is linear over the constants.

The evaluation E = id − ∫∂ is then a projector onto the constants. It need not be multiplicative, which makes room
for poles and logarithms, and adds a term to the Rota-Baxter identity. (Raab and Regensburger, *The fundamental
theorem of calculus in differential rings*.)
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Self

from categories.category import Equations, law, morphism_law
from categories.differential_rings import DifferentialRings

if TYPE_CHECKING:
    from categories.element import Element
    from categories.interfaces import Function
    from categories.morphism import Morphism
    from categories.parent import Parent


def _int_d(f: Function) -> Function:
    return f.derivative().integral()


class IntegroDifferentialRings(DifferentialRings):
    """The category of integro-differential rings. ``base_ring()`` is the ring of all constants.

    >>> LaurentLogRing(QQ) in IntegroDifferentialRings()
    True
    >>> LaurentLogRing(QQ) in IntegroDifferentialRings().MultiplicativeEvaluation()
    False
    """

    noun = "integro-differential rings"

    def MultiplicativeEvaluation(self) -> Self:
        """E(fg) = E(f)E(g)."""
        return self._refined("MultiplicativeEvaluation")

    @law("the integral is a right inverse of the derivative")
    def _section(self, R: Parent[Function], f: Function) -> Equations:
        yield f.integral().derivative(), f

    @law("linearity of the integration over the constants")
    def _integration_is_linear(
        self, R: Parent[Function], c: Element, d: Element, f: Function, g: Function
    ) -> Equations:
        yield (c * f + g * d).integral(), c * f.integral() + g.integral() * d

    @law("only the constants have the derivative 0")
    def _kernel(self, R: Parent[Function], f: Function) -> Equations:
        if f.derivative()._is_known_zero():
            yield f, R(f.evaluation())

    @law("the evaluation is a projector onto the constants")
    def _projector(self, R: Parent[Function], c: Element, f: Function) -> Equations:
        yield R(f.evaluation()), f - _int_d(f)
        yield R(c).evaluation(), c
        yield f.integral().evaluation(), 0

    @law("Rota-Baxter identity with evaluation")
    def _rota_baxter_with_evaluation(self, R: Parent[Function], f: Function, g: Function) -> Equations:
        F, G = f.integral(), g.integral()
        yield F * G, (f * G).integral() + (F * g).integral() + (F * G).evaluation()

    @law("hybrid Rota-Baxter identity with evaluation")
    def _hybrid_rota_baxter_with_evaluation(self, R: Parent[Function], f: Function, g: Function) -> Equations:
        F, G = _int_d(f), _int_d(g)
        yield F * G, F * g + f * G - _int_d(f * g) - (F * G).evaluation()

    @law("multiplicative evaluation", axiom="MultiplicativeEvaluation")
    def _multiplicative_evaluation(self, R: Parent[Function], f: Function, g: Function) -> Equations:
        yield (f * g).evaluation(), f.evaluation() * g.evaluation()

    @law("Rota-Baxter identity", axiom="MultiplicativeEvaluation")
    def _rota_baxter(self, R: Parent[Function], f: Function, g: Function) -> Equations:
        F, G = f.integral(), g.integral()
        yield F * G, (f * G).integral() + (F * g).integral()

    @law("hybrid Rota-Baxter identity", axiom="MultiplicativeEvaluation")
    def _hybrid_rota_baxter(self, R: Parent[Function], f: Function, g: Function) -> Equations:
        F, G = _int_d(f), _int_d(g)
        yield F * G, F * g + f * G - _int_d(f * g)

    @morphism_law("a morphism commutes with the integration")
    def _keeps_integrals(self, phi: Morphism[Function, Function], f: Function) -> Equations:
        yield phi(f.integral()), phi(f).integral()
