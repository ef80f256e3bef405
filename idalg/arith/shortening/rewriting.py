"""Equal forms of a fraction in generators: factored, sparse, with a rational denominator, or as a sum."""

from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from itertools import combinations
from math import prod
from operator import sub

from flint import fmpq, fmpq_mpoly

from categories import LimitError
from idalg.arith.multivariate import Exponents, Pair
from idalg.arith.shortening.generators import Generators, OutOfReach, with_square_roots
from idalg.expr.tree import Expr

Factors = list[tuple[fmpq_mpoly, int]]

_MOST_TERMS = 2000


def _primitive(p: fmpq_mpoly) -> fmpq_mpoly:
    """Without the monomial that divides it."""
    return p / p.term_content()


def factors(generators: Generators, p: fmpq_mpoly) -> Factors:
    """Monic factors, whose product is p up to a number and a monomial. None is split where that gives more terms."""
    ring, p = generators.ring, _primitive(p)
    if len(ring.monomials(p)) == 1:
        return []
    p = ring.monic(p)
    degrees = p.degrees()
    if not any(degrees[len(generators.symbols) :]):
        return _regrouped([(ring.monic(factor), int(m)) for factor, m in p.factor()[1]])
    for j in reversed(range(ring.variables)):
        if degrees[j] and not (content := _content(generators, p, j)).is_one():
            rest = ring.divided(p, content)
            if len(rest) <= len(p):
                return factors(generators, content) + factors(generators, rest)
    return [(p, 1)]


def _content(generators: Generators, p: fmpq_mpoly, place: int) -> fmpq_mpoly:
    """The gcd of the coefficients of p, as a polynomial in one generator."""
    ring = generators.ring
    common, *others = sorted(map(_primitive, generators.parts(p, [place]).values()), key=len)
    for other in others:
        if (common := ring.gcd(common, other)).is_one():
            break
    return common if others else ring.one


def _regrouped(found: Factors) -> Factors:
    """With a² − b² in place of (a − b)·(a + b)."""
    for (i, (p, m)), (j, (q, n)) in combinations(enumerate(found), 2):
        if m == n and len(p * q) <= max(len(p), len(q)):
            return _regrouped([(p * q, m), *(pair for k, pair in enumerate(found) if k not in (i, j))])
    return found


def sparse(generators: Generators, f: Pair) -> Pair:
    """The fraction, extended by binomials in constant exponentials while that saves terms: geometric sums close."""
    ring, start = generators.ring, len(generators.symbols)
    waves = sorted(generators.parts(f[1], ring.exponentials))
    if len(waves) < 3:
        return f
    for wave in waves[1:4]:
        step = (0,) * start + tuple(map(sub, wave, waves[0]))
        if _is_generic_constant(generators, step):
            up, down = generators.monomial(step)
            for binomial in (up - down, up + down):
                top, bottom = f[0] * binomial, f[1] * binomial
                if len(bottom) < len(f[1]) and len(top) + len(bottom) < len(f[0]) + len(f[1]):
                    return sparse(generators, (top, bottom))
    return f


def _is_generic_constant(generators: Generators, exponents: Exponents) -> bool:
    """Whether this exponential is a constant other than ±1, as its argument has only rationals and parameters."""
    places = [j for j, n in enumerate(exponents) if n]
    symbols = [symbol for j in places for symbol in generators.contents[j]]
    is_generic = all(symbol.kind == "name" and symbol.spelling not in ("pi", "I") for symbol in symbols)
    return len(places) == 1 and is_generic and not generators.varies[places[0]]


def rationalized(generators: Generators, f: Pair) -> Pair:
    """Without squares of square roots, and without a square root in the algebraic factor of the denominator."""
    ring = generators.ring
    algebraic = [j for j, symbol in enumerate(generators.symbols) if j in generators.roots or symbol.kind == "name"]
    others = [j for j in range(ring.variables + 1) if j not in algebraic or generators.varies[j]]
    for place in generators.roots:
        content = reduce(fmpq_mpoly.gcd, generators.parts(f[1], others).values())
        f = _extended(generators, f, content.subs(dict.fromkeys(others, 1)), place)
        # (1 + √2)·exp(a) + (√2 − 1)·exp(−a) is scaled so that cosh(a) has a rational coefficient.
        at_origin = ring.reduced(f[1].subs(dict.fromkeys(ring.exponentials, 1)))
        if len(at_origin) > 1 and not any(d > 0 for j, d in enumerate(at_origin.degrees()[:-1]) if j != place):
            f = _extended(generators, f, at_origin, place)
    return f


def _extended(generators: Generators, f: Pair, p: fmpq_mpoly, place: int) -> Pair:
    """The fraction without squares of one root, extended by the conjugate of p if p has that root and no other.

    The conjugate is not zero, since its product with p is free of roots and is seen not to be.
    """
    ring, (top, bottom) = generators.ring, f
    if [j for j in generators.roots if p.degrees()[j] > 0] == [place]:
        conjugate = _conjugate(generators, p, place)
        if not _without_squares(generators, (ring.product(p, conjugate), ring.one), place)[0].is_zero():
            top, bottom = ring.product(top, conjugate), ring.product(bottom, conjugate)
    top, bottom = _without_squares(generators, (top, bottom), place)
    if bottom.is_zero() or len(top) + len(bottom) > _MOST_TERMS:
        raise OutOfReach
    return ring.fraction(top, bottom)


