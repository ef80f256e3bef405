"""Concrete values for the symbols of a generic ring that satisfy its relations, to refute what does not follow."""

import random
from collections.abc import Iterator
from typing import Any, NamedTuple

from categories import IdalgError
from idalg.arith.linear_algebra import dot, inverse_rows
from idalg.constants.rationals import QQ
from idalg.reduction.free import CONSTANT, FUNCTION, INTEGRAL, Atom, Polynomial, Word
from idalg.rings.laurent_log import LaurentLogRing
from idalg.rings.matrices import MatrixRing

_ATTEMPTS, _ENOUGH = 150, 12


class Model(NamedTuple):
    """A ring, and an element of it for each name."""

    ring: Any
    values: dict[str, Any]

    def of_word(self, word: Word) -> Any:
        result = self.ring.one()
        for a in word:
            if a.kind in (CONSTANT, FUNCTION):
                result *= self.values[a.name[1]].derivative(a.order)
            else:
                result *= self.of_word(a.word).integral() if a.kind == INTEGRAL else self.of_word(a.word).evaluation()
        return result

    def of(self, p: Polynomial) -> Any:
        return self.ring.sum(c * self.of_word(word) for word, c in p.items())


def _names(word: Word) -> Iterator[tuple[str, bool]]:
    """The names in a word, and whether each stands there plainly, outside any D, Int or E."""
    for a in word:
        if a.kind in (CONSTANT, FUNCTION):
            yield a.name[1], a.order == 0
        yield from ((name, False) for name, _ in _names(a.word))


class _Attempt:
    """Chooses some values at random, and solves the relations that are then linear for the others."""

    def __init__(
        self, ring: Any, scalars: Any, relations: list[Polynomial], constants: Any, rng: random.Random
    ) -> None:
        self.model, self.scalars, self.relations, self.constants, self.rng = (
            Model(ring, {}),
            scalars,
            relations,
            constants,
            rng,
        )

    def _scalar(self, is_constant: bool, is_unit: bool) -> Any:
        rng, ring = self.rng, self.scalars
        if is_constant or is_unit:
            return rng.choice([1, -1, 2, 3]) * ring.monomial(
                (0 if is_constant else rng.choice([-2, -1, 0, 0, 1, 2]), 0)
            )
        keys = [(rng.randint(-3, 2), rng.choice([0, 0, 0, 1])) for _ in range(3)]
        return ring.sum(rng.randint(1, 3) * ring.monomial(key) for key in keys)

    def _random(self, name: str) -> Any:
        ring, is_constant = self.model.ring, name in self.constants
        is_bound = any(name in dict(_names(word)) for relation in self.relations for word in relation)
        is_unit = is_bound and self.rng.random() < 0.8
        if ring is self.scalars:
            return (
                self.rng.choice([0, 1]) * ring.one()
                if is_bound and self.rng.random() < 0.1
                else self._scalar(is_constant, is_unit)
            )
        a, b, c, d = (self._scalar(is_constant, False) for _ in range(4))
        if not is_unit:
            return ring([[a, b], [c, d]])
        return (
            ring([[1, b], [0, 1]])
            * ring([[1, 0], [self._scalar(is_constant, True), 1]])
            * self._scalar(is_constant or self.rng.random() < 0.6, True)
        )

    def _linear(self, relation: Polynomial) -> tuple[dict[str, list[Any]], Any] | None:
        """The relation as Σ left·name·right + rest, if it is linear in the names that have no value yet."""
        model, terms = self.model, {}  # type: ignore[var-annotated]
        rest = model.ring.zero()
        for word, c in relation.items():
            unknown = [(name, is_plain) for name, is_plain in _names(word) if name not in model.values]
            if not unknown:
                rest += c * model.of_word(word)
                continue
            if len(unknown) > 1 or not unknown[0][1]:
                return None
            i = next(i for i, a in enumerate(word) if _is_named(a, unknown[0][0]))
            terms.setdefault(unknown[0][0], []).append((c * model.of_word(word[:i]), model.of_word(word[i + 1 :])))
        return terms, rest

    def _solve_some(self) -> bool:
        model, ring = self.model, self.model.ring
        linear = [found for relation in self.relations if (found := self._linear(relation)) and found[0]]
        for terms, rest in linear:
            [(name, pairs), *others] = terms.items()
            if not others and len(pairs) == 1 and all(side.is_unit() for side in pairs[0]):
                model.values[name] = -pairs[0][0].inverse() * rest * pairs[0][1].inverse()
                return True
            system = [equation for equation in linear if equation[0].keys() <= terms.keys()][: len(terms)]
            if ring.is_commutative() and len(system) == len(terms):
                rows = [[ring.sum(a * b for a, b in row.get(name, ())) for name in terms] for row, _ in system]
                if (inverse := inverse_rows(rows, ring)) is not None:
                    model.values.update(
                        {n: -dot(row, [r for _, r in system], ring) for n, row in zip(terms, inverse, strict=True)}
                    )
                    return True
        return False

    def run(self, names: list[str]) -> Model | None:
        model = self.model
        # What stands inside D, Int or E cannot be solved for, so it is mostly chosen first.
        inside = {name for relation in self.relations for word in relation for name, plain in _names(word) if not plain}
        for name in sorted(names, key=lambda name: (name not in inside) + 1.3 * self.rng.random()):
            while self._solve_some():
                pass
            model.values.setdefault(name, self._random(name))
        holds = all(model.of(relation).is_zero() for relation in self.relations)
        return (
            model._replace(values={n: model.values[n] for n in names})
            if holds and all(model.values[c].is_constant() for c in self.constants)
            else None
        )


def _is_named(a: Atom, name: str) -> bool:
    return a.kind in (CONSTANT, FUNCTION) and a.name[1] == name


def models(ring: Any, with_matrices: bool) -> list[Model]:
    """Some models among the Laurent-log polynomials or the 2×2 matrices over them, the same on every run."""
    scalars = LaurentLogRing(QQ)
    if ring._algebra.multiplicative:
        scalars = scalars.with_evaluation(scalars.evaluation_at(1))
    concrete, constants = MatrixRing(scalars, 2) if with_matrices else scalars, ring.base_ring().variable_names()
    found = []
    for seed in range(_ATTEMPTS):
        try:
            attempt = _Attempt(concrete, scalars, ring._rewriter.relations, constants, random.Random(seed))
            model = attempt.run([*ring.variable_names(), *constants])
        except IdalgError:
            continue
        found += [model] if model else []
        if len(found) == (_ENOUGH // 3 if with_matrices else _ENOUGH):
            break
    return found
