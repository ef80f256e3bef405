import pickle
from fractions import Fraction

import flint
import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import idalg as ia
from tests.catalog import L, X, elements, operators

K = ia.ClosedFormField()
H, F, S = ia.HyperlogarithmRing(ia.QQ), ia.DFiniteRing(ia.QQ), ia.LaurentLogSeriesRing(ia.QQ)
RATIONALS = ia.RationalFunctionField(ia.QQ)
TEXTS = {
    H: [
        "log(x)^2/(1 + x)^2",
        "polylog(2, x)/x^3",
        "atan(x)*x/(x^2 + 1)^3",
        "log(1 - x^3)",
        "G([2, 0], x)",
        "x^2 - 1/x",
    ],
    F: [
        "exp(x/(1 - x))/x",
        "sin(x^2)",
        "log(1 + x)*cos(x)",
        "sqrt(1 + x)",
        "solution([x, 1, x], log(x))",
        "1/(x^2 - x)",
    ],
}


@pytest.mark.parametrize("R", [H, F, ia.HyperlogarithmRing(ia.NumberField("i^2 + 1", "i"))], ids=str)
def test_laws(R):
    assert ia.TestSuite(R, samples=16).run().undecided == 0


@pytest.mark.parametrize("R", [H, F], ids=str)
@given(data=st.data())
def test_the_map_to_series_commutes_with_everything(R, data):
    f, g = (R(data.draw(st.sampled_from(TEXTS[R]))) + data.draw(st.sampled_from(R.some_elements())) for _ in range(2))
    assert S(f + g).agrees_with(S(f) + S(g), 8) and S(f * g).agrees_with(S(f) * S(g), 8)
    assert S((f * g).derivative()).agrees_with(S(f * g).derivative(), 8)
    F = (f * g).integral()
    assert S(F).agrees_with(S(f * g).integral(), 8)
    assert R(str(F)) == F == pickle.loads(pickle.dumps(F))


@pytest.mark.parametrize("text", ["exp(x/(1 - x))/x", "sin(x^2)*sqrt(4 + x)", "log(1 - x^3)/x", "(1 + x)^(2/3)"])
def test_texts_mean_what_they_mean_as_series(text):
    assert S(F(text)).agrees_with(text, 20)


@settings(max_examples=10)
@given(data=st.data())
def test_operators_over_d_finite_functions(data):
    A = ia.OperatorRing(F)
    M, N, P = (data.draw(operators(A)) for _ in range(3))
    f = data.draw(elements(F))
    assert (M * N) * P == M * (N * P)
    assert (M * N)(f) == M(N(f))


@given(st.sampled_from(TEXTS[F]), st.sampled_from(TEXTS[F]))
def test_annihilators_annihilate_the_series(left, right):
    f = F(left) * F(right) + 1
    operator = f.annihilator()
    assert operator != 0 and operator(f) == 0 and operator(S(f)).agrees_with(0, 25)


def test_equal_functions_hash_alike_in_every_ring():
    j0, y0 = ia.fundamental_system(ia.OperatorRing(F)("x*D^2 + D + x"))
    assert {ia.wronskian([j0, y0]), H("1/x"), L("1/x")} == {L("1/x")}
    assert {F.solution("D - 1", 1) * F.gen() ** 9, X("x^9*exp(x)")} == {X("x^9*exp(x)")}
    assert hash(S("x^9*exp(x)")) == hash(F("x^9*exp(x)"))
    assert {F("Int(log(1 - x)/x)"), H("-polylog(2, x)")} == {F("-Int(-log(1 - x)/x)")}


@pytest.mark.parametrize(
    ("ring", "text", "expected"),
    [
        (X, "solution([-2, -1, 1], 1 + 5*x)", "2*exp(2*x) - exp(-x)"),
        (X, "solution([-3 - x, x], x^3)*(sin(x)^2 + cos(x)^2) + 1", "x^3*exp(x) + 1"),
        (X, "sqrt(1 + x)*sqrt(1/(1 + x))*exp(x)", "exp(x)"),
        (ia.ExponentialPolynomialRing(K), "x*solution([4, 0, 1], x)", "x*sin(2*x)/2"),
        (ia.ExponentialPolynomialRing(ia.QQ, evaluation="constant_term"), "Int(x^60*exp(x))", X("Int(x^60*exp(x))")),
        (ia.PolynomialRing(ia.QQ), "solution([-1, 1], 1)*x^2*exp(-x)", "x^2"),
        (
            RATIONALS,
            "solution([4*x, 1 + x^2], 1)/x + cos(x)^2 + sin(x)^2",
            "1/(x*(1 + x^2)^2) + 1",
        ),
        (RATIONALS, "sin(2*x) - 2*sin(x)*cos(x)", "0"),
        (X, "solution([4, 0, 1], x)", None),
        (X, "exp(x) + solution([-300 - x, x], x^300)*exp(x^2)", None),
        (X, "exp(x)/x", None),
        (RATIONALS, "sqrt(1 + x)", None),
        (RATIONALS, "log(x)/(1 + x)", None),
        (RATIONALS, "1/(1 - x) + x^40*exp(x)", None),
    ],
    ids=str,
)
def test_conversion_finds_the_smaller_ring(ring, text, expected):
    if expected is None:
        assert F(text) not in ring
    else:
        assert ring(F(text)) == ring(expected)


