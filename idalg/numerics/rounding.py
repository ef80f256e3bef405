"""Correct rounding, to a number of places or by the format of a float. A tie goes to the even digit, as in Python."""

import re
from collections.abc import Callable
from typing import TypeVar

from flint import acb, arb, fmpq, fmpz

from categories import DomainError, UndecidableError, limits, require_within
from idalg.numerics.precision import Question

T = TypeVar("T")

_FORMAT = re.compile(
    r"(?:(?P<fill>.)?(?P<align>[<>=^]))?(?P<sign>[-+ ])?(?P<unsigned>z)?(?P<point>#)?(?P<zeros>0)?(?P<width>\d{1,9})?"
    r"(?P<grouping>[,_])?(?:\.(?P<precision>\d{1,9}))?(?P<kind>[eEfFgG%])?",
    re.DOTALL,
)


def _fraction(number: arb) -> fmpq:
    mantissa, exponent = number.man_exp()
    require_within("bits", 64 * abs(int(exponent)), "the digits of this number")
    return mantissa * fmpq(2) ** int(exponent)


def by_both_ends(rounding: Callable[[fmpq], T], ball: Callable[[int], arb | acb], digits: int, question: Question) -> T:
    """A rounding is monotonic, so what both ends of ``ball(digits)`` give is right for the real number between."""
    size = int(_fraction(abs(ball(1)).upper()).ceil().bit_length())  # all digits before the point may be needed
    most = 4 * (digits + 8) + size + 16 * limits.search
    wanted = digits + 8
    while wanted <= most:
        value = ball(wanted).real
        middle, radius = _fraction(value.mid()), _fraction(value.rad())
        if (lower := rounding(middle - radius)) == rounding(middle + radius):
            return lower
        if value.contains(0):  # the ball has had all precision already
            break
        wanted *= 2
    raise UndecidableError(f"no precision settles {question()}, which may be a tie or 0; raise idalg.limits.search")


def _power_of_ten(n: int) -> fmpq:
    require_within("steps", 10 * abs(n), "this many digits")
    return fmpq(10) ** n


def nearest(q: fmpq, places: int) -> fmpz:
    """The integer nearest to q·10^places."""
    raised = q * _power_of_ten(places) + fmpq(1, 2)
    n = raised.floor()
    return n - 1 if raised.q == 1 and n % 2 else n


def _significant(q: fmpq, digits: int) -> tuple[fmpz, int]:
    """The first digits of q ≥ 0, rounded, and the power of ten at the first of them."""
    if not q:
        return fmpz(0), 0
    exponent = (q.p.bit_length() - q.q.bit_length() - 1) * 30103 // 100000 - 2  # too small, though not by much
    while q >= _power_of_ten(exponent + 1):
        exponent += 1
    n = nearest(q, digits - 1 - exponent)
    return (n // 10, exponent + 1) if n == _power_of_ten(digits) else (n, exponent)


class FloatFormat:
    """A format such as ``">10.3f"``, with the meaning that it has for a float."""

    def __init__(self, spec: str) -> None:
        match = _FORMAT.fullmatch(spec)
        if match is None:
            raise DomainError(f"{spec!r} is no format for a real number; write one such as '.10f', '.5e' or '>12.6g'")
        self._parts = match
        self.is_numerical = bool(match["kind"] or match["precision"])
        self.precision = int(match["precision"] or 6)
        require_within("steps", 10 * max(self.precision, int(match["width"] or 0)), "this many digits")

    def _digits(self, q: fmpq) -> tuple[fmpz, int, str]:
        """For q ≥ 0: its digits, how many of them follow the point, and what follows them."""
        kind = self._parts["kind"] or ""
        if kind in ("f", "F"):
            return nearest(q, self.precision), self.precision, ""
        if kind == "%":
            return nearest(100 * q, self.precision), self.precision, "%"
        digits = self.precision + 1 if kind in ("e", "E") else max(self.precision, 1)
        n, exponent = _significant(q, digits)
        if kind not in ("e", "E") and -4 <= exponent < (digits if kind else digits - 1):
            return n, digits - 1 - exponent, ""
        return n, digits - 1, f"{'E' if kind.isupper() else 'e'}{exponent:+03d}"

    def _grouped(self, whole: str) -> str:
        groups = (whole[max(end - 3, 0) : end] for end in range(len(whole), 0, -3))
        return (self._parts["grouping"] or "").join(reversed(list(groups)))

    def number(self, q: fmpq, sign: str | None = None) -> str:
        """The text of q, not yet padded."""
        parts = self._parts
        n, places, suffix = self._digits(abs(q))
        digits = str(n).rjust(places + 1, "0")
        whole, decimals = digits[: len(digits) - places], digits[len(digits) - places :]
        if parts["kind"] in (None, "g", "G") and not parts["point"]:
            decimals = decimals.rstrip("0") or ("" if parts["kind"] or suffix else "0")
        is_negative = q < 0 and (n != 0 or not parts["unsigned"])
        prefix = "-" if is_negative else (sign or parts["sign"] or "").strip("-")
        return f"{prefix}{self._grouped(whole)}{'.' * bool(decimals or parts['point'])}{decimals}{suffix}"

    def padded(self, text: str) -> str:
        parts = self._parts
        fill = parts["fill"] or ("0" if parts["zeros"] else " ")
        align = parts["align"] or ("=" if parts["zeros"] else ">")
        width = int(parts["width"] or 0)
        if align != "=":
            return format(text, f"{fill}{align}{width or ''}")
        sign = text[0] if text[0] in "+- " else ""
        return sign + text[len(sign) :].rjust(width - len(sign), fill)
