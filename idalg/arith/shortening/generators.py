"""A formula as a fraction over QQ(i) in symbols and exponentials.

A symbol is a name, or any part that is not looked into, such as log(x). The argument of exp, cos, sin, cosh or sinh is
a rational combination of monomials in the symbols, and each of these gives a real or an imaginary exponential. The
generators count as independent, so an identity between fractions holds for the formulas too.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import combinations
from math import lcm, prod
from operator import sub
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_poly

from idalg.arith.lacunary import lacunary
from idalg.arith.multivariate import Exponents, Multivariate, Pair, multivariate
from idalg.expr.evaluation import Algebra, evaluate
from idalg.expr.tree import Expr, call, integer, raised, ungrouped
from idalg.expr.writing import text_of

_WAVES = ("exp", "cosh", "sinh", "cos", "sin")
_ARITHMETIC = ("number", "group", "negative", "sum", "subtrahend", "product", "divisor")
_MOST_TERMS = 600
_MOST_GENERATORS = 24
_HIGHEST_POWER = 24


class OutOfReach(Exception):
    """The formula is too large for the search, or of a kind that it does not know."""


class Exponential(NamedTuple):
    """exp(unit), or exp(i·unit). The unit is a monomial, perhaps over a sum."""

    unit: Pair
    is_imaginary: bool


class Square(NamedTuple):
    """A radicand number·Π symbol^exponent, in which the symbol at the place ``parameter`` has the exponent 1."""

    number: fmpq
    exponents: Exponents
    parameter: int


def _is_wave(node: Expr) -> bool:
    return node.kind == "call" and node.spelling in _WAVES


def _is_symbol(node: Expr) -> bool:
    if _is_wave(node):
        return any(map(_is_wave, node.children[0].walk()))
    if node.kind == "power":
        return node.children[1].kind != "number"
    return node.kind not in _ARITHMETIC


def _generators_in(expr: Expr) -> Iterator[Expr]:
    """The symbols and the waves, and the symbols inside waves and square roots."""
    waiting = [expr]
    while waiting:
        node = waiting.pop()
        if node.kind in ("text", "labelled", "gap", "sequence"):
            raise OutOfReach
        if _is_symbol(node) or _is_wave(node):
            yield node
        if not _is_symbol(node) or is_square_root(node):
            waiting += node.children


def is_square_root(node: Expr) -> bool:
    """Whether this is the root of a fraction in names."""
    kinds = (*_ARITHMETIC, "name")
    return node.calls("sqrt") and all(
        part.kind in kinds or (part.kind == "power" and not _is_symbol(part)) for part in node.children[0].walk()
    )


def with_square_roots(expr: Expr, variables: Sequence[str] = ()) -> Expr:
    """With sqrt(a)^3 for a^(3/2), unless a is a variable."""
    if expr.kind == "power" and not any(map(expr.children[0].is_name, variables)):
        match ungrouped(expr.children[1]):
            case Expr("product", (Expr("number") as n, Expr("divisor", (two,)))) if two == integer(2):
                return raised(call("sqrt", ungrouped(expr.children[0])), n)
    if expr.kind not in _ARITHMETIC:
        return expr
    return expr.with_children(with_square_roots(child, variables) for child in expr.children)


class _Fractions(Algebra[Pair]):
    def __init__(self, ring: Multivariate, values: dict[Expr, Pair]) -> None:
        self.ring, self.values = ring, values

    def is_name(self, spelling: str) -> bool:
        return True

    def number(self, n: int) -> Pair:
        return self.ring.context.constant(n), self.ring.one

    def name(self, node: Expr) -> Pair:
        return self.values[node]

    def whole(self, node: Expr) -> Pair | None:
        return self.values.get(node) if node.kind in ("call", "power") else None

    def call(self, node: Expr, arguments: list[Pair]) -> Pair:
        raise OutOfReach

    def negative(self, value: Pair) -> Pair:
        return -value[0], value[1]

    def sum(self, summands: list[Pair]) -> Pair:
        return reduce(lambda f, g: _small(self.ring.add(f, g)), summands)

    def multiply(self, left: Pair, right: Pair) -> Pair:
        return _small(self.ring.multiply(left, right))

    def divide(self, left: Pair, right: Pair) -> Pair:
        if right[0].is_zero():
            raise OutOfReach
        return self.multiply(left, self.ring.normalized(right[1], right[0]))

    def power(self, base: Pair, exponent: Pair) -> Pair:
        n = 0 if exponent[0].is_zero() else int(exponent[0].leading_coefficient())
        if n > _HIGHEST_POWER:
            raise OutOfReach
        return reduce(self.multiply, [base] * n, self.number(1))


def _small(f: Pair) -> Pair:
    if len(f[0]) + len(f[1]) > _MOST_TERMS:
        raise OutOfReach
    return f


def _multiples(radicands: dict[int, Pair]) -> dict[int, tuple[fmpq, int]]:
    """The roots √(q²·a) = q·√a, with the rational q > 0 and the place of an earlier root √a."""
    found: dict[int, tuple[fmpq, int]] = {}
    for (other, f), (place, g) in combinations(radicands.items(), 2):
        if other not in found and f[0] != 0 and f[1] == g[1]:
            ratio = g[0].leading_coefficient() / f[0].leading_coefficient()
            if ratio * f[0] == g[0] and ratio > 0 and ratio.p.is_square() and ratio.q.is_square():
                found[place] = fmpq(ratio.p.isqrt(), ratio.q.isqrt()), other
    return found


class Generators:
    """The generators of a formula in the ``variables``. The symbols come first, in the order of printing."""

    def __init__(self, expr: Expr, variables: Sequence[str]) -> None:
        self.variables = variables
        self.exponentials: list[Exponential] = []
        found = dict.fromkeys(_generators_in(expr))
        self.symbols = sorted(filter(_is_symbol, found), key=self._place)
        if len(self.symbols) > _MOST_GENERATORS:
            raise OutOfReach
        radicands = self._radicands()
        self.multiples = _multiples(radicands)
        radicands = {place: radicand for place, radicand in radicands.items() if place not in self.multiples}
        self.squares = self._monomial_radicands(radicands)
        arguments = self._arguments([node for node in found if not _is_symbol(node)])
        if len(self.symbols) + len(self.exponentials) > _MOST_GENERATORS:
            raise OutOfReach

        is_complex = any(z.is_imaginary for z in self.exponentials)
        self.ring = lacunary(len(self.symbols), len(self.exponentials), fmpq_poly([1, 0, 1] if is_complex else [0, 1]))
        self.exponentials = [Exponential(self._lifted(unit), kind) for unit, kind in self.exponentials]
        values = self._values(self.ring)
        values |= {wave: self._euler(wave.spelling, vector) for wave, vector in arguments.items()}
        self._algebra = _Fractions(self.ring, values)

        inside = [
            [j for j in range(len(self.symbols)) if any(p.degrees()[j] for p in z.unit)] for z in self.exponentials
        ]
        self.contents = [[symbol] for symbol in self.symbols] + [[self.symbols[j] for j in js] for js in inside]
        self.varies = [any(map(self._has_variable, symbols)) for symbols in self.contents]

        self.roots = {j: self.fraction(self.symbols[j].children[0]) for j in sorted(radicands) if j not in self.squares}

    def _radicands(self) -> dict[int, Pair]:
        """Those of the square roots of constants, by their places, with the shorter ones first."""
        ring = multivariate(len(self.symbols))
        algebra = _Fractions(ring, {s: (ring.context.gen(j), ring.one) for j, s in enumerate(self.symbols)})
        places = [j for j, s in enumerate(self.symbols) if is_square_root(s) and not self._has_variable(s)]
        places.sort(key=lambda j: len(text_of(self.symbols[j])))
        return {j: evaluate(self.symbols[j].children[0], algebra) for j in places}

    def _monomial_radicands(self, radicands: dict[int, Pair]) -> dict[int, Square]:
        """The roots such as s = √(k/d), by their places. With d·s² for k, they are free of any relation."""
        count = len(self.symbols)
        squares: dict[int, Square] = {}
        for place, (top, bottom) in sorted(radicands.items()):
            if len(top) == len(bottom) == 1:
                exponents = tuple(int(top.degrees()[j] - bottom.degrees()[j]) for j in range(count))
                is_taken = any(exponents[square.parameter] for square in squares.values())
                free = [
                    j for j in range(count) if exponents[j] == 1 and not any(s.exponents[j] for s in squares.values())
                ]
                if free and not is_taken:
                    squares[place] = Square(top.leading_coefficient(), exponents, free[0])
        return squares

    def _values(self, ring: Multivariate) -> dict[Expr, Pair]:
        """What each symbol is in a ring whose first variables are the symbols."""
        gens = ring.context.gens()
        values = {symbol: (gens[j], ring.one) for j, symbol in enumerate(self.symbols)}
        for place, (number, other) in self.multiples.items():
            values[self.symbols[place]] = number * gens[other], ring.one
        for place, (number, exponents, parameter) in self.squares.items():
            top = prod((z**-n for z, n in zip(gens, exponents, strict=False) if n < 0), start=gens[place] ** 2 / number)
            bottom = prod((z**n for z, n in zip(gens, exponents, strict=False) if n > 0), start=ring.one)
            values[self.symbols[parameter]] = top, bottom / gens[parameter]
        return values

    def _has_variable(self, symbol: Expr) -> bool:
        return any(node.kind == "name" and node.spelling in self.variables for node in symbol.walk())

    def _place(self, symbol: Expr) -> tuple[bool, bool, str]:
        return self._has_variable(symbol), symbol.kind != "name", text_of(symbol)

    def _lifted(self, f: Pair) -> Pair:
        return f[0].project_to_context(self.ring.context), f[1].project_to_context(self.ring.context)

    def _arguments(self, waves: list[Expr]) -> dict[Expr, Exponents]:
        """Choose the exponentials, and give the argument of each wave in their units."""
        ring = multivariate(len(self.symbols))
        algebra = _Fractions(ring, self._values(ring))
        monomials: list[Exponential] = []
        rows: dict[Expr, dict[int, fmpq]] = {wave: {} for wave in waves}
        for wave in sorted(waves, key=text_of):
            top, bottom = evaluate(wave.children[0], algebra)
            whole, rest = divmod(top, bottom)
            for exponents, c, below in [(*t, ring.one) for t in whole.terms()] + [(*t, bottom) for t in rest.terms()]:
                unit = ring.fraction(ring.context.term(exp_vec=exponents), below)
                if (z := Exponential(unit, wave.spelling in ("cos", "sin"))) not in monomials:
                    monomials.append(z)
                place = monomials.index(z)
                rows[wave][place] = c + rows[wave].get(place, 0)
        # All exponents are even, so that the centre of a sum is a monomial.
        scales = [2 * lcm(*(int(row[j].q) for row in rows.values() if j in row)) for j in range(len(monomials))]
        self.exponentials = [
            Exponential((top / scale, bottom), kind)
            for ((top, bottom), kind), scale in zip(monomials, scales, strict=True)
        ]
        return {wave: tuple(int(row.get(j, 0) * scale) for j, scale in enumerate(scales)) for wave, row in rows.items()}

    def monomial(self, exponents: Sequence[int]) -> Pair:
        """The product of the generators to these powers, which may be negative."""
        above = [max(n, 0) for n in exponents]
        term = self.ring.context.term
        return term(exp_vec=(*above, 0)), term(exp_vec=(*map(sub, above, exponents), 0))

    def _euler(self, function: str, vector: Exponents) -> Pair:
        up, down = self.monomial((0,) * len(self.symbols) + vector)
        if function == "exp":
            return up, down
        top = up**2 + down**2 if function in ("cos", "cosh") else up**2 - down**2
        minus_i = -self.ring.context.gen(self.ring.variables)
        return (top * minus_i if function == "sin" else top) / 2, up * down

    def fraction(self, expr: Expr) -> Pair:
        return evaluate(expr, self._algebra)

    def argument(self, vector: Exponents) -> Pair:
        """The combination of the units."""
        pairs = zip(vector, self.exponentials, strict=True)
        total = self._algebra.sum([(n * z.unit[0], z.unit[1]) for n, z in pairs if n])
        if total[0].is_zero():  # units over different sums can be dependent
            raise OutOfReach
        return total

    def parts(self, p: fmpq_mpoly, places: Sequence[int]) -> dict[Exponents, fmpq_mpoly]:
        """The terms of a polynomial, gathered by their exponents at these places."""
        found: dict[Exponents, dict[Exponents, fmpq]] = {}
        for exponents, c in p.terms():
            found.setdefault(tuple(int(exponents[j]) for j in places), {})[exponents] = c
        return {key: self.ring.context.from_dict(terms) for key, terms in found.items()}
