"""Sums of terms f·φ·h·D^j and f·φ·h·Int·g, read as they stand and not by multiplying operators."""

from collections.abc import Iterable
from typing import NamedTuple

from idalg.constants.conversions import reader_for
from idalg.expr.evaluation import evaluate
from idalg.expr.sums import SumReader, leading_bracket, shapes, summands
from idalg.expr.tree import Expr
from idalg.operators.element import Operator, OperatorTerm
from idalg.operators.ring import OperatorRing
from idalg.rings.base import Function
from idalg.rings.elementary import ElementaryRing
from idalg.rings.long_sums import Factor, MonomialReader, Product, Products, require_shape


class _Shape(NamedTuple):
    f: Product
    functional: str | None
    h: Product
    last: Factor | None  # D^j or Int
    g: Product


class TermReader(SumReader[OperatorTerm, Operator]):
    """Recognises terms as operators over an elementary ring print them."""

    def __init__(self, operators: OperatorRing, ring: ElementaryRing) -> None:
        self.operators, self.ring, self.general = operators, ring, lambda text: reader_for(operators).read(text)
        self.monomials, self.split = MonomialReader(ring), shapes(self._shape)

    def _shape(self, expr: Expr) -> _Shape:
        functional, last = None, None
        f: list[Factor] = []
        h: list[Factor] = []
        g: list[Factor] = []
        for factor in evaluate(expr, Products(self.ring, self.operators.variable_names())):
            if factor.base != "operator":
                (g if last else h if functional else f).append(factor)
            elif factor.name in ("D", "Int"):
                require_shape(not last)
                last = factor
            else:
                require_shape(not last and not functional)
                functional = factor.name
        require_shape(not (g and last and last.name == "D"))
        return _Shape(tuple(f), functional, tuple(h), last, tuple(g))

    def _function(self, factors: Product, integers: list[int], is_subtracted: bool = False) -> Function:
        if not (factors or is_subtracted):
            return self.ring.one()
        return self.ring._collected([self.monomials.monomial(factors, integers, is_subtracted)])

    def term(self, is_subtracted: bool, text: str) -> OperatorTerm | None:
        inner, rest = leading_bracket(text)
        inner_terms = summands(inner) if inner else None
        if not inner_terms:
            return self._term(is_subtracted, text)
        coefficient, others = self.monomials.recognised(inner_terms)  # as part of the shape, each would be new
        term = None if others else self._term(is_subtracted, rest)
        return None if term is None else term._replace(f=coefficient * term.f)

    def _term(self, is_subtracted: bool, text: str) -> OperatorTerm | None:
        shape, integers = self.split(text)
        if shape is None:
            return None
        order: int | None = 0
        if shape.last and shape.last.name == "Int":
            order = None
        elif shape.last:
            order = 1 if shape.last.slot is None else integers[shape.last.slot]
        f = self._function(shape.f, integers, is_subtracted)
        h, g = self._function(shape.h, integers), self._function(shape.g, integers)
        return OperatorTerm(f, shape.functional, h, order, g)

    def total(self, parts: Iterable[OperatorTerm]) -> Operator:
        return self.operators.from_terms(parts)
