"""The rewrite rules for operators, one application at a time, and claims as sums of words that they apply to.

A word is a tuple of letters: "D", "Int", the name of a functional, or a function. In a generic ring a function is a
free word of atoms, and in any other ring an element in a box.
"""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from gmpy2 import mpq

from categories import DomainError, Rings, UnsupportedError, brief, require_within, spend
from idalg.constants.conversions import reader_for
from idalg.expr.evaluation import Algebra, evaluate
from idalg.expr.printing import printed_terms
from idalg.expr.reader import Value
from idalg.expr.terms import Term, as_factors
from idalg.expr.tree import Expr, name
from idalg.operators.ring import OperatorRing
from idalg.reduction import free
from idalg.reduction.free import ONE, add_into, summed
from idalg.reduction.generic import GenericFunction, GenericRing, sides_of
from idalg.rings.base import DifferentialRing, Function


@dataclass(eq=False)
class Box:
    """An element as a letter. A table has one box for all the elements that it knows to be equal."""

    element: Function


Letter = str | free.Word | Box
Word = tuple[Letter, ...]
Tensor = dict[Word, mpq]
Product = tuple[int, list[str | Function]]  # a sign, and names and functions


def concatenated(factors: Iterable[Tensor]) -> Tensor:
    total: Tensor = {(): ONE}
    for factor in factors:
        require_within("steps", 100 * len(total) * len(factor), "multiplying out this claim")
        total = summed({v + w: c * d for w, d in factor.items()} for v, c in total.items())
    return total


def printed(tensor: Tensor) -> list[Term]:
    def factors(letter: Letter) -> tuple[Expr, ...]:
        if isinstance(letter, Box):
            return as_factors(printed_terms(letter.element))
        return (name(letter),) if isinstance(letter, str) else free.factors_of(letter)

    return [Term(c.numerator, c.denominator, sum(map(factors, word), ())) for word, c in tensor.items()]


class Table:
    """The rules of one ring of operators. Functions are computed in ``ring``, which in the generic case is free."""

    def __init__(self, operators: OperatorRing) -> None:
        ring, generators = operators.coefficient_ring(), operators.gens_dict()
        if isinstance(ring, GenericRing) and operators.functionals():
            raise UnsupportedError("over a generic ring, prove knows no functional but E")
        self.operators = operators
        self.ring: DifferentialRing = ring._free if isinstance(ring, GenericRing) else ring
        # A functional that is known to be an earlier one goes by that one's name.
        self.names = {name: generator.terms()[0].functional or name for name, generator in generators.items()}
        self.multiplicative = {phi.terms()[0].functional for phi in operators.multiplicative_functionals()}
        self._boxes: dict[Hashable, list[Box]] = {}
        # Equal series need not be known to be equal, so each is computed only once.
        self._image = cache(self._image_of)

    # Functions as letters

    def function(self, letter: free.Word | Box) -> Function:
        if isinstance(letter, Box):
            return letter.element
        assert isinstance(self.ring, GenericRing)
        return GenericFunction(self.ring, self.ring, free.term(*letter))

    def tensor(self, f: str | Function | free.Polynomial) -> Tensor:
        if isinstance(f, str):
            return {(f,): ONE}
        if isinstance(f, GenericFunction | dict):
            return {(word,) if word else (): c for word, c in (f if isinstance(f, dict) else f._polynomial).items()}
        if (fraction := f._as_fraction()) is not None:
            return add_into({}, {(): mpq(*fraction)})
        return {} if f._is_known_zero() else {(self._box(f),): ONE}

    def _box(self, f: Function) -> Box:
        boxes = self._boxes.setdefault(frozenset(f._terms()) if self.ring in Rings().WithBasis() else None, [])
        spend(10 * len(boxes), "this proof")
        for box in boxes:
            if box.element is f or (box.element - f)._is_known_zero():
                return box
        boxes.append(Box(f))
        return boxes[-1]

    def _value(self, functional: str, f: Function) -> Function:
        return self.ring(f.evaluation() if functional == "E" else self.operators.gens_dict()[functional](f))

    # The rules

    def applied(self, word: Word, i: int) -> tuple[str, Tensor] | None:
        """The name of the rule that applies at the i-th letter, and what it makes of the word."""
        if (found := self._image(*word[i : i + 3])) is None:
            return None
        rule, length, image = found
        return rule, {word[:i] + middle + word[i + length :]: c for middle, c in image.items()}

    def _image_of(self, a: Letter, b: Letter | None = None, c: Letter | None = None) -> tuple[str, int, Tensor] | None:
        if b is None or (found := self._rule(a, b, c)) is None:
            return None
        rule, length, products = found
        return rule, length, summed(concatenated([{(): mpq(sign)}, *map(self.tensor, fs)]) for sign, fs in products)

    def _rule(self, a: Letter, b: Letter, c: Letter | None) -> tuple[str, int, list[Product]] | None:
        """The name of the rule for a word that begins so, the length of its left side, and its right side."""
        f = self.ring.one() if isinstance(b, str) else self.function(b)
        R, length, after = ("", 2, b) if isinstance(b, str) else ("R", 3, c)
        if not isinstance(a, str):
            return ("RR", 2, [(1, [self.function(a) * f])]) if R else None
        if a == "D" and R:
            return "DR", 2, [(1, [f, "D"]), (1, [f.derivative()])]
        if a == "D" and b == "Int":
            return "DI", 2, [(1, [])]
        if a == "D":
            return None if b == "D" else ("DΦ", 2, [])
        if isinstance(b, tuple) and b[0].is_constant:  # in a box, the last step, linearity, moves the constants
            constant, rest = map(self.function, free.leading_constants(b))
            return "K", 2, [(1, [constant, a, rest])]
        if R and a in self.multiplicative:
            return "ΦmR", 2, [(1, [self._value(a, f), a])]
        if not isinstance(after, str):
            return None
        if a != "Int" and after in ("D", "Int"):
            return ("EI", 2, []) if (a, b) == ("E", "Int") else None
        if a != "Int":
            return f"Φ{R}Φ", length, [(1, [self._value(a, f), after])]
        if after == "D":
            return f"I{R}D", length, [(1, [f]), (-1, ["E", f]), (-1, ["Int", f.derivative()])]
        F = f.integral()
        if after == "Int":
            return f"I{R}I", length, [(1, [F, "Int"]), (-1, ["E", F, "Int"]), (-1, ["Int", F])]
        return f"I{R}Φ", length, [(1, [F, after])]

    def read(self, claim: str) -> Tensor:
        """The left side minus the right side, multiplied out but not rewritten."""
        algebra, sides = _Claims(self), sides_of(claim)
        for side in sides:
            self.operators(side)  # this finds any fault in the text
        try:
            left, right = (algebra.tensor(evaluate(algebra.reader.parse(side), algebra)) for side in sides)
        except DomainError:  # both sides exist, so a part of one is a number or a function only after rewriting
            raise UnsupportedError(f"simplify the divisors, exponents and arguments in {brief(claim)} first") from None
        return add_into(left, right, -1)


