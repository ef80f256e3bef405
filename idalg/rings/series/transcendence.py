"""Proofs that a series is no rational function, or no exponential polynomial, from finitely many coefficients.

**Ax's theorem** (Schanuel's conjecture for series). Let λ be a linear form on the series. The field that the steps of a
series generate has a derivation δ over K(x) that commutes with ∂, with δ(exp y) = (δy + λ(y))·exp y whenever it holds y
and exp y. This fixes δ on every step, but for a constant at each integral. If λ is the coefficient of x^k, then δ
vanishes on K(x) and log x, and for k ≥ 2 on every exp(cx) too. So δf ≠ 0 puts f outside the field of these.

**Heights.** δ vanishes on algebraic functions. There the formula bounds the height, which for a rational function is
the larger one of the degrees of its numerator and its denominator.
"""

from collections.abc import Callable, Iterator
from itertools import islice

from gmpy2 import mpq

from categories import Rings, limits
from idalg.arith.linear_algebra import Span, spanning_members
from idalg.constants.functions import cos, sin
from idalg.constants.rationals import QQ, ZZ
from idalg.rings.base import Constant
from idalg.rings.series.element import Series
from idalg.rings.series.equality import inputs_first
from idalg.rings.series.laurent import LaurentLogSeries, LaurentLogSeriesRing
from idalg.rings.series.ring import PowerSeriesRing
from idalg.rings.series.symbols import Formula, Sum, Symbol

# Past these sizes no proof is tried. The first look at δf is at so many coefficients.
_MOST_STEPS, _MOST_FORMS, _GLANCE = 500, 6, 12

_TRANSCENDENTAL = {"exp", "log", "sin", "cos"}
_VARIED = {"polynomial", "+", "*", "inverse", "derivative", "integral", "shift", "root", *_TRANSCENDENTAL}


def over_field(f: Series) -> Series | None:
    """The same function as a power series over a field, if it is known as one."""
    field = QQ if f.base_ring() is ZZ else f.base_ring()
    is_power_series = field.is_field() and (f._is_ordinary() or field in Rings().ContainingRationals())
    return PowerSeriesRing(field, f._parent._names)(f) if is_power_series and not f._is_open() else None


# Ax's theorem


def _steps_of(f: Series) -> list[Series] | None:
    """The series that f is made of, inputs first, if δ is known on all of them."""
    steps: dict[int, Series] = {}
    for g in inputs_first(f, lambda g: g._inputs, lambda g: id(g) in steps):
        if g._step not in _VARIED or len(steps) > _MOST_STEPS:
            return None
        steps[id(g)] = g
    return list(steps.values())


def _exponent(f: Series) -> Series:
    """The y of a step that relates y to exp y, or to exp(±i·y)."""
    return f if f._step == "log" else f._inputs[0]


def _varied_step(f: Series, inner: list[LaurentLogSeries], constant: Constant) -> LaurentLogSeries:
    """δf from δ of the inputs. The constant is λ of the exponent, or that of an integral."""
    g, dg = f._inputs[0], inner[0]
    ring = dg.parent()
    rules: dict[str, Callable[[], LaurentLogSeries]] = {
        "+": lambda: dg + inner[1],
        "*": lambda: dg * ring(f._inputs[1]) + inner[1] * ring(g),
        "inverse": lambda: -dg * ring(f * f),
        "derivative": dg.derivative,
        "integral": lambda: dg.integral() + constant,
        "shift": lambda: dg * ring.gen() ** f._datum,
        "root": lambda: dg * ring(f / g) / f._datum,
        "exp": lambda: (dg + constant) * ring(f),
        "log": lambda: dg * ring(g.inverse()) - constant,
        "sin": lambda: (dg + constant) * ring(cos(g)),
        "cos": lambda: -(dg + constant) * ring(sin(g)),
    }
    return rules[f._step]()


