import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

import idalg as ia
from categories.sources import coercions_into
from tests.catalog import L, P
from tests.own_rings import PuiseuxLog

AT_ONE = P.with_evaluation(P.evaluation_at(1))


def shifted(f):
    return f(P("x - 1"))


SHIFT = P.hom(shifted, AT_ONE)


def test_a_coercion_is_a_morphism():
    series = ia.LaurentLogSeriesRing(ia.QQ)
    phi = series.coerce_map_from(L) * L.coerce_map_from(P)
    assert (phi.domain(), phi.codomain(), phi.category()) == (P, series, ia.IntegroDifferentialRings())
    assert phi("x^2").parent() is series and phi("x^2") == series("x^2")
    assert P.coerce_map_from(L) is None and P.coerce_map_from("text") is None
    assert L.coerce_map_from(P) == L.coerce_map_from(P) != L.coerce_map_from(L)
    assert P.coerce_map_from(int).category() == ia.Rings()
    assert ia.TestSuite(phi).run().passed


def test_composition_applies_the_right_factor_first():
    double = P.hom(lambda f: f(P("2*x")), P, ia.Rings())
    plus_one = P.hom(lambda f: f(P("x + 1")), P, ia.Rings())
    assert (double * plus_one)("x") == P("2*x + 1") and (plus_one * double)("x") == P("2*x + 2")
    assert (SHIFT * double).category() == ia.Rings()
    with pytest.raises(ia.DomainError, match="applies phi first"):
        double * SHIFT


@pytest.mark.parametrize(
    ("function", "codomain", "law"),
    [
        (lambda f: 2 * f, P, "keeps 1"),
        (lambda f: f + f.derivative(), P, "sums and products"),
        (lambda f: f(P("2*x")), P, "derivation"),
        (lambda f: f, AT_ONE, "integration"),
    ],
)
def test_a_map_that_is_no_morphism_is_named_with_the_law(function, codomain, law):
    with pytest.raises(AssertionError, match=law):
        ia.TestSuite(P.hom(function, codomain)).run()


def test_bad_arguments():
    with pytest.raises(TypeError, match="function"):
        P.hom("x + 1", P)
    with pytest.raises(TypeError, match="codomain"):
        P.hom(shifted, 3)
    with pytest.raises(ia.DomainError, match="not both"):
        P.hom(lambda f: f(0), ia.QQ, ia.DifferentialRings())


def test_the_suite_finds_the_coercions_into_a_ring():
    sources = {phi.domain() for phi in coercions_into(ia.LaurentLogSeriesRing(ia.QQ))}
    assert sources >= {ia.ZZ, ia.QQ, P, L, ia.PowerSeriesRing(ia.QQ), ia.ExponentialPolynomialRing(ia.QQ)}


def test_a_rule_that_breaks_the_integral_fails_the_suite_of_its_target():
    class Mine(PuiseuxLog):
        pass

    ia.TestSuite(Mine(ia.QQ), samples=8).run()

    @ia.coercions.maps.register(ia.PolynomialRing, Mine)
    def shifting(source, target):
        return lambda f: target({(k, 0): c for k, c in shifted(P(f)).monomial_coefficients().items()})

    with pytest.raises(AssertionError, match="commutes with the integration"):
        ia.TestSuite(Mine(ia.QQ), samples=8).run()


@given(st.randoms(use_true_random=False))
def test_the_induced_map_keeps_products_and_the_action(rng):
    A = ia.OperatorRing(P)
    K, M, f = A.random_element(rng), A.random_element(rng), P.random_element(rng)
    assert SHIFT(K * M) == SHIFT(K) * SHIFT(M)
    assert SHIFT(K)(SHIFT(f)) == SHIFT(K(f))


def test_operators_that_have_no_image():
    with_point = ia.OperatorRing(P, functionals={"E1": P.evaluation_at(1)})
    assert SHIFT(with_point("x*D")) == ia.OperatorRing(AT_ONE)("(x - 1)*D")
    with pytest.raises(ia.UnsupportedError, match="E1"):
        SHIFT(with_point("E1*D"))
    with pytest.raises(ia.DomainError, match="integro-differential"):
        P.hom(shifted, P, ia.DifferentialRings())(with_point("Int"))
    with pytest.raises(ia.DomainError, match="multiplicative=False"):
        L.coerce_map_from(P)(with_point("E*x"))
    free = ia.OperatorRing(P, functionals={"E1": P.evaluation_at(1)}, multiplicative=False)
    assert L.coerce_map_from(P)(free("E*x + E1*Int"))(L("1/x")) == 1


def test_morphisms_pickle():
    phi = pickle.loads(pickle.dumps(SHIFT * P.coerce_map_from(ia.PolynomialRing(ia.ZZ))))
    assert phi("x^2") == AT_ONE("(x - 1)^2")
    with pytest.raises(ia.UnsupportedError, match="top level"):
        pickle.dumps(P.hom(lambda f: f, P))


def test_an_element_that_only_converts_has_no_image():
    with pytest.raises(ia.DomainError, match="not in the domain"):
        SHIFT(AT_ONE("x"))
    assert SHIFT(L("x")) == SHIFT(P(AT_ONE("x"))) == AT_ONE("x - 1")
