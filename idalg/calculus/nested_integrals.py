"""Nested integrals as tensors: C⟨R⟩ = ⊕ R^⊗n, where a₁⊗…⊗aₙ stands for ∫a₁∫a₂…∫aₙ.

Main result: in a commutative ring, the product of two nested integrals is their shuffle plus shorter shuffles, whose
coefficients are evaluations of products of integrals, and so vanish where the evaluation is multiplicative.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from math import prod

from categories import (
    DomainError,
    Element,
    Reduction,
    Rings,
    UndecidableError,
    brief,
    coercions,
    parts_of,
    require_within,
)
from idalg.arith.shuffle import shuffle_words
from idalg.calculus.hypotheses import integrating_ring, is_refuted, require_category
from idalg.constants.base import Ring
from idalg.constants.conversions import reader_for
from idalg.expr.evaluation import Algebra, evaluate
from idalg.expr.printing import Printable, expr_of, latex, printed_terms
from idalg.expr.syntax import error_at, opened
from idalg.expr.terms import Term, applied, as_term, combination, factor
from idalg.expr.tree import Expr, group
from idalg.rings.base import Constant, Coordinates, DifferentialRing, Function, Row

# A word is a string, because strings join and hash fastest: the character with code i is the element's i-th letter.
Words = dict[str, Constant]


def _add_words(total: Words, counted: dict[str, int], c: Constant) -> None:
    multiples = {n: n * c for n in set(counted.values())}
    if not total:
        total.update({word: multiples[n] for word, n in counted.items()})
        return
    for word, n in counted.items():
        total[word] = total[word] + multiples[n] if word in total else multiples[n]


class NestedIntegral(Printable):
    """A sum of constants times nested integrals. Its product is the shuffle."""

    __slots__ = ("_letters", "_words", "_is_independent")
    _parent: NestedIntegrals

    def __init__(
        self, parent: NestedIntegrals, letters: Sequence[Function], words: Words, is_independent: bool
    ) -> None:
        self._parent = parent
        self._letters, self._is_independent = letters, is_independent
        zeros = {id(c) for c in {id(c): c for c in words.values()}.values() if c._is_known_zero()}
        self._words = {word: c for word, c in words.items() if id(c) not in zeros} if zeros else words

    def _used(self) -> list[int]:
        return sorted(map(ord, set().union(*self._words)))

    def _joined(self, other: NestedIntegral) -> tuple[Words, Words, Callable[[Words], NestedIntegral]]:
        """The words of both in common letters, and a function that makes an element from words in those."""
        used = self._used(), other._used()
        functions = [side._letters[i] for side, places in zip((self, other), used, strict=True) for i in places]
        letters, rows, is_independent = self._parent._coordinates(functions)
        left = _rewritten(self._words, dict(zip(used[0], rows, strict=False)))
        right = _rewritten(other._words, dict(zip(used[1], rows[len(used[0]) :], strict=True)))
        return left, right, lambda words: NestedIntegral(self._parent, letters, words, is_independent)

    def _add_(self, other: NestedIntegral) -> NestedIntegral:
        left, right, make = self._joined(other)
        return make(left | {word: left[word] + c if word in left else c for word, c in right.items()})

    def _neg_(self) -> NestedIntegral:
        negated = {word: -c for word, c in self._words.items()}
        return NestedIntegral(self._parent, self._letters, negated, self._is_independent)

    def _mul_(self, other: NestedIntegral) -> NestedIntegral:
        left, right, make = self._joined(other)
        require_within("steps", 10 * len(left) * len(right), "this shuffle")
        total: Words = {}
        for a, c in left.items():
            for b, d in right.items():
                _add_words(total, shuffle_words(a, b), c * d)
        return make(total)

    def shuffle(self, other: object) -> NestedIntegral:
        """The shuffle product. Its value is the product of the values where the evaluation is multiplicative."""
        return self._mul_(self._parent(other))

    def generalized_shuffle(self, other: object) -> NestedIntegral:
        """The tensor whose value is the product of the two values, in any commutative ring.

        For words f and g it is f ⧢ g + Σ E(value(f[i:])·value(g[j:]))·(f[:i] ⧢ g[:j]), over i < len(f), j < len(g).

        >>> N = NestedIntegrals(LaurentLogRing(QQ))
        >>> N(["1/x^2"]).generalized_shuffle(N([1]))
        Int(Int(1/x^2)) + Int(1/x^2*Int(1)) - 1
        """
        require_category(self._parent._ring, Rings().Commutative(), "a commutative ring", "the generalized shuffle")
        left, right, make = self._joined(self._parent(other))
        values = make({})._values([*left, *right])
        total: Words = {}
        for f, c in left.items():
            for g, d in right.items():
                _add_words(total, shuffle_words(f, g), c * d)
                for i, j in ((i, j) for i in range(len(f)) for j in range(len(g))):
                    e = (values[f[i:]] * values[g[j:]]).evaluation()
                    if not e._is_known_zero():
                        _add_words(total, shuffle_words(f[:i], g[:j]), c * d * e)
        return make(total)

    def _values(self, words: Iterable[str]) -> dict[str, Function]:
        """The nested integrals of the words, and of all their ends."""
        values = {"": self._parent._ring.one()}
        for end in sorted({word[i:] for word in words for i in range(len(word))}, key=len):
            values[end] = (self._letters[ord(end[0])] * values[end[1:]]).integral()
        return values

    def value(self) -> Function:
        """The element of the ring that the nested integrals add up to."""
        ring = self._parent._ring
        # Horner's scheme: the words that start alike share their outer integrals.
        inner: dict[str, Function] = {}
        for length in range(max(map(len, self._words), default=0), 0, -1):
            inner |= {word: inner.get(word, 0) + ring(c) for word, c in self._words.items() if len(word) == length}
            outer: dict[str, Function] = {}
            for word, f in inner.items():
                outer[word[:-1]] = outer.get(word[:-1], 0) + self._letters[ord(word[-1])] * f
            inner = {word: f.integral() for word, f in outer.items()}
        return ring(self._words.get("", 0)) + inner.get("", 0)

    def terms(self) -> list[tuple[Constant, tuple[Function, ...]]]:
        """The pairs of a constant and the integrands from the outside in, the deepest first."""
        texts = {chr(i): repr(self._letters[i]) for i in self._used()}
        ordered = sorted(self._words, key=lambda word: (-len(word), [texts[letter] for letter in word]))
        return [(self._words[word], tuple(self._letters[ord(letter)] for letter in word)) for word in ordered]

    def is_zero(self) -> bool:
        if not self._words:
            return True
        if (self._is_independent and any(map(is_refuted, self._words.values()))) or is_refuted(self.value()):
            return False
        raise UndecidableError(
            f"cannot decide whether the tensor {brief(self)} is zero; compare value() by agrees_with"
        )

    def _eq_(self, other: NestedIntegral) -> bool:
        return self._sub_(other).is_zero()

    def _hash_(self) -> int:
        if self._words.keys() <= {""}:
            return hash(self._words.get("", 0))
        if self._parent._ring not in Rings().WithBasis():
            return hash(self.value())
        return hash(frozenset(self.terms()))

    def _inverse_(self) -> NestedIntegral:
        if self._words.keys() != {""}:
            raise DomainError(f"{brief(self)} is not a constant, so it has no inverse among the nested integrals")
        return self._parent(self._words[""].inverse())

    def _bits(self) -> int:
        return sum(8 * len(word) + 64 + c._bits() for word, c in self._words.items())

    def _printed_terms(self) -> list[Term]:
        def nested(integrands: tuple[Function, ...]) -> Term:
            inner = Term()
            for f in reversed(integrands):
                formula = expr_of(f)
                has_integral = any(node.calls("Int") for node in opened(formula).walk())
                # An integral that is part of an integrand goes in brackets.
                integrand = factor(group(formula)) if has_integral else as_term(printed_terms(f))
                inner = Term(tail=(applied("Int", [integrand.times(inner)]),))
            return inner

        return combination((printed_terms(c), nested(integrands)) for c, integrands in self.terms())

    def __reduce__(self) -> Reduction:
        return self._parent.from_terms, (self.terms(),)


def _rewritten(words: Words, rows: dict[int, Row]) -> Words:
    """The words with each letter replaced by a combination of new ones."""
    single = [(old, new, c) for old, row in rows.items() if len(row) == 1 for new, c in row.items()]
    renaming = {old: new for old, new, c in single if (c - 1)._is_known_zero()}
    if len(set(renaming.values())) == len(rows):
        return {word.translate(renaming): c for word, c in words.items()}
    total: Words = {}
    for word, c in words.items():
        require_within("steps", len(total) + prod(len(rows[ord(letter)]) for letter in word), "expanding this tensor")
        expanded = {"": c}
        for letter in word:
            expanded = {w + chr(i): d * e for w, d in expanded.items() for i, e in rows[ord(letter)].items()}
        for w, d in expanded.items():
            total[w] = total[w] + d if w in total else d
    return total


class NestedIntegrals(Ring[NestedIntegral]):
    """The nested integrals over a ring, multilinear over its constants. ``N([f, g])`` is ∫f∫g.

    >>> N = NestedIntegrals(PolynomialRing(QQ))
    >>> a = N(["x"]).shuffle(N([1, 1]))
    >>> a
    Int(Int(Int(x))) + Int(Int(x*Int(1))) + Int(x*Int(Int(1)))
    >>> a.value()
    1/4*x^4
    """

    def __init__(self, ring: DifferentialRing) -> None:
        self._ring = integrating_ring(ring)
        super().__init__(ring.base_ring(), Rings().Commutative() if ring.base_ring().is_commutative() else Rings())

    def _coordinates(self, functions: list[Function]) -> Coordinates[Function]:
        return self._ring._sparse_coordinates(functions) if functions else ([], [], True)

    def from_terms(self, terms: Iterable[object]) -> NestedIntegral:
        """The sum of pairs of a constant and a list of integrands, as ``a.terms()`` gives them."""
        functions: list[object] = []
        places: dict[int, str] = {}
        words: Words = {}
        for term in terms:
            c, integrands = parts_of(term, 2, "a term (constant, integrands)")
            for f in integrands:
                if id(f) not in places:
                    places[id(f)] = chr(len(functions))
                    functions.append(f)
            word = "".join(places[id(f)] for f in integrands)
            words[word] = words.get(word, 0) + self._base(c)
        letters, rows, is_independent = self._coordinates(list(map(self._ring, functions)))
        return NestedIntegral(self, letters, _rewritten(words, dict(enumerate(rows))), is_independent)

    def _from_constant(self, c: Constant) -> NestedIntegral:
        return NestedIntegral(self, (), {"": c}, True)

    def _element_constructor_(self, value: object) -> NestedIntegral:
        if isinstance(value, list | tuple):
            return self.from_terms([(1, value)])
        if isinstance(value, NestedIntegral):
            return self.from_terms(value.terms())
        if isinstance(value, Element) and value.parent() is not self._ring:
            return self._from_constant(self._base(value))
        raise TypeError(
            f"a nested integral is given by the list of its integrands, as in N([f, g]), not {brief(value)}"
        )

    def some_elements(self) -> list[NestedIntegral]:
        f, g = self._ring.some_elements()[1:3]
        return [self.one(), self([f]), self([g, f]) - 2, self([f + g])]

    def _repr_(self) -> str:
        return f"NestedIntegrals({self._ring})"

    def _latex_(self) -> str:
        return rf"\bigoplus_{{n \ge 0}} \left({latex(self._ring)}\right)^{{\otimes n}}"


_Terms = list[tuple[Function, list[Function]]]  # a sum of function times nested integral


class _Nesting(Algebra[_Terms]):
    """Formulas in which each Int(…) that ends a product is kept as a nested integral. All else is a function."""

    def __init__(self, ring: DifferentialRing) -> None:
        self.ring, self.reader = ring, reader_for(ring)

    def number(self, n: int) -> _Terms:
        return [(self.ring(n), [])]

    def name(self, node: Expr) -> _Terms:
        return [(self.ring(evaluate(node, self.reader)), [])]

    def is_name(self, spelling: str) -> bool:
        return True  # the ring's reader knows what e is

    def whole(self, node: Expr) -> _Terms | None:
        if node.kind in ("sum", "negative", "subtrahend") or (node.calls("Int") and len(node.children) == 1):
            return None
        if node.kind == "product" and node.children[-1].kind == "call":
            if any(map(_has_loose_integral, node.children[:-1])):
                raise error_at(node, "a product of nested integrals is not read; use a.shuffle(b)")
            return None
        if _has_loose_integral(node):
            raise error_at(node, "write each nested integral last in its product, as in 2*Int(x*Int(1))")
        return self.name(node)

    def call(self, node: Expr, arguments: list[_Terms]) -> _Terms:
        return [(self.ring.one(), [f, *word]) for f, word in arguments[0]]

    def negative(self, value: _Terms) -> _Terms:
        return [(-f, word) for f, word in value]

    def sum(self, summands: list[_Terms]) -> _Terms:
        return [term for summand in summands for term in summand]

    def product(self, factors: Sequence[Expr], values: list[_Terms]) -> _Terms:
        [(g, _)] = self.name(Expr("product", tuple(factors[:-1])))
        return [(g * f, word) for f, word in values[-1]]


@coercions.conversions.register(NestedIntegrals, (str, Expr))
def _from_formula(tensors: NestedIntegrals, formula: str | Expr) -> NestedIntegral:
    algebra = _Nesting(tensors._ring)
    return tensors.from_terms(evaluate(algebra.reader.parse(formula) if isinstance(formula, str) else formula, algebra))


def _has_loose_integral(node: Expr) -> bool:
    parts = [node]
    for part in parts:
        if part.kind in ("product", "power", "divisor", "neighbour"):
            parts += part.children
    return any(part.calls("Int") for part in parts)
