"""Long formulas print as books have them, and fractions in exp(i/N) stay sparse."""

import pickle
import random

import pytest
import sympy as sp

from categories import brief
from idalg import (
    QQ,
    BoundaryProblem,
    ClosedFormField,
    ExponentialPolynomialRing,
    LaurentLogRing,
    OperatorRing,
    PolynomialRing,
    SmoothFunctionRing,
    latex,
)
from idalg.arith.shortening import search, shortened
from idalg.arith.shortening.rewriting import vanishes
from idalg.expr.printing import expr_of
from idalg.expr.syntax import parse
from idalg.expr.writing import text_of

K = ClosedFormField("a", "b", "h", "k", "A", "B", "L")
R = ExponentialPolynomialRing(K)
LONG = "A*sinh(k*(L - x))/(k*sinh(L*k))"


@pytest.mark.parametrize(
    ("ring", "text"),
    [
        (R, LONG),
        (R, "(A*sin(k*(b - x)) + B*sin(k*(x - a)))/sin(k*(b - a))"),
        (R, "(k*cosh(k*(L - x)) + h*sinh(k*(L - x)))/(k*cosh(L*k) + h*sinh(L*k))"),
        (R, "A - B*cos(x - 1/2)/cos(31/2)"),
        (R, "sinh(x - 3/1000000)/sinh(457/1000)"),
        (R, "A*sin(k*x/2)*sin(k*(L - x)/2)/(k^3*sin(L*k/2))"),
        (R, " + ".join(f"sin({j}*x)/sinh({j})" for j in (2, 3, 5, 7, 11, 13))),
        (PolynomialRing(K), "A*(b - x)^2*(x - a)^2/(24*h)"),
        (LaurentLogRing(K), "(A - B)^2*(x^2 + log(x))/(x*log(2))"),
        (SmoothFunctionRing(base_point=1, parameters="a b"), "(a - b)^3*exp(x)*(log(2) + log(x))/log(7/2)"),
        (K, "(b - a)^3*sinh(L*k)/(h*cosh(a*k))"),
        (SmoothFunctionRing(parameters="a b L"), "(b - a)^2*exp(-b*x)*sin(sqrt(a)*(L - x))/sqrt(a)"),
    ],
)
def test_a_formula_from_a_book_is_no_longer_in_print(ring, text):
    f = ring(text)
    assert len(text_of(expr_of(f))) > 1.2 * len(text)
    assert len(str(f)) <= 1.1 * len(text)
    assert ring(str(f)) == f


def test_short_forms_have_the_values_of_the_formulas():
    rng = random.Random(5)
    arguments = ["k*L", "k*(x - a)", "x - 1/3", "2*x", "sqrt(2)*x", "L/(a + k)", "sqrt(k/a)*x", "sqrt(k + a)*L"]
    values = {sp.Symbol(name): sp.Rational(n, 7) for n, name in enumerate("xakL", 2)}

    def formula(depth):
        if depth:
            return f"({formula(depth - 1)}){rng.choice('+-**/')}({formula(depth - 1)})"
        wave = f"{rng.choice(['sin', 'cos', 'exp', 'sinh', 'cosh'])}({rng.choice(arguments)})"
        return rng.choice([wave, wave, "a + k", "x", "1 + sqrt(2)", "sqrt(k/a)", "k - sqrt(k + a)"])

    changed = 0
    for _ in range(25):
        text = formula(2)
        short = text_of(shortened(parse(f"({text})*(a + 1) - ({text})*a"), ("x",), short=0))
        changed += len(short) <= len(text)
        expected, found = (sp.sympify(t).evalf(30, subs=values) for t in (text, short))
        assert abs(found - expected) < 1e-20 * (1 + abs(expected)), (text, short)
    assert changed > 15


def test_short_texts_operators_and_polynomials_keep_the_normal_form():
    assert str(ExponentialPolynomialRing(QQ)("cosh(x)")) == "1/2*exp(x) + 1/2*exp(-x)"
    assert str(PolynomialRing(QQ)("(x + 1)^12")).startswith("x^12 + 12*x^11")
    assert "sinh" not in str(OperatorRing(R)(f"{LONG}*D"))


def test_latex_and_sympy_show_the_same_form():
    f = R(LONG)
    assert f.to_sympy() == sp.sympify(str(f))
    assert latex(f).count("sinh") == 2
    green = BoundaryProblem.from_equations("u'' = k^2*u", "u'(0) = 0", "u(L) = 0").green_function()
    below = "-sinh(k*(L - x))*cosh(k*t)/(k*cosh(L*k))"
    assert str(green).startswith(below)
    assert green.to_sympy().args[0].expr == sp.sympify(below)
    assert latex(green).count("sinh") == 2


def test_pickles_messages_and_conversions_do_not_search(monkeypatch):
    f, c = R(LONG), K("(b - a)^3*sinh(L*k)/(h*cosh(a*k))")
    monkeypatch.setattr(search, "searched", None)
    smooth = SmoothFunctionRing(parameters=K.variable_names())(f)
    for value in (f, c, smooth):
        assert pickle.loads(pickle.dumps(value)) == value
        assert "exp" in brief(value)
        with pytest.raises(TypeError):
            repr(value)


