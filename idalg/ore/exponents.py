"""Generalized exponents: the e = c_0 + c_1/t + … + c_s/t^s for which exp(∫e/t dt)·(1 + …) is a formal solution.

Only those count here that are unramified and have their coefficients in the residue field. Write the operator as
Σ c·tⁱ·θ^j. The term c_s/t^s must cancel the terms with the least i − s·j, so s is a slope of the Newton polygon and c_s
a root of the polynomial on that edge. Putting θ + c_s/t^s for θ leaves the same problem for smaller slopes.
"""

from collections.abc import Iterator
from itertools import combinations

from categories import Element, Parent, spend
from idalg.arith.factoring import roots

Terms = dict[tuple[int, int], Element]  # (i, j) → c for c·tⁱ·θ^j, where c is not zero
Exponent = dict[int, Element]  # s → c_s, with c_0 always present

_WORK = "the search for generalized exponents"


def _slopes(terms: Terms) -> list[int]:
    """Positive integers, among which are all such slopes of the Newton polygon."""
    valuations: dict[int, int] = {}
    for i, j in sorted(terms):
        valuations.setdefault(j, i)
    spend(len(valuations) ** 2, _WORK)
    quotients = (divmod(w - v, k - j) for (j, v), (k, w) in combinations(valuations.items(), 2))
    return sorted({slope for slope, remainder in quotients if slope > 0 and not remainder})


def _edge_polynomial(terms: Terms, slope: int, field: Parent) -> list[Element]:
    """For the slope 0, this is the indicial polynomial."""
    least = min(i - slope * j for i, j in terms)
    edge = {j: c for (i, j), c in terms.items() if i - slope * j == least}
    return [edge.get(j, field.zero()) for j in range(max(edge) + 1)]


def _shifted(terms: Terms, slope: int, c: Element) -> Terms:
    """The operator with θ + c/t^slope for θ, without the terms that can never reach the Newton polygon."""
    field, order = c.parent(), max(j for _, j in terms)
    top = min(i for i, j in terms if j == order)  # the polygon ends here, whatever is put for θ
    result: Terms = {}
    power: Terms = {(0, 0): field.one()}  # (θ + c/t^slope)^j

    def add(total: Terms, key: tuple[int, int], a: Element) -> None:
        total[key] = total[key] + a if key in total else a

    for j in range(order + 1):
        row = [(i, a) for (i, k), a in terms.items() if k == j and i - slope * j <= top]
        spend(20 * (len(row) + 3) * len(power), _WORK)
        for i, a in row:
            for (m, k), b in power.items():
                add(result, (i + m, k), a * b)
        previous, power = power, {}
        for (m, k), b in previous.items():  # θ·t^m = t^m·(θ + m)
            add(power, (m, k + 1), b)
            add(power, (m, k), m * b)
            add(power, (m - slope, k), c * b)
    return {key: a for key, a in result.items() if a}


def _least_modulo_integers(numbers: list[Element]) -> list[Element]:
    return [a for a in numbers if not any(((a - b)._as_integer() or 0) > 0 for b in numbers)]


def generalized_exponents(terms: Terms, field: Parent, below: int | None = None) -> Iterator[Exponent]:
    """The exponents with slopes below the given one. Of those that differ by integers, only the least is given."""
    for c in _least_modulo_integers([root for root, _ in roots(_edge_polynomial(terms, 0, field), field)]):
        yield {0: c}
    for slope in _slopes(terms):
        if below is not None and slope >= below:
            break
        for c, _ in roots(_edge_polynomial(terms, slope, field), field):
            if c:
                for lower in generalized_exponents(_shifted(terms, slope, c), field, slope):
                    yield {slope: c} | lower
