"""Equality and hashing of operators, in ways that do not depend on a choice of basis."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from categories import IdalgError, UndecidableError, brief
from idalg.operators.words import EVALUATION, INTEGRAL, NO_FUNCTIONAL, weight
from idalg.rings.base import DifferentialRing, Function

if TYPE_CHECKING:
    from idalg.operators.element import Operator

# How many repeated integrals of 1 are tried as witnesses.
_REPEATED_INTEGRALS = 6


def _zero_test(f: Function) -> bool | None:
    """Whether f is zero, or ``None`` if that is undecided."""
    try:
        return f.is_zero()
    except UndecidableError:
        return None


def _trial_functions(ring: DifferentialRing) -> Iterator[Function]:
    f = ring.one()
    for _ in range(_REPEATED_INTEGRALS):
        yield f
        f = f.integral()
    yield from ring.some_elements()


def is_zero(operator: Operator) -> bool:
    """Zero only if its coefficients are; not zero by an independent word, or by a function that it moves."""
    for word, f in operator._terms.items():
        stands_alone = operator._is_independent or word.is_differential()
        if stands_alone and _zero_test(f) is False:
            return False
    if all(map(_zero_test, operator._terms.values())):
        return True
    if not operator._is_independent:
        for f in _trial_functions(operator.parent().coefficient_ring()):
            with suppress(IdalgError):  # a functional with no value here, or an image that may be zero
                if not operator(f).is_zero():
                    return False
    raise UndecidableError(
        f"cannot decide whether {brief(operator)} is zero in {operator.parent()}; "
        "L.agrees_with(M, n) compares two operators below x^n, and a ring of your own can supply _coordinates_"
    )


def operator_hash(operator: Operator) -> int:
    """A hash of Σ f·h·g and Σ f′·h·g for each kind of word, which are the same in every basis and in every ring."""
    alphabet, functionals = operator.parent()._alphabet, operator.parent()._maps
    summands = []
    for word, f in operator._terms.items():
        phi = word.functional if word.functional <= EVALUATION else hash(functionals[word.functional])
        if word.is_differential():
            summands.append(((phi, word.order, False), f))
        else:
            inner = weight(word, alphabet) * alphabet.function(word.g)
            summands += [((phi, word.order, False), f * inner), ((phi, word.order, True), f.derivative() * inner)]
    hashes = {kind: hash(total) for kind, total in alphabet.ring._sums(summands).items()}
    as_function = hashes.pop((NO_FUNCTIONAL, 0, False), 0)
    others = frozenset((kind, value) for kind, value in hashes.items() if value != 0)
    return hash((as_function, others)) if others else as_function


def vanishes_below(operator: Operator, n: int) -> bool:
    """Whether each coefficient and each kernel Σ f(x)·h(s)·g(t) vanishes below degree n in every variable."""
    alphabet = operator.parent()._alphabet
    ring, function = alphabet.ring, alphabet.function
    one = ring._truncated(ring.one(), 1)
    if one is None and not operator._is_independent:
        return not operator
    if one is None:
        factors = ((f, function(word.h), function(word.g)) for word, f in operator._terms.items())
        return all(any(part._vanishes_below(n) for part in parts) for parts in factors)
    summands: list[tuple[Hashable, Function]] = []  # by the word with monomials for its h and its g
    for word, f in operator._terms.items():
        g_terms = ring._truncated(function(word.g), n) if word.order == INTEGRAL else one
        for g, c in (g_terms or {}).items():
            h_terms = ring._truncated(weight(word, alphabet)._scaled(c), max(n, 1)) if word.is_initial() else {None: c}
            summands += [(word._replace(h=h, g=g), f._scaled(d)) for h, d in (h_terms or {}).items()]
    return all(total._vanishes_below(n) for total in ring._sums(summands).values())
