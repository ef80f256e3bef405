"""The ball value of an expression: ``evaluate(expr, Balls({"x": acb(2)}))``, at the precision in force."""

from collections.abc import Callable, Mapping

from flint import acb, fmpz

from categories import UnsupportedError
from idalg.expr.evaluation import Algebra
from idalg.expr.tree import Expr

_MEROMORPHIC: dict[str, Callable[[acb], acb]] = {
    f.__name__: f for f in (acb.exp, acb.sin, acb.cos, acb.tan, acb.sinh, acb.cosh, acb.tanh, acb.erf, acb.erfi)
}


class NoValueError(UnsupportedError):
    """The formula holds a name or a function that has no ball value."""


class Balls(Algebra[acb]):
    """Ball arithmetic, with the principal branches and the ``values`` for the names.

    With ``analytic``, a ball that meets a branch cut gives no finite value, so a finite one proves holomorphy.
    """

    def __init__(self, values: Mapping[str, acb] | None = None, analytic: bool = False) -> None:
        self.values, self.analytic = values or {}, analytic

    def root(self, node: Expr) -> acb:
        """The value of a call of ``CRootOf``, for a subclass that can isolate roots."""
        raise NoValueError("CRootOf has no numerical value here")

    def whole(self, node: Expr) -> acb | None:
        if node.kind not in ("call", "sequence"):
            return None
        if node.spelling == "CRootOf":
            return self.root(node)
        if len(node.children) != 1 or node.spelling not in (*_MEROMORPHIC, "log", "sqrt"):
            raise NoValueError(f"{node.spelling or 'a list'} has no numerical value here")
        return None

    def number(self, n: int) -> acb:
        return acb(fmpz(n))

    def is_name(self, spelling: str) -> bool:
        return spelling in self.values

    def name(self, node: Expr) -> acb:
        if node.spelling in self.values:
            return self.values[node.spelling]
        if node.spelling in ("pi", "I"):
            return acb.pi() if node.spelling == "pi" else acb(0, 1)
        raise NoValueError(f"{node.spelling} has no numerical value")

    def call(self, node: Expr, arguments: list[acb]) -> acb:
        [z] = arguments
        if node.spelling in _MEROMORPHIC:
            return _MEROMORPHIC[node.spelling](z)
        return z.log(analytic=self.analytic) if node.spelling == "log" else z.sqrt(analytic=self.analytic)

    def power(self, base: acb, exponent: acb) -> acb:
        return base.pow(exponent, analytic=self.analytic)
