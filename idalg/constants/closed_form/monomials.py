"""How a product of powers of symbols is written."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

from idalg.constants.closed_form.symbols import Kind, Powers, Symbol
from idalg.expr.printing import expr_of
from idalg.expr.terms import Term, applied, as_expr, factor, power
from idalg.expr.tree import Expr, call, integer, name, raised

if TYPE_CHECKING:
    from idalg.constants.closed_form.element import Summand


def _tree(symbol: Symbol) -> Expr:
    if symbol.inner is None:
        return call("log", integer(symbol.prime)) if symbol.prime else name(symbol.parameter or "pi")
    argument = expr_of(symbol.inner)
    return argument if symbol.kind == Kind.RADICAL else call("atan" if symbol.kind == Kind.ANGLE else "log", argument)


def monomial(powers: Powers) -> Term:
    """The square roots of single symbols stand under one sign, as in sqrt(k/m)."""
    term, radicand = Term(), Term()
    for symbol, n in powers:
        size, sign = abs(Fraction(n)), 1 if n > 0 else -1
        if size.denominator == 1:
            term = term.times(power(_tree(symbol), int(n)))
        elif 2 * size != 1:
            term = term.times(power(raised(_tree(symbol), as_expr([Term(size.numerator, size.denominator)])), sign))
        elif symbol.kind == Kind.RADICAL:
            term = term.times(power(call("sqrt", _tree(symbol)), sign))
        else:
            radicand = radicand.times(power(_tree(symbol), sign))
    if radicand.factors:
        return term.times(factor(applied("sqrt", [radicand])))
    return term.times(power(applied("sqrt", [Term(1, 1, radicand.divisors)]), -1)) if radicand.divisors else term


def with_roots_above(above: list[Summand], below: list[Summand]) -> tuple[list[Summand], list[Summand]]:
    """The same fraction. If it is one of two monomials, its roots are all in the numerator, to share their sign."""
    if len(above) > 1 or len(below) > 1:
        return above, below
    [top], [bottom] = above, below
    roots = tuple((symbol, -n) for symbol, n in bottom.powers if n % 1)
    whole = tuple((symbol, n) for symbol, n in bottom.powers if not n % 1)
    return [top._replace(powers=top.powers + roots)], [bottom._replace(powers=whole)]
