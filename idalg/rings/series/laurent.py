"""Laurent series with logarithms, C((x))[log x]. The evaluation is the constant term."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NoReturn, overload

from categories import (
    DomainError,
    Element,
    IntegroDifferentialRings,
    Parent,
    Rings,
    UnsupportedError,
    brief,
    parts_of,
    require_within,
)
from categories.element import Reduction
from idalg.constants.functions import cos, cosh, exp, log, sin, sinh
from idalg.constants.matrices import all_proved
from idalg.constants.substitution import Values
from idalg.expr.printing import printed_terms
from idalg.expr.terms import Term, as_term, power
from idalg.expr.tree import call, name
from idalg.rings.base import Constant, Coordinates, Function, Row
from idalg.rings.basis import monomial_key
from idalg.rings.functional import PointEvaluation
from idalg.rings.laurent_log import LaurentLog, LaurentLogRing
from idalg.rings.numerical.by_formula import GermValues
from idalg.rings.one_variable import OneVariable, inherited_axioms
from idalg.rings.series.element import SHOWN, Series, shown_start
from idalg.rings.series.ring import PowerSeriesRing


class LaurentLogSeries(Function):
    """x^shift·Σ f_n·log(x)ⁿ, with power series f_n and shift ≤ 0.

    ``f[k]`` is the coefficient of x^k, ``f[k, n]`` that of x^k·log(x)ⁿ, and ``f[j:k]`` a list of the first kind.
    """

    __slots__ = ("_shift", "_parts")
    _parent: LaurentLogSeriesRing

    def __init__(self, parent: LaurentLogSeriesRing, shift: int, parts: Iterable[tuple[int, Series]]) -> None:
        self._parent = parent
        self._shift = min(shift, 0)
        sums: dict[int, Series] = {}
        for n, f in parts:
            sums[n] = sums[n] + f if n in sums else f
        self._parts = {n: f._shifted(max(shift, 0)) for n, f in sums.items() if not f._is_plainly_zero()}

    def _new(self, shift: int, parts: Iterable[tuple[int, Series]]) -> LaurentLogSeries:
        return LaurentLogSeries(self._parent, shift, parts)

    def _over(self, shift: int) -> dict[int, Series]:
        """The parts for a lower shift."""
        return {n: f._shifted(self._shift - shift) for n, f in self._parts.items()}

    def _with_least_pole(self) -> LaurentLogSeries:
        """The same series with the shift raised as far as is plain, lest repeated products lower it for ever."""
        gain = min([-self._shift, *(f._stream.valuation for f in self._parts.values())])
        return self._new(self._shift + gain, ((n, f._shifted(-gain)) for n, f in self._parts.items()))

    @overload
    def __getitem__(self, index: int | tuple[int, int]) -> Constant: ...
    @overload
    def __getitem__(self, index: slice) -> list[Constant]: ...
    def __getitem__(self, index: int | tuple[int, int] | slice) -> Constant | list[Constant]:
        if isinstance(index, slice):
            if index.stop is None:
                raise DomainError("a series has no last coefficient; give an end, as in f[:10]")
            if index.step == 0:
                raise DomainError("the step of a slice cannot be 0")
            places = range(index.start or 0, index.stop, index.step or 1)
            require_within("steps", (places.stop - places.start) // places.step, "this list of coefficients")
            return [self[k] for k in reversed(places)][::-1]
        place = parts_of(index, 2, "an index k, n for x^k*log(x)^n") if isinstance(index, tuple) else (index, 0)
        k, n = map(operator.index, place)
        return self._parts[n][k - self._shift] if n in self._parts and k >= self._shift else self._parent._base.zero()

    __iter__ = None  # indexing never ends, so it is no way to iterate

    def coefficient(self, monomial: object) -> Constant:
        """The coefficient of x^k·log(x)ⁿ."""
        return self[monomial_key(monomial, self._parent, self._parent._polynomials)]

    def truncate(self, n: int) -> LaurentLog:
        """The Laurent-log polynomial of the terms below x^n."""
        return self._parent._polynomials._from_terms(self._parent._truncated(self, operator.index(n)))

    def _add_(self, other: LaurentLogSeries) -> LaurentLogSeries:
        shift = min(self._shift, other._shift)
        return self._new(shift, [*self._over(shift).items(), *other._over(shift).items()])

    def _mul_(self, other: LaurentLogSeries) -> LaurentLogSeries:
        require_within("steps", 100 * len(self._parts) * len(other._parts), "this product")
        products = ((m + n, f * g) for m, f in self._parts.items() for n, g in other._parts.items())
        return self._new(self._shift + other._shift, products)._with_least_pole()

    def _pow_(self, m: int) -> LaurentLogSeries:
        if len(self._parts) != 1:
            return super()._pow_(m)
        return self._new(m * self._shift, ((m * n, f**m) for n, f in self._parts.items()))._with_least_pole()

    def _derivative_(self) -> LaurentLogSeries:
        # ∂(x^s·f·logⁿ) = x^(s−1)·((s·f + x·f′)·logⁿ + n·f·logⁿ⁻¹)
        if self._shift == 0 and self._parts.keys() <= {0}:
            return self._new(0, ((0, f.derivative()) for f in self._parts.values()))
        same = [(n, self._shift * f + f.derivative()._shifted(1)) for n, f in self._parts.items()]
        return self._new(self._shift - 1, same + [(n - 1, n * f) for n, f in self._parts.items() if n])

    def _integral_(self) -> LaurentLogSeries:
        """With ∫g = r·log + G for a Laurent series g, by parts ∫g·logⁿ = r·logⁿ⁺¹/(n + 1) + G·logⁿ − n·∫G/x·logⁿ⁻¹."""
        ring, top = self._parent, max(self._parts, default=0)
        require_within("steps", 100 * top, "this integral")
        terms, carried = [], ring.zero()
        for n in range(top, -1, -1):
            integrand = carried + self._new(self._shift, [(0, self._parts[n])] if n in self._parts else [])
            residue, G = integrand._log_free_integral()
            terms.append(self._new(0, [(n + 1, ring._power_series(residue / (n + 1)))]))
            terms.append(self._new(G._shift, [(n, f) for f in G._parts.values()]))
            carried = self._new(G._shift - 1, [(0, -n * f) for f in G._parts.values()])
        return ring.sum(terms)

    def _log_free_integral(self) -> tuple[Constant, LaurentLogSeries]:
        ring, pole = self._parent, -self._shift
        f = self._parts.get(0, ring._power_series.zero())
        head = f.truncate(pole)
        principal = {(k + 1 - pole, 0): c / (k + 1 - pole) for k, c in head._terms().items() if k != pole - 1}
        regular = (f - head)._shifted(-pole).integral()
        return head[pole - 1], ring(ring._polynomials._from_terms(principal)) + ring(regular)

    def _evaluation_(self) -> Constant:
        return self[0]

    def _logarithmic_degree(self) -> int:
        """The highest power of log(x) that occurs, or −1 for 0."""
        falling = sorted(self._parts, reverse=True)
        return next((n for n in falling if self._parts[n]._valuation(extra=-self._shift) is not None), -1)

    def _lacks(self, what: str, reason: str) -> NoReturn:
        """Orders and degrees add in a product, and so prove that there is none, only without zero divisors."""
        if self._parent.is_integral_domain():
            raise DomainError(f"{brief(self)} has no {what} in {self._parent}, because {reason}")
        raise UnsupportedError(f"{self._parent} has no algorithm for the {what} of {brief(self)}, because {reason}")

    def _factored(self, what: str) -> tuple[int, Series]:
        """k and the power series u, with a first coefficient that is not zero, for which this is x^k·u."""
        if not all(f.is_zero() for n, f in self._parts.items() if n):
            self._lacks(what, "it has logarithms")
        order = self._parts[0]._valuation(extra=-self._shift) if 0 in self._parts else None
        if order is None:
            raise (ZeroDivisionError if what == "inverse" else DomainError)(f"0 has no {what} in {self._parent}")
        if not (self._parent.is_integral_domain() or self._parts[0][order].is_unit()):
            self._lacks(what, "its first coefficient is no unit")
        return self._shift + order, self._parts[0]._shifted(-order)

    def _div_(self, other: LaurentLogSeries) -> LaurentLogSeries:
        """Long division of polynomials in log(x)."""
        if other._parts.keys() <= {0} or (degree := other._logarithmic_degree()) <= 0:
            return super()._div_(other)
        scale = self._new(other._shift, [(0, other._parts[degree])]).inverse()
        lower = self._new(other._shift, [(n, f) for n, f in other._parts.items() if n < degree])
        terms, rest = [], self
        while (top := max(rest._parts, default=-1)) >= degree:
            require_within("steps", 100 * top, "this division")
            terms.append(self._new(rest._shift, [(top - degree, rest._parts[top])]) * scale)
            rest = self._new(rest._shift, [(n, f) for n, f in rest._parts.items() if n < top]) - terms[-1] * lower
        if not rest.is_zero():
            raise DomainError(f"{brief(other)} has logarithms, and does not divide {brief(self)} in {self._parent}")
        return self._parent.sum(terms)

    def inverse(self) -> LaurentLogSeries:
        return self._inverse_()

    def _inverse_(self) -> LaurentLogSeries:
        k, unit = self._factored("inverse")
        return self._new(-k, [(0, unit.inverse())])

    def _log_(self) -> LaurentLogSeries:
        k, unit = self._factored("logarithm")
        return self._new(0, [(1, self._parent._power_series(k)), (0, log(unit))])

    def _root_(self, m: int) -> LaurentLogSeries:
        if self._is_known_zero() or (degree := self._logarithmic_degree()) < 0:
            return self
        if degree and degree % m == 0:
            raise UnsupportedError(f"{self._parent} has no algorithm for a root of {brief(self)}, which has logarithms")
        k, unit = self._factored("root")
        if k % m:
            self._outside(f"({brief(self)})^(1/{m})")
        return self._new(k // m, [(0, unit._root_(m))])

    def _as_power_series(self) -> Series:
        series = self._parent._power_series
        f = self._parts.get(0, series.zero())
        if not f._vanishes_below(-self._shift) or not all(g.is_zero() for n, g in self._parts.items() if n):
            raise DomainError(f"{brief(self)} has a pole or a logarithm, so it is not in {series}")
        return f._shifted(self._shift)

    def _regular(self, function: Callable[[Series], Series]) -> LaurentLogSeries:
        try:
            return self._parent(function(self._as_power_series()))
        except DomainError as error:
            raise DomainError(f"{function.__name__}({brief(self)}) is not in {self._parent}: {error}") from None

    def _exp_(self) -> LaurentLogSeries:
        k = self[0, 1]._as_integer() or 0
        return (self - k * log(self._parent.gen()))._regular(exp) * self._parent.gen() ** k if k else self._regular(exp)

    def _sin_(self) -> LaurentLogSeries:
        i = self._parent._power_series._formulas.imaginary_unit
        return self._regular(sin) if i is None or not self[0, 1] else sinh(self * i) / i  # sin(i·log x) has no log

    def _cos_(self) -> LaurentLogSeries:
        i = self._parent._power_series._formulas.imaginary_unit
        return self._regular(cos) if i is None or not self[0, 1] else cosh(self * i)

    def _value_at_(self, point: Element) -> Element:
        if (closed := self._elementary()) is not None:
            return closed(point)
        if not isinstance(point, Function):
            return self._as_power_series()(point)
        g = self._parent(point)
        inner = g._as_power_series()
        return g**self._shift * self._parent.sum(f(inner) * (log(g) ** n if n else 1) for n, f in self._parts.items())

    def is_zero(self) -> bool:
        def is_zero(f: Series) -> bool:
            return f._vanishes_below(-self._shift) and f.is_zero()

        return all_proved(partial(is_zero, f) for f in self._parts.values())

    def _eq_(self, other: LaurentLogSeries) -> bool:
        return (self - other).is_zero()

    def _is_known_zero(self) -> bool:
        return all(f._is_known_zero() for f in self._parts.values())

    def _is_plainly_zero(self) -> bool:
        return not self._parts

    def _vanishes_below(self, n: int) -> bool:
        return all(f._vanishes_below(n - self._shift) for f in self._parts.values())

    def _bits(self) -> int:
        return 4096 * len(self._parts)

    def _elementary(self) -> Function | None:
        """This series as a Laurent-log or an exponential polynomial, if its formulas show it to be one."""
        polynomials = {n: p for n, f in self._parts.items() if (p := f._polynomial()) is not None}
        if len(polynomials) == len(self._parts):
            terms = {(k + self._shift, n): c for n, p in polynomials.items() for k, c in p._terms().items()}
            return self._parent._polynomials._from_terms(terms)
        has_no_logarithm = all(f._is_known_zero() for n, f in self._parts.items() if n)
        if has_no_logarithm and self._parts[0]._vanishes_below(-self._shift):
            return self._parent._power_series._elementary(self._parts[0]._shifted(self._shift))
        return None

    def _as_fraction(self) -> tuple[int, int] | None:
        closed = self._elementary()
        return None if closed is None else closed._as_fraction()

    def _hash_(self) -> int:
        if (closed := self._elementary()) is None:
            raise TypeError(f"{brief(self)} is unhashable, because equality is not decidable in {self._parent}")
        return hash(closed)

    def _substituted(self, values: Values) -> LaurentLogSeries:
        parts = [(n, f._substituted(values)) for n, f in self._parts.items()]
        return LaurentLogSeries(self._parent, self._shift, parts)

    def _printed_terms(self) -> list[Term]:
        ring = self._parent
        if not all(f._has_text() for f in self._parts.values()):
            return shown_start(self.truncate(SHOWN))
        if (closed := self._elementary()) is not None:
            return printed_terms(closed)[:: -1 if closed.parent() is ring._polynomials else 1]
        terms: list[Term] = []
        for n, f in sorted(self._parts.items(), key=lambda pair: pair[0]):
            part = ring._power_series._formulas.shifted(f._formula(), self._shift).printed()
            terms += [as_term(part).times(power(call("log", name(ring._names[0])), n))] if n and part else part
        return terms

    def __reduce__(self) -> Reduction:
        return self._parent, ({(self._shift, n): f for n, f in self._parts.items()},)


class LaurentLogSeriesRing(OneVariable[LaurentLogSeries]):
    """C((x))[log x], lazy and exact, for constants that contain the rationals.

    Beside text and what ``PowerSeriesRing`` takes, it takes a dictionary from (k, n) to the power series or constant
    that multiplies x^k·log(x)ⁿ.

    >>> S = LaurentLogSeriesRing(QQ)
    >>> f = S("exp(x)/x^2")
    >>> f.evaluation(), f.integral().truncate(2)
    (1/2, 1/2*x + log(x) - 1/x)
    """

    def __init__(self, constants: Parent, names: object = "x") -> None:
        if constants not in Rings().ContainingRationals():
            raise DomainError(f"LaurentLogSeriesRing divides by integers, which {constants} cannot; use QQ")
        super().__init__(constants, IntegroDifferentialRings() & inherited_axioms(constants), names)
        self._power_series, self._polynomials = PowerSeriesRing(constants, names), LaurentLogRing(constants, names)

    def _numerical(self, f: Function) -> GermValues:
        return GermValues(f)

    def _from_constant(self, c: Constant) -> LaurentLogSeries:
        return LaurentLogSeries(self, 0, [(0, self._power_series._from_constant(c))])

    def _element_constructor_(self, value: object) -> LaurentLogSeries:
        series = self._power_series
        if isinstance(value, LaurentLogSeries):
            return LaurentLogSeries(self, value._shift, ((n, series(f)) for n, f in value._parts.items()))
        if isinstance(value, dict):
            keys = map(self._polynomials._checked_key, value)
            return self.sum(LaurentLogSeries(self, k, [(n, series(value[k, n]))]) for k, n in keys)
        if isinstance(value, LaurentLog):
            shift = min(value._terms(), default=(0, 0))[0]
            parts: dict[int, Row] = {}
            for (k, n), c in value._terms().items():
                parts.setdefault(n, {})[k - shift] = c
            return LaurentLogSeries(self, shift, ((n, series(terms)) for n, terms in parts.items()))
        f = series(value)
        if f._is_open():
            raise DomainError(f"a series cannot move to {self} while it is undefined; call define(...) first")
        return LaurentLogSeries(self, 0, [(0, f)])

    def gens(self) -> tuple[LaurentLogSeries, ...]:
        return (self(self._power_series.gen()),)

    def some_elements(self) -> list[LaurentLogSeries]:
        x = self.gen()
        return [self.one(), x, 1 / x, log(x), exp(x) / x**2, self(self._power_series.some_elements()[3]) * log(x) - 2]

    def _coordinates_(self, elements: Sequence[LaurentLogSeries]) -> Coordinates[LaurentLogSeries]:
        shift = min((f._shift for f in elements), default=0)
        aligned = [f._over(shift) for f in elements]
        family: list[LaurentLogSeries] = []
        rows: list[Row] = [{} for _ in elements]
        is_independent = True
        for n in sorted({n for parts in aligned for n in parts}):
            owners = [i for i, parts in enumerate(aligned) if n in parts]
            members, found, is_free = self._power_series._coordinates_([aligned[i][n] for i in owners])
            for i, row in zip(owners, found, strict=True):
                rows[i] |= {len(family) + place: c for place, c in row.items()}
            family += [LaurentLogSeries(self, shift, [(n, f)])._with_least_pole() for f in members]
            is_independent = is_independent and is_free
        return family, rows, is_independent

    def _truncated(self, f: LaurentLogSeries, n: int) -> dict[tuple[int, int], Constant]:
        expansions = {m: self._power_series._truncated(g, n - f._shift) for m, g in f._parts.items()}
        return {(k + f._shift, m): c for m, terms in expansions.items() for k, c in terms.items()}

    def evaluation_at(self, point: object) -> PointEvaluation:
        raise DomainError(f"the elements of {self} are formal, and have no values; the evaluation is the constant term")

    def _latex_generators(self, x: str) -> str:
        return rf"(({x}))[\log {x}]"
