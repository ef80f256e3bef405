import pickle
import subprocess
import sys

import mpmath as mp
import numpy as np
import pytest
from flint import arb

import idalg as ia

QQ, K, F = ia.QQ, ia.ClosedFormField("a, k"), ia.ParameterField(ia.QQ, "a, k")
posed = ia.BoundaryProblem.from_equations
P = ia.PolynomialRing(K)

# A ring, a formula with the parameter k, and the same function for k = 2.
CASES = [
    (lambda: P, "k*x^3 - pi", lambda x: 2 * x**3 - mp.pi),
    (lambda: ia.LaurentLogRing(F), "log(x)^2/(k*x)", lambda x: mp.log(x) ** 2 / (2 * x)),
    (lambda: ia.ExponentialPolynomialRing(K), "x*sin(k*x)/sinh(k)", lambda x: x * mp.sin(2 * x) / mp.sinh(2)),
    (lambda: ia.RationalFunctionField(F), "1/(k*x^2 + 1)", lambda x: 1 / (2 * x**2 + 1)),
    (lambda: ia.HurwitzPolynomialRing(F), "k*x_3", lambda x: x**3 / 3),
    (lambda: ia.PowerSeriesRing(F), "sqrt(1 + k*x)/(1 - x)", lambda x: mp.sqrt(1 + 2 * x) / (1 - x)),
    (lambda: ia.HurwitzSeriesRing(F), "exp(k*x_2)", lambda x: mp.exp(x**2)),
    (lambda: ia.LaurentLogSeriesRing(F), "exp(k*x)*log(x)/x", lambda x: mp.exp(2 * x) * mp.log(x) / x),
    (lambda: ia.HyperlogarithmRing(F), "polylog(2, -k*x)", lambda x: mp.polylog(2, -2 * x).real),
    (lambda: ia.DFiniteRing(F), "Int(exp(-k*x^2))", lambda x: mp.sqrt(mp.pi / 8) * mp.erf(mp.sqrt(2) * x)),
    (
        lambda: ia.SmoothFunctionRing(parameters="k"),
        "Int(exp(sin(k*x)))",
        lambda x: mp.quad(lambda t: mp.exp(mp.sin(2 * t)), [0, x]),
    ),
    (lambda: P.with_evaluation(P.evaluation_at("k")), "Int(x)", lambda x: x**2 / 2 - 2),
]


@pytest.mark.parametrize(("ring", "text", "expected"), CASES, ids=[case[1] for case in CASES])
def test_values_agree_with_mpmath(ring, text, expected):
    generic = ring()(text)
    with pytest.raises(ia.DomainError, match="depends on k"):
        generic.n(1)
    f, xs = generic.subs(k=2), np.array([[0.1, 0.75], [1.5, 3.0]])
    with mp.workdps(40):
        assert abs(mp.mpf(f.n("3/2", digits=30).str(35, radius=False)) / expected(mp.mpf(1.5)) - 1) < 1e-29
        values = f.n(xs)
        assert values.dtype == float and values.shape == xs.shape
        assert values.ravel() == pytest.approx([float(expected(mp.mpf(x))) for x in xs.flat], rel=3e-16, abs=0)


def test_a_hyperlogarithm_at_many_points():
    f, xs = ia.HyperlogarithmRing(QQ)("polylog(2, x)/x + atan(x)"), np.linspace(-3, 0.875, 32)
    assert f.n(xs) == pytest.approx([float(f.n(x)) for x in xs], rel=3e-16, abs=0)
    with pytest.raises(ia.DomainError, match="meets a pole"):
        f.n(xs + 1)


def test_a_transseries_has_the_real_values_of_its_formula():
    T = ia.TransseriesField(QQ)
    assert float(T("sqrt(1 + x)*log(log(x))").n(8)) == pytest.approx(3 * np.log(np.log(8)))
    for text, point in (("log(log(x))", 0.5), ("Int(exp(x^2))", 3)):
        with pytest.raises(ia.UnsupportedError):
            T(text).n(point)


def test_cancellation_and_zeros():
    f = ia.ExponentialPolynomialRing(K)("sin(x) - x*cos(x)")
    assert f.n([1e-100, 0]).tolist() == [pytest.approx(1e-300 / 3, rel=1e-15, abs=0), 0]
    assert (3 * f.n("1e-2000") * arb(10) ** 6000).str(12, radius=False) == "1.00000000000"
    assert (f - f(1)).n(1.0).is_zero() and ia.PowerSeriesRing(QQ)("sin(x)").n("pi").is_zero()
    unproved = ia.SmoothFunctionRing()("gamma(1 + x)*gamma(1 - x)*sin(pi*x) - pi*x").n(0.3)
    assert unproved.contains(0) and unproved.rad() < 1e-300


