"""``ClosedFormField``, and how the other fields of constants meet it."""

from __future__ import annotations

from fractions import Fraction
from functools import cmp_to_key, lru_cache, partial
from typing import cast

from categories import (
    DifferentialRings,
    DomainError,
    Element,
    Map,
    Parent,
    Rings,
    TextFunction,
    UnsupportedError,
    brief,
    coercions,
    common_parent,
    natural,
)
from categories.element import Reduction
from categories.names import stored
from categories.parent import Factorization
from categories.sharing import cached_property
from idalg.constants.base import Ring, fresh_names
from idalg.constants.closed_form.algebraic import RATIONALS, Root, adjoined, roots_of
from idalg.constants.closed_form.element import Constant
from idalg.constants.closed_form.elementary import SIGN_ADVICE, _factors, all_roots
from idalg.constants.closed_form.frames import Frame, common_frame, frame
from idalg.constants.closed_form.logarithms import INVERSES
from idalg.constants.closed_form.positive import known_sign, power_of
from idalg.constants.closed_form.symbols import PI, Kind, Power, Symbol
from idalg.constants.conversions import FUNCTIONS
from idalg.constants.parameter_field import ParameterField, ParameterFraction, moved, rational_polynomial
from idalg.constants.rationals import QQ, ZZ, Rational
from idalg.constants.substitution import HasParameters, Values
from idalg.expr.capitals import CAPITALS
from idalg.expr.printing import expr_of
from idalg.expr.reader import OwnArguments
from idalg.expr.tree import Expr
from idalg.expr.typeset import latex_name
from idalg.numerics.precision import sign_of

QUOTIENTS = {
    "tan": ("sin", "cos"),
    "cot": ("cos", "sin"),
    "sec": (None, "cos"),
    "csc": (None, "sin"),
    "tanh": ("sinh", "cosh"),
    "coth": ("cosh", "sinh"),
    "sech": (None, "cosh"),
    "csch": (None, "sinh"),
}


