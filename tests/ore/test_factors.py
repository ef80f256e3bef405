"""Exponents, solutions and factors of operators that are built from known ones."""

import math
import random
from functools import reduce

import pytest

import idalg as ia
from idalg import QQ
from idalg.ore.annihilators import polynomial_coefficients
from idalg.ore.hyperexponential import hyperexponential_solutions
from idalg.ore.residue_fields import ResidueField
from tests.ore.test_algebra import operators

FIELDS = [(QQ, "5/7", 10), (ia.NumberField("w^2 - 2", "w"), "w", 2), (ia.ParameterField(QQ, "a"), "a", 2)]
CASES = [(K, c, seed) for K, c, seeds in [*FIELDS, (ia.ClosedFormField(), "pi", 1)] for seed in range(seeds)]


def random_rate(F, c, rng):
    """With regular and irregular singularities, at rational and algebraic places and at infinity."""
    places = ["x", "x - 1", "x^2 + 1", "x^3 - 2"][: 4 if F.base_ring() is QQ else 3]
    top = F(rng.choice(["1/2", "-3", "x", "2*x + 1", c]))
    return F(rng.choice(["0", "1", "x", "x^2 - 1", c])) + top / F(rng.choice(places)) ** rng.randint(1, 2)


def solutions(L):
    return list(hyperexponential_solutions(polynomial_coefficients(L)))


@pytest.mark.parametrize(("constants", "c", "seed"), CASES, ids=str)
def test_known_factors_are_found_again(constants, c, seed):
    A, rng = operators(constants), random.Random(seed)
    F, D = A.coefficient_ring(), A.gen()
    u, v = random_rate(F, c, rng), random_rate(F, c, rng)
    L = F("x + 2") * (D - u) * A("D^2 - x") * (D - v)
    factors = L.factor()
    assert math.prod(factors) == L and sorted(M.order() for M in factors) == [1, 1, 2]
    multiple = (D - u).lclm(D - v)
    found = [D - rate - F((p.derivative(), p)) for rate, polynomials in solutions(multiple) for p in polynomials]
    assert len(found) == multiple.order() and found[0].lclm(found[-1]) == multiple


@pytest.mark.parametrize(("constants", "c", "seed"), CASES[6:], ids=str)
def test_known_solutions_are_found_again(constants, c, seed):
    A, rng = operators(constants), random.Random(seed)
    F, D = A.coefficient_ring(), A.gen()
    p = F(f"x^{rng.randint(2, 5)} + {c}*x + 1")
    f = F(f"(x + {c})/({rng.choice(['x', 'x^2 + 1', 'x^5 - x - 1'])})^{rng.randint(1, 2)}")
    L = (D - F("x")) * (p * D - p.derivative()).lclm(f * D - f.derivative())
    assert L.polynomial_solutions() == [p]
    g, h = L.rational_solutions()
    assert L(g) == L(h) == 0 and (g / h).derivative() != 0


@pytest.mark.parametrize(
    "text", ["D^2 - x", "D^3 - x", "x^2*D^2 + x*D + x^2 - 1/9", "x*(1 - x)*D^2 + (1 - 2*x)*D - 1/4", "D^2 - x^2 - 2"]
)
def test_irreducible_operators(text):
    L = operators()(text)
    assert L.factor() == [L]


def test_a_factor_needs_its_constants():
    for text in ("D^2 + 1", "x^2*D^2 + x*D + 1", "(x^2 + 1)^2*D^2 + 2*x*(x^2 + 1)*D + 1/4"):
        assert len(operators()(text).factor()) == 1
        for constants in (ia.NumberField("i^2 + 1", "i"), ia.ClosedFormField()):
            a, b = (L := operators(constants)(text)).factor()
            assert a * b == L


def test_constant_coefficients():
    L = operators()("3*(D - 2)^2*(D^2 + 1)*D")
    assert math.prod(L.factor()) == L and [M.order() for M in L.factor()] == [2, 1, 1, 1]
    rates = {-M[0] for M in operators(ia.ClosedFormField())("D^5 - D + 1").factor()}
    assert len(rates) == 5 and all(r**5 - r + 1 == 0 for r in rates)


def test_factoring_over_a_residue_field():
    R = ia.PolynomialRing(ia.ParameterField(QQ, "a"))
    field = ResidueField(R, R("x^2 - a"))
    alpha, T = field.of(R.gen()), ia.PolynomialRing(field).gen()
    expected = {T - alpha: 3, T + alpha: 1, T - alpha - 1: 1, T - 2: 2, T**2 - alpha: 1, T**2 + 1: 1}
    assert dict(math.prod(p**m for p, m in expected.items()).factor()) == expected


