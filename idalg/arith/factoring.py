"""Factors and roots of polynomials over a field of constants. A polynomial lists its coefficients, lowest first."""

from collections.abc import Sequence
from typing import TypeVar

from categories import DomainError, Element, Parent, require_within
from categories.parent import Factorization

E = TypeVar("E", bound=Element)


def factors(coefficients: Sequence[E], field: Parent[E]) -> Factorization[E]:
    """The monic irreducible factors of a polynomial that is not zero, with their multiplicities."""
    if not field.is_field():
        raise DomainError(f"polynomials are factored only over fields, and {field} is not one")
    places = [k for k, c in enumerate(coefficients) if c]
    if not places:
        raise DomainError("the zero polynomial has no factorization")
    monic = [field(c) / coefficients[places[-1]] for c in coefficients[places[0] : places[-1] + 1]]
    found = [([field.zero(), field.one()], places[0])] if places[0] else []
    if len(monic) <= 2:
        return found + [(monic, 1)] * (len(monic) == 2)
    require_within("steps", len(monic) ** 2, "factoring this polynomial")
    return found + field._factors(monic)


def roots(coefficients: Sequence[E], field: Parent[E]) -> list[tuple[E, int]]:
    """The roots that lie in the field, with their multiplicities."""
    return [(-factor[0], m) for factor, m in factors(coefficients, field) if len(factor) == 2]


def integer_roots(coefficients: Sequence[E], field: Parent[E]) -> dict[int, int]:
    """The integer roots in characteristic 0, with their multiplicities."""
    if (found := field._integer_roots([field(c) for c in coefficients])) is not None:
        return found
    return {n: m for root, m in roots(coefficients, field) if (n := root._as_integer()) is not None}


def taylor_shift(coefficients: Sequence[E], a: E | int) -> list[E]:
    """The coefficients of p(t + a)."""
    shifted = list(coefficients)
    for start in range(len(shifted) - 1):
        for k in range(len(shifted) - 2, start - 1, -1):
            shifted[k] += a * shifted[k + 1]
    return shifted


def falling_factorials(n: int) -> list[list[int]]:
    """The polynomials t(t − 1)…(t − j + 1) for j ≤ n. In θ = xD, they are the operators x^j·D^j."""
    table = [[1]]
    for j in range(n):
        table.append([lower - j * same for lower, same in zip([0, *table[-1]], [*table[-1], 0], strict=True)])
    return table
