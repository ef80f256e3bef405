import pickle
import random

import pytest
import sympy

import idalg as ia
from idalg.rings.partial_fractions import hermite_reduction

F, P, L = ia.RationalFunctionField(ia.QQ), ia.PolynomialRing(ia.QQ), ia.LaurentLogRing(ia.QQ)


class Boolean(ia.Element):
    def __init__(self, parent, value):
        super().__init__(parent)
        self.value = value % 2

    def _add_(self, other):
        return Boolean(self.parent(), self.value + other.value)

    def _mul_(self, other):
        return Boolean(self.parent(), self.value * other.value)

    def _eq_(self, other):
        return self.value == other.value

    def _hash_(self):
        return self.value

    def _repr_(self):
        return str(self.value)


class Booleans(ia.Parent):
    """A user's field, with no gcd and no factoring."""

    def __init__(self):
        super().__init__(category=ia.Rings().Field())

    def characteristic(self):
        return 2

    def _element_constructor_(self, value):
        return Boolean(self, int(value))

    def some_elements(self):
        return [self(0), self(1)]


@ia.coercions.maps.register(type(ia.ZZ), Booleans)
def _parity(source, target):
    return target._element_constructor_


FIELDS = [
    ia.QQ,
    ia.GF(3),
    ia.GF(4),
    ia.NumberField("w^3 - 2", "w"),
    ia.ParameterField(ia.QQ, "a, b"),
    ia.ClosedFormField("k"),
    Booleans(),
]


@pytest.mark.parametrize("K", FIELDS, ids=str)
def test_over_every_field(K):
    field, c = ia.RationalFunctionField(K), K.an_element()
    assert ia.TestSuite(field, samples=6).run().undecided == 0
    x = ia.PolynomialRing(K).gen()
    common = (x**2 + c * x + 1) * (x + c) ** 2
    f = field(common * x) / (common * (x**2 + x + 1) * c)
    assert (f.numerator(), f.denominator()) == (x / c, x**2 + x + 1)
    assert field(str(f)) == f and hash(f * f.denominator()) == hash(x / c)


def test_arithmetic_agrees_with_sympy():
    rng, x = random.Random(1), sympy.Symbol("x")
    for _ in range(4):
        f, g = F.random_element(rng), F.random_element(rng) + F("x^9")
        ours = (f / g + f * g).derivative()
        theirs = sympy.QQ.frac_field(x).from_sympy
        a, b = theirs(f.to_sympy()), theirs(g.to_sympy())
        assert theirs(ours.to_sympy()) == (a / b + a * b).diff(theirs(x))
        assert ours.numerator()._gcd(ours.denominator()) == 1
        rational, letters = hermite_reduction(f / g)
        assert rational.derivative() + F.sum(c * letter.fraction() for letter, c in letters.items()) == f / g


def test_a_pole_need_not_grow_in_characteristic_p():
    field = ia.RationalFunctionField(ia.GF(3))
    assert field("x/(x + 1)^3 + 1/(x - 1)^3").derivative().denominator() == field("(x + 1)^3")


@pytest.mark.parametrize("text", ["7/2", "x^2 - 1", "x + 3/x^2", "x^2/(2 - x)", "(1 + x^5)/(x^3*(x^2 + 3))"])
def test_equal_in_every_ring_that_holds_it(text):
    f = F(text)
    for ring in (ia.HyperlogarithmRing, ia.DFiniteRing, ia.LaurentLogSeriesRing, ia.TransseriesField):
        g = ring(ia.QQ)(text)
        assert g == f and F(g) == f
    assert hash(f) == hash(ia.DFiniteRing(ia.QQ)(text) * ia.DFiniteRing(ia.QQ)("sin(x)^2 + cos(x)^2"))
    assert pickle.loads(pickle.dumps(f)) == f


def test_meeting_other_rings():
    f = F("1/(x - 1)")
    assert ia.PolynomialRing(ia.ZZ).fraction_field() is F and (P.gen() * f).parent() is F
    assert (f + L("log(x)")).parent() is ia.HyperlogarithmRing(ia.QQ)
    assert (f * ia.ExponentialPolynomialRing(ia.QQ)("exp(x)")).parent() is ia.DFiniteRing(ia.QQ)
    assert (f * ia.ClosedFormField()("pi")).parent() is ia.RationalFunctionField(ia.ClosedFormField())
    assert {F("x + 1/x"), L("x + 1/x")} == {F(L("x + 1/x"))} and L(F("x + 1/x")).parent() is L
    assert ia.PowerSeriesRing(ia.QQ)(f).truncate(2) == P("-1 - x")
    assert f.agrees_with("-1 - x", 2) and not f.agrees_with("-1 - x", 3)


def test_differential_operators_over_polynomials_reach_the_fractions():
    D, Int, _ = ia.OperatorRing(P).gens()
    euler = P.gen() * D + 1
    assert euler(F("1/x")) == 0 and ia.OperatorRing(F)(euler) * F("1/x") == ia.OperatorRing(F)("D")
    for attempt in (lambda: Int(F("1/x")), lambda: ia.OperatorRing(F)(Int), lambda: Int * F("1/x")):
        with pytest.raises(TypeError, match="has no integration"):
            attempt()


def test_values_and_text():
    f = F("x/(x^2 - 1)")
    assert f(3) == ia.QQ(3, 8) and f(P("x + 1")) == F("(x + 1)/(x^2 + 2*x)") and f("1/x") == -f
    assert str(f) == "x/((x + 1)*(x - 1))" and ia.latex(F("1/(x + 2)")) == r"\frac{1}{x + 2}"
    assert str(ia.RationalFunctionField(ia.ClosedFormField())("pi/(x^5 - x - 1)")) == "pi/(x^5 - x - 1)"
    assert ia.sqrt(F("4*x^2/(x - 1)^2")) == F("2*x/(1 - x)")
    assert F("x^(10^9)") / F("x^(10^9 + 2)") == F("1/x^2")
    assert ia.OperatorRing(F)("D*(1/x)")(F("x^3")) == F("2*x")


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: ia.RationalFunctionField(ia.Zmod(6)), "needs a field"),
        (lambda: F("1/(x - 1)")(1), "pole at 1"),
        (lambda: F.gen().integral(), "HyperlogarithmRing"),
        (lambda: F("exp(x)"), "DFiniteRing"),
        (lambda: F(L("log(x)")), "not in"),
        (lambda: F(ia.PowerSeriesRing(ia.QQ)("exp(x)")), "not a rational function"),
        (lambda: F(sympy.sqrt((sympy.Symbol("x") - 1) ** 2)), "branch"),
        (lambda: P(F("1/x")), "not in"),
    ],
)
def test_refusals(attempt, message):
    with pytest.raises(ia.DomainError, match=message):
        attempt()
