"""The short notation for tensors and rules, such as ``D@f -> f@D + D(f)``: reading, printing and LaTeX."""

import re
from collections.abc import Iterator
from fractions import Fraction
from operator import itemgetter
from typing import Any

from categories import DomainError, ParseError
from categories.errors import brief
from idalg.expr.abbreviation import ends
from idalg.expr.syntax import parse
from idalg.expr.tokens import parse_error
from idalg.expr.tree import Expr, Visit, fold
from idalg.expr.typeset import latex_literal, to_latex
from idalg.expr.writing import digits
from idalg.reduction.tensors.alphabet import Alphabet, Word
from idalg.reduction.tensors.coefficients import (
    INTEGRAL,
    VALUE,
    VARIABLE,
    Atom,
    Monomial,
    Substitution,
    Sum,
    Symbol,
    total,
    variable,
)
from idalg.reduction.tensors.rules import (
    EMPTY,
    Pure,
    Rule,
    defect,
    make_rule,
    multiplication,
    pure,
    scalar,
    tensor,
    word_of,
)


def _pieces(text: str, signs: str) -> Iterator[tuple[str, str]]:
    """The text cut at these signs outside brackets, each piece with the sign before it."""
    depth, start, sign, last = 0, 0, "", "*"
    for i, character in enumerate(text):
        depth += (character == "(") - (character == ")")
        if character in signs and not depth and last not in "*/^@⊗+-−":
            yield sign, text[start:i]
            start, sign = i + 1, character
        last = last if character.isspace() else character
    yield sign, text[start:]


class _Reader:
    def __init__(self, alphabet: Alphabet, text: str) -> None:
        self.alphabet, self.ring, self.text = alphabet, alphabet.coefficients, text

    def unknown(self, name: str) -> DomainError:
        return DomainError(
            f"unknown letter {brief(name)} in {brief(self.text)}; this system has {self.alphabet.vocabulary()}. "
            "Declare a letter in order=, and a map in functionals= or substitutions="
        )

    def operator(self, node: Expr) -> Sum | None:
        if node.kind == "name" and node.spelling in ("eps", "ε"):
            return EMPTY
        symbol = self.alphabet.named(node.spelling) if node.kind == "name" else None
        return pure((symbol,)) if symbol else None

    def slot(self, text: str) -> Sum:
        """An element of the ring, or a letter with constants before it."""
        stripped = text.strip()
        if stripped[:1] in ("-", "−") and stripped[1:].lstrip()[:1] not in ("-", "−"):
            return total([(-1, self.slot(stripped[1:]))])
        root = parse(stripped)
        *front, last = root.children if root.kind == "product" else (root,)
        operator = self.operator(last)
        if operator is None:
            return multiplication(fold(root, self.visit))
        constant = fold(Expr("product", tuple(front)), self.visit)
        if any(atom[0] != VALUE for monomial in constant for atom in monomial):
            raise ParseError(f"only constants multiply a letter, in {brief(stripped)}; write @ for the tensor product")
        return tensor(self.alphabet, scalar(constant), operator)

    def call(self, name: str, argument: Sum) -> Sum:
        if name in ("D", "Int"):
            return self.ring.derivative(argument) if name == "D" else self.ring.integral(argument)
        if name in self.alphabet.substitutions:
            return self.ring.moved(self.alphabet.substitutions[name], argument)
        symbol = self.ring.evaluation if name == "E" else self.alphabet.named(name)
        if symbol is None or symbol.letter not in self.alphabet.functionals:
            raise self.unknown(f"{name}(...)")
        return self.ring.value(symbol, argument)

    def visit(self, node: Expr) -> Visit[Sum]:
        parts: list[Sum] = []
        for child in node.children:
            parts.append((yield child))
        match node.kind:
            case "number" if node.value < 10**4000:
                return total([(node.value, {(): 1})])
            case "name" if self.alphabet.is_ring_variable(node.spelling):
                return variable(node.spelling)
            case "name" if self.operator(node):
                raise ParseError(
                    f"the letter {node.spelling} stands inside a coefficient, in {brief(self.text)}; "
                    "write @ for the tensor product, and multiply brackets out"
                )
            case "name":
                raise self.unknown(node.spelling)
            case "call" if len(parts) == 1:
                return self.call(node.spelling, parts[0])
            case "group" | "sum":
                return total((1, part) for part in parts)
            case "negative" | "subtrahend":
                return total([(-1, parts[0])])
            case "product":
                return self.ring.product(*parts)
            case "divisor" if not parts[0]:
                raise ZeroDivisionError(f"division by zero in {brief(self.text)}")
            case "divisor" if list(parts[0]) == [()]:
                return {(): 1 / Fraction(parts[0][()])}
        raise ParseError(
            f"cannot read {brief(self.text)}: a coefficient is made of integers, variables and maps of one argument, "
            "with + - * and division by numbers; write powers out"
        )


