"""Quick checks of what a user claims about a map. They catch slips at once; ``TestSuite`` looks harder."""

from collections.abc import Callable

from categories import DomainError, Element, IdalgError, brief
from idalg.rings.base import DifferentialRing, Function
from idalg.rings.functional import Functional, NotConstantError


def _refuted(claim: Callable[[], bool]) -> bool:
    try:
        return not claim()
    except NotConstantError:
        raise
    except (IdalgError, ZeroDivisionError):  # no value there, or no decision: nothing is refuted
        return False


def _pair(ring: DifferentialRing) -> tuple[Function, Function]:
    samples = ring.some_elements()
    return samples[-1], samples[len(samples) // 2] + 1


def require_linear(
    linear_map: Callable[[Function], Element], ring: DifferentialRing, name: str, way_out: str = ""
) -> None:
    f, g = _pair(ring)
    if _refuted(lambda: linear_map(f + f + g) == 2 * linear_map(f) + linear_map(g)):
        raise DomainError(f"{name} is not linear on {ring}: it fails on 2*({brief(f)}) + ({brief(g)}){way_out}")


def require_functional(functional: Functional, ring: DifferentialRing, name: str) -> None:
    require_linear(functional, ring, name)
    if functional.is_multiplicative():
        f, g = _pair(ring)
        if _refuted(lambda: functional(ring.one()) == 1 and functional(f * g) == functional(f) * functional(g)):
            raise DomainError(
                f"{name} is not multiplicative with value 1 at 1 on {ring}: try 1, {brief(f)} and {brief(g)}; "
                "leave out multiplicative=True"
            )
