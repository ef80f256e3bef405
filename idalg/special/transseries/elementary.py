"""exp, log and powers of transseries. A large argument gives elements of the scale, and a small one gives an atom."""

from weakref import WeakKeyDictionary, WeakSet

from gmpy2 import mpq

from categories.sharing import cached_property, exclusive
from idalg.expr.tree import Expr, call, group
from idalg.rings.extension.monomials import Number
from idalg.special.transseries import expansions, formulas
from idalg.special.transseries.expansions import NO_TERM, Atom, Series, dominant, expansion, recurrence, relative, times
from idalg.special.transseries.formulas import ONE, RULES, ZERO, Formula, Generator, growth, level, term, total
from idalg.special.transseries.scale import Scale


class SmallExponential(Atom):
    """exp(ε), for an ε that tends to 0 and has the dominant coefficient 1."""

    is_exponential = True

    def __init__(self, functions: "Functions", small: Formula) -> None:
        super().__init__(level(small), small)
        self.functions, self.logarithm = functions, small

    def computed(self, exponent: Number, bound: Number) -> Series:
        series = expansion(self.logarithm, self.level, bound)
        rest = {a: c for a, c in series.items() if a > 0}
        start = self.functions.small_exponential(series.get(0, ZERO).scaled(exponent))
        return times(recurrence(rest, bound, lambda a, b: exponent * b / a, {mpq(0): ONE}), start)


class UnitLogarithm(Atom):
    """log(u), for a u that tends to 1."""

    is_unit = False

    def __init__(self, functions: "Functions", unit: Formula) -> None:
        super().__init__(level(unit), unit)
        self.functions, self.unit = functions, unit

    def differentiated(self) -> Formula:
        return self.unit.derivative() / self.unit

    def formula(self) -> Expr:
        return call("log", self.unit.expr())

    @cached_property
    def exponential(self) -> "UnitPower":
        return UnitPower(self)

    def computed(self, exponent: Number, bound: Number) -> Series:
        series = expansion(self.unit, self.level, bound)
        rest, start = relative(series, 0), self.functions.unit_logarithm(series[0])
        return ({mpq(0): start} if start.top else {}) | recurrence(rest, bound, lambda a, b: (b - a) / a, rest)


class UnitPower(Atom):
    """u itself, as the base of powers that are not whole."""

    def __init__(self, logarithm: UnitLogarithm) -> None:
        super().__init__(logarithm.level, logarithm.unit)
        self.functions, self.relation, self.logarithm = logarithm.functions, (1, logarithm.unit), logarithm**1

    def formula(self) -> Expr:
        return group(self.arguments[0].expr())

    def computed(self, exponent: Number, bound: Number) -> Series:
        series = expansion(self.arguments[0], self.level, bound)
        start = self.functions.small_exponential(self.functions.unit_logarithm(series[0]).scaled(exponent))
        return times(expansions.binomial_series(relative(series, 0), exponent, bound), start)


class Functions:
    """The scale and the atoms of one field. An atom is made once for each argument that can be told to be the same."""

    def __init__(self, variable: str) -> None:
        self.scale = Scale(variable)
        self._atoms: WeakKeyDictionary[Generator, WeakSet[Atom]] = WeakKeyDictionary()

    @exclusive
    def atom(self, new: Atom) -> Atom:
        """The atom in use that is the same as this one, or else this one."""
        known = self._atoms.setdefault(new.level, WeakSet())
        for atom in list(known):
            pairs = zip(atom.arguments, new.arguments, strict=True)
            if type(atom) is type(new) and all(f.generators == g.generators and not (f - g).top for f, g in pairs):
                return atom
        known.add(new)
        return new

    def monomial(self, large: Formula) -> Formula:
        """exp of a sum of terms that all tend to ∞."""
        result = ONE
        while (found := dominant(large)) is not NO_TERM:
            word, c = found
            # exp(x) is always an element itself, so that it has one form, and the hash that it has in other rings.
            is_plain = formulas.is_finite(large) or word == ((self.scale.logarithm(0), 1),)
            b = self.scale.element(word, term(word) if is_plain else large.scaled(1 / c))
            result *= b**c
            large, _ = expansions.large_and_constant(large - b.logarithm.scaled(c))
        return result

    def small_exponential(self, small: Formula) -> Formula:
        """The terms that are small by themselves get an atom each, so that exp(a + b) is exp(a)·exp(b) for them."""
        if small.bottom:
            return self._exponential_atom(small)
        result, rest = ONE, []
        for word, c in small.top.items():
            if len(word) == 1 and isinstance(word[0][0], UnitLogarithm) and word[0][1] == 1:
                result *= word[0][0].exponential ** c
            elif all(g.is_scale for g, _ in word) and growth(word) < 0:
                result *= self._exponential_atom(term(word, c))
            else:
                rest.append((word, c))
        return result * self._exponential_atom(RULES.polynomial(rest))

    def _exponential_atom(self, small: Formula) -> Formula:
        _, c = dominant(small)
        return self.atom(SmallExponential(self, small.scaled(1 / c))) ** c if c else ONE

    def unit_logarithm(self, f: Formula) -> Formula:
        """log(f/t), where t is the dominant term of f. Each factor that can be seen gets its own logarithm."""
        pieces = [(Formula(factor), -n) for factor, n in f.bottom.items()]
        terms = []
        if len(f.top) == 1:
            [word] = f.top
            pieces += [(g**1, n) for g, n in word if not g.is_unit]
            terms += [g.logarithm.scaled(n) for g, n in word if g.is_unit and not g.is_scale]
        else:
            pieces.append((Formula(f.top), 1))
        for piece, n in pieces:
            unit = piece / term(*dominant(piece))
            if (unit - ONE).top:
                terms.append((self.atom(UnitLogarithm(self, unit)) ** 1).scaled(n))
        return total(terms)

    def exponential(self, f: Formula) -> tuple[Formula, Number]:
        """exp(f − c), and the constant term c."""
        large, c = expansions.large_and_constant(f)
        return self.monomial(large) * self.small_exponential(f - large - RULES.constant(c)), c

    def logarithm(self, f: Formula) -> Formula:
        """log(f/c), where c is the dominant coefficient."""
        return formulas.logarithm_of_word(dominant(f)[0]) + self.unit_logarithm(f)

    def power(self, f: Formula, exponent: Number) -> Formula:
        """(f/c)^exponent, where c is the dominant coefficient."""
        monomial = term(tuple((b, n * exponent) for b, n in dominant(f)[0]))
        return monomial * self.small_exponential(self.unit_logarithm(f).scaled(exponent))
