"""Curves and heat maps hold the right numbers, and refuse what has none."""

import math

import mpmath
import numpy as np
import pytest
import sympy
from matplotlib.figure import Figure

import idalg as ia
from tests.stored_objects import OBJECTS

SERIES = ia.PowerSeriesRing(ia.QQ)
CLOSED = ia.ClosedFormField()
problem = ia.BoundaryProblem.from_equations


def curve(subject, *args, **options):
    ax = Figure().subplots()
    assert subject.plot(*args, ax=ax, **options) is ax
    return ax.lines[0].get_xydata().T


@pytest.mark.parametrize(
    "subject, args, options, ends, expected",
    [
        (lambda: ia.PolynomialRing(ia.QQ, "t")("t^2"), (), {}, (0, 1), np.square),
        (lambda: ia.PolynomialRing(ia.QQ)("(x - 1)^80"), (1.5, 2), {}, (1.5, 2), lambda x: (x - 1) ** 80),
        (lambda: ia.HurwitzPolynomialRing(ia.ZZ)("x_3"), ((-1, "pi"),), {}, (-1, math.pi), lambda x: x**3 / 6),
        (OBJECTS["oscillation"], (0, 5), {"k": "3/2"}, (0, 5), lambda x: x * np.exp(-x) * np.sin(1.5 * x + 1)),
        (lambda: problem("u'' = 2", "u(1) = 1", "u(L) = L^2"), (), {"L": 3}, (1, 3), np.square),
        (lambda: ia.SmoothFunctionRing(1)("sqrt(x)"), (), {}, (1, 2), np.sqrt),
        (lambda: problem("u'' = sqrt(x)", "u(0) = 0", "u(1) = 4/15"), (), {}, (0, 1), lambda x: 4 / 15 * x**2.5),
        (lambda: SERIES("1/(1 - x)"), (), {}, (0, 0.5), lambda x: 1 / (1 - x)),
        (lambda: SERIES("sin(x)/x"), (1, 9), {}, (1, 9), lambda x: np.sin(x) / x),
        (lambda: SERIES(lambda n: n), (), {"terms": 3}, (0, 1), lambda x: x + 2 * x**2),
        (lambda: ia.HyperlogarithmRing(ia.QQ)("atan(x)"), (-2, 2), {"points": 21}, (-2, 2), np.arctan),
        (lambda: ia.TransseriesField(ia.QQ)("x^x"), (), {}, (1, 10), lambda x: x**x),
        (lambda: ia.LaurentLogRing(CLOSED)("CRootOf(z^3 - z - 1, 0)"), (), {}, (0, 1), lambda x: 1.32471796),
        (lambda: ia.ExponentialPolynomialRing(CLOSED)("exp(I*x)"), (), {"part": "imag"}, (0, 1), np.sin),
    ],
)
def test_values(subject, args, options, ends, expected):
    xs, ys = curve(subject(), *args, **options)
    assert (xs[0], xs[-1]) == pytest.approx(ends)
    assert ys == pytest.approx(expected(xs), rel=1e-7, abs=1e-60)


def test_poles_give_gaps():
    xs, ys = curve(ia.HyperlogarithmRing(ia.QQ)("1/(x^2 - 2) + 1/(7*x - 1)^2"), -2, 2)
    assert xs[np.isnan(ys)] == pytest.approx([-(2**0.5), 1 / 7, 2**0.5], abs=0.02)
    xs, ys = curve(ia.LaurentLogRing(ia.QQ)("log(x)"), -1, 1)
    assert list(np.isnan(ys)) == list(xs <= 0)


def test_an_open_integral():
    R = ia.SmoothFunctionRing(1)
    assert curve(R("x^x").integral(), points=5)[1][-1] == pytest.approx(2.0504462345)
    with pytest.raises(ia.IdalgError):
        curve(R("x^x/(x - 2)").integral(), 1, 3)


def test_a_partial_sum_says_so():
    assert "below" in SERIES(lambda n: n).plot(terms=3, ax=Figure().subplots()).get_legend().texts[0].get_text()


@pytest.mark.parametrize(
    "subject, args, options, message",
    [
        (lambda: SERIES("1/(1 + x^2)"), (0, 2), {}, "not proved to converge"),
        (lambda: SERIES("sqrt(1 + x)"), (0, 2), {}, "not proved to converge"),
        (lambda: SERIES(lambda n: n), (), {}, "terms=n"),
        (lambda: SERIES("x"), (1, 0), {}, "empty"),
        (lambda: SERIES("x"), (-1e308, 1e308), {}, "too long"),
        (lambda: problem("u'' = exp(x^2)/sqrt(1 - x)", "u(0) = 0", "u(1) = 0"), (), {}, "unbounded"),
        (lambda: SERIES("x"), (0, math.inf), {}, "finite real"),
        (lambda: SERIES("x"), (), {"points": 10**9}, "limit"),
        (OBJECTS["oscillation"], (), {}, "value for k"),
        (OBJECTS["oscillation"], (), {"k": "I"}, "not real"),
        (OBJECTS["boundary equations"], (), {"k": "pi", "points": 9}, "no finite values"),
        (OBJECTS["polynomial"], (), {}, "characteristic"),
        (OBJECTS["operator"], (), {}, "not functions"),
        (OBJECTS["generic"], (), {}, "not functions"),
        (OBJECTS["rational"], (), {}, "not functions"),
        (OBJECTS["transseries"], (), {}, "no numerical value"),
    ],
)
def test_refusals(subject, args, options, message):
    with pytest.raises(ia.IdalgError, match=message):
        curve(subject(), *args, **options)


