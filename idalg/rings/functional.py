"""Functionals: maps from a ring to its constants that are linear over the constants."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from categories import DifferentialRings, DomainError, Element, Public, Reduction, brief, require_picklable
from idalg.expr.printing import Typeset, latex
from idalg.expr.typeset import latex_literal

if TYPE_CHECKING:
    from idalg.rings.base import DifferentialRing

FunctionalMap = Callable[[Any], object]  # a user's function, on the elements of the one ring that it is meant for


class NotConstantError(DomainError):
    """The function of a functional gave something other than a constant."""


class Functional(Typeset, metaclass=Public):
    """The functional given by ``fn``, which takes an element and returns a constant.

    ``multiplicative=True`` claims φ(fg) = φ(f)φ(g) and φ(1) = 1. Two functionals are equal if they have the same
    function and make the same claim.

    >>> R = LaurentLogRing(QQ)
    >>> residue = Functional(lambda f: f.coefficient(R("1/x")))
    >>> residue(R("(1 + 3/x)^2"))
    6
    """

    def __init__(self, fn: FunctionalMap, multiplicative: bool = False) -> None:
        if not callable(fn):
            raise TypeError(f"a functional is given by a function from the ring to its constants, not by {brief(fn)}")
        self._fn = fn
        self._multiplicative = bool(multiplicative)

    def is_multiplicative(self) -> bool:
        return self._multiplicative

    def __call__(self, f: Element) -> Element:
        value = self._fn(f)
        try:
            return f.base_ring()(value)
        except (TypeError, DomainError) as error:
            kind = TypeError if isinstance(error, TypeError) else NotConstantError
            raise kind(f"{self} must give a constant, but at {brief(f)} it did not: {error}") from None

    def _identity(self) -> object:
        """What tells this map from others."""
        return self._fn

    def _on(self, ring: DifferentialRing) -> Functional:
        """This functional, checked for use on ``ring``."""
        return self

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Functional):
            return NotImplemented
        return self._multiplicative == other._multiplicative and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _name(self) -> str:
        return getattr(self._fn, "__name__", None) or brief(self._fn)

    def _latex_(self) -> str:
        return latex_literal(self._name())

    def __repr__(self) -> str:
        return f"Functional({self._name()}{', multiplicative=True' if self._multiplicative else ''})"

    def __reduce__(self) -> Reduction:
        require_picklable(self._fn, "a functional")
        return Functional, (self._fn, self._multiplicative)


class PointEvaluation(Functional):
    """f ↦ f(point), as made by ``R.evaluation_at(point)``. It compares and pickles by its point."""

    def __init__(self, ring: DifferentialRing, point: Element) -> None:
        super().__init__(lambda f: f._value_at_(f._parent._as_point(point)), multiplicative=True)
        self._ring = ring
        self.point = point

    def __call__(self, f: object) -> Element:
        if isinstance(f, Element) and isinstance(f._parent.category(), DifferentialRings):
            return super().__call__(f)
        return super().__call__(self._ring(f))

    def _identity(self) -> object:
        return (self.point,)

    def _on(self, ring: DifferentialRing) -> Functional:
        return ring.evaluation_at(self.point)

    def _latex_(self) -> str:
        return rf"\mathrm{{ev}}_{{{latex(self.point)}}}"

    def __repr__(self) -> str:
        return f"evaluation_at({self.point})"

    def __reduce__(self) -> Reduction:
        return self._ring.evaluation_at, (self.point,)


def as_functional(value: FunctionalMap, ring: DifferentialRing) -> Functional:
    """A functional or a plain function, as a functional on ``ring``."""
    return (value if isinstance(value, Functional) else Functional(value))._on(ring)
