"""Concrete values for the symbols of a generic ring that satisfy its relations, to refute what does not follow."""

import random
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice, product
from typing import NamedTuple

from gmpy2 import mpq

from categories import IdalgError, IntegroDifferentialRings, limits
from idalg.arith.linear_algebra import dot, inverse_rows
from idalg.constants.rationals import QQ
from idalg.operators.element import Operator
from idalg.operators.ring import OperatorRing
from idalg.reduction.free import INTEGRAL, VALUE, Polynomial, Word, atoms_within
from idalg.rings.base import DifferentialRing, Function
from idalg.rings.exponential import ExponentialPolynomialRing
from idalg.rings.laurent_log import LaurentLogRing
from idalg.rings.matrices import MatrixRing
from idalg.rings.polynomial import PolynomialRing

_ATTEMPTS, _ENOUGH, _RATES = 150, 12, 2
Monomial = Callable[[int, int], Function]  # the k-th power of a unit, times the n-th power of another function


class Model(NamedTuple):
    """A ring, and an element of it for each name."""

    ring: DifferentialRing
    values: dict[str, Function]

    def of_word(self, word: Word) -> Function:
        result = self.ring.one()
        for a in word:
            if not a.is_map:
                result *= self.values[a.symbol.name].derivative(a.order)
            else:
                result *= self.of_word(a.word).integral() if a.kind == INTEGRAL else self.of_word(a.word).evaluation()
        return result

    def of(self, p: Polynomial) -> Function:
        return self.ring.sum(c * self.of_word(word) for word, c in p.items())


def _names(words: Iterable[Word]) -> Iterator[tuple[str, bool]]:
    """The names in the words, and whether each stands there plainly, outside any D, Int or E."""
    for a in (a for word in words for a in word):
        yield from [] if a.is_map else [(a.symbol.name, a.order == 0)]
        yield from ((inner.symbol.name, False) for inner in atoms_within(a.word) if not inner.is_map)


@dataclass
class _Attempt:
    """Chooses some values at random, and solves the relations that are then linear for the others."""

    model: Model
    scalars: DifferentialRing
    monomial: Monomial
    relations: list[Polynomial]
    constants: tuple[str, ...]
    rng: random.Random

    def _scalar(self, is_constant: bool, is_unit: bool) -> Function:
        rng, ring = self.rng, self.scalars
        if is_constant or is_unit:
            c = rng.choice([1, -1, 2, 3])
            return c * self.monomial(0 if is_constant else rng.choice([-2, -1, 0, 0, 1, 2]), 0)
        keys = [(rng.randint(-3, 2), rng.choice([0, 0, 0, 1])) for _ in range(3)]
        return ring.sum(rng.randint(1, 3) * self.monomial(*key) for key in keys)

    def _random(self, name: str, is_bound: bool) -> Function:
        ring, is_constant = self.model.ring, name in self.constants
        is_unit = is_bound and self.rng.random() < 0.8
        if ring is self.scalars:
            is_trivial = is_bound and self.rng.random() < 0.1
            return ring(self.rng.choice([0, 1])) if is_trivial else self._scalar(is_constant, is_unit)
        a, b, c, d = (self._scalar(is_constant, False) for _ in range(4))
        if not is_unit:
            return ring([[a, b], [c, d]])
        unimodular = ring([[1, b], [0, 1]]) * ring([[1, 0], [self._scalar(is_constant, True), 1]])
        return unimodular * self._scalar(is_constant or self.rng.random() < 0.6, True)

    def _linear(self, relation: Polynomial) -> tuple[dict[str, list[tuple[Function, Function]]], Function] | None:
        """The relation as Σ left·name·right + rest, if it is linear in the names that have no value yet."""
        model, rest = self.model, self.model.ring.zero()
        terms: dict[str, list[tuple[Function, Function]]] = {}
        for word, c in relation.items():
            match [(name, is_plain) for name, is_plain in _names([word]) if name not in model.values]:
                case []:
                    rest += c * model.of_word(word)
                case [(name, True)]:
                    i = [a.symbol.name for a in word].index(name)
                    terms.setdefault(name, []).append((c * model.of_word(word[:i]), model.of_word(word[i + 1 :])))
                case _:
                    return None
        return terms, rest

    def _solve_some(self) -> bool:
        ring, values = self.model
        linear = [found for relation in self.relations if (found := self._linear(relation)) and found[0]]
        for terms, rest in linear:
            [(name, [(left, right), *more]), *others] = terms.items()
            if not others and not more and left.is_unit() and right.is_unit():
                values[name] = -left.inverse() * rest * right.inverse()
                return True
            system = [equation for equation in linear if equation[0].keys() <= terms.keys()][: len(terms)]
            if ring.is_commutative() and len(system) == len(terms):
                rows = [[ring.sum(a * b for a, b in row.get(name, ())) for name in terms] for row, _ in system]
                if (inverse := inverse_rows(rows, ring)) is not None:
                    rests = [rest for _, rest in system]
                    values.update({name: -dot(row, rests, ring) for name, row in zip(terms, inverse, strict=True)})
                    return True
        return False

    def run(self, names: list[str]) -> Model | None:
        ring, values = self.model
        bound = set(_names(word for relation in self.relations for word in relation))
        # What stands inside D, Int or E cannot be solved for, so it is mostly chosen first.
        for name in sorted(names, key=lambda name: ((name, False) not in bound) + 1.3 * self.rng.random()):
            while self._solve_some():
                pass
            values.setdefault(name, self._random(name, name in dict(bound)))
        holds = all(self.model.of(relation).is_zero() for relation in self.relations)
        if not holds or not all(values[c].is_constant() for c in self.constants):
            return None
        return Model(ring, {name: values[name] for name in names})


