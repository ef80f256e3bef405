"""Generic coefficients: the free ring, with the relations that give its elements a normal form at once.

Nothing commutes, except that a pure expression such as Int(1) commutes with the constants. Integrands are reduced by
parts, and products of integrals by Rota-Baxter with evaluation. Every step is an identity, so zero is a proof.
"""

from functools import lru_cache
from itertools import groupby

from categories import spend
from idalg.reduction import free
from idalg.reduction.free import Atom, Key, Polynomial, Symbol, Word, add_into, leading_constants, linear, term


def spend_terms(count: int) -> None:
    # A term costs about as much as twenty rounds of a plain loop.
    spend(20 * count, "computing with these generic coefficients")


def _is_movable(a: Atom) -> bool:
    return a.is_constant or a.is_pure


def _rank(a: Atom) -> Key:
    """Pure constants come first, alphabetically. The other constants keep their order, and so does the rest."""
    return _spelling(a) if a.is_constant and a.is_pure else (1, not a.is_constant)


def _spelling(a: Atom) -> Key:
    """Here a word comes after its extensions."""
    return 0, bool(a.substitutions), a.symbol.name, a.substitutions, [*map(_spelling, a.word), (1,)]


def _tidy(word: Word) -> Word:
    """The word with each constant as far left as linearity allows."""
    if len(word) < 2:
        return word
    return tuple(a for movable, run in groupby(word, _is_movable) for a in (sorted(run, key=_rank) if movable else run))


def _first_symbol(word: Word) -> int | None:
    return next((i for i, a in enumerate(word) if a.kind == free.FUNCTION), None)


class Coefficients(free.FreeRing):
    def __init__(self, multiplicative: bool) -> None:
        super().__init__(False, multiplicative)
        self._normal = lru_cache(maxsize=2**16)(self._rota_baxter)
        self._integral_of = lru_cache(maxsize=2**16)(self._by_parts)  # type: ignore[method-assign]

    def between(self, left: Word, p: Polynomial, right: Word) -> Polynomial:
        spend_terms(len(p))
        return linear(lambda word: self._normal(left + word + right), p)

    def split(self, word: Word) -> tuple[Word, Word, Word]:
        left, rest = leading_constants(_tidy(word))
        end = len(rest)
        while end and _is_movable(rest[end - 1]):
            end -= 1
        right, pure = leading_constants(rest[end:])
        return left, rest[:end] + pure, right

    def _rota_baxter(self, word: Word) -> Polynomial:
        """The normal form of a product of normal atoms, by ∫f·∫g = ∫(f·∫g) + ∫(∫f·g) + E(∫f·∫g)."""
        word = _tidy(word)
        for i, F in enumerate(word):
            if F.kind != free.INTEGRAL:
                continue
            constants, rest = leading_constants(word[i + 1 :])
            if rest and (G := rest[0]).kind == free.INTEGRAL:
                total = self.integral(self._normal((*F.word, *constants, G)))
                add_into(total, self.integral(self._normal((F, *constants, *G.word))))
                add_into(total, self.evaluation(term(F, *constants, G)))
                return self.between(word[:i], total, rest[1:])
        return term(*word)

    def _by_parts(self, core: Word) -> Polynomial:
        """∫Dg = g − Eg, for the g that has one derivative less on the first symbol, solved for the core in Dg."""
        i = _first_symbol(core)
        if i is None or not core[i].order:
            return term(free.integral_atom(core))
        g = term(*core[:i], core[i].differentiated(-1), *core[i + 1 :])
        others = self.derivative(g)
        share = 1 / others.pop(core)
        total = add_into({}, g, share)
        add_into(total, self.evaluation(g), -share)
        return add_into(total, self.integral(others), -share)

    def _value_of(self, functional: Symbol, core: Word) -> Polynomial:
        i = _first_symbol(core) if functional == self.E else None
        for S in () if i is None else core[i].substitutions[:1]:
            if S.keeps_evaluation:  # E(f) = E(S⁻¹f)
                return self.evaluation(self.substituted(S.inverse(), term(*core)))
        return super()._value_of(functional, core)
