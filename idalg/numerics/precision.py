"""Certified numerics at a chosen precision, without leaving a trace in FLINT's global setting."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from flint import acb, ctx

from categories import UndecidableError, limits
from categories.sharing import lock


@contextmanager
def precision(bits: int) -> Iterator[None]:
    with lock:
        before, ctx.prec = ctx.prec, bits
        try:
            yield
        finally:
            ctx.prec = before


def refined(attempt: Callable[[int], Any], question: Callable[[], str], start: int = 64) -> Any:
    """The first answer other than ``None`` that ``attempt(bits)`` gives as the precision doubles."""
    bits = start
    while bits <= 1024 * limits.search + 4 * start:
        with precision(bits):
            if (answer := attempt(bits)) is not None:
                return answer
        bits *= 2
    raise UndecidableError(f"{bits // 2} bits of precision do not settle {question()}; raise idalg.limits.search")


def sign_of(ball: Callable[[int], acb], question: Callable[[], str]) -> int:
    """The sign of the real part of a number where that is not zero."""
    return refined(lambda bits: ((value := ball(bits).real) > 0) - (value < 0) or None, question)


def value_at(polynomial: Any, point: acb) -> acb:
    total = acb(0)
    for c in reversed(polynomial.coeffs()):
        total = total * point + c
    return total


def accurate(ball: Callable[[int], acb], digits: int, question: Callable[[], str], is_real: bool) -> Any:
    """A ball with so many correct digits: an ``arb`` for a real number, and else an ``acb``."""
    wanted = int(digits * 3.33) + 4

    def attempt(bits: int) -> Any:
        value = ball(bits).real if is_real else ball(bits)
        return value if value.is_finite() and value.rel_accuracy_bits() >= wanted else None

    return refined(attempt, question, start=max(64, wanted + 32))
