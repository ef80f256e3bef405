"""How operators meet functions and the operators of other rings."""

from contextlib import suppress

from categories import (
    DomainError,
    Element,
    Map,
    Parent,
    TestSuite,
    brief,
    coercion_map,
    coercions,
    common_parent,
    composed,
)
from idalg.expr.sums import is_long
from idalg.operators.action import quotient_obstacle
from idalg.operators.element import Operator
from idalg.operators.long_sums import TermReader
from idalg.operators.ring import OperatorRing
from idalg.operators.words import EVALUATION
from idalg.rings.base import DifferentialRing
from idalg.rings.elementary import ElementaryRing
from idalg.rings.functional import Functional
from idalg.rings.rational import RationalFunctionField

Renaming = dict[str | None, str | None]  # of the functional of a term


def _functional_names(source: OperatorRing, target: OperatorRing) -> Renaming:
    """The target's names for those of the source's functionals that it has."""
    names: Renaming = {None: None}
    for name, functional in zip(source._map_names, source._maps, strict=True):
        match = target._place_of(functional) if isinstance(functional, Functional) else EVALUATION
        if match is not None and target._maps:
            names[name] = target._map_names[match]
    return names


def _changed_relations(source: OperatorRing, target: OperatorRing) -> dict[str, bool]:
    """The functionals that only one of the rings takes as multiplicative, and whether that one is the source."""
    names = _functional_names(source, target)
    return {
        name: is_imposed
        for name, is_imposed in zip(source._map_names, source._is_multiplicative, strict=True)
        if name in names and target._is_multiplicative[target._places[names[name] or ""]] != is_imposed
    }


def _moved(operator: Operator, target: OperatorRing, names: Renaming) -> Operator:
    return target.from_terms(term._replace(functional=names[term.functional]) for term in operator.terms())


@coercions.maps.register(DifferentialRing, OperatorRing)
def _functions_multiply(source: DifferentialRing, target: OperatorRing) -> Map | None:
    return composed(coercion_map(source, target.coefficient_ring()), target._from_function)


@coercions.maps.register(OperatorRing, OperatorRing)
def _extension(source: OperatorRing, target: OperatorRing) -> Map | None:
    if not target.coefficient_ring().has_coerce_map_from(source.coefficient_ring()):
        return None
    names = _functional_names(source, target)
    if set(source._map_names) - set(names) or quotient_obstacle(source, target.coefficient_ring()):
        return None
    return None if _changed_relations(source, target) else lambda operator: _moved(operator, target, names)


def _common_coefficients(operators: OperatorRing, other: Parent) -> DifferentialRing | None:
    functions = other.coefficient_ring() if isinstance(other, OperatorRing) else other
    meeting = common_parent(operators.coefficient_ring(), functions)
    return meeting.parent if meeting and isinstance(meeting.parent, DifferentialRing) else None


@coercions.common_parents.register(OperatorRing, Parent)
def _operators_over_common_ring(operators: OperatorRing, other: Parent) -> Parent | None:
    ring = _common_coefficients(operators, other)
    if ring is None:
        return None
    functionals = (other.functionals() if isinstance(other, OperatorRing) else {}) | operators.functionals()
    for multiplicative in (None, False):
        try:
            candidate = OperatorRing(ring, functionals, multiplicative)
        except DomainError:  # a functional or its name does not fit the larger ring
            return None
        if candidate.has_coerce_map_from(operators) and candidate.has_coerce_map_from(other):
            return candidate
    return None


@coercions.operands.register((DifferentialRing, OperatorRing), Operator)
def _without_integration(parent: DifferentialRing | OperatorRing, operator: Operator) -> Operator | None:
    """A differential operator meets a ring without integration, such as K(x), even if its own Int cannot follow."""
    source = operator.parent()
    integrates = parent._maps if isinstance(parent, OperatorRing) else parent._integrates
    if integrates or not source._maps or (ring := _common_coefficients(source, parent)) is None:
        return None
    if not operator.is_differential():
        return None
    coefficients = {word.order: f for word, f in operator.differential_part()._terms.items()}
    if ring._integrates and isinstance(source.coefficient_ring(), ElementaryRing):
        with suppress(DomainError):  # rational coefficients need no ring that also holds exponentials
            fractions = RationalFunctionField(ring.base_ring(), ring.variable_names())
            return OperatorRing(fractions)._differential(coefficients)
    return OperatorRing(ring)._differential(coefficients)


@coercions.obstacles.register(OperatorRing, Parent)
def _different_relations(operators: OperatorRing, other: Parent) -> str | None:
    ring = _common_coefficients(operators, other)
    if ring is None:
        return None
    obstacle = quotient_obstacle(operators, ring)
    if not obstacle and isinstance(other, OperatorRing) and any(_changed_relations(operators, other).values()):
        return "only one of them imposes φ·f = φ(f)·φ; build both with multiplicative=False, or neither"
    return obstacle


@coercions.conversions.register(Parent, Operator)
def _from_operator(parent: Parent, operator: Operator) -> Element:
    if not isinstance(parent, OperatorRing):
        if operator.order() > 0 or not operator.is_differential():
            raise DomainError(f"{brief(operator)} is not the multiplication by a function, so it is not in {parent}")
        return parent(operator[0])
    source = operator.parent()
    if (parent._maps or not operator.is_differential()) and (obstacle := _different_relations(source, parent)):
        raise TypeError(f"cannot move {brief(operator)} to {parent}: {obstacle}")
    if not operator.is_differential() and _common_coefficients(source, parent) is None:
        raise DomainError(f"{brief(operator)} is not in {parent}, whose Int and E are other maps")
    names = _functional_names(source, parent)
    for term in operator.terms():
        if term.functional not in names:
            raise DomainError(f"{brief(operator)} is not in {parent}, which lacks the functional {term.functional}")
    return _moved(operator, parent, names)


@coercions.conversions.register(OperatorRing, str)
def _long_sum(operators: OperatorRing, text: str) -> Operator | None:
    ring = operators.coefficient_ring()
    return TermReader(operators, ring).read(text) if isinstance(ring, ElementaryRing) and is_long(text) else None


@TestSuite.register
def _operators_over(ring: Parent) -> Parent | None:
    return OperatorRing(ring) if isinstance(ring, DifferentialRing) else None
