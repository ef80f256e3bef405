"""Gives operators the algorithms of this layer, which are loaded at their first use."""

from idalg.operators.differential import Algorithms, algorithms
from idalg.operators.element import Operator


@algorithms.register(Operator)
def _algorithms_of(operator: Operator) -> Algorithms:
    from idalg.ore.methods import Methods  # not at the top, so that importing idalg stays quick

    return Methods(operator)
