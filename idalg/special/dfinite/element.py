"""D-finite functions, as polynomials over the rational functions in generators whose derivatives are such again.

So sums and products cost no elimination. An annihilator is worked out only for a zero test that the form and the first
coefficients do not settle: it is the first linear relation among f, f′, f″, …, which span a finite dimension.
"""

from collections.abc import Callable
from itertools import count
from typing import Any

from categories import DomainError, UnsupportedError, brief, require_within
from idalg.arith.linear_algebra import Span, relations
from idalg.constants.functions import cos, exp, sin
from idalg.expr.hosts import plugin
from idalg.expr.terms import Term, combination, power
from idalg.expr.writing import text_of
from idalg.operators.ring import OperatorRing
from idalg.ore.annihilators import LocalData, derivatives, first_relation, normalized
from idalg.rings.rational import Fraction
from idalg.special.base import RationalCombination

_serial_numbers = count()

# Linear systems with up to so many unknowns are cheap enough to try on the off chance.
_FEW_UNKNOWNS = 48


class Generator:
    """A D-finite function that is not zero, with its text, its series, and its derivative as an element."""

    def __init__(self, text: str, series: Any, may_be_algebraic: bool) -> None:
        self.text, self.series, self.may_be_algebraic = text, series, may_be_algebraic
        self.serial = next(_serial_numbers)
        self.slope: Any = None


Monomial = tuple[tuple[Generator, int], ...]


def _product(a: Monomial, b: Monomial) -> Monomial:
    powers = dict(a)
    for generator, n in b:
        powers[generator] = powers.get(generator, 0) + n
    return tuple(sorted(((g, n) for g, n in powers.items() if n), key=lambda pair: pair[0].serial))


class NoInverseFoundError(DomainError, UnsupportedError):
    """The function is no unit unless it is of a kind that cannot be recognised here."""


