"""Streams of coefficients, and the loop that advances them without recursion.

A stream advances in *blocks* of many coefficients, by FLINT polynomial arithmetic. But one that is part of a recursive
definition may use only earlier coefficients of its inputs, so it advances by *steps* of one coefficient.

The methods that advance a stream are generators. They yield (input, n) to have n coefficients of an input computed,
and they change the stream only when they have a result, so that an exception or Ctrl-C leaves it right.
"""

from collections.abc import Callable, Generator, Sequence
from typing import TypeVar

from categories import DomainError, require_within
from categories.sharing import lock
from idalg.rings.base import Constant
from idalg.rings.polynomial import Polynomial
from idalg.rings.series.calculus import Ordinary

T = TypeVar("T")
Work = Generator[tuple["Stream", int], None, T]

# From so many coefficients, the growth of the rest is foreseen.
_SAMPLE = 512


class _Guesses:
    """How many of the computations under way only run ahead of what was asked for."""

    depth = 0


class Stream:
    """The coefficients of a series. None below ``valuation`` differs from zero."""

    def __init__(self, calculus: Ordinary, inputs: Sequence["Stream"] = (), valuation: int = 0) -> None:
        self.calculus, self.inputs, self.valuation = calculus, inputs, valuation
        self._roots = frozenset().union(*(stream.undefined_roots() for stream in inputs))
        self.values: list[Constant] | None = [] if self._roots else None
        self.block = (0, calculus.blocks.zero())
        self.is_busy = False

    def undefined_roots(self) -> frozenset["Recursive"]:
        """The streams below this one that still wait for their definition."""
        waiting, seen, found = list(self._roots), set(self._roots), set()
        for root in waiting:
            if root.definition is None:
                found.add(root)
            else:
                waiting += root.definition._roots - seen
                seen |= root.definition._roots
        return frozenset(found)

    def known(self) -> int:
        return max(self.block[0] if self.values is None else len(self.values), self.valuation)

    def next_block(self, n: int) -> Work[Polynomial]:
        """The polynomial of the first n coefficients."""
        raise NotImplementedError

    def next_value(self, n: int) -> Work[Constant]:
        """The n-th coefficient, once the earlier ones are known. The default computes a whole block for it."""
        return (yield from self.next_block(n + 1))[n]

    def advance(self, n: int) -> Work[None]:
        if self.values is None:
            self.block = n, (yield from self.next_block(n))
            return
        require_within("steps", n, "this many coefficients")
        zero = self.calculus.constants.zero()
        while len(self.values) < n:
            k = len(self.values)
            if k == _SAMPLE:
                early, late = (max(c._bits() for c in self.values[end - 4 : end]) for end in (k // 2, k))
                require_within("bits", n * n * (late - early - 64) // k, "this many coefficients")
            self.values.append(zero if k < self.valuation else (yield from self.next_value(k)))

    def value(self, k: int) -> Constant:
        """A coefficient that is known."""
        if k < self.valuation:
            return self.calculus.constants.zero()
        return self.block[1][k] if self.values is None else self.values[k]

    def first(self, n: int) -> Polynomial:
        """The polynomial of the first n coefficients, which are known."""
        if self.values is not None and self.block[0] < n:
            self.block = n, self.calculus.blocks._from_terms({k: c for k, c in enumerate(self.values[:n]) if c})
        return self.block[1]._low(n)

    def polynomial(self, n: int) -> Polynomial:
        with lock:
            _run(_exactly(self, n))
            return self.first(n)

    def coefficient(self, k: int) -> Constant:
        with lock:
            if k >= self.known():
                _run(ahead(self, k + 1))
            return self.value(k)


def _exactly(stream: Stream, n: int) -> Work[None]:
    yield stream, n


def ahead(stream: Stream, n: int) -> Work[None]:
    """Ask for n coefficients. Where they are wanted one after another, double the block, unless that fails."""
    if stream.values is None and stream.known() < n < 2 * stream.block[0]:
        _Guesses.depth += 1
        try:
            yield stream, 2 * stream.block[0]
        except Exception:
            pass  # whatever concerns the first n coefficients is raised again below
        finally:
            _Guesses.depth -= 1
    yield stream, n


def _run(work: Work[None]) -> None:
    stack: list[tuple[Stream | None, Work[None]]] = [(None, work)]
    error: Exception | None = None
    try:
        while stack:
            owner, work = stack[-1]
            try:
                stream, n = next(work) if error is None else work.throw(error)
            except Exception as ending:
                error = None if isinstance(ending, StopIteration) else ending
                if owner is not None:
                    owner.is_busy = False
                stack.pop()
                continue
            error = None
            if n > stream.known() and stream.is_busy:
                error = DomainError(
                    f"the definition is circular: coefficient {stream.known()} of a series depends on itself; put the "
                    "unknown under an integral or a factor x, or state its order with undefined(valuation=...)"
                )
            elif n > stream.known():
                stack.append((stream, stream.advance(n)))
                stream.is_busy = True
    finally:
        for owner, work in reversed(stack):
            work.close()
            if owner is not None:
                owner.is_busy = False
    if error is not None:
        raise error


class Finite(Stream):
    """A polynomial."""

    def __init__(self, calculus: Ordinary, polynomial: Polynomial) -> None:
        lowest = 0 if polynomial[0] else min(polynomial._terms(), default=2**62)
        super().__init__(calculus, valuation=lowest)
        self.block = (2**128, polynomial)

    def next_block(self, n: int) -> Work[Polynomial]:
        yield from ()
        return self.block[1]


class Tabulated(Stream):
    """The values of a function of n. Each is asked for once, and in order unless it lies very far out."""

    _FAR = 10**5

    def __init__(self, calculus: Ordinary, function: Callable[[int], object]) -> None:
        super().__init__(calculus)
        self.function, self.values = function, []
        self._deferred: Exception | None = None

    def next_value(self, n: int) -> Work[Constant]:
        yield from ()
        try:
            if self._deferred is not None:
                raise self._deferred
            return self.calculus.constants(self.function(n))
        except Exception as error:
            # An error met in running ahead is kept for when this coefficient is really wanted.
            self._deferred = error if _Guesses.depth else None
            raise

    def coefficient(self, k: int) -> Constant:
        far = k > self.known() + self._FAR
        return self.calculus.constants(self.function(k)) if far else super().coefficient(k)


class Recursive(Stream):
    """A stream that is given its definition later, which may refer to it."""

    def __init__(self, calculus: Ordinary, valuation: int = 0) -> None:
        super().__init__(calculus, valuation=valuation)
        self.definition: Stream | None = None
        self._roots, self.values = frozenset([self]), []

    def next_value(self, n: int) -> Work[Constant]:
        if self.definition is None:
            raise DomainError("this series depends on one that is still undefined; call its define(...) first")
        yield from ahead(self.definition, n + 1)
        if n == self.valuation and any(self.definition.value(k) for k in range(n)):
            raise DomainError(f"the definition has a term below x^{n}, against the valuation given to undefined()")
        return self.definition.value(n)


class Sum(Stream):
    def __init__(self, left: Stream, right: Stream) -> None:
        super().__init__(left.calculus, (left, right), min(left.valuation, right.valuation))

    def next_block(self, n: int) -> Work[Polynomial]:
        left, right = self.inputs
        yield left, n
        yield right, n
        return left.first(n)._add_(right.first(n))

    def next_value(self, n: int) -> Work[Constant]:
        left, right = self.inputs
        yield from ahead(left, n + 1)
        yield from ahead(right, n + 1)
        return left.value(n)._add_(right.value(n))


class Termwise(Stream):
    """The n-th coefficient is ``rule(n, a)``, where a is the source's coefficient n + offset and ``rule`` is linear.

    ``on_blocks`` does the same to a whole polynomial, faster.
    """

    def __init__(
        self,
        source: Stream,
        rule: Callable[[int, Constant], Constant],
        offset: int = 0,
        on_blocks: Callable[[Polynomial], Polynomial] | None = None,
        calculus: Ordinary | None = None,
    ) -> None:
        super().__init__(calculus or source.calculus, (source,), max(source.valuation - offset, 0))
        self.rule, self.offset, self.on_blocks = rule, offset, on_blocks

    def next_block(self, n: int) -> Work[Polynomial]:
        [source], offset = self.inputs, self.offset
        yield source, n + offset
        block = source.first(n + offset)
        if self.on_blocks is not None:
            return self.on_blocks(block)
        terms = block._terms().items()
        return self.calculus.blocks._collected((k - offset, self.rule(k - offset, c)) for k, c in terms if k >= offset)

    def next_value(self, n: int) -> Work[Constant]:
        [source] = self.inputs
        yield from ahead(source, n + self.offset + 1)
        return self.rule(n, source.value(n + self.offset))


class Head(Stream):
    """The constant that a function makes of the source's first coefficient."""

    def __init__(self, source: Stream, function: Callable[[Constant], Constant]) -> None:
        super().__init__(source.calculus, (source,))
        self.function = function

    def next_block(self, n: int) -> Work[Polynomial]:
        yield self.inputs[0], 1
        return self.calculus.blocks(self.function(self.inputs[0].value(0)))

    def next_value(self, n: int) -> Work[Constant]:
        return self.calculus.constants.zero() if n else (yield from self.next_block(1))[0]


def scaled(source: Stream, c: Constant) -> Stream:
    return Termwise(source, lambda n, a: a * c, on_blocks=lambda p: p._scaled(c))


def shifted(source: Stream, k: int) -> Stream:
    """The coefficients moved up by k places, or down and cut off."""
    return Termwise(source, lambda n, a: a, -k, lambda p: p._shifted(k))


class _Derivative(Termwise):
    """A derivative of any order in one stream, since all those between would need ever longer blocks."""

    def __init__(self, source: Stream, order: int) -> None:
        calculus = source.calculus
        on_blocks = calculus.derivative if order == 1 else None
        super().__init__(source, lambda n, a: a * calculus.weight(n + order, order), order, on_blocks)


def derivative(source: Stream) -> Stream:
    if isinstance(source, _Derivative):
        return _Derivative(source.inputs[0], source.offset + 1)
    return _Derivative(source, 1)


def integral(source: Stream) -> Stream:
    calculus = source.calculus
    return Termwise(source, lambda n, a: a / calculus.weight(n), -1, calculus.integral)
