"""SymPy expressions to elements. Each part is computed in the smallest ring that holds it, as for text.

SymPy's roots and logarithms are principal values. One is taken only where the ring's own is the same function: on the
real line for polynomials and exponential polynomials, for large x for transseries, and otherwise for small x > 0.
"""

from functools import reduce
from math import factorial
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from categories import DomainError, Rings, UnsupportedError, brief
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.conversions import ABSENT, reader_for
from idalg.constants.number_field import NumberField
from idalg.constants.rationals import QQ
from idalg.expr.tokens import canonical_name
from idalg.expr.tree import call
from idalg.interop.sympy.algebraic import indexed_root, with_alias
from idalg.interop.sympy.common import is_over
from idalg.interop.sympy.formulas import formula
from idalg.reduction.generic import GenericRing
from idalg.rings.exponential import ExponentialPolynomialRing
from idalg.rings.laurent_log import LaurentLogRing
from idalg.rings.one_variable import OneVariable
from idalg.rings.polynomial import PolynomialRing
from idalg.special.dfinite.ring import DFiniteRing
from idalg.special.transseries.field import TransseriesField

QUOTIENTS = {
    sympy.tan: ("sin", "cos"),
    sympy.cot: ("cos", "sin"),
    sympy.sec: (None, "cos"),
    sympy.csc: (None, "sin"),
    sympy.tanh: ("sinh", "cosh"),
    sympy.coth: ("cosh", "sinh"),
    sympy.sech: (None, "cosh"),
    sympy.csch: (None, "sinh"),
}
_ELEMENTARY = (sympy.exp, sympy.log, sympy.sin, sympy.cos, sympy.sinh, sympy.cosh)
# These vanish at 0, and so are the integrals of their derivatives.
_PRIMITIVES = (sympy.atan, sympy.atanh, sympy.asin, sympy.asinh, sympy.Si, sympy.Shi, sympy.polylog)
_PARTS = {sympy.re: "real", sympy.im: "imag", sympy.conjugate: "conjugate"}


