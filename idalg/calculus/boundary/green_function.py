"""Green's functions, read off the normal form of Green's operators.

With [t < a] for the step function and p for the base point of ∫, the term f·∫·g has the kernel
f(x)·g(t)·([t < x] − [t < p]), and f·E_a·∫·g has f(x)·g(t)·([t < a] − [t < p]). Terms without ∫ are Dirac terms.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from itertools import count, pairwise
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from categories import DomainError, IdalgError, Reduction, UnsupportedError, brief
from categories.element import is_inexact
from categories.errors import in_message
from categories.names import assumptions_of
from idalg.arith.shortening import SHORT, shortened
from idalg.calculus.boundary.green_values import green_value
from idalg.calculus.hypotheses import has_poles, origin_of, point_of, ring_of, singular_monomials
from idalg.constants.base import ComplexNumber
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.ordered import Ordered
from idalg.constants.rationals import QQ
from idalg.constants.substitution import Values, checked_values, parameters_in
from idalg.expr.hosts import Exportable
from idalg.expr.printing import Typeset, expr_of, latex, printed_terms
from idalg.expr.syntax import opened
from idalg.expr.terms import Term, as_expr, as_term, combination, written
from idalg.expr.tree import Expr, call, name, substituted
from idalg.expr.typeset import latex_of
from idalg.expr.writing import text_of
from idalg.operators.element import Operator, OperatorTerm
from idalg.operators.real_form import real_form
from idalg.rings.base import Constant, Function
from idalg.rings.matrices import FunctionMatrices

if TYPE_CHECKING:
    from idalg.calculus.boundary.problem import OperatorProblem


class Piece(NamedTuple):
    """g(x, t) = Σ f(x)·h(t) over the pairs (f, h) in ``terms``, where lower ≤ t ≤ upper (``None`` is no bound) and
    t ≤ x if ``is_below_diagonal``, else x < t."""

    lower: Constant | None
    upper: Constant | None
    is_below_diagonal: bool
    terms: tuple[tuple[Function, Function], ...]


class DiracTerm(NamedTuple):
    """coefficient(x)·δ^(order)(point − t), which maps f to coefficient·f^(order)(point). The point ``None`` is x."""

    coefficient: Function
    point: Constant | None
    order: int


class GreenFunction(Exportable, Typeset):
    """The kernel g(x, t) of a Green's operator: the ``pieces()`` plus the ``dirac_terms()``.

    A call gives the value of the pieces, without the Dirac terms.
    """

    def __init__(self, problem: OperatorProblem, exceptional_space: list[object] | None) -> None:
        self._problem, self._exceptional_space = problem, exceptional_space
        self._substitutions: tuple[Values, ...] = ()
        self._origin: Reduction = problem.green_function, (exceptional_space,)
        stated = [term for part in (problem.operator(), *problem.conditions()) for term in part.terms()]
        self._read(problem.green_operator(exceptional_space), [term.functional for term in stated if term.functional])

    def _read(self, green: Operator, functionals: list[str]) -> None:
        """Take the kernel from the operator. The ``functionals`` are those that the problem names."""
        self._operator, self._functionals = green, functionals
        ring = self._ring = ring_of(green)
        self._operators = green.parent()
        self._entries = ring.entry_ring() if isinstance(ring, FunctionMatrices) else ring
        self._dirac: list[DiracTerm] = []
        self._steps: dict[Constant, Operator] = {}  # Σ f·∫·g for the kernel in front of [t < a], by the point a
        self._diagonal = green.integral_part()
        for term in green.terms():
            self._take(term)
        if not (total := self._diagonal + self._operators.sum(self._steps.values())).is_zero():
            self._add_step(self._point("E"), -total)
        points = in_default_order([*map(self._point, functionals), *self._steps] or [self._point("E")])
        self._points = self._problem._ordered_points(points, self._substitutions)
        self._cells = list(pairwise([None, *self._points, None]))

    def _point(self, name: str) -> Constant:
        return origin_of(self._entries) if name == "E" else point_of(self._operators.functionals()[name], name)

    def _add_step(self, point: Constant, kernel: Operator) -> None:
        self._steps[point] = self._steps.get(point, 0) + kernel

    def _take(self, term: OperatorTerm) -> None:
        f, name, h, order, g = term
        if name is None:
            if order is not None:
                self._add_dirac(f, None, order)
            return
        point = self._point(name)
        if name == "E" and has_poles(self._entries):
            # On smooth functions such a term is a finite combination of derivatives at 0.
            word = self._operators.from_terms([term])
            poles = sum(map(self._pole_order, (h, g)))
            for m in range(poles + (order or 0) + 1):
                self._add_dirac(word(self._entries.gen() ** m / math.factorial(m)), point, m)
        elif order is None:
            self._add_step(point, self._operators.from_terms([(f * h(point), None, 1, None, g)]))
        else:
            self._add_dirac(f * h(point), point, order)

    def _pole_order(self, f: Function) -> int:
        return max((-k for key in f._terms() for k, _ in singular_monomials(self._entries._monomial(key))), default=0)

    def _add_dirac(self, f: Function, point: Constant | None, order: int) -> None:
        for term in [term for term in self._dirac if term[1:] == (point, order)]:
            self._dirac.remove(term)
            f += term.coefficient
        if not f._is_known_zero():
            self._dirac.append(DiracTerm(f, point, order))

    def _piece(self, cell: int, is_below: bool) -> Piece:
        steps = [self._steps[a] for a in self._points[cell:] if a in self._steps]
        kernel = self._operators.sum([*steps, self._diagonal] if is_below else steps)
        return Piece(*self._cells[cell], is_below, self._pairs(kernel))

    def _pairs(self, kernel: Operator) -> tuple[tuple[Function, Function], ...]:
        """The (f, h) of Σ f·∫·h. For a system, f is a matrix and h a scalar."""
        if not isinstance(self._ring, FunctionMatrices):
            return tuple((term.f, term.g) for term in real_form(kernel.terms()))
        entries: dict[Function, dict[tuple[int, int], Function]] = {}
        for i, row in enumerate(kernel.to_matrix()):
            for j, entry in enumerate(row):
                for term in real_form(entry.terms()):
                    entries.setdefault(term.g, {})[i, j] = term.f
        return tuple((self._ring._with_entries(found), h) for h, found in entries.items())

    def points(self) -> list[Constant]:
        """The points of the problem from left to right. Where no inequality tells, a parameter counts as 1."""
        return list(self._points)

    def pieces(self) -> list[Piece]:
        """The pieces between the first and the last point, or on both sides of the only one."""
        cells = range(1, len(self._points)) or range(2)
        return [self._piece(cell, is_below) for cell in cells for is_below in (True, False)]

    def dirac_terms(self) -> list[DiracTerm]:
        return list(self._dirac)

    def __call__(self, x: object, t: object) -> Constant:
        if is_inexact(x) or is_inexact(t):
            raise TypeError(
                f"g(x, t) is exact, and takes no floating-point number; write g.n({brief(x)}, {brief(t)}), "
                'or give fractions such as QQ(1, 2), or text such as "0.5"'
            )
        constants = self._entries.base_ring()
        try:
            return self._value(constants(x), constants(t))
        except DomainError:
            if constants is not QQ:
                raise
        return self._value(ClosedFormField()(x), ClosedFormField()(t))

    def n(self, x: object, t: object, digits: int = 15) -> Any:
        """A certified ball for the value without the Dirac terms. Arrays are broadcast, and give an array of floats.

        >>> g = BoundaryProblem.from_equations("u'' = f(x)", "u(0) = 0", "u(1) = 0").green_function()
        >>> g.n([0.25, 0.75], 0.5).tolist()
        [-0.125, -0.125]
        """
        return green_value(self, x, t, digits)

    def subs(self, /, **values: object) -> GreenFunction:
        """The Green's function with values for some of the parameters, which may change the order of its points."""
        constants = checked_values(self._entries, values)
        result = object.__new__(GreenFunction)
        result._problem, result._exceptional_space = self._problem, self._exceptional_space
        result._substitutions = (*self._substitutions, constants)
        result._origin = partial(self.subs, **constants), ()
        result._read(self._operator.subs(**constants), self._functionals)
        return result

    def _parameters(self) -> list[str]:
        """Those that the pieces depend on."""
        parts = [*self._points, *(f for piece in self.pieces() for term in piece.terms for f in term)]
        return sorted({name for part in parts for name in parameters_in(part)})

    def _cell(self, t: Constant) -> int:
        """The last point of the problem belongs to the cell on its left."""
        cell = sum(cast(Ordered, a) <= t for a in self._points)
        return cell - 1 if len(self._points) > 1 and t == self._points[-1] else cell

    def _value(self, x: Constant, t: Constant) -> Constant:
        terms = self._piece(self._cell(t), cast(Ordered, t) <= x).terms
        one = x.parent().one()  # which brings f and g to the constants of x
        return sum(((one * f)(x) * (one * g)(t) for f, g in terms), (one * self._ring.zero())(x))

    # Showing

    def _variables(self) -> tuple[str, str]:
        taken = {name for ring in self._entries._tower() for name in ring.gens_dict()}
        names = (f"{letter}{i or ''}" for i in count() for letter in "ts")
        return next(iter(self._entries.gens_dict())), next(name for name in names if name not in taken)

    def _formula(self, piece: Piece) -> Expr:
        """The form that people are shown."""
        plain = self._plain_formula(piece)
        if in_message.get() or not self._ring._has_short_forms():
            return plain
        constants = self._ring.base_ring()
        declared = constants._positive if isinstance(constants, ClosedFormField) else ()
        positive = (*declared, *self._problem._positive_parameters(self._substitutions))
        return shortened(plain, self._variables(), SHORT // 2, positive)  # a piece is at most half of the text

    def _plain_formula(self, piece: Piece) -> Expr:
        x, t = self._variables()

        def in_t(parts: tuple[Expr, ...]) -> tuple[Expr, ...]:
            return tuple(substituted(opened(part), {x: name(t)}) for part in parts)

        def renamed(h: Function) -> Term:
            return as_term([Term(p, q, *map(in_t, parts)) for p, q, *parts in printed_terms(h)])

        return as_expr(combination((printed_terms(f), renamed(h)) for f, h in piece.terms))

    def _region(self, piece: Piece, show: Callable[[Expr], str], at_most: str) -> str:
        x, t = (show(name(variable)) for variable in self._variables())
        lower, upper = ([] if bound is None else [show(expr_of(bound))] for bound in piece[:2])
        side = f"{t} {at_most} {x}" if piece.is_below_diagonal else f"{x} < {t}"
        return f"{f' {at_most} '.join([*lower, t, *upper])}, {side}"

    def _distance(self, point: Constant | None) -> Expr:
        """The argument of a Dirac term."""
        x, t = map(name, self._variables())
        return Expr("sum", (x if point is None else expr_of(point), Expr("subtrahend", (t,))))

    def __repr__(self) -> str:
        rows = [(text_of(self._formula(piece)), self._region(piece, text_of, "<=")) for piece in self.pieces()]
        width = max(len(formula) for formula, _ in rows)
        lines = [f"{formula:{width}}  if {region}" for formula, region in rows]
        for f, point, order in self._dirac:
            delta = call("delta" + "'" * order, self._distance(point))
            lines.append(f"plus {written(combination([(printed_terms(f), Term(tail=(delta,)))]))}")
        return "\n".join(lines)

    def _latex_(self) -> str:
        rows = [latex_of(self._formula(p)) + " & " + self._region(p, latex_of, r"\le") for p in self.pieces()]
        text = r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"
        for f, point, order in self._dirac:
            delta = rf"\delta^{{({order})}}" if order else r"\delta"
            text += rf" + \left({latex(f)}\right) {delta}\left({latex_of(self._distance(point))}\right)"
        return text

    def __eq__(self, other: object) -> bool:
        return self._operator == other._operator if isinstance(other, GreenFunction) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._operator)

    def __reduce__(self) -> Reduction:
        return self._origin


def in_default_order(points: list[Constant]) -> list[Constant]:
    """The points from left to right. A parameter counts as 1, or −1 if it is declared so; ties keep their order."""

    def number(point: Constant) -> Ordered:
        if isinstance(point, ComplexNumber) and (names := point.parameters()):
            declared = [name for name in point.parent().variable_names() if name in names]
            point = point.subs(**{name: -1 if assumptions_of(name).get("nonpositive") else 1 for name in declared})
        return cast(Ordered, point)

    points = list(dict.fromkeys(points))
    try:
        # 0 is compared too, so that a single point is also seen to be real.
        zeros = [point.parent().zero() for point in points[:1] if isinstance(point, ComplexNumber) and 0 not in points]
        return [point for point in sorted([*points, *zeros], key=number) if point in points]
    except (IdalgError, TypeError, ZeroDivisionError):
        raise UnsupportedError(f"a Green's function needs real points in an order, not {brief(points)}") from None
