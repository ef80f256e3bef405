import pickle
from contextlib import suppress
from fractions import Fraction

import pytest

import idalg as ia
from tests.catalog import L, P
from tests.own_rings import Opaque, PuiseuxLog

R = PuiseuxLog(ia.QQ)


def test_the_default_notation_reads_back():
    f = 3 * R.monomial((Fraction(1, 2), 0)) - R.monomial((-1, 2)) + 1
    assert str(f) == "3*B(1/2, 0) + 1 - B(-1, 2)"
    assert R(str(f)) == f == pickle.loads(pickle.dumps(f))


def test_inverses_of_monomials_are_found_but_not_invented():
    assert 1 / R("2*B(5/3, 0)") == R("B(-5/3, 0)/2")
    with pytest.raises(ia.UnsupportedError, match="inverse_on_basis"):
        1 / R("B(0, 1)")


class Named(PuiseuxLog):
    def gens(self):
        return self.monomial((1, 0)), self.monomial((Fraction(1, 2), 0)), self.monomial((0, 1))

    def _repr_term(self, key):
        q, n = key
        factors = ["x" if q == 1 else f"x^({q})"] * bool(q) + ["log(x)"] * n
        return "*".join(factors)

    def _latex_term(self, key):
        return rf"m_{{{key[0]},{key[1]}}}"


def test_named_generators_give_text_and_latex():
    S = Named(ia.QQ)
    f = S("x^(1/2)*log(x) - 2*x")
    assert S(str(f)) == f
    assert ia.latex(f * ia.OperatorRing(S).gen()) == r"\left(-2\,m_{1,0} + m_{1/2,1}\right)\,\partial"


def test_an_evaluation_must_fix_one_and_be_linear():
    with pytest.raises(ia.DomainError, match=r"e\(1\) = 2"):
        P.with_evaluation(lambda f: 2 * f(0))
    with pytest.raises(ia.DomainError, match="not linear"):
        P.with_evaluation(lambda f: f(1) ** 2)
    with pytest.raises(ia.DomainError, match="constant"):
        P.with_evaluation(lambda f: f)


def test_an_integration_must_be_a_linear_right_inverse():
    with pytest.raises(ia.DomainError, match="derivative is not"):
        P.with_integration(lambda f: 2 * f.integral())
    with pytest.raises(ia.DomainError, match="not linear"):
        P.with_integration(lambda f: f.integral() + 1)


class OnlyDifferential(PuiseuxLog):
    def __init__(self, constants):
        ia.BasisRing.__init__(self, constants, category=ia.DifferentialRings().Commutative())


def test_an_antiderivative_and_an_evaluation_make_an_integration():
    S = OnlyDifferential(ia.QQ)
    with pytest.raises(ia.DomainError, match="antiderivative"):
        S.one().integral()
    T = S.with_evaluation(
        lambda f: sum(c for (_, n), c in f.monomial_coefficients().items() if n == 0),
        antiderivative=lambda f: S(R(f.monomial_coefficients()).integral().monomial_coefficients()) + 5,
    )
    ia.TestSuite(T).run()
    assert T.one().integral() == T.monomial((1, 0)) - 1


def test_a_point_evaluation_carries_over_to_larger_rings():
    small, large = (S.with_evaluation(S.evaluation_at(1)) for S in (P, L))
    assert large in ia.IntegroDifferentialRings().MultiplicativeEvaluation()
    assert (small.gen() + large("1/x")).parent() is large
    assert P.with_evaluation(P.evaluation_at(0)) is P
    with pytest.raises(TypeError, match="integrate differently"):
        small.gen() + P.gen()


def test_keys_are_checked():
    assert R.monomial((ia.QQ(1, 2), 0)).integral() == R("2/3*B(3/2, 0)")
    with pytest.raises(ia.DomainError, match="shaped"):
        R("B(1)")
    with pytest.raises(TypeError, match="floating"):
        R.monomial((0.5, 0))


def test_far_inverses_and_roots_are_found():
    assert 1 / R("B(300, 0)") == R("B(-300, 0)")
    assert ia.sqrt(R("4*B(7, 2)")) == R("2*B(7/2, 1)")


def test_a_point_must_commute_with_the_constants():
    constants = ia.MatrixRing(ia.QQ, 2)
    with pytest.raises(ia.DomainError, match="commute"):
        ia.PolynomialRing(constants).evaluation_at([[0, 1], [0, 0]])
    ia.TestSuite(ia.LaurentLogRing(constants), samples=10).run()


class NamedLogarithm(PuiseuxLog):
    def __init__(self, constants):
        ia.BasisRing.__init__(self, constants, ia.IntegroDifferentialRings().Commutative(), names="t, ell")

    def gens(self):
        return self.monomial((1, 0)), self.monomial((0, 1))


@pytest.mark.parametrize("S", [R, NamedLogarithm(ia.QQ), OnlyDifferential(ia.QQ)], ids=str)
def test_the_logarithm_of_x_is_found_by_its_derivative(S):
    x, log_x = S.monomial((1, 0)), S.monomial((0, 1))
    assert ia.log(x) == S("log(B(1, 0))") == log_x
    for other in (2 * x, x + 1, log_x):
        with pytest.raises(ia.UnsupportedError, match="no algorithm"):
            ia.log(other)


