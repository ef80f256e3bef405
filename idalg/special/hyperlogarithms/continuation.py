"""Certified values of hyperlogarithms, by Taylor series along the straight path from 0.

Around a point at distance d from the singularities, on the disc of radius r = 3d/4 a nested integral is at most its
value at the centre plus r times the bounds of its letter and of its inner integral. Cauchy's estimate then bounds the
rest of its series at a step of r/3.
"""

from math import factorial
from typing import Any

from flint import acb, acb_poly, arb

from categories import DomainError, UndecidableError, brief, require_within
from idalg.arith.shuffle import shuffle_words
from idalg.constants.closed_form.field import ClosedFormField
from idalg.numerics.precision import precision


def _ball(c: Any, bits: int) -> acb:
    if (fraction := c._as_fraction()) is not None:
        return acb(fraction[0]) / fraction[1]
    if not isinstance(c.parent(), ClosedFormField):
        raise DomainError(f"{brief(c)} in {c.parent()} is no definite complex number; use QQ or ClosedFormField()")
    c._require_number("numerical value")
    return c._ball(bits)


def _ball_polynomial(p: Any, bits: int) -> acb_poly:
    return acb_poly([_ball(c, bits) for c in p._coefficients()])


def _roots(place: Any, bits: int) -> list[acb]:
    if place.degree == 1:
        return [-_ball(place.polynomial[0], bits)]
    _ball_polynomial(place.polynomial, bits)
    return [
        root
        for root, _ in place.polynomial.parent()
        .change_ring(ClosedFormField().base_ring())(place.polynomial)
        ._flint.complex_roots()
    ]


def _is_clear(root: acb, end: acb) -> bool:
    """Whether the root is certainly off the path from 0 to the end."""
    ratio = root / end
    return not ratio.imag.contains(0) or ratio.real < 0 or ratio.real > 1


def _without_last_zeros(word: Any) -> dict[tuple[int, Any], Any]:
    """The word as Σ c·log(x)^j·v, by (j, v), where no v ends in the letter 1/x."""
    zeros = next((k for k, letter in enumerate(reversed(word)) if not letter.place.is_origin), len(word))
    head, tail = word[: len(word) - zeros], word[len(word) - zeros :]
    if not head:
        return {(zeros, ()): arb(1) / factorial(zeros)}
    return {
        (j, v + head[-1:]): arb((-1) ** (zeros - j) * n) / factorial(j)
        for j in range(zeros + 1)
        for v, n in shuffle_words(head[:-1], tail[j:]).items()
    }


class _Walk:
    """The values of some words, all analytic at 0, and of their inner words."""

    def __init__(self, words: set[Any], roots: dict[Any, list[acb]], bits: int) -> None:
        self.words = sorted({word[i:] for word in words for i in range(len(word))}, key=len)
        self.length = int(bits / 1.58) + 8
        self.values = dict.fromkeys(self.words, acb(0))
        # Each letter as Σ residue/(x − root)
        self.poles = {}
        for letter in {word[0] for word in self.words}:
            slope = _ball_polynomial(letter.place.polynomial.derivative(), bits)
            self.poles[letter] = [(root, root**letter.power / slope(root)) for root in roots[letter.place]]

    def to(self, end: acb) -> dict[Any, acb]:
        done, steps = arb(0), 0
        while self.words and done < 1:
            steps += 1
            require_within("steps", steps * len(self.words) * self.length, "this analytic continuation")
            centre = end * done
            distances = (
                abs(root - centre).lower()
                for letter, poles in self.poles.items()
                for root, _ in poles
                if steps > 1 or not letter.place.is_origin
            )
            distance = min(distances)
            if not distance > 0:
                return dict.fromkeys(self.words, acb(arb("nan")))
            reached = min((done + distance / 4 / abs(end)).lower(), arb(1))
            self._step(centre, end * (reached - done), distance, is_first=steps == 1)
            done = reached
        return self.values

    def _step(self, centre: acb, h: acb, distance: arb, is_first: bool) -> None:
        """The series are in t, with x = centre + h·t."""
        n, radius = self.length, distance * 3 / 4
        ratio = (abs(h) / radius).upper()
        series, bounds = {(): acb_poly([1])}, {(): arb(1)}
        letters = {a: self._letter(a, centre, h, radius) for a in self.poles if not (is_first and a.place.is_origin)}
        for word in self.words:
            if word[0] in letters:
                letter, most = letters[word[0]]
                integrand, growth = (letter * series[word[1:]]).coeffs()[: n - 1], radius * most * bounds[word[1:]]
            else:  # 1/x at 0, where the inner integral vanishes: by Schwarz's lemma its bound serves again
                integrand, growth = series[word[1:]].coeffs()[1:n], bounds[word[1:]]
            series[word] = acb_poly([self.values[word], *(c / k for k, c in enumerate(integrand, 1))])
            bounds[word] = abs(self.values[word]) + growth
            rest = arb(0, (bounds[word] * ratio**n / (1 - ratio)).upper())
            self.values[word] = series[word](acb(1)) + acb(rest, rest)

    def _letter(self, letter: Any, centre: acb, h: acb, radius: arb) -> tuple[acb_poly, arb]:
        """h times the letter as a series, and a bound of the letter on the disc."""
        coefficients, most = [acb(0)] * self.length, arb(0)
        for root, residue in self.poles[letter]:
            quotient, term = h / (root - centre), -residue
            for k in range(self.length):
                term *= quotient
                coefficients[k] += term
            most += abs(residue) / (abs(root - centre) - radius)
        return acb_poly(coefficients), most


