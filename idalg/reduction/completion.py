"""Relations to rules: oriented by their leading words, and completed with their derivatives and overlaps.

Completion need not end, so it stops at a budget. The rules that it has by then are sound, only not complete.
"""

from collections.abc import Iterable
from heapq import heappop, heappush
from itertools import count

from categories import DomainError, LimitError, limits
from idalg.expr.terms import written
from idalg.reduction.free import FUNCTION, Word, printed, word_key
from idalg.reduction.lemmas import Lemma, Origin, Rewrite
from idalg.reduction.rewriting import Rewriter, common_multiples

# Consequences may have this many more derivatives, and this many more atoms, than the relations.
_MORE_DERIVATIVES, _MORE_ATOMS = 3, 4


def _extent(words: Iterable[Word]) -> tuple[int, int]:
    """The most atoms in a word, and the highest derivative."""
    orders = (a.order for word in words for a in word if a.kind == FUNCTION)
    return max((sum(a.size for a in word) for word in words), default=0), max(orders, default=0)


def complete(rewriter: Rewriter) -> bool:
    """Give the rewriter its rules, and tell whether nothing was left out."""
    algebra, relations = rewriter.algebra, rewriter.relations
    longest, highest = _extent([word for relation in relations for word in relation])
    queue: list[tuple[int, int, Origin, Rewrite | None]] = []
    arrivals, is_complete = count(), True

    def propose(origin: Origin, lead: Word, opening: Rewrite | None = None) -> None:
        heappush(queue, (sum(_extent([lead])), next(arrivals), origin, opening))

    for i in range(len(relations)):
        propose(("relation", i), ())
    for _ in range(len(relations) + 2 * limits.search + 1):
        if not queue:
            break
        _, _, origin, opening = heappop(queue)
        try:
            lemma = rewriter.lemma(origin, opening=opening)
        except LimitError:
            return False
        if not lemma.polynomial:
            continue
        lead = max(lemma.polynomial, key=word_key)
        if not lead:
            used = " and ".join(f"{written(printed(relations[i]))} = 0" for i in _relations_under(lemma))
            raise DomainError(f"the relations force 1 = 0, by way of {used}; no ring satisfies them")
        size, order = _extent(lemma.polynomial)
        is_large = size > longest + _MORE_ATOMS or order > highest + _MORE_DERIVATIVES or len(lemma.polynomial) > 200
        if is_large and lemma.source()[0] != "relation":
            is_complete = False
            continue
        earlier = rewriter.rules
        rewriter.set_rules({lead: lemma})
        stale = {word for word in earlier if rewriter.step(word)[0] is not None}
        rewriter.set_rules({word: rule for word, rule in earlier.items() if word not in stale} | {lead: lemma})
        for word in (word for word in earlier if word in stale):
            propose(("multiple", (), earlier[word], ()), ())
        propose(("derivative", lemma), lead)
        propose(("evaluation", lemma), lead)
        for word, rule in rewriter.rules.items():
            pairs = [(lead, lemma, word, rule), (word, rule, lead, lemma)]
            for first, one, second, other in pairs[: 1 if algebra.commutative or word == lead else 2]:
                for left, right in common_multiples(first, second, algebra.commutative):
                    whole = algebra.word(left + first + right)
                    opening = Rewrite(whole, (len(whole) - len(second),), second, other)
                    propose(("multiple", left, one, right), whole, opening)
    return is_complete and not queue


def _relations_under(lemma: Lemma) -> list[int]:
    """The given relations that a lemma rests on."""
    used, new = {lemma}, {lemma}
    while new := {premise for each in new for premise in each.premises()} - used:
        used |= new
    return sorted({each.origin[1] for each in used if each.origin[0] == "relation"})
