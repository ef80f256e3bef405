"""The same differential ring with another integration.

Where ∂ is onto, integrations and evaluations determine each other: ∫ gives E = id − ∫∂, and an evaluation e gives
∫f = F − e(F) for any antiderivative F of f.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from categories import (
    DomainError,
    IntegroDifferentialRings,
    Parent,
    UndecidableError,
    UnsupportedError,
    brief,
    require_picklable,
)
from idalg.expr.printing import latex, printed_terms
from idalg.expr.reader import OwnArguments
from idalg.expr.terms import Term
from idalg.expr.typeset import latex_literal
from idalg.rings.base import Coordinates, DifferentialRing, Function, IntegroDifferentialRing
from idalg.rings.functional import Functional, PointEvaluation, as_functional
from idalg.rings.spot_checks import require_functional, require_linear


def _lifted(method: str) -> Callable[..., Any]:
    """The method of the plain element, between induced elements."""

    def call(self: "InducedElement", *arguments: Any) -> Any:
        return InducedElement(self._parent, getattr(self._plain, method)(*map(_plain, arguments)))

    return call


def _plain(value: Any) -> Any:
    return value._plain if isinstance(value, InducedElement) else value


def _passed(method: str) -> Callable[..., Any]:
    """The method of the plain element, whose result does not depend on the integration."""
    return lambda self, *arguments: getattr(self._plain, method)(*arguments)


class InducedElement(Function):
    """An element of the plain ring, integrated in the new way."""

    __slots__ = ("_plain",)

    def __init__(self, parent: Parent, plain: Any) -> None:
        self._parent = parent
        self._plain = plain

    _add_, _sub_, _mul_, _div_ = _lifted("_add_"), _lifted("_sub_"), _lifted("_mul_"), _lifted("_div_")
    _neg_, _inverse_, _pow_, _scaled = _lifted("_neg_"), _lifted("_inverse_"), _lifted("_pow_"), _lifted("_scaled")
    _exp_, _log_, _sin_, _cos_ = _lifted("_exp_"), _lifted("_log_"), _lifted("_sin_"), _lifted("_cos_")
    _derivative_, _root_ = _lifted("_derivative_"), _lifted("_root_")

    is_zero, _is_known_zero, _hash_ = _passed("is_zero"), _passed("_is_known_zero"), _passed("_hash_")
    _bits, _as_fraction, _vanishes_below = _passed("_bits"), _passed("_as_fraction"), _passed("_vanishes_below")
    _terms, monomial_coefficients = _passed("_terms"), _passed("monomial_coefficients")

    def _integral_(self) -> Any:
        return InducedElement(self._parent, self._parent._integrate(self._plain))

    def _evaluation_(self) -> Any:
        ring = self._parent
        if ring._evaluation is not None:
            return ring._evaluation(self._plain)
        return ring._base(self._plain - ring._integrate(self._plain._derivative_()))

    def _eq_(self, other: Any) -> bool:
        return self._plain == other._plain

    def _value_at_(self, point: Any) -> Any:
        if point.parent() is self._parent:
            return self._parent(self._plain(point._plain))
        return self._plain(point)

    def coefficient(self, monomial: Any) -> Any:
        return self._plain.coefficient(self._plain.parent()(monomial))

    def _offered(self, method: str) -> Any:
        if not hasattr(self._plain, method):
            raise UnsupportedError(f"the elements of {self._parent} have no method {method}")
        return getattr(self._plain, method)

    def degree(self) -> Any:
        return self._offered("degree")()

    def truncate(self, n: int) -> Any:
        return self._offered("truncate")(n)

    def __getitem__(self, index: Any) -> Any:
        return self._plain[index]

    __iter__ = None

    def _printed_terms(self) -> list[Term]:
        return printed_terms(self._plain)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._parent, (self._plain,)


class InducedRing(IntegroDifferentialRing):
    """``plain`` with the integration that ``evaluation`` induces, or else with ``antiderivative`` as it is."""

    def __init__(self, plain: Any, evaluation: Functional | None, antiderivative: Callable[[Any], Any] | None) -> None:
        category = IntegroDifferentialRings(plain.category().axioms - {"MultiplicativeEvaluation"})
        if evaluation is not None and evaluation.is_multiplicative():
            category = category.MultiplicativeEvaluation()
        super().__init__(plain.base_ring(), category, plain.variable_names())
        self._plain, self._evaluation, self._antiderivative = plain, evaluation, antiderivative

    def _integrate(self, f: Any) -> Any:
        F = f._integral_() if self._antiderivative is None else _checked_antiderivative(self._antiderivative, f)
        return F if self._evaluation is None else F - self._evaluation(F)

    def _evaluation_functional(self) -> Functional | None:
        return self._evaluation

    def _wrap(self, plain: Any) -> InducedElement:
        return InducedElement(self, plain)

    def _from_constant(self, c: Any) -> Any:
        return self._wrap(self._plain._from_constant(c))

    def _element_constructor_(self, value: Any) -> Any:
        return self._wrap(self._plain(value))

    def gens(self) -> tuple[Any, ...]:
        return tuple(map(self._wrap, self._plain.gens()))

    def gens_dict(self) -> dict[str, Any]:
        return {name: self._wrap(g) for name, g in self._plain.gens_dict().items()}

    def _text_functions(self) -> dict[str, OwnArguments]:
        def lifted(function: OwnArguments) -> OwnArguments:
            return replace(function, call=lambda *values: self(function.call(*map(_plain, values))))

        return {name: lifted(f) for name, f in self._plain._text_functions().items()} | super()._text_functions()

    def some_elements(self) -> list[Any]:
        return list(map(self._wrap, self._plain.some_elements()))

    def evaluation_at(self, point: Any) -> Functional:
        return self._plain.evaluation_at(point)

    def one_basis(self) -> Any:
        return self._plain.one_basis()

    def monomial(self, key: Any) -> Any:
        return self._wrap(self._plain.monomial(key))

    def _monomial(self, key: Any) -> Any:
        return self._wrap(self._plain._monomial(key))

    def _sorted(self, keys: Any) -> list[Any]:
        return self._plain._sorted(keys)

    def _coordinates_(self, elements: Sequence[Any]) -> Coordinates:
        if type(self._plain)._coordinates_ is DifferentialRing._coordinates_:
            return super()._coordinates_(elements)
        family, rows, independent = self._plain._coordinates_([f._plain for f in elements])
        return list(map(self._wrap, family)), rows, independent

    def _truncated(self, f: Any, n: int) -> dict[Any, Any] | None:
        return self._plain._truncated(f._plain, n)

    def _extends_by_value(self) -> bool:
        """Whether the evaluation also has a meaning on larger rings."""
        return isinstance(self._evaluation, PointEvaluation) and self._antiderivative is None

    def change_ring(self, constants: Parent) -> Any:
        if constants is not self._base and not self._extends_by_value():
            raise UnsupportedError(f"{self} cannot be rebuilt over {brief(constants)}: change the constants first")
        return self if constants is self._base else self._plain.change_ring(constants).with_evaluation(self._evaluation)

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

    def __reduce__(self) -> tuple[Any, ...]:
        require_picklable(self._antiderivative, repr(self))
        if self._evaluation is None:
            return self._plain.with_integration, (self._antiderivative,)
        return self._plain.with_evaluation, (self._evaluation, self._antiderivative)


def _checked_antiderivative(antiderivative: Callable[[Any], Any], f: Any) -> Any:
    F = f.parent()(antiderivative(f))
    try:
        if F._derivative_() != f:
            raise DomainError(f"the given antiderivative maps {brief(f)} to {brief(F)}, whose derivative is not that")
    except UndecidableError:
        pass
    return F


def _require_function(fn: Any) -> None:
    if not callable(fn):
        raise TypeError(f"an antiderivative is given as a function from the ring to itself, not as {brief(fn)}")


def with_evaluation(ring: Any, e: Any, antiderivative: Callable[[Any], Any] | None) -> Any:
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
    return InducedRing(ring, evaluation, antiderivative)


def with_integration(ring: Any, fn: Callable[[Any], Any]) -> Any:
    _require_function(fn)
    _checked_antiderivative(fn, ring.one())
    way_out = "; R.with_evaluation(e, antiderivative=fn) takes any antiderivative"
    require_linear(lambda f: ring(fn(f)), ring, "the integration", way_out)
    return InducedRing(ring, None, fn)
