"""Sums of terms as plain text that reads back, such as ``3/2*log(x)/x - sin(x)/sin(1)``."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import gmpy2

from categories import require_within


class Labelled(str):
    """A factor whose LaTeX is supplied, and not derived from its text."""

    latex: str


class Term(NamedTuple):
    """``numerator/denominator * factors / divisors``, and then the ``tail``, which commutes with none of them.

    A factor is a text that binds at least as tightly as a power, or a list of terms, which is put in brackets.
    """

    numerator: Any = 1
    denominator: Any = 1
    factors: tuple[Any, ...] = ()
    divisors: tuple[Any, ...] = ()
    tail: tuple[Any, ...] = ()

    def times(self, other: "Term") -> "Term":
        """The product with a term on the right."""
        return Term(
            self.numerator * other.numerator,
            self.denominator * other.denominator,
            self.factors + other.factors,
            self.divisors + other.divisors,
            self.tail + other.tail,
        )


def digits(n: Any) -> str:
    """An integer of any length in decimal; Python's own ``str`` refuses long ones."""
    if -(10**18) < n < 10**18:
        return str(n)
    require_within("bits", 2.5 * n.bit_length(), "the text of this number")  # a byte for each digit
    return gmpy2.mpz(int(n)).digits()


def power(base: str, n: int) -> Term:
    """``base`` to an integer power."""
    factors = () if n == 0 else (base if abs(n) == 1 else f"{base}^{digits(abs(n))}",)
    return Term(factors=factors) if n >= 0 else Term(divisors=factors)


def as_term(terms: list[Term]) -> Term:
    """A sum as one term, in brackets if it needs them."""
    return terms[0] if len(terms) == 1 else Term(factors=(terms,))


def as_factors(terms: list[Term]) -> tuple[Any, ...]:
    """A sum as factors that may stand anywhere in a product."""
    term = as_term(terms)
    return term.factors if term == Term(factors=term.factors) else (terms,)


def combination(pairs: Iterable[tuple[list[Term], Term]]) -> list[Term]:
    """The terms of a sum of coefficient times monomial. The coefficient of the monomial 1 needs no brackets."""
    result: list[Term] = []
    for coefficient, monomial in pairs:
        result += coefficient if monomial == Term() else [as_term(coefficient).times(monomial)]
    return result


def quotient(top: list[Term], bottom: list[Term]) -> list[Term]:
    """One sum over another."""
    if bottom == [Term()]:
        return top
    above, below = as_term(top), as_term(bottom)
    if below.divisors or below.numerator < 0:
        below = Term(factors=(bottom,))
    return [above.times(Term(below.denominator, below.numerator, divisors=below.factors))]


def written(terms: list[Term], spell: Callable[[str], str] = str) -> str:
    """The text of a sum."""
    pieces = []
    for term in terms:
        pieces += [" - " if term.numerator < 0 else " + ", _unsigned(term, spell)]
    if not pieces:
        return "0"
    pieces[0] = pieces[0].strip(" +")
    return "".join(pieces)


def _unsigned(term: Term, spell: Callable[[str], str]) -> str:
    def texts(factors: tuple[Any, ...]) -> list[str]:
        return [spell(factor) if isinstance(factor, str) else f"({written(factor, spell)})" for factor in factors]

    above, below, tail = texts(term.factors), texts(term.divisors), texts(term.tail)
    number = digits(abs(term.numerator))
    if term.denominator != 1 and below and not above:
        below.insert(0, digits(term.denominator))
    elif term.denominator != 1:
        number += f"/{digits(term.denominator)}"
    if number != "1" or not (above or (tail and not below)):
        above.insert(0, number)
    text = "*".join(above)
    if below:
        text += f"/{below[0]}" if len(below) == 1 else f"/({'*'.join(below)})"
    return "*".join([text, *tail] if text else tail)
