"""The assumptions that the answer to a problem rests on: signs, the order of points, and what must not vanish."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import count, pairwise

from categories import DomainError, Element, IdalgError, UnsupportedError
from idalg.arith.linear_algebra import determinant
from idalg.calculus.boundary.green_function import in_default_order
from idalg.calculus.boundary.problem import OperatorProblem
from idalg.calculus.fundamental_systems import wronskian
from idalg.calculus.hypotheses import has_poles, origin_of
from idalg.constants.closed_form.element import Constant
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.closed_form.positive import known_sign, vanishing_factors
from idalg.constants.closed_form.symbols import Kind
from idalg.equations.assumptions import in_branches
from idalg.equations.inequalities import Bound, are_consistent, conflict
from idalg.equations.premises import Premises, inequality_text
from idalg.equations.reading import names_in
from idalg.expr.printing import expr_of, printed_terms
from idalg.expr.syntax import opened
from idalg.expr.tree import Expr, bottom_up, integer, name, substituted, ungrouped
from idalg.expr.writing import text_of
from idalg.rings.functional import PointEvaluation


def assumptions_of_answer(problem: OperatorProblem, premises: Premises, given: Sequence[Expr]) -> tuple[str, ...]:
    """``given`` has the formulas that the problem was read from."""
    solver, report = problem._solver, Report(premises)
    constants = solver.constants
    positive = constants._positive if isinstance(constants, ClosedFormField) else ()
    functions = [f for column in solver.functions for f in column]
    answers = list(map(_tree, _solutions(problem)))
    values = [_tree(c) for row in solver.boundary for c in row]
    branches = in_branches([*given, *answers, *map(_tree, functions), *values])
    for symbol in positive:
        if symbol in branches or symbol not in premises.positive:
            report.need(premises.sign_of(symbol))
    if not isinstance(constants, ClosedFormField):
        for node in (node for answer in answers for node in answer.walk() if premises.variable not in names_in(node)):
            if node.calls("log"):
                report.need_real_logarithm(node.children[0])
            elif node.calls("sqrt"):
                report.is_real_root(node)
    points = list(map(_tree, _points(problem)))
    for left, right in pairwise(points):
        report.need_order(left, right)
    if has_poles(solver.ring) and premises.variable in branches:
        report.need(premises.sign_of(premises.variable))
    divisors = [*_determinants(problem), *_divisors([*given, *answers], premises.variable), *_leading(problem)]
    for formula in _factors(divisors):
        if premises.variable in names_in(formula):
            report.need_no_pole(formula, points, positive)
        else:
            report.need_nonzero(formula, positive)
    return report.texts()


def _divisors(trees: Sequence[Expr], variable: str) -> Iterator[Expr]:
    """Those in an integrand are written in the variable, if that is free for it."""
    for tree in trees:
        integrals = (node for node in tree.walk() if node.calls("integral") and len(node.children) == 4)
        renaming = {node.children[1].spelling: name(variable) for node in integrals}
        for divisor in (node.children[0] for node in tree.walk() if node.kind == "divisor"):
            yield divisor if variable in names_in(divisor) else substituted(divisor, renaming)


def _leading(problem: OperatorProblem) -> list[Expr]:
    """The leading coefficient, by which the Green's function divides."""
    solver = problem._solver
    return [] if solver.is_system else [_tree(solver.variation.leading)]


def _tree(element: Element) -> Expr:
    return opened(expr_of(element))


def _solutions(problem: OperatorProblem) -> list[Element]:
    """The solution, or if there are many the general one."""
    for method in (problem._solve, problem._general_solution):
        with suppress(DomainError):
            u = method(None, None)
            return list(u) if isinstance(u, list) else [u]
    return []


def _points(problem: OperatorProblem) -> list[Element]:
    solver = problem._solver
    terms = [term for part in (problem.operator(), *problem.conditions()) for term in part.terms()]
    functionals = problem.operator().parent().functionals()
    points = []
    for label in dict.fromkeys(term.functional for term in terms if term.functional):
        if isinstance(functional := functionals.get(label), PointEvaluation):
            points.append(functional.point)
        elif label == "E":
            with suppress(IdalgError):
                points.append(origin_of(solver.ring))
    try:
        return problem._ordered_points(in_default_order(points), ())
    except IdalgError:  # then there is no Green's function to rest on an order
        return []


