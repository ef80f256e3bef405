"""SymPy's symbols are objects: they do not merge, their assumptions count, and they come back."""

import pickle
import pickletools

import pytest

import idalg as ia

sp = pytest.importorskip("sympy")

problem = ia.BoundaryProblem.from_equations
x, t, k = sp.symbols("x t k")
r, p, n = sp.Symbol("x", real=True), sp.Symbol("k", positive=True), sp.Symbol("k", integer=True)
u = sp.Function("u")
K = ia.ClosedFormField("k")
X, L = ia.ExponentialPolynomialRing(K), ia.LaurentLogRing(K)


def stored(value):
    data = pickle.dumps(value)
    texts = {argument for _, argument, _ in pickletools.genops(data) if isinstance(argument, str)}
    assert not any(text.startswith(("sympy", "categories", "idalg.")) for text in texts)
    return pickle.loads(data)


@pytest.mark.parametrize(
    ("y", "c"), [(r, p), (sp.Dummy("x"), sp.Dummy("k")), (r, k), (x, sp.Symbol("k", negative=True))]
)
def test_what_is_computed_from_a_solution_keeps_the_symbols(y, c):
    posed = problem(u(y).diff(y) - c * u(y), u(0) - 1)
    for f in (posed.solve(), stored(posed).solve(), stored(posed.solve())):
        assert f.to_sympy() == sp.exp(c * y)
        assert f.derivative()(2).to_sympy() == stored(f.derivative()(2)).to_sympy() == c * sp.exp(2 * c)
        assert (X("k*x") + f).to_sympy() == (f + X("k*x")).to_sympy() == c * y + sp.exp(c * y)
        assert (ia.ClosedFormField("a")("a") * f).to_sympy() == sp.Symbol("a") * sp.exp(c * y)
        assert ia.OperatorRing(X)("D")(f).to_sympy() == c * sp.exp(c * y)
        assert f == X("exp(k*x)") and f == sp.exp(c * y)
    assert posed.solve(c * y, [0]).derivative(2).to_sympy() == c * sp.exp(c * y)
    assert X("k*x").to_sympy() == k * x


def test_green_functions_and_smooth_solutions():
    posed = problem(u(r).diff(r, 2), u(0), u(p))
    for g in (posed.green_function(), stored(posed.green_function())):
        assert g.to_sympy().subs({r: 2, t: 1, p: 4}) == sp.Rational(-1, 2)
    f = sp.Function("V_in", real=True)
    solution = problem(u(r).diff(r) - p * f(r), u(0)).solve()
    assert stored(solution).to_sympy().diff(r) == p * f(r)
    assert stored(solution.derivative()(1)).to_sympy() == p * f(1)


def test_a_negative_point_is_left_of_zero():
    a = sp.Symbol("a", negative=True)
    green = problem(u(x).diff(x, 2), u(0), u(a)).green_function().to_sympy()
    assert green.subs({a: -4, x: -2, t: -1}) == sp.Rational(-1, 2)


def test_two_problems_leave_each_other_alone():
    first, second = (problem(u(x).diff(x) - c, u(0)).solve() for c in (p, n))
    assert (first.to_sympy(), second.to_sympy()) == (p * x, n * x)
    with pytest.raises(TypeError, match="different symbol"):
        first - second
    assert (first - first.parent()(second)).is_zero()
    with pytest.raises(ia.UndecidableError, match="another symbol"):
        first + k
    with pytest.raises(ia.DomainError, match="different symbols"):
        problem(u(r).diff(r), u(0)).solve(x)


def test_two_unknowns_of_one_name():
    with pytest.raises(ia.DomainError, match="two different symbols"):
        problem(u(x).diff(x), sp.Function("u", real=True)(0))


