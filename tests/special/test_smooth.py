"""The ring of smooth functions."""

import pickle

import mpmath
import pytest
import sympy

import idalg as ia
from idalg.special.smooth.table import KNOWN, NEEDS

R = ia.SmoothFunctionRing()
S = ia.SmoothFunctionRing(1)
T = ia.SmoothFunctionRing(1, parameters="k", functions="f")
x = sympy.Symbol("x")

CLOSED = ["x*exp(x)*sin(2*x)", "sin(x)^3", "1/(x^2 - 4)", "1/(x^3 + 1)", "x*atan(x)", "exp(-x^2 + x)", "tan(x)"]
CLOSED += ["x/sqrt(1 + x^2)", "2^x", "log(x + 2)^2", "sqrt(x - 2)", "erf(x)", "x*cosh(x)", "1/(x^2 + 1)^2"]
OPEN = ["exp(sin(x))", "besselj(1, x)", "gamma(x + 1)", "airyai(x)/(1 + x)", "asin(x/2)*exp(x)", "fresnels(x)*erfc(x)"]


@pytest.mark.parametrize("ring", [R, T])
def test_laws(ring):
    assert ia.TestSuite(ring).run().undecided == 0


@pytest.mark.parametrize("text", CLOSED + OPEN)
def test_integrals_agree_with_quadrature(text):
    f = R(text)
    F = f.integral()
    assert ("integral" in repr(F)) == (text in OPEN)
    assert F.derivative() == f and F.evaluation() == 0
    expected = mpmath.quad(sympy.lambdify(x, sympy.sympify(text), "mpmath"), [0, 0.75])
    assert complex(F("3/4")) == pytest.approx(complex(expected), rel=1e-12)


@pytest.mark.parametrize(
    "text",
    [
        "Int(x*Int(x^x))",
        "Int(f(x))*f''(x^2)/(k + x)^(3/2)",
        "f'(2) - x^k*(1 + pi)",
        "integral(exp(t)/sqrt(t), t, 0, x^2)",
    ],
)
def test_round_trips(text):
    f = T(text)
    assert T(repr(f)) == f and T(f.to_sympy()) == f and pickle.loads(pickle.dumps(f)) == f
    assert pickle.loads(pickle.dumps(f.evaluation())) == f.evaluation()


@pytest.mark.parametrize(
    ("left", "right", "answer"),
    [
        ("sin(2*x)", "2*sin(x)*cos(x)", True),
        ("tan(x)^2 + 1", "sec(x)^2", True),
        ("log(4*x^2)", "2*log(x) + 2*log(2)", True),
        ("sqrt(x^2)", "x", True),
        ("(1 + x)^(3/2)", "(1 + x)*sqrt(1 + x)", True),
        ("Int(x*f(x))", "x*Int(f(x)) - Int(Int(f(x)))", True),
        ("integral(f(t), t, 0, 2)", "integral(f(t), t, 0, 1) + integral(f(t), t, 1, 2)", True),
        ("sqrt((x - 2)^2)", "x - 2", False),
        ("exp(x)", "exp(x) + (x - 1)^50/10^200", False),
        ("Int(x^x)", "Int(x^(x + 1))", False),
        ("f(x)", "f'(x)", False),
        ("integral(t^t, t, 1, 2)", "2.05044623", False),
    ],
)
def test_equality(left, right, answer):
    assert (T(left) == T(right)) is answer


@pytest.mark.parametrize(
    "text",
    ["gamma(1/3)*gamma(2/3) - 2*pi/sqrt(3)", "gamma(x + 1) - x*gamma(x)", "1/(gamma(1/3)*gamma(2/3) - 2*pi/sqrt(3))"],
)
def test_undecidable(text):
    with pytest.raises(ia.UndecidableError):
        S(text).is_zero()


def test_relations_among_angles_are_proved():
    assert S("atan(1/2) + atan(1/3) - pi/4").is_zero()


@pytest.mark.parametrize(
    ("text", "point", "value"),
    [
        ("x*log(x)", 0, "0"),
        ("x^x", 0, "1"),
        ("(1 - cos(x))/x^2", 0, "1/2"),
        ("Ei(x) - log(x)", 0, "EulerGamma"),
        ("asin(x/2)", 2, "pi/2"),
        ("x*Int(exp(x)/x^2)", 0, "-1"),
        ("(x - pi/2)*tan(x)", "pi/2", "-1"),
        ("sqrt(x^2)/x", 0, "1"),
    ],
)
def test_limits(text, point, value):
    assert S(text)(point) == S(value)


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        ("sqrt(x)", ia.DomainError, "singular at the base point"),
        ("1/sin(x)", ia.DomainError, "singular at the base point"),
        ("log(-1 + I*x)", ia.DomainError, "singular at the base point"),
        ("log(0)", ia.DomainError, "not defined"),
        ("1/(sin(x)^2 + cos(x)^2 - 1)", ZeroDivisionError, "zero"),
        ("integral(1/t, t, 0, 1)", ia.DomainError, "diverges"),
        ("integral(exp(t)/t^2, t, 0, 1)", ia.DomainError, "diverges"),
        ("integral(1/t^2, t, -1, 2)", ia.DomainError, "vanishes"),
        ("integral(1/(9*t^2 - 6*t + 1), t, 0, 1)", ia.DomainError, "vanishes"),
        ("integral(tan(t), t, 0, 3)", ia.DomainError, "vanishes"),
        ("integral(sin(1/t), t, 0, 1)", ia.UndecidableError, "limit"),
        ("integral(bessely(0, t), t, 0, 1)", ia.UndecidableError, "limit"),
        ("(1 + x)^100000", ia.LimitError, "too large"),
        ("exp(10^12*log(2))", ia.LimitError, "million bits"),
        ("integral(t^(10^12), t, 0, 2)", ia.LimitError, "million bits"),
        ("__import__(x)", ia.ParseError, "does not know"),
    ],
)
def test_refusals(text, error, message):
    with pytest.raises(error, match=message):
        R(text)


