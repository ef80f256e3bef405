"""Differential multiples of operators over an integral domain, and what they say about the action.

An operator that is not initial has a left multiple that is a differential operator, so it generates an ideal with some
f·E in it, and does not act as zero. Only initial operators can.
"""

import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from categories import DomainError, IdalgError, Rings, UndecidableError, brief
from idalg.calculus.hypotheses import require_category, ring_of
from idalg.operators.element import Operator, OperatorTerm
from idalg.operators.ring import OperatorRing
from idalg.ore.ansatz import Scale
from idalg.rings.base import Constant, DifferentialRing, Function
from idalg.rings.elementary import ElementaryRing
from idalg.rings.functional import PointEvaluation


def _domain_of(operator: Operator, what: str) -> DifferentialRing:
    ring = ring_of(operator)
    require_category(ring, Rings().IntegralDomain(), "an integral domain", what)
    return ring


def annihilator(functions: Sequence[Function], operators: OperatorRing) -> Operator:
    """A differential operator of least order that maps the functions to 0.

    It is a product of factors h·D − h′, each of which removes one function. Where the ring can, each step is divided by
    the h before, which leaves Wronskians in place of products that would double in size.
    """
    D, result, previous = operators.gen(), operators.one(), None
    while functions := [f for f in functions if not f.is_zero()]:
        h = min(functions, key=lambda f: f._bits())
        slope = h.derivative()
        result = (h * D - slope) * result
        functions = [h * f.derivative() - slope * f for f in functions if f is not h]
        with suppress(IdalgError):
            if previous is not None:
                quotients = {j: f / previous for j, f in enumerate(result._coefficients())}
                functions, result = [f / previous for f in functions], operators._differential(quotients)
        previous = h
    return result


def left_differential_multiplier(operator: Operator) -> Operator:
    """A differential operator M for which M·L is a differential operator that is not zero. L must not be initial.

    >>> L = OperatorRing(LaurentLogRing(QQ))("1 + x*Int*x")
    >>> M = left_differential_multiplier(L)
    >>> M, M*L
    (x*D - 1, x*D + x^3 - 1)
    """
    _domain_of(operator, "a left differential multiplier")
    if operator.is_initial():
        raise DomainError(f"the operator must not be initial, but {brief(operator)} is: so is each multiple of it")
    return annihilator([t.f for t in operator.terms() if t.functional or t.order is None], operator.parent())


def adjoint(operator: Operator) -> Operator:
    """Σ (−D)^j·f_j for the differential operator Σ f_j·D^j."""
    D, result = operator.parent().gen(), operator.parent().zero()
    for j in reversed(range(len(operator._coefficients()))):
        result = operator[j] - D * result
    return result


def _integrands(operator: Operator) -> list[Function]:
    """Functions that span the g in the terms φ·h·∫·g of a monic initial operator."""
    if operator.is_zero() or not (operator.is_initial() and operator.is_monic()):
        raise DomainError(f"the operator must be monic initial, E·(…), and not zero, unlike {brief(operator)}")
    integrands: list[Function] = []
    previous = None
    for term in (term for term in operator.terms() if term.order is None):  # those with one φ·h are neighbours
        if previous and previous.functional == term.functional and (previous.h - term.h)._is_known_zero():
            integrands[-1] += term.f * term.g
        else:
            integrands.append(term.f * term.g)
        previous = term
    return [g for g in integrands if not g.is_zero()]


def right_differential_multiplier(operator: Operator) -> Operator:
    """A differential operator M for which B·M is not zero and has no integrals. B must be monic initial.

    >>> B = OperatorRing(LaurentLogRing(QQ))("E*x*Int*x")
    >>> M = right_differential_multiplier(B)
    >>> M, B*M
    (x*D + 2, E*x^3)
    """
    _domain_of(operator, "a right differential multiplier")
    # By parts, ∫·g·M is ∫·adjoint(M)(g) plus terms without integrals.
    dual = annihilator(_integrands(operator), operator.parent())
    multiplier = (-1) ** dual.order() * adjoint(dual)
    if (operator * multiplier).is_zero():
        raise DomainError(f"the multiple of {brief(operator)} vanishes; build the operators with multiplicative=False")
    return multiplier


def evaluation_in_ideal(operator: Operator) -> tuple[Function, Operator, Operator]:
    """(f, M, N) with f ≠ 0 and M·L·N = f·E, which is thus in the two-sided ideal of L. L must not be initial.

    >>> evaluation_in_ideal(OperatorRing(LaurentLogRing(QQ))("x*D^2 + log(x)*D"))
    (log(x), 1, x*E)
    """
    _domain_of(operator, "this theorem on ideals")._require_integration()
    left = left_differential_multiplier(operator)
    multiple, (_, _, E, *_) = left * operator, operator.parent().gens()
    k = next(j for j, f in enumerate(multiple._coefficients()) if not f.is_zero())
    return multiple[k], left, ring_of(operator).one().integral(k) * E


