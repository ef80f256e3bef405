"""The constants of ``SmoothFunctionRing``: the formulas without the variable."""

from typing import Any

import sympy as sp
from flint import acb

from categories import (
    DomainError,
    IdalgError,
    Map,
    Parent,
    Rings,
    UndecidableError,
    UnsupportedError,
    brief,
    coercions,
    natural,
    require_within,
)
from idalg.constants.base import ComplexNumber, Ring
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.ordered import Ordered
from idalg.constants.parameter_field import ParameterField, require_parameters
from idalg.constants.rationals import QQ, ZZ
from idalg.special.smooth.balls import ball
from idalg.special.smooth.element import FormulaElement
from idalg.special.smooth.equality import closed_form
from idalg.special.smooth.formulas import is_generic, is_undefined, parts
from idalg.special.smooth.reading import converted, text_functions
from idalg.special.smooth.ring import SmoothFunctionRing
from idalg.special.smooth.table import NUMBERS


class SmoothConstant(Ordered, FormulaElement, ComplexNumber):
    """A number, which may depend on parameters and on unspecified functions."""

    def n(self, digits: int = 15) -> Any:
        """A certified ball with so many correct digits: an ``arb`` if it is seen to be real, and else an ``acb``."""
        if is_generic(self._formula):
            raise DomainError(f"{brief(self)} has no numerical value, as it has parameters or unspecified functions")
        require_within("steps", 100 * natural(digits, "digits", least=1), "this many digits")
        wanted = int(digits * 3.33) + 4
        for bits in (wanted + 20, 2 * wanted + 40, 8 * wanted + 200):
            z = ball(self._formula, bits)
            if not z.is_finite():
                break
            if z.rel_accuracy_bits() >= wanted:
                return z.real if z.imag.is_zero() else z
            if z.contains(0) and self._is_known_zero():
                return acb(0).real
        raise UndecidableError(
            f"could not certify {digits} digits of {brief(self)}; c.to_sympy().evalf() gives a value without proof"
        )

    def __float__(self) -> float:
        value = self.n(16)
        if isinstance(value, acb):
            raise TypeError(f"{brief(self)} is not known to be real; use complex(...)")
        return float(value)

    def __complex__(self) -> complex:
        return complex(self.n(16))

    def parameters(self) -> list[str]:
        """The names of the parameters that occur."""
        return sorted({node.name for node in parts(self._formula) if node.is_Symbol} & {*self._parent.parameters})

    def subs(self, **values: Any) -> Any:
        """The constant with values for some of the parameters."""
        require_parameters(values, self._parent)
        replacements = {sp.Symbol(name): self._parent(value).to_sympy() for name, value in values.items()}
        formula = self.to_sympy().subs(replacements, simultaneous=True)
        if is_undefined(formula):
            raise DomainError(f"{brief(self)} is not defined for these values")
        return self._parent(formula)

    def conjugate(self) -> Any:
        """The complex conjugate. Parameters count as real."""
        if not is_generic(self._formula) and ball(self._formula).imag.is_zero():
            return self
        if (exact := closed_form(self._formula)) is None:
            raise UnsupportedError(f"the conjugate of {brief(self)} is not known")
        return self._parent(exact.conjugate())

    def _sample_sign(self) -> int:
        """The sign of a real constant, with the parameters at their sample values."""
        if (exact := closed_form(self._formula)) is not None and exact == exact.conjugate():
            return exact._sample_sign()
        if self.is_zero():
            return 0
        z = ball(self._formula, 128)
        if not z.imag.is_zero() or z.contains(0):
            raise UndecidableError(f"{brief(self)} is not known to be real and positive, nor real and negative")
        return 1 if z.real > 0 else -1

    def _order(self, other: Any, relation: Any) -> Any:
        def compare(a: Any, b: Any) -> Any:
            if not isinstance(a, SmoothConstant):
                return NotImplemented
            if is_generic((difference := a - b)._formula):
                raise UndecidableError(f"the sign of {brief(difference)} depends on its parameters")
            return relation(difference._sample_sign(), 0)

        return self._compare(other, compare)


