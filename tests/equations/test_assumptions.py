"""Inequalities among the conditions, and the report of what an answer rests on."""

import pickle

import pytest
import sympy

import idalg as ia


def problem(text):
    return ia.BoundaryProblem.from_equations(*text.split("; "))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("m*x'' + k*x = 0; x(0) = 1; x'(0) = v; k > 0; m > 0; v > 0", {"k > 0", "m > 0"}),
        ("u'' + k^2*u = 0; u(0) = 1; u'(0) = 0", set()),
        ("u'' + k^2*u = 0; u(0) = 0; u(L) = 1", {"L > 0", "sin(L*k) != 0"}),
        ("u'' = k*u; u(0) = 0; u(L) = 1; k > 0; 0 < x < L", {"k > 0", "L > 0"}),
        ("(r*u'(r))'/r = 1; u(a) = 0; u(R) = 0", {"a > 0", "R > 0", "a < R", "r > 0"}),
        ("(r*u'(r))'/r = 1; u(a) = 0; u(R) = 0; a > R > 0", {"R > 0", "R < a", "r > 0"}),
        ("u'' = 1; u(0) = 0; u(L) = 2*u(a); 0 < a < L", {"a > 0", "a < L", "L - 2*a != 0"}),
        ("k*u' = 1; u(0) = 1/b; 0 != k; gamma(b) > 1", {"0 != k", "b != 0"}),
        ("u(x) = 1 + k*integral(x*t*u(t), t, 0, 1)", {"k - 3 != 0"}),
        ("(x^2*u')' = 0; u(a) = 1; u(b) = 2", {"a < b", "a > 0"}),
        ("x^2*u'' = 2*u; u(-1) = 0; u(b) = 1", {"b > -1", "b < 0"}),
        ("u'' = 1/(x + a)^2; u(0) = 0; u(1) = 0", {"a > 0"}),
        ("u'' = 1/(x + a)^2; u(0) = 0; u(1) = 0; a < 0", {"a < -1"}),
        ("((x + a)*u')' = 0; u(0) = 0; u(1) = 1", {"a > 0"}),
        ("(k - 1)*u'' + u' = 0; u(0) = 1; u'(0) = 0", {"k - 1 != 0"}),
        ("u'' + k*u = 0; u(0) = 0; u(1) = 1; k < 0", {"k < 0"}),
        ("u'' = k*u; u(0) = 0; u(1) = 1; k >= 0", {"k >= 0", "sqrt(k) != 0"}),
    ],
)
def test_the_report(text, expected):
    assert set(problem(text).assumptions()) == expected


def test_the_report_of_a_problem_of_operators():
    R = ia.PolynomialRing(ia.ClosedFormField("L, h"))
    D, _, E, EL = ia.OperatorRing(R, functionals={"EL": R.evaluation_at(R.base_ring()("L"))}).gens()
    assert ia.BoundaryProblem(D**2, [E, EL * D + R("h") * EL]).assumptions() == ("L > 0", "L*h + 1 != 0")


def test_positive_parameters_reach_the_answer():
    spring = pickle.loads(pickle.dumps(problem("m*x'' + k*x = 0; x(0) = 1; x'(0) = 0; k > 1; m > k")))
    assert str(spring.solve()) == "cos(sqrt(k/m)*t)" and spring.solve().subs(k=8, m=2)(1) == ia.ClosedFormField()(
        "cos(2)"
    )
    pipe = problem("x*u'' + u' = 0; u(1) = 0; u(R) = 1").solve()
    assert pipe.subs(R=4)(2) == ia.QQ(1, 2)
    with pytest.raises(ia.DomainError, match="R is positive"):
        pipe.subs(R=-4)


