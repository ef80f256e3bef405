"""Boundary problems that fall back on smooth functions, checked by numerics that share no code with them."""

import pickle
import sys

import mpmath
import pytest
import sympy

import idalg as ia

x = sympy.Symbol("x")


def solved(text):
    return ia.BoundaryProblem.from_equations(*text.split(";")).solve()


@pytest.mark.parametrize(
    ("p", "q", "right"),
    [
        ("0", "0", "sqrt(x)"),
        ("0", "0", "1/(1 + x^2)"),
        ("0", "1", "tan(x/2)"),
        ("0", "-1", "exp(x^2)"),
        ("0", "1", "exp(x)*log(x)"),
        ("-2", "1", "exp(x)*log(x)"),
        ("1", "1", "1/(1 + x)"),
        ("1/x", "-1/(4*x^2)", "x^x"),
        ("2*x", "0", "1"),
    ],
)
def test_against_a_numerical_solution(p, q, right):
    u = solved(f"u'' + ({p})*u' + ({q})*u = {right}; u(1) = 2; u(2) = 3")
    a, b, f = (sympy.lambdify(x, sympy.sympify(text), "mpmath") for text in (p, q, right))
    start = [2, float(u.derivative()(1))]
    y = mpmath.odefun(lambda t, y: [y[1], f(t) - a(t) * y[1] - b(t) * y[0]], 1, start)
    assert float(y(2)[0]) == pytest.approx(3, rel=1e-10)
    assert float(u("3/2")) == pytest.approx(float(y(1.5)[0]), rel=1e-10)


@pytest.mark.parametrize("right", ["sqrt(x)", "log(x)", "x^(1/3)*exp(x)"])
def test_singular_endpoint(right):
    u = solved(f"u'' + u = {right}; u(0) = 0; u(1) = 0")
    f, sin = sympy.lambdify(x, sympy.sympify(right), "mpmath"), mpmath.sin
    halves = mpmath.quad(lambda t: sin(t) * f(t), [0, 0.5]) + mpmath.quad(lambda t: sin(1 - t) * f(t), [0.5, 1])
    assert float(u("1/2")) == pytest.approx(float(-halves * sin(0.5) / sin(1)), rel=1e-10)


@pytest.mark.parametrize(
    ("text", "solution"),
    [
        ("u'' = f(x); u(0) = 0; u(1) = 0", "Int(Int(f(x))) - x*integral((1 - t)*f(t), t, 0, 1)"),
        ("u' + 2*x*u = 0; u(0) = 1", "exp(-x^2)"),
        ("u' + p(x)*u = 0; u(0) = c", "c*exp(-Int(p(x)))"),
        ("u'' + k*u = 0; u(0) = 0; u(1) = 1", "sin(sqrt(k)*x)/sin(sqrt(k))"),
        ("u = f(x) + integral(u, 0, 1/2)", "f(x) + 2*integral(f(t), t, 0, 1/2)"),
        ("y'(t) = sqrt(t); integral(y, 0, 1) = 0", "2/3*t^(3/2) - 4/15"),
        ("u + Int(u) = f(x)", "f(x) - exp(-x)*Int(exp(x)*f(x))"),
    ],
)
def test_formulas(text, solution):
    u = solved(text)
    assert u == u.parent()(solution)


def test_volterra_term_starts_at_zero():
    u = solved("u' + Int(u) = 3/2*sqrt(x) + 2/5*x^(5/2); u(0) = 0")
    assert u.derivative(2) + u == u.parent()("3/(4*sqrt(x)) + x^(3/2)")
    assert u(0) == 0
    assert repr(solved("Int(u) = x^(5/2)")) == "5/2*x^(3/2)"


def test_clamped_beam_on_springs():
    u = solved("u'''' + 4*u = tan(x); u(0) = 0; u'(0) = 0; u(1) = 0; u'(1) = 0")
    start = [float(u.derivative(n)(0)) if n > 1 else 0 for n in range(4)]
    y = mpmath.odefun(lambda t, y: [*y[1:], mpmath.tan(t) - 4 * y[0]], 0, start)
    assert [float(value) for value in y(1)[:2]] == pytest.approx([0, 0], abs=1e-10)


def test_cubic():
    u = solved("u''' + u' + u = 1/(1 + x); u(0) = 0; u'(0) = 0; u''(0) = 1")
    y = mpmath.odefun(lambda t, y: [y[1], y[2], 1 / (1 + t) - y[1] - y[0]], 0, [0, 0, 1])
    assert float(u(1)) == pytest.approx(float(y(1)[0]), rel=1e-10)


def test_other_data_and_greens_function():
    problem = ia.BoundaryProblem.from_equations("u'' = x", "u(0) = 0", "u(1) = 0")
    assert repr(problem.solve("sqrt(x)")) == "4/15*x^(5/2) - 4/15*x"
    assert problem.solve(ia.SmoothFunctionRing(1)("sqrt(x)")) == problem.solve("sqrt(x)")
    smooth = ia.BoundaryProblem.from_equations("u'' = sqrt(x)", "u(0) = 0", "u(1) = 0")
    assert smooth.green_function()("1/2", "1/3") == ia.QQ(-1, 6)
    assert pickle.loads(pickle.dumps(smooth)).solve() == smooth.solve()


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        ("u'' = tan(x); u(0) = 0; u(2) = 0", ia.DomainError, "singular between"),
        ("u'' = sqrt(x); u(-1) = 0; u(1) = 0", ia.DomainError, "singular between"),
        ("u'' = sqrt(x); u'(0) = 0; u'(1) = 0", ia.DomainError, "no solution"),
        ("u'' = x^(-5/2); u(0) = 0; u(1) = 0", ia.UnsupportedError, "diverges"),
        ("u' = abs(x); u(0) = 0", ia.ParseError, "no function"),
        ("u' = tan; u(0) = 0", ia.ParseError, "brackets"),
    ],
)
def test_refusals(text, error, message):
    with pytest.raises(error, match=message):
        solved(text)


def test_without_sympy(monkeypatch):
    monkeypatch.setitem(sys.modules, "sympy", None)
    with pytest.raises(ia.UnsupportedError, match="pip install"):
        solved("u' = g7(x); u(0) = 0")
