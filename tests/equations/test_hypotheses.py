"""A solution holds on the interval of its problem, also left of 0 and where points are parameters."""

import pickle

import pytest

import idalg as ia

mpmath = pytest.importorskip("mpmath")
pytest.importorskip("sympy")
problem = ia.BoundaryProblem.from_equations


@pytest.mark.parametrize(
    ("text", "f"),
    [
        ("(x^6)^(1/2)", lambda x: abs(x) ** 3),
        ("sqrt(x^4)", lambda x: x**2),
        ("(x^3)^(1/3)", lambda x: mpmath.cbrt(x**3)),
        ("log(x^2) - 2*log(x)", lambda x: -2j * mpmath.pi),
        ("log(1/x) + log(x)", lambda x: 2j * mpmath.pi),
        ("sqrt(exp(2*x))", mpmath.exp),
        ("log(exp(2*I*x))", lambda x: mpmath.log(mpmath.expj(2 * x))),
    ],
)
def test_branches_left_of_zero(text, f):
    value = problem(f"u' = {text}", "u(-3) = 0").solve()(-2)
    assert complex(value.to_sympy().n()) == pytest.approx(complex(mpmath.quad(f, [-3, -2])))


def test_rules_that_hold_keep_the_small_ring():
    assert problem("u' = sqrt(x^4) + log(exp(x))", "u(-1) = 0").solve().base_ring() is ia.QQ
    assert problem("u' = log(x^2)", "u(1) = 0").solve().parent() is ia.LaurentLogRing(ia.QQ)


def test_powers_of_constants_and_with_parameters():
    assert problem("u' = x^(4^(1/2))", "u(0) = 0").solve().parent() is ia.PolynomialRing(ia.QQ)
    solution = problem("u' = exp(x)^k", "u(0) = 1/k").solve()
    assert solution == ia.ExponentialPolynomialRing(ia.ClosedFormField("k"))("exp(k*x)/k")


def test_no_value_beyond_the_branch_point():
    for text in ("sqrt(x^2)", "log(x^2)"):
        with pytest.raises(ia.IdalgError):
            problem("u' = 0", "u(1) = pi").solve(text)(-1)


@pytest.mark.parametrize(
    "texts",
    [
        ("u'' = 1/x^3", "u(-a) = 0", "u(2*a) = 0"),
        ("u'' = 1/(2*x - a)", "u(0) = 0", "u(a) = 0"),
        ("u' = integral(1/t^4, t, -a, a)", "u(1) = 0"),
    ],
)
def test_a_pole_between_points_that_are_parameters(texts):
    with pytest.raises(ia.IdalgError, match=r"singular|no solution|smooth between"):
        problem(*texts).solve()


def test_a_pole_that_some_values_avoid():
    assert (
        problem("u'' = 2/x^3", "u(a) = 1/a", "u(-1) = -1").solve().to_sympy()
        == ia.LaurentLogRing(ia.QQ)("1/x").to_sympy()
    )
    solution = problem("u'' = 2/(x + a)^3", "u(0) = 1/a", "u(a) = 1/(2*a)").solve()
    assert float(solution(1).subs(a=3)) == pytest.approx(1 / 4)


def test_an_integral_between_parameters():
    slope = problem("u' = integral(1/t, t, a, 3*a)", "u(1) = 0").solve().derivative()(1)
    assert float(slope.subs(a=2)) == pytest.approx(float(mpmath.log(3)))


def test_a_green_function_needs_a_real_point():
    with pytest.raises(ia.UnsupportedError, match="real points"):
        problem("u' = 1", "u(I) = 0").green_function()


def test_declared_names():
    posed = problem("w' = flux*r", "w(0) = 0", variable="r", parameters="flux")
    assert repr(pickle.loads(pickle.dumps(posed)).solve()) == "1/2*flux*r^2"
    for options in ({"parameters": "x"}, {"functions": "u"}, {"variable": "u"}, {"parameters": "pi"}):
        with pytest.raises(ia.DomainError):
            problem("u' = x", "u(0) = 0", **options)


@pytest.mark.parametrize(
    ("texts", "solution"),
    [
        (("u'' = sqrt(x^2)", "u(0) = u(1) = 0"), "x^3/6 - x/6"),
        (("u'' = sqrt(9*x^2)", "u(-1) = u(0) = 0"), "x/2 - x^3/2"),
        (("u'' = (x^6)^(1/2)", "u(-2) = 0", "u'(0) = 0"), "-x^5/20 - 8/5"),
        (("u'' = (8*x^3)^(1/3)", "u(0) = u(pi) = 0"), "(x^3 - pi^2*x)/3"),
    ],
)
def test_the_sign_of_the_variable_between_points_on_one_side(texts, solution):
    u = problem(*texts).solve()
    assert isinstance(u.parent(), ia.PolynomialRing) and u == u.parent()(solution)
