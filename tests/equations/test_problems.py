"""Problems read from text, against solutions worked out on paper."""

import pickle

import pytest

import idalg as ia
from idalg.equations.classification import Needs, classify
from idalg.equations.linear import linear_problem
from idalg.equations.reading import Reading
from idalg.equations.translation import Translation


def read(text):
    return ia.BoundaryProblem.from_equations(*text.split(";"))


@pytest.mark.parametrize(
    ("text", "solution"),
    [
        ("u'' = log(x); u(0) = 0; u(1) = 0", "x^2*log(x)/2 - 3*x^2/4 + 3*x/4"),
        ("u″(x) = sin(π x); u(0) = u(1) = 0", "-sin(pi*x)/pi^2"),
        ("x'' + x = t; x(0) = 0; x'(0) = 2", "t + sin(t)"),
        ("v''(r) + v'(r)/r = 0; v(1) = 0; v(e) = 1", "log(r)"),
        ("w'' = q; w(0) = 0; w(L) = 0", "q*x*(x - L)/2"),
        ("(x*u')' = 1; u(1) = 0; u(2) = 0", "x - 1 - log(x)/log(2)"),
        ("-(2(u′ + x))″ = 12; u(0) = u'(0) = u''(0) = 0", "-x^3"),
        ("k (x u')' = k; u(1) = 0; u'(1) = 1", "x - 1"),
        ("u⁽⁴⁾(x) = 24; u(0) = u(1) = 0; u⁽²⁾(0) = u⁽²⁾(1) = 0", "x^4 - 2*x^3 + x"),
        ("D(x*u') = x; u'(0) = 0; u(1) = 0", "(x^2 - 1)/4"),
        ("x^2*u'' + x*u' - u = x^2; u(0) = 0; u(1) = 0", "(x^2 - x)/3"),
        ("u'' + 2/x*u' = 1; u(0) = 1", "1 + x^2/6"),
        ("(1 + x)*u' = u; u(0) = 2", "2 + 2*x"),
        ("2u' = x(1 - x); integral(u, -1, 1) = integral(x, 0, 1)", "x^2/4 - x^3/6 + 1/6"),
        ("u = x + integral((x - t)*u(t), 0, x)", "sinh(x)"),
        ("u(t) = 1 + integral(sin(t - s)*u, s, 0, t)", "1 + t^2/2"),
        ("integral(e^(x - t)*u(t), 0, x) = x", "1 - x"),
        ("u = exp(x) + c*integral(x*t*u(t), 0, 1)", "exp(x) + 3*c*x/(3 - c)"),
        ("u + integral(u, 1, x) = 1", "exp(1 - x)"),
        ("u + u(a) = x", "x - a/2"),
        ("Int(x*u) = x^3", "3*x"),
    ],
)
def test_solutions(text, solution):
    problem = read(text)
    u = problem.solve()
    assert u == u.parent()(solution) == pickle.loads(pickle.dumps(problem)).solve()
    assert ia.latex(problem).count(" = ") == text.count("=")


def test_problems_from_different_rings_meet():
    p, q = read("u' = u; u(1) = 0"), read("u' = 0; u(0) = 0")
    assert (p * q).green_operator() == q.green_operator() * p.green_operator()
    assert p * q == read("u'' = u'; u(0) = 0; u'(1) = 0")
    p, q = read("u' = x; u(1) = 0"), read("u' = log(x); u(1) = 0")
    assert p == q and hash(p) == hash(q) and p * q == read("u'' = 0; u(1) = 0; u'(1) = 0")


