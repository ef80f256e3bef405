"""The free integro-differential ring over the rationals, with functionals and substitutions.

Only these facts are built in: the ring axioms, the Leibniz rule, ∂∫ = id, E∫ = 0, the chain rule, and linearity over
the constants on both sides; and where it is assumed, that the product commutes or that a functional is multiplicative.
The prover makes every other identity a step, so a check of a proof has only this module to trust. The tensor systems
put their relations on top of it, in ``tensors/coefficients.py``.
"""

import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache, partial, reduce
from itertools import groupby
from math import prod
from typing import NamedTuple, TypeVar
from weakref import WeakValueDictionary

from gmpy2 import mpq

from categories import LimitError, require_within
from categories.sharing import lock
from idalg.expr.terms import Term
from idalg.expr.tree import Expr, call, integer, joined, name, raised

K = TypeVar("K")
L = TypeVar("L")

# The kinds of atoms, from the lowest in the order of terms: a named constant, φ(word), a symbol, and Int(word).
# A mark opens a slot of a tensor. Constants pass it, and no map is applied to it.
CONSTANT, VALUE, FUNCTION, INTEGRAL, MARK = range(5)

Word = tuple["Atom", ...]
Polynomial = dict[Word, mpq]  # the coefficients are not zero
Key = tuple[object, ...]  # a place in an order
ONE = mpq(1)
TOO_DEEP = "this expression is nested too deeply for Python's stack; see sys.setrecursionlimit if that is meant"


class Symbol(NamedTuple):
    """A name for a member of the family ``letter``: "R" for the ring, or else a functional or an operator."""

    name: str
    letter: str = "R"
    multiplicative: bool = False
    rank: int = 0


class Substitution(NamedTuple):
    """An automorphism S that fixes the constants, with D(S(f)) = slope·S(D(f))."""

    name: str
    slope: mpq
    keeps_evaluation: bool

    def inverse(self) -> "Substitution":
        name = self.name.removesuffix("_inv") if self.name.endswith("_inv") else f"{self.name}_inv"
        return Substitution(name, 1 / self.slope, self.keeps_evaluation)


Substitutions = tuple[Substitution, ...]  # from the outside in
Values = Mapping[Symbol, Polynomial | Symbol]  # elements for symbols of the ring, and other symbols for the rest


class Atom:
    """A derivative of a symbol, or a map at a word, under ``substitutions``. Made by ``atom``.

    An integral has substitutions only as the whole argument of E.
    """

    def __init__(self, kind: int, symbol: Symbol, word: Word, order: int, substitutions: Substitutions) -> None:
        self.kind, self.symbol, self.word, self.order, self.substitutions = kind, symbol, word, order, substitutions
        self.is_constant = kind <= VALUE
        self.is_map = kind in (VALUE, INTEGRAL)
        # Made without symbols of the ring, which makes it commute with every constant.
        self.is_pure: bool = (self.is_map or kind == MARK) and all(inner.is_pure for inner in word)
        self.size: int = 1 + sum(inner.size for inner in word)
        self.depth: int = 1 + max((inner.depth for inner in word), default=0)
        require_within("nesting", 4 * self.depth, "an expression that is nested too deeply")
        if 4 * self.depth > sys.getrecursionlimit():  # keys are compared by recursion
            raise LimitError(TOO_DEEP)
        self.key: Key = (kind, self.size, order, symbol.rank, symbol.name, word_key(word), substitutions)

    def __lt__(self, other: "Atom") -> bool:
        return self.key < other.key

    def differentiated(self, times: int) -> "Atom":
        """The same symbol with so many derivatives more, or fewer."""
        return atom(FUNCTION, self.symbol, (), self.order + times, self.substitutions)


_atoms: WeakValueDictionary[Key, Atom] = WeakValueDictionary()


def atom(kind: int, symbol: Symbol, word: Word = (), order: int = 0, substitutions: Substitutions = ()) -> Atom:
    """Equal atoms are one object."""
    parts = kind, symbol, word, order, substitutions
    if (known := _atoms.get(parts)) is not None:
        return known
    with lock:
        return _atoms.setdefault(parts, Atom(*parts))


integral_atom = partial(atom, INTEGRAL, Symbol("Int", "Int"))


def word_key(word: Word) -> Key:
    """The order of terms: by the greatest atoms, and then from the left. It is a well-order that respects products."""
    keys = [a.key for a in word]
    return sorted(keys, reverse=True), keys


