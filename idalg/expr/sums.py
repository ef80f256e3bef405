"""A long sum cut into its terms, so that a ring can read those that it prints itself without a syntax tree."""

import re
from collections.abc import Callable
from typing import Any

from categories import IdalgError

# A shorter text gains little, and goes to the reader as it is.
LONG = 200

Summand = tuple[bool, str]  # whether it is subtracted, and its text

# A sign after an operand, unless it may belong to a number such as 1e-5.
_SIGN = re.compile(r"(?<=[\w)])(?:\s++|(?<!e))([-+])")


def summands(text: str) -> list[Summand] | None:
    """The terms outside all brackets, or ``None`` if it takes the tokens to tell them."""
    if not text.isascii() or "[" in text:
        return None
    text = text.strip()
    parts = _SIGN.split(f"0{text}" if text.startswith("-") else f"0+{text}")
    found, depth = [], 0
    pending: list[str] = []
    for sign, part in zip(parts[1::2], parts[2::2], strict=True):
        depth += part.count("(") - part.count(")")
        if depth < 0:
            return None
        pending += (sign, part)
        if depth == 0:
            found.append((pending[0] == "-", " ".join(pending[1:]).strip()))
            pending = []
    return None if depth else found


def read_long_sum(text: str, read_plain: Callable[[list[Summand]], Any], read: Callable[[str], Any]) -> Any:
    """The value of a long sum, or ``None`` to leave the whole text to the reader, which also explains every error.

    ``read_plain`` gives the sum of the terms that it recognises, and a list of the others. Those go to ``read``.
    """
    terms = summands(text) if len(text) >= LONG else None
    if terms is None:
        return None
    try:
        total, others = read_plain(terms)
        if len(others) == len(terms):
            return None
        rest = "".join(f" {'-' if is_subtracted else '+'} {term}" for is_subtracted, term in others)
        return total + read(f"0{rest}") if others else total
    except (IdalgError, ZeroDivisionError):
        return None