def read_tensor(alphabet: Alphabet, text: str) -> Sum:
    reader = _Reader(alphabet, text)
    if inside := re.search(r"\([^()@⊗]*[@⊗]", text):
        raise parse_error(text, inside.end() - 1, "a tensor product stands in brackets; multiply them out")
    return total(
        (1 if sign in ("", "+") else -1, tensor(alphabet, *(reader.slot(slot) for _, slot in _pieces(term, "@⊗"))))
        for sign, term in _pieces(text, "+-−")
    )


def read_rule(alphabet: Alphabet, text: str) -> Rule:
    sides = re.split("->|↦|→", text)
    if len(sides) != 2:
        raise parse_error(text, 0, "a rule has one arrow, as in D@f -> f@D + D(f)")
    left, right = (read_tensor(alphabet, side.strip()) for side in sides)
    if list(left.values()) != [1]:
        raise DomainError(f"the rule {brief(text)} must have one pure tensor on its left side, with no factor")
    (term,) = left
    if reason := defect(alphabet, term, right):
        raise DomainError(f"the rule {brief(text)} {reason}")
    return make_rule(alphabet, term[1], right)


def _map_name(substitution: Substitution) -> str:
    return substitution.name + "_inv" * substitution.inverted


def _atom_text(atom: Atom) -> str:
    if atom[0] == VARIABLE:
        maps = [*map(_map_name, atom[3]), *["D"] * atom[2]]
        return "".join(f"{name}(" for name in maps) + atom[1] + ")" * len(maps)
    if atom[0] == INTEGRAL:
        return f"Int({_monomial_text(atom[1])})"
    if atom[0] == VALUE:
        return f"{atom[1].name}({_monomial_text(atom[2])})"
    return f"{_map_name(atom[1])}({_atom_text(atom[2])})"


def _monomial_text(monomial: Monomial) -> str:
    return "*".join(map(_atom_text, monomial)) or "1"


def _term_text(term: Pure, size: Any) -> str:
    slots = [slot.name if isinstance(slot, Symbol) else _monomial_text(slot) for slot in term[1]]
    number = digits(size.numerator) + (f"/{digits(size.denominator)}" if size.denominator != 1 else "")
    return "*".join([*[number] * (size != 1), *map(_atom_text, term[0]), "@".join(slots) or "eps"])


def tensor_text(alphabet: Alphabet, element: Sum, seen: dict[Any, Any] | None = None) -> str:
    """The text, which reads back, with the largest word first. ``seen`` keeps what the stages of a log share."""
    seen, terms = {} if seen is None else seen, []
    for item in element.items():
        if (found := seen.get(item)) is None:
            term, number = item
            signed = f" {'-' if number < 0 else '+'} {_term_text(term, abs(number))}"
            found = seen[item] = alphabet.key(word_of(term[1])), _term_text(term, 1), signed
        terms.append(found)
    terms.sort(key=itemgetter(1))
    terms.sort(key=itemgetter(0), reverse=True)
    text = "".join(map(itemgetter(2), terms))
    return ("-" * text.startswith(" -") + text[3:]) or "0"


def rule_text(alphabet: Alphabet, rule: Rule) -> str:
    return f"{tensor_text(alphabet, pure(rule.left))} -> {tensor_text(alphabet, rule.right)}"


def text_latex(text: str) -> str:
    """The LaTeX of a printed tensor or rule."""
    signs = {"@": r"\otimes ", " -> ": r" \mapsto ", " + ": " + ", " - ": " - ", "eps": r"\varepsilon "}
    pieces = re.split(r"(@| -> | [-+] |\*?\beps\b)", text)
    return "".join(signs.get(piece.lstrip("*")) or to_latex(piece) for piece in pieces if piece)


def word_latex(word: Word) -> str:
    def letter_latex(letter: str) -> str:
        stem = letter.rstrip("~")
        text = {"Int": r"\mathrm{I}", "Phi": r"\Phi "}.get(stem) or latex_literal(stem)
        return rf"\tilde{{{text}}}" if letter.endswith("~") else text

    return "".join(map(letter_latex, word))


def table_latex(rows: list[tuple[str, str]]) -> str:
    rows = [row or (r"\vdots", "") for row in ends(rows, 40)]
    return r"\begin{array}{ll}" + r" \\ ".join(f"{left} & {right}" for left, right in rows) + r"\end{array}"