def atoms_within(word: Word) -> Iterator[Atom]:
    """The atoms at every depth, from left to right."""
    waiting = list(reversed(word))
    while waiting:
        yield (a := waiting.pop())
        waiting += reversed(a.word)


def leading_constants(word: Word) -> tuple[Word, Word]:
    """The constants at the start, and the rest."""
    start = next((i for i, a in enumerate(word) if not a.is_constant), len(word))
    return word[:start], word[start:]


def term(*atoms: Atom) -> Polynomial:
    return {atoms: ONE}


def add_into(total: dict[K, mpq], terms: Mapping[K, mpq], factor: mpq = 1) -> dict[K, mpq]:
    for key, c in terms.items():
        if entry := total.get(key, 0) + factor * c:
            total[key] = entry
        else:
            total.pop(key, None)
    return total


def summed(summands: Iterable[Mapping[K, mpq]]) -> dict[K, mpq]:
    return reduce(add_into, summands, {})


def linear(image: Callable[[K], Mapping[L, mpq]], terms: Mapping[K, mpq]) -> dict[L, mpq]:
    """The linear extension of a map."""
    total: dict[L, mpq] = {}
    for key, c in terms.items():
        add_into(total, image(key), c)
    return total


def with_replaced(terms: dict[K, mpq], key: K, image: Mapping[K, mpq]) -> dict[K, mpq]:
    """One step of rewriting: the sum with ``image`` in the place of ``key``."""
    rest = terms.copy()
    return add_into(rest, image, rest.pop(key))


@lru_cache(maxsize=4096)
def factors_of(word: Word, with_powers: bool = True) -> tuple[Expr, ...]:
    trees: dict[Atom, Expr] = {}

    def factors(word: Word) -> tuple[Expr, ...]:
        runs = [(a, len(list(run))) for a, run in groupby(word)] if with_powers else [(a, 1) for a in word]
        return tuple(trees[a] if n == 1 else raised(trees[a], integer(n)) for a, n in runs)

    for a in reversed(list(atoms_within(word))):  # from the inside out
        argument = joined("product", factors(a.word) or [integer(1)])
        trees[a] = call(a.symbol.name, argument) if a.is_map else name(a.symbol.name)
        for outer in ["D"] * a.order + [S.name for S in reversed(a.substitutions)]:
            trees[a] = call(outer, trees[a])
    return factors(word)


def printed(p: Polynomial) -> list[Term]:
    ordered = sorted(p, key=word_key, reverse=True)
    return [Term(p[word].numerator, p[word].denominator, factors_of(word)) for word in ordered]


