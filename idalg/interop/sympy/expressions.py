"""SymPy's expressions to elements: the converter makes a tree in the ring's names, and a reader evaluates it."""

from typing import cast

import sympy

from categories import AnElement, DomainError, Element, Parent, Rings, UnsupportedError, brief
from categories.names import assumptions_of, identity_of
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.conversions import ABSENT, reader_for
from idalg.constants.number_field import NumberField
from idalg.constants.rationals import QQ
from idalg.equations.assumptions import DERIVATIVE, in_branches, in_functions, refusal, require_harmless
from idalg.expr.printing import expr_of
from idalg.expr.reader import OwnArguments
from idalg.expr.tokens import canonical_name
from idalg.expr.tree import Expr, call, integer, raised
from idalg.interop.sympy.common import SymPyExpr, is_over, names_in, smooth_constants, variable_of
from idalg.interop.sympy.principal import INFINITY, READABLE, PrincipalReader
from idalg.interop.sympy.symbols import distinct_names, named_objects, require_real_parameters
from idalg.interop.sympy.trees import NAMED_NUMBERS, Converter
from idalg.reduction.generic import GenericRing
from idalg.rings.base import Function
from idalg.special.smooth.ring import RECIPROCALS
from idalg.special.smooth.table import KNOWN


def element_of(ring: Parent[AnElement], expression: SymPyExpr) -> AnElement:
    if isinstance(ring, GenericRing) and ring not in Rings().Commutative():
        raise DomainError(f"SymPy's products commute, unlike those of {ring}; give the element as text")
    converter = _IntoRing(ring, expression)
    tree = converter.convert(expression)
    converter.require_harmless_assumptions(expression, tree)
    # The values of smooth functions are SymPy's principal ones in any case.
    reader = reader_for(ring) if converter.is_smooth else PrincipalReader(ring, converter.variable, converter.positive)
    reader.functions[DERIVATIVE] = OwnArguments(lambda f, n: cast(Function, ring(f)).derivative(int(n)))
    try:
        return reader.read(tree)
    except ZeroDivisionError:
        if not expression.has(sympy.Subs):
            raise
        raise converter.outside(expression, "the substitution makes a denominator zero") from None
    except DomainError:  # the poles of the terms of a sum may cancel
        joined = expression.replace(lambda e: e.is_Add, _over_one_denominator)
        if converter.is_smooth or joined == expression:
            raise
    return reader.read(converter.convert(joined))


def _over_one_denominator(total: SymPyExpr) -> SymPyExpr:
    top, bottom = total.as_numer_denom()
    return top / bottom


def _with_alias(ring: Parent, number: SymPyExpr) -> Element | None:
    """An ``AlgebraicNumber`` in the number field with its alias and minimal polynomial, or ``None``."""
    for field in ring._tower():
        if isinstance(field, NumberField) and number.alias is not None and number.alias.name == field._names[0]:
            minimal = [QQ(c) for c in reversed(number.minpoly.all_coeffs())]
            if len(minimal) == field.degree() + 1 and not field(minimal):
                return field([QQ(c) for c in reversed(number.coeffs())])
    return None


