"""Every spelling of a problem is read as its plain spelling is, or is refused."""

import pickle
import random
import re
import sys

import pytest

import idalg as ia
from idalg.equations.linear import linear_problem
from idalg.equations.premises import Premises
from idalg.equations.reading import Reading
from idalg.equations.statements import Roles
from idalg.equations.translation import Translation
from idalg.expr.writing import text_of
from tests.equations import dialects
from tests.robustness.sandbox import EFFORT, faults

read = ia.BoundaryProblem.from_equations


def meaning(text, **roles):
    """The roles, and the operators with their right sides. Nothing is solved."""
    reading = Reading([text], roles=Roles(**roles))
    assert Reading([text], roles=reading.roles()).pairs == reading.pairs  # as a pickle is read
    ring = ia.ExponentialPolynomialRing(ia.ClosedFormField(*reading.parameters), names=reading.variable)
    posed = Translation(linear_problem(reading), ring, Premises.of(reading))
    conditions = [(condition.terms(), value) for condition, value, _ in posed.conditions]
    return reading.roles(), posed.operator.terms(), posed.right_side, conditions


@pytest.mark.parametrize("seed", range(8 * EFFORT))
def test_a_random_problem_reads_back_from_each_dialect(seed):
    problem = dialects.drawn(random.Random(seed))
    roles, terms, *rest = expected = meaning(dialects.written(problem, "plain"))
    assert roles == (problem.variable, problem.unknown, (), ()) and len(rest[1]) == len(problem.conditions)
    assert {t.order: str(t.f(2)) for t in terms} == {n: str(c * 2**m) for c, m, n in problem.terms}
    for dialect in dialects.DIALECTS:
        assert meaning(dialects.written(problem, dialect)) == expected, dialect


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("d/dx (x du/dx) = d/dx sin x", "x*u'' + u' = cos(x)"),
        ("(D - 1)(xD + 2)^2 y = 0", "x^2*y''' + (7*x - x^2)*y'' + (9 - 5*x)*y' - 4*y = 0"),
        (
            "D2y = 1, Dy(0) = 1, (D + 3)y(1) = 0, (y - y')(2) = 0",
            "y'' = 1, y'(0) = 1, y'(1) + 3*y(1) = 0, y(2) = y'(2)",
        ),
        (r"\frac{{{d^2}y}}{{d{x^2}}} = {2x}^2 + {\sin ^2}x + {\ln 2}k", "y'' = 4*x^2 + sin(x)^2 + k*log(2)"),
        (r"u{\left(x \right)} = \frac{d}{d x} u{\left(x \right)} + \frac12", "u = u' + 1/2"),
        (r"m\ddot x + kx = F_0\cos\omega t, \dot{x}(0) = 1", "m*x'' + k*x = F_0*cos(omega*t), x'(0) = 1"),
        ("mẍ + cẋ = ṁ, x(0) = 0", "m*x''(t) + c*x'(t) = ṁ, x(0) = 0"),
        ("T_t = -k*(T - T_s) + F_x", "T'(t) = -k*(T(t) - T_s) + F_x"),
        ("dT/dt = -k(T - Tm) + kT", "T'(t) = k*Tm"),
        ("x²y'' + xy' + n(n + 1)y = xe^x + sin²πx", "x^2*y'' + x*y' + (n^2 + n)*y = x*exp(x) + sin(pi*x)^2"),
        ("y^(iv) + y^(3) = 5e-2y + 1E2 + e⁻³ˣ", "y'''' + y''' = y/20 + 100 + exp(-3*x)"),
        ("y(t) = ∫₀ᵗ sin(τ) y(t − τ) dτ + 1", "y(t) = integral(sin(t - s)*y(s), s, 0, t) + 1"),
        (r"u = \lambda\int_{-1}^1 xt\,u(t)\,dt - 2", "u = lambda*x*integral(x*u, -1, 1) - 2"),
        ("u[x] == a (1 + x) + Integrate[u[t], {t, 0, x}] + E", "u = a + a*x + Int(u) + exp(1)"),
        ("u'' +\n u = x\n - 1 (0 < x < 1)\n-u(0) = 1\nu' = 2 at x = Pi", "u'' + u = x - 1, -u(0) = 1, u'(pi) = 2"),
        ("(3)   u'' = 1 on [0, 1] subject to u (0) = u (1)", "u'' = 1, u(0) = u(1)"),
        ("dsolve(u(x).diff(x, x) = 1, u(x), ics={u(0): 1})", "u'' = 1, u(0) = 1"),
        ("L dI/dt + RI = V", "L*I'(t) + R*I(t) = V"),
        ("on - off*u = u', and - u(0) = 1", "-off*u + on = u', -u(0) = 1"),
        ("u'' = 1 on 0 < x < 1, and -u(0) = 1", "u'' = 1, -u(0) = 1"),
        ("y'' = y with initial conditions y = 1 and dy/dx = 2 at x = 3", "y'' = y, y(3) = 1, y'(3) = 2"),
        ("y'' = y, y = 1 for x = 0, y' = 2 when x = 3", "y'' = y, y(0) = 1, y'(3) = 2"),
        ("y'' + ky = sin nπx, y(0+) = 1, y'(0⁺) = 2", "y'' + k*y = sin(n*pi*x), y(0) = 1, y'(0) = 2"),
        (r"\dfrac{\mathrm d y}{\mathrm d t} = \sin{2t}", "y'(t) = sin(2*t)"),
        ("u(x) = 1 + ∫₀¹ xt u(t) dt", "u = 1 + x*integral(x*u, 0, 1)"),
        ("y'[x] == Log[2, 3]", "y' = log(3)/log(2)"),
        ("diff(y, t) == t.^2.*y./3", "y'(t) = t^2*y(t)/3"),
        ("N'(x) = N(b - d)", "N'(x) - N(-d + b) = 0"),
    ],
)
def test_spellings(text, plain):
    assert meaning(text) == meaning(plain)


