"""Green's functions, read off the normal form of Green's operators.

With [t < a] for the step function and p for the base point of ∫, the term f·∫·g has the kernel
f(x)·g(t)·([t < x] − [t < p]), and f·E_a·∫·g has f(x)·g(t)·([t < a] − [t < p]). Terms without ∫ are Dirac terms.
"""

import math
from itertools import count, pairwise
from typing import Any, NamedTuple

from categories import DomainError, IdalgError, UnsupportedError, brief, refuse_inexact
from idalg.calculus.hypotheses import ring_of
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.rationals import QQ
from idalg.expr.hosts import Exportable
from idalg.expr.printing import latex, printed_terms, shown_latex
from idalg.expr.syntax import opened
from idalg.expr.terms import Term, as_expr, as_term, combination, written
from idalg.expr.tree import name, substituted
from idalg.expr.typeset import to_latex
from idalg.operators.real_form import real_form
from idalg.rings.functional import PointEvaluation
from idalg.rings.laurent_log import LaurentLogRing
from idalg.rings.matrices import FunctionMatrices


class Piece(NamedTuple):
    """g(x, t) = Σ f(x)·h(t) over the pairs (f, h) in ``terms``, where lower ≤ t ≤ upper (``None`` is no bound) and
    t ≤ x if ``is_below_diagonal``, else x < t."""

    lower: Any
    upper: Any
    is_below_diagonal: bool
    terms: tuple[tuple[Any, Any], ...]


class DiracTerm(NamedTuple):
    """coefficient(x)·δ^(order)(point − t), which maps f to coefficient·f^(order)(point). The point ``None`` is x."""

    coefficient: Any
    point: Any
    order: int


