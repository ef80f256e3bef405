"""Problems built from operators, against their defining equations and numerical quadrature."""

import pickle
import random
import re
from fractions import Fraction
from itertools import pairwise

import pytest
from flint import acb

import idalg as ia
from idalg import BoundaryProblem

P = ia.PolynomialRing(ia.QQ)
A = ia.OperatorRing(P, functionals={"E1": P.evaluation_at(1), "Eh": P.evaluation_at("1/2")})
D, Int, E, E1, Eh = A.gens()


def random_problem(rng, order, kind):
    """A regular problem. Its points lie in [1, 2], and its conditions mix values and weighted integrals."""
    constants = ia.ClosedFormField() if kind == "exponential" else ia.QQ
    rings = {"polynomial": ia.PolynomialRing, "euler": ia.LaurentLogRing, "exponential": ia.ExponentialPolynomialRing}
    R = rings[kind](constants)
    functionals = {name: R.evaluation_at(a) for name, a in {"Ea": 1, "Eb": 2, "Ec": "3/2"}.items()}
    D, Int, _, Ea, Eb, Ec = ia.OperatorRing(R, functionals).gens()
    x, L = R.gen(), D**order
    if kind == "euler":
        L = D**0
        for root in rng.sample(range(0, 16, 2), order):
            L *= x * D - root
    elif kind == "exponential":
        factor = rng.choice([D**2 + 1, D**2 - 1]) if order > 1 else D - 1
        L = factor * D ** (order - factor.order())

    def condition():
        points = [Ea, Eb, Ec] if kind == "polynomial" else [Ea, Eb]
        result = rng.choice(points) * D ** rng.randrange(order + 1)
        weight = x**20 if kind == "euler" else x ** rng.randrange(3)
        return result + rng.randint(-2, 2) * rng.choice([(Eb - Ea) * Int * weight, rng.choice(points)])

    while not (problem := BoundaryProblem(L, [condition() for _ in range(order)])).is_regular():
        pass
    return problem


def number(c):
    return acb(ia.ClosedFormField()(c).n(digits=30))


def numeric(f):
    """A function of the ring on balls, by Python's reading of its text."""
    code = compile(re.sub(r"\d+", r"acb(\g<0>)", str(f)).replace("^", "**"), "f", "eval")
    names = {name: getattr(acb, name) for name in ("exp", "log", "sin", "cos", "sinh", "cosh")} | {"acb": acb}
    return lambda t: eval(code, names | {"x": t})


def by_quadrature(g, f, x):
    total = acb(0)
    for piece in g.pieces():
        lower, upper = (Fraction(str(bound)) for bound in piece[:2])
        lower, upper = (lower, min(upper, x)) if piece.is_below_diagonal else (max(lower, x), upper)
        for left, right in piece.terms if lower < upper else ():
            h = numeric(right * f)
            total += number(left(x)) * acb.integral(lambda t, _, h=h: h(t), number(lower), number(upper))
    for coefficient, point, order in g.dirac_terms():
        total += number(coefficient(x) * f.derivative(order)(x if point is None else point))
    return total


@pytest.mark.parametrize("kind", ["polynomial", "euler", "exponential"])
@pytest.mark.parametrize("order", range(1, 7))
def test_random_regular_problems(order, kind):
    rng = random.Random(f"{kind}{order}")
    for _ in range(1 if kind == "exponential" else 3):
        problem = random_problem(rng, order, kind)
        L, G = problem.operator(), problem.green_operator()
        assert L * G == 1
        assert all(B * G == 0 for B in problem.conditions())
        R = L.parent().coefficient_ring()
        f, values = R("x^21 - 3*x^23" if kind == "euler" else "x^3 - 2"), [rng.randint(-3, 3) for _ in range(order)]
        u = problem.solve(f, values)
        assert L(u) == f and [B(u) for B in problem.conditions()] == values
        g = problem.green_function()
        points = [Fraction(str(a)) for a in g.points()]
        for a, b in pairwise(points):
            x = (2 * a + b) / 3
            exact = number(G(f)(x))
            assert abs(by_quadrature(g, f, x) - exact) < 1e-4 * abs(exact)


def test_green_function_values():
    g = BoundaryProblem.from_equations("u'' + u'/x = 1", "u'(0) = 0", "u(1) = 0").green_function()
    K = ia.ClosedFormField()
    assert (g("1/2", "1/3"), g("1/3", "1/2"), g("1/2", 1)) == (K("-log(2)/3"), K("-log(2)/2"), 0)
    g = BoundaryProblem(D**2, [E, E * D]).green_function()
    assert (g(3, 1), g(1, 3), g(-3, -1), g(3, -1)) == (2, 0, 2, 0)
    g = BoundaryProblem.from_equations("u'' = 0", "u(L) = 0", "u(-L) = 0").green_function()
    assert str(g).endswith("if -L <= t <= L, x < t")
    with pytest.raises(TypeError):
        g(0.5, 0.25)


def test_a_condition_on_a_taylor_coefficient_gives_dirac_terms():
    # E·x⁻³ takes the coefficient of x³, which for u = ∫f is f″(0)/3!.
    R = ia.LaurentLogRing(ia.QQ)
    B = ia.OperatorRing(R, {"E1": R.evaluation_at(1)})
    problem = BoundaryProblem(B("D"), ["E1 + E*(1/x^3)"])
    g = problem.green_function()
    assert g.dirac_terms() == [(R("-1/6"), 0, 2)]
    f, x = R("1 + x + 5*x^2 + x^3"), Fraction(1, 3)
    assert abs(by_quadrature(g, f, x) - number(problem.solve(f)(x))) < 1e-9


