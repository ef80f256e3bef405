"""Expansions Σ c_α·b^(−α) in one element b of the scale, with exact coefficients in the slower ones.

The constant term, the dominant term and the large part all come from going down the scale through such coefficients.
"""

from collections.abc import Callable
from functools import partial
from heapq import heappop, heappush
from itertools import pairwise
from typing import TypeVar

from gmpy2 import mpq

from categories import UndecidableError, limits, require_within
from categories.limits import Allowance, Exhausted, spend
from idalg.rings.extension.monomials import Number, monomial_product
from idalg.special.transseries import formulas
from idalg.special.transseries.formulas import ONE, RULES, ZERO, Formula, Generator, Word, level, remembered, total
from idalg.special.transseries.scale import ScaleElement

T = TypeVar("T")
Series = dict[Number, Formula]  # α → c_α, for all α up to some bound
Atoms = tuple[tuple["Atom", Number], ...]
NO_TERM: tuple[Word, Number] = (), mpq(0)  # the dominant term of 0


def counted_sum(products: list[Formula]) -> Formula:
    spend(sum(1 + len(f.top) * (1 + len(f.bottom)) for f in products), "this expansion")
    return total(products)


def _search(find: Callable[[], T], patience: int = 1) -> T:
    """A search within another shares the allowance of that one."""
    if Allowance.running():
        return find()
    try:
        return Allowance(400 * limits.search * patience).run(find)
    except Exhausted:
        raise _undecidable() from None


def _undecidable() -> UndecidableError:
    return UndecidableError(
        "a transseries is not zero as a formula, but the search for its first term found none; "
        "f.agrees_with(g, n) compares the first n terms, and idalg.limits.search widens the search"
    )


class Atom(Generator):
    """A generator outside the scale. It knows its own expansion in its level."""

    def __init__(self, b: ScaleElement, *arguments: Formula) -> None:
        super().__init__(RULES)
        self.level, self.arguments = b, arguments
        self.depth: int = 1 + max((g.depth for f in arguments for g in f.generators if isinstance(g, Atom)), default=0)
        require_within("nesting", 20 * self.depth, "this transseries")
        self._known: dict[Number, tuple[Number, Series]] = {}

    def lowest(self) -> Number:
        """No α of its expansion is lower."""
        return 0

    def gap(self) -> Number:
        """About the least distance between two α."""
        return min(gap(f, self.level) for f in self.arguments)

    def computed(self, exponent: Number, bound: Number) -> Series:
        raise NotImplementedError

    def series(self, exponent: Number, bound: Number) -> Series:
        """The expansion of a power of this atom."""
        known = self._known.get(exponent)
        if known is None or known[0] < bound:
            if self.is_unit or exponent == 1:
                series = self.computed(exponent, bound)
            else:
                low = self.lowest()
                series = product(
                    self.series(exponent - 1, bound - low), self.series(1, bound - (exponent - 1) * low), bound
                )
            known = self._known[exponent] = bound, series
        return known[1] if known[0] == bound else {a: c for a, c in known[1].items() if a <= bound}


# Series


def _collected(parts: dict[Number, list[Formula]]) -> Series:
    return {a: c for a, products in parts.items() if (c := counted_sum(products)).top}


def product(left: Series, right: Series, bound: Number) -> Series:
    require_within("steps", 10 * len(left) * len(right), "this expansion")
    parts: dict[Number, list[Formula]] = {}
    for a, c in left.items():
        for b, d in right.items():
            if a + b <= bound:
                parts.setdefault(a + b, []).append(c * d)
    return _collected(parts)


def recurrence(rest: Series, bound: Number, weight: Callable[[Number, Number], Number], start: Series) -> Series:
    """The g with g_α = start_α + Σ weight(α, β)·rest_β·g_(α−β), where all β are positive."""
    g: Series = {}
    queue, seen = sorted(start), set(start)
    while queue and (a := heappop(queue)) <= bound:
        require_within("steps", 10 * len(g) * len(rest), "this expansion")
        terms = [(c * g[a - b]).scaled(weight(a, b)) for b, c in rest.items() if a - b in g]
        if (coefficient := counted_sum([start.get(a, ZERO), *terms])).top:
            g[a] = coefficient
            for following in {a + b for b in rest} - seen:
                seen.add(following)
                heappush(queue, following)
    return g