def test_symbols_given_to_a_ring_or_to_the_export():
    ring = ia.ExponentialPolynomialRing(ia.ClosedFormField(p), names=r)
    assert stored(ring) is ring is not X
    assert ring(sp.sin(p * r)).to_sympy() == X("sin(k*x)").to_sympy(r, p) == sp.sin(p * r)
    assert ia.DFiniteRing(ia.QQ, r)(sp.besselj(0, r)).to_sympy().x == r
    assert ia.OperatorRing(ia.PolynomialRing(K))("k*x*D").to_sympy([r, p]).listofpoly[1].LC() != 0
    assert ia.PolynomialRing(ia.GF(5))("x + 1").to_sympy(r) == sp.Poly(r + 1, modulus=5)
    with pytest.raises(TypeError, match="symbols"):
        X("x").to_sympy("x")


@pytest.mark.parametrize("pair", [(k, p), (sp.Dummy("k"), sp.Dummy("k")), (x, r)])
def test_two_symbols_of_one_name(pair):
    a, b = pair
    matrices = ia.MatrixRing(X, 2)
    for call in (lambda: X(a - b), lambda: matrices(sp.diag(a, b)), lambda: problem(u(t).diff(t) - a, u(0) - b)):
        with pytest.raises(ia.DomainError, match="two different symbols"):
            call()


@pytest.mark.parametrize(
    ("assumptions", "word"),
    [
        ({"integer": True}, "integer"),
        ({"even": True}, "even"),
        ({"imaginary": True}, "imaginary"),
        ({"complex": True}, "complex"),
        ({"commutative": False}, "commutative"),
    ],
)
def test_assumptions_that_are_refused(assumptions, word):
    c = sp.Symbol("k", **assumptions)
    for call in (
        lambda: X(sp.sin(sp.pi * c * x)),
        lambda: problem(u(x).diff(x, 2) + (2 * c * sp.pi) ** 2 * u(x), u(0), u(1)),
        lambda: problem(u(x).diff(x) - sp.cos(sp.pi * x), u(0), u(c)),
        lambda: problem("u'' = 0", "u'(0) = 0", "u'(1) = 0").solve(sp.cos(sp.pi * c * x)),
        lambda: problem(u(c).diff(c) - 1, u(0)),
        lambda: ia.ClosedFormField(c),
    ):
        with pytest.raises(ia.UnsupportedError, match=word):
            call()


def test_further_assumptions():
    assert X(n**2 * sp.exp(x) / (n + 1)) == X("k^2*exp(x)/(k + 1)")
    with pytest.raises(ia.UnsupportedError, match="integer"):
        problem(u(x).diff(x) - n, u(0)).solve("cos(pi*k*x)")
    with pytest.raises(ia.UnsupportedError, match="integer"):
        problem(u(x).diff(x) - sp.sin(sp.pi * x) / (x + n), u(0))
    assert ia.SmoothFunctionRing(parameters="k")(x / n**2) == x / k**2
    assert problem(u(x).diff(x) - n, u(0)).solve("k^-2").to_sympy() == x / n**2
    for assumption in ("zero", "infinite"):
        with pytest.raises(ia.UnsupportedError, match=f"declared {assumption}"):
            X(sp.Symbol("k", **{assumption: True}))
    left = sp.Symbol("x", negative=True)
    with pytest.raises(ia.UnsupportedError, match="negative"):
        L(sp.log(left**2))
    assert problem(u(left).diff(left) - sp.log(left**2), u(0)).solve().to_sympy().diff(left).subs(left, -1) == 0
    for expression in (sp.conjugate(k), sp.im(k), sp.log(sp.exp(k))):
        with pytest.raises(ia.UnsupportedError, match="real=True"):
            K(expression)


@pytest.mark.parametrize(
    "right", [sp.Symbol("max"), sp.Symbol("tau") * sp.Symbol("s"), sp.Function("load")(2 * x), sp.EulerGamma]
)
def test_objects_are_no_typing_errors(right):
    posed = problem(u(x).diff(x) - right, u(0))
    for again in (posed, stored(posed), eval(repr(posed), vars(ia))):
        assert again.solve().derivative().to_sympy() == right
    assert problem("u' = 0", "u(0) = 0").solve(right).derivative().to_sympy() == right