@pytest.mark.parametrize(
    ("equation", "given", "values", "is_wave"),
    [
        ("u'' + k*u = 0", "k < 0", {"k": -4}, False),
        ("m*u'' = k*u", "k < 0 < m", {"k": -8, "m": 2}, True),
        ("m*u'' + c*u' + k*u = 0", "c^2 > 4*m*k", {"m": 2, "c": 6, "k": 4}, False),
        ("u'' + 2*z*w*u' + w^2*u = 0", "z > 1", {"z": "5/4", "w": 4}, False),
    ],
)
def test_inequalities_choose_the_real_form(equation, given, values, is_wave):
    u = problem(f"{equation}; u(0) = 1; u'(0) = 0; {given}").solve()
    formula, numbers = u.to_sympy(), {sympy.Symbol(k): sympy.S(value) for k, value in values.items()}
    assert formula.has(sympy.cos) == is_wave
    assert all(power.subs(numbers).is_real for power in formula.atoms(sympy.Pow))
    for k, value in values.items():
        equation = equation.replace(k, f"({value})")
    assert float(u.subs(**values).n(1)) == pytest.approx(
        float(problem(f"{equation}; u(0) = 1; u'(0) = 0").solve().n(1))
    )


def test_stated_points_on_both_sides_of_a_pole():
    with pytest.raises(ia.DomainError, match="no solution"):
        problem("x^2*u'' = 2*u; u(a) = 0; u(b) = 1; a < 0 < b").solve()


@pytest.mark.parametrize("given", ["a*b < 0; a > 0", "a*b >= 0; a > 0; b <= 0", "a^2*b >= 0; b < 0", "a/b < 0; a > 1"])
def test_products_that_can_have_their_sign(given):
    assert str(problem(f"u' = a + b; u(0) = 0; {given}").solve()) == "(a + b)*x"


def test_a_positive_symbol_is_a_condition():
    x, k, u = sympy.Symbol("x"), sympy.Symbol("k", positive=True), sympy.Function("u")
    posed = ia.BoundaryProblem.from_equations(u(x).diff(x, 2) + k * u(x), ics={u(0): 1, u(x).diff(x).subs(x, 0): 0})
    assert posed.assumptions() == ("k > 0",) and posed.solve().to_sympy() == sympy.cos(sympy.sqrt(k) * x)


@pytest.mark.parametrize(("order", "a"), [("0 < a < L", 1), ("0 < L < a", 5), ("a < 0 < L", -1)])
def test_the_order_of_points(order, a):
    green = problem(f"u'' = f(x); u(0) = 0; u(L) = 2*u(a); {order}").green_function()
    assert " < ".join(map(str, green.points())) == order
    numerical = problem(f"u'' = f(x); u(0) = 0; u(3) = 2*u({a})").green_function()
    assert green.subs(L=3, a=a)("1/2", 2) == numerical("1/2", 2)


def test_values_keep_to_the_inequalities():
    green = problem("u'' = f(x); u(0) = 0; u(L) = 3*u(a); 0 < a < L").green_function()
    assert list(map(str, green.subs(L="1/2").points())) == ["0", "a", "1/2"]
    with pytest.raises(ia.DomainError, match="a < L"):
        green.subs(L=1).subs(a=2)


@pytest.mark.parametrize(
    "given", ["k > 0; k <= 0", "a < b < k < a", "k^2 < 0", "k > pi; 2*k < 6", "k != k", "1 < 0", "a/b < 0 < a < b"]
)
def test_contradictions(given):
    with pytest.raises(ia.DomainError, match="no values"):
        problem(f"u' = k*u; u(0) = 1; {given}")


def test_a_negative_side_is_not_taken_for_the_positive_one():
    assert str(problem("x*u' = 1; x < 0").general_solution()) == "log(-x) + C1"
    assert problem("x*u'' + u' = 0; u(-1) = 0; u(R) = 1; R < 0").solve().subs(R=-4)(-2) == ia.QQ(1, 2)


@pytest.mark.parametrize("text", ["y' = 1 if x > 1, y(0) = 0", "u'' = 1, 0 < x < L, u(0) = 0, u(2*L) = 0"])
def test_a_point_outside_the_range_of_the_equation_is_refused(text):
    with pytest.raises(ia.DomainError, match="lies outside"):
        ia.BoundaryProblem.from_equations(text)
