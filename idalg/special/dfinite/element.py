"""D-finite functions, as polynomials over K(x) in generators whose derivatives are such polynomials again.

So sums and products cost no elimination. An annihilator is worked out only for a question that the form and the first
coefficients do not settle: it is the first linear relation among f, f′, f″, …, which span a finite dimension.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NoReturn

from categories import DomainError, Parent, brief, require_within
from idalg.arith.linear_algebra import Span, relations
from idalg.constants.functions import cos, exp, sin
from idalg.constants.rationals import QQ
from idalg.expr.hosts import plugin
from idalg.expr.terms import Term
from idalg.operators.element import Operator
from idalg.operators.ring import OperatorRing
from idalg.ore.annihilators import derivatives, first_relation, normalized
from idalg.rings.base import Constant
from idalg.rings.basis import Terms
from idalg.rings.extension.fractions import Fraction
from idalg.rings.laurent_log import LaurentLog
from idalg.rings.partial_fractions import BasisKey, coordinates
from idalg.rings.polynomial import Polynomial
from idalg.rings.rational import RationalFunction
from idalg.special.base import RationalCombination, factored_inverse
from idalg.special.dfinite import recognition
from idalg.special.dfinite.generators import Exponential, Formula, Integral, Monomial, Parts, Wave

if TYPE_CHECKING:
    from idalg.special.dfinite.ring import DFiniteRing

# Linear systems with up to so many unknowns are cheap enough to try on the off chance, until a row has so many bits.
_FEW_UNKNOWNS, _SWOLLEN = 48, 2**17


def _cheap_relation(vectors: list[Terms], field: Parent) -> list[Constant] | None:
    """The first linear relation among the vectors, unless the entries swell before it, as those with parameters do."""
    if field is QQ:  # FLINT is quick whatever the sizes
        return next(iter(relations(vectors, field)), None)
    span = Span(field)
    for vector in vectors:
        if (found := span.add(vector)) is not None:
            return [*(found.get(i, field.zero()) for i in range(span.size)), -field.one()]
        if span.bits() > _SWOLLEN:
            break
    return None


class DFiniteFunction(RationalCombination):
    """An element of ``DFiniteRing``."""

    __slots__ = ("_known_annihilator", "_known_zero")
    _parent: DFiniteRing
    _parts: Parts

    def __init__(self, parent: DFiniteRing, parts: Parts) -> None:
        super().__init__(parent, parts)
        self._known_annihilator: list[Polynomial] | None = None
        self._known_zero = None if len(parts) > 1 else not parts

    def _formula(self) -> Formula:
        return Fraction(self._parts)

    def _mul_(self, other: DFiniteFunction) -> DFiniteFunction:
        return DFiniteFunction(self._parent, (self._formula() * other._formula()).top)

    def _derivative_(self) -> DFiniteFunction:
        return DFiniteFunction(self._parent, self._parts.derivative().top)

    def _closure(self) -> list[Monomial]:
        """The monomials that occur in the derivatives."""
        found, waiting = set(self._parts), list(self._parts)
        for monomial in waiting:
            require_within("steps", 1000 * len(waiting), "an annihilator of this order")
            fresh = [m for m in self._parent._monomial_slope(monomial)._parts if m not in found]
            waiting += fresh
            found.update(fresh)
        return waiting

    # Integrals

    def _integral_(self) -> DFiniteFunction:
        ring = self._parent
        rest = ring._from_pairs((monomial, r) for monomial, r in self._parts.items() if monomial)
        F = ring._rational_integral(self._parts[()]) if () in self._parts else ring.zero()
        if not rest.is_zero():
            F += rest._integral_without_new_generator() or rest._integral_as_new_generator()
        return F - F._evaluation_()

    def _coordinates(self) -> dict[tuple[Monomial, BasisKey], Constant]:
        return {(monomial, key): c for monomial, r in self._parts.items() for key, c in coordinates(r).items()}

    def _integral_without_new_generator(self) -> DFiniteFunction | None:
        """An antiderivative among the multiples of the monomials at hand by small powers of x, if there is one."""
        ring, closure = self._parent, self._closure()
        degrees = [k for r in self._parts.values() for k in (r._top.degree() + 1, r._leading_term()[0])]
        powers = range(min(0, *degrees), max(degrees) + 1)
        if len(closure) * len(powers) > _FEW_UNKNOWNS:
            return None
        x, span, members = ring._rationals.gen(), Span(ring._base), []
        for candidate in (ring._from_pairs([(monomial, x**k)]) for monomial in closure for k in powers):
            if span.add(candidate._derivative_()._coordinates()) is None:
                members.append(candidate)
        found = span.coordinates(self._coordinates())
        return None if found is None else ring.sum(members[i]._scaled(c) for i, c in found.items())

    def _integral_as_new_generator(self) -> DFiniteFunction:
        """Constant multiples share one generator, whose integrand is printed with a monic first numerator."""
        top = self._parts[self._parts.extension.ordered(self._parts)[0]]._top
        c = top[top.degree()]
        return self._parent._from_generator(Integral.of(self._scaled(c.inverse())))._scaled(c)

    # Annihilators, and what they decide

    def _annihilator(self) -> list[Polynomial]:
        if self._known_annihilator is None:
            vectors = (f._parts for f in derivatives(self))
            self._known_annihilator = first_relation(vectors, self._closure(), self._parent._rationals)
        return self._known_annihilator

    def _smaller_annihilator(self) -> list[Polynomial]:
        """The annihilator, or one of lower order and low degree, guessed from the expansion and then proved."""
        known, ring = self._annihilator(), self._parent
        polynomials = ring._rationals._polynomials
        if self.is_zero():
            return [polynomials.one()]
        if len(known) <= 2:
            return known
        start = min(self._leading_terms(1))[0]
        expansions = [self.truncate(start + _FEW_UNKNOWNS)]
        for order in range(1, min(len(known) - 1, 5)):
            expansions.append(expansions[-1].derivative())
            length = min(_FEW_UNKNOWNS // 2 // (order + 1), max(a.degree() for a in known) + 3)
            end = start + 2 * length * (order + 1) - order
            vectors = [
                {(k + i, n): c for (k, n), c in f._terms().items() if k + i < end}
                for i in range(length)
                for f in expansions
            ]
            if relation := _cheap_relation(vectors, ring._base):
                guess = [polynomials(relation[j :: order + 1]) for j in range(order + 1)]
                if guess[-1] and not ring.sum(f * a for a, f in zip(guess, derivatives(self), strict=False)):
                    return normalized(guess)
        return known

    def annihilator(self) -> Operator:
        """A differential operator with polynomial coefficients that maps this function to 0.

        Its order is low, but is not proved to be the least.

        >>> DFiniteRing(QQ)("x*exp(x) + sin(x)^2 + cos(x)^2 - 1").annihilator()
        x*D - x - 1
        """
        operators = OperatorRing(self._parent._rationals._polynomials, multiplicative=False)
        return operators._differential(dict(enumerate(self._smaller_annihilator())))

    def to_holonomic(self) -> Any:
        """SymPy's ``HolonomicFunction``, with initial values at 0."""
        return plugin("sympy").exported_holonomic(self)

    def is_zero(self) -> bool:
        if self._known_zero is None:
            self._known_zero = recognition.is_zero(self)
        return self._known_zero

    def _is_plainly_zero(self) -> bool:
        return not self._parts

    def _eq_(self, other: DFiniteFunction) -> bool:
        return self._sub_(other).is_zero()

    def _laurent_log(self) -> LaurentLog | None:
        return recognition.as_laurent_log(self)

    def _as_rational(self) -> RationalFunction | None:
        return recognition.as_rational(self)

    # Functions

    def _advice(self) -> str:
        return "; LaurentLogSeriesRing holds more"

    def _may_be_algebraic(self) -> bool:
        return any(g.may_be_algebraic for monomial in self._closure() for g, _ in monomial)

    def _has_logarithm(self) -> bool:
        """Whether one shows among the first terms of a function that is not zero."""
        return any(n for _, n in self._leading_terms(8))

    def _logarithmic_derivative(self) -> RationalFunction | None:
        if self._rational() is not None:
            return super()._logarithmic_derivative()
        if self._has_logarithm():
            return None
        if len(operator := self._smaller_annihilator()) == 2:
            return self._parent._rationals((-operator[0], operator[1]))
        return recognition.logarithmic_derivative(self)

    def _refuse(self, expression: str) -> NoReturn:
        if self._may_be_algebraic() and not self._has_logarithm():
            self._not_found(expression)
        self._outside(expression)

    def _inverse_(self) -> DFiniteFunction:
        """By the theorem of Harris and Sibuya, f and 1/f are both D-finite exactly if f′/f is algebraic."""
        ring = self._parent
        if (r := self._rational()) is not None:
            return ring._from_rational(factored_inverse(r))
        if (slope := self._logarithmic_derivative()) is not None:
            k, c = self._leading_term()
            return ring._hyperexponential(-slope, -k) / c
        if self._may_be_algebraic() and not self._has_logarithm():
            self._not_found(f"the inverse of {brief(self)}")
        raise DomainError(f"{brief(self)} has no inverse in {ring}: f′/f is not algebraic{self._advice()}")

    def _elementary(self, function: Callable[[Constant], Constant]) -> DFiniteFunction:
        r, ring = self._require_rational(function.__name__), self._parent
        if (c := r._as_constant()) is not None:
            return ring(function(c))
        if r._leading_term()[0] < 0:
            raise DomainError(f"{function.__name__}({brief(self)}) is not in {ring}: it has no expansion at 0")
        argument = ring._extension.constant(r)
        return ring._from_generator(Exponential.of(argument) if function is exp else Wave.of(argument, function is sin))

    def _exp_(self) -> DFiniteFunction:
        """By Singer's theorem, f′ and exp(f) are both D-finite exactly if f′ is algebraic."""
        if self._rational() is not None:
            return self._elementary(exp)
        derivative = self._derivative_()
        if (slope := derivative._as_rational()) is None:
            derivative._refuse(f"exp({brief(self)})")
        residue = self._series()[0, 1]._as_integer()
        if residue is None or not slope._vanishes_below(-1):
            raise DomainError(f"exp({brief(self)}) is not in {self._parent}: it has no expansion at 0")
        return self._parent._hyperexponential(slope, residue) * exp(self._evaluation_())

    def _cos_(self) -> DFiniteFunction:
        return self._elementary(cos)

    def _sin_(self) -> DFiniteFunction:
        return self._elementary(sin)

    def _root_(self, n: int) -> DFiniteFunction:
        if self.is_zero():
            return self
        if (slope := self._logarithmic_derivative()) is None:
            self._not_found(f"({brief(self)})^(1/{n})")
        ring, (k, c) = self._parent, self._leading_term()
        if k % n:
            raise DomainError(f"({brief(self)})^(1/{n}) is not in {ring}: its exponent at 0 is not an integer")
        return ring._hyperexponential(slope / n, k // n) * c._root_(n)

    def _printed_terms(self) -> list[Term]:
        return self._parts.printed()
