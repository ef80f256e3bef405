"""Morphisms: maps between rings that keep the structure of a category."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Generic, TypeVar, overload

from categories.category import Category
from categories.coercion import coercion_map, coercions
from categories.element import Element, Reduction
from categories.errors import DomainError, brief
from categories.hooks import HasLatex
from categories.unique import require_picklable

if TYPE_CHECKING:
    import typing_extensions as with_defaults

    from categories.interfaces import AnyOperator
    from categories.parent import Parent

    Source = with_defaults.TypeVar("Source", bound=Element, covariant=True, default=Element)
    Target = with_defaults.TypeVar("Target", bound=Element, covariant=True, default=Element)
else:
    Source, Target = TypeVar("Source"), TypeVar("Target")
First = TypeVar("First", bound=Element)


class Morphism(Generic[Source, Target]):
    """A map that claims to keep the structure of its category. ``TestSuite`` checks the claim.

    ``R.hom(fn, S)`` and ``S.coerce_map_from(R)`` make one, and ``psi*phi`` is ψ after φ.

    >>> P = PolynomialRing(QQ)
    >>> Q = P.with_evaluation(P.evaluation_at(1))
    >>> shift = P.hom(lambda f: f(P("x - 1")), Q)
    >>> shift("x^2"), shift(OperatorRing(P)("x*Int"))
    (x^2 - 2*x + 1, (x - 1)*Int)
    """

    def __init__(
        self,
        domain: Parent[Source],
        codomain: Parent[Target],
        function: Callable[[Source], object],
        category: Category | None = None,
    ) -> None:
        if not callable(function):
            raise TypeError(f"a morphism is given by a function on the elements of {domain}, not by {brief(function)}")
        shared = domain.category().shared_with(codomain.category())
        if category is not None and not (isinstance(category, Category) and isinstance(shared, type(category))):
            raise DomainError(f"{domain} and {codomain} are not both in {brief(category)}; try {shared}")
        self._domain, self._codomain = domain, codomain
        self._function: Callable[[Any], object] = function
        self._category = shared if category is None else type(category)()

    def domain(self) -> Parent[Source]:
        return self._domain

    def codomain(self) -> Parent[Target]:
        return self._codomain

    def category(self) -> Category:
        """The category whose structure the map keeps."""
        return self._category

    @overload
    def __call__(self, value: AnyOperator) -> AnyOperator: ...  # type: ignore[overload-overlap]
    @overload
    def __call__(self, value: object) -> Target: ...
    def __call__(self, value: object) -> object:
        """The image of an element of the domain, or of an operator over it."""
        if isinstance(value, Element) and value._parent is not self._domain:
            induced = coercions.induced(self, value)
            if induced is not None:
                return induced
            # A conversion, as from another evaluation or another modulus, would map some other element.
            if not self._domain.has_coerce_map_from(value._parent) and value not in self._domain:
                raise DomainError(
                    f"{brief(value)}, an element of {value._parent}, is not in the domain {self._domain}; "
                    "if you mean to convert it, write phi(phi.domain()(f))"
                )
        return self._codomain(self._function(self._domain(value)))

    def __mul__(self, first: Morphism[First, Element]) -> Morphism[First, Target]:
        return self.after(first) if isinstance(first, Morphism) else NotImplemented

    def after(self, first: Morphism[First, Element]) -> Morphism[First, Target]:
        """The composition ``self*first``."""
        if not isinstance(first, Morphism):
            raise TypeError(f"a morphism is composed with a morphism, not with {brief(first)}")
        if first._codomain is not self._domain:
            link = self._domain.coerce_map_from(first._codomain)
            if link is None:
                raise DomainError(
                    f"psi*phi applies phi first, but its codomain {first._codomain} does not coerce into "
                    f"{self._domain}, the domain of psi"
                )
            first = link * first
        return Composite(self, first)

    def __repr__(self) -> str:
        return f"Morphism of {self._category.noun} from {self._domain} to {self._codomain}"

    def _latex_(self) -> str:
        rings = (self._domain, self._codomain)
        return r" \to ".join(ring._latex_() if isinstance(ring, HasLatex) else r"\cdot" for ring in rings)

    def _repr_latex_(self) -> str:
        return f"${self._latex_()}$"

    def __reduce__(self) -> Reduction:
        require_picklable(self._function, "a morphism")
        return self._domain.hom, (self._function, self._codomain, self._category)


class Composite(Morphism[Source, Target]):
    """``second`` after ``first``."""

    def __init__(self, second: Morphism[Element, Target], first: Morphism[Source, Element]) -> None:
        category = second.category().shared_with(first.category())
        super().__init__(first.domain(), second.codomain(), lambda f: second(first(f)), category)
        self.second, self.first = second, first

    def __reduce__(self) -> Reduction:
        return self.second.after, (self.first,)


class Coercion(Morphism[Source, Target]):
    """The natural morphism, which arithmetic applies by itself."""

    def __init__(self, domain: Parent[Source], codomain: Parent[Target]) -> None:
        function = coercion_map(domain, codomain)
        assert function is not None
        super().__init__(domain, codomain, function)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Coercion):
            return NotImplemented
        return self._domain is other._domain and self._codomain is other._codomain

    def __hash__(self) -> int:
        return hash((self._domain, self._codomain))

    def __repr__(self) -> str:
        return f"Coercion from {self._domain} to {self._codomain}"

    def __reduce__(self) -> Reduction:
        return self._codomain.coerce_map_from, (self._domain,)
