"""A ring of Sage as a differential or integro-differential ring. Sage is loaded when the first one is made."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from importlib import import_module
from types import ModuleType
from typing import Any, SupportsIndex, cast

from categories import (
    Category,
    DifferentialRings,
    DomainError,
    Element,
    IntegroDifferentialRings,
    UnsupportedError,
    brief,
    coercions,
    refuse_inexact,
    require_picklable,
    split_names,
)
from categories.element import Reduction
from idalg.arith.linear_algebra import spanning_members
from idalg.constants.number_field import AlgebraicNumber
from idalg.expr.hosts import Exportable, plugin
from idalg.expr.printing import printed_terms, text_terms
from idalg.expr.terms import Term, combination
from idalg.expr.tree import Expr, integer, name
from idalg.interop.sage import SageObject, SageParent
from idalg.rings.base import Constant, Coordinates, DifferentialRing, Function, IntegroDifferentialRing
from idalg.rings.functional import Functional
from idalg.rings.spot_checks import require_functional, require_linear

SageMap = Callable[[SageObject], SageObject]


def _host() -> ModuleType:
    plugin("sage")
    return import_module("idalg.interop.sage.host")


def _exponents(key: SageObject) -> tuple[int, ...]:
    return (int(key),) if isinstance(key, SupportsIndex) else tuple(map(int, key))


def _monomial(names: tuple[str, ...], exponents: tuple[int, ...]) -> Term:
    powers = zip(map(name, names), exponents, strict=True)
    return Term(factors=tuple(x if n == 1 else Expr("power", (x, integer(n))) for x, n in powers if n))


class SageElement(Function):
    __slots__ = ("_value",)
    _parent: SageRing

    def __init__(self, parent: SageRing, value: SageObject) -> None:
        self._parent = parent
        self._value = value

    def _add_(self, other: SageElement) -> SageElement:
        return SageElement(self._parent, self._value + other._value)

    def _mul_(self, other: SageElement) -> SageElement:
        return SageElement(self._parent, self._value * other._value)

    def _neg_(self) -> SageElement:
        return SageElement(self._parent, -self._value)

    def _inverse_(self) -> SageElement:
        try:
            if self._value.is_unit():
                return self._parent._wrap(~self._value)
        except NotImplementedError:
            raise UnsupportedError(f"Sage cannot invert {brief(self)} in {self._parent._ring}") from None
        raise DomainError(f"{brief(self)} has no inverse in {self._parent}")

    def _div_(self, other: SageElement) -> SageElement:
        if self._parent.is_integral_domain() and other and not other.is_unit():
            try:
                return self._parent._wrap(self._value / other._value)
            except (TypeError, NotImplementedError, DomainError):
                raise DomainError(f"({brief(self)})/({brief(other)}) is not in {self._parent}") from None
        return super()._div_(other)

    def _eq_(self, other: SageElement) -> bool:
        return bool(self._value == other._value)

    def _hash_(self) -> int:
        constant = self._as_constant()
        return hash(self._value if constant is None else constant)

    def _as_constant(self) -> Constant | None:
        return self._parent._constant(self._value)

    def _derivative_(self) -> SageElement:
        return self._parent._wrap(self._parent._derivation(self._value))

    def _integral_(self) -> SageElement:
        ring = self._parent
        F = ring._wrap(cast(SageMap, ring._integral)(self._value))
        if F._derivative_() != self:
            raise DomainError(f"the given integral maps {brief(self)} to {brief(F)}, whose derivative is not that")
        return F if ring._evaluation is None else F - F._evaluation_()

    def _evaluation_(self) -> Constant:
        ring = self._parent
        if ring._evaluation is None:
            value = (self - self._derivative_()._integral_())._value
        else:
            value = ring._wrap(ring._evaluation(self._value))._value
        if (constant := ring._constant(value)) is None:
            raise DomainError(
                f"the evaluation of {brief(self)} is {brief(value)}, which is not in {ring._base}; "
                "the base ring must hold everything whose derivative is zero"
            )
        return constant

    def _value_at_(self, point: Element) -> Element:
        if not (callable(self._value) and len(self._parent.gens()) == 1):
            return super()._value_at_(point)
        image = self._parent._wrap(self._value(self._parent(point)._value))
        return image if point.parent() is self._parent else self._parent._base(image)

    def _printed_terms(self) -> list[Term]:
        ring = self._parent
        if isinstance(ring._ring, _host().WITH_MONOMIALS):
            terms = [(_exponents(key), c) for key, c in self._value.monomial_coefficients().items()]
            terms.sort(key=lambda term: term[0], reverse=True)
            return combination((printed_terms(ring._base(c)), _monomial(ring._names, key)) for key, c in terms if c)
        if (constant := self._as_constant()) is not None:
            return printed_terms(constant)
        return text_terms(repr(self._value))

    def _repr_(self) -> str:
        return super()._repr_() if isinstance(self._parent._ring, _host().WITH_MONOMIALS) else repr(self._value)

    def _latex_(self) -> str:
        return str(_host().latex(self._value))

    def __reduce__(self) -> Reduction:
        return self._parent, (self._value,)


class SageRing(IntegroDifferentialRing[SageElement]):
    """An exact ring of Sage, whose base ring is the ring of constants, with maps that act on Sage's elements.

    ``integral`` gives any antiderivative F, and ``evaluation`` a constant, with e(1) = 1; then ∫f = F − e(F).
    Without ``evaluation``, ``integral`` is ∫ itself and must be linear. Without either, the ring is only differential.
    ``multiplicative=True`` claims that E(f·g) = E(f)·E(g). The page "Inside Sage" of the manual has an example.
    """

    Element = SageElement

    def __init__(
        self,
        ring: SageParent,
        derivation: SageMap,
        integral: SageMap | None = None,
        evaluation: SageMap | None = None,
        multiplicative: bool = False,
        names: object = None,
    ) -> None:
        category: Category = DifferentialRings() if integral is None else IntegroDifferentialRings()
        axioms = {"Commutative": ring.is_commutative, "IntegralDomain": ring.is_integral_domain, "Field": ring.is_field}
        for axiom, holds in axioms.items():
            category = getattr(category, axiom)() if _is_known(holds) else category
        if multiplicative:
            category &= IntegroDifferentialRings().MultiplicativeEvaluation()
        super().__init__(plugin("sage").own_parent(ring.base_ring(), "constants"), category, names)
        self._ring, self._derivation, self._integral, self._evaluation = ring, derivation, integral, evaluation
        self._check_maps(multiplicative)

    @classmethod
    def _normalize_arguments(cls, **arguments: Any) -> dict[str, Any]:
        host, ring = _host(), arguments["ring"]
        if not (isinstance(ring, host.Parent) and ring in host.Rings()):
            raise TypeError(f"SageRing needs a ring of Sage, such as QQ['x'], not {brief(ring)}")
        if host.is_lazy(ring) or not ring.is_exact():
            raise DomainError(f"Sage does not decide equality in its {ring}; for series use PowerSeriesRing")
        if isinstance(ring, host.MatrixSpace):
            raise UnsupportedError("wrap the ring of the entries, and take MatrixRing(SageRing(...), n)")
        for role in ("derivation", "integral", "evaluation"):
            given = arguments[role]
            if not (callable(given) or (given is None and role != "derivation")):
                raise TypeError(f"the {role} is given as a function of Sage's elements, not as {brief(given)}")
        if arguments["integral"] is None and (arguments["evaluation"] is not None or arguments["multiplicative"]):
            raise DomainError("an evaluation needs an antiderivative too; give one as integral=...")
        own = tuple(map(repr, _generators(ring)))
        own = own if all(name.isidentifier() for name in own) else ()
        if (given := split_names(arguments["names"] or ())) != own[: len(given)]:
            raise DomainError(f"the generators keep their names from Sage, {brief(own)}, unlike {', '.join(given)}")
        return {"names": own, "multiplicative": bool(arguments["multiplicative"])}

    def _check_maps(self, multiplicative: bool) -> None:
        *_, g, f = self.some_elements()
        if (f * g).derivative() != f.derivative() * g + f * g.derivative():
            raise DomainError(f"the derivation breaks the Leibniz rule on {brief(f)} and {brief(g)}")
        for c in (c for ring in self._base._tower() for c in ring.gens()):
            if not self(c).is_constant():
                raise DomainError(f"the derivation must vanish on the base ring {self._base}, but does not on {c}")
        for g in self.gens():
            if g.is_constant() and g._as_constant() is None:
                raise DomainError(
                    f"{g} has derivative zero, so it belongs in the base ring, as in Frac(QQ['{g}'])['x']"
                )
        if self._integral is None:
            return
        if (value := self.one().evaluation()) != 1:
            raise DomainError(f"an evaluation must have e(1) = 1, but this one has e(1) = {brief(value)}; rescale it")
        self.one().integral()
        require_linear(SageElement.integral, self, "the integration", "; give an evaluation that is linear")
        require_functional(Functional(SageElement.evaluation, multiplicative), self, "the evaluation")

    def to_sage(self) -> SageParent:
        """The ring that is wrapped."""
        return self._ring

    def _wrap(self, value: SageObject) -> SageElement:
        refuse_inexact(value)
        if isinstance(value, Element):
            return self(value)
        if hasattr(value, "parent") and not value.parent().is_exact():
            raise DomainError(f"{brief(value)} is in Sage's {value.parent()}, which is not exact")
        try:
            return SageElement(self, self._ring(value))
        except (TypeError, ValueError):
            raise DomainError(f"{brief(value)} is not in Sage's {self._ring}") from None

    def _constant(self, value: SageObject) -> Constant | None:
        """The constant that an element of Sage's ring is, or ``None``."""
        base = self._ring.base_ring()
        try:
            c = base(value)
        except (TypeError, ValueError, NotImplementedError):
            terms = value.monomial_coefficients() if hasattr(value, "monomial_coefficients") else {}
            c = base(next(iter(terms.values()), 0))
        return self._base(c) if self._ring(c) == value else None

    def _from_constant(self, c: Exportable) -> SageElement:
        value = c.to_sage()
        if isinstance(c, AlgebraicNumber):  # by coordinates, since Sage's field may have an embedding
            value = _host().QQ["x"](value.list())
        return SageElement(self, self._ring(self._ring.base_ring()(value)))

    def _element_constructor_(self, value: object) -> SageElement:
        if isinstance(value, Function):
            return self(value.to_sage())
        return super()._element_constructor_(value)

    def gens(self) -> tuple[SageElement, ...]:
        return tuple(map(self._wrap, _generators(self._ring)))

    def some_elements(self) -> list[SageElement]:
        samples = list(self.gens()) or [self._wrap(self._ring.an_element())]
        f, g = samples[0], samples[-1]
        inverses = [~f] if _is_known(f._value.is_unit) else []
        return [self.one(), *samples[:4], *inverses, f * g - 2, f * f * g + 3 * g + 1]

    def _coordinates_(self, elements: Sequence[SageElement]) -> Coordinates[SageElement]:
        host, ring = _host(), self._ring
        members = [self.one(), *elements]
        if isinstance(ring, host.FractionField) and isinstance(ring.ring(), host.POLYNOMIALS):
            denominator = ring.ring().one()
            for f in elements:
                denominator = denominator.lcm(f._value.denominator())
            values = [ring.ring()(f._value * denominator) for f in members]
        elif isinstance(ring, host.WITH_MONOMIALS) or ring in host.ModulesWithBasis(ring.base_ring()):
            # The monomials come first, so that they are the family.
            keys = dict.fromkeys(key for f in elements for key in f._value.monomial_coefficients())
            monomial = (lambda key: ring({key: 1})) if isinstance(ring, host.WITH_MONOMIALS) else ring.monomial
            members[1:1] = [self._wrap(monomial(key)) for key in keys]
            values = [f._value for f in members]
        elif self._integrates:
            return super()._coordinates_(elements)
        else:
            return members, [{place: self._base.one()} for place in range(1, len(members))], False
        vectors = [{key: self._base(c) for key, c in value.monomial_coefficients().items() if c} for value in values]
        places, rows, is_independent = spanning_members(vectors, self._base)
        return [members[place] for place in places], rows[len(rows) - len(elements) :], is_independent

    def _ore_ring(self) -> SageParent:
        host, ring = _host(), self._ring
        kinds: SageObject = (*host.POLYNOMIALS, host.FractionField)
        if not isinstance(ring, kinds):
            raise UnsupportedError(f"Sage has no Ore polynomials over its {ring}; wrap polynomials or their fractions")
        derivation = sum(g.derivative()._value * ring.derivation(g._value) for g in self.gens())
        return host.OrePolynomialRing(ring, derivation, "D", polcast=False)

    def _why_no_integration(self) -> str:
        return "give SageRing an antiderivative as integral=..."

    def _repr_(self) -> str:
        return f"SageRing({self._ring})"

    def _latex_(self) -> str:
        return str(_host().latex(self._ring))

    def __reduce__(self) -> str | tuple[object, ...]:
        for function in (self._derivation, self._integral, self._evaluation):
            require_picklable(function, repr(self))
        return super().__reduce__()


@coercions.conversions.register(DifferentialRing, SageElement)
def _unwrapped(ring: DifferentialRing, f: SageElement) -> Function:
    return ring(f._value)


def _is_known(claim: Callable[[], object]) -> bool:
    try:
        return bool(claim())
    except NotImplementedError:
        return False


def _generators(ring: SageParent) -> tuple[SageObject, ...]:
    """Sage's generators, if they are a finite list."""
    try:
        generators = ring.gens()
        return tuple(generators) if isinstance(generators, tuple | list) or generators.is_finite() else ()
    except (AttributeError, NotImplementedError):
        return ()
