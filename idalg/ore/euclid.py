"""Euclid's algorithm on the right in F⟨D⟩, for a differential field F of any characteristic, and the adjoint."""

from categories import require_within, spend
from idalg.operators.element import Operator


def _count(L: Operator, work: str) -> None:
    """Pay for one pass over the coefficients, each of which takes a gcd."""
    spend(20 * len(L._terms) + L._bits() // 512, work)


def monic(L: Operator) -> Operator:
    return L if L.is_zero() else L[L.order()].inverse() * L


def quo_rem(L: Operator, M: Operator) -> tuple[Operator, Operator]:
    """The q and r with L = q·M + r, where r has a lower order than M."""
    operators, order = L.parent(), M.order()
    if order < 0:
        raise ZeroDivisionError("division by the zero operator")
    multiples = [M]  # D^k·M, which all have the leading coefficient of M
    for _ in range(L.order() - order):
        multiples.append(operators.gen() * multiples[-1])
        _count(multiples[-1], "this division of operators")
    scale, quotient, rest = M[order].inverse(), {}, L
    for k in range(L.order() - order, -1, -1):
        quotient[k] = rest[order + k] * scale
        rest -= quotient[k] * multiples[k]
        _count(rest, "this division of operators")
    return operators._differential(quotient), rest


def gcrd(L: Operator, M: Operator) -> Operator:
    """Monic remainders keep the coefficients as small as subresultants would."""
    while not M.is_zero():
        M = monic(M)
        L, M = M, quo_rem(L, M)[1]
    return monic(L)


def _cofactors(L: Operator, M: Operator) -> tuple[Operator, Operator, Operator]:
    """For M ≠ 0: the monic gcrd g, an s with s·L ≡ g modulo M, and the least u with u·L ≡ 0."""
    s, u = L.parent().one(), L.parent().zero()
    while not M.is_zero():
        scale = M[M.order()].inverse()
        M, u = scale * M, scale * u
        quotient, rest = quo_rem(L, M)
        (L, M), (s, u) = (M, rest), (u, s - quotient * u)
        _count(u, "Euclid's algorithm for these operators")
    return L, s, u


def xgcrd(L: Operator, M: Operator) -> tuple[Operator, Operator, Operator]:
    """The monic gcrd g, and s and t with g = s·L + t·M."""
    if M.is_zero():
        s = L if L.is_zero() else L.parent()(L[L.order()].inverse())
        return s * L, s, M
    g, s, _ = _cofactors(L, M)
    return g, s, quo_rem(g - s * L, M)[0]


def lclm(L: Operator, M: Operator) -> Operator:
    """The monic least common left multiple of two operators that are not zero."""
    return monic(_cofactors(L, M)[2] * L)


def adjoint(L: Operator) -> Operator:
    """Σ (−D)^j·f_j by Horner's rule. The coefficients may lie in any commutative ring."""
    operators = L.parent()
    result = operators.zero()
    highest = max((word.order for word in L._terms if word.is_differential()), default=-1)
    require_within("steps", 20 * highest, "this adjoint")
    for j in range(highest, -1, -1):
        result = operators(L[j]) - operators.gen() * result
        spend(20 * len(result._terms), "this adjoint")
    return result
