"""log(b/a) for log(b) − log(a), where a and b are primes or positive parameters.

One variable may join them, above the line, since log(c·x) = log(c) + log(x) for c > 0 and all complex x.
"""

from collections.abc import Collection
from math import prod

from flint import fmpq

from idalg.arith.shortening.generators import Generators
from idalg.expr.layout import Form, coefficient, content, form_length, laid_out
from idalg.expr.terms import Term, factor, power
from idalg.expr.tree import Expr, call

_HIGHEST_POWER = 12  # of a prime
_LARGEST = 1000  # a numerator or denominator in the argument

Summands = list[tuple[Term, Expr]]  # each term with the argument of its logarithm


class Logarithms:
    """Those among the generators that may be merged."""

    def __init__(self, generators: Generators, positive: Collection[str] | None) -> None:
        self.variables = generators.variables
        names = {*(positive or ()), *self.variables, "pi"}
        symbols = [] if positive is None else generators.symbols
        arguments = {symbol: symbol.children[0] for symbol in symbols if symbol.calls("log")}
        self.arguments = {
            symbol: a for symbol, a in arguments.items() if a.kind == "number" or any(map(a.is_name, names))
        }

    def merged(self, form: Form) -> Form:
        """Terms that differ only in a logarithm become one, or else those with coefficients of one size do."""
        if len(self.arguments) < 2:
            return form
        result: Form = []
        classes: dict[Term, Summands] = {}
        for term in form:
            logarithm = next((part for part in reversed(term.factors) if part in self.arguments), None)
            if logarithm is None:
                result.append(term)
                continue
            cofactor = Term(1, 1, tuple(part for part in term.factors if part != logarithm), term.divisors)
            classes.setdefault(cofactor, []).append((term, self.arguments[logarithm]))

        for cofactor, summands in classes.items():
            by_size: dict[fmpq, Summands] = {}
            for term, argument in summands:
                by_size.setdefault(abs(coefficient(term)), []).append((term, argument))
            in_parts = [term for part in by_size.values() for term in self._as_one(part, cofactor)]
            result += min(self._as_one(summands, cofactor), in_parts, key=form_length)
        return result

    def _as_one(self, summands: Summands, cofactor: Term) -> Form:
        """cofactor·g·log(Π aⁿ) for the terms cofactor·g·n·log(a), or else the terms themselves."""
        apart = [term for term, _ in summands]
        g = content(apart)
        exponents = {a: int(coefficient(term) / g) for term, a in summands}
        primes = {fmpq(a.value): n for a, n in exponents.items() if a.kind == "number"}
        names = {a: n for a, n in exponents.items() if a.kind == "name"}
        varying = [n for a, n in names.items() if a.spelling in self.variables]
        if len(summands) < 2 or len(varying) > 1:
            return apart
        if any(abs(n) > 1 for n in names.values()) or any(abs(n) > _HIGHEST_POWER for n in primes.values()):
            return apart
        number = prod((p**n for p, n in primes.items()), start=fmpq(1))
        if max(number.p, number.q) > _LARGEST:
            return apart

        # Without a variable, only the looks decide: log(b/a) and log(7/2).
        sign = [*varying, *reversed(names.values()), 1 if number > 1 else -1][0]
        argument = Term((number**sign).p, (number**sign).q)
        for a, n in names.items():
            argument = argument.times(power(a, sign * n))
        return [Term(sign * g.p, g.q).times(cofactor).times(factor(call("log", laid_out([argument]))))]
