"""Number fields inside the complex numbers, grown by adjoining roots of polynomials over QQ."""

from functools import lru_cache
from itertools import count
from math import comb
from typing import NamedTuple, cast

import gmpy2
from flint import acb, acb_poly, fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_poly, nmod_poly

from categories import require_within
from categories.sharing import cached_property
from idalg.arith.multivariate import inverse_modulo
from idalg.numerics.precision import Enclosure, precision, refined


@lru_cache(maxsize=1024)
def _complex_roots(coefficients: tuple[int, ...], bits: int) -> list[acb]:
    """Disjoint balls, the real roots first and rising."""
    with precision(bits):
        pairs = cast(list[tuple[acb, int]], fmpz_poly(list(coefficients)).complex_roots())  # FLINT's stub errs
    return [root for root, _ in pairs]


def only_overlap(balls: list[acb], ball: acb) -> int | None:
    places = [i for i, other in enumerate(balls) if other.overlaps(ball)]
    return places[0] if len(places) == 1 else None


class Root(NamedTuple):
    """A root of an irreducible polynomial over ZZ of degree 2 or more, by its place among the roots at 64 bits."""

    coefficients: tuple[int, ...]
    place: int

    def ball(self, bits: int) -> acb:
        coarse = _complex_roots(self.coefficients, 64)[self.place]

        def attempt(bits: int) -> acb | None:
            balls = _complex_roots(self.coefficients, bits)
            return None if (place := only_overlap(balls, coarse)) is None else balls[place]

        return refined(attempt, lambda: "which root this is", start=bits)

    def conjugate(self) -> "Root":
        return root_near(fmpz_poly(list(self.coefficients)), lambda bits: self.ball(bits).conjugate())


def roots_of(irreducible: fmpz_poly | fmpq_poly) -> list[Root]:
    primitive = fmpq_poly(irreducible).numer()
    primitive //= primitive.content() * (1 if primitive.leading_coefficient() > 0 else -1)
    require_within("steps", 10 * primitive.degree() ** 3, "an algebraic number of this degree")
    return [Root(tuple(map(int, primitive.coeffs())), place) for place in range(primitive.degree())]


def root_near(irreducible: fmpz_poly | fmpq_poly, ball: Enclosure) -> Root:
    """The root that ``ball(bits)`` encloses."""
    roots = roots_of(irreducible)
    return roots[refined(lambda bits: only_overlap([r.ball(bits) for r in roots], ball(bits)), lambda: "which root")]


def vanishing_factor(polynomial: fmpq_poly, ball: Enclosure) -> fmpq_poly:
    """The monic irreducible factor that has the root that ``ball(bits)`` encloses."""
    candidates = [factor for factor, _ in polynomial.factor()[1]]

    def attempt(bits: int) -> fmpq_poly | None:
        candidates[:] = [factor for factor in candidates if acb_poly(factor)(ball(bits)).contains(0)]
        return candidates[0] if len(candidates) == 1 else None

    factor = refined(attempt, lambda: "which factor vanishes")
    return factor / factor.leading_coefficient()


def _power_sums(monic: fmpq_poly, n: int) -> list[fmpq]:
    """The sums of the 0th to the (n − 1)st powers of the roots, by Newton's identities."""
    c, d = monic.coeffs()[::-1], monic.degree()
    sums = [fmpq(d)]
    for k in range(1, n):
        sums.append(-sum((c[i] * sums[k - i] for i in range(1, min(k, d + 1))), k * c[k] if k <= d else fmpq(0)))
    return sums


def _from_power_sums(sums: list[fmpq]) -> fmpq_poly:
    """The monic polynomial whose roots have these sums of their 0th to nth powers, by Newton's identities."""
    top_down = [fmpq(1)]
    for m in range(1, len(sums)):
        top_down.append(-sum((top_down[i] * sums[m - i] for i in range(m)), fmpq(0)) / m)
    return fmpq_poly(top_down[::-1])


def _binomial_convolution(a: list[fmpq], b: list[fmpq], n: int) -> list[fmpq]:
    return [sum((comb(m, i) * a[i] * b[m - i] for i in range(m + 1)), fmpq(0)) for m in range(n)]


