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
GAUSS = ia.DFiniteRing(ia.NumberField("i^2 + 1", "i"))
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


@pytest.mark.parametrize(
    ("R", "text", "inverse"),
    [
        (F, "exp(x)*(sin(x)^2 + cos(x)^2 + x^20)", "exp(-x)/(1 + x^20)"),
        (F, "sqrt(1 + x)*(cos(2*x) + 2*sin(x)^2 - x^20)/x", "x/(sqrt(1 + x)*(1 - x^20))"),
        (F, "solution([4, -4, 1], x)*(3 + x^20)", "exp(-2*x)/(3*x + x^21)"),
        (F, "solution([-3 - 7*x, x], x^3)*(2 + x^20)", "exp(-7*x)/(2*x^3 + x^23)"),
        (F, "solution([-3 - 7*x, x], x^3)*(cos(x)^2 + sin(x)^2 + x^20)", "exp(-7*x)/(x^3 + x^23)"),
        (GAUSS, "(cos(x) - i*sin(x))^2*(1 + x)^20", "exp(2*i*x)/(1 + x)^20"),
    ],
)
def test_units_in_disguise(R, text, inverse):
    assert R(text).inverse() == R(inverse)


@pytest.mark.parametrize("text", ["2*cos(x) + i*sin(x)", "1 + Int(exp(x^2))", "exp(x) + x^20", "sqrt(1 + x) + log(x)"])
def test_what_is_proved_to_be_no_unit(text):
    assert not GAUSS(text).is_unit()


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: F("1 + sqrt(1 + x)").is_unit(),
        lambda: F.solution("2*(1 + x)*D^2 + D", "2 + x/2").inverse(),  # the same function
        lambda: F("exp(sqrt(1 + x) - 1)"),
        lambda: F("log(1/2 + sqrt(1 + x)/2)"),
        lambda: F("sin(log(1 + x))"),
        lambda: F("sqrt(cos(x)^2)"),
        lambda: H("sqrt(atan(x)^2)"),
        lambda: H("sin(2*atan(x))"),
        lambda: H("polylog(0, 1 + x)"),
        lambda: H("log(1 + x)")(3),
        lambda: F(S("sqrt(cos(x)^2*(1 + x))*exp(sqrt(1 + x) - 1)")),
        lambda: ia.fundamental_system(ia.OperatorRing(ia.MatrixRing(S, 2))("D - [[0, 2/x], [2/x, 0]]")),
    ],
)
def test_what_exists_is_not_denied(attempt):
    with pytest.raises(ia.UnsupportedError) as caught:
        attempt()
    assert not isinstance(caught.value, ia.DomainError)


@pytest.mark.parametrize(
    ("R", "text", "expected"),
    [
        (F, "sqrt(9*x^2*exp(4*x))", "3*x*exp(2*x)"),
        (F, "log(x*exp(x^2))", "log(x) + x^2"),
        (F, "cos(x*cos(x)^2 + x*sin(x)^2)", "cos(x)"),
        (F, "exp(log(x)*(cos(x)^2 + sin(x)^2))", "x"),
        (H, "sqrt(4/(x - 1)^2)", "2/(1 - x)"),
        (ia.HyperlogarithmRing(K), "cos(x/x*pi) + exp(1 + log(1 + x))", "exp(1)*(1 + x) - 1"),
    ],
)
def test_functions_of_more_than_fractions(R, text, expected):
    assert R(text) == R(expected)


@pytest.mark.parametrize(
    ("ring", "f", "expected"),
    [
        (H, F("atan(x)*Int(log(1 + x)/x)"), "-atan(x)*polylog(2, -x)"),
        (H, F("solution([0, -1, 2 - 3*x, x - x^2], x)/x + cos(x)^2 + sin(x)^2"), "polylog(2, x)/x + 1"),
        (H, F("sqrt(1 + x)*sqrt(1/(1 + x))*log(x)"), "log(x)"),
        (H, ia.HyperlogarithmRing(K)("atan(2*x)/x"), "atan(2*x)/x"),
        (H, S("log(1 - x)/x"), "log(1 - x)/x"),
        (F, GAUSS("exp(i*x) + exp(-i*x)"), "2*cos(x)"),
        (F, ia.ExponentialPolynomialRing(K)("x*sin(3*x)"), "x*sin(3*x)"),
        (H, F("log(1 + x) + x^30*exp(x)"), None),
        (H, S("sin(x)"), None),
        (F, GAUSS("exp(i*x)"), None),
        (ia.DFiniteRing(ia.NumberField("i^2 + 2", "i")), GAUSS("exp(i*x)"), None),
    ],
    ids=str,
)
def test_conversion_goes_by_meaning(ring, f, expected):
    if expected is None:
        with pytest.raises(ia.DomainError):
            ring(f)
    else:
        assert ring(f).parent() is ring and ring(f) == ring(expected)


