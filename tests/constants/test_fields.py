import pickle

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import idalg as ia

K = ia.ClosedFormField("k")
W = ia.NumberField("w^3 - 2", "w")
GAUSSIAN = ia.ParameterField(ia.NumberField("i^2 + 1", "i"), "a, b")
FIELDS = [W, ia.ParameterField(ia.QQ, "a, b"), ia.ParameterField(ia.GF(5), "t"), GAUSSIAN, K]


def elements(field):
    samples = st.sampled_from(field.some_elements())
    return st.builds(lambda a, b, c, n: a * b + n * c, samples, samples, samples, st.integers(-2, 2))


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_laws_of_the_field_and_of_rings_over_it(field):
    ia.TestSuite(field).run()
    rings = [ia.PolynomialRing, ia.HurwitzSeriesRing]
    for ring in rings if field.characteristic() else [*rings, ia.LaurentLogRing, ia.ExponentialPolynomialRing]:
        ia.TestSuite(ring(field), samples=6).run()


@pytest.mark.parametrize("field", FIELDS, ids=str)
@given(data=st.data())
def test_fractions_are_in_lowest_terms(field, data):
    a, b, c = (data.draw(elements(field)) for _ in range(3))
    if b and c:
        plain, detour = a / b, (a * c) / (b * c)
        for copy in (detour, field(str(plain)), pickle.loads(pickle.dumps(plain))):
            assert (copy, hash(copy), str(copy)) == (plain, hash(plain), str(plain))


@pytest.mark.parametrize("field", FIELDS, ids=str)
@given(data=st.data())
def test_factoring_finds_the_roots(field, data):
    R = ia.PolynomialRing(field)
    a, b = data.draw(elements(field)), data.draw(elements(field))
    f = (R.gen() - a) ** 2 * (R.gen() - b)
    assert dict(f.roots()) == ({a: 3} if a == b else {a: 2, b: 1})


def test_a_common_factor_that_only_the_number_field_shows():
    assert GAUSSIAN("(a^2 + b^2)*(a - 1)/((a + i*b)*(b - i))") == GAUSSIAN("(a - i*b)*(a - 1)/(b - i)")


ANGLES = ["1", "1/2", "sqrt(2)", "sqrt(3)/2", "k", "k*pi", "pi/6", "pi/5", "log(2)/2", "I", "1/(k + 1)", "pi"]
LEAVES = ["2", "1/3", "I", "pi", "k", "sqrt(2)", "sqrt(6)", "log(6)", "2^(1/3)"]
TEXTS = st.recursive(
    st.sampled_from(LEAVES)
    | st.builds("{}({})".format, st.sampled_from(["exp", "sin", "cos", "cosh"]), st.sampled_from(ANGLES)),
    lambda inner: st.builds("({} {} {})".format, inner, st.sampled_from("+-*/"), inner),
    max_leaves=4,
)


def by_sympy(text):
    return sympy.sympify(text, {"k": sympy.Rational(3, 7)}).evalf(40)