class ClosedFormField(HasParameters, Ring[Constant]):
    """The algebraic numbers, ``pi`` and the named real parameters, with the roots, exponentials, logarithms, circular
    and hyperbolic functions of all these, and their inverses. Equality never guesses.

    Roots and logarithms are taken of those parameters that are named in ``positive``.

    >>> K = ClosedFormField("k")
    >>> K("sin(pi/3)"), K("(exp(2*k) - 1)/(exp(k) - 1)"), K("exp(I) + exp(-I)")
    (1/2*sqrt(3), exp(k) + 1, 2*cos(1))
    >>> ClosedFormField("a, R", positive="a, R")("exp(log(R/a)/2)")
    sqrt(R/a)
    """

    def __init__(self, *parameters: object, names: object = None, positive: object = ()) -> None:
        super().__init__(QQ, Rings().Field().ContainingRationals(), parameters)
        self._positive = cast(tuple[str, ...], positive)

    @classmethod
    def _normalize_arguments(cls, **arguments: object) -> dict[str, object]:
        groups = [*cast(tuple[object, ...], arguments["parameters"])]
        if groups and isinstance(kept := groups[-1], dict) and kept.keys() == {"positive"}:  # from a pickle
            return cls._normalize_arguments(**arguments | kept | {"parameters": groups[:-1]})
        groups.append(arguments["names"] or ())
        names = fresh_names([name for group in groups for name in fresh_names(group, free=CAPITALS)], free=CAPITALS)
        for name in {"pi", "CRootOf"} & set(names):
            raise DomainError(f"the name {name} already has a meaning here; choose another")
        positive = fresh_names(arguments["positive"] or (), free=CAPITALS)
        for name in set(positive) - set(names):
            raise DomainError(f"{name} is declared positive, but it is no parameter; name it among those too")
        return {"parameters": names, "names": None, "positive": tuple(str(n) for n in names if n in positive)}

    def __reduce__(self) -> Reduction:
        options = [{"positive": self._positive}] if self._positive else []
        return ClosedFormField, (*stored(self._names), *options)

    def _from_constant(self, c: Rational) -> Constant:
        return Constant(self, c._value)

    def _adopted(self, c: Constant) -> Constant:
        return c if c._parent is self else c._copy(self, c._frame)

    @cached_property
    def _plain(self) -> ClosedFormField:
        """The parent of the exponents in frames, which all these fields share."""
        return ClosedFormField()

    def _generator(self, home: Frame, index: int) -> Constant:
        return Constant(self, None, home, (home.ring.context.gen(index), home.ring.one))

    def _symbol(self, symbol: Symbol) -> Constant:
        if symbol.kind == Kind.RADICAL:
            return self._adopted(symbol.argument)
        return self._generator(frame(RATIONALS, (symbol,), ()), 0)

    def _power(self, symbol: Symbol, n: Power) -> Constant:
        return power_of(self._symbol(symbol), Fraction(n))

    def _from_root(self, root: Root) -> Constant:
        return self._generator(frame(adjoined(RATIONALS, root), (), ()), 0)

    def _square_root(self, n: int) -> Constant:
        return self._adopted(_square_root(n))

    @cached_property
    def _imaginary_unit(self) -> Constant:
        return self._square_root(-1)

    @cached_property
    def _inverse_of_2i(self) -> Constant:
        return -self._imaginary_unit / 2

    def _element_constructor_(self, value: object) -> Constant:
        if isinstance(value, ParameterFraction):
            return moved(value, self)
        if not isinstance(value, Constant):
            return self._from_constant(QQ(value))
        for name in set(value.parameters()) - set(self._names):
            raise DomainError(f"{brief(value)} is not in {self}, which lacks the parameter {name}")
        if set(value.parameters()) & set(value._parent._positive) - set(self._positive):
            return self(expr_of(value))  # which refuses the roots and logarithms that need the sign
        return self._adopted(value)

    def _require_admissible(self, values: Values) -> None:
        """Refuse a value for a positive parameter, unless it is positive."""
        for name in filter(values.__contains__, self._positive):
            value = self(values[name])
            if (sign := known_sign(value)) is None and value.parameters():
                raise UnsupportedError(f"{name} is positive, which {brief(value)} is not known to be; {SIGN_ADVICE}")
            if sign != 1:
                raise DomainError(f"{name} is positive, so it cannot have the value {brief(value)}")

    def gens(self) -> tuple[Constant, ...]:
        return tuple(self._symbol(Symbol(Kind.PARAMETER, str(name))) for name in self._names)

    def gens_dict(self) -> dict[str, Constant]:
        gens = super().gens_dict()
        return {**gens, "I": gens.get("I", self._imaginary_unit), "pi": self._symbol(PI)}

    def some_elements(self) -> list[Constant]:
        return [*map(self, ("0", "1", "-2/3", "sqrt(2) + I", "pi - exp(1/2)")), *(1 / (k + 1) for k in self.gens()[:1])]

    def _text_functions(self) -> dict[str, TextFunction]:
        functions: dict[str, TextFunction] = {name: partial(_quotient, self, name) for name in QUOTIENTS}
        for name in INVERSES:
            functions[name] = functions[f"arc{name[1:]}"] = partial(self._inverse_function, name)
        functions["CRootOf"] = OwnArguments(self._real_root, 2, takes_nodes=True)
        return {name: function for name, function in functions.items() if name not in self._names}

    def _inverse_function(self, name: str, argument: Element) -> Constant:
        if not self.has_coerce_map_from(argument.parent()):
            raise UnsupportedError(f"{name} is taken only of constants in {argument.parent()}; use SmoothFunctionRing")
        return INVERSES[name](self(argument))

    def _real_root(self, polynomial: Expr, index: Expr) -> Constant:
        """CRootOf(p, i) is the real root of p with i others below it, as in SymPy."""
        variable = next((node.spelling for node in polynomial.walk() if node.kind == "name"), "z")
        p, place = rational_polynomial(polynomial, variable), natural(ZZ(index), "the index of a root")
        multiplicities: list[tuple[Constant, int]] = []
        for factor, m in p.factor()[1]:
            if factor.degree() == 1:
                multiplicities.append((self(-factor[0] / factor[1]), m))
            else:
                multiplicities += [(self._from_root(r), m) for r in roots_of(factor) if r.ball(64).imag.is_zero()]

        def comparison(left: tuple[Constant, int], right: tuple[Constant, int]) -> int:
            """By balls, since the difference of two distinct roots would need a field that holds both."""
            return sign_of(lambda bits: left[0]._ball(bits) - right[0]._ball(bits), lambda: "the order of the roots")

        found = [root for root, m in sorted(multiplicities, key=cmp_to_key(comparison)) for _ in range(m)]
        if place >= p.degree():
            raise DomainError(f"{p} has no root with the index {brief(place)}; they are counted from 0")
        if place >= len(found):
            raise UnsupportedError(
                f"CRootOf names only real roots here, and {p} has {len(found)}; roots() gives them all"
            )
        return found[place]

    def _factors(self, coefficients: list[Constant]) -> Factorization[Constant]:
        return [([-root, self.one()], m) for root, m in all_roots(coefficients)]

    def _subfield_factors(self, coefficients: list[Constant], others: list[Constant]) -> Factorization[Constant]:
        return _factors(coefficients, *others)

    def _polynomial_gcd(self, left: list[Constant], right: list[Constant]) -> list[Constant] | None:
        home, pairs = common_frame([*left, *right])
        if home.has_radicals:
            return None
        return [left[0]._new(home, pair) for pair in home.ring.polynomial_gcd(pairs[: len(left)], pairs[len(left) :])]

    def _integer_roots(self, coefficients: list[Constant]) -> dict[int, int]:
        home, pairs = common_frame(coefficients)
        return home.ring.integer_roots(pairs)

    def _positive_parameters(self) -> tuple[str, ...]:
        return self._positive

    def _has_short_forms(self) -> bool:
        return True

    def _repr_(self) -> str:
        options = [f"positive={', '.join(self._positive)!r}"] if self._positive else []
        return f"ClosedFormField({', '.join([*map(repr, self._names), *options])})"

    def _latex_(self) -> str:
        return r"\mathbb{K}" + (f"({', '.join(map(latex_name, self._names))})" if self._names else "")


