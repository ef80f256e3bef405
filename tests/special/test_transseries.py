import math
from math import factorial

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import idalg as ia
from tests.special.exp_log_limits import CANCELLING

T, REAL = ia.TransseriesField(ia.QQ), ia.TransseriesField(ia.ClosedFormField())
x = T.gen()
MONOMIALS = ["1", "x", "1/x", "sqrt(x)", "log(x)", "1/log(x)", "exp(x)", "exp(-x)", "exp(x^2)", "x^x", "log(log(x))"]
sums = st.lists(st.tuples(st.integers(-3, 3), *[st.sampled_from(MONOMIALS)] * 2), min_size=1, max_size=3).map(
    lambda terms: T.sum(c * T(a) * T(b) for c, a, b in terms)
)


def test_the_axioms():
    ia.TestSuite(T).run()


@settings(max_examples=25)
@given(sums, sums)
def test_calculus_and_order(f, g):
    assert f.integral().derivative() == f and f.integral().evaluation() == 0
    assert f.derivative().integral() == f - f.evaluation()
    assert [f < g, f == g, f > g].count(True) == 1
    if g != 0:
        assert (f / g) * g == f and (f / g).derivative() * g**2 == f.derivative() * g - f * g.derivative()
        assert sum((f / g).split()) == f / g and T(repr(f / g)) == f / g


@pytest.mark.parametrize("text", CANCELLING)
def test_limits_agree_with_sympy(text):
    y = sympy.Symbol("x", positive=True)
    expected, limit = sympy.gruntz(sympy.sympify(text, {"x": y}), y, sympy.oo), REAL(text).limit()
    if expected.is_infinite:
        assert isinstance(limit, float) and limit == math.inf * int(sympy.sign(expected))
    else:
        assert sympy.simplify(sympy.sympify(repr(limit)) - expected) == 0


def test_a_limit_agrees_with_a_value_far_out():
    # SymPy 1.14 answers ∞ here.
    text = "(x + 1)^(1 + 1/x) - x^(1 + 1/(x + 1))"
    value = sympy.sympify(text).evalf(30, subs={"x": sympy.Float(10, 200) ** 40})
    assert T(text).limit() == 1 and abs(value - 1) < 1e-20


def test_divergent_integrals():
    assert T("exp(x)/x").integral().terms(20) == [factorial(k) * ia.exp(x) / x ** (k + 1) for k in range(20)]
    # exp(x)/(x + 1) integrates to exp(x)·Σ k!/(x + 1)^(k + 1).
    shifted = ia.exp(x) * T.sum(factorial(k) / (x + 1) ** (k + 1) for k in range(9))
    assert T("exp(x)/(x + 1)").integral().agrees_with(shifted, 6)


@pytest.mark.parametrize(
    "text", ["exp(exp(x))", "x^x", "exp(sqrt(log(x)))", "log(log(x))", "exp(1/x)", "1/(x + log(x))"]
)
def test_the_first_terms_of_an_integral_differentiate_to_the_integrand(text):
    f = T(text)
    F = f.integral()
    errors = [abs(T.sum(F.terms(n)).derivative() - f) for n in (1, 3, 5)]
    assert (errors[0] / f).limit() == (errors[1] / errors[0]).limit() == (errors[2] / errors[1]).limit() == 0
    assert T(repr(F)) == F


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("Int(exp(x)/x^2)", "Int(exp(x)/x) - exp(x)/x"),
        ("Int(1/log(x)^2)", "Int(1/log(x)) - x/log(x)"),
        ("2*Int(x^2*exp(x^2))", "x*exp(x^2) - Int(exp(x^2))"),
        ("sqrt(x + 1)*sqrt(x - 1)", "sqrt(x^2 - 1)"),
    ],
)
def test_identities_are_proved_and_what_lies_beyond_them_is_found(left, right):
    assert T(left) == T(right) and (T(left) + T("exp(-x^3)") - T(right)).terms(2) == [T("exp(-x^3)")]


@pytest.mark.parametrize("text", ["exp(x/2)/(x^2 + log(x))", "sqrt(log(x) + 1 - 1/x)", "log(log(x))/(1 - exp(-x))"])
def test_the_fundamental_theorem_is_proved(text):
    f = T(text)
    assert f.derivative().integral() == f - f.evaluation() != f + 1 - f.evaluation()


def test_exponentials_of_small_fractions_multiply():
    f, g = 1 / (x + 1), 1 / (x + 2)
    assert (x + 1) * ia.exp(f) * ia.exp(g) == (x + 1) * ia.exp(f + g) != (x + 1) * ia.exp(f + g + ia.exp(-x))


@pytest.mark.parametrize(
    ("text", "hint"), [("sin(x)", "oscillates"), ("log(1 - x)", "positive"), ("exp(1 + 1/x)", "ClosedFormField")]
)
def test_what_is_not_in_the_field(text, hint):
    with pytest.raises(ia.DomainError, match=hint):
        T(text)


