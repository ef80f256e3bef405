import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import idalg as ia
from tests.catalog import L, P, X

A = ia.OperatorRing(L)


@pytest.mark.parametrize(
    ("typed", "clean"),
    [
        ("∫·x·∂ − x⁻²", "Int*x*D - 1/x^2"),
        ("2x^2 log(x)", "2*x^2*log(x)"),
        ("x(1 + x)^2", "x*(1 + x)^2"),
        ("(x + 1)(x - 1)", "x^2 - 1"),
        ("2 x D²", "2*x*D^2"),
        ("x^2^3", "x^8"),
        ("-x^2", "0 - x*x"),
        ("2^-1*x", "x/2"),
        (".5 + 1.25e-1 + ½", "9/8"),
        ("\ufeff𝑥\u00a0×\u2009ln(x)\r\n", "x*log(x)"),
        ("Int(x)^2*D", "x^4/4*D"),
        ("E(1 + x)", "1"),
        ("sqrt(4*x^2)", "2*x"),
    ],
)
def test_spellings(typed, clean):
    assert A(typed) == A(clean)


def test_the_exponential_as_a_power():
    assert X("2e^x - e^(-x/2)") == X("2*exp(x) - exp(-x/2)")


@pytest.mark.parametrize("text", ["D x", "(D+1)(x)", "1/2x", "D^2(x)", "x*Int x", "1/x(1 + x)", "∂x"])
def test_two_readings_are_refused(text):
    with pytest.raises(ia.ParseError, match="two ways"):
        A(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x +* 1", r"character 4:\n  x \+\* 1\n     \^"),
        ("(x", "not closed"),
        ("x)", "unexpected"),
        (" ", "empty"),
        ("2 3", "operator is missing"),
        ("1½", "operator is missing"),
        ("xD", r"x\*D"),
        ("y", "does not know 'y'"),
        ("log x", "brackets"),
        ("log(x, 2)", "one argument"),
        ("Int(D)", "compose"),
        ("x = 1", "equation"),
    ],
)
def test_bad_text_shows_the_place_and_the_way_out(text, message):
    with pytest.raises(ia.ParseError, match=message):
        A(text)


def test_exponents_stay_integers_in_every_characteristic():
    R = ia.PolynomialRing(ia.GF(3))
    assert R("x^(2*3) + 1/2") == R.gen() ** 6 + 2


def test_depth_needs_no_stack():
    horner = "1"
    for _ in range(900):
        horner = f"(1 + x*{horner})"
    assert P(horner) == P([1] * 901)
    for text in ("-" * 5000 + "x", "1^" * 5000 + "1", "(" * 5000):
        with pytest.raises(ia.LimitError, match="nesting"):
            P(text)


def test_a_long_sum():
    assert P(" + ".join(f"{k}*x^{k}" for k in range(5000))) == P(list(range(5000)))


@settings(max_examples=400)
@given(st.lists(st.sampled_from([*"x()+-*/^[],2 0²∂e.", "Int", "E", "log", "exp(", "sqrt(", "1/2"]), max_size=8))
def test_any_text_gives_a_result_that_reads_back_or_a_documented_error(pieces):
    result = None
    with contextlib.suppress(ia.IdalgError, ZeroDivisionError):
        result = A("".join(pieces))
    assert result is None or A(str(result)) == result


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (L("-3/2*x^2 + 1/(2*x)"), r"-\frac{3}{2}\,x^{2} + \frac{1}{2\,x}"),
        (X("x*exp(-x/2)"), r"x\,e^{-\frac{1}{2}\,x}"),
        (A("Int/x"), r"{\textstyle\int}\,\left(\frac{1}{x}\right)"),
        (ia.PolynomialRing(ia.QQ, "theta_1").gen(), r"\theta_{1}"),
        (ia.PolynomialRing(ia.QQ, "my_own_x").gen(), r"\mathrm{my\_own\_x}"),
        (ia.OperatorRing(P), r"\mathbb{Q}[x]\langle \partial, {\textstyle\int}, \mathrm{E}\rangle"),
    ],
    ids=str,
)
def test_latex(value, expected):
    assert ia.latex(value) == expected
