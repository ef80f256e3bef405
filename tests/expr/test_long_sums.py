"""Long sums are read term by term. The syntax tree of the whole text is the reference."""

import random

import pytest

import idalg as ia
from idalg.constants.conversions import reader_for
from idalg.expr import sums
from idalg.expr.printing import expr_of
from idalg.expr.writing import text_of
from idalg.operators.long_sums import TermReader
from idalg.rings.long_sums import MonomialReader

POLYNOMIALS, LAURENT = ia.PolynomialRing(ia.QQ), ia.LaurentLogRing(ia.QQ)
EXPONENTIAL = ia.ExponentialPolynomialRing(ia.QQ)
OVER_QQ = [POLYNOMIALS, LAURENT, EXPONENTIAL]
OVER_QQ += [ia.OperatorRing(R, functionals={"E1": R.evaluation_at(1)}) for R in (POLYNOMIALS, LAURENT)]
OVER_QQ += [ia.OperatorRing(ia.ExponentialPolynomialRing(ia.QQ, evaluation="constant_term"))]
RINGS = [
    *OVER_QQ,
    ia.PolynomialRing(ia.ZZ),
    ia.PolynomialRing(ia.GF(7)),
    ia.ExponentialPolynomialRing(ia.ClosedFormField()),
    ia.OperatorRing(ia.PolynomialRing(ia.Zmod(6))),
]
PLAIN = [
    "2",
    "7",
    "0",
    "3/4",
    "x",
    "x",
    "x^3",
    "x^0",
    "log(x)",
    "log(x)^2",
    "exp(x)",
    "exp(-2/3*x)",
    "(x+1)",
    "D",
    "D^2",
    "Int",
    "E",
    "E1",
]
ODD = [
    "(2*x)",
    "(1/x)",
    "(x-D)",
    "(-x)",
    "1e-2",
    "1.5",
    "e",
    "007",
    "x^-1",
    "log(x)^0",
    "exp(0*x)",
    "D(x)",
    "sqrt(2)",
    "x1",
    "x'",
    "(",
    ")",
    "()",
    "-x",
    "2x",
    "(1/0)",
    "(1/(1/0))",
    "(x^2)",
    "exp(x/x)",
    "exp(x*x)",
    "(2*D)",
    "2'",
    "_0",
]


def random_text(rng):
    def term():
        factors = [rng.choice(PLAIN if rng.random() < 0.85 else ODD) for _ in range(rng.randint(1, 3))]
        return "".join(f + rng.choice(["*"] * 12 + ["/", "/", "/", "^", " "]) for f in factors)[:-1]

    signs = [rng.choice(["", "", "-", "+"]), *rng.choices([" + ", " - ", "+", "-"], k=rng.randint(0, 2))]
    return "".join(sign + term() for sign in signs) + rng.choice([""] * 30 + ["*", "/", " +"])


def outcome(read, text):
    try:
        return read(text)
    except (ia.IdalgError, ZeroDivisionError, TypeError) as error:
        return type(error), str(error)


@pytest.mark.parametrize("ring", RINGS, ids=str)
def test_values_and_errors_are_the_readers(ring, monkeypatch):
    monkeypatch.setattr(sums, "LONG", 0)
    rng = random.Random(1)
    for text in (random_text(rng) for _ in range(500)):
        assert outcome(ring, text) == outcome(reader_for(ring).read, text), text


@pytest.mark.parametrize("ring", OVER_QQ, ids=str)
def test_every_printed_term_is_recognised(ring):
    reader = TermReader(ring, ring.coefficient_ring()) if isinstance(ring, ia.OperatorRing) else MonomialReader(ring)
    rng = random.Random(2)
    for _ in range(20):
        f = ring.random_element(rng) / rng.randint(1, 3)
        assert reader.recognised(sums.summands(text_of(expr_of(f)))) == (f, [])
