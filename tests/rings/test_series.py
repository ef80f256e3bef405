import pickle
from fractions import Fraction
from math import comb, factorial

import flint
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import idalg as ia
from tests.catalog import XC, L, P, X, elements, operators

S, T, H = ia.PowerSeriesRing(ia.QQ), ia.LaurentLogSeriesRing(ia.QQ), ia.HurwitzSeriesRing(ia.QQ)
LAZY = [S, T, H, ia.HurwitzSeriesRing(ia.GF(2)), ia.HurwitzSeriesRing(ia.Zmod(12)), ia.MatrixRing(S, 2)]


def fibonacci(n):
    return int(flint.fmpz.fib_ui(n))


@pytest.mark.parametrize("R", [*LAZY, ia.PowerSeriesRing(ia.GF(3)), ia.HurwitzSeriesRing(ia.ZZ)], ids=str)
def test_laws(R):
    report = ia.TestSuite(R, samples=16).run()
    assert report.passed > 20 * report.undecided


@pytest.mark.parametrize("R", LAZY, ids=str)
@given(data=st.data())
def test_operators_compose(R, data):
    A = ia.OperatorRing(R)
    K, M, N = (data.draw(operators(A)) for _ in range(3))
    f = data.draw(elements(R))
    assert (K * M)(f).agrees_with(K(M(f)), 8)
    assert ((K * M) * N)(f).agrees_with((K * (M * N))(f), 8)


def expressions():
    """Texts of power series. The argument of a function has the constant term that keeps it rational."""
    patterns = ["exp(x*({}))", "sin(x*({}))", "cos(x*({}))", "log(1 + x*({}))", "sqrt(4 + x*({}))", "1/(2 - x*({}))"]
    return st.recursive(
        st.sampled_from(["x", "1", "(2 - x)", "x^2", "(-1/3)"]),
        lambda inner: (
            st.builds(str.format, st.sampled_from([*patterns, "Int({})", "D({})", "(1 + x*({}))^(1/3)"]), inner)
            | st.builds("({} {} {})".format, inner, st.sampled_from("+-*"), inner)
        ),
        max_leaves=4,
    )


def by_flint(text, n):
    before, flint.ctx.cap = flint.ctx.cap, n + 20
    series = flint.fmpq_series
    names = {name: lambda f, name=name: getattr(f, name)() for name in ("exp", "sin", "cos", "log")}
    names |= {"sqrt": lambda f: 2 * (f / 4).sqrt(), "x": series([0, 1]), "one": series([1])}
    names |= {"Int": lambda f: (f * series([1])).integral(), "D": lambda f: (f * series([1])).derivative()}
    code = text.replace("^(1/3)", ".log().__truediv__(3).exp()").replace("(-1/3)", "(-one/3)").replace("^", "**")
    try:
        value = eval(code, names) * series([1])
        return [value[k] for k in range(n)]
    finally:
        flint.ctx.cap = before


@given(expressions(), expressions())
def test_expansions_and_formulas_agree_with_flint(left, right):
    text = f"({left})*({right})"
    expected = by_flint(text, 25)
    f = S(text)
    assert [f[k] for k in range(25)] == expected == S(H(f))[:25] == T(text)[:25]
    assert H(text)[:25] == [c * factorial(k) for k, c in enumerate(expected)]
    if "O(" not in str(f):
        assert S(str(f))[:25] == expected == T(str(T(text)))[:25]
    assert pickle.loads(pickle.dumps(f))[:25] == expected


@given(expressions())
def test_functions_inside_a_definition_agree_with_those_outside(text):
    y = S.undefined()
    pattern = "exp({0}) + sin({0})*cos({0}) + log(1 + {0}) + sqrt(1 + {0}) + 1/(1 - {0})"
    g = y.integral()
    y.define(S(text) + ia.exp(g) + ia.sin(g) * ia.cos(g) + ia.log(1 + g) + ia.sqrt(1 + g) + 1 / (1 - g))
    known = S(y[:20]).integral().truncate(21)
    assert y.agrees_with(S(text) + S(pattern.format(f"({known})")), 20)


