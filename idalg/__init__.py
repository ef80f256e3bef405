"""Exact calculus by algebra: integro-differential rings, and their operators in normal form.

>>> R = LaurentLogRing(QQ)
>>> D, Int, E = OperatorRing(R).gens()
>>> Int*Int
x*Int - Int*x - E*x*Int
"""

from importlib import import_module
from typing import TYPE_CHECKING

import categories

if not hasattr(categories, "PART_OF_IDALG"):
    raise ImportError(
        f"idalg's own package `categories` is shadowed by another of that name, at {categories.__file__}; "
        "remove that one (pip uninstall categories), and then install idalg again"
    )

from categories import (
    DifferentialRings,
    DomainError,
    Element,
    IdalgError,
    IntegroDifferentialRings,
    LimitError,
    OperatorRings,
    Parent,
    ParseError,
    Rings,
    TestSuite,
    UndecidableError,
    UnsupportedError,
    coercions,
    limits,
)
from categories.public import publish
from idalg._version import __version__ as __version__
from idalg.constants import conversions as _constant_rules  # noqa: F401
from idalg.constants.functions import cos, cosh, exp, log, sin, sinh, sqrt
from idalg.constants.number_field import NumberField
from idalg.constants.parameter_field import ParameterField
from idalg.constants.rationals import QQ, ZZ
from idalg.constants.residues import GF, Zmod
from idalg.expr.printing import latex, unicode
from idalg.interop import foreign as _foreign_rules  # noqa: F401
from idalg.operators import conversions as _operator_rules  # noqa: F401
from idalg.operators import morphisms as _induced_maps  # noqa: F401
from idalg.operators.ring import OperatorRing
from idalg.ore import registration as _differential_algorithms  # noqa: F401
from idalg.rings import conversions as _ring_rules  # noqa: F401
from idalg.rings.base import DifferentialRing, IntegroDifferentialRing
from idalg.rings.basis import BasisRing
from idalg.rings.exponential import ExponentialPolynomialRing
from idalg.rings.functional import Functional
from idalg.rings.hurwitz import HurwitzPolynomialRing
from idalg.rings.laurent_log import LaurentLogRing
from idalg.rings.matrices import MatrixRing
from idalg.rings.polynomial import PolynomialRing
from idalg.rings.rational import RationalFunctionField

__all__ = [
    # Constants
    "ZZ",
    "QQ",
    "GF",
    "Zmod",
    "NumberField",
    "ParameterField",
    "ClosedFormField",
    # Rings of functions
    "PolynomialRing",
    "RationalFunctionField",
    "LaurentLogRing",
    "ExponentialPolynomialRing",
    "PowerSeriesRing",
    "LaurentLogSeriesRing",
    "HurwitzPolynomialRing",
    "HurwitzSeriesRing",
    "MatrixRing",
    "HyperlogarithmRing",
    "DFiniteRing",
    "TransseriesField",
    "SmoothFunctionRing",
    # Operators
    "OperatorRing",
    "Functional",
    # Calculus
    "BoundaryProblem",
    "NestedIntegrals",
    "RepeatedIntegrals",
    "Taylor",
    "taylor",
    "taylor_formula",
    "wronskian",
    "fundamental_system",
    "right_inverse",
    "initial_value_operator",
    "solve_ivp",
    "companion_matrix",
    "from_companion",
    "left_differential_multiplier",
    "right_differential_multiplier",
    "evaluation_in_ideal",
    "action_witness",
    "annihilator_generator",
    # Proofs
    "GenericRing",
    "prove",
    "ReductionSystem",
    "reduction_system",
    # Functions
    "exp",
    "log",
    "sin",
    "cos",
    "sinh",
    "cosh",
    "sqrt",
    "latex",
    "unicode",
    # New rings
    "Parent",
    "Element",
    "DifferentialRing",
    "IntegroDifferentialRing",
    "BasisRing",
    "SageRing",
    "Rings",
    "DifferentialRings",
    "IntegroDifferentialRings",
    "OperatorRings",
    "TestSuite",
    "coercions",
    # Errors and limits
    "IdalgError",
    "ParseError",
    "DomainError",
    "UndecidableError",
    "UnsupportedError",
    "LimitError",
    "limits",
]

publish(map(globals().get, __all__))
ZZ.__module__ = QQ.__module__ = __name__

if TYPE_CHECKING:
    from idalg._deferred import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'idalg' has no attribute {name!r}")
        globals()[name] = getattr(import_module("idalg._deferred"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*__all__, *globals()})
