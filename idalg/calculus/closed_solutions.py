"""Fundamental systems by formula, in any commutative ring that holds the result.

Each method takes the coefficients of the operator. It gives ``None`` if the operator is not of its kind, and raises
``DomainError`` with what the ring lacks if it is.
"""

from collections.abc import Sequence
from typing import Any

from categories import DomainError, IdalgError, Parent, brief, gives
from idalg.arith.factoring import factors, falling_factorials
from idalg.arith.linear_algebra import Span
from idalg.constants.functions import cos, exp, sin, sqrt
from idalg.rings.polynomial import PolynomialRing


def variable_of(ring: Any) -> Any:
    """An element with the derivative 1: the ring's generator if that is one."""
    generators = ring.gens()
    return generators[0] if generators and (generators[0].derivative() - 1)._is_known_zero() else ring.one().integral()


def ratios(functions: Sequence[Any]) -> list[Any] | None:
    """The constants that turn the last function into each one, if there are such."""
    ring = functions[-1].parent()
    constants = ring.base_ring()
    rows = [row if hasattr(row, "items") else dict(enumerate(row)) for row in ring._coordinates_(functions)[1]]
    vectors = [{place: constants(c) for place, c in row.items()} for row in rows]
    span = Span(constants)
    span.add(vectors[-1])
    found = [span.coordinates(vector) for vector in vectors]
    return None if None in found else [row.get(0, constants.zero()) for row in found if row is not None]


def _is_real(c: Any) -> bool:
    return not hasattr(c, "conjugate") or c.conjugate() == c


def _frequencies(polynomial: Sequence[Any], field: Any, name: str) -> list[tuple[Any, Any, int]]:
    """The roots a, and the pairs of roots a ± iw of a real polynomial, as (a, w, multiplicity)."""
    found, pairs_up = [], all(map(_is_real, polynomial))
    for factor, m in factors(polynomial, field):
        root = -factor[0]
        if len(factor) == 2 and (not pairs_up or _is_real(root)):
            found.append((root, field.zero(), m))
        elif len(factor) == 2:
            a = (root + root.conjugate()) / 2
            w = (root - a) / sqrt(field(-1))
            if (a, w, m) not in found and (a, -w, m) not in found:
                found.append((a, -w if repr(w).startswith("-") else w, m))
        else:
            found.append((*_complex_pair(factor, field, name), m))
    return found


def _complex_pair(factor: list[Any], field: Any, name: str) -> tuple[Any, Any]:
    try:
        if len(factor) == 3:
            return -factor[1] / 2, sqrt(factor[0] - factor[1] ** 2 / 4)
    except IdalgError:
        pass
    raise _missing_roots(factor, field, name)


def _missing_roots(factor: list[Any], field: Any, name: str) -> DomainError:
    shown = repr(PolynomialRing(field, "_r")(factor)).replace("_r", "r")
    return DomainError(
        f"the factor {shown} of the {name} polynomial has no root in {field}, so a larger field of constants is "
        "needed, such as ClosedFormField()"
    )


def _solutions(polynomial: list[Any], t: Any, name: str, exponential: Any) -> list[Any]:
    """t^k·exp(rt) for the roots r. ``t()`` is asked for only where it is needed."""
    field = polynomial[0].parent()
    solutions = []
    for a, w, multiplicity in _frequencies(polynomial, field, name):
        try:
            waves = [cos(w * t()), sin(w * t())] if w else [1]
        except DomainError:
            if gives(field, Parent._factors):
                raise
            raise _missing_roots([a * a + w * w, -2 * a, field.one()], field, name) from None
        growth = exponential(a)
        solutions += [(t() ** k if k else 1) * growth * wave for k in range(multiplicity) for wave in waves]
    return solutions


def constant_coefficients(coefficients: Sequence[Any]) -> list[Any] | None:
    """x^k·exp(rx), for the roots r of the characteristic polynomial."""
    polynomial = ratios(coefficients)
    if polynomial is None:
        return None
    x = variable_of(coefficients[0].parent())
    return _solutions(polynomial, lambda: x, "characteristic", lambda r: exp(r * x))


def euler(coefficients: Sequence[Any]) -> list[Any] | None:
    """x^r·log(x)^k for a multiple of Σ c_j·x^j·D^j, where r is a root of Σ c_j·r(r − 1)…(r − j + 1)."""
    n, x = len(coefficients) - 1, variable_of(coefficients[0].parent())
    c = ratios([f * x ** (n - j) for j, f in enumerate(coefficients)])
    if c is None:
        return None
    table = falling_factorials(n)
    indicial = [sum(row[i] * a for row, a in zip(table[i:], c[i:], strict=True)) for i in range(n + 1)]
    return _solutions(indicial, lambda: x.inverse().integral(), "indicial", lambda r: x**r)


def first_order(coefficients: Sequence[Any]) -> list[Any] | None:
    """exp(−∫a) for D + a."""
    if len(coefficients) != 2:
        return None
    try:
        exponent = -(coefficients[0] / coefficients[1]).integral()
    except IdalgError:
        return None
    try:
        return [exp(exponent)]
    except DomainError as error:
        raise DomainError(f"the solution is the exponential of {brief(exponent)}, and {error}") from None