@pytest.mark.parametrize(
    ("text", "place", "advice"),
    [
        ("r*u'' + u' = 0", "r*u", "variable='r' or parameters='r'"),
        ("u'' = 1, u(0) = 0 u(1) = 0", "u(1)", "comma"),
        ("u' = cos(wt)", "wt", "w*t"),
        ("u' = Ae^x", "Ae", "A*e"),
        ("N' = N(b - d), N(0) = 1", "N(b", "N*(...)"),
        ("Solve y' = y", "Solve", "leave it out"),
        ("y' = y, y(0) = 1 or y(0) = 2", "or", "leave it out"),
        (r"y' = \pi y, y(0) = 1 or y(0) = 2", "or", "leave it out"),
        ("u'' = 1 on Ω", "on", "leave it out"),
        ("y' = tg x", "tg", "tan(...)"),
        ("y' = e2x", "e2x", "e^(2x)"),
        ("y'' = ay", "ay", "a*y"),
        ("y' + 2*y = cost", "cost", "brackets"),
        ("y' = y, y(0) = 1,5", ",5", "1.5"),
        ("y' = y, y(0-) = 1", "-)", "leave out the sign"),
        (r"y' = 2\frac{1}{2}", r"\frac", "mixed number"),
        (r"y' = \sin{2}x", "x", "round brackets"),
        ("u' = x2", "x2", "x^2"),
        ("u'' + u_x = 0", "u_x", "derivative or a parameter"),
        ("D*u'' = u", "D", "parameters='D'"),
        ("u' = u, u(1) = E", "E", "Euler"),
        ("I*theta'' + k*theta = 0", "I", "sqrt(-1)"),
        ("u' = u^(2)", "^", "u^2"),
        ("u' = x (2.1)", "(2.1)", "number of the equation"),
        ("u' = sin x/2", "/", "sin(x/2)"),
        ("u' = √2x", "x", "sqrt(2)*x"),
        ("u' = 2e3x", "2e3", "2*e^(3*x)"),
        ("u' = e−2x", "e", "e^(-x)"),
        ("u' = 5% u", "%", "5/100"),
        ("ẏ = x", "ẏ", "variable='t'"),
        ("d^2u/dx = 1", "dx", "orders"),
        ("d/dx (1 + x) u = 1", "u =", "brackets"),
        (r"u = \int u\,dx", r"\int", "limits"),
        (r"\frac{dy}{2} = y\,dx", "dy", "differential"),
        ("\frac{du}{dx} = u", "rac", "raw string"),
    ],
)
def test_a_refusal_shows_the_place_and_the_way_out(text, place, advice):
    with pytest.raises(ia.ParseError, match=re.escape(advice)) as refusal:
        read(text)
    *_, shown, caret = str(refusal.value).splitlines()
    assert shown[len(caret) - 1 :].lstrip().startswith(place)


@pytest.mark.parametrize("text", ["u_t = u_xx", "du/dt = d^2u/dx^2", "dx/dt = y, dy/dt = x"])
def test_several_variables_or_unknowns_are_not_read_as_one(text):
    with pytest.raises(ia.UnsupportedError):
        read(text)


def test_keywords_settle_a_reading():
    assert meaning("u' = ku", parameters=("k",)) == meaning("u' = k*u")
    assert meaning("u' = ku", parameters=("ku",))[0].parameters == ("ku",)
    assert meaning("(r*u')' = 0", parameters=("r",))[1] == meaning("r*u''(x) = 0")[1]
    assert meaning("u' = q(1 - x)", parameters=("q",)) == meaning("u' = q - q*x")
    assert read("u'' = f", "u(0) = u'(0) = 0", functions="f").solve().derivative(2).to_sympy().func.__name__ == "f"
    for text, parameters in [("N' = r*N", "r"), ("u'' + r*u' = Ta", "Ta r"), ("u'' = dp/dz", "dp dz"), ("u' = I", "")]:
        assert meaning(text)[0].parameters == tuple(parameters.split())


