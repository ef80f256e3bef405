"""The action of operators on their ring and on its extensions."""

from typing import Any

from categories import (
    DifferentialRings,
    IntegroDifferentialRings,
    OperatorRings,
    as_element,
    brief,
    common_parent,
    no_common_parent,
    refuse_inexact,
)
from idalg.operators.words import EVALUATION, INTEGRAL, NO_FUNCTIONAL
from idalg.rings.matrices import FunctionMatrices


def multiplicativity_obstacle(operators: Any, ring: Any) -> str | None:
    """Why E·f = E(f)·E does not hold on ``ring``, if these operators impose that in vain."""
    imposes = operators._is_multiplicative[EVALUATION : EVALUATION + 1] == [True]
    if imposes and ring not in IntegroDifferentialRings().MultiplicativeEvaluation():
        return (
            f"these operators take the evaluation as multiplicative, which it is not in {ring}; "
            f"build them with OperatorRing({operators.coefficient_ring()}, multiplicative=False)"
        )
    return None


def quotient_obstacle(operators: Any, ring: Any) -> str | None:
    """Why the relations of these operators do not hold on ``ring``, if they do not."""
    if obstacle := multiplicativity_obstacle(operators, ring):
        return obstacle
    for name, functional in operators._functionals:
        if operators._places[name] == EVALUATION and functional != ring._evaluation_functional():
            return f"{name} is another name for E in these operators, but not in {ring}; build them over that ring"
    return None


def apply(operator: Any, argument: Any) -> Any:
    """The image of ``argument``, in the ring where it meets the operator's coefficients."""
    operators = operator.parent()
    coefficients = operators.coefficient_ring()
    is_vector = isinstance(argument, list | tuple) and not any(isinstance(entry, list | tuple) for entry in argument)
    if is_vector and isinstance(coefficients, FunctionMatrices):
        return [row[0] for row in apply(operator, coefficients._with_column(argument)).rows()]
    f = as_element(argument)
    if f is None:
        refuse_inexact(argument)
        f = coefficients(argument)
    if f.parent() in OperatorRings():
        raise TypeError(f"an operator applies to a function, not to the operator {brief(f)}; to compose write L*M")
    meeting = common_parent(coefficients, f.parent())
    if meeting is None or meeting[0] not in DifferentialRings():
        raise no_common_parent(coefficients, f.parent())
    ring, lift, f = meeting[0], meeting[1], meeting[2](f)
    if obstacle := quotient_obstacle(operators, ring):
        raise TypeError(f"cannot apply {brief(operator)} to {brief(f)}: {obstacle}")

    function = operators._alphabet.function
    images: dict[tuple[int, Any], Any] = {}  # by the end of the word, D^j or ∫·g
    derivative, reached = f, 0
    for order, g in sorted({word[2:] for word in operator._terms}, key=lambda tail: tail[0]):
        if order == INTEGRAL:
            images[order, g] = (lift(function(g)) * f).integral()
        else:
            images[order, g] = derivative = derivative.derivative(order - reached)
            reached = order

    def term(word: Any, coefficient: Any) -> Any:
        phi, h, order, g = word
        if phi == NO_FUNCTIONAL:
            return lift(coefficient) * images[order, g]
        return lift(coefficient)._scaled(operators._maps[phi](lift(function(h)) * images[order, g]))

    return ring.sum(term(word, coefficient) for word, coefficient in operator._terms.items())
