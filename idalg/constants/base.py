"""What the rings of constants share: elements that hold one FLINT number, and polynomials over them."""

from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple, Self

from categories import DifferentialRings, DomainError, OperatorRings, Parent, brief, hook, split_names
from categories.parent import E_co
from idalg.constants.functions import Scalar
from idalg.expr.hosts import plugin
from idalg.expr.printing import Typeset
from idalg.expr.tokens import canonical_name, reads_as_name
from idalg.expr.typeset import latex_literal


class Ring(Typeset, Parent[E_co]):
    """A parent that can be typeset."""

    def to_sage(self) -> Any:
        """The same ring in Sage."""
        return plugin("sage").exported(self)

    @hook
    def _latex_(self) -> str:
        """The LaTeX. The default is the text, set literally."""
        return latex_literal(repr(self))


class ComplexNumber(Scalar):
    """A constant that is a complex number, once its real parameters have values."""

    __slots__ = ()

    def conjugate(self) -> Self:
        self._missing("conjugate")

    def real(self) -> Self:
        return (self + self.conjugate()) / 2

    def imag(self) -> Self:
        return (self - self.conjugate()) / (2 * self._parent(-1).sqrt())

    def parameters(self) -> list[str]:
        """The names of the parameters that occur."""
        self._missing("parameters")

    def _sample_sign(self) -> int:
        """The sign of a real constant at fixed values of its parameters. It chooses between equal ways to write."""
        self._missing("_sample_sign")


class FlintPolynomials(NamedTuple):
    """FLINT's dense polynomials over a ring of constants: their constructor, and the bits of a largest coefficient.

    The constructor gives ``None`` for coefficients that would take too much memory in this form.
    """

    make: Callable[[Any], Any]
    height: Callable[[Any], int]


class FlintNumber(Scalar):
    """A constant that is one FLINT number."""

    __slots__ = ("_value", "_hash")
    _value: Any
    _hash: int

    def __init__(self, parent: Parent[Self], value: Any) -> None:
        self._parent = parent
        self._value = value

    def _add_(self, other: Any) -> Any:
        return type(self)(self._parent, self._value + other._value)

    def _sub_(self, other: Any) -> Any:
        return type(self)(self._parent, self._value - other._value)

    def _mul_(self, other: Any) -> Any:
        return type(self)(self._parent, self._value * other._value)

    def _neg_(self) -> Any:
        return type(self)(self._parent, -self._value)

    def _eq_(self, other: Any) -> bool:
        return self._value == other._value

    def is_zero(self) -> bool:
        return not self._value  # is_zero() of fmpz, fmpq and nmod is always False

    _is_known_zero = is_zero

    def __hash__(self) -> int:
        try:
            return self._hash
        except AttributeError:
            self._hash = self._hash_()
            return self._hash

    def _advice(self) -> str:
        return "" if self._parent.characteristic() else "; use ClosedFormField() as the constants"


class FlintRing(Ring):
    """A ring of constants whose numbers and dense polynomials FLINT provides."""

    Element: ClassVar[type[FlintNumber]]
    _polynomials: FlintPolynomials

    def _wrap(self, value: Any) -> Any:
        return self.Element(self, value)


def require_constants(constants: Any, ring: str) -> None:
    if not isinstance(constants, Parent):
        raise TypeError(f"{ring} needs a ring of constants such as QQ or GF(7), not {brief(constants)}")
    if constants in DifferentialRings() or constants in OperatorRings():
        raise DomainError(f"{constants} cannot serve {ring} as constants, because it has a derivation of its own")


_RESERVED = frozenset({"D", "Int", "E", "exp", "log", "ln", "sin", "cos", "sinh", "cosh", "sqrt"})


def fresh_names(names: Any, below: Parent | None = None) -> tuple[str, ...]:
    """The names for new generators, which must read back as themselves in a ring built on ``below``."""
    result = split_names([canonical_name(name) for name in split_names(names)])
    taken = _RESERVED.union(*(ring.gens_dict() for ring in below._tower())) if below else _RESERVED
    for name in result:
        if not reads_as_name(name):
            raise DomainError(f"the name {name} would not read back from text; use letters, digits and _")
        if name in taken:
            raise DomainError(f"the name {name} already has a meaning here; choose another")
    return result


def one_name(names: Any, below: Parent | None = None) -> tuple[str, ...]:
    result = fresh_names(names, below)
    if len(result) != 1:
        raise DomainError(f"this ring has one generator, so it takes one name, not {brief(names)}")
    return result