class DFiniteFunction(RationalCombination):
    __slots__ = ("_known_annihilator", "_known_zero")
    _known_annihilator: list[Any]
    _known_zero: bool

    def _mul_(self, other: Any) -> Any:
        require_within("steps", 10 * len(self._parts) * len(other._parts), "this product")
        return self._new((_product(a, b), r * s) for a, r in self._parts.items() for b, s in other._parts.items())

    def _derivative_(self) -> Any:
        pairs = [(monomial, r.derivative()) for monomial, r in self._parts.items()]
        for monomial, r in self._parts.items():
            for generator, n in monomial:
                rest, factor = _product(monomial, ((generator, -1),)), r.scaled(n)
                pairs += [(_product(rest, m), factor * s) for m, s in generator.slope._parts.items()]
        return self._new(pairs)

    def _closure(self) -> list[Monomial]:
        """The monomials that occur in the derivatives."""
        found, one = dict.fromkeys(self._parts), self._parent._rationals.one
        waiting = list(found)
        for monomial in waiting:
            require_within("steps", 1000 * len(waiting), "an annihilator of this order")
            waiting += [m for m in self._new([(monomial, one)])._derivative_()._parts if m not in found]
            found.update(dict.fromkeys(waiting))
        return waiting

    def _coordinates(self) -> dict[Any, Any]:
        return {(monomial, key): c for monomial, r in self._parts.items() for key, c in r.coordinates().items()}

    def _integral_(self) -> Any:
        ring = self._parent
        rest = self._new((monomial, r) for monomial, r in self._parts.items() if monomial)
        F = ring._rational_integral(self._parts[()]) if () in self._parts else ring.zero()
        if not rest.is_zero():
            F += rest._integral_without_new_generator() or ring._integral_generator(rest)
        return F - F._evaluation_()

    def _integral_without_new_generator(self) -> Any:
        """An antiderivative among the multiples of the monomials at hand by small powers of x, if there is one."""
        ring, closure = self._parent, self._closure()
        degrees = [k for r in self._parts.values() for k in (r.top.degree() + 1, r.order_at_origin()[0])]
        powers = range(min(0, *degrees), max(degrees) + 1)
        if len(closure) * len(powers) > _FEW_UNKNOWNS:
            return None
        span, members = Span(ring._base), []
        for candidate in (self._new([(m, ring._rationals.monomial(k))]) for m in closure for k in powers):
            if span.add(candidate._derivative_()._coordinates()) is None:
                members.append(candidate)
        found = span.coordinates(self._coordinates())
        return None if found is None else ring.sum(members[i]._scaled(c) for i, c in found.items())

    # Annihilators and the zero test

    def _annihilator(self) -> list[Any]:
        if not hasattr(self, "_known_annihilator"):
            vectors = derivatives(self, lambda f: f._parts)
            self._known_annihilator = first_relation(vectors, self._closure(), self._parent._rationals.polynomials)
        return self._known_annihilator

    def _applied(self, coefficients: list[Any]) -> Any:
        images = zip(coefficients, derivatives(self, lambda f: f._parts), strict=False)
        return self._new((monomial, Fraction(a) * r) for a, parts in images for monomial, r in parts.items())

    def _smaller_annihilator(self) -> list[Any]:
        """The annihilator, or one of lower order and low degree, guessed from the expansion and then proved."""
        known, ring = self._annihilator(), self._parent
        if len(known) <= 2 or self.is_zero():
            return [ring._rationals.polynomials.one()] if self.is_zero() else known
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
            for relation in relations(vectors, ring._base)[:1]:
                guess = [ring._rationals.polynomials(relation[j :: order + 1]) for j in range(order + 1)]
                if guess[-1] and self._applied(guess).is_zero():
                    return normalized(guess)
        return known

    def annihilator(self) -> Any:
        """A differential operator with polynomial coefficients that maps this function to 0.

        Its order is low, but is not proved to be the least.

        >>> DFiniteRing(QQ)("x*exp(x) + sin(x)^2 + cos(x)^2 - 1").annihilator()
        x*D - x - 1
        """
        operators = OperatorRing(self._parent._rationals.polynomials, multiplicative=False)
        return operators._differential(dict(enumerate(self._smaller_annihilator())))

    def to_holonomic(self) -> Any:
        """SymPy's ``HolonomicFunction``, with initial values at 0."""
        return plugin("sympy").holonomic_function(self)

    def is_zero(self) -> bool:
        if len(self._parts) <= 1:
            return not self._parts
        if not hasattr(self, "_known_zero"):
            self._known_zero = self._decided_zero()
        return self._known_zero

    def _decided_zero(self) -> bool:
        series = self._series()
        if not (series._vanishes_below(series._shift + 2) and series._vanishes_below(12)):
            return False
        slope = self._derivative_()
        if not slope._parts or not slope._derivative_()._parts:
            return True
        # A solution that is not zero starts at an integer root of the indicial polynomial.
        exponents = LocalData(self._annihilator()).exponents
        return not exponents or series._vanishes_below(max(exponents) + 1)

    def _is_plainly_zero(self) -> bool:
        return not self._parts

    def _eq_(self, other: Any) -> bool:
        return self._sub_(other).is_zero()

    def _laurent_log(self) -> Any:
        if self.is_zero():
            return self._parent._finite_ring.zero()
        if (r := self._rational()) is not None and not r.poles:
            return self._parent._finite_ring(r.top)
        degree = LocalData(self._annihilator()).highest_degree()
        if degree is None:
            return None
        finite = self.truncate(degree + 1)
        return finite if self == self._parent(finite) else None

    # Functions

    def _inverse_(self) -> Any:
        """By the theorem of Harris and Sibuya, f and 1/f are both D-finite exactly if f′/f is algebraic."""
        ring = self._parent
        if (r := self._rational()) is not None:
            return ring._from_rational(ring._rationals.inverse(r))
        operator, leading = self._smaller_annihilator(), self._leading_terms(1)
        if len(operator) == 2:
            [((k, _), c)] = leading.items()
            return ring._hyperexponential(ring._rationals.quotient(*operator), -k) / c
        is_certain = any(n for _, n in self._leading_terms(8))
        is_certain = is_certain or (
            len(operator) < 6 and not any(g.may_be_algebraic for m in self._closure() for g, _ in m)
        )
        raise (DomainError if is_certain else NoInverseFoundError)(
            f"{brief(self)} has no inverse{'' if is_certain else ' that can be found'} in {ring}: f′/f is not rational"
            f"{'' if is_certain else ', and algebraic ones are not handled'}; use LaurentLogSeriesRing"
        )

    def is_unit(self) -> bool:
        try:
            self.inverse()
        except NoInverseFoundError:
            raise
        except (DomainError, ZeroDivisionError):
            return False
        return True

    def _elementary(self, function: Callable[[Any], Any]) -> Any:
        r, ring = self._require_rational(function.__name__), self._parent
        if (c := r.as_constant()) is not None:
            return ring(function(c))
        if r.order_at_origin()[0] < 0:
            raise DomainError(f"{function.__name__}({brief(self)}) is not in {ring}: it has no expansion at 0")
        return ring._exponential(r) if function is exp else ring._waves(r)[function is sin]

    def _exp_(self) -> Any:
        if self._rational() is None and (slope := self._derivative_()._rational()) is not None:
            residue = self._series()[0, 1]._as_integer()
            if residue is not None and (not slope or slope.order_at_origin()[0] >= -1):
                return self._parent._hyperexponential(slope, residue) * exp(self._evaluation_())
        return self._elementary(exp)

    def _cos_(self) -> Any:
        return self._elementary(cos)

    def _sin_(self) -> Any:
        return self._elementary(sin)

    def _root_(self, n: int) -> Any:
        r, ring = self._require_rational("a root"), self._parent
        if (c := r.as_constant()) is not None:
            return ring(c._root_(n))
        k, c = r.order_at_origin()
        if k % n:
            raise DomainError(f"({brief(self)})^(1/{n}) is not in {ring}: its exponent at 0 is not an integer")
        return ring._hyperexponential(
            self._logarithmic_derivative("a root")._rational().scaled(1 / ring._base(n)), k // n
        ) * c._root_(n)

    def _value_at_(self, point: Any) -> Any:
        if (r := self._rational()) is not None and r.bottom()(point):
            return r.top(point) / r.bottom()(point)
        if point.is_zero():
            return self._series()(point)
        raise UnsupportedError(f"{brief(self)} has no exact value at {brief(point)} here; see truncate(n)")

    def _printed_terms(self) -> list[Term]:
        def shown(monomial: Monomial) -> Term:
            texts = sorted((g.text if n == 1 or g.text[0] != "(" else f"({g.text})", n) for g, n in monomial)
            return Term(factors=tuple(power(text, n).factors[0] for text, n in texts))

        pairs = sorted(
            ((shown(monomial), r) for monomial, r in self._parts.items()),
            key=lambda pair: [text_of(f) for f in pair[0].factors],
        )
        return combination((r.printed(), term) for term, r in pairs)
