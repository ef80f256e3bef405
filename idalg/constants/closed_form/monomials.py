"""How a product of powers of symbols is written."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING

from idalg.constants.closed_form.symbols import Kind, Powers, Symbol
from idalg.expr.printing import expr_of
from idalg.expr.terms import Term, applied, as_expr, factor, power
from idalg.expr.tree import Expr, call, integer, name, raised

if TYPE_CHECKING:
    from idalg.constants.closed_form.element import Constant, Summand


@lru_cache(maxsize=1024)  # an argument recurs in many terms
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


def _is_plain_sum(c: Constant) -> bool:
    return len(list(c._summands(0))) > 1 and not any(s.kind == Kind.RADICAL for s in c._symbols())


def sides_of(c: Constant) -> tuple[list[Summand], list[Summand]]:
    """The terms of the numerator and of the denominator. In a lone term above, roots may have negative powers."""
    above, below = list(c._summands(0)), list(c._summands(1))
    if len(above) > 1:
        return above, below
    lowered: dict[Symbol, int] = {}
    for symbol, _ in above[0].powers:  # 1/√b rather than √b/b
        while symbol.kind == Kind.RADICAL and len(below) > 1 and _is_plain_sum(symbol.argument):
            multiple = c * symbol.argument
            terms = list(multiple._summands(0))
            if len(terms) > 1 or dict(terms[0].powers).get(symbol) != dict(above[0].powers).get(symbol):
                break
            c, above, below = multiple, terms, list(multiple._summands(1))
            lowered[symbol] = lowered.get(symbol, 0) + 1
    powers = tuple((symbol, n - lowered.get(symbol, 0)) for symbol, n in above[0].powers)
    if len(below) == 1:  # so that the roots share their sign
        powers += tuple((symbol, -n) for symbol, n in below[0].powers if n % 1)
        below = [below[0]._replace(powers=tuple((symbol, n) for symbol, n in below[0].powers if not n % 1))]
    return [above[0]._replace(powers=powers)], below