def test_complex_values_and_matrices():
    assert ia.LaurentLogRing(QQ)("log(x)").n([1, -1, 1j]) == pytest.approx([0, np.pi * 1j, np.pi / 2 * 1j])
    M = ia.MatrixRing(P, 2)("[[k, x], [0, x^2]]").subs(k=5)
    assert M.n([2, 3]).tolist() == [[[5, 2], [0, 4]], [[5, 3], [0, 9]]]
    assert M.n(3)[0][1] == M(3).n()[0][1] == 3


@pytest.mark.parametrize(
    ("f", "point", "error", "message"),
    [
        (lambda: ia.RationalFunctionField(QQ)("1/(3*x - 1)"), "1/3", ia.DomainError, "pole"),
        (lambda: ia.LaurentLogRing(QQ)("1/x"), [1, 0], ia.DomainError, "singular at 0"),
        (lambda: ia.PowerSeriesRing(QQ)("sqrt(1 - x + x^2/5)"), [1, 4], ia.UnsupportedError, "branch point"),
        (lambda: ia.PowerSeriesRing(QQ)(lambda n: n), 0.1, ia.UnsupportedError, "partial sum"),
        (lambda: ia.SmoothFunctionRing()("Int(exp(x)/(1 - x)^2)"), [0, 2], ia.DomainError, "vanishes"),
        (lambda: ia.SmoothFunctionRing(functions="f")("Int(f(x))"), 1, ia.DomainError, "unspecified"),
        (lambda: ia.PolynomialRing(ia.GF(5)).gen(), 1, ia.DomainError, "characteristic"),
        (lambda: P("x^2"), [1e200], ia.LimitError, "too large"),
        (P.gen, float("inf"), ia.DomainError, "finite"),
        (P.gen, "a", ia.DomainError, "depends on a"),
        (P.gen, [1, [2]], TypeError, "a point is"),
    ],
)
def test_refusals(f, point, error, message):
    with pytest.raises(error, match=message):
        f().n(point)


def test_subs_is_simultaneous_and_exact():
    f = ia.ExponentialPolynomialRing(K)("(exp(a*x) - exp(k*x))/(a - k) + a")
    assert f.subs(a="k", k="a") == f + K("k - a")
    assert f.subs(a="0.1", k=0) == f.parent()("10*(exp(x/10) - 1) + 1/10")
    for values, error in (({"a": "k"}, ia.DomainError), ({"a": 0.5}, TypeError), ({"x": 1}, ia.DomainError)):
        with pytest.raises(error):
            f.subs(**values)


def test_subs_notices_a_pole_that_moves():
    constants = ia.SmoothFunctionRing(parameters="k").base_ring()
    assert constants("integral(1/(t - k), t, 0, 2)").subs(k=4) == constants("-log(2)")
    for f, k in ((constants("integral(1/(t - k), t, 0, 2)"), 1), (ia.DFiniteRing(F)("Int(exp(x)/(k + x))"), 0)):
        with pytest.raises(ia.DomainError):
            f.subs(k=k)


def test_subs_in_a_series_without_a_formula():
    assert ia.PowerSeriesRing(F)(lambda n: F("k") ** n).subs(k=2)[20] == 2**20


def test_subs_commutes_with_the_action():
    R = P.with_evaluation(P.evaluation_at("a"))
    L, f = ia.OperatorRing(R, {"F": R.evaluation_at("k")})("k*D + x*F*Int*(x - a) + E"), R("x^2 + k")
    assert L.subs(a=1, k=3)(f.subs(a=1, k=3)) == L(f).subs(a=1, k=3)
    with pytest.raises(ia.UnsupportedError, match="function of Python"):
        ia.OperatorRing(P, {"F": lambda f: f(K("k"))})("F").subs(k=1)


def test_green_functions():
    generic = posed("u'' - k^2*u = f(x)", "u(0) = 0", "u(L) = 0").green_function()
    with pytest.raises(ia.DomainError, match="depends on L, k"):
        generic.n(1, 1)
    g, xs = generic.subs(k=20, L=3), np.linspace(0, 3, 7)
    x, t = xs[:, None], xs
    expected = -np.sinh(20 * np.minimum(x, t)) * np.sinh(20 * (3 - np.maximum(x, t))) / (20 * np.sinh(60))
    assert g.n(x, t) == pytest.approx(expected, rel=1e-13, abs=0)
    assert g.n(3, 0.1).is_zero() and g.n("1/2", 1).overlaps(g("1/2", 1).n())
    assert pickle.loads(pickle.dumps(g)) == g


