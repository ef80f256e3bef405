"""The four comparisons, for elements that have an order."""

import numbers
import operator
from collections.abc import Callable
from typing import Any

from categories.element import exact_value, is_inexact

Relation = Callable[[Any, Any], bool]  # one of the four, from the module operator


class Ordered:
    __slots__ = ()

    def _order(self, other: object, relation: Relation) -> bool:
        """Whether the relation holds, or ``NotImplemented`` if the two meet in no ordered ring."""
        raise NotImplementedError

    def _ordered(self, other: object, relation: Relation) -> bool:
        """A float counts with its exact value, as it does beside a ``Fraction``."""
        if not is_inexact(other):
            return self._order(other, relation)
        if isinstance(other, numbers.Complex) and not isinstance(other, numbers.Real):
            return NotImplemented
        if (exact := exact_value(other)) is not None:
            return self._order(exact, relation)
        self._order(self, relation)  # this refuses what is not real
        return bool(relation(0, other))

    def __lt__(self, other: object) -> bool:
        return self._ordered(other, operator.lt)

    def __le__(self, other: object) -> bool:
        return self._ordered(other, operator.le)

    def __gt__(self, other: object) -> bool:
        return self._ordered(other, operator.gt)

    def __ge__(self, other: object) -> bool:
        return self._ordered(other, operator.ge)
