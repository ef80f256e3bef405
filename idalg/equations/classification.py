"""What a linear problem needs of a ring, as far as the shapes of its formulas and its characteristic roots show it.

A need only rules out rings. It never decides what the solution is, and a formula of no known shape rules out none.
But the rings with a basis take roots and logarithms by rules such as sqrt(x²) = x, so those must be known to hold.
"""

from collections import defaultdict
from collections.abc import Callable, Container
from enum import Flag, auto
from operator import mul
from typing import Literal, NamedTuple

from categories import DomainError, Element, IdalgError, UnsupportedError
from categories.names import assumptions_of
from idalg.arith.factoring import factors
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.conversions import FUNCTIONS
from idalg.constants.rationals import QQ
from idalg.equations.linear import Derivative, Form, LinearProblem, Value
from idalg.equations.roles import RESERVED, names_in
from idalg.expr.evaluation import Algebra, evaluate
from idalg.expr.tree import Expr, bottom_up, group, integer, name, raised, substituted

NAMED_CONSTANTS = ("EulerGamma", "Catalan")  # only smooth functions have them


class Needs(Flag):
    IRRATIONALS = auto()
    EXPONENTIALS = auto()
    POLES = auto()  # or logarithms
    SMOOTH_FUNCTIONS = auto()
    CONSTANT_COEFFICIENTS = auto()  # the ring of the solutions also holds Green's operator
    SINGULAR_ORIGIN = auto()  # as in Euler's equation; without poles there is no Green's operator


class _Shape(NamedTuple):
    """c·x^degree, where c is ``None`` unless it is rational. Any other function has only a ``kind``."""

    degree: int | None = None
    c: Element | None = None
    kind: Literal["rational", "exponential", "other"] = "rational"
    is_positive: bool = False  # known of exp(c·x^n) for a rational c

    def is_zero(self) -> bool:
        return self.c is not None and self.c.is_zero()


_ZERO, _CONSTANT, _OTHER = _Shape(0, QQ(0)), _Shape(0), _Shape(kind="other")


def _combined(parts: list[_Shape]) -> _Shape:
    """A sum or a product that is no monomial. Rational functions cancel no exponential."""
    first, *others = [f for f in parts if f.kind != "rational"] or [_Shape()]
    return _OTHER if others else first._replace(is_positive=False)


def _is_even_root(base: _Shape, exponent: _Shape) -> bool:
    """Whether (c·x^n)^r = c^r·x^(nr) for all real x, because n and nr are even."""
    if base.degree is None or exponent.degree != 0 or exponent.c is None:
        return False
    return base.degree % 2 == 0 and (base.degree * exponent.c / 2)._as_integer() is not None


