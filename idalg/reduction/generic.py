"""The integro-differential ring on symbols and relations. What holds in it holds wherever the relations do."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial, reduce
from typing import Self

from gmpy2 import mpq

from categories import Element, IntegroDifferentialRings, Parent, Reduction, Rings, coercions, require_within
from categories.errors import DomainError, UndecidableError, UnsupportedError, brief
from categories.sharing import cached_property
from idalg.constants.base import Ring, fresh_names
from idalg.constants.functions import Scalar
from idalg.constants.rationals import QQ, Rational
from idalg.expr.terms import Term
from idalg.expr.tokens import parse_error
from idalg.expr.typeset import latex_name, to_latex
from idalg.reduction import free
from idalg.reduction.completion import complete
from idalg.reduction.free import Polynomial, Word, add_into, term
from idalg.reduction.lemmas import expanded
from idalg.reduction.models import Model, models, values_at_origin
from idalg.reduction.rewriting import Rewriter
from idalg.rings.base import Coordinates, Function, IntegroDifferentialRing, Row

Names = str | Iterable[str]

# A difference that does not reduce to 0 is tried again in its Taylor formula, up to this order.
TAYLOR_ORDER = 3


def sides_of(equation: object) -> tuple[str, str]:
    """The two sides of an equation. Without an equals sign, the right one is 0."""
    if not isinstance(equation, str):
        raise TypeError(f'an equation is given as text, such as "D(z) = -a*z", not as {brief(equation)}')
    left, sign, right = equation.replace("==", " =").partition("=")
    if "=" in right:
        raise parse_error(equation, len(left) + 1 + right.index("="), "an equation has one equals sign")
    return left, right if sign else "0"


def _generators(kind: int, names: tuple[str, ...]) -> list[Polynomial]:
    return [term(free.atom(kind, free.Symbol(name, rank=rank))) for rank, name in enumerate(names)]


class Expression(Scalar):
    """An element of a generic ring, or of its constants."""

    __slots__ = ("_ring", "_polynomial")

    def __init__(self, parent: Parent[Self], ring: "GenericRing", polynomial: Polynomial) -> None:
        self._parent, self._ring, self._polynomial = parent, ring, polynomial

    def _new(self, polynomial: Polynomial) -> Self:
        return type(self)(self._parent, self._ring, self._ring._normal(polynomial))

    def _add_(self, other: Self) -> Self:
        return type(self)(self._parent, self._ring, add_into(dict(self._polynomial), other._polynomial))

    def _neg_(self) -> Self:
        return type(self)(self._parent, self._ring, {word: -c for word, c in self._polynomial.items()})

    def _mul_(self, other: Self) -> Self:
        return self._new(self._ring._algebra.product(self._polynomial, other._polynomial))

    def _pow_(self, n: int) -> Self:
        if (fraction := self._as_fraction()) is not None:
            return self._parent(QQ(*fraction) ** n)
        require_within("steps", 100 * n, "this power")
        if not self._parent.is_commutative() and not self._ring._relations:
            require_within("steps", 10 * len(self._polynomial) ** min(n, 64), "this power")
        return super()._pow_(n)

    def _as_fraction(self) -> tuple[int, int] | None:
        c = mpq(self._polynomial.get((), 0))
        return (int(c.numerator), int(c.denominator)) if self._polynomial.keys() <= {()} else None

    def _root_(self, n: int) -> Self:
        fraction = self._as_fraction()
        if fraction is None:
            raise UnsupportedError(
                f"{self._ring} takes roots of numbers only; add a symbol w with w^{n} = {brief(self)}"
            )
        return self._parent(QQ(*fraction) ** QQ(1, n))

    def _named_inverse(self) -> Self | None:
        """A right inverse that the relations name: a product of up to two of their atoms, or one for each factor."""
        if (fraction := self._as_fraction()) is not None:
            return self._parent(1 / QQ(*fraction))
        ring = self._ring
        atoms = sorted({a for rule in ring._rewriter.rules.values() for word in rule.polynomial for a in word})
        atoms = [a for a in atoms if isinstance(self, Function) or a.is_constant]
        for word in [*((a,) for a in atoms), *((a, b) for a in atoms for b in atoms)]:
            w = self._new(term(*ring._algebra.word(word)))
            if (fraction := self._mul_(w)._as_fraction()) is not None and fraction[0]:
                return w / QQ(*fraction)
        [(word, c), *others] = self._polynomial.items()
        if others or len(word) == 1:
            return None
        inverses = [v for a in reversed(word) if (v := self._new(term(a))._named_inverse()) is not None]
        return reduce(type(self)._mul_, inverses) / c if len(inverses) == len(word) else None

    def _values_at_origin(self) -> Iterator[Element]:
        return values_at_origin(self._polynomial, self._ring._rewriter.relations, self._ring.is_commutative())

    def _lacks_right_inverse(self) -> bool:
        """Whether a model shows that there is none."""
        ring, p = self._ring, self._polynomial
        relations = ring._rewriter.relations
        if any(value.is_zero() for value in self._values_at_origin()):
            return True
        # Multiply the names that are in no relation by a new constant t. Over a domain, a unit has degree 0 in t.
        bound = {a.symbol for relation in relations for word in relation for a in free.atoms_within(word)}
        loose = {a.symbol for word in p for a in free.atoms_within(word) if not a.is_map} - bound
        growing = {word: c for word, c in p.items() if any(a.symbol in loose for a in free.atoms_within(word))}
        if any(model.of(growing) for model in ring._some_models(False)):
            return True
        return any(not model.of(p).is_unit() for model in ring._models())

    def _right_inverse_(self) -> Self:
        if not self._polynomial:
            raise ZeroDivisionError(f"division by zero in {self._parent}")
        if (w := self._named_inverse()) is not None:
            return w
        f, ring = brief(self), self._ring
        if isinstance(ring, _AsWritten):
            raise UnsupportedError(f'claims and relations divide by numbers only; use a symbol w with "({f})*w = 1"')
        advice = f'add a new symbol w with the relations "({f})*w = 1" and "w*({f}) = 1"'
        if self._lacks_right_inverse():
            raise DomainError(f"the relations of {ring} give {f} no inverse; {advice}")
        raise UndecidableError(f"an inverse of {f} is neither found nor excluded in {ring}; {advice}")

    def _inverse_(self) -> Self:
        w = self._right_inverse_()  # an inverse would equal it
        defect = w._mul_(self) - 1
        if defect._is_derived_zero():
            return w
        advice = f'add the relation "({brief(w)})*({brief(self)}) = 1"'
        if any(defect._values_at_origin()):
            raise DomainError(f"{brief(w)} is a right inverse of {brief(self)}, but no left inverse; {advice}")
        raise UndecidableError(f"{brief(w)} is a right inverse of {brief(self)}, and may be no left inverse; {advice}")

    def _is_known_zero(self) -> bool:
        return not self._polynomial

    def _is_derived_zero(self) -> bool:
        ring, p = self._ring, self._polynomial
        return not p or any(not ring._normal(expanded(ring._algebra, p, n)) for n in range(1, TAYLOR_ORDER + 1))

    def is_zero(self) -> bool:
        """The relations are taken to be consistent: 1 ≠ 0, and so no unit is zero."""
        ring, p = self._ring, self._polynomial
        if p.keys() <= {()}:
            return not p
        if self._is_derived_zero():
            return True
        if any(model.of(p) for model in ring._models()) or self._named_inverse() is not None:
            return False
        raise UndecidableError(
            f"{brief(self)} = 0 has neither a derivation nor a counterexample in {ring}; a relation may be missing"
        )

    def _eq_(self, other: Self) -> bool:
        return self._sub_(other).is_zero()

    def _bits(self) -> int:
        return sum(64 * len(word) + 128 for word in self._polynomial)

    def _printed_terms(self) -> list[Term]:
        return free.printed(self._polynomial)

    def __reduce__(self) -> Reduction:
        return self._parent, (repr(self),)


class GenericFunction(Expression, Function):
    __slots__ = ()

    def _derivative_(self) -> Self:
        return self._new(self._ring._algebra.derivative(self._polynomial))

    def _integral_(self) -> Self:
        return self._new(self._ring._algebra.integral(self._polynomial))

    def _evaluation_(self) -> Expression:
        return self._ring._constants.one()._new(self._ring._algebra.evaluation(self._polynomial))


class GenericConstants(Ring[Expression]):
    """The constants of a generic ring: its named constants, and its evaluations."""

    def __init__(self, functions: "GenericRing", names: tuple[str, ...], commutative: bool) -> None:
        category = Rings().ContainingRationals()
        super().__init__(QQ, category.Commutative() if commutative else category, names)
        self._functions = functions

    def _from_constant(self, c: Rational) -> Expression:
        return Expression(self, self._functions, {(): mpq(c.numerator, c.denominator)} if c else {})

    def gens(self) -> tuple[Expression, ...]:
        return tuple(map(self.one()._new, _generators(free.CONSTANT, self._names)))

    def some_elements(self) -> list[Expression]:
        return [self(1), self(-2), *self.gens()[:1], *(f._evaluation_() for f in self._functions.gens()[:1])]

    def _repr_(self) -> str:
        return f"{self._functions}.base_ring()"

    def _latex_(self) -> str:
        return rf"\mathrm{{const}}\left({self._functions._latex_()}\right)"

    def __reduce__(self) -> Reduction:
        return self._functions.base_ring, ()


@coercions.conversions.register(GenericConstants, str)
def _constant_from_text(constants: GenericConstants, text: str) -> Expression:
    return constants(constants._functions(text))


class GenericRing(IntegroDifferentialRing[GenericFunction]):
    """The integro-differential ring over the rationals on ``symbols`` and named ``constants``, with ``relations``.

    Nothing commutes and E is not multiplicative, unless you say so. ``==`` is ``True`` by a derivation and ``False``
    by a counterexample, and otherwise raises ``UndecidableError``. A relation is oriented towards lower derivatives,
    and then towards earlier symbols.

    >>> f, g = GenericRing("f, g").gens()
    >>> f.integral() * g.integral()
    Int(f*Int(g)) + Int(Int(f)*g) + E(Int(f)*Int(g))
    >>> (f.derivative() * g + f * g.derivative()).integral()
    f*g - E(f*g)
    """

    def __init__(
        self,
        symbols: Names,
        constants: Names = "",
        relations: Names = (),
        commutative: bool = False,
        multiplicative: bool = False,
    ) -> None:
        category = IntegroDifferentialRings().Commutative() if commutative else IntegroDifferentialRings()
        self._relations = list(relations)
        self._algebra = free.FreeRing(commutative, multiplicative)
        self._rewriter = Rewriter(self._algebra, [])
        self._constants = GenericConstants(self, tuple(constants), commutative)
        super().__init__(self._constants, category.MultiplicativeEvaluation() if multiplicative else category, symbols)
        self._symbols = _generators(free.FUNCTION, self._names) + _generators(free.CONSTANT, tuple(constants))
        self._rewriter = Rewriter(self._algebra, self._relations_as_written())
        self._is_complete = complete(self._rewriter)
        self._some_models = cache(partial(models, self, self._rewriter.relations))

    @classmethod
    def _normalize_arguments(cls, **arguments: Names) -> dict[str, object]:
        relations = arguments["relations"]
        relations = relations if isinstance(relations, Iterable) and not isinstance(relations, str) else [relations]
        return {
            "symbols": fresh_names(arguments["symbols"]),
            "constants": fresh_names(arguments["constants"]),
            "relations": tuple(" = ".join(side.strip() for side in sides_of(relation)) for relation in relations),
            "commutative": bool(arguments["commutative"]),
            "multiplicative": bool(arguments["multiplicative"]),
        }

    @cached_property
    def _free(self) -> "GenericRing":
        """The ring of the expressions as they are written, before any rewriting."""
        algebra = self._algebra
        return _AsWritten(self._names, self._base.variable_names(), (), algebra.commutative, algebra.E.multiplicative)

    def _relations_as_written(self) -> list[Polynomial]:
        return [(self._free(left) - self._free(right))._polynomial for left, right in map(sides_of, self._relations)]

    def _has_atom(self, a: free.Atom) -> bool:
        if a.kind == free.FUNCTION and a.order > 0:
            a = a.differentiated(-a.order)
        if a.is_map:
            E = self._algebra.E
            return a is (free.integral_atom(a.word) if a.kind == free.INTEGRAL else free.atom(free.VALUE, E, a.word))
        return term(a) in self._symbols

    def _normal(self, p: Polynomial) -> Polynomial:
        return self._rewriter.reduced(p)

    def relations(self) -> list[str]:
        return list(self._relations)

    def is_complete(self) -> bool:
        """Whether the completion of the relations came to an end within its budget."""
        return self._is_complete

    def _models(self) -> Iterator[Model]:
        """The matrices are made only if the scalars do not do."""
        for with_matrices in [False] if self.is_commutative() else [False, True]:
            yield from self._some_models(with_matrices)

    def _from_constant(self, c: Expression) -> GenericFunction:
        return GenericFunction(self, self, c._polynomial)

    def gens(self) -> tuple[GenericFunction, ...]:
        return tuple(map(self.one()._new, _generators(free.FUNCTION, self._names)))

    def some_elements(self) -> list[GenericFunction]:
        f, g = [*self.gens(), self.one().integral(), self.one()][:2]
        return [self.one(), f, g, f.integral(), g.derivative() * f - 2, *self.gens()[2:4]]

    def change_ring(self, constants: Parent) -> Self:
        if constants is not self._base:
            raise UnsupportedError(f"{self} has its own constants; name more with constants=...")
        return self

    def _coordinates_(self, elements: Sequence[GenericFunction]) -> Coordinates[GenericFunction]:
        places: dict[Word, int] = {(): 0}
        rows: list[Row] = []
        for f in elements:
            row: dict[int, Polynomial] = {}
            for word, c in f._polynomial.items():
                constants, rest = free.leading_constants(word)
                row.setdefault(places.setdefault(rest, len(places)), {})[constants] = c
            rows.append({place: Expression(self._constants, self, p) for place, p in row.items()})
        return [GenericFunction(self, self, term(*word)) for word in places], rows, len(places) == 1

    def _repr_(self) -> str:
        options = {
            "constants": ", ".join(self._base.variable_names()),
            "relations": self._relations,
            "commutative": self._algebra.commutative,
            "multiplicative": self._algebra.E.multiplicative,
        }
        shown = "".join(f", {name}={value!r}" for name, value in options.items() if value)
        return f"GenericRing({', '.join(self._names)!r}{shown})"

    def _latex_(self) -> str:
        names = ", ".join(map(latex_name, self._names))
        constants = ", ".join(map(latex_name, self._base.variable_names()))
        laws = [" = ".join(map(to_latex, relation.split("="))) for relation in self._relations]
        laws += [r"\text{commutative}"] * self._algebra.commutative
        laws += [r"\mathrm{E}\text{ multiplicative}"] * self._algebra.E.multiplicative
        inside = names + (constants and rf";\ {constants}") + (r" \mid " + r",\ ".join(laws) if laws else "")
        return rf"\mathbb{{Q}}\left\{{{inside}\right\}}_{{\partial, \int}}"


class _AsWritten(GenericRing):
    def _normal(self, p: Polynomial) -> Polynomial:
        return p
