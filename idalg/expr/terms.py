"""Sums of terms: how an element builds its ``Expr``, such as that of ``3/2*log(x)/x - sin(x)/sin(1)``."""

from collections.abc import Iterable
from typing import NamedTuple

from flint import fmpz

from idalg.expr.tree import Expr, atom, call, group, integer, name
from idalg.expr.writing import text_of


class Term(NamedTuple):
    """``numerator/denominator * factors / divisors``, and then the ``tail``, which commutes with none of them.

    Each factor binds at least as tightly as a power. ``as_term`` and ``as_factors`` put in the brackets for that.
    """

    numerator: int | fmpz = 1
    denominator: int | fmpz = 1
    factors: tuple[Expr, ...] = ()
    divisors: tuple[Expr, ...] = ()
    tail: tuple[Expr, ...] = ()

    def times(self, other: "Term") -> "Term":
        """The product with a term on the right."""
        return Term(
            self.numerator * other.numerator,
            self.denominator * other.denominator,
            self.factors + other.factors,
            self.divisors + other.divisors,
            self.tail + other.tail,
        )


def factor(expr: Expr) -> Term:
    return Term(factors=(expr,))


def power(base: Expr | str, n: int) -> Term:
    """An expression, or a name, to an integer power."""
    if n == 0:
        return _ONE
    base = name(base) if isinstance(base, str) else base
    if n in (1, -1):
        whole = group(base) if base.kind in ("negative", "sum", "product") else base
    else:
        whole = Expr("power", (atom(base), _natural(abs(n))))
    return Term(1, 1, (whole,)) if n > 0 else Term(1, 1, (), (whole,))


def applied(function: str, *arguments: list[Term]) -> Expr:
    """The call of a function with these sums."""
    return call(function, *map(as_expr, arguments))


def as_term(terms: list[Term]) -> Term:
    """A sum as one term, in brackets if it needs them."""
    return terms[0] if len(terms) == 1 else factor(group(as_expr(terms)))


def as_factors(terms: list[Term]) -> tuple[Expr, ...]:
    """A sum as factors that may stand anywhere in a product."""
    term = as_term(terms)
    return term.factors if term == Term(factors=term.factors) else (group(as_expr(terms)),)


def combination(pairs: Iterable[tuple[list[Term], Term]]) -> list[Term]:
    """The terms of a sum of coefficient times monomial. The coefficient of the monomial 1 needs no brackets."""
    result: list[Term] = []
    for coefficient, monomial in pairs:
        result += coefficient if monomial == _ONE else [as_term(coefficient).times(monomial)]
    return result


def quotient(top: list[Term], bottom: list[Term]) -> list[Term]:
    """One sum over another."""
    if bottom == [_ONE]:
        return top
    above, below = as_term(top), as_term(bottom)
    if below.divisors or below.numerator < 0:
        below = factor(group(as_expr(bottom)))
    return [above.times(Term(below.denominator, below.numerator, divisors=below.factors))]


def as_expr(terms: list[Term]) -> Expr:
    """The tree of a sum. It is the one that the parser makes of its text."""
    if not terms:
        return integer(0)
    first = _factors(terms[0])
    if terms[0].numerator < 0:
        first[0] = Expr("negative", (first[0],))
    summands = [_product(first)]
    for term in terms[1:]:
        size = _product(_factors(term))
        summands.append(Expr("subtrahend", (size,)) if term.numerator < 0 else size)
    return summands[0] if len(summands) == 1 else Expr("sum", tuple(summands))


def written(terms: list[Term]) -> str:
    """The text of a sum."""
    return text_of(as_expr(terms))


_ONE = Term()
_SMALL = tuple(map(integer, range(100)))


def _natural(n: int) -> Expr:
    return _SMALL[n] if n < len(_SMALL) else Expr("number", (), "", n)


def _product(factors: list[Expr]) -> Expr:
    return factors[0] if len(factors) == 1 else Expr("product", tuple(factors))


def _factors(term: Term) -> list[Expr]:
    """The children of the product for a term, without its sign."""
    numerator, denominator, factors, below, tail = term
    size, denominator = abs(int(numerator)), int(denominator)
    number = [_natural(size)]
    if denominator != 1 and below and not factors:
        below = (_natural(denominator), *below)
    elif denominator != 1:
        number.append(Expr("divisor", (_natural(denominator),)))
    elif size == 1 and (factors or (tail and not below)):
        number = []
    divisor = [Expr("divisor", (below[0] if len(below) == 1 else group(Expr("product", below)),))] if below else []
    return [*number, *factors, *divisor, *tail]
