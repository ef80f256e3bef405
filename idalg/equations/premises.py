"""What a problem states of its parameters and its variable, as in k > 0 or 0 < x < L."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise, product

from categories import DomainError, Element, IdalgError, UnsupportedError
from categories.names import assumptions_of
from categories.sharing import cached_property
from idalg.constants.closed_form.element import Constant
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.closed_form.positive import known_sign
from idalg.constants.substitution import Values
from idalg.equations.classification import NAMED_CONSTANTS
from idalg.equations.inequalities import Bound, are_consistent, conflict
from idalg.equations.reading import Reading, names_in
from idalg.equations.statements import Inequality
from idalg.expr.printing import expr_of
from idalg.expr.syntax import opened
from idalg.expr.tree import Expr, integer, name, substituted
from idalg.expr.writing import text_of

_ZERO = integer(0)


def inequality_text(smaller: Expr, larger: Expr, is_strict: bool = True) -> str:
    """With a lone number on the right, as in k > 0."""
    equal = "" if is_strict else "="
    if names_in(larger) and not names_in(smaller):
        return f"{text_of(larger)} >{equal} {text_of(smaller)}"
    return f"{text_of(smaller)} <{equal} {text_of(larger)}"


def _declared_signs(symbols: Iterable[str]) -> Iterator[Inequality]:
    """Those that come with SymPy's symbols."""
    for symbol in symbols:
        holds, tree = assumptions_of(symbol).get, name(str(symbol))
        if holds("nonnegative"):
            yield Inequality(_ZERO, tree, bool(holds("positive")))
        elif holds("nonpositive"):
            yield Inequality(tree, _ZERO, bool(holds("negative")))


class Premises:
    """The inequalities of a problem, which are checked not to contradict each other.

    One that is no formula in a ``ClosedFormField`` is not used. ``substitutions`` are made in them one after another.
    """

    def __init__(
        self,
        variable: str,
        symbols: Sequence[str],
        inequalities: Sequence[Inequality] = (),
        unequal: Sequence[tuple[Expr, Expr]] = (),
        substitutions: Sequence[Values] = (),
    ) -> None:
        self.variable, self.symbols, self.substitutions = str(variable), symbols, substitutions
        self.parameters = [str(symbol) for symbol in symbols if symbol not in NAMED_CONSTANTS]
        given = [*inequalities, *_declared_signs(symbols)]
        self.stated = [bound for inequality in given if (bound := self._bound(inequality)) is not None]
        if self.stated and (clash := conflict(self.stated)) is not None:
            raise _contradiction(" and ".join(bound.text for bound in clash))
        self.unequal: list[tuple[Constant, str]] = []
        for left, right in unequal:
            if (difference := self._difference(right, left)) is not None:
                self.unequal.append((difference, text := f"{text_of(left)} != {text_of(right)}"))
                if difference._is_known_zero():
                    raise _contradiction(text)

    @classmethod
    def of(cls, reading: Reading, substitutions: Sequence[Values] = ()) -> "Premises":
        inequalities = [*reading.inequalities, *reading.ranges]
        return cls(reading.variable, reading.parameters, inequalities, reading.unequal, substitutions)

    @cached_property
    def field(self) -> ClosedFormField:
        """It knows no signs, and has the variable as one more parameter."""
        return ClosedFormField(*self.parameters, self.variable)

    def constant(self, formula: Expr) -> Constant | None:
        try:
            return self.field(formula)
        except (IdalgError, ZeroDivisionError):
            return None

    def _difference(self, smaller: Expr, larger: Expr) -> Constant | None:
        formula = Expr("sum", (larger, Expr("subtrahend", (smaller,))))
        for values in self.substitutions:
            formula = substituted(formula, {symbol: opened(expr_of(value)) for symbol, value in values.items()})
        return self.constant(formula)

    def _bound(self, inequality: Inequality) -> Bound | None:
        if (difference := self._difference(inequality.smaller, inequality.larger)) is None:
            return None
        if not difference._is_real():
            raise DomainError(f"the sides of {inequality_text(*inequality)} are not real, so they have no order")
        return Bound(difference, inequality.is_strict, inequality_text(*inequality))

    def sign_of(self, symbol: str) -> Bound:
        return Bound(self.field(name(str(symbol))), text=f"{symbol} > 0")

    def allow(self, *bounds: Bound) -> bool:
        return not self.stated or are_consistent([*self.stated, *bounds])

    def require_within(self, ranges: Sequence[Inequality], points: Sequence[Expr]) -> None:
        """The equation says nothing beyond the ranges of its variable, so a condition there would fix nothing."""
        for inequality, point in product(ranges, points):
            sides = (substituted(side, {self.variable: point}) for side in inequality[:2])
            gap = self._difference(*sides)
            if gap is not None and gap._is_real() and not self.allow(Bound(gap, False)):
                raise DomainError(
                    f"the equation holds for {inequality_text(*inequality)}, but the point {text_of(point)} lies "
                    "outside; move the condition, or leave out the range"
                )

    def stated_sign(self, element: Element) -> int | None:
        """1 or −1, if it follows from what is stated that a constant is not negative, or not positive."""
        value = self.constant(opened(expr_of(element))) if self.stated else None
        if value is None or not value._is_real():
            return None
        return next((sign for sign in (1, -1) if not self.allow(Bound(-sign * value))), None)

    def allow_positive_variable(self) -> bool:
        has_range = any(self.variable in bound.value.parameters() for bound in self.stated)
        return not has_range or self.allow(self.sign_of(self.variable))

    @cached_property
    def positive(self) -> list[str]:
        """The parameters that are so by what is stated."""
        return [k for k in self.parameters if self.stated and not self.allow(self.sign_of(k).negation())]

    def constants(self, *further: str) -> ClosedFormField:
        return ClosedFormField(*self.symbols, positive=sorted({*self.positive, *further}))

    def constants_right_of_0(self, points: Sequence[Expr]) -> ClosedFormField | None:
        """The field in which these points are not negative, if that takes further positive parameters and may be so."""
        further = {symbol for point in points for symbol in names_in(point) if symbol in self.parameters}
        if further <= set(self.positive) or not self.allow(*map(self.sign_of, further)):
            return None
        field = self.constants(*further)
        with suppress(IdalgError, ZeroDivisionError):
            return field if all(known_sign(field(point)) in (0, 1) for point in points) else None
        return None

    def in_order(self, points: Sequence[Element]) -> list[Element]:
        """The points from left to right: as they come, unless what is stated puts one further left."""
        found = [self.constant(opened(expr_of(point))) for point in points] if self.stated else []
        values = [value for value in found if value is not None]
        if len(values) < len(points):
            return list(points)
        order: list[int] = []
        for new in range(len(points)):
            trials = ([*order[:place], new, *order[place:]] for place in range(len(order), -1, -1))
            fitting = (t for t in trials if self.allow(*(Bound(values[j] - values[i]) for i, j in pairwise(t))))
            if not (order := next(fitting, [])):
                raise UnsupportedError(f"the inequalities make {points[new]} equal to another point; name it only once")
        return [points[i] for i in order]


def _contradiction(statement: str) -> DomainError:
    return DomainError(f"no values of the parameters satisfy {statement}")
