"""The rewrite rules for operators, one application at a time, and claims as sums of words that they apply to.

A word is a tuple of letters: "D", "Int", the name of a functional, or a function. In a generic ring a function is a
free word of atoms, and in any other ring an element in a box.
"""

from collections.abc import Iterable
from functools import reduce
from itertools import product
from typing import Any

from gmpy2 import mpq

from categories import DomainError, require_within
from idalg.constants.conversions import reader_for
from idalg.expr.evaluation import evaluate
from idalg.expr.printing import printed_terms
from idalg.expr.terms import Term, as_factors
from idalg.expr.tree import Expr, Visit, fold
from idalg.reduction.free import add_into, printed_word, split_constants
from idalg.reduction.generic import GenericRing, sides_of

Tensor = dict[tuple[Any, ...], Any]  # words with rational coefficients


class FreeLetters:
    """The functions of a generic ring, as free polynomials."""

    def __init__(self, ring: GenericRing) -> None:
        self.ring, algebra = ring._free, ring._algebra
        self.times, self.derivative, self.integral = algebra.product, algebra.derivative, algebra.integral
        self.evaluation, self.one = algebra.evaluation, {(): mpq(1)}

    def of(self, element: Any) -> Any:
        return element._polynomial

    def value(self, letter: Any) -> Any:
        return {letter: mpq(1)}

    def tensor(self, f: Any) -> Tensor:
        return {(word,) if word else (): c for word, c in f.items()}

    def functional(self, name: str, f: Any) -> Any:
        return self.evaluation(f)

    def constant_in_front(self, letter: Any) -> tuple[Any, Any] | None:
        constant = split_constants(letter)[0]
        return (self.value(constant), self.value(letter[len(constant) :])) if constant else None

    def printed(self, letter: Any) -> tuple[Any, ...]:
        return printed_word(letter).factors


class _Box:
    """An element as a letter, compared by its text where that is exact, and else by identity."""

    def __init__(self, element: Any) -> None:
        self.element, text = element, repr(element)
        self.key = id(self) if "O(" in text or "<" in text else text

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Box) and self.key == other.key and (self.element - other.element)._is_known_zero()

    def __hash__(self) -> int:
        return hash(self.key)


class ConcreteLetters:
    """The functions of any other ring, computed by the ring."""

    def __init__(self, operators: Any) -> None:
        self.ring, self.operators = operators.coefficient_ring(), operators
        self.one = self.ring.one()

    def of(self, element: Any) -> Any:
        return element

    def value(self, letter: _Box) -> Any:
        return letter.element

    def tensor(self, f: Any) -> Tensor:
        if (fraction := f._as_fraction()) is not None or f._is_known_zero():
            return {(): mpq(*fraction)} if fraction and fraction[0] else {}
        return {(_Box(f),): mpq(1)}

    def times(self, f: Any, g: Any) -> Any:
        return f * g

    def derivative(self, f: Any) -> Any:
        return f.derivative()

    def integral(self, f: Any) -> Any:
        return f.integral()

    def functional(self, name: str, f: Any) -> Any:
        return self.operators.gens_dict()[name](f)

    def constant_in_front(self, letter: _Box) -> None:
        return None  # the last step, linearity, moves the constants

    def printed(self, letter: _Box) -> tuple[Any, ...]:
        return as_factors(printed_terms(letter.element))


def concatenated(left: Tensor, right: Tensor) -> Tensor:
    require_within("steps", 100 * len(left) * len(right), "multiplying out this claim")
    total: Tensor = {}
    for (v, c), (w, d) in product(left.items(), right.items()):
        add_into(total, {v + w: c * d})
    return total