def _determinants(problem: OperatorProblem) -> Iterator[Expr]:
    """That of the conditions. Divided by the Wronskian, it does not depend on the fundamental system."""
    solver = problem._solver
    if solver.matrix.inverse is None:
        return
    if not solver.is_differential:
        with suppress(IdalgError):
            yield _tree(problem.determinant())
        return
    value = determinant([solver.boundary[i] for i in solver.matrix.chosen], solver.constants)
    if solver.functions and not solver.is_system:
        with suppress(IdalgError, ZeroDivisionError):
            value /= wronskian([z for [z] in solver.functions]).evaluation()
    yield _tree(value)


def _factors(formulas: Sequence[Expr]) -> Iterator[Expr]:
    """What would make one of the formulas vanish, as far as its products, powers and roots show it."""
    for node in map(ungrouped, formulas):
        if node.kind == "product":
            yield from _factors([child for child in node.children if child.kind != "divisor"])
        elif node.kind in ("negative", "power") or node.calls("sqrt"):
            yield from _factors(node.children[:1])
        elif not node.calls("exp") and any(n.kind == "name" for n in node.walk()):
            yield node


def _simpler_zeros(factor: Constant) -> Constant | None:
    """A constant with the same real zeros: a for exp(a) − 1, and a − b for log(a) − log(b)."""
    terms = list(factor._summands(0))
    if not factor._is_real():
        return None
    if len(terms) == 2 and not any(term.powers for term in terms) and terms[0].coefficient == -terms[1].coefficient:
        exponent = terms[0].exponent - terms[1].exponent
        return exponent if exponent._is_real() else None
    kinds = [[(symbol.kind, n) for symbol, n in term.powers] for term in terms]
    is_logarithm = all(kind in ([(Kind.LOGARITHM, 1)], [(Kind.PRIME, 1)]) for kind in kinds)
    are_integers = all(t.coefficient._as_integer() is not None and t.exponent._is_known_zero() for t in terms)
    return factor.exp() - 1 if is_logarithm and are_integers else None


def _looks_negative(c: Constant) -> bool:
    return not c._is_known_zero() and printed_terms(c)[0].numerator < 0


def _order(left: Constant, right: Constant) -> Bound:
    """left < right, written as a > 0 rather than −a < 0."""
    is_negated = all(_looks_negative(side) for side in (left, right) if side.parameters())
    sides = (-right, -left) if is_negated else (left, right)
    return Bound(right - left, text=inequality_text(_tree(sides[0]), _tree(sides[1])))


def _slope(function: Constant, x: str) -> Constant | None:
    """The a for which a function of x is a·x + b, if that is a number other than 0."""
    with suppress(IdalgError, ZeroDivisionError):
        slope = (function - function.subs(**{x: 0})) / function._parent(name(x))
        return None if slope.parameters() or slope._is_known_zero() else slope
    return None


