"""A series says "no" only with a proof: not zero, not in this ring, no such value."""

import pickle
from fractions import Fraction

import pytest
import sympy

import idalg as ia
from categories import Element, Parent, Rings
from tests.catalog import L, P, X

S, T, H = ia.PowerSeriesRing(ia.QQ), ia.LaurentLogSeriesRing(ia.QQ), ia.HurwitzSeriesRing(ia.QQ)
WHOLE, COUNTING = ia.PowerSeriesRing(ia.ZZ), ia.HurwitzSeriesRing(ia.ZZ)
K = ia.ClosedFormField()


def derivatives_at_zero(text, n):
    f, x = sympy.sympify(text), sympy.Symbol("x")
    return [int(f.diff(x, k).subs(x, 0)) for k in range(n)]


@pytest.mark.parametrize("text", ["sinh(3*x)", "cosh(x + x^2)", "sinh(sin(x))*cosh(x)"])
def test_hyperbolic_functions_need_no_half(text):
    expected = derivatives_at_zero(text, 7)
    for constants in (ia.ZZ, ia.GF(2), ia.Zmod(12)):
        R = ia.HurwitzSeriesRing(constants)
        f = R(text)
        assert f[:7] == list(map(constants, expected)) == pickle.loads(pickle.dumps(f))[:7]
        assert R(str(f)) == f and R(str(f.derivative()))[:6] == f[1:7]


def test_hyperbolic_identities_and_definitions():
    assert COUNTING("2*cosh(x)") == COUNTING("exp(x) + exp(-x)") != COUNTING("2*cos(x)")
    for modulus in (2, 12):
        R = ia.HurwitzSeriesRing(ia.Zmod(modulus))
        assert R("cosh(x_3)^2 - sinh(x_3)^2") == 1 == R("cos(x_3)^2 + sin(x_3)^2")
    y = COUNTING.undefined()
    y.define(ia.cosh(y).integral())
    assert y[:8] == [0, 1, 0, 1, 0, 5, 0, 61]  # the inverse Gudermannian


@pytest.mark.parametrize("k", [2, 3, 6])
def test_a_root_in_a_definition_divides_only_by_its_index(k):
    R = ia.PowerSeriesRing(ia.GF(5))
    y = R.undefined()
    y.define((1 + R.gen() * y) ** ia.QQ(1, k))
    assert y[0] == 1 and (y**k).agrees_with(1 + R.gen() * y, 30)


@pytest.mark.parametrize(
    ("R", "text", "value"),
    [
        (WHOLE, "log((1 + x)*(1/(1 + x)))", "0"),
        (WHOLE, "cos(1/(1 - x) - 1/(1 - x))", "1"),
        (WHOLE, "(2*x + 4*x^2)/(2 + 4*x)", "x"),
        (H, "x^2/(x - x^2)", "x/(1 - x)"),
        (H, "(x^3)^(1/3)", "x"),
        (T, "(log(x)^2 - sin(x)^2)/(x*log(x) + x*sin(x))", "(log(x) - sin(x))/x"),
        (T, "sqrt(Int(2*x*exp(x^2)) - exp(x^2) + 1)", "0"),
        (ia.LaurentLogSeriesRing(K), "sin(I*log(x))", "I*(x - 1/x)/2"),
        (ia.PowerSeriesRing(K), "sqrt((x - 2)^2)", "2 - x"),
    ],
)
def test_what_exists_is_found(R, text, value):
    assert R(text).agrees_with(value, 12)


@pytest.mark.parametrize(
    ("R", "text"),
    [
        (WHOLE, "3/(3 + 3*x)"),
        (COUNTING, "(exp(x) + exp(-x))/2"),
        (COUNTING, "sqrt(x^2)"),
        (COUNTING, "sqrt(1 + 2*x)"),
        (ia.PowerSeriesRing(ia.Zmod(25)), "sqrt((5 + x)^2)"),
        (ia.HurwitzSeriesRing(ia.GF(3)), "x*exp(x)/x"),
        (T, "sqrt((1 + log(x))^2)"),
    ],
)
def test_what_exists_is_not_denied(R, text):
    with pytest.raises(ia.UnsupportedError):
        R(text)


@pytest.mark.parametrize(
    ("R", "text"),
    [
        (WHOLE, "exp(6*x)"),
        (WHOLE, "2/(2 + x)"),
        (WHOLE, "x/2"),
        (S, "sin(x)/x^2"),
        (WHOLE, "(2 + x)/x"),
        (ia.PowerSeriesRing(ia.GF(5)), "log(1 + x)"),
        (ia.HurwitzSeriesRing(ia.GF(3)), "sqrt(x)"),
        (H, "sqrt(x^3)"),
        (T, "(log(x)^2 + 1)/log(x)"),
        (T, "sqrt(log(x))"),
    ],
)
def test_what_does_not_exist(R, text):
    with pytest.raises(ia.DomainError):
        R(text)


def test_membership_needs_a_proof():
    zero = "Int(3*x^2*exp(x^3)) - exp(x^3) + 1"
    assert P(S(f"{zero} + x^2")) == P("x^2") and L(T(f"({zero} + x)*log(x)/x^3")) == L("log(x)/x^2")
    assert ia.ExponentialPolynomialRing(K)(S("x*cos(x)")) == ia.ExponentialPolynomialRing(K)("x*cos(x)")
    assert ia.HurwitzSeriesRing(ia.GF(3))("1/(1 + x)") in ia.HurwitzPolynomialRing(ia.GF(3))
    for f, ring in ((S("1/(1 - x)"), X), (S("sin(x)"), X), (S("log(1 - x)"), P), (T("log(x)*exp(x)"), L)):
        assert f not in ring
    for f in (S(lambda n: int(n == 2)), T(lambda n: int(n < 200)) / T.gen()):
        with pytest.raises(ia.UndecidableError):
            L(f)


