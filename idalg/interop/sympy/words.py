"""Hyperlogarithms as polynomials in Lyndon words, which generate the shuffle algebra freely (Radford's theorem).

So products of logarithms and polylogarithms come out as such. With 0 as the least letter, no longer Lyndon word ends in
0, and the integrals that remain converge at 0.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import sympy

from idalg.arith.shuffle import shuffle_words

Word = tuple[Any, ...]
_ZERO = ""


def _lyndon_factors(word: Word) -> Iterator[Word]:
    """From the right: the last factor is the least suffix."""
    while word:
        start = min(range(len(word)), key=lambda i: word[i:])
        word, factor = word[:start], word[start:]
        yield factor


class Words:
    def __init__(self, x: Any, definite: Callable[[Any, Any, Any], Any]) -> None:
        self.x, self.definite = x, definite
        self.entries: dict[str, Any] = {}
        self.known: dict[Word, Any] = {(): sympy.S.One}

    def expression(self, entries: list[Any]) -> Any:
        """G(entries, x), where a constant a is the letter 1/(x − a)."""
        word = tuple(_ZERO if a == 0 else str(a) for a in entries)
        self.entries.update(zip(word, entries, strict=True))
        return self.value(word)

    def value(self, word: Word) -> Any:
        if word not in self.known:
            factors = list(_lyndon_factors(word))
            self.known[word] = self.lyndon(word) if len(factors) == 1 else self.reduced(word, factors)
        return self.known[word]

    def reduced(self, word: Word, factors: list[Word]) -> Any:
        """The shuffle of the factors is a multiple of the word plus lesser words."""
        product: Counter[Word] = Counter({(): 1})
        for factor in factors:
            before, product = product, Counter()
            for u, m in before.items():
                product.update({w: m * n for w, n in shuffle_words(u, factor).items()})
        multiple = product.pop(word)
        lesser = sympy.Add(*(n * self.value(w) for w, n in sorted(product.items())))
        return (sympy.Mul(*map(self.value, factors)) - lesser) / multiple

    def lyndon(self, word: Word) -> Any:
        x, first, last = self.x, self.entries[word[0]], self.entries[word[-1]]
        if word == (_ZERO,):
            return sympy.log(x)
        if not last.has(x) and set(word[:-1]) <= {_ZERO}:
            return sympy.log(1 - x / last) if len(word) == 1 else -sympy.polylog(len(word), x / last)
        if len(word) == 1 and first == 1 / (x**2 + 1):
            return sympy.atan(x)
        return self.definite((first if first.has(x) else 1 / (x - first)) * self.value(word[1:]), 0, x)
