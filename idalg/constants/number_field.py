"""Number fields QQ(α), given by the minimal polynomial of α."""

from typing import Any

from flint import fmpq_poly

from categories import DomainError, Element, Rings, brief, require_within
from idalg.arith.factoring import roots
from idalg.arith.multivariate import inverse_modulo, multivariate
from idalg.constants.base import FlintNumber, Ring, one_name
from idalg.constants.parameter_field import ParameterField
from idalg.constants.rationals import QQ
from idalg.expr.hosts import host_of, plugin
from idalg.expr.terms import Term, combination, power, written
from idalg.expr.tokens import tokens


def _printed(polynomial: fmpq_poly, name: str) -> list[Term]:
    return combination(
        ([Term(c.p, c.q)], power(name, k)) for k, c in reversed(list(enumerate(polynomial.coeffs()))) if c
    )


class AlgebraicNumber(FlintNumber):
    """A polynomial in the generator, of lower degree than the field."""

    __slots__ = ()

    def _mul_(self, other: Any) -> Any:
        require_within("bits", self._bits() + other._bits(), "this product")
        return AlgebraicNumber(self._parent, self._value * other._value % self._parent._minimal)

    def _inverse_(self) -> Any:
        return AlgebraicNumber(self._parent, inverse_modulo(self._value, self._parent._minimal))

    def _root_(self, n: int) -> Any:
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
        return _printed(self._value, self._parent._names[0])

    def __reduce__(self) -> tuple[Any, ...]:
        return self._parent, (list(map(QQ, self._value.coeffs())),)


class NumberField(Ring):
    """QQ with a root of an irreducible polynomial: a text, a polynomial, or its coefficients from the lowest.

    The generator is a symbol: the field does not say which complex root it is.

    >>> K = NumberField("w^3 - 2", "w")
    >>> 1/(K.gen() + 1)
    1/3*w^2 - 1/3*w + 1/3
    >>> PolynomialRing(K)("x^3 - 2").factor()
    [(x - w, 1), (x^2 + w*x + w^2, 1)]
    """

    def __init__(self, polynomial: Any, name: Any = "a", names: Any = None) -> None:
        super().__init__(QQ, Rings().Field().ContainingRationals(), name)
        self._minimal = fmpq_poly([c._value for c in polynomial])
        self._fractions = multivariate(0, self._minimal)

    @classmethod
    def _normalize_arguments(cls, **arguments: Any) -> dict[str, Any]:
        [name] = one_name(arguments["names"] or arguments["name"])
        minimal = fmpq_poly([QQ(c)._value for c in _coefficients(arguments["polynomial"], name)])
        require_within("steps", len(minimal) ** 2, "a number field of this degree")
        if minimal.degree() < 1 or [m for _, m in minimal.factor()[1]] != [1]:
            raise DomainError(
                f"a number field needs an irreducible polynomial, unlike {written(_printed(minimal, name))}"
            )
        monic = minimal / minimal.leading_coefficient()
        return {"polynomial": tuple(map(QQ, monic.coeffs())), "name": name, "names": None}

    def degree(self) -> int:
        return self._minimal.degree()

    def _wrap(self, polynomial: fmpq_poly) -> AlgebraicNumber:
        return AlgebraicNumber(self, polynomial % self._minimal)

    def _from_constant(self, c: Any) -> AlgebraicNumber:
        return AlgebraicNumber(self, fmpq_poly(c._value))

    def _element_constructor_(self, value: Any) -> Any:
        if isinstance(value, list | tuple):
            return self._wrap(fmpq_poly([QQ(c)._value for c in value]))
        if isinstance(value, AlgebraicNumber) and value.parent()._minimal == self._minimal:
            return self._wrap(value._value)
        return super()._element_constructor_(value)

    def gens(self) -> tuple[Any, ...]:
        return (self([0, 1]),)

    def some_elements(self) -> list[Any]:
        return [self(0), self(1), self.gen(), self([QQ(1, 2), -3]), self([1, 1, 2])]

    def _pairs(self, coefficients: list[Any]) -> list[Any]:
        return [(self._fractions.constant(c._value), self._fractions.one) for c in coefficients]

    def _factors(self, coefficients: list[Any]) -> list[tuple[list[Any], int]]:
        def number(top: Any) -> AlgebraicNumber:
            return self._wrap(self._fractions.monomials(top).get((), fmpq_poly()))

        return [([number(top) for top, _ in f], m) for f, m in self._fractions.factors(self._pairs(coefficients))]

    def _integer_roots(self, coefficients: list[Any]) -> dict[int, int]:
        return self._fractions.integer_roots(self._pairs(coefficients))

    def _repr_(self) -> str:
        return f"NumberField({written(_printed(self._minimal, self._names[0]))!r}, {self._names[0]!r})"

    def _latex_(self) -> str:
        return rf"\mathbb{{Q}}({self.gen()._latex_()})"


def _coefficients(polynomial: Any, name: str) -> Any:
    if isinstance(polynomial, str):
        variables = {spelling for kind, spelling, _ in tokens(polynomial, ()) if kind in ("NAME", "CALLEE")}
        return ParameterField(QQ, list(variables) if len(variables) == 1 else name)(polynomial)._univariate()
    if isinstance(polynomial, Element) and hasattr(polynomial, "degree"):
        require_within("steps", polynomial.degree(), "a number field of this degree")
        return [polynomial[k] for k in range(polynomial.degree() + 1)]  # type: ignore[index]
    if host_of(polynomial) == "sage":
        return plugin("sage").coefficient_list(polynomial)
    if not isinstance(polynomial, list | tuple):
        raise TypeError(f'NumberField needs a polynomial such as "w^3 - 2", not {brief(polynomial)}')
    return polynomial
