"""The replay of proofs and counterexamples. It makes no choices, and shares only the rules with the search."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Literal

from categories import IdalgError
from idalg.constants.conversions import reader_for
from idalg.operators.element import Operator
from idalg.operators.ring import OperatorRing
from idalg.reduction.free import add_into, with_replaced
from idalg.reduction.generic import GenericRing, sides_of
from idalg.reduction.lemmas import Lemma, Rewrite, expanded, stated
from idalg.reduction.models import Model
from idalg.reduction.table import Table, Tensor, Word

Move = (
    tuple[Literal["claim", "linearity"]]
    | tuple[Literal["rule"], str, Word, int]  # the rule of this name, at a letter of a word
    | tuple[Literal["lemma"], Word, int, Rewrite]  # a step within one letter
    | tuple[Literal["taylor"], int]  # the Taylor formula of this order, for the first function of each word
)


def _with_letter(word: Word, i: int, letter: Tensor) -> Tensor:
    return {word[:i] + middle + word[i + 1 :]: c for middle, c in letter.items()}


def after_move(table: Table, tensor: Tensor, move: Move) -> Tensor:
    """The tensor after one move; ``LookupError`` if the move does not apply. Its lemma is taken as given."""
    algebra = table.ring._algebra if isinstance(table.ring, GenericRing) else None
    match move:
        case ("rule", name, word, i) if 0 <= i < len(word) and (found := table.applied(word, i)) and found[0] == name:
            return with_replaced(tensor, word, found[1])
        case ("lemma", word, i, rewrite) if algebra and word[i : i + 1] == (rewrite.word,):
            return with_replaced(tensor, word, _with_letter(word, i, table.tensor(rewrite.result(algebra))))
        case ("taylor", order) if algebra:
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
            for step in lemma.steps:
                p = with_replaced(p, step.word, step.result(ring._algebra))
            if p != lemma.polynomial:
                return False
            verified.add(lemma)
    return True


def steps_hold(table: Table, claim: str, steps: Sequence[tuple[Move, Tensor]]) -> bool:
    """Whether the moves lead from the claim to 0, by way of the tensors that they come with."""
    if not steps or steps[0] != (("claim",), table.read(claim)) or steps[-1][1]:
        return False
    ring = table.operators.coefficient_ring()
    lemmas = [move[3].lemma for move, _ in steps if move[0] == "lemma"]
    try:
        moves_hold = all(after_move(table, before, move) == after for (_, before), (move, after) in pairwise(steps))
        return moves_hold and (not isinstance(ring, GenericRing) or _lemmas_hold(ring, lemmas))
    except LookupError:
        return False


def difference_in(operators: OperatorRing, model: Model, equation: str) -> Operator:
    """The left side minus the right side, as an operator over the model with the same relations for E."""
    if model.ring is not operators.coefficient_ring():
        operators = OperatorRing(model.ring, None, operators._multiplicative)
    reader = reader_for(operators)
    reader.names.update(model.values)
    left, right = map(reader.read, sides_of(equation))
    return left - right


def counterexample_holds(operators: OperatorRing, claim: str, model: Model) -> bool:
    """Whether the values meet every hypothesis, and break the claim."""
    generic = operators.coefficient_ring()
    try:
        if isinstance(generic, GenericRing):
            constants = generic.base_ring().variable_names()
            if not (
                model.ring.category().is_subcategory(generic.category())
                and set(model.values) == {*generic.variable_names(), *constants}
                and all(model.values[name].is_constant() for name in constants)
                and all(difference_in(operators, model, relation) == 0 for relation in generic.relations())
            ):
                return False
        return difference_in(operators, model, claim) != 0
    except IdalgError:
        return False
