"""The Hurwitz product c_n = Σ binomial(n, k)·a_k·b_(n−k), by one polynomial product for each kind of constants.

A sequence is held as the polynomial Σ a_n·tⁿ.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from itertools import count
from typing import cast

import gmpy2

from categories import Parent, Rings, require_within
from idalg.constants.base import FlintPolynomial
from idalg.constants.rationals import QQ, ZZ
from idalg.constants.residues import FiniteNumber, FiniteRing, Zmod
from idalg.rings.base import Constant
from idalg.rings.basis import Terms
from idalg.rings.elementary import Number
from idalg.rings.polynomial import Polynomial, PolynomialRing

# Up to this many pairs of terms, the sum as it stands is the fastest.
_FEW_PAIRS = 400


def binomial(n: int, k: int, constants: Parent) -> Constant:
    """The binomial coefficient as a constant."""
    p, k = constants.characteristic(), min(k, n - k)
    if p and n >= p and constants.is_field():  # Lucas' theorem
        if k % p > n % p:
            return constants.zero()
        return binomial(n % p, k % p, constants) * binomial(n // p, k // p, constants)
    require_within("bits", k * n.bit_length(), "this binomial coefficient")
    return constants(gmpy2.comb(n, k))


def factorials(n: int, constants: Parent) -> Iterator[Constant]:
    """0!, 1!, …, (n − 1)! as constants."""
    if constants.characteristic() == 0:
        require_within("bits", n * n * math.log2(n + 1) / 2, "this many factorials")
    factorial = constants.one()
    for k in range(1, n + 1):
        yield factorial
        factorial = factorial * k


def hurwitz_product(a: Polynomial, b: Polynomial, n: int) -> Polynomial:
    """The terms below tⁿ."""
    ring, constants = a.parent(), a.base_ring()
    left, right = a._low(n)._terms(), b._low(n)._terms()
    n = min(n, max(left, default=0) + max(right, default=0) + 1)
    if len(left) * len(right) > max(_FEW_PAIRS, 2 * n):
        if constants in Rings().ContainingRationals():
            return ring._from_terms(_by_factorials(left, right, n, constants))
        if constants is ZZ:
            return ring(_by_factorials(_moved(left, QQ), _moved(right, QQ), n, QQ))
        if isinstance(constants, FiniteRing):
            return ring._from_terms(_in_finite_ring(left, right, n, constants))
    require_within("steps", len(left) * len(right), "this Hurwitz product")
    pairs = ((j, c, k, d) for j, c in left.items() for k, d in right.items() if j + k < n)
    return ring._collected((j + k, binomial(j + k, k, constants) * c * d) for j, c, k, d in pairs)


def _moved(terms: Mapping[int, object], constants: Parent) -> Terms:
    return {k: moved for k, c in terms.items() if (moved := constants(c))}


def _by_factorials(left: Terms, right: Terms, n: int, constants: Parent) -> Terms:
    """Where the factorials are units, the map a_k ↦ a_k/k! turns the Hurwitz product into the ordinary one."""
    ring, weights = PolynomialRing(constants, "_t"), list(factorials(n, constants))
    a, b = (ring._from_terms({k: c / weights[k] for k, c in side.items()}) for side in (left, right))
    return {k: c * weights[k] for k, c in a._mul_low(b, n)._terms().items()}


def _in_finite_ring(left: Terms, right: Terms, n: int, constants: FiniteRing) -> Terms:
    """Split the modulus into the powers of the primes below n and the rest, and join the results by the CRT."""
    modulus = rest = constants.characteristic()
    parts, p = [], 2
    while p < n and rest > 1:
        rest, e = map(int, gmpy2.remove(rest, p))
        if e:
            parts.append((p**e, p))
        p = int(gmpy2.next_prime(p))
    parts += [(rest, 0)] * (rest > 1)

    def product(a: Terms, b: Terms, p: int, ring: FiniteRing) -> Terms:
        return _by_carries(a, b, n, p, ring) if p else _by_factorials(a, b, n, ring)

    if len(parts) == 1:
        return product(left, right, parts[0][1], constants)
    result: dict[int, int] = {}
    for part, p in parts:
        ring, idempotent = Zmod(part), modulus // part * pow(modulus // part, -1, part)
        for k, c in product(_moved(left, ring), _moved(right, ring), p, ring).items():
            result[k] = result.get(k, 0) + idempotent * int(ring(c))
    return _moved(result, constants)


def _by_carries(left: Terms, right: Terms, n: int, p: int, constants: FiniteRing) -> Terms:
    """Modulo a power of the prime p.

    Write k! = p^v(k)·u(k). By Kummer's theorem binomial(j + k, k) = p^carries·u(j + k)/(u(j)·u(k)), with
    carries = v(j + k) − v(j) − v(k), which is less than the number d of digits. With a_k/u(k) at the place d·k − v(k),
    a pair lands ``carries`` places after the place of j + k, and before the next one.
    """
    digits = next(d for d in count(1) if p**d > n)
    number: Callable[[int], Number] = constants._number
    zero = number(0)
    units, places = [number(1)], [0]
    for k in range(1, n + 1):
        unit, exponent = (k, 0) if k % p else gmpy2.remove(k, p)
        units.append(units[-1] * int(unit))
        places.append(places[-1] + digits - exponent)
    require_within("bits", 4 * places[n] * (constants.one()._bits() + 8), "this Hurwitz product")

    def spread(terms: Terms) -> FlintPolynomial:
        values = [zero] * places[n]
        for k, c in terms.items():
            values[places[k]] = cast(FiniteNumber, c)._value / units[k]
        return constants._polynomials.make(values)

    product = spread(left).mul_low(spread(right), places[n])
    powers = [power for carries in range(digits) if (power := number(p**carries)) != zero]
    result: Terms = {}
    for k in range(n):
        total = product[places[k]]
        for carries in range(1, min(len(powers), places[k + 1] - places[k])):
            total += powers[carries] * product[places[k] + carries]
        if total != zero:
            result[k] = constants._wrap(total * units[k])
    return result