def test_a_decay_rate_under_a_root_gives_hyperbolic_functions():
    u = BoundaryProblem.from_equations("d*u'' = k*u", "u'(0) = 0", "u(L) = c").solve()
    assert str(u) == "c*cosh(sqrt(k/d)*x)/cosh(L*sqrt(k/d))"


def test_only_identities_vanish():
    assert vanishes(parse("sin(sqrt(a + b)*x)^2/(sqrt(a + b) - 1) - (1 - cos(2*sqrt(a + b)*x))/(2*sqrt(a + b) - 2)"))
    assert vanishes(parse("1/(sqrt(a + b) - 1) - (sqrt(a + b) + 1)/(a + b - 1)"))
    assert vanishes(parse("sin(2*sqrt(1 - a^2/4)) - sin(sqrt(4 - a^2))"))
    assert not vanishes(parse("sqrt(4*a - 4) - 2*sqrt(1 - a)"))
    for text in ("sqrt(a^2) - a", "sqrt(a)*sqrt(b) - sqrt(a*b)", "sqrt(1/a) - 1/sqrt(a)", "exp(x) - cos(x) - sin(x)"):
        assert not vanishes(parse(text))


@pytest.mark.parametrize("unit", ["1/10^6", "I/10^6", "(1 + I)*k/10^9"])
def test_sparse_fractions_of_a_huge_degree_are_exact(unit):
    z = K(f"exp({unit})")
    n = 10**6
    geometric, other = (z**n - 1) / (z - 1), (z**123457 + K("I")) / (z**456789 - K("sqrt(2)"))
    assert len(str(geometric)) < 300
    assert geometric * (z - 1) == z**n - 1 and geometric != n
    assert (geometric + other) - other - geometric == 0
    assert hash(geometric * other / geometric) == hash(other)
    # What is free of exponentials is seen to be so.
    quotient = (geometric * K("a") + other * K("a")) / (geometric + other)
    assert str(quotient) == "a" and hash(quotient) == hash(K("a"))
    assert (z**n + 1) * geometric / ((z ** (2 * n) - 1) / (z - 1)) == 1


def test_a_low_degree_in_a_fine_frame_is_cancelled_fully():
    tiny = K("exp(1/10^6)")
    e = tiny**10**6
    assert str((e**3 - 1) / (e**2 - 1)) == str(K("(exp(2) + exp(1) + 1)/(exp(1) + 1)"))


@pytest.mark.parametrize("forcing", ["0", "f(x)"])
def test_logarithms_of_positive_parameters_are_merged(forcing):
    problem = BoundaryProblem.from_equations(f"x*u'' + u' = {forcing}", "u(a) = 0", "u(b) = 0", "0 < a < b")
    assert str(problem.green_function()).startswith("log(x/b)*log(t/a)/log(b/a) ")


def test_merged_logarithms_read_back():
    ring = LaurentLogRing(ClosedFormField("a, b, A, B", positive="a, b"))
    f = ring("A + (B - A)*log(x/a)/log(b/a) + x*log(7/2)")
    assert "log(b/a)" in str(f) and "log(7/2)" in str(f)
    assert ring(str(f)) == f


@pytest.mark.parametrize("text", ["log(b) - log(a)", "log(a) + log(x)", "log(b) - log(x)", "log(x) + log(t) - log(b)"])
def test_logarithms_keep_their_branches(text):
    short = text_of(shortened(parse(f"({text})*k + ({text})*h"), ("x", "t"), short=0, positive=("b",)))
    values = dict(zip(sp.symbols("a b h k t x"), (-2, 3, 5, 7, -11, -13), strict=True))
    assert abs(sp.N((sp.sympify(short) - 12 * sp.sympify(text)).subs(values))) < 1e-10


def test_a_product_is_found_where_it_rests_on_the_square_of_a_root():
    green = BoundaryProblem.from_equations("u'' = 2*u", "u'(0) = h*u(0)", "u'(1) + h*u(1) = 0").green_function()
    below = str(green).split("  if")[0]
    assert "(sqrt(2)*cosh(sqrt(2)*t) + h*sinh(sqrt(2)*t))" in below
    found = sp.sympify(below).subs({"x": 0.75, "t": 0.25, "h": 3})
    assert abs(float(found) - float(green.subs(h=3).n(0.75, 0.25))) < 1e-12


def test_a_radicand_leaves_no_fraction_within_a_factor():
    u = BoundaryProblem.from_equations("m*u'' + k*u = F*cos(w*t)", "u(0) = 0", "u'(0) = 0").solve()
    assert str(u) == "F*(cos(w*t) - cos(sqrt(k/m)*t))/(k - m*w^2)"


def test_an_answer_with_the_root_of_pi_is_short_and_reads_back():
    u = BoundaryProblem.from_equations("u'' + pi*u = 1", "u'(0) = 2*u(0) + 1", "u'(L) + h*u(L) = 0").solve()
    assert len(str(u)) < 300
    assert u.parent()(str(u)) == u