def annihilator_generator(operator: Operator) -> tuple[Operator, Operator]:
    """(G, M) with G·M = B, where G = E·(Dⁿ + … + f₀) with f₀ ≠ 0, for a monic initial operator B over a field.

    G is also a right multiple of B, so both generate one ideal, and G acts as zero on a module exactly if B does.
    In that case f₀ is an integral.

    >>> annihilator_generator(OperatorRing(TransseriesField(QQ))("E*x*D^2 + E*D"))
    (E*(1/x^2) - E*(1/x)*D + E*D^2, x)
    """
    ring = ring_of(operator)
    require_category(ring, Rings().Field(), "a field", "the normal form of annihilators")
    (D, Int, E, *_), operators = operator.parent().gens(), operator.parent()
    if any(term.functional != "E" for term in operator.terms()):
        raise DomainError(f"the operator must be monic initial, with no functional but E, unlike {brief(operator)}")
    # Each factor h·D + 2h′ removes one integrand h, and has the right inverse h⁻²·∫·h.
    cofactor = operators.one()
    while integrands := _integrands(operator):
        h = integrands[0]
        operator, cofactor = operator * (h * D + 2 * h.derivative()), h**-2 * Int * h * cofactor
    inner = operators.sum(t.f * t.h * D**t.order for t in operator.terms())
    leading = inner[inner.order()]
    inner *= 1 / leading
    k = next(j for j, f in enumerate(inner._coefficients()) if not f.is_zero())
    return E * inner * Int**k, D**k * leading * cofactor


def _repeated_integrals(ring: DifferentialRing) -> Iterator[Function]:
    f = ring.one()
    while True:
        yield f
        f = f.integral()


def _critical_monomials(scale: Scale, terms: Sequence[OperatorTerm]) -> Iterator[Function]:
    """Monomials that decide whether initial terms act as zero, where E is the constant term.

    Each term sees only one rate r. Its values on exp(rt)·t^m are the Taylor coefficients of a rational function of
    the rate, so if enough of them vanish, all do.
    """
    by_rate: dict[Constant, set[tuple[Constant | None, int]]] = {}
    for term in terms:
        [(h_rate, _, _)] = scale.terms(scale.ring(term.h))
        [(g_rate, g_degree, _)] = scale.terms(scale.ring(term.g))
        derivatives = -1 if term.order is None else term.order
        rate = -(h_rate + g_rate + derivatives * scale.rate_of_derivative)
        by_rate.setdefault(rate, set()).add((g_rate, g_degree + 1) if term.order is None else (None, term.order))
    for rate, degrees in by_rate.items():
        enough = sum(degree for _, degree in degrees)
        yield from filter(None, (scale.monomial(rate, m) for m in range(enough + 1)))


def action_witness(operator: Operator) -> Function | None:
    """A function that L does not map to 0, or ``None`` if L acts as zero on its whole ring.

    This is decided for operators that are not initial over an integral domain, wherever all functionals are
    multiplicative point evaluations, and over the Laurent-log and exponential polynomials with E and point evaluations.
    Otherwise a search that finds nothing ends in ``UndecidableError``.

    >>> A = OperatorRing(LaurentLogRing(QQ))
    >>> action_witness(A("E*x^2*D")), action_witness(A("E*log(x)"))
    (1/x, None)
    """
    ring, operators = ring_of(operator), operator.parent()
    # What φ·f = φ(f)·φ removes acts as zero here.
    reduced = OperatorRing(ring, operators.functionals()).from_terms(operator.terms())
    terms = reduced.terms()
    if not terms:
        return None
    length = 2 * len(terms) + max(term.order or 0 for term in terms) + 2
    length = min(length, sys.maxsize)  # the most that islice takes; a limit ends the search long before
    candidates: list[Iterator[Function]] = [
        islice(_repeated_integrals(ring), length) if ring._integrates else (ring.gen() ** k for k in range(length))
    ]
    is_complete = False
    if isinstance(ring, ElementaryRing) and ring._evaluation_functional() is None and ring.base_ring().is_field():
        scale = Scale(ring)
        evaluations = [term for term in terms if term.functional == "E"]
        candidates += [
            _critical_monomials(scale, evaluations),
            filter(None, (scale.monomial(ring._base(r), 0) for r in range(-length, length))),
        ]
        is_complete = len(evaluations) == len(terms)
    samples = ring.some_elements()
    for f in (f for group in [*candidates, samples, (f * g for f in samples for g in samples)] for f in group):
        try:
            if not reduced(f).is_zero():
                return f
        except UndecidableError:
            is_complete = False
        except DomainError:  # a point evaluation whose value is outside the constants
            if not any(isinstance(phi, PointEvaluation) for phi in operators.functionals().values()):
                raise
    if is_complete:
        return None
    raise UndecidableError(f"found no function that {brief(operator)} moves, and no proof that there is none in {ring}")
