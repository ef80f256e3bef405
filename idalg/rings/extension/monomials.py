"""The generators of a differential extension, and their products."""

from __future__ import annotations

from itertools import count
from typing import TYPE_CHECKING, Any, Generic, Self, TypeAlias, TypeVar

from categories import Element
from categories.sharing import cached_property
from idalg.expr.terms import power, written
from idalg.expr.tree import Expr

if TYPE_CHECKING:
    from idalg.rings.extension.fractions import Fraction, Polynomial
    from idalg.rings.extension.rules import Extension

Number: TypeAlias = Any  # an int, a constant, or a rational of gmpy2, which has no types
C = TypeVar("C", bound=Element)  # the coefficients
G = TypeVar("G", bound="Generator[Number, Number]")
Monomial = tuple[tuple[G, Number], ...]  # generators with their exponents, in the order of their making

_serial_numbers = count()


class Generator(Generic[G, C]):
    """A function that fractions treat as an indeterminate. A subclass writes ``formula`` and ``differentiated``."""

    is_unit = False  # then it divides everything, and its slope is its logarithmic derivative
    relation: tuple[int, Fraction[G, C]] | None = None  # for a root: this power of it is that fraction
    family = ""  # a monomial has at most one generator of each family, to the first power; see ``times``

    def __init__(self, extension: Extension[G, C]) -> None:
        self.extension, self.serial = extension, next(_serial_numbers)
        self._slope: Fraction[G, C] | None = None
        self._places: dict[int, str] = {}

    def formula(self) -> Expr:
        raise NotImplementedError

    def differentiated(self) -> Fraction[G, C]:
        """The slope: g′, or g′/g for a unit. It is asked for once, when it is first needed."""
        raise NotImplementedError

    def times(self, other: Self) -> Polynomial[G, C]:
        """The product with a generator of the same family."""
        raise NotImplementedError

    @cached_property
    def expr(self) -> Expr:
        return self.formula()

    def slope(self) -> Fraction[G, C]:
        if self._slope is None:
            self._slope = self.differentiated()
        return self._slope

    def place(self, n: int = 1) -> str:
        """Where its n-th power stands in the order of printing, which is alphabetical."""
        if n not in self._places:
            self._places[n] = written([power(self.expr, n)])
        return self._places[n]

    def whole_part(self, exponent: Number) -> int:
        """How often the radicand goes into this power."""
        pair = exponent._as_fraction() if isinstance(exponent, Element) else (exponent, 1)
        return int(pair[0] // (pair[1] * self.relation[0])) if pair and self.relation else 0

    def __pow__(self: G, exponent: Number) -> Fraction[G, C]:
        return self.extension.term(((self, exponent),) if exponent else ())


def monomial_product(a: Monomial[G], b: Monomial[G], power_of_b: int = 1) -> Monomial[G]:
    """The product without any relation."""
    if not b or (not a and power_of_b == 1):
        return a or b
    exponents = dict(a)
    for g, n in b:
        exponents[g] = exponents.get(g, 0) + power_of_b * n
    return tuple(sorted([pair for pair in exponents.items() if pair[1]], key=lambda pair: pair[0].serial))
