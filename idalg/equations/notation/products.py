"""Words that are products: ``xy``, ``ωt``, ``cos2x``, and any run of letters in LaTeX."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from idalg.equations.notation.habits import Lines, followed
from idalg.equations.notation.lexer import Token, is_latex
from idalg.equations.notation.words import (
    DERIVATIVES,
    EVALUATIONS,
    GREEK,
    INTEGRATIONS,
    PREFIX_FUNCTIONS,
    PROSE,
    is_greek,
    is_letter,
    known_function,
)

_WHOLE = {*DERIVATIVES, *INTEGRATIONS, *EVALUATIONS, "CRootOf", "Eq", "Rational", "Abs", "abs"}
_CONSTANTS = ("pi", "oo", "inf", "infinity", "EulerGamma", "Catalan")
_FUNCTION = re.compile("|".join(sorted(PREFIX_FUNCTIONS, key=len, reverse=True)))
_GREEK_LETTER = re.compile(r"[α-γε-ωΓΘΛΞΣΦΨΩ](?:_?\d+)?")  # Δ and δ begin names, as in Δt
_LONGEST = 24  # a longer word is a name


class Vocabulary(NamedTuple):
    """What is known of the names so far. A text is parsed again when more is known."""

    variable: str | None = None
    unknown: str | None = None
    parameters: frozenset[str] = frozenset()
    functions: frozenset[str] = frozenset()

    def is_variable(self, name: str) -> bool:
        return name == self.variable if self.variable else name in ("x", "t") and name != self.unknown

    def has(self, name: str) -> bool:
        return name in (self.variable, self.unknown) or name in self.parameters or name in self.functions


def standing_alone(lines: Lines) -> set[str]:
    """The names that somewhere have no bracket or prime after them."""
    return {
        token.spelling for token, after in followed(lines) if token.is_name() and after.kind not in ("(", "[", "primes")
    }


def with_products(lines: Lines, names: Vocabulary) -> Lines:
    splitter = _Splitter(lines, names)
    return [[piece for pair in followed([line]) for piece in splitter.pieces(*pair)] for line in lines]


class _Splitter:
    def __init__(self, lines: Lines, names: Vocabulary) -> None:
        self.names = names
        self.letters = {name for name in standing_alone(lines) if is_letter(name)} - {"d", "e", "D"}
        self.latex = {source for source in {line[0].source for line in lines} if is_latex(source)}
        # One who writes as books do, with mx'' or dx/dt and no *, also means a product by kx.
        primed = (token.spelling for token, after in followed(lines) if after.kind == "primes" and token.kind == "name")
        self.spellings = {token.spelling for line in lines for token in line}
        heads = set(map(self._head, primed)) - {""}
        self.letters |= set(filter(is_letter, heads))
        is_printed = any(token.by == "." or token.spelling == f"d{names.unknown}" for line in lines for token in line)
        self.omits_signs = "*" not in self.spellings and (bool(heads) or is_printed)

    def _head(self, word: str) -> str:
        """What stands before the unknown, in a word that ends with it."""
        unknown = self.names.unknown
        return word.removesuffix(unknown) if unknown and word.endswith(unknown) and not self.names.has(word) else ""

    def pieces(self, token: Token, after: Token) -> Iterator[Token]:
        words = self._split(token, after) if token.kind == "name" and len(token.spelling) <= _LONGEST else None
        if words is None:
            yield token
            return
        position = token.position
        for word in words:
            piece = token.made("number" if word.isdigit() else "letter", "pi" if word == "π" else word)
            yield piece._replace(position=min(position, token.end - 1), end=min(position + len(word), token.end))
            position += len(word)

    def _split(self, token: Token, after: Token) -> list[str] | None:
        word, names = token.spelling, self.names
        if len(word) == 1 or names.has(word) or word in _CONSTANTS or word in PREFIX_FUNCTIONS:
            return None
        if PROSE.fullmatch(word) and (len(word) > 2 or word == "or"):
            return None
        if after.kind in "([" and (word in _WHOLE or known_function(word) or re.fullmatch(r"(log|atan)_?\d+", word)):
            return None
        head = self._head(word) if after.kind == "primes" else ""
        if is_letter(word) and not head:
            return None
        if order := re.fullmatch(rf"D(\d+)({names.unknown})", word):  # as in MATLAB
            return ["D"] * int(order[1][:3]) + [order[2]] if len(order[1]) < 3 else None
        is_base = after.kind == "^"
        if token.source in self.latex:
            is_number = word.endswith("e") and not is_base  # as Re and Pe are
            return None if is_number else self._cut(word, any_letter=True, is_base=is_base)
        words = self._cut(word, self._may_be_letters(word, after), is_base)
        if words and self._is_product(words):
            return words
        return [head, word[len(head) :]] if head else None

    def _may_be_letters(self, word: str, after: Token) -> bool:
        """Without any *, ky is k·y. But in y″ = ay, the word could be a component of the acceleration."""
        if len(word) != 2:
            return len(word) == 3 and "π" in word and not GREEK.search(word)  # nπx
        is_component = word[0] in "afg" and after.kind != "="
        is_multiple = word[1] == self.names.unknown and not is_component and "*" not in self.spellings
        return self.omits_signs or is_multiple or "π" in word

    def _cut(self, word: str, any_letter: bool, is_base: bool) -> list[str] | None:
        """The word as known names, longest first."""
        names, words = self.names, [""]
        known = {*self.letters, *names.parameters, *names.functions, names.variable or "x", names.unknown or "", "D"}
        known |= {f"d{names.unknown}"} if not (any_letter or word.startswith("d")) else set()
        known |= {"t"} if names.variable is None and word != "cost" else set()
        while word:
            patterns = [_FUNCTION.pattern, _GREEK_LETTER.pattern, *[r"\d+"] * (words[-1] in PREFIX_FUNCTIONS)]
            patterns += [r"e$"] * is_base + [
                r"[^\W\d_](?:\d+|_\w+)?" if is_base else r"(?!e$)[^\W\d_](?:\d+|_\w+)?"
            ] * any_letter
            found = [name for name in known if word.startswith(name)]
            found += [match[0] for pattern in patterns if (match := re.match(pattern, word))]
            if not (longest := max(found, key=len, default="")):
                return None
            words.append(longest)
            word = word[len(longest) :]
        return words[1:] if len(words) > 2 else None

    def _is_product(self, words: list[str]) -> bool:
        """Whether no one would use these letters as a name. T_a is often written Ta, and u_x as ux."""
        names, (*first, last) = self.names, words
        if names.unknown in first:
            return False
        if all(word in names.parameters for word in words) or "π" in words:
            return True
        if first[-1] in ("v", "F", "d") and not (names.has(first[-1]) or first[-1] in self.letters):
            return False  # a component such as vx, or a differential
        if first[-1] in PREFIX_FUNCTIONS and (last.isdigit() or is_greek(last) or not last.isascii()):
            return True
        if last == "t" and names.variable is None:
            return any(word in PREFIX_FUNCTIONS or not word.isascii() for word in first)
        if first == [names.variable] and f"d{last}" in self.spellings:
            return True  # the kernel xt
        is_factor = last in (names.unknown, f"d{names.unknown}", "e") or names.is_variable(last)
        return is_factor or (
            (last == "D" or last in PREFIX_FUNCTIONS) and (last != "D" or names.is_variable(first[-1]))
        )
