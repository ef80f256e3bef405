"""Ball values against mpmath, and the loop that raises the precision."""

import mpmath
import pytest
from flint import acb, arb, ctx

import idalg as ia
from idalg.expr.evaluation import evaluate
from idalg.expr.syntax import parse
from idalg.numerics.balls import Balls, NoValueError
from idalg.numerics.precision import first_answer, refined


@pytest.mark.parametrize(
    "text, expected",
    [
        ("e^x/(1 + x^2) - 0.25*erf(x)", lambda x: mpmath.exp(x) / (1 + x**2) - mpmath.erf(x) / 4),
        ("log(x) + sqrt(x)*x^(-3)", lambda x: mpmath.log(x) + mpmath.sqrt(x) / x**3),
        ("x^(1/3) - tanh(pi*I/x^2)", lambda x: mpmath.root(x, 3) - mpmath.tanh(mpmath.pi * 1j / x**2)),
    ],
)
def test_values_on_the_principal_branch(text, expected):
    assert complex(evaluate(parse(text), Balls({"x": acb(-2)}))) == pytest.approx(complex(expected(mpmath.mpf(-2))))


@pytest.mark.parametrize("text, is_analytic", [("log(x)", False), ("sqrt(x)", False), ("x^x", False), ("x^(-2)", True)])
def test_a_ball_on_the_branch_cut(text, is_analytic):
    x = {"x": acb(arb(-2, 0.1), arb(0, 0.1))}
    assert evaluate(parse(text), Balls(x)).is_finite()
    assert evaluate(parse(text), Balls(x, analytic=True)).is_finite() == is_analytic


@pytest.mark.parametrize("text", ["y", "f(1)", "log(2, 3)", "[1]", "CRootOf(z^2 - 2, 0)"])
def test_what_has_no_value(text):
    with pytest.raises(NoValueError):
        evaluate(parse(text), Balls())


def test_the_precision_rises_and_is_restored():
    before = ctx.prec
    assert first_answer(lambda bits: ctx.prec if bits > 100 else None, (96, 512, 4096)) == 512
    assert refined(lambda bits: 0 if ctx.prec > 1000 else None, str) == 0
    with pytest.raises(ia.UndecidableError, match="settle this"):
        refined(lambda bits: None, lambda: "this")
    assert ctx.prec == before
