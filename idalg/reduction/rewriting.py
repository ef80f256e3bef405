"""The normal form of free expressions, found one step at a time, so that every result has a derivation.

From the inside out: the relations apply; a product of integrals becomes a sum by Rota-Baxter with evaluation; and an
integrand is reduced by parts. The last two are the one identity Int(D(m)) = m − E(m), solved for different terms.
Inside E it runs backwards, and splits each integral into irreducible ones, on whose products E is free.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from categories import LimitError, require_within, spend
from categories.sharing import lock
from idalg.reduction import free
from idalg.reduction.free import FUNCTION, INTEGRAL, VALUE, Atom, Key, Polynomial, Word, add_into, term, word_key
from idalg.reduction.lemmas import Lemma, Origin, Rewrite, stated

Redex = tuple[tuple[int, ...], Word, Lemma]  # the path, the part and the lemma of a step
Step = tuple[Rewrite | None, Polynomial]  # with its result

_CACHED = 200_000


class Rewriter:
    def __init__(self, algebra: free.FreeRing, relations: list[Polynomial]) -> None:
        self.algebra, self.relations = algebra, relations
        self.set_rules({})

    def set_rules(self, rules: dict[Word, Lemma]) -> None:
        """From now on rewrite each of these words by its lemma."""
        self.rules = rules
        self._steps: dict[tuple[Word, bool], Step] = {}
        self._fundamental: dict[Word, Lemma | None] = {}
        # The symbols whose derivatives the rules have rewritten, for integration by parts.
        self._slopes = [
            (word, lead[0].differentiated(-1))
            for lead, lemma in rules.items()
            if len(lead) == 1 and lead[0].kind == FUNCTION and lead[0].order
            for word in lemma.polynomial
            if word != lead
        ]

    def reduced(self, p: Polynomial, log: list[Rewrite] | None = None, only_inside: bool = False) -> Polynomial:
        """The normal form. With ``only_inside``, the outermost integrals and their products stay."""
        done: Polynomial = {}
        pending, work = dict(p), 0
        while pending:
            for word in sorted(pending, key=word_key, reverse=True) if len(pending) < 50 else list(pending):
                if (c := pending.pop(word, None)) is None:
                    continue
                step, result = self.step(word, only_inside)
                if step is None:
                    add_into(done, {word: c})
                    continue
                add_into(pending, result, c)
                work += len(result) + len(word)
                spend(10 * (len(result) + len(word)), "rewriting these expressions")
                if log is not None:
                    log.append(step)
            require_within("steps", 10 * work, "rewriting this expression")
        return done

    def step(self, word: Word, only_inside: bool = False) -> Step:
        """The next step on a word, if there is one."""
        known = self._steps.get((word, only_inside))
        if known is None:
            spend(10 * sum(a.size for a in word), "rewriting these expressions")
            with lock:  # another thread must not see a lemma that is still being worked out
                try:
                    redex = self._inner_redex(word) if only_inside else self._redex(word)
                    step = Rewrite(word, *redex) if redex else None
                    known = step, step.result(self.algebra) if step else {}
                except RecursionError:
                    raise LimitError(free.TOO_DEEP) from None
                if len(self._steps) > _CACHED:
                    self._steps, self._fundamental = {}, {}
                self._steps[word, only_inside] = known
        return known

    def lemma(self, origin: Origin, only_inside: bool = False, opening: Rewrite | None = None) -> Lemma:
        """The normal form of what the origin states, after a first step if one is prescribed."""
        p, log = stated(self.algebra, origin, self.relations), []
        if opening is not None:
            p = free.with_replaced(p, opening.word, opening.result(self.algebra))
            log.append(opening)
        return Lemma(origin, log, self.reduced(p, log, only_inside))

    # Finding a step

    def _inner_redex(self, word: Word) -> Redex | None:
        for i, a in enumerate(word):
            if a.is_map:
                is_product = a.kind == VALUE and all(b.kind == INTEGRAL or b.is_constant for b in a.word)
                inner = self._splitting(a.word) if is_product else self._redex(a.word)
                if inner:
                    return (i, *inner[0]), *inner[1:]
                # A constant before a last integral of 1 passes it, and so leaves the bracket.
                if len(a.word) > 2 and a.word[-1].is_pure and a.word[-2].is_constant:
                    return (i, len(a.word) - 2), a.word[-2:], self._central_lemma(a.word[-1], a.word[-2])
        return None

    def _redex(self, word: Word) -> Redex | None:
        return self._plain_redex(word) or self._rota_baxter(word)

    def _plain_redex(self, word: Word) -> Redex | None:
        """Any step but Rota-Baxter at the outermost level."""
        step, _ = self.step(word, only_inside=True)
        return step[1:] if step else self._by_rule(word) or self._centring(word) or self._by_parts(word)

    def _by_rule(self, word: Word) -> Redex | None:
        atoms = set(word)
        for lead, lemma in self.rules.items():
            if atoms.issuperset(lead):
                for start in self.algebra.occurrences(word, lead):
                    return (start,), lead, lemma
        return None

    def _centring(self, word: Word) -> Redex | None:
        for i, (a, c) in enumerate(() if self.algebra.commutative else pairwise(word)):
            if a.is_pure and c.is_constant and (not c.is_pure or c < a):
                return (i,), (a, c), self._central_lemma(a, c)
        return None

    def _central_lemma(self, a: Atom, c: Atom) -> Lemma:
        return Lemma(("central", a, c), [], stated(self.algebra, ("central", a, c), []))

    def _fundamental_lemma(self, word: Word) -> Lemma | None:
        """Int(D(word)) = word − E(word), reduced inside; ``None`` while that is itself being worked out."""
        known = self._fundamental
        if word not in known:
            known[word] = None
            try:
                known[word] = self.lemma(("fundamental", word), only_inside=True)
            except BaseException:
                del known[word]
                raise
        return known[word]

    def _rota_baxter(self, word: Word) -> Redex | None:
        functions = [i for i, a in enumerate(word) if not a.is_constant]
        for i, j in pairwise(functions):
            if word[i].kind == word[j].kind == INTEGRAL:
                part = word[i : j + 1]
                lemma = self._fundamental_lemma(part)
                if lemma is not None and part in lemma.polynomial:
                    return (i,), part, lemma
        return None

    def _by_parts(self, word: Word) -> Redex | None:
        for i, a in enumerate(word):
            for antiderivative in self._antiderivatives(a.word) if a.kind == INTEGRAL else ():
                # The integrand must be the leading term of the derivative, or the step would not be a descent.
                slope = self.reduced(self.algebra.derivative(term(*antiderivative)))
                if slope and max(slope, key=word_key) == a.word and self.step(antiderivative)[0] is None:
                    lemma = self._fundamental_lemma(antiderivative)
                    if lemma is not None and (a,) in lemma.polynomial:
                        return (i,), (a,), lemma
        return None

    def _antiderivatives(self, word: Word) -> Iterator[Word]:
        """Smaller words whose derivative may have this one as a term."""
        for i, a in enumerate(word):
            if a.kind == FUNCTION and a.order:
                yield self.algebra.word((*word[:i], a.differentiated(-1), *word[i + 1 :]))
        for part, symbol in self._slopes:
            for left, right in self.algebra.occurrences(word, part).values():
                if word_key(candidate := self.algebra.word((*left, symbol, *right))) < word_key(word):
                    yield candidate

    def _splitting(self, word: Word) -> Redex | None:
        """In a product of integrals inside E: the step that writes one of them as a product of two smaller ones."""
        if redex := self._plain_redex(word):
            return redex
        for i, a in enumerate(word):
            factors = self._factors(a) if a.kind == INTEGRAL else None
            lemma = self._fundamental_lemma(factors) if factors else None
            # The other integrals of the lemma must come earlier in some order, or the splitting could go round.
            if lemma and max((w for w in lemma.polynomial if len(w) == 1), key=self._rank, default=None) == (a,):
                return (i,), (a,), lemma
        return None

    def _rank(self, word: Word) -> Key:
        [a] = word
        if a.kind != INTEGRAL:
            return 0, []
        if self.algebra.commutative:
            return a.size, list(map(word_key, _letters(a)))
        first = a.word[0].size if a.word and a.word[0].kind == INTEGRAL else 0
        return a.size, [first > 0 and len(a.word) > 1, first], a.key

    def _factors(self, a: Atom) -> Word | None:
        """Two integrals in whose product this one is the leading term; none for a Lyndon word."""
        if not self.algebra.commutative:
            if not a.word or a.word[0].kind != INTEGRAL:
                return None
            constants, rest, _ = self.algebra.split(a.word[1:])
            return a.word[0], *constants, free.integral_atom(rest)
        letters = _letters(a)
        keys = list(map(word_key, letters))
        # The least proper end of a word is its last Lyndon factor.
        cut = min(range(len(keys)), key=lambda i: keys[i:])
        return self.algebra.word(map(self._nested, (letters[:cut], letters[cut:]))) if cut else None

    def _nested(self, letters: list[Word]) -> Atom:
        inner = (self._nested(letters[1:]),) if letters[1:] else ()
        return free.integral_atom(self.algebra.word(letters[0] + inner))


def _letters(a: Atom) -> list[Word]:
    """The integrands of a nested integral in a commutative ring, from the outside in."""
    inner = _letters(a.word[-1]) if a.word and a.word[-1].kind == INTEGRAL else []
    return [tuple(b for b in a.word if b.kind != INTEGRAL), *inner]


def common_multiples(a: Word, b: Word, commutative: bool) -> Iterator[tuple[Word, Word]]:
    """The words to put left and right of ``a`` so that it overlaps ``b``."""
    if commutative and set(a) & set(b):
        yield tuple((Counter(b) - Counter(a)).elements()), ()
    for shared in () if commutative else range(1, min(len(a), len(b))):
        if a[-shared:] == b[:shared]:
            yield (), b[shared:]
