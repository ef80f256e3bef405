"""The exact formula of a transseries, as text that reads back."""

from typing import Any

from gmpy2 import mpq

from idalg.expr.printing import printed_terms
from idalg.expr.terms import Term, as_factors, as_term, combination, power, written
from idalg.expr.writing import digits
from idalg.special.transseries.elementary import UnitLogarithm, UnitPower, logarithm_of_word
from idalg.special.transseries.fractions import Fraction, Word
from idalg.special.transseries.integrals import Solution
from idalg.special.transseries.scale import by_growth


class Printer:
    def __init__(self, constants: Any, variable: str) -> None:
        self.constants, self.variable = constants, variable

    def text(self, f: Fraction) -> str:
        return written(self.terms(f))

    def terms(self, f: Fraction) -> list[Term]:
        shown = [(*self._word(word), c) for word, c in f.top.items()]
        shown.sort(key=lambda entry: (by_growth(entry[0]), written([entry[1]])), reverse=True)
        top = combination((printed_terms(self.constants(c)), term) for _, term, c in shown)
        divisors = sorted((self.text(Fraction(dict(factor), {})), n) for factor, n in f.bottom.items())
        below = tuple(f"({text})" if n == 1 else f"({text})^{digits(n)}" for text, n in divisors)
        return [as_term(top).times(Term(divisors=below))] if below else top

    def _power(self, base: str, exponent: Any) -> Term:
        exponent = self.constants(exponent)
        if (n := exponent._as_integer()) is not None:
            return power(base, n)
        size = abs(exponent)
        factor = (
            f"sqrt({base.removeprefix('(')[: -1 if base[0] == '(' else None]})" if 2 * size == 1 else f"{base}^({size})"
        )
        return Term(factors=(factor,)) if exponent > 0 else Term(divisors=(factor,))

    def _word(self, word: Word) -> tuple[Word, Term]:
        """The part in the scale, by which terms are ordered, and the text."""
        plain = Fraction({tuple(pair for pair in word if not isinstance(pair[0], Solution)): mpq(1)}, {})
        others = []
        for g, n in word:
            if isinstance(g, Solution):
                m, integrand = g.as_integral
                plain *= m ** -int(n)
                others.append(power(f"Int({self.text(integrand)})", int(n)))
        scale_part = tuple(pair for pair in word if pair[0].is_scale)
        if plain.bottom or list(plain.top.values()) != [1]:
            term = Term(factors=as_factors(self.terms(plain)))
        else:
            pairs: list[Any] = list(next(iter(plain.top)))
            others += [power(f"log({self.text(g.unit)})", int(n)) for g, n in pairs if isinstance(g, UnitLogarithm)]
            others += [self._power(f"({self.text(g.arguments[0])})", n) for g, n in pairs if isinstance(g, UnitPower)]
            logarithms = {g.depth: n for g, n in pairs if g.is_scale and g.depth is not None}
            rapid = [
                (g, n)
                for g, n in pairs
                if not isinstance(g, UnitLogarithm | UnitPower) and not (g.is_scale and g.depth is not None)
            ]
            term = Term()
            for depth, n in sorted(logarithms.items()):
                term = term.times(self._power("log(" * depth + self.variable + ")" * depth, n))
            term = term.times(Term(factors=(f"exp({self.text(logarithm_of_word(tuple(rapid)))})",) if rapid else ()))
        for other in sorted(
            others, key=lambda term: [[written([Term(factors=(f,))]) for f in side] for side in term[2:4]]
        ):
            term = term.times(other)
        return scale_part, term
