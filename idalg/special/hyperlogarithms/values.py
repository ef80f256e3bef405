"""Certified values of hyperlogarithms: the logarithms of x are taken out, and the rest is continued from 0."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from math import factorial, lcm
from typing import TYPE_CHECKING

from flint import acb, arb, ctx

from categories import DomainError, IdalgError, brief, limits, require_within
from idalg.arith.shuffle import shuffle_words
from idalg.constants.base import ComplexNumber
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.functions import exp
from idalg.constants.rationals import QQ, ZZ
from idalg.constants.substitution import require_numbers
from idalg.expr.printing import expr_of
from idalg.numerics.balls import UNKNOWN
from idalg.ore.continuation import NestedValues, Word, ball, ball_polynomial, complex_roots, is_off_path, is_on_path
from idalg.rings.base import Constant, Function
from idalg.rings.numerical.by_formula import farthest
from idalg.rings.numerical.formulas import Formula
from idalg.rings.numerical.points import Point
from idalg.rings.numerical.values import FunctionValues
from idalg.special.hyperlogarithms.real_line import by_taylor_steps

if TYPE_CHECKING:
    from idalg.special.hyperlogarithms.element import Hyperlogarithm

_MANY_POINTS = 32  # from here on it pays to keep the steps along the real line


def _without_last_zeros(word: Word) -> dict[tuple[int, Word], arb]:
    """The word as Σ c·log(x)^j·v, by (j, v), where no v ends in the letter 1/x."""
    zeros = next((k for k, letter in enumerate(reversed(word)) if not letter.place.is_origin), len(word))
    head, tail = word[: len(word) - zeros], word[len(word) - zeros :]
    if not head:
        return {(zeros, ()): arb(1) / factorial(zeros)}
    return {
        (j, v + head[-1:]): arb((-1) ** (zeros - j) * n) / factorial(j)
        for j in range(zeros + 1)
        for v, n in shuffle_words(head[:-1], tail[j:]).items()
    }


def _is_real_number(c: Constant) -> bool:
    return not isinstance(c, ComplexNumber) or c == c.conjugate()


def _is_real(f: Hyperlogarithm, point: Constant) -> bool:
    polynomials = [p for word, r in f._parts.items() for p in (r._top, r._bottom, *(a.place.polynomial for a in word))]
    if not all(map(_is_real_number, [point, *(c for p in polynomials for c in p._terms().values())])):
        return False
    has_log_x = any(word and word[-1].place.is_origin for word in f._parts)
    return not has_log_x or ball(point, 256).real > 0


def _value(f: Hyperlogarithm, point: Constant, bits: int) -> tuple[acb, int]:
    """The value, and the terms of series that it took. It is not finite if a singularity is too close to the path."""
    if point.is_zero():
        return ball(f(point), bits), 0
    end = ball(point, bits)
    places = {place for word, r in f._parts.items() for place in (*r._poles(), *(letter.place for letter in word))}
    roots = {place: complex_roots(place, bits) for place in places}
    close = [(p, root) for p in places for root in roots[p] if not (p.is_origin or is_off_path(root, end))]
    if any(is_on_path(place, root, point, bits) for place, root in close):
        raise DomainError(
            f"the path from 0 to {brief(point)} meets a pole or a branch point of {brief(f)}, and values are taken "
            "only on paths that do not; move the point off that line"
        )
    if close:
        return UNKNOWN, 0
    logarithm = (acb(end.real) if _is_real_number(point) else end).log()
    regular = {word: _without_last_zeros(word) for word in f._parts}
    continuation = NestedValues({v for sums in regular.values() for _, v in sums}, roots, bits)
    values = continuation.at(end) | {(): acb(1)}
    total = acb(0)
    for word, r in f._parts.items():
        nested = sum((c * logarithm**j * values[v] for (j, v), c in regular[word].items()), acb(0))
        total += ball_polynomial(r._top, bits)(end) / ball_polynomial(r._bottom, bits)(end) * nested
    return total, continuation.terms_taken


def _is_zero_by_formula(f: Hyperlogarithm, point: Constant, value: acb, bits: int) -> bool:
    """Whether only logarithms are left at the point, and cancel. G([a], x) is a logarithm of 1 − x/a.

    If the value is u·(Σ n·log z + c) with integers n, and Π zⁿ·exp(c) = 1, then it is a multiple of 2πi·u.
    """
    field = ClosedFormField()
    with suppress(IdalgError):
        parts = f._parent.change_ring(field)(f)._parts
        left = {word: c for word, r in parts.items() if (c := r(field(point)))}
        constant = left.pop((), field.zero())
        if not left or any(len(word) > 1 for word in left):
            return not left and not constant
        unit = next(iter(left.values()))
        unit /= lcm(*(QQ(c / unit).denominator for c in left.values()))
        product = exp(constant / unit)
        for [letter], c in left.items():
            p = letter.place.polynomial
            product *= (p(field(point)) / (p[0] or 1)) ** ZZ(c / unit)
        return product == 1 and abs(value / ball(unit, bits)) < 6
    return False


class HyperlogarithmValues(FunctionValues):
    """They are reached from 0 on a straight path without a singularity."""

    function: Hyperlogarithm

    def __init__(self, f: Function) -> None:
        if not (f.base_ring() is QQ or isinstance(f.base_ring(), ClosedFormField)):
            with suppress(DomainError):  # the formula may split a rational polynomial, and so name a generator
                f = f.parent().change_ring(QQ)(f)
        require_numbers(f, expr_of(f))
        super().__init__(f)
        self._work = 0  # for the last ball
        self._stepwise: Formula | None = None

    def require_defined(self, points: Sequence[Point]) -> None:
        if len(points) >= _MANY_POINTS and all(point.is_real() for point in points):
            for end in farthest(points):
                self.certified(end, 1)  # it refuses a path through a singularity
            self._stepwise = by_taylor_steps(self.function, self.function.parent().variable_names()[0], {})

    def ball(self, point: Point) -> acb:
        if self._stepwise and ctx.prec < 256 and (value := self._stepwise.ball(point.ball())).is_finite():
            return value
        require_within("steps", 0 if self._work else ctx.prec**2 * 4 // 5, "this many digits")
        value, terms = _value(self.function, point.exact, ctx.prec)
        self._work = ctx.prec * max(terms, 1)
        return acb(value.real) if value.is_finite() and _is_real(self.function, point.exact) else value

    def is_zero(self, point: Point) -> bool:
        return _is_zero_by_formula(self.function, point.exact, self.ball(point), ctx.prec)

    def is_real(self, point: Point) -> bool:
        return False  # or else the ball would show it

    def spare_bits(self) -> int:
        """The work grows as the square of the precision, except where the series converge quickly."""
        return super().spare_bits() if self._work < 2**14 * limits.search else 8 * limits.search
