"""The constants of ``SmoothFunctionRing``: the formulas without the variable."""

from collections.abc import Callable
from contextlib import suppress

import sympy as sp
from flint import acb, arb

from categories import (
    DomainError,
    Element,
    IdalgError,
    Map,
    Parent,
    Rings,
    TextFunction,
    UndecidableError,
    UnsupportedError,
    brief,
    coercions,
    natural,
    require_within,
)
from categories.element import Reduction
from categories.parent import Factorization
from idalg.constants.base import ComplexNumber, Ring
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.ordered import Ordered
from idalg.constants.parameter_field import ParameterField
from idalg.constants.rationals import QQ, ZZ, Rational
from idalg.constants.substitution import HasParameters, require_numbers
from idalg.expr.printing import expr_of
from idalg.numerics.digits import showing
from idalg.numerics.precision import bits_for
from idalg.special.smooth.balls import ball, narrowing, sample_sign
from idalg.special.smooth.element import FormulaElement
from idalg.special.smooth.equality import closed_form
from idalg.special.smooth.formulas import NAMES, is_generic, parts
from idalg.special.smooth.reading import converted, text_functions
from idalg.special.smooth.ring import SmoothFunctionRing


class SmoothConstant(Ordered, FormulaElement, ComplexNumber):
    """A number, which may depend on parameters and on unspecified functions."""

    _parent: "SmoothConstants"

    def _constants(self) -> "SmoothConstants":
        return self._parent

    def n(self, digits: int = 15) -> arb | acb:
        """A certified ball with so many correct digits: an ``arb`` if it is seen to be real, and else an ``acb``."""
        if is_generic(self._formula):
            require_numbers(self, expr_of(self))
            raise DomainError(f"{brief(self)} has no numerical value, as it has unspecified functions")
        require_within("steps", 100 * natural(digits, "digits", least=1), "this many digits")
        wanted = bits_for(digits)
        for z in narrowing(self._formula, wanted + 20):
            if z.is_finite() and z.rel_accuracy_bits() >= wanted:
                return showing(z.real if z.imag.is_zero() else z, digits)
            if z.contains(0) and self._is_known_zero():
                return arb(0)
        if z.contains(0) and z.rad() < arb(2) ** -wanted:  # no precision shows that a number is 0
            return showing(z.real if z.imag.is_zero() else z, digits)
        raise UndecidableError(
            f"could not certify {digits} digits of {brief(self)}, which may be zero or hold an improper integral; "
            "raise idalg.limits.search if it is tiny, or take c.to_sympy().evalf() for a value without proof"
        )

    def _to_double_precision(self) -> arb | acb:
        value = self.n(16)
        if value.contains(0) and value.rad() > arb(2) ** -1076:  # what is less rounds to the float 0
            raise UndecidableError(f"could not certify a digit of {brief(self)}; n() gives a ball around 0")
        return value

    def __float__(self) -> float:
        value = self._to_double_precision()
        if isinstance(value, acb):
            raise TypeError(f"{brief(self)} is not known to be real; use complex(...)")
        return float(value)

    def __complex__(self) -> complex:
        return complex(self._to_double_precision())

    def parameters(self) -> list[str]:
        """The names of the parameters that occur."""
        return sorted({node.name for node in parts(self._formula) if node.is_Symbol} & {*self._parent.parameters})

    def conjugate(self) -> "SmoothConstant":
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
        if self._is_known_zero():
            return 0
        if (sign := sample_sign(self._formula)) is None:
            raise UndecidableError(f"{brief(self)} is not known to be real and positive, nor real and negative")
        return sign

    def _order(self, other: object, relation: Callable[[int, int], bool]) -> bool:
        def compare(a: Element, b: Element) -> bool:
            if not isinstance(a, SmoothConstant):
                return NotImplemented
            if is_generic((difference := a - b)._formula):
                raise UndecidableError(f"the sign of {brief(difference)} depends on its parameters")
            return relation(difference._sample_sign(), 0)

        return self._compare(other, compare)


