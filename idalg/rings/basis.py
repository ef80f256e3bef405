"""Rings with a basis over the constants: five methods on basis keys give a whole integro-differential ring."""

from abc import abstractmethod
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, ClassVar, Self, TypeVar

from categories import (
    Category,
    DomainError,
    Parent,
    Reduction,
    Rings,
    TextFunction,
    UnsupportedError,
    brief,
    gives,
    hook,
    natural,
    require_within,
)
from idalg.constants.matrices import all_proved
from idalg.constants.rationals import QQ
from idalg.constants.substitution import Values, substituted_in
from idalg.expr.abbreviation import TERMS, omitted
from idalg.expr.printing import printed_terms
from idalg.expr.reader import OwnArguments
from idalg.expr.terms import Term, combination, factor
from idalg.expr.tree import Expr, group
from idalg.rings.base import Constant, Coordinates, Function, IntegroDifferentialRing, Key
from idalg.rings.keys import checked_key, reachable_keys, unchecked

if TYPE_CHECKING:
    import typing_extensions as with_defaults

    B = with_defaults.TypeVar("B", bound="BasisElement", covariant=True, default="BasisElement")
else:
    B = TypeVar("B", covariant=True)

Terms = dict[Key, Constant]  # basis key → constant that is not zero

HASHED_POWERS = 3


def monomial_key(monomial: object, ring: Parent, basis_ring: Parent[Function], advice: str = "") -> Key:
    """The key in ``basis_ring`` of a monomial that a user gave for ``ring``."""
    terms = basis_ring(ring(monomial))._terms()
    if list(terms.values()) != [1]:
        raise DomainError(f"{brief(monomial)} is not a monomial of {ring}{advice}")
    return next(iter(terms))


