import math
from fractions import Fraction

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import idalg as ia

K = ia.ClosedFormField()
SPECS = [".0f", ".3f", "+.2e", ".0E", "g", ".1g", "#.4g", ".12G", ".3", ".1%", "*^14,.2f", "012.3f", " z.1f", "=+9.1f"]


@settings(max_examples=150, derandomize=True)
@given(st.floats(allow_nan=False, allow_infinity=False).filter(bool) | st.sampled_from([0.0, 0.5, 2.5, 99.95, 999.5]))
def test_a_rational_number_is_formatted_as_the_float_that_it_is(x):
    for spec in SPECS:
        if "%" not in spec or Fraction(100 * (x % 1e300)) == 100 * Fraction(x):  # a float rounds that product first
            assert format(ia.QQ(Fraction(x)), spec) == format(x, spec)
    assert round(ia.QQ(Fraction(x))) == round(x) and round(ia.QQ(Fraction(x)), 1) == round(Fraction(x), 1)


def test_a_number_beside_a_tie_is_rounded_to_its_side():
    assert [f"{K(f'1/8 {sign} exp(-500)'):.2f}" for sign in "+-"] == ["0.13", "0.12"]
    assert [round(K(f"-5/2 {sign} exp(-500)")) for sign in "+-"] == [-2, -3]


def test_many_digits():
    with mpmath.workdps(400):
        assert f"{K('exp(pi)'):.300f}" == mpmath.nstr(mpmath.exp(mpmath.pi), 302, strip_zeros=False)
        assert mpmath.nstr(mpmath.sqrt(2), 40) in repr(K("sqrt(2)").n(digits=40))
    assert f"{K('exp(2*I)'):.4f}" == f"{complex(math.cos(2), math.sin(2)):.4f}"


def test_what_has_no_digits_says_why():
    assert f"{K('pi')} {K('pi'):>4} {ia.ZZ(7):03d}" == "pi   pi 007"
    for element, error, message in [
        (ia.ParameterField(ia.QQ, "a, b")("a/b"), ia.DomainError, "depends on a, b"),
        (ia.NumberField("w^2 - 2", "w").gen(), ia.DomainError, "no definite"),
        (ia.GF(7)(3), ia.DomainError, "characteristic 7"),
        (ia.PolynomialRing(ia.QQ).gen(), TypeError, "not a number"),
    ]:
        with pytest.raises(error, match=message):
            format(element, ".3f")
    with pytest.raises(TypeError, match="real"):
        round(K("I"))
