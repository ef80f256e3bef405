"""The elements of ``SmoothFunctionRing``."""

from typing import Any

from categories import DomainError, brief
from idalg.rings.base import Function
from idalg.special.smooth.antiderivatives import integral
from idalg.special.smooth.element import FormulaElement
from idalg.special.smooth.formulas import Formula, X, at, derivative
from idalg.special.smooth.regularity import is_smooth_at, require_smooth_between, value_at


class SmoothFunction(FormulaElement, Function):
    """A function near the base point, by a formula that is smooth there."""

    def _centre(self) -> Formula:
        return self._parent.base_point()._formula

    def _variable(self) -> str:
        return self._parent.variable_names()[0]

    def _constant(self, formula: Formula) -> Any:
        return self.base_ring().one()._new(formula)

    def _derivative_(self) -> Any:
        return self._new(derivative(self._formula))

    def _integral_(self) -> Any:
        return self._new(integral(self._formula, self._centre()))

    def _evaluation_(self) -> Any:
        return self._constant(at(self._formula, self._centre()))

    def _require_smooth_up_to(self, point: Any) -> None:
        """Between the base point and this constant, which itself may be singular."""
        if point._formula != self._centre():
            require_smooth_between(self._formula, self._centre(), point._formula, self._variable())

    def _value_at_(self, point: Any) -> Any:
        if not hasattr(point, "derivative"):
            point = point + self.base_ring().zero()
            return point._new(value_at(self._formula, self._centre(), point._formula, self._variable()))
        inner = point if isinstance(point, SmoothFunction) else self._parent(point)
        inner += self.base_ring().zero()
        start = inner.evaluation()
        if not inner._formula.has(X):
            return inner.parent()(self._value_at_(start))
        self._require_smooth_up_to(start)
        if not is_smooth_at(self._formula, start._formula):
            raise DomainError(
                f"{brief(self)} is singular at {brief(start)}, so it does not compose with {brief(inner)}"
            )
        return inner._new(at(self._formula, inner._formula))


def variable(ring: Any) -> SmoothFunction:
    return SmoothFunction(ring, X)