def binomial_series(rest: Series, exponent: Number, bound: Number) -> Series:
    """(1 + rest)^exponent"""
    return recurrence(rest, bound, lambda a, b: (exponent * b - (a - b)) / a, {mpq(0): ONE})


def relative(series: Series, lowest: Number) -> Series:
    """The rest r in series = leading term·(1 + r). What stands before the leading term is known to be zero."""
    scale = series[lowest].inverse()
    return {a - lowest: c * scale for a, c in series.items() if a > lowest}


def times(series: Series, c: Formula, shift: Number = 0) -> Series:
    return {a + shift: d * c for a, d in series.items()}


# Fractions


@remembered
def _groups(f: Formula, b: ScaleElement) -> dict[tuple[Number, Atoms], Formula]:
    """The numerator as Σ c·b^(−α)·atoms, by α and the atoms at the level of b."""
    groups: dict[tuple[Number, Atoms], list[tuple[Word, Number]]] = {}
    for word, c in f.top.items():
        atoms = tuple((g, n) for g, n in word if g.level is b and isinstance(g, Atom))
        slower = tuple(pair for pair in word if pair[0].level is not b)
        groups.setdefault((mpq(0) - dict(word).get(b, 0), atoms), []).append((slower, c))
    return {key: RULES.polynomial(terms) for key, terms in groups.items()}


@remembered
def _factors(f: Formula) -> list[tuple[Formula, int]]:
    return [(Formula(factor), n) for factor, n in f.bottom.items()]


def _group_lowest(shift: Number, atoms: Atoms) -> Number:
    return shift + sum(g.lowest() * n for g, n in atoms)


def _shift_of_bottom(f: Formula, b: ScaleElement) -> Number:
    return -sum(n * leading(factor, b)[0] for factor, n in _factors(f) if level(factor) is b)


def lowest(f: Formula, b: ScaleElement) -> Number:
    """No α in the expansion of f is lower."""
    return min((_group_lowest(*key) for key in _groups(f, b)), default=mpq(0)) + _shift_of_bottom(f, b)


def gap(f: Formula, b: ScaleElement) -> Number:
    """About the least distance between two α, which sets the stride of a search."""
    gaps = [g.gap() for g in f.generators if isinstance(g, Atom) and g.level is b]
    for part in (f, *(factor for factor, _ in _factors(f))):
        shifts = sorted({0, *(shift for shift, _ in _groups(part, b))})
        gaps += [high - low for low, high in pairwise(shifts)]
    return min(gaps, default=mpq(1))


def as_polynomial(f: Formula, b: ScaleElement) -> tuple[Series, Formula]:
    """The part of f that is a finite sum of powers of b as it stands, and the rest."""
    if any(level(factor) is b for factor, _ in _factors(f)):
        return {}, f
    below = Formula(ONE.top, f.bottom)
    powers = {a: c * below for (a, atoms), c in _groups(f, b).items() if not atoms}
    rest = ((word, c) for word, c in f.top.items() if any(g.level is b and g is not b for g, _ in word))
    return powers, Formula(RULES.polynomial(rest).top, f.bottom)


def expansion(f: Formula, b: ScaleElement, bound: Number) -> Series:
    """The terms up to α = bound. No element of f may be more rapid than b."""
    shift = _shift_of_bottom(f, b)
    parts: dict[Number, list[Formula]] = {}
    for (start, atoms), c in _groups(f, b).items():
        width = bound - shift - _group_lowest(start, atoms)
        series, reached = ({start: c} if width >= 0 else {}), start
        for g, n in atoms if series else ():
            low = g.lowest() * n
            reached += low
            series = product(series, g.series(n, low + width), reached + width)
        for a, d in series.items():
            parts.setdefault(a + shift, []).append(d)
    series = _collected(parts)
    for factor, n in _factors(f) if series else ():
        scale = factor
        if level(factor) is b:
            (order, scale), width = leading(factor, b), bound - min(series, default=bound)
            rest = relative(expansion(factor, b, order + width), order)
            series = product(series, binomial_series(rest, -n, width), bound)
        series = times(series, scale**-n)
    return series


@remembered
def leading(f: Formula, b: ScaleElement) -> tuple[Number, Formula]:
    """The first α and c_α with c_α ≠ 0, or 0 and ``ZERO`` if f is proved to be zero."""
    return _search(lambda: _searched(f, b)) or (0, ZERO)