def test_a_polynomial_of_high_degree_in_disguise():
    assert P(S("Int(1/(1 + x)) - log(1 + x) + x^300")) == P("x^300")


class Gaussian(Element):
    def __init__(self, parent, a, b=0):
        self._parent, self.a, self.b = parent, Fraction(a), Fraction(b)

    def _add_(self, other):
        return Gaussian(self._parent, self.a + other.a, self.b + other.b)

    def _mul_(self, other):
        return Gaussian(self._parent, self.a * other.a - self.b * other.b, self.a * other.b + self.b * other.a)

    def _inverse_(self):
        norm = self.a**2 + self.b**2
        return Gaussian(self._parent, self.a / norm, -self.b / norm)

    def _root_(self, n):
        return Gaussian(self._parent, -2) if (self, n) == (4, 2) else super()._root_(n)

    def _eq_(self, other):
        return (self.a, self.b) == (other.a, other.b)

    def _hash_(self):
        return hash((self.a, self.b))

    def _repr_(self):
        return f"({self.a} + {self.b}*i)"


class Gaussians(Parent):
    """A field that holds a root of −1 and does not say so."""

    def __init__(self):
        super().__init__(ia.QQ, Rings().Field().ContainingRationals())

    def _from_constant(self, c):
        return Gaussian(self, Fraction(*c._as_fraction()))


def test_waves_are_independent_of_exponentials_only_where_there_is_no_i():
    i, x = Gaussian(Gaussians(), 0, 1), ia.PowerSeriesRing(Gaussians()).gen()
    with ia.limits(search=16), pytest.raises(ia.UndecidableError):
        ia.exp(i * x) == ia.cos(x) + i * ia.sin(x)  # noqa: B015
    R = ia.PowerSeriesRing(ia.NumberField("w^2 - 3", "w"))
    with ia.limits(search=1):
        assert R("cos(w*x)") != R("exp(w*x) - w*x")


@pytest.mark.parametrize(("constants", "i"), [(K, "I"), (ia.NumberField("w^4 + 1", "w"), "w^2")], ids=str)
def test_eulers_formula(constants, i):
    R = ia.PowerSeriesRing(constants)
    assert R(f"cos({i}*x)") == R("cosh(x)") and R(f"sin({i}*x)") == R(f"{i}*sinh(x)")
    assert R(f"exp({i}*x)") == R(f"cos(x) + {i}*sin(x)")


def test_a_root_keeps_its_branch_in_other_constants():
    f = S("sqrt(4 + x)")
    assert ia.sqrt(Gaussians()(4)) == -2
    assert ia.PowerSeriesRing(Gaussians())(f)[:3] == f[:3]


@pytest.mark.parametrize("text", ["Int(1/({0}*cos({0}*x) + exp({0}*x)))", "exp(sin({0}*x)/(2 + exp(-{0}*x)))"])
def test_nothing_depends_on_how_a_constant_is_written(text):
    R = ia.PowerSeriesRing(K)
    f, g = (R(text.format(c)) for c in ("(sqrt(2) - 1)", "(1/(1 + sqrt(2)))"))
    assert f == g and str(f - g) == "0"
    assert hash(R("sin((1 - sqrt(2))*x)")) == hash(R("-sin(x/(1 + sqrt(2)))"))


@pytest.mark.parametrize(
    "R",
    [ia.PowerSeriesRing(ia.Zmod(12)), ia.HurwitzSeriesRing(ia.Zmod(4)), ia.HurwitzSeriesRing(ia.GF(3)), COUNTING, H],
)
def test_cancelled_formulas_have_the_same_coefficients(R):
    for text in ("(1 + 6*x)^2/(1 + 6*x + 4*x^2)", "(1 - x^2)/(1 + x)/(1 + 2*x + x^2)", "x^2/(1 + x^3) - 2/(1 + x)"):
        f = R(text)
        assert R(str(f))[:12] == f[:12] and R(str(f.derivative()))[:12] == f.derivative()[:12]


def test_a_series_equals_its_definition():
    y = S.undefined()
    y.define(1 + S.gen() * y**3)
    assert y == 1 + S.gen() * y**3 and y.agrees_with(1, 1) and not y.agrees_with(2, 1)


def test_an_undefined_series_answers_nothing():
    y, z = S.undefined(), S.undefined(valuation=2)
    assert len((ia.OperatorRing(S)("Int") * y.derivative()).terms()) == 1
    z.define(S.gen() + z.integral())
    for attempt in (y.is_unit, lambda: z == S.gen() + z.integral()):
        with pytest.raises(ia.DomainError):
            attempt()


@pytest.mark.parametrize(
    "steps", [[], [("exp", [1])], [("polynomial", [], [0, 1]), ("cos", [0]), ("shift", [1], -2)]], ids=len
)
def test_bad_steps(steps):
    with pytest.raises(ia.DomainError):
        S.from_steps(steps)


def test_a_vanishing_derivative_proves_nothing_without_the_first_coefficients():
    for n in range(5):
        assert S(f"Int(2*x*exp(x^2)) - exp(x^2) + 1 + x^{n}").valuation() == n
        with ia.limits(search=1):
            f = S(f"Int(2*x*exp(x^2)) - exp(x^2) + 1 + x^{n}")
            assert not f._is_proved_zero()
    R = ia.PowerSeriesRing(ia.GF(11))
    assert R("(1 + x^11)^(1/2)") != 1
