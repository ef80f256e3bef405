"""Elements to and from SymPy."""

import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import idalg as ia
from tests.catalog import elements
from tests.own_rings import Opaque, PuiseuxLog

sp = pytest.importorskip("sympy")
holonomic = pytest.importorskip("sympy.holonomic")

x, t, k, w = sp.symbols("x t k w")
QQ, K = ia.QQ, ia.ClosedFormField("k")
P, L, X = ia.PolynomialRing(QQ), ia.LaurentLogRing(QQ), ia.ExponentialPolynomialRing(K)
S, LS = ia.PowerSeriesRing(QQ), ia.LaurentLogSeriesRing(QQ)
H, F, T = ia.HyperlogarithmRing(QQ), ia.DFiniteRing(QQ), ia.TransseriesField(QQ)
N = ia.NumberField("w^2 - 2", "w")
GENERIC = ia.GenericRing("f, g", "c", commutative=True, multiplicative=True)
FRACTIONS = ia.RationalFunctionField(K)
FUNCTIONS = [P, L, X, H, F, T, FRACTIONS, ia.HurwitzPolynomialRing(QQ), L.with_evaluation(L.evaluation_at(1))]
OTHERS = [QQ, ia.ZZ, K, N, ia.ParameterField(QQ, "k"), ia.GF(7), ia.PolynomialRing(ia.GF(5)), ia.MatrixRing(L, 2)]
quick = settings(max_examples=8, deadline=None, derandomize=True, database=None)


def is_small(expression):
    return abs(expression.subs({x: sp.Rational(2, 7), k: sp.Rational(3, 5)}).evalf(15, maxn=30)) < 1e-12


@pytest.mark.parametrize("R", FUNCTIONS + OTHERS, ids=str)
@quick
@given(data=st.data())
def test_round_trip(R, data):
    f = data.draw(elements(R))
    assert R(f.to_sympy()) == f


@pytest.mark.parametrize("R", FUNCTIONS, ids=str)
@quick
@given(data=st.data())
def test_derivatives_agree(R, data):
    f = data.draw(elements(R))
    assert is_small(f.to_sympy().diff(x) - f.derivative().to_sympy())


@pytest.mark.parametrize(
    ("R", "e"),
    [
        (K, (-8) ** sp.Rational(1, 3) + sp.GoldenRatio),
        (K, sp.sqrt(1 - sp.I)),
        (K, sp.cos(sp.pi / 7)),
        (K, sp.tan(k) * sp.E + 2**k + sp.log(6)),
        (K, sp.CRootOf(x**5 - x - 1, 0)),
        (X, sp.sin(k * x + 1) ** 2 * 2**x + sp.cosh(x) / sp.exp(sp.I * x)),
        (P, sp.Integral(t**2, (t, 1, x)) + x**2 / (x - 1) - 1 / (x - 1)),
        (L, sp.Integral(sp.log(t), (t, 0, x)) + sp.Integral(1 / t, (t, 1, x))),
        (S, sp.sin(x) / x + sp.tan(x) + sp.asin(x) + sp.sqrt((x - 1) ** 2)),
        (FRACTIONS, sp.sqrt(2) / (x**2 - k) ** 2 + x / (x + sp.pi)),
        (S, 1 / x - sp.cos(x) / x + (1 + x) ** x),
        (LS, sp.log(x + x**2) * sp.cot(x) + sp.Si(x)),
        (H, sp.polylog(3, -x) + sp.atanh(x) + sp.atan(x) / x),
        (H, sp.log(1 - x) ** 2 * sp.log(x)),
        (F, sp.exp(x) / x + sp.asinh(x) + (1 - x) ** sp.Rational(1, 3)),
        (ia.DFiniteRing(K), sp.sqrt(x - 1)),
        (T, x**x + sp.sqrt(x + 1) / sp.exp(x)),
    ],
    ids=str,
)
def test_values_are_kept(R, e):
    f = R(e)
    assert is_small(f.to_sympy() - e)
    assert R(f.to_sympy()) == f


