"""Variation of constants, and initial value problems.

For D + a with an invertible solution z, the operator H = z·∫·z⁻¹ is a right inverse, and G = (1 − z·E(z)⁻¹·E)·H also
satisfies E·G = 0. Nothing has to commute, and right inverses suffice. A scalar equation of higher order is the
first-order system of its companion matrix, whose fundamental matrix is the Wronskian matrix.
"""

from collections.abc import Iterable, Mapping, Sequence, Set
from contextlib import suppress
from typing import TypeGuard, cast

from categories import DomainError, Element, IdalgError, Rings, UnsupportedError, brief, require_within
from categories.sharing import cached_property
from idalg.arith.linear_algebra import adjugate_times, dot, inverse_rows
from idalg.calculus.closed_solutions import ratios, variable_of
from idalg.calculus.fundamental_systems import fundamental_system, monic, wronskian_rows
from idalg.calculus.hypotheses import coefficients_of, inverse_of, is_refuted, meeting_ring, ring_of
from idalg.operators.element import Operator
from idalg.rings.base import DifferentialRing, Function
from idalg.rings.matrices import FunctionMatrices, FunctionMatrix, MatrixRing


def listed(values: object) -> list[object]:
    """Several values, or one that has no list around it."""
    return list(values) if isinstance(values, Iterable) and not isinstance(values, Element | str) else [values]


def over_common_ring(operator: Operator, *values: object) -> Operator:
    """The operator, over a ring that also holds the values."""
    return operator + meeting_ring(ring_of(operator), values).zero()


class Variation:
    """A differential operator with a checked fundamental system, and what variation of constants makes of them."""

    def __init__(self, operator: Operator, solutions: object = None) -> None:
        self.operator = operator = over_common_ring(operator, solutions)
        self.operators, self.ring = operator.parent(), ring_of(operator)
        self.ring._require_integration()
        *lower, self.leading = coefficients_of(operator)
        self.order = len(lower)
        self.is_system = isinstance(self.ring, FunctionMatrices) or not self.ring.is_commutative()
        if self.is_system and self.order > 1:
            raise UnsupportedError(f"over {self.ring} the order must be 1; write {brief(operator)} as a larger system")
        if solutions is None:
            self.solutions = list(map(self.ring, self.as_list(fundamental_system(operator)))) if self.order else []
        else:
            self.solutions = self._checked(list(map(self.ring, self.as_list(solutions))))

    def as_list(self, values: object) -> list[object]:
        """One value for each order. For a system that is one matrix or vector, which needs no list around it."""
        if isinstance(values, Mapping | Set):
            raise TypeError(f"values and solutions have an order, so give them as a list, not as {brief(values)}")
        values = listed(values)
        is_bare = isinstance(self.ring, FunctionMatrices) and len(values) == self.ring.nrows() > 1
        return [values] if is_bare else values

    def _checked(self, solutions: list[Function]) -> list[Function]:
        if len(solutions) != self.order:
            raise DomainError(f"{brief(self.operator)} needs {self.order} solutions, not {len(solutions)}")
        for z in solutions:
            if is_refuted(image := self.operator(z)):
                raise DomainError(f"{brief(z)} is no solution: {brief(self.operator)} maps it to {brief(image)}")
        return solutions

    @cached_property
    def weights(self) -> list[Function]:
        """The g_i for which Σ z_i·∫·g_i is a right inverse: the last column of the inverse Wronskian matrix."""
        scale = inverse_of(self.leading, "the leading coefficient")
        if self.is_system:
            return [inverse_of(z, "the fundamental solution") * scale for z in self.solutions]
        with suppress(IdalgError):
            if self.ring in Rings().WithBasis() and ratios(coefficients_of(self.operator)) is not None:
                return [g * scale for g in self._reflected_weights()]
        last = [self.ring.zero()] * (self.order - 1) + [self.ring.one()]
        det, [cofactors] = adjugate_times(wronskian_rows(self.solutions), [last], self.ring)
        scale *= inverse_of(det, "the Wronskian of the solutions")
        return [cofactor * scale for cofactor in cofactors]

    def _reflected_weights(self) -> list[Function]:
        """With constant coefficients Z(x)⁻¹ = Z(0)⁻¹·Z(−x)·Z(0)⁻¹, which spares the determinant of functions."""
        ring, rows, minus_x = self.ring, wronskian_rows(self.solutions), -variable_of(self.ring)
        inverse = inverse_rows([[ring.base_ring()(f(0)) for f in row] for row in rows], ring.base_ring())
        if inverse is None:
            raise DomainError("the solutions are dependent")
        column = [ring(dot(row, [ring(constants[-1]) for constants in inverse], ring)(minus_x)) for row in rows]
        return [dot(map(ring, constants), column, ring) for constants in inverse]

    def right_inverse(self) -> Operator:
        if self.order == 0:
            return self.operators(inverse_of(self.leading, "the leading coefficient"))
        pairs = zip(self.solutions, self.weights, strict=True)
        return self.operators.from_terms((z, None, 1, None, g) for z, g in pairs)

    def particular_solution(self, f: Function) -> Function:
        if f._is_known_zero():
            return f
        if self.order == 0:
            return self.right_inverse()(f)
        return dot(self.solutions, [(g * f).integral() for g in self.weights], self.ring)

    @cached_property
    def normalized_solutions(self) -> list[Function]:
        """The solutions y_j with E(∂^k y_j) = 1 for k = j, and 0 for the other k below the order."""
        if self.is_system:
            role = "the evaluation of the fundamental solution"
            return [z * inverse_of(z.evaluation(), role) for z in self.solutions]
        values = [[f.evaluation() for f in row] for row in wronskian_rows(self.solutions)] if self.order else []
        inverse = inverse_rows(values, self.ring.base_ring())
        if inverse is None:
            raise DomainError(
                f"initial values do not determine a solution of {brief(self.operator)}: the matrix of the E(∂^k z) "
                f"for the solutions z must be invertible, but it is {brief(values)}"
            )
        return [dot(self.solutions, map(self.ring, column), self.ring) for column in zip(*inverse, strict=True)]


