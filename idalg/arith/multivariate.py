"""Polynomials and rational functions in several variables over QQ, a number field, or a prime field.

FLINT has no number fields, so the generator α of one is a last variable, kept reduced by its minimal polynomial.
"""

from functools import lru_cache
from itertools import count
from math import prod
from typing import cast

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz_mod_mpoly_ctx

from categories import require_within
from idalg.arith.modular_gcd import gcd_over_number_field

Exponents = tuple[int, ...]
Pair = tuple[fmpq_mpoly, fmpq_mpoly]  # numerator and denominator: coprime, and the latter monic
Monomials = dict[Exponents, fmpq_poly]  # the exponents of the variables → the coefficient, as a polynomial in α


def inverse_modulo(a: fmpq_poly, modulus: fmpq_poly) -> fmpq_poly:
    n = modulus.degree()
    words = (n * a.numer().height_bits() + a.degree() * modulus.numer().height_bits()) // 64  # Hadamard's bound
    if a.degree() > 0:  # FLINT takes a prime for each word
        require_within("steps", n * words * (words + 2 * n) // 200, f"an inverse in a number field of degree {n}")
    return a.xgcd(modulus)[1]


@lru_cache(maxsize=256)
def _multivariate(variables: int, minimal: tuple[fmpq | int, ...], characteristic: int) -> "Multivariate":
    return Multivariate(variables, fmpq_poly(list(minimal)), characteristic)


def multivariate(variables: int, minimal: fmpq_poly | None = None, characteristic: int = 0) -> "Multivariate":
    """The arithmetic in so many variables, over the field of the monic ``minimal``, or else over the prime field."""
    return _multivariate(variables, (0, 1) if minimal is None else tuple(minimal.coeffs()), characteristic)


class Multivariate:
    def __init__(self, variables: int, minimal: fmpq_poly, characteristic: int) -> None:
        names = (*(f"v{i}" for i in range(variables)), "alpha")
        if characteristic:  # these polynomials have the same methods
            self.context = cast(fmpq_mpoly_ctx, fmpz_mod_mpoly_ctx.get(names, modulus=characteristic))
        else:
            self.context = fmpq_mpoly_ctx.get(names, "lex")
        self.variables, self.minimal, self.characteristic = variables, minimal, characteristic
        self.one = self.context.constant(1)
        self.relation = self.constant(minimal) if minimal.degree() > 1 else None
        self.split_primes: list[tuple[int, list[int]]] = []  # kept for the modular gcd

    # Polynomials

    def constant(self, a: fmpq_poly) -> fmpq_mpoly:
        return self.from_monomials({(0,) * self.variables: a})

    def from_monomials(self, monomials: Monomials) -> fmpq_mpoly:
        terms = {(*m, k): c for m, a in monomials.items() for k, c in enumerate(a.coeffs()) if c}
        return self.context.from_dict({m: c.p for m, c in terms.items()} if self.characteristic else terms)

    def monomials(self, p: fmpq_mpoly) -> Monomials:
        """The terms from the leading one down."""
        lists: dict[Exponents, list[fmpq | int]] = {}
        for exponents, c in zip(p.monoms(), p.coeffs(), strict=True):
            *m, k = map(int, exponents)
            lists.setdefault(tuple(m), [0] * (k + 1))[k] = int(c) if self.characteristic else c
        return {m: fmpq_poly(values) for m, values in lists.items()}

    def reduced(self, p: fmpq_mpoly) -> fmpq_mpoly:
        return p if self.relation is None else p % self.relation

    def bits(self, p: fmpq_mpoly) -> int:
        """The size, judged by three of the coefficients."""
        samples = (p.coefficient(i) for i in (0, len(p) // 2, len(p) - 1) if len(p))
        return len(p) * (64 + (0 if self.characteristic else max((c.height_bits() for c in samples), default=0)))

    def product(self, p: fmpq_mpoly, q: fmpq_mpoly) -> fmpq_mpoly:
        if len(p) * len(q) > 1000:
            terms = min(len(p) * len(q), prod(int(a + b) + 1 for a, b in zip(p.degrees(), q.degrees(), strict=True)))
            require_within("bits", terms * (self.bits(p) // len(p) + self.bits(q) // len(q)), "this product")
            require_within("steps", len(p) * len(q) // 100, "this product")
        return self.reduced(p * q)

    def leading_inverse(self, p: fmpq_mpoly) -> fmpq_mpoly:
        """The inverse of the coefficient of the leading monomial in the variables."""
        *leading, degree = p.monomial(0)
        if degree == 0:
            return self.one / p.leading_coefficient()
        a = fmpq_poly([p[(*leading, k)] for k in range(degree + 1)])
        return self.constant(inverse_modulo(a, self.minimal))

    def monic(self, p: fmpq_mpoly) -> fmpq_mpoly:
        return self.reduced(p * self.leading_inverse(p))

    def quotient(self, p: fmpq_mpoly, monic: fmpq_mpoly) -> fmpq_mpoly | None:
        """The exact quotient, or ``None``."""
        if monic.is_one():
            return p
        quotient, remainder = divmod(p, monic)
        return self.reduced(quotient) if self.reduced(remainder).is_zero() else None

    def divided(self, p: fmpq_mpoly, monic: fmpq_mpoly) -> fmpq_mpoly:
        """The quotient by a known divisor."""
        return p if monic.is_one() else self.reduced(p // monic)

    def gcd(self, p: fmpq_mpoly, q: fmpq_mpoly) -> fmpq_mpoly:
        """The monic greatest common divisor."""
        if p.is_one() or q.is_one():
            return self.one
        if p.is_zero() or q.is_zero():
            return self.monic(p + q)
        degrees = p.degrees(), q.degrees()
        for single, other in ((p, q), (q, p)):
            if single.monomial(0)[:-1] == single.monomial(len(single) - 1)[:-1]:
                lowest = other.term_content().monomial(0)
                return self.context.term(exp_vec=(*map(min, single.monomial(0)[:-1], lowest[:-1]), 0))
        require_within("steps", 10 * max(*degrees[0], *degrees[1]), "cancelling this fraction")
        if degrees[0][-1] == degrees[1][-1] == 0:
            return self.monic(p.gcd(q))
        return gcd_over_number_field(self, p, q)

    # Fractions

    def normalized(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> Pair:
        """The pair for a numerator and a denominator that are coprime."""
        if top.is_zero():
            return top, self.one
        scale = self.leading_inverse(bottom)
        return (top, bottom) if scale.is_one() else (self.reduced(top * scale), self.reduced(bottom * scale))

    def fraction(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> Pair:
        g = self.gcd(top, bottom)
        return self.normalized(self.divided(top, g), self.divided(bottom, g))

    def as_constant(self, f: Pair) -> fmpq_poly | None:
        """The fraction as a polynomial in α, if no variable occurs in it."""
        top, bottom = f
        if not bottom.is_one() or any(degree > 0 for degree in top.degrees()[:-1]):
            return None
        return next(iter(self.monomials(top).values()), fmpq_poly())

    def add(self, f: Pair, g: Pair) -> Pair:
        """Henrici's sum: only what the denominators share can cancel."""
        (a, b), (c, d) = f, g
        if b == d:
            return (a + c, b) if b.is_one() else self.fraction(a + c, b)
        shared = self.gcd(b, d)
        b_rest, d_rest = self.divided(b, shared), self.divided(d, shared)
        top = self.product(a, d_rest) + self.product(c, b_rest)
        common = self.gcd(top, shared)
        return self.normalized(self.divided(top, common), self.product(b_rest, self.divided(d, common)))

    def multiply(self, f: Pair, g: Pair) -> Pair:
        (a, b), (c, d) = f, g
        if a.is_zero() or c.is_zero():
            return a * c, self.one
        left, right = self.gcd(a, d), self.gcd(c, b)
        top = self.product(self.divided(a, left), self.divided(c, right))
        return top, self.product(self.divided(b, right), self.divided(d, left))

    def over_common_denominator(self, pairs: list[Pair]) -> list[fmpq_mpoly]:
        bottom = self.one
        for _, b in pairs:
            bottom = self.product(bottom, self.divided(b, self.gcd(bottom, b)))
        return [self.product(a, self.divided(bottom, b)) for a, b in pairs]

    # Polynomials in one more variable, over the fractions

    def _wider(self) -> "Multivariate":
        return multivariate(self.variables + 1, self.minimal, self.characteristic)

    def _cleared(self, coefficients: list[Pair]) -> fmpq_mpoly:
        """The polynomial times its common denominator, with its variable as a new first one."""
        tops = enumerate(self.over_common_denominator(coefficients))
        return self._wider().from_monomials({(k, *m): a for k, top in tops for m, a in self.monomials(top).items()})

    def _monic_coefficients(self, p: fmpq_mpoly) -> list[Pair]:
        """The way back from ``_cleared``, to a monic polynomial."""
        parts: list[Monomials] = [{} for _ in range(p.degrees()[0] + 1)]
        for (k, *m), a in self._wider().monomials(p).items():
            parts[k][tuple(m)] = a
        polynomials = list(map(self.from_monomials, parts))
        return [self.fraction(c, polynomials[-1]) for c in polynomials]

    def polynomial_gcd(self, left: list[Pair], right: list[Pair]) -> list[Pair]:
        """The monic gcd. By Gauss's lemma it is that of the cleared polynomials."""
        return self._monic_coefficients(self._wider().gcd(self._cleared(left), self._cleared(right)))

    def factors(self, coefficients: list[Pair]) -> list[tuple[list[Pair], int]]:
        """The monic irreducible factors with their multiplicities."""
        found = self._wider()._factors_in_first_variable(self._cleared(coefficients))
        return [(self._monic_coefficients(factor), multiplicity) for factor, multiplicity in found]

    def _cost_of_norm(self, p: fmpq_mpoly) -> int:
        """The subresultants of p and the minimal polynomial have about m² coefficients, up to the size of the norm."""
        n, degree, m = self.minimal.degree(), int(p.degrees()[0]), int(p.degrees()[-1])
        bits = n * max(c.height_bits() for c in p.coeffs()) + m * self.minimal.numer().height_bits()
        return m * m * n * degree * bits // 200

    def _factors_in_first_variable(self, p: fmpq_mpoly) -> list[tuple[fmpq_mpoly, int]]:
        """Trager's method: where the norm is squarefree, its factors over QQ meet p in the factors of p."""
        if self.relation is None:
            return [(factor, int(m)) for factor, m in p.factor()[1] if factor.degrees()[0] > 0]
        r, *others, alpha = self.context.gens()
        require_within("steps", 10 * (p.degrees()[0] * self.minimal.degree()) ** 2, "factoring this polynomial")
        squarefree = self.divided(p, self.gcd(p, p.derivative(0)))
        for shift in count():
            shifted = self.reduced(squarefree.compose(r - shift * alpha, *others, alpha))
            require_within("steps", self._cost_of_norm(shifted), "factoring over this number field")
            norm = self.relation.resultant(shifted, "alpha")
            pieces = [(piece, m) for piece, m in norm.factor()[1] if piece.degrees()[0] > 0]
            if all(m == 1 for _, m in pieces):
                break
        found = []
        for piece, _ in pieces:
            factor = self.gcd(squarefree, self.reduced(piece.compose(r + shift * alpha, *others, alpha)))
            multiplicity = 0
            while (rest := self.quotient(p, factor)) is not None:
                p, multiplicity = rest, multiplicity + 1
            found.append((factor, multiplicity))
        return found

    def integer_roots(self, coefficients: list[Pair]) -> dict[int, int]:
        """An integer is a root of each polynomial over QQ that goes with one monomial."""
        rows: dict[Exponents, list[fmpq | int]] = {}
        for k, top in enumerate(self.over_common_denominator(coefficients)):
            for monomial, c in top.terms():
                rows.setdefault(monomial, [0] * len(coefficients))[k] = c
        common = fmpq_poly()
        for row in rows.values():
            common = common.gcd(fmpq_poly(row))
        return {int(root.p): int(m) for root, m in common.roots() if root.q == 1}
