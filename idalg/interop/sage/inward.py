"""Sage's polynomials, fractions, series, matrices and Ore polynomials as elements.

A variable stands for the generator or the parameter of the same name. Only a conversion, never arithmetic, lets a
variable of another name stand for that of the functions.
"""

import numbers
from collections.abc import Sequence
from importlib import import_module
from typing import cast

from categories import (
    DifferentialRings,
    DomainError,
    Element,
    Parent,
    UnsupportedError,
    as_element,
    brief,
    refuse_inexact,
)
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.matrices import Matrices
from idalg.expr.capitals import IMAGINARY_UNIT
from idalg.expr.hosts import plugin
from idalg.interop.sage import SageObject, SageParent, host
from idalg.interop.sage.parents import constants_for, is_gaussian, require_exact
from idalg.interop.sage.ring import SageRing
from idalg.operators.ring import OperatorRing
from idalg.rings.base import Function
from idalg.rings.matrices import MatrixRing
from idalg.rings.polynomial import PolynomialRing
from idalg.rings.series.ring import PowerSeriesRing


def _scalars(parent: Parent) -> Parent:
    """The ring under any operators and matrices."""
    if isinstance(parent, OperatorRing):
        return _scalars(parent.coefficient_ring())
    return _scalars(parent.entry_ring()) if isinstance(parent, Matrices) else parent


def _has_variables(ring: SageParent) -> bool:
    return isinstance(ring, (*host.WITH_MONOMIALS, host.FractionField)) or host.is_lazy(ring, "LazyPowerSeriesRing")


def _variables(ring: SageParent) -> list[SageObject]:
    """The variables of a ring of Sage and of the rings below it, from the outermost."""
    if isinstance(ring, host.MatrixSpace | host.OrePolynomialRing):
        return _variables(ring.base_ring())
    return [*ring.gens(), *_variables(ring.base_ring())] if _has_variables(ring) else []


def _names(ring: SageParent) -> list[str]:
    below = [] if ring.base_ring() in (ring, None) else _names(ring.base_ring())
    return [*ring.variable_names(), *below] if _has_variables(ring) else below


def _in_sympy(expression: SageObject) -> SageObject:
    """Sage's own conversion drops what is assumed of the variables, and SymPy's symbols take that along."""
    plugin("sympy")
    sympy = import_module("sympy")
    try:
        converted = expression._sympy_()
    except (AttributeError, NotImplementedError, RecursionError, RuntimeError, TypeError, ValueError) as error:
        raise UnsupportedError(
            f"{brief(expression)} has no form in SymPy, by way of which it is read; give it as text"
        ) from error
    symbols = {}
    for v in expression.variables():
        facts = {
            "integer": v.is_integer(),
            "real": v.is_real(),
            "positive": v.is_positive(),
            "negative": v.is_negative(),
        }
        symbols[sympy.Symbol(str(v))] = sympy.Symbol(str(v), **{fact: True for fact, holds in facts.items() if holds})
    if len(symbols) < len(expression.variables()):
        raise DomainError(f"{brief(expression)} uses one name for two variables; rename one of them")
    return converted.xreplace(symbols)


