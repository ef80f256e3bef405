"""The base classes of differential and integro-differential rings and of their elements, with all their hooks.

The hooks that every ring has, constants included, are those of ``Element`` and ``Parent``. A ring's hook is given only
that ring's elements. ``Own`` stands for them, so that a subclass may name its class there.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar, overload

from categories import (
    Category,
    DifferentialRings,
    DomainError,
    Element,
    IdalgError,
    IntegroDifferentialRings,
    OperatorRings,
    Parent,
    ParseError,
    Rings,
    TextFunction,
    UndecidableError,
    UnsupportedError,
    as_element,
    brief,
    coercions,
    hook,
    limits,
    natural,
    one_budget,
    refuse_inexact,
    require_within,
)
from categories.element import is_inexact
from idalg.constants.base import FlintPolynomial, Ring, fresh_names, require_constants
from idalg.constants.functions import Scalar
from idalg.constants.matrices import Matrices
from idalg.constants.substitution import parameters_of
from idalg.expr.reader import OwnArguments
from idalg.rings.functional import Functional, PointEvaluation
from idalg.rings.logarithm import found_logarithm

if TYPE_CHECKING:
    import typing_extensions as with_defaults

    from idalg.rings.numerical.values import FunctionValues

    F = with_defaults.TypeVar("F", bound="Function", covariant=True, default="Function")
else:
    F = TypeVar("F", covariant=True)
AFunction = TypeVar("AFunction", bound="Function")
Place = TypeVar("Place", bound=Hashable)

Constant = Element  # an element of the base ring
Key = Any  # of a basis element: any hashable value that its ring chooses
Own = Any
Row = dict[int, Constant]  # place in a family → coordinate
Images = Callable[[set[Key]], Mapping[Key, "Function"]]  # a linear map, by the images of any keys
# A family of elements, the coordinates of some elements in it, and whether the family is proved independent.
Coordinates = tuple[list[AFunction], list[Row], bool]
# The coefficients of two differential operators as bare FLINT polynomials, and the way back for their product.
Unpacked = tuple[list[FlintPolynomial], list[FlintPolynomial], Callable[[FlintPolynomial], AFunction]]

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
    _parent: DifferentialRing[Self]

    # Hooks

    @hook
    def _derivative_(self) -> Self:
        """∂f."""
        self._missing("_derivative_")

    @hook
    def _integral_(self) -> Self:
        """∫f."""
        self._missing("_integral_")

    @hook
    def _evaluation_(self) -> Constant:
        """E(f) = f − ∫∂f, as a constant."""
        self._missing("_evaluation_")

    @hook
    def _value_at_(self, point: Element) -> Element:
        """f(point), for a constant or, where functions compose, for a function."""
        raise UnsupportedError(f"the elements of {self._parent} have no values at points")

    @hook
    def _scaled(self, c: Constant) -> Self:
        """The product with a constant on the right."""
        return self._mul_(self._parent._from_constant(c))

    @hook
    def _as_constant(self) -> Constant | None:
        """This element in the ring of constants, or ``None`` if it is not there."""
        if not self.is_constant():
            return None
        return self.evaluation() if self._parent._integrates else self._missing("_as_constant")

    @hook
    def _terms(self) -> dict[Key, Constant]:
        """In a ring with a basis: the coefficients that are not zero, by key. The caller must not change them."""
        self._missing("_terms")

    @hook
    def _real_and_imaginary(self) -> tuple[Self, Self, Constant] | None:
        """For a basis element that is not real: u, v and z = ±I with it = u + z·v. Its conjugate shares u and v."""
        return None

    @hook
    def _vanishes_below(self, n: int) -> bool:
        """Whether there is no term below x^n. The default looks at the Taylor coefficients E(∂^k f) for k < n."""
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

    # Better defaults for the hooks of every ring: a constant function has the values of its constant.

    def _known_constant(self) -> Constant | None:
        with suppress(UndecidableError, UnsupportedError):
            return self._as_constant()
        return None

    @hook
    def _inverse_(self) -> Self:
        constant = self._known_constant()
        return super()._inverse_() if constant is None else self._parent(constant.inverse())

    @hook
    def _log_(self) -> Self:
        is_open = self._advice() is None and not self._derivative_()._is_known_zero()
        logarithm = found_logarithm(self) if is_open else None
        return super()._log_() if logarithm is None else logarithm

    @hook
    def _other_value(self, function: Callable[[Element], Element], expression: str) -> Self:
        if (constant := self._known_constant()) is not None:
            try:
                return self._parent(function(constant))
            except DomainError:
                if self._parent._integrates or self._advice() is not None:  # else there may be further constants
                    raise
        return super()._other_value(function, expression)

    # What every function offers

    if TYPE_CHECKING:

        def parent(self) -> DifferentialRing[Self]: ...

    @one_budget
    def _repeated(self, step: Callable[[Self], Self], n: int) -> Self:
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

    def derivative(self, n: int = 1) -> Self:
        """The n-th derivative.

        >>> LaurentLogRing(QQ)("x*log(x)").derivative(2)
        1/x
        """
        if type(n) is int and n == 1:
            return self._derivative_()
        return self._repeated(lambda f: f._derivative_(), natural(n, "the order of a derivative"))

    def integral(self, n: int = 1) -> Self:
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

    def evaluation(self) -> Constant:
        """The constant E(f) = f − ∫∂f.

        >>> LaurentLogRing(QQ)("(1 + 1/x)*(2 + x)").evaluation()
        3
        """
        self._parent._require_integration()
        return self._parent._base(self._evaluation_())

    def is_constant(self) -> bool:
        return self._derivative_().is_zero()

    def agrees_with(self, other: object, n: int) -> bool:
        """Whether the two are equal below x^n."""
        difference = self - (self._parent(other) if isinstance(other, str) else other)
        if not isinstance(difference, Function):
            raise TypeError(f"a function is compared with a function, not with {brief(other)}")
        return difference._vanishes_below(order_bound(n))

    @overload
    def __call__(self, point: AFunction) -> AFunction: ...
    @overload
    def __call__(self, point: object) -> Element: ...
    def __call__(self, point: object) -> Element:
        """The exact value at a constant, in larger constants if it needs them, or the composition with a function.

        >>> LaurentLogRing(QQ)("x*log(x)")(2)
        2*log(2)
        """
        if is_inexact(point):
            raise TypeError(
                f"{point!r} is a floating-point number, and f(point) is exact; for a numerical value write "
                f'f.n({point!r}), and for an exact one give QQ(1, 2), Fraction(1, 2) or text such as "0.5"'
            )
        try:
            return self._value_at_(self._parent._as_point(point))
        except (DomainError, ParseError):
            if (larger := _in_closed_form(point, self._parent)) is None:
                raise
        return self._value_at_(larger)

    def n(self, point: object, digits: int = 15) -> Any:  # type: ignore[override]  # a ball, or NumPy's array
        """A certified ball for the value at a number, a text or a float. For an array or a list, an array of floats.

        >>> f = ExponentialPolynomialRing(QQ)("exp(x) - 1 - x")
        >>> f.n("pi", digits=20)
        [18.999099979189475767 +/- ...]
        >>> f.n([0, 1e-10]).tolist()
        [0.0, 5.000000000166667e-21]
        """
        from idalg.rings.numerical.values import numerical_value  # it loads the constants in closed form

        return numerical_value(self, point, digits)


def _in_closed_form(point: object, ring: DifferentialRing) -> Constant | None:
    """A constant point in ``ClosedFormField``, if that is larger than the constants of the ring."""
    from idalg.constants.closed_form.field import ClosedFormField

    with suppress(IdalgError, TypeError):  # as where I names a parameter, or the point is a function
        field = ClosedFormField(*parameters_of(ring))
        constants = [K for K in ring.base_ring()._tower() if not isinstance(K, Matrices)]
        if field not in constants and all(map(field.has_coerce_map_from, constants)):
            return None if isinstance(point, Function) else field(point)
    return None


def order_bound(n: object) -> int:
    bound = natural(n, "the order up to which to compare", least=-(2**63))
    require_within("steps", bound, "this comparison")
    return bound


class DifferentialRing(Ring[F]):
    """The base of differential rings. ``constants`` is the base ring, and ``names`` names the generators.

    A subclass gives its element class as ``Element``, derived from ``DifferentialRing.Element``, and writes
    ``_from_constant`` and ``some_elements``.
    """

    Element: ClassVar[type[Function]] = Function
    _default_category: ClassVar[Category] = DifferentialRings()

    def __init__(self, constants: Parent, category: Category | None = None, names: object = ()) -> None:
        require_constants(constants, type(self).__name__)
        category = self._default_category if category is None else category & DifferentialRings()
        if constants in Rings().ContainingRationals():
            category &= Rings().ContainingRationals()
        super().__init__(constants, category, fresh_names(names, constants))
        self._integrates = isinstance(category, IntegroDifferentialRings)

    # Hooks

    @hook
    def _coordinates_(self, elements: Sequence[Own]) -> Coordinates[F]:
        """A family that spans the elements over the constants, their coordinates, and whether it is independent.

        Each row of coordinates maps places in the family to the constants that multiply those members from the left.
        This default finds only the relations that equality shows: elements that agree up to sign and a constant.
        """
        family, rows = [self.one()], []
        for f in elements:
            constant = f.evaluation()
            rest = f - constant
            rows.append({0: constant} | ({} if rest._is_known_zero() else _placed(rest, family)))
        return family, rows, len(family) == 1

    @hook
    def evaluation_at(self, point: object) -> PointEvaluation:
        """The multiplicative functional f ↦ f(point).

        >>> R = PolynomialRing(QQ)
        >>> R.evaluation_at(2)(R("x^3 + 1"))
        9
        """
        a = self._base(point)
        if not self._base.is_commutative() and any(a * c != c * a for c in self._base.some_elements()):
            raise DomainError(f"the value at {brief(a)} is not linear, as that does not commute with all constants")
        return PointEvaluation(self, a)

    @hook
    def _evaluation_functional(self) -> Functional | None:
        """A functional that is known to be the same map as E."""
        return None

    @hook
    def _as_point(self, point: object) -> Constant | Function:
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

    @hook
    def _numerical(self, f: Own) -> FunctionValues:
        """What gives the values for ``f.n``. The default takes the balls of the exact values."""
        from idalg.rings.numerical.values import FunctionValues

        return FunctionValues(f)

    @hook
    def _why_no_integration(self) -> str:
        """The way out for a user who integrates in a ring that is only differential."""
        return "give it one with R.with_integration(fn) or R.with_evaluation(e, antiderivative=fn)"

    @hook
    def _truncated(self, f: Own, n: int) -> dict[Key, Constant] | None:
        """The coefficients of the expansion of ``f`` below x^n, by monomial, if the ring has such expansions."""
        return None

    # Hooks that a ring in Rings().WithBasis() must give. BasisRing gives them all from its methods on keys.

    @hook
    def _monomial(self, key: Key) -> F:
        """The basis element with a key that needs no check."""
        raise UnsupportedError(f"{self} has no basis")

    @hook
    def _one_key(self) -> Key:
        """The key of 1."""
        [key] = self.one()._terms()
        return key

    @hook
    def _sorted(self, keys: Iterable[Key]) -> list[Key]:
        """The keys in the order of printing."""
        return sorted(keys, reverse=True)

    # Hooks for quicker products of operators, in a ring with a basis

    @hook
    def _embedded_terms(self, f: Function) -> Sequence[tuple[Key, F]]:
        """The keys of f, each with its coefficient as a constant function."""
        return [(key, self._from_constant(c)) for key, c in f._terms().items()]

    @hook
    def _linear_images(self, functions: Sequence[Function], images_of: Images) -> Sequence[F]:
        """The images of functions under the linear map that has these images of the keys."""
        expansions = [f._terms() for f in functions]
        images = images_of(set().union(*expansions))
        return [self.sum([images[key]._scaled(c) for key, c in terms.items()]) for terms in expansions]

    @hook
    def _composed_kernels(self, left: dict[Key, Own], right: dict[Key, Own]) -> Mapping[Key, F] | None:
        """(Σ f·∫·g)·(Σ f·∫·g) for a multiplicative E, each as {key of g: f}, if the ring has a quick way."""
        return None

    @hook
    def _unpacked(self, left: list[Own], right: list[Own]) -> Unpacked[F] | None:
        """The coefficients of two differential operators, if FLINT holds them all."""
        return None

    # What every differential ring offers

    if TYPE_CHECKING:

        def change_ring(self, constants: Parent) -> DifferentialRing[F]: ...

    def _require_integration(self) -> None:
        if not self._integrates:
            raise DomainError(f"{self} has no integration: {self._why_no_integration()}")

    def _element_constructor_(self, value: object) -> F:
        if isinstance(value, Element) and not isinstance(value, Function):
            return self._from_constant(self._base(value))
        return super()._element_constructor_(value)

    def _text_functions(self) -> dict[str, TextFunction]:
        return {
            "D": OwnArguments(lambda f: self(f).derivative(), 1),
            "Int": OwnArguments(lambda f: self(f).integral(), 1),
            "E": OwnArguments(lambda f: self(f).evaluation(), 1),
        }

    def _sparse_coordinates(self, elements: Sequence[Function]) -> Coordinates[F]:
        """``_coordinates_``, checked, and with each row as a dictionary of the constants that are not zero."""
        family, given, is_independent = self._coordinates_(list(elements))
        if len(given) != len(elements):
            raise DomainError(f"_coordinates_ of {self} gave {len(given)} rows for {len(elements)} elements")
        rows = []
        for row in given:
            entries = row.items() if isinstance(row, Mapping) else enumerate(row)  # a user's ring may give lists
            constants = ((place, self._base(c)) for place, c in entries)
            rows.append({place: c for place, c in constants if not c._is_known_zero()})
        return family, rows, is_independent

    def _sums(self, pairs: Iterable[tuple[Place, Own]]) -> dict[Place, F]:
        """The sum of the elements at each place. Adding many of them one by one would take quadratic time."""
        summands: dict[Place, list[F]] = {}
        for place, f in pairs:
            summands.setdefault(place, []).append(f)
        return {place: fs[0] if len(fs) == 1 else self.sum(fs) for place, fs in summands.items()}

    def with_evaluation(
        self, e: Callable[[F], object], antiderivative: Callable[[F], object] | None = None
    ) -> DifferentialRing:
        """The same differential ring with the integration ∫f = F − e(F), where F is any antiderivative of f.

        ``e`` is a functional or a function into the constants, with e(1) = 1. It becomes the evaluation.
        A ring with no integration of its own needs ``antiderivative``, which does not have to be linear.

        >>> R = PolynomialRing(QQ)
        >>> R.with_evaluation(R.evaluation_at(1))("x").integral()
        1/2*x^2 - 1/2
        """
        from idalg.rings.induced import with_evaluation  # a subclass of this one

        return with_evaluation(self, e, antiderivative)

    def with_integration(self, fn: Callable[[F], object]) -> DifferentialRing:
        """The same differential ring with the integration ``fn``: a right inverse of ∂, linear over the constants.

        >>> R = PolynomialRing(QQ)
        >>> S = R.with_integration(lambda f: f.integral() + 2*f(1))
        >>> S("x^2").evaluation()
        -4
        """
        from idalg.rings.induced import with_integration

        return with_integration(self, fn)


def _placed(f: AFunction, family: list[AFunction]) -> Row:
    """The coordinates of f in the family, which it joins unless it is a member up to sign."""
    constants = f.base_ring()
    for place, member in enumerate(family):
        for sign in (1, -1):
            if (f - sign * member)._is_known_zero():
                return {place: constants(sign)}
    family.append(f)
    return {len(family) - 1: constants.one()}


class IntegroDifferentialRing(DifferentialRing[F]):
    """The base of integro-differential rings. Derive from ``BasisRing`` instead if you know a basis.

    Its elements also write ``_integral_`` and ``_evaluation_``. Operators over it are decidable if the ring writes
    ``_coordinates_``. The manual's page "Write your own ring" has a complete example.
    """

    _default_category = IntegroDifferentialRings()

    def __init__(self, constants: Parent, category: Category | None = None, names: object = ()) -> None:
        if category is not None and category.__class__ is Rings:
            category &= self._default_category
        super().__init__(constants, category, names)
