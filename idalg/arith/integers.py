"""Prime factors of integers, and roots modulo their powers."""

from math import prod

import gmpy2
from flint import fmpz

from categories import require_within


def prime_factors(n: int) -> dict[int, int]:
    """The factorization of a positive integer, if it is within reach."""
    found: dict[int, int] = {}
    for factor, m in fmpz(n).factor_smooth(32 if n < 2**4000 else 16):
        bits = factor.bit_length()
        require_within("steps", bits**2 // 256, "factoring this integer")
        if not factor.is_probable_prime() and not factor.is_perfect_power():
            require_within("steps", 2 ** min(bits // 8, 100), "factoring this integer")
        for p, k in [(factor, 1)] if factor.is_probable_prime() else _split(factor):
            found[int(p)] = found.get(int(p), 0) + int(m * k)
    assert prod(p**m for p, m in found.items()) == n
    return found


def _split(composite: fmpz) -> list[tuple[fmpz | int, int]]:
    for k in range(2, composite.bit_length()) if composite.is_perfect_power() else ():
        base, is_exact = gmpy2.iroot(int(composite), k)
        if is_exact:
            return [(p, k * m) for p, m in prime_factors(int(base)).items()]
    return list(composite.factor())


def without_factor(n: int, p: int) -> tuple[int, int]:
    """m and v with n = m·pᵛ, where p does not divide m."""
    rest, valuation = gmpy2.remove(n, p)
    return int(rest), int(valuation)


def lifted_root(unit: int, n: int, p: int, k: int, root: int) -> int | None:
    """An n-th root of a unit modulo pᵏ from one modulo p, if there is any, by Hensel's lemma.

    For n = m·pˢ, the n-th powers of the units that are 1 modulo p are those that are 1 modulo pˢ⁺¹; for p = 2 and
    s > 0, modulo 2ˢ⁺².
    """
    (m, s), modulus = without_factor(n, p), p**k
    if (pow(root, n, modulus) - unit) % p ** min(k, s + 1 + (p == 2 and s > 0)):
        return None
    while error := (pow(root, n, modulus) - unit) % modulus:
        root = (root - error // p**s * pow(m * pow(root, n - 1, modulus), -1, modulus)) % modulus
    return root