def test_riemanns_scheme():
    A = operators(ia.ParameterField(QQ, "a, b, c"))
    L, R = A("x*(1 - x)*D^2 + (c - (a + b + 1)*x)*D - a*b"), ia.PolynomialRing(A.base_ring())
    assert L.singularities() == [R("x"), R("x - 1")]
    assert L.indicial_polynomial(0) == R("x*(x - 1 + c)")
    assert L.indicial_polynomial("x - 1") == L.indicial_polynomial(1) == R("x*(x - c + a + b)")
    assert L.indicial_polynomial("infinity") == L.indicial_polynomial(math.inf) == R("(x - a)*(x - b)")


def test_exponents_at_an_algebraic_place():
    L, K = operators()("(x^2 - 2)*D - 4"), ia.ClosedFormField()
    assert L.indicial_polynomial(K("sqrt(2)")).roots() == [(K("sqrt(2)"), 1)]
    assert L.indicial_polynomial("x^2 - 2") == ia.PolynomialRing(QQ)("x^2 - 2")


def test_a_search_past_the_limit_is_no_proof():
    A = operators()
    L = A("D^2 - 1") + A("+".join(f"2/(9*(x - {k})^2)" for k in range(24)))
    with pytest.raises(ia.LimitError, match="hyperexponential"):
        L.factor()


def test_polynomial_solutions_of_high_degree():
    L = operators()("D^2 - x*D + 1000")
    [hermite] = L.polynomial_solutions()
    assert hermite.degree() == 1000 and hermite[998] == -math.comb(1000, 2)
    assert hermite[0] == math.prod(range(1, 1000, 2))
    assert L.factor()[1](hermite) == 0
    with pytest.raises(ia.LimitError, match="polynomial solutions"), ia.limits(steps=10**4):
        operators()("D^2 - x*D + 10^9").polynomial_solutions()


def test_a_far_exponent_does_not_hide_a_small_solution():
    A, n = operators(), 10**6
    laguerre = ia.PolynomialRing(QQ)([n * (n + 1), -2 * (n + 1), 1])
    L = A(f"x*D^2 + ({n} - x)*D + 2")
    assert L.polynomial_solutions() == [laguerre] and L.factor()[1](laguerre) == 0


def test_a_polynomial_solution_may_need_a_lower_exponent_too():
    A, p = operators(), ia.PolynomialRing(QQ)("x^5 + 3*x^2 + 1")
    L = (p * A.gen() - p.derivative()).lclm("D - (3*x + 1)/(x^2 + x + 1) + 1/(x - 7)")  # a solution grows like x²
    assert L.indicial_polynomial("infinity").roots() in ([(-2, 1), (-5, 1)], [(-5, 1), (-2, 1)])
    assert L.polynomial_solutions() == [p]


@pytest.mark.parametrize(
    "rates",
    [
        ("1/x^3 + 2/x^2", "1/x^3 + 1/x^2", "1/x^3 + 1/x^2 + 1/(3*x)"),
        ("x/(x^2 - 2)^2", "x/(x^2 - 2)^2 + 1/(x^2 - 2)"),
        ("x^2 + 1/(2*x)", "x^2 - 7/(2*x)", "x^2 + x"),
    ],
)
def test_exponents_that_begin_alike(rates):
    A = operators()
    L = reduce(lambda M, N: M.lclm(N), (A.gen() - A(rate) for rate in rates))
    assert sum(len(polynomials) for _, polynomials in solutions(L)) == len(rates)


def test_large_work_in_a_number_field_is_refused():
    K = ia.NumberField("w^60 - w - 1", "w")
    c = K.sum(3 ** (3000 + k) * K.gen() ** k + K.gen() ** (k * k % 60) for k in range(60))
    with pytest.raises(ia.LimitError, match="factoring over this number field"):
        (operators(K)("D^2") - c).factor()
    with pytest.raises(ia.LimitError, match="an inverse in a number field"):
        (c**3).inverse()


def test_exponents_at_a_place_of_high_degree():
    A, p = operators(), "(x^16 - x - 1)"
    L = A(f"D + 1/{p}") * A(f"D - x/{p}")
    assert L.factor() == [A(f"D + 1/{p}"), A(f"D - x/{p}")]
    assert A("(x^200 - 2)*D - x^199").indicial_polynomial("x^200 - 2") == ia.PolynomialRing(QQ)("x - 1/200")


def test_polynomial_solutions_come_by_rising_degree():
    assert operators()("D^3").polynomial_solutions() == [ia.PolynomialRing(QQ).gen() ** k for k in range(3)]