@pytest.mark.parametrize("name", ["E", "I", "D", "pi", "π", "a b", "EulerGamma"])
def test_names_that_have_a_meaning(name):
    if name in ("E", "I", "D"):  # an equation frees them
        assert problem(u(x).diff(x) - sp.Symbol(name), u(0)).solve().to_sympy() == sp.Symbol(name) * x
    else:
        with pytest.raises(ia.DomainError, match="subs"):
            problem(u(x).diff(x) - sp.Symbol(name), u(0))
    with pytest.raises(ia.DomainError):
        X(sp.Symbol(name))


def test_derivatives_by_another_symbol_or_under_an_integral():
    f = sp.Function("f")
    assert problem(u(x).diff(x) - f(k).diff(k), u(0)).solve().to_sympy().doit() == x * f(k).diff(k)
    inner = sp.Integral(sp.Derivative(x**2, x) * t, (t, 0, 1))
    assert ia.SmoothFunctionRing()(inner).to_sympy() == x
    bound = sp.Dummy("x")
    assert X(sp.Integral((x - bound) * bound, (bound, 0, x))) == x**3 / 6
    with pytest.raises(ia.UnsupportedError, match="under the integral"):
        ia.SmoothFunctionRing()(sp.Integral(sp.exp(x * bound), (bound, 0, 1)))


def test_signs_are_certified():
    ring = ia.LaurentLogRing(ia.ClosedFormField())
    tiny = sp.Rational(5419351, 1725033) - sp.pi  # about 2e-14
    assert ring(sp.Integral(t**-2, (t, tiny, 1))) == 1 / tiny - 1
    with pytest.raises(ia.UnsupportedError):
        ring(sp.Integral(t**-2, (t, -tiny, 1)))
    assert L(sp.Integral(t**-2, (t, p + 1, x))) == L("1/(k + 1) - 1/x")
    assert L(sp.Integral(t**-2, (t, p**2, 1))) == L("1/k^2 - 1")
    with pytest.raises(ia.UnsupportedError):
        L(sp.Integral(t**-2, (t, k, 1)))
    series = ia.PowerSeriesRing(ia.ClosedFormField())
    assert series(sp.sqrt(4 + sp.I * x))[1] == sp.I / 4
    assert series(sp.sqrt(2 * sp.I + x))[0] == 1 + sp.I
    with pytest.raises(ia.UnsupportedError, match="branch cut"):
        series(sp.sqrt(-1 - sp.I * x))


def test_leading_terms_decide_the_branch():
    assert L(sp.sqrt(2 * sp.I * x**2)) == L("(1 + I)*x")
    assert L(sp.sqrt(-2 * sp.I * x**2)) == L("(1 - I)*x")
    for dominated in (sp.I * x**2 - x, sp.I * x - x * sp.log(x), sp.I * x * sp.log(x) - 1, sp.I - sp.log(x) ** 2):
        with pytest.raises(ia.UnsupportedError, match="branch cut"):
            L(sp.sqrt(dominated))
    abstract = ia.NumberField("w^2 - 2", "w")
    w, series = sp.Symbol("w"), ia.LaurentLogSeriesRing(abstract)
    assert ia.LaurentLogRing(abstract)(w * sp.log(x)).derivative() == w / x
    assert series(sp.sqrt(4 * x**6 + w * x**7)).agrees_with("2*x^3 + w*x^4/4", 5)
    for expression in (sp.sqrt(2 + x), sp.log(w + x), sp.sqrt(-1 + x)):
        with pytest.raises(ia.DomainError, match="which root"):
            series(expression)


def test_a_deep_expression():
    deep = x
    for _ in range(2000):
        deep = sp.Add(1, sp.Mul(x, deep, evaluate=False), evaluate=False)
    for call in (lambda: X(deep), lambda: X.gen() + deep, lambda: problem("u' = 0", "u(0) = 0").solve(deep)):
        with pytest.raises(ia.LimitError):
            call()