class Field:
    """QQ(θ), where θ = Σ weight·root. ``images`` gives each of the roots as a polynomial in θ."""

    def __init__(self, minimal: fmpq_poly, weights: dict[Root, int], images: dict[Root, fmpq_poly]) -> None:
        self.minimal, self.weights, self.images = minimal, weights, images
        self.degree = minimal.degree()

    def ball(self, bits: int) -> acb:
        return sum((weight * root.ball(bits) for root, weight in self.weights.items()), acb(0))

    @cached_property
    def conjugate(self) -> "Field":
        """The field of the conjugates, in which the same polynomials stand for the conjugate numbers."""
        mirror = {root: root.conjugate() for root in self.images}
        if all(root == image for root, image in mirror.items()):
            return self
        weights = {mirror[root]: weight for root, weight in self.weights.items()}
        field = Field(self.minimal, weights, {mirror[root]: image for root, image in self.images.items()})
        field.conjugate = self
        return field

    @cached_property
    def _traces(self) -> list[fmpq]:
        return _power_sums(self.minimal, self.degree)

    def mean(self, a: fmpq_poly) -> fmpq:
        """The mean of the conjugates of a number: its rational part, whatever field it is seen in."""
        return sum((c * trace for c, trace in zip(a.coeffs(), self._traces, strict=False)), fmpq(0)) / self.degree

    def minimal_polynomial(self, a: fmpq_poly) -> fmpq_poly:
        rows = [a.left_shift(k) % self.minimal for k in range(self.degree)]
        characteristic = fmpq_mat([[row[j] for j in range(self.degree)] for row in rows]).charpoly()
        return characteristic // characteristic.gcd(characteristic.derivative())

    @cached_property
    def radicands(self) -> list[int]:
        """Squarefree n ≠ 1 whose square root may be in this field. One that is missing is not, or is hard to factor."""
        primes = {-1, 2}
        for root in self.images:
            factors = fmpz_poly(list(root.coefficients)).discriminant().factor_smooth(20)
            primes |= {int(p) for p, _ in factors if not p.is_square()}
        if self.degree % 2 or len(primes) > 12:
            return []
        candidates = [1]
        for p in primes:
            candidates += [n * p for n in candidates]
        # Where the field has a root modulo a prime, n must be a square modulo that prime.
        prime, idle = 2**20, 0
        coefficients, denominator = self.minimal.numer().coeffs(), self.minimal.denom()
        while idle < 10 and len(candidates) > 1:
            prime = int(gmpy2.next_prime(prime))
            if denominator % prime and any(m == 1 for _, m in nmod_poly(coefficients, prime).roots()):
                squares = [n for n in candidates if gmpy2.legendre(n, prime) >= 0]
                candidates, idle = squares, idle + 1 if squares == candidates else 0
        return sorted(candidates[1:], key=lambda n: (n < 0, abs(n)))


RATIONALS = Field(fmpq_poly([0, 1]), {}, {})


@lru_cache(maxsize=1024)
def adjoined(field: Field, root: Root) -> Field:
    """The field with one more root β, on the generator θ + kβ for the first k that tells all pairs of conjugates apart.

    Their polynomial N comes from its power sums, and β = G/N′ at the new generator, where G/N = Σ β_j/(z − θ_i − kβ_j).
    """
    if root in field.images:
        return field
    monic = fmpq_poly(list(root.coefficients)) / root.coefficients[-1]
    if field is RATIONALS:
        return Field(monic, {root: 1}, {root: fmpq_poly([0, 1])})
    for known, image in field.images.items():
        if (e := _as_power(root, known)) is not None:
            return Field(field.minimal, field.weights, field.images | {root: _powers(image, e + 1, field.minimal)[e]})
    n = field.degree * monic.degree()
    require_within("steps", 30 * n**2, "joining these algebraic numbers in one field")
    ours, theirs = _power_sums(field.minimal, n + 1), _power_sums(monic, n + 2)
    for k in count(1):
        norm = _from_power_sums(_binomial_convolution(ours, [k**i * s for i, s in enumerate(theirs)], n + 1))
        if norm.gcd(norm.derivative()).degree() == 0:
            break
    minimal = vanishing_factor(norm, lambda bits: field.ball(bits) + k * root.ball(bits))
    require_within("steps", 10 * minimal.degree() ** 3, f"a number field of degree {minimal.degree()}")
    weighted = _binomial_convolution(ours, [k**i * s for i, s in enumerate(theirs[1:])], n)
    series = fmpq_poly(norm.coeffs()[::-1]).mul_low(fmpq_poly(weighted), n)
    numerator = fmpq_poly([series[n - 1 - i] for i in range(n)])
    beta = numerator * inverse_modulo(norm.derivative() % minimal, minimal) % minimal
    powers = _powers((fmpq_poly([0, 1]) - k * beta) % minimal, field.degree, minimal)
    images = {old: combined(image, powers) for old, image in field.images.items()}
    return Field(minimal, field.weights | {root: k}, images | {root: beta})


def _as_power(root: Root, base: Root) -> int | None:
    """The k with root = base^k, if both are roots of unity and there is one."""
    order, base_order = (int(fmpz_poly(list(r.coefficients)).is_cyclotomic()) for r in (root, base))
    if not (order and base_order) or base_order % order:
        return None
    return refined(
        lambda bits: only_overlap([base.ball(bits) ** k for k in range(base_order)], root.ball(bits)), lambda: "a power"
    )


def _powers(a: fmpq_poly, n: int, minimal: fmpq_poly) -> list[fmpq_poly]:
    powers = [fmpq_poly(1)]
    while len(powers) < n:
        powers.append(powers[-1] * a % minimal)
    return powers


def combined(a: fmpq_poly, powers: list[fmpq_poly]) -> fmpq_poly:
    return sum((c * power for c, power in zip(a.coeffs(), powers, strict=False) if c), fmpq_poly())


def compositum(left: Field, right: Field) -> Field:
    large, small = sorted((left, right), key=lambda field: (field.degree, len(field.images)), reverse=True)
    for root in sorted(small.images):
        large = adjoined(large, root)
    return large


@lru_cache(maxsize=1024)
def embedding(small: Field, large: Field) -> list[fmpq_poly]:
    """The powers of the generator of a subfield, for ``combined``."""
    generator = sum((weight * large.images[root] for root, weight in small.weights.items()), fmpq_poly())
    return _powers(generator, small.degree, large.minimal)


def without_powers(radicand: fmpq, n: int) -> tuple[fmpq, fmpz]:
    """c > 0 and an integer w with radicand = cⁿ·w, where no n-th power of a small prime divides w."""
    scale, whole = fmpq(1, radicand.q), radicand.p * radicand.q ** (n - 1)
    for p, m in whole.factor_smooth(16):
        scale, whole = scale * p ** (m // n), whole // p ** (m // n * n)
    return scale, whole