class BasisElement(Function):
    """An element of a ring with a basis. The algorithms here need only ``_terms()``, however those are held."""

    __slots__ = ()
    _parent: "BasisRing[Self]"

    def monomial_coefficients(self) -> dict[Key, Constant]:
        """The coefficients that are not zero, by basis key.

        >>> LaurentLogRing(QQ)("3*log(x)/x").monomial_coefficients()
        {(-1, 1): 3}
        """
        return dict(self._terms())

    def coefficient(self, monomial: object) -> Constant:
        """The coefficient of a basis element.

        >>> LaurentLogRing(QQ)("(1 + 1/x)^3").coefficient("1/x")
        3
        """
        key = monomial_key(monomial, self._parent, self._parent, "; see monomial_coefficients()")
        return self._terms().get(key, self._parent._base.zero())

    def _add_(self, other: Self) -> Self:
        return self._parent._collected([*self._terms().items(), *other._terms().items()])

    def _neg_(self) -> Self:
        return self._parent._from_terms({key: -c for key, c in self._terms().items()})

    def _scaled(self, c: Constant) -> Self:
        return self._parent._collected((key, d * c) for key, d in self._terms().items())

    def _mul_(self, other: Self) -> Self:
        ring, left, right = self._parent, self._terms(), other._terms()
        require_within("steps", len(left) * len(right), "this product")
        if len(left) > 1 and len(right) > 1:
            require_within("bits", (_bits_of(left) + _bits_of(right)) * min(len(left), len(right)), "this product")
        product = ring._product_of_keys
        return ring._combined((c * d, product(a, b)) for a, c in left.items() for b, d in right.items())

    def _substituted(self, values: Values) -> Self:
        """Term by term: the constants check their own values, and a basis element may have parameters too."""
        ring = self._parent
        monomials = {key: Function._substituted(ring._monomial(key), values) for key in self._terms()}
        return ring.sum(ring(substituted_in(c, values)) * monomials[key] for key, c in self._terms().items())

    def _derivative_(self) -> Self:
        ring = self._parent
        return ring._combined((c, ring._derivative_of_key(key)) for key, c in self._terms().items())

    def _integral_(self) -> Self:
        ring = self._parent
        return ring._combined((c, ring._integral_of_key(key)) for key, c in self._terms().items())

    def _evaluation_(self) -> Constant:
        return (self - self._derivative_()._integral_())._constant_term()

    def _constant_term(self) -> Constant:
        return self._terms().get(self._parent.one_basis(), self._parent._base.zero())

    def _as_constant(self) -> Constant | None:
        return self._constant_term() if self._terms().keys() <= {self._parent.one_basis()} else None

    def _as_fraction(self) -> tuple[int, int] | None:
        constant = self._as_constant()
        return None if constant is None else constant._as_fraction()

    @hook
    def _inverse_(self) -> Self:
        ring, terms = self._parent, self._terms()
        if len(terms) > 1:
            raise UnsupportedError(f"{ring} has no algorithm to invert {brief(self)}, which has several terms")
        [(key, c)] = terms.items()
        inverse = {key: 1} if key == ring.one_basis() else ring.inverse_on_basis(key)
        if inverse is None:
            raise DomainError(f"{brief(self)} has no inverse in {ring}")
        return ring._combined([(c.inverse(), inverse)])

    @hook
    def _root_(self, n: int) -> Self:
        ring, terms = self._parent, self._terms()
        if len(terms) == 1:
            [(key, c)] = terms.items()
            root = {key: 1} if key == ring.one_basis() else ring.root_on_basis(key, n)
            if root is not None:
                return ring._combined([(c ** QQ(1, n), root)])
            if c == 1:
                self._outside(f"({brief(self)})^(1/{brief(n)})")
        return super()._root_(n)

    def _eq_(self, other: Self) -> bool:
        left, right = self._terms(), other._terms()
        return left == right if left.keys() == right.keys() else self._sub_(other).is_zero()

    def is_zero(self) -> bool:
        # A coefficient is kept unless it is known to be zero, which does not prove that it is not.
        return all_proved(c.is_zero for c in self._terms().values())

    @hook
    def _is_known_zero(self) -> bool:
        return not self._terms()

    @hook
    def _hash_(self) -> int:
        constant = self._as_constant()
        return hash(frozenset(self._terms().items()) if constant is None else constant)

    def _bits(self) -> int:
        return _bits_of(self._terms())

    def _printed_terms(self) -> list[Term]:
        terms = self._terms()
        return self._parent._printed_sum(terms, self._parent._sorted(terms))

    def _displayed_terms(self) -> list[Term]:
        ring, terms = self._parent, self._terms()
        if len(terms) <= 1000 or gives(self, BasisElement._printed_terms):
            return self._printed_terms()
        keys, half = ring._sorted(terms), TERMS // 2
        first, last = ring._printed_sum(terms, keys[:half]), ring._printed_sum(terms, keys[-half:])
        return [*first, factor(omitted(len(keys) - TERMS)), *last]

    def __reduce__(self) -> Reduction:
        return self._parent, (self.monomial_coefficients(),)


def _bits_of(terms: Terms) -> int:
    return sum(c._bits() + 64 for c in terms.values())


def expansion_hash(leading: Terms) -> int:
    """The hash of a function that is no Laurent-log polynomial, so that it is the same in every ring that holds it.

    ``leading`` has the terms of its expansion at the ``HASHED_POWERS`` powers of x from the lowest that occurs.
    """
    return hash((frozenset(leading.items()),))


class SparseElement(BasisElement):
    """An element that holds its terms in a dictionary."""

    __slots__ = ("_held",)

    def __init__(self, parent: "BasisRing", terms: Terms) -> None:
        self._parent = parent  # type: ignore[assignment]  # its ring may have further classes of elements
        self._held = terms

    def _terms(self) -> Terms:
        return self._held