def test_the_logarithm_has_the_right_constant():
    assert ia.log(Opaque().gen()) == Opaque().gen(1)
    tilted = R.with_evaluation(lambda f: f.evaluation() + 5 * f.coefficient("B(0, 1)"))
    assert ia.log(tilted.monomial((1, 0))) == tilted.monomial((0, 1))

    class FromTwo(Opaque):
        """E is the value at 2, and the second generator is ∫1/x = log(x/2)."""

        def __init__(self):
            self.hidden = ia.LaurentLogRing(ia.ClosedFormField())
            self.hidden = self.hidden.with_evaluation(self.hidden.evaluation_at(2))
            category = ia.IntegroDifferentialRings().Commutative().MultiplicativeEvaluation()
            ia.IntegroDifferentialRing.__init__(self, self.hidden.base_ring(), category)

        def hide(self, f):
            return self.Element(self, self.hidden(f))

        def gens(self):
            return self.hide("x"), self.hide("Int(1/x)")

    S = FromTwo()
    assert ia.log(3 * S.gen() ** 2) == S.hide("log(3) + 2*log(x)")


def test_only_what_is_proved_absent_is_a_domain_error():
    x = R.monomial((1, 0))
    for unknown in (ia.exp, ia.sin, ia.cosh, lambda f: ia.sqrt((f + 1) ** 2), lambda f: f**f):
        with pytest.raises(ia.UnsupportedError):
            unknown(x)
    with pytest.raises(ia.DomainError, match="ClosedFormField"):
        ia.exp(R.one())
    K = ia.ClosedFormField()
    assert ia.sin(PuiseuxLog(K).one()) == K("sin(1)") == ia.sin(ia.PolynomialRing(K).one())
    for ring, text in ((P, "sqrt(x^4 + 2*x^2 + 1)"), (ia.HurwitzPolynomialRing(ia.GF(3)), "exp(x_2)")):
        with pytest.raises(ia.UnsupportedError):
            ring(text)
    for text in ("sqrt(x^2 + 1)", "(x^3 + x^2)^(1/3)", "sin(x)"):
        with pytest.raises(ia.DomainError):
            P(text)
    assert ia.HurwitzPolynomialRing(ia.ZZ)("sqrt(2*x_2)") == ia.HurwitzPolynomialRing(ia.ZZ).gen()
    assert str(ia.HurwitzPolynomialRing(ia.GF(3))("log(1 + x)")) == "2*x_3 + 2*x_2 + x"  # 1, −1!, 2!, −3!, …
    X = ia.ExponentialPolynomialRing(ia.QQ)
    for ring in (ia.MatrixRing(X, 2), ia.OperatorRing(X)):
        assert ia.exp(ring("x")) == X("exp(x)")
    with pytest.raises(ia.UnsupportedError):
        ia.exp(ia.MatrixRing(ia.QQ, 2)([[0, 1], [0, 0]]))


@pytest.mark.parametrize(
    ("kind", "constants", "text", "larger"),
    [
        (ia.PolynomialRing, ia.QQ, "1/(1 + x)", ia.RationalFunctionField),
        (ia.PolynomialRing, ia.QQ, "sqrt(x)", ia.TransseriesField),
        (ia.PolynomialRing, ia.QQ, "log(x)", ia.LaurentLogRing),
        (ia.PolynomialRing, ia.QQ, "exp(x)", ia.ExponentialPolynomialRing),
        (ia.PolynomialRing, ia.GF(3), "exp(x)", ia.HurwitzSeriesRing),
        (ia.PolynomialRing, ia.GF(3), "1/x", ia.RationalFunctionField),
        (ia.LaurentLogRing, ia.QQ, "exp(x)/x", ia.LaurentLogSeriesRing),
        (ia.LaurentLogRing, ia.QQ, "1/log(x)", ia.TransseriesField),
        (ia.ExponentialPolynomialRing, ia.QQ, "exp(x)*log(x)", ia.LaurentLogSeriesRing),
        (ia.ExponentialPolynomialRing, ia.QQ, "sin(x^2)", ia.PowerSeriesRing),
    ],
)
def test_the_advised_ring_serves(kind, constants, text, larger):
    with pytest.raises(ia.DomainError, match=f" {larger.__name__}"):
        kind(constants)(text)
    assert larger(constants)(text) != 0


@pytest.mark.parametrize("ring", [P, L, ia.ExponentialPolynomialRing(ia.QQ), ia.HurwitzPolynomialRing(ia.ZZ)], ids=str)
@pytest.mark.parametrize("key", [-1, "k", None, [1], (1, 2, 3), ("k", 0)], ids=str)
def test_methods_on_the_basis_refuse_what_is_no_key(ring, key):
    methods = (ring.monomial, ring.derivative_on_basis, ring.integral_on_basis, ring.inverse_on_basis)
    for method in (*methods, lambda a: ring.product_on_basis(ring.one_basis(), b=a), R.monomial, R.inverse_on_basis):
        with pytest.raises(ia.DomainError, match="key"):
            method(key)


def test_a_coefficient_that_may_be_zero_is_not_taken_for_another_number():
    C = ia.SmoothFunctionRing().base_ring()
    doubt = C("besselj(0, 1) + besselj(2, 1) - 2*besselj(1, 1) + airyai(1)*(gamma(1/3)*gamma(2/3) - 2*pi/sqrt(3))")
    f = ia.PolynomialRing(C)({1: doubt})
    for claim in (f.is_zero, lambda: f + 1 == 1):
        with suppress(ia.UndecidableError):
            assert claim()


def test_missing_roots_prove_nothing_of_an_own_ring():
    with pytest.raises(ia.UnsupportedError, match="no root in QQ"):
        ia.fundamental_system(ia.OperatorRing(PuiseuxLog(ia.QQ))("D^2 - 2"))
