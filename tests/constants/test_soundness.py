"""Comparisons with floats, roots that exist, and indices."""

import math
import operator
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import idalg as ia
from idalg import GF, QQ, ZZ, Zmod

K = ia.ClosedFormField("k")
FLOATS = [0.5, 0.1, -3.0, 0.0, 1e300, 5e-324, math.inf, -math.inf, math.nan]


@pytest.mark.parametrize("ring", [QQ, K, ia.TransseriesField(QQ)])
def test_floats_compare_as_with_fractions(ring):
    for q in (Fraction(1, 2), Fraction(1, 10), Fraction(-3), Fraction(0), Fraction(10**400)):
        for relation in (operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge):
            for y in FLOATS:
                assert (relation(ring(q), y), relation(y, ring(q))) == (relation(q, y), relation(y, q))


def test_floats_beside_other_elements():
    R = ia.PolynomialRing(QQ)
    assert R("1/2") == 0.5 == ia.OperatorRing(R)("1/2") and R("x") != 0.5 and R(2) == 2 + 0j
    assert ZZ(2) == np.float32(2) and QQ(1, 10) == Decimal("0.1") and ia.PolynomialRing(GF(5))(2) == 2.0
    assert QQ(1, 3) > Decimal("0.3333")
    assert math.pi < K("pi") < math.nextafter(math.pi, 4) and K("pi") != math.pi
    for refused in (lambda: QQ(1) + 0.5, lambda: QQ(1) < 1j, lambda: K("I") < math.inf):
        with pytest.raises(TypeError):
            refused()


def test_complex_numbers():
    assert K("1/2 - 3*I") == 0.5 - 3j != K("1/2 + 3*I") and ia.PolynomialRing(K)("I") == 1j
    assert QQ(0) != 1j and K("I") != complex(math.nan, 1) and ia.ParameterField(QQ, "I").gen() != 1j
    for text, z in [("1/2 - 3*I", 0.5 - 3j), ("(sqrt(2) + I)^2 - 2*sqrt(2)*I + I/4", 1 + 0.25j), ("3/4", 0.75)]:
        assert hash(K(text)) == hash(z)
    assert len({K(text) for text in ("I/3", "I*sqrt(2)", "10^400*I", "sqrt(2)")}) == 4


def test_each_part_of_a_complex_number_is_right():
    z = complex(K("1 + I*(exp(1/10^40) - 1)"))
    assert (z.real, z.imag) == (1, 1e-40) and complex(K("I*pi")) == math.pi * 1j and complex(K(0)) == 0
    with mpmath.workdps(80):
        assert float(K("exp(pi*sqrt(163)) - 640320^3 - 744")) == float(
            mpmath.exp(mpmath.pi * mpmath.sqrt(163)) - 640320**3 - 744
        )


@pytest.mark.parametrize("ring", [GF(7), GF(13), GF(8), GF(9), *map(Zmod, (16, 32, 27, 12, 45, 50))])
def test_a_root_is_found_if_there_is_one(ring):
    if ring.gens():
        elements = [ring.zero(), *(ring.gen() ** k for k in range(ring.order() - 1))]
    else:
        elements = list(map(ring, range(ring.order())))
    for n in (2, 3, 4, 6, 9):
        powers = {a**n for a in elements}
        for a in elements:
            if a in powers:
                assert (a ** QQ(1, n)) ** n == a
            else:
                with pytest.raises(ia.DomainError):
                    a ** QQ(1, n)


def test_large_roots():
    for ring, n in [(GF(2**127 - 1), 6), (Zmod(2**70 * 3**50 * 101), 12), (GF(101), 10**30 + 1)]:
        assert ((ring(35) ** n) ** QQ(1, n)) ** n == ring(35) ** n


def test_roots_with_parameters():
    P = ia.ParameterField(QQ, "a, b")
    assert P("sqrt(4*a^4/(b^2 + 1)^2)") == P("2*a^2/(b^2 + 1)")
    assert ia.ParameterField(GF(5), "a")("sqrt(4*a^2)") ** 2 == ia.ParameterField(GF(5), "a")("4*a^2")
    for text in ("sqrt(a^2)", "(a^3)^(1/3)", "sqrt((a^2 - 1)^2)"):
        with pytest.raises(ia.UnsupportedError, match="depends on the parameters"):
            P(text)
    for text in ("sqrt(a)", "sqrt(a^2 + 1)", "sqrt(2*a^2)"):
        with pytest.raises(ia.DomainError):
            P(text)


def test_other_powers():
    with pytest.raises(ia.DomainError, match=r"write -\(8\)\^\(1/3\)"):
        QQ("(-8)^(1/3)")
    assert K("(-8)^(1/3)") == K("1 + sqrt(3)*I") and K("0^pi") == 0
    with pytest.raises(ZeroDivisionError):
        K("0^(-pi)")


def test_real_roots_rise():
    found = [K(f"CRootOf((z^2 - 3)^2*(z - 1)*(z^2 + 1), {i})") for i in range(5)]
    assert found == list(map(K, ("-sqrt(3)", "-sqrt(3)", 1, "sqrt(3)", "sqrt(3)")))
    assert K("CRootOf((z^2 - 3)^3, 2)") == K("-sqrt(3)")
    with pytest.raises(ia.UnsupportedError):
        K("CRootOf(z^3 - 2, 1)")
    with pytest.raises(ia.DomainError):
        K("CRootOf(z^3 - 2, 3)")


def test_matrices():
    M = ia.MatrixRing(ia.PolynomialRing(QQ), 2)
    F = M([[1, 2], [3, 4]])
    assert (F[:, 0], F[1, :], F[-1, 0], F[1:], list(F)) == ([1, 3], [3, 4], 3, [[3, 4]], [[1, 2], [3, 4]])
    for index in (2, (0, -3), (0, 0, 0)):
        with pytest.raises(ia.DomainError):
            F[index]
    for index in ("a", (0, 0.5), slice("a")):
        with pytest.raises(TypeError, match="index of a matrix"):
            F[index]
    assert ia.sqrt(M(4)) == 2
    with pytest.raises(ia.UnsupportedError):
        ia.exp(M([[0, 1], [0, 0]]))
