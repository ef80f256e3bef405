"""Logarithms, angles, roots and nested exponentials in closed form."""

import pickle

import pytest
import sympy

import idalg as ia

K = ia.ClosedFormField("a, k, q", positive="a, k")
VALUES = {"a": 3, "k": 5, "q": -2}


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("12*atan(1/18) + 8*atan(1/57) - 5*atan(1/239)", "pi/4"),
        ("atan(2) + atan(3)", "3*pi/4"),
        ("asin(3/5)", "2*arctan(1/3)"),
        ("2*atan(1/10^30)", "atan(2*10^30/(10^60 - 1))"),
        ("asinh(1/2)*12", "log(161 + 72*sqrt(5))"),
        ("log(4 + sqrt(5)) + log(4 - sqrt(5))", "log(11)"),
        ("log(2^(1/3) - 1)", "-log(1 + 2^(1/3) + 4^(1/3))"),
        ("log(sin(2))", "log(2) + log(sin(1)) + log(cos(1))"),
        ("log(sinh(1))", "log(exp(1) - 1) + log(exp(1) + 1) - 1 - log(2)"),
        ("acos(cos(4))", "2*pi - 4"),
        ("sqrt(cos(2)^2)", "-cos(2)"),
        ("sin(sin(1))^2", "1 - cos(sin(1))^2"),
        ("(1 + pi)^(1/3)*sqrt(1 + pi)", "((1 + pi)^5)^(1/6)"),
        ("sin(atan(pi))", "pi/sqrt(1 + pi^2)"),
        ("sqrt(a/k)*k", "exp((log(a) + log(k))/2)"),
        ("sqrt(k)^2", "k"),
        ("atan(k) + atan(1/k)", "pi/2"),
        ("sin(pi*q/(q + 1))", "sin(pi/(q + 1))"),
        ("exp(I*pi/(1 + pi))*exp(I*pi^2/(1 + pi))", "-1"),
        ("cos(pi*a^2/(a + k))", "cos(pi*k^2/(a + k) + pi*a - pi*k)"),
        ("k^(a/(a + q))*k^(q/(a + q))", "k"),
        ("log(k^3 + a^3)", "log(k + a) + log(k^2 - a*k + a^2)"),
        ("1/(sqrt(q^2 + 1) + q)", "sqrt(q^2 + 1) - q"),
    ],
)
def test_relations(left, right):
    x, y = K(left), K(right)
    assert x == y and hash(x) == hash(y)
    assert x != y + ia.QQ(1, 10**100)


def test_a_near_relation_is_none():
    assert K("2*atan(1/10^40)") != K("atan(2/10^40)")
    assert K("log(1 + sqrt(2)/10^40)") != K("-log(1 - sqrt(2)/10^40)")


def test_a_relation_that_is_not_found_is_no_difference():
    with ia.limits(search=1), pytest.raises(ia.UndecidableError):
        K("sqrt(exp(2) - 1)") == K("sqrt(exp(1) - 1)*sqrt(exp(1) + 1)")  # noqa: B015


TEXTS = [
    *(f"{f}({z})" for f in ("asin", "acos", "atan", "asinh", "acosh", "atanh") for z in ("-2", "1/3", "2*I", "-2*I")),
    *("cot(1)", "sec(2)", "csc(I)", "tanh(k)", "coth(2)", "log(-2 - I)", "log(exp(5*I))", "log(cos(2))", "pi^pi"),
    *("log(log(3/2))", "(-pi)^(1/3)", "1/(2 + (1 + pi)^(1/3))", "sqrt(1 + I*pi)", "exp(tan(1))", "atan(tan(2))"),
    *("log(a^2/(k + a))", "sqrt(-k)", "k^(2/3)/sqrt(a + k)", "a^q", "atan(q)", "cos(sqrt(a/k))", "asinh(k)"),
    *("exp(1/(1 + pi))", "sin(pi*k/(k + q))", "2^(k/(k + 1))", "exp(pi^2*tan(1))", "sqrt(k^3 + 1)", "asinh(-k)"),
    "sqrt((q - k)^2 + 1)",
]