@pytest.mark.parametrize(
    ("text", "ring"),
    [
        ("u'' + 0^2*u = x^3/x; u(0) = 0; u(1) = sqrt(4)", "PolynomialRing(QQ)"),
        ("u' = sin(0*x) + log(2); u(0) = 0", "PolynomialRing(ClosedFormField())"),
        ("u'' - u = x*exp(2*x); u(0) = 0; u'(0) = integral(x, 0, 1)", "ExponentialPolynomialRing(QQ)"),
        ("u' = exp(x)*exp(-x); u(1) = 0", "ExponentialPolynomialRing(QQ)"),
        ("u'' = 2*u; u(0) = 0; u'(0) = 1", "ExponentialPolynomialRing(ClosedFormField())"),
        ("u' = u; u(1) = 1", "ExponentialPolynomialRing(ClosedFormField())"),
        ("u' = x*exp(x) + 1; u(1) = 1", "ExponentialPolynomialRing(ClosedFormField())"),
        ("u' = cos(x); u(0) = 1", "ExponentialPolynomialRing(ClosedFormField())"),
        ("u' = 1/x^2; u(1) = 0", "LaurentLogRing(QQ)"),
        ("(x*u')' = 0; u(1) = 0; u'(1) = 1", "LaurentLogRing(QQ)"),
        ("x^2*u'' = 2*u + k; u(1) = 0; u(2) = 0", "LaurentLogRing(ClosedFormField('k'))"),
        ("u' = 1/(1 + x^2); u(0) = 0", "SmoothFunctionRing()"),
        ("u' + u = log(x); u(1) = 0", "SmoothFunctionRing(base_point=1)"),
    ],
)
def test_the_class_names_the_ring_at_once(text, ring, monkeypatch):
    tried, translate = [], Translation.__init__

    def counted(self, problem, ring, premises):
        tried.append(repr(ring))
        translate(self, problem, ring, premises)

    monkeypatch.setattr(Translation, "__init__", counted)
    read(text)
    assert tried == [ring]


def test_a_high_power_of_a_kernel_is_collected():
    # By Euler's beta integral, ∫(x − t)ⁿ·t from 0 to x is x^(n + 2)/((n + 1)(n + 2)).
    u = read("u' = integral(" + "(x - t)*" * 12 + "(x - t)^18*t, t, 0, x); u(0) = 0").solve()
    assert u == u.parent()("x^33/(31*32*33)")


def test_a_high_derivative_of_a_product_is_classified_by_order():
    problem = linear_problem(Reading(["(x^40*u)" + "'" * 40 + " = 1"]))
    assert Needs.SINGULAR_ORIGIN in classify(problem)


def test_a_subclass_keeps_its_class_and_makes_plain_problems():
    class Named(ia.BoundaryProblem):
        pass

    problem = Named.from_equations("u' = 1", "u(0) = 0")
    assert type(problem) is Named and type(problem * problem) is ia.BoundaryProblem


def test_the_ring_follows_the_data():
    problem = read("u'' = 2; u(0) = 0; u(1) = 1")
    assert problem.solve().parent() is ia.PolynomialRing(ia.QQ)
    for f, values, solution in [
        ("exp(x)", [1, "e"], "exp(x)"),
        (ia.LaurentLogRing(ia.QQ)("1/x"), None, "x*log(x) + x"),
        (None, ["a", "a + 1"], "x^2 + a"),
    ]:
        u = problem.solve(f, values)
        assert u == u.parent()(solution)


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        ("u*u' = 1", ia.UnsupportedError, "nonlinear"),
        ("u'' + sin(u) = 0", ia.UnsupportedError, "nonlinear"),
        ("u' = 1/u", ia.UnsupportedError, "nonlinear"),
        ("u' = 1; u(0)^2 = 1", ia.UnsupportedError, "nonlinear"),
        ("u' = v'", ia.UnsupportedError, "one unknown"),
        ("u' = u(x - 1)", ia.UnsupportedError, "must be constants"),
        ("u'' = x*u", ia.UnsupportedError, "no closed form"),
        ("u = integral(exp(x*t)*u(t), 0, 1)", ia.UnsupportedError, "separable"),
        ("u = integral((x - t)*u, 0, x)", ia.ParseError, r"u\(t\)"),
        ("u'' + 2*ku = 0", ia.ParseError, "product"),
        ("u'' = k(x + 1)", ia.ParseError, "no function"),
        ("u' = 1/2u", ia.ParseError, "two ways"),
        ("u''", ia.ParseError, "two sides"),
        ("u(0) = 1; u' = u", ia.ParseError, "comes first"),
        ("u' = 1; u(0) = x", ia.ParseError, "depends on x"),
        ("u'' = 1/x^2; u(0) = 0; u(1) = 0", ia.DomainError, "limits at 0"),
        ("u'' = 1/x^3; u(-1) = 0; u(1) = 0", ia.DomainError, "limits at 0"),
        ("u'' = 1; u'(0) = 0; u'(1) = 0", ia.DomainError, r"u'\(1\) = 0. is violated"),
        ("Int(u) = 1", ia.DomainError, "not in the image"),
        ("u' = " + "(" * 60 + "u" + ")" * 60, ia.LimitError, "levels"),
    ],
)
def test_refusals(text, error, message):
    with pytest.raises(error, match=message):
        read(text).solve()


