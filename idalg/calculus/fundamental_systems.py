"""Fundamental systems of linear differential operators, and their Wronskians."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar, cast

from categories import (
    DomainError,
    Rings,
    UndecidableError,
    UnsupportedError,
    as_element,
    brief,
    limits,
    require_within,
)
from categories.coercion import Rules
from idalg.arith.linear_algebra import adjugate_times, characteristic_polynomial, determinant
from idalg.calculus import closed_solutions
from idalg.calculus.hypotheses import coefficients_of, inverse_of, meeting_ring, require_category, ring_of
from idalg.constants.matrices import Matrix
from idalg.operators.element import Operator
from idalg.ore.ansatz import elementary_solutions, operator_with
from idalg.ore.frobenius import frobenius_solutions, ordinary_solutions, system_solution
from idalg.ore.local import at_origin
from idalg.ore.rational_solutions import rational_solutions
from idalg.rings.base import AFunction, DifferentialRing, Function
from idalg.rings.elementary import ElementaryElement, ElementaryRing
from idalg.rings.hurwitz import HurwitzPolynomialRing
from idalg.rings.induced import InducedElement
from idalg.rings.matrices import FunctionMatrices, FunctionMatrix
from idalg.rings.polynomial import PolynomialRing
from idalg.rings.series.element import Series
from idalg.rings.series.laurent import LaurentLogSeriesRing
from idalg.rings.series.ring import HurwitzSeriesRing, PowerSeriesRing, SeriesRing
from idalg.special.dfinite.element import DFiniteFunction
from idalg.special.dfinite.ring import DFiniteRing
from idalg.special.hyperlogarithms.element import Hyperlogarithm
from idalg.special.hyperlogarithms.ring import HyperlogarithmRing

T = TypeVar("T")
System = Sequence[Function]
Rows = Sequence[Sequence[Function]]

# The methods that need a ring of a particular kind: (ring, coefficients) gives a fundamental system, or None.
ring_methods: Rules[System] = Rules("ring_methods")


def wronskian_rows(functions: Sequence[AFunction]) -> list[list[AFunction]]:
    require_within("steps", len(functions) ** 3, "a Wronskian matrix of this size")  # it is made to be inverted
    rows = [list(functions)]
    while len(rows) < len(functions):
        rows.append([f.derivative() for f in rows[-1]])
    return rows


def wronskian(functions: Iterable[object]) -> Function:
    """det(∂ⁱf_j), without division. In an integral domain it is zero exactly if the functions are linearly dependent.

    >>> R = LaurentLogRing(QQ)
    >>> wronskian([R("x"), R("x*log(x)")])
    x
    """
    functions = list(functions) if isinstance(functions, Iterable) else []
    rings = [f.parent() for f in map(as_element, functions) if isinstance(f, Function)]
    if not rings:
        raise TypeError("wronskian needs a list of elements of a differential ring, as in wronskian([f, g])")
    ring = meeting_ring(rings[0], functions)
    require_category(ring, Rings().Commutative(), "a commutative ring", "the Wronskian")
    require_within("steps", len(functions) ** 4 // 4, "this Wronskian")
    return determinant(wronskian_rows(list(map(ring, functions))), ring)


def fundamental_system(operator: Operator) -> Any:  # a list or a matrix, by the ring
    """As many independent solutions of L(y) = 0 as the order of L; for a first-order system, a fundamental matrix.

    >>> fundamental_system(OperatorRing(LaurentLogRing(QQ))("x^2*D^2 - x*D + 1"))
    [x, x*log(x)]
    """
    ring, coefficients = ring_of(operator), coefficients_of(operator)
    require_within("steps", len(coefficients) ** 2, "a fundamental system of this order")
    try:
        if isinstance(ring, FunctionMatrices):
            return _fundamental_matrix(ring, list(map(ring, coefficients)))
        return solutions_of(coefficients)
    except (DomainError, UnsupportedError) as error:
        kind = DomainError if isinstance(error, DomainError) else UnsupportedError
        raise kind(f"found no fundamental system of {brief(operator)} in {ring}: {error}") from None


def _first_result(methods: Iterable[Callable[[], T | None]]) -> T:
    """The result of the first method that applies and succeeds, or else the first one's obstacle."""
    obstacles: list[Exception] = []
    for method in methods:
        try:
            if (result := method()) is not None:
                return result
        except (DomainError, UnsupportedError) as obstacle:
            obstacles.append(obstacle)
    raise obstacles[0] if obstacles else UnsupportedError("no method here applies; pass your own as solutions=...")


