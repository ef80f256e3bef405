"""Free expressions in symbols, derivatives, integrals and evaluations.

Only these facts are built in: the ring axioms, the Leibniz rule, ∂∫ = id, E∫ = 0, and linearity over the constants on
both sides; and where it is assumed, that the product commutes or that E is multiplicative. Every other identity is a
step of a proof, so a check of a proof has only this module to trust.
"""

from collections import Counter
from collections.abc import Iterable
from typing import Any
from weakref import WeakValueDictionary

from gmpy2 import mpq

from categories import require_within
from categories.sharing import lock
from idalg.expr.terms import Term, power, written

# The kinds of atoms, from the lowest in the order of terms. The first two are constants.
CONSTANT, VALUE, FUNCTION, INTEGRAL = range(4)

Word = tuple["Atom", ...]
Polynomial = dict[Word, Any]  # rational coefficients that are not zero

_atoms: WeakValueDictionary[Any, "Atom"] = WeakValueDictionary()


class Atom:
    """A named constant, E(word), a derivative of a symbol, or Int(word). Equal atoms are one object."""

    __slots__ = ("kind", "name", "order", "word", "size", "key", "is_pure", "__weakref__")

    def __init__(self, kind: int, name: tuple[int, str], order: int, word: Word) -> None:
        self.kind, self.name, self.order, self.word = kind, name, order, word
        self.size: int = 1 + sum(inner.size for inner in word)
        self.key: Any = (kind, self.size, order, name, word_key(word))
        # Made of 1, Int and E alone, which makes it commute with every constant.
        self.is_pure: bool = kind in (VALUE, INTEGRAL) and all(inner.is_pure for inner in word)

    def __lt__(self, other: "Atom") -> bool:
        return self.key < other.key

    def __repr__(self) -> str:
        if self.kind in (VALUE, INTEGRAL):
            return f"{'E' if self.kind == VALUE else 'Int'}({written([printed_word(self.word)])})"
        return "D(" * self.order + self.name[1] + ")" * self.order


def atom(kind: int, name: tuple[int, str] = (0, ""), order: int = 0, word: Word = ()) -> Atom:
    key = kind, name, order, word
    if (known := _atoms.get(key)) is not None:
        return known
    with lock:
        return _atoms.setdefault(key, Atom(*key))


def word_key(word: Word) -> Any:
    """The order of terms: by the greatest atoms, and then from the left. It is a well-order that respects products."""
    keys = [a.key for a in word]
    return sorted(keys, reverse=True), keys


def is_constant(a: Atom) -> bool:
    return a.kind <= VALUE


def split_constants(word: Word) -> tuple[Word, Word, Word]:
    """The constants at the start, the middle, and the constants at the end."""
    places = [i for i, a in enumerate(word) if not is_constant(a)]
    return (word[: places[0]], word[places[0] : places[-1] + 1], word[places[-1] + 1 :]) if places else (word, (), ())


def add_into(total: dict[Any, Any], terms: dict[Any, Any], factor: Any = 1) -> dict[Any, Any]:
    for word, c in terms.items():
        if entry := total.get(word, 0) + factor * c:
            total[word] = entry
        else:
            total.pop(word, None)
    return total


def term(*atoms: Atom) -> Polynomial:
    return {atoms: mpq(1)}


def printed_word(word: Word) -> Term:
    runs: list[list[Any]] = []
    for a in word:
        if runs and runs[-1][0] is a:
            runs[-1][1] += 1
        else:
            runs.append([a, 1])
    return Term(factors=tuple(power(repr(a), n).factors[0] for a, n in runs))


def printed(p: Polynomial) -> list[Term]:
    ordered = sorted(p, key=word_key, reverse=True)
    return [Term(p[word].numerator, p[word].denominator).times(printed_word(word)) for word in ordered]


class FreeAlgebra:
    def __init__(self, commutative: bool, multiplicative: bool) -> None:
        self.commutative, self.multiplicative = commutative, multiplicative

    def word(self, atoms: Iterable[Atom]) -> Word:
        return tuple(sorted(atoms)) if self.commutative else tuple(atoms)

    def between(self, left: Word, p: Polynomial, right: Word) -> Polynomial:
        """left·p·right"""
        return {self.word(left + word + right): c for word, c in p.items()} if left or right else p

    def product(self, p: Polynomial, q: Polynomial) -> Polynomial:
        if len(p) * len(q) > 100:
            require_within("steps", 10 * len(p) * len(q), "this product")
        total: Polynomial = {}
        for word, c in p.items():
            add_into(total, self.between(word, q, ()), c)
        return total

    def derivative(self, p: Polynomial) -> Polynomial:
        total: Polynomial = {}
        for word, c in p.items():
            if len(word) > 100:
                require_within("steps", len(word) ** 2, "the derivative of this product")
            for i, a in enumerate(word):
                if not is_constant(a):
                    slope = a.word if a.kind == INTEGRAL else (atom(FUNCTION, a.name, a.order + 1),)
                    add_into(total, {self.word(word[:i] + slope + word[i + 1 :]): c})
        return total

    def integral(self, p: Polynomial) -> Polynomial:
        total: Polynomial = {}
        for word, c in p.items():
            left, middle, right = split_constants(word)
            require_within("nesting", 10 * max((a.size for a in middle), default=0), "this nested integral")
            add_into(total, {self.word((*left, atom(INTEGRAL, word=middle), *right)): c})
        return total

    def evaluation(self, p: Polynomial) -> Polynomial:
        total: Polynomial = {}
        for word, c in p.items():
            left, middle, right = split_constants(word)
            pieces = [(a,) for a in middle] if self.multiplicative or not middle else [middle]
            if not any(len(piece) == 1 and piece[0].kind == INTEGRAL for piece in pieces):
                values = (piece[0] if is_constant(piece[0]) else atom(VALUE, word=piece) for piece in pieces)
                add_into(total, {self.word((*left, *values, *right)): c})
        return total

    def around(self, word: Word, part: Word, start: int) -> tuple[Word, Word] | None:
        """What stands left and right of ``part`` in the word, if it occurs at ``start``, or anywhere if commuting."""
        if not self.commutative:
            return (word[:start], word[start + len(part) :]) if word[start : start + len(part)] == part else None
        rest = Counter(word)
        rest.subtract(part)
        return (tuple(rest.elements()), ()) if min(rest.values(), default=0) >= 0 else None

    def substituted(self, word: Word, path: tuple[int, ...], part: Word, replacement: Polynomial) -> Polynomial | None:
        """The word with ``part`` replaced. The path leads down through atoms, and ends with where the part starts."""
        i, *deeper = path
        if not deeper:
            sides = self.around(word, part, i)
            return None if sides is None else self.between(sides[0], replacement, sides[1])
        if i >= len(word) or word[i].kind not in (VALUE, INTEGRAL):
            return None
        inner = self.substituted(word[i].word, tuple(deeper), part, replacement)
        outer = self.integral if word[i].kind == INTEGRAL else self.evaluation
        return None if inner is None else self.between(word[:i], outer(inner), word[i + 1 :])