@pytest.mark.parametrize(
    ("R", "e"),
    [
        (P, sp.sqrt(x**2)),
        (X, sp.log(sp.exp(sp.I * x))),
        (X, sp.sqrt(sp.exp(2 * sp.I * x))),
        (QQ, (-8) ** sp.Rational(1, 3)),
        (N, sp.sqrt(2)),
        (ia.PowerSeriesRing(N), sp.sqrt(2 + x)),
        (ia.GF(7), sp.sqrt(2)),
        (ia.DFiniteRing(K), sp.sqrt(-1 - sp.I * x)),
        (T, (-x) ** sp.Rational(1, 3)),
        (S, (x - 1) ** sp.Rational(1, 3)),
        (L, sp.log(-x)),
        (L, sp.Integral(1 / t**2, (t, -1, x))),
        (L, sp.Integral(1 / t, (t, 0, x))),
        (F, sp.Integral(sp.exp(t) / t, (t, 0, x))),
        (P, sp.Integral(x, x)),
        (P, sp.Integral(x * t, (t, 0, x)) + sp.Abs(x)),
        (P, sp.Integral(x * t, (x, 0, 1), (t, 0, x))),
        (P, t),
        (FRACTIONS, sp.sqrt(x**2)),
        (FRACTIONS, sp.atan(x)),
        (P, sp.Dummy("x")),
        (P, sp.Function("exp")(x)),
        (T, x + sp.oo),
        (ia.HurwitzPolynomialRing(QQ), sp.Integral(t, (t, 0, x))),
        (P, sp.pi),
        (P, sp.zoo),
        (K, sp.Symbol("pi")),
        (S, sp.exp(x).series(x, 0, 3)),
        (P, sp.Poly(x + 4, x, modulus=5)),
        (P, sp.eye(2)),
        (ia.GenericRing("f, g"), sp.Symbol("f") * sp.Symbol("g")),
    ],
    ids=str,
)
def test_refusals(R, e):
    with pytest.raises(ia.IdalgError):
        R(e)


def test_complex_roots():
    for i in (1, 2):
        root = sp.CRootOf(x**3 - x - 1, i)
        assert abs(complex(K(root).to_sympy()) - complex(root.eval_approx(10))) < 1e-6


def test_floats_and_assumptions():
    with pytest.raises(TypeError, match="Rational"):
        P(0.5 * x)
    assert X(sp.Symbol("x", positive=True) * sp.Symbol("k", real=True)) == X("k*x")
    assert N(sp.AlgebraicNumber(sp.sqrt(2), [3, 1], alias="w")) == N("3*w + 1") == N(3 * w + 1)
    assert ia.ParameterField(QQ, "gamma, N")("gamma*N").to_sympy() == sp.Symbol("gamma") * sp.Symbol("N")


def test_integrals_without_closed_form():
    assert S("Int(exp(x^2))").to_sympy() == sp.Integral(sp.exp(t**2), (t, 0, x))
    assert is_small(F("Int(exp(x)/x)").to_sympy() - sp.Ei(x) + sp.EulerGamma)
    assert is_small(T("Int(exp(-x)/x)").to_sympy() + sp.E1(x))
    for f in (F("Int(exp(x)/x^2)"), T("Int(exp(-x)/x)"), H("G([2, 1, 0], x)"), H("G([x/(x^2 + 1), 1], x)")):
        assert f.parent()(f.to_sympy()) == f


def test_bound_symbols_hide_free_ones():
    assert P(sp.Integral(x, (x, 0, x), (x, 0, x))) == P("x^3/6")
    assert P(sp.Subs(x**2, x, x + 1) + sp.Derivative(k * x, k)) == P("(x + 1)^2 + x")


def test_a_ring_that_gives_only_text():
    f, e = Opaque().hide("log(x)^2/x - 2/3"), sp.log(x) ** 2 / x - sp.Rational(2, 3)
    assert f.to_sympy() == e and Opaque()(e) == f


def test_hyperlogarithms():
    for e in (sp.log(1 - x) ** 2 * sp.log(x), sp.log(1 + x) * sp.log(1 - x) * sp.atan(x), sp.polylog(2, x) ** 2):
        assert H(e).to_sympy().expand() == e
    f = H("G([2, -1], x) + G([3, 0], x)")
    assert abs(float(f.to_sympy().subs(x, sp.S.Half).n(8)) - float(f.n(QQ(1, 2)))) < 1e-6


