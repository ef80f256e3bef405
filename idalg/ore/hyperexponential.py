"""The solutions y with y′/y in K(x), by Beke's method, in characteristic 0.

Such a y has a generalized exponent at each singular place and at infinity, with coefficients in the residue field. A
choice of one at each place gives the u with y = exp(∫u)·p, where p is a polynomial. Fuchs's relation, that the residues
of y′/y add up to 0, gives the degree of p and so rules out most choices. A recurrence settles the others.
"""

from collections.abc import Iterator, Sequence
from itertools import count, product
from math import prod
from typing import NamedTuple

from categories import Element, Parent, require_within, spend
from idalg.ore.annihilators import polynomial_coefficients
from idalg.ore.ansatz import operator_with
from idalg.ore.exponents import Terms, generalized_exponents
from idalg.ore.local import ConjugatePlaces, LocalData, at_infinity, at_place, singular_places
from idalg.ore.rational_solutions import polynomial_solutions
from idalg.ore.residue_fields import ResidueField
from idalg.rings.polynomial import Polynomial
from idalg.rings.rational import Place, RationalFunction, RationalFunctionField

_WORK = "the search for hyperexponential solutions"


class Hyperexponential(NamedTuple):
    """The solutions exp(∫rate)·p, for p in the span of the polynomials."""

    rate: RationalFunction
    polynomials: list[Polynomial]


class _Choice(NamedTuple):
    """What a generalized exponent adds to the rate, and the sum of its c_0 over the roots of the place."""

    part: RationalFunction
    residue: Element


def _theta_terms(data: LocalData, field: Parent) -> Terms:
    """The terms that can matter. If the Newton polygon ends at the height h, no slope exceeds h."""
    require_within("steps", 10 * (data.last or 0), _WORK)
    height = next(i for i in count() if len(data.part(i)) > data.order)
    needed = height * (data.order + 1)
    last = needed if data.last is None else min(needed, data.last)
    spend(20 * last * data.order, _WORK)
    return {(i, j): _in(field, c) for i in range(last + 1) for j, c in enumerate(data.part(i)) if c}


def _in(field: Parent, c: Element) -> Element:
    return field.of(field.polynomials(c)) if isinstance(field, ResidueField) else c


def _choices_at_infinity(coefficients: Sequence[Polynomial], field: RationalFunctionField) -> list[_Choice]:
    """With t = 1/x, the term c_s/t^s adds −c_s·x^(s − 1) to the rate. For s = 0, the finite places see to that."""
    constants = field.base_ring()
    exponents = generalized_exponents(_theta_terms(at_infinity(coefficients), constants), constants)
    return [_Choice(field._from_laurent_terms({s - 1: -c for s, c in e.items() if s}), e[0]) for e in exponents]


def _choices_at(place: Place, data: LocalData) -> list[_Choice]:
    """The term c_s/t^s adds the sum of c_s(α)/(x − α)^(s + 1) over the roots α of the place to the rate."""
    field, p = place.field, place.polynomial
    residues: Parent = ResidueField(p.parent(), p) if place.degree > 1 else field.base_ring()

    def numerator(c: Element) -> Polynomial:
        """Lagrange's formula: Σ c(α)/(x − α) = (c·p′ mod p)/p."""
        lift = residues(c).lift if isinstance(residues, ResidueField) else p.parent()(c)
        return lift * p.derivative() % p

    choices = []
    for exponent in generalized_exponents(_theta_terms(data, residues), residues):
        part = field.zero()
        for s in range(max(exponent), -1, -1):  # Horner's rule, as 1/t^(s + 2) = −(1/t^(s + 1))′/(s + 1)
            spend(500 + part._bits() // 64, _WORK)
            part = field((numerator(exponent.get(s, residues.zero())), p)) - part.derivative() / (s + 1)
        choices.append(_Choice(part, numerator(exponent[0])[place.degree - 1]))
    return choices


def _local_choices(coefficients: Sequence[Polynomial], field: RationalFunctionField) -> Iterator[list[_Choice]]:
    yield _choices_at_infinity(coefficients, field)
    for place in singular_places(coefficients):
        data, p = at_place(coefficients, place), place.polynomial
        if sum(data.integer_exponents.values()) == data.order:  # as at an apparent singularity: no root is needed
            least = min(data.integer_exponents)
            yield [_Choice(field((least * p.derivative(), p)), field.base_ring()(least * place.degree))]
        else:
            for piece in field._factored(p) if isinstance(place, ConjugatePlaces) else [place]:
                yield _choices_at(piece, data if piece is place else at_place(coefficients, piece))


def _twisted(coefficients: Sequence[Polynomial], rate: RationalFunction) -> list[Polynomial]:
    """The operator for p, where exp(∫rate)·p is a solution: D + rate takes the place of D."""
    field = rate.parent()
    shifted = operator_with([rate, field.one()])
    power, total = shifted.parent().one(), shifted.parent()(coefficients[0])
    for a in coefficients[1:]:
        power = shifted * power
        total += field(a) * power
        spend(200 * len(coefficients) + total._bits() // 64, _WORK)
    return polynomial_coefficients(total)


def hyperexponential_solutions(coefficients: Sequence[Polynomial]) -> Iterator[Hyperexponential]:
    """All solutions whose logarithmic derivative lies in K(x), in classes, those of low degree first.

    Solutions of two classes have no rational quotient, so all that are given are linearly independent.
    """
    if len(coefficients) < 2:
        return
    field = coefficients[0].parent().fraction_field()
    places = []
    for choices in _local_choices(coefficients, field):
        if not choices:
            return
        places.append(choices)
    spend(5 * len(places) * prod(map(len, places)), _WORK)
    candidates = []
    for chosen in product(*places):
        degree = (-field.base_ring().sum(choice.residue for choice in chosen))._as_integer()
        if degree is not None and degree >= 0:
            candidates.append((degree, chosen))
    for _, chosen in sorted(candidates, key=lambda candidate: candidate[0]):
        spend(5 * len(coefficients) ** 3, _WORK)
        rate = field.sum(choice.part for choice in chosen)
        if polynomials := polynomial_solutions(_twisted(coefficients, rate)):
            yield Hyperexponential(rate, polynomials)
