"""The elements of ``SmoothFunctionRing``."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Self

from flint import acb

from categories import DomainError, Element, UnsupportedError, brief
from idalg.rings.base import Function
from idalg.special.smooth.antiderivatives import integral
from idalg.special.smooth.balls import enclosure
from idalg.special.smooth.element import FormulaElement
from idalg.special.smooth.formulas import Formula, Primitive, X, at, derivative, has_integral, parts, varies
from idalg.special.smooth.regularity import is_real_near, is_smooth_at, require_smooth_between, value_at
from idalg.special.smooth.ring import SmoothFunctionRing
from idalg.special.smooth.table import conditions

if TYPE_CHECKING:
    from idalg.special.smooth.constants import SmoothConstant, SmoothConstants


class SmoothFunction(FormulaElement, Function):
    """A function near the base point, by a formula that is smooth there."""

    _parent: SmoothFunctionRing

    def _constants(self) -> "SmoothConstants":
        return self._parent._base

    def _centre(self) -> Formula:
        return self._parent.base_point()._formula

    def _variable(self) -> str:
        return self._parent.variable_names()[0]

    def _derivative_(self) -> Self:
        return self._new(derivative(self._formula))

    def _integral_(self) -> Self:
        return self._new(integral(self._formula, self._centre()))

    def _evaluation_(self) -> "SmoothConstant":
        return self._constants().one()._new(at(self._formula, self._centre()))

    def _has_unevaluated_integral(self) -> bool:
        return has_integral(self._formula)

    def _enclosure(self, bits: int, values: Mapping[str, acb]) -> Callable[[acb], acb]:
        """The formula as a function of a real ball, be it a point or an interval, with ``values`` for the parameters.

        The result is certified; it is wide or not finite where ``bits`` do not suffice, and at a singularity. Keep the
        function for many points: each unevaluated integral goes on from the last point on its way that it has reached.
        """
        for node in parts(self._formula):
            if node.is_Symbol and node != X and node.name not in values:
                raise DomainError(f"{brief(self)} has no numerical value, since {node.name} is not specified")
        return enclosure(self._formula, bits, values)

    def _require_smooth_up_to(self, point: "SmoothConstant") -> None:
        """Between the base point and this constant, which itself may be singular."""
        if point._formula != self._centre():
            require_smooth_between(self._formula, self._centre(), point._formula, self._variable())

    def _value_at_(self, point: Element) -> Element:
        # A sum with the constant 0 has the parameters and the unspecified functions of both.
        zero = self._constants().zero()
        if isinstance(point, Function):
            return self._after((point if isinstance(point, SmoothFunction) else self._parent(point)) + zero)
        end = zero + point
        return end._new(value_at(self._formula, self._centre(), end._formula, self._variable()))

    def _after(self, inner: "SmoothFunction") -> "SmoothFunction":
        """The composition."""
        start = inner._evaluation_()
        if not varies(inner._formula):
            return inner._parent(self._value_at_(start))
        self._require_smooth_up_to(start)
        has_poles = any(conditions(node.args[0].formula) for node in self._formula.atoms(Primitive) if varies(node))
        if has_poles and not is_real_near(inner._formula, inner._centre()):  # the path might go round one
            raise UnsupportedError(f"integrals are taken along the real line, and {brief(inner)} may leave it")
        if not is_smooth_at(self._formula, start._formula):
            raise DomainError(
                f"{brief(self)} is singular at {brief(start)}, so it does not compose with {brief(inner)}"
            )
        return inner._new(at(self._formula, inner._formula))
