"""Polynomials C[x], with ∫xⁿ = xⁿ⁺¹/(n + 1) where the constants contain the rationals."""

# mypy: disable-error-code="override"
# The ring has two classes of elements, so the result of a hook is not of the type Self.

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from operator import index
from typing import TYPE_CHECKING, cast

from flint import fmpq_poly, fmpz, fmpz_poly

from categories import (
    DifferentialRings,
    DomainError,
    Element,
    IntegroDifferentialRings,
    Parent,
    Rings,
    limits,
    require_within,
)
from idalg.arith import kernels
from idalg.arith.factoring import factors, roots
from idalg.constants.base import FlintNumber, FlintPolynomial, FlintRing
from idalg.constants.rationals import QQ, Rational
from idalg.rings.base import Constant, Unpacked
from idalg.rings.basis import SparseElement, Terms
from idalg.rings.elementary import (
    ElementaryElement,
    ElementaryRing,
    Exponents,
    FlintElement,
    Rate,
    integral_by_parts,
)
from idalg.rings.keys import checks_keys
from idalg.rings.one_variable import GradedElement, GradedRing

if TYPE_CHECKING:
    from idalg.rings.rational import RationalFunctionField


class Polynomial(GradedElement, ElementaryElement):
    """An element of ``PolynomialRing``."""

    __slots__ = ()
    _parent: PolynomialRing

    if TYPE_CHECKING:

        def parent(self) -> PolynomialRing: ...

    def _divmod(self, other: Polynomial) -> tuple[Polynomial, Polynomial]:
        """Quotient and remainder, over a field."""
        ring, degree, rest, quotient = self._parent, other.degree(), self, {}
        require_within("steps", (self.degree() - degree) * len(other._terms()), "this division")
        while (k := rest.degree() - degree) >= 0:
            quotient[k] = rest[k + degree] / other[degree]
            rest -= other._shifted(k)._scaled(quotient[k])
        return ring._from_terms(quotient), rest

    def _divided(self, monic: Polynomial) -> Polynomial:
        """The quotient by a known divisor."""
        return self._divmod(monic)[0]

    def __floordiv__(self, other: object) -> Polynomial:
        return self._euclidean(other)[0]

    def __mod__(self, other: object) -> Polynomial:
        return self._euclidean(other)[1]

    def _euclidean(self, other: object) -> tuple[Polynomial, Polynomial]:
        divisor = self._parent(other)
        if not self._parent._base.is_field():
            raise DomainError(f"division with remainder needs a field of constants, unlike {self._parent._base}")
        return self._divmod(divisor) if divisor else (divisor.inverse(), self)

    def _gcd_and_cofactor(self, other: Polynomial) -> tuple[Polynomial, Polynomial]:
        """The monic gcd g over a field, and an s with s·self ≡ g modulo the other."""
        (a, b), (s, t) = (self, other), (self._parent.one(), self._parent.zero())
        while b:
            quotient, rest = a._divmod(b)
            (a, b), (s, t) = (b, rest), (t, s - quotient * t)
        return (a / a[a.degree()], s / a[a.degree()]) if a else (a, s)

    def _gcd(self, other: Polynomial) -> Polynomial:
        """The monic gcd over a field."""
        ring, a, b = self._parent, self, other
        if a and b:
            if len(a._terms()) == 1 or len(b._terms()) == 1:
                return ring._monomial(min(*a._terms(), *b._terms()))
            if (gcd := ring._base._polynomial_gcd(a._coefficients(), b._coefficients())) is not None:
                return ring(gcd)
        while b:
            a, b = b / b[b.degree()], a._divmod(b)[1]
        return a / a[a.degree()] if a else a

    def _coefficients(self) -> list[Constant]:
        require_within("steps", self.degree(), "the list of all coefficients")
        return [self[k] for k in range(self.degree() + 1)]

    def factor(self) -> list[tuple[Polynomial, int]]:
        """The monic irreducible factors over a field, with their multiplicities."""
        found = [(self._parent(factor), m) for factor, m in factors(self._coefficients(), self._parent._base)]
        return sorted(found, key=lambda pair: (pair[0].degree(), repr(pair[0])))

    def roots(self) -> list[tuple[Constant, int]]:
        """The roots in the field of constants, with their multiplicities.

        >>> PolynomialRing(ClosedFormField())("x^2 - x - 1").roots()
        [(1/2 + 1/2*sqrt(5), 1), (1/2 - 1/2*sqrt(5), 1)]
        """
        return roots(self._coefficients(), self._parent._base)

    def _by_parts(self, rate: Constant) -> Polynomial:
        """The q with q′ + rate·q = self, where neither self nor the rate is zero."""
        return self._parent._collected(integral_by_parts(self._terms(), rate).items())

    def _low(self, n: int) -> Polynomial:
        """The terms below x^n."""
        return self._parent._from_terms({k: c for k, c in self._terms().items() if k < n})

    def _shifted(self, n: int) -> Polynomial:
        """The product with x^n, without the negative powers."""
        return self._parent._from_terms({k + n: c for k, c in self._terms().items() if k + n >= 0})

    def _mul_low(self, other: Polynomial, n: int) -> Polynomial:
        """The terms of the product below x^n."""
        left, right = self._terms(), other._terms()
        require_within("steps", len(left) * len(right) // 2, "this product")
        return self._parent._collected((j + k, c * d) for j, c in left.items() for k, d in right.items() if j + k < n)


Kernel = dict[int, Polynomial]  # Σ f_j·∫·x^j


class SparsePolynomial(Polynomial, SparseElement):
    """A polynomial with few terms for its degree, or over constants that FLINT does not have."""

    __slots__ = ()


class DensePolynomial(Polynomial, FlintElement):
    """A polynomial held by FLINT. What would be too large for FLINT takes the general path with its guards."""

    __slots__ = ()

    def __init__(self, parent: PolynomialRing, flint: FlintPolynomial, height: int) -> None:
        self._parent = parent
        self._flint = flint
        self._height = height

    def _terms(self) -> Terms:
        wrap, zero = self._parent._numbers._wrap, self._parent._numbers.zero()._value
        return {k: wrap(c) for k, c in enumerate(self._flint.coeffs()) if c != zero}

    def _measured(self) -> int:
        self._height = self._parent._numbers._polynomials.height(self._flint)
        return self._height

    def _densified(self, other: Polynomial) -> DensePolynomial | None:
        return None if other.degree() > 2 * len(self._flint) else self._parent._dense(other._terms())

    def _add_(self, other: Polynomial) -> Polynomial:
        dense = other if type(other) is DensePolynomial else self._densified(other)
        if dense is not None and (height := self._joint_height(dense)):
            return DensePolynomial(self._parent, self._flint + dense._flint, height)
        return Polynomial._add_(self, other)

    def _sub_(self, other: Polynomial) -> Polynomial:
        if type(other) is DensePolynomial and (height := self._joint_height(other)):
            return DensePolynomial(self._parent, self._flint - other._flint, height)
        return Polynomial._sub_(self, other)

    def _mul_(self, other: Polynomial) -> Polynomial:
        dense = other if type(other) is DensePolynomial else self._densified(other)
        if dense is not None and (height := self._joint_height(dense)):
            return DensePolynomial(self._parent, self._flint * dense._flint, height)
        return Polynomial._mul_(self, other)

    def _scaled(self, c: Constant) -> Polynomial:
        return self._mul_(self._parent._from_constant(c))

    def _low(self, n: int) -> Polynomial:
        return self if n >= len(self._flint) else DensePolynomial(self._parent, self._flint.truncate(n), self._height)

    def _shifted(self, n: int) -> Polynomial:
        if n > 128 + 8 * len(self._flint):
            return super()._shifted(n)
        flint = self._flint.left_shift(n) if n >= 0 else self._flint.right_shift(min(-n, len(self._flint)))
        return DensePolynomial(self._parent, flint, self._height)

    def _mul_low(self, other: Polynomial, n: int) -> Polynomial:
        dense = other if type(other) is DensePolynomial else self._densified(other)
        if dense is None or not (height := self._joint_height(dense)):
            return super()._mul_low(other, n)
        length = min(n, len(self._flint) + len(dense._flint))
        return DensePolynomial(self._parent, self._flint.mul_low(dense._flint, length), height)

    def _neg_(self) -> Polynomial:
        return DensePolynomial(self._parent, -self._flint, self._height)

    def _pow_(self, n: int) -> Polynomial:
        terms = self._terms()
        if len(terms) > 1 and (self._parent.is_integral_domain() or terms[self.degree()].is_unit()):
            require_within("bits", 64 * n * self.degree(), "this power")
        return super()._pow_(n)

    def _quotient(self, other: Polynomial) -> Polynomial | None:
        if self._parent._base.is_field() and type(other) is DensePolynomial and self._joint_height(other):
            growth = (self._measured() + other._measured()) * (len(self._flint) if self._parent._base is QQ else 1)
            if len(self._flint) * growth <= limits.bits:
                quotient, remainder = divmod(self._flint, other._flint)
                return self._parent._holding(quotient) if remainder.is_zero() else None
        return Polynomial._quotient(self, other)

    def _divmod(self, other: Polynomial) -> tuple[Polynomial, Polynomial]:
        if type(other) is not DensePolynomial or not self._joint_height(other):
            return super()._divmod(other)
        if self._parent._base is QQ and len(self._flint) > 256:
            rounds = len(self._flint) - other.degree()  # each adds the divisor's height to that of the remainder
            require_within("bits", len(self._flint) * rounds * other._measured() // 2, "this division")
        quotient, rest = divmod(self._flint, other._flint)
        return self._parent._holding(quotient), self._parent._holding(rest)

    def _divided(self, monic: Polynomial) -> Polynomial:
        if self._parent._base is not QQ or type(monic) is not DensePolynomial or len(self._flint) <= 256:
            return self._divmod(monic)[0]
        # By Gauss's lemma the numerators divide over ZZ, where Mignotte's bound holds for the quotient.
        require_within("bits", len(self._flint) * (len(self._flint) + self._measured()), "this division")
        quotient = fmpq_poly(self._flint.numer() // monic._flint.numer())
        return self._parent._holding(quotient * monic._flint.denom() / self._flint.denom())

    def _gcd(self, other: Polynomial) -> Polynomial:
        if type(other) is DensePolynomial and self._joint_height(other):
            return self._parent._holding(self._flint.gcd(other._flint))
        return super()._gcd(other)

    def _derivative_(self) -> Polynomial:
        return DensePolynomial(self._parent, self._flint.derivative(), self._height + 64)

    def _integral_(self) -> Polynomial:
        # FLINT puts the coefficients over one denominator, and lcm(1, …, n) has under 3n/2 bits.
        length = len(self._flint) + 1
        height = self._height + 3 * length
        if length * height > limits.bits and length * (height := self._measured() + 3 * length) > limits.bits:
            return super()._integral_()
        return DensePolynomial(self._parent, self._flint.integral(), height)

    def _by_parts(self, rate: Constant) -> Polynomial:
        length = len(self._flint)
        height = self._height + length * (2 * rate._bits() + length.bit_length())
        if self._parent._base is not QQ or length * height > limits.bits:
            return super()._by_parts(rate)
        q = integral_by_parts(dict(enumerate(self._flint.coeffs())), QQ(rate)._value)
        return DensePolynomial(self._parent, fmpq_poly([q[k] for k in range(length)]), height)

    def _value_at_(self, point: Element) -> Element:
        ring, constants = self._parent, self._parent._numbers
        is_composition = point.parent() is ring and constants.characteristic() == 0
        if is_composition and type(point) is DensePolynomial and self._joint_height(point):
            n, length = len(self._flint), len(point._flint) + 1
            height = self._measured() + n * (point._measured() + length.bit_length()) + 64
            require_within("bits", n * length * height, "this composition")
            return ring._holding(self._flint(point._flint))
        if point.parent() is not constants:
            return super()._value_at_(point)
        require_within("bits", len(self._flint) * point._bits(), "this value")
        return constants._wrap(self._flint(constants(point)._value))

    def degree(self) -> int:
        return self._flint.degree()

    def __getitem__(self, k: int) -> Constant:
        constants = self._parent._numbers
        return constants._wrap(self._flint[k]) if 0 <= index(k) < len(self._flint) else constants.zero()

    def _constant_term(self) -> Constant:
        return self[0]

    def _as_constant(self) -> Constant | None:
        return self[0] if len(self._flint) < 2 else None

    def _eq_(self, other: Polynomial) -> bool:
        return self._flint == other._flint if type(other) is DensePolynomial else Polynomial._eq_(self, other)


class PolynomialRing(GradedRing[Polynomial], ElementaryRing[Polynomial]):
    """The polynomials over ``constants``. The key of x^k is k, and the evaluation is the value at 0.

    Without the rationals among the constants this is only a differential ring.

    >>> R = PolynomialRing(QQ)
    >>> R("(1 + x)^2").integral()
    1/3*x^3 + x^2 + x
    """

    Element = SparsePolynomial

    def __init__(self, constants: Parent, names: object = "x") -> None:
        integrates = constants in Rings().ContainingRationals()
        category = IntegroDifferentialRings().MultiplicativeEvaluation() if integrates else DifferentialRings()
        super().__init__(constants, category, names)
        self._numbers = cast("FlintRing", constants)  # as they are wherever a polynomial is dense

    def fraction_field(self) -> RationalFunctionField:
        """The field of rational functions.

        >>> PolynomialRing(ZZ).fraction_field()
        RationalFunctionField(QQ)
        """
        from idalg.rings.rational import RationalFunctionField  # it is built on this ring

        return RationalFunctionField(self._base, self._names)

    @checks_keys
    def product_on_basis(self, a: int, b: int) -> Mapping[int, object]:
        return {a + b: 1}

    @checks_keys
    def derivative_on_basis(self, a: int) -> Mapping[int, object]:
        return {a - 1: a}

    @checks_keys
    def integral_on_basis(self, a: int) -> Mapping[int, object]:
        return {a + 1: Fraction(1, a + 1)}

    def _exponents(self, key: int) -> Exponents:
        return key, 0, 0

    def _key(self, k: int, n: int, c: Rate) -> int | None:
        return None if k < 0 or n or c else k

    def _why_no_integration(self) -> str:
        reason = f"not every power of {self._names[0]} has an antiderivative over {self._base}"
        return f"{reason}. Hurwitz series integrate over any constants: use HurwitzPolynomialRing or HurwitzSeriesRing"

    def _holding(self, flint: FlintPolynomial) -> DensePolynomial:
        return DensePolynomial(self, flint, self._numbers._polynomials.height(flint))

    def _dense(self, terms: Terms) -> DensePolynomial | None:
        values = [self._numbers.zero()._value] * (max(terms, default=-1) + 1)
        for k, c in cast("dict[int, FlintNumber]", terms).items():
            values[k] = c._value
        flint = self._numbers._polynomials.make(values)
        return None if flint is None else self._holding(flint)

    def _from_terms(self, terms: Terms) -> Polynomial:
        is_dense = isinstance(self._base, FlintRing) and max(terms, default=0) < 128 + 8 * len(terms)
        dense = self._dense(terms) if is_dense else None
        return SparsePolynomial(self, terms) if dense is None else dense

    def _from_int(self, n: int) -> Polynomial | None:
        return DensePolynomial(self, fmpq_poly(n), 2 * n.bit_length() + 2) if self._base is QQ else None

    def _from_constant(self, c: Constant) -> Polynomial:
        if type(c) is Rational:
            return DensePolynomial(self, fmpq_poly(c._value), 2 * c._value.height_bits())
        return super()._from_constant(c)

    def _unpacked(self, left: list[Polynomial], right: list[Polynomial]) -> Unpacked[Polynomial] | None:
        sides = [[f for f in side if type(f) is DensePolynomial] for side in (left, right)]
        if sum(map(len, sides)) < len(left) + len(right):
            return None
        a, b = ([f._flint for f in side] for side in sides)
        d, e = (_common_denominator(a), _common_denominator(b)) if self._base is QQ else (fmpz(1), fmpz(1))
        length = max(map(len, a)) + max(map(len, b))
        height = sum(max(f._measured() for f in side) for side in sides) + len(left) * length.bit_length()
        height += d.bit_length() + e.bit_length() + len(left) + 64
        require_within("bits", (len(left) + len(right)) * length * height, "this product of operators")
        if self._base is not QQ:
            return a, b, self._holding
        # Integer polynomials spare FLINT a gcd at each step.
        denominator = d * e
        return _numerators(a, d), _numerators(b, e), lambda p: DensePolynomial(self, fmpq_poly(p, denominator), height)

    def _composed_kernels(self, left: Kernel, right: Kernel) -> Kernel | None:
        zero, sides, denominator = self.zero(), [], fmpz(1)
        for terms in (left, right):
            if self._base is not QQ or max(terms) > 3 * len(terms):
                return None
            side = [terms.get(j, zero) for j in range(max(terms) + 1)]
            bare = [f._flint for f in side if type(f) is DensePolynomial]
            if len(bare) < len(side):
                return None
            d = _common_denominator(bare)
            sides.append(_numerators(bare, d))
            denominator *= d
        size = sum(len(side) + max(map(len, side)) for side in sides)
        height = sum(max(p.height_bits() for p in side) for side in sides) + denominator.bit_length() + 3 * size + 64
        if size > 16 * (len(left) + len(right)) or size * size * height > limits.bits:
            return None
        polynomials, scale = kernels.composed(*map(kernels.as_kernel, sides))
        return {j: DensePolynomial(self, fmpq_poly(p, scale * denominator), height) for j, p in enumerate(polynomials)}


def _numerators(polynomials: list[fmpq_poly], denominator: fmpz) -> list[fmpz_poly]:
    return [(p * denominator).numer() for p in polynomials]


def _common_denominator(polynomials: list[fmpq_poly]) -> fmpz:
    denominator = fmpz(1)
    for p in polynomials:
        denominator = denominator.lcm(p.denom())
    return denominator
