"""A place in the tokens of a statement, with what can be told by looking ahead."""

import re
from typing import NamedTuple

from categories import ParseError
from idalg.equations.notation.derivatives import require_order
from idalg.equations.notation.lexer import OPENING, Token, closing
from idalg.equations.notation.words import DIFFERENTIALS, is_greek, is_letter
from idalg.expr.syntax import natural_number
from idalg.expr.tree import Expr, Kind

_ROMAN = {"ii": 2, "iii": 3, "iv": 4, "v": 5, "vi": 6, "vii": 7, "viii": 8, "ix": 9}


def node(kind: Kind, place: Token | Expr, *children: Expr, spelling: str = "") -> Expr:
    return Expr(kind, children, spelling, 0, place.source, place.position)


class Differential(NamedTuple):
    """dⁿ, and the name that is written in one word with it."""

    order: int
    name: Token | None
    end: int


class Quotient(NamedTuple):
    """A derivative in Leibniz's notation. The tokens of its operand may be none."""

    operand: list[Token]
    variable: Token
    order: int
    end: int


class Cursor:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens, self.place = tokens, 0
        self.last = tokens[-1]._replace(kind="end", spelling="", position=tokens[-1].end)

    def __getitem__(self, place: int) -> Token:
        return self.tokens[place] if place < len(self.tokens) else self.last

    def peek(self, ahead: int = 0) -> Token:
        place = self.place + ahead
        return self.tokens[place] if place < len(self.tokens) else self.last

    def take(self) -> Token:
        self.place += 1
        return self[self.place - 1]

    def accept(self, *kinds: str) -> Token | None:
        return self.take() if self.peek().kind in kinds else None

    def unexpected(self) -> ParseError:
        token = self.peek()
        if token.kind == "end":
            return token.error("the text ends too early")
        return token.error(f"unexpected {token.source[token.position : token.end][:20]!r}")

    def bracket(self) -> list[Token]:
        """The tokens in the bracket that opens here."""
        return self.tokens[self.place + 1 : closing(self.tokens, self.place)]

    def exponent(self, place: int) -> tuple[str, int]:
        """The spelling of a short exponent at this place, without its braces, and its end."""
        if self[place].kind != "^":
            return "", place
        if self[place + 1].kind not in OPENING:
            return self[place + 1].spelling, place + 2
        end = closing(self.tokens, place + 1)
        inner = "".join(token.spelling for token in self.tokens[place + 2 : end])
        return inner if self[place + 1].kind == "{" else f"({inner})", end + 1

    def raised_order(self) -> tuple[int, bool, int] | None:
        """For ^(4), ^{(4)} or ^{iv}: the order, whether it cannot be meant as a power, and the end."""
        if self.peek().spelling != "^":
            return None
        spelling, end = self.exponent(self.place)
        inner, is_braced = spelling.strip("()"), self.peek(1).kind == "{"
        if inner.lower() in _ROMAN:
            return _ROMAN[inner.lower()], len(inner) > 1, end
        if re.fullmatch(r"\(\d+\)", spelling):
            return natural_number(inner), is_braced, end
        return None

    def _power(self, place: int, glued: str) -> tuple[int, int]:
        spelling, end = self.exponent(place)
        if glued or not spelling.strip("()").isdecimal():
            return natural_number(glued or "1"), place
        return natural_number(spelling.strip("()")), end

    def _differential(self, place: int) -> Differential | None:
        token = self[place]
        match = re.fullmatch(r"[d∂ⅆ]([0-9]*)([^\W\d_]\w*)?", token.spelling) if token.is_name() else None
        if match is None or is_greek(token.spelling):
            return None
        if match[2]:
            return Differential(natural_number(match[1] or "1"), token.made("name", match[2]), place + 1)
        order, end = self._power(place + 1, match[1])
        return Differential(order, None, end)

    def measure(self, place: int) -> tuple[Token, int] | None:
        """The t of a dt at this place, and the end."""
        d = self._differential(place)
        if d is None or d.order != 1:
            return None
        name, end = (d.name, d.end) if d.name else (self[d.end], d.end + 1)
        return (
            (name, end) if name.is_name() and is_letter(name.spelling) and name.spelling not in DIFFERENTIALS else None
        )

    def _denominator(self, place: int) -> tuple[Token, int, int] | None:
        is_bracketed = self[place].kind in "({"
        if (found := self.measure(place + is_bracketed)) is None:
            return None
        variable, end = found
        letter = variable.spelling.rstrip("0123456789") if "_" not in variable.spelling else variable.spelling
        order, end = self._power(end, variable.spelling[len(letter) :])
        if is_bracketed and self[end].kind not in ")}":
            return None
        return variable.made("name", letter), order, end + is_bracketed

    def quotient(self) -> Quotient | None:
        r"""The dⁿy/dxⁿ, (dy)/(dx), d(…)/dx, d/dx or \frac{dy}{dx} that begins here."""
        is_frac = self.peek().kind == "frac"
        is_bracketed = self.peek(is_frac).kind in "({"
        if (d := self._differential(self.place + is_frac + is_bracketed)) is None:
            return None
        end = d.end + (d.name is None and self[d.end].is_name())
        end += self[end].kind == "primes"
        end = closing(self.tokens, end) + 1 if self[end].kind in OPENING and (is_bracketed or not is_frac) else end
        operand = [d.name, *self.tokens[d.end : end]] if d.name else self.tokens[d.end : end]
        if is_bracketed and self[end].kind not in ")}":
            return None
        end += is_bracketed
        if not (is_frac or self[end].kind == "/") or (below := self._denominator(end + (not is_frac))) is None:
            return None
        variable, order, end = below
        if order != d.order:
            raise variable.error("the orders above and below differ; write a derivative as in d^2u/dx^2")
        return Quotient(operand, variable, require_order(order), end)
