"""Completion: remainders of S-polynomials become rules, until none is left.

Each new rule is an instance of a remainder, so the ideal stays the same. An instance may say less than the remainder
does; nothing is lost by that, because the run ends only when a full pass finds no remainder.
"""

import sys
import time
from collections.abc import Iterator

from categories import DomainError, LimitError, UnsupportedError
from idalg.expr.writing import text_of
from idalg.reduction.free import FUNCTION, add_into, atom, term
from idalg.reduction.tensors.alphabet import Alphabet, word_name
from idalg.reduction.tensors.ambiguities import clashes, reductions
from idalg.reduction.tensors.notation import formula_of
from idalg.reduction.tensors.rules import Reducer, Rule, Tensor, defect, make_rule, ring_variables

QUIET_SECONDS = 1.0
_CHANGES = 3  # the most changes of variable that are tried on one remainder


def _oriented(alphabet: Alphabet, identity: Tensor) -> Rule | None:
    leading = max(identity, key=alphabet.rank)
    if not leading and len(identity) == 1:
        raise DomainError("these rules force 1 = 0, so that every operator is zero; look for a wrong sign or factor")
    right = {other: -c / identity[leading] for other, c in identity.items() if other != leading}
    return None if defect(alphabet, leading, right) else make_rule(alphabet, leading, right)


def _changes(alphabet: Alphabet, identity: Tensor) -> Iterator[Tensor]:
    """Instances with plainer slots: ∫f undoes D, Df undoes ∫, S⁻¹f undoes S, and 1 drops a factor."""
    ring = alphabet.coefficients
    for symbol in ring_variables(next(iter(identity))):
        f = term(atom(FUNCTION, symbol))
        moved = [ring.substituted(S, f) for S in alphabet.substitutions.values()]
        for g in (ring.integral(f), *moved, ring.derivative(f), term()):
            yield ring.instance(identity, {symbol: g})


def _rule_from(reducer: Reducer, identity: Tensor, changes: int) -> Rule | None:
    identity = reducer.reduce(identity)
    if not identity:
        return None
    if not changes:
        return _oriented(reducer.alphabet, identity)
    found = (_rule_from(reducer, instance, changes - 1) for instance in _changes(reducer.alphabet, identity))
    return next(filter(None, found), None)


def _simplify(alphabet: Alphabet, rules: list[Rule]) -> None:
    """Drop the rules that the others imply, and reduce the right sides."""
    for rule in list(rules):
        others = Reducer(alphabet, [other for other in rules if other is not rule])
        if others.match(rule.word) and not others.reduce(add_into(term(*rule.left), rule.right, -1)):
            rules[:] = others.rules
    reducer = Reducer(alphabet, rules)
    rules[:] = [rule._replace(right=reducer.reduce(rule.right)) for rule in rules]


def _extend(alphabet: Alphabet, rules: list[Rule], remainders: list[Tensor]) -> Iterator[Rule]:
    """New rules, from the remainders that need the fewest changes of variable."""
    before = len(rules)
    for changes in range(_CHANGES + 1):
        for remainder in remainders:
            if rule := _rule_from(Reducer(alphabet, rules), remainder, changes):
                yield rule
        if len(rules) > before:
            return


def _show(progress: str) -> None:
    print(f"\r{progress}\x1b[K", end="", file=sys.stderr, flush=True)


def complete(alphabet: Alphabet, rules: list[Rule], max_rules: int) -> None:
    """Make ``rules`` confluent in place. After an error they still generate the same ideal."""
    added, started, shown = 0, time.monotonic(), False
    try:
        while True:
            reducer = Reducer(alphabet, rules)
            left = [case for clash in clashes(alphabet, rules) for case in reductions(reducer, clash) if case.remainder]
            if not left:
                return
            left.sort(key=lambda case: max(map(alphabet.rank, case.remainder)))
            before = added
            for rule in _extend(alphabet, rules, [case.remainder for case in left]):
                if added == max_rules:
                    advice = "raise max_rules, or try another order"
                    raise LimitError(f"the completion needs more than {max_rules} new rules; {advice}")
                rules.append(rule)
                added += 1
                if time.monotonic() - started >= QUIET_SECONDS and sys.stderr is not None and sys.stderr.isatty():
                    shown = True
                    _show(f"completing: {added} new rules, {len(left)} remainders")
            if added == before:
                remainder = text_of(formula_of(alphabet, left[0].remainder))
                raise UnsupportedError(
                    f"the ambiguity {word_name(left[0].word)} leaves {remainder} = 0, which "
                    "gives no rule with a plain pattern on the left; check the rules, declare what holds for the "
                    "coefficients (multiplicative, keep_evaluation), or try another order"
                )
            _simplify(alphabet, rules)
    finally:
        if shown:
            _show("")
