"""Constants in closed form: arithmetic, comparison and certified values."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple, cast

from flint import acb, arb, fmpq, fmpq_poly, fmpz

from categories import DomainError, Element, UndecidableError, brief, limits, natural, require_within
from categories.element import Reduction
from idalg.arith.multivariate import Multivariate, Pair
from idalg.arith.shortening import shortened
from idalg.constants.base import ComplexNumber, Hashed
from idalg.constants.closed_form import elementary, logarithms, printing
from idalg.constants.closed_form.frames import PLAIN, Frame, frame, joined, trimmed
from idalg.constants.closed_form.symbols import Kind, Powers, Symbol
from idalg.constants.ordered import Ordered, Relation
from idalg.constants.parameter_field import HASHED_DEGREE, sample_value
from idalg.constants.rationals import QQ, Rational
from idalg.expr.capitals import with_parameters
from idalg.expr.terms import Term, written
from idalg.expr.tree import Expr
from idalg.numerics.precision import Enclosure, accurate, precision, refined, sign_of

if TYPE_CHECKING:
    from idalg.constants.closed_form.field import ClosedFormField


class Summand(NamedTuple):
    """coefficient·Π symbol^power·exp(exponent), with an algebraic coefficient."""

    coefficient: Constant
    powers: Powers
    exponent: Constant


class Constant(Ordered, ComplexNumber, Hashed):
    """A rational number, or else a fraction in lowest terms in the generators of a frame."""

    __slots__ = ("_rational", "_frame", "_pair", "_lifted", "_is_confirmed")
    _parent: ClosedFormField
    _pair: Pair  # only where there is no _rational

    def __init__(
        self, parent: ClosedFormField, rational: fmpq | None, home: Frame = PLAIN, pair: Pair | None = None
    ) -> None:
        self._parent = parent
        self._rational, self._frame = rational, home
        if pair is not None:
            self._pair = pair
        self._lifted: tuple[Frame, Pair] | None = None
        self._is_confirmed = False

    def _copy(self, parent: ClosedFormField, home: Frame) -> Constant:
        return Constant(parent, self._rational, home, self._pair if self._rational is None else None)

    def _new(self, home: Frame, pair: Pair) -> Constant:
        if home.has_radicals:
            for radical in home.radicals:
                pair = radical.normal_form(pair)
        top, bottom = pair
        if bottom.is_one() and top.is_constant():
            return Constant(self._parent, top.leading_coefficient())
        return Constant(self._parent, None, home, pair)

    def _pair_in(self, target: Frame) -> Pair:
        """The fraction in a frame that holds this one's."""
        if self._rational is not None:
            return target.ring.context.constant(self._rational), target.ring.one
        if self._frame is target:
            return self._pair
        lifted = self._lifted
        if lifted is None or lifted[0] is not target:
            common, inclusion = joined(target, self._frame)
            assert common is target
            lifted = self._lifted = target, inclusion(self._pair)
        return lifted[1]

    # Arithmetic

    def _combined(self, other: Constant, operation: Callable[[Multivariate, Pair, Pair], Pair]) -> Constant:
        home = self._frame if other._frame is self._frame else joined(self._frame, other._frame)[0]
        return self._new(home, operation(home.ring, self._pair_in(home), other._pair_in(home)))

    def _add_(self, other: Constant) -> Constant:
        if other._rational is None:
            return self._combined(other, Multivariate.add) if self._rational is None else other._add_(self)
        if self._rational is not None:
            return Constant(self._parent, self._rational + other._rational)
        top, bottom = self._pair
        return Constant(self._parent, None, self._frame, (top + bottom * other._rational, bottom))

    def _mul_(self, other: Constant) -> Constant:
        if other._rational is None:
            return self._combined(other, Multivariate.multiply) if self._rational is None else other._mul_(self)
        if self._rational is not None:
            if (bits := self._rational.height_bits() + other._rational.height_bits()) > limits.bits:
                require_within("bits", bits, "this product")
            return Constant(self._parent, self._rational * other._rational)
        return self._new(self._frame, (self._pair[0] * other._rational, self._pair[1])) if other._rational else other

    def _neg_(self) -> Constant:
        if self._rational is not None:
            return Constant(self._parent, -self._rational)
        return Constant(self._parent, None, self._frame, (-self._pair[0], self._pair[1]))

    def _pow_(self, n: int) -> Constant:
        return super()._pow_(n) if self._rational is None else self._parent(QQ(self._rational) ** n)

    def _inverse_(self) -> Constant:
        if self._rational is not None:
            return Constant(self._parent, 1 / self._rational)
        self._confirm_nonzero()
        return self._new(self._frame, self._frame.ring.normalized(*self._pair[::-1]))

    def conjugate(self) -> Constant:
        """The complex conjugate. Parameters count as real."""
        return self._copy(self._parent, self._frame.conjugate)

    def imag(self) -> Constant:
        difference = self - self.conjugate()
        return difference if difference._is_known_zero() else difference * self._parent._inverse_of_2i

    def _exp_(self) -> Constant:
        return elementary.exponential(self)

    def _log_(self) -> Constant:
        return logarithms.logarithm(self)

    def _root_(self, n: int) -> Constant:
        return elementary.principal_root(self, n)

    def _cos_(self) -> Constant:
        return self._parent.one() if self._is_known_zero() else (self * self._parent._imaginary_unit)._cosh_()

    def _sin_(self) -> Constant:
        i = self._parent._imaginary_unit
        return self if self._is_known_zero() else -i * (self * i)._sinh_()

    # The parts

    def _algebraic(self) -> fmpq_poly | None:
        """This number as a polynomial in the generator of its field, if it is algebraic."""
        return self._frame.ring.as_constant(self._pair) if self._rational is None else fmpq_poly([self._rational])

    def _mean(self) -> fmpq:
        """The mean of the conjugates of an algebraic number: its rational part."""
        return self._frame.field.mean(cast(fmpq_poly, self._algebraic()))

    def _minimal_polynomial(self) -> fmpq_poly | None:
        number = self._algebraic()
        return None if number is None else self._frame.field.minimal_polynomial(number)

    def _is_real(self) -> bool:
        return self == self.conjugate()

    def _is_known_unreal(self) -> bool:
        return not self._is_real()

    def _denominator(self) -> Constant:
        return self._new(self._frame, (self._pair_in(self._frame)[1], self._frame.ring.one))

    def _summands(self, side: int) -> Iterator[Summand]:
        """The terms of the numerator (0) or of the denominator (1)."""
        home = self._frame
        numbers = frame(home.field, (), ())
        for monomial, a in home.ring.monomials(self._pair_in(home)[side]).items():
            powers = zip(monomial[len(home.symbols) :], home.exponents, strict=True)
            symbols = zip(home.symbols, monomial, strict=False)
            yield Summand(
                self._new(numbers, (numbers.ring.constant(a), numbers.ring.one)),
                tuple((s.whole, Fraction(n, s.degree) if n % s.degree else n // s.degree) for s, n in symbols if n),
                self._parent.sum(n * self._parent._adopted(exponent) for n, exponent in powers if n),
            )

    def _symbols(self) -> set[Symbol]:
        """The symbols that occur, in exponents and arguments too."""
        if not (self._frame.symbols or self._frame.exponents):
            return set()
        summands = [*self._summands(0), *self._summands(1)]
        outer = {symbol for s in summands for symbol, _ in s.powers}
        inner = [*(s.exponent for s in summands), *(symbol.inner for symbol in outer if symbol.inner is not None)]
        return outer.union(*(c._symbols() for c in inner))

    def _is_composite(self, is_exponent: bool = False) -> bool:
        """Whether it has an exponential in an exponent, a root of a symbol, or a symbol with an argument."""
        if not self._frame.has_composites(is_exponent):
            return False
        for _, powers, exponent in (*self._summands(0), *self._summands(1)):
            if any(symbol.inner is not None or n % 1 for symbol, n in powers):
                return True
            if not exponent._is_known_zero() and (is_exponent or exponent._is_composite(is_exponent=True)):
                return True
        return False

    def parameters(self) -> list[str]:
        """The names of the parameters that occur."""
        return sorted(symbol.parameter for symbol in self._symbols() if symbol.parameter)

    def _substituted(self, values: Mapping[str, Constant]) -> Constant:  # type: ignore[override]  # of its own field
        if self._algebraic() is not None:
            return self
        top, bottom = self._substituted_sides(values)
        if self._frame.has_radicals and top._is_known_zero() and bottom._is_known_zero():
            # Moving a root upwards adds a zero to both sides, as k = 1 in 1/(√(k + 3) + 2) = (√(k + 3) − 2)/(k − 1).
            bottom, top = self._inverse_()._substituted_sides(values)
        return top / bottom

    def _substituted_sides(self, values: Mapping[str, Constant]) -> list[Constant]:
        field, sides = self._parent, []
        for side in (0, 1):
            terms = []
            for c, powers, exponent in self._summands(side):
                for symbol, n in powers:
                    c *= self._value_of(symbol, values) ** n
                terms.append(c * exponent._substituted(values)._exp_())
            sides.append(field.sum(terms))
        return sides

    def _value_of(self, symbol: Symbol, values: Mapping[str, Constant]) -> Constant:
        field = self._parent
        if symbol.inner is None:
            return values[symbol.parameter] if symbol.parameter in values else field._symbol(symbol)
        argument = field._adopted(symbol.inner)._substituted(values)
        if symbol.kind == Kind.RADICAL:
            return argument
        return argument._log_() if symbol.kind == Kind.LOGARITHM else logarithms.INVERSES["atan"](argument)

    def _as_fraction(self) -> tuple[int, int] | None:
        return None if self._rational is None else (int(self._rational.p), int(self._rational.q))

    def _bits(self) -> int:
        if self._rational is not None:
            return self._rational.height_bits()
        return 64 + sum(map(self._frame.ring.bits, self._pair))

    # Values and comparison

    def _ball(self, bits: int) -> acb:
        if self._rational is not None:
            return acb(self._rational)
        top, bottom = self._pair
        return self._frame.ball(top, bits) / self._frame.ball(bottom, bits)

    def _require_number(self, what: str) -> None:
        if names := self.parameters():
            given = ", ".join(f"{name}=..." for name in names)
            raise DomainError(f"{brief(self)} has no {what}, as it depends on {', '.join(names)}; use subs({given})")

    def n(self, digits: int = 15) -> arb | acb:
        """A certified ball with so many correct digits: an ``arb`` if the constant is real, and else an ``acb``.

        >>> ClosedFormField()("exp(pi*sqrt(163))").n(digits=35).str(32, radius=False)
        '262537412640768743.99999999999925'
        """
        self._require_number("numerical value")
        require_within("steps", 10 * natural(digits, "digits", least=1), "this many digits")
        return accurate(self._ball, digits, lambda: f"the value of {brief(self)}", self._is_real())

    def __float__(self) -> float:
        if self._rational is not None and self._rational.height_bits() < 1000:
            return float(QQ(self._rational))
        value = self.n(18)
        if isinstance(value, acb):
            raise TypeError(f"{brief(self)} is not real; use complex(...)")
        return float(value)

    def __complex__(self) -> complex:
        """Each part is right by itself, however small it is beside the other."""
        self._require_number("numerical value")
        conjugate = self.conjugate()

        def rounded(ball: Enclosure) -> float:
            return float(accurate(ball, 18, lambda: f"the value of {brief(self)}", is_real=True).real)

        real = 0.0 if self == -conjugate else rounded(self._ball)
        imag = 0.0 if self == conjugate else rounded(lambda bits: acb(self._ball(bits).imag))
        return complex(real, imag)

    def _confirm_nonzero(self) -> None:
        """Where a form that is not zero proves nothing without Schanuel's conjecture, prove it by numbers."""
        if not (self._is_confirmed or self._frame.is_proved_independent or len(self._pair[0]) == 1):
            refined(
                lambda bits: None if self._frame.ball(self._pair[0], bits).contains(0) else True,
                lambda: f"that {brief(self)} is not zero",
            )
            self._is_confirmed = True

    def _is_known_zero(self) -> bool:
        return self._rational is not None and not self._rational

    def is_zero(self) -> bool:
        if self._rational is None:
            self._confirm_nonzero()
        return self._is_known_zero()

    def _eq_(self, other: Constant) -> bool:
        if self._rational is not None and other._rational is not None:
            return self._rational == other._rational
        if self._rational is None and other._rational is None:
            if self._frame is other._frame and self._pair == other._pair:
                return True
            with precision(64):  # far cheaper than the difference, which may need a larger number field
                if not self._ball(64).overlaps(other._ball(64)):
                    return False
        return self._sub_(other).is_zero()

    def _sample_sign(self) -> int:
        """The sign of a real constant, with the parameters at their sample values."""
        if self._rational is not None:
            return (self._rational > 0) - (self._rational < 0)
        return sign_of(self._ball, lambda: f"the sign of {brief(self)}")

    def _order(self, other: object, relation: Relation) -> bool:
        def compare(a: Element, b: Element) -> bool:
            if not (isinstance(a, Constant) and isinstance(b, Constant)):
                return NotImplemented
            difference = a - b
            if difference._rational is None and difference.parameters():
                raise UndecidableError(f"the sign of {brief(difference)} depends on its parameters; use subs(...)")
            if not (a._is_real() and b._is_real()):
                raise TypeError(f"{brief(a)} and {brief(b)} are not both real, so they have no order")
            return relation(difference._sample_sign(), 0)

        return self._compare(other, compare)

    def __abs__(self) -> Constant:
        return (-self if self < 0 else self) if self._is_real() else (self * self.conjugate())._root_(2)

    def _cell(self, weights: tuple[int, int]) -> int:
        """The cell of a fine grid that a real combination of the two parts lies in. No frame can change that."""

        def attempt(bits: int) -> fmpz | None:
            value = self._ball(bits)
            place = (weights[0] * value.real + weights[1] * value.imag).asinh() * 2**32 + arb.const_euler()
            return place.floor().unique_fmpz() if place.is_finite() else None

        return int(refined(attempt, lambda: f"the place of {brief(self)}"))

    def _sort_key(self) -> tuple[int, int]:
        return self._cell((1, 0)), self._cell((0, 1))

    def _as_complex(self) -> complex | None:
        """The pair of floats that this number is, if it is algebraic and not real, and there is one."""
        number, field = self._algebraic(), self._frame.field
        if number is None or field.degree % 2:
            return None
        real = field.mean(number)
        square = -((number - real) ** 2) % field.minimal
        if square.degree() != 0 or not (square[0].p.is_square() and square[0].q.is_square()):
            return None
        sign = sign_of(lambda bits: acb(self._ball(bits).imag), lambda: f"the side of {brief(self)}")
        parts = QQ(real), QQ(sign * square[0].p.isqrt(), square[0].q.isqrt())
        is_exact = all(abs(part) <= sys.float_info.max and part == float(part) for part in parts)
        return complex(*map(float, parts)) if is_exact else None

    def _hash_(self) -> int:
        value = self._rational
        if value is None:
            if (number := self._as_complex()) is not None:
                return hash(number)
            c = trimmed(self) if any(symbol.degree > 1 for symbol in self._frame.symbols) else self
            names = [symbol.parameter if symbol.degree == 1 else "" for symbol in c._frame.symbols]
            names += [""] * (len(c._frame.exponents) + 1)
            if any(not name and n > 0 for p in c._pair for name, n in zip(names, p.degrees(), strict=True)):
                return hash(self._cell((1009, 1013)))
            # A fraction in the parameters alone hashes as it does in a ParameterField.
            if max(p.total_degree() for p in c._pair) >= HASHED_DEGREE:
                return 0
            top, bottom = (p(*(sample_value(name) if name else fmpq(1) for name in names)) for p in c._pair)
            value = top / bottom if bottom else fmpq(0)
        return hash(Rational(QQ, value))

    def _printed_terms(self) -> list[Term]:
        return with_parameters(printing.printed(self), self._parent._names)

    def _shortened_(self, expr: Expr) -> Expr:
        return shortened(expr, positive=self._parent._positive)

    def __reduce__(self) -> Reduction:
        return self._parent, (written(self._printed_terms()),)
