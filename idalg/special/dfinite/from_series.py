"""A power series as a D-finite function, where its steps or its formula show it to be one."""

import operator
from collections.abc import Callable
from contextlib import suppress

from categories import DomainError, LimitError, UnsupportedError, limits
from idalg.arith.linear_algebra import Span
from idalg.constants.functions import cos, exp, log, sin
from idalg.ore.local import at_origin
from idalg.rings.rational import from_formula
from idalg.rings.series.element import Series
from idalg.rings.series.equality import inputs_first
from idalg.rings.series.symbols import TooLargeError, checked
from idalg.special.dfinite.element import DFiniteFunction
from idalg.special.dfinite.ring import DFiniteRing

# An equation is looked for up to this order.
_HIGHEST_ORDER = 6

_STEPS: dict[str, Callable[..., DFiniteFunction]] = {
    "+": operator.add,
    "*": operator.mul,
    "inverse": DFiniteFunction.inverse,
    "derivative": DFiniteFunction.derivative,
    "integral": DFiniteFunction.integral,
    "shift": lambda f, k: f * f.parent().gen() ** k,
    "root": DFiniteFunction._root_,
    "exp": exp,
    "log": log,
    "sin": sin,
    "cos": cos,
}


def _by_steps(ring: DFiniteRing, series: Series) -> DFiniteFunction | None:
    """Each step commutes with the expansion at 0, once a root has the same first coefficient."""
    images: dict[int, DFiniteFunction] = {}
    for f in inputs_first(series, lambda f: f._inputs, lambda f: id(f) in images):
        if f._step == "polynomial":
            image = ring(f._datum)
        elif f._step in _STEPS and len(images) < limits.search:
            image = _STEPS[f._step](*(images[id(g)] for g in f._inputs), *f._stored_data())
        else:
            return None
        if f._step == "root" and image.evaluation() != f[0]:
            return None
        images[id(f)] = image
    return images[id(series)]


def _by_equation(ring: DFiniteRing, f: Series) -> DFiniteFunction | None:
    """By a linear relation over K(x) among the formulas of f, f′, f″, …, as a recursive definition gives one."""
    field, formula = ring._rationals, f._formula()
    span = Span(field)
    for order in range(_HIGHEST_ORDER + 1):
        if any(monomial for factor in formula.bottom for monomial in factor):
            return None
        bottom = field(formula.extension.one.over(formula.bottom)[()])
        relation = span.add({monomial: field(p) / bottom for monomial, p in formula.top.items()})
        if relation is not None:
            equation, _ = field._cleared([*(-relation.get(j, field.zero()) for j in range(order)), field.one()])
            return ring.solution(equation, f.truncate(max([0, *at_origin(equation).integer_exponents]) + 1))
        formula = checked(formula.derivative())
    return None


def as_d_finite(f: Series) -> DFiniteFunction | None:
    """The function with this power series over a field of characteristic 0, if it is found."""
    ring = DFiniteRing(f.base_ring(), f._parent._names)
    for method in (_by_steps, _by_equation, from_formula):
        with suppress(DomainError, UnsupportedError, LimitError, TooLargeError):
            if (found := method(ring, f)) is not None:
                return found
    return None
