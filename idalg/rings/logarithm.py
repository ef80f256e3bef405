"""The logarithm in a ring that has no rule for it: an element g with g′·f = f′, and the right constant."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from categories import IdalgError, IntegroDifferentialRings, Rings

if TYPE_CHECKING:
    from idalg.rings.base import AFunction


def _candidates(f: AFunction) -> Iterator[AFunction]:
    """Generators and basis elements, and where E is multiplicative also ∫f′/f."""
    ring, integrals = f.parent(), []
    yield from ring.gens()
    with suppress(IdalgError, ZeroDivisionError):
        integrals.append((f.derivative() / f).integral())
    if ring in IntegroDifferentialRings().MultiplicativeEvaluation():
        yield from integrals
    if ring in Rings().WithBasis():
        samples = ring.some_elements()
        nearby = [*integrals, *samples, *(f * g for g in samples)]
        yield from (ring._monomial(key) for g in nearby for key in g._terms())


def found_logarithm(f: AFunction) -> AFunction | None:
    ring, slope = f.parent(), f.derivative()
    has_base_point = ring in IntegroDifferentialRings().MultiplicativeEvaluation()
    # Without a base point nothing tells log(f) from log(2f), so only log(x + c) goes by its derivative.
    if not ring.is_commutative() or not (has_base_point or (slope - 1)._is_known_zero()):
        return None
    for g in _candidates(f):
        if (g.derivative() * f - slope)._is_known_zero():
            return g - g.evaluation() + f.evaluation()._log_() if has_base_point else g
    return None
