"""Analytic continuation with certified bounds, by Taylor series along the straight path from 0.

Each step goes a quarter of the distance d to the nearest singularity. Cauchy's estimate on the disc of radius
r = 3d/4 then bounds the rest of a series. For a nested integral, the bound on that disc is its value at the centre
plus r times the bounds of its letter and of its inner integral.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, cast

from flint import acb, acb_poly, arb, fmpq_poly

from categories import DomainError, brief, require_within
from idalg.constants.base import ComplexNumber
from idalg.constants.closed_form.element import Constant as ClosedForm
from idalg.constants.rationals import QQ
from idalg.rings.base import Constant
from idalg.rings.partial_fractions import Letter
from idalg.rings.polynomial import Polynomial
from idalg.rings.rational import Place

Word = tuple[Letter, ...]  # (a₁, …, aₙ) for ∫a₁∫a₂…∫aₙ


def ball(c: Constant, bits: int) -> acb:
    if (fraction := c._as_fraction()) is not None:
        return acb(fraction[0]) / fraction[1]
    if not isinstance(c, ClosedForm):
        raise DomainError(f"{brief(c)} in {c.parent()} is no definite complex number; use QQ or ClosedFormField()")
    c._require_number("numerical value")
    return c._ball(bits)


def ball_polynomial(p: Polynomial, bits: int) -> acb_poly:
    return acb_poly([ball(c, bits) for c in p._coefficients()])


def complex_roots(place: Place, bits: int) -> list[acb]:
    polynomial = ball_polynomial(place.polynomial, bits)
    if place.degree == 1:
        return [-polynomial[0]]
    # The closed forms have no place of higher degree, so the coefficients are rational.
    exact = fmpq_poly([QQ(c)._value for c in place.polynomial._coefficients()])
    return [root for root, _ in cast("list[tuple[acb, int]]", exact.complex_roots())]  # FLINT's stub omits the pairs


def is_off_path(point: acb, end: acb) -> bool:
    """Whether the point is certainly off the path from 0 to the end."""
    ratio = point / end
    return not ratio.imag.contains(0) or ratio.real < 0 or ratio.real > 1


def is_on_path(place: Place, root: acb, point: Constant, bits: int) -> bool:
    """Whether the place certainly has a root on the path to the point. It is looked for beside the given one.

    The real t with p(t·point) = 0 are the real roots of g, the gcd of that polynomial in t and its conjugate.
    """
    along = place.polynomial(place.polynomial.parent().gen() * point)
    mirrored = along.parent()([c.conjugate() if isinstance(c, ComplexNumber) else c for c in along._coefficients()])
    g = ball_polynomial(along._gcd(mirrored), bits)
    t, margin = (root / ball(point, bits)).real.mid(), arb(2) ** -(bits // 2)
    lower, upper = (t * (1 - margin)).mid(), (t * (1 + margin)).mid()
    return not along(1) or (lower > 0 and upper < 1 and g(acb(lower)).real * g(acb(upper)).real < 0)


class Step(NamedTuple):
    """From ``centre`` to ``centre + length``, in a disc with no singularity apart from its centre."""

    centre: acb
    length: acb
    radius: arb

    def terms(self, bits: int) -> int:
        """How many terms gain so many bits: each gains log₂ 3, or more if the step is short."""
        gain = (self.radius / abs(self.length)).log_base(2)
        return int(bits / (float(gain) if gain.is_finite() and gain > 1.58 else 1.58)) + 8

    def tail(self, bound: arb, terms: int) -> acb:
        """Cauchy's estimate of what follows so many terms of a series, for a function with this bound on the disc."""
        ratio = (abs(self.length) / self.radius).upper()
        rest = arb(0, (bound * ratio**terms / (1 - ratio)).upper())
        return acb(rest, rest)


def steps(singularities: Sequence[acb], end: acb) -> Iterator[Step]:
    """The steps from 0 to the end. The last has no finite length if the precision is too low to pass a singularity."""
    done = arb(0)
    while done < 1:
        centre = end * done
        distance = min(abs(point - centre).lower() for point in singularities if done > 0 or not point.is_zero())
        reached = min((done + distance / 4 / abs(end)).lower(), arb(1))
        if not reached > done:
            yield Step(centre, acb(arb("nan")), distance)
            return
        yield Step(centre, end * (reached - done), distance * 3 / 4)
        done = reached


class NestedValues:
    """The values of some words, all analytic at 0, and of their inner words."""

    def __init__(self, words: Iterable[Word], roots: Mapping[Place, list[acb]], bits: int) -> None:
        self.words = sorted({word[i:] for word in words for i in range(len(word))}, key=len)
        self.bits, self.terms_taken = bits, 0
        self.values = dict.fromkeys(self.words, acb(0))
        self.poles = {}  # each letter as Σ residue/(x − root)
        for letter in {word[0] for word in self.words}:
            slope = ball_polynomial(letter.place.polynomial.derivative(), bits)
            self.poles[letter] = [(root, root**letter.power / slope(root)) for root in roots[letter.place]]

    def at(self, end: acb) -> dict[Word, acb]:
        singularities = [root for poles in self.poles.values() for root, _ in poles]
        for count, step in enumerate(steps(singularities, end) if self.words else ()):
            terms = step.terms(self.bits)
            self.terms_taken += len(self.words) * terms
            require_within("steps", self.terms_taken * (1 + self.bits // 256), "this analytic continuation")
            self._advance(step, terms, is_first=count == 0)
        return self.values

    def _advance(self, step: Step, terms: int, is_first: bool) -> None:
        """The series are in t, with x = centre + length·t."""
        series: dict[Word, acb_poly] = {(): acb_poly([1])}
        bounds: dict[Word, arb] = {(): arb(1)}
        letters = {a: self._expanded(a, step, terms) for a in self.poles if not (is_first and a.place.is_origin)}
        for word in self.words:
            inner = word[1:]
            if word[0] in letters:
                letter, most = letters[word[0]]
                integrand = (letter * series[inner]).coeffs()[: terms - 1]
                growth = step.radius * most * bounds[inner]
            else:  # 1/x at 0, where the inner integral vanishes: by Schwarz's lemma its bound serves again
                integrand = series[inner].coeffs()[1:terms]
                growth = bounds[inner]
            series[word] = acb_poly([self.values[word], *(c / k for k, c in enumerate(integrand, 1))])
            bounds[word] = abs(self.values[word]) + growth
            self.values[word] = series[word](acb(1)) + step.tail(bounds[word], terms)

    def _expanded(self, letter: Letter, step: Step, terms: int) -> tuple[acb_poly, arb]:
        """The letter times the length as a series, and a bound of the letter on the disc."""
        coefficients, most = [acb(0)] * terms, arb(0)
        for root, residue in self.poles[letter]:
            quotient, term = step.length / (root - step.centre), -residue
            for k in range(terms):
                term *= quotient
                coefficients[k] += term
            most += abs(residue) / (abs(root - step.centre) - step.radius)
        return acb_poly(coefficients), most