def models(generic: DifferentialRing, relations: list[Polynomial], with_matrices: bool) -> list[Model]:
    """Some models among the Laurent-log polynomials or the 2×2 matrices over them, the same on every run.

    If no Laurent-log polynomials meet the relations, exponential polynomials are tried in their place.
    """
    scalars: DifferentialRing = LaurentLogRing(QQ)
    if generic in IntegroDifferentialRings().MultiplicativeEvaluation():
        scalars = scalars.with_evaluation(scalars.evaluation_at(1))
    found = _search(generic, relations, scalars, lambda k, n: scalars._monomial((k, n)), with_matrices)
    if found or with_matrices:
        return found
    exponentials = ExponentialPolynomialRing(QQ)
    x = exponentials.gen()

    def monomial(rate: mpq, k: int, n: int) -> Function:
        return (k * QQ(rate) * x)._exp_() * x**n

    ratios = (abs(c / d) for relation in relations for c, d in product(relation.values(), repeat=2))
    for rate in [mpq(1), *sorted(set(ratios) - {1}, reverse=True)[:_RATES]]:  # as D(z) = 7*z asks for exp(7x)
        if found := _search(generic, relations, exponentials, partial(monomial, rate), False):
            break
    return found


def _search(
    generic: DifferentialRing,
    relations: list[Polynomial],
    scalars: DifferentialRing,
    monomial: Monomial,
    with_matrices: bool,
) -> list[Model]:
    ring = MatrixRing(scalars, 2) if with_matrices else scalars
    constants = generic.base_ring().variable_names()
    found = []
    for seed in range(_ATTEMPTS):
        attempt = _Attempt(Model(ring, {}), scalars, monomial, relations, constants, random.Random(seed))
        with suppress(IdalgError):
            if model := attempt.run([*generic.variable_names(), *constants]):
                found.append(model)
        if len(found) == (_ENOUGH // 3 if with_matrices else _ENOUGH):
            break
    return found


def values_at_origin(p: Polynomial, relations: list[Polynomial], commutative: bool) -> Iterator[Operator]:
    """The values of p at x = 0 in some models among the polynomials in x, in which each symbol is a constant.

    The constants are 0, 1 and, unless they must commute, the operators D and Int: a right inverse and no left one.
    """
    constants = OperatorRing(PolynomialRing(QQ))
    words = [word for relation in relations for word in relation]
    if any(a.kind == INTEGRAL for word in words for a in atoms_within(word)):  # those relations are not constant
        return

    def of_word(word: Word) -> Operator:
        result = constants.one()
        for a in word:
            if a.kind == INTEGRAL or a.order:
                return constants.zero()
            result *= of_word(a.word) if a.kind == VALUE else values[a.symbol.name]
        return result

    def of(q: Polynomial) -> Operator:
        return constants.sum(c * of_word(word) for word, c in q.items())

    names = sorted({name for name, _ in _names([*words, *p])})
    options = [constants.zero(), constants.one(), *(() if commutative else constants.gens()[:2])]
    for choice in islice(product(options, repeat=len(names)), limits.search):
        values = dict(zip(names, choice, strict=True))
        if all(of(relation).is_zero() for relation in relations):
            yield of(p)
