"""Euclid's algorithm, the adjoint and closure, against identities and the action on functions."""

import random

import pytest

import idalg as ia
from idalg import QQ
from idalg.ore import euclid


def operators(constants=QQ):
    return ia.OperatorRing(ia.RationalFunctionField(constants))


def random_operator(A, order, rng):
    F, D = A.coefficient_ring(), A.gen()
    x, c = F.gen(), A.base_ring().an_element()
    lower = sum((rng.randint(-3, 3) * x + rng.choice([0, 1, c])) * D**j for j in range(order))
    return (1 + rng.randint(0, 2) * x) * D**order + lower


FIELDS = [QQ, ia.GF(2), ia.GF(5), ia.GF(9), ia.NumberField("w^2 - 2", "w"), ia.ParameterField(QQ, "a")]


@pytest.mark.parametrize("constants", FIELDS, ids=str)
def test_euclids_identities(constants):
    A, rng = operators(constants), random.Random(1)
    for _ in range(3 if constants.characteristic() else 1):
        P, Q, G = (random_operator(A, order, rng) for order in (2, 1, 1))
        L, M = P * G, Q * G
        q, r = (L + 1).quo_rem(M)
        assert q * M + r == L + 1 and r.order() < M.order()
        g, s, t = L.xgcrd(M)
        assert s * L + t * M == g == L.gcrd(M) and g.is_monic()
        multiple = L.lclm(M)
        assert multiple == euclid.lclm(L, M) and multiple.is_monic()
        assert multiple.order() + g.order() == L.order() + M.order()
        assert not any(a.quo_rem(b)[1] for a, b in [(L, g), (M, g), (g, G), (multiple, L), (multiple, M)])


def test_zero_and_units():
    A = operators()
    L, zero = A("x*D + 1"), A.zero()
    assert L.gcrd(0) == zero.gcrd(L) == L.lclm("x") == A("D + 1/x") and L.gcrd("x") == 1
    assert L.lclm(0) == zero.gcrd(0) == 0
    for a, b in [(L, zero), (zero, L), (zero, zero), (L, L)]:
        g, s, t = a.xgcrd(b)
        assert s * a + t * b == g == a.gcrd(b)
    assert L.symmetric_product("x") == A("x").symmetric_power(2) == 1 and L.symmetric_power(0) == A("D")
    with pytest.raises(ZeroDivisionError):
        L.quo_rem(0)


def test_another_differential_field():
    T = ia.TransseriesField(QQ)
    multiple = ia.OperatorRing(T)("D - exp(x)").lclm(operators()("D - 1/x"))
    assert multiple.order() == 2 and multiple(T("exp(exp(x)) + 3*x")) == 0


def test_the_adjoint_integrates_by_parts():
    R = ia.ExponentialPolynomialRing(QQ)
    a, b, f, g = map(R, ("x*exp(x)", "x^2 + exp(-x)", "exp(2*x) + x", "x^3*exp(x)"))
    D = ia.OperatorRing(R).gen()
    L = a * D**2 + b * D + 5
    concomitant = a * g * f.derivative() - (a * g).derivative() * f + b * f * g
    assert g * L(f) - f * L.adjoint()(g) == concomitant.derivative()
    assert L.adjoint().adjoint() == L


def series_solutions(L, terms=16):
    """By Picard's iteration, up to x^terms."""
    R, n = ia.PolynomialRing(QQ), L.order()
    for k in range(n):
        y = R.gen() ** k
        for _ in range(terms):
            image = -sum(R(L[j]) * (ia.OperatorRing(R).gen() ** j)(y) for j in range(n))
            for _ in range(n):
                image = image.integral()
            y = R.gen() ** k + R([image[i] for i in range(terms)])
        yield y


def annihilates(L, y, terms=16):
    R = y.parent()
    bottom = R.one()
    for j in range(L.order()):
        bottom *= (bottom * L[j]).denominator()
    image = R((bottom * L)(y))
    return not any(image[i] for i in range(terms - L.order()))


