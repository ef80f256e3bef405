"""Smooth functions with the integral from a point.

The formulas are SymPy's. So that it loads on first use only, the methods here import the rest of this package.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from categories import (
    DomainError,
    IdalgError,
    IntegroDifferentialRings,
    Map,
    Parent,
    TextFunction,
    UnsupportedError,
    brief,
    coercions,
    refuse_inexact,
)
from categories.element import Reduction
from categories.names import stored
from categories.sharing import cached_property
from idalg.constants.base import fresh_names, one_name
from idalg.constants.closed_form.element import Constant
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.conversions import FUNCTIONS as ELEMENTARY
from idalg.constants.substitution import HasPoints, Values
from idalg.expr.capitals import CAPITALS
from idalg.expr.hosts import require_package
from idalg.numerics.balls import FUNCTIONS, FUNCTIONS_WITH_ORDER, NUMBERS
from idalg.rings.base import Coordinates, DifferentialRing, IntegroDifferentialRing
from idalg.rings.elementary import ElementaryRing
from idalg.rings.functional import Functional, PointEvaluation

if TYPE_CHECKING:
    from idalg.rings.numerical.values import FunctionValues
    from idalg.special.smooth.constants import SmoothConstant, SmoothConstants
    from idalg.special.smooth.functions import SmoothFunction

Names = str | Sequence[str]

RECIPROCALS = {"sec": "cos", "csc": "sin", "sech": "cosh", "csch": "sinh"}
OTHER_SPELLINGS = {f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")}
# What a text may call beside the elementary functions.
SPECIAL_FUNCTIONS = frozenset({*FUNCTIONS, *FUNCTIONS_WITH_ORDER, *RECIPROCALS, *OTHER_SPELLINGS} - {*ELEMENTARY})
_RESERVED = {*NUMBERS, "CRootOf", "integral"} | SPECIAL_FUNCTIONS - {"gamma", "zeta"}


class SmoothFunctionRing(HasPoints, IntegroDifferentialRing["SmoothFunction"]):
    """The functions that are smooth near the real ``base_point``, with the integral from that point.

    ``parameters`` names real constants, and ``functions`` names unspecified smooth functions. An integral with no
    closed form stays unevaluated. An equality that is neither proved nor refuted raises ``UndecidableError``.

    >>> R = SmoothFunctionRing(base_point=1)
    >>> R("sqrt(x)").integral()
    2/3*x^(3/2) - 2/3
    >>> R("x^x").integral()
    integral(t^t, t, 1, x)
    """

    _base: SmoothConstants

    def __init__(
        self, base_point: object = 0, parameters: Names = (), functions: Names = (), names: Names = "x"
    ) -> None:
        require_package("sympy")
        from idalg.special.smooth.constants import SmoothConstants

        category = IntegroDifferentialRings().IntegralDomain().MultiplicativeEvaluation()
        super().__init__(SmoothConstants(tuple(parameters), tuple(functions)), category, names)
        self._exact_point: Constant = ClosedFormField(*parameters)(base_point)
        self._point = self._base(self._exact_point)

    @classmethod
    def _normalize_arguments(cls, **arguments: Any) -> dict[str, Any]:
        parameters = tuple(sorted(fresh_names(arguments["parameters"], free=CAPITALS)))
        functions = tuple(sorted(fresh_names(arguments["functions"])))
        names = one_name(arguments["names"])
        free = CAPITALS.intersection(parameters)
        for name in (_RESERVED - free).intersection(fresh_names([*parameters, *functions, *names], free=free)):
            raise DomainError(f"the name {name} already has a meaning here; choose another")
        given = arguments["base_point"]
        refuse_inexact(given)
        try:
            point = ClosedFormField(*parameters)(given)
        except (DomainError, UnsupportedError) as error:
            raise DomainError(f"the base point must be a real number in closed form: {error}") from None
        if point != point.conjugate():
            raise DomainError(f"the base point must be real, unlike {brief(given)}")
        return {"base_point": point, "parameters": parameters, "functions": functions, "names": names}

    def base_point(self) -> SmoothConstant:
        """The point where integrals start, and where ``E`` evaluates."""
        return self._point

    def change_ring(self, constants: Parent) -> SmoothFunctionRing:
        if not isinstance(constants, type(self._base)):
            raise UnsupportedError(f"{self} has constants of its own; name further ones with parameters=...")
        return constants._ring_of_functions(self._exact_point, self._names[0])

    def _substituted(self, values: Values) -> SmoothFunctionRing:
        return self._base._ring_of_functions(self._point._substituted(values), self._names[0])

    def _numerical(self, f: SmoothFunction) -> FunctionValues:
        from idalg.special.smooth.values import SmoothValues

        return SmoothValues(f)

    def _from_constant(self, c: SmoothConstant) -> SmoothFunction:
        return type(self._variable)(self, c._formula)

    def _element_constructor_(self, value: object) -> SmoothFunction:
        from idalg.special.smooth.reading import converted

        return converted(self, value)

    @cached_property
    def _variable(self) -> SmoothFunction:
        from idalg.special.smooth.formulas import X
        from idalg.special.smooth.functions import SmoothFunction

        return SmoothFunction(self, X)

    def gens(self) -> tuple[SmoothFunction, ...]:
        return (self._variable,)

    def some_elements(self) -> list[SmoothFunction]:
        x = self._names[0]
        last = f"{self._base.functions[0]}({x})" if self._base.functions else f"exp(sin({x}))"
        return [self(text) for text in ("1", x, f"exp(-{x})", f"cos({x})", f"1/(1 + {x}^2)", last)]

    @cached_property
    def _calls(self) -> dict[str, TextFunction]:
        from idalg.special.smooth.reading import text_functions

        return super()._text_functions() | text_functions(self, self._base)

    def _text_functions(self) -> dict[str, TextFunction]:
        return self._calls

    def _evaluation_functional(self) -> Functional:
        return self.evaluation_at(self._point)

    def _coordinates_(self, elements: Sequence[SmoothFunction]) -> Coordinates[SmoothFunction]:
        from idalg.special.smooth.coordinates import coordinates

        return coordinates(self, elements)

    def _written_point(self) -> int | str:
        """The base point as the call of this class shows it, and as a pickle stores it."""
        whole = self._exact_point._as_integer()
        return repr(self._exact_point) if whole is None else whole

    def __reduce__(self) -> Reduction:
        return type(self), stored((self._written_point(), self._base.parameters, self._base.functions, self._names))

    def _has_short_forms(self) -> bool:
        return True

    def _repr_(self) -> str:
        options = {
            "base_point": self._written_point(),
            "parameters": ", ".join(self._base.parameters),
            "functions": ", ".join(self._base.functions),
            "names": self._names != ("x",) and self._names[0],
        }
        return f"SmoothFunctionRing({', '.join(f'{key}={value!r}' for key, value in options.items() if value)})"

    def _latex_(self) -> str:
        return rf"C^\infty_{{{self._point._latex_()}}}"


@coercions.maps.register((ElementaryRing, SmoothFunctionRing), SmoothFunctionRing)
def _same_base_point(source: DifferentialRing, target: SmoothFunctionRing) -> Map | None:
    evaluation = source._evaluation_functional()
    if not (
        isinstance(evaluation, PointEvaluation)
        and source.variable_names() == target.variable_names()
        and target.base_ring().has_coerce_map_from(source.base_ring())
    ):
        return None
    try:
        if target.base_point() != evaluation.point:
            return None
    except IdalgError:
        return None
    if isinstance(source, SmoothFunctionRing):
        return lambda f: target.one()._new(f._formula)
    return target._element_constructor_


@coercions.obstacles.register(SmoothFunctionRing, (ElementaryRing, SmoothFunctionRing))
def _another_base_point(ring: Parent, other: Parent) -> str:
    return "they differ in the variable or the integration; convert one operand by calling a ring, as in R(f)"