def _quotient(field: ClosedFormField, name: str, argument: Element) -> Element:
    z = field(argument) if field.has_coerce_map_from(argument.parent()) else argument
    above, below = (FUNCTIONS[part](z) if part else z.parent().one() for part in QUOTIENTS[name])
    if below._is_known_zero():
        raise DomainError(f"{name} has a pole at {brief(z)}")
    return above / below


@lru_cache(maxsize=256)
def _square_root(n: int) -> Constant:
    return ClosedFormField()(n)._root_(2)


_WITH_PARAMETERS = (ParameterField, ClosedFormField)


@coercions.maps.register(ParameterField, _WITH_PARAMETERS)
@coercions.maps.register(ClosedFormField, ClosedFormField)
def _more_parameters(source: Parent, target: Parent) -> Map | None:
    if not set(source.variable_names()) <= set(target.variable_names()):
        return None
    if isinstance(source, ClosedFormField) and isinstance(target, ClosedFormField):
        return target._adopted if set(source._positive) <= set(target._positive) else None
    return target._element_constructor_ if target.has_coerce_map_from(source.base_ring()) else None


@coercions.common_parents.register(_WITH_PARAMETERS, _WITH_PARAMETERS)
def _all_parameters(left: Parent, right: Parent) -> Parent | None:
    names = sorted({*left.variable_names(), *right.variable_names()})
    if isinstance(left, ClosedFormField) or isinstance(right, ClosedFormField):
        positive = {name for field in (left, right) if isinstance(field, ClosedFormField) for name in field._positive}
        return None if "pi" in names else ClosedFormField(*names, positive=sorted(positive))
    meeting = common_parent(left.base_ring(), right.base_ring())
    return None if meeting is None or set(names) & set(meeting[0].gens_dict()) else ParameterField(meeting[0], names)


@coercions.conversions.register(Parent, (Constant, ParameterFraction))
def _to_smaller_field(parent: Parent, c: Constant | ParameterFraction) -> Element | None:
    """A constant that needs none of the generators which ``parent`` lacks."""
    if isinstance(parent, _WITH_PARAMETERS):
        return parent(expr_of(c)) if isinstance(c, Constant) and isinstance(parent, ParameterField) else None
    if parent.base_ring() not in (parent, QQ) or parent in DifferentialRings():
        return None
    smaller = c._as_constant() if isinstance(c, ParameterFraction) else c._rational
    if smaller is None:
        raise DomainError(f"{brief(c)} is not in {parent}; use {c.parent()} as the constants")
    return parent(smaller)