class Expressions:
    def __init__(self, ring: Any, whole: Any) -> None:
        self.ring, self.whole, self.reader = ring, whole, reader_for(ring)
        self.is_generic = isinstance(ring, GenericRing)
        self.is_entire = isinstance(ring, PolynomialRing | ExponentialPolynomialRing)
        self.is_at_infinity = isinstance(ring, TransseriesField)
        self.variable = ring._names[0] if isinstance(ring, OneVariable) else None
        if self.is_generic:
            if ring not in Rings().Commutative():
                raise DomainError(f"SymPy's products commute, unlike those of {ring}; give the element as text")
            free = sorted({symbol.name for symbol in whole.free_symbols} - set(self.reader.names))
            self.variable = free[0] if len(free) == 1 else "x"

    def element(self) -> Any:
        return self.ring(self.value(self.whole))

    def outside(self, e: Any, reason: str) -> DomainError:
        return DomainError(f"{brief(e)} is not in {self.ring}: {reason}")

    def unread(self, e: Any, advice: str) -> UnsupportedError:
        return UnsupportedError(f"{brief(e)} cannot be read in {self.ring}: {advice}")

    def is_variable(self, e: Any) -> bool:
        return e.is_Symbol and not e.is_Dummy and e.name == self.variable

    def varies(self, e: Any) -> bool:
        return any(map(self.is_variable, e.free_symbols))

    def value(self, e: Any) -> Any:
        if e.is_Rational:
            return QQ(int(e.p), int(e.q))
        if e.is_Symbol:
            return self.symbol(e)
        if e.is_Add:
            return self.sum(e)
        if e.is_Mul:
            below = [1 / a for a in e.args if a.is_Pow and a.exp.is_Integer and a.exp < 0]
            above = [a for a in e.args if not (a.is_Pow and a.exp.is_Integer and a.exp < 0)]
            return self.quotient(self.product(above), self.product(below)) if below else self.product(above)
        if e.is_Pow:
            return self.power(e)
        if e is sympy.E:
            return self.elementary("exp", QQ(1))
        if e is sympy.GoldenRatio:
            return self.value((1 + sympy.sqrt(5)) / 2)
        if isinstance(e, sympy.AlgebraicNumber):
            return with_alias(self.ring, e) or self.value(e.as_expr())
        if e is sympy.pi or e is sympy.I or isinstance(e, sympy.CRootOf):
            if not is_over(self.ring, ClosedFormField):
                raise self.outside(e, ABSENT["pi"])
            return indexed_root(e) if isinstance(e, sympy.CRootOf) else self.reader.names[str(e)]
        if isinstance(e, sympy.Integral):
            return self.integral(e)
        if isinstance(e, sympy.Derivative | sympy.Subs | AppliedUndef):
            return self.unevaluated(e)
        if isinstance(e, sympy.Order):
            raise self.outside(e, "a series that is cut off is not exact; removeO() gives the polynomial")
        if e in (sympy.oo, -sympy.oo, sympy.zoo, sympy.nan):
            raise self.outside(e, "all constants are finite")
        return self.function(e)

    def symbol(self, e: Any) -> Any:
        name = canonical_name(e.name) if e.name.isidentifier() else e.name
        is_number = name in ("pi", "I") and is_over(self.ring, ClosedFormField)
        if is_number:
            raise self.outside(e, f"it is a plain Symbol; for the number write sympy.{name}")
        if e.is_Dummy or name not in self.reader.names:
            known = ", ".join(self.reader.names) or "none"
            raise DomainError(
                f"the symbol {e} is not in {self.ring}, whose names are: {known}; "
                f"use ClosedFormField({e.name!r}) for a parameter, or names={e.name!r} for the variable"
            )
        return self.reader.names[name]

    def sum(self, e: Any) -> Any:
        try:
            return self.reader.sum([self.value(a) for a in e.args])
        except DomainError:  # the poles of the terms may cancel
            top, bottom = e.as_numer_denom()
            if bottom == 1:
                raise
        return self.quotient(self.value(top), self.value(bottom))

    def product(self, factors: list[Any]) -> Any:
        values = self.reader.together([self.value(a) for a in factors] or [QQ(1)])
        return reduce(lambda a, b: a * b, values)

    def quotient(self, top: Any, bottom: Any) -> Any:
        top, bottom = self.reader.together([top, bottom])
        return top / bottom

    # Roots and logarithms

    def power(self, e: Any) -> Any:
        base, exponent = self.value(e.base), self.value(e.exp)
        if exponent._as_integer() is None:
            self.require_principal(e, base, e.exp)
        return self.reader.power(base, exponent)

    def require_principal(self, e: Any, base: Any, exponent: Any) -> None:
        """Refuse a power, or with the exponent ``None`` a logarithm, unless it has SymPy's branch here."""
        if self.ring.characteristic():
            raise self.outside(e, "there is no principal value in positive characteristic; give the element as text")
        varies, is_abstract = self.varies(e.args[0]), is_over(self.ring, NumberField)
        if varies and self.is_entire:
            raise self.outside(
                e,
                "its branch depends on the variable; simplify it in SymPy with a real or positive symbol, "
                "or use LaurentLogRing, a ring of series, or SmoothFunctionRing",
            )
        if not is_abstract and not (varies and is_over(self.ring, ClosedFormField)):
            return
        leading = formula(base)
        if not (is_abstract or leading.has(sympy.I)):
            return
        if varies:
            x = sympy.Symbol(self.variable)
            leading = leading.as_leading_term(x).as_independent(x, as_Add=False)[0]
        if is_abstract:
            if not (leading.is_Rational and leading > 0 and (exponent is None or (leading**exponent).is_Rational)):
                raise self.outside(
                    e,
                    "a NumberField does not say which root its generator is; write that Symbol, or use ClosedFormField",
                )
        elif leading.is_negative is not False:
            raise self.unread(e, "it may start on the branch cut; take the constant factor out first")

    # Functions

    def function(self, e: Any) -> Any:
        if e.func in _ELEMENTARY:
            argument = self.value(e.args[0])
            if e.func is sympy.log:
                self.require_principal(e, argument, None)
            return self.elementary(e.func.__name__, argument)
        if e.func in QUOTIENTS:
            argument = self.value(e.args[0])
            return self.quotient(*(self.elementary(name, argument) if name else QQ(1) for name in QUOTIENTS[e.func]))
        if e.func in _PARTS and not self.varies(e) and is_over(self.ring, ClosedFormField):
            return getattr(self.ring.base_ring()(self.value(e.args[0])), _PARTS[e.func])()
        if e.func in _PRIMITIVES and self.has_expansions():
            return self.primitive(e)
        if e.func in (sympy.besselj, sympy.besseli) and self.has_expansions():
            return self.bessel(e)
        raise self.unread(
            e, f"{type(e).__name__} is not known there; use rewrite() or doit() in SymPy, or SmoothFunctionRing"
        )

    def elementary(self, name: str, argument: Any) -> Any:
        return self.reader.call(call(name), [argument])

    def has_expansions(self) -> bool:
        is_local = isinstance(self.ring, OneVariable) and not (self.is_entire or self.is_at_infinity)
        return is_local and not self.ring.characteristic() and hasattr(self.ring.one(), "truncate")

    def primitive(self, e: Any) -> Any:
        *weight, argument = e.args
        u = self.ring(self.value(argument))
        if u.truncate(1) or not all(n.is_Integer and n > 0 for n in weight):
            raise self.unread(
                e, "the argument must vanish at 0, and a weight be a positive integer; use SmoothFunctionRing"
            )
        if u.is_zero():
            return u
        if e.func is sympy.atan and "atan" in self.reader.functions:
            atan: Any = self.reader.functions["atan"]
            return atan.call(u)
        if weight:
            f = u / (1 - u)
            for _ in range(int(weight[0])):
                f = (f * u.derivative() / u).integral()
            return f
        return (self.ring(self.value(e.fdiff())) * u.derivative()).integral()

    def bessel(self, e: Any) -> Any:
        ring = DFiniteRing(self.ring.base_ring(), self.ring._names)
        x, c = ring.gen(), self.ring(self.value(e.argument)).derivative()._as_constant()
        if not (e.order.is_Integer and c and self.value(e.argument) == c * self.ring.gen()):
            raise self.unread(e, "the order must be an integer, and the argument a multiple of the variable")
        n, sign = abs(int(e.order)), 1 if e.func is sympy.besselj else -1
        start = (c / 2) ** n / factorial(n) * ring._finite_ring.gen() ** n
        y = ring.solution([sign * (c * x) ** 2 - n**2, x, x**2], start)
        return self.ring(y if e.order >= 0 else (-sign) ** n * y)

    # Calculus

    def unevaluated(self, e: Any) -> Any:
        if isinstance(e, sympy.Derivative) and all(self.is_variable(x) and n.is_Integer for x, n in e.variable_count):
            return self.ring(self.value(e.expr)).derivative(int(e.derivative_count))
        if self.is_generic and isinstance(e, AppliedUndef) and e.name in self.ring._names and len(e.args) == 1:
            if self.is_variable(e.args[0]):
                return self.reader.names[e.name]
            if e.args[0] == 0 and self.ring._algebra.multiplicative:
                return self.reader.names[e.name].evaluation()
        if self.is_generic and isinstance(e, sympy.Subs) and e.point == (0,) and self.ring._algebra.multiplicative:
            return self.of_variable(e, e.expr, e.variables[0]).evaluation()
        if (done := e.doit()) != e:
            return self.value(done)
        raise self.outside(e, "it has an unspecified function; use SmoothFunctionRing, or a commutative GenericRing")

    def of_variable(self, e: Any, body: Any, t: Any) -> Any:
        """The function of the bound symbol t, as an element."""
        if self.variable is None or any(self.is_variable(s) and s != t for s in body.free_symbols):
            raise self.unread(e, "evaluate it in SymPy with doit(), or use SmoothFunctionRing")
        if body.has(sympy.Integral):
            body = body.as_dummy()  # an inner integral must not capture the variable
        return self.ring(self.value(body.subs(t, sympy.Symbol(self.variable))))

    def integral(self, e: Any) -> Any:
        *inner, (t, *limits) = e.limits
        if len(limits) != 2:
            raise self.outside(e, "an indefinite integral leaves a constant open; give limits, or use integral()")
        F = self.of_variable(e, sympy.Integral(e.function, *inner) if inner else e.function, t).integral()
        lower, upper = (self.at_limit(e, F, limit) for limit in limits)
        return upper - lower

    def at_limit(self, e: Any, F: Any, limit: Any) -> Any:
        """The antiderivative at a limit, if the integral converges there and meets no pole on the way."""
        if self.is_variable(limit):
            return F
        if self.is_at_infinity:
            if limit is sympy.oo and not F.split()[0]:
                return self.ring.zero()
        elif self.is_generic:
            if limit == 0 and self.ring._algebra.multiplicative:
                return self.ring.zero()
        elif self.is_entire or (isinstance(self.ring, LaurentLogRing) and limit.is_positive):
            return self.ring(F(self.ring(self.value(limit)) if self.varies(limit) else self.value(limit)))
        elif limit == 0 and isinstance(self.ring, LaurentLogRing):
            if all(k > 0 for k, _ in F._terms()):
                return self.ring.zero()
        elif limit == 0 and self.has_expansions() and not F.truncate(1):
            return self.ring.zero()
        raise self.unread(e, f"it diverges at {limit}, or has no exact value there; use doit(), or SmoothFunctionRing")
