"""Fractions in exponentials, which may have few terms and a huge degree.

In z = exp(i/10⁶), sin(1) has two terms and the degree 2·10⁶. A true gcd with another such polynomial is dear, and the
quotient by it is dense. So the exponents are written as small combinations of a few, which count as independent
variables. The gcd found there divides both polynomials; what it misses is, as a rule, cyclotomic (Filaseta, Granville
and Schinzel, *Irreducibility and greatest common divisor algorithms for sparse polynomials*).

Such a fraction need not be in lowest terms. It is still zero only if its numerator is, and if its value is one
exponential times a fraction in the other variables, then so is its form.
"""

from functools import lru_cache
from math import gcd
from operator import add, mul, sub

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_poly, fmpz_mat

from idalg.arith.multivariate import Exponents, Monomials, Multivariate, Pair, multivariate

DEGREE = 100  # up to this degree in each exponential, fractions are in lowest terms
_MOST_EXPONENTS = 150  # a polynomial with more is not sparse
_RELATION_SIZES = (16, 6, 4, 3)  # bounds for the squared length of a relation between exponents that is kept

Rows = list[list[int]]


@lru_cache(maxsize=256)
def _lacunary(symbols: int, exponentials: int, minimal: tuple[fmpq, ...]) -> "Lacunary":
    return Lacunary(symbols, exponentials, fmpq_poly(list(minimal)))


def lacunary(symbols: int, exponentials: int, minimal: fmpq_poly) -> "Lacunary":
    """The arithmetic in so many symbols and, after them, exponentials, over the field of the monic ``minimal``."""
    return _lacunary(symbols, exponentials, tuple(minimal.coeffs()))


class Lacunary(Multivariate):
    def __init__(self, symbols: int, exponentials: int, minimal: fmpq_poly) -> None:
        super().__init__(symbols + exponentials, minimal, 0)
        self.exponentials = range(symbols, self.variables)

    def _high(self, p: fmpq_mpoly, q: fmpq_mpoly) -> list[int]:
        """The exponentials of a high degree."""
        if not self.exponentials or max(p.total_degree(), q.total_degree()) <= DEGREE:
            return []
        degrees = list(map(max, p.degrees(), q.degrees()))
        return [j for j in self.exponentials if degrees[j] > DEGREE]

    def gcd(self, p: fmpq_mpoly, q: fmpq_mpoly) -> fmpq_mpoly:
        """A monic common divisor, which is the greatest unless the polynomials are sparse and of a high degree."""
        if min(len(p), len(q)) < 2 or not (high := self._high(p, q)):
            return super().gcd(p, q)
        low = [j for j in range(self.variables) if j not in high]
        sides = [self.monomials(p), self.monomials(q)]
        offsets = [_from_least({m: tuple(m[j] for j in high) for m in side}) for side in sides]
        basis, coordinates = _small_coordinates(tuple(sorted({v for side in offsets for v in side.values()})))

        ring = multivariate(len(low) + len(basis), self.minimal)
        lifts = []
        for side, offset in zip(sides, offsets, strict=True):
            lift = {(*(m[j] for j in low), *coordinates[offset[m]]): a for m, a in side.items()}
            lifts.append(ring.from_monomials(_without_monomial_factor(lift)))

        image: Monomials = {}
        for m, a in ring.monomials(ring.gcd(*lifts)).items():
            exponents = dict(zip(low, m, strict=False))
            exponents |= {
                j: sum(n * b[k] for n, b in zip(m[len(low) :], basis, strict=True)) for k, j in enumerate(high)
            }
            monomial = tuple(exponents[j] for j in range(self.variables))
            image[monomial] = image.get(monomial, 0) + a
        divisor = _without_monomial_factor({m: a for m, a in image.items() if a})
        shared = [min(column) for column in zip(*sides[0], *sides[1], strict=True)]
        return self.monic(self.from_monomials({tuple(map(add, m, shared)): a for m, a in divisor.items()}))

    def divided(self, p: fmpq_mpoly, monic: fmpq_mpoly) -> fmpq_mpoly:
        if len(monic) == 1 or monic.degrees()[-1] == 0 or not self._high(p, monic):
            return super().divided(p, monic)
        # FLINT would carry multiples of the minimal polynomial down through every degree.
        quotient, leading = self.context.constant(0), monic.monomial(0)
        while not p.is_zero():
            term = self.context.term(p.leading_coefficient(), tuple(map(sub, p.monomial(0), leading)))
            quotient, p = quotient + term, p - self.reduced(term * monic)
        return quotient

    def _cancelled(self, result: Pair, f: Pair, g: Pair) -> Pair:
        """Henrici's shortcuts rest on lowest terms, so without those the whole result is cancelled once more."""
        if len(result[1]) > 1 and (self._high(*f) or self._high(*g)):
            return self.fraction(*result)
        return result

    def add(self, f: Pair, g: Pair) -> Pair:
        return self._cancelled(super().add(f, g), f, g)

    def multiply(self, f: Pair, g: Pair) -> Pair:
        return self._cancelled(super().multiply(f, g), f, g)


def _from_least(vectors: dict[Exponents, Exponents]) -> dict[Exponents, Exponents]:
    least = min(vectors.values())
    return {m: tuple(map(sub, vector, least)) for m, vector in vectors.items()}


def _without_monomial_factor(monomials: Monomials) -> Monomials:
    lowest = [min(column) for column in zip(*monomials, strict=True)]
    return {tuple(map(sub, m, lowest)): a for m, a in monomials.items()}


def _relations(vectors: Rows) -> Rows:
    """A reduced basis of the integer relations between the vectors."""
    n, weight = len(vectors), 1 << (len(vectors) + 64)
    rows = [[*(int(i == j) for j in range(n)), *(weight * c for c in vector)] for i, vector in enumerate(vectors)]
    return [list(map(int, row[:n])) for row in fmpz_mat(rows).lll().tolist() if not any(row[n:])]


@lru_cache(maxsize=256)
def _small_coordinates(vectors: tuple[Exponents, ...]) -> tuple[Rows, dict[Exponents, Exponents]]:
    """A few vectors, and each of the given ones as a small integer combination of them. One of the given ones is 0."""
    columns = list(zip(*vectors, strict=True))
    strides = [gcd(*column) or 1 for column in columns]
    degree = max((max(column) - min(column)) // stride for column, stride in zip(columns, strides, strict=True))
    if degree <= max(DEGREE, 2 * len(vectors)) or len(vectors) > _MOST_EXPONENTS:
        basis = [[stride * (i == j) for j in range(len(strides))] for i, stride in enumerate(strides)]
        return basis, {v: tuple(n // stride for n, stride in zip(v, strides, strict=True)) for v in vectors}
    rows = list(map(list, vectors))
    relations = _relations(rows)
    for size in (*_RELATION_SIZES, 1):  # at last only the relation of the vector 0 is left
        kept = [relation for relation in relations if sum(map(mul, relation, relation)) <= size]
        coordinates = _relations([[relation[i] for relation in kept] for i in range(len(rows))])
        if all(max(row) - min(row) <= DEGREE for row in coordinates):
            break
    matrix = fmpz_mat(coordinates)
    solved = fmpq_mat(matrix * matrix.transpose()).solve(fmpq_mat(matrix * fmpz_mat(rows)))
    assert matrix.transpose() * solved == fmpq_mat(rows) and all(c.q == 1 for c in solved.entries())
    basis = [[int(c.p) for c in row] for row in solved.tolist()]
    return basis, dict(zip(vectors, zip(*coordinates, strict=True), strict=True))
