"""The generators of constants other than exponentials. All of them are real."""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum
from fractions import Fraction
from math import lcm
from typing import TYPE_CHECKING, NamedTuple

from flint import acb, arb

from idalg.constants.parameter_field import sample_value

if TYPE_CHECKING:
    from idalg.constants.closed_form.element import Constant

Power = int | Fraction


class Kind(IntEnum):
    PARAMETER = 0
    PI = 1
    PRIME = 2  # the logarithm of a prime
    LOGARITHM = 3  # of any other positive constant
    ANGLE = 4  # the arc tangent of a real constant
    RADICAL = 5  # a positive constant itself, of which the generator is a root


class Symbol(NamedTuple):
    """The positive root of this ``degree`` of a value. Of two values of one kind, the lower ``rank`` is simpler."""

    kind: Kind
    parameter: str = ""
    prime: int = 0
    rank: tuple[int, ...] = ()
    inner: Constant | None = None
    degree: int = 1

    @property
    def argument(self) -> Constant:
        assert self.inner is not None
        return self.inner

    @property
    def is_number(self) -> bool:
        return self.kind != Kind.PARAMETER

    @property
    def whole(self) -> Symbol:
        """The value, and not its root."""
        return self if self.degree == 1 else self._replace(degree=1)

    def __lt__(self, other: Symbol) -> bool:  # type: ignore[override]
        if self[:4] != other[:4] or self.inner is None:
            return self[:4] < other[:4]
        return (self.argument - other.argument)._sample_sign() > 0

    def __gt__(self, other: Symbol) -> bool:  # type: ignore[override]
        return other < self

    def ball(self, bits: int) -> acb:
        """The value, with each parameter at its sample value."""
        match self.kind:
            case Kind.PARAMETER:
                value = arb(sample_value(self.parameter))
            case Kind.PI:
                value = arb.pi()
            case Kind.PRIME:
                value = arb(self.prime).log()
            case Kind.LOGARITHM:
                value = self.argument._ball(bits).real.log()
            case Kind.ANGLE:
                value = self.argument._ball(bits).real.atan()
            case Kind.RADICAL:
                value = self.argument._ball(bits).real
        return acb(value if self.degree == 1 else value.root(self.degree))


PI = Symbol(Kind.PI)
Powers = tuple[tuple[Symbol, Power], ...]


def symbol_of(kind: Kind, argument: Constant) -> Symbol:
    """Algebraic arguments rank by degree and height. Others follow, and a radical after those within it."""
    if (minimal := argument._minimal_polynomial()) is not None:
        rank: tuple[int, ...] = (0, minimal.degree(), int(sum(map(abs, minimal.numer().coeffs()))))
    else:
        depths = (symbol.rank[0] for symbol in argument._symbols() if symbol.rank)
        rank = (1 + max(depths, default=0),)
    return Symbol(kind, rank=rank, inner=argument)


def merged(symbols: Iterable[Symbol]) -> tuple[Symbol, ...]:
    """One root of each value, of which the given roots are powers; in their order."""
    degrees: dict[Symbol, int] = {}
    for symbol in symbols:
        degrees[symbol.whole] = lcm(symbol.degree, degrees.get(symbol.whole, 1))
    return tuple(symbol._replace(degree=degrees[symbol]) for symbol in sorted(degrees))
