"""The public names that ``import idalg`` leaves for their first use. They come together, with their coercions."""

from categories.public import publish
from idalg.calculus.fundamental_systems import fundamental_system, wronskian
from idalg.calculus.ideals import (
    action_witness,
    annihilator_generator,
    evaluation_in_ideal,
    left_differential_multiplier,
    right_differential_multiplier,
)
from idalg.calculus.nested_integrals import NestedIntegrals
from idalg.calculus.taylor import RepeatedIntegrals, Taylor, taylor, taylor_formula
from idalg.calculus.variation import companion_matrix, from_companion, initial_value_operator, right_inverse, solve_ivp
from idalg.constants.closed_form.field import ClosedFormField
from idalg.equations.problem import BoundaryProblem
from idalg.interop.sage.ring import SageRing
from idalg.reduction.generic import GenericRing
from idalg.reduction.prover import prove
from idalg.reduction.tensors.system import ReductionSystem
from idalg.reduction.tensors.tables import reduction_system
from idalg.rings.series import conversions as _series_rules  # noqa: F401
from idalg.rings.series.laurent import LaurentLogSeriesRing
from idalg.rings.series.ring import HurwitzSeriesRing, PowerSeriesRing
from idalg.special import conversions as _special_rules  # noqa: F401
from idalg.special.dfinite.ring import DFiniteRing
from idalg.special.hyperlogarithms.ring import HyperlogarithmRing
from idalg.special.smooth.ring import SmoothFunctionRing
from idalg.special.transseries import conversions as _transseries_rules  # noqa: F401
from idalg.special.transseries.field import TransseriesField

__all__ = [
    "BoundaryProblem",
    "fundamental_system",
    "wronskian",
    "action_witness",
    "annihilator_generator",
    "evaluation_in_ideal",
    "left_differential_multiplier",
    "right_differential_multiplier",
    "NestedIntegrals",
    "RepeatedIntegrals",
    "Taylor",
    "taylor",
    "taylor_formula",
    "companion_matrix",
    "from_companion",
    "initial_value_operator",
    "right_inverse",
    "solve_ivp",
    "ClosedFormField",
    "SageRing",
    "GenericRing",
    "prove",
    "ReductionSystem",
    "reduction_system",
    "LaurentLogSeriesRing",
    "HurwitzSeriesRing",
    "PowerSeriesRing",
    "SmoothFunctionRing",
    "DFiniteRing",
    "HyperlogarithmRing",
    "TransseriesField",
]

publish(map(globals().get, __all__))
