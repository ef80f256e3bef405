"""The linear relations over QQ among logarithms, and among angles.

LLL proposes a relation from the values, and it counts only once it is proved:

    Σ n·log(r) = 0   if Π rⁿ = 1, for positive r;
    Σ n·atan(t) = 0  if Π (1 + it)ⁿ is real, which puts the sum in π·ZZ, and a ball shows that it is less than π.

A relation that is missed leaves a zero unrecognised. It never makes two constants differ, since that takes a ball.
"""

from __future__ import annotations

from functools import lru_cache
from math import prod
from typing import TYPE_CHECKING

from flint import arb, fmpq, fmpz_mat

from idalg.constants.closed_form.symbols import PI, Kind, Symbol, merged
from idalg.numerics.precision import precision

if TYPE_CHECKING:
    from idalg.constants.closed_form.field import ClosedFormField

Combination = dict[Symbol, fmpq]

# These are brought in wherever they make a symbol needless, as π does in atan(1/2) + atan(1/3).
_AT_HAND = {Kind.LOGARITHM: [Symbol(Kind.PRIME, prime=p) for p in (2, 3, 5, 7)], Kind.ANGLE: [PI]}
_BITS_PER_COEFFICIENT = 32


def basis_of(symbols: tuple[Symbol, ...]) -> tuple[tuple[Symbol, ...], dict[Symbol, Combination]]:
    """The simplest symbols that span all, and each of the others as a combination of them."""
    expansions: dict[Symbol, Combination] = {}
    for kind, at_hand in _AT_HAND.items():
        primes = [symbol.whole for symbol in symbols if symbol.prime and kind == Kind.LOGARITHM]
        basis = list(dict.fromkeys([*at_hand, *primes]))
        for symbol in (symbol for symbol in symbols if symbol.kind == kind):
            if (relation := _relation((*basis, symbol))) is None:
                basis.append(symbol)
            else:
                *others, last = relation
                expansions[symbol] = {s: fmpq(-n, last) for s, n in zip(basis, others, strict=True) if n}
    if not expansions:
        return symbols, expansions
    used = [symbol for combination in expansions.values() for symbol in combination]
    return merged([*(symbol for symbol in symbols if symbol not in expansions), *used]), expansions


@lru_cache(maxsize=4096)
def _relation(symbols: tuple[Symbol, ...]) -> list[int] | None:
    """The coefficients of a proved relation in which the last symbol occurs."""
    size = max(min(symbol.argument._bits(), 2048) for symbol in symbols if symbol.inner is not None)
    bits = _BITS_PER_COEFFICIENT * len(symbols) + 2 * size
    with precision(4 * bits):
        values = [symbol.ball(4 * bits).real for symbol in symbols]
        if not all(value.is_finite() and abs(value) < 2**bits for value in values):
            return None
        scaled = [(value * 2**bits).mid().floor().unique_fmpz() for value in values]
        lattice = fmpz_mat([[*(int(i == j) for j in range(len(values))), x] for i, x in enumerate(scaled)])
        candidates = []
        for *row, _ in lattice.lll().tolist():
            total = sum((n * value for n, value in zip(row, values, strict=True)), arb(0))
            if row[-1] and total.contains(0) and total.rad() * 2 ** (2 * bits) < 1:
                candidates.append(list(map(int, row)))
    field = symbols[-1].argument._parent
    return next((row for row in candidates if _is_proved(dict(zip(symbols, row, strict=True)), field)), None)


def _is_proved(relation: dict[Symbol, int], field: ClosedFormField) -> bool:
    """Whether a sum that is known to be small is zero."""
    terms = [(symbol, n) for symbol, n in relation.items() if n and symbol != PI]
    if PI in relation:
        i = field._imaginary_unit
        turn = prod(((1 + (i if n > 0 else -i) * s.argument) ** abs(n) for s, n in terms), start=field.one())
        return turn.imag()._is_known_zero()
    sides = [field.one(), field.one()]
    for symbol, n in terms:
        sides[n < 0] *= (field(symbol.prime) if symbol.prime else symbol.argument) ** abs(n)
    return (sides[0] - sides[1])._is_known_zero()