def right_inverse(operator: Operator, solutions: object = None) -> Operator:
    """An integral operator H with L·H = 1, by variation of constants.

    ``solutions`` is a fundamental system, or for a first-order system the fundamental matrix; the default is to look
    for one. Given solutions are refused if they are proved wrong.

    >>> right_inverse(OperatorRing(ExponentialPolynomialRing(QQ))("D - 2"))
    exp(2*x)*Int*exp(-2*x)
    """
    return Variation(operator, solutions).right_inverse()


def initial_value_operator(operator: Operator, solutions: object = None) -> Operator:
    """The right inverse G of L whose images have the initial values 0: E·D^k·G = 0 below the order.

    >>> initial_value_operator(OperatorRing(LaurentLogRing(QQ))("D^2"))
    x*Int - Int*x - E*x*Int
    """
    variation = Variation(operator, solutions)
    projector = variation.operators.from_terms((y, "E", 1, k, 1) for k, y in enumerate(variation.normalized_solutions))
    return (1 - projector) * variation.right_inverse()


def is_vector(value: object) -> TypeGuard[Sequence[object]]:
    return isinstance(value, list | tuple) and not any(isinstance(entry, list | tuple) for entry in value)


def as_argument(ring: DifferentialRing, value: object) -> Function:
    """A function; for a system a matrix, or a vector as the first column of one."""
    return ring(ring._with_column(value) if isinstance(ring, FunctionMatrices) and is_vector(value) else value)


def solve_ivp(operator: Operator, f: object, values: object, solutions: object = None) -> Function:
    """The u with L(u) = f whose initial values E(u), E(u′), … are ``values``.

    For a first-order system, ``f`` and ``values`` are vectors or matrices, and so is the result.

    >>> R = ExponentialPolynomialRing(QQ)
    >>> solve_ivp(OperatorRing(R)("D^2 - 1"), "x", [0, 1])
    -x + exp(x) - exp(-x)
    """
    variation = Variation(over_common_ring(operator, f, values), solutions)
    ring, values = variation.ring, variation.as_list(values)
    if len(values) != variation.order:
        raise DomainError(f"{brief(operator)} needs {variation.order} initial values, not {len(values)}")
    u = derivative = variation.particular_solution(as_argument(ring, f))
    for y, value in zip(variation.normalized_solutions, values, strict=True):
        u += y * (ring.base_ring()(as_argument(ring, value)) - derivative.evaluation())
        derivative = derivative.derivative()
    if not (isinstance(u, FunctionMatrix) and any(map(is_vector, [f, *values]))):
        return u
    if any(is_refuted(entry) for row in u.rows() for entry in row[1:]):
        raise DomainError("the right side and the values must be all vectors or all matrices")
    return cast(Function, u.transpose().rows()[0])  # an editor should offer what a scalar equation gives


def companion_matrix(operator: Operator) -> FunctionMatrix:
    """The matrix A for which (D + A)(y, y′, …) = 0 says that L(y) = 0.

    >>> companion_matrix(OperatorRing(PolynomialRing(QQ))("D^2 + 3*D + x"))
    [[0, -1], [x, 3]]
    """
    lower = monic(coefficients_of(operator))
    if not lower:
        raise DomainError(f"{brief(operator)} has order 0, so it has no companion matrix")
    require_within("steps", len(lower) ** 2, "this companion matrix")
    shifts = [[-int(j == i + 1) for j in range(len(lower))] for i in range(len(lower) - 1)]
    return MatrixRing(ring_of(operator), len(lower))([*shifts, lower])


def from_companion(operator: Operator, system_inverse: Operator) -> Operator:
    """The right inverse of L in a right inverse H of D + companion_matrix(L): its upper right entry, for monic L.

    >>> L = OperatorRing(PolynomialRing(QQ))("D^2")
    >>> A = companion_matrix(L)
    >>> from_companion(L, right_inverse(OperatorRing(A.parent()).gen() + A))
    x*Int - Int*x
    """
    ring_of(system_inverse)
    if is_refuted((system_inverse.parent().gen() + companion_matrix(operator)) * system_inverse - 1):
        raise DomainError(f"{brief(system_inverse)} is no right inverse of D + {companion_matrix(operator)}")
    return system_inverse.to_matrix()[0][-1] * coefficients_of(operator)[-1].inverse()
