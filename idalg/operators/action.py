"""The action of operators on their ring and on its extensions."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, cast

from categories import (
    DifferentialRings,
    Element,
    IntegroDifferentialRings,
    OperatorRings,
    Parent,
    as_element,
    brief,
    common_parent,
    no_common_parent,
    refuse_inexact,
)
from idalg.operators.matrices import as_matrices
from idalg.operators.words import EVALUATION, INTEGRAL, Word
from idalg.rings.base import DifferentialRing, Function

if TYPE_CHECKING:
    from idalg.operators.element import Operator
    from idalg.operators.ring import OperatorRing

_Lift = Callable[[Element], Function]


def multiplicativity_obstacle(operators: OperatorRing, ring: Parent) -> str | None:
    """Why E·f = E(f)·E does not hold on ``ring``, if these operators impose that in vain."""
    imposes = bool(operators._maps) and operators._is_multiplicative[EVALUATION]
    if imposes and ring not in IntegroDifferentialRings().MultiplicativeEvaluation():
        return (
            f"these operators take the evaluation as multiplicative, which it is not in {ring}; "
            f"build them with OperatorRing({operators.coefficient_ring()}, multiplicative=False)"
        )
    return None


def quotient_obstacle(operators: OperatorRing, ring: DifferentialRing) -> str | None:
    """Why the relations of these operators do not hold on ``ring``, if they do not."""
    if operators._maps and not ring._integrates:
        return f"{ring} has no integration; L.differential_part() leaves out the terms with Int or a functional"
    if obstacle := multiplicativity_obstacle(operators, ring):
        return obstacle
    for name, functional in operators._functionals:
        if operators._places[name] == EVALUATION and functional != ring._evaluation_functional():
            return f"{name} is another name for E in these operators, but not in {ring}; build them over that ring"
    return None


def apply(operator: Operator, argument: object) -> Function | list[Function]:
    """The image of ``argument``, in the ring where it meets the operator's coefficients."""
    operators = operator.parent()
    coefficients = operators.coefficient_ring()
    if isinstance(argument, list | tuple) and (matrices := as_matrices(coefficients)) is not None:
        is_vector = not any(isinstance(entry, list | tuple) for entry in argument)
        if is_vector:
            column = matrices._with_column(argument)
            image = operator(column) if matrices is coefficients else column.parent()(operator(coefficients(column)))
            return [row[0] for row in image.rows()]
    f = as_element(argument)
    if f is None:
        refuse_inexact(argument)
        f = coefficients(argument)
    if f.parent() in OperatorRings():
        raise TypeError(f"an operator applies to a function, not to the operator {brief(f)}; to compose write L*M")
    meeting = common_parent(coefficients, f.parent())
    if meeting is None or meeting.parent not in DifferentialRings():
        raise no_common_parent(coefficients, f.parent())
    ring, lift, lift_argument = cast("tuple[DifferentialRing, _Lift, _Lift]", meeting)
    if (ring._integrates or not operator.is_differential()) and (obstacle := quotient_obstacle(operators, ring)):
        raise TypeError(f"cannot apply {brief(operator)} to {brief(f)}: {obstacle}")
    return _image(operator, lift_argument(f), lift)


def _image(operator: Operator, f: Function, lift: _Lift) -> Function:
    """L(f), where ``lift`` takes the coefficients of L into the ring of f."""
    alphabet, functionals = operator.parent()._alphabet, operator.parent()._maps
    images: dict[Word, Function] = {}  # of f under each tail
    derivative, reached = f, 0
    for tail in sorted(set(map(alphabet.tail, operator._terms)), key=lambda tail: tail.order):
        if tail.order == INTEGRAL:
            images[tail] = (lift(alphabet.function(tail.g)) * f).integral()
        else:
            images[tail] = derivative = derivative.derivative(tail.order - reached)
            reached = tail.order

    def term(word: Word, coefficient: Function) -> Function:
        if not word.is_initial():
            return lift(coefficient) * images[word]
        weighted = lift(alphabet.function(word.h)) * images[alphabet.tail(word)]
        return lift(coefficient)._scaled(functionals[word.functional](weighted))

    return f.parent().sum(term(word, coefficient) for word, coefficient in operator._terms.items())