def _first(series: Series) -> tuple[Number, Formula] | None:
    return next(((a, series[a]) for a in sorted(series) if dominant(series[a]) is not NO_TERM), None)


def _searched(f: Formula, b: ScaleElement) -> tuple[Number, Formula] | None:
    polynomial, rest = as_polynomial(f, b)
    if not rest.top:
        return _first(polynomial)
    start, stride = lowest(f, b), gap(f, b)
    span = max(shift for shift, _ in _groups(f, b)) + _shift_of_bottom(f, b) - start
    steps = 0
    while steps * stride <= 2 * max(span, 0) + limits.search * stride:
        if (found := _first(expansion(f, b, start + steps * stride))) is not None:
            return found
        if steps == 2 and (_powers_cancel(f) or any(map(_vanishes_with_derivatives, _multiples(f)))):
            return None
        steps = 2 * steps or 1
    raise _undecidable()


def _powers_cancel(f: Formula) -> bool:
    """Whether the terms cancel once products of positive atoms are told apart by their logarithms alone."""
    classes: dict[Word, dict[Formula, Number]] = {}
    for word, c in f.top.items():
        atoms = tuple((g, n) for g, n in word if g.is_unit and not g.is_scale)
        logarithm = formulas.logarithm_of_word(atoms)
        sums = classes.setdefault(monomial_product(word, atoms, -1), {})
        # The logarithms tend to 0, so they are equal if their derivatives are.
        same = next((known for known in sums if not (known - logarithm).derivative().top), logarithm)
        sums[same] = sums.get(same, 0) + c
    return not any(c for sums in classes.values() for c in sums.values())


def _multiples(f: Formula) -> list[Formula]:
    """f, and the multiples of f in which an atom becomes an integral, which differentiation removes."""
    factors = (g.integrating_factor() for g in sorted(f.generators, key=lambda g: g.serial))
    return [f * m for m in dict.fromkeys([ONE, *factors])]


def _vanishes_with_derivatives(f: Formula) -> bool:
    """f = E(f) + ∫f′, so f is zero if its constant term and its derivative are."""
    chain = [f]
    while len(chain) < 4 and chain[-1].top and len(chain[-1].top) < 200:
        chain.append(chain[-1].derivative())
    return not chain[-1].top and not any(map(constant_term, chain[:-1]))


@remembered
def dominant(f: Formula) -> tuple[Word, Number]:
    """The dominant monomial and its coefficient, or ``NO_TERM`` if f is proved to be zero."""
    if not f.top:
        return NO_TERM
    if formulas.is_finite(f):
        word = max(f.top, key=formulas.by_growth)
        return word, f.top[word]
    if f.bottom:
        word, c = dominant(Formula(f.top))
        for factor, n in _factors(f):
            other, d = dominant(factor)
            word, c = monomial_product(word, other, -n), c / d**n
    else:
        order, coefficient = leading(f, level(f))
        word, c = dominant(coefficient)
        word = monomial_product(word, ((level(f), order),), -1)
    return (word, c) if c else NO_TERM


def constant_term(f: Formula) -> Number:
    while f.generators:
        f = expansion(f, level(f), mpq(0)).get(0, ZERO)
    return f.top.get((), mpq(0))


def large_and_constant(f: Formula) -> tuple[Formula, Number]:
    """The sum of the terms that tend to ∞, and the constant term."""
    if formulas.is_finite(f):
        return RULES.polynomial((word, c) for word, c in f.top.items() if formulas.growth(word) > 0), f.top.get(
            (), mpq(0)
        )
    terms = []
    while f.generators:
        series = expansion(f, level(f), mpq(0))
        terms += [c * level(f) ** -a for a, c in series.items() if a < 0 and dominant(c) is not NO_TERM]
        f = series.get(0, ZERO)
    return total(terms), f.top.get((), mpq(0))


def first_terms(f: Formula, n: int) -> list[Formula]:
    """The n largest terms, or all if there are fewer."""
    terms: list[Formula] = []
    while len(terms) < n and (found := _search(partial(dominant, f), 2 + n * n // 100)) is not NO_TERM:
        terms.append(formulas.term(*found))
        f -= terms[-1]
    return terms
