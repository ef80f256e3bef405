"""The base classes of differential and integro-differential rings, and of their elements."""

from collections.abc import Callable, Sequence
from typing import Any, ClassVar

from categories import (
    Category,
    DifferentialRings,
    DomainError,
    Element,
    IntegroDifferentialRings,
    OperatorRings,
    Parent,
    Rings,
    UndecidableError,
    UnsupportedError,
    as_element,
    brief,
    coercions,
    limits,
    natural,
    one_budget,
    refuse_inexact,
    require_within,
)
from idalg.constants.base import Ring, fresh_names, require_constants
from idalg.constants.functions import Scalar
from idalg.expr.reader import OwnArguments
from idalg.rings.functional import Functional, PointEvaluation

# A family of elements, the coordinates of some elements in it, and whether the family is proved independent.
Coordinates = tuple[list[Any], list[dict[int, Any]], bool]

# A derivative that has not vanished by this order is taken to need all its rounds.
_PATIENCE = 1024
# So is one that has swollen by this order, since each further round is slower than the last.
_SOON = 16


class Function(Scalar):
    """An element of a differential ring.

    Beside the arithmetic, a subclass writes ``_derivative_``, and in an integro-differential ring also ``_integral_``
    and ``_evaluation_``.
    """

    __slots__ = ()

    def _derivative_(self) -> Any:
        self._missing("_derivative_")

    def _integral_(self) -> Any:
        self._missing("_integral_")

    def _evaluation_(self) -> Any:
        """E(f) = f − ∫∂f, as a constant."""
        self._missing("_evaluation_")

    def _value_at_(self, point: Any) -> Any:
        """f(point), for a constant or, where functions compose, for a function."""
        raise UnsupportedError(f"the elements of {self._parent} have no values at points")

    def _scaled(self, c: Any) -> Any:
        """The product with a constant on the right."""
        return self._mul_(self._parent._from_constant(c))

    def _as_constant(self) -> Any:
        """This element in the ring of constants, or ``None`` if it is not there."""
        return self.evaluation() if self.is_constant() else None

    @one_budget
    def _repeated(self, step: Callable[[Any], Any], n: int) -> Any:
        f = self
        for done in range(1, n + 1):
            previous, f = f, step(f)
            if done % _PATIENCE == 0:
                last_size = f._bits() + max(f._bits() - previous._bits(), 0) * (n - done)
                require_within("steps", n * (1 + last_size // 2**12), "this many derivatives or integrals")
            if done <= _SOON and n > limits.steps and f._bits() > 4 * self._bits() + 2**12:
                require_within("steps", n, "this many derivatives or integrals")
            if done < n and f._is_plainly_zero():
                break
        return f

    def derivative(self, n: int = 1) -> Any:
        """The n-th derivative.

        >>> LaurentLogRing(QQ)("x*log(x)").derivative(2)
        1/x
        """
        if type(n) is int and n == 1:
            return self._derivative_()
        return self._repeated(lambda f: f._derivative_(), natural(n, "the order of a derivative"))

    def integral(self, n: int = 1) -> Any:
        """The integral, taken n times. It is the antiderivative whose evaluation is 0.

        >>> LaurentLogRing(QQ)("log(x)/x").integral()
        1/2*log(x)^2
        """
        self._parent._require_integration()
        if type(n) is int and n == 1:
            return self._integral_()
        if natural(n, "the number of integrals") > 1 and not self._is_plainly_zero():
            require_within("steps", n, "this many integrals")  # unlike derivatives, they never vanish
        return self._repeated(lambda f: f._integral_(), natural(n, "the number of integrals"))

    def evaluation(self) -> Any:
        """The constant E(f) = f − ∫∂f.

        >>> LaurentLogRing(QQ)("(1 + 1/x)*(2 + x)").evaluation()
        3
        """
        self._parent._require_integration()
        return self._parent._base(self._evaluation_())

    def is_constant(self) -> bool:
        return self._derivative_().is_zero()

    def agrees_with(self, other: Any, n: int) -> bool:
        """Whether the two are equal below x^n."""
        difference = self - (self._parent(other) if isinstance(other, str) else other)
        if not isinstance(difference, Function):
            raise TypeError(f"a function is compared with a function, not with {brief(other)}")
        return difference._vanishes_below(order_bound(n))

    def _vanishes_below(self, n: int) -> bool:
        # Without an expansion in x, compare Taylor coefficients: E(∂^k f) for k < n.
        f = self
        for _ in range(n):
            if f._is_known_zero():
                break
            if not f.evaluation().is_zero():
                return False
            f = f._derivative_()
        if self._parent in IntegroDifferentialRings().MultiplicativeEvaluation() or self._is_known_zero():
            return True
        raise UnsupportedError(f"the elements of {self._parent} have no expansion in powers of x; compare with ==")

    def __call__(self, point: Any) -> Any:
        return self._value_at_(self._parent._as_point(point))


def order_bound(n: Any) -> int:
    bound = natural(n, "the order up to which to compare", least=-(2**63))
    require_within("steps", bound, "this comparison")
    return bound


class DifferentialRing(Ring):
    """The base of differential rings. ``constants`` is the base ring, and ``names`` names the generators.

    A subclass gives its element class as ``Element``, derived from ``DifferentialRing.Element``, and writes
    ``_from_constant`` and ``some_elements``.
    """

    Element: ClassVar[type[Function]] = Function
    _default_category: ClassVar[Category] = DifferentialRings()

    def __init__(self, constants: Parent, category: Category | None = None, names: Any = ()) -> None:
        require_constants(constants, type(self).__name__)
        category = self._default_category if category is None else category & DifferentialRings()
        if constants in Rings().ContainingRationals():
            category &= Rings().ContainingRationals()
        super().__init__(constants, category, fresh_names(names, constants))
        self._integrates = isinstance(category, IntegroDifferentialRings)

    def _require_integration(self) -> None:
        if not self._integrates:
            raise DomainError(f"{self} has no integration: {self._why_no_integration()}")

    def _why_no_integration(self) -> str:
        return "give it one with R.with_integration(fn) or R.with_evaluation(e, antiderivative=fn)"

    def _element_constructor_(self, value: Any) -> Any:
        if isinstance(value, Element) and not isinstance(value, Function):
            return self._from_constant(self._base(value))
        return super()._element_constructor_(value)

    def _text_functions(self) -> dict[str, OwnArguments]:
        """What a text may call in this ring, beside the elementary functions."""
        return {
            "D": OwnArguments(lambda f: self(f).derivative(), 1),
            "Int": OwnArguments(lambda f: self(f).integral(), 1),
            "E": OwnArguments(lambda f: self(f).evaluation(), 1),
        }

    def _as_point(self, point: Any) -> Any:
        """An argument of ``f(point)`` as an element: a constant if it can be one."""
        element = self(point) if isinstance(point, str) else as_element(point)
        if element is None:
            refuse_inexact(point)
            element = coercions.operands(self._base, point)
        if element is None or element.parent() in OperatorRings():
            raise TypeError(f"a point is a constant or a function, not {brief(point)}")
        if isinstance(point, str) or not element.parent().has_coerce_map_from(self._base):
            try:
                return self._base(element)
            except (DomainError, UndecidableError):
                pass
        return element

    def evaluation_at(self, point: Any) -> Functional:
        """The multiplicative functional f ↦ f(point).

        >>> R = PolynomialRing(QQ)
        >>> R.evaluation_at(2)(R("x^3 + 1"))
        9
        """
        point = self._base(point)
        if not self._base.is_commutative() and any(point * c != c * point for c in self._base.some_elements()):
            raise DomainError(f"the value at {brief(point)} is not linear, as that does not commute with all constants")
        return PointEvaluation(self, point)

    def _evaluation_functional(self) -> Functional | None:
        """A functional that is known to be the same map as E."""
        return None

    def with_evaluation(self, e: Any, antiderivative: Callable[[Any], Any] | None = None) -> Any:
        """The same differential ring with the integration ∫f = F − e(F), where F is any antiderivative of f.

        ``e`` is a functional or a function into the constants, with e(1) = 1. It becomes the evaluation.
        A ring with no integration of its own needs ``antiderivative``, which does not have to be linear.

        >>> R = PolynomialRing(QQ)
        >>> R.with_evaluation(R.evaluation_at(1))("x").integral()
        1/2*x^2 - 1/2
        """
        from idalg.rings.induced import with_evaluation  # a subclass of this one

        return with_evaluation(self, e, antiderivative)

    def with_integration(self, fn: Callable[[Any], Any]) -> Any:
        """The same differential ring with the integration ``fn``: a right inverse of ∂, linear over the constants.

        >>> R = PolynomialRing(QQ)
        >>> S = R.with_integration(lambda f: f.integral() + 2*f(1))
        >>> S("x^2").evaluation()
        -4
        """
        from idalg.rings.induced import with_integration

        return with_integration(self, fn)

    def _coordinates_(self, elements: Sequence[Any]) -> Coordinates:
        """A family that spans the elements over the constants, their coordinates, and whether it is independent.

        Each row of coordinates maps places in the family to the constants that multiply those members from the left.
        This default finds only the relations that equality shows: elements that agree up to sign and a constant.
        """
        family, rows = [self.one()], []
        for f in elements:
            constant = f.evaluation()
            rest = f - constant
            rows.append({0: constant} | ({} if rest._is_known_zero() else self._place(rest, family)))
        return family, rows, len(family) == 1

    def _place(self, f: Any, family: list[Any]) -> dict[int, Any]:
        for place, member in enumerate(family):
            for sign in (1, -1):
                if (f - sign * member)._is_known_zero():
                    return {place: self._base(sign)}
        family.append(f)
        return {len(family) - 1: self._base.one()}

    def _truncated(self, f: Any, n: int) -> dict[Any, Any] | None:
        """The coefficients of the expansion of ``f`` below x^n, by monomial, if the ring has such expansions."""
        return None

    def _linear_images(self, functions: list[Any], images_of: Callable[[set[Any]], dict[Any, Any]]) -> list[Any]:
        """In a ring with a basis: the images of functions under the linear map that has these images of the keys."""
        expansions = [f._terms() for f in functions]
        images = images_of(set().union(*expansions))
        return [self.sum([images[key]._scaled(c) for key, c in terms.items()]) for terms in expansions]

    def _embedded_terms(self, f: Any) -> list[tuple[Any, Any]]:
        """In a ring with a basis: the keys of f, each with its coefficient as a constant function."""
        return [(key, self._from_constant(c)) for key, c in f._terms().items()]

    def _composed_kernels(self, left: dict[Any, Any], right: dict[Any, Any]) -> dict[Any, Any] | None:
        """(Σ f·∫·g)·(Σ f·∫·g) for a multiplicative E, each as {key of g: f}, if the ring has a quick way."""
        return None

    def _unpacked(self, left: list[Any], right: list[Any]) -> tuple[list[Any], list[Any], Callable[[Any], Any]] | None:
        """Bare FLINT polynomials for the coefficients of two differential operators, and the way back for a product."""
        return None


class IntegroDifferentialRing(DifferentialRing):
    """The base of integro-differential rings. Derive from ``BasisRing`` instead if you know a basis.

    Its elements also write ``_integral_`` and ``_evaluation_``. Operators over it are decidable if the ring writes
    ``_coordinates_``. The manual's page "Write your own ring" has a complete example.
    """

    _default_category = IntegroDifferentialRings()

    def __init__(self, constants: Parent, category: Category | None = None, names: Any = ()) -> None:
        if category is not None and category.__class__ is Rings:
            category &= self._default_category
        super().__init__(constants, category, names)
