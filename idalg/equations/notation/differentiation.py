"""The part of the grammar for derivatives: Leibniz's quotients, raised orders, and operators in D."""

from abc import abstractmethod
from dataclasses import replace
from itertools import pairwise

from idalg.equations.notation.calls import Calls
from idalg.equations.notation.cursor import node
from idalg.equations.notation.derivatives import (
    LEIBNIZ,
    LETTER_D,
    applied,
    at,
    derivative,
    has_unknown,
    is_sought,
    operator_in,
    primed,
    stem,
)
from idalg.equations.notation.lexer import Token
from idalg.expr.syntax import error_at
from idalg.expr.tree import Expr, atom, ungrouped

_D_IN_DOUBT = (
    "D could be the derivative or a parameter; write D(...) or primes for the derivative, or give parameters='D'"
)


class Differentiation(Calls):
    @abstractmethod
    def _primary(self) -> Expr: ...

    def _leibniz(self) -> Expr | None:
        start = self.cursor.peek()
        if self.names.has(start.spelling) and start.spelling != "d":
            return None
        if (quotient := self.cursor.quotient()) is None or self._is_ratio(quotient.operand, quotient.variable):
            return None
        self.clues.variables.append(quotient.variable)
        if not quotient.operand:
            self.cursor.place = quotient.end
            return self._operator(start, LEIBNIZ, quotient.order)
        operand = self.within(quotient.operand)
        self.cursor.place = quotient.end
        self.derived.append(derivative(operand, quotient.order, self.names))
        return self.derived[-1]

    def _is_ratio(self, operand: list[Token], variable: Token) -> bool:
        """In u'' = dp/dz, the primes show another unknown, and dp and dz are constants."""
        tokens = self.cursor.tokens
        marked = {a.spelling for a, b in pairwise(tokens) if b.kind == "primes"}
        is_word = self.cursor.peek().kind == "name" and len(operand) == 1 and len(self.cursor.peek().spelling) > 1
        is_other = is_word and variable.spelling not in ("x", "t", self.names.variable)
        return is_other and bool(marked) and operand[0].spelling not in marked

    def _with_order(self, name: Expr) -> Expr:
        cursor = self.cursor
        while primes := cursor.accept("primes"):
            self.note(primes)
            name = primed(name, len(primes.spelling))
        if (raised := cursor.raised_order()) is None or not is_sought(name, self.names) or name.spelling != stem(name):
            return name
        order, is_certain, end = raised
        if self.names.unknown is None and not is_certain:
            self.clues.raised.append(name.spelling)
            return name
        before = cursor.tokens[: cursor.place]
        is_right = any(token.kind == "=" for token in before)
        has_primes = any(token.kind == "primes" for token in (before if order == 3 else cursor.tokens))
        is_small = order == 2 or (order == 3 and is_right)
        if is_small and has_primes and not is_certain and cursor[end].kind != "(":
            u, primes_ = name.spelling, "'" * order
            raise cursor.peek().error(f"this could be the derivative {u}{primes_} or the power {u}^{order}; write one")
        cursor.place = end
        return primed(name, order)

    def _operator(self, token: Token, spelling: str, order: int = 1) -> Expr:
        self.operators.append(operator := node("name", token, spelling=spelling))
        return operator if order == 1 else node("power", token, operator, replace(node("number", token), value=order))

    def _operator_call(self, operator: Expr) -> Expr:
        """D(f) and D^2(f) take only their bracket. With an operator in it, they are factors."""
        if self.cursor.peek().kind != "(" or not any(part.spelling == LETTER_D for part in operator.walk()):
            return operator
        letter = next(part for part in operator.walk() if part.spelling == LETTER_D)
        operand = self._primary()
        if operator_in(operand):
            return node("group", operator, node("product", operator, operator, operand))
        self.operators = [waiting for waiting in self.operators if waiting is not letter]
        inner = ungrouped(operand)
        if inner.kind == "sequence":
            raise error_at(operand, "D takes one argument; write D(u), or diff(u, x)")
        if operator.kind == "name" and not (inner.kind == "name" and stem(inner) == self.names.unknown):
            image = node("call", operator, operand.children[0], spelling="D")
        else:
            image = applied(operator, operand, self.names)
        self.derived.append(image)
        return self._value(image) or image if self.cursor.peek().kind == "(" else image

    def _is_maple_power(self, group: Expr) -> bool:
        inner = ungrouped(group)
        return (inner.children[0] if inner.kind == "power" else inner).spelling == LETTER_D

    def _with_operators_applied(self, factors: list[Expr]) -> list[Expr]:
        places = [place for place, factor in enumerate(factors) if operator_in(factor)]
        if not places or factors[places[-1] + 1].kind == "divisor":
            return factors
        first, last = places[0], places[-1]
        head, *rest = factors[last + 1 :]
        head = head.children[0] if head.kind == "neighbour" else head
        operator, operand = node("product", factors[first], *factors[first : last + 1]), head
        if rest:
            operand = node("product", head, head, *rest)
        if self.is_draft and any(part.kind == "divisor" for part in operator.children):
            return factors
        if not self.is_draft:
            self._require_clear_operand(factors[last], head, rest)
        image = atom(applied(operator, operand, self.names))
        return [*factors[:first], node("neighbour", operator, image) if factors[first].kind == "neighbour" else image]

    def _require_clear_operand(self, operator: Expr, head: Expr, rest: list[Expr]) -> None:
        is_letter = any(part.spelling == LETTER_D for part in operator.walk())
        if is_letter and not any(has_unknown(factor, self.names) for factor in (head, *rest)):
            raise error_at(operator, _D_IN_DOUBT)
        if not has_unknown(head, self.names) and not rest and any(token.kind == "|" for token in self.cursor.tokens):
            raise error_at(operator, "put the derivative in brackets before the bar that gives its point")
        is_simple = not any(part.kind == "sum" for part in operator.walk())
        if rest and (not has_unknown(rest[-1], self.names) or (is_simple and head.kind == "group")):
            raise error_at(rest[0], "it is not clear whether this is differentiated too; put the whole in brackets")

    def _require_clear_operators(self, sides: list[Expr]) -> None:
        if self.is_draft or not self.operators:
            return
        for side in sides:
            if (operator := operator_in(side)) is not None:
                raise error_at(operator, _D_IN_DOUBT if operator.spelling == LETTER_D else "nothing is differentiated")
        letters = [operator for operator in self.operators if operator.spelling == LETTER_D]
        is_written = any(token.kind == "primes" for token in self.cursor.tokens) or self.clues.variables
        if letters and is_written:
            raise error_at(letters[0], _D_IN_DOUBT)

    def _value(self, operand: Expr) -> Expr | None:
        """The value at the point in the next bracket, as in D(u)(0) and (u + u')(1), if that is no factor."""
        inner, content = ungrouped(operand), self.cursor.bracket()
        is_derivative = inner in self.derived
        is_bare = any(part.kind == "name" and is_sought(part, self.names) for part in inner.walk())
        is_point = len(content) == 1 and content[0].kind == "number"
        if is_derivative and inner.kind == "name":
            return self.called(inner)
        if is_derivative and self.names.unknown is None and inner.calls("D") and inner.children[0].kind == "name":
            return self.called(primed(inner.children[0], 1))
        if is_bare and is_point and not self.is_draft and (operand.kind == "group" or operand.calls("D")):
            return at(operand, self.names.variable or "", self.arguments()[0], self.names)
        return None