def solutions_of(coefficients: Sequence[Function]) -> list[Function]:
    """A fundamental system of Σ coefficients[j]·D^j, by the first method that gives one."""
    ring = coefficients[0].parent()
    if len(coefficients) == 1:
        return []
    plain = [f._plain for f in coefficients if isinstance(f, InducedElement)]
    if plain and plain[0].parent()._integrates:
        return list(map(ring, solutions_of(plain)))
    ring._require_integration()
    if lowest := next((j for j, f in enumerate(coefficients) if not f._is_known_zero()), 0):
        powers = [ring.one()]  # it is an equation for that derivative of y
        while len(powers) < lowest:
            powers.append(powers[-1].integral())
        return [*powers, *(y.integral(lowest) for y in solutions_of(coefficients[lowest:]))]
    methods: list[Callable[[System], System | None]] = [partial(ring_methods, ring)]
    if ring.is_commutative() and ring.base_ring() in Rings().Field().ContainingRationals():
        methods[:0] = [closed_solutions.constant_coefficients, closed_solutions.euler, closed_solutions.first_order]
    return list(_first_result(partial(method, coefficients) for method in methods))


def monic(coefficients: Sequence[AFunction]) -> list[AFunction]:
    """The coefficients below the leading one, divided by it."""
    scale = inverse_of(coefficients[-1], "the leading coefficient")
    return [scale * f for f in coefficients[:-1]]


@ring_methods.register(ElementaryRing, list)
def _by_ansatz(ring: ElementaryRing, coefficients: list[ElementaryElement]) -> System | None:
    if not ring.base_ring().is_field():
        return None
    solutions = elementary_solutions(coefficients)
    if len(solutions) < len(coefficients) - 1:
        raise DomainError(
            f"its solutions there are spanned by {brief(solutions)}; use a larger field of constants, a ring of "
            "series, or a ring that holds your own solutions=..."
        )
    return solutions


@ring_methods.register(SeriesRing, list)
def _by_power_series(ring: SeriesRing, coefficients: list[Series]) -> System:
    if coefficients[-1][0].is_unit() or not isinstance(ring, PowerSeriesRing):
        return ordinary_solutions(ring, monic(coefficients))
    with_poles = LaurentLogSeriesRing(ring.base_ring(), ring.variable_names())
    return list(map(ring, solutions_of(list(map(with_poles, coefficients)))))


@ring_methods.register(HurwitzPolynomialRing, list)
def _by_finite_series(ring: HurwitzPolynomialRing, coefficients: list[Function]) -> System:
    constants, names = ring.base_ring(), ring.variable_names()
    if constants in Rings().Field().ContainingRationals():
        return list(map(ring, solutions_of(list(map(PolynomialRing(constants, names), coefficients)))))
    series = HurwitzSeriesRing(constants, names)
    solutions = [series(y).truncate(limits.search) for y in solutions_of(list(map(series, coefficients)))]
    if any(sum(f * y.derivative(j) for j, f in enumerate(coefficients)) for y in solutions):
        raise UnsupportedError(f"its series do not end within {limits.search} terms; use HurwitzSeriesRing")
    return solutions


@ring_methods.register(LaurentLogSeriesRing, list)
def _by_frobenius(ring: LaurentLogSeriesRing, coefficients: list[Function]) -> System:
    with suppress(DomainError, UndecidableError, UnsupportedError):  # finite solutions keep equality decidable
        return list(map(ring, solutions_of(list(map(ring._polynomials, coefficients)))))
    lower = monic(coefficients)
    with suppress(DomainError):
        return list(map(ring, ordinary_solutions(ring._power_series, list(map(ring._power_series, lower)))))
    return frobenius_solutions(ring, lower)


