"""Short forms of long formulas: a tree becomes a fraction in its generators, and that is written in several ways."""

from idalg.expr.tree import Expr
from idalg.expr.writing import text_of

SHORT = 60  # a text of up to so many characters stays as it is
_LONGEST = 12_000


def shortened(
    expr: Expr, variables: tuple[str, ...] = (), short: int = SHORT, positive: tuple[str, ...] | None = None
) -> Expr:
    """The form to show of a formula whose factors commute. Other names than the ``variables`` are constants.

    Logarithms are merged only if ``positive`` is given: those of numbers, and of the constants that it names.
    """
    if not short < len(text_of(expr)) <= _LONGEST:
        return expr
    from idalg.arith.shortening.search import searched  # most sessions never need it

    return searched(expr, variables, positive)
