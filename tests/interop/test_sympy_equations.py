"""Boundary problems from SymPy equations, and Green's functions as ``Piecewise``."""

import pickle

import pytest

import idalg as ia

sp = pytest.importorskip("sympy")

x, t, r, k = sp.symbols("x t r k")
u, Eq = sp.Function("u"), sp.Eq
problem = ia.BoundaryProblem.from_equations


def test_ways_to_write_one_problem():
    equation, slope = Eq(u(x).diff(x, 2) + u(x), x), u(x).diff(x).subs(x, 0)
    ics = {u(0): 1, slope: sp.Rational(1, 2)}
    expected = sp.dsolve(equation, ics=ics).rhs
    for p in (
        problem(equation, ics=ics),
        problem(equation, u(x), ics),
        problem([equation, Eq(u(0), 1), 2 * slope - 1]),
        problem(equation.lhs - x, "u(0) = 1", [Eq(sp.Subs(sp.Derivative(2 * u(x), x), x, 0), 1)]),
    ):
        assert pickle.loads(pickle.dumps(p)).solve().to_sympy() == expected


@pytest.mark.parametrize("name", ["y", "I", "x", r"\phi", "theta_1"])
def test_any_names(name):
    y = sp.Function(name)
    solution = problem(sp.Derivative(r * y(r).diff(r), r) - k, y(1), y(2) + k).solve().to_sympy()
    assert sp.simplify((r * solution.diff(r)).diff(r) - k) == 0
    assert solution.subs(r, 1).equals(0) and solution.subs(r, 2).equals(-k)


def test_integrals():
    solution = problem(u(x).diff(x) + u(x), Eq(sp.Integral(x * u(x), (x, 0, 1)), 1)).solve().to_sympy()
    assert sp.integrate(x * solution, (x, 0, 1)).equals(1)
    assert problem(Eq(u(x), x - sp.Integral((x - t) * u(t), (t, 0, x)))).solve().to_sympy() == sp.sin(x)


def test_other_data():
    solution = problem(u(x).diff(x), u(0)).solve(sp.cos(x), [sp.pi])
    assert solution == sp.sin(x) + sp.pi


def test_unspecified_functions_pass_through():
    read = problem(Eq(u(x).diff(x, 2), sp.Function("f")(x)), u(0), u(1))
    assert repr(read) == repr(problem("u''(x) = f(x)", "u(0) = 0", "u(1) = 0"))


def test_equations_arrive_without_being_parsed(monkeypatch):
    monkeypatch.setattr("idalg.equations.notation.texts.tokens", None)
    assert problem(u(x).diff(x) - sp.tan(1) * u(x), u(0) - 1).solve() == sp.exp(x * sp.sin(1) / sp.cos(1))


@pytest.mark.parametrize(
    ("equations", "error", "message"),
    [
        ((u(x).diff(x) - 0.5, u(0)), TypeError, "floating"),
        ((u(x).diff(x), {u(0): 0.5}), TypeError, "floating"),
        ((u(x).diff(x), u(0) == 1), TypeError, "sympy.Eq"),
        ((u(x).diff(x) - u(x) ** 2, u(0)), ia.UnsupportedError, "nonlinear"),
        ((u(x).diff(x) - sp.Symbol("e"), u(0)), ia.DomainError, "name e"),
        ((u(x).diff(x) - sp.Integral(u(x), x), u(0)), ia.DomainError, "limits"),
        ((u(x).diff(x) - sp.Function("v")(x), sp.Function("v")(x).diff(x) - u(x)), ia.UnsupportedError, "system"),
        ((u(x).diff(x) - sp.Heaviside(x), u(0)), ia.UnsupportedError, "Heaviside is not known"),
        ((u(x, t).diff(x),), ia.DomainError, "unknown"),
        ((u(x).diff(x), u(sp.oo)), ia.UnsupportedError, "finite"),
    ],
)
def test_refusals(equations, error, message):
    with pytest.raises(error, match=message):
        problem(*equations)


@pytest.mark.parametrize(
    "texts",
    [("u'' + u = 0", "u(0) = 0", "u(1) = 0"), ("u'' = 0", "u(0) = 0", "u(1) = u(1/2)"), ("u' = u", "u(0) = 0")],
)
def test_green_function_has_the_same_values(texts):
    green = problem(*texts).green_function()
    kernel, points = green.to_sympy(), [sp.Rational(n, 4) for n in (0, 1, 2, 4)]
    assert isinstance(kernel, sp.Piecewise)
    for a in points:
        for b in points:
            assert abs((kernel.subs({x: a, t: b}) - green(a, b).to_sympy()).n()) < 1e-12


def test_green_function_solves():
    p = problem("u'' = x", "u(0) = 0", "u'(1) = 0")
    third = sp.Rational(1, 3)
    assert sp.integrate(p.green_function().to_sympy().subs(x, third) * t, (t, 0, 1)) == p.solve()(third).to_sympy()


def test_dirac_terms_and_systems():
    assert problem("u + integral(u, 0, 1) = x").green_function().to_sympy().has(sp.DiracDelta(x - t))
    A = ia.OperatorRing(ia.MatrixRing(ia.PolynomialRing(ia.QQ), 2))
    green = ia.BoundaryProblem(A("D - [[0, 1], [0, 0]]"), [A("E")]).green_function()
    assert green.to_sympy().subs({x: 3, t: 1}) == green(3, 1).to_sympy()
