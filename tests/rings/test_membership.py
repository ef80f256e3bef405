"""Whether a series or a transseries is a finite sum or a rational function: proved, or refused."""

from contextlib import suppress

import pytest

import idalg as ia
from idalg.rings.series.transcendence import is_irrational, is_transcendental

S, T = ia.PowerSeriesRing(ia.QQ), ia.TransseriesField(ia.QQ)
P, L = ia.PolynomialRing(ia.QQ), ia.LaurentLogRing(ia.QQ)
X, F = ia.ExponentialPolynomialRing(ia.QQ), ia.RationalFunctionField(ia.QQ)


def recursive(definition):
    y = S.undefined()
    y.define(definition(y))
    return y


@pytest.mark.parametrize(
    "f",
    [
        *map(S, ["exp(x^2)", "log(1 + x)", "exp(sin(x))", "Int(exp(x^2))", "exp(x^100)", "log(cos(x)) + exp(x)"]),
        *map(S, ["sin(x)/cos(x)", "exp(x)/cos(x)", "x/(exp(x) - 1)", "Int(sin(x)/x)"]),
        *map(S, ["sqrt(1 + x)", "sqrt(1 + 3*sqrt(1 + x))", "Int(sqrt(1 + x^3))"]),
        *map(S, ["Int(1/(1 + x^2))^2", "exp(log(1 + x)/2)", "exp(x)*sqrt(1 + x)"]),
        recursive(lambda y: 1 + (S.gen() * y).integral(2)),
        ia.HurwitzSeriesRing(ia.ZZ)("exp(sin(x))"),
        *map(ia.LaurentLogSeriesRing(ia.QQ), ["log(x)*exp(x^2)", "1/sin(x)"]),
        *map(T, ["exp(1/x)", "log(1 + x)", "exp(exp(-x))", "Int(1/(1 + x^2))", "1/(1 + x) + exp(-x)", "sqrt(x)"]),
    ],
)
def test_what_is_outside_is_proved_to_be(f):
    for ring in (P, L, X, F):
        with pytest.raises(ia.DomainError):
            ring(f)
        assert f not in ring


# Each of these is a rational function, though it is not written as one.
@pytest.mark.parametrize(
    "text",
    [
        "log(1 + x) + log(1 - x) - log(1 - x^2)",
        "exp(log(1 + x)/2)^2",
        "exp(Int(1/(1 - x)))",
        "Int(1/(1 + x)) - log(1 + x)",
        "Int(cos(x)*exp(sin(x))) - exp(sin(x))",
        "sqrt(exp(2*x^2))*exp(-x^2)",
        "log(sqrt(exp(x + x^3)))",
        "Int(2*x*sin(x^2)) + cos(x^2)",
        "cos(2*Int(1/(1 + x^2)))",
        "D(sin(x)/cos(x))*cos(x)^2",
        "Int((x*exp(x) - exp(x) + 1)/x^2) - (exp(x) - 1)/x",
        "sqrt(1 + 2*x^9 + x^18)/(1 - x^7)",
        "(1 + 3*x + 3*x^2 + x^3)^(1/3)",
    ],
)
def test_a_disguise_is_no_proof(text):
    with ia.limits(search=48):
        assert not is_transcendental(S(text)) and not is_irrational(S(text))


@pytest.mark.parametrize("text", ["sqrt(exp(2*x))", "sin(2*x)/sin(x)", "exp(Int(1/(1 + x)) + x)"])
def test_an_exponential_polynomial_in_disguise_is_not_denied(text):
    ring = ia.ExponentialPolynomialRing(ia.ClosedFormField())
    with ia.limits(search=24), suppress(ia.UndecidableError):
        assert S(text) in ring


def test_what_is_inside_is_found():
    assert P(S("sqrt(1 + 2*x^200 + x^400)")) == P("1 + x^200")
    assert F(S("exp(Int(1/(1 - x)))")) == F("1/(1 - x)")
    assert X(recursive(lambda y: 1 + 2 * y.integral())) == X("exp(2*x)")
    assert T("1/(1 + x)") in F and F(T("x + 1/x")) == F("x + 1/x")


def test_a_transseries_in_disguise_is_not_denied():
    f = T("x^2*exp(Int(1/(x^2 + x)))*(x + 1)^14")
    with suppress(ia.UndecidableError):
        assert f in L


def test_modulo_a_prime():
    K = ia.GF(5)
    series, field = ia.PowerSeriesRing(K), ia.RationalFunctionField(K)
    assert series("sqrt(1 + x)") not in ia.PolynomialRing(K) and series("sqrt(1 + x)") not in field
    assert series("1/(1 - x)") in field and series("1/(1 - x)") not in ia.DFiniteRing(ia.QQ)
    assert ia.HurwitzSeriesRing(K)("sin(x)") not in ia.HurwitzPolynomialRing(K)


def test_what_is_not_proved_is_refused():
    for ring in (P, X, F):
        with ia.limits(search=16), pytest.raises(ia.UndecidableError):
            S(lambda n: n + 1) in ring  # noqa: B015
