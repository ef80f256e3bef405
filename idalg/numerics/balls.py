"""The ball value of an expression: ``evaluate(expr, Balls({"x": acb(2)}))``, at the precision in force."""

from collections.abc import Callable, Mapping

from flint import acb, arb, fmpz

from categories import UnsupportedError
from idalg.expr.capitals import is_parameter, is_unit
from idalg.expr.evaluation import Algebra
from idalg.expr.tree import Expr

UNKNOWN = acb(arb("nan"), arb("nan"))
NUMBERS: dict[str, Callable[[], acb]] = {
    "I": lambda: acb(0, 1),
    "pi": acb.pi,
    "EulerGamma": lambda: acb(arb.const_euler()),
    "Catalan": lambda: acb(arb.const_catalan()),
}

# The principal values of the named functions. Those with an order take it first, as in besselj(n, z).
FUNCTIONS: dict[str, Callable[[acb], acb]] = {
    **{f.__name__: f for f in (acb.exp, acb.log, acb.sin, acb.cos, acb.tan, acb.cot, acb.asin, acb.acos, acb.atan)},
    **{f.__name__: f for f in (acb.sinh, acb.cosh, acb.tanh, acb.coth, acb.asinh, acb.acosh, acb.atanh)},
    **{f.__name__: f for f in (acb.erf, acb.erfc, acb.erfi, acb.gamma, acb.zeta)},
    **{f.__name__.capitalize(): f for f in (acb.ei, acb.si, acb.ci, acb.shi)},
    "fresnels": acb.fresnel_s,
    "fresnelc": acb.fresnel_c,
    "airyai": acb.airy_ai,
    "airybi": acb.airy_bi,
    "airyaiprime": lambda z: z.airy_ai(derivative=1),
    "airybiprime": lambda z: z.airy_bi(derivative=1),
}
FUNCTIONS_WITH_ORDER: dict[str, Callable[[acb, acb], acb]] = {
    "polygamma": lambda n, z: z.polygamma(n),
    "besselj": lambda n, z: z.bessel_j(n),
    "besseli": lambda n, z: z.bessel_i(n),
    "bessely": lambda n, z: z.bessel_y(n),
    "besselk": lambda n, z: z.bessel_k(n),
}


def value_of(function: str, *arguments: acb) -> acb:
    if len(arguments) == 2:
        return FUNCTIONS_WITH_ORDER[function](*arguments)
    return arguments[0].sqrt() if function == "sqrt" else FUNCTIONS[function](*arguments)


def cut_arguments(function: str, *arguments: acb) -> list[acb]:
    """What lies on the closed negative axis where the function is on a branch cut."""
    z = arguments[-1]
    match function:
        case "besselj" | "besseli" if arguments[0].is_exact() and arguments[0].contains_integer():
            return []
        case "log" | "sqrt" | "Ei" | "Ci" | "besselj" | "besseli" | "bessely" | "besselk":
            return [z]
        case "asin" | "acos" | "atanh":
            return [1 - z, 1 + z]
        case "atan" | "asinh":
            return [1 - acb(0, 1) * z, 1 + acb(0, 1) * z]
        case "acosh":
            return [z - 1, z + 1]
    return []


def is_off_cut(z: acb) -> bool:
    return z.real > 0 or not z.imag.contains(0)


def power(base: acb, exponent: acb) -> acb:
    """The principal power. That with a positive exponent is bounded around 0 too."""
    value = base**exponent
    if value.is_finite() or not (base.is_finite() and exponent.imag.is_zero() and exponent.real > 0):
        return value
    error = arb(0, (base.abs_upper() ** exponent.real).upper())
    return acb(error, error)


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
        known = {1: (*FUNCTIONS, "sqrt"), 2: FUNCTIONS_WITH_ORDER}.get(len(node.children), ())
        if node.spelling not in known:
            raise NoValueError(f"{node.spelling or 'a list'} has no numerical value here")
        return None

    def number(self, n: int) -> acb:
        return acb(fmpz(n))

    def is_name(self, spelling: str) -> bool:
        return spelling in self.values

    def name(self, node: Expr) -> acb:
        if node.spelling in self.values and not is_unit(node):
            return self.values[node.spelling]
        if node.spelling in NUMBERS and not is_parameter(node):
            return NUMBERS[node.spelling]()
        raise NoValueError(f"{node.spelling} has no numerical value")

    def call(self, node: Expr, arguments: list[acb]) -> acb:
        if self.analytic and not all(map(is_off_cut, cut_arguments(node.spelling, *arguments))):
            return UNKNOWN
        return value_of(node.spelling, *arguments)

    def power(self, base: acb, exponent: acb) -> acb:
        return base.pow(exponent, analytic=True) if self.analytic else power(base, exponent)