def _variation(steps: list[Series], constants: dict[int, Constant]) -> LaurentLogSeries:
    """δ of the last step, with these constants by the identity of their step, and 0 for the others."""
    field = steps[-1].base_ring()
    zero = LaurentLogSeriesRing(field, steps[-1]._parent._names).zero()
    images: dict[int, LaurentLogSeries] = {}
    for f in steps:
        inner, constant = [images[id(g)] for g in f._inputs], constants.get(id(f), field.zero())
        is_fixed = not constant and all(dg._is_plainly_zero() for dg in inner)
        images[id(f)] = zero if is_fixed else _varied_step(f, inner, constant)
    return images[id(steps[-1])]


def _places(exponents: list[Series], lowest: int) -> list[int]:
    """Some k for which the coefficient of x^k is not zero on all the exponents."""
    places: set[int] = set()
    for y in exponents:
        for end in (_GLANCE, limits.search):
            if found := sorted(k for k in y.truncate(end)._terms() if k >= lowest):
                places.update(found[:2])
                break
    return sorted(places)[:_MOST_FORMS]


def is_transcendental(series: Series, over_exponentials: bool = False) -> bool:
    """Whether the series is proved to be transcendental over K(x, log x), or over that field with all exp(cx)."""
    f = over_field(series)
    steps = None if f is None or f._parent.characteristic() else _steps_of(f)
    if steps is None:
        return False
    exponents = {id(g): _exponent(g) for g in steps if g._step in _TRANSCENDENTAL}
    places = _places(list(exponents.values()), 2 if over_exponentials else 1)
    variations = [_variation(steps, {step: y[k] for step, y in exponents.items()}) for k in places]
    field = steps[-1].base_ring()
    unknown = [_variation(steps, {id(g): field.one()}) for g in steps if g._step == "integral" and places]
    for end in (_GLANCE, 4 * _GLANCE, limits.search):
        span = Span(field)  # of what the constants of the integrals can add
        for g in unknown:
            span.add(g.truncate(end)._terms())
        if any(span.coordinates(g.truncate(end)._terms()) is None for g in variations):
            return True
    return False


# Heights


def _height_of_sum(total: Sum) -> mpq | None:
    """At each place, the pole of a polynomial is at most that of its coefficients and of its highest powers."""
    degrees: dict[Symbol, int] = {}
    for monomial in total:
        degrees |= {g: max(int(n), degrees.get(g, 0)) for g, n in monomial}
    height = mpq(max((p.degree() for p in total.values()), default=0))
    for g, n in degrees.items():
        if g.relation is None or (radicand := _height(g.relation[1])) is None:
            return None
        height += n * radicand / g.relation[0]
    return height


def _height(f: Formula) -> mpq | None:
    """A bound for the absolute logarithmic height over K(x), if the formula has no symbols but roots."""
    height = mpq(0)
    for part, n in [(f.top, 1), *f.bottom.items()]:
        if (of_part := _height_of_sum(part)) is None:
            return None
        height += n * of_part
    return height


def algebraic_derivatives(series: Series) -> Iterator[tuple[int, Series, int]]:
    """Those of the first derivatives that are written with roots alone: the order, the series and a height bound."""
    if (f := over_field(series)) is not None:
        for order, formula in enumerate(islice(f._derivatives(), 1 if f._parent.characteristic() else None)):
            if (height := _height(formula)) is not None:
                yield order, f.derivative(order), int(height)


def is_irrational(f: Series) -> bool:
    """Whether the series is proved to be no rational function."""
    for _, g, height in islice(algebraic_derivatives(f), 1):
        # Padé: if q·g = p, with both of degree ≤ height, then the multiples x^i·g are dependent above that degree.
        for end in (2 * height + _GLANCE, 2 * height + limits.search) if height <= limits.search else ():
            terms = g.truncate(end)._terms()
            multiples = [{k + i: c for k, c in terms.items() if height < k + i < end} for i in range(height + 1)]
            if len(spanning_members(multiples, g.base_ring())[0]) > height:
                return True
        return False
    return is_transcendental(f)
