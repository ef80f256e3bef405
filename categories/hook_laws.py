"""What the optional hooks promise. A law here is tried only on a ring that writes one of the hooks that it names.

A hook may refuse: where it has no value, there is nothing to check.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import combinations
from operator import truediv
from typing import TYPE_CHECKING, TypeVar

from categories.category import Equations, Law
from categories.differential_rings import DifferentialRings
from categories.errors import DomainError, IdalgError, ParseError
from categories.hooks import writes
from categories.integro_differential_rings import IntegroDifferentialRings
from categories.rings import same_hash

if TYPE_CHECKING:
    from categories.element import Element
    from categories.interfaces import Function, Functions
    from categories.morphism import Morphism
    from categories.parent import Parent

T = TypeVar("T")


def hook_law(name: str, *hooks: str) -> Callable[[Callable[..., Equations]], Law]:
    return lambda equations: Law(name, equations, hooks=hooks)


def _given(compute: Callable[..., T], *arguments: object) -> T | None:
    """The value, or ``None`` if it is refused."""
    try:
        return compute(*arguments)
    except (IdalgError, ZeroDivisionError):
        return None


def _is_denied(compute: Callable[[], object]) -> bool:
    """Whether the ring says that there is no such value."""
    try:
        compute()
    except IdalgError as error:
        return isinstance(error, DomainError)
    return False


def _starts_at(f: Function, value: int) -> bool:
    """Whether E is the value at a point, and f has this value there."""
    return f.parent() in IntegroDifferentialRings().MultiplicativeEvaluation() and f.evaluation() == value


class RingHooks:
    """The laws for the hooks of ``Element`` and ``Parent``."""

    @hook_law("equality", "_eq_")
    def _equality(self, R: Parent, f: Element, g: Element) -> Equations:
        yield f == f + g, g.is_zero()
        yield f + g == f, g.is_zero()

    @hook_law("what is known to be zero is zero", "_is_known_zero", "_is_plainly_zero")
    def _known_zero(self, R: Parent, f: Element) -> Equations:
        if f._is_known_zero() or f._is_plainly_zero():
            yield f, R.zero()

    @hook_law("an inverse is an inverse", "_inverse_", "inverse_on_basis")
    def _inverse(self, R: Parent, f: Element) -> Equations:
        if (inverse := _given(f.inverse)) is not None:
            yield f * inverse, 1
            if not R.is_commutative():
                yield inverse * f, 1
            yield _is_denied(inverse.inverse), False

    @hook_law("a unit is not denied its inverse", "_inverse_", "inverse_on_basis")
    def _units(self, R: Parent, f: Element) -> Equations:
        if any((f * g - 1)._is_known_zero() and g * f == 1 for g in (f, *R.gens())):
            yield _is_denied(f.inverse), False

    @hook_law("a right inverse is a right inverse", "_right_inverse_")
    def _right_inverse(self, R: Parent, f: Element) -> Equations:
        if (inverse := _given(f._right_inverse_)) is not None:
            yield f * inverse, 1

    @hook_law("a quotient times the divisor is the dividend", "_div_")
    def _quotient(self, R: Parent, f: Element, g: Element) -> Equations:
        for dividend in (f, f * g):
            if (quotient := _given(truediv, dividend, g)) is not None:
                yield quotient * g, dividend

    @hook_law("powers are repeated products", "_pow_")
    def _powers(self, R: Parent, f: Element) -> Equations:
        square = f * f
        yield f**1, f
        yield f**2, square
        yield f**3, square * f

    @hook_law("the n-th power of an n-th root", "_root_", "root_on_basis")
    def _roots(self, R: Parent, f: Element) -> Equations:
        for radicand, n in ((f, 2), (f, 3), (f * f, 2)):
            if (root := _given(radicand._root_, n)) is not None:
                yield root**n, radicand

    @hook_law("rational powers", "_general_pow_")
    def _rational_powers(self, R: Parent, f: Element) -> Equations:
        for base in (f, f * f):
            if (power := _given(base.__pow__, Fraction(3, 2))) is not None:
                yield power * power, base**3

    @hook_law("the elementary functions at 0 and 1", "_exp_", "_log_", "_sin_", "_cos_", "_sinh_", "_cosh_")
    def _first_values(self, R: Parent) -> Equations:
        zero, one = R.zero(), R.one()
        ones, zeros = (zero._exp_, zero._cos_, zero._cosh_), (zero._sin_, zero._sinh_, one._log_)
        for functions, expected in ((ones, one), (zeros, zero)):
            yield from ((value, expected) for value in map(_given, functions) if value is not None)

    @hook_law("exp(2f) = exp(f)^2", "_exp_")
    def _exponential(self, R: Parent, f: Element) -> Equations:
        if (g := _given(f._exp_)) is not None:
            yield (f + f)._exp_(), g * g

    @hook_law("log(f^2) = 2 log(f), up to a period", "_log_")
    def _logarithm(self, R: Parent, f: Element) -> Equations:
        if (g := _given(f._log_)) is not None:
            period = (f * f)._log_() - 2 * g
            if period._as_fraction() is not None:  # of the multiples of 2πi, only 0 is rational
                yield period, 0

    @hook_law("a rational number is its fraction", "_as_fraction", "_as_integer")
    def _fractions(self, R: Parent, f: Element) -> Equations:
        if (fraction := f._as_fraction()) is not None:
            yield f * fraction[1], fraction[0]
        if (n := f._as_integer()) is not None:
            yield f, n

    @hook_law("integers are sums of ones", "_from_int")
    def _integers(self, R: Parent) -> Equations:
        for n in (-2, 0, 1, 7):
            if (element := R._from_int(n)) is not None:
                yield element, R(n)

    @hook_law("the characteristic", "characteristic", "_eq_")
    def _characteristic(self, R: Parent) -> Equations:
        p = R.characteristic()
        yield R(p), R.zero()
        for n in (2, 3, 5, 7):
            yield R(n).is_zero(), p != 0 and n % p == 0

    @hook_law("text reads back", "_repr_", "_repr_term", "_printed_terms", "_printed_monomial", "_expr_", "gens")
    def _text(self, R: Parent, f: Element) -> Equations:
        text = repr(f)
        try:
            copy = R(text)
        except (ParseError, TypeError):  # text need not be a formula, but a formula must be the right one
            return
        yield copy, f


class FunctionHooks:
    """The laws for the hooks of differential rings and their elements."""

    @hook_law("only a constant function is zero", "_eq_", "_is_known_zero")
    def _zero_is_constant(self, R: Functions, f: Function) -> Equations:
        if f.is_zero():
            yield f.derivative(), 0

    @hook_law("the product with a constant", "_scaled")
    def _scaling(self, R: Functions, f: Function, c: Element) -> Equations:
        yield f._scaled(c), f * R(c)

    @hook_law("a constant function is its constant", "_as_constant")
    def _constants(self, R: Functions, f: Function) -> Equations:
        if (constant := f._as_constant()) is not None:
            yield R(constant), f
        yield R(-1)._as_constant(), R.base_ring()(-1)

    @hook_law("the differential equation of exp", "_exp_")
    def _exponential(self, R: Functions, f: Function) -> Equations:
        if R.is_commutative() and (g := _given(f._exp_)) is not None:
            yield g.derivative(), f.derivative() * g

    @hook_law("the differential equation of log", "_log_")
    def _logarithm(self, R: Functions, f: Function) -> Equations:
        if R.is_commutative() and (g := _given(f._log_)) is not None:
            yield g.derivative() * f, f.derivative()
            if _starts_at(f, 1):
                yield g.evaluation(), 0

    @hook_law("the differential equations of sin and cos", "_sin_", "_cos_")
    def _circular(self, R: Functions, f: Function) -> Equations:
        return _waves(f, _given(f._sin_), _given(f._cos_), -1)

    @hook_law("the differential equations of sinh and cosh", "_sinh_", "_cosh_")
    def _hyperbolic(self, R: Functions, f: Function) -> Equations:
        return _waves(f, _given(f._sinh_), _given(f._cosh_), 1)

    @hook_law("the value at a point keeps sums and products", "_value_at_", "_as_point")
    def _values(self, R: Functions, f: Function, g: Function) -> Equations:
        if (values := _given(lambda: (f(2), g(2)))) is not None:
            yield (f + g)(2), values[0] + values[1]
            yield (f * g)(2), values[0] * values[1]

    @hook_law("the values of 1 and of x", "_value_at_", "_as_point")
    def _variable(self, R: Functions) -> Equations:
        yield R.one()(2), 1
        x = R.one().integral()
        yield x(3) - x(1), 2

    @hook_law("the functional that is the evaluation", "_evaluation_functional")
    def _functional(self, R: Functions, f: Function) -> Equations:
        if (functional := R._evaluation_functional()) is not None:
            yield functional(f), f.evaluation()

    @hook_law("the order of 0 and of 1", "_vanishes_below")
    def _orders(self, R: Functions) -> Equations:
        yield R.zero()._vanishes_below(2), True
        yield R.one()._vanishes_below(1), False

    @hook_law("coordinates span, and are unique in an independent family", "_coordinates_")
    def _coordinates(self, R: Functions, f: Function, g: Function) -> Equations:
        elements = [f, g, f + g, R.one(), f * f, g * g]
        try:
            family, rows, is_independent = R._sparse_coordinates(elements)
        except DomainError as error:  # these elements are in the ring, so the rows are malformed
            raise ValueError(error) from None
        for element, row in zip(elements, rows, strict=True):
            yield R.sum(c * family[place] for place, c in row.items()), element
        if is_independent:
            for place in range(len(family)):
                yield rows[2].get(place, 0), rows[0].get(place, 0) + rows[1].get(place, 0)
            yield from ((relation._is_known_zero(), False) for relation in _short_relations(family[:6], rows[3]))


def _short_relations(family: list[Function], row_of_one: dict[int, Element]) -> Iterator[Function]:
    """Some combinations that are not zero if the family is independent: a, a ± b and a ± b ± 1."""
    yield from family
    for (i, a), (j, b) in combinations(enumerate(family), 2):
        for combined in (a + b, a - b):
            yield combined
            if not row_of_one.keys() <= {i, j}:
                yield from (combined + 1, combined - 1)


def _waves(f: Function, odd: Function | None, even: Function | None, sign: int) -> Equations:
    """The equations of s(f) and c(f), where s′ = c, c′ = sign·s, s(0) = 0 and c(0) = 1."""
    if not f.parent().is_commutative():
        return
    slope = f.derivative()
    if odd is not None and even is not None:
        yield odd.derivative(), slope * even
        yield even.derivative(), sign * slope * odd
        yield even * even - sign * odd * odd, 1
    elif odd is not None:
        yield odd.derivative() ** 2, slope**2 * (1 + sign * odd * odd)
    elif even is not None:
        yield even.derivative() ** 2, sign * slope**2 * (even * even - 1)
    if odd is not None and _starts_at(f, 0):
        yield odd.derivative().evaluation(), slope.evaluation()
    if even is not None and _starts_at(f, 0):
        yield even.evaluation(), 1


class CoercionHooks:
    """The laws for the hooks of the target of a coercion."""

    @hook_law("equal elements of two rings hash alike", "_hash_")
    def _hashing(self, phi: Morphism, f: Element) -> Equations:
        # Modulo m a coercion need not be injective, and unequal elements cannot all have the hash of their image.
        if phi.codomain().characteristic() == 0 or phi.domain() is phi.codomain().base_ring():
            yield from same_hash(phi(f), f)


def _laws_in(holder: type, ring: Parent) -> list[Law]:
    laws = (member for member in vars(holder).values() if isinstance(member, Law))
    return [law for law in laws if any(writes(owner, name) for name in law.hooks for owner in (ring, ring.one()))]


def hook_laws(ring: Parent) -> list[Law]:
    """The laws for the hooks that the ring or its elements write."""
    return _laws_in(RingHooks, ring) + (_laws_in(FunctionHooks, ring) if ring in DifferentialRings() else [])


def coercion_laws(coercion: Morphism) -> list[Law]:
    return _laws_in(CoercionHooks, coercion.codomain())
