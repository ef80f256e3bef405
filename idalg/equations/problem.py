"""The public boundary problem: one of operators, which may have been read from equations."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Self, cast

from categories import (
    DomainError,
    IdalgError,
    Public,
    Reduction,
    UnsupportedError,
    as_element,
    refuse_inexact,
    require_shallow,
)
from categories.names import stored
from idalg.calculus.boundary.problem import OperatorProblem, constant_names, require_values
from idalg.calculus.hypotheses import has_poles
from idalg.constants.base import fresh_names
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.rationals import QQ, ZZ
from idalg.constants.substitution import Values
from idalg.equations.assumptions import in_branches
from idalg.equations.classification import NAMED_CONSTANTS, Needs, on_its_interval
from idalg.equations.linear import LinearProblem, linear_problem
from idalg.equations.notation.texts import read_formula
from idalg.equations.notation.words import NUMBERS
from idalg.equations.posing import Posed, pose
from idalg.equations.premises import Premises
from idalg.equations.reading import Reading, names_in
from idalg.equations.report import assumptions_of_answer
from idalg.equations.statements import Formula, Roles, host_formulas, host_readings
from idalg.expr.capitals import CAPITALS, marked
from idalg.expr.printing import expr_of
from idalg.expr.syntax import opened, parse
from idalg.expr.tree import Expr, name
from idalg.expr.typeset import latex_name, latex_of
from idalg.operators.element import Operator
from idalg.rings.base import Constant, Function
from idalg.rings.elementary import ElementaryRing
from idalg.rings.polynomial import PolynomialRing
from idalg.special.smooth.ring import SmoothFunctionRing

_KEYWORDS = ("variable", "unknowns", "parameters", "functions")
_LATEX_SIGNS = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne"}


def _leaves(value: object) -> Iterator[object]:
    if isinstance(value, list | tuple | dict):
        require_shallow(value)
        yield from (leaf for item in value for leaf in _leaves(item))
    else:
        yield value


def _read(arguments: tuple[object, ...], roles: Roles) -> Reading:
    for value in _leaves(arguments):
        if not isinstance(value, str) and (reading := host_readings(value, arguments)):
            if any(roles):
                raise TypeError("SymPy's equations show the roles of their symbols; declare names only for texts")
            return reading
    reading = Reading(arguments, roles=roles)
    if reading.variable in roles.parameters:
        raise DomainError(f"{reading.variable} is the variable, and no parameter; name another with variable=")
    if reading.unknown in roles.functions:
        raise DomainError(f"{reading.unknown} is the unknown, and no given function; name another with unknowns=")
    return reading


def _roles(variable: object, unknowns: object, parameters: object, functions: object) -> Roles:
    xs, us, *others = (
        fresh_names(() if v is None else v, free=CAPITALS) for v in (variable, unknowns, parameters, functions)
    )
    if len(xs) > 1 or len(us) > 1:
        raise UnsupportedError(
            "one variable and one unknown are read; write a system as BoundaryProblem(L, conditions) over a MatrixRing"
        )
    return Roles(next(iter(xs), None), next(iter(us), None), *others)


def _formula(value: object, reading: Reading) -> Formula | None:
    """The formula of a right side or a value, if one of the rings to choose from holds it."""
    refuse_inexact(value)
    if isinstance(value, str):
        return read_formula(value, reading.roles())
    variable = reading.variable
    if (formula := host_formulas(value, variable)) or (element := as_element(value)) is None:
        return formula
    ring = element.parent()
    if isinstance(ring, ElementaryRing) and ring.variable_names() == (variable,):
        ring = ring.base_ring()
    is_smooth = isinstance(ring, SmoothFunctionRing) and ring.variable_names() == (variable,)
    if not (is_smooth or ring in (ZZ, QQ) or isinstance(ring, ClosedFormField)):
        return None
    tree = opened(expr_of(element))
    used = names_in(tree)
    symbols = [name for level in element.parent()._tower() for name in level.variable_names() if name in used]
    functions = ring._base.functions if isinstance(ring, SmoothFunctionRing) else ()
    return Formula(tree, tuple(symbols), tuple(name for name in functions if name in used))


class BoundaryProblem(OperatorProblem, metaclass=Public):
    """The equation L(u) = f with conditions B(u) = value, each B an operator that maps functions to constants.

    L may have integrals and functionals, or be a first-order system. ``solutions`` is a fundamental system, if the
    library is not to look for one. Two problems are equal if they have the same operator and their conditions have
    the same span.

    >>> R = PolynomialRing(QQ)
    >>> D, Int, E, E1 = OperatorRing(R, functionals={"E1": R.evaluation_at(1)}).gens()
    >>> BoundaryProblem(D**2, [E, E1]).solve("x")
    1/6*x^3 - 1/6*x
    """

    _posed: Posed | None = None

    @classmethod
    def from_equations(
        cls,
        *equations: object,
        ics: object = None,
        variable: object = None,
        unknowns: object = None,
        parameters: object = None,
        functions: object = None,
    ) -> Self:
        """The problem of an equation followed by its conditions, in the smallest ring here that solves it.

        Each is a text, a SymPy equation or a list of those. ``ics`` is a dictionary of conditions, as for ``dsolve``.
        The other arguments declare names in the texts, whose roles are otherwise read off the formulas.

        >>> BoundaryProblem.from_equations("u'' + u = x", "u(0) = 0", "u(1) = 0").solve()
        x - sin(x)/sin(1)
        """
        if equations and isinstance(kept := equations[-1], dict) and kept.keys() == set(_KEYWORDS):  # from a pickle
            return cls.from_equations(*equations[:-1], **kept)
        roles = _roles(variable, unknowns, parameters, functions)
        reading = _read((*equations, ics) if ics else equations, roles)
        posed = pose(on_its_interval(linear_problem(reading)))
        problem = cls(posed.operator, posed.functionals)
        problem._posed, problem.__dict__["_solver"] = posed, posed.solver
        return problem

    def _new(self, operator: Operator, conditions: Iterable[Operator], solutions: object = None) -> Self:
        return cast(Self, BoundaryProblem(operator, conditions, solutions))  # a subclass may take other arguments

    def _posed_again(self, problem: LinearProblem, needs: Needs | None = None) -> Self:
        posed = pose(problem, needs)
        return self._new(posed.operator, posed.functionals)

    def _holding(self, data: Sequence[object]) -> Self:
        """If the ring that was chosen for the equations lacks a text among the data, another is chosen."""
        if self._posed is not None:
            problem, texts = self._posed.problem, [f for f in data if isinstance(f, str)]
            trees = tuple(parse(text, (*NUMBERS, problem.reading.variable)) for text in texts)
            if texts and not self._reads(texts, trees):
                return self._posed_again(problem.with_data({0: Formula(Expr("sum", trees))}))._holding(data)
        return super()._holding(data)

    def _reads(self, texts: Sequence[str], trees: Sequence[Expr]) -> bool:
        """Whether the ring has these functions, and takes the right branches of them."""
        ring = self._solver.ring
        try:
            list(map(ring, texts))
        except DomainError:
            return False
        return isinstance(ring, SmoothFunctionRing) or ring.variable_names()[0] not in in_branches(trees)

    def _beside(self, other: OperatorProblem) -> Self:
        """Operators over polynomials do not act on poles, so a problem that was put there is posed again."""
        if self._posed and isinstance(self._posed.ring, PolynomialRing) and has_poles(other._solver.ring):
            return self._posed_again(self._posed.problem, Needs.POLES)
        return self

    def _with_data(self, posed: Posed, f: object, values: list[object] | None) -> Posed | None:
        """Other data may need another ring, so they are classified with the equations, if they have formulas."""
        given = dict(enumerate(values or (), 1)) | ({} if f is None else {0: f})
        formulas = {place: _formula(value, posed.problem.reading) for place, value in given.items()}
        data = {place: formula for place, formula in formulas.items() if formula is not None}
        if len(data) < len(given):
            return None
        if values is not None:
            require_values(values, len(posed.problem.relations) - 1)
        return pose(on_its_interval(posed.problem.with_data(data))) if data else posed

    def _solve(self, f: object, values: list[object] | None) -> Function | list[Function]:
        if (own := self._posed) is None:
            return super()._solve(f, values)
        if (posed := self._with_data(own, f, values)) is None:
            plain = self._new(self._operator, self._conditions)
            return plain.solve(own.right_side if f is None else f, own.values if values is None else values)
        return posed.solver.solve([posed.right_side], posed.values)[0]

    def _general_solution(self, f: object, values: list[object] | None) -> Function | list[Function]:
        if (own := self._posed) is None:
            return super()._general_solution(f, values)
        if (posed := self._with_data(own, f, values)) is None:
            plain = self._new(self._operator, self._conditions)
            return plain.general_solution(own.right_side if f is None else f, own.values if values is None else values)
        names = constant_names(len(posed.solver.kernel()), posed.problem.reading.names())
        if names:
            posed = pose(posed.problem.with_parameters(names))
        [u], kernel = posed.solver.all_solutions([posed.right_side], posed.values)
        multiples = [posed.ring(name(c)) * z for c, [z] in zip(names, kernel, strict=True)]
        return posed.ring.sum([u, *multiples])

    # The reading

    def variable(self) -> str:
        """The name of the independent variable.

        >>> spring = BoundaryProblem.from_equations("m*x'' + k*x = 0", "x(0) = 1", "x'(0) = 0")
        >>> spring.variable(), spring.unknowns(), spring.parameters()
        ('t', ('x',), ('k', 'm'))
        """
        if self._posed is not None:
            return self._posed.problem.reading.variable
        return next(iter(self._solver.ring.variable_names()), "x")

    def unknowns(self) -> tuple[str, ...]:
        """The names of the functions that are sought. A problem of operators calls them u, or u1, u2, … in a system."""
        if self._posed is not None:
            return (self._posed.problem.reading.unknown,)
        return tuple(f"u{i + 1}" for i in range(self._solver.size)) if self._solver.is_system else ("u",)

    def parameters(self) -> tuple[str, ...]:
        """The names that stand for real constants, in alphabetical order."""
        if self._posed is not None:
            return tuple(name for name in self._posed.problem.reading.parameters if name not in NAMED_CONSTANTS)
        return tuple(sorted({name for ring in self._solver.constants._tower() for name in ring.variable_names()}))

    def assumptions(self) -> tuple[str, ...]:
        """What the solution and the Green's function rest on: the stated conditions that they use, and any others.

        >>> BoundaryProblem.from_equations("u'' + k*u = 0", "u(0) = 0", "u(1) = 1", "k > 0").assumptions()
        ('k > 0', 'sin(sqrt(k)) != 0')
        """
        if self._posed is None:
            return assumptions_of_answer(self, Premises(self.variable(), self.parameters()), [])
        reading = self._posed.problem.reading
        formulas = [side for pair in reading.pairs for side in pair]
        return assumptions_of_answer(self, Premises.of(reading), formulas)

    def _ordered_points(self, points: list[Constant], substitutions: Sequence[Values]) -> list[Constant]:
        if self._posed is None:
            return points
        return Premises.of(self._posed.problem.reading, substitutions).in_order(points)

    def _positive_parameters(self, substitutions: Sequence[Values]) -> list[str]:
        return [] if self._posed is None else Premises.of(self._posed.problem.reading, substitutions).positive

    def _texts(self) -> tuple[str, ...]:
        return self._posed.problem.reading.texts if self._posed else ()

    def _declarations(self) -> dict[str, object]:
        """The arguments that the texts need beside them to mean this problem."""
        reading = cast(Posed, self._posed).problem.reading
        if not any(reading.declared):
            return {}
        with suppress(IdalgError):
            if stored(tuple(Reading(reading.texts).roles())) == stored(tuple(reading.roles())):
                return {}
        return {key: names for key, names in zip(_KEYWORDS, reading.roles(), strict=True) if names}

    def __repr__(self) -> str:
        if texts := self._texts():
            options = [f"{key}={names!r}" for key, names in self._declarations().items()]
            return f"BoundaryProblem.from_equations({', '.join([*map(repr, texts), *options])})"
        return f"BoundaryProblem({self._operator!r}, {self.conditions()!r})"

    def _latex_lines(self) -> list[str]:
        if self._posed is None:
            return super()._latex_lines()
        reading = self._posed.problem.reading

        def typeset(side: Expr) -> str:
            return latex_of(marked(side, reading.names()))

        lines = [" = ".join(map(typeset, pair)) for pair in reading.pairs]
        for statement in reading.given:
            pairs = zip(statement.signs, pairwise(map(typeset, statement.sides)), strict=False)
            lines += [f"{left} {_LATEX_SIGNS.get(sign, sign)} {right}" for sign, (left, right) in pairs]
        return lines

    def _repr_latex_(self) -> str:
        """A notebook also shows how the names were read."""
        shown = super()._repr_latex_()
        if self._posed is None:
            return shown
        reading = self._posed.problem.reading
        x = latex_name(reading.variable)
        roles = {
            "unknown": [f"{latex_name(reading.unknown)}({x})"],
            "given": [f"{latex_name(f)}({x})" for f in reading.functions],
            "parameters": [k if k in CAPITALS else latex_name(k) for k in self.parameters()],
        }
        told = r";\ ".join(rf"\text{{{role} }} {', '.join(names)}" for role, names in roles.items() if names)
        formula = shown.rstrip("$")
        return rf"{formula} \qquad {told}{shown[len(formula) :]}"

    def __reduce__(self) -> Reduction:
        if texts := self._texts():
            roles = stored(tuple(cast(Posed, self._posed).problem.reading.roles()))
            return BoundaryProblem.from_equations, (*texts, dict(zip(_KEYWORDS, roles, strict=True)))
        return BoundaryProblem, (self._operator, self.conditions(), self._solutions)
