"""Linear relations among smooth functions: their products of factors with the variable span them."""

from collections.abc import Sequence
from functools import lru_cache

import sympy as sp
from flint import acb_mat

from idalg.numerics.precision import precision
from idalg.rings.base import Coordinates, Row
from idalg.special.smooth.balls import ball, excludes_zero, radius
from idalg.special.smooth.formulas import (
    Formula,
    expanded,
    has_integral,
    monomials,
    partial_fractions,
    product_to_sum,
)
from idalg.special.smooth.functions import SmoothFunction
from idalg.special.smooth.ring import SmoothFunctionRing

_LARGEST = 40


@lru_cache(maxsize=1024)
def _are_independent(family: frozenset[Formula], centre: Formula) -> bool:
    """Proved by a determinant of values near the base point."""
    reaches, n = [radius(f, centre) for f in family], len(family)
    has_integrals = any(has_integral(f) for f in family)
    if None in reaches or n > (8 if has_integrals else _LARGEST):
        return False
    points = [centre + min(reaches) * sp.Rational(2 * i + 1 - n, n + 1) + min(reaches) / (7 * n + 7) for i in range(n)]
    bits = 64 if has_integrals else 128 + 32 * n
    with precision(bits):
        return excludes_zero(acb_mat([[ball(f, bits, point) for f in family] for point in points]).det())


def _plain(f: SmoothFunction) -> Formula:
    """A sum of integrals may be a constant without looking like one."""
    is_constant = has_integral(f._formula) and f.derivative()._is_known_zero()
    return f._evaluation_()._formula if is_constant else f._formula


def coordinates(ring: SmoothFunctionRing, elements: Sequence[SmoothFunction]) -> Coordinates[SmoothFunction]:
    rows = [monomials(_plain(f)) for f in elements]
    centre = ring.base_point()._formula
    for rewrite in (product_to_sum, partial_fractions, None):
        family = list(dict.fromkeys([sp.S.One, *(g for row in rows for g in row)]))
        is_independent = _are_independent(frozenset(family), centre)
        if is_independent or rewrite is None:
            break
        rows = [monomials(expanded(sp.Add(*(c * rewrite(g) for g, c in row.items())))) for row in rows]
    places: list[Row] = [{family.index(g): ring._base.one()._new(c) for g, c in row.items()} for row in rows]
    return [ring.one()._new(g) for g in family], places, is_independent
