"""Smooth functions with the integral from a point. The formulas are SymPy's, which is loaded with the first ring."""

from collections.abc import Sequence
from typing import Any

from categories import (
    DomainError,
    IdalgError,
    IntegroDifferentialRings,
    Map,
    Parent,
    UnsupportedError,
    brief,
    coercions,
    refuse_inexact,
)
from categories.sharing import cached_property
from idalg.constants.base import fresh_names, one_name
from idalg.constants.closed_form.field import ClosedFormField
from idalg.expr.hosts import require_package
from idalg.expr.reader import OwnArguments
from idalg.rings.base import Coordinates, IntegroDifferentialRing
from idalg.rings.elementary import ElementaryRing
from idalg.rings.functional import Functional, PointEvaluation

RECIPROCALS = {"sec": "cos", "csc": "sin", "sech": "cosh", "csch": "sinh"}
OTHER_SPELLINGS = {f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")}
# What a text may call beside the elementary functions.
SPECIAL_FUNCTIONS = frozenset(
    {
        *("tan", "cot", "tanh", "coth", "erf", "erfc", "erfi", "Ei", "Si", "Ci", "Shi", "fresnels", "fresnelc"),
        *("airyai", "airybi", "airyaiprime", "airybiprime", "gamma", "polygamma", "zeta"),
        *("besselj", "besseli", "bessely", "besselk", *RECIPROCALS, *OTHER_SPELLINGS, *OTHER_SPELLINGS.values()),
    }
)
_RESERVED = {"pi", "I", "EulerGamma", "Catalan", "CRootOf", "integral"} | SPECIAL_FUNCTIONS - {"gamma", "zeta"}


def _engine() -> Any:
    require_package("sympy")
    from idalg.special.smooth import _engine

    return _engine


class SmoothFunctionRing(IntegroDifferentialRing):
    """The functions that are smooth near the real ``base_point``, with the integral from that point.

    ``parameters`` names real constants, and ``functions`` names unspecified smooth functions. An integral with no
    closed form stays unevaluated. An equality that is neither proved nor refuted raises ``UndecidableError``.
    This ring needs SymPy.

    >>> R = SmoothFunctionRing(base_point=1)
    >>> R("sqrt(x)").integral()
    2/3*x^(3/2) - 2/3
    >>> R("x^x").integral()
    integral(t^t, t, 1, x)
    """

    _takes_sympy = True

    def __init__(self, base_point: Any = 0, parameters: Any = (), functions: Any = (), names: Any = "x") -> None:
        category = IntegroDifferentialRings().IntegralDomain().MultiplicativeEvaluation()
        super().__init__(_engine().SmoothConstants(parameters, functions), category, names)
        self._point = self._base(base_point)

    @classmethod
    def _normalize_arguments(cls, **arguments: Any) -> dict[str, Any]:
        parameters, functions = (tuple(sorted(fresh_names(arguments[key]))) for key in ("parameters", "functions"))
        names = one_name(arguments["names"])
        for name in _RESERVED.intersection(fresh_names([*parameters, *functions, *names])):
            raise DomainError(f"the name {name} already has a meaning here; choose another")
        given = arguments["base_point"]
        refuse_inexact(given)
        try:
            point = ClosedFormField(*parameters)(given)
        except (DomainError, UnsupportedError) as error:
            raise DomainError(f"the base point must be a real number in closed form: {error}") from None
        if point != point.conjugate():
            raise DomainError(f"the base point must be real, unlike {brief(given)}")
        whole = point._as_integer()
        point = repr(point) if whole is None else whole
        return {"base_point": point, "parameters": parameters, "functions": functions, "names": names}

    def base_point(self) -> Any:
        """The point where integrals start, and where ``E`` evaluates."""
        return self._point

    def change_ring(self, constants: Any) -> Any:
        if type(constants) is not type(self._base):
            raise UnsupportedError(f"{self} has constants of its own; name further ones with parameters=...")
        return constants._ring_of_functions(self._arguments[0][0], self._names[0])

    def _from_constant(self, c: Any) -> Any:
        return _engine().SmoothFunction(self, c._formula)

    def _element_constructor_(self, value: Any) -> Any:
        return _engine().converted(self, value)

    def gens(self) -> tuple[Any, ...]:
        return (_engine().variable(self),)

    def some_elements(self) -> list[Any]:
        x = self._names[0]
        last = f"{self._base.functions[0]}({x})" if self._base.functions else f"exp(sin({x}))"
        return [self(text) for text in ("1", x, f"exp(-{x})", f"cos({x})", f"1/(1 + {x}^2)", last)]

    @cached_property
    def _calls(self) -> dict[str, OwnArguments]:
        return _engine().text_functions(self)

    def _text_functions(self) -> dict[str, OwnArguments]:
        return super()._text_functions() | self._calls

    def _evaluation_functional(self) -> Functional:
        return self.evaluation_at(self._point)

    def _coordinates_(self, elements: Sequence[Any]) -> Coordinates:
        return _engine().coordinates(self, elements)

    def _repr_(self) -> str:
        options = {
            "base_point": self._arguments[0][0],
            "parameters": ", ".join(self._base.parameters),
            "functions": ", ".join(self._base.functions),
            "names": self._names != ("x",) and self._names[0],
        }
        return f"SmoothFunctionRing({', '.join(f'{key}={value!r}' for key, value in options.items() if value)})"

    def _latex_(self) -> str:
        return rf"C^\infty_{{{self._point._latex_()}}}"


@coercions.maps.register((ElementaryRing, SmoothFunctionRing), SmoothFunctionRing)
def _same_base_point(source: Any, target: SmoothFunctionRing) -> Map | None:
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