class SmoothConstants(HasParameters, Ring[SmoothConstant]):
    """The field of the values of smooth functions."""

    def __init__(self, parameters: tuple[str, ...], functions: tuple[str, ...]) -> None:
        super().__init__(QQ, Rings().Field().ContainingRationals(), parameters)
        self.parameters, self.functions = parameters, functions

    def _ring_of_functions(self, base_point: object = 0, names: str | None = None) -> SmoothFunctionRing:
        taken = (*self.parameters, *self.functions)
        names = names or next(name for n in range(len(taken) + 1) if (name := "x" + "_" * n) not in taken)
        return SmoothFunctionRing(base_point, self.parameters, self.functions, names)

    def _from_constant(self, c: Rational) -> SmoothConstant:
        return SmoothConstant(self, sp.Rational(*c._as_fraction()))

    def _element_constructor_(self, value: object) -> SmoothConstant:
        return converted(self, value)

    def gens(self) -> tuple[SmoothConstant, ...]:
        return tuple(SmoothConstant(self, sp.Symbol(str(name))) for name in self.parameters)

    def gens_dict(self) -> dict[str, SmoothConstant]:
        return {**{name: SmoothConstant(self, number) for number, name in NAMES.items()}, **super().gens_dict()}

    def some_elements(self) -> list[SmoothConstant]:
        return [*map(self, ("0", "1", "-2/3", "sqrt(2)", "pi")), *self.gens()[:1]]

    def _fractions_swell(self) -> bool:
        return True

    def _text_functions(self) -> dict[str, TextFunction]:
        return text_functions(self, self)

    def _factors(self, coefficients: list[SmoothConstant]) -> Factorization[SmoothConstant]:
        monic, field = [c / coefficients[-1] for c in coefficients], ClosedFormField(*self.parameters)
        try:
            factors = field._factors(list(map(field, monic)))
            if len(monic) == 3 and len(factors) == 2 and any(root._is_composite() for (root, _), _ in factors):
                return [(monic, 1)]  # its solutions are shorter as waves of one root
            return [(list(map(self, factor)), m) for factor, m in factors]
        except IdalgError as error:
            if len(monic) == 3 and (monic[1] ** 2 - 4 * monic[0]).is_zero():
                return [([monic[1] / 2, self.one()], 2)]
            if len(monic) <= 3:
                return [(monic, 1)]
            raise UnsupportedError(f"found no roots of the polynomial with the coefficients {brief(monic)}") from error

    def _repr_(self) -> str:
        return f"{self._ring_of_functions()}.base_ring()"

    def __reduce__(self) -> Reduction:
        return self._ring_of_functions().base_ring, ()


_EXACT = (ClosedFormField, ParameterField)


def _is_over_rationals(field: Parent) -> bool:
    return field.base_ring() is QQ


@coercions.maps.register((SmoothConstants, *_EXACT), SmoothConstants)
def _into_smooth_constants(source: Parent, target: SmoothConstants) -> Map | None:
    if not (_is_over_rationals(source) and set(source.variable_names()) <= set(target.parameters)):
        return None
    if not isinstance(source, SmoothConstants):
        return lambda c: target(expr_of(c))
    return (lambda c: SmoothConstant(target, c._formula)) if set(source.functions) <= set(target.functions) else None


@coercions.common_parents.register(SmoothConstants, (SmoothConstants, *_EXACT))
def _all_names(left: SmoothConstants, right: Parent) -> Parent | None:
    parameters = {*left.parameters, *right.variable_names()}
    functions = {*left.functions, *(right.functions if isinstance(right, SmoothConstants) else ())}
    if parameters & functions or not _is_over_rationals(right):
        return None
    return SmoothConstants(tuple(sorted(parameters)), tuple(sorted(functions)))


@coercions.conversions.register((type(QQ), type(ZZ), *_EXACT), SmoothConstant)
def _to_exact_field(parent: Parent, c: SmoothConstant) -> Element:
    if isinstance(parent, ClosedFormField) and parent._positive:  # which smooth constants do not know of
        with suppress(IdalgError):
            return parent(expr_of(c))
    if (exact := closed_form(c._formula)) is None:
        raise DomainError(f"{brief(c)} is not known to be in {parent}")
    return parent(exact)
