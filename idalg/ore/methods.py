"""The public methods of differential operators: each checks its arguments, moves them to a field, and hands them on."""

from math import inf

from categories import DomainError, Element, UnsupportedError, brief, common_parent, natural, one_budget, require_within
from idalg.constants.rationals import ZZ
from idalg.operators.element import Operator
from idalg.operators.ring import OperatorRing
from idalg.ore import closure, euclid, factorization
from idalg.ore.annihilators import polynomial_coefficients
from idalg.ore.local import at_infinity, at_place
from idalg.ore.rational_solutions import polynomial_solutions, rational_solutions
from idalg.ore.residue_fields import ResidueField
from idalg.rings.base import DifferentialRing
from idalg.rings.elementary import ElementaryRing
from idalg.rings.polynomial import Polynomial
from idalg.rings.rational import RationalFunction, RationalFunctionField

# Above this order of a multiple, the matrix of the elimination is too large, and Euclid's algorithm takes over.
_ELIMINATED_ORDER = 24


def _require_differential(L: Operator, method: str) -> None:
    if not L.is_differential():
        raise DomainError(
            f"{method} is for differential operators, and {brief(L)} has terms with Int or a functional; "
            "differential_part() leaves them out"
        )


def _moved(L: Operator, field: DifferentialRing) -> Operator:
    if L.parent().coefficient_ring() is field:
        return L
    return OperatorRing(field)._differential(dict(enumerate(L._coefficients())))


def _over_a_field(L: Operator, method: str) -> Operator:
    """L itself if its coefficients form a field, and else L over K(x)."""
    _require_differential(L, method)
    require_within("steps", 200 * L.order(), f"{method} for an operator of this order")
    ring = L.parent().coefficient_ring()
    if ring.is_field():
        return L
    if isinstance(ring, ElementaryRing) and (ring.base_ring().is_field() or ring.base_ring() is ZZ):
        try:
            return _moved(L, RationalFunctionField(ring.base_ring(), ring.variable_names()))
        except DomainError:
            raise UnsupportedError(f"{method} needs rational coefficients, unlike those of {brief(L)}") from None
    raise _not_rational(L, method)


def _not_rational(L: Operator, method: str) -> UnsupportedError:
    return UnsupportedError(
        f"there is no algorithm for {method} over {L.parent().coefficient_ring()}; if the coefficients are rational "
        "functions over a field K, build the operator in OperatorRing(RationalFunctionField(K))"
    )


def _over_rational_functions(L: Operator, method: str) -> Operator:
    """L over K(x), for a method that is about its solutions."""
    L = _over_a_field(L, method)
    if not isinstance(L.parent().coefficient_ring(), RationalFunctionField):
        raise _not_rational(L, method)
    if L.is_zero():
        raise DomainError(f"{method} needs an operator that is not zero: every function is a solution of 0")
    return L


def _in_characteristic_zero(L: Operator, method: str) -> Operator:
    L = _over_rational_functions(L, method)
    if p := L.parent().characteristic():
        raise UnsupportedError(
            f"{method} needs characteristic 0, such as that of QQ: in characteristic {p}, "
            f"exponents are known only modulo {p}"
        )
    require_within("steps", L.order() ** 3, f"{method} for an operator of this order")
    return L


def _over_one_field(L: Operator, other: object, method: str) -> tuple[Operator, Operator]:
    L = _over_a_field(L, method)
    if not isinstance(other, Operator):
        other = L.parent().one() * other if isinstance(other, Element) else L.parent()(other)
    M = _over_a_field(other, method)
    if L.parent() is M.parent():
        return L, M
    left, right = L.parent().coefficient_ring(), M.parent().coefficient_ring()
    meeting = common_parent(left, right)
    if meeting is None or not (isinstance(field := meeting.parent, DifferentialRing) and field.is_field()):
        raise TypeError(f"{method} needs both operators over one field, and none is known to hold {left} and {right}")
    operators = OperatorRing(field)
    return operators(_moved(L, field)), operators(_moved(M, field))


def _is_infinity(point: object) -> bool:
    if isinstance(point, str):
        return point.strip() in ("infinity", "oo", "∞")
    return not isinstance(point, Element) and (point == inf) is True


