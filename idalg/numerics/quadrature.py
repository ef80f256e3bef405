"""Certified integrals, by Arb's Gauss–Legendre rules with Petras' error bounds, at the precision in force."""

from collections.abc import Callable

from flint import acb, ctx

from categories.limits import Allowance, spend
from idalg.numerics.balls import UNKNOWN

# The value on a ball. If the flag is set, it must be finite only where the function is holomorphic on that ball.
Integrand = Callable[[acb, bool], acb]


def quadrature(integrand: Integrand, lower: acb, upper: acb, allowance: Allowance) -> acb:
    """The integral along the segment. Each value costs one step; with too few, the ball is wide or not finite."""
    errors: list[BaseException] = []

    def value(t: acb, analytic: bool) -> acb:
        try:
            if errors or allowance.left <= 0:
                return UNKNOWN
            spend(1, "this quadrature", allowance)
            return integrand(t, analytic)
        except BaseException as error:  # FLINT would turn it, even Ctrl-C, into a SystemError
            errors.append(error)
            return UNKNOWN

    if allowance.left <= 0:
        return UNKNOWN
    result = acb.integral(value, lower, upper, eval_limit=min(allowance.left, 150 * ctx.prec))
    if errors:
        raise errors[0]
    return result
