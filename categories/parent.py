"""Parents: the rings that elements belong to."""

from __future__ import annotations

import random
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from inspect import signature
from operator import index
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast

from categories.category import Category
from categories.coercion import coercion_map, coercions, symbol_names
from categories.element import AnElement, Element, as_element, refuse_inexact
from categories.errors import DomainError, UnsupportedError, brief, random_source
from categories.hooks import hook
from categories.limits import require_shallow
from categories.morphism import Coercion, Morphism
from categories.names import HostName, restored
from categories.rings import Rings
from categories.sharing import cached_property
from categories.unique import Unique

if TYPE_CHECKING:
    import typing_extensions as with_defaults

    E_co = with_defaults.TypeVar("E_co", bound=Element, covariant=True, default=Element)
else:
    E_co = TypeVar("E_co", covariant=True)

TextFunction = Callable[..., Element]
Factorization = list[
    tuple[list[AnElement], int]
]  # monic factors by their coefficients, lowest first, with multiplicities


class Parent(Unique, Generic[E_co]):
    """A ring. Equal arguments give the same parent, and calling it makes elements.

    A subclass writes ``some_elements``, and ``_from_constant`` or, if it has no smaller base ring,
    ``_element_constructor_``. For a type checker, ``Parent[E]`` has elements of the class E.
    """

    def __init__(self, base: Parent | None = None, category: Category | None = None, names: object = ()) -> None:
        self._base: Parent = self if base is None else base
        self._category = Rings() if category is None else category
        self._names = split_names(names)

    # Hooks: elements

    @hook
    def _from_constant(self, c: Any) -> E_co:
        """The element for ``c``, an element of the base ring."""
        raise UnsupportedError(f"{self} has no method _from_constant; write one in its class")

    @hook
    def _from_int(self, n: int) -> E_co | None:
        """The element for a Python integer, if the ring has a quicker way to it than coercion."""
        return None

    @hook
    def _element_constructor_(self, value: object) -> E_co:
        """The element for a value that neither coerces nor has a conversion rule."""
        if isinstance(value, Element):
            raise DomainError(f"{brief(value)}, an element of {value.parent()}, is not in {self}")
        raise TypeError(f"cannot make an element of {self} from the {type(value).__name__} {brief(value)}")

    @hook
    def some_elements(self) -> Sequence[E_co]:
        """A few typical elements, on which ``TestSuite`` checks the laws."""
        raise UnsupportedError(f"{self} has no method some_elements; write one in its class")

    @hook
    def gens(self) -> tuple[E_co, ...]:
        """The generators."""
        return ()

    @hook
    def characteristic(self) -> int:
        """The least n > 0 with n·1 = 0, or 0 if there is none."""
        return 0 if self._base is self else self._base.characteristic()

    @hook
    def _tower(self) -> list[Parent]:
        """The rings that this one is built on, from the innermost up to itself."""
        return [self] if self._base is self else [*self._base._tower(), self]

    # Hooks: what a field of constants may know. A polynomial lists its coefficients, lowest first.

    @hook
    def _factors(self, coefficients: list[Any]) -> Factorization[Any]:
        """The irreducible factors of a monic polynomial of degree 2 or more."""
        raise UnsupportedError(f"there is no algorithm to factor polynomials over {self}")

    @hook
    def _subfield_factors(self, coefficients: list[Any], others: list[Any]) -> Factorization[Any] | None:
        """The monic irreducible factors over a subfield that holds the others too, if ``_factors`` costs far more."""
        return None

    @hook
    def _polynomial_gcd(self, left: list[Any], right: list[Any]) -> Sequence[E_co] | None:
        """The monic gcd of two polynomials that are not zero, if there is a quicker way to it than Euclid's."""
        return None

    @hook
    def _integer_roots(self, coefficients: list[Any]) -> dict[int, int] | None:
        """The integer roots with their multiplicities, if there is a cheaper way to them than factoring."""
        return None

    @hook
    def _echelon_form(self, columns: Sequence[Mapping[Any, Any]]) -> Sequence[Mapping[int, E_co]] | None:
        """The reduced echelon form, in sparse rows, of a matrix of sparse columns, if there is a quick way to it."""
        return None

    @hook
    def _fractions_swell(self) -> bool:
        """Whether nothing cancels in quotients, so that linear algebra should divide as seldom as it can."""
        return False

    # Hooks: text

    @hook
    def _text_functions(self) -> dict[str, TextFunction]:
        """What a text may call in this ring, beside the elementary functions."""
        return {}

    @hook
    def _indexed_name(self, name: str) -> E_co | None:
        """The element for a name from an infinite family, such as ``x_7``."""
        return None

    @hook
    def _absent_names(self) -> dict[str, str]:
        """Names that a user may expect here in vain, each with the way out."""
        return {}

    @hook
    def _repr_(self) -> str:
        """The text. The default is the call that makes this ring."""
        args, kwargs = self._arguments
        defaults = [parameter.default for parameter in signature(type(self)).parameters.values()]
        while args and len(args) <= len(defaults) and args[-1] is defaults[len(args) - 1]:
            args = args[:-1]
        shown = [*map(repr, args), *(f"{name}={value!r}" for name, value in kwargs.items())]
        return f"{type(self).__name__}({', '.join(shown)})"

    # What every parent offers

    def __call__(self, value: object = 0) -> E_co:
        if isinstance(value, Element) and value._parent is self:
            return value  # type: ignore[return-value]
        element = as_element(value)
        if element is None:
            refuse_inexact(value)
            if isinstance(value, (list, tuple)):
                require_shallow(value)
        else:
            coercion = coercion_map(element._parent, self)
            if coercion is not None:
                return coercion(element)  # type: ignore[return-value]
            value = element
        converted = coercions.conversions(self, value)
        return self._element_constructor_(value) if converted is None else cast("E_co", converted)

    def __contains__(self, value: object) -> bool:
        element = as_element(value)
        try:
            return element is not None and self(element) == element
        except (DomainError, TypeError, ZeroDivisionError):
            return False

    def __repr__(self) -> str:
        return self._repr_()

    def category(self) -> Category:
        return self._category

    def base_ring(self) -> Parent:
        """The constants."""
        return self._base

    def change_ring(self, constants: Parent) -> Parent[E_co]:
        """The same construction over other constants."""
        if constants is self._base:
            return self
        args, kwargs = self._arguments
        if not any(argument is self._base for argument in args):
            raise UnsupportedError(f"{self} cannot be rebuilt over {brief(constants)}")
        rebuilt: list[Any] = [constants if argument is self._base else argument for argument in args]
        return type(self)(*rebuilt, **kwargs)

    def has_coerce_map_from(self, source: object) -> bool:
        """Whether the elements of ``source``, a parent or a type of numbers, coerce into this ring."""
        parent = _as_parent(source)
        return parent is not None and coercion_map(parent, self) is not None

    def coerce_map_from(self, source: object) -> Morphism[Element, E_co] | None:
        """The coercion from ``source`` as a morphism, or ``None`` if there is none.

        >>> LaurentLogRing(QQ).coerce_map_from(PolynomialRing(QQ))
        Coercion from PolynomialRing(QQ) to LaurentLogRing(QQ)
        """
        parent = _as_parent(source)
        return Coercion(parent, self) if parent is not None and self.has_coerce_map_from(parent) else None

    def hom(
        self, fn: Callable[[E_co], object], codomain: Parent[AnElement], category: Category | None = None
    ) -> Morphism[E_co, AnElement]:
        """The morphism f ↦ fn(f). It claims to keep all the structure that both rings have, or that of ``category``.

        >>> P = PolynomialRing(QQ)
        >>> TestSuite(P.hom(lambda f: f(P("2*x")), P, Rings())).run().undecided
        0
        """
        target = _as_parent(codomain)
        if target is None:
            raise TypeError(f"the codomain of a morphism is a ring, not {brief(codomain)}")
        return Morphism(self, cast("Parent[AnElement]", target), fn, category)

    def is_commutative(self) -> bool:
        return self in Rings().Commutative()

    def is_integral_domain(self) -> bool:
        return self in Rings().IntegralDomain()

    def is_field(self) -> bool:
        return self in Rings().Field()

    @cached_property
    def _zero(self) -> E_co:
        return self(0)

    @cached_property
    def _one(self) -> E_co:
        return self(1)

    def zero(self) -> E_co:
        return self._zero

    def one(self) -> E_co:
        return self._one

    def sum(self, summands: Iterable[object]) -> E_co:
        """The sum, taken pairwise so that a long one costs far less than with Python's ``sum``."""
        level = [self(summand) for summand in summands] or [self.zero()]
        while len(level) > 1:
            level = [a._add_(b) for a, b in zip(level[::2], level[1::2], strict=False)] + level[len(level) & ~1 :]
        return level[0]

    def an_element(self) -> E_co:
        return self.some_elements()[-1]

    def random_element(self, rng: random.Random | None = None) -> E_co:
        """A random element, drawn with ``rng`` or with Python's global generator."""
        source = random_source(rng)
        samples = self.some_elements()
        return self.sum(source.randint(-3, 3) * source.choice(samples) * source.choice(samples) for _ in range(3))

    def gen(self, i: int = 0) -> E_co:
        generators = self.gens()
        if not 0 <= index(i) < len(generators):
            raise DomainError(f"{self} has {len(generators)} generators, so there is none with index {brief(i)}")
        return generators[i]

    def variable_names(self) -> tuple[str, ...]:
        return self._names

    def gens_dict(self) -> Mapping[str, E_co]:
        """The generators by name. A generator that was given no name goes by its printed form."""
        names = self._names
        return {names[i] if i < len(names) else repr(g): g for i, g in enumerate(self.gens())}

    def inject_variables(self, scope: dict[str, object] | None = None) -> None:
        """Bind the names of the generators, those of the rings below included, among the caller's globals."""
        scope = sys._getframe(1).f_globals if scope is None else scope
        for ring in self._tower():
            scope.update({name: g for name, g in ring.gens_dict().items() if name.isidentifier()})

    def _first_ngens(self, n: int) -> tuple[E_co, ...]:
        return self.gens()[:n]