def test_generic_ring():
    f = sp.Function("f")
    assert GENERIC("c*D(f) + E(f)").to_sympy() == sp.Symbol("c") * f(x).diff(x) + f(0)
    for text in ("Int(f*Int(g))", "E(D(f))*D(D(g))", "c*E(f)"):
        assert GENERIC(GENERIC(text).to_sympy()) == GENERIC(text)


def test_a_function_may_have_the_name_of_an_operation():
    R = ia.GenericRing("diff, integral", commutative=True, multiplicative=True)
    f, g = sp.Function("diff"), sp.Function("integral")
    assert R(f(x).diff(x) + sp.Integral(g(t), (t, 0, x))) == R.gen(0).derivative() + R.gen(1).integral()


def test_mixed_arithmetic():
    f = P("x + 1")
    assert (sp.Rational(1, 2) * f).parent() is P
    assert sp.pi * f == f * sp.pi == ia.ClosedFormField()("pi") * f
    assert x * f == f * x == x**2 + x and f - x == 1 and (x + 1) / f == 1
    assert f**2 == (x + 1) ** 2 and f != x
    assert X("exp(x)") ** k == X("exp(k*x)") and sp.E ** X.gen() == X("exp(x)")
    with pytest.raises(TypeError, match="ClosedFormField"):
        f * k
    assert f(sp.pi) == sp.pi + 1 and sp.pi * x * f == sp.pi * (x**2 + x)
    with pytest.raises(ia.UndecidableError):
        f.__eq__(sp.sin(x) ** 2 + sp.cos(x) ** 2 + x)


@pytest.mark.parametrize(
    "f",
    [
        S(lambda n: n),
        T("Int(exp(x)/x)"),
        F.solution("x*D^2 + D + x", "log(x)"),
        ia.OperatorRing(P)("Int"),
        ia.OperatorRing(L)("1/x*D"),
        ia.GF(8).gen(),
        ia.GenericRing("f").gen(),
        PuiseuxLog(QQ).an_element(),
    ],
    ids=str,
)
def test_no_form(f):
    with pytest.raises(ia.UnsupportedError, match="has no form in SymPy") as caught:
        f.to_sympy()
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
    assert (sp.Integer(3) * f).parent() is (sp.Integer(3) + f).parent() is f.parent()


@pytest.mark.parametrize("text", ["0", "x^5", "exp(x)/x^2", "sin(x)^2/(1 - x)", "solution([x, 1, x], 1)", "x^3*exp(x)"])
def test_holonomic_round_trip(text):
    assert F(F(text).to_holonomic()) == F(text)


def test_holonomic_functions():
    assert F("x*exp(x)").to_holonomic().to_expr().equals(x * sp.exp(x))
    for e in (sp.exp(x) * sp.sin(x), sp.besselj(0, x), sp.cos(x) + 1):
        assert F(holonomic.expr_to_holonomic(e, x)) == F(e)
    for e in (sp.besselj(-3, 2 * x), sp.besseli(2, x)):
        assert F(e).truncate(8).to_sympy() == e.series(x, 0, 8).removeO()
    f = ia.DFiniteRing(K)("exp(k*x) + sqrt(2)")
    assert f.parent()(f.to_holonomic()) == f
    _, D = holonomic.DifferentialOperators(sp.QQ.old_poly_ring(x), "Dx")
    for L, x0, y0 in (
        (D**2 + 1, 0, [1]),
        (D - 1, 1, [1]),
        (D - 1, 0, None),
        (D - 1, 0, [1, 0]),
        (2 * x * D - 1, 0, [0]),
    ):
        with pytest.raises(ia.IdalgError):
            F(holonomic.HolonomicFunction(L, x, x0, y0))


@pytest.mark.parametrize("c", ["3/2", "k/(k + 1)", "sqrt(2)*pi"])
def test_differential_operators(c):
    A = ia.OperatorRing(ia.PolynomialRing(K))
    M = A(f"x*D^2 + {c}*x^2")
    assert A(M.to_sympy()) == M and A(M.to_sympy() * M.to_sympy()) == M * M
    assert A(A.zero().to_sympy()) == 0 and A(x) == A("x")
