"""Sums of terms q·x^k·log(x)^n·exp(cx) with rational q and c, read by adding exponents and not by multiplying."""

from __future__ import annotations

from collections.abc import Container, Sequence
from functools import lru_cache
from typing import NamedTuple

from flint import fmpq, fmpz

from categories import Rings
from idalg.constants.conversions import reader_for
from idalg.constants.rationals import QQ, ZZ, Integer, Rational
from idalg.expr.evaluation import Algebra, evaluate
from idalg.expr.sums import SLOT, SumReader, UnrecognisedError, shapes
from idalg.expr.tree import Expr
from idalg.rings.base import Constant, Key
from idalg.rings.elementary import ElementaryElement, ElementaryRing, Rate


class Factor(NamedTuple):
    """A factor of a shape. The ``slot`` holds the value of an integer, and else the exponent, if there is one."""

    base: str  # "integer", "sign", "x", "log", "exp" or "operator"
    slot: int | None = None
    is_divisor: bool = False
    rate: tuple[Factor, ...] = ()  # of an exponential
    name: str = ""  # of an operator


Product = tuple[Factor, ...]
_X = Factor("x")


def require_shape(condition: object) -> None:
    if not condition:
        raise UnrecognisedError


class Products(Algebra[Product]):
    """A shape as the list of its factors. Each one exists in the ring, so only a division by zero can fail."""

    def __init__(self, ring: ElementaryRing, operators: Container[str] = ()) -> None:
        self.ring, self.operators = ring, operators

    def number(self, n: int) -> Product:
        raise UnrecognisedError  # a number that is no slot is part of something like 2x

    def sum(self, summands: list[Product]) -> Product:
        raise UnrecognisedError

    def is_name(self, spelling: str) -> bool:
        return True

    def name(self, node: Expr) -> Product:
        name = node.spelling
        if name.startswith(SLOT) and name[1:].isdigit():
            return (Factor("integer", int(name[1:])),)
        require_shape(name in self.operators or name in self.ring.variable_names())
        return (Factor("operator", name=name) if name in self.operators else _X,)

    def call(self, node: Expr, arguments: list[Product]) -> Product:
        if node.spelling == "log" and arguments == [(_X,)] and self.ring._key(0, 1, 0) is not None:
            return (Factor("log"),)
        require_shape(node.spelling == "exp" and len(arguments) == 1 and self.ring._key(0, 0, 1) is not None)
        require_shape([f for f in arguments[0] if f.base not in ("integer", "sign")] == [_X])
        return (Factor("exp", rate=arguments[0]),)

    def negative(self, value: Product) -> Product:
        return Factor("sign"), *value

    def power(self, base: Product, exponent: Product) -> Product:
        require_shape(base in ((_X,), (Factor("log"),), (Factor("operator", name="D"),)))
        require_shape([f.base for f in exponent] == ["integer"])
        return (base[0]._replace(slot=exponent[0].slot),)

    def product(self, factors: Sequence[Expr], values: list[Product]) -> Product:
        require_shape(all(factor.kind != "neighbour" for factor in factors))
        return super().product(factors, values)

    def multiply(self, left: Product, right: Product) -> Product:
        return left + right

    def divide(self, left: Product, right: Product) -> Product:
        is_unit = {"integer": self.ring in Rings().ContainingRationals(), "x": self.ring._key(-1, 0, 0) is not None}
        require_shape(all(is_unit.get(f.base) and not f.is_divisor for f in right))
        return left + tuple(f._replace(is_divisor=True) for f in right)


class MonomialReader(SumReader[tuple[Key, Constant], ElementaryElement]):
    """Recognises terms as an elementary ring prints them."""

    def __init__(self, ring: ElementaryRing) -> None:
        self.ring, self.general = ring, lambda text: reader_for(ring).read(text)
        self.split = shapes(lambda expr: evaluate(expr, Products(ring)))
        self.constant = lru_cache(maxsize=4096)(self._constant)  # so that each rate is hashed once

    def _constant(self, p: int, q: int) -> Constant:
        is_rational = q != 1 or self.ring._base is QQ
        return self.ring._base(Rational(QQ, fmpq(p, q)) if is_rational else Integer(ZZ, fmpz(p)))

    def _multiplied(self, factors: Product, integers: list[int], p: int) -> tuple[int, int, Rate, Constant]:
        """The k, n and c and the coefficient of p times the factors."""
        k, n, q = 0, 0, 1
        c: Rate = 0
        for base, slot, is_divisor, rate, _ in factors:
            value = 1 if slot is None else integers[slot]
            if base == "integer":
                p, q = (p, q * value) if is_divisor else (p * value, q)
            elif base == "x":
                k += -value if is_divisor else value
            elif base == "log":
                n += value
            elif base == "exp":
                *_, summand = self._multiplied(rate, integers, 1)
                c = summand + c if c else summand
            else:
                p = -p
        return k, n, c, self.constant(p, q)

    def monomial(self, factors: Product, integers: list[int], is_subtracted: bool = False) -> tuple[Key, Constant]:
        """The key and the coefficient."""
        k, n, c, coefficient = self._multiplied(factors, integers, -1 if is_subtracted else 1)
        return self.ring._key(k, n, c), coefficient

    def term(self, is_subtracted: bool, text: str) -> tuple[Key, Constant] | None:
        factors, integers = self.split(text)
        return None if factors is None else self.monomial(factors, integers, is_subtracted)

    def total(self, parts: list[tuple[Key, Constant]]) -> ElementaryElement:
        return self.ring._collected(parts)