class FreeRing:
    """The arithmetic of polynomials. A ring with relations overrides ``between``, ``split`` and the maps at a core."""

    def __init__(self, commutative: bool, multiplicative: bool) -> None:
        self.commutative, self.E = commutative, Symbol("E", "E", multiplicative)

    def word(self, atoms: Iterable[Atom]) -> Word:
        return tuple(sorted(atoms)) if self.commutative else tuple(atoms)

    def between(self, left: Word, p: Polynomial, right: Word) -> Polynomial:
        """left·p·right"""
        return {self.word(left + word + right): c for word, c in p.items()} if left or right else p

    def product(self, p: Polynomial, q: Polynomial) -> Polynomial:
        if len(p) * len(q) > 100:
            require_within("steps", 10 * len(p) * len(q), "this product")
        return linear(lambda word: self.between(word, q, ()), p)

    def derivative(self, p: Polynomial) -> Polynomial:
        total: Polynomial = {}
        for word, c in p.items():
            if len(word) > 100:
                require_within("steps", len(word) ** 2, "the derivative of this product")
            for i, a in enumerate(word):  # Leibniz
                if not a.is_constant:
                    inner = a.word if a.kind == INTEGRAL else (a.differentiated(1),)
                    slope = prod([S.slope for S in a.substitutions], start=c)
                    add_into(total, self.between(word[:i], {inner: slope}, word[i + 1 :]))
        return total

    # Maps that are linear over the constants on both sides

    def split(self, word: Word) -> tuple[Word, Word, Word]:
        """The constants that leave such a map on the left, the core that stays inside, and those on the right."""
        left, rest = leading_constants(word)
        right, core = leading_constants(rest[::-1])
        return left, core[::-1], right[::-1]

    def _at_cores(self, image: Callable[[Word], Polynomial], p: Polynomial) -> Polynomial:
        def of_word(word: Word) -> Polynomial:
            left, core, right = self.split(word)
            return self.between(left, image(core), right)

        return linear(of_word, p)

    def integral(self, p: Polynomial) -> Polynomial:
        return self._at_cores(self._integral_of, p)

    def _integral_of(self, core: Word) -> Polynomial:
        require_within("nesting", 10 * max((a.size for a in core), default=0), "this nested integral")
        return term(integral_atom(core))

    def value(self, functional: Symbol, p: Polynomial) -> Polynomial:
        return self._at_cores(partial(self._value_of, functional), p)

    def evaluation(self, p: Polynomial) -> Polynomial:
        return self.value(self.E, p)

    def _value_of(self, functional: Symbol, core: Word) -> Polynomial:
        if functional.multiplicative and len(core) != 1:
            return self._at_atoms(lambda a: self.value(functional, term(a)), term(*core))
        if functional == self.E and not core:  # E(1) = 1
            return term()
        if functional == self.E and len(core) == 1 and core[0].kind == INTEGRAL:  # E∫ = 0
            return {}
        return term(atom(VALUE, functional, core))

    # Multiplicative maps

    def _at_atoms(self, image: Callable[[Atom], Polynomial], p: Polynomial) -> Polynomial:
        def of_word(word: Word) -> Polynomial:
            return reduce(self.product, map(image, word)) if word else term()

        return linear(of_word, p)

    def substituted(self, S: Substitution, p: Polynomial) -> Polynomial:
        def image(a: Atom) -> Polynomial:
            if a.is_constant:
                return term(a)
            if a.kind == FUNCTION:
                outer = a.substitutions[1:] if a.substitutions[:1] == (S.inverse(),) else (S, *a.substitutions)
                return term(atom(FUNCTION, a.symbol, (), a.order, outer))
            # The substitution rule: S∫f = slope·∫Sf + ES∫f
            integral = self.integral(self.substituted(S, {a.word: S.slope}))
            start = atom(VALUE, self.E, (integral_atom(a.word, 0, (S,)),))
            return integral if S.keeps_evaluation else add_into(integral, term(start))

        return self._at_atoms(image, p)

    def instance(self, p: Polynomial, values: Values) -> Polynomial:
        """The polynomial with values for some of its symbols."""

        def image(a: Atom) -> Polynomial:
            value = values.get(a.symbol)
            symbol = value if isinstance(value, Symbol) else a.symbol
            if a.kind == VALUE:
                return self.value(symbol, self.instance(term(*a.word), values))
            if a.kind == INTEGRAL:
                result = self.integral(self.instance(term(*a.word), values))
            elif a.kind == FUNCTION and isinstance(value, dict):
                result = value
            else:
                return term(a if symbol is a.symbol else atom(a.kind, symbol))
            for _ in range(a.order):
                result = self.derivative(result)
            for S in reversed(a.substitutions):
                result = self.substituted(S, result)
            return result

        return self._at_atoms(image, p)

    # Parts of words

    def occurrences(self, word: Word, part: Word) -> dict[int, tuple[Word, Word]]:
        """What stands left and right of ``part`` in the word, by where it starts. If atoms commute, that is 0."""
        if self.commutative:
            rest = Counter(word)
            rest.subtract(part)
            return {0: (tuple(rest.elements()), ())} if min(rest.values(), default=0) >= 0 else {}
        n = len(part)
        return {i: (word[:i], word[i + n :]) for i in range(len(word) - n + 1) if word[i : i + n] == part}

    def replaced(self, word: Word, path: tuple[int, ...], part: Word, replacement: Polynomial) -> Polynomial:
        """The word with ``part`` replaced, or ``LookupError``. The path leads through atoms to its start."""
        i, deeper = path[0], path[1:]
        if not deeper:
            left, right = self.occurrences(word, part)[0 if self.commutative else i]
            return self.between(left, replacement, right)
        a = {place: a for place, a in enumerate(word) if a.is_map}[i]
        inner = self.replaced(a.word, deeper, part, replacement)
        outer = self.integral(inner) if a.kind == INTEGRAL else self.value(a.symbol, inner)
        return self.between(word[:i], outer, word[i + 1 :])
