"""The values of a function from its formula, and what it takes for the formula of a germ to hold at a point."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, cast

from flint import acb, arb, ctx

from categories import DomainError, Element, ParseError, UnsupportedError, brief, limits
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.ordered import Ordered
from idalg.constants.substitution import require_numbers
from idalg.expr.printing import expr_of
from idalg.expr.syntax import opened
from idalg.expr.tree import Expr, bottom_up, call, integer, name, substituted, ungrouped
from idalg.numerics.balls import NoValueError
from idalg.numerics.precision import precision
from idalg.rings.numerical.formulas import Formula
from idalg.rings.numerical.points import Point, ball_of
from idalg.rings.numerical.values import FunctionValues

if TYPE_CHECKING:
    from idalg.rings.base import Function

_ENTIRE = ("exp", "sin", "cos", "sinh", "cosh")
_QUICK = (*_ENTIRE, "log", "sqrt", "tan", "atan", "CRootOf")  # even at many thousand digits
_MOST_PIECES = 2000


class FormulaValues(FunctionValues):
    """For a function that has the value of its formula wherever that has one."""

    _way_out = "take an approximation that has one"

    def __init__(self, function: Function) -> None:
        super().__init__(function)
        self.variable = function.parent().variable_names()[0]
        self.expr = self._formula(opened(expr_of(function)))
        require_numbers(function, self.expr)
        try:
            self.formula = Formula(self.expr, self.variable)
            self.formula.require_values()
        except (NoValueError, ParseError):
            raise UnsupportedError(f"{brief(function)} has no formula with certified values; {self._way_out}") from None
        self.is_quick = all(node.spelling in _QUICK for node in self.expr.walk() if node.kind == "call")

    def _formula(self, printed: Expr) -> Expr:
        return printed

    def _value_at_singularity(self, point: Point) -> Element | None:
        """The value where the formula has none. The ring knows whether there is a limit, or names the pole."""
        try:
            return self.exact(point)
        except UnsupportedError:
            return None

    def ball(self, point: Point) -> acb:
        value = self.formula.ball(point.ball())
        if value.is_finite() or (self.is_quick and ctx.prec < 256):  # a denominator may only have cancelled
            return value
        exact = self._value_at_singularity(point)
        return value if exact is None else ball_of(exact)

    def spare_bits(self) -> int:
        return limits.search * (1024 if self.is_quick else 5 if self.formula.has_integrals() else 32)


class _ByFormulaAlone(FormulaValues):
    """For a ring without exact values at most points. Those of the formula serve to prove a zero or to name a pole."""

    def exact(self, point: Point) -> Element:
        try:
            return ClosedFormField()(substituted(self.expr, {self.variable: expr_of(point.exact)}))
        except ZeroDivisionError:
            raise DomainError(f"the formula of {brief(self.function)} has a zero denominator at {point}") from None
        except (DomainError, ParseError) as error:
            raise UnsupportedError(str(error)) from None


class GermValues(_ByFormulaAlone):
    """For an expansion at 0: its sum, continued along the ray from 0.

    That is the value of the formula if no root or logarithm in it meets its cut on the way. A pole does no harm.
    """

    _way_out = "the error of a partial sum is not known, but truncate(n).n(...) gives the value of one"

    def _formula(self, printed: Expr) -> Expr:
        x = name(self.variable)

        def combine(node: Expr, children: list[Expr]) -> Expr:
            if node.calls("Int"):  # it gets a finite ball only if the integrand is bounded, and then it starts at 0
                return call("integral", *children, x, integer(0), x)
            return node.with_children(children) if children else node

        return bottom_up(printed, combine)

    def _branching(self) -> Iterator[Formula]:
        for node in self.expr.walk():
            is_function = node.kind == "call" and node.spelling not in (*_ENTIRE, "integral")
            exponent = ungrouped(node.children[1]) if node.kind == "power" else integer(1)
            is_root = (exponent.children[0] if exponent.kind == "negative" else exponent).kind != "number"
            is_logarithm = node.calls("log") and node.children[0].is_name(self.variable)
            if (is_function or is_root) and not is_logarithm and self.formula.varies(node):
                yield Formula(node, self.variable)

    def require_defined(self, points: Sequence[Point]) -> None:
        parts = list(self._branching())
        for point in farthest(points) if parts else ():
            if not _is_analytic_up_to(point, parts):
                raise UnsupportedError(
                    f"the formula of {brief(self.function)} may meet a branch point or a cut between 0 and {point}, "
                    "so it need not continue the series there; take a point nearer to 0, or off that line"
                )

    def _value_at_singularity(self, point: Point) -> Element | None:
        if self.formula.has_integrals() and not point.exact.is_zero():
            raise UnsupportedError(
                f"found no bound for an integrand in {brief(self.function)} between 0 and {point}; {self._way_out}"
            )
        return super()._value_at_singularity(point)

    def exact(self, point: Point) -> Element:
        return self.function(0) if point.exact.is_zero() else super().exact(point)


class RealValues(_ByFormulaAlone):
    """For a germ at +∞: the value of its formula, as far as that is real."""

    def require_defined(self, points: Sequence[Point]) -> None:
        for point in points:
            if not point.is_real():
                raise DomainError(f"{brief(self.function)} is a function of a real variable, and {point} is not real")

    def ball(self, point: Point) -> acb:
        value = self.formula.ball(point.ball(), analytic=True)
        if not value.is_finite() and ctx.prec > 2048:
            raise UnsupportedError(
                f"the formula of {brief(self.function)} holds near +∞, and is not proved real and regular at {point}; "
                "take a larger point"
            )
        return value


def farthest(points: Sequence[Point]) -> list[Point]:
    """The least and the greatest of the real points, and all others: the paths to them pass through the rest."""
    real = [point for point in points if point.is_real()]
    ends = [end(real, key=lambda point: cast(Ordered, point.exact)) for end in (min, max)] if real else []
    return [*dict.fromkeys(ends), *(point for point in points if not point.is_real())]


def _is_analytic_up_to(end: Point, parts: Sequence[Formula]) -> bool:
    """Whether that is proved on the whole segment from 0, by halving it."""
    pieces = [(arb(1) / 2, arb(1) / 2)]  # the middle and half the length, as parts of the segment
    for middle, half in pieces:
        with precision(192):
            box = end.ball() * arb(middle, half)
            if all(part.ball(box, analytic=True).is_finite() for part in parts):
                continue
            if len(pieces) > _MOST_PIECES or half < arb(2) ** -128:
                return False
            pieces += [(middle + side * half / 2, half / 2) for side in (-1, 1)]
    return True
