"""Laurent polynomials with logarithms, C[x, 1/x, log x]. The evaluation is the constant term: E(x·1/x) ≠ E(x)E(1/x)."""

# mypy: disable-error-code="override"
# The ring has two classes of elements, so the result of a hook is not of the type Self.

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from operator import add
from typing import cast

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from categories import DomainError, IntegroDifferentialRings, Parent, Rings, limits, require_within
from idalg.constants.rationals import QQ, Rational, common_denominator
from idalg.rings.base import Constant, Function, Images
from idalg.rings.basis import SparseElement, Terms
from idalg.rings.elementary import (
    ElementaryElement,
    ElementaryRing,
    Exponents,
    FlintElement,
    Number,
    Rate,
    integral_by_parts,
)
from idalg.rings.functional import PointEvaluation
from idalg.rings.keys import checked_exponent, checks_keys, key_pair

Key = tuple[int, int]

_CONTEXT = fmpq_mpoly_ctx.get(("x", "log"), "lex")
_X = _CONTEXT.gen(0)

# So few terms are integrated faster from a table than by the recurrence.
_FEW = 16


@lru_cache(maxsize=256)
def _x_to(k: int) -> fmpq_mpoly:
    return _CONTEXT.term(exp_vec=(k, 0))


def _antiderivative(terms: Mapping[Key, Number]) -> dict[Key, Number]:
    """With t = log x, ∫x^k·p(log x) dx is ∫p(t)·exp((k + 1)t) dt."""
    by_power: dict[int, dict[int, Number]] = {}
    for (k, n), c in terms.items():
        by_power.setdefault(k + 1, {})[n] = c
    result = {(0, n + 1): c / (n + 1) for n, c in by_power.pop(0, {}).items()}
    for k, polynomial in by_power.items():
        for n, c in integral_by_parts(polynomial, k).items():
            result[k, n] = c
    return result


@lru_cache(maxsize=4096)
def _monomial_integral(shift: int, k: int, n: int) -> fmpq_mpoly:
    """The p with ∫x^(shift + k)·log(x)^n = x^(shift + 1)·p."""
    return _CONTEXT.from_dict({(k, m): c for (_, m), c in _antiderivative({(shift + k, n): fmpq(1)}).items()})


class LaurentLog(ElementaryElement):
    """An element of ``LaurentLogRing``."""

    __slots__ = ()
    _parent: LaurentLogRing

    def _evaluation_(self) -> Constant:
        return self._constant_term()


class SparseLaurentLog(LaurentLog, SparseElement):
    __slots__ = ()