class _Import:
    """The map from one of Sage's rings towards ``parent``. Unless it ``converts``, it may end in a larger ring."""

    def __init__(self, parent: Parent, source: SageParent, converts: bool) -> None:
        self.parent, self.scalars, self.converts = parent, _scalars(parent), converts
        self.generators = {name: g for ring in self.scalars._tower() for name, g in ring.gens_dict().items()}
        names, own = _names(source), self.scalars.variable_names()
        if len(set(names)) < len(names):
            raise DomainError(f"Sage's {source} uses one name for two variables; rename one of them")
        unknown = [name for name in names if name not in self.generators]
        is_free = self.scalars in DifferentialRings() and len(own) == 1 and own[0] not in names
        if converts and is_free and unknown == names[:1] and unknown:
            self.generators[unknown[0]] = self.scalars.gen()

    def generator(self, name: str) -> Element:
        if name not in self.generators:
            problem = f"{self.parent} has no variable or parameter {name}"
            if self.converts:
                raise DomainError(f"{problem}; add it to the constants, as in ParameterField(QQ, {name!r})")
            raise TypeError(f"{problem}; convert Sage's operand by calling the ring that you want, as in R(f)")
        return self.generators[name]

    def __call__(self, value: SageObject) -> Element:
        if (constant := as_element(value)) is not None:
            return self.scalars(constant) if self.converts else constant
        refuse_inexact(value)
        ring = value.parent()
        if isinstance(self.scalars, SageRing) and self.scalars.to_sage().has_coerce_map_from(ring):
            return self.scalars._wrap(value)
        if is_gaussian(ring):
            return self.gaussian(value)
        if isinstance(value, host.Expression):
            return self.scalars(_in_sympy(value))
        if isinstance(value, host.Matrix):
            return self.matrix(value)
        if isinstance(ring, host.OrePolynomialRing):
            return self.operator(value)
        if ring in host.Rings():
            require_exact(ring)
        if isinstance(ring, host.FractionField):
            return self(value.numerator()) / self(value.denominator())
        if isinstance(ring, host.WITH_MONOMIALS):
            return self.polynomial(value)
        if host.is_lazy(ring, "LazyPowerSeriesRing") and ring.ngens() == 1:
            return self.series(value)
        raise TypeError(f"cannot make an element of {self.parent} from {brief(value)}, which is in Sage's {ring}")

    def gaussian(self, value: SageObject) -> Element:
        field = next((ring for ring in self.scalars._tower() if isinstance(ring, ClosedFormField)), None)
        unit = constants_for(value.parent()).gen() if field is None else field(IMAGINARY_UNIT)
        real, imaginary = value.list()
        constant = unit * imaginary + real
        return self.scalars(constant) if self.converts else constant

    def total(self, summands: Sequence[Element], start: Element) -> Element:
        """The sum, in the ring where the summands meet ``start``."""
        for ring in {summand.parent() for summand in summands}:
            start += ring.zero()
        return start.parent().sum(summands)

    def polynomial(self, value: SageObject) -> Element:
        names, terms = value.parent().variable_names(), value.monomial_coefficients()
        is_dense = isinstance(self.scalars, PolynomialRing) and isinstance(value, host.Polynomial)
        if is_dense and self.converts and self.generators.get(names[0]) == self.scalars.gen():
            return self.scalars({int(k): self.scalars.base_ring()(self(c)) for k, c in terms.items()})
        summands = []
        for key, c in terms.items():
            term = self(c)
            for name, n in zip(names, [key] if isinstance(key, numbers.Integral) else key, strict=True):
                term = term * self.generator(name) ** int(n) if n else term
            summands.append(term)
        return self.total(summands, self.scalars.zero())

    def series(self, value: SageObject) -> Element:
        variable_name = value.parent().variable_name()
        variable = self.generator(variable_name)
        if self.scalars not in DifferentialRings() or variable.parent() is not self.scalars:
            raise DomainError(f"{brief(value)} is a series in a variable that is constant in {self.parent}")
        ring = PowerSeriesRing(constants_for(value.base_ring()), variable_name)
        series = ring(lambda n: ring.base_ring()(value[n]))
        return self.scalars(series) if self.converts else series

    def matrix(self, value: SageObject) -> Element:
        if not value.is_square():
            raise DomainError(
                f"only square matrices are elements here, and this one is {value.nrows()}×{value.ncols()}"
            )
        if isinstance(constants := self.scalars.base_ring(), Matrices):
            return _Import(constants, value.parent(), self.converts)(value)
        rows = [[self(entry) for entry in row] for row in value.rows()]
        ring = self.total([entry.parent().zero() for row in rows for entry in row], self.scalars.zero()).parent()
        return MatrixRing(ring, value.nrows())(rows)

    def operator(self, value: SageObject) -> Element:
        ore = value.parent()
        if not isinstance(self.parent, OperatorRing):
            raise TypeError(f"{brief(value)} is an operator; convert it into OperatorRing(R), not {self.parent}")
        derivation = ore.twisting_derivation()
        if ore.twisting_morphism() is not None or derivation is None:
            raise DomainError(f"Sage's {ore} is twisted by a morphism, so its elements are not differential operators")
        # Sage's derivation must be a·∂ for one function a, as with Euler's x·d/dx. The generators decide that.
        base = ore.base_ring()
        pairs = [(self(derivation(base(g))), self.slope(g)) for g in _variables(base) or base.gens()]
        factor = next((image / slope for image, slope in pairs if slope != 0), None)
        if factor is None or any(image != factor * slope for image, slope in pairs):
            raise DomainError(f"Sage's derivation {derivation} is no multiple of the one of {self.scalars}")
        step = factor * self.parent.gen()
        power, summands = self.parent.one(), []
        for c in value.list():
            summands.append(self(c) * power)
            power = step * power
        return self.total(summands, self.parent.zero())

    def slope(self, variable: SageObject) -> Element:
        return cast(Function, self(variable) + self.scalars.zero()).derivative()


def imported(parent: Parent, value: SageObject) -> Element | None:
    """``parent(value)`` for an object of Sage."""
    if not isinstance(value, host.Element):
        return None
    return parent(_Import(parent, value.parent(), converts=True)(value))


def operand(parent: Parent, value: SageObject) -> Element | None:
    """The element that an object of Sage stands for in arithmetic with the elements of ``parent``."""
    if not isinstance(value, host.Element) or isinstance(value, numbers.Number):
        return None
    ring = value.parent()
    is_known = _has_variables(ring) or isinstance(ring, host.MatrixSpace | host.OrePolynomialRing)
    scalars = _scalars(parent)
    is_wrapped = isinstance(scalars, SageRing) and scalars.to_sage().has_coerce_map_from(ring)
    if is_known and not ring.is_exact() and not isinstance(ring.base_ring().zero(), host.Expression):
        raise TypeError(f"Sage's {ring} is not exact, and all arithmetic here is; convert the operand to one over QQ")
    if is_known or is_wrapped or is_gaussian(ring) or isinstance(value, host.Expression):
        return _Import(parent, ring, converts=False)(value)
    return None


def coefficient_list(polynomial: SageObject) -> list[SageObject]:
    """The coefficients of a polynomial in one variable, from the lowest."""
    if isinstance(polynomial, host.Expression) and len(polynomial.variables()) == 1:
        name = str(polynomial.variables()[0])
        return PolynomialRing(host.QQ, name)(polynomial)._coefficients()
    if not isinstance(polynomial, host.Polynomial):
        raise UnsupportedError(f"a polynomial in one variable is needed, as from QQ['x'], not {brief(polynomial)}")
    return polynomial.list()
