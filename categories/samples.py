"""The elements on which ``TestSuite`` tries the laws."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, islice, product
from math import prod
from typing import TYPE_CHECKING, cast

from categories.category import Law
from categories.differential_rings import DifferentialRings
from categories.element import Element
from categories.errors import UndecidableError
from categories.parent import Parent

if TYPE_CHECKING:
    from categories.interfaces import Function, Operators

Case = tuple[Element, ...]

# So many of the elements that the generators lead to are taken.
_DERIVED = 16


class Samples:
    """``elements`` or else the ring's own samples, and if ``is_widened`` also what its generators lead to."""

    def __init__(self, ring: Parent, elements: Sequence[Element] | None = None, is_widened: bool = False) -> None:
        self.ring = ring
        self.given = list(ring.some_elements() if elements is None else elements)
        self.derived: list[Element] = []
        try:
            for f in islice(_derived(ring, self.given), _DERIVED) if is_widened else ():
                if not any((f - known)._is_plainly_zero() and _are_equal(f, known) for known in self.all()):
                    self.derived.append(f)
        except Exception as error:
            raise AssertionError(
                f"the generators of {ring} give no samples: {type(error).__name__}: {error}"
            ) from error

    def all(self) -> list[Element]:
        return self.given + self.derived

    def cases(self, law: Law, most: int) -> Iterator[Case]:
        """About ``most`` tuples of values for the variables of the law."""
        pools = [self._pool(variable) for variable in law.variables]
        rng = random.Random(law.name)
        places = [place for place, pool in enumerate(pools) if pool is self.given]
        derived = self.derived[: most // 2 if len(places) == 1 else most // 4] if places else []
        if prod(map(len, pools)) <= most:
            yield from product(*pools)
        else:
            longest = max(map(len, pools))
            yield from (tuple(pool[i % len(pool)] for pool in pools) for i in range(longest))
            yield from (tuple(map(rng.choice, pools)) for _ in range(most - longest - len(derived)))
        # Each derived element takes its turn in one place, beside any others.
        wider = [self.all() if pool is self.given else pool for pool in pools]
        for turn, f in enumerate(derived):
            place = places[turn % len(places)]
            yield tuple(f if i == place else rng.choice(pool) for i, pool in enumerate(wider))

    def _pool(self, variable: str) -> Sequence[Element]:
        if variable in ("c", "d"):
            return self.ring.base_ring().some_elements()
        if variable in ("u", "v"):
            return cast("Operators", self.ring).coefficient_ring().some_elements()
        return self.given


def _are_equal(f: Element, g: Element) -> bool:
    try:
        return f == g
    except UndecidableError:
        return False


def _derived(ring: Parent, samples: Sequence[Element]) -> Iterator[Element]:
    """The generators, their derivatives, their products, and the derivatives of the samples."""
    generators, is_differential = ring.gens(), ring in DifferentialRings()
    yield from generators
    if is_differential:
        yield from (cast("Function", g).derivative() for g in generators)
    yield from (g * h for g, h in combinations_with_replacement(generators, 2))
    if is_differential:
        yield from (cast("Function", f).derivative() for f in samples)