class _Shapes(Algebra[_Shape]):
    """The shapes of formulas. ``needs`` collects what it takes to read them."""

    def __init__(self, variable: str, parameters: Container[str]) -> None:
        self.variable, self.parameters, self.needs = variable, parameters, Needs(0)
        self.assumes_positive_variable = False

    def _needing(self, needs: Needs, shape: _Shape = _OTHER) -> _Shape:
        self.needs |= needs
        return shape

    def _constant(self, function: Callable[..., Element], *arguments: _Shape) -> _Shape:
        numbers = [argument.c for argument in arguments]
        try:
            return _CONSTANT if any(c is None for c in numbers) else _Shape(0, function(*numbers))
        except (DomainError, UnsupportedError):
            return self._needing(Needs.IRRATIONALS, _CONSTANT)

    def number(self, n: int) -> _Shape:
        return _Shape(0, QQ(n))

    def is_name(self, spelling: str) -> bool:
        return spelling in self.parameters

    def name(self, node: Expr) -> _Shape:
        if node.spelling in NAMED_CONSTANTS:
            self.needs |= Needs.SMOOTH_FUNCTIONS
        return _Shape(1, QQ.one()) if node.spelling == self.variable else self._needing(Needs.IRRATIONALS, _CONSTANT)

    def whole(self, node: Expr) -> _Shape | None:
        return self._needing(Needs.IRRATIONALS, _CONSTANT) if node.calls("CRootOf") else None

    def negative(self, value: _Shape) -> _Shape:
        return value._replace(is_positive=False) if value.c is None else value._replace(c=-value.c)

    def sum(self, summands: list[_Shape]) -> _Shape:
        summands = [f for f in summands if not f.is_zero()] or [_ZERO]
        if len(summands) == 1:
            return summands[0]
        degree, *others = {f.degree for f in summands}
        if others or degree is None:
            return _combined(summands)
        total = self._constant(lambda *numbers: QQ.sum(numbers), *summands)
        return _ZERO if total.is_zero() else _Shape(degree, total.c)

    def multiply(self, left: _Shape, right: _Shape) -> _Shape:
        if left.is_zero() or right.is_zero():
            return _ZERO
        if left.degree is None or right.degree is None:
            return _combined([left, right])
        if left.degree + right.degree < 0:
            self.needs |= Needs.POLES
        return _Shape(left.degree + right.degree, self._constant(mul, left, right).c)

    def divide(self, left: _Shape, right: _Shape) -> _Shape:
        if right.degree is not None:
            return self.multiply(left, _Shape(-right.degree, self._constant(Element.inverse, right).c))
        if left.degree == 0 and not left.is_zero() and right.kind == "rational":
            return self._needing(Needs.SMOOTH_FUNCTIONS)
        return _OTHER  # the division may leave no remainder

    def power(self, base: _Shape, exponent: _Shape) -> _Shape:
        if base.degree == exponent.degree == 0:
            return self._constant(pow, base, exponent)
        is_integer = exponent.degree == 0 and exponent.c is not None and exponent.c._as_integer() is not None
        if not (is_integer or base.degree == 0 or base.is_positive or _is_even_root(base, exponent)):
            return self._needing(Needs.SMOOTH_FUNCTIONS)
        if exponent.degree != 0 or exponent.c is None:
            return _OTHER
        if base.degree is None:
            return self.divide(self.number(1), base) if exponent.c == -1 else _OTHER
        degree = (base.degree * exponent.c)._as_integer()
        return self.multiply(self._constant(pow, base, exponent), _Shape(degree, QQ.one()))

    def call(self, node: Expr, arguments: list[_Shape]) -> _Shape:
        function, f = node.spelling, arguments[0]
        if function not in FUNCTIONS or len(arguments) > 1:
            return _OTHER if function in RESERVED else self._needing(Needs.SMOOTH_FUNCTIONS)
        if function == "sqrt":
            return self.power(f, _Shape(0, QQ(1, 2)))
        if f.degree == 0:
            return self._constant(FUNCTIONS[function], f)
        if function in ("log", "ln"):
            if f.degree is None:
                return _OTHER if f.is_positive else self._needing(Needs.SMOOTH_FUNCTIONS)
            self.assumes_positive_variable |= f.degree != 1 or f.c is None
            return self._needing(Needs.POLES)
        if f.kind != "rational":
            return _OTHER
        if function in ("sin", "cos"):
            self.needs |= Needs.IRRATIONALS
        needs = Needs.EXPONENTIALS if f.degree in (1, None) else Needs.SMOOTH_FUNCTIONS
        return self._needing(needs, _Shape(kind="exponential", is_positive=function == "exp" and f.c is not None))

    def coefficients(self, form: Form) -> dict[int | None, _Shape]:
        """The f_j ≠ 0 of a form Σ f_j·u^(j). The key ``None`` says that it may have other terms."""
        terms: dict[int | None, list[_Shape]] = defaultdict(list)
        for coefficient, part in form:
            f = evaluate(coefficient, self)
            if isinstance(part, Value):
                terms[part.order if part.point.is_name(self.variable) else None].append(f)
                continue
            for j, g in self.coefficients(part.form).items():
                if j is None or g.degree is None or not isinstance(part, Derivative):
                    terms[None].append(_OTHER)
                    continue
                slope = self.multiply(self.number(g.degree), g._replace(degree=g.degree - 1))
                terms[j + 1].append(self.multiply(f, g))  # Leibniz's rule
                terms[j].append(self.multiply(f, slope))
        sums = {j: _OTHER if j is None else self.sum(fs) for j, fs in terms.items()}
        return {j: f for j, f in sums.items() if not f.is_zero()}