@pytest.mark.parametrize(
    ("text", "parameters"),
    [
        ("u' = -cost*u", "cost"),
        ("T' = -(T - Ta)/Rt", "Rt Ta"),
        ("m*r^2*theta'' + g*theta = 0", "g m r"),
        ("u' = z - u, u(0) = 2*z", "z"),
    ],
)
def test_a_name_that_is_seen_to_be_constant_is_not_in_doubt(text, parameters):
    assert meaning(text)[0].parameters == tuple(parameters.split())


def test_right_sides_and_values_have_the_notation_of_equations():
    problem = read("u' = a + b", "u(0) = 0")
    for text, plain in [("sin 2x", "sin(2*x)"), (r"\frac{x}{2}", "x/2"), ("Pi E^x", "pi*exp(x)"), ("ab*dp/dz*ṁ",) * 2]:
        assert problem.solve(text, ["Sqrt[4]"]) == read(f"u' = {plain}", "u(0) = 2").solve()
    with pytest.raises(ia.ParseError, match="Euler"):
        problem.solve(0, ["E"])
    with pytest.raises(ia.ParseError, match="variable of this problem"):
        problem.solve("diff(x^2, t)")


def test_sympys_symbols_may_be_the_capitals():
    sympy = pytest.importorskip("sympy")
    (D, E, J, x), u = sympy.symbols("D E I x"), sympy.Function("u")
    for factor in (E * J, D, E * sympy.I, J + sympy.I):
        problem = read(sympy.Eq(factor * u(x).diff(x), sympy.I), sympy.Eq(u(0), sympy.E))
        for each in (problem, pickle.loads(pickle.dumps(problem))):
            assert sympy.simplify(each.solve().to_sympy() - sympy.I * x / factor - sympy.E) == 0


def test_inequalities():
    reading = Reading([r"u' = a, a, b > 0, 0 < c \le 2, d ≠ 1, 0 < x < L, 0 < a < \infty"])
    found = [(text_of(a), text_of(b), is_strict) for a, b, is_strict in reading.inequalities]
    assert found == [("0", "a", True), ("0", "b", True), ("0", "c", True), ("c", "2", False), ("0", "a", True)]
    assert [tuple(map(text_of, pair)) for pair in reading.unequal] == [("d", "1")]


def test_a_pickle_holds_the_roles(monkeypatch):
    stored = pickle.dumps(problem := read("dy/dt = ky", "y(0) = 2"))
    monkeypatch.setattr(Reading, "_find_unknown", None)
    monkeypatch.setattr(Reading, "_find_variable", None)
    assert pickle.loads(stored).solve() == problem.solve()


def test_a_notebook_shows_the_reading():
    shown = read("m*x'' = f(t)", "m > 0")._repr_latex_()
    assert all(part in shown for part in ("m > 0", "unknown } x(t)", "given } f(t)", "parameters } m"))


def test_e_and_i_as_parameters():
    sympy = pytest.importorskip("sympy")
    problem = read("E*I*w'' = 2 + 2*sqrt(-1)", "w(0) = w'(0) = 0")
    w, (E, I, x) = problem.solve(), sympy.symbols("E I x")  # noqa: E741
    assert sympy.expand(w.to_sympy() - (1 + sympy.I) * x**2 / (E * I)) == 0
    assert w.parent()(str(w)) == w == pickle.loads(pickle.dumps(w))
    assert w.subs(E=5, I=3)(1) == ia.ClosedFormField()("(1 + I)/15")
    operator = problem.operator() + problem.conditions()[0]
    assert operator.parent()(str(operator)) == operator


@pytest.mark.parametrize("ring", [ia.ClosedFormField, lambda *names: ia.SmoothFunctionRing(0, names)])
def test_the_two_meanings_of_i_do_not_mix(ring):
    unit, parameter = ia.ClosedFormField()("I"), ia.ClosedFormField("I").gen()
    assert ring("I")(unit) ** 2 == -1 and ring("I")(parameter) ** 2 != -1
    with pytest.raises(ia.DomainError):
        ring()(parameter)
    assert read("u' = I*u", "u(0) = 0").solve(parameter).derivative(2)(0) == unit * parameter


def test_rings_read_raised_letters_and_exponents_of_numbers():
    ring = ia.ExponentialPolynomialRing(ia.QQ)
    assert ring("e⁻²ˣ + 1.2e-4x + x²⁺¹") == ring("exp(-2*x) + 3*x/25000 + x^3")


@pytest.mark.skipif(sys.platform != "linux", reason="the caps on memory and time need Linux")
def test_damaged_and_large_texts():
    texts = [*map(ascii, dialects.damaged(300 * EFFORT)), *dialects.large(300)]
    found = faults([f"__import__('{__name__}', fromlist='*').expanded({text})" for text in texts])
    assert not found, "\n".join(found)


def expanded(text):
    """All that the grammar does. The problem is not solved."""
    if "=" in text:
        linear_problem(Reading([text]))