class SmoothConstants(Ring):
    """The field of the values of smooth functions."""

    _takes_sympy = True

    def __init__(self, parameters: tuple[str, ...], functions: tuple[str, ...]) -> None:
        super().__init__(QQ, Rings().Field().ContainingRationals(), parameters)
        self.parameters, self.functions = parameters, functions

    def _ring_of_functions(self, base_point: Any = 0, names: str | None = None) -> Any:
        taken = (*self.parameters, *self.functions)
        names = names or next(name for n in range(len(taken) + 1) if (name := "x" + "_" * n) not in taken)
        return SmoothFunctionRing(base_point, self.parameters, self.functions, names)

    def _from_constant(self, c: Any) -> SmoothConstant:
        return SmoothConstant(self, sp.Rational(*c._as_fraction()))

    def _element_constructor_(self, value: Any) -> Any:
        return converted(self, value)

    def gens(self) -> tuple[Any, ...]:
        return tuple(SmoothConstant(self, sp.Symbol(name)) for name in self.parameters)

    def gens_dict(self) -> dict[str, Any]:
        return {name: SmoothConstant(self, number) for name, number in NUMBERS.items()} | super().gens_dict()

    def some_elements(self) -> list[Any]:
        return [*map(self, ("0", "1", "-2/3", "sqrt(2)", "pi")), *self.gens()[:1]]

    def _fractions_swell(self) -> bool:
        return True

    def _text_functions(self) -> dict[str, Any]:
        return text_functions(self)

    def _factors(self, coefficients: list[Any]) -> list[tuple[list[Any], int]]:
        monic, field = [c / coefficients[-1] for c in coefficients], ClosedFormField(*self.parameters)
        try:
            return [(list(map(self, factor)), m) for factor, m in field._factors([field(repr(c)) for c in monic])]
        except IdalgError as error:
            if len(monic) == 3 and (monic[1] ** 2 - 4 * monic[0]).is_zero():
                return [([monic[1] / 2, self.one()], 2)]
            if len(monic) <= 3:
                return [(monic, 1)]
            raise UnsupportedError(f"found no roots of the polynomial with the coefficients {brief(monic)}") from error

    def _repr_(self) -> str:
        return f"{self._ring_of_functions()}.base_ring()"

    def __reduce__(self) -> tuple[Any, ...]:
        return self._ring_of_functions().base_ring, ()


_EXACT = (ClosedFormField, ParameterField)


def _is_over_rationals(field: Parent) -> bool:
    return field.base_ring() is QQ


@coercions.maps.register((SmoothConstants, *_EXACT), SmoothConstants)
def _into_smooth_constants(source: Any, target: SmoothConstants) -> Map | None:
    if not (_is_over_rationals(source) and set(source.variable_names()) <= set(target.parameters)):
        return None
    if not isinstance(source, SmoothConstants):
        return lambda c: target(repr(c))
    return (lambda c: SmoothConstant(target, c._formula)) if set(source.functions) <= set(target.functions) else None


@coercions.common_parents.register(SmoothConstants, (SmoothConstants, *_EXACT))
def _all_names(left: SmoothConstants, right: Any) -> Parent | None:
    parameters = {*left.parameters, *right.variable_names()}
    functions = {*left.functions, *getattr(right, "functions", ())}
    if parameters & functions or not _is_over_rationals(right):
        return None
    return SmoothConstants(tuple(sorted(parameters)), tuple(sorted(functions)))


@coercions.conversions.register((type(QQ), type(ZZ), *_EXACT), SmoothConstant)
def _to_exact_field(parent: Parent, c: SmoothConstant) -> Any:
    if (exact := closed_form(c._formula)) is None:
        raise DomainError(f"{brief(c)} is not known to be in {parent}")
    return parent(exact)
