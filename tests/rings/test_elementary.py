import pickle
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import idalg as ia
from idalg.rings.basis import BasisElement
from tests.catalog import BUILT_IN, ONLY_DIFFERENTIAL, RINGS, XC, L, P, X, elements

EXACT = BUILT_IN | ONLY_DIFFERENTIAL
SCALAR = {name: R for name, R in BUILT_IN.items() if R.base_ring() is ia.QQ}
x = sympy.Symbol("x", positive=True)


def to_sympy(f):
    return sympy.sympify(str(f), {"x": x})


@pytest.mark.parametrize("R", (RINGS | ONLY_DIFFERENTIAL).values(), ids=RINGS | ONLY_DIFFERENTIAL)
def test_laws(R):
    assert ia.TestSuite(R).run().undecided == 0


@pytest.mark.parametrize("R", SCALAR.values(), ids=SCALAR)
@given(data=st.data())
def test_calculus_agrees_with_sympy(R, data):
    f, g = data.draw(elements(R)), data.draw(elements(R))
    assert sympy.expand(to_sympy(f * g) - to_sympy(f) * to_sympy(g)) == 0
    assert sympy.expand(to_sympy(f.derivative()) - to_sympy(f).diff(x)) == 0
    assert sympy.expand(to_sympy(f.integral()).diff(x) - to_sympy(f)) == 0


@pytest.mark.parametrize("R", [P, L, X, XC, *ONLY_DIFFERENTIAL.values()], ids=str)
@given(data=st.data())
def test_flint_agrees_with_the_general_path(R, data):
    f, g = data.draw(elements(R)), data.draw(elements(R))
    assert (f + g, f * g) == (BasisElement._add_(f, g), BasisElement._mul_(f, g))
    assert f.derivative() == BasisElement._derivative_(f)
    if R in ia.IntegroDifferentialRings():
        assert (f.integral(), f.evaluation()) == (BasisElement._integral_(f), BasisElement._evaluation_(f))


@pytest.mark.parametrize("R", EXACT.values(), ids=EXACT)
@given(data=st.data())
def test_elements_read_back_and_pickle(R, data):
    f = data.draw(elements(R))
    for copy in (R(str(f)), R(ia.unicode(f)), pickle.loads(pickle.dumps(f))):
        assert (copy.parent(), copy, hash(copy)) == (R, f, hash(f))


@pytest.mark.parametrize("R", [P, L, X, ia.PolynomialRing(ia.ZZ), ia.PolynomialRing(ia.GF(9))], ids=str)
@given(data=st.data())
def test_exact_division(R, data):
    f, g = data.draw(elements(R)), data.draw(elements(R))
    if g:
        assert f * g / g == f
        with pytest.raises(ia.DomainError):
            (f * g * (R.gen() + 2) + 1) / (g * (R.gen() + 2))


def test_the_two_integrations_of_exponentials():
    assert X("x*exp(2*x)").integral() == X("x*exp(2*x)/2 - exp(2*x)/4 + 1/4")
    assert XC("x*exp(2*x)").integral() == XC("x*exp(2*x)/2 - exp(2*x)/4")
    assert (XC("exp(x)").evaluation(), XC("exp(x)*exp(-x)").evaluation()) == (0, 1)
    assert not X.has_coerce_map_from(XC)
    assert X(XC("cosh(x)")) == X("(e^x + e^-x)/2")


def test_a_polynomial_hashes_alike_in_every_ring():
    rings = [P, L, X, XC, ia.PolynomialRing(ia.ZZ), ia.OperatorRing(L)]
    assert len({hash(R("3*x^200 - x + 2")) for R in rings}) == 1
    assert {hash(R(3)) for R in rings} == {hash(3)}
    assert hash(L("1/3")) == hash(Fraction(1, 3))


def test_rings_meet_over_common_constants():
    t = ia.PolynomialRing(ia.ZZ).gen()
    assert (t * Fraction(1, 2)).parent() is P
    assert (t + L("1/x")).parent() is L
    assert (t * ia.GF(9).gen()).parent() is ia.PolynomialRing(ia.GF(9))
    for other in (X("exp(x)"), ia.LaurentLogRing(ia.QQ, "t").gen(), ia.GF(5)(1)):
        with pytest.raises(TypeError, match="no common parent"):
            L("1/x") + other


def test_values_and_composition():
    assert P("x^3 - 1")(Fraction(1, 2)) == Fraction(-7, 8)
    assert ia.PolynomialRing(ia.ZZ)("2*x")(Fraction(1, 3)) == Fraction(2, 3)
    assert P("x^2")("x + 1") == P("(x + 1)^2")
    assert L("x*log(x) + 1/x")(1) == 1
    assert L("log(x)/x")(L("x^2")) == L("2*log(x)/x^2")
    assert X("x + exp(2*x)")(0) == 1
    assert L("log(x)")(ia.ClosedFormField()(2)) == ia.ClosedFormField()("log(2)")
    for f, point in ((L("1/x"), 0), (L("log(x)"), 2), (X("exp(x)"), 1)):
        with pytest.raises(ia.DomainError):
            f.parent().evaluation_at(point)(f)


def test_what_is_outside_names_the_larger_ring():
    for R, text, larger in (
        (P, "1/x", "LaurentLogRing"),
        (P, "log(x)", "LaurentLogRing"),
        (L, "exp(x)", "series"),
        (P, "exp(x)", "ExponentialPolynomialRing"),
    ):
        with pytest.raises(ia.DomainError, match=larger):
            R(text)


def test_units_among_zero_divisors():
    R = ia.PolynomialRing(ia.Zmod(8))
    assert R("3 + 2*x") * R("3 + 2*x").inverse() == 1
    assert not R("1 + x").is_unit()
    assert R("1 + 2*x") ** (10**10) == 1


def test_large_but_real_sizes_work():
    assert P("x^(10^6)").derivative() == P("10^6*x^999999")
    assert (P("x^(10^12) + 1") ** 2).integral()[10**12 + 1] == Fraction(2, 10**12 + 1)
    assert (L("x^(10^20) + 1/x") ** 2).derivative().coefficient("1/x^3") == -2
    n = 50_000  # over one denominator, this integral would take half a gigabyte
    assert P([1] * n).integral()[n] == Fraction(1, n)


@pytest.mark.parametrize("R", [P, L, X, ia.PolynomialRing(ia.GF(7)), ia.PolynomialRing(ia.ZZ)], ids=str)
def test_huge_powers_are_refused(R):
    with pytest.raises(ia.LimitError):
        (1 + R.gen()) ** 10**10


def test_huge_repetitions_are_refused():
    for work in (lambda: L("1/x").derivative(10**9), lambda: P(1).integral(10**9), L("log(x)^(10^7)").integral):
        with pytest.raises(ia.LimitError):
            work()
    assert P("x^3").derivative(10**9) == 0


def test_agreement_below_an_order():
    assert X("exp(x)").agrees_with("1 + x + x^2/2", 3)
    assert not X("exp(x)").agrees_with("1 + x + x^2/2", 4)
    assert L("1/x + x*log(x)").agrees_with("1/x", 1)