def test_subs_puts_the_points_of_a_green_function_in_order():
    g = posed("u'' = f(x)", "u(0) = 0", "u(a) = u(1)").green_function().subs(a="1/2")
    direct = posed("u'' = f(x)", "u(0) = 0", "u(1/2) = u(1)").green_function()
    xs = np.linspace(0, 1, 6)
    assert g.points() == direct.points() and (g.n(xs[:, None], xs) == direct.n(xs[:, None], xs)).all()


def test_an_exact_value_enlarges_the_constants_and_a_functional_does_not():
    R = ia.ExponentialPolynomialRing(F)
    assert R("exp(k*x)")("pi") == K("exp(k*pi)") and ia.LaurentLogRing(QQ)("log(x)")(6) == K("log(2) + log(3)")
    with pytest.raises(ia.DomainError):
        R.evaluation_at(1)(R("exp(x)"))
    with pytest.raises(TypeError, match=r"f\.n\(0\.5\)"):
        R.gen()(0.5)


def test_sympy_and_numpy_load_on_first_use():
    code = "import idalg, sys; idalg.PolynomialRing(idalg.QQ).gen().n(0.5); print({'sympy', 'numpy'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b"set()"


@pytest.mark.parametrize("constants", [K, F])
@pytest.mark.parametrize("make", [ia.RationalFunctionField, ia.HyperlogarithmRing, ia.DFiniteRing])
def test_a_value_may_lower_the_degree_of_a_denominator(make, constants):
    ring = make(constants)
    assert ring("1/(k*x + 1)").subs(k=0) == 1
    assert ring("(x + a)/(k^2*x^2 + k*x + 2) + 1/x").subs(k=0) == ring("(x + a)/2 + 1/x")
    for text, values in [("1/(k*x + k)", {"k": 0}), ("1/(k*x + a)", {"k": 0, "a": 0})]:
        with pytest.raises(ia.DomainError, match="denominator vanishes"):
            ring(text).subs(**values)


def test_a_coefficient_of_a_special_function_may_lose_its_pole():
    ring = ia.DFiniteRing(F)
    assert ring("exp(a*x)/(k*x + 1)").subs(k=0, a=2) == ring("exp(2*x)")
    with pytest.raises(ia.DomainError, match="denominator vanishes"):
        ring("Int(exp(x)/(x + k))").subs(k=0)


def test_an_array_keeps_a_tiny_imaginary_part():
    (value,) = ia.ExponentialPolynomialRing(K)("1 + I*(exp(x) - 1 - x)").n([1e-30])
    with mp.workdps(100):
        assert value.imag == pytest.approx(float(mp.expm1(1e-30) - 1e-30), rel=1e-15, abs=0)


@pytest.mark.parametrize(
    ("text", "point", "expected"),
    [
        ("solution([x, 1, x], 1)", 30, mp.j0),
        ("D(solution([x, 1, x], 1))", 1 + 2j, lambda x: -mp.j1(x)),
        ("Int(sin(x)/x)", -7, mp.si),
        ("solution([-x, 0, 1], 1)", -5, lambda x: mp.hyp0f1(mp.mpf(2) / 3, x**3 / 9)),
        ("solution([-1/4, 1 - 2*x, x - x^2], 1)", -3, lambda x: mp.hyp2f1(0.5, 0.5, 1, x)),
        ("solution([-1/4, 1 - 2*x, x - x^2], 1)", 2 + 0.5j, lambda x: mp.hyp2f1(0.5, 0.5, 1, x)),
    ],
)
def test_values_by_the_annihilator(text, point, expected):
    f = ia.DFiniteRing(QQ)(text)
    with mp.workdps(50):
        value, exact = f.n(point, digits=30), expected(mp.mpmathify(point))
        for part, right in [(value.real, exact.real), (value.imag, exact.imag)]:
            assert abs(mp.mpf(part.mid().str(45, radius=False)) - right) < 1e-29 * abs(exact)
    assert f.n([0, point]).tolist() == pytest.approx([float(f(0)), complex(exact)], rel=1e-15)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("solution([-1/4, 1 - 2*x, x - x^2], 1)", "on or very near the way"),
        ("solution([x, 1, x], log(x))", "logarithm"),
        ("solution([1, 3*x - 1, x^2], 1)", "irregular"),
    ],
)
def test_what_the_annihilator_does_not_certify(text, reason):
    with pytest.raises(ia.UnsupportedError, match=reason):
        ia.DFiniteRing(QQ)(text).n(2)
