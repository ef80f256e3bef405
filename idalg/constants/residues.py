"""The finite rings of constants: ``Zmod(n)`` and ``GF(q)``."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Sequence
from math import gcd
from typing import Self, SupportsInt, cast

import gmpy2
from flint import (
    fmpz_mod,
    fmpz_mod_ctx,
    fmpz_mod_poly_ctx,
    fq_default,
    fq_default_ctx,
    fq_default_poly_ctx,
    nmod,
    nmod_poly,
)

from categories import DomainError, Rings, as_element, brief, natural, random_source, require_within
from categories.element import Reduction
from idalg.arith.factoring import roots
from idalg.arith.integers import lifted_root, prime_factors, without_factor
from idalg.constants.base import FlintNumber, FlintPolynomials, FlintRing, FlintValue, one_name, polynomial_terms
from idalg.constants.rationals import ZZ, Rational
from idalg.expr.terms import Term
from idalg.expr.writing import digits


class FiniteNumber(FlintNumber):
    __slots__ = ()
    _parent: FiniteRing

    def _new(self, value: FlintValue) -> Self:
        return type(self)(self._parent, value)

    def _bits(self) -> int:
        return self._parent.order().bit_length()

    def _pow_(self, n: int) -> Self:
        return self._new(self._value**n)

    def _root_(self, n: int) -> Self:
        """One of the n-th roots, always the same. The units of a field are a cyclic group."""
        field = self._parent
        if self == 0 or self == 1:
            return self
        units = field.order() - 1
        degree = gcd(n, units)
        if self ** (units // degree) != 1:
            self._outside(self._root_text(n))
        require_within("steps", degree**2, "this root")
        binomial: list[FiniteNumber] = [-self, *[field.zero()] * (degree - 1), field.one()]
        found = [root for root, _ in roots(binomial, field)]
        least = min(found, key=lambda root: (len(root._coordinates()), root._coordinates()[::-1]))
        return self._new((least ** pow(n // degree, -1, units // degree))._value)

    def _coordinates(self) -> list[int]:
        """The least non-negative coefficients of 1, a, a², …, without the zeros at the end."""
        raise NotImplementedError

    def _hash_(self) -> int:
        coordinates = self._coordinates() or [0]
        return hash(coordinates[0] if len(coordinates) == 1 else tuple(coordinates))

    def _sort_key(self) -> list[int]:
        return self._coordinates()

    def _printed_terms(self) -> list[Term]:
        return polynomial_terms(self._coordinates(), "".join(self._parent.variable_names()))

    def __int__(self) -> int:
        """The least non-negative representative."""
        coordinates = self._coordinates() or [0]
        if len(coordinates) > 1:
            raise DomainError(f"{brief(self)} is not an integer: it is outside the prime field of {self._parent}")
        return coordinates[0]

    def __eq__(self, other: object) -> bool:
        # QQ does not coerce here, but the fraction that made this element should still equal it.
        if isinstance(fraction := as_element(other), Rational):
            return self._parent(fraction.denominator).is_unit() and self._eq_(self._parent(fraction))
        return super().__eq__(other)

    __hash__ = FlintNumber.__hash__


class Residue(FiniteNumber):
    __slots__ = ()
    _value: nmod | fmpz_mod

    def _coordinates(self) -> list[int]:
        return [int(self._value)] if self else []

    def _inverse_(self) -> Self:
        modulus = self._parent.order()
        if gmpy2.gcd(int(self), modulus) != 1:
            raise DomainError(f"{brief(self)} has no inverse in {self._parent}: it shares a factor with the modulus")
        return self._new(self._parent._number(int(gmpy2.invert(int(self), modulus))))

    def _root_(self, n: int) -> Self:
        """Modulo each power of a prime, and then by the Chinese remainder theorem."""
        if n < 2**32 and (whole := gmpy2.iroot(int(self), n))[1]:  # so that sqrt(4) is 2
            return self._new(self._parent._number(int(whole[0])))
        if self._parent.is_field() or self == 0 or self == 1:
            return super()._root_(n)
        modulus, total = self._parent.order(), 0
        for p, k in prime_factors(modulus).items():
            if residue := int(self) % p**k:
                unit, valuation = without_factor(residue, p)
                try:
                    root = lifted_root(unit, n, p, k - valuation, int(Zmod(p)(unit)._root_(n)))
                except DomainError:
                    root = None
                if root is None or valuation % n:
                    self._outside(self._root_text(n))
                others = modulus // p**k
                total += root * p ** (valuation // n) * others * pow(others, -1, p**k)
        return self._new(self._parent._number(total))

    def __reduce__(self) -> Reduction:
        return self._parent, (int(self),)


class GaloisNumber(FiniteNumber):
    __slots__ = ()
    _value: fq_default

    def _coordinates(self) -> list[int]:
        return [int(c) for c in self._value.polynomial().coeffs()]

    def is_zero(self) -> bool:
        return self._value.is_zero()  # an fq_default is true even when it is zero

    _is_known_zero = is_zero

    def _inverse_(self) -> Self:
        return self._new(self._value.inverse())

    def __reduce__(self) -> Reduction:
        return self._parent, (self._coordinates(),)


class FiniteRing(FlintRing[FiniteNumber]):
    """What ``Zmod`` and ``GF`` share. As it stands, it computes modulo its characteristic."""

    Element = Residue
    _modulus: Sequence[int] | None = None

    def __init__(self, characteristic: int, is_field: bool, names: object = ()) -> None:
        super().__init__(category=Rings().Field() if is_field else Rings().Commutative(), names=names)
        self._characteristic = self._order = n = characteristic
        self._number: Callable[..., FlintValue]
        if n < 2**64:
            self._number = lambda value: nmod(value, n)
            self._polynomials = FlintPolynomials(lambda values: nmod_poly(values, n), lambda p: n.bit_length())
        else:
            self._number = context = fmpz_mod_ctx(n)
            self._polynomials = FlintPolynomials(fmpz_mod_poly_ctx(context), lambda p: n.bit_length())

    def characteristic(self) -> int:
        return self._characteristic

    def order(self) -> int:
        """The number of elements."""
        return self._order

    def _identity(self) -> tuple[int, Sequence[int] | None]:
        return self._order, self._modulus

    def __call__(self, value: object = 0) -> FiniteNumber:
        return self._wrap(self._number(value)) if type(value) is int else super().__call__(value)

    def _from_integer(self, n: SupportsInt) -> FiniteNumber:
        return self._wrap(self._number(int(n)))

    def _element_constructor_(self, value: object) -> FiniteNumber:
        if isinstance(value, Rational):
            denominator = self(value.denominator)
            if not denominator:
                raise DomainError(f"{brief(value)} is not in {self}, where its denominator is zero")
            return self(value.numerator) / denominator
        if isinstance(value, FiniteNumber) and value.parent().characteristic() % self._characteristic == 0:
            return self(int(value))
        return super()._element_constructor_(value)

    def some_elements(self) -> list[FiniteNumber]:
        return list(dict.fromkeys([*map(self, (0, 1, -1, 2, 3)), *self.gens(), *(a + 1 for a in self.gens())]))

    def random_element(self, rng: random.Random | None = None) -> FiniteNumber:
        return self(random_source(rng).randrange(self._order))


class Zmod(FiniteRing):
    """The integers modulo n, for any n ≥ 2.

    >>> 1 / Zmod(10)(3)
    7
    """

    def __init__(self, n: int) -> None:
        super().__init__(n, _is_prime(n))

    @classmethod
    def _normalize_arguments(cls, **arguments: object) -> dict[str, object]:
        return {"n": natural(arguments["n"], "the modulus of Zmod", least=2)}

    def _repr_(self) -> str:
        return f"Zmod({digits(self._order)})"

    def _latex_(self) -> str:
        return rf"\mathbb{{Z}}/{digits(self._order)}\mathbb{{Z}}"


class GF(FiniteRing):
    """The field with q elements. For a proper prime power the generator is ``a`` unless named.

    ``modulus`` lists the coefficients of its minimal polynomial from the constant term up. The default is FLINT's
    choice, which is the Conway polynomial where that is tabulated.

    >>> a = GF(9).gen()
    >>> a**2, a**8
    (a + 1, 1)
    """

    def __init__(self, q: int, names: object = None, modulus: Sequence[int] | None = None) -> None:
        p, _ = _prime_power(q)
        super().__init__(p, is_field=True, names=names or ())
        self._order, self._modulus = q, modulus
        if modulus is not None:
            self._number = context = fq_default_ctx(modulus=fmpz_mod_poly_ctx(p)(list(modulus)), check_prime=False)
            self._polynomials = FlintPolynomials(fq_default_poly_ctx(context), lambda f: 64 * len(modulus) + 64)

    @classmethod
    def _normalize_arguments(cls, **arguments: object) -> dict[str, object]:
        q = natural(arguments["q"], "the order of GF", least=2)
        p, degree = _prime_power(q)
        if degree == 1:
            return {"q": q, "names": None, "modulus": None}
        names = one_name(arguments["names"] or "a")
        if arguments["modulus"] is None:
            return {"q": q, "names": names, "modulus": _default_modulus(p, degree)}
        modulus = fmpz_mod_poly_ctx(p)([int(ZZ(c)) for c in cast(Iterable[object], arguments["modulus"])])
        if modulus.degree() != degree or not modulus.is_irreducible():
            raise DomainError(f"the modulus of GF({brief(q)}) must be irreducible of degree {degree}, unlike {modulus}")
        return {"q": q, "names": names, "modulus": tuple(map(int, modulus.monic().coeffs()))}

    def _wrap(self, value: FlintValue) -> FiniteNumber:
        kind: type[FiniteNumber] = Residue if self._modulus is None else GaloisNumber
        return kind(self, value)

    def gens(self) -> tuple[FiniteNumber, ...]:
        return () if self._modulus is None else (self._wrap(self._number([0, 1])),)

    def _element_constructor_(self, value: object) -> FiniteNumber:
        if self._modulus is not None and isinstance(value, list | tuple):
            return self.sum(self(c) * self.gen() ** k for k, c in enumerate(value))
        if isinstance(value, GaloisNumber) and value._parent._identity() == self._identity():
            return self(value._coordinates())
        return super()._element_constructor_(value)

    def random_element(self, rng: random.Random | None = None) -> FiniteNumber:
        if self._modulus is None:
            return super().random_element(rng)
        return self([random_source(rng).randrange(self._characteristic) for _ in self._modulus[1:]])

    def _repr_(self) -> str:
        shown = [digits(self._order)]
        if self._names not in ((), ("a",)):
            shown.append(repr(self._names[0]))
        if self._modulus is not None and self._modulus != _default_modulus(*_prime_power(self._order)):
            shown.append(f"modulus={list(self._modulus)}")
        return f"GF({', '.join(shown)})"

    def _latex_(self) -> str:
        return rf"\mathbb{{F}}_{{{digits(self._order)}}}"


def _is_prime(n: int) -> bool:
    """Decided by the Baillie-PSW test, which is a proof below 2^64 and has no known counterexample."""
    require_within("steps", n.bit_length() ** 2 // 256, "testing this modulus for primality")
    return gmpy2.is_prime(n)


def _prime_power(q: int) -> tuple[int, int]:
    p, degree, root = q, 1, 2
    while not _is_prime(p):
        if not gmpy2.is_power(p):
            raise DomainError(f"there is no field with {brief(q)} elements, which is not a prime power; try Zmod")
        smaller, is_exact = gmpy2.iroot(p, root)
        while not is_exact:
            root += 1
            smaller, is_exact = gmpy2.iroot(p, root)
        p, degree = int(smaller), degree * root
    return p, degree


def _default_modulus(p: int, degree: int) -> tuple[int, ...]:
    require_within("steps", degree**2 * p.bit_length(), "finding an irreducible polynomial")
    return tuple(map(int, fq_default_ctx(p, degree, check_prime=False).modulus().coeffs()))
