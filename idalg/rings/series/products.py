"""Products and compositions of streams."""

from collections.abc import Iterable
from math import isqrt

from categories import DomainError, require_within
from idalg.arith.linear_algebra import dot
from idalg.rings.base import Constant
from idalg.rings.hurwitz_product import binomial
from idalg.rings.polynomial import Polynomial
from idalg.rings.series.calculus import Hurwitz, Ordinary
from idalg.rings.series.streams import Finite, Stream, Work, ahead

# From this length on, two runs of coefficients are multiplied as polynomials.
_LONG_RUN = 8


class Product(Stream):
    """A product. By steps it is van der Hoeven's relaxed product (*Relax, but don't be too lazy*): each time the
    inputs complete a run of 2^p coefficients, its product with an early run is added to the coefficients to come."""

    def __init__(self, left: Stream, right: Stream) -> None:
        super().__init__(left.calculus, (left, right), left.valuation + right.valuation)
        self._coming: tuple[int, dict[int, Constant]] = (0, {})  # the steps taken in, and their sums for later places

    def _needs(self, n: int) -> list[tuple[Stream, int]]:
        left, right = self.inputs
        return [(left, n - right.valuation), (right, n - left.valuation)]

    def next_block(self, n: int) -> Work[Polynomial]:
        yield from self._needs(n)
        p, q = (stream.first(m) for stream, m in self._needs(n))
        return self.calculus.product(p, q, n, self.inputs[0].valuation)

    def next_value(self, n: int) -> Work[Constant]:
        for stream, m in self._needs(n + 1):
            yield from ahead(stream, m)
        left, right = self.inputs
        short = [stream for stream in self.inputs if isinstance(stream, Finite) and stream.block[1].degree() < 64]
        if not short and not isinstance(self.calculus, Hurwitz):
            return self._relaxed(n - self.valuation)
        if short:
            left, right = (left, right) if short[0] is left else (right, left)
        constants = self.calculus.constants
        places = range(left.valuation, min(n - right.valuation, left.block[1].degree() if short else n) + 1)
        factors = [left.value(k) for k in places]
        if isinstance(self.calculus, Hurwitz):
            factors = [a and a * binomial(n, k, constants) for k, a in zip(places, factors, strict=True)]
        return dot(factors, [right.value(n - k) for k in places], constants)

    def _relaxed(self, n: int) -> Constant:
        done, coming = self._coming
        if done == n:
            coming = {place: c for place, c in coming.items() if place >= n}
            size = 1
            while (n + 2) % size == 0 and 2 * size <= n + 2:
                for starts in {(size - 1, n + 1 - size), (n + 1 - size, size - 1)}:
                    for k, c in self._runs_product(starts, size):
                        coming[n + k] = coming[n + k]._add_(c) if n + k in coming else c
                size *= 2
            self._coming = n + 1, coming
        return coming.get(n, self.calculus.constants.zero())

    def _runs_product(self, starts: tuple[int, int], size: int) -> Iterable[tuple[int, Constant]]:
        a, b = (
            {k: c for k in range(size) if (c := stream.value(stream.valuation + start + k))}
            for stream, start in zip(self.inputs, starts, strict=True)
        )
        if size < _LONG_RUN:
            return [(j + k, c._mul_(d)) for j, c in a.items() for k, d in b.items()]
        blocks = self.calculus.blocks
        return blocks._from_terms(a)._mul_(blocks._from_terms(b))._terms().items()


class Composition(Stream):
    """f(g), for g without a constant term."""

    def __init__(self, outer: Stream, inner: Stream) -> None:
        super().__init__(outer.calculus, (outer, inner), outer.valuation * max(inner.valuation, 1))

    def next_block(self, n: int) -> Work[Polynomial]:
        outer, inner = self.inputs
        require_within("steps", n * isqrt(n), "this composition")
        length = (n - 1) // max(inner.valuation, 1) + 1
        yield inner, n
        if inner.value(0):
            raise DomainError(f"a series can be composed only with one whose constant term is 0, not {inner.value(0)}")
        yield outer, length
        compose = _by_integrals if isinstance(self.calculus, Hurwitz) else _by_giant_steps
        return compose(self.calculus, [outer.value(k) for k in range(length)], inner.first(n), n)


def _by_giant_steps(calculus: Ordinary, f: list[Constant], g: Polynomial, n: int) -> Polynomial:
    """Brent and Kung's method: Horner's rule in g^m, with m about the square root of the length."""
    m, blocks = isqrt(len(f)) + 1, calculus.blocks
    powers = [blocks.one()]
    for _ in range(m):
        powers.append(calculus.product(powers[-1], g, n))
    result = blocks.zero()
    for start in reversed(range(0, len(f), m)):
        chunk = blocks.sum(p._scaled(c) for p, c in zip(powers, f[start : start + m], strict=False) if c)
        result = (calculus.product(powers[m], result, n - start, m) + chunk)._low(n - start)
    return result


def _by_integrals(calculus: Ordinary, f: list[Constant], g: Polynomial, n: int) -> Polynomial:
    """The chain rule f(g) = f(0) + ∫g′·f′(g), which needs no division by factorials."""
    result, slope = calculus.blocks.zero(), calculus.derivative(g)
    for k in reversed(range(len(f))):
        result = calculus.integral(calculus.product(slope, result, n - k - 1)) + f[k]
    return result
