"""The known functions: their values on balls, and where they are smooth."""

from collections.abc import Callable
from enum import Enum
from functools import lru_cache
from typing import Any, NamedTuple

import sympy as sp

from categories import UnsupportedError
from idalg.special.smooth.formulas import Formula, Primitive, Unspecified, X, at


class Need(Enum):
    """What keeps a function smooth along the real line."""

    NONZERO = 1
    NO_CROSSING = 2  # not zero, and either real or off the negative axis
    OFF_CUT = 3  # neither zero nor negative


Condition = tuple[Need, Formula]


class Known(NamedTuple):
    ball: Callable[..., Any]
    needs: Callable[..., list[Condition]] = lambda *arguments: []
    arity: int = 1


def _off_cut(*formulas: Formula) -> list[Condition]:
    return [(Need.OFF_CUT, formula) for formula in formulas]


def _logarithmic(z: Formula) -> list[Condition]:
    return [(Need.NO_CROSSING, z)]


def _bessel(order: Formula, z: Formula) -> list[Condition]:
    return [] if order.is_Integer else _off_cut(z)


KNOWN = {
    "exp": Known(lambda z: z.exp()),
    "log": Known(lambda z: z.log(), _logarithmic),
    "sin": Known(lambda z: z.sin()),
    "cos": Known(lambda z: z.cos()),
    "tan": Known(lambda z: z.tan(), lambda z: [(Need.NONZERO, sp.cos(z))]),
    "cot": Known(lambda z: z.cot(), lambda z: [(Need.NONZERO, sp.sin(z))]),
    "sinh": Known(lambda z: z.sinh()),
    "cosh": Known(lambda z: z.cosh()),
    "tanh": Known(lambda z: z.tanh(), lambda z: [(Need.NONZERO, sp.cosh(z))]),
    "coth": Known(lambda z: z.coth(), lambda z: [(Need.NONZERO, sp.sinh(z))]),
    "asin": Known(lambda z: z.asin(), lambda z: _off_cut(1 - z, 1 + z)),
    "acos": Known(lambda z: z.acos(), lambda z: _off_cut(1 - z, 1 + z)),
    "atan": Known(lambda z: z.atan(), lambda z: _off_cut(1 - sp.I * z, 1 + sp.I * z)),
    "asinh": Known(lambda z: z.asinh(), lambda z: _off_cut(1 - sp.I * z, 1 + sp.I * z)),
    "acosh": Known(lambda z: z.acosh(), lambda z: _off_cut(z - 1)),
    "atanh": Known(lambda z: z.atanh(), lambda z: _off_cut(1 - z, 1 + z)),
    "erf": Known(lambda z: z.erf()),
    "erfc": Known(lambda z: z.erfc()),
    "erfi": Known(lambda z: z.erfi()),
    "Ei": Known(lambda z: z.ei(), _logarithmic),
    "Si": Known(lambda z: z.si()),
    "Ci": Known(lambda z: z.ci(), _logarithmic),
    "Shi": Known(lambda z: z.shi()),
    "fresnels": Known(lambda z: z.fresnel_s()),
    "fresnelc": Known(lambda z: z.fresnel_c()),
    "airyai": Known(lambda z: z.airy_ai()),
    "airybi": Known(lambda z: z.airy_bi()),
    "airyaiprime": Known(lambda z: z.airy_ai(derivative=1)),
    "airybiprime": Known(lambda z: z.airy_bi(derivative=1)),
    "gamma": Known(lambda z: z.gamma(), _off_cut),
    "polygamma": Known(lambda n, z: z.polygamma(n), lambda n, z: _off_cut(z), 2),
    "zeta": Known(lambda z: z.zeta(), lambda z: [(Need.NONZERO, z - 1)]),
    "besselj": Known(lambda n, z: z.bessel_j(n), _bessel, 2),
    "besseli": Known(lambda n, z: z.bessel_i(n), _bessel, 2),
    "bessely": Known(lambda n, z: z.bessel_y(n), lambda n, z: _off_cut(z), 2),
    "besselk": Known(lambda n, z: z.bessel_k(n), lambda n, z: _off_cut(z), 2),
}
NUMBERS = {"I": sp.I, "pi": sp.pi, "EulerGamma": sp.EulerGamma, "Catalan": sp.Catalan}


def known(node: Formula) -> Known:
    name = type(node).__name__
    if name not in KNOWN or len(node.args) != KNOWN[name].arity:
        raise UnsupportedError(f"{name} is not among the smooth functions known here: {', '.join(KNOWN)}")
    return KNOWN[name]


@lru_cache(maxsize=4096)
def own_conditions(node: Formula) -> tuple[Condition, ...]:
    """What the outermost operation needs of its arguments."""
    if node.is_Pow:
        if node.exp.is_Integer:
            return ((Need.NONZERO, node.base),) if node.exp < 0 else ()
        return ((Need.NO_CROSSING, node.base),)
    if not node.args or node.is_Add or node.is_Mul or isinstance(node, Primitive | Unspecified):
        return ()
    return tuple(known(node).needs(*node.args))


@lru_cache(maxsize=4096)
def conditions(formula: Formula) -> tuple[Condition, ...]:
    """The formula is smooth where all these hold. The inner ones come first."""
    if not formula.has(X):
        return ()
    found = [condition for argument in formula.args for condition in conditions(argument)]
    if isinstance(formula, Primitive):
        found += [(need, at(h, formula.args[2])) for need, h in conditions(formula.args[0].formula)]
    return tuple(dict.fromkeys(c for c in (*found, *own_conditions(formula)) if c[1].has(X)))