def test_recursive_definitions():
    catalan, tree, s, c = S.undefined(), S.undefined(valuation=1), S.undefined(), S.undefined()
    catalan.define(1 + S.gen() * catalan**2)
    tree.define(S.gen() * S("exp(x)")(tree))
    s.define(c.integral())
    c.define(1 - s.integral())
    assert catalan[:200] == [comb(2 * n, n) // (n + 1) for n in range(200)]
    assert tree[1:20] == [Fraction(n ** (n - 1), factorial(n)) for n in range(1, 20)]
    assert s.agrees_with("sin(x)", 40)
    assert catalan == 1 + S.gen() * catalan**2
    assert s.derivative(2) == -s
    assert pickle.loads(pickle.dumps(s * catalan)).agrees_with(s * catalan, 20)


def test_a_recursive_hurwitz_series():
    R = ia.HurwitzSeriesRing(ia.ZZ)
    y = R.undefined()
    y.define((1 + y * y).integral())
    assert y[:8] == [0, 1, 0, 2, 0, 16, 0, 272]


def test_bad_definitions():
    y, z = S.undefined(), S.undefined(valuation=1)
    with pytest.raises(ia.DomainError, match="undefined"):
        y[0]
    with pytest.raises(pickle.PicklingError, match="undefined"):
        pickle.dumps(y)
    y.define(1 + y * y)
    z.define(1 + z.integral())
    for attempt, message in ((lambda: y[3], "circular"), (lambda: y.define(1), "already"), (lambda: z[1], "valuation")):
        with pytest.raises(ia.DomainError, match=message):
            attempt()


def test_a_function_may_use_its_own_series():
    f = S(lambda n: (f * f)[n - 1] if n else 1)
    assert f[40] == comb(80, 40) // 41


def test_a_long_chain_needs_no_stack():
    f, x = S(fibonacci), S.gen()
    for k in range(5000):
        f = x * f + k
    assert f[:3] == [4999, 4998, 4997]
    assert pickle.loads(pickle.dumps(f))[2] == 4997


@pytest.mark.parametrize("interruption", [RuntimeError, KeyboardInterrupt])
def test_an_interruption_leaves_a_series_right(interruption):
    pending = [interruption]

    def ones(n):
        if n == 40 and pending:
            raise pending.pop()
        return 1

    y = S.undefined()
    y.define(1 + S.gen() * y * S(ones))
    f = 1 / S(ones) + y
    with pytest.raises(interruption):
        [f[n] for n in range(60)]
    assert f.agrees_with("1 - x + (1 - x)/(1 - 2*x)", 60)


def test_running_ahead_hides_no_error_and_raises_none_early():
    square = S(lambda n: 1 // (50 - n)) ** 2
    assert [square[n] for n in range(50)] == [0] * 50
    with pytest.raises(ZeroDivisionError):
        square[50]


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("sin(x)^2 + cos(x)^2", "1"),
        ("sin(2*x)/x", "2*sin(x)*cos(x)/x"),
        ("exp(x/(1 - x))*exp(-x/(1 - x))", "1"),
        ("1/(1 - x) + 1/(1 + x)", "2/(1 - x^2)"),
        ("Int(1/(1 + x))", "log(1 + x)"),
        ("Int(exp(x)*sin(x))", "(1 + exp(x)*(sin(x) - cos(x)))/2"),
        ("sqrt(1 + x)^4*sqrt(1/(1 - x))^2", "(1 + x)^2/(1 - x)"),
        ("exp(2*log(cos(x)))", "cos(x)^2"),
        ("Int(x*exp(x^2))", "(exp(x^2) - 1)/2"),
    ],
)
@pytest.mark.parametrize("R", [S, T], ids=str)
def test_formulas_prove_equalities(R, left, right):
    assert R(left) == R(right) == R(str(R(left)))
    assert R(left) != R(right) + R.gen() ** 100


def test_closed_forms_are_decidable_far_out():
    assert S("exp(x)") != S("exp(x) + x^100000")
    assert {S("(1 - x^2)/(1 - x)"), P("1 + x"), T("x + 1"), H("1 + x")} == {P("1 + x")}
    assert hash(S("exp(x)^2")) == hash(X("exp(2*x)"))
    assert L(T("sin(x)^2/x + cos(x)^2/x")) == L("1/x")


def test_equality_never_guesses():
    f, g = S(fibonacci), S(lambda n: int(n == 1000))
    assert f * g - g * f == 0
    for attempt in (lambda: g == 0, lambda: 1 / T(g), lambda: f == S("x/(1 - x - x^2)")):
        with pytest.raises(ia.UndecidableError, match="agrees_with"):
            attempt()
    with ia.limits(search=1024):
        assert g != 0
    with pytest.raises(TypeError, match="unhashable"):
        hash(f)
    with pytest.raises(pickle.PicklingError, match="top level"):
        pickle.dumps(g)
    assert str(g) == "O(x^8)"
    assert str(ia.OperatorRing(S).gen() * g) == "O(x^8)*D + O(x^8)"


def test_operators_combine_what_is_proved():
    _, Int, _ = ia.OperatorRing(S).gens()
    f, g, ones = S(fibonacci), S("1/(1 - x)"), S(lambda n: 1)
    assert Int * (2 * f + g) == 2 * Int * f + Int * g
    assert Int * S("x/(1 - x)") == Int * g - Int
    assert len(((f * Int) ** 6).terms()) <= 2**5
    assert (Int * ones).agrees_with(Int * g, 30) and not (Int * ones).agrees_with(Int * (g + S.gen() ** 29), 30)
    with pytest.raises(ia.UndecidableError):
        Int * ones == Int * g  # noqa: B015
    assert ia.OperatorRing(T)("E*sin(x)^2*Int + E*cos(x)^2*Int") == 0


