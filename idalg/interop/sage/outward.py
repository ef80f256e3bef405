"""Parents and elements as objects of Sage."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import cast

from flint import fmpq_poly

from categories import DomainError, Element, Parent, UnsupportedError, brief
from idalg.constants.matrices import Matrices, Matrix
from idalg.constants.number_field import AlgebraicNumber, NumberField
from idalg.constants.parameter_field import ParameterField, ParameterFraction
from idalg.constants.rationals import QQ, ZZ, Integer, Rational
from idalg.constants.residues import GF, FiniteNumber, Zmod
from idalg.expr.hosts import Exportable
from idalg.interop.sage import SageObject, SageParent, host
from idalg.interop.sage.ring import SageElement, SageRing
from idalg.operators.element import Operator
from idalg.operators.ring import OperatorRing
from idalg.rings.hurwitz import HurwitzPolynomial
from idalg.rings.induced import InducedElement, InducedRing
from idalg.rings.laurent_log import LaurentLog, LaurentLogRing
from idalg.rings.polynomial import Polynomial, PolynomialRing
from idalg.rings.rational import RationalFunction, RationalFunctionField
from idalg.rings.series.element import Series
from idalg.rings.series.ring import PowerSeriesRing
from idalg.special.base import RationalCombination, RationalCombinations


def exported(value: Parent | Exportable) -> SageObject:
    """``value.to_sage()``."""
    if isinstance(value, Parent):
        return _ring(value)
    return _element(value) if isinstance(value, Element) else _symbolic(value)


@contextmanager
def _needing(part: str, purpose: str) -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        raise ImportError(f"{purpose} needs a part of Sage that is missing; run: pip install {part}") from error


def _polynomials(ring: Parent) -> SageParent:
    return host.PolynomialRing(_ring(ring.base_ring()), ring.variable_names()[0])


def _ring(ring: Parent) -> SageParent:
    if ring is ZZ or ring is QQ:
        return host.ZZ if ring is ZZ else host.QQ
    if isinstance(ring, Zmod):
        return host.Zmod(ring.order())
    if isinstance(ring, GF):
        prime_field = host.GF(ring.characteristic())
        if ring._modulus is None:
            return prime_field
        with _needing("passagemath-pari", str(ring)):
            return host.GF(ring.order(), ring.variable_names()[0], modulus=prime_field["x"](list(ring._modulus)))
    if isinstance(ring, NumberField):
        minimal = _over_rationals(ring._minimal)
        return import_module("sage.rings.number_field.number_field").NumberField(minimal, ring.variable_names()[0])
    if isinstance(ring, ParameterField | RationalFunctionField):
        return host.PolynomialRing(_ring(ring.base_ring()), ring.variable_names()).fraction_field()
    if isinstance(ring, Matrices):
        return host.MatrixSpace(_ring(ring.entry_ring()), ring.nrows())
    if isinstance(ring, SageRing):
        return ring.to_sage()
    if isinstance(ring, InducedRing):
        return _ring(ring._plain)
    if isinstance(ring, PolynomialRing):
        return _polynomials(ring)
    if isinstance(ring, LaurentLogRing):
        return host.LaurentPolynomialRing(_ring(ring.base_ring()), ring.variable_names()[0])
    if isinstance(ring, PowerSeriesRing):
        with _needing("passagemath-combinat", "a lazy series"):
            lazy = import_module("sage.rings.lazy_series_ring")
        return lazy.LazyPowerSeriesRing(_ring(ring.base_ring()), ring.variable_names()[0])
    if isinstance(ring, OperatorRing):
        return _ore_ring(ring.coefficient_ring())
    raise UnsupportedError(f"Sage has no ring like {ring}; try to_sage() on its elements")


def _ore_ring(functions: Parent) -> SageParent:
    if isinstance(functions, InducedRing):
        return _ore_ring(functions._plain)
    if isinstance(functions, SageRing):
        return functions._ore_ring()
    if not isinstance(functions, PolynomialRing | LaurentLogRing | RationalFunctionField | RationalCombinations):
        raise UnsupportedError(
            f"Sage's Ore polynomials cannot have coefficients in {functions}; "
            "convert the operator into one over PolynomialRing or RationalFunctionField first"
        )
    if not functions.is_commutative():
        raise UnsupportedError(f"Sage's Ore polynomials need commutative coefficients, unlike those of {functions}")
    base = _polynomials(functions)
    base = base if isinstance(functions, PolynomialRing) else base.fraction_field()
    return host.OrePolynomialRing(base, base.derivation(base.gen()), "D")


def _algebraic(f: Element) -> SageObject:
    """The element in an algebraic ring of Sage, or ``None`` if it is in none."""
    ring = f.parent()
    if isinstance(f, Integer | Rational):
        return host.ZZ(int(f)) if isinstance(f, Integer) else host.QQ(f._as_fraction())
    if isinstance(f, FiniteNumber):
        target = _ring(ring)
        return target(target.polynomial_ring()(f._coordinates()) if ring.gens() else int(f))
    if isinstance(f, AlgebraicNumber):
        return _ring(ring)(_over_rationals(f._value))
    if isinstance(f, ParameterFraction):
        polynomials, is_single = _ring(ring).ring(), len(ring.gens()) == 1
        top, bottom = (
            polynomials({int(m[0]) if is_single else tuple(map(int, m)): _element(c) for m, c in side.items()})
            for side in f._sides()
        )
        return _ring(ring)(top, bottom)
    if isinstance(f, SageElement):
        return f._value
    if isinstance(f, InducedElement):
        return _algebraic(f._plain)
    if isinstance(f, HurwitzPolynomial):
        return _algebraic(f._as_polynomial())
    return _function(f) if _has_algebraic_constants(ring) else None


def _over_rationals(polynomial: fmpq_poly) -> SageObject:
    return host.QQ["x"]([_element(QQ(c)) for c in polynomial.coeffs()])


def _has_algebraic_constants(ring: Parent) -> bool:
    try:
        _ring(ring.base_ring())
    except UnsupportedError:
        return False
    return True


def _function(f: Element) -> SageObject:
    ring = f.parent()
    if isinstance(f, Polynomial):
        return _polynomials(ring)({int(k): _element(c) for k, c in f._terms().items()})
    if isinstance(f, LaurentLog) and not any(n for _, n in f._terms()):
        return _ring(ring)({int(k): _element(c) for (k, _), c in f._terms().items()})
    if isinstance(f, Series) and isinstance(ring, PowerSeriesRing):
        return _ring(ring)(lambda n: _element(f[n]), valuation=0)
    if isinstance(f, RationalFunction):
        return _ring(ring)(_function(f.numerator()), _function(f.denominator()))
    if isinstance(f, RationalCombination) and (fraction := f._rational()) is not None:
        return _function(fraction)
    return None


def _element(f: Element) -> SageObject:
    if isinstance(f, Operator):
        return _operator(f)
    if isinstance(f, Matrix):
        entries = [_element(entry) for entry in f._entries()]
        parents = {entry.parent() for entry in entries}
        symbolic = [entry.parent() for entry in entries if isinstance(entry, host.Expression)]
        return host.MatrixSpace(symbolic[0] if symbolic else parents.pop(), len(f.rows()))(entries)
    image = _algebraic(f)
    return _symbolic(f) if image is None else image


def _operator(operator: Operator) -> SageObject:
    if not operator.is_differential():
        raise DomainError(
            f"{brief(operator)} has integrals or functionals, which Sage's Ore polynomials lack; "
            "take its differential_part()"
        )
    ore = _ring(operator.parent())
    coefficients = []
    for j in range(operator.order() + 1):
        image = _algebraic(operator[j])
        if image is None:
            raise DomainError(f"the coefficient {brief(operator[j])} is not in Sage's {ore.base_ring()}")
        coefficients.append(ore.base_ring()(image))
    return ore(coefficients)


def _symbolic(value: object) -> SageObject:
    """The expression in Sage's symbolic ring, by way of SymPy."""
    with _needing("passagemath-symbolics", f"the symbolic expression for {brief(value)}"):
        symbolic_ring = import_module("sage.symbolic.ring").SR
    formula = cast(Exportable, value).to_sympy()
    try:
        return symbolic_ring(formula._sage_())
    except (AttributeError, NotImplementedError, TypeError) as error:
        raise UnsupportedError(f"Sage has no expression for {brief(value)}; to_sympy() gives one in SymPy") from error
