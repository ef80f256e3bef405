"""What smooth functions and their constants share: arithmetic on a formula, each step checked to be defined."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import combinations
from typing import TYPE_CHECKING, Self

import sympy as sp

from categories import DomainError, Element, IdalgError, LimitError, Parent, UnsupportedError, brief, require_within
from categories.element import Reduction
from idalg.arith.shortening import shortened
from idalg.constants.functions import Scalar
from idalg.constants.substitution import Values
from idalg.expr.capitals import with_parameters
from idalg.expr.printing import expr_of
from idalg.expr.terms import Term, written
from idalg.expr.tree import Expr, substituted
from idalg.special.smooth.balls import ball, holds, narrowing, sign
from idalg.special.smooth.equality import closed_form, is_proved_zero, is_zero
from idalg.special.smooth.formulas import (
    Formula,
    factored,
    fraction,
    is_generic,
    is_undefined,
    normal,
    parts,
    varies,
)
from idalg.special.smooth.opaque import applied, power
from idalg.special.smooth.printing import joined, terms_of, text_of
from idalg.special.smooth.regularity import is_smooth_at
from idalg.special.smooth.table import NEEDS, Need, conditions

if TYPE_CHECKING:
    from idalg.special.smooth.constants import SmoothConstants

_WITH_FACTORIALS = ("gamma", "polygamma", "zeta")
_LARGEST = 600  # nodes of a divisor that is put over one denominator


@lru_cache(maxsize=4096)
def _size(formula: Formula) -> int:
    return 1 + sum(map(_size, formula.args))


@lru_cache(maxsize=4096)
def _depth(formula: Formula) -> int:
    return 1 + max(map(_depth, formula.args), default=0)


def _require_value(name: str, shown: str, *constants: Formula) -> None:
    """Where the known function is not smooth, it may still have a value, as asin(1) has."""
    value = applied(name, *constants)
    if is_undefined(value):
        raise DomainError(f"{name} is not defined at {shown}, where it is singular")
    for need, h in NEEDS[name](*constants):
        vanishes = is_zero(h := normal(h))
        if vanishes and need is not Need.OFF_CUT:
            raise DomainError(f"{name} is not defined at {shown}, where it is singular")
        if need is not Need.OFF_CUT or h == 0 or (is_generic(h) and not vanishes):
            continue
        is_meromorphic = name in ("gamma", "polygamma") and ball(value).is_finite()
        if vanishes or not (is_meromorphic or any(holds(need, z) for z in narrowing(h))):
            raise UnsupportedError(f"{name} is not taken at {shown}, which is on its branch cut or too near to tell")


def _logarithms_of_ratios(formula: Formula) -> Iterator[tuple[Formula, Formula]]:
    """The constants a and b, both with parameters, for which a sum in the formula holds c·log(b) − c·log(a)."""
    for total in (node for node in parts(formula) if node.is_Add):
        multiples = [
            (term / factor, factor.args[0])
            for term in total.args
            for factor in sp.Mul.make_args(term)
            if isinstance(factor, sp.log) and is_generic(factor) and not varies(factor)
        ]
        yield from ((a, b) for (c, a), (d, b) in combinations(multiples, 2) if c + d == 0)


class FormulaElement(Scalar):
    """An element that is a formula."""

    def __init__(self, parent: Parent[Self], formula: Formula) -> None:
        self._parent, self._formula = parent, formula

    def _constants(self) -> "SmoothConstants":
        raise NotImplementedError

    def _centre(self) -> Formula:
        return sp.S.Zero

    def _variable(self) -> str:
        return "x"

    def _new(self, formula: Formula) -> Self:
        require_within("nesting", 20 * _depth(formula), "this formula")  # SymPy recurses many times for each level
        return type(self)(self._parent, normal(formula))

    def _add_(self, other: Self) -> Self:
        return self._new(self._formula + other._formula)

    def _neg_(self) -> Self:
        return self._new(-self._formula)

    def _mul_(self, other: Self) -> Self:
        return self._new(self._formula * other._formula)

    def _pow_(self, n: int) -> Self:
        return self._new(power(self._formula, sp.Integer(n)))

    def _require_smooth(self, formula: Formula) -> None:
        if not is_smooth_at(formula, self._centre()):
            raise DomainError(
                f"{brief(text_of(formula, self._variable()))} is not in {self._parent}: the formula is singular at "
                f"the base point {text_of(self._centre())}; choose another, as in SmoothFunctionRing(base_point=1)"
            )

    def _inverse_(self) -> Self:
        if not varies(self._formula) and self.is_zero():
            raise ZeroDivisionError(f"division by zero in {self._parent}")
        self._require_smooth(1 / self._formula)
        if _size(self._formula) > _LARGEST:  # a continued fraction would swell with each level, and so meets a limit
            return self._new(1 / self._formula)
        above, below = fraction(self._formula) if self._formula.is_Add else (self._formula, 1)
        return self._new(below / factored(normal(above)))

    def _general_pow_(self, exponent: Element) -> Element:
        if not isinstance(exponent, FormulaElement) or exponent.parent() is not self._parent:
            base = self + exponent.parent().zero()
            return base._general_pow_(base.parent()(exponent))
        if not varies(self._formula) and self.is_zero():
            if sign(exponent._formula) == 1:
                return self._parent.zero()
            raise DomainError(f"0^({brief(exponent)}) is not in {self._parent}: the exponent must be a positive number")
        result = power(self._formula, exponent._formula)
        self._require_smooth(sp.Pow(self._formula, exponent._formula, evaluate=False))
        return self._new(result)

    def _root_(self, n: int) -> Self:
        return self ** (self._parent(1) / n)

    def _applied(self, name: str, *orders: Formula) -> Self:
        """The known function of this name, of this element."""
        z, function = self._formula, getattr(sp, name)
        if any(varies(order) for order in orders) or (name == "zeta" and varies(z)):
            raise UnsupportedError(f"the first argument of {name} must be a constant")
        if name == "polygamma" and not (orders[0].is_Integer and orders[0] >= 0):
            raise UnsupportedError("the order of polygamma must be a natural number")
        if name in _WITH_FACTORIALS and any(c.is_Rational and abs(c) > 1000 for c in (z, *orders)):
            raise LimitError(f"a rational argument of {name} may be at most 1000")
        if varies(z):
            self._require_smooth(function(*orders, z, evaluate=False))
        else:
            _require_value(name, brief(self), *orders, z)
        result = self._new(applied(name, *orders, z))
        conditions(result._formula)  # refuses what SymPy has rewritten into unknown functions
        return result

    def _exp_(self) -> Self:
        return self._applied("exp")

    def _log_(self) -> Self:
        return self._applied("log")

    def _sin_(self) -> Self:
        return self._applied("sin")

    def _cos_(self) -> Self:
        return self._applied("cos")

    def _sinh_(self) -> Self:
        return self._applied("sinh")

    def _cosh_(self) -> Self:
        return self._applied("cosh")

    def _substituted(self, values: Values) -> Self:
        """An integral across a pole leaves c·log(b) − c·log(a), with a and b of opposite signs."""
        constants = self._constants()
        trees = {name: expr_of(value) for name, value in values.items()}
        for pair in _logarithms_of_ratios(self._formula):
            ends = [constants(substituted(expr_of(constants.one()._new(h)), trees)) for h in pair]
            if {sign(end._formula) for end in ends} == {1, -1}:
                raise DomainError(
                    f"{brief(self)} takes the logarithms of {brief(ends[0])} and {brief(ends[1])} for these values, "
                    "so it may stand for an integral across a pole; write it with the values in their place"
                )
        return super()._substituted(values)

    def is_zero(self) -> bool:
        return is_zero(self._formula, self._centre(), self._variable())

    def _eq_(self, other: Self) -> bool:
        return self._formula == other._formula or self._sub_(other).is_zero()

    def _is_known_zero(self) -> bool:
        return is_proved_zero(self._formula, self._centre())

    def _is_plainly_zero(self) -> bool:
        return self._formula == 0

    def _as_fraction(self) -> tuple[int, int] | None:
        return (self._formula.p, self._formula.q) if self._formula.is_Rational else None

    def _hash_(self) -> int:
        if (exact := closed_form(self._formula)) is None:
            raise TypeError(f"{brief(self)} is unhashable, since equality in {self._parent} is not decidable")
        return hash(exact)

    def _bits(self) -> int:
        return 512 * sum(1 for _ in parts(self._formula))

    def _printed_terms(self) -> list[Term]:
        constants = self._constants()
        terms = terms_of(joined(self._formula), self._variable(), (*constants.parameters, *constants.functions))
        return with_parameters(terms, constants.parameters)

    def _shortened_(self, expr: Expr) -> Expr:
        """Equality is not decidable here, so a form serves only if it is seen to read back."""
        short = shortened(expr, (self._variable(),) if varies(self._formula) else ())
        with suppress(IdalgError, ZeroDivisionError):
            if short != expr and (self._parent(short) - self)._is_known_zero():
                return short
        return expr

    def __reduce__(self) -> Reduction:
        return self._parent, (written(self._printed_terms()),)