class FlintLaurentLog(LaurentLog, FlintElement):
    """x^shift times a FLINT polynomial over QQ in x and log x."""

    __slots__ = ("_shift",)

    def __init__(self, parent: LaurentLogRing, flint: fmpq_mpoly, shift: int, height: int) -> None:
        self._parent = parent
        self._flint = flint
        self._shift = shift
        self._height = height

    def _values(self) -> dict[Key, fmpq]:
        p, shift = self._flint, self._shift
        if len(p) == 1:
            k, n = p.monomial(0)
            return {(int(k) + shift, int(n)): p.coefficient(0)}
        return {(int(k) + shift, int(n)): c for (k, n), c in zip(p.monoms(), p.coeffs(), strict=True)}

    def _terms(self) -> Terms:
        return {key: Rational(QQ, c) for key, c in self._values().items()}

    def _measured(self) -> int:
        values = self._flint.coeffs()
        denominator = common_denominator(values)
        shared = limits.bits if denominator is None else 2 * denominator.bit_length()
        self._height = shared + max((c.height_bits() for c in values), default=0)
        return self._height

    def _add_(self, other: LaurentLog) -> LaurentLog:
        if type(other) is not FlintLaurentLog:
            return LaurentLog._add_(self, other)
        p, q, gap = self._flint, other._flint, self._shift - other._shift
        height, length = self._height + other._height + 64, len(p) + len(q)
        if length * height > limits._least_bits and not (height := self._joint_height(other, length)):
            return LaurentLog._add_(self, other)
        if gap >= 0:
            return FlintLaurentLog(self._parent, (p * _x_to(gap) if gap else p) + q, other._shift, height)
        return FlintLaurentLog(self._parent, p + q * _x_to(-gap), self._shift, height)

    def _mul_(self, other: LaurentLog) -> LaurentLog:
        if type(other) is not FlintLaurentLog:
            return LaurentLog._mul_(self, other)
        p, q = self._flint, other._flint
        if p.is_one():
            return FlintLaurentLog(self._parent, q, self._shift + other._shift, other._height)
        length = len(p) * len(q)
        if length > 1000:
            length = min(length, math.prod(int(a + b) + 1 for a, b in zip(p.degrees(), q.degrees(), strict=True)))
        height = self._joint_height(other, length)
        if not height:
            require_within("bits", length * (self._height + other._height + 64), "this product")
        return FlintLaurentLog(self._parent, p * q, self._shift + other._shift, height)

    def _scaled(self, c: Rational) -> LaurentLog:
        height = self._height + 2 * c._value.height_bits()
        if len(self._flint) * height > limits.bits:
            return self._mul_(self._parent._from_constant(c))
        return FlintLaurentLog(self._parent, self._flint * c._value, self._shift, height)

    def _neg_(self) -> LaurentLog:
        return FlintLaurentLog(self._parent, -self._flint, self._shift, self._height)

    def _derivative_(self) -> LaurentLog:
        # ∂(x^s·p) = x^(s−1)·(s·p + x·∂p/∂x + ∂p/∂log)
        p, shift = self._flint, self._shift
        derivative = _X * p.derivative(0) + p.derivative(1)
        if shift:
            derivative += p * shift
        return FlintLaurentLog(self._parent, derivative, shift - 1, self._height + shift.bit_length() + 64)

    def _integral_(self) -> LaurentLog:
        p, shift = self._flint, self._shift
        if 0 < len(p) <= _FEW and abs(shift) < 2**32 and p.total_degree() <= 4 * _FEW:
            first, *others = [
                _monomial_integral(shift, int(k), int(n)) * c for (k, n), c in zip(p.monoms(), p.coeffs(), strict=True)
            ]
            return FlintLaurentLog(self._parent, sum(others, first), shift + 1, self._height + 2**16)
        return self._parent._from_values(_antiderivative(self._values()))

    def _constant_term(self) -> Constant:
        return Rational(QQ, self._flint[-self._shift, 0]) if self._shift <= 0 else QQ.zero()

    def _eq_(self, other: LaurentLog) -> bool:
        if type(other) is FlintLaurentLog and self._shift == other._shift:
            return self._flint == other._flint
        return LaurentLog._sub_(self, other).is_zero()


