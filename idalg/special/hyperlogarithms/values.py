"""Certified values of hyperlogarithms: the logarithms of x are taken out, and the rest is continued from 0."""

from __future__ import annotations

from contextlib import suppress
from math import factorial, lcm
from typing import TYPE_CHECKING

from flint import acb, arb

from categories import DomainError, Element, IdalgError, UndecidableError, brief, limits, require_within
from idalg.arith.shuffle import shuffle_words
from idalg.constants.base import ComplexNumber
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.functions import exp
from idalg.constants.rationals import QQ, ZZ
from idalg.numerics.balls import UNKNOWN
from idalg.numerics.precision import bits_for, refined
from idalg.ore.continuation import NestedValues, Word, ball, ball_polynomial, complex_roots, is_off_path, is_on_path
from idalg.rings.base import Constant, Function

if TYPE_CHECKING:
    from idalg.special.hyperlogarithms.element import Hyperlogarithm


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


def _over_numbers(f: Hyperlogarithm) -> Hyperlogarithm:
    """The generator of a number field or a parameter is no definite number, so f must do without."""
    if f.base_ring() is QQ or isinstance(f.base_ring(), ClosedFormField):
        return f
    try:
        return f._parent.change_ring(QQ)(f)
    except DomainError:
        raise DomainError(
            f"{brief(f)} has no numerical value, as it depends on a generator of {f.base_ring()}, which is no definite "
            "complex number; use QQ or ClosedFormField()"
        ) from None


def certified_value(f: Hyperlogarithm, point: Element, digits: int) -> arb | acb:
    if isinstance(point, Function):
        raise DomainError(f"a numerical value is taken at a constant, not at {brief(point)}")
    require_within("steps", 10 * digits**2, "this many digits")
    f, wanted = _over_numbers(f), bits_for(digits)
    if (fraction := point._as_fraction()) is not None:
        point = QQ(*fraction)
    start = wanted + 48

    def attempt(bits: int) -> arb | acb | None:
        value, terms = _value(f, point, bits)
        part = value.real if _is_real(f, point) else value
        if part.is_finite() and part.rel_accuracy_bits() >= wanted:
            return part
        # No ball shows that a value is 0, and the work grows as the square of the precision.
        if bits == 4 * start and part.contains(0) and _is_zero_by_formula(f, point, value, bits):
            return type(part)(0)
        if bits >= 16 * start and bits * terms > 2**16 * limits.search:
            raise UndecidableError(
                f"{bits} bits of precision give no digit of {brief(f)} at {brief(point)}, but only {part}; "
                "if that is not 0, raise idalg.limits.search"
            )
        return None

    return refined(attempt, lambda: f"the value of {brief(f)} at {brief(point)}", start)
