"""The replay of proofs and counterexamples. It makes no choices, and shares only the rules with the search.

Everything is computed anew from the ring and the claim. What a proof holds is only compared with that.
"""

from collections.abc import Sequence
from typing import Literal

from gmpy2 import mpq

from categories import Element, Parent, UndecidableError
from idalg.constants.conversions import reader_for
from idalg.operators.element import Operator
from idalg.operators.ring import OperatorRing
from idalg.reduction.free import Polynomial, add_into, atoms_within, with_replaced
from idalg.reduction.generic import TAYLOR_ORDER, GenericConstants, GenericRing, sides_of
from idalg.reduction.lemmas import Lemma, Rewrite, expanded, stated
from idalg.reduction.models import Model
from idalg.reduction.table import Box, Letter, Table, Tensor, Word

Move = (
    tuple[Literal["claim", "linearity"]]
    | tuple[Literal["rule"], str, Word, int]  # the rule of this name, at a letter of a word
    | tuple[Literal["lemma"], Word, int, Rewrite]  # a step within one letter
    | tuple[Literal["taylor"], int]  # the Taylor formula of this order, for the first function of each word
)


def name_of(move: Move) -> str:
    match move:
        case ("rule", name, _, _):
            return name
        case ("lemma", _, _, rewrite):
            return rewrite.lemma.name()
    return {"claim": "all to one side", "linearity": "linearity", "taylor": "fundamental theorem of calculus"}[move[0]]


def _with_letter(word: Word, i: int, letter: Tensor) -> Tensor:
    return {word[:i] + middle + word[i + 1 :]: c for middle, c in letter.items()}


def after_move(table: Table, tensor: Tensor, move: Move) -> Tensor:
    """The tensor after one move; ``LookupError`` if the move does not apply. Its lemma is taken as given."""
    algebra = table.ring._algebra if isinstance(table.ring, GenericRing) else None
    match move:
        case ("rule", name, word, i) if 0 <= i < len(word) and (found := table.applied(word, i)) and found[0] == name:
            return with_replaced(tensor, word, found[1])
        case ("lemma", word, i, rewrite) if algebra and i >= 0 and word[i] == rewrite.word:
            return with_replaced(tensor, word, _with_letter(word, i, table.tensor(rewrite.result(algebra))))
        case ("taylor", order) if algebra and 0 < order <= TAYLOR_ORDER:
            total: Tensor = {}
            for word, c in tensor.items():
                first, rest = (word[0], word[1:]) if word and isinstance(word[0], tuple) else ((), word)
                add_into(total, _with_letter((first, *rest), 0, table.tensor(expanded(algebra, {first: c}, order))))
            return total
        case ("linearity",) if not algebra and not any(table.applied(w, i) for w in tensor for i in range(len(w))):
            if _collected(table, tensor).is_zero():
                return {}
    raise LookupError(move)


def _collected(table: Table, tensor: Tensor) -> Operator:
    """The operator of a tensor in which no rule applies. Only multilinearity is used for that."""
    terms = []
    for word, c in tensor.items():
        functions = [table.ring.one()] * 3  # f, h and g
        names = [letter for letter in word if isinstance(letter, str)]
        for i, letter in enumerate(word):
            if not isinstance(letter, str):
                functions[0 if i == 0 else 2 if word[i - 1] == "Int" else 1] = table.function(letter)
        functional = next((name for name in names if name not in ("D", "Int")), None)
        order = None if "Int" in names else names.count("D")
        terms.append((table.ring.base_ring()(c) * functions[0], functional, functions[1], order, functions[2]))
    return table.operators.from_terms(terms)


def _is_own(ring: GenericRing, p: Polynomial) -> bool:
    """Whether the polynomial is one of the ring: with exact numbers, and with no other symbols or maps."""
    return all(type(c) is mpq and all(map(ring._has_atom, atoms_within(word))) for word, c in p.items())


