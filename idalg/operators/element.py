"""Operators in normal form."""

from __future__ import annotations

from collections.abc import Callable
from operator import index
from typing import TYPE_CHECKING, NamedTuple, overload

from categories import (
    DomainError,
    Element,
    Reduction,
    UnsupportedError,
    brief,
    one_budget,
    require_within,
)
from idalg.constants.substitution import Substitutable, Values
from idalg.expr.printing import printed_terms
from idalg.expr.terms import Term, as_factors, combination, power
from idalg.expr.tree import name
from idalg.operators import comparison, matrices
from idalg.operators.action import apply
from idalg.operators.differential import DifferentialMethods
from idalg.operators.real_form import real_form
from idalg.operators.words import INTEGRAL, Terms, Word, add_term
from idalg.rings.base import AFunction, Function, order_bound
from idalg.rings.polynomial import PolynomialRing

if TYPE_CHECKING:
    from idalg.operators.ring import OperatorRing


class OperatorTerm(NamedTuple):
    """The term ``f·functional·h·D^order``, or ``f·functional·h·Int·g`` if the order is ``None``.

    The functional is given by name, or is ``None``. An absent h or g is 1.
    """

    f: Function
    functional: str | None
    h: Function
    order: int | None
    g: Function


class Operator(Substitutable, DifferentialMethods):
    """An operator: a sum of terms f·D^j, f·Int·g, f·φ·h·D^j and f·φ·h·Int·g.

    ``*`` composes, and a call applies the operator to a function.
    """

    __slots__ = ("_terms", "_is_independent", "_hash")
    _parent: OperatorRing

    def __init__(self, parent: OperatorRing, terms: Terms) -> None:
        self._parent = parent
        self._terms, self._is_independent = parent._alphabet.normal_form(terms)
        self._hash: int | None = None

    def parent(self) -> OperatorRing:
        return self._parent

    @overload
    def __call__(self, f: AFunction) -> AFunction: ...
    @overload
    def __call__(self, f: object) -> Function: ...
    def __call__(self, f: object) -> object:
        """The image of a function of the ring, or of an extension of it.

        >>> A = OperatorRing(LaurentLogRing(QQ))
        >>> A("x*D + Int")("1/x")
        log(x) - 1/x
        """
        return apply(self, f)

    # Arithmetic

    def _add_(self, other: Operator) -> Operator:
        terms = dict(self._terms)
        for word, f in other._terms.items():
            add_term(terms, word, f)
        return Operator(self._parent, terms)

    def _neg_(self) -> Operator:
        return Operator(self._parent, {word: f._neg_() for word, f in self._terms.items()})

    def _mul_(self, other: Operator) -> Operator:
        return Operator(self._parent, self._parent._multiplier.product(self._terms, other._terms))

    @one_budget
    def _pow_(self, n: int) -> Operator:
        operators = self._parent
        if self._terms.keys() <= {operators._alphabet.derivation_word(0)}:
            return operators(self[0] ** n)
        if n > 8 and all(w.is_differential() and f._derivative_()._is_known_zero() for w, f in self._terms.items()):
            constants = {word.order: f._as_constant() for word, f in self._terms.items()}
            if all(c is not None for c in constants.values()):
                polynomial = PolynomialRing(operators.base_ring(), "_D")(constants) ** n
                return operators._differential(polynomial._terms())
        power, reached = self, 1
        for bit in f"{n:b}"[1:]:
            half_way, power, reached = power, self._doubled(power, reached, n), 2 * reached
            if n > 8:  # in a small power, the guards of each product are enough
                self._check_growth(half_way, power, reached, n)
            if bit == "1":
                power, reached = self._mul_(power), reached + 1
        return power

    def _doubled(self, power: Operator, reached: int, n: int) -> Operator:
        """The square of ``power``, which is the power ``reached`` on the way to the power n."""
        if len(power._terms) <= len(self._terms):
            return power._mul_(power)
        # The work goes with the number of words on the left, so a small factor many times beats one square.
        if reached >= 32:
            require_within("steps", n * n * len(power._terms) // reached, "this power")
        for _ in range(reached):
            power = self._mul_(power)
        return power

    def _inverse_(self) -> Operator:
        ring, order = self._parent.coefficient_ring(), self.order()
        if order == 0 and self.is_differential():
            return self._parent(self[0].inverse())
        # An operator of order n loses n dimensions, so only one of order 0 with a unit in front can be inverted.
        if order < 0 or (order > 0 if self[order].is_unit() else ring.is_integral_domain()):
            raise DomainError(f"{brief(self)} has no inverse in {self._parent}; it may have a right inverse, as D has")
        raise UnsupportedError(f"there is no algorithm here to invert {brief(self)}")

    def _as_function(self) -> Function | None:
        """The f for the operator of multiplication by f."""
        return self[0] if self.order() <= 0 and self.is_differential() else None

    def _root_(self, n: int) -> Operator:
        ring, order = self._parent.coefficient_ring(), self.order()
        if order > 0 and order % n and ring.is_integral_domain():  # the orders of the factors add up
            self._outside(f"({brief(self)})^(1/{n})")
        if self._as_function() is None:
            raise UnsupportedError(f"there is no algorithm for a root of {brief(self)}{self._advice()}")
        return super()._root_(n)

    def _general_pow_(self, exponent: Element) -> Element:
        plain = exponent._as_function() if isinstance(exponent, Operator) else exponent
        if plain is not None and (f := self._as_function()) is not None:
            power = f**plain
            return self._parent(power) if power.parent() is f.parent() else self._parent.one() * power
        if plain is None or (fraction := plain._as_fraction()) is None:
            raise UnsupportedError(f"there is no algorithm for ({brief(self)})^({brief(exponent)}){self._advice()}")
        numerator, denominator = fraction
        return (self if denominator == 1 else self._root_(denominator)) ** numerator

    def _other_value(self, function: Callable[[Element], Element], expression: str) -> Operator:
        if (f := self._as_function()) is not None:
            return self._parent(function(f))
        if self.order() <= 0:  # a series may end, as exp(x*E) = 1 + x*E does
            raise UnsupportedError(f"there is no algorithm for {expression}{self._advice()}")
        return super()._other_value(function, expression)

    def _advice(self) -> str:
        return "; roots and elementary functions are taken of functions, not of operators"

    def _substituted(self, values: Values) -> Operator:
        operators, terms = self._parent._substituted(values), []
        for f, functional, h, order, g in self.terms():
            if functional is not None or order is None:
                self._parent._require_plain(functional or "E")
            f, h, g = (part._substituted(values) for part in (f, h, g))
            terms.append((f, functional, h, order, g))
        return operators.from_terms(terms)

    # Comparison

    def _eq_(self, other: Operator) -> bool:
        return self._sub_(other).is_zero()

    def is_zero(self) -> bool:
        return comparison.is_zero(self)

    def _is_known_zero(self) -> bool:
        return not self._terms

    def _hash_(self) -> int:
        if self._hash is None:
            self._hash = comparison.operator_hash(self)
        return self._hash

    def agrees_with(self, other: object, n: int) -> bool:
        """Whether the normal forms are equal once every function in them is cut off at x^n."""
        difference = self - (self._parent(other) if isinstance(other, str) else other)
        return comparison.vanishes_below(difference, order_bound(n))

    def _bits(self) -> int:
        return sum(f._bits() + 256 for f in self._terms.values())

    # The parts

    def _with(self, keep: Callable[[Word], bool]) -> Operator:
        return Operator(self._parent, {word: f for word, f in self._terms.items() if keep(word)})

    def differential_part(self) -> Operator:
        """The terms f·D^j.

        >>> L = OperatorRing(LaurentLogRing(QQ))("Int*x*D^2")
        >>> L.differential_part(), L.integral_part(), L.initial_part()
        (x*D - 1, 0, E - E*x*D)
        """
        return self._with(Word.is_differential)

    def integral_part(self) -> Operator:
        """The terms f·Int·g."""
        return self._with(Word.is_integral)

    def initial_part(self) -> Operator:
        """The terms with a functional."""
        return self._with(Word.is_initial)

    def is_differential(self) -> bool:
        return self._with(lambda word: not word.is_differential()).is_zero()

    def is_integral(self) -> bool:
        return self._with(lambda word: not word.is_integral()).is_zero()

    def is_initial(self) -> bool:
        return self._with(lambda word: not word.is_initial()).is_zero()

    def order(self) -> int:
        """The order of the differential part, which is −1 if that is zero."""
        orders = sorted((word.order for word in self._terms if word.is_differential()), reverse=True)
        return next((order for order in orders if not self[order].is_zero()), -1)

    def __getitem__(self, j: int) -> Function:
        """The coefficient of D^j in the differential part."""
        zero = self._parent.coefficient_ring().zero()
        return self._terms.get(self._parent._alphabet.derivation_word(index(j)), zero) if index(j) >= 0 else zero

    def _coefficients(self) -> list[Function]:
        """Those of the differential part from D⁰ up, zeros included."""
        require_within("steps", 10 * self.order(), "listing the coefficients of an operator of this order")
        return [self[j] for j in range(self.order() + 1)]

    __iter__ = None  # indexing never ends, so it is no way to iterate

    def is_monic(self) -> bool:
        """Whether this is a differential operator with leading coefficient 1, or an initial one with only constants
        in front of its functionals."""
        if self.is_differential():
            return self[self.order()] == 1
        return self.is_initial() and (self._parent.gen() * self).is_zero()

    def terms(self) -> list[OperatorTerm]:
        """The terms of the normal form, in the order of printing.

        >>> OperatorRing(LaurentLogRing(QQ))("2*x*Int*log(x)").terms()
        [OperatorTerm(f=2*x, functional=None, h=1, order=None, g=log(x))]
        """
        alphabet, names = self._parent._alphabet, self._parent._map_names
        letters = {letter for word in self._terms for letter in (word.h, word.g)} - {alphabet.one}
        rank = {letter: place for place, letter in enumerate([alphabet.one, *alphabet.in_order(letters)])}

        def place(word: Word) -> tuple[int, ...]:
            order = word.order if word.is_initial() else -word.order
            return word.functional, word.order == INTEGRAL, order, rank[word.h], rank[word.g]

        def term(word: Word) -> OperatorTerm:
            functional = names[word.functional] if word.is_initial() else None
            h, g = alphabet.function(word.h), alphabet.function(word.g)
            return OperatorTerm(self._terms[word], functional, h, None if word.order == INTEGRAL else word.order, g)

        return list(map(term, sorted(self._terms, key=place)))

    def to_matrix(self) -> list[list[Operator]]:
        """An operator with matrix coefficients as the rows of a matrix of operators with scalar coefficients.

        >>> OperatorRing(MatrixRing(PolynomialRing(QQ), 2))("D + [[0, x], [0, 0]]*Int").to_matrix()
        [[D, x*Int], [0, D]]
        """
        return matrices.to_matrix(self)

    def _displayed_terms(self) -> list[Term]:
        return self._printed_terms(lambda f: f._displayed_terms() or printed_terms(f))

    def _printed_terms(self, terms_of: Callable[[Function], list[Term]] = printed_terms) -> list[Term]:
        shown = self._parent._shown

        def word(term: OperatorTerm) -> Term:
            functional = term.functional and shown.get(term.functional, term.functional)
            head = (name(functional), *as_factors(printed_terms(term.h))) if functional else ()
            if term.order is None:
                return Term(tail=(*head, name("Int"), *as_factors(printed_terms(term.g))))
            return Term(tail=head + power(shown["D"], term.order).factors)

        return combination((terms_of(term.f), word(term)) for term in real_form(self.terms()))

    def __reduce__(self) -> Reduction:
        return self._parent.from_terms, ([tuple(term) for term in self.terms()],)
