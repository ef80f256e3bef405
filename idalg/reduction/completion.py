"""Relations to rules: oriented by their leading words, and completed with their derivatives and overlaps.

Completion need not end, so it stops at a budget. The rules that it has by then are sound, only not complete.
"""

from heapq import heappop, heappush
from itertools import count
from typing import Any

from categories import DomainError, LimitError, limits
from idalg.expr.terms import written
from idalg.reduction.free import FUNCTION, Polynomial, Word, printed, word_key
from idalg.reduction.lemmas import Lemma, Rewrite
from idalg.reduction.rewriting import Rewriter, common_multiples

# Consequences may have this many more derivatives, and this many more atoms, than the relations.
_MORE_DERIVATIVES, _MORE_ATOMS = 3, 4


def _extent(words: Any) -> tuple[int, int]:
    """The most atoms in a word, and the highest derivative."""
    orders = (a.order for word in words for a in word if a.kind == FUNCTION)
    return max((sum(a.size for a in word) for word in words), default=0), max(orders, default=0)


def complete(rewriter: Rewriter) -> bool:
    """Give the rewriter its rules, and tell whether nothing was left out."""
    algebra, relations = rewriter.algebra, rewriter.relations
    longest, highest = _extent([word for relation in relations for word in relation])
    queue: list[tuple[Any, ...]] = []
    arrivals, is_complete = count(), True

    def propose(name: str, origin: tuple[Any, ...], lead: Word, opening: Rewrite | None = None) -> None:
        heappush(queue, (sum(_extent([lead])), next(arrivals), name, origin, opening))

    for i in range(len(relations)):
        propose(f"relation {i + 1}", ("relation", i), ())
    for done in count():
        if not queue:
            break
        if done > len(relations) + 2 * limits.search:
            return False
        _, _, name, origin, opening = heappop(queue)
        try:
            lemma = rewriter.lemma(name, origin, opening=opening)
        except LimitError:
            return False
        if not lemma.polynomial:
            continue
        lead = max(lemma.polynomial, key=word_key)
        if not lead:
            raise DomainError(
                f"the relations force 1 = 0, by way of {_shown(relations, lemma)}; no ring satisfies them"
            )
        size, order = _extent(lemma.polynomial)
        is_given = origin[0] == "relation" or name.startswith("relation")
        if not is_given and (
            size > longest + _MORE_ATOMS or order > highest + _MORE_DERIVATIVES or len(lemma.polynomial) > 200
        ):
            is_complete = False
            continue
        earlier = rewriter.rules
        rewriter.set_rules({lead: lemma})
        stale = {word for word in earlier if rewriter.step(word)[0] is not None}
        rewriter.set_rules({word: rule for word, rule in earlier.items() if word not in stale} | {lead: lemma})
        for word in (word for word in earlier if word in stale):
            propose(earlier[word].name, ("multiple", (), earlier[word], ()), ())
        propose("a derivative of the relations", ("derivative", lemma), lead)
        propose("an evaluation of the relations", ("evaluation", lemma), lead)
        for word, rule in rewriter.rules.items():
            pairs = [(lead, lemma, word, rule), (word, rule, lead, lemma)]
            for first, one, second, other in pairs[: 1 if algebra.commutative or word == lead else 2]:
                for left, right in common_multiples(first, second, algebra.commutative):
                    whole = algebra.word(left + first + right)
                    opening = Rewrite(whole, (len(whole) - len(second),), second, other)
                    propose("a consequence of the relations", ("multiple", left, one, right), whole, opening)
    return is_complete


def _shown(relations: list[Polynomial], lemma: Lemma) -> str:
    """The given relations that a lemma rests on."""
    used, waiting, seen = set(), [lemma], {id(lemma)}
    for current in waiting:
        used |= {current.origin[1]} if current.origin[0] == "relation" else set()
        for earlier in (*current.origin, *(step.lemma for step in current.steps)):
            if isinstance(earlier, Lemma) and id(earlier) not in seen:
                seen.add(id(earlier))
                waiting.append(earlier)
    return " and ".join(f"{written(printed(relations[i]))} = 0" for i in sorted(used))
