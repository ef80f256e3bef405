"""Fundamental systems by formula, in any commutative ring that holds the result.

Each method takes the coefficients of the operator. It gives ``None`` if the operator is not of its kind, and raises
``DomainError`` with what the ring lacks if it is.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from categories import DomainError, IdalgError, Parent, UnsupportedError, brief
from idalg.arith.factoring import factors
from idalg.arith.linear_algebra import Span
from idalg.constants.base import ComplexNumber
from idalg.constants.functions import cos, exp, sin, sqrt
from idalg.expr.printing import printed_terms
from idalg.expr.terms import combination, power, written
from idalg.ore.local import theta_form
from idalg.rings.base import AFunction, Constant, DifferentialRing, Function
from idalg.rings.one_variable import OneVariable

Lack = Callable[[list[Constant]], IdalgError]  # the error for a factor that has no root
Signs = Callable[[Constant], int | None]  # the sign of a constant, where the caller knows it


def _no_sign(c: Constant) -> None:
    return None


def variable_of(ring: DifferentialRing[AFunction]) -> AFunction:
    """An element with the derivative 1: the ring's generator if that is one."""
    generators = ring.gens()
    return generators[0] if generators and (generators[0].derivative() - 1)._is_known_zero() else ring.one().integral()


def ratios(functions: Sequence[Function]) -> list[Constant] | None:
    """The constants that turn the last function into each one, if there are such."""
    ring = functions[-1].parent()
    _, rows, _ = ring._sparse_coordinates(functions)
    span = Span(ring.base_ring())
    span.add(rows[-1])
    found = [row.get(0, ring.base_ring().zero()) for row in map(span.coordinates, rows) if row is not None]
    return found if len(found) == len(functions) else None


def _conjugate(c: Constant) -> Constant:
    return c.conjugate() if isinstance(c, ComplexNumber) else c


def _frequencies(
    polynomial: list[Constant], field: Parent, lack: Lack, sign_of: Signs
) -> list[tuple[Constant, Constant, int]]:
    """The roots a, and the pairs of roots a ± iw of a real polynomial, as (a, w, multiplicity)."""
    found, is_real = [], all(c == _conjugate(c) for c in polynomial)
    for factor, m in factors(polynomial, field):
        root = -factor[0]
        if len(factor) > 2:
            found += [(a, w, m) for a, w in _pair_of_roots(factor, lack, sign_of)]
        elif not is_real or root == _conjugate(root):
            found.append((root, field.zero(), m))
        else:
            a = (root + _conjugate(root)) / 2
            w = (root - a) / sqrt(field(-1))
            if (a, w, m) not in found and (a, -w, m) not in found:
                found.append((a, -w if printed_terms(w)[0].numerator < 0 else w, m))  # either sign would do
    return found


def _pair_of_roots(factor: list[Constant], lack: Lack, sign_of: Signs) -> list[tuple[Constant, Constant]]:
    """The (a, w) for the roots of a quadratic. Both forms are right; that for r² − k is real if k is positive."""
    if len(factor) == 3:
        a, square = -factor[1] / 2, factor[0] - factor[1] ** 2 / 4
        with suppress(IdalgError):
            looks_negative = all(term.numerator < 0 for term in printed_terms(square))
            if (sign_of(square) or -looks_negative) < 0:
                return [(a + sign * sqrt(-square), a.parent().zero()) for sign in (1, -1)]
        with suppress(IdalgError):
            return [(a, sqrt(square))]
    raise lack(factor)


def _missing_roots(ring: Parent, name: str, factor: list[Constant]) -> IdalgError:
    """This proves nothing of a ring from elsewhere, which may hold cos(x) and sin(x) and have no i."""
    field, is_known = ring.base_ring(), isinstance(ring, OneVariable)
    terms = [(printed_terms(c), power("r", k)) for k, c in enumerate(factor) if c]
    other_way = "" if is_known else ", or your own solutions=..."
    return (DomainError if is_known else UnsupportedError)(
        f"the factor {written(combination(reversed(terms)))} of the {name} polynomial has no root in {field}, so a "
        f"larger field of constants is needed, such as ClosedFormField(){other_way}"
    )


def _solutions(
    polynomial: list[Constant],
    t: Callable[[], Function],
    lack: Lack,
    exponential: Callable[[Constant], Function],
    sign_of: Signs,
) -> list[Function]:
    """t^k·exp(rt) for the roots r. ``t()`` is asked for only where it is needed."""
    field = polynomial[0].parent()
    solutions = []
    for a, w, multiplicity in _frequencies(polynomial, field, lack, sign_of):
        try:
            waves = [cos(t() * w), sin(t() * w)] if w else [1]
        except DomainError:
            if isinstance(w, ComplexNumber):  # the roots are there, so it is the ring that lacks something
                raise
            raise lack([a * a + w * w, -2 * a, field.one()]) from None
        growth = exponential(a)
        solutions += [(t() ** k * growth if k else growth) * wave for k in range(multiplicity) for wave in waves]
    return solutions


def constant_coefficients(coefficients: Sequence[Function], sign_of: Signs = _no_sign) -> list[Function] | None:
    """x^k·exp(rx), for the roots r of the characteristic polynomial."""
    polynomial = ratios(coefficients)
    if polynomial is None:
        return None
    x = variable_of(coefficients[0].parent())
    lack = partial(_missing_roots, x.parent(), "characteristic")
    return _solutions(polynomial, lambda: x, lack, lambda r: exp(x * r), sign_of)


def euler(coefficients: Sequence[Function], sign_of: Signs = _no_sign) -> list[Function] | None:
    """x^r·log(x)^k for a multiple of Σ c_j·x^j·D^j, where r is a root of Σ c_j·r(r − 1)…(r − j + 1)."""
    n, x = len(coefficients) - 1, variable_of(coefficients[0].parent())
    c = ratios([f * x ** (n - j) for j, f in enumerate(coefficients)])
    if c is None:
        return None
    lack = partial(_missing_roots, x.parent(), "indicial")
    return _solutions(theta_form(c), lambda: x.inverse().integral(), lack, lambda r: x**r, sign_of)


def first_order(coefficients: Sequence[Function]) -> list[Function] | None:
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
