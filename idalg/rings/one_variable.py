"""What the built-in rings of functions of one named variable share."""

from typing import Any

from categories import Category, Parent, Rings
from idalg.constants.base import one_name, require_constants
from idalg.expr.printing import HasLatex
from idalg.expr.typeset import latex_name
from idalg.rings.base import F, IntegroDifferentialRing


def inherited_axioms(constants: Parent) -> Category:
    """The axioms that polynomials and series take over from their constants."""
    if constants.is_integral_domain():
        return Rings().IntegralDomain()
    return Rings().Commutative() if constants.is_commutative() else Rings()


class OneVariable(IntegroDifferentialRing[F]):
    """A ring whose arguments include ``constants`` and ``names``."""

    @classmethod
    def _normalize_arguments(cls, **arguments: Any) -> dict[str, Any]:
        require_constants(arguments["constants"], cls.__name__)
        return {"names": one_name(arguments["names"], arguments["constants"])}

    def _repr_(self) -> str:
        return f"{type(self).__name__}({self._base}{self._shown_options()})"

    def _shown_options(self) -> str:
        return "" if self._names == ("x",) else f", names={self._names[0]!r}"

    def _latex_generators(self, x: str) -> str:
        return f"[{x}]"

    def _latex_(self) -> str:
        if not isinstance(self._base, HasLatex):
            return super()._latex_()
        constants = self._base._latex_()
        base = rf"\left({constants}\right)" if "/" in constants else constants
        return f"{base}{self._latex_generators(latex_name(self._names[0]))}"
