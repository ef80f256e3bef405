"""A morphism φ: R → S of rings of functions acts on operators: it moves the functions in a word and keeps ∂, ∫ and E.

Then φ(L(f)) = φ(L)(φ(f)). A further functional has an image only under a coercion, where it is the same map on S.
"""

from typing import cast

from categories import (
    DifferentialRings,
    DomainError,
    IntegroDifferentialRings,
    Morphism,
    UnsupportedError,
    brief,
    coercions,
)
from categories.morphism import Coercion
from idalg.operators.action import multiplicativity_obstacle
from idalg.operators.element import Operator
from idalg.operators.ring import OperatorRing
from idalg.rings.base import DifferentialRing


def _target(phi: Morphism, source: OperatorRing) -> OperatorRing:
    """The operators over the codomain that have the relations of ``source``."""
    ring = cast("DifferentialRing", phi.codomain())
    functionals = source.functionals() if isinstance(phi, Coercion) else {}
    if isinstance(phi.category(), IntegroDifferentialRings) and (obstacle := multiplicativity_obstacle(source, ring)):
        raise DomainError(obstacle)
    return OperatorRing(ring, functionals, False if source._multiplicative is False else None)


@coercions.induced.register(Morphism, Operator)
def _induced(phi: Morphism, operator: Operator) -> Operator | None:
    source = operator.parent()
    if phi.domain() not in DifferentialRings():
        return None
    if source.coefficient_ring() is not phi.domain():
        coercion = phi.domain().coerce_map_from(source.coefficient_ring())
        return None if coercion is None else phi(coercion(operator))
    needed = DifferentialRings if operator.is_differential() else IntegroDifferentialRings
    if not isinstance(phi.category(), needed):
        raise DomainError(f"{brief(operator)} has an image only under a morphism of {needed.noun}, unlike: {phi}")
    target = _target(phi, source)
    terms = operator.terms()
    for term in terms:
        if term.functional not in (None, *target.variable_names()):
            raise UnsupportedError(
                f"the morphism does not say what becomes of the functional {term.functional}; "
                "map the functions in L.terms(), and give them to from_terms of the operators that you mean"
            )
    return target.from_terms((phi(t.f), t.functional, phi(t.h), t.order, phi(t.g)) for t in terms)
