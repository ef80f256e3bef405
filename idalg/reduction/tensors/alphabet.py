"""Letters with specialization, their variables, and the order of words and of pure tensors.

A pure tensor is a word of the free ring: its constant factors, and then its slots. A slot is the mark of an operator,
or ``UNIT`` and a monomial. So ⊗ is the product of the ring, which keeps each constant as far left as it goes.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import combinations, pairwise

from gmpy2 import mpq

from categories import DomainError, UnsupportedError, brief, natural
from idalg.reduction.free import FUNCTION, MARK, Atom, Key, Substitution, Symbol, atom
from idalg.reduction.tensors.coefficients import Coefficients

Word = tuple[str, ...]
Names = str | Iterable[str]
Pure = tuple[Atom, ...]
UNIT = atom(MARK, Symbol("K", "K"))


@lru_cache(maxsize=2**14)
def slots_of(pure: Pure) -> Sequence[Pure]:
    starts = [i for i, a in enumerate(pure) if a.kind == MARK]
    return [pure[start:end] for start, end in pairwise([*starts, len(pure)])]


def word_of(pure: Pure) -> Word:
    return tuple(["R" if len(slot) > 1 else slot[0].symbol.letter for slot in slots_of(pure)])


def names(value: Names, separator: str = ",") -> list[str]:
    """The entries of a list, or of a text with separators."""
    entries = (
        re.split(separator, value) if isinstance(value, str) else list(value) if isinstance(value, Iterable) else None
    )
    if entries is None or not all(isinstance(entry, str) for entry in entries):
        raise TypeError(f"expected a text or a list of texts, not {brief(value)}")
    return [entry.strip() for entry in entries if entry.strip()]


def word_name(word: Word) -> str:
    """A word as the paper spells it, with I for Int."""
    return "".join("I" if letter == "Int" else letter for letter in word) or "eps"


def _slope(name: str, value: object) -> mpq:
    if isinstance(value, float):
        raise TypeError(f"the slope of {name} must be exact: write it like '1/2', not {value}")
    if not re.fullmatch(r"-?0*[1-9]\d{0,999}(/0*[1-9]\d{0,999})?", str(value), re.ASCII):
        raise DomainError(f"the slope of {name} must be a rational number other than 0, not {brief(value)}")
    return mpq(str(value))


def _stem(letter: str) -> str:
    return letter.lower().replace("~", "_")


def _declared(name: str, known: Iterable[str], place: str) -> str:
    if name not in known:
        options = ", ".join(sorted(known)) or "none"
        raise DomainError(f"unknown letter {brief(name)} in {place}; declared for it: {options}")
    return name


class Alphabet:
    """The letters Z, their specializations in X, and what is known of the maps that they stand for."""

    def __init__(
        self,
        order: Names,
        weights: Mapping[str, int],
        functionals: Mapping[str, Names],
        multiplicative: Names,
        substitutions: Mapping[str, object],
        keep_evaluation: Names,
        wreath: bool,
    ) -> None:
        self.wreath = wreath
        self.order = names(order, ">")
        members = {name: names(value) for name, value in functionals.items()}
        self.functionals = {"E", *members, *(member for value in members.values() for member in value)}
        self._check_names(members, substitutions)
        self._members = {**members, "R": ["K", "R~"]}
        self.specializations: dict[str, frozenset[str]] = {}
        self._top: dict[str, str] = {}
        for letter in self.order:
            self._descend(letter, letter)
        for letter in members:
            _declared(letter, self.specializations, "functionals")
        self.weights = {_declared(z, self.order, "weights"): natural(weights[z], f"the weight of {z}") for z in weights}
        declared = [_declared(letter, self.functionals, "multiplicative") for letter in names(multiplicative)]
        self._multiplicative = {x for letter in declared for x in self.specializations.get(letter, {letter})}
        keeping = [_declared(name, substitutions, "keep_evaluation") for name in names(keep_evaluation)]
        given = [Substitution(name, _slope(name, slope), name in keeping) for name, slope in substitutions.items()]
        self.substitutions = {each.name: each for S in given for each in (S, S.inverse())}
        self._stems = self._variable_stems()
        self.coefficients = Coefficients(self.symbol("E").multiplicative)
        self.rank = lru_cache(maxsize=2**14)(self._rank)
        self.arguments = (
            " > ".join(self.order),
            dict(sorted(self.weights.items())),
            {name: ", ".join(value) for name, value in sorted(members.items())},
            ", ".join(sorted(declared)),
            {S.name: str(S.slope) for S in sorted(given)},
            ", ".join(sorted(keeping)),
            wreath,
        )

    def _check_names(self, members: dict[str, list[str]], substitutions: Mapping[str, object]) -> None:
        for name in [*self.order, *self.functionals, *substitutions]:
            pattern = r"[A-Z][A-Za-z0-9_]*" + "~?" * (name in self.functionals)
            if not re.fullmatch(pattern, name) or name in ("K", "I") or name.endswith("_inv"):
                raise DomainError(
                    f"{brief(name)} cannot name a letter: use a Latin capital and then letters, digits or _; "
                    "K, I (write Int) and names that end in _inv are taken"
                )
        clashes = self.functionals & {"R", "R~", "D", "Int", *substitutions} | {"R", "D", "Int"} & set(substitutions)
        if clashes or members.get("E"):
            raise DomainError(f"{min(clashes or {'E'})} already has another meaning; choose another name")
        if "R" not in self.order:
            raise DomainError("the order must place the letter R of the coefficients, as in 'D > R'")

    def _descend(self, letter: str, top: str) -> frozenset[str]:
        """Enter a letter and its members. All rank as ``top``, so that the order is consistent with specialization."""
        if letter in self._top:
            raise DomainError(f"the letter {letter} occurs twice; name it once, in the order or in one family")
        self._top[letter] = top
        below = [self._descend(member, top) for member in self._members.get(letter, [])]
        self.specializations[letter] = frozenset().union(*below) or frozenset({letter})
        return self.specializations[letter]

    def _variable_stems(self) -> dict[str, str]:
        families = [letter for letter in self._top if letter in self.functionals and self.is_family(letter)]
        for a, b in combinations([*families, "F", "G", "H", "Eps"], 2):
            if _stem(a).rstrip("0123456789") == _stem(b).rstrip("0123456789"):
                raise UnsupportedError(f"the variables of the family {a} would clash with others; rename it")
        return {_stem(letter): letter for letter in families}

    def is_family(self, letter: str) -> bool:
        return letter.endswith("~") or bool(self._members.get(letter))

    def basic_letters(self) -> list[str]:
        """The alphabet X."""
        return [letter for letter in self._top if not self._members.get(letter)]

    def symbol(self, letter: str, name: str = "") -> Symbol:
        return Symbol(name or letter, letter, self.specializations.get(letter, {letter}) <= self._multiplicative)

    def named(self, name: str) -> Symbol | None:
        """The basic operator, or the variable of a family, that has this name."""
        if name in self._top and name != "K" and not self.is_family(name):
            return self.symbol(name)
        for stem, letter in self._stems.items():
            if re.fullmatch(rf"{stem}\d*", name):
                return self.symbol(letter, name)
        return None

    def generic(self, word: Word) -> Pure:
        """A tensor of this word, with a new variable in each slot that has a choice."""
        pure: Pure = ()
        for i, letter in enumerate(word):
            n = word[:i].count(letter)
            if letter == "R":
                pure += UNIT, atom(FUNCTION, Symbol("fgh"[n] if n < 3 else f"f{n + 1}"))
            else:
                name = _stem(letter) + (str(n + 1) if n else "") if self.is_family(letter) else letter
                pure += (atom(MARK, self.symbol(letter, name)),)
        return pure

    def vocabulary(self) -> str:
        operators = [letter for letter in self._top if self.named(letter)]
        return ", ".join([*operators, "eps", "and the variables f, g, h", *self._stems])

    def within(self, small: str, large: str) -> bool:
        return small == large or self.specializations[small] <= self.specializations[large]

    def meet(self, first: Word, second: Word) -> Word | None:
        """The most general common specialization. Letters form a forest, so two are nested or disjoint."""
        word = tuple(a if self.within(a, b) else b for a, b in zip(first, second, strict=True))
        return word if all(map(self.within, word, first)) else None

    def _rank(self, pure: Pure) -> Key:
        """Weight, then length, then letter by letter: a Noetherian monoid order that ignores specialization."""
        tops = [self._top[letter] for letter in word_of(pure)]
        weight = sum(self.weights.get(top, 0) for top in tops)
        # In the wreath product the letters that have weight count first, then the stretches between, from the right.
        heavy: list[int] = []
        stretches: list[list[int]] = [[]]
        for top in tops:
            if self.wreath and self.weights.get(top):
                heavy.append(-self.order.index(top))
                stretches.append([])
            else:
                stretches[-1].append(-self.order.index(top))
        return weight, [(len(ranks), ranks) for ranks in (heavy, *reversed(stretches))]
