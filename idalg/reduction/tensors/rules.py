"""Rules with pattern variables, and the reduction of tensors by them."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from idalg.reduction import free
from idalg.reduction.free import FUNCTION, MARK, Key, Polynomial, Symbol, Values, atom, atoms_within, term
from idalg.reduction.tensors.alphabet import UNIT, Alphabet, Pure, Word, slots_of, word_name, word_of
from idalg.reduction.tensors.coefficients import spend_terms

Tensor = Polynomial
Log = list[tuple["Rule", int, Tensor]]  # each rule that was applied, its place, and the result


def ring_variables(pure: Pure) -> list[Symbol]:
    return [a.symbol for a in atoms_within(pure) if a.kind == FUNCTION]


def _family_variables(pure: Pure) -> list[Symbol]:
    return [a.symbol for a in atoms_within(pure) if a.symbol.letter not in ("R", a.symbol.name)]


def _binding(pattern: Pure, pure: Pure) -> Values:
    """The values for the variables of a pattern that make it this tensor."""
    pairs = zip(slots_of(pattern), slots_of(pure), strict=True)
    return {place[-1].symbol: term(*slot[1:]) if slot[0] is UNIT else slot[0].symbol for place, slot in pairs}


class Rule(NamedTuple):
    """A word, and a bimodule homomorphism on its module, given by the image of the generic tensor."""

    word: Word
    left: Pure
    right: Tensor

    def applied(self, alphabet: Alphabet, pure: Pure, place: int) -> Tensor:
        ring, starts = alphabet.coefficients, [i for i, a in enumerate((*pure, UNIT)) if a.kind == MARK]
        start, end = starts[place], starts[place + len(self.word)]
        image = ring.instance(self.right, _binding(self.left, pure[start:end]))
        return ring.between(pure[:start], image, pure[end:])


def defect(alphabet: Alphabet, left: Pure, right: Tensor) -> str | None:
    """Why ``left -> right`` is no rule, if it is none."""
    own, families = ring_variables(left), _family_variables(left)
    is_plain = all(a.kind == MARK or (b is UNIT and a is atom(FUNCTION, a.symbol)) for b, a in pairwise(left))
    if not left or left[0].kind != MARK or not is_plain or len({*own, *families}) < len(own) + len(families):
        return "has no pattern on its left side: each slot must be a letter, 1, or a variable that stands there once"
    for pure in right:
        if ring_variables(pure) != own:
            return (
                "is not linear over the constants: each term on the right must have the variables of the left "
                f"({', '.join(symbol.name for symbol in own) or 'none'}) once each, and in that order"
            )
        if extra := set(_family_variables(pure)) - set(families):
            return f"has the variable {min(extra).name} on its right side only; use those of the left"
        if alphabet.rank(pure) >= alphabet.rank(left):
            return (
                f"is not decreasing: the word {word_name(word_of(pure))} is not below "
                f"{word_name(word_of(left))}; turn the rule around, or change the order or the weights"
            )
    return None


def make_rule(alphabet: Alphabet, left: Pure, right: Tensor) -> Rule:
    """The rule with the standard names for its variables."""
    pattern = alphabet.generic(word_of(left))
    return Rule(word_of(left), pattern, alphabet.coefficients.instance(right, _binding(left, pattern)))


class Reducer:
    """Reduction by a list of rules."""

    def __init__(self, alphabet: Alphabet, rules: Sequence[Rule]) -> None:
        self.alphabet, self.rules = alphabet, rules
        self._matches: dict[Word, tuple[Rule, int] | None] = {}

    def match(self, word: Word) -> tuple[Rule, int] | None:
        """The first rule that applies to every tensor of this word, and its place."""
        if word not in self._matches:
            found = (
                (rule, place)
                for rule in self.rules
                for place in range(len(word) - len(rule.word) + 1)
                if all(map(self.alphabet.within, word[place:], rule.word))
            )
            self._matches[word] = next(found, None)
        return self._matches[word]

    def reduce(self, element: Tensor, log: Log | None = None) -> Tensor:
        """An irreducible tensor. The largest term goes first, so that none is reduced twice."""
        reducible: dict[Pure, tuple[Key, Rule, int]] = {}
        changed = element
        while True:
            spend_terms(len(element))
            for pure in changed:
                if pure not in element:
                    reducible.pop(pure, None)
                elif found := self.match(word_of(pure)):
                    reducible[pure] = (self.alphabet.rank(pure), *found)
            if not reducible:
                return element
            pure, (_, rule, place) = max(reducible.items(), key=lambda entry: entry[1][0])
            del reducible[pure]
            changed = rule.applied(self.alphabet, pure, place)
            element = free.with_replaced(element, pure, changed)
            if log is not None:
                log.append((rule, place, element))
