"""Taylor enclosures and their integrals against mpmath."""

import mpmath
import pytest
from flint import acb, arb, ctx

from idalg.expr.syntax import parse
from idalg.interop.plot.formulas import Formula
from idalg.numerics.balls import FUNCTIONS, FUNCTIONS_WITH_ORDER, value_of
from idalg.numerics.jets import Jet, series_length
from idalg.numerics.precision import precision


def jet(text, low, high, length=8):
    with precision(96), series_length(length):
        return Formula(parse(text), "x").jet(Jet.variable(arb(low), arb(high))).tightened()


def value(text, x):
    with precision(96):
        return Formula(parse(text), "x").ball(acb(x))


@pytest.mark.parametrize("name", [*FUNCTIONS, "sqrt", *FUNCTIONS_WITH_ORDER])
@pytest.mark.parametrize("x", [0.375, 2.5, -2.5])
def test_the_series_sums_to_the_function(name, x):
    orders = [1] * (name in FUNCTIONS_WITH_ORDER)
    series = jet(f"{name}({'1, ' * len(orders)}x)", x, x).middle
    total = sum(c / 2 ** (7 * k) for k, c in enumerate(series.coeffs()))
    assert complex(total) == pytest.approx(complex(value_of(name, *map(acb, orders), acb(x + 2**-7))), rel=1e-10)


@pytest.mark.parametrize("length", [3, 8])
@pytest.mark.parametrize(
    "text, f",
    [
        ("(x - 3)^(-3) + x^x", lambda x: (x - 3) ** -3 + x**x),
        ("sin(5*x)/(1 + x^2) - x^(2/3)", lambda x: mpmath.sin(5 * x) / (1 + x**2) - mpmath.cbrt(x) ** 2),
        ("integral(cos(t), t, 1/3, x^2)", lambda x: mpmath.sin(x**2) - mpmath.sin(mpmath.mpf(1) / 3)),
    ],
)
def test_the_balls_hold_the_derivatives_throughout(text, f, length):
    balls = jet(text, 1, 1.25, length).throughout
    for x in (1.001, 1.1, 1.249):
        for k, c in enumerate(mpmath.taylor(f, mpmath.mpf(x), 2)):
            assert balls[k].is_finite() and balls[k].contains(acb(float(c)))


def test_cancellation_stays_in_the_remainder():
    assert jet("cosh(x)^2 - sinh(x)^2", 9, 9.25, 24).throughout[0].rad() < 1e-20


@pytest.mark.parametrize("text", ["1/(x - 1)", "log(exp(pi*I*x))", "sqrt((x - 1)^2)", "tan(pi*x/2)", "asin(x)"])
def test_no_bound_where_it_is_not_smooth(text):
    assert not jet(text, 0.99, 1.01).throughout[2].is_finite()


@pytest.mark.parametrize(
    "text, x, expected",
    [
        ("integral(1/(1 + t^2), t, 0, x)", -30, lambda: mpmath.atan(-30)),
        ("integral(sqrt(1 - t^2), t, 0, x)", 1, lambda: mpmath.pi / 4),
        ("integral(integral(exp(s), s, 0, t), t, 0, x)", 2, lambda: mpmath.exp(2) - 3),
        ("integral(log(t), t, -pi, x)", -1, lambda: mpmath.quad(mpmath.log, [-mpmath.pi, -1])),
    ],
)
def test_integrals(text, x, expected):
    ball = value(text, x)
    with mpmath.workdps(50), precision(200):
        right = mpmath.mpc(expected())
        assert ball.rel_accuracy_bits() > 70 and ball.overlaps(acb(str(right.real), str(right.imag)))


def test_no_integral_across_a_pole():
    before = ctx.cap
    assert not value("integral(1/(3*t - 1)^2, t, 0, x)", 1).is_finite()
    assert ctx.cap == before