@pytest.mark.parametrize(
    ("text", "determinant"),
    [
        ("u = 1 + c*integral(x*t*u(t), 0, 1)", "1 - c/3"),
        ("u = 1 + c*(1 + x)*integral(u, 0, 1)", "1 - 3*c/2"),
        ("u = 1 + c*integral(cos(x - t)*u(t), 0, pi)", "(1 - c*pi/2)^2"),
        ("u'' = c*u(1/2); u(0) = 0; u(1) = 0", "1 + c/8"),
    ],
)
def test_fredholm_determinant_has_only_the_eigenvalues_as_zeros(text, determinant):
    found = read(text).determinant()
    assert found == found.parent()(determinant)


@pytest.mark.parametrize("text", ["u' = sin(x)'", "u' = x^(2)'", "u' = x)'"])
def test_a_prime_on_an_unclear_bracket_is_refused(text):
    with pytest.raises(ia.ParseError):
        read(text)


def test_a_real_system_prints_its_green_operator_without_i():
    M = ia.MatrixRing(ia.ExponentialPolynomialRing(ia.ClosedFormField()), 2)
    A = ia.OperatorRing(M, functionals={"E1": M.evaluation_at(1)})
    green = ia.BoundaryProblem(A("D + [[0, -1], [1, 0]]"), [A.from_matrix([["E", 0], ["E1", 0]])]).green_operator()
    assert "I" not in str(green).replace("Int", "")
    assert A(str(green)) == green


def test_the_determinant_with_volterra_terms_vanishes_only_at_eigenvalues():
    # u = c·exp(x)·∫u over [0, 1] solves u − ∫u = c·∫₀¹u, so the one eigenvalue is 1/(e − 1).
    problem = ia.BoundaryProblem.from_equations("u(x) = 1 + Int(u) + c*integral(u, 0, 1)")
    assert problem.determinant() == problem.determinant().parent()("1 - c*(exp(1) - 1)")
    swinging = ia.BoundaryProblem.from_equations("u' + k^2*Int(u) = 0", "u(1) = 1")
    assert swinging.determinant() == swinging.determinant().parent()("cos(k)")


def test_an_exceptional_space_may_need_a_larger_ring():
    G = read("u'' = 0; u'(0) = 0; u'(1) = 0; u(0) = 0").green_operator(exceptional_space=["exp(x)"])
    assert G("exp(x)") == 0 and G("2*x - 1") == G.parent().coefficient_ring()("x^3/3 - x^2/2")


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("u'' + 4*u = x", 2),
        ("u''' = C1; u(1) = 2", 2),
        ("u'' = x - 1/2; u'(0) = 1; u'(1) = 1", 1),
        ("u' = 1/(1 + x^2)", 1),
        ("u' = 1; u(0) = 3", 0),
        ("u = 3*x - 2 + 3*integral(x*t*u(t), 0, 1)", 1),
    ],
)
def test_the_general_solution_solves_the_problem_with_new_constants(text, count):
    problem = read(text)
    u, posed = problem.general_solution(), problem._posed
    assert len(set(u.base_ring().variable_names()) - set(problem.parameters())) == count
    assert problem.operator()(u) == posed.right_side
    assert [condition(u) for condition in problem.conditions()] == posed.values


def test_the_general_solution_of_operators():
    R = ia.PolynomialRing(ia.QQ)
    D, _, E = ia.OperatorRing(R).gens()
    u = ia.BoundaryProblem(D**3, [E * D]).general_solution("6", [5])
    assert u == u.parent()("x^3 + 5*x + C1 + C2*x^2")
    with pytest.raises(ia.DomainError, match="no solution"):
        read("u'' = 1; u'(0) = 0; u'(1) = 0").general_solution()