@given(TEXTS, TEXTS)
def test_closed_forms_agree_with_sympy(left, right):
    try:
        a, b = K(left), K(right)
    except ZeroDivisionError:
        return
    assert abs(by_sympy(str(a * b)) - by_sympy(f"{left}*{right}")) < 1e-25
    assert abs(complex(a.subs(k="3/7")) - complex(by_sympy(left))) < 1e-9
    detour = (a + b) - b
    assert (detour, hash(detour), str(detour)) == (a, hash(a), str(a))
    assert K(str(a)) == a
    assert "I" not in str(a * a.conjugate())


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("sin(k + 1)", "sin(k)*cos(1) + cos(k)*sin(1)"),
        ("8*cos(pi/7)*cos(2*pi/7)*cos(3*pi/7)", "1"),
        ("exp(I*k*pi)*exp(I*pi*(1 - k))", "-1"),
        ("exp(log(2)*(1/2 + sqrt(2)))", "sqrt(2)*2^sqrt(2)"),
        ("exp(sqrt(2))*exp(sqrt(8))", "exp(sqrt(18))"),
        ("exp(pi)*exp(1/(1 + k))", "exp((k*pi + pi + 1)/(k + 1))"),
        ("CRootOf(z^4 - 10*z^2 + 1, 3)", "sqrt(2) + sqrt(3)"),
        ("sqrt(exp(4*I))", "-exp(2*I)"),
        ("2*sin(pi/60)*cos(pi/60)", "sin(pi/30)"),
        ("(-8)^(1/3)", "1 + sqrt(-3)"),
        ("sqrt((1 - pi)^2)", "pi - 1"),
        ("log(sqrt(8)*e^2)", "2 + 3/2*log(2)"),
    ],
)
def test_identities(left, right):
    assert (K(left), hash(K(left)), str(K(left))) == (K(right), hash(K(right)), str(K(right)))
    assert K(left) != K(right) + K("exp(-1000)")


@pytest.mark.parametrize("text", ["x^3 - 2", "x^4 + k^4", "x^3 - x - 1", "x^2 + I", "x^6 + 1", "x^2 + pi^2"])
def test_every_root_is_found(text):
    f = ia.PolynomialRing(K)(text)
    assert len({root for root, _ in f.roots()}) == f.degree()
    assert all(f(root) == 0 for root, _ in f.roots())


def test_balls_are_certified_to_the_digits_asked_for():
    ball = K("exp(1/10^30) - 1").n(digits=50)
    assert ball.rel_accuracy_bits() > 166
    assert ball.str(35, radius=False) == str(sympy.N("exp(1/10**30) - 1", 35))
    with pytest.raises(ia.DomainError, match="subs"):
        K("k").n()


@pytest.mark.parametrize("text", ["sqrt(k)", "sqrt(k^2)", "log(k)", "atan(1/k)", "sin(pi/(exp(k) + 1))"])
def test_what_falls_outside(text):
    with pytest.raises(ia.UnsupportedError):
        K(text)


def test_fields_meet():
    a, k = ia.ParameterField(ia.QQ, "a").gen(), K.gen()
    assert (a * k).parent() is ia.ClosedFormField("a", "k")
    assert hash(1 / (a + 1)) == hash((k + 1 / (a + 1)) - k)
    assert (ia.PolynomialRing(ia.QQ).gen() * K("pi")).parent() is ia.PolynomialRing(K)
    assert ia.QQ(K("exp(log(3))")) == 3
    for attempt in (lambda: ia.QQ(K("pi")), lambda: ia.NumberField("x^2 - 1", "w"), lambda: ia.ClosedFormField()(k)):
        with pytest.raises(ia.DomainError):
            attempt()


def test_real_functions_and_operators_print_without_the_imaginary_unit():
    R = ia.ExponentialPolynomialRing(K)
    A = ia.OperatorRing(R, {"P": R.evaluation_at("pi/2")})
    assert str(ia.right_inverse(A("D^2 + 1"))) == "sin(x)*Int*cos(x) - cos(x)*Int*sin(x)"
    assert str(R("exp(I*x)")) == "exp(I*x)"
    for value in (R("x*sin(k*x + 1)").integral(), A("P*Int*exp(-x)*sin(sqrt(3)*x)")):
        assert "I*" not in str(value) and value.parent()(str(value)) == value


def test_series_over_complex_constants():
    S, R = ia.PowerSeriesRing(K), ia.ExponentialPolynomialRing(K)
    assert str(S("exp(sin(x))/(1 - x)")) == "exp(sin(x))/(1 - x)"
    assert S("exp(I*x/(1 - x))") == S("cos(x/(1 - x)) + I*sin(x/(1 - x))")
    assert {S("sin(I*x + 1)"), R("sin(I*x + 1)")} == {R("sin(1)*cosh(x) + I*cos(1)*sinh(x)")}