def _value(f: Any, point: Any, bits: int) -> acb | None:
    """The value, or ``None`` if a singularity cannot be told from the path at this precision."""
    end = _ball(point, bits)
    places = {place for word, r in f._parts.items() for place in (*r.poles, *(letter.place for letter in word))}
    roots = {place: _roots(place, bits) for place in places}
    if not all(place.is_origin or _is_clear(root, end) for place in places for root in roots[place]):
        return None
    is_real = not hasattr(point, "conjugate") or point == point.conjugate()
    logarithm = (acb(end.real) if is_real else end).log()
    regular = {word: _without_last_zeros(word) for word in f._parts}
    values = _Walk({v for sums in regular.values() for _, v in sums}, roots, bits).to(end) | {(): acb(1)}
    total = acb(0)
    for word, r in f._parts.items():
        nested = sum((c * logarithm**j * values[v] for (j, v), c in regular[word].items()), acb(0))
        total += _ball_polynomial(r.top, bits)(end) / _ball_polynomial(r.bottom(), bits)(end) * nested
    return total


def _is_real(f: Any, point: Any) -> bool:
    polynomials = [p for word, r in f._parts.items() for p in (r.top, r.bottom(), *(a.place.polynomial for a in word))]
    constants = [point, *(c for p in polynomials for c in p._terms().values())]
    if any(hasattr(c, "conjugate") and c != c.conjugate() for c in constants):
        return False
    return not any(word and word[-1].place.is_origin for word in f._parts) or bool(_ball(point, 256).real > 0)


def certified_value(f: Any, point: Any, digits: int) -> Any:
    if hasattr(point, "derivative") or not hasattr(point, "_as_fraction"):
        raise DomainError(f"a numerical value is taken at a constant, not at {brief(point)}")
    require_within("steps", 10 * digits**2, "this many digits")
    wanted = int(digits * 3.33) + 4
    value: Any = None
    for attempt in range(5):
        with precision(bits := (wanted + 48) * 2**attempt):
            if point.is_zero():
                return _ball(f(point), bits).real if _is_real(f, point) else _ball(f(point), bits)
            value = _value(f, point, bits)
            value = value.real if value is not None and _is_real(f, point) else value
            # A value that is 0 has no correct digits, however small its ball gets.
            is_tiny = attempt >= 2 and value is not None and abs(value) < arb(2) ** (-2 * wanted - 128)
            if value is not None and value.is_finite() and (value.rel_accuracy_bits() >= wanted or is_tiny):
                return value
    if value is None:
        raise DomainError(
            f"the path from 0 to {brief(point)} meets a pole or a branch point of {brief(f)}, or passes within "
            f"2^-{bits} of one; move the point off that line"
        )
    raise UndecidableError(f"{bits} bits of precision gave only {value} for {brief(f)}; ask for more digits")