@pytest.mark.parametrize("text", ["D - 2*x", "x*D + log(x)", "D - exp(x)/x", "(x + 1)*D + 1/2"])
def test_first_order_operators_have_right_inverses(text):
    L = ia.OperatorRing(T)(text)
    assert L * ia.right_inverse(L) == 1


@pytest.mark.parametrize("text", ["E*x*D^2 + E*D", "E*x*Int*log(x)", "E*exp(x)*Int*x + E*x*D"])
def test_annihilator_generators(text):
    B = ia.OperatorRing(T)(text)
    G, M = ia.annihilator_generator(B)
    assert G * M == B and all(term.order is not None for term in G.terms())


@pytest.mark.parametrize(
    ("text", "reduced"),
    [
        ("(x^2 - 4)/(x^2 + 3*x + 2)", "(x - 2)/(x + 1)"),
        ("(x^2 - pi^2)/(x^2 + pi*x + x + pi)", "(x - pi)/(x + 1)"),
        ("x^pi*(sqrt(x) + 1)/(x - 1)", "x^pi/(sqrt(x) - 1)"),
        ("(exp(2*x) - x^2)/(exp(2*x) + 2*x*exp(x) + x^2)", "(exp(x) - x)/(exp(x) + x)"),
        ("log(1 + 1/x)/(x*log(1 + 1/x) + log(1 + 1/x))", "1/(x + 1)"),
        ("1/(x^2 - 1) + 1/(2*x^2 + 6*x + 4)", "3/2/(x - 1)/(x + 2)"),
    ],
)
def test_common_factors_cancel(text, reduced):
    field = ia.TransseriesField(ia.ClosedFormField())
    assert str(field(text)) == str(field(reduced))


def test_conversion_renames_the_variable():
    f = ia.TransseriesField(ia.QQ, "t")("exp(t)/t").integral()
    assert ia.TransseriesField(ia.QQ)(f) == ia.TransseriesField(ia.QQ)("exp(x)/x").integral()


def test_a_bounded_wave_is_not_denied():
    with pytest.raises(ia.UnsupportedError):
        T("cos(1/log(x))")


def test_membership_needs_a_proof():
    P, zero = ia.PolynomialRing(ia.QQ), T("Int(1/(x + 2)) - log(x + 2)")
    assert P(zero + x**2) == P("x^2") and T("x/(x - 1)").coefficient(zero + 1 / x) == 1
    assert T("x^2/(x + 1)") not in P and T("1/(x + 1)") not in ia.LaurentLogRing(ia.QQ)
    with ia.limits(search=16), pytest.raises(ia.UndecidableError):
        P(zero + T.sum(x**k for k in range(13)))


def test_an_exponential_has_one_hash_whatever_came_before():
    field = ia.TransseriesField(ia.QQ, "s")
    earlier = field("exp(s + s/(1 + log(s)))")
    plain = ia.ExponentialPolynomialRing(ia.QQ, names="s", evaluation="constant_term")("exp(2*s)")
    assert field("exp(2*s)") in {plain} and field("exp(2*s)") > earlier


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("sqrt((2 - x)^2)", "x - 2"),
        ("(log(1 - 1/x)^2)^(3/2)", "-log(1 - 1/x)^3"),
        ("log((1 - x)*(2 - exp(x)))", "log(x - 1) + log(exp(x) - 2)"),
    ],
)
def test_roots_and_logarithms_keep_their_branch(left, right):
    assert T(left).agrees_with(right, 6)


@pytest.mark.parametrize(
    "text", ["k*x", "exp(k*x)", "exp(k*x) + 1", "x*exp(k*x)/(1 + x)", "(k - 1)*log(x) + 3", "exp(k*log(x)) + 2"]
)
def test_no_sample_of_a_parameter_decides(text):
    field = ia.TransseriesField(ia.ClosedFormField("k"))
    f = field(text)
    assert str(field(str(f))) == str(f)
    for attempt in (f.limit, lambda: f > 3):
        with pytest.raises(ia.UndecidableError):
            attempt()


@pytest.mark.parametrize("rest", ["1", "1/x^9", "log(x)", "exp(-x)/x", "exp(1/x)/x^9"])
def test_an_identity_with_a_rest_is_not_zero(rest):
    for zero in ("exp(1/(x + 1))*exp(1/(x + 2)) - exp(1/(x + 1) + 1/(x + 2))", "Int(1/(x + 1)) - log(x + 1)"):
        assert T(zero) == 0 and (T(zero) + T(rest)).dominant_monomial() == T(rest).dominant_monomial()


def test_the_constant_term_is_found_through_all_levels():
    assert T("7*x + (3*x^2 + x)/(x^2 - 1) + exp(x)/(exp(x) + log(x))").evaluation() == 4


def test_powers_that_agree_in_many_terms_do_not_cancel():
    assert T("exp(1/(x + 1)) - exp(1/(x + 1) + 1/(x + 2)^9)").terms(1) == [-1 / x**9]
