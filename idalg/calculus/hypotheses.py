"""The checks that the theorems' hypotheses hold. Each failure names the hypothesis."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice, product, starmap
from typing import cast

from categories import (
    AnElement,
    Category,
    DifferentialRings,
    DomainError,
    Element,
    Parent,
    UndecidableError,
    UnsupportedError,
    as_element,
    brief,
    common_parent,
    no_common_parent,
    refuse_inexact,
    require_shallow,
)
from categories.names import assumptions_of
from idalg.operators.element import Operator
from idalg.rings.base import Constant, DifferentialRing, Function
from idalg.rings.elementary import ElementaryElement, ElementaryRing
from idalg.rings.functional import PointEvaluation


def require_category(ring: Parent, category: Category, hypothesis: str, theorem: str) -> None:
    if ring not in category:
        raise DomainError(f"{theorem} needs {hypothesis}, and {ring} is not known to be one")


def integrating_ring(ring: object) -> DifferentialRing:
    if not isinstance(ring, DifferentialRing):
        raise TypeError(f"an integro-differential ring such as LaurentLogRing(QQ) is needed, not {brief(ring)}")
    ring._require_integration()
    return ring


def ring_of(operator: object) -> DifferentialRing:
    """The ring of an operator's coefficients."""
    if not isinstance(operator, Operator):
        raise TypeError(f'an operator such as OperatorRing(R)("D^2 + 1") is needed, not {brief(operator)}')
    return operator.parent().coefficient_ring()


def coefficients_of(operator: Operator) -> list[Function]:
    """The coefficients of a differential operator that is not zero, from D⁰ up."""
    ring_of(operator)
    if not operator.is_differential():
        raise DomainError(f"a differential operator is needed, but {brief(operator)} has integrals or functionals")
    if operator.order() < 0:
        raise DomainError("a differential operator that is not zero is needed")
    return operator._coefficients()


def inverse_of(f: AnElement, role: str) -> AnElement:
    """A right inverse of ``f``."""
    try:
        return f._right_inverse_()
    except (DomainError, ZeroDivisionError):
        raise DomainError(f"{role} must be a unit of {f.parent()}, but it is {brief(f)}") from None


def is_refuted(f: Element) -> bool:
    """Whether ``f`` is proved to differ from zero."""
    try:
        return not f.is_zero()
    except UndecidableError:
        return False


def meeting_ring(ring: DifferentialRing, values: Iterable[object]) -> DifferentialRing:
    """The ring in which ``ring`` meets the elements among the values, which may be nested in lists."""
    for value in values:
        if isinstance(value, list | tuple):
            require_shallow(value)
            ring = meeting_ring(ring, value)
            continue
        refuse_inexact(value)
        if (element := as_element(value)) is not None:
            meeting = common_parent(ring, element.parent())
            if meeting is None and element.parent() in DifferentialRings():
                raise no_common_parent(ring, element.parent())
            ring = ring if meeting is None else cast(DifferentialRing, meeting.parent)
    return ring


def has_poles(ring: DifferentialRing) -> bool:
    """Whether the functions are sums of terms x^k·log(x)^n with any integers k, so that E is no value at 0."""
    return isinstance(ring, ElementaryRing) and ring._key(-1, 0, 0) is not None


def singular_monomials(f: Function) -> set[tuple[int, int]]:
    """The (k, n) for which x^k·log(x)^n occurs in such a sum and has no limit at 0."""
    exponents = f._by_exponents() if isinstance(f, ElementaryElement) else {}
    return {(k, n) for k, n, _ in exponents if k < 0 or (k == 0 and n > 0)}


def sample_values(names: Sequence[str]) -> Iterator[dict[str, Fraction]]:
    """A few values for parameters, large and small, and of either sign unless their symbols have one."""

    def choices(place: int, name: str) -> list[Fraction]:
        holds, size = assumptions_of(name).get, Fraction(place + 8, 7)
        signs = [-1] if holds("nonpositive") else [1] if holds("nonnegative") else [1, -1]
        return [sign * size * scale for scale in (1, 1000, Fraction(1, 1000)) for sign in signs]

    combinations = product(*starmap(choices, enumerate(names)))
    return (dict(zip(names, values, strict=True)) for values in islice(combinations, 216))


def point_of(functional: object, name: str) -> Constant:
    if not isinstance(functional, PointEvaluation):
        raise UnsupportedError(
            f"{name} is not known as the value at a point, so there is no Green's function; use green_operator()"
        )
    return functional.point


def origin_of(ring: DifferentialRing) -> Constant:
    """The point where E evaluates the functions that are smooth there."""
    return ring.base_ring().zero() if has_poles(ring) else point_of(ring._evaluation_functional(), "E")
