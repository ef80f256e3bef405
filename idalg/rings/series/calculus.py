"""The two ways to read a sequence of coefficients: as Σ a_n·xⁿ, and as the Hurwitz series Σ a_n·xⁿ/n!.

Either way, the first terms of the sequence are held as a polynomial Σ a_n·tⁿ.
"""

from math import perm
from typing import NamedTuple, Protocol

from categories import AnElement, Parent
from idalg.constants.functions import cos, cosh, sin, sinh
from idalg.rings.base import Constant
from idalg.rings.hurwitz import factorial
from idalg.rings.hurwitz_product import hurwitz_product
from idalg.rings.polynomial import Polynomial, PolynomialRing


class Elementary(Protocol):
    """A named function that keeps the ring of its argument."""

    __name__: str

    def __call__(self, f: AnElement, /) -> AnElement: ...


class Conic(NamedTuple):
    """The functions with exp(j·f) = cosine(f) + j·sine(f), where j² is the ``square``."""

    cosine: Elementary
    sine: Elementary
    square: int


CIRCLE, HYPERBOLA = Conic(cos, sin, -1), Conic(cosh, sinh, 1)


class Ordinary:
    def __init__(self, constants: Parent, names: object) -> None:
        self.constants = constants
        self.blocks = PolynomialRing(constants, names)

    def product(self, p: Polynomial, q: Polynomial, n: int, valuation: int = 0) -> Polynomial:
        """The terms of p·q below xⁿ. It saves work to tell that p has none below x^valuation."""
        if n <= valuation:
            return self.blocks.zero()
        if valuation == 0:
            return p._low(n)._mul_low(q._low(n), n)
        return self.product(p._shifted(-valuation), q, n - valuation)._shifted(valuation)

    def derivative(self, p: Polynomial) -> Polynomial:
        return p._derivative_()

    def integral(self, p: Polynomial) -> Polynomial:
        return p._integral_()

    def weight(self, n: int, order: int = 1) -> Constant:
        """The factor that a derivative of this order puts on the n-th coefficient as it moves it down."""
        return self.constants(perm(n, order))

    def exponential_coefficient(self, rate: Constant, n: int) -> Constant:
        """The n-th coefficient of exp(rate·x)."""
        return rate**n / factorial(n, self.constants)


class Hurwitz(Ordinary):
    def product(self, p: Polynomial, q: Polynomial, n: int, valuation: int = 0) -> Polynomial:
        return hurwitz_product(p, q, n)

    def derivative(self, p: Polynomial) -> Polynomial:
        return p._shifted(-1)

    def integral(self, p: Polynomial) -> Polynomial:
        return p._shifted(1)

    def weight(self, n: int, order: int = 1) -> Constant:
        return self.constants.one()

    def exponential_coefficient(self, rate: Constant, n: int) -> Constant:
        return rate**n
