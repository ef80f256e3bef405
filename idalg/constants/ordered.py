"""The four comparisons, for elements that have an order."""

import operator
from collections.abc import Callable
from typing import Any

Relation = Callable[[Any, Any], bool]  # one of the four, from the module operator


class Ordered:
    __slots__ = ()

    def _order(self, other: object, relation: Relation) -> bool:
        """Whether the relation holds, or ``NotImplemented`` if the two meet in no ordered ring."""
        raise NotImplementedError

    def __lt__(self, other: object) -> bool:
        return self._order(other, operator.lt)

    def __le__(self, other: object) -> bool:
        return self._order(other, operator.le)

    def __gt__(self, other: object) -> bool:
        return self._order(other, operator.gt)

    def __ge__(self, other: object) -> bool:
        return self._order(other, operator.ge)