class Table:
    """The rules of one ring of operators."""

    def __init__(self, operators: Any) -> None:
        ring = operators.coefficient_ring()
        self.operators = operators
        self.letters: Any = FreeLetters(ring) if isinstance(ring, GenericRing) else ConcreteLetters(operators)
        self.multiplicative = set(map(repr, operators.multiplicative_functionals()))

    def combined(self, products: Iterable[tuple[int, list[Any]]]) -> Tensor:
        """The sum of signed products of names and functions."""
        total: Tensor = {}
        for sign, factors in products:
            tensors = ({(factor,): 1} if isinstance(factor, str) else self.letters.tensor(factor) for factor in factors)
            add_into(total, reduce(concatenated, tensors, {(): mpq(1)}), sign)
        return total

    def applied(self, word: tuple[Any, ...], i: int) -> tuple[str, Tensor] | None:
        """The name of the rule that applies at the i-th letter, and what it makes of the word."""
        match = self._rule(*(*word[i : i + 3], None, None)[:3])
        if match is None:
            return None
        name, length, products = match
        return name, {word[:i] + middle + word[i + length :]: c for middle, c in self.combined(products).items()}

    def _rule(self, a: Any, b: Any, c: Any) -> tuple[str, int, list[Any]] | None:
        letters = self.letters
        if b is None:
            return None
        f = None if isinstance(b, str) else letters.value(b)
        if not isinstance(a, str):
            return None if f is None else ("RR", 2, [(1, [letters.times(letters.value(a), f)])])
        if a == "D" and f is not None:
            return "DR", 2, [(1, [f, "D"]), (1, [letters.derivative(f)])]
        if a == "D":
            return None if b == "D" else ("DI", 2, [(1, [])]) if b == "Int" else ("DΦ", 2, [])
        if f is not None and (parts := letters.constant_in_front(b)):
            return "K", 2, [(1, [parts[0], a, parts[1]])]
        if f is not None and a in self.multiplicative:
            return "ΦmR", 2, [(1, [letters.functional(a, f), a])]
        R, length, f, after = ("", 2, letters.one, b) if f is None else ("R", 3, f, c)
        is_functional = isinstance(after, str) and after not in ("D", "Int")
        if a != "Int":
            if is_functional:
                return f"Φ{R}Φ", length, [(1, [letters.functional(a, f), after])]
            return ("EI", 2, []) if (a, b) == ("E", "Int") else None
        if after == "D":
            return f"I{R}D", length, [(1, [f]), (-1, ["E", f]), (-1, ["Int", letters.derivative(f)])]
        if after == "Int":
            F = letters.integral(f)
            return f"I{R}I", length, [(1, [F, "Int"]), (-1, ["E", F, "Int"]), (-1, ["Int", F])]
        return (f"I{R}Φ", length, [(1, [letters.integral(f), after])]) if is_functional else None

    def printed(self, tensor: Tensor) -> list[Term]:
        def factors(word: tuple[Any, ...]) -> tuple[Any, ...]:
            return tuple(
                f for letter in word for f in ((letter,) if isinstance(letter, str) else self.letters.printed(letter))
            )

        return [Term(c.numerator, c.denominator, factors(word)) for word, c in tensor.items()]

    def read(self, claim: str) -> Tensor:
        """The left side minus the right side, multiplied out but not rewritten."""
        left, right = map(self._read_side, sides_of(claim))
        return add_into(left, right, -1)

    def _read_side(self, text: str) -> Tensor:
        operators, letters = self.operators, self.letters
        names = {name: repr(generator) for name, generator in operators.gens_dict().items()}
        # Whatever has no operator in it is computed as a function. Reading it all first finds any fault in the text.
        operators(text)
        reader = reader_for(operators if isinstance(letters, ConcreteLetters) else type(operators)(letters.ring))

        def has_operator(node: Expr) -> Visit[bool]:
            found = node.kind == "name" and node.spelling in names
            for child in node.children if node.kind != "call" else ():
                found = (yield child) or found
            return found

        def visit(node: Expr) -> Visit[Tensor]:
            if not fold(node, has_operator):
                return letters.tensor(letters.of(letters.ring(evaluate(node, reader))))
            if node.kind == "name":
                return {(names[node.spelling],): mpq(1)}
            if node.kind == "power":
                exponent = evaluate(node.children[1], reader)._as_integer()
                if exponent is None or exponent < 0:
                    raise DomainError("in a claim, an operator can only have a whole exponent that is not negative")
                require_within("steps", 1000 * exponent, "multiplying out this claim")
                return reduce(concatenated, [(yield node.children[0])] * exponent, {(): mpq(1)})
            parts = []
            for child in node.children:
                inverse = child.kind == "divisor" and 1 / letters.ring(evaluate(child, reader))
                parts.append((yield child) if inverse is False else letters.tensor(letters.of(inverse)))
            if node.kind == "product":
                return reduce(concatenated, parts)
            return (
                reduce(add_into, parts, {})
                if node.kind not in ("negative", "subtrahend")
                else add_into({}, parts[0], -1)
            )

        return fold(reader.parse(text), visit)
