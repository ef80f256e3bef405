"""Fields of rational functions in parameters."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from zlib import crc32

from flint import fmpq, fmpq_poly

from categories import AnElement, DomainError, Element, Parent, Rings, UnsupportedError, brief, require_within
from categories.element import Reduction
from categories.parent import Factorization
from idalg.arith.factoring import roots
from idalg.arith.multivariate import Exponents, Pair, multivariate
from idalg.constants.base import Hashed, Ring, fresh_names, require_constants
from idalg.constants.number_field import AlgebraicNumber, NumberField, coefficient_lists
from idalg.constants.rationals import QQ, ZZ, Rational
from idalg.constants.residues import FiniteNumber, FiniteRing
from idalg.constants.substitution import HasParameters, Values
from idalg.expr import tree
from idalg.expr.printing import latex, printed_terms
from idalg.expr.terms import Term, combination, power, quotient
from idalg.expr.tokens import tokens


def sample_value(name: str) -> fmpq:
    """A fixed, unremarkable value of a parameter, between 1 and 2. A fraction hashes as its value there."""
    return 1 + fmpq(crc32(name.encode()) | 1, 2**32)


class ParameterFraction(Hashed):
    """A quotient of coprime polynomials in the parameters."""

    __slots__ = ("_pair",)
    _parent: ParameterField

    def __init__(self, parent: ParameterField, pair: Pair) -> None:
        self._parent = parent
        self._pair = pair

    def _add_(self, other: ParameterFraction) -> ParameterFraction:
        return ParameterFraction(self._parent, self._parent._fractions.add(self._pair, other._pair))

    def _neg_(self) -> ParameterFraction:
        return ParameterFraction(self._parent, (-self._pair[0], self._pair[1]))

    def _mul_(self, other: ParameterFraction) -> ParameterFraction:
        return ParameterFraction(self._parent, self._parent._fractions.multiply(self._pair, other._pair))

    def _inverse_(self) -> ParameterFraction:
        return ParameterFraction(self._parent, self._parent._fractions.normalized(*self._pair[::-1]))

    def _eq_(self, other: ParameterFraction) -> bool:
        return self._pair == other._pair

    def is_zero(self) -> bool:
        return self._pair[0].is_zero()

    def _bits(self) -> int:
        return sum(map(self._parent._fractions.bits, self._pair))

    def numerator(self) -> ParameterFraction:
        return ParameterFraction(self._parent, (self._pair[0], self._parent._fractions.one))

    def denominator(self) -> ParameterFraction:
        """The denominator, whose leading coefficient is 1."""
        return ParameterFraction(self._parent, (self._pair[1], self._parent._fractions.one))

    def _sides(self) -> list[dict[Exponents, Element]]:
        """The terms of the numerator and of the denominator."""
        field = self._parent
        return [{m: field._number(a) for m, a in field._fractions.monomials(p).items()} for p in self._pair]

    def _as_constant(self) -> Element | None:
        constant = self._parent._fractions.as_constant(self._pair)
        return None if constant is None else self._parent._number(constant)

    def _as_fraction(self) -> tuple[int, int] | None:
        constant = self._as_constant()
        return None if constant is None else constant._as_fraction()

    def _at(self, values: Sequence[AnElement], field: Parent[AnElement]) -> AnElement:
        """The value in a field, with these values for the parameters."""

        def term(exponents: Exponents, c: Element) -> AnElement:
            return prod((value**n for value, n in zip(values, exponents, strict=True)), start=field(c))

        top, bottom = (field.sum(term(m, c) for m, c in side.items()) for side in self._sides())
        return top / bottom

    def _substituted(self, values: Values) -> ParameterFraction:
        field = self._parent
        return self._at([field(values.get(name, g)) for name, g in field.gens_dict().items()], field)

    def _root_(self, n: int) -> ParameterFraction:
        """In characteristic 0 a root is given only if it is the principal one at all real values."""
        field = self._parent
        if (constant := self._as_constant()) is not None:
            return field(constant._root_(n))
        if any(degree % n for p in self._pair for degree in p.degrees()[:-1]):
            self._outside(self._root_text(n))
        require_within("steps", n**2, "this root")
        found = [root for root, _ in roots([-self, *[field.zero()] * (n - 1), field.one()], field)]
        if not found:
            self._outside(self._root_text(n))
        found.sort(key=ParameterFraction._sort_key)
        for root in found:
            if field.characteristic() or root._is_plainly_positive():
                return root
        raise UnsupportedError(
            f"which root of {brief(self)} is the principal one depends on the parameters; "
            f"write the one you mean, such as {brief(found[-1])}"
        )

    def _is_plainly_positive(self) -> bool:
        """Whether all coefficients are positive rational numbers, and all exponents even."""
        terms = (term for p in self._pair for term in p.terms())
        return all(c > 0 and not m[-1] and not any(k % 2 for k in m) for m, c in terms)

    def _advice(self) -> str:
        return "; ClosedFormField holds more"

    def _hash_(self) -> int:
        if max(p.total_degree() for p in self._pair) >= HASHED_DEGREE:
            return 0
        constants = self._parent._base
        samples = [constants(v.p if constants.characteristic() else v) for v in map(sample_value, self._parent._names)]
        try:
            return hash(self._at(samples, constants))
        except ZeroDivisionError:
            return 0

    def _printed_terms(self) -> list[Term]:
        def monomial(exponents: Exponents) -> Term:
            pairs = zip(self._parent._names, exponents, strict=True)
            return Term(factors=tuple(factor for name, n in pairs for factor in power(tree.name(name), n).factors))

        top, bottom = (combination((printed_terms(c), monomial(m)) for m, c in s.items()) for s in self._sides())
        return quotient(top, bottom)

    def __reduce__(self) -> Reduction:
        return self._parent, (repr(self),)


# A fraction of higher degree is not evaluated for its hash.
HASHED_DEGREE = 1000


class ParameterField(HasParameters, Ring[ParameterFraction]):
    """The rational functions in the named parameters, over QQ, a number field or a prime field.

    >>> K = ParameterField(QQ, "a, b")
    >>> K("(a^2 - b^2)/(2*a + 2*b)")
    1/2*a - 1/2*b
    """

    def __init__(self, constants: Parent, names: object) -> None:
        category = Rings().Field() if constants.characteristic() else Rings().Field().ContainingRationals()
        super().__init__(constants, category, names)
        minimal = constants._minimal if isinstance(constants, NumberField) else None
        self._fractions = multivariate(len(self._names), minimal, constants.characteristic())

    @classmethod
    def _normalize_arguments(cls, **arguments: object) -> dict[str, object]:
        constants = require_constants(QQ if arguments["constants"] is ZZ else arguments["constants"], "ParameterField")
        names = fresh_names(arguments["names"], constants)
        if isinstance(constants, ParameterField):
            constants, names = constants.base_ring(), constants.variable_names() + names
        if not (constants.is_field() and names):
            raise DomainError(f"ParameterField needs a field and at least one name, not {constants} and {names}")
        is_prime_field = isinstance(constants, FiniteRing) and constants.order() == constants.characteristic()
        if not (constants is QQ or is_prime_field or isinstance(constants, NumberField)):
            raise UnsupportedError(
                f"parameters are added to QQ, number fields and prime fields, not to {constants}; "
                'ClosedFormField("a", "b") takes its own'
            )
        return {"constants": constants, "names": names}

    def _number(self, a: fmpq_poly) -> Element:
        return self._base._wrap(a) if isinstance(self._base, NumberField) else self._base(a[0])

    def _from_constant(self, c: Rational | AlgebraicNumber | FiniteNumber) -> ParameterFraction:
        value = fmpq_poly(int(c) if isinstance(c, FiniteNumber) else c._value)
        return ParameterFraction(self, (self._fractions.constant(value), self._fractions.one))

    def _element_constructor_(self, value: object) -> ParameterFraction:
        if isinstance(value, ParameterFraction):
            return moved(value, self)
        return self(self._base(value))

    def gens(self) -> tuple[ParameterFraction, ...]:
        return tuple(ParameterFraction(self, (g, self._fractions.one)) for g in self._fractions.context.gens()[:-1])

    def some_elements(self) -> list[ParameterFraction]:
        a, b = self.gens()[0], self.gens()[-1]
        return [self(0), self(1), a, self(self._base.an_element()) - b, (a - 1) / (a * b + 1)]

    def _factors(self, coefficients: list[ParameterFraction]) -> Factorization[ParameterFraction]:
        found = self._fractions.factors([c._pair for c in coefficients])
        return [([ParameterFraction(self, pair) for pair in factor], m) for factor, m in found]

    def _polynomial_gcd(self, left: list[ParameterFraction], right: list[ParameterFraction]) -> list[ParameterFraction]:
        gcd = self._fractions.polynomial_gcd([c._pair for c in left], [c._pair for c in right])
        return [ParameterFraction(self, pair) for pair in gcd]

    def _integer_roots(self, coefficients: list[ParameterFraction]) -> dict[int, int]:
        return self._fractions.integer_roots([c._pair for c in coefficients])

    def _has_short_forms(self) -> bool:
        return self._base is QQ

    def _repr_(self) -> str:
        return f"ParameterField({self._base}, {', '.join(self._names)!r})"

    def _latex_(self) -> str:
        return f"{latex(self._base)}({', '.join(map(latex, self.gens()))})"


def moved(f: ParameterFraction, field: Parent[AnElement]) -> AnElement:
    """The fraction in another field, which has those of its parameters that occur."""
    generators = {name: g for name, g in field.gens_dict().items() if name in field.variable_names()}
    degrees = zip(f.parent().variable_names(), *(p.degrees() for p in f._pair), strict=False)
    for name, *found in degrees:
        if max(found) > 0 and name not in generators:
            raise DomainError(f"{brief(f)} is not in {field}, which lacks the parameter {name}")
    return f._at([generators.get(name, field.one()) for name in f.parent().variable_names()], field)


def rational_polynomial(formula: str | tree.Expr, variable: str) -> fmpq_poly:
    """The polynomial over QQ that a formula in one variable is."""
    f = ParameterField(QQ, variable)(formula)
    top, bottom = f._pair
    if not bottom.is_one():
        raise DomainError(f"{brief(f)} is not a polynomial")
    require_within("steps", degree := top.degrees()[0], "a polynomial of this degree")
    return fmpq_poly([top[k, 0] for k in range(degree + 1)])


@coefficient_lists.register(str, str)
def _coefficients_in_text(text: str, name: str) -> list[fmpq]:
    variables = {spelling for kind, spelling, _ in tokens(text, ()) if kind in ("NAME", "CALLEE")}
    return rational_polynomial(text, variables.pop() if len(variables) == 1 else name).coeffs()
