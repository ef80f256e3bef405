"""The one loop that raises the precision. It leaves no trace in FLINT's global setting."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from flint import acb, arb, ctx

from categories import UndecidableError, limits
from categories.sharing import lock
from idalg.numerics.digits import showing

T = TypeVar("T")
Enclosure = Callable[[int], acb]  # a number, by a ball around it for each precision in bits
Question = Callable[[], str]  # what is asked, for the message when it stays open


@contextmanager
def precision(bits: int) -> Iterator[None]:
    with lock:
        before, ctx.prec = ctx.prec, bits
        try:
            yield
        finally:
            ctx.prec = before


def first_answer(attempt: Callable[[int], T | None], precisions: Iterable[int]) -> T | None:
    """The first answer other than ``None`` that ``attempt(bits)`` gives, with each precision in force in turn."""
    for bits in precisions:
        with precision(bits):
            if (answer := attempt(bits)) is not None:
                return answer
    return None


def refined(attempt: Callable[[int], T | None], question: Question, start: int = 64) -> T:
    """The first answer as the precision doubles, as far as ``limits.search`` lets it."""
    most = 1024 * limits.search + 4 * start
    precisions = [start << k for k in range((most // start).bit_length())]
    answer = first_answer(attempt, precisions)
    if answer is None:
        raise UndecidableError(
            f"{precisions[-1]} bits of precision do not settle {question()}; raise idalg.limits.search"
        )
    return answer


def sign_of(ball: Enclosure, question: Question) -> int:
    """The sign of the real part of a number where that is not zero."""

    def attempt(bits: int) -> int | None:
        value = ball(bits).real
        return 1 if value > 0 else -1 if value < 0 else None

    return refined(attempt, question)


def bits_for(digits: int) -> int:
    """The relative accuracy that makes so many digits correct."""
    return int(digits * 3.33) + 4


def accurate(ball: Enclosure, digits: int, question: Question, is_real: bool) -> arb | acb:
    """A ball with so many correct digits: an ``arb`` for a real number, and else an ``acb``."""
    wanted = bits_for(digits)

    def attempt(bits: int) -> arb | acb | None:
        value = ball(bits).real if is_real else ball(bits)
        return value if value.is_finite() and value.rel_accuracy_bits() >= wanted else None

    return showing(refined(attempt, question, start=max(64, wanted + 32)), digits)