def test_exponentials_and_roots_combine():
    assert str(F("exp(x)^2*exp(x^2 - 2*x)*sqrt(1 + x)^3")) == "(x + 1)*exp(x^2)*sqrt(x + 1)"
    assert str(ia.DFiniteRing(K)("x*exp(x + 1)*exp(-x)")) == "exp(1)*x"
    assert ia.DFiniteRing(K, "t")(F(TEXTS[F][4])) == ia.DFiniteRing(K, "t").solution("t*D^2 + D + t", "log(t)")


def test_a_difference_that_starts_late_is_found():
    late = F.solution("x*D - 300 - x", "x^300")
    assert late + F("sin(x)^2") != F("1 - cos(x)^2")
    assert late == F("x^300*exp(x)")
    assert ia.OperatorRing(F)("Int*exp(x)") != ia.OperatorRing(F)("Int") * (F("exp(x)") + late)


@pytest.mark.parametrize(
    "text", ["exp(x)/x", "sqrt(1 + x)", "(2 + x)*(1 - x)^(1/3)", "exp(atan(x))", "exp(x)*(sin(x)^2 + cos(x)^2)"]
)
def test_units(text):
    assert F(text) * F(text).inverse() == 1


@pytest.mark.parametrize(
    ("R", "text"),
    [
        (H, "(D + 2*x/(1 + x^2))*(D - 1/(x - 1))*(D + 3/x)"),
        (H, "x*(1 - x)*D^3 + (2 - 3*x)*D^2 - D"),
        (F, "D^2 - x"),
        (F, "x^2*D^2 + x*D + x^2 - 4"),
        (F, "(1 - x^2)*D^2 - 2*x*D + 6"),
        (F, "D^2 + 2*x*D + 1"),
        (F, "D^2 + 4"),
    ],
    ids=str,
)
def test_differential_equations(R, text):
    operator = ia.OperatorRing(R)(text)
    assert operator * ia.right_inverse(operator) == 1


def test_initial_value_problems():
    assert ia.solve_ivp(ia.OperatorRing(H)("(1 + x^2)*D^2 + 2*x*D"), 0, [0, 1]) == H("atan(x)")
    assert ia.solve_ivp(ia.OperatorRing(F)("D^2 - x"), 1, [0, 0]).truncate(6) == L("x^2/2 + x^5/40")


@pytest.mark.parametrize("point", ["1/2", "-40", "999/1000", "3 + I", "2 - I/100"])
@pytest.mark.parametrize("n", [1, 4])
def test_polylogarithms_agree_with_arb(n, point):
    ball, z = H(f"polylog({n}, x)").n(K(point), digits=40), K(point).n(digits=80)
    with flint.ctx.workprec(250):
        assert flint.acb(ball).overlaps(flint.acb(z).polylog(n))
    assert ball.rel_accuracy_bits() >= 133 and isinstance(ball, flint.acb) == ("I" in point)


def test_values_agree_with_quadrature():
    def integrand(t):
        return mpmath.log(t) ** 2 * mpmath.atan(t) / (t**3 + 2)

    ball = H("Int(log(x)^2*atan(x)/(x^3 + 2))").n(3, digits=20)
    assert abs(float(ball) - mpmath.quad(integrand, [0, 1, 3])) < 1e-12
    assert complex(H("log(x)*log(1 - x)").n(-1)) == pytest.approx(complex(mpmath.pi * 1j * mpmath.log(2)))
    assert H("log(1 - x) + log(1 + x) - log(1 - x^2) + log(x)").n(1 * ia.QQ(1)).contains(0)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: H("polylog(2, x)").n(1), "pole or a branch point"),
        (lambda: H("1/(x^2 - 2)").n(Fraction(3, 2)), "pole or a branch point"),
        (lambda: H("1/log(1 - x)"), "no inverse"),
        (lambda: H("exp(x)"), "DFiniteRing"),
        (lambda: F("1/cos(x)"), "no inverse in"),
        (lambda: F("sqrt(x)"), "not an integer"),
        (lambda: F.solution("2*x*D - 1", "x"), "no exponent"),
        (lambda: F.solution("D - 1", "1 + 2*x"), "begins with"),
        (lambda: ia.fundamental_system(ia.OperatorRing(F)("9*x^2*D^2 + 9*x*D + 9*x^2 - 1")), "not integers"),
        (lambda: ia.fundamental_system(ia.OperatorRing(H)("D^2 - x")), "no rational solution"),
    ],
)
def test_refusals(attempt, message):
    with pytest.raises(ia.DomainError, match=message):
        attempt()


def test_an_algebraic_unit_is_not_called_a_non_unit():
    with pytest.raises(ia.UnsupportedError):
        F("1 + sqrt(1 + x)").is_unit()