def test_heat_map_with_cancellation():
    green = problem("u'' - k^2*u = 0", "u(0) = 0", "u'(1) = 0").green_function()
    heights = green.plot(k=90, points=10, ax=Figure().subplots()).collections[0].get_array()
    x, t = np.meshgrid(*[np.arange(0.05, 1, 0.1)] * 2)
    expected = -np.sinh(90 * np.minimum(x, t)) * np.cosh(90 * (1 - np.maximum(x, t))) / (90 * np.cosh(90))
    assert np.allclose(heights, expected, rtol=1e-9, atol=0)


def test_heat_map_has_x_across():
    heights = problem("u' = 0", "u(0) = 0").green_function().plot(points=2, ax=Figure().subplots()).collections[0]
    assert heights.get_array().tolist() == [[1, 1], [0, 1]]


def distance(xs, ys, expected, probes):
    """Between the line and the graph, in heights of the picture."""
    return np.abs(np.interp(probes, xs, ys) - expected(probes)).max() / np.ptp(expected(probes))


@pytest.mark.parametrize(
    "text, options, expected, place",
    [
        ("sin(64*pi*x)/10^30", {"points": 65}, lambda x: np.sin(64 * np.pi * x) / 1e30, (0, 1)),
        ("exp(-10^12*(x - 2/7)^2)", {}, lambda x: np.exp(-1e12 * (x - 2 / 7) ** 2), (2 / 7 - 1e-5, 2 / 7 + 1e-5)),
        ("1/(1 + 10^10*(7*x - 2)^2)", {}, lambda x: 1 / (1 + 1e10 * (7 * x - 2) ** 2), (0.2857, 0.2858)),
        ("-x^2/10^30", {"points": 2}, lambda x: -(x**2) / 1e30, (0, 1)),
        ("exp(-10^6*x)", {}, lambda x: np.exp(-1e6 * x), (0, 1e-5)),
        ("sin(9*x)", {"part": "abs", "points": 3}, lambda x: abs(np.sin(9 * x)), (0, 1)),
        ("1 + I*sin(9*x)/10^40", {"part": "imag", "points": 3}, lambda x: np.sin(9 * x) / 1e40, (0, 1)),
    ],
)
def test_the_line_is_within_a_pixel(text, options, expected, place):
    xs, ys = curve(ia.SmoothFunctionRing()(text), **options)
    assert distance(xs, ys, expected, np.linspace(*place, 20001)) < 1 / 490


def test_integrals_that_cancel():
    xs, ys = curve(problem("u'' - 3600*u = 2/(1 + x)^3 - 3600/(1 + x)", "u(0) = 1", "u(1) = 1/2"), points=21)
    assert ys == pytest.approx(1 / (1 + xs), rel=1e-12)


def test_special_functions():
    xs, ys = curve(ia.SmoothFunctionRing()("besselj(0, 9*x) + airyai(x)"), points=5)
    assert ys == pytest.approx([float(mpmath.besselj(0, 9 * x) + mpmath.airyai(x)) for x in xs], rel=1e-12)


def test_a_hyperlogarithm_ends_at_its_singularity():
    xs, ys = curve(ia.HyperlogarithmRing(ia.QQ)("polylog(2, x)"), 0.25, 2, points=7)
    assert np.isnan(ys[xs > 1]).all()
    assert ys[xs < 0.99] == pytest.approx([float(mpmath.polylog(2, x).real) for x in xs[xs < 0.99]], rel=1e-12)


def test_a_weak_pole_shows():
    ax = ia.RationalFunctionField(ia.QQ)("x + 1/(10^7*(7*x - 2))").plot(ax=Figure().subplots())
    ys = ax.lines[0].get_ydata()
    assert np.isnan(ys).sum() == 1 and np.nanmax(ys) > 100 and ax.get_ylim()[1] < 2


def test_what_is_not_resolved_is_marked():
    with ia.limits(steps=10**6):
        ax = ia.SmoothFunctionRing(1)("sin(1/x)").plot(0, 1, ax=Figure().subplots())
    assert [text.get_text() for text in ax.get_legend().texts] == ["not resolved"]
    with ia.limits(steps=10**6), pytest.raises(ia.LimitError):
        curve(ia.SmoothFunctionRing()("sin(10^5*x)"))
    green = problem("u'' + 10^6*u = 0", "u(0) = 0", "u(1) = 0").green_function()
    assert green.plot(points=9, ax=Figure().subplots()).get_title() == "not resolved"


@pytest.mark.parametrize("text, message", [("x/10^400", "floats"), ("10^400*x", "floats"), ("x + I/10^40", "not real")])
def test_nothing_is_rounded_away(text, message):
    with pytest.raises(ia.IdalgError, match=message):
        curve(ia.PolynomialRing(CLOSED)(text), points=3)


def test_numbers_of_sympy_are_objects():
    f = ia.PolynomialRing(ia.ParameterField(ia.QQ, "k"))("k*x")
    xs, ys = curve(f, sympy.Float(0.5), 1.0 * sympy.E * sympy.Symbol("k"), k=sympy.erf(1), points=2)
    assert list(xs) == pytest.approx([0.5, math.e * math.erf(1)]) and ys == pytest.approx(math.erf(1) * xs)
    with pytest.raises(ia.IdalgError):
        curve(f, 0, sympy.Symbol("pi"), k=1)


def test_names_stay_text():
    ax = ia.PowerSeriesRing(ia.QQ, names="t_a_b")("1/(1 - t_a_b)").plot(terms=2, ax=Figure().subplots())
    assert ax.get_legend().texts[0].get_text() == "terms below t_a_b^2 only"
