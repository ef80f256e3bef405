"""The short notation, as in ``D@f -> f@D + D(f)``: from text to tensors and rules, and from those to trees."""

import re
from functools import lru_cache, reduce
from typing import NoReturn

from gmpy2 import mpq

from categories import DomainError, ParseError, brief
from idalg.expr.evaluation import Algebra, evaluate
from idalg.expr.syntax import parse
from idalg.expr.terms import Term, as_expr
from idalg.expr.tokens import parse_error
from idalg.expr.tree import Expr, integer, joined, name, parts, substituted
from idalg.expr.typeset import latex_of
from idalg.expr.writing import text_of
from idalg.reduction import free
from idalg.reduction.free import FUNCTION, MARK, Polynomial, Symbol, add_into, atom, factors_of, summed, term
from idalg.reduction.tensors.alphabet import UNIT, Alphabet, Pure, slots_of
from idalg.reduction.tensors.rules import Rule, Tensor, defect, make_rule

_LARGEST = 10**4000


class _Reader(Algebra[Polynomial]):
    """The coefficients of a system, as the algebra in which the slots of ``text`` are evaluated."""

    def __init__(self, alphabet: Alphabet, text: str) -> None:
        self.alphabet, self.ring, self.text = alphabet, alphabet.coefficients, text

    def _unknown(self, name: str) -> DomainError:
        return DomainError(
            f"unknown letter {brief(name)} in {brief(self.text)}; this system has {self.alphabet.vocabulary()}. "
            "Declare a letter in order=, and a map in functionals= or substitutions="
        )

    def _refuse(self, *arguments: object) -> NoReturn:
        raise ParseError(
            f"cannot read {brief(self.text)}: a coefficient is made of integers, variables and maps of one argument, "
            "with + - * and division by numbers; write powers out"
        )

    power = sequence = _refuse  # type: ignore[assignment]  # whatever the arguments are called

    def _operator(self, node: Expr) -> Tensor | None:
        if node.is_name("eps") or node.is_name("ε"):
            return term()
        symbol = self.alphabet.named(node.spelling) if node.kind == "name" else None
        return term(atom(MARK, symbol)) if symbol else None

    def slot(self, root: Expr) -> Tensor:
        """An element of the ring, or a letter with constants before it."""
        *front, last = parts(root, "product")
        while last.kind == "negative":
            front, last = [*front, integer(-1)], last.children[0]
        operator = self._operator(last)
        if operator is None:
            return self.ring.between((UNIT,), evaluate(root, self), ())
        constant = evaluate(Expr("product", (integer(1), *front)), self)
        if not all(a.is_constant for word in constant for a in word):
            raise ParseError(f"only constants multiply a letter, in {brief(self.text)}; write @ for the tensor product")
        return self.ring.product(constant, operator)

    def number(self, n: int) -> Polynomial:
        return add_into({}, term(), n) if n < _LARGEST else self._refuse()

    def is_name(self, spelling: str) -> bool:
        return True

    def name(self, node: Expr) -> Polynomial:
        if re.fullmatch(r"[fgh]\d*", node.spelling):
            return term(atom(FUNCTION, Symbol(node.spelling)))
        if self._operator(node):
            raise ParseError(
                f"the letter {node.spelling} stands inside a coefficient, in {brief(self.text)}; "
                "write @ for the tensor product, and multiply brackets out"
            )
        raise self._unknown(node.spelling)

    def call(self, node: Expr, arguments: list[Polynomial]) -> Polynomial:
        name, f = node.spelling, arguments[0] if len(arguments) == 1 else self._refuse()
        if name in ("D", "Int"):
            return self.ring.derivative(f) if name == "D" else self.ring.integral(f)
        if name in self.alphabet.substitutions:
            return self.ring.substituted(self.alphabet.substitutions[name], f)
        symbol = self.ring.E if name == "E" else self.alphabet.named(name)
        if symbol is None or symbol.letter not in self.alphabet.functionals:
            raise self._unknown(f"{name}(...)")
        return self.ring.value(symbol, f)

    def negative(self, value: Polynomial) -> Polynomial:
        return add_into({}, value, -1)

    def sum(self, summands: list[Polynomial]) -> Polynomial:
        return summed(summands)

    def multiply(self, left: Polynomial, right: Polynomial) -> Polynomial:
        return self.ring.product(left, right)

    def divide(self, left: Polynomial, right: Polynomial) -> Polynomial:
        if not right:
            raise ZeroDivisionError(f"division by zero in {brief(self.text)}")
        return add_into({}, left, 1 / right[()]) if list(right) == [()] else self._refuse()


def read_tensor(alphabet: Alphabet, text: str) -> Tensor:
    reader = _Reader(alphabet, text)
    total: Tensor = {}
    for summand in parts(parse(text, tensors=True), "sum"):
        sign, unsigned = (-1, summand.children[0]) if summand.kind == "subtrahend" else (1, summand)
        product: Tensor = reduce(reader.multiply, map(reader.slot, parts(unsigned, "tensor")))
        add_into(total, product, sign)
    return total


def read_rule(alphabet: Alphabet, text: str) -> Rule:
    sides = re.split("->|↦|→", text)
    if len(sides) != 2:
        raise parse_error(text, 0, "a rule has one arrow, as in D@f -> f@D + D(f)")
    left, right = (read_tensor(alphabet, side.strip()) for side in sides)
    if list(left.values()) != [1]:
        raise DomainError(f"the rule {brief(text)} must have one pure tensor on its left side, with no factor")
    [pattern] = left
    if reason := defect(alphabet, pattern, right):
        raise DomainError(f"the rule {brief(text)} {reason}")
    return make_rule(alphabet, pattern, right)


@lru_cache(maxsize=2**14)  # the stages of a log share most of their terms
def _summand(pure: Pure, c: mpq, is_subtrahend: bool) -> Expr:
    if is_subtrahend:
        return Expr("subtrahend", (_summand(pure, -c, False),))
    slots = [factors_of(s[1:], False) or (integer(1),) if s[0] is UNIT else factors_of(s) for s in slots_of(pure)]
    first, *others = slots or [(name("eps"),)]
    start = Term(c.numerator, c.denominator, factors_of(free.leading_constants(pure)[0], False) + first)
    return joined("tensor", [as_expr([start]), *(joined("product", other) for other in others)])


@lru_cache(maxsize=2**14)
def _spelling(pure: Pure) -> str:
    return text_of(_summand(pure, 1, False))


def formula_of(alphabet: Alphabet, tensor: Tensor) -> Expr:
    """The tree, with the largest word first, and then alphabetically."""
    ordered = sorted(sorted(tensor, key=_spelling), key=alphabet.rank, reverse=True)
    summands = [_summand(pure, tensor[pure], i > 0 and tensor[pure] < 0) for i, pure in enumerate(ordered)]
    return joined("sum", summands or [integer(0)])


def tensor_latex(formula: Expr) -> str:
    labelled = substituted(formula, {"eps": Expr("labelled", (name("eps"),), r"\varepsilon ")})
    return latex_of(labelled).replace(r"\,\varepsilon ", r"\varepsilon ")