@pytest.mark.parametrize("text", TEXTS)
def test_principal_values_and_texts(text):
    c, expected = K(text), complex(sympy.sympify(text).subs(VALUES))
    assert complex(c.subs(**VALUES)) == pytest.approx(expected, rel=1e-12)
    assert complex(c.to_sympy().subs(VALUES)) == pytest.approx(expected, rel=1e-12)
    assert K(str(c)) == c == pickle.loads(pickle.dumps(c))
    assert ("I" in str(c)) == (abs(expected.imag) > 1e-12)


def test_a_root_moved_upwards_makes_no_pole():
    assert K("1/(sqrt(k + 4) + 3)").subs(k=5) == ia.QQ(1, 6)
    with pytest.raises(ia.DomainError):
        K("1/(sqrt(k + 4) - 3)").subs(k=5)


def test_from_sympy():
    k = sympy.Symbol("k", positive=True)
    assert K(sympy.acos(sympy.Rational(3, 5)) + sympy.sqrt(k)) == K("atan(4/3) + sqrt(k)")
    assert ia.PowerSeriesRing(K)(sympy.atan(sympy.Symbol("x")))[3] == ia.QQ(-1, 3)


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(k - a)",
        "sqrt(k^2 - 3*k + 1)",
        "log(q^2 + q*k + k^2 - 1)",
        "log(q^2 - 1)",
        "sqrt(log(k))",
        "atan(tan(k))",
        "log(exp(I*k))",
    ],
)
def test_no_branch_is_guessed(text):
    with pytest.raises(ia.UnsupportedError, match="parameters"):
        K(text)


@pytest.mark.parametrize("text", ["tan(pi/2)", "coth(0)", "atanh(-1)", "atan(I)", "log(0)"])
def test_poles(text):
    with pytest.raises(ia.DomainError):
        K(text)


def test_positive_parameters_stay_so():
    plain = ia.ClosedFormField("k")
    assert (plain("k") + K("sqrt(k)")).parent() is K is pickle.loads(pickle.dumps(K)) is eval(repr(K), vars(ia))
    assert not ia.ClosedFormField("a, k, q").has_coerce_map_from(K) and plain(K("sqrt(k)^2")) == plain("k")
    assert K(ia.SmoothFunctionRing(parameters="k").base_ring()("sqrt(k^2)")) == K("k")
    assert K("sqrt(k)").subs(k="a^2") == K("a")
    for value in (0, -1, "I", "-a"):
        with pytest.raises(ia.DomainError, match="k is positive"):
            ia.PolynomialRing(K)("k*x").subs(k=value)
    for attempt in (lambda: K("k").subs(k="q"), lambda: plain(K("sqrt(k)"))):
        with pytest.raises(ia.UnsupportedError):
            attempt()
    with pytest.raises(ia.DomainError, match="no parameter"):
        ia.ClosedFormField("k", positive="m")


@pytest.mark.parametrize("text", ["x^2 + q*x - 1", "x^4 + k", "x^4 - (a + k)*x^2 + a*k", "(x - sqrt(1 + pi))^2"])
def test_roots_of_polynomials(text):
    p = ia.PolynomialRing(K)(text)
    product = p.parent().one()
    for factor, m in p.factor():
        assert factor.degree() == 1
        product *= factor**m
    assert product == p and len({f for f, _ in p.factor()}) == len(p.factor())


@pytest.mark.parametrize("ring", [ia.HyperlogarithmRing, ia.DFiniteRing])
def test_an_angle_reads_back_beside_the_function(ring):
    R = ring(ia.ClosedFormField())
    f = R.base_ring()("atan(2)") * R("atan(x)")
    assert R(str(f)) == f