@pytest.mark.parametrize(("R", "lazy"), [(P, S), (X, S), (L, T), (X, T), (X, H), (H, S), (S, T)], ids=str)
@given(data=st.data())
def test_coercions_commute_with_the_calculus(R, lazy, data):
    f, g = data.draw(elements(R)), data.draw(elements(R))
    assert lazy.has_coerce_map_from(R)
    assert lazy((f * g).derivative()).agrees_with((lazy(f) * lazy(g)).derivative(), 12)
    assert lazy((f * g).integral()).agrees_with((lazy(f) * lazy(g)).integral(), 12)


def test_rings_that_integrate_otherwise_do_not_coerce():
    assert not S.has_coerce_map_from(XC) and not S.has_coerce_map_from(L)
    assert (L("1/x") * S("exp(x)")).parent() is T


def test_laurent_series_agree_with_sympy():
    x = sympy.Symbol("x", positive=True)
    for text in ("log(sin(x))/(1 - cos(x))", "sqrt(x^2 + x^3)/x^4", "exp(x - 2*log(x))"):
        assert T(text).truncate(3) == L(str(sympy.sympify(text, {"x": x}).series(x, 0, 3).removeO().expand()))
    assert T("1/sin(x)")(T("x^2 + x^3")).agrees_with("1/sin(x^2 + x^3)", 9)


@pytest.mark.parametrize(
    ("R", "text"),
    [(S, "1/x"), (S, "log(x)"), (S, "exp(1 + x)"), (S, "sqrt(x)"), (T, "1/log(x)"), (T, "exp(1/x)"), (S, "1 + O(x)")],
)
def test_what_is_no_series(R, text):
    with pytest.raises(ia.DomainError):
        R(text)


def test_a_late_term_that_the_formula_shows_is_found():
    assert S("exp(x) + x^300*exp(x^2)") != S("exp(x)")


def test_roots_are_plain_and_need_no_stack():
    assert str(S("sqrt(x^2)")) == "x"
    f = S("1 + x")
    for _ in range(1200):
        f = ia.sqrt(f)
    assert f(S("x + x^2"))[1] == Fraction(1, 2**1200)


@pytest.mark.parametrize(
    ("R", "text", "reduced"),
    [
        (ia.PowerSeriesRing(ia.QQ), "(4 - x^2)/(2 + 3*x + x^2)", "(2 - x)/(1 + x)"),
        (ia.PowerSeriesRing(ia.ZZ), "(1 - 4*x^2)/(1 + 3*x + 2*x^2)", "(1 - 2*x)/(1 + x)"),
        (ia.PowerSeriesRing(ia.GF(5)), "(1 + x^2)/(2 + 3*x + x^2)", "(3 + x)/(1 + x)"),
        (ia.PowerSeriesRing(ia.ClosedFormField("a")), "(a^2 - x^2)/(a + a*x + x + x^2)", "(a - x)/(1 + x)"),
        (ia.HurwitzSeriesRing(ia.QQ), "(4 - x^2)/(2 + 3*x + x^2)", "(2 - x)/(1 + x)"),
        (ia.LaurentLogSeriesRing(ia.QQ), "log(x)*(x + 1)/(x^3 - x)", "log(x)/(x^2 - x)"),
        (ia.PowerSeriesRing(ia.QQ), "1/(1 - x^2) - 1/(4 + 6*x + 2*x^2)", "3/2/(1 - x)/(2 + x)"),
        (ia.PowerSeriesRing(ia.QQ), "(exp(2*x) - x^2)/(exp(2*x) + 2*x*exp(x) + x^2)", "(exp(x) - x)/(exp(x) + x)"),
        (ia.PowerSeriesRing(ia.QQ), "(1 + exp(x/2))/(2 + 3*exp(x/2) + exp(x))", "1/(2 + exp(x/2))"),
        (ia.PowerSeriesRing(ia.QQ), "(2*exp(exp(x) - 1) + 2)/((exp(exp(x) - 1) + 1)*(1 + x))", "2/(1 + x)"),
        (ia.PowerSeriesRing(ia.QQ), "cos(x)/(cos(x) + x*cos(x))", "1/(1 + x)"),
    ],
)
def test_common_factors_cancel(R, text, reduced):
    f = R(text)
    assert R(str(f)).agrees_with(f, 10)
    assert str(f) == str(R(reduced))


def test_waves_do_not_depend_on_how_the_angle_is_written():
    K = ia.ClosedFormField()
    t = ia.PowerSeriesRing(K).gen()
    a, b = K("1 - exp(-1/10^10)"), K("1 - 1/exp(1/10^10)")
    assert ia.cos(a * t) == ia.cos(b * t) == ia.cos(-b * t)
    assert ia.sin(a * t) == -ia.sin(-b * t) != ia.sin(-b * t)


def test_high_derivatives_of_a_series_without_formula_stay_related():
    f = ia.PowerSeriesRing(ia.QQ)(lambda n: n**3 + 1)
    assert (2 * f).derivative(15) == 2 * f.derivative(15)
