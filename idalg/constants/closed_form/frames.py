"""The generators in which a constant is written, and the way to common ones for two constants.

A constant is a rational function, over a number field, in symbols and in the exponentials of a basis of exponents. The
exponents are linearly independent over QQ, also of the logarithms and of i times the angles. That makes the generators
other than radicals algebraically independent: by the Lindemann-Weierstrass theorem where there are no symbols and the
exponents are algebraic, and in general if Schanuel's conjecture holds.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from math import gcd, lcm, prod
from operator import sub
from typing import TYPE_CHECKING

from flint import acb, acb_poly, fmpq_mat, fmpq_mpoly, fmpz, fmpz_mat

from categories.sharing import cached_property
from idalg.arith.lacunary import lacunary
from idalg.arith.multivariate import Exponents, Monomials, Pair
from idalg.constants.closed_form.algebraic import RATIONALS, Field, combined, compositum, embedding
from idalg.constants.closed_form.radicals import Radical
from idalg.constants.closed_form.relations import Combination, basis_of
from idalg.constants.closed_form.symbols import Kind, Symbol, merged

if TYPE_CHECKING:
    from idalg.constants.closed_form.element import Constant
    from idalg.constants.closed_form.field import ClosedFormField


class Frame:
    """A number field, symbols, and exponents. The exponents, and the arguments of symbols, have earlier frames."""

    def __init__(self, field: Field, symbols: tuple[Symbol, ...], exponents: tuple[Constant, ...]) -> None:
        self.field, self.symbols, self.exponents = field, symbols, exponents
        self.has_radicals = bool(symbols) and symbols[-1].kind == Kind.RADICAL
        self.ring = lacunary(len(symbols), len(exponents), field.minimal)
        self._balls: tuple[int, list[acb]] = (0, [])

    @cached_property
    def conjugate(self) -> Frame:
        return frame(self.field.conjugate, self.symbols, tuple(exponent.conjugate() for exponent in self.exponents))

    @cached_property
    def is_proved_independent(self) -> bool:
        if any(exponent._frame.symbols or exponent._frame.exponents for exponent in self.exponents):
            return False
        if any(symbol.inner is not None for symbol in self.symbols):
            return False
        return sum(symbol.is_number for symbol in self.symbols) + bool(self.exponents) <= 1

    def has_composites(self, is_exponent: bool) -> bool:
        """Whether a constant here may be composite."""
        if any(symbol.inner is not None or symbol.degree > 1 for symbol in self.symbols):
            return True
        return any(is_exponent or exponent._frame.has_composites(True) for exponent in self.exponents)

    @cached_property
    def radicals(self) -> list[Radical]:
        """The outermost first."""
        found = [(place, symbol) for place, symbol in enumerate(self.symbols) if symbol.kind == Kind.RADICAL]
        return [Radical(self.ring, place, s.degree, s.argument._pair_in(self)) for place, s in reversed(found)]

    def ball(self, polynomial: fmpq_mpoly, bits: int) -> acb:
        """The value of a polynomial, with each parameter at its sample value."""
        known, balls = self._balls
        if known < bits:
            balls = [symbol.ball(bits) for symbol in self.symbols]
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
    """From one frame into a larger one. ``rows`` gives each exponent as an integer combination of the larger basis.

    ``expansions`` has the symbols that the larger frame lacks, since they are combinations of its own.
    """

    def __init__(
        self, source: Frame, target: Frame, rows: list[list[int]], expansions: dict[Symbol, Combination]
    ) -> None:
        self.source, self.target, self.rows = source, target, rows
        places = {symbol.whole: place for place, symbol in enumerate(target.symbols)}
        kept = [(i, places[s.whole], s.degree) for i, s in enumerate(source.symbols) if s not in expansions]
        self.places = [(i, place, target.symbols[place].degree // degree) for i, place, degree in kept]

        def value(symbol: Symbol) -> fmpq_mpoly:
            return target.ring.context.gen(places[symbol]) ** target.symbols[places[symbol]].degree

        self.images = {
            i: sum((q * value(s) for s, q in expansions[symbol].items()), target.ring.context.constant(0))
            for i, symbol in enumerate(source.symbols)
            if symbol in expansions
        }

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
            shifted = {tuple(map(sub, m, lowest)): a for m, a in side.items()}
            return self._expanded(shifted) if self.images else target.ring.from_monomials(shifted)

        return target.ring.normalized(*map(polynomial, sides))

    def _expanded(self, monomials: Monomials) -> fmpq_mpoly:
        ring = self.target.ring
        total = ring.context.constant(0)
        for m, a in monomials.items():
            powers = (image**n for image, n in zip(self.images.values(), m[ring.variables :], strict=True))
            total += prod(powers, start=ring.from_monomials({m[: ring.variables]: a}))
        return total

    def _exponents(self, monomial: Exponents) -> Exponents:
        """Those of the generators of the target, and then those of the symbols that it lacks."""
        symbols = [0] * len(self.target.symbols)
        for i, place, scale in self.places:
            symbols[place] = scale * monomial[i]
        powers = monomial[len(self.source.symbols) :]
        columns = range(len(self.target.exponents))
        exponentials = (sum(n * row[j] for n, row in zip(powers, self.rows, strict=True)) for j in columns)
        return *symbols, *exponentials, *(monomial[i] for i in self.images)


def trimmed(c: Constant) -> Constant:
    """The constant in a frame with only the generators that it needs, and in the parent that all frames share."""
    plain, old = c._parent._plain, c._frame
    if c._rational is not None:
        return plain._adopted(c)
    *is_used, is_irrational = (max(degrees) > 0 for degrees in zip(*(p.degrees() for p in c._pair), strict=True))
    if any(used and symbol.kind == Kind.RADICAL for symbol, used in zip(old.symbols, is_used, strict=False)):
        return plain._adopted(c)
    sides, count = [old.ring.monomials(p) for p in c._pair], len(old.symbols)
    steps = {i: 1 for i, used in enumerate(is_used) if used}
    steps |= {i: gcd(old.symbols[i].degree, *(m[i] for side in sides for m in side)) for i in steps if i < count}
    symbols = tuple(old.symbols[i]._replace(degree=old.symbols[i].degree // steps[i]) for i in steps if i < count)
    exponents = tuple(old.exponents[i - count] for i in steps if i >= count)
    home = frame(old.field if is_irrational else RATIONALS, symbols, exponents)
    top, bottom = ({tuple(m[i] // step for i, step in steps.items()): a for m, a in side.items()} for side in sides)
    return plain._adopted(c._new(home, (home.ring.from_monomials(top), home.ring.from_monomials(bottom))))


def coefficients_in(field: ClosedFormField, home: Frame, polynomial: fmpq_mpoly, place: int) -> dict[int, Constant]:
    """Those of the powers of the generator at this place."""
    groups: dict[int, Monomials] = {}
    for m, a in home.ring.monomials(polynomial).items():
        groups.setdefault(m[place], {})[(*m[:place], 0, *m[place + 1 :])] = a
    return {n: field.one()._new(home, (home.ring.from_monomials(part), home.ring.one)) for n, part in groups.items()}


def common_frame(constants: Sequence[Constant]) -> tuple[Frame, list[Pair]]:
    common = PLAIN
    for constant in constants:
        common = joined(common, constant._frame)[0]
    return common, [constant._pair_in(common) for constant in constants]


@lru_cache(maxsize=4096)
def joined(left: Frame, right: Frame) -> tuple[Frame, Inclusion]:
    """The least frame that holds both, one of the two if it serves; and the way into it from the right one."""
    field = compositum(left.field, right.field)
    symbols, expansions = basis_of(merged([*left.symbols, *right.symbols]))
    if right.field.images.keys() <= left.field.images.keys():
        field = left.field
    exponents, rows = _common_basis(left.exponents, right.exponents)
    serving = (f for f in (left, right) if (f.field, f.symbols) == (field, symbols) and f.exponents is exponents)
    common = next(serving, None) or frame(field, symbols, exponents)
    return common, Inclusion(right, common, rows[len(left.exponents) :], expansions)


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