def _lemmas_hold(ring: GenericRing, lemmas: list[Lemma]) -> bool:
    relations = ring._relations_as_written()
    verified: set[Lemma] = set()
    opened: set[Lemma] = set()
    while lemmas:
        lemma = lemmas[-1]
        waiting = [premise for premise in lemma.premises() if premise not in verified]
        if waiting and lemma in opened:  # it rests on itself
            return False
        opened.add(lemma)
        lemmas += waiting
        if not waiting and lemmas.pop() not in verified:
            p = stated(ring._algebra, lemma.origin, relations)
            if not (_is_own(ring, p) and _is_own(ring, lemma.polynomial)):
                return False
            for step in lemma.steps:
                p = with_replaced(p, step.word, step.result(ring._algebra))
            if p != lemma.polynomial:
                return False
            verified.add(lemma)
    return True


def agrees(shown: Element, computed: Element) -> bool:
    """Whether a proof shows the element that was computed. In a generic ring, that needs a derivation.

    A series that is computed twice need not be known to equal itself, so elsewhere it must only not be seen to differ.
    """
    if shown.parent() is not computed.parent():
        return False
    try:
        return shown == computed
    except UndecidableError:
        return not _is_generic(computed.parent())


def _is_generic(ring: Parent) -> bool:
    return isinstance(ring.base_ring(), GenericConstants)


class _Replay:
    """The steps in a table of their own. ``letters`` has its letter for each one that the proof shows."""

    def __init__(self, operators: OperatorRing) -> None:
        self.table = Table(operators)
        self.letters: dict[Box, Box] = {}

    def _is_shown_as(self, letter: Letter, shown: Letter) -> bool:
        if not (isinstance(letter, Box) and isinstance(shown, Box)):
            return letter == shown
        if shown not in self.letters and agrees(shown.element, letter.element):
            self.letters[shown] = letter
        return self.letters.get(shown) is letter

    def matches(self, tensor: Tensor, shown: Tensor) -> bool:
        return len(tensor) == len(shown) and all(
            type(d) is mpq and c == d and len(v) == len(w) and all(map(self._is_shown_as, v, w))
            for (v, c), (w, d) in zip(tensor.items(), shown.items(), strict=True)
        )

    def after(self, tensor: Tensor, move: Move) -> Tensor:
        match move:
            case ("rule", name, word, i):
                move = "rule", name, tuple(self.letters[z] if isinstance(z, Box) else z for z in word), i
        return after_move(self.table, tensor, move)


def steps_hold(operators: OperatorRing, claim: str, steps: Sequence[tuple[Move, Tensor]]) -> bool:
    """Whether the moves lead from the claim through the tensors that they come with; else false or ``LookupError``."""
    replay, ring = _Replay(operators), operators.coefficient_ring()
    (opening, shown), *others = steps
    tensor = replay.table.read(claim)
    if opening != ("claim",) or not replay.matches(tensor, shown):
        return False
    for move, shown in others:
        tensor = replay.after(tensor, move)
        if not replay.matches(tensor, shown):
            return False
    lemmas = [move[3].lemma for move, _ in steps if move[0] == "lemma"]
    return not isinstance(ring, GenericRing) or _lemmas_hold(ring, lemmas)


def difference_in(operators: OperatorRing, model: Model, equation: str) -> Operator:
    """The left side minus the right side, as an operator over the model with the same relations for E."""
    sides = map(reader_for(operators).parse, sides_of(equation))  # the model's own names must not change the reading
    if model.ring is not operators.coefficient_ring():
        operators = OperatorRing(model.ring, None, operators._multiplicative)
    reader = reader_for(operators)
    reader.names.update(model.values)
    left, right = map(reader.read, sides)
    return left - right


def is_model(operators: OperatorRing, model: Model) -> bool:
    """Whether the values meet every hypothesis. A concrete ring is its own only model, and has no names to give."""
    ring, values = operators.coefficient_ring(), model.values
    if not isinstance(ring, GenericRing):
        return model.ring is ring and not values
    constants = ring.base_ring().variable_names()
    return (
        not _is_generic(model.ring)
        and model.ring.category().is_subcategory(ring.category())
        and set(values) == {*ring.variable_names(), *constants}
        and all(f.parent() is model.ring for f in values.values())
        and all(values[name].is_constant() for name in constants)
        and all(difference_in(operators, model, relation).is_zero() for relation in ring.relations())
    )