@ring_methods.register(HyperlogarithmRing, list)
def _by_rational_factors(ring: HyperlogarithmRing, coefficients: list[Hyperlogarithm]) -> System | None:
    """A rational solution z splits off a first-order factor: the other solutions are z·∫v, for v of lower order."""
    polynomials = ring._cleared(coefficients)
    if polynomials is None:
        return None
    # The ansatz orders its basis by the exponents at 0, and that decides which fundamental system is given.
    operator, solutions = operator_with(coefficients), rational_solutions(polynomials, elementary_solutions)
    if not solutions:
        raise DomainError(f"{brief(operator)} has no rational solution to split off; try DFiniteRing")
    z = ring(solutions[0])
    return [z * v for v in solutions_of(coefficients_of(operator * z))]


@ring_methods.register(DFiniteRing, list)
def _by_local_solutions(ring: DFiniteRing, coefficients: list[DFiniteFunction]) -> System | None:
    polynomials = ring._cleared(coefficients)
    if polynomials is None:
        return None
    data = at_origin(polynomials)
    if (count := len(data.free_monomials())) < data.order:
        is_irregular = data.kind() == "irregular singular"
        reason = "is an irregular singular point" if is_irregular else "has exponents that are not integers"
        raise DomainError(f"0 {reason}, so only {count} solutions are Laurent-log series")
    return ring._solutions(polynomials)


# First-order systems


def _fundamental_matrix(matrices: FunctionMatrices, coefficients: Sequence[FunctionMatrix]) -> FunctionMatrix:
    if len(coefficients) != 2:
        raise UnsupportedError("with matrix coefficients the order must be 1; write the equation as a larger system")
    slope, ring = -monic(coefficients)[0], matrices.entry_ring()
    methods = [_matrix_exponential, _triangular, _matrix_series] if ring.is_commutative() else []
    return matrices(_first_result(partial(method, ring, slope) for method in methods))


def _matrix_exponential(ring: DifferentialRing, slope: FunctionMatrix) -> Rows | None:
    """exp(Bx) = q(D)·y, where χ(t) = (t − B)·q(t), and χ(D)·y = 0 with y = xⁿ⁻¹/(n − 1)! + …"""
    if not slope.derivative()._is_known_zero():
        return None
    constant, field = cast(Matrix, slope.evaluation()), ring.base_ring()
    chi = characteristic_polynomial(constant.rows(), field)
    solutions = solutions_of(list(map(ring, reversed(chi))))
    try:
        start = [[field(y(0)) for y in row] for row in wronskian_rows(solutions)]
    except UnsupportedError:
        start = [[y.evaluation() for y in row] for row in wronskian_rows(solutions)]
    det, [weights] = adjugate_times(start, [[field.zero()] * (len(start) - 1) + [field.one()]], field)
    scale = inverse_of(det, "the Wronskian at 0")
    y = ring.sum(c * scale * z for c, z in zip(weights, solutions, strict=True))
    total, q = slope.parent().zero(), constant.parent().zero()
    for k, c in enumerate(chi[:-1], 1):
        q = q * constant + c
        total += q * y.derivative(len(start) - k)
    return total.rows()


def _triangular(ring: DifferentialRing, slope: FunctionMatrix) -> Rows | None:
    """Row by row, each a first-order equation with a right side."""
    n = len(slope.rows())
    for order in (range(n), range(n - 1, -1, -1)):
        if all(slope[i, j]._is_known_zero() for place, i in enumerate(order) for j in order[place + 1 :]):
            rows: dict[int, list[Function]] = {}
            for i in order:
                [z] = solutions_of([-slope[i, i], ring.one()])
                w = inverse_of(z, "the solution for a diagonal entry")
                sources = (ring.sum(slope[i, k] * row[j] for k, row in rows.items()) for j in range(n))
                rows[i] = [z * (w * f).integral() + int(i == j) * z for j, f in enumerate(sources)]
            return [rows[i] for i in range(n)]
    return None


def _matrix_series(ring: DifferentialRing, slope: FunctionMatrix) -> Rows | None:
    series = ring._power_series if isinstance(ring, LaurentLogSeriesRing) else ring
    if not isinstance(series, SeriesRing):
        return None
    try:
        rows = [list(map(series, row)) for row in slope.rows()]
    except DomainError as error:
        raise UnsupportedError(f"a system that is singular at 0 is solved only if it is triangular: {error}") from None

    def slopes(y: list[Series]) -> list[Series]:
        return [series.sum(a * f for a, f in zip(row, y, strict=True)) for row in rows]

    places = range(len(rows))
    return list(zip(*(system_solution(series, slopes, [int(i == j) for i in places]) for j in places), strict=True))
