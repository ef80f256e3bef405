"""Greatest common divisors of polynomials over a number field.

In several variables the method is Encarnación's (*Computing GCDs of polynomials over algebraic number fields*): compute
modulo primes, reconstruct the fractions, and prove the result by division.
"""

from __future__ import annotations

from itertools import count
from typing import TYPE_CHECKING

import gmpy2
from flint import fmpq, fmpq_mpoly, nmod_mat, nmod_mpoly, nmod_mpoly_ctx, nmod_poly

from categories import require_within

if TYPE_CHECKING:
    from idalg.arith.multivariate import Exponents, Multivariate


def _prime_with_roots(ring: Multivariate, index: int, all_roots: bool) -> tuple[int, list[int]]:
    """The index-th large prime modulo which the minimal polynomial has a simple root, or all its roots."""
    known = ring.split_primes
    wanted = ring.minimal.degree() if all_roots else 1
    cost = max(500, ring.minimal.degree() ** 2 // 2)  # of the roots modulo one prime
    while len(found := [entry for entry in known if len(entry[1]) >= wanted]) <= index:
        p = known[-1][0] if known else 2**61
        for _ in range(64 if all_roots else 4):
            p = int(gmpy2.next_prime(p))
            roots = nmod_poly(ring.minimal.numer().coeffs(), p).roots() if ring.minimal.denom() % p else []
            known.append((p, [int(root) for root, m in roots if m == 1]))
        require_within("steps", cost * len(known), "the search for a prime that splits in this number field")
    return found[index]


def _image_gcds(
    ring: Multivariate, p: fmpq_mpoly, q: fmpq_mpoly, prime: int, roots: list[int]
) -> list[nmod_mpoly] | None:
    """The gcd for each root of the minimal polynomial, or ``None`` if a denominator or leading term vanishes."""
    context = nmod_mpoly_ctx.get(ring.context.names(), modulus=prime)
    try:
        images = [
            context.from_dict({m: int(c.p) * pow(int(c.q), -1, prime) % prime for m, c in f.terms()}) for f in (p, q)
        ]
    except ValueError:
        return None
    gcds = []
    for root in roots:
        a, b = (image.subs({"alpha": root}) for image in images)
        if any(g.is_zero() or g.monomial(0)[:-1] != f.monomial(0)[:-1] for f, g in ((p, a), (q, b))):
            return None
        gcds.append(a.gcd(b))
    return gcds


def _rational(residue: int, modulus: int) -> fmpq:
    """The fraction of least height with this residue."""
    bound, (r, next_r), (s, next_s) = gmpy2.isqrt(modulus // 2), (modulus, residue), (0, 1)
    while next_r > bound:
        quotient = r // next_r
        r, next_r, s, next_s = next_r, r - quotient * next_r, next_s, s - quotient * next_s
    return fmpq(next_r, next_s)


def _gcd_with_free_generator(p: fmpq_mpoly, q: fmpq_mpoly) -> fmpq_mpoly:
    """FLINT's gcd with α as one more variable. It divides both over the number field too, and is often all."""
    return p.gcd(q)


def _euclid(ring: Multivariate, p: fmpq_mpoly, q: fmpq_mpoly) -> fmpq_mpoly:
    while not q.is_zero():
        q = ring.monic(q)
        p, q = q, ring.reduced(p % q)
    return p


def gcd_over_number_field(ring: Multivariate, p: fmpq_mpoly, q: fmpq_mpoly) -> fmpq_mpoly:
    """The monic gcd of two polynomials of ``ring``, neither of them zero."""
    for index in count():
        prime, roots = _prime_with_roots(ring, index, all_roots=False)
        if (images := _image_gcds(ring, p, q, prime, roots[:1])) is not None:
            image = images[0]
            break
    # An image can only be too large. So a common divisor with its leading monomial is the gcd.
    if len(image) == 1:
        return ring.context.term(
            exp_vec=tuple(map(min, p.term_content().monomial(0), q.term_content().monomial(0), image.monomial(0)))
        )
    for f, other in ((p, q), (q, p)):
        if f.monomial(0)[:-1] == image.monomial(0)[:-1] and ring.quotient(other, g := ring.monic(f)) is not None:
            return g
    if (g := _gcd_with_free_generator(p, q)).monomial(0)[:-1] == image.monomial(0)[:-1]:
        return ring.monic(g)
    variables = sum(max(a, b) > 0 for a, b in zip(p.degrees()[:-1], q.degrees()[:-1], strict=True))
    if variables == 1 and max(p.degrees()) < 50:
        return _euclid(ring, p, q)
    return _reconstructed(ring, p, q, image.monomial(0))


def _reconstructed(ring: Multivariate, p: fmpq_mpoly, q: fmpq_mpoly, leading: Exponents) -> fmpq_mpoly:
    residues: dict[Exponents, int] = {}
    modulus, degree = 1, ring.minimal.degree()
    for index in count():
        prime, roots = _prime_with_roots(ring, index, all_roots=True)
        images = _image_gcds(ring, p, q, prime, roots)
        if images is None or len({g.monomial(0) for g in images}) > 1 or images[0].monomial(0) > leading:
            continue
        if images[0].monomial(0) < leading:
            leading, residues, modulus = images[0].monomial(0), {}, 1
        monomials = list({m for g in images for m in g.monoms()})
        vandermonde = nmod_mat([[pow(root, k, prime) for k in range(degree)] for root in roots], prime)
        solved = vandermonde.solve(nmod_mat([[int(g[m]) for m in monomials] for g in images], prime))
        fresh = {(*m[:-1], k): int(solved[k, j]) for j, m in enumerate(monomials) for k in range(degree)}
        lift = pow(modulus, -1, prime)
        for m in fresh.keys() | residues.keys():
            known = residues.get(m, 0)
            residues[m] = known + modulus * ((fresh.get(m, 0) - known) * lift % prime)
        modulus *= prime
        fractions = {m: _rational(residue, modulus) for m, residue in residues.items() if residue}
        # Wrong fractions use up the whole modulus, so only shorter ones are worth the division.
        if all(c.p.bit_length() + c.q.bit_length() + 16 < modulus.bit_length() for c in fractions.values()):
            g = ring.context.from_dict(fractions)
            if ring.quotient(p, g) is not None and ring.quotient(q, g) is not None:
                return g
    raise AssertionError("there are infinitely many primes")
