"""Number fields QQ(α), given by the minimal polynomial of α."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Protocol, runtime_checkable

from flint import fmpq_poly

from categories import DomainError, Element, Parent, Rings, brief, coercions, require_within
from categories.coercion import Rules
from categories.element import Reduction
from categories.parent import Factorization
from idalg.arith.factoring import roots
from idalg.arith.multivariate import Pair, inverse_modulo, multivariate
from idalg.constants.base import FlintNumber, Ring, one_name, polynomial_terms
from idalg.constants.rationals import QQ, IntegerRing, Rational, RationalField
from idalg.expr.terms import Term, written

# The coefficients, from the lowest, of what may stand for a polynomial; and the name of the variable, if it has none.
coefficient_lists: Rules[Iterable[object]] = Rules("coefficient_lists")


class AlgebraicNumber(FlintNumber):
    """A polynomial in the generator, of lower degree than the field."""

    __slots__ = ()
    _parent: NumberField
    _value: fmpq_poly

    def _mul_(self, other: AlgebraicNumber) -> AlgebraicNumber:
        require_within("bits", self._bits() + other._bits(), "this product")
        return AlgebraicNumber(self._parent, self._value * other._value % self._parent._minimal)

    def _inverse_(self) -> AlgebraicNumber:
        return AlgebraicNumber(self._parent, inverse_modulo(self._value, self._parent._minimal))

    def _root_(self, n: int) -> AlgebraicNumber:
        """The rational root if there is one, and else the one whose list of coefficients, from the top, is largest."""
        field = self._parent
        require_within("steps", n**2, "this root")
        found = [root for root, _ in roots([-self, *[field.zero()] * (n - 1), field.one()], field)]
        if not found:
            return super()._root_(n)
        return max(found, key=lambda root: (root._value.degree() <= 0, root._value.coeffs()[::-1]))

    def _as_fraction(self) -> tuple[int, int] | None:
        return (int(self._value[0].p), int(self._value[0].q)) if self._value.degree() < 1 else None

    def _hash_(self) -> int:
        return hash(QQ(self._value[0]) if self._value.degree() < 1 else tuple(map(QQ, self._value.coeffs())))

    def _bits(self) -> int:
        return len(self._value) * (self._value.numer().height_bits() + self._value.denom().bit_length() + 64)

    def _printed_terms(self) -> list[Term]:
        return polynomial_terms(self._value.coeffs(), self._parent._names[0])

    def __reduce__(self) -> Reduction:
        return self._parent, (list(map(QQ, self._value.coeffs())),)


class NumberField(Ring[AlgebraicNumber]):
    """QQ with a root of an irreducible polynomial: a text, a polynomial, or its coefficients from the lowest.

    The generator is a symbol: the field does not say which complex root it is.

    >>> K = NumberField("w^3 - 2", "w")
    >>> 1/(K.gen() + 1)
    1/3*w^2 - 1/3*w + 1/3
    >>> PolynomialRing(K)("x^3 - 2").factor()
    [(x - w, 1), (x^2 + w*x + w^2, 1)]
    """

    def __init__(self, polynomial: object, name: object = "a", names: object = None) -> None:
        super().__init__(QQ, Rings().Field().ContainingRationals(), name)
        self._minimal = _polynomial(polynomial)
        self._fractions = multivariate(0, self._minimal)

    @classmethod
    def _normalize_arguments(cls, **arguments: object) -> dict[str, object]:
        [name] = one_name(arguments["names"] or arguments["name"])
        minimal = _polynomial(arguments["polynomial"], name)
        require_within("steps", len(minimal) ** 2, "a number field of this degree")
        if minimal.degree() < 1 or [m for _, m in minimal.factor()[1]] != [1]:
            shown = written(polynomial_terms(minimal.coeffs(), name))
            raise DomainError(f"a number field needs an irreducible polynomial, unlike {shown}")
        monic = minimal / minimal.leading_coefficient()
        return {"polynomial": tuple(map(QQ, monic.coeffs())), "name": name, "names": None}

    def degree(self) -> int:
        return self._minimal.degree()

    def _wrap(self, polynomial: fmpq_poly) -> AlgebraicNumber:
        return AlgebraicNumber(self, polynomial % self._minimal)

    def _from_constant(self, c: Rational) -> AlgebraicNumber:
        return AlgebraicNumber(self, fmpq_poly(c._value))

    def _element_constructor_(self, value: object) -> AlgebraicNumber:
        if isinstance(value, list | tuple):
            return self._wrap(_polynomial(value))
        if isinstance(value, AlgebraicNumber) and value._parent._minimal == self._minimal:
            return self._wrap(value._value)
        return super()._element_constructor_(value)

    def gens(self) -> tuple[AlgebraicNumber, ...]:
        return (self([0, 1]),)

    def some_elements(self) -> list[AlgebraicNumber]:
        return [self(0), self(1), self.gen(), self([QQ(1, 2), -3]), self([1, 1, 2])]

    def _pairs(self, coefficients: Sequence[AlgebraicNumber]) -> list[Pair]:
        return [(self._fractions.constant(c._value), self._fractions.one) for c in coefficients]

    def _numbers(self, pairs: list[Pair]) -> list[AlgebraicNumber]:
        return [self._wrap(self._fractions.monomials(top).get((), fmpq_poly())) for top, _ in pairs]

    def _factors(self, coefficients: list[AlgebraicNumber]) -> Factorization[AlgebraicNumber]:
        return [(self._numbers(factor), m) for factor, m in self._fractions.factors(self._pairs(coefficients))]

    def _polynomial_gcd(self, left: list[AlgebraicNumber], right: list[AlgebraicNumber]) -> list[AlgebraicNumber]:
        return self._numbers(self._fractions.polynomial_gcd(self._pairs(left), self._pairs(right)))

    def _integer_roots(self, coefficients: list[AlgebraicNumber]) -> dict[int, int]:
        return self._fractions.integer_roots(self._pairs(coefficients))

    def _repr_(self) -> str:
        [name] = self._names
        return f"NumberField({written(polynomial_terms(self._minimal.coeffs(), name))!r}, {name!r})"

    def _latex_(self) -> str:
        return rf"\mathbb{{Q}}({self.gen()._latex_()})"


@coercions.conversions.register((IntegerRing, RationalField, NumberField), AlgebraicNumber)
def _rational_number(parent: Parent, a: AlgebraicNumber) -> Element | None:
    return parent(QQ(a._value[0])) if a._value.degree() < 1 else None


@runtime_checkable
class _Polynomial(Protocol):
    def degree(self) -> int: ...
    def __getitem__(self, k: int, /) -> Element: ...


def _polynomial(value: object, name: str = "") -> fmpq_poly:
    coefficients: Iterable[object] | None
    if isinstance(value, Element) and isinstance(value, _Polynomial):
        require_within("steps", value.degree(), "a number field of this degree")
        coefficients = [value[k] for k in range(value.degree() + 1)]
    else:
        coefficients = value if isinstance(value, list | tuple) else coefficient_lists(value, name)
    if coefficients is None:
        raise TypeError(f'NumberField needs a polynomial such as "w^3 - 2", not {brief(value)}')
    return fmpq_poly([QQ(c)._value for c in coefficients])