class BasisRing(IntegroDifferentialRing[B]):
    """A ring with a basis that contains 1 and commutes with the constants. A key is any hashable value.

    A subclass writes the five methods ``one_basis``, ``some_basis``, ``product_on_basis``, ``derivative_on_basis``
    and ``integral_on_basis``. The last three return dictionaries from keys to coefficients; zeros are dropped.

    >>> class DividedPowers(BasisRing):
    ...     def one_basis(self): return 0
    ...     def some_basis(self): return [1, 2, 5]
    ...     def product_on_basis(self, m, n): return {m + n: math.comb(m + n, n)}
    ...     def derivative_on_basis(self, n): return {n - 1: 1} if n else {}
    ...     def integral_on_basis(self, n): return {n + 1: 1}
    >>> DividedPowers(ZZ).monomial(2) ** 2
    6*B(4)
    """

    Element: ClassVar[type[Function]] = SparseElement

    def __init__(self, constants: Parent, category: Category | None = None, names: object = ()) -> None:
        super().__init__(constants, category, names)
        self._category &= Rings().WithBasis()
        self._product_of_keys = unchecked(self.product_on_basis)
        self._derivative_of_key = unchecked(self.derivative_on_basis)
        self._integral_of_key = unchecked(self.integral_on_basis)

    @hook
    @abstractmethod
    def one_basis(self) -> Hashable:
        """The key of 1."""

    @hook
    @abstractmethod
    def some_basis(self) -> Iterable[Hashable]:
        """A few typical keys."""

    @hook
    @abstractmethod
    def product_on_basis(self, a: Key, b: Key) -> Mapping[Key, object]:
        """The product of two basis elements."""

    @hook
    @abstractmethod
    def derivative_on_basis(self, a: Key) -> Mapping[Key, object]:
        """The derivative of a basis element."""

    @hook
    def integral_on_basis(self, a: Key) -> Mapping[Key, object]:
        """The integral of a basis element. A ring in ``DifferentialRings()`` alone leaves it out."""
        raise UnsupportedError(f"{self} has no method integral_on_basis; write one in its class")

    @hook
    def inverse_on_basis(self, a: Key) -> Mapping[Key, object] | None:
        """The inverse of a basis element, or ``None`` if it has none. Optional: the default searches for it."""
        a = self._checked_key(a)
        f = self._monomial(a)
        for key in reachable_keys(self, a, near=-1):
            c = (f * self._monomial(key))._as_constant()
            if c is not None and c.is_unit() and self._monomial(key) * f == c:
                return {key: c.inverse()}
        raise UnsupportedError(f"found no inverse of {brief(f)} in {self}; if there is one, write inverse_on_basis")

    @hook
    def root_on_basis(self, a: Key, n: int) -> Mapping[Key, object] | None:
        """The n-th root of a basis element, or ``None`` if it has none. Optional: the default searches for it."""
        a, n = self._checked_key(a), natural(n, "the degree of a root", least=1)
        f = self._monomial(a)
        for key in reachable_keys(self, a, near=Fraction(1, n)) if n < 100 else ():
            if self._monomial(key) ** n == f:
                return {key: 1}
        raise UnsupportedError(f"found no root of {brief(f)} in {self}; if there is one, write root_on_basis")

    @hook
    def _repr_term(self, key: Key) -> str:
        """The text of a basis element. Optional: the default is ``B(key)``."""
        parts = key if isinstance(key, tuple) else (key,)
        return f"B({', '.join(str(part) if isinstance(part, Fraction) else repr(part) for part in parts)})"

    @hook
    def _latex_term(self, key: Key) -> str | None:
        """The LaTeX of a basis element. Optional: the default derives it from the text."""
        return None

    def monomial(self, key: Key) -> B:
        """The basis element with this key."""
        return self._monomial(self._checked_key(key))

    def _checked_key(self, key: object) -> Key:
        return checked_key(self, key)

    def _monomial(self, key: Key) -> B:
        return self._from_terms({key: self._base.one()})

    def _from_terms(self, terms: Terms) -> B:
        return self.Element(self, terms)  # type: ignore[call-arg, return-value]  # each ring names its own

    def _collected(self, pairs: Iterable[tuple[Key, Constant]]) -> B:
        """The sum of constant times basis element."""
        terms: Terms = {}
        for key, c in pairs:
            terms[key] = terms[key]._add_(c) if key in terms else c
        return self._from_terms({key: c for key, c in terms.items() if not c._is_known_zero()})

    def _combined(self, pairs: Iterable[tuple[Constant, Mapping[Key, object]]]) -> B:
        """The sum of constant times what a method on the basis returned."""
        constants = self._base
        return self._collected(
            (key, c if type(d) is int and d == 1 else c._mul_(constants(d)))
            for c, image in pairs
            for key, d in self._as_terms(image).items()
        )

    def _as_terms(self, image: object) -> Mapping[Key, object]:
        if not isinstance(image, dict | BasisElement | Mapping):
            raise TypeError(f"the methods on the basis of {self} must return dictionaries, not {brief(image)}")
        return image._terms() if isinstance(image, BasisElement) else image

    def _from_constant(self, c: Constant) -> B:
        return self._from_terms({} if c.is_zero() else {self.one_basis(): c})

    def _element_constructor_(self, value: object) -> B:
        if isinstance(value, Mapping):
            return self._collected((self._checked_key(key), self._base(c)) for key, c in value.items())
        if isinstance(value, BasisElement) and type(value.parent()) is type(self):
            return self(value._terms())
        return super()._element_constructor_(value)

    def sum(self, summands: Iterable[object]) -> B:
        elements = [self(summand) for summand in summands]
        sparse = [f for f in elements if isinstance(f, SparseElement)]
        if len(sparse) < 3:
            return super().sum(elements)
        merged = self._collected(term for f in sparse for term in f._terms().items())
        return super().sum([merged, *(f for f in elements if not isinstance(f, SparseElement))])

    def some_elements(self) -> list[B]:
        monomials = [self.monomial(key) for key in self.some_basis()]
        return [self.one(), *monomials, self.sum(c * f for c, f in enumerate([self.one(), *monomials[:3]], -2))]

    @hook
    def _coordinates_(self, elements: Sequence[Function]) -> Coordinates[B]:
        places: dict[Key, int] = {}
        rows = [{places.setdefault(key, len(places)): c for key, c in f._terms().items()} for f in elements]
        return [self._monomial(key) for key in places], rows, True

    def _sorted(self, keys: Iterable[Key]) -> list[Key]:
        try:
            return sorted(keys, reverse=True)
        except TypeError:
            return sorted(keys, key=self._repr_term)

    def _printed_sum(self, terms: Terms, keys: list[Key]) -> list[Term]:
        return combination((printed_terms(terms[key]), self._printed_monomial(key)) for key in keys)

    @hook
    def _printed_monomial(self, key: Key) -> Term:
        """The formula of a basis element. The default takes the texts of ``_repr_term`` and ``_latex_term``."""
        if key == self.one_basis():
            return Term()
        text, latex = self._repr_term(key), self._latex_term(key)
        expr = Expr("text", (), text)
        if latex is not None:
            expr = Expr("labelled", (expr,), latex)
        return factor(group(expr) if _needs_brackets(text) else expr)

    def _text_functions(self) -> dict[str, TextFunction]:
        if gives(self, BasisRing._repr_term) or "B" in self.gens_dict():
            return super()._text_functions()
        return super()._text_functions() | {"B": OwnArguments(self._monomial_from_text)}

    def _monomial_from_text(self, *numbers: object) -> B:
        parts = list(map(QQ, numbers))
        return self.monomial(tuple(parts) if isinstance(self.one_basis(), tuple) or len(parts) > 1 else parts[0])


def _needs_brackets(text: str) -> bool:
    """Whether a sign stands outside all brackets, other than in an exponent."""
    depth = 0
    for before, character in zip(f" {text}", text, strict=False):
        depth += (character in "([") - (character in ")]")
        if depth == 0 and character in "+-" and before != "^":
            return True
    return False
