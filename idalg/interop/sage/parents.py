"""Sage's rings as parents, and its finite and algebraic numbers as constants."""

from functools import lru_cache

from categories import DomainError, Element, Parent, UnsupportedError
from idalg.constants.number_field import NumberField
from idalg.constants.parameter_field import ParameterField
from idalg.constants.rationals import QQ, ZZ
from idalg.constants.residues import GF, Zmod
from idalg.interop.sage import SageObject, SageParent, host
from idalg.rings.laurent_log import LaurentLogRing
from idalg.rings.matrices import MatrixRing
from idalg.rings.polynomial import PolynomialRing
from idalg.rings.series.ring import PowerSeriesRing


def require_exact(ring: SageParent) -> None:
    if not ring.is_exact():
        raise DomainError(
            f"Sage's {ring} is not exact, and all arithmetic here is; use QQ, a number field or ClosedFormField() "
            "for numbers, and polynomials or lazy series in place of series that are cut off"
        )


@lru_cache(maxsize=256)
def _numbers(ring: SageParent) -> Parent | None:
    """The parent for a ring of numbers, or ``None`` for any other ring."""
    if ring is host.ZZ or ring is host.QQ:
        return ZZ if ring is host.ZZ else QQ
    if isinstance(ring, host.FiniteField):
        if ring.degree() == 1:
            return GF(ring.order())
        return GF(ring.order(), ring.variable_name(), [int(c) for c in ring.modulus().list()])
    if isinstance(ring, host.IntegerModRing):
        return Zmod(ring.order())
    if isinstance(ring, host.NumberField):
        if not ring.is_absolute():
            raise UnsupportedError(f"Sage's {ring} is a relative field; use its absolute_field('a')")
        return NumberField(ring.defining_polynomial().list(), ring.variable_name())
    return None


def constants_for(ring: SageParent) -> Parent:
    """The ring of constants for one of Sage's."""
    if (numbers := _numbers(ring)) is not None:
        return numbers
    require_exact(ring)
    if isinstance(ring, host.MatrixSpace) and ring.nrows() == ring.ncols():
        return MatrixRing(constants_for(ring.base_ring()), ring.nrows())
    if isinstance(ring, host.FractionField) and isinstance(ring.ring(), host.POLYNOMIALS):
        below = ring.base_ring()
        return ParameterField(
            constants_for(below if below.is_field() else below.fraction_field()), ring.variable_names()
        )
    if isinstance(ring, (*host.POLYNOMIALS, host.Order)):
        raise UnsupportedError(f"Sage's {ring} cannot serve as constants; use its fraction_field()")
    raise UnsupportedError(
        f"Sage's {ring} has no counterpart here; the constants may be ZZ, QQ, Zmod(n), a finite field, a number field, "
        "or fractions or square matrices over these, and SageRing wraps a ring of functions"
    )


def own_parent(ring: SageParent, role: str) -> Parent | None:
    """The parent for a ring of Sage. Unless the role is ``"constants"``, its one variable is that of the functions."""
    if not isinstance(ring, host.Parent):
        return None
    if role != "constants":
        if isinstance(ring, host.MatrixSpace) and ring.nrows() == ring.ncols():
            return MatrixRing(own_parent(ring.base_ring(), role), ring.nrows())
        if isinstance(ring, host.WITH_MONOMIALS) and ring.ngens() == 1:
            kind = PolynomialRing if isinstance(ring, host.POLYNOMIALS) else LaurentLogRing
            return kind(constants_for(ring.base_ring()), names=ring.variable_names())
        if host.is_lazy(ring, "LazyPowerSeriesRing") and ring.ngens() == 1:
            return PowerSeriesRing(constants_for(ring.base_ring()), ring.variable_names())
    return constants_for(ring)


def is_gaussian(ring: SageParent) -> bool:
    """Whether this is the field of Sage's global ``I``, which is the imaginary unit and not just a symbol."""
    if not (isinstance(ring, host.NumberField) and ring.variable_names() == ("I",)):
        return False
    is_embedded = ring.coerce_embedding() is not None
    return is_embedded and ring.defining_polynomial().list() == [1, 0, 1] and complex(ring.gen()).imag > 0


def number(value: SageObject) -> Element | None:
    """The constant for a residue or an element of a finite field or a number field, and otherwise ``None``."""
    if not isinstance(value, host.Element):
        return None
    ring = value.parent()
    if is_gaussian(ring):  # its meaning depends on the constants that it meets
        return None
    if isinstance(ring, host.AlgebraicField):
        if value in host.QQ:
            return QQ(host.QQ(value))
        raise UnsupportedError(
            f"{value} is in Sage's {ring}; use its radical_expression() or its as_number_field_element()"
        )
    if isinstance(ring, host.Order):
        ring = ring.number_field()
        value = ring(value)
    own = _numbers(ring)
    if isinstance(own, NumberField):
        return own(value.list())
    if isinstance(own, GF | Zmod):
        return own([int(c) for c in value.polynomial().list()] if own.gens() else int(value))
    return None
