"""A linear problem as operators and functions over a chosen ring."""

import re
from itertools import combinations, starmap
from typing import TypeVar, cast

from categories import DomainError, IdalgError, ParseError, UnsupportedError, brief
from idalg.calculus.hypotheses import has_poles, origin_of, sample_values, singular_monomials
from idalg.constants.base import ComplexNumber
from idalg.constants.conversions import reader_for
from idalg.constants.ordered import Ordered
from idalg.equations.linear import Derivative, Form, LinearProblem, Relation, Value
from idalg.equations.premises import Premises
from idalg.expr.evaluation import evaluate
from idalg.expr.printing import expr_of
from idalg.expr.reader import OwnArguments
from idalg.expr.syntax import opened
from idalg.expr.tree import Expr, call, integer, name
from idalg.operators.element import Operator
from idalg.operators.ring import OperatorRing
from idalg.rings.base import Constant, DifferentialRing, Function
from idalg.special.smooth.ring import SmoothFunctionRing

_ONE = integer(1)
_Image = TypeVar("_Image", Function, Operator)  # a function, or an operator that stands for its image of the unknown


class Translation:
    """The operator and the conditions with their right sides. A ``DomainError`` says that the ring is too small."""

    def __init__(self, problem: LinearProblem, ring: DifferentialRing, premises: Premises) -> None:
        self.problem, self.ring, self.premises, self.origin = problem, ring, premises, origin_of(ring)
        self.reader = reader_for(ring)
        self.reader.functions["integral"] = OwnArguments(self._known_integral, takes_nodes=True)
        self.names = self._point_names()
        self.operators = OperatorRing(ring, {name: ring.evaluation_at(point) for point, name in self.names.items()})
        self.D, self.Int = self.operators.gens()[:2]
        self.finite: list[Operator] = []  # where the ring has poles, these images of u must have a limit at 0

        (self.operator, self.right_side), *conditions = starmap(self._relation, enumerate(problem.relations))
        if has_poles(ring) and any(_straddle_zero(a, b, premises) for a, b in combinations(self.names, 2)):
            self.finite.append(self.operators.one())
        unknown, variable = problem.reading.unknown, problem.reading.variable
        if self.operator.is_initial():
            text = brief(problem.relations[0].text)
            raise ParseError(f"the equation comes first, but {text} does not involve {unknown} as a function")
        self.conditions: list[tuple[Operator, Constant, str]] = []  # each with its value, and its name in messages
        for (condition, function), relation in zip(conditions, problem.relations[1:], strict=True):
            label, value = f"the condition {brief(relation.text)}", function._as_constant()
            if value is None or not (self.D * condition).is_zero():
                raise ParseError(
                    f"{label} depends on {variable}; "
                    f"a condition is made of values and definite integrals, as in {unknown}(0) = 1"
                )
            self.conditions.append((condition, value, label))

    def _point_names(self) -> dict[Constant, str]:
        """The names of the functionals: E1 for the point 1, E1_2 for 1/2, Em1 for −1."""
        names: dict[Constant, str] = {}
        for point in map(self._constant, self.problem.points):
            try:
                is_new = point != self.origin and point not in names
            except TypeError:  # it has no hash
                raise UnsupportedError(f"a point must be a number of ClosedFormField, unlike {brief(point)}") from None
            if is_new:
                name = "E" + "_".join(re.findall("[A-Za-z0-9]+", str(point).replace("-", "m")))[:20]
                while name in ("E", *self.reader.names, *names.values()):
                    name += "b"
                names[point] = name
        return names

    def _function(self, formula: Expr) -> Function:
        return self.ring(evaluate(formula, self.reader))

    def _constant(self, formula: Expr) -> Constant:
        return self.ring.base_ring()(formula.value if formula.kind == "number" else self._function(formula))

    def _point(self, formula: Expr) -> Constant | None:
        """A constant, or ``None`` for the variable."""
        return None if formula.is_name(self.problem.reading.variable) else self._constant(formula)

    def _relation(self, place: int, relation: Relation) -> tuple[Operator, Function]:
        self._text = relation.text
        operator, right_side = self._operator(relation.form), self._function(relation.right_side)
        return operator, self.ring(self.problem.data[place]) if place in self.problem.data else right_side

    def _operator(self, form: Form) -> Operator:
        summands = []
        for coefficient, part in form:
            if isinstance(part, Value):
                image = self._at(self._point(part.point), self.operators._differential({part.order: 1}))
            elif isinstance(part, Derivative):
                image = self.D * self._operator(part.form)
            else:
                image = self._between(self.Int * self._operator(part.form), part.lower, part.upper)
            summands.append(image if coefficient == _ONE else self._function(coefficient) * image)
        return self.operators.sum(summands)

    def _known_integral(self, integrand: Expr, lower: Expr, upper: Expr) -> Function:
        f, a, b = self._function(integrand), self._point(lower), self._point(upper)
        if isinstance(self.ring, SmoothFunctionRing) and _is_parametric(a) and _is_parametric(b):
            # Each limit may be reached from the base point for some values, and yet never both.
            return self.ring(call("integral", opened(expr_of(f)), name(self.problem.reading.variable), lower, upper))
        return self._between(f.integral(), lower, upper)

    def _between(self, primitive: _Image, lower: Expr, upper: Expr) -> _Image:
        a, b = self._point(lower), self._point(upper)
        if has_poles(self.ring) and _straddle_zero(a, b, self.premises):
            self._require_limit(primitive)
        return self._at(b, primitive) - self._at(a, primitive)

    def _at(self, point: Constant | None, f: _Image) -> _Image:
        if point is None:
            return f
        is_origin = point == self.origin
        if is_origin and has_poles(self.ring):
            self._require_limit(f)
        if isinstance(f, Operator):
            return (self.operators.gen(2) if is_origin else self.operators.gens_dict()[self.names[point]]) * f
        return self.ring(f.evaluation() if is_origin else f(point))

    def _require_limit(self, f: Function | Operator) -> None:
        if isinstance(f, Operator):
            self.finite.append(f)
        elif singular_monomials(f):
            raise DomainError(f"an integral in {brief(self._text)} diverges at 0")


def _is_parametric(point: Constant | None) -> bool:
    return isinstance(point, ComplexNumber) and bool(point.parameters())


def _straddle_zero(a: Constant | None, b: Constant | None, premises: Premises) -> bool:
    """Whether 0 lies between the points: by what is stated, or for all values of the parameters that are tried."""
    if a is None or b is None:
        return False
    if {premises.stated_sign(a), premises.stated_sign(b)} == {1, -1}:
        return True
    product = a * b
    try:
        if not (isinstance(product, ComplexNumber) and (used := product.parameters())):
            return cast(Ordered, product) < 0
        names = [name for name in product.parent().variable_names() if name in used]
        return all(cast(Ordered, product.subs(**values)) < 0 for values in sample_values(names))
    except (IdalgError, ZeroDivisionError):  # they are not real
        return False
