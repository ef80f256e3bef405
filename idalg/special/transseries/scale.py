"""The asymptotic scale: x, its iterated logarithms, and exponentials. None is comparable to a power of another."""

from math import ceil
from weakref import WeakValueDictionary

from gmpy2 import mpq

from categories import require_within
from categories.sharing import cached_property, exclusive
from idalg.expr.tree import Expr, call, name
from idalg.rings.extension.monomials import Number
from idalg.special.transseries.formulas import RULES, Formula, Generator, Word, by_growth


class ScaleElement(Generator):
    """A monomial that tends to ∞. One of higher ``rank`` outgrows all powers of one of lower rank.

    Its logarithm is purely large, has the dominant coefficient 1, and is made of elements of lower rank.
    """

    is_scale = is_exponential = True

    def __init__(self, rank: Number) -> None:
        super().__init__(RULES)
        self.rank, self.level = rank, self


class IteratedLogarithm(ScaleElement):
    """x for the depth 0, and then log x, log log x, …"""

    is_exponential = False

    def __init__(self, scale: "Scale", depth: int) -> None:
        super().__init__(mpq(-depth))
        self._scale, self.depth = scale, depth

    @cached_property
    def logarithm(self) -> Formula:
        return self._scale.logarithm(self.depth + 1) ** 1

    def differentiated(self) -> Formula:
        return self**-1 * self._scale.logarithm(self.depth - 1).slope() if self.depth else self**-1

    def formula(self) -> Expr:
        return call("log", self._scale.logarithm(self.depth - 1).expr) if self.depth else name(self._scale.variable)


class Scale:
    """The elements that are in use, each by the dominant monomial of its logarithm."""

    def __init__(self, variable: str) -> None:
        self.variable = variable
        self._logarithms: list[IteratedLogarithm] = []
        self._exponentials: WeakValueDictionary[Word, ScaleElement] = WeakValueDictionary()

    @exclusive
    def logarithm(self, depth: int) -> IteratedLogarithm:
        require_within("nesting", 10 * depth, "this many logarithms")
        while len(self._logarithms) <= depth:
            self._logarithms.append(IteratedLogarithm(self, len(self._logarithms)))
        return self._logarithms[depth]

    @exclusive
    def element(self, dominant: Word, logarithm: Formula) -> ScaleElement:
        """The element whose logarithm has this dominant monomial. If it is new, it gets the given logarithm."""
        first = dominant[0][0]
        if dominant == ((first, 1),) and isinstance(first, IteratedLogarithm) and first.depth:
            return self.logarithm(first.depth - 1)
        if (known := self._exponentials.get(dominant)) is not None:
            return known
        deepest = max(0, *(ceil(-g.level.rank) for g, _ in dominant))
        others = dict(self._exponentials)
        others |= {((self.logarithm(k + 1), 1),): self.logarithm(k) for k in range(deepest + 2)}
        below = max(b.rank for word, b in others.items() if by_growth(word) < by_growth(dominant))
        above = min((b.rank for b in others.values() if b.rank > below), default=below + 2)
        made = self._exponentials[dominant] = ScaleElement((below + above) / 2)
        made.logarithm = logarithm
        return made