@pytest.mark.parametrize("n", [1, 2, 11, 12, 13, 14])
def test_zero_is_told_from_a_late_start(n):
    one = F("cos(x)^2 + sin(x)^2")
    assert one + F.gen() ** n != 1 and F.gen() ** n * one == F.gen() ** n
    assert F(f"x^{n}*exp(x) + x^{n}") != 0 and F(f"x^{n}*(exp(x) - 1)") != 0


def test_annihilators_with_parameters():
    R = ia.DFiniteRing(ia.ParameterField(ia.QQ, "a, b"))
    f = R("exp(a*x)*cos(x)/(x + a) + log(1 + b*x)")
    assert f.annihilator().order() == 4 and f.annihilator()(f) == 0
    assert str(R("exp(a*x)*(cos(x)^2 + sin(x)^2)").annihilator()) == "D - a"
    with ia.limits(steps=10**5), pytest.raises(ia.LimitError, match="annihilator"):
        R("exp(a*x)*sin(b*x)/(x - a) + log(1 + b*x)*exp(x) + sqrt(1 + a*x)").annihilator()


def test_tiny_values_have_their_digits():
    tiny = ia.QQ(1, 10**2000)
    assert (H("polylog(2, x) - x").n(tiny) * 4 * flint.arb(10) ** 4000).str(12, radius=False) == "1.00000000000"
    beside = H("3*log(1 + x) - log(1 + 7*x)").n(1 + ia.QQ(1, 10**150))  # the slope at the zero 1 is 3/2 − 7/8
    assert float(beside) == pytest.approx(0.625e-150, rel=1e-14, abs=0)


def test_a_value_is_zero_only_by_proof():
    R = ia.HyperlogarithmRing(K)
    assert H("3*log(1 + x) - log(1 + 7*x)").n(1).is_zero() and R("6*atan(x) - pi").n(K("1/sqrt(3)")).is_zero()
    assert H("(3*x - 1)*polylog(3, x)").n(ia.QQ(1, 3)).is_zero()
    small = "1/10^200"
    for text in ("(3*x - 1)*log(1 + x)", "log(1 + x) - log(4/3)"):
        assert float(R(f"{text} + {small}").n(ia.QQ(1, 3))) == pytest.approx(1e-200, rel=1e-14, abs=0)
    assert not R(f"log(1 + x) - log(4/3) + {small}*polylog(2, x)").n(ia.QQ(1, 3)).contains(0)
    unproved = R("polylog(2, x) + pi^2/12").n(-1)
    assert unproved.contains(0) and 0 < unproved.rad() < 1e-100


def test_values_need_only_the_constants_that_occur():
    R = ia.HyperlogarithmRing(ia.NumberField("w^2 - 3", "w"))
    assert float(R("log(1 - x^2/3) + atan(x)").n(1)) == pytest.approx(float(mpmath.log(2 / 3) + mpmath.pi / 4))
    with pytest.raises(ia.DomainError, match="no definite"):
        R("log(1 + w*x)").n(1)


@pytest.mark.parametrize(
    ("text", "point"), [("atan(x)", "3*I"), ("log(1 + x^4)", "1 + I"), ("log(1 - x^2/2)", "sqrt(2)")]
)
def test_a_singularity_on_the_path_is_proved(text, point):
    with pytest.raises(ia.DomainError, match="meets a pole"):
        H(text).n(K(point))


@pytest.mark.parametrize("point", ["1 - 1/10^40", "2 + I/10^40"])
def test_a_singularity_beside_the_path_is_passed(point):
    z = K(point)
    assert complex(H("log(1 - x)").n(z, digits=1)) == pytest.approx(complex(mpmath.log(complex(1 - z))), rel=0.1)