class Methods:
    """The ``Algorithms`` for one operator."""

    def __init__(self, operator: Operator) -> None:
        self.operator = operator

    @one_budget
    def quo_rem(self, other: object) -> tuple[Operator, Operator]:
        return euclid.quo_rem(*_over_one_field(self.operator, other, "quo_rem"))

    @one_budget
    def gcrd(self, other: object) -> Operator:
        return euclid.gcrd(*_over_one_field(self.operator, other, "gcrd"))

    @one_budget
    def xgcrd(self, other: object) -> tuple[Operator, Operator, Operator]:
        return euclid.xgcrd(*_over_one_field(self.operator, other, "xgcrd"))

    @one_budget
    def lclm(self, other: object) -> Operator:
        L, M = _over_one_field(self.operator, other, "lclm")
        if L.is_zero() or M.is_zero():
            return L.parent().zero()
        is_rational = isinstance(L.parent().coefficient_ring(), RationalFunctionField)
        return closure.lclm(L, M) if is_rational and L.order() + M.order() <= _ELIMINATED_ORDER else euclid.lclm(L, M)

    @one_budget
    def adjoint(self) -> Operator:
        _require_differential(self.operator, "adjoint")
        if not (ring := self.operator.parent().coefficient_ring()).is_commutative():
            raise UnsupportedError(f"adjoint needs coefficients that commute, which is not known of {ring}")
        return euclid.adjoint(self.operator)

    def symmetric_product(self, other: object) -> Operator:
        pair = _over_one_field(self.operator, other, "symmetric_product")
        return closure.symmetric_product(*(_over_rational_functions(L, "symmetric_product") for L in pair))

    @one_budget
    def symmetric_power(self, n: int) -> Operator:
        n = natural(n, "the exponent of a symmetric power")
        L = _over_rational_functions(self.operator, "symmetric_power")
        if 0 < (p := L.parent().characteristic()) <= n:
            raise UnsupportedError(
                f"in characteristic {p}, symmetric_power needs an exponent below {p}; repeat symmetric_product instead"
            )
        return closure.symmetric_power(L, n)

    def singularities(self) -> list[Polynomial]:
        leading = polynomial_coefficients(_over_rational_functions(self.operator, "singularities"))[-1]
        return [p for p, _ in leading.factor()]

    def indicial_polynomial(self, point: object) -> Polynomial:
        L = _in_characteristic_zero(self.operator, "indicial_polynomial")
        if _is_infinity(point):
            coefficients = polynomial_coefficients(L)
            indicial = coefficients[0].parent()(at_infinity(coefficients).indicial_polynomial())
            return indicial / indicial[indicial.degree()]
        L, place = _over_one_field(L, point, "indicial_polynomial")
        coefficients = polynomial_coefficients(_over_rational_functions(L, "indicial_polynomial"))
        ring, f = coefficients[0].parent(), place._as_function()
        if not isinstance(f, RationalFunction) or f.denominator().degree():
            raise DomainError(f'{brief(place)} is no point: give a constant, an irreducible polynomial or "infinity"')
        p = f.numerator() if f.numerator().degree() > 0 else ring.gen() - f.numerator()
        [(irreducible, multiplicity), *others] = p.factor()
        if others or multiplicity > 1:
            raise DomainError(f"{brief(p)} is not irreducible; give one of its factors, such as {brief(irreducible)}")
        data = at_place(coefficients, ring.fraction_field()._place(irreducible))
        residues = ResidueField(ring, irreducible)
        return residues.least_multiple([residues.of(ring(c)) for c in data.indicial_polynomial()])

    def polynomial_solutions(self) -> list[Polynomial]:
        L = _in_characteristic_zero(self.operator, "polynomial_solutions")
        return polynomial_solutions(polynomial_coefficients(L))

    def rational_solutions(self) -> list[RationalFunction]:
        L = _in_characteristic_zero(self.operator, "rational_solutions")
        return rational_solutions(polynomial_coefficients(L))

    @one_budget
    def factor(self) -> list[Operator]:
        return factorization.factor(_in_characteristic_zero(self.operator, "factor"))