class _IntoRing(Converter):
    """A symbol or a function stands for the ring's generator of the same name."""

    def __init__(self, ring: Parent, expression: SymPyExpr) -> None:
        self.ring, self.known, self.variable = ring, sorted(map(canonical_name, names_in(ring))), variable_of(ring)
        smooth = smooth_constants(ring)
        self.is_smooth, self.functions = smooth is not None, () if smooth is None else smooth.functions
        if isinstance(ring, GenericRing):  # its variable has no name
            free = sorted({symbol.name for symbol in expression.free_symbols} - {*self.known})
            self.variable, self.functions = free[0] if len(free) == 1 else "x", ring.variable_names()
        names = distinct_names(named_objects(expression))
        for named, name in names.items():
            if name in ring._host_names and identity_of(name) != identity_of(ring._host_names[name]):
                raise DomainError(f"{named} is another symbol than the {name} of {ring}; use the one it was made with")
        self.positive = {name for name in names.values() if assumptions_of(name).get("positive")}
        super().__init__(names, [*self.known, *self.functions, self.variable or "x"])

    def require_harmless_assumptions(self, expression: SymPyExpr, tree: Expr) -> None:
        is_real = self.is_smooth or is_over(self.ring, ClosedFormField)
        if is_real:
            require_real_parameters(expression, (s for s, name in self.names.items() if name != self.variable))
        for name in filter(assumptions_of, self.names.values()):
            is_variable = name == self.variable
            has_branches = is_variable and name in in_branches([tree])
            is_rational = name not in in_functions([tree]) and not self.ring.characteristic()
            require_harmless(name, has_branches if is_variable else is_real, is_rational)
            if has_branches and assumptions_of(name).get("nonpositive") and not self.is_smooth:
                reason = f"{self.ring} takes its branches for {name} > 0"
                raise refusal(name, "negative", reason, f"use SmoothFunctionRing(base_point=-1, names={name!r})")

    def outside(self, e: SymPyExpr, reason: str) -> DomainError:
        return DomainError(f"{brief(e)} is not in {self.ring}: {reason}")

    def require_known(self, symbol: SymPyExpr) -> None:
        name = self.names[symbol]
        is_parameter = any(name in ring.variable_names() for ring in self.ring._tower())
        if not is_parameter and any(name == str(number) and self.has_number(number) for number in NAMED_NUMBERS):
            raise self.outside(symbol, f"it is a plain Symbol; for the number write sympy.{name}")
        if symbol.is_Dummy and name not in self.ring._host_names:
            raise self.outside(symbol, "it is a Dummy; replace it by a Symbol, or give it to the ring as a name")
        if name not in (*self.known, self.variable):
            try:
                ClosedFormField([name])
            except DomainError:
                raise self.outside(symbol, f"no ring can have the name {name}; rename it with subs()") from None
            parameter = f"parameters={name!r}" if self.is_smooth else f"ClosedFormField({name!r})"
            raise DomainError(
                f"the symbol {symbol} is not in {self.ring}, whose names are: {', '.join(self.known) or 'none'}; "
                f"use {parameter} for a parameter, or names={name!r} for the variable"
            )

    def is_variable(self, symbol: SymPyExpr) -> bool:
        is_free = symbol in self.names and symbol not in self.bound
        return is_free and self.names[symbol] == self.variable

    def has_number(self, number: SymPyExpr) -> bool:
        is_closed_form = number not in (sympy.EulerGamma, sympy.Catalan)
        return self.is_smooth or (is_closed_form and is_over(self.ring, ClosedFormField))

    def unknown(self, e: SymPyExpr) -> Exception:
        if self.is_smooth:
            return UnsupportedError(f"{brief(e)} is not among the smooth functions known here: {', '.join(KNOWN)}")
        if isinstance(e, sympy.Order):
            return self.outside(e, "a series that is cut off is not exact; removeO() gives the polynomial")
        if e in (-sympy.oo, sympy.zoo, sympy.nan):
            return self.outside(e, "all constants are finite")
        return UnsupportedError(
            f"{brief(e)} cannot be read in {self.ring}: {type(e).__name__} is not known there; "
            "use rewrite() or doit() in SymPy, or SmoothFunctionRing"
        )

    def tree(self, e: SymPyExpr) -> Expr:
        if e.is_Symbol and e not in self.bound:
            self.require_known(e)
        return INFINITY if e is sympy.oo and not self.is_smooth else super().tree(e)

    def is_divisor(self, e: SymPyExpr) -> bool:
        """Smooth functions invert each factor on its own, so that a denominator stays a product."""
        return not self.is_smooth and super().is_divisor(e) and e.exp.is_Integer

    def power(self, e: SymPyExpr) -> Expr:
        return raised(self.tree(e.base), self.tree(e.exp))

    def number(self, e: SymPyExpr) -> Expr:
        if isinstance(e, sympy.AlgebraicNumber) and (element := _with_alias(self.ring, e)) is not None:
            return expr_of(element)
        if (e in NAMED_NUMBERS or isinstance(e, sympy.CRootOf)) and not self.has_number(e):
            raise self.unknown(e) if e in (sympy.EulerGamma, sympy.Catalan) else self.outside(e, ABSENT["pi"])
        return super().number(e)

    def function(self, e: SymPyExpr) -> Expr:
        if e.func.__name__ not in ({*KNOWN, *RECIPROCALS} if self.is_smooth else READABLE):
            raise self.unknown(e)
        return super().function(e)

    def unspecified(self, e: SymPyExpr, order: int) -> Expr:
        if (name := self.names[e.func]) not in self.functions:
            raise self.outside(e, f"it is unspecified; use SmoothFunctionRing(functions={name!r}), or a GenericRing")
        return super().unspecified(e, order)

    def derivative(self, e: SymPyExpr) -> Expr:
        """By the ring's variable, it is the ring that differentiates, unless another variable is bound."""
        if not self.bound and all(self.is_variable(x) and n.is_Integer for x, n in e.variable_count):
            self.require_known(e.variable_count[0][0])
            return call(DERIVATIVE, self.tree(e.expr), integer(e.derivative_count))
        return super().derivative(e)

    def integral(self, e: SymPyExpr) -> Expr:
        """The ring's variable goes in front of the integral, term by term."""
        *inner, (t, *limits) = e.limits
        integrand = sympy.Integral(e.function, *inner) if inner else e.function
        variables = [symbol for symbol in integrand.free_symbols - {t} if self.is_variable(symbol)]
        if not variables or len(limits) != 2:
            return super().integral(e)
        summands = []
        for term in sympy.Add.make_args(sympy.expand_mul(integrand)):
            outside, inside = term.as_independent(t, as_Add=False)
            if inside.has_free(*variables):
                raise UnsupportedError(f"{brief(e)} has {variables[0]} under the integral; evaluate it with doit()")
            summands.append(outside * sympy.Integral(inside, (t, *limits)))
        return self.tree(sympy.Add(*summands))
