"""The inverse, roots and the elementary functions of a stream.

In blocks they come from Newton's iteration, which goes on from the coefficients already known. Inside a recursive
definition they come from their algebraic or differential equations.
"""

from collections.abc import Callable

from categories import DomainError, require_within
from idalg.constants.functions import exp, log
from idalg.rings.base import Constant
from idalg.rings.polynomial import Polynomial
from idalg.rings.series.calculus import Conic, Ordinary
from idalg.rings.series.products import Product
from idalg.rings.series.streams import (
    Finite,
    Head,
    Recursive,
    Stream,
    Sum,
    Termwise,
    Work,
    derivative,
    integral,
    scaled,
    shifted,
)

Blocks = tuple[Polynomial, ...]


def _doublings(known: int, n: int) -> list[tuple[int, int]]:
    """The pairs (m, n), with n ≤ 2m, that lead from ``known`` coefficients to n."""
    pairs = []
    while n > known:
        pairs.append((max((n + 1) // 2, known), n))
        n = pairs[-1][0]
    return pairs[::-1]


def _better_inverse(calculus: Ordinary, f: Polynomial, h: Polynomial, known: int, wanted: int) -> Polynomial:
    """h ← h + h·(1 − f·h)"""
    for m, n in _doublings(known, wanted):
        h += calculus.product(1 - calculus.product(f, h, n), h, n, m)
    return h


class _Newton(Stream):
    """A function of one stream. Its state is the number of correct coefficients, and the result with its companions."""

    def __init__(self, source: Stream) -> None:
        super().__init__(source.calculus, (source,))
        self.state: tuple[int, Blocks] = 0, ()

    def start(self, c: Constant) -> tuple[Constant, ...]:
        """The first coefficients of the result and its companions, for the constant term c."""
        raise NotImplementedError

    def step(self, f: Polynomial, m: int, n: int, blocks: Blocks) -> Blocks:
        """The result and its companions, taken from m correct coefficients to n."""
        raise NotImplementedError

    def next_block(self, n: int) -> Work[Polynomial]:
        require_within("steps", n, "this many coefficients")
        [source] = self.inputs
        yield source, n
        if not self.state[0]:
            self.state = 1, tuple(map(self.calculus.blocks, self.start(source.value(0))))
        known, blocks = self.state
        for m, length in _doublings(known, n):
            before, blocks = blocks[0], self.step(source.first(length), m, length, blocks)
            self.state = length, blocks
            if length > 128 and 8 * length < n and before.degree() > m // 2:
                before._check_growth(before, blocks[0], length, n, "this many coefficients")
        return blocks[0]._low(n)


class _Inverse(_Newton):
    def start(self, c: Constant) -> tuple[Constant, ...]:
        return (c.inverse(),)

    def step(self, f: Polynomial, m: int, n: int, blocks: Blocks) -> Blocks:
        return (_better_inverse(self.calculus, f, blocks[0], m, n),)


class _Exponential(_Newton):
    """g ← g + g·∫(f′·g − g′)/g. Its companion is 1/g, which is right up to its degree."""

    def start(self, c: Constant) -> tuple[Constant, ...]:
        return exp(c), exp(-c)

    def step(self, f: Polynomial, m: int, n: int, blocks: Blocks) -> Blocks:
        (g, h), calculus = blocks, self.calculus
        h = _better_inverse(calculus, g, h, h.degree() + 1, n - m)
        defect = calculus.product(calculus.derivative(f), g, n - 1) - calculus.derivative(g)
        change = calculus.integral(calculus.product(defect, h, n - 1, m - 1))
        return g + calculus.product(change, g, n, m), h


class _Cosine(_Newton):
    """The iteration for the exponential, on z = cosine(f) + j·sine(f), whose inverse is its conjugate."""

    def __init__(self, source: Stream, conic: Conic) -> None:
        super().__init__(source)
        self.conic = conic

    def start(self, c: Constant) -> tuple[Constant, ...]:
        return self.conic.cosine(c), self.conic.sine(c)

    def step(self, f: Polynomial, m: int, n: int, blocks: Blocks) -> Blocks:
        (c, s), calculus, square = blocks, self.calculus, self.conic.square
        product, slope = calculus.product, calculus.derivative(f)

        def times(a: Polynomial, b: Polynomial, sine: Polynomial, length: int, valuation: int) -> Blocks:
            """(a + j·b)·(c + j·sine)"""
            ac, bs, as_, bc = (product(p, q, length, valuation) for p, q in ((a, c), (b, sine), (a, sine), (b, c)))
            return ac + square * bs, as_ + bc

        real = square * product(slope, s, n - 1) - calculus.derivative(c)
        imaginary = product(slope, c, n - 1) - calculus.derivative(s)
        real, imaginary = map(calculus.integral, times(real, imaginary, -s, n - 1, m - 1))
        real, imaginary = times(real, imaginary, s, n, m)
        return c + real, s + imaginary


class _Sine(Stream):
    def __init__(self, cosine: _Cosine) -> None:
        super().__init__(cosine.calculus, (cosine,))
        self.cosine = cosine

    def next_block(self, n: int) -> Work[Polynomial]:
        yield self.cosine, n
        return self.cosine.state[1][1]._low(n)


class _Root(_Newton):
    """g ← g + (f − g^k)/(k·g^(k−1))"""

    def __init__(self, source: Stream, k: int) -> None:
        super().__init__(source)
        self.k = k

    def start(self, c: Constant) -> tuple[Constant, ...]:
        return (c._root_(self.k),)

    def step(self, f: Polynomial, m: int, n: int, blocks: Blocks) -> Blocks:
        [g], calculus = blocks, self.calculus
        power = g
        for bit in f"{self.k - 1:b}"[1:]:
            power = calculus.product(power, power, n)
            power = calculus.product(power, g, n) if bit == "1" else power
        slope = self.k * power
        reciprocal = _better_inverse(calculus, slope, calculus.blocks(slope[0].inverse()), 1, n - m)
        return (g + calculus.product(f - calculus.product(power, g, n), reciprocal, n, m),)


def _growing(f: Stream, start: Callable[[Constant], Constant], slope: Stream) -> Stream:
    """The stream with the first coefficient start(f(0)) and the derivative f′·slope."""
    return Sum(Head(f, start), integral(Product(derivative(f), slope)))


def _inverse_of_head(c: Constant) -> Constant:
    if not c.is_unit():
        raise DomainError(f"the definition divides by a series whose constant term {c} is no unit")
    return c.inverse()


def _tail(f: Stream) -> Stream:
    """f − f(0)"""
    return shifted(shifted(f, -1), 1)


def inverse(f: Stream) -> Stream:
    if not f.undefined_roots():
        return _Inverse(f)
    # h = 1/f(0) − (f − f(0))·h/f(0)
    h, head = Recursive(f.calculus), Head(f, _inverse_of_head)
    tail = Termwise(_tail(f), lambda n, a: -a)
    h.definition = Sum(head, Product(head, Product(tail, h)))
    return h


def exponential(f: Stream) -> Stream:
    if not f.undefined_roots():
        return _Exponential(f)
    g = Recursive(f.calculus)
    g.definition = _growing(f, exp, g)
    return g


def logarithm(f: Stream) -> Stream:
    return _growing(f, log, inverse(f))


def cosine_and_sine(f: Stream, conic: Conic) -> tuple[Stream, Stream]:
    if not f.undefined_roots():
        cosine = _Cosine(f, conic)
        return cosine, _Sine(cosine)
    c, s = Recursive(f.calculus), Recursive(f.calculus)
    c.definition = _growing(f, conic.cosine, scaled(s, f.calculus.constants(conic.square)))
    s.definition = _growing(f, conic.sine, c)
    return c, s


def root(f: Stream, k: int) -> Stream:
    if not f.undefined_roots():
        return _Root(f, k)
    # g = a + (f − f(0))/q_k for a = g(0), where q_m = (g^m − a^m)/(g − a). Unlike an integral, this divides only by k.
    g, a = Recursive(f.calculus), Head(f, lambda c: c._root_(k))
    q: Stream = Finite(f.calculus, f.calculus.blocks.one())
    g_m: Stream = g
    a_m: Stream = a
    for bit in f"{k:b}"[1:]:
        q, g_m, a_m = Product(q, Sum(g_m, a_m)), Product(g_m, g_m), Product(a_m, a_m)
        if bit == "1":
            q, g_m, a_m = Sum(g_m, Product(a, q)), Product(g_m, g), Product(a_m, a)
    g.definition = Sum(a, Product(_tail(f), inverse(q)))
    return g
