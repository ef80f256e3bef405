"""Exponential polynomials C[x, exp(Cx)], with either of two integrations.

With the evaluation at the origin, ∫ is the integral from 0. With the constant term as the evaluation,
∫exp(cx) = exp(cx)/c, and E(exp(x)·exp(−x)) ≠ E(exp(x))·E(exp(−x)).
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import count
from math import factorial

from categories import DomainError, Element, IntegroDifferentialRings, Parent, Rings, brief, require_within
from categories.sharing import cached_property
from idalg.constants.base import ComplexNumber
from idalg.constants.functions import cos, exp, sin, sqrt
from idalg.constants.matrices import all_proved
from idalg.expr.printing import printed_terms
from idalg.expr.terms import Term, combination
from idalg.rings.base import Constant
from idalg.rings.basis import HASHED_POWERS, Terms, expansion_hash
from idalg.rings.elementary import ElementaryElement, ElementaryRing, Exponents, Rate
from idalg.rings.functional import Functional
from idalg.rings.keys import checked_exponent, checks_keys, key_pair
from idalg.rings.polynomial import Polynomial, PolynomialRing

Key = tuple[int, Constant]


class ExponentialPolynomial(ElementaryElement):
    """Σ p_c(x)·exp(cx), held as the polynomials p_c ≠ 0 by their rates c."""

    __slots__ = ("_blocks",)
    _parent: ExponentialPolynomialRing

    def __init__(self, parent: ExponentialPolynomialRing, blocks: dict[Constant, Polynomial]) -> None:
        self._parent = parent
        self._blocks = blocks

    def _terms(self) -> Terms:
        return {(k, c): a for c, p in self._blocks.items() for k, a in p._terms().items()}

    def _add_(self, other: ExponentialPolynomial) -> ExponentialPolynomial:
        return self._parent._from_blocks([*self._blocks.items(), *other._blocks.items()])

    def _neg_(self) -> ExponentialPolynomial:
        return ExponentialPolynomial(self._parent, {c: p._neg_() for c, p in self._blocks.items()})

    def _scaled(self, c: Constant) -> ExponentialPolynomial:
        return self._parent._from_blocks((rate, p._scaled(c)) for rate, p in self._blocks.items())

    def _mul_(self, other: ExponentialPolynomial) -> ExponentialPolynomial:
        left, right = self._blocks, other._blocks
        require_within("steps", 10 * len(left) * len(right), "this product")
        return self._parent._from_blocks(
            (c._add_(d) if c and d else c or d, p._mul_(q)) for c, p in left.items() for d, q in right.items()
        )

    def _derivative_(self) -> ExponentialPolynomial:
        return self._parent._from_blocks((c, p._derivative_()._add_(p._scaled(c))) for c, p in self._blocks.items())

    def _integral_(self) -> ExponentialPolynomial:
        ring = self._parent
        F = ring._from_blocks((c, p._by_parts(c) if c else p._integral_()) for c, p in self._blocks.items())
        offset = ring._polynomial_ring._from_constant(F._evaluation_()._neg_())
        return ring._from_blocks([*F._blocks.items(), (ring._base.zero(), offset)])

    def _evaluation_(self) -> Constant:
        ring = self._parent
        if ring._evaluation == "origin":
            return ring._base.sum(p._constant_term() for p in self._blocks.values())
        return self._constant_term()

    def _constant_term(self) -> Constant:
        zero = self._parent._base.zero()
        return self._blocks[zero]._constant_term() if zero in self._blocks else zero

    def _value_at_(self, point: Element) -> Element:
        values = (p._value_at_(point) * exp(c * point) for c, p in self._blocks.items())
        return (self._parent._base.zero() * point).parent().sum(values)

    def _half_waves(self, function: str) -> tuple[ExponentialPolynomial, ExponentialPolynomial, Constant]:
        """exp(if)/2, exp(−if)/2 and i."""
        if any(c for c in self._blocks) or any(p.degree() > 1 for p in self._blocks.values()):
            self._outside(f"{function}({brief(self)})")
        try:
            i = self._parent._i
        except DomainError:
            raise DomainError(
                f"{function}({brief(self)}) is not in {self._parent}; use ClosedFormField() as the constants"
            ) from None
        return exp(i * self) / 2, exp(-i * self) / 2, i

    def _cos_(self) -> ExponentialPolynomial:
        if (constant := self._as_constant()) is not None:
            return self._parent(cos(constant))
        up, down, _ = self._half_waves("cos")
        return up + down

    def _sin_(self) -> ExponentialPolynomial:
        if (constant := self._as_constant()) is not None:
            return self._parent(sin(constant))
        up, down, i = self._half_waves("sin")
        return i * (down - up)

    def _printed_terms(self) -> list[Term]:
        """With c = r + iω: a·exp(cx) + b·exp(c̄x) = (a + b)·exp(rx)·cos(ωx) + i·(a − b)·exp(rx)·sin(ωx)."""
        ring, terms = self._parent, self._terms()
        exponentials = {c: ring._printed(0, 0, c) for c in self._blocks}
        pairs = []
        for k, c in ring._sorted(terms):
            a, x_to_k = terms[k, c], ring._printed(k, 0, 0)
            b = terms.get((k, c.conjugate())) if isinstance(c, ComplexNumber) and c != c.conjugate() else None
            if b is None:
                pairs.append((a, x_to_k.times(exponentials[c])))
            elif (frequency := c.imag())._sample_sign() > 0:
                growth = ring._printed(k, 0, c.real())
                pairs.append((a + b, growth.times(ring._of_multiple("cos", frequency))))
                pairs.append(((a - b) * ring._i, growth.times(ring._of_multiple("sin", frequency))))
        return combination((printed_terms(a), monomial) for a, monomial in pairs if not a._is_known_zero())

    def _real_and_imaginary(self) -> tuple[ExponentialPolynomial, ExponentialPolynomial, Constant] | None:
        [(k, c)] = self._terms()
        if not isinstance(c, ComplexNumber) or c == c.conjugate():
            return None
        mirrored, z = self._parent._monomial((k, c.conjugate())), c.imag()._sample_sign() * self._parent._i
        return (self + mirrored) / 2, (self - mirrored) / (2 * z), z

    def _hash_(self) -> int:
        if not any(self._blocks):
            return super()._hash_()
        terms = self._terms().items()
        leading: Terms = {}
        lowest = min(k for (k, _), _ in terms)
        for n in count(lowest):
            if leading and n >= min(leading)[0] + HASHED_POWERS:
                break
            parts = (a * c ** (n - k) / factorial(n - k) for (k, c), a in terms if k <= n)
            if not (coefficient := self._parent._base.sum(parts))._is_known_zero():
                leading[n, 0] = coefficient
        return expansion_hash(leading)

    def _eq_(self, other: ExponentialPolynomial) -> bool:
        left, right = self._blocks, other._blocks
        return left == right if left.keys() == right.keys() else self._sub_(other).is_zero()

    def is_zero(self) -> bool:
        return all_proved(p.is_zero for p in self._blocks.values())

    def _is_known_zero(self) -> bool:
        return not self._blocks

    def _bits(self) -> int:
        return sum(c._bits() + p._bits() for c, p in self._blocks.items())


class ExponentialPolynomialRing(ElementaryRing[ExponentialPolynomial]):
    """The exponential polynomials over a field of characteristic 0. The key of x^k·exp(cx) is (k, c).

    ``evaluation`` is ``"origin"``, the value at 0, or ``"constant_term"``, which is not multiplicative.

    >>> ExponentialPolynomialRing(QQ)("exp(2*x)").integral()
    -1/2 + 1/2*exp(2*x)
    >>> ExponentialPolynomialRing(QQ, evaluation="constant_term")("exp(2*x)").integral()
    1/2*exp(2*x)
    """

    def __init__(self, constants: Parent, evaluation: str = "origin", names: object = "x") -> None:
        if constants not in Rings().Field().ContainingRationals():
            raise DomainError(f"ExponentialPolynomialRing needs a field of characteristic 0 like QQ, not {constants}")
        if evaluation not in ("origin", "constant_term"):
            raise DomainError(f'the evaluation is "origin" or "constant_term", not {brief(evaluation)}')
        category = IntegroDifferentialRings()
        super().__init__(constants, category.MultiplicativeEvaluation() if evaluation == "origin" else category, names)
        self._evaluation = evaluation
        self._polynomial_ring = PolynomialRing(constants, names)

    @cached_property
    def _i(self) -> Constant:
        return sqrt(self._base(-1))

    def one_basis(self) -> Key:
        return 0, self._base.zero()

    def some_basis(self) -> list[tuple[int, Rate]]:
        return [(1, 0), (0, 1), (0, -1), (2, self._base(-1) / 2), (1, 2)]

    @checks_keys
    def product_on_basis(self, a: Key, b: Key) -> Mapping[Key, object]:
        return {(a[0] + b[0], a[1] + b[1]): 1}

    @checks_keys
    def derivative_on_basis(self, a: Key) -> Mapping[Key, object]:
        k, c = a
        return {(k - 1, c): k, (k, c): c}

    @checks_keys
    def integral_on_basis(self, a: Key) -> Mapping[Key, object]:
        return self.monomial(a)._integral_()._terms()

    def _exponents(self, key: Key) -> Exponents:
        return key[0], 0, key[1] or 0

    def _key(self, k: int, n: int, c: Rate) -> Key | None:
        if k < 0 or n:
            return None
        if isinstance(c, int):
            return k, self._base(c) if c else self._base.zero()
        return k, c if c._parent is self._base else self._base(c)

    def _checked_key(self, key: object) -> Key:
        k, c = key_pair(key, self)
        return checked_exponent(k, self, key), self._base(c)

    def _evaluation_functional(self) -> Functional | None:
        return self.evaluation_at(0) if self._evaluation == "origin" else None

    def _from_blocks(self, pairs: Iterable[tuple[Constant, Polynomial]]) -> ExponentialPolynomial:
        blocks: dict[Constant, Polynomial] = {}
        for c, p in pairs:
            known = blocks.get(c)
            blocks[c] = p if known is None else known._add_(p)
        return ExponentialPolynomial(self, {c: p for c, p in blocks.items() if not p._is_known_zero()})

    def _from_terms(self, terms: Terms) -> ExponentialPolynomial:
        blocks: dict[Constant, Terms] = {}
        for (k, c), a in terms.items():
            blocks.setdefault(c, {})[k] = a
        return ExponentialPolynomial(self, {c: self._polynomial_ring._from_terms(p) for c, p in blocks.items()})

    def sum(self, summands: Iterable[object]) -> ExponentialPolynomial:
        blocks = (block for summand in summands for block in self(summand)._blocks.items())
        return self._from_blocks(self._polynomial_ring._sums(blocks).items())

    def _shown_options(self) -> str:
        return ("" if self._evaluation == "origin" else f", evaluation={self._evaluation!r}") + super()._shown_options()

    def _latex_generators(self, x: str) -> str:
        return f"[{x}, e^{{c{x}}}]"
