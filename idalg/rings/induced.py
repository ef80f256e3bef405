"""The same differential ring with another integration.

Where ∂ is onto, integrations and evaluations determine each other: ∫ gives E = id − ∫∂, and an evaluation e gives
∫f = F − e(F) for any antiderivative F of f. All else is that of the plain ring, by transport.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING, Any, cast

from categories import (
    DifferentialRings,
    DomainError,
    Element,
    IntegroDifferentialRings,
    Parent,
    Reduction,
    TextFunction,
    UndecidableError,
    UnsupportedError,
    brief,
    require_picklable,
)
from idalg.constants.substitution import HasPoints, Values, ring_after, substituted_in
from idalg.expr.printing import latex, printed_terms
from idalg.expr.reader import OwnArguments
from idalg.expr.syntax import opened
from idalg.expr.terms import Term, applied, as_expr, factor
from idalg.expr.typeset import latex_literal
from idalg.rings.base import Constant, DifferentialRing, Function, IntegroDifferentialRing
from idalg.rings.elementary import ElementaryElement
from idalg.rings.functional import Functional, FunctionalMap, PointEvaluation, as_functional
from idalg.rings.spot_checks import require_functional, require_linear
from idalg.rings.transport import Transport, speaks_of_integration, transported_class

if TYPE_CHECKING:
    from idalg.rings.numerical.values import FunctionValues

Antiderivative = Callable[[Any], object]  # a user's function, on the elements of the plain ring


class InducedElement(Function):
    """An element of the plain ring, integrated in the new way."""

    __slots__ = ("_plain",)
    _parent: InducedRing

    def __init__(self, parent: InducedRing, plain: Function) -> None:
        self._parent, self._plain = parent, plain

    @property
    def _adopt(self) -> Transport:
        return self._parent._adopt

    # The arithmetic skips the transport's search for elements among arguments and results.

    def _holding(self, plain: Function) -> InducedElement:
        return type(self)(self._parent, plain) if type(plain) is type(self._plain) else self._parent._wrap(plain)

    def _add_(self, other: InducedElement) -> InducedElement:
        return self._holding(self._plain._add_(other._plain))

    def _sub_(self, other: InducedElement) -> InducedElement:
        return self._holding(self._plain._sub_(other._plain))

    def _mul_(self, other: InducedElement) -> InducedElement:
        return self._holding(self._plain._mul_(other._plain))

    def _derivative_(self) -> InducedElement:
        return self._holding(self._plain._derivative_())

    def _log_(self) -> InducedElement:
        return self._holding(self._plain._log_())  # the default would look for it by the new integration

    def _other_value(self, function: Callable[[Element], Element], expression: str) -> InducedElement:
        return self._adopt.carry(function(self._plain))

    def _integral_(self) -> InducedElement:
        return self._parent._wrap(self._parent._integrate(self._plain))

    def _evaluation_(self) -> Constant:
        ring = self._parent
        if ring._evaluation is not None:
            return ring._evaluation(self._plain)
        return ring._base(self._plain - ring._integrate(self._plain._derivative_()))

    def _vanishes_below(self, n: int) -> bool:
        return self._plain._vanishes_below(n)  # the default means the Taylor coefficients of the plain ring

    def _eq_(self, other: InducedElement) -> bool:
        return self._plain == other._plain

    def _value_at_(self, point: Element) -> Element:
        if isinstance(point, InducedElement) and point._parent is self._parent:
            return self._parent(self._plain(point._plain))
        return self._plain(point)

    def _substituted(self, values: Values) -> InducedElement:
        return self._parent._substituted(values)._wrap(self._plain._substituted(values))

    def _printed_terms(self) -> list[Term]:
        terms = printed_terms(self._plain)
        if isinstance(self._plain, ElementaryElement) or not speaks_of_integration(opened(as_expr(terms))):
            return terms
        return [factor(applied("plain", terms))]  # Int and E in it are those of the plain ring

    _repr_, _expr_ = Function._repr_, Function._expr_  # the sum of those terms: a scalar matrix shows as its entry
    __iter__ = None  # indexing may never end, so it is no way to iterate

    def __reduce__(self) -> Reduction:
        return self._parent, (self._plain,)


@cache
def _element_class(plain: type) -> type[InducedElement]:
    return transported_class(
        InducedElement, Function, plain, ("coefficient", "degree", "monomial_coefficients", "truncate")
    )


@cache
def _ring_class(plain: type) -> type[InducedRing]:
    return transported_class(InducedRing, DifferentialRing, plain, ("monomial", "one_basis"))


class InducedRing(HasPoints, IntegroDifferentialRing[InducedElement]):
    """``plain`` with the integration that ``evaluation`` induces, or else with ``antiderivative`` as it is."""

    def __init__(
        self, plain: DifferentialRing, evaluation: Functional | None, antiderivative: Antiderivative | None
    ) -> None:
        category = IntegroDifferentialRings(plain.category().axioms - {"MultiplicativeEvaluation"})
        if evaluation is not None and evaluation.is_multiplicative():
            category = category.MultiplicativeEvaluation()
        super().__init__(plain.base_ring(), category, plain.variable_names())
        self._plain, self._evaluation, self._antiderivative = plain, evaluation, antiderivative
        self._adopt = Transport(plain.hom(self._wrap, self, DifferentialRings()))
        self._forget = Transport(self.hom(lambda f: f._plain, plain, DifferentialRings()))
        self._adopt.inverse, self._forget.inverse = self._forget, self._adopt

    def _wrap(self, plain: Function) -> InducedElement:
        kind: type = type(plain)
        return _element_class(kind)(self, plain)

    def _integrate(self, f: Function) -> Function:
        F = f._integral_() if self._antiderivative is None else _checked_antiderivative(self._antiderivative, f)
        return F if self._evaluation is None else F - self._evaluation(F)

    def _evaluation_functional(self) -> Functional | None:
        return self._evaluation

    def _composed_kernels(self, left: object, right: object) -> None:
        return None  # the quick way of the plain ring is for its own integral

    def _element_constructor_(self, value: object) -> InducedElement:
        return self._wrap(self._plain(self._forget.carry(value) if isinstance(value, list | tuple | dict) else value))

    def sum(self, summands: Iterable[object]) -> InducedElement:
        return self._wrap(self._plain.sum([self(summand)._plain for summand in summands]))

    def _text_functions(self) -> dict[str, TextFunction]:
        own = super()._text_functions()
        plain = OwnArguments(lambda tree: self._wrap(self._plain(tree)), 1, takes_nodes=True)
        return self._adopt.carry(self._plain._text_functions()) | {"Int": own["Int"], "E": own["E"], "plain": plain}

    def _extends_by_value(self) -> bool:
        """Whether the evaluation also has a meaning on larger rings."""
        return isinstance(self._evaluation, PointEvaluation) and self._antiderivative is None

    def _substituted(self, values: Values) -> InducedRing:
        plain, e = cast(DifferentialRing, ring_after(self._plain, values)), self._evaluation
        if isinstance(e, PointEvaluation):
            e = plain.evaluation_at(substituted_in(e.point, values))
        return self if plain is self._plain and e == self._evaluation else type(self)(plain, e, self._antiderivative)

    def _numerical(self, f: InducedElement) -> FunctionValues:
        return self._plain._numerical(f._plain)

    def change_ring(self, constants: Parent) -> DifferentialRing[InducedElement]:
        if constants is self._base:
            return self
        if self._evaluation is None or not self._extends_by_value():
            raise UnsupportedError(f"{self} cannot be rebuilt over {brief(constants)}: change the constants first")
        return cast("InducedRing", self._plain.change_ring(constants).with_evaluation(self._evaluation))

    def _repr_(self) -> str:
        name = getattr(self._antiderivative, "__name__", "fn")
        if self._evaluation is None:
            return f"{self._plain}.with_integration({name})"
        return f"{self._plain}.with_evaluation({self._evaluation}{f', {name}' if self._antiderivative else ''})"

    def _latex_(self) -> str:
        if self._evaluation is None:
            name = latex_literal(getattr(self._antiderivative, "__name__", "fn"))
            return rf"\left({latex(self._plain)},\ {{\textstyle\int}} = {name}\right)"
        return rf"\left({latex(self._plain)},\ \mathrm{{E}} = {latex(self._evaluation)}\right)"

    def __reduce__(self) -> Reduction:
        require_picklable(self._antiderivative, repr(self))
        if self._evaluation is None:
            return self._plain.with_integration, (self._antiderivative,)
        return self._plain.with_evaluation, (self._evaluation, self._antiderivative)


def plain_ring(ring: Parent) -> Parent:
    """The ring with its own integration, which is the one that formulas mean."""
    return plain_ring(ring._plain) if isinstance(ring, InducedRing) else ring


def _checked_antiderivative(antiderivative: Antiderivative, f: Function) -> Function:
    F = f.parent()(antiderivative(f))
    with suppress(UndecidableError):
        if F._derivative_() != f:
            raise DomainError(f"the given antiderivative maps {brief(f)} to {brief(F)}, whose derivative is not that")
    return F


def _require_function(fn: object) -> None:
    if not callable(fn):
        raise TypeError(f"an antiderivative is given as a function from the ring to itself, not as {brief(fn)}")


def with_evaluation(
    ring: DifferentialRing, e: FunctionalMap, antiderivative: Antiderivative | None
) -> DifferentialRing:
    evaluation = as_functional(e, ring)
    if antiderivative is None:
        ring._require_integration()
        if isinstance(ring, InducedRing) and isinstance(evaluation, PointEvaluation) and ring._antiderivative is None:
            ring = ring._plain
        if evaluation == ring._evaluation_functional():
            return ring
    else:
        _require_function(antiderivative)
    value = evaluation(ring.one())
    if value != 1:
        raise DomainError(f"an evaluation must have e(1) = 1, but this one has e(1) = {brief(value)}; rescale it")
    require_functional(evaluation, ring, "the evaluation")
    return _ring_class(ring.__class__)(ring, evaluation, antiderivative)


def with_integration(ring: DifferentialRing, fn: Antiderivative) -> DifferentialRing:
    _require_function(fn)
    _checked_antiderivative(fn, ring.one())
    way_out = "; R.with_evaluation(e, antiderivative=fn) takes any antiderivative"
    require_linear(lambda f: ring(fn(f)), ring, "the integration", way_out)
    return _ring_class(ring.__class__)(ring, None, fn)
