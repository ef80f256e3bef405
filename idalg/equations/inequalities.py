"""What follows from inequalities among real constants.

Each product of parameters counts as an unknown of its own, which makes all inequalities linear, so that Fourier-Motzkin
elimination decides whether they can hold together. Products and quotients also have the signs of their factors. A
contradiction or a consequence that is found so is proved; any other goes unseen.
"""

from collections.abc import Iterable, Sequence
from math import prod
from typing import NamedTuple

from categories import require_within
from idalg.constants.closed_form.element import Constant
from idalg.constants.closed_form.positive import known_sign

_MOST_DEGREE = 32  # of a bound that is worth factoring


class Bound(NamedTuple):
    """value > 0, or else value ≥ 0. A ``text`` shows it to the user."""

    value: Constant
    is_strict: bool = True
    text: str = ""

    def negation(self) -> "Bound":
        return Bound(-self.value, not self.is_strict)


class _Row(NamedTuple):
    """Σ coefficient·unknown + number > 0, or else ≥ 0."""

    coefficients: dict[Constant, Constant]
    number: Constant
    is_strict: bool


def _row(bound: Bound) -> _Row:
    value, field = bound.value, bound.value._parent
    denominator = value._denominator()
    if (sign := known_sign(denominator)) is None:
        sign = value._sample_sign()
        return _Row({sign * value: field(sign)}, field.zero(), bound.is_strict)
    terms: dict[Constant, Constant] = {}
    for c, powers, exponent in (sign * value * denominator)._summands(0):
        factors = [*(field._power(symbol, n) for symbol, n in powers), exponent.exp()]
        unknown = prod((f for f in factors if f.parameters()), start=field.one())
        terms[unknown] = prod((f for f in factors if not f.parameters()), start=c) + terms.get(unknown, 0)
    if not all(unknown._is_real() and c._is_real() for unknown, c in terms.items()):  # the terms of a wave
        sign = value._sample_sign()
        return _Row({sign * value: field(sign)}, field.zero(), bound.is_strict)
    number = terms.pop(field.one(), field.zero())
    return _Row(terms, number, bound.is_strict)


def _without(unknown: Constant, lower: _Row, upper: _Row) -> _Row:
    """The positive combination of two rows in which the unknown cancels."""
    a, b = -upper.coefficients[unknown], lower.coefficients[unknown]
    sums = {
        x: a * lower.coefficients.get(x, 0) + b * upper.coefficients.get(x, 0)
        for x in lower.coefficients | upper.coefficients
    }
    number = a * lower.number + b * upper.number
    return _Row({x: c for x, c in sums.items() if c}, number, lower.is_strict or upper.is_strict)


def _evident_rows(unknowns: Iterable[Constant]) -> Iterable[_Row]:
    """The signs that the unknowns have by themselves, as squares do."""
    for x in unknowns:
        one, terms = x.parent().one(), [*x._summands(0), *x._summands(1)]
        if sign := known_sign(x):
            yield _Row({x: sign * one}, 0 * one, True)
        elif len(terms) == 2 and all(n % 2 == 0 for term in terms for _, n in term.powers):
            yield _Row({x: x._sample_sign() * one}, 0 * one, False)


def are_consistent(bounds: Sequence[Bound]) -> bool:
    """False only if no values satisfy them all."""
    if not _are_linearly_consistent(bounds):
        return False
    return not any(_has_wrong_factors(bound, [other for other in bounds if other is not bound]) for bound in bounds)


def _has_wrong_factors(bound: Bound, others: Sequence[Bound]) -> bool:
    """Whether the signs that the other bounds give to its factors contradict a bound."""
    value, home = bound.value, bound.value._frame
    if max(p.total_degree() for p in value._pair_in(home)) > _MOST_DEGREE:
        return False
    sign, factors = 1, []
    for polynomial, is_divisor in zip(value._pair_in(home), (False, True), strict=True):
        content, pairs = polynomial.factor()
        sign *= (content > 0) - (content < 0)
        factors += [(value._new(home, (p, home.ring.one)), m, is_divisor) for p, m in pairs]
    if len(factors) < 2 or not all(factor._is_real() for factor, _, _ in factors):
        return False

    def excludes(other: Bound) -> bool:
        return not _are_linearly_consistent([*others, other])

    for factor, m, is_divisor in factors:
        is_nonzero = bound.is_strict or is_divisor  # wherever the bound holds
        if is_nonzero and m % 2 == 0:
            continue
        own = next((s for s in (1, -1) if excludes(Bound(-s * factor, is_strict=is_nonzero))), None)
        if own is None:
            return False
        sign *= own**m
    return sign < 0


def _are_linearly_consistent(bounds: Sequence[Bound]) -> bool:
    rows = list(map(_row, bounds))
    unknowns = dict.fromkeys(x for row in rows for x in row.coefficients)
    rows += _evident_rows(unknowns)
    for x in unknowns:
        lower, upper = ([r for r in rows if sign * r.coefficients.get(x, 0) > 0] for sign in (1, -1))
        require_within("steps", 5000 * len(lower) * len(upper), "comparing these inequalities")
        rows = [row for row in rows if x not in row.coefficients] + [_without(x, a, b) for a in lower for b in upper]
    return all(row.number > 0 if row.is_strict else row.number >= 0 for row in rows)


def conflict(bounds: Sequence[Bound], *others: Bound) -> list[Bound] | None:
    """Some of the bounds that contradict the others, of which none can be left out."""
    if are_consistent([*bounds, *others]):
        return None
    needed = list(bounds)
    for bound in reversed(bounds):
        rest = [other for other in needed if other is not bound]
        needed = needed if are_consistent([*rest, *others]) else rest
    return needed
