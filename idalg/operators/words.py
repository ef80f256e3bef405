"""The words of the normal form, and how the functions inside a word are made linear over the constants.

An operator is a sum of f·w, with f in the ring and w one of the words D^j, ∫·g, φ·h·D^j and φ·h·∫·g. The products
are tensor products over the constants, so g and h are expanded: in the ring's basis if it has one, and otherwise in
a family that the ring finds for the functions at hand.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from idalg.rings.base import Constant, DifferentialRing, Function, Key, Place

Letter = Key  # what stands for a function inside a word; its alphabet chooses

NO_FUNCTIONAL = -1
EVALUATION = 0
INTEGRAL = -1


class Word(NamedTuple):
    """A head φ·h, which may be absent, before a tail D^order or ∫·g. An absent h or g is the letter of 1.

    Fields are read by name, and ``behind`` alone changes a head, so that a tail keeps whatever else it holds.
    """

    functional: int  # a place in the ring's list, or NO_FUNCTIONAL
    h: Letter
    order: int  # that of D, or INTEGRAL
    g: Letter

    def behind(self, functional: int, h: Letter) -> Word:
        """The same tail behind another head."""
        return _new_tuple(Word, (functional, h, self.order, self.g))

    def is_differential(self) -> bool:
        return self.functional == NO_FUNCTIONAL and self.order != INTEGRAL

    def is_integral(self) -> bool:
        return self.functional == NO_FUNCTIONAL and self.order == INTEGRAL

    def is_initial(self) -> bool:
        return self.functional != NO_FUNCTIONAL

    def is_centred(self) -> bool:
        """Whether this is E·h·∫·g. Since E·∫ = 0, only h − E(h) counts there."""
        return self.functional == EVALUATION and self.order == INTEGRAL


Terms = dict[Word, Function]
_new_tuple = tuple.__new__  # a third of the time of Word(...), which products would feel


def add_term(terms: Terms, word: Word, f: Function) -> None:
    known = terms.get(word)
    terms[word] = f if known is None else known._add_(f)


def without_zeros(terms: Terms) -> Terms:
    return {word: f for word, f in terms.items() if not f._is_known_zero()}


class Alphabet:
    """The letters of a ring with a basis: its keys. The normal form is unique."""

    def __init__(self, ring: DifferentialRing, one: Letter, function: Callable[[Letter], Function]) -> None:
        self.ring, self.one, self.function = ring, one, function
        self.derivation_word = lru_cache(maxsize=4096)(lambda order: Word(NO_FUNCTIONAL, one, order, one))

    def integral_word(self, g: Letter) -> Word:
        return _new_tuple(Word, (NO_FUNCTIONAL, self.one, INTEGRAL, g))

    def tail(self, word: Word) -> Word:
        return word if word.functional == NO_FUNCTIONAL else word.behind(NO_FUNCTIONAL, self.one)

    def expansion(self, f: Function) -> Sequence[tuple[Letter, Function]]:
        """Pairs (letter, constant function) whose products add up to f."""
        return self.ring._embedded_terms(f)

    def normal_form(self, terms: Terms) -> tuple[Terms, bool]:
        """The terms in normal form, and whether their words are proved independent."""
        return without_zeros(terms), True

    def in_order(self, letters: set[Letter]) -> list[Letter]:
        """The order of printing."""
        return self.ring._sorted(letters)[::-1]


class _Member:
    """A function as a letter. It compares by identity, since the function may have no hash and no equality."""

    __slots__ = ("function",)

    def __init__(self, function: Function) -> None:
        self.function = function


class FamilyAlphabet(Alphabet):
    """The letters of a ring with no basis: the members of the family that its ``_coordinates_`` finds."""

    def __init__(self, ring: DifferentialRing) -> None:
        super().__init__(ring, _Member(ring.one()), lambda letter: letter.function)

    def expansion(self, f: Function) -> Sequence[tuple[Letter, Function]]:
        return [] if f._is_known_zero() else [(_Member(f), self.ring.one())]

    def normal_form(self, terms: Terms) -> tuple[Terms, bool]:
        terms, right_is_independent = self._expand_integrands(without_zeros(terms))
        terms, left_is_independent = self._expand_weights(terms)
        return terms, right_is_independent and left_is_independent

    def _expand_integrands(self, terms: Terms) -> tuple[Terms, bool]:
        """Expand the g of ∫·g. Its constants move left through ∫, and then meet h or f."""
        rows, is_independent = self._rows({word.g: word.g.function for word in terms if word.order == INTEGRAL})
        result: Terms = {}
        for word, f in terms.items():
            if word.order != INTEGRAL:
                add_term(result, word, f)
                continue
            for g, c in rows[word.g]:
                if word.h is self.one or self.ring.is_commutative():
                    add_term(result, word._replace(g=g), f._scaled(c))
                else:
                    add_term(result, word._replace(h=_Member(word.h.function._scaled(c)), g=g), f)
        return without_zeros(result), is_independent

    def _expand_weights(self, terms: Terms) -> tuple[Terms, bool]:
        """Expand the h of φ·h. Its constants move left through φ."""
        weights = {(word.h, word.is_centred()): weight(word, self) for word in terms if word.is_initial()}
        rows, is_independent = self._rows(weights)
        result: Terms = {}
        for word, f in terms.items():
            if not word.is_initial():
                add_term(result, word, f)
                continue
            for h, c in rows[word.h, word.is_centred()]:
                if not (h is self.one and word.is_centred()):
                    add_term(result, word.behind(word.functional, h), f._scaled(c))
        return without_zeros(result), is_independent

    def _rows(self, functions: dict[Place, Function]) -> tuple[dict[Place, list[tuple[Letter, Constant]]], bool]:
        """Each function as a combination of common letters, and whether these are independent."""
        if not functions:
            return {}, True
        family, rows, is_independent = self.ring._sparse_coordinates(list(functions.values()))
        letters = [self.one if (f - 1)._is_known_zero() else _Member(f) for f in family]
        combinations = ([(letters[i], c) for i, c in row.items()] for row in rows)
        return dict(zip(functions, combinations, strict=True)), is_independent

    def in_order(self, letters: set[Letter]) -> list[Letter]:
        return sorted(letters, key=lambda letter: repr(letter.function))


def weight(word: Word, alphabet: Alphabet) -> Function:
    """What counts of the h in a word."""
    h = alphabet.function(word.h)
    return h - h.evaluation() if word.is_centred() else h
