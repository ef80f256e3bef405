"""Lazy power series and Hurwitz series.

A series remembers the step that made it. Its stream gives the coefficients, and its formula, worked out from the steps
when an equality is asked for, gives the proofs.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import cast, overload

from categories import (
    DomainError,
    Element,
    NotPicklableError,
    UnsupportedError,
    brief,
    natural,
    require_picklable,
    require_within,
)
from categories.element import Reduction
from idalg.constants.functions import Scalar, cos, cosh, exp, log, sin, sinh
from idalg.constants.rationals import QQ, ZZ
from idalg.constants.substitution import Values
from idalg.expr.printing import printed_terms
from idalg.expr.terms import Term, factor
from idalg.expr.tree import call, integer, name, raised
from idalg.rings.base import Constant, Function
from idalg.rings.basis import monomial_key
from idalg.rings.polynomial import Polynomial
from idalg.rings.series import newton, streams
from idalg.rings.series.calculus import CIRCLE, HYPERBOLA
from idalg.rings.series.equality import Computation, inputs_first
from idalg.rings.series.products import Composition, Product

# A series without a formula prints this many coefficients.
SHOWN = 8

# Polynomials up to this size are multiplied at once, and larger ones lazily.
_SMALL_BITS = 2**14


class Series(Computation):
    """A series. ``f[n]`` is its n-th coefficient, and ``f[:n]`` the list of the first n."""

    __slots__ = ()

    def _small(self) -> Polynomial | None:
        """The polynomial that this was given as, if it is small."""
        return self._datum if self._step == "polynomial" and self._datum._bits() < _SMALL_BITS else None

    # Coefficients

    @overload
    def __getitem__(self, index: int) -> Constant: ...
    @overload
    def __getitem__(self, index: slice) -> list[Constant]: ...
    def __getitem__(self, index: int | slice) -> Constant | list[Constant]:
        if not isinstance(index, slice):
            return self._stream.coefficient(natural(index, "the index of a coefficient"))
        if index.stop is None:
            raise DomainError("a series has no last coefficient; give an end, as in f[:10]")
        if index.step == 0:
            raise DomainError("the step of a slice cannot be 0")
        start, stop = natural(index.start or 0, "a start"), natural(index.stop, "an end")
        places = range(start, stop, 1 if index.step is None else index.step)
        if not places:
            return []
        require_within("steps", places[-1], "this list of coefficients")
        block = self._stream.polynomial(max(places[0], places[-1]) + 1)
        return [block[k] for k in places]

    __iter__ = None  # indexing never ends, so it is no way to iterate

    def coefficient(self, monomial: object) -> Constant:
        """The coefficient of x^n, or in a Hurwitz series of x_n."""
        return self[monomial_key(monomial, self._parent, self._parent._polynomials)]

    def truncate(self, n: int) -> Polynomial:
        """The polynomial of the terms below x^n.

        >>> PowerSeriesRing(QQ)("exp(x)").truncate(3)
        1/2*x^2 + x + 1
        """
        return self._parent._as_polynomial(self._stream.polynomial(natural(n, "the number of terms")))

    def define(self, definition: object) -> None:
        """Give a series from ``undefined()`` its definition, in which it may occur.

        >>> S = PowerSeriesRing(QQ)
        >>> tangent = S.undefined()
        >>> tangent.define((1 + tangent**2).integral())
        >>> tangent
        x + 1/3*x^3 + 2/15*x^5 + 17/315*x^7 + O(x^8)
        """
        stream = self._stream
        if self._step != "undefined" or not isinstance(stream, streams.Recursive) or stream.definition is not None:
            raise DomainError("this series is defined already; get a new one from undefined()")
        self._datum = self._parent(definition)
        stream.definition = self._datum._stream

    # Arithmetic

    def _add_(self, other: Series) -> Series:
        if self._is_plainly_zero() or other._is_plainly_zero():
            return other if self._is_plainly_zero() else self
        if self._step == other._step == "polynomial":
            return self._parent._from_polynomial(self._datum._add_(other._datum))
        return self._then("+", streams.Sum(self._stream, other._stream), other)

    def _neg_(self) -> Series:
        return self._mul_(self._parent(-1))

    def _mul_(self, other: Series) -> Series:
        p, q = self._small(), other._small()
        if p is not None and q is not None:
            return self._parent._from_polynomial(p._mul_(q))
        if p is not None and p.degree() <= 0:
            return other._mul_(self)
        if q is None or q.degree() > 0:
            return self._then("*", Product(self._stream, other._stream), other)
        if q.is_zero() or q == 1:
            return self if q else other
        return self._then("*", streams.scaled(self._stream, q[0]), other)

    def _pow_(self, n: int) -> Series:
        if self._small() is not None and self._is_ordinary() and len(self._datum._terms()) == 1:
            return self._parent._from_polynomial(self._datum**n)
        if not self._is_open() and n > 64:
            self[0] ** n  # raises at once if even the first coefficient is too large
        require_within("nesting", n.bit_length(), "this power")
        return super()._pow_(n)

    def _derivative_(self) -> Series:
        if self._step == "polynomial":
            return self._parent._from_polynomial(self._datum._derivative_())
        return self._then("derivative", streams.derivative(self._stream))

    def _integral_(self) -> Series:
        if self._small() is not None:
            return self._parent._from_polynomial(self._datum._integral_())
        return self._then("integral", streams.integral(self._stream))

    def _shifted(self, k: int) -> Series:
        """The product of a power series with x^k. For k < 0 the first −k coefficients must be zero."""
        if k == 0:
            return self
        if self._step == "polynomial":
            return self._parent._from_polynomial(self._datum._shifted(k))
        return self._then("shift", streams.shifted(self._stream, k), datum=k)

    def _inverse_(self) -> Series:
        if not self._is_open() and not self[0].is_unit():
            has_poles = self._parent._base.is_field() and self._is_ordinary()
            way_out = "; LaurentLogSeriesRing inverts x" if has_poles else ""
            raise DomainError(f"{brief(self)} has no inverse in {self._parent}: its constant term is no unit{way_out}")
        if self._step == "polynomial" and self._datum.degree() == 0:
            return self._parent(self[0].inverse())
        return self._then("inverse", newton.inverse(self._stream))

    def inverse(self) -> Series:
        if self._is_open() or self[0]:
            return self._inverse_()  # without the formula that the test for zero would work out
        return super().inverse()

    def is_unit(self) -> bool:
        return self[0].is_unit()

    def _is_ordinary(self) -> bool:
        return self._parent._formulas.is_ordinary

    def _div_(self, other: Series) -> Series:
        if other._is_open() or other[0].is_unit():
            return super()._div_(other)
        if self._is_open():
            raise UnsupportedError(f"a definition cannot divide by {brief(other)}; make the quotient the unknown")
        if self[0].is_unit() or (order := other._valuation()) is None or not self._vanishes_below(order):
            return super()._div_(other)  # there is no quotient, and the inverse says why
        ring = self._parent
        if order and self._is_ordinary():
            return self._shifted(-order) / other._shifted(-order)
        if order and ring._formulas.has_rationals:
            return ring(ring._ordinary()(self) / ring._ordinary()(other))
        if (p := self._small()) is not None and (q := other._small()) is not None:
            if q.degree() == 0:
                return ring(p / q)
            with suppress(DomainError, UnsupportedError):
                return ring(p / q)
        if ring._base is ZZ:
            start = (ring.change_ring(QQ)(self) / other)[: 8 * SHOWN]
            if not all(c in ZZ for c in start):
                self._outside(f"({brief(self)})/({brief(other)})")
        raise UnsupportedError(
            f"{ring} has no algorithm to divide by {brief(other)}, which is no unit; use PowerSeriesRing over a field"
        )

    # Functions

    def _plain_value(self, function: Callable[[Constant], Constant], fixed: int) -> Series | None:
        """The value at a constant. A ring without integration has no other, and ``fixed`` is one that it has."""
        ring = self._parent
        if self._step == "polynomial" and self._datum.degree() <= 0:
            return ring(function(self[0]))
        if ring._integrates:
            return None
        if not self._is_open() and self == fixed:
            return ring(function(self[0]))
        # Modulo m the defining series divides by 0, and over ZZ it leaves almost every prime in some denominator.
        error = DomainError if ring._base is ZZ or ring.characteristic() else UnsupportedError
        raise error(f"{function.__name__}({brief(self)}) is not in {ring}: {ring._why_no_integration()}")

    def _require_start(self, name: str, function: Callable[[Constant], Constant]) -> None:
        try:
            if not self._is_open():
                function(self[0])
        except (DomainError, ZeroDivisionError) as error:
            hint = "; LaurentLogSeriesRing has log(x)" if name == "log" and not self[0] else ""
            raise DomainError(f"the {name} of {brief(self)} is not in {self._parent}, since {error}{hint}") from None

    def _elementary(
        self, function: Callable[[Constant], Constant], signs: tuple[int, ...], general: Callable[[], streams.Stream]
    ) -> Series:
        """exp or a wave. Of c·x, they have the coefficients of exp(cx) with the repeating ``signs``."""
        if (value := self._plain_value(function, 0)) is not None:
            return value
        self._require_start(function.__name__, function)
        if self._step != "polynomial" or self._datum.degree() != 1 or self[0]:
            return self._then(function.__name__, general())
        rate, calculus = self[1], self._stream.calculus

        def coefficient(n: int) -> object:
            return signs[n % 4] and signs[n % 4] * calculus.exponential_coefficient(rate, n)

        return self._then(function.__name__, streams.Tabulated(calculus, coefficient))

    def _exp_(self) -> Series:
        return self._elementary(exp, (1, 1, 1, 1), lambda: newton.exponential(self._stream))

    def _cos_(self) -> Series:
        return self._elementary(cos, (1, 0, -1, 0), lambda: newton.cosine_and_sine(self._stream, CIRCLE)[0])

    def _sin_(self) -> Series:
        return self._elementary(sin, (0, 1, 0, -1), lambda: newton.cosine_and_sine(self._stream, CIRCLE)[1])

    def _cosh_(self) -> Series:
        if self._parent._base(2).is_unit():
            return super()._cosh_()
        return self._elementary(cosh, (1, 0, 1, 0), lambda: newton.cosine_and_sine(self._stream, HYPERBOLA)[0])

    def _sinh_(self) -> Series:
        if self._parent._base(2).is_unit():
            return super()._sinh_()
        return self._elementary(sinh, (0, 1, 0, 1), lambda: newton.cosine_and_sine(self._stream, HYPERBOLA)[1])

    def _log_(self) -> Series:
        self._require_start("log", log)
        value = self._plain_value(log, 1)
        return self._then("log", newton.logarithm(self._stream)) if value is None else value

    def _root_(self, k: int) -> Series:
        if not self._is_open() and not self[0]:
            return self._root_without_start(k)
        if self._step == "polynomial" and self._datum.degree() == 0:
            return self._parent(self[0]._root_(k))
        if not self._parent._base(k).is_unit():
            raise UnsupportedError(f"the root of {brief(self)} is found by dividing by {k}, which is no unit here")
        self._require_start("root", lambda c: c._root_(k))
        if not self._is_open() and not self[0].is_unit():
            raise UnsupportedError(f"the root of {brief(self)} is found by dividing by {self[0]}, which is no unit")
        return self._then("root", newton.root(self._stream, k), datum=k)

    def _root_without_start(self, k: int) -> Series:
        ring, order = self._parent, self._valuation()
        if order is None:
            return self
        # With zero divisors, the order of a power need not be a multiple: (3 + x)² = 6x + x² modulo 9.
        orders_multiply = ring.is_integral_domain() or (self._is_ordinary() and self[order].is_unit())
        if (order % k and orders_multiply) or (order < k and ring._base.is_integral_domain()):
            self._outside(f"({brief(self)})^(1/{k})")
        if orders_multiply and self._is_ordinary():
            return self._shifted(-order)._root_(k)._shifted(order // k)
        if orders_multiply and ring._formulas.has_rationals:
            return ring(ring._ordinary()(self)._root_(k))
        raise UnsupportedError(f"{ring} has no algorithm for a root of {brief(self)}; use PowerSeriesRing over a field")

    def _value_at_(self, point: Element) -> Element:
        ring = self._parent
        if not isinstance(point, Function) and point.is_zero():
            return self[0]
        if not self._is_open() and (p := self._polynomial()) is not None and ring._composes():
            return p(point)
        if not isinstance(point, Function):
            raise DomainError(
                f"a formal series has a value only at 0, not at {brief(point)}; see n(point) and truncate(n)"
            )
        if not isinstance(point, Series) or point._parent is not ring:
            zero = ring.zero() * point
            return (self + zero)(point + zero)
        if not point._is_open() and point[0]:
            raise DomainError(f"a series can be composed only with one whose constant term is 0, unlike {brief(point)}")
        return self._composed(point)

    def _composed(self, inner: Series) -> Series:
        """f(g). The steps that commute with composition are taken again on g, which keeps the formula."""
        images: dict[int, Series] = {}

        def commutes(f: Series) -> bool:
            return f._step in STEPS.keys() - {"derivative", "integral", "shift", "compose"} and not f._is_open()

        for f in inputs_first(self, lambda f: f._inputs if commutes(f) else (), lambda f: id(f) in images):
            if commutes(f):
                images[id(f)] = STEPS[f._step](*(images[id(g)] for g in f._inputs), *f._stored_data())
            elif f._small() is not None and f._datum.degree() < 16 and self._parent._composes():
                images[id(f)] = self._parent(f._datum(inner))
            else:
                images[id(f)] = f._then("compose", Composition(f._stream, inner._stream), inner)
        return images[id(self)]

    # Text and pickles

    def _substituted(self, values: Values) -> Series:
        """Without a formula it goes by the coefficients, so a denominator that vanishes shows only when it is met."""
        if self._is_open():
            raise DomainError("a series takes no values while it is undefined; call define(...) first")
        if self._has_text():
            return super()._substituted(values)
        coefficients = self._parent(partial(_coefficient, self, dict(values)))
        coefficients.truncate(SHOWN)
        return coefficients

    def _has_text(self) -> bool:
        """Whether it prints as its formula. That of a very long computation is not worked out just for show."""
        return self._is_short() and all(g.has_text for g in self._formula().generators)

    def _printed_terms(self) -> list[Term]:
        if self._is_open():
            return [factor(call("O", integer(1)))]
        if self._has_text():
            return self._formula().printed()
        return shown_start(self.truncate(SHOWN))

    def _steps(self) -> list[tuple[object, ...]]:
        """The steps that make this series, as ``from_steps`` takes them."""
        places: dict[int, int] = {}
        steps: list[tuple[object, ...]] = []
        roots, definitions = [self], []
        for root in roots:
            for f in inputs_first(root, lambda f: f._inputs, lambda f: id(f) in places):
                places[id(f)] = len(steps)
                steps.append((f._step, [places[id(g)] for g in f._inputs], *f._stored_data()))
                if f._step == "undefined":
                    roots.append(f._datum)
                    definitions.append(f)
        steps += [("define", [places[id(f)], places[id(f._datum)]]) for f in definitions]
        return [*steps, ("result", [places[id(self)]])]

    def _stored_data(self) -> tuple[object, ...]:
        if self._step == "undefined":
            if self._datum is None:
                raise NotPicklableError("a series cannot be pickled while it is undefined; call define(...) first")
            return (self._stream.valuation,)
        if self._step == "function":
            require_picklable(self._datum, "this series")
        return () if self._datum is None else (self._datum,)

    def __reduce__(self) -> Reduction:
        return self._parent.from_steps, (self._steps(),)


def shown_start(start: Function) -> list[Term]:
    """The first terms of a series, and O(…) for the others."""
    x = name(start.parent().variable_names()[0])
    return [*printed_terms(start)[::-1], factor(call("O", raised(x, integer(SHOWN))))]


# How each step is taken, from its inputs and then its datum. The names are part of the format of pickles.
STEPS: dict[str, Callable[..., Series]] = {
    "+": Series._add_,
    "*": Series._mul_,
    "inverse": Series._inverse_,
    "derivative": Series._derivative_,
    "integral": Series._integral_,
    "shift": Series._shifted,
    "exp": Series._exp_,
    "log": Series._log_,
    "sin": Series._sin_,
    "cos": Series._cos_,
    "sinh": Series._sinh_,
    "cosh": Series._cosh_,
    "root": Series._root_,
    "compose": Series._composed,
}


def _coefficient(f: Series, values: Values, n: int) -> Constant:
    return cast(Scalar, f[n]).subs(**values)
