"""The known functions: where they are smooth. Their values on balls are in ``idalg.numerics.balls``."""

from collections.abc import Callable
from enum import Enum
from functools import lru_cache

import sympy as sp
from flint import acb

from categories import UnsupportedError
from idalg.numerics.balls import FUNCTIONS, FUNCTIONS_WITH_ORDER
from idalg.special.smooth.formulas import Formula, Primitive, Unspecified, at, varies
from idalg.special.smooth.opaque import Opaque, applied, unwrapped


class Need(Enum):
    """What keeps a function smooth along the real line."""

    NONZERO = 1
    NO_CROSSING = 2  # not zero, and either real or off the negative axis
    OFF_CUT = 3  # neither zero nor negative


Condition = tuple[Need, Formula]


def _off_cut(*formulas: Formula) -> list[Condition]:
    return [(Need.OFF_CUT, formula) for formula in formulas]


_PLAIN: dict[str, Callable[[Formula], list[Condition]]] = {
    "exp sin cos sinh cosh erf erfc erfi Si Shi fresnels fresnelc airyai airybi airyaiprime airybiprime": lambda z: [],
    "log Ei Ci": lambda z: [(Need.NO_CROSSING, z)],
    "tan": lambda z: [(Need.NONZERO, applied("cos", z))],
    "cot": lambda z: [(Need.NONZERO, applied("sin", z))],
    "tanh": lambda z: [(Need.NONZERO, applied("cosh", z))],
    "coth": lambda z: [(Need.NONZERO, applied("sinh", z))],
    "asin acos atanh": lambda z: _off_cut(1 - z, 1 + z),
    "atan asinh": lambda z: _off_cut(1 - sp.I * z, 1 + sp.I * z),
    "acosh": lambda z: _off_cut(z - 1),
    "gamma": _off_cut,
    "zeta": lambda z: [(Need.NONZERO, z - 1)],
}
_WITH_ORDER: dict[str, Callable[[Formula, Formula], list[Condition]]] = {
    "besselj besseli": lambda n, z: [] if n.is_Integer else _off_cut(z),
    "bessely besselk polygamma": lambda n, z: _off_cut(z),
}
_NEEDS: dict[str, Callable[..., list[Condition]]] = {**_PLAIN, **_WITH_ORDER}
NEEDS = {name: needs for names, needs in _NEEDS.items() for name in names.split()}
KNOWN: dict[str, Callable[..., acb]] = {**FUNCTIONS, **FUNCTIONS_WITH_ORDER}


def arity(name: str) -> int:
    return 2 if name in FUNCTIONS_WITH_ORDER else 1


def known_name(node: Formula) -> str:
    """The name of the function that is called."""
    name = type(node).__name__
    if name not in KNOWN or len(node.args) != arity(name):
        raise UnsupportedError(f"{name} is not among the smooth functions known here: {', '.join(KNOWN)}")
    return name


@lru_cache(maxsize=4096)
def own_conditions(node: Formula) -> tuple[Condition, ...]:
    """What the outermost operation needs of its arguments."""
    if node.is_Pow:
        if node.exp.is_Integer:
            return ((Need.NONZERO, node.base),) if node.exp < 0 else ()
        return ((Need.NO_CROSSING, unwrapped(node.base)),)
    if not node.args or node.is_Add or node.is_Mul or isinstance(node, Primitive | Unspecified | Opaque):
        return ()
    return tuple(NEEDS[known_name(node)](*node.args))


@lru_cache(maxsize=4096)
def conditions(formula: Formula) -> tuple[Condition, ...]:
    """The formula is smooth where all these hold. The inner ones come first."""
    if not varies(formula):
        return ()
    found = [condition for argument in formula.args for condition in conditions(argument)]
    if isinstance(formula, Primitive):
        found += [(need, at(h, formula.args[2])) for need, h in conditions(formula.args[0].formula)]
    return tuple(dict.fromkeys(c for c in (*found, *own_conditions(formula)) if varies(c[1])))
