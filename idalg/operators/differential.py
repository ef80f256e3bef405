"""The methods that only differential operators have. Their algorithms lie a layer above, and register themselves."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

from categories import Element
from categories.coercion import Rules

if TYPE_CHECKING:
    from idalg.operators.element import Operator
    from idalg.rings.polynomial import Polynomial
    from idalg.rings.rational import RationalFunction


class Algorithms(Protocol):
    """What does the work of ``DifferentialMethods`` for one operator."""

    def quo_rem(self, other: object) -> tuple[Operator, Operator]: ...
    def gcrd(self, other: object) -> Operator: ...
    def xgcrd(self, other: object) -> tuple[Operator, Operator, Operator]: ...
    def lclm(self, other: object) -> Operator: ...
    def adjoint(self) -> Operator: ...
    def symmetric_product(self, other: object) -> Operator: ...
    def symmetric_power(self, n: int) -> Operator: ...
    def singularities(self) -> list[Polynomial]: ...
    def indicial_polynomial(self, point: object) -> Polynomial: ...
    def polynomial_solutions(self) -> list[Polynomial]: ...
    def rational_solutions(self) -> list[RationalFunction]: ...
    def factor(self) -> list[Operator]: ...


algorithms: Rules[Algorithms] = Rules("algorithms")


class DifferentialMethods(Element):
    """The algebra of operators Σ f_j·D^j. Polynomial and Laurent coefficients are taken as rational functions."""

    __slots__ = ()

    def _algorithms(self) -> Algorithms:
        found = algorithms(self)
        assert found is not None, "importing idalg registers them"
        return found

    def quo_rem(self, other: object) -> tuple[Operator, Operator]:
        """The q and r with self = q·other + r, where r has a lower order than the other.

        >>> OperatorRing(RationalFunctionField(QQ))("D^2").quo_rem("D - x")
        (D + x, x^2 + 1)
        """
        return self._algorithms().quo_rem(other)

    def gcrd(self, other: object) -> Operator:
        """The monic greatest common right divisor, whose solutions are the common ones.

        >>> OperatorRing(RationalFunctionField(QQ))("D^2").gcrd("x^2*D^2 + x*D - 1")
        D - 1/x
        """
        return self._algorithms().gcrd(other)

    def xgcrd(self, other: object) -> tuple[Operator, Operator, Operator]:
        """The monic greatest common right divisor g, and s and t with g = s·self + t·other.

        >>> OperatorRing(RationalFunctionField(QQ))("D").xgcrd("D - x")
        (1, 1/x, -1/x)
        """
        return self._algorithms().xgcrd(other)

    def lclm(self, other: object) -> Operator:
        """The monic least common left multiple, whose solutions are the sums of solutions of the two.

        >>> OperatorRing(RationalFunctionField(QQ))("D - 1").lclm("D + 1")
        D^2 - 1
        """
        return self._algorithms().lclm(other)

    def adjoint(self) -> Operator:
        """Σ (−D)^j·f_j, over any commutative ring.

        >>> OperatorRing(ExponentialPolynomialRing(QQ))("exp(x)*D").adjoint()
        -exp(x)*D - exp(x)
        """
        return self._algorithms().adjoint()

    def symmetric_product(self, other: object) -> Operator:
        """The monic operator of least order that annihilates every product of a solution of each.

        >>> OperatorRing(RationalFunctionField(QQ))("D - 1").symmetric_product("D^2 + 1")
        D^2 - 2*D + 2
        """
        return self._algorithms().symmetric_product(other)

    def symmetric_power(self, n: int) -> Operator:
        """The monic operator of least order that annihilates every product of n solutions.

        >>> OperatorRing(RationalFunctionField(QQ))("D^2 - x").symmetric_power(2)
        D^3 - 4*x*D - 2
        """
        return self._algorithms().symmetric_power(n)

    def singularities(self) -> list[Polynomial]:
        """The finite poles of the monic operator's coefficients, as monic irreducible polynomials.

        >>> OperatorRing(RationalFunctionField(QQ))("(x^2 + 1)*D^2 + 1/(x - 2)").singularities()
        [x - 2, x^2 + 1]
        """
        return self._algorithms().singularities()

    def indicial_polynomial(self, point: object) -> Polynomial:
        """The monic polynomial whose roots are the exponents r of the solutions (x − point)^r·(1 + …).

        At ``"infinity"`` these are (1/x)^r·(1 + …). An irreducible polynomial stands for its roots: the result is then
        the least common multiple of the indicial polynomials at all of them.

        >>> OperatorRing(RationalFunctionField(QQ))("x^2*D^2 + x*D + x^2 - 1/9").indicial_polynomial(0)
        x^2 - 1/9
        """
        return self._algorithms().indicial_polynomial(point)

    def polynomial_solutions(self) -> list[Polynomial]:
        """A basis of the solutions that are polynomials.

        >>> OperatorRing(RationalFunctionField(QQ))("D^2 - x*D + 3").polynomial_solutions()
        [x^3 - 3*x]
        """
        return self._algorithms().polynomial_solutions()

    def rational_solutions(self) -> list[RationalFunction]:
        """A basis of the solutions that are rational functions.

        >>> OperatorRing(RationalFunctionField(QQ))("(x^2 + 1)*D + 2*x").rational_solutions()
        [1/(x^2 + 1)]
        """
        return self._algorithms().rational_solutions()

    def factor(self) -> list[Operator]:
        """A list whose product is this operator, with all factors of order 1 split off on either side.

        Each factor of order up to 3 is irreducible over the given constants; one of higher order may not be.
        All but the first are monic.

        >>> OperatorRing(RationalFunctionField(QQ))("D^2 - x^2 - 1").factor()
        [D + x, D - x]
        """
        return self._algorithms().factor()