def separated(generators: Generators, f: Pair) -> Pair | None:
    """The fraction with a numerator in two factors, if that is a product only by √a² = a.

    A polynomial p(y, z) is a product of one in y and one in z if p(y, z)·p(1, 1) = p(y, 1)·p(1, z) and p(1, 1) ≠ 0.
    Here y is an exponential in a variable, perhaps with a constant one, and z are the other exponentials.
    """
    ring, top, bottom = generators.ring, _primitive(f[0]), f[1]
    present = [j for j in ring.exponentials if top.degrees()[j] > 0]
    varying = [j for j in present if generators.varies[j]]
    if len(generators.roots) != 1 or len(varying) != 2:
        return None
    [place] = generators.roots

    def at_one(places: Iterable[int]) -> fmpq_mpoly:
        return ring.reduced(top.subs(dict.fromkeys(places, 1)))

    def is_zero(p: fmpq_mpoly) -> bool:
        return _without_squares(generators, (ring.reduced(p), ring.one), place)[0].is_zero()

    origin = at_one(ring.exponentials)
    others = [j for j, symbol in enumerate(generators.symbols) if j != place and origin.degrees()[j] > 0]
    if any(generators.varies[j] or generators.symbols[j].kind != "name" for j in others):
        return None
    if is_zero(origin * _conjugate(generators, origin, place)):
        return None
    constants = [j for j in present if j not in varying]
    for y in ([j, *constant] for j in varying for constant in ([], *([k] for k in constants))):
        left, right = at_one(j for j in ring.exponentials if j not in y), at_one(y)
        if ring.product(left, right) == ring.product(top, origin):
            return None  # the factors are found without this
        if is_zero(left * right - top * origin):
            sides = [_least_multiple(generators, (side, origin), place) for side in (left, right)]
            below = prod((multiplier for _, multiplier in sides), start=bottom)
            rest = rationalized(generators, (ring.product(origin, f[0].term_content()), below))
            return reduce(ring.multiply, (side for side, _ in sides), rest)
    return None


def _least_multiple(generators: Generators, f: Pair, place: int) -> tuple[Pair, fmpq_mpoly]:
    """m·f over a rational denominator, and m. It is 1 or the root, whichever leaves the smaller integers."""
    ring, (top, bottom) = generators.ring, f

    def height(choice: tuple[Pair, fmpq_mpoly]) -> fmpq:
        sizes = list(map(abs, choice[0][0].coeffs()))
        return sum(sizes) / min(sizes)

    multipliers = ring.one, ring.context.gen(place)
    return min(((_extended(generators, (m * top, bottom), bottom, place), m) for m in multipliers), key=height)


def _conjugate(generators: Generators, p: fmpq_mpoly, place: int) -> fmpq_mpoly:
    return p.compose(*(-z if j == place else z for j, z in enumerate(generators.ring.context.gens())))


def vanishes(expr: Expr) -> bool:
    """Whether the formula is zero by Euler's formula and √a² = a alone. ``False`` proves nothing."""
    try:
        formula = with_square_roots(expr)
        generators = Generators(formula, ())
        f = generators.fraction(formula)
        for place in generators.roots:
            f = _without_squares(generators, f, place)
    except (OutOfReach, LimitError):
        return False
    return f[0].is_zero() and not f[1].is_zero()


def _without_squares(generators: Generators, f: Pair, place: int) -> Pair:
    root, (above, below) = generators.ring.context.gen(place), generators.roots[place]
    most = max(int(p.degrees()[place]) for p in f) // 2

    def reduced(p: fmpq_mpoly) -> fmpq_mpoly:
        parts = generators.parts(p, [place]).items()
        terms = (part / root ** (n - n % 2) * above ** (n // 2) * below ** (most - n // 2) for (n,), part in parts)
        return sum(terms, 0 * root)

    return reduced(f[0]), reduced(f[1])


def partitions(generators: Generators, f: Pair) -> Iterator[list[Pair]]:
    """Ways to write the fraction as a sum: by the waves in the variables, and by the powers of each symbol."""
    ring, (top, bottom), start = generators.ring, f, len(generators.symbols)
    lowest = bottom.term_content().monomial(0)
    varying = [j for j in ring.exponentials if generators.varies[j]]
    growing = [j for j in varying if not generators.exponentials[j - start].is_imaginary]

    def sizes(places: list[int]) -> Callable[[Exponents], Exponents]:
        return lambda m: tuple(abs(m[j] - lowest[j]) for j in places)

    keys: list[Callable[[Exponents], Exponents]] = [
        lambda m: (any(m[j] != lowest[j] for j in varying),),
        lambda m: (any(m[j] != lowest[j] for j in range(ring.variables) if generators.varies[j]),),
        lambda m: tuple(m[j] - lowest[j] for j in growing),
        sizes(varying),
        sizes(list(ring.exponentials)),
        *(sizes([j]) for j in range(start)),
    ]
    monomials = ring.monomials(top)
    seen: list[list[list[Exponents]]] = []
    for key in keys:
        classes: dict[Exponents, list[Exponents]] = {}
        for m in monomials:
            classes.setdefault(key(m), []).append(m)
        if len(classes) > 1 and list(classes.values()) not in seen:
            seen.append(list(classes.values()))
            tops = (ring.from_monomials({m: monomials[m] for m in classes[k]}) for k in sorted(classes))
            yield [_cancelled(generators, part, bottom) for part in tops]


def _cancelled(generators: Generators, top: fmpq_mpoly, bottom: fmpq_mpoly) -> Pair:
    return sparse(generators, generators.ring.fraction(top, bottom))
