"""The linear problem, which knows no ring: linear forms in the unknown u, with formulas for all that is given.

Every formula is in the problem's one variable x. For that, the kernel of each integral is expanded as Σ a(x)·b(t); the
a go in front of the integral, and t is renamed. An integral that is free of u becomes ``integral(b, lower, upper)``.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

from categories import DomainError, IdalgError, ParseError, UnsupportedError, brief, require_within
from categories.names import HostName, identity_of
from idalg.constants.rationals import QQ
from idalg.equations.notation.derivatives import stem
from idalg.equations.reading import Reading
from idalg.equations.roles import INTEGRALS, names_in
from idalg.equations.statements import Formula, Roles
from idalg.expr import terms
from idalg.expr.capitals import IMAGINARY_UNIT
from idalg.expr.evaluation import Algebra, evaluate
from idalg.expr.syntax import error_at
from idalg.expr.tree import Expr, atom, bottom_up, call, integer, name, raised, substituted
from idalg.expr.writing import text_of

Form = tuple[tuple[Expr, "Value | Derivative | Integral"], ...]  # a sum of coefficient times part


class Value(NamedTuple):
    """A derivative of u at a point. Here and in the limits of an integral, a point is a constant or x itself."""

    order: int
    point: Expr


class Derivative(NamedTuple):
    form: Form


class Integral(NamedTuple):
    form: Form
    lower: Expr
    upper: Expr


class Relation(NamedTuple):
    form: Form
    right_side: Expr
    text: str


class LinearProblem(NamedTuple):
    """The equation and then its conditions. ``data`` replace some of their right sides, by place."""

    reading: Reading
    relations: list[Relation]
    points: list[Expr]  # the constants among the arguments of u and the limits of integrals
    data: Mapping[int, Expr]

    def with_data(self, given: Mapping[int, Formula]) -> "LinearProblem":
        old, declared = self.reading, self.reading.declared
        symbols = {name: name for name in (old.variable, *old.parameters, *old.functions)}
        objects = {declared.variable, *declared.parameters, *declared.functions}
        parameters, functions = [old.variable, *old.parameters], [*old.functions]
        for formula in given.values():
            for new in (*formula.symbols, *formula.functions):
                is_object = formula.has_own_symbols or isinstance(new, HostName)
                if is_object and new in objects and identity_of(new) != identity_of(symbols[new]):
                    raise DomainError(f"two different symbols are called {new}; use the one of the equations")
                if is_object or new not in symbols:
                    symbols[new] = new
                objects |= {new} if is_object else set()
            parameters, functions = [*parameters, *formula.symbols], [*functions, *formula.functions]
        roles = Roles(old.variable, old.unknown, *(tuple(map(symbols.__getitem__, n)) for n in (parameters, functions)))
        data = {place: formula.tree for place, formula in given.items()}
        return self._replace(reading=Reading(old.given, list(data.values()), roles), data=data)

    def with_parameters(self, names: Iterable[str]) -> "LinearProblem":
        roles = self.reading.roles()._replace(parameters=(*self.reading.parameters, *names))
        return self._replace(reading=Reading(self.reading.given, list(self.data.values()), roles))


def coefficients_in(form: Form) -> Iterator[Expr]:
    for coefficient, part in form:
        yield coefficient
        if not isinstance(part, Value):
            yield from coefficients_in(part.form)


def linear_problem(reading: Reading) -> LinearProblem:
    problem = LinearProblem(reading, [], [], {})
    unit = {} if "I" in reading.names() else {"I": IMAGINARY_UNIT}  # a later right side may bring a parameter I
    texts = (pair for s in reading.statements for pair in pairwise(s.written or map(text_of, s.sides)))
    for pair, text in zip(reading.pairs, map(" = ".join, texts), strict=True):
        algebra = _Expansion(problem, text, reading.variable)
        left, right = (evaluate(substituted(side, unit), algebra) for side in pair)
        difference = algebra.sum([left, algebra.negative(right)])
        if not (form := algebra.form(difference)):
            raise ParseError(
                f"the unknown {reading.unknown} does not occur in {text}; write each condition in full, as in "
                f"{reading.unknown}(0) = 1, and put a known value or function into the equation itself"
            )
        problem.relations.append(Relation(form, algebra.known(algebra.negative(difference)), text))
    return problem


class _Monomial(NamedTuple):
    """a(x)·b(t)·part, where t is the variable of the nearest integral. a and b list the numbers of their factors."""

    outer: tuple[int, ...] = ()
    inner: tuple[int, ...] = ()
    part: Value | Derivative | Integral | None = None


_Sum = Mapping[_Monomial, int]

# f(a + b) = Σ sign·g(a)·h(b), over the triples (sign, g, h).
_ADDITION_THEOREMS = {
    "exp": [(1, "exp", "exp")],
    "sin": [(1, "sin", "cos"), (1, "cos", "sin")],
    "cos": [(1, "cos", "cos"), (-1, "sin", "sin")],
    "sinh": [(1, "sinh", "cosh"), (1, "cosh", "sinh")],
    "cosh": [(1, "cosh", "cosh"), (1, "sinh", "sinh")],
}


def _has_unknown(value: _Sum) -> bool:
    return any(monomial.part for monomial in value)


def _has_outer(value: _Sum) -> bool:
    return any(monomial.outer for monomial in value)


class _Expansion(Algebra[_Sum]):
    """Polynomials in the largest formulas of one variable, linear in u.

    ``inner`` is the variable of the nearest integral, and ``outer`` the one outside it, if that is another.
    """

    def __init__(self, problem: LinearProblem, text: str, inner: str, outer: str | None = None) -> None:
        self.problem, self.text, self.inner, self.outer = problem, text, inner, outer
        self.unknown, self.x = problem.reading.unknown, name(problem.reading.variable)
        self.places: dict[Expr, int] = {}
        self.factors: list[Expr] = []

    # Between formulas and sums

    def factor(self, formula: Expr, is_outer: bool = False) -> _Sum:
        place = self.places.setdefault(formula, len(self.factors))
        if place == len(self.factors):
            self.factors.append(atom(formula))
        return {_Monomial(outer=(place,)) if is_outer else _Monomial(inner=(place,)): 1}

    def _term(self, c: int, places: tuple[int, ...]) -> terms.Term:
        return terms.Term(c, factors=tuple(self.factors[place] for place in places))

    def known(self, value: _Sum) -> Expr:
        """The formula of the terms that are free of u."""
        return terms.as_expr([self._term(c, m.outer + m.inner) for m, c in value.items() if not m.part])

    def form(self, value: _Sum) -> Form:
        return tuple((terms.as_expr([self._term(c, m.inner)]), m.part) for m, c in value.items() if m.part)

    def _separated(self, value: _Sum) -> list[tuple[Expr, _Sum]]:
        """The value as Σ a(x)·b(t), with distinct a."""
        by_outer: dict[tuple[int, ...], dict[_Monomial, int]] = {}
        for monomial, c in value.items():
            by_outer.setdefault(monomial.outer, {})[monomial._replace(outer=())] = c
        return [(self.known({_Monomial(a): 1}), b) for a, b in by_outer.items()]

    def _nonlinear(self, how: str) -> UnsupportedError:
        return UnsupportedError(
            f"{brief(self.text)} is nonlinear: {self.unknown} {how}; only linear problems are solved here"
        )

    def _inseparable(self) -> UnsupportedError:
        return UnsupportedError(
            f"a kernel in {brief(self.text)} is not seen to be separable; write it as a sum of a(x)*b(t)"
        )

    # The unknown, integrals, and what is free of both

    def whole(self, node: Expr) -> _Sum | None:
        names = names_in(node)
        if stem(node) == self.unknown:
            if len(node.children) > 1:
                raise error_at(node, f"{node.spelling} takes one argument")
            point = self._point(node.children[0], node) if node.children else self.x
            return {_Monomial(part=Value(node.spelling.count("'"), point)): 1}
        if node.kind == "call" and node.spelling in INTEGRALS:
            return self._integral(node, names)
        if node.kind == "power" and self.unknown in names:
            hint = f" (write a derivative with primes, or as {self.unknown}⁽⁴⁾)"
            raise self._nonlinear("is in a power" + (hint if node.children[1].kind == "group" else ""))
        is_mixed = not names.isdisjoint((self.unknown, *INTEGRALS)) or names >= {self.inner, self.outer}
        return None if is_mixed or node.kind == "subtrahend" else self._of_one_variable(node, self.outer in names)

    def name(self, node: Expr) -> _Sum:
        return self.whole(node) or self.factor(node)

    def _of_one_variable(self, node: Expr, is_outer: bool) -> _Sum:
        variable = self.outer if is_outer and self.outer else self.inner
        return self.factor(node if self.x.is_name(variable) else substituted(node, {variable: self.x}), is_outer)

    def _point(self, node: Expr, within: Expr) -> Expr:
        if node.is_name(self.inner):
            return self.x
        names = names_in(node)
        if self.unknown in names:
            raise self._nonlinear(f"is in an argument of {within.spelling}")
        if self.inner in names or self.outer in names:
            raise UnsupportedError(
                f"in {brief(self.text)}, arguments of {self.unknown} and limits of integrals must be "
                f"constants or {self.inner} itself"
            )
        self.problem.points.append(node)
        return node

    def _integral(self, node: Expr, names: set[str]) -> _Sum:
        dummy = self.problem.reading.dummy(node) or self.inner
        if self.outer != dummy and self.outer in names:
            raise self._inseparable()
        limits = node.children[1:][-2:] or (integer(0), name(self.inner))
        lower, upper = (self._point(limit, node) for limit in limits)
        inside = _Expansion(self.problem, self.text, dummy, None if dummy == self.inner else self.inner)
        summands = []
        integrand = self._commuted(node.children[0], dummy) if {*limits} == {integer(0), name(self.inner)} else None
        for a, b in inside._separated(evaluate(integrand or node.children[0], inside)):
            if form := inside.form(b):
                summands.append(self.multiply(self.factor(a), {_Monomial(part=Integral(form, lower, upper)): 1}))
            if not all(monomial.part for monomial in b):
                known = call("integral", inside.known(b), lower, upper)
                summands.append(self.multiply(self.factor(a), self.factor(known)))
        return self.sum(summands)

    def _commuted(self, integrand: Expr, dummy: str) -> Expr | None:
        """A convolution is commutative: from 0 to x, k(t)·u(x − t) has the integral of k(x − t)·u(t)."""
        difference = Expr("sum", (name(self.inner), Expr("subtrahend", (name(dummy),))))
        values = [node for node in integrand.walk() if stem(node) == self.unknown]
        if not values or any(value.children != (difference,) for value in values):
            return None
        if not names_in(integrand).isdisjoint(("D", *INTEGRALS)):
            return None

        def reflected(node: Expr, children: list[Expr]) -> Expr:
            if stem(node) == self.unknown:
                return node.with_children([name(dummy)])
            return atom(difference) if node.is_name(dummy) else node.with_children(children)

        return bottom_up(integrand, reflected)

    # Arithmetic and functions

    def is_name(self, spelling: str) -> bool:
        return spelling in self.problem.reading.names()

    def number(self, n: int) -> _Sum:
        return {_Monomial(): n}

    def negative(self, value: _Sum) -> _Sum:
        return {monomial: -c for monomial, c in value.items()}

    def sum(self, summands: list[_Sum]) -> _Sum:
        total: Counter[_Monomial] = Counter()
        for summand in summands:
            total.update(summand)  # it keeps the zeros, so that u − u still has the unknown
        return total

    def multiply(self, left: _Sum, right: _Sum) -> _Sum:
        if _has_unknown(left) and _has_unknown(right):
            raise self._nonlinear("is multiplied or divided by itself or a derivative")
        require_within("steps", 100 * len(left) * len(right), "this kernel")
        total: Counter[_Monomial] = Counter()
        for m, c in left.items():
            for n, d in right.items():
                outer, inner = sorted(m.outer + n.outer), sorted(m.inner + n.inner)
                total[_Monomial(tuple(outer), tuple(inner), m.part or n.part)] += c * d
        return total

    def divide(self, left: _Sum, right: _Sum) -> _Sum:
        if _has_unknown(right):
            raise self._nonlinear("is in a denominator")
        return self.multiply(left, self.power(right, self.number(-1)))

    def power(self, base: _Sum, exponent: _Sum) -> _Sum:
        if not (_has_outer(base) or _has_outer(exponent)):
            return self.factor(raised(self.known(base), self.known(exponent)))
        n = None
        with suppress(IdalgError):
            n = QQ(self.known(exponent))._as_integer()
        (a, b), *others = self._separated(base)
        if n is None or (n < 0 and others):
            raise self._inseparable()
        if not others:
            return self.multiply(self.factor(raised(a, integer(n)), is_outer=True), self.power(b, exponent))
        require_within("steps", 100 * n * n, "this kernel")
        return reduce(self.multiply, [base] * n, self.number(1))

    def call(self, node: Expr, arguments: list[_Sum]) -> _Sum:
        function, [argument, *others] = node.spelling, arguments
        if function == "D" and not (others or _has_outer(argument)) and (form := self.form(argument)):
            return self.sum([{_Monomial(part=Derivative(form)): 1}, self.factor(call("D", self.known(argument)))])
        if any(map(_has_unknown, arguments)) and (others or function != "D"):
            raise self._nonlinear(f"is in an argument of {function}")
        if not any(map(_has_outer, arguments)):
            return self.factor(node.with_children(map(self.known, arguments)))
        a = {monomial: c for monomial, c in argument.items() if monomial.outer}
        b = {monomial: c for monomial, c in argument.items() if not monomial.outer}
        is_sum = all(self.x.spelling not in names_in(self.known(factor)) for _, factor in self._separated(a))
        if others or function not in _ADDITION_THEOREMS or not is_sum:
            raise self._inseparable()
        summands = []
        for sign, g, h in _ADDITION_THEOREMS[function]:
            product = self.multiply(self.factor(call(g, self.known(a)), True), self.factor(call(h, self.known(b))))
            summands.append(product if sign > 0 else self.negative(product))
        return self.sum(summands)
