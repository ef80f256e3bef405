"""Numeric facts about smooth formulas come from balls: signs, branches, poles and digits. mpmath gives the values."""

import re

import mpmath
import pytest
import sympy
from flint import acb, arb

import idalg as ia

R = ia.SmoothFunctionRing()
T = ia.SmoothFunctionRing(parameters="k", functions="f, V_in")
C = R.base_ring()
BELOW_PI = f"{int(sympy.pi.evalf(160) * 10**150)}/10^150"
ABOVE_PI = f"({BELOW_PI} + 1/10^150)"


def reference(text):
    with mpmath.workdps(400):
        code = re.sub(r"(\d+)", r"mpf(\1)", text).replace("^", "**")
        return complex(eval(code, {**vars(mpmath), "I": mpmath.j}))


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(besselj(1, 3831706/10^6)^2)",
        "log(airyai(-2338107411/10^9))",
        "(airyai(-2338107411/10^9)^2)^(1/3)",
        "sqrt(acos(1 - 1/10^40)^2)",
        "sqrt(erfi(3*I)^2)",
        "sqrt(exp(5*I))",
        "log(exp(-7*I))",
        "acos(-cos(4)) + 2*atan(cot(5)) + 4*asin(-sin(2)) + 8*acosh(cosh(2))",
        "sin(4*pi - 1 - exp(1)) + sqrt(2 + pi^2)/(2 + pi^2)",
        "gamma(-1/3)",
        "(-1 - pi)^pi/(-1 - pi)",
        "sqrt(atanh(1/5) - 1)",
        "erf(30) - 1",
        *(
            text.replace("#", near)
            for near in (BELOW_PI, ABOVE_PI)
            for text in ("sqrt(1/(pi - #)^2)", "log(sin(#))", "log(exp(I*#))", "sqrt(exp(I*#))", "atan(tan(#/2))")
        ),
    ],
    ids=lambda text: text[:30],
)
def test_signs_and_branches(text):
    assert complex(C(text)) == pytest.approx(reference(text), rel=1e-12, abs=0)


@pytest.mark.parametrize("near", [BELOW_PI, ABOVE_PI], ids=["below", "above"])
@pytest.mark.parametrize("text", ["1/(1 + sqrt(x + 1/(pi - #)))", "1/sqrt((pi - #)*(x + 1))"])
def test_no_sign_is_guessed_in_a_division(text, near):
    text = text.replace("#", near)
    assert complex(R(text)(1)) == pytest.approx(reference(text.replace("x", "1")), rel=1e-12, abs=0)


def test_what_is_proved_is_simplified():
    for text, shown in [("sqrt(cos(2)^2)", "-cos(2)"), ("atan(2 - sqrt(3))", "1/12*pi"), ("0^sqrt(2)", "0")]:
        assert repr(C(text)) == shown
    assert C("asin(sin(11/2))") == C("11/2 - 2*pi") and C("asin(sin(8))") == C("3*pi - 8")
    assert C("log(exp(4*I))") == C("4*I - 2*pi*I") and C("atan(tan(8/5))") == C("8/5 - pi")
    assert C("sqrt(1 + pi)^3") == C("(1 + pi)*sqrt(1 + pi)")
    with pytest.raises(ia.UnsupportedError, match="branch cut"):
        C("acos(3)")


def test_order():
    assert C("erfc(20)") > 0 > C("erf(20) - 1") and C("besselj(0, 1)") <= C("besselj(0, 1)")
    assert 0 <= C("atan(1/2) + atan(1/3) - pi/4") <= 0
    for text in ("erf(1 + I)", "gamma(1/4)*gamma(3/4) - sqrt(2)*pi"):
        with pytest.raises(ia.UndecidableError):
            C(text) < 0  # noqa: B015
    with pytest.raises(ia.UndecidableError, match="parameters"):
        T.base_ring()("erf(k)") > 0  # noqa: B015


@pytest.mark.parametrize("text", ["(-2)^t/(2 + t)", "exp(t^2)*sqrt(t - 5)", "exp(sin(t) + I*(t - 1)^2)"])
def test_an_integrand_that_is_real_at_one_point(text):
    expected = mpmath.quad(sympy.lambdify(sympy.Symbol("t"), sympy.sympify(text), "mpmath"), [0, 1, 2])
    assert complex(C(f"integral({text}, t, 0, 2)")) == pytest.approx(complex(expected), rel=1e-12)


