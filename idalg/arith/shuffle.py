"""The shuffle of two words."""

from math import comb
from typing import Any, TypeVar

from categories import require_within

Word = TypeVar("Word", str, tuple[Any, ...])


def shuffle_words(a: Word, b: Word) -> dict[Word, int]:
    """All ways to interleave two strings or tuples, with how often each arises."""
    repeats = len(set(a + b)) < len(a + b)
    if not repeats:
        require_within("steps", comb(len(a + b), len(a)), "this shuffle")
    row = [{b[:j]: 1} for j in range(len(b) + 1)]  # the shuffles of a[:i] with each start of b
    for i in range(1, len(a) + 1):
        row[0], letter = {a[:i]: 1}, a[i - 1 : i]
        for j in range(1, len(b) + 1):
            other = b[j - 1 : j]
            words = {word + letter: n for word, n in row[j].items()}
            if letter != other:
                words.update({word + other: n for word, n in row[j - 1].items()})
            else:
                for word, n in row[j - 1].items():
                    words[word + other] = words.get(word + other, 0) + n
            row[j] = words
        if repeats:
            require_within("steps", sum(map(len, row)) * (len(a) - i + 1), "this shuffle")
    return row[-1]
