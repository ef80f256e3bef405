"""Sums of terms q·x^k·log(x)^n·exp(cx) with rational q and c, read by adding exponents and not by multiplying."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from flint import fmpq

from categories import Rings
from idalg.constants.conversions import reader_for
from idalg.constants.rationals import QQ, Rational
from idalg.expr.evaluation import Algebra, evaluate
from idalg.expr.sums import SLOT, SumReader, UnrecognisedError, shapes
from idalg.expr.tree import Expr
from idalg.rings.base import Constant, Key
from idalg.rings.elementary import ElementaryElement, ElementaryRing, Rate


@dataclass(frozen=True, slots=True)
class Factor:
    """A factor of a shape. The ``slot`` holds the value of an integer, and else the exponent, if there is one."""

    base: str  # "integer", "sign", "x", "log", "exp" or "operator"
    slot: int | None = None
    is_divisor: bool = False
    rate: tuple[Factor, ...] = ()  # the c of exp(cx)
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
        return (Factor("exp", rate=tuple(f for f in arguments[0] if f != _X)),)

    def negative(self, value: Product) -> Product:
        return Factor("sign"), *value

    def power(self, base: Product, exponent: Product) -> Product:
        require_shape(base in ((_X,), (Factor("log"),), (Factor("operator", name="D"),)))
        require_shape([f.base for f in exponent] == ["integer"])
        return (replace(base[0], slot=exponent[0].slot),)

    def product(self, factors: Sequence[Expr], values: list[Product]) -> Product:
        require_shape(all(factor.kind != "neighbour" for factor in factors))
        return super().product(factors, values)

    def multiply(self, left: Product, right: Product) -> Product:
        return left + right

    def divide(self, left: Product, right: Product) -> Product:
        is_unit = {"integer": self.ring in Rings().ContainingRationals(), "x": self.ring._key(-1, 0, 0) is not None}
        require_shape(all(is_unit.get(f.base) and not f.is_divisor for f in right))
        return left + tuple(replace(f, is_divisor=True) for f in right)


class MonomialReader(SumReader[tuple[Key, Constant], ElementaryElement]):
    """Recognises terms as an elementary ring prints them."""

    def __init__(self, ring: ElementaryRing) -> None:
        self.ring, self.general = ring, lambda text: reader_for(ring).read(text)
        self.split = shapes(lambda expr: evaluate(expr, Products(ring)))
        self.constant = lru_cache(maxsize=4096)(self._constant)  # so that each rate is hashed once

    def _constant(self, p: int, q: int) -> Constant:
        constants = self.ring._base
        if constants is QQ:
            return Rational(QQ, fmpq(p, q))
        return constants(p if q == 1 else fmpq(p, q))

    def monomial(self, factors: Product, integers: list[int], is_subtracted: bool) -> tuple[Key, Constant]:
        """The key of x^k·log(x)^n·exp(cx), and its coefficient p/q."""
        k, n, p, q = 0, 0, -1 if is_subtracted else 1, 1
        c: Rate = 0
        for factor in factors:
            base, value = factor.base, 1 if factor.slot is None else integers[factor.slot]
            if base == "integer" and factor.is_divisor:
                q *= value
            elif base == "integer":
                p *= value
            elif base == "x":
                k += -value if factor.is_divisor else value
            elif base == "log":
                n += value
            elif base == "exp":
                _, rate = self.monomial(factor.rate, integers, False)
                c = rate + c if c else rate
            else:
                p = -p
        return self.ring._key(k, n, c), self.constant(p, q)

    def term(self, is_subtracted: bool, text: str) -> tuple[Key, Constant] | None:
        factors, integers = self.split(text)
        return None if factors is None else self.monomial(factors, integers, is_subtracted)

    def total(self, parts: Iterable[tuple[Key, Constant]]) -> ElementaryElement:
        return self.ring._collected(parts)
