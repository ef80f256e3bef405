"""``subs``: values for the parameters of a constant, a function or an operator."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Self

from categories import (
    DifferentialRings,
    DomainError,
    Element,
    Parent,
    UnsupportedError,
    as_element,
    brief,
    hook,
    one_budget,
    refuse_inexact,
)
from idalg.expr.hosts import host_of
from idalg.expr.printing import Printable, expr_of
from idalg.expr.syntax import opened
from idalg.expr.tokens import canonical_name
from idalg.expr.tree import Expr, substituted

Values = Mapping[str, Element]  # by the name of the parameter; all lie in the field of the parameters


class HasParameters:
    """A field of constants whose generators are parameters: they can be given values."""

    __slots__ = ()

    def _require_admissible(self, values: Values) -> None:
        """Refuse values that contradict what the field assumes of its parameters."""


class HasPoints(ABC):
    """A ring that may be defined by points with parameters."""

    __slots__ = ()

    @abstractmethod
    def _substituted(self, values: Values) -> Parent:
        """The ring with these values in its points."""


class VanishingDenominatorError(DomainError, ZeroDivisionError):
    """The values of the parameters lead to a division by zero."""


def field_of_parameters(ring: Parent) -> Parent | None:
    return next((field for field in reversed(ring._tower()) if isinstance(field, HasParameters)), None)


def parameters_of(ring: Parent) -> tuple[str, ...]:
    field = field_of_parameters(ring)
    return () if field is None else field.variable_names()


def parameters_in(element: Element) -> list[str]:
    """The parameters that the formula of an element names."""
    nodes = opened(expr_of(element)).walk()
    return sorted(
        {node.spelling for node in nodes if node.kind == "name"}.intersection(parameters_of(element.parent()))
    )


def missing_values(subject: str, names: Sequence[str]) -> DomainError:
    way_out = f"subs({', '.join(f'{name}=...' for name in names)})"
    return DomainError(f"{subject} has no numerical value, as it depends on {', '.join(names)}; use {way_out}")


def require_numbers(subject: Element, formula: Expr) -> None:
    """Refuse a numerical value where the formula names a generator of the constants, or lies in a finite ring."""
    ring = subject.parent()
    if ring.characteristic():
        raise DomainError(f"{ring} has characteristic {ring.characteristic()}, so no numerical values; work over QQ")
    used = {node.spelling for node in formula.walk() if node.kind == "name"}
    if names := sorted(used.intersection(parameters_of(ring))):
        raise missing_values(brief(subject), names)
    for field in (level for level in ring._tower() if level not in DifferentialRings()):
        for name in used.intersection(field.variable_names()):
            raise DomainError(
                f"{brief(subject)} has no numerical value, as {name} in {field} is no definite complex number; "
                "use QQ or ClosedFormField()"
            )


def checked_values(ring: Parent, given: Mapping[str, object]) -> dict[str, Element]:
    """The arguments of ``subs`` as elements."""
    field, values = field_of_parameters(ring), dict[str, Element]()
    for spelling, value in given.items():
        name = canonical_name(spelling)
        if field is None or name not in field.variable_names():
            known = f"its parameters are {', '.join(parameters_of(ring))}" if parameters_of(ring) else "it has none"
            if ring.base_ring() is not ring and name in ring.variable_names()[:1]:
                known += f"; for the value of a function at a point write f({brief(value)}) or f.n({brief(value)})"
            raise DomainError(f"{ring} has no parameter {name}: {known}")
        refuse_inexact(value)
        if not (isinstance(value, str | Expr) or as_element(value) is not None or host_of(value)):
            raise TypeError(f"the value of {name} is an exact number or a text such as 'pi/2', not {brief(value)}")
        values[name] = field(value)
    if isinstance(field, HasParameters):
        field._require_admissible(values)
    return values


def undefined(subject: object, values: Values) -> VanishingDenominatorError:
    shown = ", ".join(f"{name} = {brief(value)}" for name, value in values.items())
    return VanishingDenominatorError(
        f"{brief(subject)} is not defined for {shown}, where a denominator vanishes; "
        "if it solves a problem, put the values into the problem and solve that"
    )


def ring_after(ring: Parent, values: Values) -> Parent:
    """The ring with these values in the points that define it, such as the one where its integrals start."""
    return ring._substituted(values) if isinstance(ring, HasPoints) else ring


def substituted_in(element: Element, values: Values) -> Element:
    """``subs`` with checked values, for any element of the rings around their field."""
    return element._substituted(values) if isinstance(element, Substitutable) else element


class Substitutable(Printable):
    """An element that may depend on the parameters of its constants."""

    __slots__ = ()

    @hook
    def _substituted(self, values: Values) -> Self:
        """The element with these constants for the parameters. The default reads its formula again, with them in it."""
        ring, formula = ring_after(self._parent, values), opened(expr_of(self))
        if any(node.kind == "text" for node in formula.walk()):
            raise UnsupportedError(
                f"{brief(self)} has no formula to put values in; give its ring a text that reads back"
            )
        if ring is self._parent and not any(node.kind == "name" and node.spelling in values for node in formula.walk()):
            return self
        return ring(substituted(formula, {name: expr_of(value) for name, value in values.items()}))  # type: ignore[return-value]

    @one_budget
    def subs(self, /, **values: object) -> Self:
        """The same with values for some of the parameters: exact numbers, or formulas in the parameters, all at once.

        >>> ExponentialPolynomialRing(ClosedFormField("a, k"))("a*sin(k*x)/k").subs(k=2, a="4*k")
        2*k*sin(2*x)
        """
        constants = checked_values(self._parent, values)
        try:
            return self._substituted(constants) if constants else self
        except ZeroDivisionError:
            raise undefined(self, constants) from None