def classify(problem: LinearProblem) -> Needs:
    shapes = _Shapes(problem.reading.variable, problem.reading.parameters)
    coefficients, *_ = [shapes.coefficients(relation.form) for relation in problem.relations]
    right_side, *_ = [evaluate(relation.right_side, shapes) for relation in problem.relations]
    data = {place: evaluate(formula, shapes) for place, formula in problem.data.items()}
    has_exponentials = data.get(0, right_side).kind == "exponential"
    away_from_0 = {point for point in problem.points if not evaluate(point, shapes).is_zero()}
    needs = shapes.needs | (Needs.IRRATIONALS if problem.reading.parameters else Needs(0))
    if shapes.assumes_positive_variable and not _is_right_of_0(problem, shapes):  # log(x^n) = n·log(x)
        needs |= Needs.SMOOTH_FUNCTIONS
    if None in coefficients or not coefficients:
        return needs

    order = max(j or 0 for j in coefficients)
    if order and (coefficients[order].degree or 0) > 0:
        return needs | Needs.SINGULAR_ORIGIN
    if any(f.degree != 0 for f in coefficients.values()):
        return needs
    needs |= Needs.CONSTANT_COEFFICIENTS
    if len(coefficients) == 1 and not has_exponentials:
        return needs
    # The solutions have terms exp(rx). Their values at a rational point a are irrational unless ra = 0.
    parts = (part for relation in problem.relations for _, part in relation.form)
    has_irrationals = Needs.IRRATIONALS in needs or any(isinstance(p, Value) and p.point in away_from_0 for p in parts)
    if has_irrationals or not _splits([coefficients.get(j, _ZERO).c for j in range(order + 1)]):
        needs |= Needs.IRRATIONALS
    return needs | Needs.EXPONENTIALS


def on_its_interval(problem: LinearProblem) -> LinearProblem:
    """Between points on one side of 0, the sign s of x is known, and (c·x^n)^r is c^r·(s·x)^(nr)."""
    variable = problem.reading.variable
    shapes = _Shapes(variable, problem.reading.parameters)

    def plain(node: Expr, children: list[Expr]) -> Expr:
        node = node.with_children(children)
        if not (node.calls("sqrt") or node.kind == "power") or len(children) != 1 + (node.kind == "power"):
            return node
        base = evaluate(children[0], shapes)
        r = QQ(1, 2) if node.kind == "call" else _rational(evaluate(children[1], shapes))
        if r is None or r._as_integer() is not None or not base.degree:
            return node
        degree, sign = (base.degree * r)._as_integer(), _sign_of_variable(problem)
        if degree is None or sign == 0 or (sign < 0 and base.degree % 2):
            return node
        scale = node.with_children([substituted(children[0], {variable: integer(1)}), *children[1:]])
        signs = [group(integer(-1))] * (sign < 0 and degree % 2)
        return group(Expr("product", (scale, *signs, raised(name(variable), integer(degree)))))

    def rewritten(formula: Expr) -> Expr:
        has_root = any(
            node.calls("sqrt") or node.kind == "divisor" or node.kind == "decimal" for node in formula.walk()
        )
        return bottom_up(formula, plain) if has_root and "CRootOf" not in names_in(formula) else formula

    def form(old: Form) -> Form:
        return tuple((rewritten(c), p if isinstance(p, Value) else p._replace(form=form(p.form))) for c, p in old)

    relations = [r._replace(form=form(r.form), right_side=rewritten(r.right_side)) for r in problem.relations]
    return problem._replace(relations=relations, data={place: rewritten(f) for place, f in problem.data.items()})


def _rational(shape: _Shape) -> Element | None:
    return shape.c if shape.degree == 0 else None


def _sign_of_variable(problem: LinearProblem) -> int:
    """±1 if the points span an interval on one side of 0, and else 0."""
    try:
        points = {ClosedFormField()(point) for point in problem.points}
        signs = {1 if point > 0 else -1 for point in points if point != 0}
    except (IdalgError, TypeError):  # they have parameters, or are not real
        return 0
    return signs.pop() if len(points) > 1 and len(signs) == 1 else 0


def _is_right_of_0(problem: LinearProblem, shapes: _Shapes) -> bool:
    numbers = [evaluate(point, shapes).c for point in problem.points]
    are_right = all(c is not None and QQ(c) >= 0 for c in numbers)
    return are_right and not assumptions_of(problem.reading.variable).get("nonpositive")


def _splits(polynomial: list[Element | None]) -> bool:
    """Whether the characteristic roots are rational."""
    return all(len(factor) == 2 for factor, _ in factors(list(map(QQ, polynomial)), QQ))