def test_closure_against_series():
    A = operators()
    L, M = A("D^2 + x*D - 2 + x"), A("D^3 - x*D + 1")
    ys, zs = list(series_solutions(L)), list(series_solutions(M))
    product, square, cube, total = L.symmetric_product(M), M.symmetric_power(2), L.symmetric_power(3), L.lclm(M)
    assert [N.order() for N in (product, square, cube, total)] == [6, 6, 4, 5]
    assert all(annihilates(product, y * z) and annihilates(total, y + z) for y in ys for z in zs)
    assert annihilates(square, zs[0] * zs[2]) and annihilates(cube, ys[0] ** 2 * ys[1])
    assert not annihilates(product, ys[0] + zs[0])
    assert A("D^3").symmetric_power(2) == A("D^5") and A("x*D - 2").symmetric_power(4) == A("D - 8/x")


@pytest.mark.parametrize(
    "ring", [ia.PolynomialRing(QQ), ia.PolynomialRing(ia.ZZ), ia.LaurentLogRing(QQ), ia.ExponentialPolynomialRing(QQ)]
)
def test_results_meet_the_operators_that_they_came_from(ring):
    A, B = operators(), ia.OperatorRing(ring)
    L, M = B("D^2 + x"), B("x*D - 1")
    (q, r), (g, s, t) = L.quo_rem(M), L.xgcrd(M)
    assert q * M + r == L and L - q * M == r and s * L + t * M == g == 1 and M * q == A("x*D - 1") * q != q * M
    assert M * A.coefficient_ring()("1/x") == A("D - 2/x")


def test_an_integral_does_not_meet_the_fractions():
    A, B = operators(), ia.OperatorRing(ia.PolynomialRing(QQ))
    assert not A.has_coerce_map_from(B) and (B("D*Int") + A("D")).parent() is A
    for text in ("Int", "D + E"):
        with pytest.raises(TypeError, match="no integration"):
            A("D") * B(text)


def test_polynomial_coefficients_go_to_the_fraction_field():
    A = operators()
    for ring in (ia.PolynomialRing(QQ), ia.PolynomialRing(ia.ZZ), ia.LaurentLogRing(QQ)):
        L = ia.OperatorRing(ring)("2*x*D^2 + D")
        a, b = L.factor()
        assert a.parent() is A and a * b == L and a * b == L and hash(a * b) == hash(L) and a * b != L + 1
    assert ia.OperatorRing(ia.PolynomialRing(QQ))("D + Int") != A("D")
    assert ia.OperatorRing(ia.LaurentLogRing(QQ))("D + 1/x").rational_solutions() == [A.coefficient_ring()("1/x")]


@pytest.mark.parametrize(
    ("ring", "text", "call", "error", "words"),
    [
        (ia.PolynomialRing(QQ), "D + E", lambda L: L.adjoint(), ia.DomainError, "differential_part"),
        (ia.PolynomialRing(QQ), "D", lambda L: L.gcrd(L.parent()("Int")), ia.DomainError, "terms with Int"),
        (ia.LaurentLogRing(QQ), "D + log(x)", lambda L: L.factor(), ia.UnsupportedError, "rational coefficients"),
        (ia.PolynomialRing(ia.Zmod(4)), "D", lambda L: L.lclm("D"), ia.UnsupportedError, "RationalFunctionField"),
        (ia.MatrixRing(ia.PolynomialRing(QQ), 2), "D", lambda L: L.adjoint(), ia.UnsupportedError, "commute"),
        (ia.PolynomialRing(ia.GF(5)), "D", lambda L: L.rational_solutions(), ia.UnsupportedError, "characteristic 0"),
        (ia.PolynomialRing(ia.GF(5)), "D", lambda L: L.symmetric_power(5), ia.UnsupportedError, "below 5"),
        (ia.PolynomialRing(QQ), "0", lambda L: L.factor(), ia.DomainError, "not zero"),
        (ia.PolynomialRing(QQ), "D", lambda L: L.indicial_polynomial("x^2 - 1"), ia.DomainError, "irreducible"),
        (ia.PolynomialRing(QQ), "D", lambda L: L.indicial_polynomial("1/x"), ia.DomainError, "no point"),
        (ia.PolynomialRing(QQ), "D^2 - x", lambda L: L.symmetric_power(10**9), ia.LimitError, "steps"),
        (ia.PolynomialRing(QQ), "D^1000000", lambda L: L.factor(), ia.LimitError, "steps"),
    ],
)
def test_refusals(ring, text, call, error, words):
    with pytest.raises(error, match=words):
        call(ia.OperatorRing(ring)(text))
