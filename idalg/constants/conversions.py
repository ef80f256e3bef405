"""How numbers and text become elements, and how the rings of constants coerce into each other."""

from fractions import Fraction

import gmpy2
from flint import fmpq, fmpz, fmpz_mod, fq_default, nmod

from categories import AnElement, Element, Map, Parent, Rings, TextFunction, coercions
from idalg.constants.functions import cos, cosh, exp, log, sin, sinh, sqrt
from idalg.constants.rationals import QQ, ZZ, Integer, IntegerRing, Rational, RationalField
from idalg.constants.residues import GF, FiniteNumber, FiniteRing, Residue, Zmod
from idalg.expr.reader import Reader
from idalg.expr.tree import Expr

FUNCTIONS: dict[str, TextFunction] = {f.__name__: f for f in (exp, log, sin, cos, sinh, cosh, sqrt)}
FUNCTIONS["ln"] = log

_NEEDS_OPERATORS = "it is an operator, so read the text in OperatorRing(R), with R an integro-differential ring"
ABSENT = dict.fromkeys(("pi", "I"), "use ClosedFormField() as the constants")
ABSENT["O"] = "a series that is cut off is not exact; leave out the O(...) for the polynomial"
ABSENT |= dict.fromkeys(("D", "Int", "E"), _NEEDS_OPERATORS)


@coercions.numbers.register((int, fmpz))
def _integer(value: int | fmpz) -> Integer:
    return Integer(ZZ, fmpz(value))


@coercions.numbers.register(fmpq)
def _flint_rational(value: fmpq) -> Rational:
    return Rational(QQ, value)


@coercions.numbers.register((Fraction, gmpy2.mpq))
def _rational(value: Fraction) -> Rational:
    return Rational(QQ, fmpq(int(value.numerator), int(value.denominator)))


@coercions.numbers.register(nmod)
def _small_residue(value: nmod) -> FiniteNumber:
    return Zmod(value.modulus())(int(value))


@coercions.numbers.register(fmpz_mod)
def _large_residue(value: fmpz_mod) -> FiniteNumber:
    return Zmod(int(0 * value - 1) + 1)(int(value))  # the number does not show its modulus, but -1 does


@coercions.conversions.register(GF, fq_default)
def _galois_number(field: GF, value: fq_default) -> FiniteNumber | None:
    if field._modulus is None:
        coordinates = value.to_list()
        if len(coordinates) == 1 and int((0 * value - 1).to_list()[0]) + 1 == field.order():
            return field(coordinates[0])
        return None
    try:
        return field._wrap(field._number(0) + value)
    except (TypeError, ValueError):  # a number of another field
        return None


@coercions.conversions.register(Parent, (str, Expr))
def _from_formula(parent: Parent, formula: str | Expr) -> Element:
    return reader_for(parent).read(formula)


def reader_for(parent: Parent[AnElement]) -> Reader[AnElement]:
    return Reader(parent, QQ, FUNCTIONS, ABSENT | parent._absent_names())


@coercions.conversions.register(Parent, Residue)
def _lift(parent: Parent, residue: Residue) -> Element | None:
    return parent(int(residue)) if parent in (ZZ, QQ) else None


@coercions.maps.register(IntegerRing, RationalField)
def _integers_into_rationals(source: Parent, target: Parent) -> Map:
    return lambda n: Rational(QQ, fmpq(n._value))


@coercions.maps.register(IntegerRing, FiniteRing)
def _integers_into_residues(source: Parent, target: FiniteRing) -> Map:
    return target._from_integer


@coercions.maps.register(Parent, Parent)
def _numbers_into_own_constants(source: Parent, target: Parent) -> Map | None:
    """A user's ring of constants receives the integers, and the rationals if it contains them."""
    if source not in (ZZ, QQ) or target.base_ring() is not target or target is ZZ:
        return None
    return target._element_constructor_ if source is ZZ or target in Rings().ContainingRationals() else None


@coercions.maps.register(FiniteRing, FiniteRing)
def _between_residues(source: FiniteRing, target: FiniteRing) -> Map | None:
    is_reduction = source.order() == source.characteristic() and source.order() % target.characteristic() == 0
    # GF(p) and Zmod(p) meet in GF(p).
    if is_reduction and not (isinstance(source, GF) and isinstance(target, Zmod)):
        return target._from_integer
    return None
