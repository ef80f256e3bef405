"""Certified values of hyperlogarithms: the logarithms of x are taken out, and the rest is continued from 0."""

from __future__ import annotations

from math import factorial
from typing import TYPE_CHECKING

from flint import acb, arb

from categories import DomainError, Element, UndecidableError, brief, require_within
from idalg.arith.shuffle import shuffle_words
from idalg.constants.base import ComplexNumber
from idalg.numerics.precision import bits_for, first_answer
from idalg.ore.continuation import NestedValues, Word, ball, ball_polynomial, complex_roots, is_off_path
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


def _value(f: Hyperlogarithm, point: Constant, bits: int) -> acb | None:
    """The value, or ``None`` if a singularity cannot be told from the path at this precision."""
    if point.is_zero():
        return ball(f(point), bits)
    end = ball(point, bits)
    places = {place for word, r in f._parts.items() for place in (*r._poles(), *(letter.place for letter in word))}
    roots = {place: complex_roots(place, bits) for place in places}
    if not all(place.is_origin or is_off_path(root, end) for place in places for root in roots[place]):
        return None
    logarithm = (acb(end.real) if _is_real_number(point) else end).log()
    regular = {word: _without_last_zeros(word) for word in f._parts}
    values = NestedValues({v for sums in regular.values() for _, v in sums}, roots, bits).at(end) | {(): acb(1)}
    total = acb(0)
    for word, r in f._parts.items():
        nested = sum((c * logarithm**j * values[v] for (j, v), c in regular[word].items()), acb(0))
        total += ball_polynomial(r._top, bits)(end) / ball_polynomial(r._bottom, bits)(end) * nested
    return total


def certified_value(f: Hyperlogarithm, point: Element, digits: int) -> arb | acb:
    if isinstance(point, Function):
        raise DomainError(f"a numerical value is taken at a constant, not at {brief(point)}")
    require_within("steps", 10 * digits**2, "this many digits")
    wanted = bits_for(digits)
    precisions = [(wanted + 48) << k for k in range(5)]
    last: arb | acb | None = None

    def attempt(bits: int) -> arb | acb | None:
        nonlocal last
        value = _value(f, point, bits)
        last = value.real if value is not None and _is_real(f, point) else value
        if last is None or not last.is_finite():
            return None
        # A value that is 0 has no correct digits, however small its ball gets.
        is_tiny = bits >= precisions[2] and abs(last) < arb(2) ** (-2 * wanted - 128)
        return last if last.rel_accuracy_bits() >= wanted or is_tiny else None

    if (answer := first_answer(attempt, precisions)) is not None:
        return answer
    if last is None:
        raise DomainError(
            f"the path from 0 to {brief(point)} meets a pole or a branch point of {brief(f)}, or passes within "
            f"2^-{precisions[-1]} of one; move the point off that line"
        )
    raise UndecidableError(f"{precisions[-1]} bits of precision gave only {last} for {brief(f)}; ask for more digits")
