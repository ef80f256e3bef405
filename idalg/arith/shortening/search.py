"""The search for a short form of a formula.

A fraction in the generators is written as a product of its factors, or as a sum of simpler fractions, and each part in
turn likewise. A factor is divided by the exponential at its centre, which turns exp(2kL) − exp(2kx) into
sinh(k·(L − x)). Every form is equal to the formula by construction. The search is greedy and counts its steps.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import lru_cache, reduce
from operator import add, neg, sub
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_poly

from categories import LimitError
from idalg.arith.multivariate import Exponents, Pair, inverse_modulo
from idalg.arith.shortening.generators import Generators, OutOfReach, with_square_roots
from idalg.arith.shortening.logarithms import Logarithms
from idalg.arith.shortening.rewriting import factors, partitions, rationalized, separated, sparse
from idalg.expr.layout import Form, bracketed, coefficient, content, form_length, laid_out, length, scaled, shortest
from idalg.expr.terms import Term, factor, power
from idalg.expr.tree import Expr, call, parts

_STEPS = 2500  # terms that are looked at; the answers of textbooks take up to half as many
_DEPTH = 2  # of partitions within partitions; there are none at -1
_MOST_SUMMANDS = 16


@lru_cache(maxsize=128)
def searched(expr: Expr, variables: tuple[str, ...], positive: tuple[str, ...] | None) -> Expr:
    """The shortest form that is found, which may be the formula itself."""
    forms = [_form(expr, variables, positive, _DEPTH)]
    if (forms[0] is None or form_length(forms[0]) >= length(expr)) and 1 < len(parts(expr, "sum")) <= _MOST_SUMMANDS:
        # Many different denominators are better left apart.
        forms.append(_joined([_form(summand, variables, positive, -1) for summand in expr.children]))
    return min([expr, *(laid_out(form) for form in forms if form is not None)], key=length)


def _form(expr: Expr, variables: tuple[str, ...], positive: tuple[str, ...] | None, depth: int) -> Form | None:
    try:
        formula = with_square_roots(expr, variables)
        generators = Generators(formula, variables)
        fraction = rationalized(generators, generators.fraction(formula))
        if fraction[0].is_zero():
            return None
        search = _Search(generators, positive)
        product = separated(generators, fraction)  # the form that books give a Green's function
        return (product and search.quick(product)[0]) or search.best(sparse(generators, fraction), depth)
    except (OutOfReach, LimitError):
        return None


def _key(f: Pair) -> Hashable:
    return tuple((*p.monoms(), *((c.p, c.q) for c in p.coeffs())) for p in f)  # an fmpq is slow to hash


class _Factor(NamedTuple):
    """A polynomial that is real once it is divided by the monomial ``shift``. A divisor has a negative ``power``."""

    polynomial: fmpq_mpoly
    shift: Exponents
    power: int


class _Product(NamedTuple):
    number: fmpq
    monomial: Exponents
    factors: list[_Factor]


class _Search:
    """A method gives ``None`` where the fraction is not real, or has no form of that kind."""

    def __init__(self, generators: Generators, positive: tuple[str, ...] | None) -> None:
        self.generators, self.ring, self.start = generators, generators.ring, len(generators.symbols)
        self.is_angle = [False] * self.start + [z.is_imaginary for z in generators.exponentials]
        self.is_growth = [False] * self.start + [not z.is_imaginary for z in generators.exponentials]
        self.steps = _STEPS
        self.logarithms = Logarithms(generators, positive)
        self._expansions: dict[Hashable, Form | None] = {}
        self._quick: dict[Hashable, tuple[Form | None, _Product | None]] = {}
        self._waves: dict[Exponents, Expr] = {}
        self._monomials: dict[Exponents, Term] = {}
        self._signs: dict[Exponents, int] = {}
        # Only for the looks: a difference is turned so that it is positive for a < t < x < b, L.
        sizes = {"a": 10} | dict(zip(generators.variables, (60, 40), strict=False))
        self.sample = [fmpq(sizes.get(s.spelling, 100 + j), 100) for j, s in enumerate(generators.symbols)]
        self.sample += [fmpq(1)] * (len(generators.exponentials) + 1)
        self.roots = generators.roots
        self.shown = list(generators.symbols)
        for place, radicand in self.roots.items():
            if (inner := self.expanded(radicand)) is not None:
                self.shown[place] = call("sqrt", laid_out(inner))

    def best(self, f: Pair, depth: int) -> Form | None:
        form, product = self.quick(f)
        if depth < 0 or self.steps < 0 or len(f[0]) + len(f[1]) < 4:
            return form
        as_sum = self.as_sum(f, depth)
        as_product = product and self.written(product, lambda g: self.as_sum(g, depth))
        return shortest([form, as_product, as_sum, self.without_decay(f, depth)])

    def without_decay(self, f: Pair, depth: int) -> Form | None:
        """exp(−bx)·(…), if all terms have that exponential. The sum may then have several denominators."""
        highest, lowest, below = f[0].degrees(), f[0].term_content().degrees(), f[1].term_content().degrees()
        places = [j for j, grows in enumerate(self.is_growth) if grows and self.generators.varies[j]]
        if any(highest[j] != lowest[j] for j in places) or all(lowest[j] == below[j] for j in places):
            return None
        places += [j for j in range(self.start) if lowest[j] > 0 and self.shown[j].kind == "name"]
        common = tuple(int(lowest[j] - below[j]) if j in places else 0 for j in range(self.ring.variables))
        up, down = self.generators.monomial(common)
        form = self.best(self.ring.multiply(f, (down, up)), depth)
        if form is None:
            return None
        sign = -1 if all(term.numerator < 0 for term in form) else 1
        outside = Term(sign).times(self._symbols(common)).times(self._exponential(common))
        return [outside.times(bracketed(scaled(form, fmpq(sign))))]

    def as_sum(self, f: Pair, depth: int) -> Form | None:
        """The expansion, or else the partition that looks best at first sight."""
        ranked: list[tuple[int, int, list[Pair]]] = []
        for pieces in partitions(self.generators, f) if self.steps > 0 else ():
            if (form := _joined([self.quick(piece)[0] for piece in pieces])) is not None:
                ranked.append((form_length(form), len(ranked), pieces))
            if self.steps < 0:
                break
        chosen = sorted(ranked)[: 2 if depth == _DEPTH else 1]
        return shortest(
            [self.expanded(f), *(_joined([self.best(g, depth - 1) for g in pieces]) for *_, pieces in chosen)]
        )

    def quick(self, f: Pair) -> tuple[Form | None, _Product | None]:
        """The shortest form without partitions, and the best way to write a product."""
        if (key := _key(f)) not in self._quick:
            self.steps -= len(f[0]) + len(f[1])
            products = [
                (self.written(p, self.expanded), p) for g in self._with_roots_below(f) for p in self.products(g)
            ]
            found = [(form, product) for form, product in products if form is not None]
            form, product = min(found, key=lambda pair: form_length(pair[0]), default=(None, None))
            self._quick[key] = shortest([form, self.expanded(f)]), product
        return self._quick[key]

    def _with_roots_below(self, f: Pair) -> Iterator[Pair]:
        """The fraction, and the same with 1/√a for √a/a."""
        yield f
        for place, (above, below) in self.roots.items():
            if f[0].term_content().degrees()[place] > 0:
                root = self.ring.context.gen(place)
                yield self.ring.multiply(f, self.ring.normalized(above, below * root**2))

    # Products

    def products(self, f: Pair) -> Iterator[_Product]:
        """The fraction in factors, with several choices of the real exponential that is taken out of each."""
        ring = self.ring
        top, bottom = (ring.monomials(p) for p in f)
        number = next(iter(top.values())) * inverse_modulo(next(iter(bottom.values())), ring.minimal)
        lowest = ([min(column) for column in zip(*side, strict=True)] for side in (top, bottom))
        monomial = tuple(map(sub, *lowest))
        found = []
        for p, n in factors(self.generators, f[0]) + [(p, -n) for p, n in factors(self.generators, f[1])]:
            centre = tuple(int(d) // 2 * (j >= self.start) for j, d in enumerate(p.degrees()[:-1]))
            centre = tuple(map(add, centre, self._hidden_monomial(p)))
            unit = self._making_real(p, centre)
            number *= (inverse_modulo(unit, ring.minimal) if n > 0 else unit) ** abs(n)
            found.append(_Factor(ring.reduced(p * ring.constant(unit)), centre, n))
        if (number := number % ring.minimal).degree() > 0:
            return

        def rest(chosen: list[_Factor]) -> Exponents:
            return tuple(n + sum(g.power * g.shift[j] for g in chosen) for j, n in enumerate(monomial))

        seen = []
        for end in (None, -1, 0):  # the centre, or the exponential of the last or the first term
            chosen = [g if end is None else self._from_term(g, end) for g in found]
            left = [n * grows for n, grows in zip(rest(chosen), self.is_growth, strict=True)]
            choices = [chosen]
            for i, g in enumerate(chosen):
                if any(left) and g.power == 1 and any(g.polynomial.degrees()[self.start : -1]):
                    choices.append([*chosen[:i], g._replace(shift=tuple(map(sub, g.shift, left))), *chosen[i + 1 :]])
            for choice in choices:
                if (shifts := [g.shift for g in choice]) not in seen:
                    seen.append(shifts)
                    yield _Product(number[0], rest(choice), choice)

    def _hidden_monomial(self, p: fmpq_mpoly) -> Exponents:
        """What divides p once radicands stand for the squares of their roots, as 1/m divides k/m − w²."""
        squares = self.generators.squares.items()
        shown = [
            [m[j] + sum(m[place] // 2 * square.exponents[j] for place, square in squares) for j in range(self.start)]
            for m in (p.monoms() if squares else ())
        ]
        lowest = [min(0, *map(int, column)) for column in zip(*shown, strict=True)]
        return (*lowest, *[0] * (self.ring.variables - len(lowest)))

    def _from_term(self, g: _Factor, end: int) -> _Factor:
        term = g.polynomial.monomial(end % len(g.polynomial))
        return g._replace(shift=tuple(int(term[j]) if self.is_growth[j] else n for j, n in enumerate(g.shift)))

    def _mirrored(self, m: Exponents, centre: Sequence[int]) -> Exponents:
        return tuple(2 * c - n if turns else n for n, c, turns in zip(m, centre, self.is_angle, strict=True))

    def _making_real(self, monic: fmpq_mpoly, centre: Exponents) -> fmpq_poly:
        """The u with u·c = ū, where c is the coefficient opposite the leading one (Hilbert's theorem 90)."""
        monomials = self.ring.monomials(monic)
        c = monomials.get(self._mirrored(next(iter(monomials)), centre), fmpq_poly())
        return fmpq_poly([1 + c[0], -c[1]]) or fmpq_poly([0, 1])

    def written(
        self, product: _Product, write: Callable[[Pair], Form | None], is_argument: bool = False
    ) -> Form | None:
        """Symbols come first, then sums of them, the exponential, and sums of waves."""
        number, monomial, found = product
        if any(n and turns for n, turns in zip(monomial, self.is_angle, strict=True)):
            return None
        sums: list[tuple[Form, int, bool]] = []
        for p, shift, n in sorted(found, key=self._place):
            up, down = self.generators.monomial(shift)
            if (form := write((p * down, up))) is None:
                return None
            has_waves = any(p.degrees()[self.start : -1])
            is_negative = form[0].numerator < 0 if has_waves else p(*self.sample) < 0
            if len({term.numerator < 0 for term in form}) == 1:
                is_negative = form[0].numerator < 0
            scale = -content(form) if is_negative else content(form)
            sums.append((scaled(form, 1 / scale), n, has_waves))
            number *= scale**n

        if [n for _, n, _ in sums] == [1] and abs(number) == 1 and not any(monomial):
            return scaled(sums[0][0], number)

        def term(c: fmpq, brackets: list[tuple[Form, int, bool]]) -> Form:
            sides = [
                [_raised(form, n) for form, n, has_waves in brackets if has_waves == kind] for kind in (False, True)
            ]
            head = Term(c.p, c.q).times(self._symbols(monomial))
            return [reduce(Term.times, [*sides[0], self._exponential(monomial), *sides[1]], head)]

        forms = [term(number, sums)]
        above = [i for i, (form, n, _) in enumerate(sums) if n == 1 and len(form) > 1]
        if above and number != 1:
            form, n, has_waves = sums[i := above[-1]]
            inside = [number, abs(number)] if is_argument else []  # as in k·(x − L/2)
            for c in [*inside, fmpq(-1)] if number < 0 else inside:
                forms.append(term(number / c, [*sums[:i], (scaled(form, c), n, has_waves), *sums[i + 1 :]]))
        return shortest(forms)

    def _place(self, g: _Factor) -> tuple[object, ...]:
        degrees = g.polynomial.degrees()[:-1]
        varies = any(d and v for d, v in zip(degrees, self.generators.varies, strict=True))
        return varies, len(g.polynomial), g.polynomial.monoms(), g.polynomial.coeffs()

    # Expansions

    def _symbols(self, m: Exponents) -> Term:
        """The product of the symbols, with radicands in place of the squares of their roots."""
        if (key := m[: self.start]) in self._monomials:
            return self._monomials[key]
        number, exponents = fmpq(1), key
        for place, square in self.generators.squares.items():
            choices = []
            for k in (exponents[place] // 2, -(-exponents[place] // 2)):
                changed = [n + k * e for n, e in zip(exponents, square.exponents, strict=True)]
                changed[place] -= 2 * k
                choices.append((sum(map(abs, changed)), k, tuple(changed)))
            _, k, exponents = min(choices)
            number *= square.number**k
        powers = (power(symbol, n) for symbol, n in zip(self.shown, exponents, strict=True) if n)
        return self._monomials.setdefault(key, reduce(Term.times, powers, Term(number.p, number.q)))

    def _wave(self, function: str, vector: Exponents) -> Term:
        if not any(vector):
            return Term()
        if vector not in self._waves:
            plain, product = self.quick(self.generators.argument(vector))
            form = shortest([product and self.written(product, self.expanded, is_argument=True), plain])
            assert form is not None
            self._waves[vector] = laid_out(form)
        return factor(call(function, self._waves[vector]))

    def _exponential(self, m: Exponents) -> Term:
        return self._wave("exp", m[self.start :])

    def _sign(self, vector: Exponents) -> int:
        """Which of an argument and its negative is shown."""
        if vector not in self._signs:
            top, bottom = self.generators.argument(vector)
            value = top(*self.sample) * bottom(*self.sample) or next(n for n in vector if n)
            self._signs[vector] = 1 if value > 0 else -1
        return self._signs[vector]

    def expanded(self, f: Pair) -> Form | None:
        """A sum of coefficient times exponential times wave, if the denominator is a monomial."""
        if len(f[1]) > 1 or f[1].degrees()[-1]:
            return None
        if (key := _key(f)) not in self._expansions:
            self.steps -= len(f[0])
            self._expansions[key] = self._expansion(f[0] / f[1].leading_coefficient(), f[1].monomial(0)[:-1])
        return self._expansions[key]

    def _expansion(self, p: fmpq_mpoly, below: Exponents) -> Form | None:
        below, start = tuple(map(int, below)), self.start
        terms = {tuple(map(sub, m, below)): a for m, a in self.ring.monomials(p).items()}
        origin = [0] * self.ring.variables
        if any(terms.get(self._mirrored(m, origin), 0) != fmpq_poly([a[0], -a[1]]) for m, a in terms.items()):
            return None
        if not any(any(m[start:]) for m in terms):
            return self.logarithms.merged([Term(a[0].p, a[0].q).times(self._symbols(m)) for m, a in terms.items()])

        # Euler's formula: the real part of (a + ib)·exp(iθ) is a·cos θ − b·sin θ.
        plain: dict[_Wave, fmpq_mpoly] = {}
        for m, a in terms.items():
            growth, angle = (
                tuple(n * kept for n, kept in zip(m, kinds, strict=True))[start:]
                for kinds in (self.is_growth, self.is_angle)
            )
            if any(angle) and self._sign(angle) < 0:
                continue
            symbols = self.ring.context.term(exp_vec=(*map(add, m[:start], below), *origin[start:], 0))
            for function, c in (("cos", 2 * a[0]), ("sin", -2 * a[1])) if any(angle) else (("cos", a[0]),):
                wave = _Wave("exp", growth, function, angle)
                plain[wave] = plain.get(wave, 0) + c * symbols
        divisor = self.ring.context.term(exp_vec=(*below[:start], *origin[start:], 0))
        hyperbolic = self._hyperbolic(plain)
        return shortest(self._combination(waves, divisor) for waves in [plain, hyperbolic][: 1 + (hyperbolic != plain)])

    def _hyperbolic(self, plain: dict["_Wave", fmpq_mpoly]) -> dict["_Wave", fmpq_mpoly]:
        """With cosh g ± sinh g for exp(±g), where both signs occur."""
        found: dict[_Wave, fmpq_mpoly] = {}
        for wave, c in plain.items():
            opposite = wave._replace(growth=tuple(map(neg, wave.growth)))
            if opposite == wave or opposite not in plain:
                found[wave] = c
            elif self._sign(wave.growth) > 0:
                found[wave._replace(envelope="cosh")] = c + plain[opposite]
                found[wave._replace(envelope="sinh")] = c - plain[opposite]
        return found

    def _combination(self, waves: dict["_Wave", fmpq_mpoly], divisor: fmpq_mpoly) -> Form:
        form: Form = []
        for wave, c in waves.items():
            if not c.is_zero():
                multiple = self.quick(self.ring.fraction(c, divisor))[0]
                assert multiple is not None
                term = self._wave(wave.envelope, wave.growth).times(self._wave(wave.oscillation, wave.angle))
                # The number stands outside the brackets, where it is seen to be common to several waves.
                number = content(multiple) * (-1 if all(part.numerator < 0 for part in multiple) else 1)
                product = scaled([bracketed(scaled(multiple, 1 / number)).times(term)], number)
                form += multiple if term == Term() else product
        return form


class _Wave(NamedTuple):
    """envelope(growth)·oscillation(angle), without a factor whose argument is 0."""

    envelope: str
    growth: Exponents
    oscillation: str
    angle: Exponents


def _joined(forms: list[Form | None]) -> Form | None:
    return None if None in forms else [term for form in forms for term in form or ()]


def _raised(form: Form, n: int) -> Term:
    term = bracketed(form)
    if n == 1:
        return term
    if n == -1:
        c = 1 / coefficient(term)
        return Term(c.p, c.q, term.divisors, term.factors)
    return power(laid_out(form), n)
