"""A ring with another evaluation keeps all that does not depend on the integration, and nothing that does."""

import pickle

import pytest

import idalg as ia
from idalg import QQ

P = ia.PolynomialRing(QQ)
WAVES = ia.ExponentialPolynomialRing(ia.ClosedFormField())
SERIES = ia.PowerSeriesRing(QQ)


def tilted(f):
    return f.evaluation() + f.derivative().evaluation()


def other(ring):
    return ring.with_evaluation(tilted)


class Monomials(ia.BasisRing):
    class Element(ia.BasisRing.Element):
        def doubled(self, *, plus=0):
            return 2 * self + plus

        @property
        def halves(self):
            return {"low": [self / 2], "high": (self / 2,)}

        def mapped(self, fn):
            return fn(self)

        def mean(self):
            return self._area()

        def _area(self):
            return sum(f.integral() for f in [self])

    def one_basis(self):
        return 0

    def some_basis(self):
        return [1, 2]

    def product_on_basis(self, m, n):
        return {m + n: 1}

    def derivative_on_basis(self, n):
        return {n - 1: n}

    def integral_on_basis(self, n):
        return {n + 1: QQ(1, n + 1)}


RINGS = [
    P,
    WAVES,
    SERIES,
    ia.HurwitzPolynomialRing(ia.GF(5)),
    ia.MatrixRing(P, 2),
    ia.HyperlogarithmRing(QQ),
    ia.DFiniteRing(QQ),
    ia.TransseriesField(QQ),
    Monomials(QQ),
    P.with_evaluation(P.evaluation_at(1)),
]


@pytest.mark.parametrize("ring", RINGS, ids=str)
def test_all_names_are_offered_and_only_the_integration_is_new(ring):
    S, f = other(ring), ring.some_elements()[1] + 1
    for plain, induced in ((ring, S), (f, S(f))):
        assert {name for name in dir(plain) if not name.startswith("_")} <= set(dir(induced))
    assert (str(S(f)), ia.latex(S(f))) == (str(f), ia.latex(f))
    assert ring(S(f) * S(f).derivative()) == f * f.derivative()
    assert ring(S(f).integral()) == f.integral() - tilted(f.integral()) != f.integral()
    assert ring(S.one().integral()) == ring(S("Int(1)"))


def test_polynomials_divide_and_factor():
    S = P.with_evaluation(P.evaluation_at(1))
    f, x = S("x^3 - x"), S.gen()
    assert f.factor() == [(x, 1), (x + 1, 1), (x - 1, 1)]
    assert (f.degree(), f[1], sorted(f.roots())) == (3, -1, [(-1, 1), (0, 1), (1, 1)])
    assert (f // x**2, f % x**2, (f // x).parent()) == (x, -x, S)
    assert f // "Int(1)" == x**2 + x  # the integral from 1
    assert S.sum(["Int(1)", 1]) == x
    assert f.to_sympy() == P(f).to_sympy()
    assert pickle.loads(pickle.dumps(f)) == f


def test_what_rests_on_the_first_integration_is_refused_or_recomputed():
    S = P.with_evaluation(P.evaluation_at(1))
    with pytest.raises(ia.UnsupportedError, match="integration"):
        S.integral_on_basis(2)
    x, (_, Int, _) = S.gen(), ia.OperatorRing(S).gens()
    L = sum(x**k * Int * x**k for k in range(7))  # large enough for the product of kernels
    assert (L * L)(x) == L(L(x))


def test_a_result_over_other_constants_keeps_the_evaluation():
    class Values(Monomials):
        class Element(Monomials.Element):
            def _value_at_(self, point):
                return sum(c * point**n for n, c in self.monomial_coefficients().items())

            def over(self, constants):
                return Values(constants)(self)

    R, K = Values(QQ), ia.ParameterField(QQ, "k")
    assert R.with_evaluation(R.evaluation_at(1)).one().over(K).integral()(1) == 0
    with pytest.raises(ia.UnsupportedError, match="constants"):
        other(R).one().over(K)


def test_series_hurwitz_polynomials_and_matrices():
    S = other(SERIES)
    assert (S("sin(x)").valuation(), S("sin(x)").truncate(4)) == (1, P("x - x^3/6"))
    y = S.undefined()
    y.define(1 + S.gen() * y)
    assert (y.parent(), y[5]) == (S, 1)
    H = other(ia.HurwitzPolynomialRing(ia.GF(5)))
    assert H("x_3") == H.monomial(3) == H("x_4").derivative()
    M = other(ia.MatrixRing(P, 2))
    F = M("[[x, 1], [0, 2]]")
    assert (F.transpose(), F.det(), F[0, 0], M.nrows()) == (M([["x", 0], [1, 2]]), P("2*x"), P.gen(), 2)


def test_special_functions():
    f = other(ia.DFiniteRing(QQ))("exp(x^2)")
    assert f.annihilator()(f) == 0
    T = other(ia.TransseriesField(QQ))
    g = T("x - exp(x) + 1/x")
    assert g < T.gen() and abs(g) == -g
    assert (g.dominant_monomial(), g.small_part()) == (T("exp(x)"), T("1/x"))


def test_operators_are_shown_in_real_form():
    S = WAVES.with_evaluation(WAVES.evaluation_at(1))
    assert str(ia.OperatorRing(S)("x*Int*sin(2*x)")) == "x*Int*sin(2*x)"


def test_a_users_methods_are_transported_unless_they_integrate():
    S = other(Monomials(QQ))
    f = S.monomial(2)
    assert f.doubled(plus=f) == 3 * f
    assert f.halves == {"low": [f / 2], "high": (f / 2,)}
    assert S.one().mapped(lambda g: g.integral()) == S.monomial(1) - 1
    with pytest.raises(ia.UnsupportedError, match="mean may depend on the integration"):
        f.mean()


def test_a_method_that_the_plain_ring_lacks():
    f = other(SERIES).gen()
    assert not hasattr(f, "degree")
    with pytest.raises(ia.UnsupportedError, match="degree"):
        f.degree()


@pytest.mark.parametrize("ring", [ia.GenericRing("x"), ia.DFiniteRing(QQ), ia.TransseriesField(QQ)], ids=str)
def test_the_first_integral_reads_back_as_the_first(ring):
    f = ring("Int(x)*x + E(x)" if isinstance(ring, ia.GenericRing) else "Int(exp(x^2 + x)/(1 + x))")
    for S in (other(ring), other(ring).with_evaluation(lambda g: 2 * g.evaluation() - ring(g).evaluation())):
        assert ring(S(str(S(f)))) == f
    L = ia.OperatorRing(other(ring))("Int") * other(ring)(f)
    assert L.parent()(str(L)) == L


@pytest.mark.parametrize(
    ("change", "of_x", "of_one"),
    [
        (lambda M: M.with_evaluation(M.evaluation_at(1)), "(x^2 - 1)/2", "x - 1"),
        (other, "x^2/2", "x - 1"),
        (lambda M: M.with_integration(lambda F: F.integral() + F(2)), "x^2/2 + 2", "x + 1"),
    ],
)
def test_matrices_of_operators_and_vectors(change, of_x, of_one):
    A = ia.OperatorRing(change(ia.MatrixRing(P, 2)))
    L = A("[[0, 1], [1, 0]]*Int")
    assert list(map(P, L(["x", 1]))) == [P(of_one), P(of_x)]
    rows = L.to_matrix()
    assert (P(rows[1][0]("x")), rows[0][0], A.from_matrix(rows)) == (P(of_x), 0, L)
