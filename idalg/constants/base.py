"""What the rings of constants share: elements that hold one FLINT number, and polynomials over them."""

from collections.abc import Callable, Container, Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, Self, TypeVar

from flint import fmpq

from categories import DifferentialRings, DomainError, OperatorRings, Parent, brief, hook, split_names
from categories.names import HostName
from categories.parent import E_co, Factorization
from idalg.constants.functions import Scalar
from idalg.expr.hosts import plugin
from idalg.expr.printing import Typeset
from idalg.expr.terms import Term, combination, power
from idalg.expr.tokens import canonical_name, reads_as_name
from idalg.expr.tree import name
from idalg.expr.typeset import latex_literal

if TYPE_CHECKING:
    import typing_extensions as with_defaults

    N_co = with_defaults.TypeVar("N_co", bound="FlintNumber", covariant=True, default="FlintNumber")
else:
    N_co = TypeVar("N_co", covariant=True)

FlintPolynomial = Any  # each ring of constants has its own kind, and FLINT gives them no common type


class Ring(Typeset, Parent[E_co]):
    """A parent that can be typeset."""

    def to_sage(self) -> Any:
        """The same ring in Sage."""
        return plugin("sage").exported(self)

    @hook
    def _has_short_forms(self) -> bool:
        """Whether a long formula may be rewritten by the rules of fractions, exp, cos and sin for showing it."""
        return False

    @hook
    def _positive_parameters(self) -> tuple[str, ...]:
        """The names of the parameters of this ring of constants that are known to be positive."""
        return ()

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

    def _parts_of_complex(self) -> tuple[Self, Self]:
        return self.real(), self.imag()

    def _is_known_unreal(self) -> bool:
        """Whether the imaginary part is proved not to be zero."""
        return False

    def _sample_sign(self) -> int:
        """The sign of a real constant at fixed values of its parameters. It chooses between equal ways to write."""
        self._missing("_sample_sign")


class FlintPolynomials(NamedTuple):
    """FLINT's dense polynomials over a ring of constants: their constructor, and the bits of a largest coefficient.

    The constructor gives ``None`` for coefficients that would take too much memory in this form.
    """

    make: Callable[..., FlintPolynomial]
    height: Callable[[FlintPolynomial], int]


class FlintValue(Protocol):
    def __add__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...
    def __pow__(self, n: int, /) -> Self: ...
    def __neg__(self) -> Self: ...


class Hashed(Scalar):
    """A constant that keeps its hash, since constants are the keys of exponentials."""

    __slots__ = ("_hash",)
    _hash: int

    def __hash__(self) -> int:
        try:
            return self._hash
        except AttributeError:
            self._hash = self._hash_()
            return self._hash


class FlintNumber(Hashed):
    """A constant that is one FLINT number."""

    __slots__ = ("_value",)

    def __init__(self, parent: Parent[Self], value: FlintValue) -> None:
        self._parent = parent
        self._value = value

    def _add_(self, other: Self) -> Self:
        return type(self)(self._parent, self._value + other._value)

    def _sub_(self, other: Self) -> Self:
        return type(self)(self._parent, self._value - other._value)

    def _mul_(self, other: Self) -> Self:
        return type(self)(self._parent, self._value * other._value)

    def _neg_(self) -> Self:
        return type(self)(self._parent, -self._value)

    def _eq_(self, other: Self) -> bool:
        return self._value == other._value

    def is_zero(self) -> bool:
        return not self._value  # is_zero() of fmpz, fmpq and nmod is always False

    _is_known_zero = is_zero

    def _advice(self) -> str:
        return "" if self._parent.characteristic() else "; use ClosedFormField() as the constants"


class FlintRing(Ring[N_co]):
    """A ring of constants whose numbers and dense polynomials FLINT provides."""

    Element: type[N_co]
    _polynomials: FlintPolynomials

    def _wrap(self, value: FlintValue) -> N_co:
        return self.Element(self, value)

    def _factors(self, coefficients: Sequence[FlintNumber]) -> Factorization[N_co]:
        _, pairs = self._polynomials.make([c._value for c in coefficients]).factor()
        return [([self._wrap(c / p.leading_coefficient()) for c in p.coeffs()], int(m)) for p, m in pairs]

    def _polynomial_gcd(self, left: Sequence[FlintNumber], right: Sequence[FlintNumber]) -> list[N_co] | None:
        p, q = (self._polynomials.make([c._value for c in side]) for side in (left, right))
        return None if p is None or q is None else list(map(self._wrap, p.gcd(q).coeffs()))


def polynomial_terms(coefficients: Iterable[int | fmpq], variable: str) -> list[Term]:
    """The terms, from the highest down, of the polynomial with these coefficients from the lowest up."""
    falling = reversed(list(enumerate(coefficients)))
    return combination(([Term(c.numerator, c.denominator)], power(name(variable), k)) for k, c in falling if c)


def require_constants(constants: object, ring: str) -> Parent:
    if not isinstance(constants, Parent):
        raise TypeError(f"{ring} needs a ring of constants such as QQ or GF(7), not {brief(constants)}")
    if constants in DifferentialRings() or constants in OperatorRings():
        raise DomainError(f"{constants} cannot serve {ring} as constants, because it has a derivation of its own")
    return constants


_RESERVED = frozenset({"D", "Int", "E", "exp", "log", "ln", "sin", "cos", "sinh", "cosh", "sqrt"})


def fresh_names(names: object, below: Parent | None = None, free: Container[str] = ()) -> tuple[str, ...]:
    """The names for new generators, which must read back as themselves in a ring built on ``below``."""
    result = split_names(new if isinstance(new, HostName) else canonical_name(new) for new in split_names(names))
    taken = _RESERVED.union(*(ring.gens_dict() for ring in below._tower())) if below else _RESERVED
    for new in result:
        if not reads_as_name(new):
            raise DomainError(f"the name {new} would not read back from text; use letters, digits and _")
        if new in taken and new not in free:
            raise DomainError(f"the name {new} already has a meaning here; choose another")
    return result


def one_name(names: object, below: Parent | None = None) -> tuple[str, ...]:
    result = fresh_names(names, below)
    if len(result) != 1:
        raise DomainError(f"this ring has one generator, so it takes one name, not {brief(names)}")
    return result
