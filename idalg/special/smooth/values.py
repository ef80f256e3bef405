"""The numerical values of smooth functions."""

from collections.abc import Sequence

from categories import DomainError, brief
from idalg.constants.substitution import require_numbers
from idalg.expr.printing import expr_of
from idalg.rings.numerical.by_formula import FormulaValues, farthest
from idalg.rings.numerical.points import Point
from idalg.special.smooth.formulas import Unspecified, parts
from idalg.special.smooth.functions import SmoothFunction


class SmoothValues(FormulaValues):
    """As the exact ones, they are reached from the base point without passing a singularity."""

    function: SmoothFunction

    def __init__(self, function: SmoothFunction) -> None:
        if any(isinstance(node, Unspecified) for node in parts(function._formula)):
            require_numbers(function, expr_of(function))
            raise DomainError(f"{brief(function)} has no numerical value, as it has unspecified functions")
        super().__init__(function)

    def require_defined(self, points: Sequence[Point]) -> None:
        for point in farthest(points):
            self.function._require_smooth_up_to(self.function._constants()(point.exact))