def test_a_functional_of_the_user():
    B = ia.OperatorRing(P, {"F": ia.Functional(lambda f: f(1) + f(2))})
    problem = BoundaryProblem(B("D"), ["F"])
    assert problem.solve("2*x") == P("x^2 - 5/2")
    with pytest.raises(ia.UnsupportedError, match="F is not known"):
        problem.green_function()


def test_other_rings():
    S = ia.PowerSeriesRing(ia.QQ)
    airy = BoundaryProblem(ia.OperatorRing(S)("D^2 - x"), ["E + E*D", "E*D"])
    assert airy.solve(0, [1, 0]).agrees_with(S("1 + x^3/6 + x^6/180"), 9)
    H = ia.OperatorRing(ia.HurwitzPolynomialRing(ia.ZZ))
    assert [BoundaryProblem(H("D^2"), ["E", c]).is_regular() for c in ("E*D", "2*E*D")] == [True, False]


def test_algebra():
    p, q = BoundaryProblem(D**2, [E, E1 * Int]), BoundaryProblem(D, [Eh])
    assert (p * q).green_operator() == q.green_operator() * p.green_operator()
    assert (p * q).factor(D**2, D) == (p, q)
    first, second = (p * q).factor(D, D**2)
    assert first * second == p * q != q * p and first.is_regular() and second.is_regular()
    same = BoundaryProblem(D**2, [E + E1 * Int, 2 * E, E])
    assert same == p and hash(same) == hash(p) and same.is_regular()
    assert BoundaryProblem(D**2, [E]) != p != BoundaryProblem(D**2, [E])
    assert pickle.loads(pickle.dumps(p)) == p
    with pytest.raises(ia.DomainError, match="multiply to"):
        p.factor(D, D + 1)


def test_not_regular():
    problem = BoundaryProblem(D**2, [E, Eh, E1, E * D])
    G, conditions = problem.green_operator([1, "x"]), problem.compatibility_conditions()
    assert len(conditions) == 2 and not problem.is_regular() and problem.kernel() == []
    assert all(B * G == 0 for B in problem.conditions()) and G(1) == G("x") == 0
    u = P("x^4*(x - 1)*(2*x - 1)")
    assert G(u.derivative(2)) == problem.solve(u.derivative(2)) == u
    assert all(C(u.derivative(2)) == 0 for C in conditions)
    for space in (None, [1], [1, 2]):
        with pytest.raises(ia.DomainError, match="exceptional_space"):
            problem.green_operator(space)
    with pytest.raises(ia.DomainError, match="x solves the homogeneous"):
        BoundaryProblem(D**2, [E]).green_operator()


@pytest.mark.parametrize(
    ("L", "conditions"), [("D - x*E1*Int*x", ["Eh"]), ("1 + x*E1 - Eh*D", []), ("D^2 + (1 + x^2)*Eh", ["E", "E1"])]
)
def test_green_operators_of_integral_equations(L, conditions):
    problem = BoundaryProblem(A(L), conditions)
    G = problem.green_operator()
    assert A(L) * G == 1 and all(B * G == 0 for B in problem.conditions())
    assert problem.solve("x^3") == G("x^3")


def test_integral_equations_with_compatibility_conditions():
    assert BoundaryProblem(Int, []).compatibility_conditions() in ([E], [-E])
    resonant = BoundaryProblem(A("1 - 3*x*E1*Int*x"), [])
    [condition], [z] = resonant.compatibility_conditions(), resonant.kernel()
    assert condition == 2 * condition(1) * E1 * Int * P.gen() != 0 and z == z(1) * P.gen() != 0


def test_systems():
    M = ia.MatrixRing(ia.ExponentialPolynomialRing(ia.ClosedFormField()), 2)
    C = ia.OperatorRing(M, {"E1": M.evaluation_at(1)})
    L, B = C("D + [[0, -1], [1, 0]]"), C.from_matrix([["E", 0], ["E1", 0]])
    problem = BoundaryProblem(L, [B])
    G, F = problem.green_operator(), M([[1, "x"], [0, "exp(x)"]])
    assert L * G == 1 and B * G == 0 and problem.solve(F) == G(F)
    u = problem.solve(["x", 1], [2, 3])
    assert L(u) == [M.entry_ring()("x"), 1] and B(u) == [2, 3]
    g = problem.green_function()
    assert g("1/2", "1/3")[0, 1] == ia.ClosedFormField()("-sin(1/3)*sin(1/2)/sin(1)") and "I" not in str(g)
    assert BoundaryProblem(L, [C.from_matrix([["E", 0], [0, 0]]), C.from_matrix([["E1", 0], [0, 0]])]) == problem
    [kernel] = BoundaryProblem(L, [C.from_matrix([["E", 0], [0, 0]])]).kernel()
    assert L(kernel) == [0, 0] != kernel and kernel[0](0) == 0


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: BoundaryProblem(D, [D]), "map functions to constants"),
        (lambda: BoundaryProblem(D, ["x*E"]), "map functions to constants"),
        (lambda: BoundaryProblem(0 * D, [E]), "not zero"),
        (lambda: BoundaryProblem(D, [E]).solve(1, [1, 2]), "one value for each"),
        (lambda: BoundaryProblem(D**2, [E, E1], ["x", "x^2"]).solve(1), "no solution"),
        (lambda: BoundaryProblem(D**2, [E, E1], ["x", "2*x"]).is_regular(), "dependent"),
    ],
)
def test_refusals(action, message):
    with pytest.raises(ia.DomainError, match=message):
        action()