class LaurentLogRing(ElementaryRing[LaurentLog]):
    """C[x, 1/x, log x], for constants that contain the rationals. The key of x^k·log(x)^n is (k, n).

    >>> R = LaurentLogRing(QQ)
    >>> R("log(x)/x^2").integral()
    -log(x)/x - 1/x
    """

    Element = SparseLaurentLog

    def __init__(self, constants: Parent, names: object = "x") -> None:
        if constants not in Rings().ContainingRationals():
            raise DomainError(f"LaurentLogRing divides by integers, which {constants} cannot; use QQ or an extension")
        super().__init__(constants, IntegroDifferentialRings(), names)

    def one_basis(self) -> Key:
        return 0, 0

    def some_basis(self) -> list[Key]:
        return [(1, 0), (-1, 0), (0, 1), (-2, 1), (2, 2)]

    @checks_keys
    def product_on_basis(self, a: Key, b: Key) -> Mapping[Key, object]:
        return {(a[0] + b[0], a[1] + b[1]): 1}

    @checks_keys
    def derivative_on_basis(self, a: Key) -> Mapping[Key, object]:
        k, n = a
        return {(k - 1, n): k, (k - 1, n - 1): n}

    @checks_keys
    def integral_on_basis(self, a: Key) -> Mapping[Key, object]:
        return _antiderivative({a: Fraction(1)})

    def _exponents(self, key: Key) -> Exponents:
        return key[0], key[1], 0

    def _key(self, k: int, n: int, c: Rate) -> Key | None:
        return None if c or n < 0 else (k, n)

    def _checked_key(self, key: object) -> Key:
        k, n = key_pair(key, self)
        return checked_exponent(k, self, key, least=-math.inf), checked_exponent(n, self, key)

    def evaluation_at(self, point: object) -> PointEvaluation:
        if self._base(point).is_zero():
            raise DomainError(f"the elements of {self} have no value at 0; use the evaluation E, the constant term")
        return super().evaluation_at(point)

    def _from_values(self, values: dict[Key, fmpq]) -> LaurentLog:
        shift = min(values)[0] if values else 0
        if len(values) <= _FEW:
            flint = _CONTEXT.from_dict({(k - shift, n): c for (k, n), c in values.items()})
            return FlintLaurentLog(self, flint, shift, 2 * sum(map(fmpq.height_bits, values.values())))
        # FLINT keeps one denominator for all terms, and would rescale them at each new one.
        denominator = common_denominator(values.values())
        if denominator is None:
            return SparseLaurentLog(self, {key: Rational(QQ, c) for key, c in values.items() if c})
        flint = _CONTEXT.from_dict({(k - shift, n): (c * denominator).p for (k, n), c in values.items()}) / denominator
        height = 2 * denominator.bit_length() + max(map(fmpq.height_bits, values.values()))
        return FlintLaurentLog(self, flint, shift, height)

    def _from_terms(self, terms: Terms) -> LaurentLog:
        if self._base is not QQ:
            return SparseLaurentLog(self, terms)
        return self._from_values({key: c._value for key, c in cast("dict[Key, Rational]", terms).items()})

    def _from_int(self, n: int) -> LaurentLog | None:
        return FlintLaurentLog(self, _CONTEXT.constant(n), 0, 2 * n.bit_length() + 2) if self._base is QQ else None

    def _from_constant(self, c: Constant) -> LaurentLog:
        if type(c) is not Rational:
            return super()._from_constant(c)
        return FlintLaurentLog(self, _CONTEXT.constant(c._value), 0, 2 * c._value.height_bits())

    def _linear_images(self, functions: Sequence[Function], images_of: Images) -> Sequence[LaurentLog]:
        held = [f for f in functions if type(f) is FlintLaurentLog]
        if len(held) < len(functions):
            return super()._linear_images(functions, images_of)
        expansions = [f._values() for f in held]
        given = images_of(set().union(*expansions))
        images = {key: f for key, f in given.items() if type(f) is FlintLaurentLog}
        height = sum(f._measured() + 64 for f in images.values())
        bits = sum(len(f._flint) for f in images.values()) * (height + max(f._height for f in held))
        if len(images) < len(given) or bits > limits.bits:
            return super()._linear_images(functions, lambda keys: given)
        shift = min(f._shift for f in images.values())
        bare = {key: f._flint * _x_to(f._shift - shift) for key, f in images.items()}
        sums = (reduce(add, [bare[key] * c for key, c in values.items()]) for values in expansions)
        return [FlintLaurentLog(self, p, shift, height + f._height) for p, f in zip(sums, held, strict=True)]

    def _embedded_terms(self, f: LaurentLog) -> Sequence[tuple[Key, LaurentLog]]:
        if type(f) is not FlintLaurentLog:
            return super()._embedded_terms(f)
        constant = _CONTEXT.constant
        return [(key, FlintLaurentLog(self, constant(c), 0, 2 * c.height_bits())) for key, c in f._values().items()]

    def _latex_generators(self, x: str) -> str:
        return rf"[{x}, {x}^{{-1}}, \log {x}]"
