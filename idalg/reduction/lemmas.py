"""Identities between free expressions, each with its derivation, and the steps that use them."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from idalg.reduction.free import FUNCTION, Atom, FreeRing, Polynomial, Word, add_into, term

Origin = (
    tuple[Literal["relation"], int]  # the ring's i-th relation
    | tuple[Literal["fundamental"], Word]  # Int(D(word)) = word − E(word)
    | tuple[Literal["central"], Atom, Atom]  # a·c = c·a, for a pure atom a and a constant c
    | tuple[Literal["derivative", "evaluation"], "Lemma"]
    | tuple[Literal["multiple"], Word, "Lemma", Word]
)


@dataclass(eq=False, repr=False)
class Lemma:
    """``polynomial`` = 0, by the ``steps`` from the identity that ``origin`` names."""

    origin: Origin
    steps: list["Rewrite"]
    polynomial: Polynomial

    def source(self) -> Origin:
        """The origin, past the lemmas that only restate an earlier one."""
        origin = self.origin
        while origin[0] == "multiple" and not origin[1] and not origin[3]:
            origin = origin[2].origin
        return origin

    def name(self) -> str:
        match self.source():
            case ("relation", i):
                return f"relation {i + 1}"
            case ("fundamental", word):
                has_symbol = any(a.kind == FUNCTION for a in word)
                return "integration by parts" if has_symbol else "Rota-Baxter with evaluation"
            case ("central", _, _):
                return "linearity"
            case ("derivative", _):
                return "a derivative of the relations"
            case ("evaluation", _):
                return "an evaluation of the relations"
        return "a consequence of the relations"

    def premises(self) -> list["Lemma"]:
        return [item for item in self.origin if isinstance(item, Lemma)] + [step.lemma for step in self.steps]


class Rewrite(NamedTuple):
    """In ``word``, at ``path``, replace ``part`` by what the lemma makes of it."""

    word: Word
    path: tuple[int, ...]
    part: Word
    lemma: Lemma

    def result(self, algebra: FreeRing) -> Polynomial:
        """The new value of the word. A step that does not apply raises ``LookupError``."""
        identity, lead = self.lemma.polynomial, self.lemma.polynomial[self.part]
        replacement = {word: -c / lead for word, c in identity.items() if word != self.part}
        return algebra.replaced(self.word, self.path, self.part, replacement)


def stated(algebra: FreeRing, origin: Origin, relations: list[Polynomial]) -> Polynomial:
    """The polynomial that an origin says is zero, given that its lemma is."""
    match origin:
        case ("relation", i) if i >= 0:
            return dict(relations[i])
        case ("fundamental", word):
            f = term(*algebra.word(word))
            return add_into(add_into(algebra.integral(algebra.derivative(f)), f, -1), algebra.evaluation(f))
        case ("central", a, c) if a.is_pure and not algebra.derivative(term(c)):
            return add_into(term(a, c), term(c, a), -1)
        case ("derivative", lemma):
            return algebra.derivative(lemma.polynomial)
        case ("evaluation", lemma):
            return algebra.evaluation(lemma.polynomial)
        case ("multiple", left, lemma, right):
            return dict(algebra.between(left, lemma.polynomial, right))
    raise LookupError(origin)


def expanded(algebra: FreeRing, p: Polynomial, order: int) -> Polynomial:
    """The Taylor formula: p = E(p) + Int(E(D(p))) + … + Int(…Int(D(…D(p))))."""
    if order == 0:
        return p
    return add_into(algebra.evaluation(p), algebra.integral(expanded(algebra, algebra.derivative(p), order - 1)))