class GreenFunction(Exportable):
    """The kernel g(x, t) of a Green's operator: the ``pieces()`` plus the ``dirac_terms()``.

    A call gives the value of the pieces, without the Dirac terms.
    """

    def __init__(self, problem: Any, exceptional_space: list[Any] | None) -> None:
        self._problem, self._exceptional_space = problem, exceptional_space
        green = self._operator = problem.green_operator(exceptional_space)
        self._operators, self._ring = green.parent(), ring_of(green)
        self._entries = self._ring.entry_ring() if isinstance(self._ring, FunctionMatrices) else self._ring
        self._dirac: list[DiracTerm] = []
        self._steps: dict[Any, Any] = {}  # Σ f·∫·g for the kernel in front of [t < a], by the point a
        self._diagonal = green.integral_part()
        for term in green.terms():
            self._take(term)
        if not (total := self._diagonal + self._operators.sum(self._steps.values())).is_zero():
            self._add_step(self._point("E"), -total)
        stated = [term for part in (problem.operator(), *problem.conditions()) for term in part.terms()]
        points = [self._point(term.functional) for term in stated if term.functional]
        self._points = _in_order([*points, *self._steps] or [self._point("E")])
        cells = list(pairwise(self._points))
        self._cells = [(None, self._points[0]), *cells, (self._points[-1], None)]

    def _point(self, name: str) -> Any:
        functional = self._ring._evaluation_functional() if name == "E" else self._operators.functionals()[name]
        if isinstance(functional, PointEvaluation):
            return functional.point
        if name == "E" and isinstance(self._entries, LaurentLogRing):
            return self._entries.base_ring().zero()
        raise UnsupportedError(
            f"{name} is not known as the value at a point, so there is no Green's function; use green_operator()"
        )

    def _add_step(self, point: Any, kernel: Any) -> None:
        self._steps[point] = self._steps.get(point, 0) + kernel

    def _take(self, term: Any) -> None:
        f, name, h, order, g = term
        if name is None:
            if order is not None:
                self._add_dirac(f, None, order)
            return
        point = self._point(name)
        if name == "E" and isinstance(self._entries, LaurentLogRing):
            # On smooth functions such a term is a finite combination of derivatives at 0.
            word = self._operators.from_terms([term])
            poles = sum(max(0, *(-k for k, _ in factor._terms())) for factor in (h, g))
            for m in range(poles + (order or 0) + 1):
                self._add_dirac(word(self._entries.gen() ** m / math.factorial(m)), point, m)
        elif order is None:
            self._add_step(point, self._operators.from_terms([(f * h(point), None, 1, None, g)]))
        else:
            self._add_dirac(f * h(point), point, order)

    def _add_dirac(self, f: Any, point: Any, order: int) -> None:
        for term in [term for term in self._dirac if term[1:] == (point, order)]:
            self._dirac.remove(term)
            f += term.coefficient
        if not f._is_known_zero():
            self._dirac.append(DiracTerm(f, point, order))

    def _piece(self, cell: int, is_below: bool) -> Piece:
        steps = [self._steps[a] for a in self._points[cell:] if a in self._steps]
        kernel = self._operators.sum([*steps, self._diagonal] if is_below else steps)
        return Piece(*self._cells[cell], is_below, self._pairs(kernel))

    def _pairs(self, kernel: Any) -> tuple[tuple[Any, Any], ...]:
        """The (f, h) of Σ f·∫·h. For a system, f is a matrix and h a scalar."""
        if self._entries is self._ring:
            return tuple((term.f, term.g) for term in real_form(kernel.terms()))
        entries: dict[Any, dict[tuple[int, int], Any]] = {}
        for i, row in enumerate(kernel.to_matrix()):
            for j, entry in enumerate(row):
                for term in real_form(entry.terms()):
                    entries.setdefault(term.g, {})[i, j] = term.f
        return tuple((self._ring._with_entries(found), h) for h, found in entries.items())

    def points(self) -> list[Any]:
        """The points of the problem from left to right. Those with parameters are placed as if these were 1."""
        return list(self._points)

    def pieces(self) -> list[Piece]:
        """The pieces between the first and the last point, or on both sides of the only one."""
        cells = range(1, len(self._points)) or range(2)
        return [self._piece(cell, is_below) for cell in cells for is_below in (True, False)]

    def dirac_terms(self) -> list[DiracTerm]:
        return list(self._dirac)

    def __call__(self, x: Any, t: Any) -> Any:
        refuse_inexact(x)
        refuse_inexact(t)
        constants = self._entries.base_ring()
        try:
            return self._value(constants(x), constants(t))
        except DomainError:
            if constants is not QQ:
                raise
        return self._value(ClosedFormField()(x), ClosedFormField()(t))

    def _value(self, x: Any, t: Any) -> Any:
        cell = sum(a <= t for a in self._points)
        if len(self._points) > 1 and t == self._points[-1]:
            cell -= 1
        terms, one = self._piece(cell, t <= x).terms, x.parent().one()  # which brings f and g to the constants of x
        return sum(((one * f)(x) * (one * g)(t) for f, g in terms), (one * self._ring.zero())(x))

    # Showing

    def _variables(self) -> tuple[str, str]:
        taken = {name for ring in self._entries._tower() for name in ring.gens_dict()}
        names = (f"{letter}{i or ''}" for i in count() for letter in "ts")
        return repr(self._entries.gen()), next(name for name in names if name not in taken)

    def _formula(self, piece: Piece) -> str:
        x, t = self._variables()

        def renamed(terms: list[Term]) -> list[Term]:
            def moved(part: Any) -> Any:
                return substituted(opened(as_expr([Term(factors=(part,))])), {x: name(t)})

            return [
                term._replace(**{p: tuple(map(moved, getattr(term, p))) for p in Term._fields[2:]}) for term in terms
            ]

        return written(combination((printed_terms(f), as_term(renamed(printed_terms(g)))) for f, g in piece.terms))

    def _region(self, piece: Piece, show: Any, at_most: str) -> str:
        x, t = (to_latex(name) if show is latex else name for name in self._variables())
        lower, upper = ([] if bound is None else [show(bound)] for bound in piece[:2])
        side = f"{t} {at_most} {x}" if piece.is_below_diagonal else f"{x} < {t}"
        return f"{f' {at_most} '.join([*lower, t, *upper])}, {side}"

    def _impulse(self, term: DiracTerm) -> str:
        x, t = self._variables()
        delta = "delta" + "'" * term.order + f"({x if term.point is None else term.point} - {t})"
        return written(combination([(printed_terms(term.coefficient), Term(tail=(delta,)))]))

    def __repr__(self) -> str:
        rows = [(self._formula(piece), self._region(piece, repr, "<=")) for piece in self.pieces()]
        width = max(len(formula) for formula, _ in rows)
        lines = [f"{formula:{width}}  if {region}" for formula, region in rows]
        return "\n".join(lines + [f"plus {self._impulse(term)}" for term in self._dirac])

    def _latex_(self) -> str:
        x, t = map(to_latex, self._variables())
        rows = [to_latex(self._formula(piece)) + " & " + self._region(piece, latex, r"\le") for piece in self.pieces()]
        text = r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"
        for f, point, order in self._dirac:
            delta = rf"\delta^{{({order})}}" if order else r"\delta"
            text += rf" + \left({latex(f)}\right) {delta}\left({x if point is None else latex(point)} - {t}\right)"
        return text

    def _repr_latex_(self) -> str:
        return shown_latex(self)

    def __eq__(self, other: object) -> bool:
        return self._operator == other._operator if isinstance(other, GreenFunction) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._operator)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._problem.green_function, (self._exceptional_space,)


def _in_order(points: list[Any]) -> list[Any]:
    """The points from left to right. Parameters count as 1, and ties keep their order; the pieces show the result."""

    def number(point: Any) -> Any:
        names: list[str] = getattr(point, "parameters", list)()
        return point.subs(**dict.fromkeys(names, 1)) if names else point

    points = list(dict.fromkeys(points))
    try:
        return sorted(points, key=number)
    except (IdalgError, TypeError, ZeroDivisionError):
        raise UnsupportedError(f"a Green's function needs real points in an order, not {brief(points)}") from None