def test_digits_of_integrals():
    tiny = C("integral(exp(-t^2)/t, t, 100, 101)").n(20)
    assert tiny.rel_accuracy_bits() > 66 and tiny.overlaps((arb(10**4).expint(1) - arb(101**2).expint(1)) / 2)
    root = C("integral(sqrt(t)*exp(sin(t)), t, 0, 1)")
    assert float(root) == pytest.approx(float(mpmath.quad(lambda t: t**0.5 * mpmath.exp(mpmath.sin(t)), [0, 1])))


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("exp(x)/((3 - 2*x)*(k*x + 1))", ia.DomainError),
        ("1/((3 - 2*x)*(x - k))", ia.UndecidableError),
        ("x/(exp(k*x) - exp(k))", ia.UndecidableError),
        ("1/(f(x) - f(1))", ia.UndecidableError),
        ("1/(x - 1 - sin(k)/2)", ia.UndecidableError),
    ],
)
def test_a_pole_for_all_values_of_the_names(text, error):
    with pytest.raises(error, match="vanish"):
        T(text).integral()(2)


def test_a_pole_that_some_values_avoid():
    assert complex(T("1/(x - k)").integral()(2).subs(k=4)) == pytest.approx(-mpmath.log(2))
    assert T("1/sqrt(k - x)").integral()("k") == T("2*sqrt(k)")
    assert T("V_in'(x)/V_in(x)").integral()(1) == T("log(V_in(1)) - log(V_in(0))")
    with pytest.raises(ia.UnsupportedError, match="real line"):
        T("1/(1 + x)")("I*sqrt(k - 7)")


def test_a_limit_on_a_cut_depends_on_the_side():
    with pytest.raises(ia.UndecidableError):
        ia.SmoothFunctionRing(1)("log(-x - (-1)^(1/3)*x^2) - log(x)")(0)
    assert ia.SmoothFunctionRing(1)("log(-x - x^2) - log(x)")(0) == C("I*pi")


def test_a_path_does_not_go_round_a_pole():
    F = R("exp(x)/(x - 1/2 - I/10)").integral()
    with pytest.raises(ia.UnsupportedError, match="real line"):
        F(R("x + I*x*(1 - x)"))
    assert F(R("x^2"))(1) == F(1)


def test_operators_inside_an_integral_keep_the_base_point():
    S = ia.SmoothFunctionRing(1)
    assert S("integral(Int(x), 2, 3)") == ia.QQ(8, 3)
    assert S("integral(E(t^2 + 1)*t, t, 2, 3)") == 5
    assert S("integral(integral(Int(2), s, 3, t), t, 3, 4)") == ia.QQ(7, 3)
    with pytest.raises(ia.DomainError, match="vanishes"):
        S("integral(Int(1/t^2), t, -2, -1)")
    with pytest.raises(ia.IdalgError, match="Int"):
        C("integral(Int(t), t, 1, 2)")


def test_zeros_that_no_change_of_sign_shows():
    with pytest.raises(ia.DomainError, match="vanishes"):
        R("1/(3*x - 1)^2")(1)
    assert R("1/((1 - x)^2 + 1/10^60)")(3) == C("1/(4 + 1/10^60)")
    assert R("1/(exp(x)*(2 - x))")(1) == C("exp(-1)")
    with pytest.raises(ia.UndecidableError, match="smooth"):
        R("sqrt(-1 + I*x^3)")


def test_a_pole_very_near_the_base_point():
    assert R("1/(x + 1/10^200)").evaluation() == 10**200


def test_a_long_continued_fraction():
    with pytest.raises(ia.LimitError):
        R("x/(2 + " * 300 + "x" + ")" * 300)


def test_balls_along_an_interval():
    value = T("Int(exp(k*sin(x)))")._enclosure(64, {"k": acb(2)})
    for point in (0.5, 1, -1, 0.75, -0.25, 1):
        expected = mpmath.quad(lambda t: mpmath.exp(2 * mpmath.sin(t)), [0, point])
        assert complex(value(acb(point))) == pytest.approx(complex(expected), rel=1e-13)
    both = R("Int(exp(sin(x))) - Int(exp(cos(x)))")._enclosure(64, {})(acb(1))
    assert complex(both) == pytest.approx(
        mpmath.quad(lambda t: mpmath.e ** mpmath.sin(t) - mpmath.e ** mpmath.cos(t), [0, 1])
    )
    over_interval = value(acb(arb(0.75, 0.25)))
    assert over_interval.contains(value(acb(0.5))) and over_interval.contains(value(acb(1)))
    assert not R("Int(exp(x^2)/(1 - x))")._enclosure(32, {})(acb(1)).is_finite()
    with pytest.raises(ia.DomainError, match="f is not specified"):
        T("f(x)")._enclosure(64, {})


@pytest.mark.parametrize("ring", [R, ia.PolynomialRing(ia.QQ)])
def test_a_substitution_at_a_pole(ring):
    t = sympy.Symbol("t")
    with pytest.raises(ia.DomainError, match="denominator"):
        ring(sympy.Subs(1 / (t - 2), t, 2))