def test_bad_arguments():
    with pytest.raises(ia.DomainError, match="real"):
        ia.SmoothFunctionRing("I")
    with pytest.raises(TypeError, match="floating"):
        ia.SmoothFunctionRing(0.5)
    with pytest.raises(TypeError, match="floating"):
        R(0.5 * x)
    with pytest.raises(ia.DomainError, match="parameters="):
        R(sympy.Symbol("a") * x)


def test_other_rings():
    p = ia.PolynomialRing(ia.QQ)("x^2")
    assert (p + R("tan(x)")).parent() is R
    with pytest.raises(TypeError):
        p + S.gen()
    assert S(ia.LaurentLogRing(ia.QQ)("log(x)/x")).integral() == S("log(x)^2/2")
    assert ia.ClosedFormField("k").gen() * R.gen() == ia.SmoothFunctionRing(parameters="k")("k*x")
    assert ia.QQ(R("3/2")) == ia.QQ(3, 2) and hash(R(3)) == hash(3)
    assert ia.SmoothFunctionRing("2/2") is S


def test_operators():
    A = ia.OperatorRing(S, functionals={"E0": S.evaluation_at(0), "E1": S.evaluation_at(1)})
    assert A("E1") == A("E") and A("E0*Int")("1/sqrt(x)") == -2
    assert A("Int*sin(x)^2 + Int*cos(x)^2") == A("Int")
    assert A("Int*x/(1 + x) + Int/(1 + x)") == A("Int")
    assert A("Int*x^x") != A("x^x*Int")
    L = A("tan(x)*Int*x^x*D + E0*Int*sqrt(x)")
    assert A(repr(L)) == L


@pytest.mark.parametrize("opening", ["sin(", "exp(x*", "sqrt(1 + "])
def test_deep_formulas_are_refused(opening):
    with pytest.raises(ia.LimitError):
        R(opening * 300 + "x" + ")" * 300)


def test_every_function_with_a_ball_says_where_it_is_smooth():
    assert NEEDS.keys() == KNOWN.keys()


def test_the_budget_refuses_and_changes_no_result():
    text = "Int(x^7*atan(3*x))"
    with pytest.raises(ia.LimitError), ia.limits(steps=2):
        R(text)
    assert not R(text)._has_unevaluated_integral()


def test_roots_are_known_by_their_polynomials():
    a, b = (R(f"CRootOf(z^5 - 4*z + 2, {i})") for i in (1, 2))
    assert a != b and repr(a - R("CRootOf(2*y^5 - 8*y + 4, 1)")) == "0"
    assert (a * b).to_sympy() == sympy.CRootOf(x**5 - 4 * x + 2, 1) * sympy.CRootOf(x**5 - 4 * x + 2, 2)


def test_values_for_parameters():
    C = T.base_ring()
    assert C("integral(t^k, t, 1, 2) + f'(k)").subs(k=1) == C("3/2 + f'(1)")
    with pytest.raises(ia.DomainError, match="not defined"):
        C("sin(k)/k").subs(k=0)


def test_a_pickle_holds_the_base_point_as_plain_data():
    ring = ia.SmoothFunctionRing(ia.ClosedFormField()("sqrt(8)"))
    assert ring.__reduce__()[1][0] == "2*sqrt(2)"
    assert pickle.loads(pickle.dumps(ring)) is ring is ia.SmoothFunctionRing("4/sqrt(2)")


def test_a_denominator_from_sympy_stays_a_product():
    assert repr(R(1 / ((x + 1) * (x + 2) ** 2))) == "1/((x + 1)*(x + 2)^2)"


def test_a_power_of_a_long_integer_prints():
    R = ia.SmoothFunctionRing()
    f = (10**5000) ** R.gen() * R("erf(x)") + 1
    assert R(str(f)) == f


def test_a_degree_needs_a_leading_coefficient_that_is_proved():
    constants = ia.SmoothFunctionRing().base_ring()
    hidden_zero = constants(
        "besselj(0, 1)*bessely(1, 1) - besselj(1, 1)*bessely(0, 1) + 2/pi"
    )  # zero, by the Wronskian
    with ia.limits(search=1), pytest.raises(ia.UndecidableError):
        ia.PolynomialRing(constants)([1, hidden_zero]).degree()
