"""Hyperlogarithms as polynomials in Lyndon words, which generate the shuffle algebra freely (Radford's theorem).

So products of logarithms and polylogarithms come out as such. With 0 as the least letter, no longer Lyndon word ends in
0, and the integrals that remain converge at 0.
"""

from collections import Counter
from collections.abc import Callable, Iterator

import sympy

from idalg.arith.shuffle import shuffle_words
from idalg.interop.sympy.common import SymPyExpr

Word = tuple[SymPyExpr, ...]


def _alphabetical(word: Word) -> list[str]:
    """Any order of the letters with 0 first will do. It only chooses among equal ways to write a function."""
    return ["" if letter == 0 else str(letter) for letter in word]


def _lyndon_factors(word: Word) -> Iterator[Word]:
    """From the right: the last factor is the least suffix."""
    letters, end = _alphabetical(word), len(word)
    while end:
        _, start = min((letters[i:end], i) for i in range(end))
        yield word[start:end]
        end = start


class Words:
    def __init__(self, x: SymPyExpr, definite: Callable[[SymPyExpr, SymPyExpr, SymPyExpr], SymPyExpr]) -> None:
        self.x, self.definite = x, definite
        self.known: dict[Word, SymPyExpr] = {(): sympy.S.One}

    def value(self, word: Word) -> SymPyExpr:
        """G(word, x), where a constant a is the letter 1/(x − a)."""
        if word not in self.known:
            factors = list(_lyndon_factors(word))
            self.known[word] = self.lyndon(word) if len(factors) == 1 else self.reduced(word, factors)
        return self.known[word]

    def reduced(self, word: Word, factors: list[Word]) -> SymPyExpr:
        """The shuffle of the factors is a multiple of the word plus lesser words."""
        product: Counter[Word] = Counter({(): 1})
        for factor in factors:
            before, product = product, Counter()
            for u, m in before.items():
                product.update({w: m * n for w, n in shuffle_words(u, factor).items()})
        multiple = product.pop(word)
        lesser = sympy.Add(*(n * self.value(w) for w, n in product.items()))
        return (sympy.Mul(*map(self.value, factors)) - lesser) / multiple

    def lyndon(self, word: Word) -> SymPyExpr:
        x, first, last = self.x, word[0], word[-1]
        if word == (0,):
            return sympy.log(x)
        if not last.has(x) and all(letter == 0 for letter in word[:-1]):
            return sympy.log(1 - x / last) if len(word) == 1 else -sympy.polylog(len(word), x / last)
        if len(word) == 1 and first == 1 / (x**2 + 1):
            return sympy.atan(x)
        return self.definite((first if first.has(x) else 1 / (x - first)) * self.value(word[1:]), 0, x)
