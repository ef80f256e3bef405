"""Certified integrals, by Arb's Gauss–Legendre rules with Petras' error bounds, at the precision in force."""

from collections.abc import Callable

from flint import acb, arb, ctx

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
    # The tolerance follows a tiny integrand. It only guides the work: the error bound holds for any.
    size = max(value((lower + (upper - lower) * k / 16).mid(), False).abs_upper() for k in (1, 7, 15))
    tolerance = (size if 0 < size < 1 else arb(1)) * arb(2) ** -ctx.prec
    result = acb.integral(
        value, lower, upper, abs_tol=tolerance, eval_limit=max(1, min(allowance.left, 150 * ctx.prec))
    )
    if errors:
        raise errors[0]
    return result