def _as_parent(ring: object) -> Parent | None:
    """The parent that a parent, a type of exact numbers, or a ring of another library stands for."""
    if isinstance(ring, Parent):
        return ring
    if isinstance(ring, type):
        zero = as_element(ring()) if hasattr(ring, "denominator") else None
        return None if zero is None else zero.parent()
    with suppress(DomainError, UnsupportedError):
        return coercions.parents(ring, "ring")
    return None


def _as_name(value: object) -> str | None:
    """The name for a text, for a symbol of another library, or for the data that a pickle holds of one."""
    if isinstance(value, str):
        return value
    return restored(value) if isinstance(value, dict) and "text" in value else symbol_names(value)


def split_names(names: object) -> tuple[str, ...]:
    """Names given as ``"a, b"``, as a symbol or as a sequence, checked, as a tuple."""
    names = _as_name(names) or names
    if isinstance(names, HostName):
        names = [names]
    elif isinstance(names, str):
        names = names.replace(",", " ").split()
    if not isinstance(names, Iterable):
        raise TypeError(f'names are given as text, such as "x" or "a, b", not as {brief(names)}')
    result = tuple(_as_name(name) or name for name in names)
    for name in result:
        if not (isinstance(name, str) and name.isidentifier()):
            raise DomainError(f"{brief(name)} cannot be a name: use letters, digits and _, with a letter first")
    if len(set(result)) < len(result):
        raise DomainError(f"the names {', '.join(result)} are not distinct")
    return result
