"""Products of operators, by closed formulas for D, ∫ and φ in front of a normal form.

With F = ∫f, and φ, ψ any functionals:

    D·f·w   = f′·w + f·D·w         where D·∫ = 1 and D·φ = 0    (Leibniz rule)
    ∫·f·D   = f − E·f − ∫·f′                                    (integration by parts)
    ∫·f·∫   = F·∫ − ∫·F − E·F·∫                                 (Rota-Baxter with evaluation)
    ∫·f·φ   = F·φ
    φ·f·ψ   = φ(f)·ψ
    φ·f     = φ(f)·φ               where φ is taken as multiplicative

Nothing here assumes that the ring or its constants commute.
"""

from collections.abc import Callable, Sequence

from categories import Rings, require_within
from idalg.operators.words import (
    EVALUATION,
    INTEGRAL,
    NO_FUNCTIONAL,
    Alphabet,
    Letter,
    Terms,
    Word,
    add_term,
    without_zeros,
)
from idalg.rings.base import Constant, Function, Key

# Up to this many D's in a row are applied one at a time, and more by the general Leibniz rule.
_SHORT_RUN = 4

# A left factor with more words than this has its contributions to each word added in pairs, and not one by one.
_LONG = 256


class Multiplier:
    """Multiplies the terms of the operators of one ring. The results still have to be put in normal form."""

    def __init__(
        self, alphabet: Alphabet, functionals: Sequence[Callable[[Function], Constant]], is_multiplicative: list[bool]
    ) -> None:
        self.alphabet, self.functionals, self.is_multiplicative = alphabet, functionals, is_multiplicative
        self.ring, self.one, self.derivation_word = alphabet.ring, alphabet.one, alphabet.derivation_word

    def product(self, left: Terms, right: Terms) -> Terms:
        require_within("steps", len(left) * len(right), "this product of operators")
        if len(right) < 3:
            return self._product_by_words(left, right)
        dense = self._dense_differential_product(left, right) or self._dense_integral_product(left, right)
        if dense is not None:
            return dense
        tabulated = self._tabulated_product(left, right)
        result = self._product_by_words(left, {word: f for word, f in right.items() if word not in tabulated})
        for word, f in tabulated.items():
            add_term(result, word, f)
        return result

    def _tabulated_product(self, left: Terms, right: Terms) -> Terms:
        """L·f·φ… = L(f)·φ… for the initial terms, if many of them share a few monomials on which to tabulate L."""
        initial = [word for word in right if word.functional != NO_FUNCTIONAL]
        if len(initial) < 16 or self.ring not in Rings().Commutative().WithBasis():
            return {}
        sample = [right[word]._terms() for word in initial[:: len(initial) // 16]]
        if 2 * len(set().union(*sample)) > len(initial) or sum(map(len, sample)) > 3 * len(left) * len(sample):
            return {}

        def images(keys: set[Key]) -> dict[Key, Function]:
            # Each monomial rides on an initial word of its own, which the product leaves as it is.
            words = {key: Word(EVALUATION, self.one, j, self.one) for j, key in enumerate(keys)}
            found = self._product_by_words(left, {word: self.alphabet.function(key) for key, word in words.items()})
            return {key: found.get(word, self.ring.zero()) for key, word in words.items()}

        return dict(zip(initial, self.ring._linear_images([right[w] for w in initial], images), strict=True))

    def _product_by_words(self, left: Terms, right: Terms) -> Terms:
        """Each tail on the left meets the right factor once, and then the heads in front of it follow."""
        by_tail: dict[Word, list[Word]] = {}
        for word in left:
            by_tail.setdefault(self.alphabet.tail(word), []).append(word)
        result: Terms = {}
        waiting: dict[Word, list[Function | None]] = {}
        is_long = len(left) > _LONG
        derived, reached = right, 0  # D^reached·right
        for tail in sorted(by_tail, key=lambda tail: tail.order):
            if tail.order == INTEGRAL:
                image = self.integral_times(self._letter_times(tail.g, right))
            else:
                image = derived = self._derivations_times(tail.order - reached, derived)
                reached = tail.order
            for word in by_tail[tail]:
                terms = image
                if word.functional != NO_FUNCTIONAL:
                    terms = self.functional_times(word.functional, self._letter_times(word.h, image))
                for new_word, coefficient in _times(left[word], terms).items():
                    if is_long:
                        _carry(waiting.setdefault(new_word, []), coefficient)
                    else:
                        add_term(result, new_word, coefficient)
        for word, sums in waiting.items():
            result[word] = self.ring.sum(f for f in sums if f is not None)
        return result

    def _letter_times(self, letter: Letter, terms: Terms) -> Terms:
        return terms if letter == self.one else _times(self.alphabet.function(letter), terms)

    def _derivation_times(self, terms: Terms) -> Terms:
        result: Terms = {}
        integrands = []
        for word, f in terms.items():
            add_term(result, word, f._derivative_())
            if word.functional != NO_FUNCTIONAL:
                continue
            if word.order == INTEGRAL:
                integrands.append(f._mul_(self.alphabet.function(word.g)))
            else:
                add_term(result, self.derivation_word(word.order + 1), f)
        if integrands:
            add_term(result, self.derivation_word(0), self.ring.sum(integrands))
        return without_zeros(result)

    def _derivations_times(self, n: int, terms: Terms) -> Terms:
        work = 0
        while n and (n <= _SHORT_RUN or not _is_differential(terms)):
            terms, n, work = self._derivation_times(terms), n - 1, work + len(terms)
            if work > 10_000:
                require_within("steps", work + n * len(terms), "this product with a power of D")
        if n == 0:
            return terms
        # D^n·f = Σ binomial(n, k)·f^(k)·D^(n−k)
        result: Terms = {}
        for word, f in terms.items():
            k, binomial, bits = 0, 1, 0
            while k <= n and not f._is_known_zero():
                add_term(result, self.derivation_word(word.order + n - k), f._scaled(self.ring._base(binomial)))
                f, binomial, k = f._derivative_(), binomial * (n - k) // (k + 1), k + 1
                bits += binomial.bit_length() + (f._bits() if k > 100 else 0)
                require_within("bits", bits, "this product with a power of D")
        return without_zeros(result)

    def integral_times(self, terms: Terms) -> Terms:
        result: Terms = {}
        differential, integrands = {}, []
        for word, f in terms.items():
            if word.functional == NO_FUNCTIONAL and word.order != INTEGRAL:
                differential[word.order] = f
                continue
            F = f._integral_()
            add_term(result, word, F)
            if word.functional == NO_FUNCTIONAL:
                minus_F = F._neg_()
                integrands.append(minus_F._mul_(self.alphabet.function(word.g)))
                self._add_functional(result, EVALUATION, minus_F, word)
        integrands.append(self._by_parts(result, differential))
        for letter, c in self.alphabet.expansion(self.ring.sum(integrands)):
            add_term(result, self.alphabet.integral_word(letter), c)
        return without_zeros(result)

    def _by_parts(self, result: Terms, differential: dict[int, Function]) -> Function:
        """Add ∫·Σ f_j·D^j to the result, from the highest order down, and return what stays under the integral."""
        f = self.ring.zero()
        orders = sorted(differential, reverse=True)
        for start, stop in zip(orders, [*orders[1:], 0], strict=False):
            f = f._add_(differential[start])
            for order in range(start - 1, stop - 1, -1):
                if f._is_known_zero():
                    break
                if start - order == 1000:
                    require_within("bits", (start - stop) * f._bits(), "this integration by parts")
                    require_within("steps", start - stop, "this integration by parts")
                word = self.derivation_word(order)
                add_term(result, word, f)
                f = f._neg_()
                self._add_functional(result, EVALUATION, f, word)
                f = f._derivative_()
        return f

    def functional_times(self, phi: int, terms: Terms) -> Terms:
        result: Terms = {}
        for word, f in terms.items():
            if word.functional == NO_FUNCTIONAL:
                self._add_functional(result, phi, f, word)
            else:
                add_term(result, word, self.ring._from_constant(self.functionals[phi](f)))
        return without_zeros(result)

    def _add_functional(self, result: Terms, phi: int, h: Function, tail: Word) -> None:
        """Add φ·h·tail to the result."""
        vanishes_on_one = phi == EVALUATION and tail.order == INTEGRAL  # E·∫ = 0
        if not self.is_multiplicative[phi]:
            expansion = self.alphabet.expansion(h)
        else:
            expansion = [] if vanishes_on_one else [(self.one, self.ring._from_constant(self.functionals[phi](h)))]
        for letter, c in expansion:
            if not (vanishes_on_one and letter == self.one):
                add_term(result, tail.behind(phi, letter), c)

    def _dense_differential_product(self, left: Terms, right: Terms) -> Terms | None:
        """Σ a_i·(D^i·B) on bare FLINT polynomials, if both are dense differential operators and the ring has such."""
        if len(left) < 3 or not (_is_differential(left) and _is_differential(right)):
            return None
        sides = []
        for terms in (left, right):
            length = max(word.order for word in terms) + 1
            if length > 2 * len(terms):
                return None
            sides.append([terms.get(self.derivation_word(j), self.ring.zero()) for j in range(length)])
        unpacked = self.ring._unpacked(*sides)
        if unpacked is None:
            return None
        a, b, pack = unpacked
        result = [a[0] * q for q in b]
        for p in a[1:]:
            b = [b[0].derivative(), *(q.derivative() + lower for q, lower in zip(b[1:], b, strict=False)), b[-1]]
            result = [*(total + p * q for total, q in zip(result, b, strict=False)), p * b[-1]]
        return {self.derivation_word(j): pack(p) for j, p in enumerate(result)}

    def _dense_integral_product(self, left: Terms, right: Terms) -> Terms | None:
        """The product with the integral parts composed as kernels, if these are large and the ring can do that."""
        if len(left) < 6 or len(right) < 6 or not any(self.is_multiplicative[:1]):
            return None
        a, b = ({w: f for w, f in side.items() if w.is_integral()} for side in (left, right))
        if len(a) < 6 or len(b) < 6:
            return None
        kernel = self.ring._composed_kernels(*({word.g: f for word, f in side.items()} for side in (a, b)))
        if kernel is None:
            return None
        result = {self.alphabet.integral_word(g): f for g, f in kernel.items()}
        rest_of_left = {word: f for word, f in left.items() if word not in a}
        rest_of_right = {word: f for word, f in right.items() if word not in b}
        for factors in ((rest_of_left, right), (a, rest_of_right)):
            for word, f in self.product(*factors).items() if all(factors) else ():
                add_term(result, word, f)
        return result


def _carry(sums: list[Function | None], f: Function) -> None:
    """Add f to the sums of 1, 2, 4, … summands as a binary counter does, so that few sums are long and few are kept."""
    for place, known in enumerate(sums):
        if known is None:
            sums[place] = f
            return
        sums[place], f = None, known._add_(f)
    sums.append(f)


def _times(f: Function, terms: Terms) -> Terms:
    if f is f._parent._one or (len(terms) > 8 and (f - 1)._is_known_zero()):
        return terms
    return {word: f._mul_(coefficient) for word, coefficient in terms.items()}


def _is_differential(terms: Terms) -> bool:
    return all(map(Word.is_differential, terms))
