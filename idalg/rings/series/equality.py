"""How a series is proved to be zero, by its formula, or not to be, by a coefficient."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Self, TypeVar

from categories import DomainError, LimitError, UndecidableError, brief, limits
from categories.sharing import exclusive
from idalg.constants.rationals import QQ, ZZ
from idalg.rings.base import Constant, Function
from idalg.rings.polynomial import Polynomial
from idalg.rings.series.calculus import CIRCLE, HYPERBOLA
from idalg.rings.series.streams import Stream
from idalg.rings.series.symbols import Formula, Symbol, TooLargeError, as_polynomial, checked

if TYPE_CHECKING:
    from idalg.rings.series.ring import SeriesRing

T = TypeVar("T")
Datum = Any  # of a step, by its name: a polynomial, an integer, a series, a function of n, or nothing

# So many coefficients are compared before any formula is worked out.
_GLANCE = 8

# An equality is also proved by equal first coefficients and equal derivatives, up to this order.
_DERIVATIVES = 3


def inputs_first(root: T, inputs: Callable[[T], Iterable[T]], is_done: Callable[[T], bool]) -> Iterator[T]:
    """The series below ``root`` that are not done, each after its inputs. The caller finishes each as it comes."""
    stack = [root]
    while stack:
        waiting = [] if is_done(stack[-1]) else [f for f in inputs(stack[-1]) if not is_done(f)]
        if waiting:
            stack += waiting
        elif not is_done(series := stack.pop()):
            yield series


class Computation(Function):
    """A series as the step that made it from its inputs, with its stream of coefficients."""

    __slots__ = ("_stream", "_step", "_inputs", "_datum", "_known_formula", "_images")
    _parent: SeriesRing

    def __init__(
        self, parent: SeriesRing, stream: Stream, step: str, inputs: tuple[Self, ...] = (), datum: Datum = None
    ) -> None:
        self._parent = parent
        self._stream, self._step, self._inputs, self._datum = stream, step, inputs, datum
        self._known_formula: Formula | None = None
        self._images: dict[SeriesRing, Self] = {}  # this series in other rings, so that it stays one symbol there

    def _then(self, step: str, stream: Stream, *others: Self, datum: Datum = None) -> Self:
        return type(self)(self._parent, stream, step, (self, *others), datum)

    def _is_open(self) -> bool:
        return bool(self._stream.undefined_roots())

    def _evaluation_(self) -> Constant:
        return self._stream.coefficient(0)

    def _first_nonzero(self, n: int) -> int | None:
        """The place of the first coefficient that is not zero, among n from the first that could be."""
        start, length = self._stream.valuation, 1
        if self._step == "polynomial":
            return start if self._datum else None
        while True:
            block = self._stream.polynomial(start + min(length, n))
            if block or length >= n:
                return min(block._terms(), default=None)
            length *= 2

    def _valuation(self, extra: int = 0) -> int | None:
        """The place of the first coefficient that is not zero, or ``None`` for a series that is proved zero."""
        if (place := self._first_nonzero(min(_GLANCE, limits.search))) is not None:
            return place
        if self._is_proved_zero():
            return None
        numerator = self._formula().top
        is_closed = self._parent._formulas.is_decisive(numerator)
        extra += min(min(min(p._terms()) for p in numerator.values()), 16 * limits.search)
        if (place := self._first_nonzero(limits.steps if is_closed else limits.search + extra)) is None:
            raise UndecidableError(
                f"cannot decide whether {brief(self)} is zero in {self._parent}: its first {limits.search} "
                "coefficients are. f.agrees_with(g, n) compares below x^n, and idalg.limits.search widens the search"
            )
        return place

    def valuation(self) -> int:
        """The place of the first coefficient that is not zero."""
        place = self._valuation()
        if place is None:
            raise DomainError("the series 0 has no first coefficient that is not zero")
        return place

    def _with_formula(self, formula: Formula) -> Self:
        self._known_formula = self._known_formula or formula
        return self

    @exclusive
    def _formula(self) -> Formula:
        for f in inputs_first(self, lambda f: f._inputs, lambda f: f._known_formula is not None):
            try:
                f._known_formula = checked(f._formula_of_step())
            except (TooLargeError, LimitError):
                f._known_formula = f._as_symbol()
        assert self._known_formula is not None
        return self._known_formula

    def _is_short(self) -> bool:
        """Whether the formula is within a moderate number of steps."""
        seen: set[int] = set()
        for f in inputs_first(self, lambda f: f._inputs, lambda f: f._known_formula is not None or id(f) in seen):
            seen.add(id(f))
            if len(seen) > 2000:
                return False
        return True

    def _as_symbol(self, slope: Callable[[], Formula] | None = None) -> Formula:
        return Symbol(self._parent._formulas.zero, lambda zero: zero + self, slope=slope) ** 1

    def _slope_of_definition(self) -> Formula:
        if self._datum is None:
            raise TooLargeError  # so the derivative stays a symbol
        formula: Formula = self._datum._formula()
        return formula.derivative()

    def _formula_of_step(self) -> Formula:
        formulas = self._parent._formulas
        if self._step == "polynomial":
            return formulas.constant(self._datum)
        if self._step == "undefined":
            return self._as_symbol(self._slope_of_definition)
        if self._step in ("function", "image", "compose"):
            return self._as_symbol()
        source = self._inputs[0]
        f, g = (series._known_formula or series._formula() for series in (source, self._inputs[-1]))
        steps: dict[str, Callable[[], Formula]] = {
            "+": lambda: f + g,
            "*": lambda: f * g,
            "inverse": f.inverse,
            "derivative": f.derivative,
            "integral": lambda: formulas.integral(f),
            "shift": lambda: formulas.shifted(f, self._datum),
            "exp": lambda: formulas.exp(f, source._evaluation_()),
            "log": lambda: formulas.log(f, source._evaluation_()),
            "sin": lambda: formulas.wave(f, source._evaluation_(), CIRCLE, is_sine=True),
            "cos": lambda: formulas.wave(f, source._evaluation_(), CIRCLE, is_sine=False),
            "sinh": lambda: formulas.wave(f, source._evaluation_(), HYPERBOLA, is_sine=True),
            "cosh": lambda: formulas.wave(f, source._evaluation_(), HYPERBOLA, is_sine=False),
            "root": lambda: formulas.root(f, source._evaluation_(), self._datum),
        }
        return steps[self._step]()

    def _polynomial(self) -> Polynomial | None:
        """The polynomial that the formula shows this to be, or ``None``."""
        return as_polynomial(self._formula())

    def _is_plainly_zero(self) -> bool:
        return self._step == "polynomial" and self._datum.is_zero()

    def _is_known_zero(self) -> bool:
        return not self._is_open() and not self._formula().top

    def _is_proved_zero(self) -> bool:
        ring, numerator = self._parent, self._formula().top
        if ring._formulas.is_decisive(numerator):
            return not numerator
        if ring._integrates and self._vanishes_below(_DERIVATIVES) and any(not f.top for f in self._derivatives()):
            return True
        return ring._base is ZZ and ring.change_ring(QQ)(self)._is_proved_zero()  # there the waves have more rules

    def _derivatives(self) -> Iterator[Formula]:
        """The formulas of this series and of its first derivatives, as long as they are small."""
        yield (formula := self._formula())
        with suppress(TooLargeError, LimitError):
            for _ in range(_DERIVATIVES):
                yield (formula := checked(formula.derivative()))

    def _degree_bound(self) -> int | None:
        """A bound for the degree in case this is a polynomial, if one is known.

        If a derivative is p/q in closed form and a polynomial, then comparing coefficients bounds it by p's degree.
        """
        ring = self._parent
        for order, f in enumerate(self._derivatives()) if ring.is_integral_domain() else ():
            if order and ring.characteristic():
                break
            if all(map(ring._formulas.is_decisive, (f.top, *f.bottom))):
                return order + max((p.degree() for p in f.top.values()), default=0)
        return None

    def is_zero(self) -> bool:
        if self._first_nonzero(min(_GLANCE if self._is_short() else 8 * _GLANCE, limits.search)) is not None:
            return False
        if self._parent._formulas.is_decisive(numerator := self._formula().top):
            return not numerator
        return self._valuation() is None

    def _eq_(self, other: Self) -> bool:
        for f, g in ((self, other), (other, self)):
            if f._step == "undefined" and not f._is_open() and (f._datum - g)._is_known_zero():
                f._stream.coefficient(f._stream.valuation)  # raises if the definition is circular or starts too early
                return True
        return (self - other).is_zero()

    def _vanishes_below(self, n: int) -> bool:
        return n <= 0 or not self._stream.polynomial(n)

    def _as_constant(self) -> Constant | None:
        return self._evaluation_() if (self - self._evaluation_()).is_zero() else None

    def _as_fraction(self) -> tuple[int, int] | None:
        p = None if self._is_open() else self._polynomial()
        return None if p is None else p._as_fraction()

    def _hash_(self) -> int:
        closed = None if self._is_open() else self._parent._elementary(self)
        if closed is None:
            raise TypeError(f"{brief(self)} is unhashable: only a series that is known to be a finite sum has a hash")
        return hash(closed)
