"""The generators in which a constant is written, and the way to common ones for two constants.

A constant is a rational function, over a number field, in symbols (π, logarithms of primes, parameters) and in the
exponentials of a basis of exponents. The exponents have no exponentials in them. They are linearly independent over QQ,
also of iπ and the logarithms, which makes all these generators algebraically independent: by the Lindemann-Weierstrass
theorem where there are no symbols, and in general if Schanuel's conjecture holds.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from math import lcm
from operator import sub
from typing import TYPE_CHECKING, NamedTuple

from flint import acb, acb_poly, arb, fmpq_mat, fmpq_mpoly, fmpz, fmpz_mat

from categories.sharing import cached_property
from idalg.arith.multivariate import Exponents, Monomials, Pair, multivariate
from idalg.constants.closed_form.algebraic import RATIONALS, Field, combined, compositum, embedding
from idalg.constants.parameter_field import sample_value

if TYPE_CHECKING:
    from idalg.constants.closed_form.element import Constant


class Symbol(NamedTuple):
    """A parameter, π, or the logarithm of a prime. They stand in that order."""

    is_number: bool
    parameter: str = ""
    prime: int = 0

    def ball(self) -> acb:
        """The value, or a parameter's sample value."""
        if self.parameter:
            return acb(sample_value(self.parameter))
        return acb(arb(self.prime).log()) if self.prime else acb.pi()


PI = Symbol(is_number=True)


class Frame:
    """A number field, symbols, and exponents. An exponent is a constant in a frame that has none."""

    def __init__(self, field: Field, symbols: tuple[Symbol, ...], exponents: tuple[Constant, ...]) -> None:
        self.field, self.symbols, self.exponents = field, symbols, exponents
        self.ring = multivariate(len(symbols) + len(exponents), field.minimal)
        self._balls: tuple[int, list[acb]] = (0, [])

    @cached_property
    def conjugate(self) -> Frame:
        return frame(self.field.conjugate, self.symbols, tuple(exponent.conjugate() for exponent in self.exponents))

    @cached_property
    def is_proved_independent(self) -> bool:
        if any(exponent._frame.symbols for exponent in self.exponents):
            return False
        return sum(symbol.is_number for symbol in self.symbols) + bool(self.exponents) <= 1

    def ball(self, polynomial: fmpq_mpoly, bits: int) -> acb:
        """The value of a polynomial, with each parameter at its sample value."""
        known, balls = self._balls
        if known < bits:
            balls = [symbol.ball() for symbol in self.symbols]
            balls += [*(exponent._ball(bits).exp() for exponent in self.exponents), self.field.ball(bits)]
            self._balls = bits, balls
        total = acb(0)
        for exponents, a in self.ring.monomials(polynomial).items():
            term = acb_poly(a)(balls[-1])
            for ball, n in zip(balls, exponents, strict=False):
                term = term * ball**n if n else term
            total += term
        return total


frame = lru_cache(maxsize=4096)(Frame)
PLAIN = frame(RATIONALS, (), ())


class Inclusion:
    """From one frame into a larger one. ``rows`` gives each exponent as an integer combination of the larger basis."""

    def __init__(self, source: Frame, target: Frame, rows: list[list[int]]) -> None:
        self.source, self.target, self.rows = source, target, rows
        self.places = [target.symbols.index(symbol) for symbol in source.symbols]

    def __call__(self, pair: Pair) -> Pair:
        source, target = self.source, self.target
        if source is target:
            return pair
        sides = [{self._exponents(m): a for m, a in source.ring.monomials(p).items()} for p in pair]
        if source.field is not target.field and source.field.degree > 1:
            powers = embedding(source.field, target.field)
            sides = [{m: combined(a, powers) for m, a in side.items()} for side in sides]
        lowest = [min(column) for column in zip(*sides[0], *sides[1], strict=True)]

        def polynomial(side: Monomials) -> fmpq_mpoly:
            return target.ring.from_monomials({tuple(map(sub, m, lowest)): a for m, a in side.items()})

        return target.ring.normalized(*map(polynomial, sides))

    def _exponents(self, monomial: Exponents) -> Exponents:
        symbols = [0] * len(self.target.symbols)
        for place, n in zip(self.places, monomial, strict=False):
            symbols[place] = n
        powers = monomial[len(self.places) :]
        columns = range(len(self.target.exponents))
        return *symbols, *(sum(n * row[j] for n, row in zip(powers, self.rows, strict=True)) for j in columns)


def common_frame(constants: Sequence[Constant]) -> tuple[Frame, list[Pair]]:
    common = PLAIN
    for constant in constants:
        common = joined(common, constant._frame)[0]
    return common, [constant._pair_in(common) for constant in constants]


@lru_cache(maxsize=4096)
def joined(left: Frame, right: Frame) -> tuple[Frame, Inclusion]:
    """The least frame that holds both, one of the two if it serves; and the way into it from the right one."""
    field, symbols = compositum(left.field, right.field), tuple(sorted({*left.symbols, *right.symbols}))
    if right.field.images.keys() <= left.field.images.keys():
        field = left.field
    exponents, rows = _common_basis(left.exponents, right.exponents)
    serving = (f for f in (left, right) if (f.field, f.symbols) == (field, symbols) and f.exponents is exponents)
    common = next(serving, None) or frame(field, symbols, exponents)
    return common, Inclusion(right, common, rows[len(left.exponents) :])


def _identity(n: int) -> list[list[int]]:
    return [[int(i == j) for j in range(n)] for i in range(n)]


def _common_basis(
    left: tuple[Constant, ...], right: tuple[Constant, ...]
) -> tuple[tuple[Constant, ...], list[list[int]]]:
    """A basis of the lattice that the exponents span, and the coordinates of each."""
    if not (left and right):
        return right or left, _identity(len(left + right))
    if left == right:
        return left, _identity(len(left)) * 2
    common, pairs = common_frame([*left, *right])
    vectors = [dict(p.terms()) for p in common.ring.over_common_denominator(pairs)]
    places = list({place: None for vector in vectors for place in vector})
    scale = lcm(*(int(c.q) for vector in vectors for c in vector.values()))
    rows = [[(scale * vector[place]).p if place in vector else fmpz() for place in places] for vector in vectors]
    spanning = [row for row in fmpz_mat(rows).hnf().tolist() if any(row)]
    for candidate, basis in ((left, rows[: len(left)]), (right, rows[len(left) :]), (left + right, rows)):
        if len(basis) == len(spanning) and (coordinates := _integer_coordinates(rows, basis)) is not None:
            return candidate, coordinates
    # The coordinates become degrees of polynomials, so the basis is changed to one in which they are small.
    small = fmpz_mat(_integer_coordinates(rows, spanning) or []).transpose().lll().transpose()
    add = left[0].parent().sum
    combinations = small.hnf(True)[1].tolist()[: len(spanning)]  # the rows span all of ZZ^n, so these give 1
    exponents = tuple(add(n * e for n, e in zip(row, left + right, strict=True) if n) for row in combinations)
    return exponents, [list(map(int, row)) for row in small.tolist()]


def _integer_coordinates(rows: list[list[fmpz]], basis: list[list[fmpz]]) -> list[list[int]] | None:
    """The coordinates in a basis of the same span over QQ, if they are integers."""
    matrix = fmpz_mat(basis)
    gram = fmpq_mat(matrix * matrix.transpose())
    solved = gram.solve(fmpq_mat(matrix * fmpz_mat(rows).transpose())).transpose().tolist()
    return [[int(c.p) for c in row] for row in solved] if all(c.q == 1 for row in solved for c in row) else None
