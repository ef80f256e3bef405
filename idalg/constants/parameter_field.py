"""Fields of rational functions in parameters."""

from typing import Any
from zlib import crc32

from flint import fmpq, fmpq_poly

from categories import DomainError, Parent, Rings, UnsupportedError, brief, require_within
from idalg.arith.multivariate import Pair, multivariate
from idalg.constants.base import Ring, fresh_names, require_constants
from idalg.constants.functions import Scalar
from idalg.constants.rationals import QQ, ZZ
from idalg.expr.printing import latex, printed_terms
from idalg.expr.terms import Term, combination, power, quotient


def sample_value(name: str) -> fmpq:
    """A fixed, unremarkable value of a parameter, between 1 and 2. A fraction hashes as its value there."""
    return 1 + fmpq(crc32(name.encode()) | 1, 2**32)


class ParameterFraction(Scalar):
    __slots__ = ("_pair", "_hash")
    _hash: int

    def __init__(self, parent: Parent, pair: Pair) -> None:
        self._parent = parent
        self._pair = pair

    def _add_(self, other: Any) -> Any:
        return ParameterFraction(self._parent, self._parent._fractions.add(self._pair, other._pair))

    def _neg_(self) -> Any:
        return ParameterFraction(self._parent, (-self._pair[0], self._pair[1]))

    def _mul_(self, other: Any) -> Any:
        return ParameterFraction(self._parent, self._parent._fractions.multiply(self._pair, other._pair))

    def _inverse_(self) -> Any:
        return ParameterFraction(self._parent, self._parent._fractions.normalized(*self._pair[::-1]))

    def _eq_(self, other: Any) -> bool:
        return self._pair == other._pair

    def is_zero(self) -> bool:
        return self._pair[0].is_zero()

    def _bits(self) -> int:
        return sum(map(self._parent._fractions.bits, self._pair))

    def numerator(self) -> Any:
        return ParameterFraction(self._parent, (self._pair[0], self._parent._fractions.one))

    def denominator(self) -> Any:
        """The denominator, whose leading coefficient is 1."""
        return ParameterFraction(self._parent, (self._pair[1], self._parent._fractions.one))

    def _sides(self) -> list[dict[tuple[int, ...], Any]]:
        """The terms of the numerator and of the denominator."""
        field = self._parent
        return [{m: field._number(a) for m, a in field._fractions.monomials(p).items()} for p in self._pair]

    def _as_constant(self) -> Any:
        top, bottom = self._pair
        if not bottom.is_one() or any(degree > 0 for degree in top.degrees()[:-1]):
            return None
        return next(iter(self._sides()[0].values()), self._parent._base.zero())

    def _as_fraction(self) -> tuple[int, int] | None:
        constant = self._as_constant()
        return None if constant is None else constant._as_fraction()

    def _univariate(self) -> list[Any]:
        """The coefficients, if this is a polynomial in the one parameter."""
        if not self._pair[1].is_one():
            raise DomainError(f"{brief(self)} is not a polynomial")
        terms, degree = self._sides()[0], self._pair[0].degrees()[0]
        require_within("steps", degree, "a polynomial of this degree")
        return [terms.get((k,), self._parent._base.zero()) for k in range(degree + 1)]

    def _at(self, values: list[Any], convert: Any) -> Any:
        sides = []
        for terms in self._sides():
            products = []
            for exponents, c in terms.items():
                products.append(convert(c))
                for value, n in zip(values, exponents, strict=True):
                    products[-1] *= value**n
            sides.append(convert.sum(products))
        return sides[0] / sides[1]

    def subs(self, **values: Any) -> Any:
        """The fraction with values for some of the parameters.

        >>> ParameterField(QQ, "a, b")("(a + b)/(a - b)").subs(b=1)
        (a + 1)/(a - 1)
        """
        field = self._parent
        require_parameters(values, field)
        return self._at([field(values.get(name, g)) for name, g in field.gens_dict().items()], field)

    def _root_(self, n: int) -> Any:
        constant = self._as_constant()
        return super()._root_(n) if constant is None else self._parent(constant._root_(n))

    def _advice(self) -> str:
        return "; ClosedFormField holds more"

    def _hash_(self) -> int:
        if not hasattr(self, "_hash"):
            constants = self._parent._base
            samples = [
                constants(v.p if constants.characteristic() else v) for v in map(sample_value, self._parent._names)
            ]
            try:
                self._hash = (
                    hash(self._at(samples, constants))
                    if max(self._pair[0].total_degree(), self._pair[1].total_degree()) < HASHED_DEGREE
                    else 0
                )
            except ZeroDivisionError:
                self._hash = 0
        return self._hash

    def _printed_terms(self) -> list[Term]:
        def monomial(exponents: tuple[int, ...]) -> Term:
            pairs = zip(self._parent._names, exponents, strict=True)
            return Term(factors=tuple(factor for name, n in pairs for factor in power(name, n).factors))

        return quotient(
            *(combination((printed_terms(c), monomial(m)) for m, c in side.items()) for side in self._sides())
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return self._parent, (repr(self),)


# A fraction of higher degree is not evaluated for its hash.
HASHED_DEGREE = 1000


def require_parameters(values: dict[str, Any], field: Parent) -> None:
    for name in values.keys() - set(field.variable_names()):
        raise DomainError(f"{field} has no parameter {name}")


class ParameterField(Ring):
    """The rational functions in the named parameters, over QQ, a number field or a prime field.

    >>> K = ParameterField(QQ, "a, b")
    >>> K("(a^2 - b^2)/(2*a + 2*b)")
    1/2*a - 1/2*b
    """

    def __init__(self, constants: Any, names: Any) -> None:
        category = Rings().Field() if constants.characteristic() else Rings().Field().ContainingRationals()
        super().__init__(constants, category, names)
        self._fractions = multivariate(len(names), getattr(constants, "_minimal", None), constants.characteristic())

    @classmethod
    def _normalize_arguments(cls, **arguments: Any) -> dict[str, Any]:
        constants = QQ if arguments["constants"] is ZZ else arguments["constants"]
        require_constants(constants, "ParameterField")
        names = fresh_names(arguments["names"], constants)
        if isinstance(constants, ParameterField):
            constants, names = constants.base_ring(), constants.variable_names() + names
        if not (constants.is_field() and names):
            raise DomainError(f"ParameterField needs a field and at least one name, not {constants} and {names}")
        if not (
            constants is QQ
            or hasattr(constants, "_minimal")
            or getattr(constants, "_order", 0) == constants.characteristic() > 0
        ):
            raise UnsupportedError(
                f"parameters are added to QQ, number fields and prime fields, not to {constants}; "
                'ClosedFormField("a", "b") takes its own'
            )
        return {"constants": constants, "names": names}

    def _number(self, a: fmpq_poly) -> Any:
        return self._base._wrap(a) if hasattr(self._base, "_minimal") else self._base(a[0])

    def _from_constant(self, c: Any) -> ParameterFraction:
        value = fmpq_poly(int(c) if self.characteristic() else c._value)
        return ParameterFraction(self, (self._fractions.constant(value), self._fractions.one))

    def _element_constructor_(self, value: Any) -> Any:
        if isinstance(value, ParameterFraction):
            return moved(value, self)
        return self._from_constant(self._base(value))

    def gens(self) -> tuple[Any, ...]:
        return tuple(ParameterFraction(self, (g, self._fractions.one)) for g in self._fractions.context.gens()[:-1])

    def some_elements(self) -> list[Any]:
        a, b = self.gens()[0], self.gens()[-1]
        return [self(0), self(1), a, self._base.an_element() - b, (a - 1) / (a * b + 1)]

    def _factors(self, coefficients: list[Any]) -> list[tuple[list[Any], int]]:
        found = self._fractions.factors([c._pair for c in coefficients])
        return [([ParameterFraction(self, pair) for pair in factor], m) for factor, m in found]

    def _integer_roots(self, coefficients: list[Any]) -> dict[int, int]:
        return self._fractions.integer_roots([c._pair for c in coefficients])

    def _repr_(self) -> str:
        return f"ParameterField({self._base}, {', '.join(self._names)!r})"

    def _latex_(self) -> str:
        return f"{latex(self._base)}({', '.join(map(latex, self.gens()))})"


def moved(f: ParameterFraction, field: Any) -> Any:
    """The fraction in another field, which has those of its parameters that occur."""
    generators = {name: g for name, g in field.gens_dict().items() if name in field.variable_names()}
    degrees = zip(f.parent().variable_names(), *(p.degrees() for p in f._pair), strict=False)
    for name, *found in degrees:
        if max(found) > 0 and name not in generators:
            raise DomainError(f"{brief(f)} is not in {field}, which lacks the parameter {name}")
    return f._at([generators.get(name, field.one()) for name in f.parent().variable_names()], field)