class Report:
    """The premises of an answer, collected as they are needed. What follows from those before is not listed again."""

    def __init__(self, premises: Premises) -> None:
        self.premises = premises
        self.bounds: list[Bound] = []
        self.nonzero: list[str] = []
        self.roots: dict[str, Expr] = {}  # real square roots, which count as further parameters under these names

    def texts(self) -> tuple[str, ...]:
        stated = [bound for bound in self.premises.stated if bound in self.bounds]
        return tuple(dict.fromkeys([*(bound.text for bound in (*stated, *self.bounds)), *self.nonzero]))

    def follows(self, bound: Bound) -> bool:
        """Whether it follows from what is stated or listed. The premises that it takes are then listed."""
        reasons = conflict([*self.bounds, *self.premises.stated], bound.negation())
        if reasons is None:
            return False
        if any(self._is_range(reason) for reason in reasons) and not self._is_range(bound):
            reasons = [bound]  # L > 0 rather than 0 < x < L
        self.bounds += [reason for reason in reasons if reason not in self.bounds]
        return True

    def _is_range(self, bound: Bound) -> bool:
        return self.premises.variable in bound.value.parameters()

    def need(self, bound: Bound) -> None:
        if not self.follows(bound):
            self.bounds.append(bound)

    def need_real_logarithm(self, argument: Expr) -> None:
        value = self.premises.constant(argument)
        if value is not None and value._is_real() and known_sign(value) is None and self.premises.allow(Bound(value)):
            is_negated = _looks_negative(value)
            self.need(Bound(value, text=f"{-value} < 0" if is_negated else f"{value} > 0"))

    def is_real_root(self, root: Expr, is_strict: bool = False) -> bool:
        """Whether it follows that the radicand has parameters and is not negative, or even that it is positive."""
        value = self.premises.constant(root.children[0])
        if value is None or not (value.parameters() and value._is_real()):
            return False
        return self.follows(Bound(value, is_strict, inequality_text(integer(0), root.children[0], is_strict)))

    def need_order(self, left: Expr, right: Expr) -> None:
        if (difference := self.premises.constant(Expr("sum", (right, Expr("subtrahend", (left,)))))) is not None:
            self.need(Bound(difference, text=inequality_text(left, right)))
        elif (names_in(left) | names_in(right)) & set(self.premises.parameters):
            self.nonzero.append(inequality_text(left, right))

    def need_no_pole(self, divisor: Expr, points: Sequence[Expr], positive: Sequence[str]) -> None:
        """The zeros of a function must lie outside the points. One that is known not to is met by limits."""
        x, places = self.premises.variable, [c for c in map(self.premises.constant, points) if c is not None]
        if (value := self.premises.constant(divisor)) is None:
            return self.need_nonzero(divisor, positive)
        for factor in vanishing_factors(value):
            slope = _slope(factor, x)
            if slope is not None and places and len(places) == len(points):
                self._need_outside(value._parent(name(x)) - factor / slope, places, positive)
            elif factor.parameters() != [x]:
                self.need_nonzero(_tree(factor), positive)
            elif any(place.parameters() for place in places):
                self._need_nonzero_factor(factor)

    def _need_outside(self, pole: Constant, places: Sequence[Constant], positive: Sequence[str]) -> None:
        if pole in places or not pole._is_real():
            return
        if len(places) == 1:
            return self.need_nonzero(_tree(places[0] - pole), positive)
        sides = [_order(pole, places[0]), _order(places[-1], pole)]
        possible = [bound for bound in sides if are_consistent([*self.bounds, *self.premises.stated, bound])]
        if possible and not any(map(self.follows, possible)):
            self.bounds.append(possible[0])

    def need_nonzero(self, formula: Expr, positive: Sequence[str]) -> None:
        """``positive`` has the parameters that the field of the formula takes to be so."""
        if names_in(formula).isdisjoint(self.premises.parameters):
            return
        symbols = [*self.premises.symbols, self.premises.variable]
        listed = (
            k
            for k in self.premises.parameters
            if not are_consistent([*self.bounds, self.premises.sign_of(k).negation()])
        )
        signs = sorted({*self.premises.positive, *positive, *listed})
        try:
            try:
                value = ClosedFormField(*symbols, positive=signs)(formula)
            except UnsupportedError:
                plain = bottom_up(formula, self._with_named_root)
                signs += [symbol for symbol, root in self.roots.items() if self.is_real_root(root, is_strict=True)]
                value = ClosedFormField(*symbols, *self.roots, positive=signs)(plain)
            factors = vanishing_factors(value)
        except (IdalgError, ZeroDivisionError):
            self.nonzero.append(f"{text_of(formula)} != 0")
            return
        for factor in factors:
            self._need_nonzero_factor(factor)

    def _with_named_root(self, node: Expr, children: list[Expr]) -> Expr:
        node = node.with_children(children) if children else node
        if not (node.calls("sqrt") and self.is_real_root(node)):
            return node
        taken = {*self.premises.symbols, self.premises.variable}
        fitting = (s for s in map("root{}".format, count()) if s not in taken and self.roots.get(s, node) == node)
        self.roots[symbol := next(fitting)] = node
        return name(symbol)

    def _need_nonzero_factor(self, factor: Constant) -> None:
        if (simpler := _simpler_zeros(factor)) is not None:
            for part in vanishing_factors(simpler):
                self._need_nonzero_factor(part)
            return
        value = self.premises.constant(_tree(factor))
        if value is not None and value._is_real():
            if self.follows(Bound(value, text=f"{value} > 0")) or self.follows(Bound(-value, text=f"{value} < 0")):
                return
            if stated := [text for other, text in self.premises.unequal if not (value / other).parameters()]:
                self.nonzero.append(stated[0])
                return
        if known_sign(factor) is None:
            shown = -factor if _looks_negative(factor) else factor
            self.nonzero.append(f"{text_of(substituted(expr_of(shown), self.roots))} != 0")
            return
        for symbol in sorted(set(factor.parameters()).intersection(factor._parent._positive) - set(self.roots)):
            self.need(self.premises.sign_of(symbol))
