"""The paths for long inputs against the general ones, and memory under repetition."""

import gc
import operator
import random
import subprocess
import sys
from functools import lru_cache
from pathlib import Path

import pytest

import idalg as ia
from idalg.arith import modular_gcd
from idalg.operators import product

RINGS = [ia.PolynomialRing(ia.QQ), ia.LaurentLogRing(ia.QQ), ia.ExponentialPolynomialRing(ia.QQ)]


@pytest.mark.parametrize("ring", [ia.QQ, ia.PolynomialRing(ia.GF(5)), *RINGS], ids=str)
@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_python_integers_act_as_those_of_zz(ring, operation):
    def outcome(a, b):
        try:
            result = operation(a, b)
        except (ia.DomainError, ZeroDivisionError) as error:
            return type(error)
        return result.parent(), result

    for f in ring.some_elements():
        for n in (0, 1, -3, 10**30):
            assert (outcome(f, n), outcome(n, f)) == (outcome(f, ia.ZZ(n)), outcome(ia.ZZ(n), f))


@pytest.mark.parametrize("ring", RINGS, ids=str)
def test_long_sums_are_repeated_additions(ring):
    summands = [ring.random_element(random.Random(seed)) for seed in range(20)]
    assert ring.sum(summands) == sum(summands)
    assert ring.sum([*summands, 2, *(-f for f in summands), -2]).is_zero()


@pytest.mark.parametrize("ring", [*RINGS, ia.MatrixRing(RINGS[0], 2)], ids=str)
def test_products_with_a_long_left_factor(ring, monkeypatch):
    left, right = (ia.OperatorRing(ring).random_element(random.Random(seed)) for seed in (1, 2))
    expected = left * right
    monkeypatch.setattr(product, "_LONG", 0)
    assert left * right == expected


@pytest.mark.parametrize("shared", ["exp(I) - 1", "exp(I) + I", "(exp(I) - I)*(pi + 1)", "pi*exp(I) + I"])
def test_fractions_cancel_as_without_the_rational_gcd(shared, monkeypatch):
    def cancelled():
        return str(ia.ClosedFormField()(f"(({shared})^2*(exp(I) + 2*I))/(({shared})*(exp(2*I) + 1)*(exp(I) + 3))"))

    expected = cancelled()
    monkeypatch.setattr(modular_gcd, "_gcd_with_free_generator", lambda p, q: p.context().constant(1))
    assert cancelled() == expected


def test_remembered_exponents_stay_in_their_ring():
    for constants in (ia.QQ, ia.ClosedFormField(), ia.QQ):
        for x in (ia.PowerSeriesRing(constants).gen(), ia.HurwitzSeriesRing(constants).gen()):
            assert ia.exp(2 * x) * ia.exp(3 * x) == ia.exp(5 * x)
            assert ia.exp(2 * x) * ia.exp(-2 * x) == 1


JOBS = {
    "polynomials": lambda k: RINGS[0]([k, 1, 2]).integral()(k),
    "logarithms": lambda k: RINGS[1](f"log(x)^2/x^{k}").integral(),
    "exponentials": lambda k: hash(RINGS[2].monomial((2, k)).integral()),
    "new rings": lambda k: ia.OperatorRing(ia.PolynomialRing(ia.QQ, f"t{k}"))(f"Int*t{k}*D"),
    "functionals": lambda k: ia.OperatorRing(RINGS[0], functionals={"P": RINGS[0].evaluation_at(k)})("P*Int*D"),
    "closed forms": lambda k: str(ia.ClosedFormField()(f"exp({k}) + log({k})")),
    "series": lambda k: ia.PowerSeriesRing(ia.QQ)(f"exp({k}*x)*exp(x)/(1 - {k}*x)") == 1,
    "transseries": lambda k: str(ia.TransseriesField(ia.QQ)(f"x*exp({k}*x)").integral()),
    "boundary problems": lambda k: ia.BoundaryProblem.from_equations("u'' = x", "u(0) = 0", f"u({k}) = 1").solve(),
}


def objects_outside_bounded_caches():
    gc.collect()
    for cache in [value for value in gc.get_objects() if type(value) is type(lru_cache(abs))]:
        if cache.cache_info().maxsize is not None and cache.__module__.startswith(("idalg", "categories.coercion")):
            cache.cache_clear()
    gc.collect()
    return len(gc.get_objects())


def leaks():
    found = {}
    for name, job in JOBS.items():
        counts = []
        for start in (2, 22):
            for k in range(start, start + 20):
                job(k)
            counts.append(objects_outside_bounded_caches())
        if counts[1] - counts[0] >= 15:
            found[name] = counts
    return found


def test_repetition_with_new_inputs_keeps_no_objects():
    # In a new process, where there are few objects to count and the caches are its own to clear.
    command = [sys.executable, "-c", "from tests.test_growth import leaks; print(leaks())"]
    result = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, text=True, check=True)
    assert result.stdout.strip() == "{}"