Part = Tensor | Value


class _Claims(Algebra[Part]):
    """A part with an operator in it is multiplied out as a tensor. Any other part is computed as a function."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.reader = reader_for(OperatorRing(table.ring) if isinstance(table.ring, GenericRing) else table.operators)

    def tensor(self, part: Part) -> Tensor:
        return part if isinstance(part, dict) else self.table.tensor(self.table.ring(part))

    def _functions(self, parts: list[Part]) -> list[Value]:
        """The parts, if none has an operator in it."""
        values = [part for part in parts if not isinstance(part, dict)]
        return values if len(values) == len(parts) else []

    def number(self, n: int) -> Part:
        return self.reader.number(n)

    def is_name(self, spelling: str) -> bool:
        return self.reader.is_name(spelling)

    def name(self, node: Expr) -> Part:
        operator = self.table.names.get(node.spelling)
        return self.table.tensor(operator) if operator else self.reader.name(node)

    def whole(self, node: Expr) -> Part | None:
        is_exponential = node.kind == "power" and node.children[0].is_name("e") and not self.is_name("e")
        return evaluate(node, self.reader) if is_exponential or node.kind in ("call", "sequence") else None

    def call(self, node: Expr, arguments: list[Part]) -> Part:
        return self.reader.call(node, self._functions(arguments))

    def negative(self, value: Part) -> Part:
        return add_into({}, value, -1) if isinstance(value, dict) else self.reader.negative(value)

    def sum(self, summands: list[Part]) -> Part:
        if values := self._functions(summands):
            return self.reader.sum(values)
        return summed(map(self.tensor, summands))

    def product(self, factors: Sequence[Expr], values: list[Part]) -> Part:
        if functions := self._functions(values):
            return self.reader.product(factors, functions)
        pairs = zip(factors, values, strict=True)
        parts = (1 / self.table.ring(evaluate(node, self.reader)) if node.kind == "divisor" else v for node, v in pairs)
        return concatenated(map(self.tensor, parts))

    def power(self, base: Part, exponent: Part) -> Part:
        if values := self._functions([base, exponent]):
            return self.reader.power(*values)
        n = None if isinstance(exponent, dict | list) else exponent._as_integer()
        if n is None or n < 0:
            raise UnsupportedError("in a claim, an operator can only have a whole exponent that is not negative")
        require_within("steps", 1000 * n, "multiplying out this claim")
        return concatenated([self.tensor(base)] * n)
