"""Overlaps and inclusions of rules, and what is left of their S-polynomials."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from idalg.reduction.free import add_into
from idalg.reduction.tensors.alphabet import Alphabet, Word
from idalg.reduction.tensors.coefficients import spend_terms
from idalg.reduction.tensors.rules import Log, Reducer, Rule, Tensor


class Clash(NamedTuple):
    """A word to which ``first`` applies at the start, and ``second`` at ``place``."""

    kind: str
    word: Word
    first: Rule
    second: Rule
    place: int
    s_polynomial: Tensor


class Case(NamedTuple):
    """The reduction of an S-polynomial of the ambiguity ``word``."""

    word: Word
    start: Tensor
    log: Log
    remainder: Tensor


def _s_polynomial(alphabet: Alphabet, word: Word, first: Rule, second: Rule, place: int) -> Tensor:
    pure = alphabet.generic(word)
    return add_into(first.applied(alphabet, pure, 0), second.applied(alphabet, pure, place), -1)


def clashes(alphabet: Alphabet, rules: Sequence[Rule]) -> Iterator[Clash]:
    """The ambiguities, each with its most general word."""
    for (i, first), (j, second) in product(enumerate(rules), repeat=2):
        a, b = first.word, second.word
        spend_terms(1)
        for place in range(len(a)):
            # At the start, the longer rule is the first; two of one length count once.
            if place == 0 and (len(b), i) >= (len(a), j):
                continue
            shared = min(len(a) - place, len(b))
            if middle := alphabet.meet(a[place : place + shared], b[:shared]):
                word = a[:place] + middle + a[place + shared :] + b[shared:]
                kind = "inclusion" if shared == len(b) else "overlap"
                yield Clash(kind, word, first, second, place, _s_polynomial(alphabet, word, first, second, place))


def reductions(reducer: Reducer, clash: Clash) -> list[Case]:
    """The S-polynomial reduced: once, or case by case if only that gets further.

    A rule for one functional does not apply to a variable for its whole family, so a remainder is not the last word.
    """
    alphabet = reducer.alphabet

    def attempt(start: Tensor) -> Case:
        log: Log = []
        return Case(clash.word, start, log, reducer.reduce(start, log))

    general = attempt(clash.s_polynomial)
    choices = [sorted(alphabet.specializations[z]) if z in alphabet.functionals else [z] for z in clash.word]
    if not general.remainder or all(len(choice) == 1 for choice in choices):
        return [general]
    cases = [attempt(_s_polynomial(alphabet, w, clash.first, clash.second, clash.place)) for w in product(*choices)]
    return [general] if all(case.remainder for case in cases) else cases
