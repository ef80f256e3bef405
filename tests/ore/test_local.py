import pytest

import idalg as ia
from idalg.ore.local import at_infinity, at_origin, at_place, at_point
from idalg.ore.rational_solutions import rational_solutions

K = ia.ParameterField(ia.QQ, "a, b, c")
F = ia.RationalFunctionField(ia.QQ)


def coefficients(text, constants=ia.QQ):
    return ia.OperatorRing(ia.PolynomialRing(constants))(text)._coefficients()


def exponents(data):
    return {root for root, _ in data.exponents()}


def test_riemanns_scheme_of_the_hypergeometric_equation():
    gauss = coefficients("x*(1 - x)*D^2 + (c - (a + b + 1)*x)*D - a*b", K)
    scheme = [at_origin(gauss), at_point(gauss, K(1)), at_infinity(gauss)]
    assert list(map(exponents, scheme)) == [{0, K("1 - c")}, {0, K("c - a - b")}, {K("a"), K("b")}]
    assert {data.kind() for data in scheme} == {"regular singular"}
    assert at_point(gauss, K("a")).kind() == "ordinary"


def test_bessels_equation():
    bessel = coefficients("x^2*D^2 + x*D + x^2 - a^2", K)
    data = at_origin(bessel)
    assert [data.part(i) for i in range(4)] == [[K("-a^2"), 0, 1], [], [1], []]
    assert exponents(data) == {K("a"), K("-a")} and data.integer_exponents == {}
    assert at_infinity(bessel).kind() == "irregular singular"


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("x*D^2 + 2*D", "ordinary"),  # 1 and 1/x
        ("(x^2 + 1)*D^2 + 2*x*D", "ordinary"),  # 1 and atan(1/x)
        ("x^4*D^2 + 2*x^3*D + x", "regular singular"),  # the exponents are 0 and 1, with a logarithm
        ("D^2", "regular singular"),
        ("D - 1", "irregular singular"),
    ],
)
def test_kinds_at_infinity(text, kind):
    assert at_infinity(coefficients(text)).kind() == kind


def test_a_place_of_higher_degree():
    [place] = F("1/(x^2 + 1)")._poles()
    # (x^2 + 1)^(-3) and (x^2 + 1)^(1/2)
    assert at_place(coefficients("(x^2 + 1)*D + 6*x"), place).integer_exponents == {-3: 1}
    assert exponents(at_place(coefficients("(x^2 + 1)*D - x"), place)) == {ia.QQ(1, 2)}
    # exp(atan(x)) has the exponent 1/(2α), which is no constant.
    data = at_place(coefficients("(x^2 + 1)*D - 1"), place)
    assert data.indicial_polynomial() == [-1, 2 * place.polynomial.parent().gen()] and not data.exponents()
    assert data.kind() == "regular singular" and at_place(coefficients("x*D^2 - 1"), place).kind() == "ordinary"


def test_rational_solutions_of_an_operator_made_from_them():
    y, z = F("x/(x^2 + 2)^2"), F("(x^3 + 1)/(x^2*(x - 3))")
    w = ia.wronskian([y, z])
    operator = [y.derivative() * z.derivative(2) - z.derivative() * y.derivative(2), -w.derivative(), w]
    found = rational_solutions(F._cleared(operator)[0])
    assert len(found) == 2 and not any(ia.wronskian([*found, f]) for f in (y, z)) and ia.wronskian(found)
