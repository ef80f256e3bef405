"""The differential extension by itself, against SymPy."""

import random

import pytest
import sympy as sp

from idalg import GF, QQ, ClosedFormField, NumberField, PolynomialRing
from idalg.expr.terms import written
from idalg.expr.tree import call, name
from idalg.rings.extension.cancellation import cofactors
from idalg.rings.extension.fractions import Polynomial
from idalg.rings.extension.monomials import Generator
from idalg.rings.extension.rules import Exponential, Extension


class Named(Generator):
    def __init__(self, extension, expr, slope):
        super().__init__(extension)
        self.formula, self.differentiated = lambda: expr, slope


class Cancelling(Extension):
    def cofactors(self, top, factor):
        return [Polynomial(self, terms.items()) for terms in cofactors(top, factor)]

    def reciprocal(self, p):
        scale = p[self.ordered(p)[-1]].inverse()
        return self.constant(scale).top, {} if p.keys() == {()} else {p.mapped(lambda c: c * scale): 1}


def variables(K):
    extension = Cancelling(K.one(), lambda c: K.zero())
    x = Named(extension, name("x"), lambda: extension.one) ** 1
    return extension.one, x, Named(extension, call("log", name("x")), x.inverse) ** 1


def as_sympy(f):
    return sp.sympify(written(f.printed()))


def test_arithmetic_and_derivatives_agree_with_sympy():
    one, x, logarithm = variables(QQ)
    root = Named(x.extension, call("sqrt", (one + x).expr()), lambda: root**1 / (one + x).scaled(2))
    root.relation = 2, one + x
    X, rng = sp.Symbol("x"), random.Random(1)
    pool = [(x, X), (logarithm, sp.log(X)), (root**1, sp.sqrt(1 + X)), (Exponential.of(x * x), sp.exp(X**2))]
    for _ in range(12):
        (f, a), (g, b), (h, c) = (rng.choice(pool) for _ in range(3))
        value, expected = (f * g - h) / (one + g * h), (a * b - c) / (1 + b * c)
        for ours, theirs in ((value, expected), (value.derivative(), expected.diff(X))):
            assert abs((as_sympy(ours) - theirs).subs(X, sp.Rational(3, 7)).n(40)) < 1e-30
    assert root**3 == (one + x) * root**1


def test_exponentials_merge_over_polynomial_coefficients():
    R = PolynomialRing(QQ)
    extension = Extension(R.one(), lambda p: p.derivative())
    up, down = (Exponential.of(extension.constant(R(text))) for text in ("x^2", "-x^2"))
    assert up * down == extension.one and up * up == Exponential.of(extension.constant(R("2*x^2")))
    assert written(up.scaled(R.gen()).derivative().printed()) == "(2*x^2 + 1)*exp(x^2)"


@pytest.mark.parametrize(("K", "text"), [(QQ, "2/3"), (GF(7), "3"), (NumberField("a^2 - 2"), "a")])
def test_common_factors_cancel(K, text):
    one, x, y = variables(K)
    shared = x * y + one.scaled(K(text)) + y
    assert shared * (x - y) / (shared * (x + one)) == (x - y) / (x + one)
    assert shared * (shared * (x + one)) ** -2 == (x + one) ** -2 / shared
    total = one / (shared * x) - one / (shared * (x + shared))
    assert total == one / x / (x + shared)


@pytest.mark.parametrize(("K", "text"), [(ClosedFormField(), "pi"), (GF(9, "a"), "a")])
def test_common_factors_in_one_generator_cancel_over_any_field(K, text):
    one, x, y = variables(K)
    shared = x + one.scaled(K(text))
    assert shared * (x - y) / (shared * (x + one)) == (x - y) / (x + one)
