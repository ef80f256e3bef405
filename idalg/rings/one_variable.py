"""What the built-in rings of functions of one named variable share."""

from operator import index
from typing import TYPE_CHECKING, Any

from categories import Category, Parent, Rings
from idalg.constants.base import one_name, require_constants
from idalg.expr.printing import HasLatex
from idalg.expr.typeset import latex_name
from idalg.rings.base import Constant, F, Function, IntegroDifferentialRing
from idalg.rings.basis import B, BasisElement, BasisRing
from idalg.rings.functional import Functional
from idalg.rings.keys import checked_exponent

if TYPE_CHECKING:
    from idalg.rings.numerical.values import FunctionValues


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

    def _numerical(self, f: Function) -> "FunctionValues":
        from idalg.rings.numerical.by_formula import FormulaValues

        return FormulaValues(f)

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


class GradedElement(BasisElement):
    """A finite sum over a basis with one element of each degree 0, 1, 2, …, such as x^n or x^n/n!."""

    __slots__ = ()

    def degree(self) -> int:
        """The degree, which is −1 for zero."""
        terms = self._terms()
        degree = max(terms, default=-1)
        if degree < 0 or not terms[degree].is_zero():  # a term is kept unless it is known to vanish, so ask for a proof
            return degree
        return max((k for k, c in terms.items() if not c.is_zero()), default=-1)

    def __getitem__(self, k: int) -> Constant:
        """The coefficient of the basis element of degree k."""
        return self._terms().get(index(k), self._parent._base.zero())

    __iter__ = None  # indexing never ends, so it is no way to iterate

    def _evaluation_(self) -> Constant:
        return self._constant_term()


class GradedRing(OneVariable[B], BasisRing[B]):
    """The keys are the degrees, a list gives the coefficients from degree 0 up, and E is the value at 0."""

    def one_basis(self) -> int:
        return 0

    def some_basis(self) -> list[int]:
        return [1, 2, 5]

    def _checked_key(self, key: object) -> int:
        return checked_exponent(key, self, key)

    def _element_constructor_(self, value: object) -> B:
        return super()._element_constructor_(dict(enumerate(value)) if isinstance(value, list | tuple) else value)

    def _evaluation_functional(self) -> Functional:
        return self.evaluation_at(0)
