"""The part of the grammar for what takes arguments: functions, integrals, and the commands of other systems."""

import re
from abc import ABC, abstractmethod
from collections.abc import Container
from dataclasses import dataclass, field, replace

from idalg.equations.notation.cursor import Cursor, node
from idalg.equations.notation.derivatives import at, derivative, is_sought, primed, require_order
from idalg.equations.notation.lexer import CLOSING, OPENING, Token, is_latex
from idalg.equations.notation.products import Vocabulary
from idalg.equations.notation.words import (
    DERIVATIVES,
    EVALUATIONS,
    INTEGRATIONS,
    INVERSES,
    PREFIX_FUNCTIONS,
    known_function,
)
from idalg.expr.syntax import error_at
from idalg.expr.tree import Expr, atom, integer, ungrouped


@dataclass
class Clues:
    """What the notation of a statement tells of the names."""

    variables: list[Token] = field(default_factory=list)  # as the x of dy/dx
    dots: list[Token] = field(default_factory=list)
    raised: list[str] = field(default_factory=list)  # as the w of w^(4)
    place: tuple[str, Expr] | None = None  # the variable and the point, if the statement ends with "at x = 0"


def _token(name: Expr) -> Token:
    return Token("name", name.spelling, name.source, name.position, name.position + len(name.spelling))


def _quotient(place: Token, above: Expr, below: Expr) -> Expr:
    return node("group", place, node("product", place, atom(above), node("divisor", place, atom(below))))


class Calls(ABC):
    """``alone`` are the names that are seen to be no functions."""

    def __init__(self, tokens: list[Token], names: Vocabulary, alone: Container[str]) -> None:
        self.cursor, self.names, self.alone, self.clues = Cursor(list(tokens)), names, alone, Clues()
        self.is_draft, self.is_latex = None in (names.variable, names.unknown), is_latex(tokens[0].source)
        self.depth, self.in_bars, self.in_exponent = 0, False, False
        self.integrand: int | None = None  # the place where the one began that may end with a differential here
        self.operators: list[Expr] = []  # those that were written without an operand in brackets
        self.derived: list[Expr] = []  # the derivatives that a point may follow, as in D(u)(0)

    @abstractmethod
    def sum(self) -> Expr: ...

    @abstractmethod
    def signed(self) -> Expr: ...

    @abstractmethod
    def script(self) -> Expr:
        """One token or one bracket, as TeX takes it for an exponent or a limit."""

    def note(self, primes: Token) -> None:
        if primes.by == ".":
            self.clues.dots.append(primes)
        elif primes.by:
            self.clues.variables.append(primes.made("name", primes.by))

    def within(self, tokens: list[Token]) -> Expr:
        """The expression that these tokens make."""
        outer, self.cursor = self.cursor, Cursor(tokens)
        integrand, self.integrand = self.integrand, None
        inner = self.sum()
        if self.cursor.peek().kind != "end":
            raise self.cursor.unexpected()
        self.cursor, self.integrand = outer, integrand
        return inner

    # Brackets

    def arguments(self, is_integral: bool = False) -> list[Expr]:
        """The entries of the bracket that opens here."""
        cursor = self.cursor
        opening, outer = cursor.take(), (self.in_bars, self.in_exponent, self.integrand)
        self.in_bars, self.in_exponent, self.integrand = False, False, cursor.place if is_integral else None
        entries = [self.argument()]
        if is_integral and (measure := self._measure()):
            entries.append(node("sequence", measure, measure, spelling="d"))
        self.integrand = None
        while cursor.accept(","):
            entries.append(self.argument())
        if cursor.peek().kind == "end":
            raise opening.error("a bracket is not closed")
        if not cursor.accept(OPENING[opening.kind]):
            raise cursor.unexpected()
        self.in_bars, self.in_exponent, self.integrand = outer
        return entries

    def argument(self) -> Expr:
        """An expression, or else x = a, x -> a, x = a..b or x$2, which are given as lists."""
        first = self.sum()
        if first.kind != "name" or (sign := self.cursor.accept("=", "->", "$")) is None:
            return first
        rest = [self.sum()]
        if self.cursor.accept(".."):
            rest.append(self.sum())
        return node("sequence", first, first, *rest, spelling=sign.kind.replace("->", "="))

    def called(self, name: Expr) -> Expr:
        if is_sought(name, self.names):
            self._drop_side()
        arguments = self.arguments()
        if arguments[0].spelling == "=":  # u(x = 0)
            arguments[0] = self.point(arguments[0])[1]
        return replace(name, kind="call", children=tuple(arguments))

    def _drop_side(self) -> None:
        """u(0+) is u(0), since a value is the limit from the right."""
        cursor = self.cursor
        content = cursor.bracket()
        mark = "".join(token.kind for token in content[1:])
        if mark in ("-", "^-", "^{-}"):
            raise content[1].error("a limit from the left is not read; if there is no jump here, leave out the sign")
        if mark in ("^+", "^{+}") or (mark == "+" and content[0].kind == "number"):
            del cursor.tokens[cursor.place + 2 : cursor.place + 1 + len(content)]

    def point(self, given: Expr) -> tuple[str, Expr]:
        """The variable and its value in x = a. The value may also stand alone."""
        given = ungrouped(given)
        if given.kind != "sequence":
            return self.names.variable or "", given
        if len(given.children) != 2 or given.children[0].kind != "name":
            raise error_at(given, "write the point as in x = 0")
        self.clues.variables.append(_token(given.children[0]))
        return given.children[0].spelling, given.children[1]

    # Functions

    def function(self, token: Token) -> Expr | None:
        """The call that begins with this word, if it is one that is known."""
        word, bracket = token.spelling, self.cursor.peek().kind
        if (word == "D" and bracket == "[") or (word in (*DERIVATIVES, *EVALUATIONS) and bracket in "(["):
            return self.system_call(token)
        if word in INTEGRATIONS and bracket in "([":
            return self._integral_call(token)
        if word == "Rational" and bracket in "([":
            if len(parts := self.arguments()) != 2:
                raise token.error("write a fraction as in 1/2")
            return _quotient(token, *parts)
        if based := re.fullmatch(r"log_?([0-9]+)" if bracket == "(" else r"log_([0-9]+)", word):
            below = node("call", token, self.within([token.made("number", based[1])]), spelling="log")
            return _quotient(token, self._prefixed(token, "log"), below)
        name = known_function(word)
        if name and word in PREFIX_FUNCTIONS:
            return self._prefixed(token, name)
        is_letter = token.source[token.position] == "\\" and word in ("gamma", "zeta")
        if name and bracket in "([" and not is_letter:
            call = node("call", token, *self.arguments(), spelling=name)
            if word == "Log" and bracket == "[" and len(call.children) == 2:  # Mathematica has the base first
                return _quotient(token, *(call.with_children([argument]) for argument in reversed(call.children)))
            return call
        return None

    def _prefixed(self, token: Token, name: str) -> Expr:
        """sin x, sin 2x, sin²x and sin⁻¹x, or the same with brackets."""
        cursor, exponent = self.cursor, None
        if cursor.accept("^"):
            exponent = self.script()
            if ungrouped(exponent).kind == "negative":
                if ungrouped(exponent) != integer(-1) or name not in INVERSES:
                    raise error_at(exponent, f"put this power after the argument, as in {name}(x)^(-2)")
                name, exponent = INVERSES[name], None
        bracket = cursor.peek().kind
        is_unseen = bracket == "{" and cursor.peek(1).kind not in "(["
        arguments = self.arguments() if bracket in OPENING else [self._bare_argument(token)]
        if is_unseen and not self.is_draft:
            self._require_seen_end(name, arguments[0])
        call = node("call", token, *arguments, spelling=name)
        return call if exponent is None else node("group", token, node("power", token, call, exponent))

    def _require_seen_end(self, function: str, argument: Expr) -> None:
        r"""Braces are not printed, so \sin{2}x looks like sin 2x, and \sin{x}^2 like sin x²."""
        after = self.cursor.peek()
        is_constant = not any(part.spelling == self.names.variable for part in argument.walk())
        if after.kind == "^" or (is_constant and after.spelling == self.names.variable):
            raise after.error(f"it is not clear where the argument of {function} ends; put it in round brackets")

    def _ends_argument(self) -> bool:
        token = self.cursor.peek()
        if token.kind not in ("name", "letter", "frac", "root", "("):
            return True
        is_exponential = token.spelling == "e" and self.cursor.peek(1).kind == "^"
        is_function = token.spelling in (*PREFIX_FUNCTIONS, "D", "∂", self.names.unknown, *self.names.functions)
        is_called = token.is_name() and self.cursor.peek(1).kind == "(" and token.spelling in "fgh"
        is_differential = self.is_at_measure(self.cursor.place) or self.cursor.quotient() is not None
        return is_exponential or is_function or is_called or is_differential

    def _bare_argument(self, function: Token) -> Expr:
        """The factors up to the variable. What could belong to them beyond that is refused."""
        cursor, word = self.cursor, function.spelling
        if cursor.peek().kind not in ("number", "name", "letter", "frac", "root", "|"):
            raise function.error(f"the function {word} needs its argument in brackets")
        factors = [self.signed()]

        def has_variable() -> bool:
            return any(part.spelling in (self.names.variable, "x", "t") for part in factors[-1].walk())

        while not (has_variable() or self._ends_argument()):
            if cursor.peek().kind == "(" and word in ("log", "ln"):
                raise cursor.peek().error(f"it is not clear where the argument of {word} ends; put it in brackets")
            factors.append(self.signed())
        after = cursor.peek(1).spelling
        is_cut = cursor.peek().kind == "*" and not has_variable() and after in (self.names.variable, "pi")
        is_divided = cursor.peek().kind == "/" and not (after == self.names.variable or after in PREFIX_FUNCTIONS)
        if not self.is_draft and (is_cut or is_divided or (cursor.peek().is_name() and not self._ends_argument())):
            raise cursor.peek().error(
                f"it is not clear where the argument of {word} ends, as {word} x/2 could be {word}(x/2) or "
                f"{word}(x)/2; put it in brackets"
            )
        return factors[0] if len(factors) == 1 else node("product", factors[0], *factors)

    def root(self, token: Token) -> Expr:
        cursor = self.cursor
        degree = self.arguments()[0] if cursor.peek().kind == "[" and token.spelling != "√" else None
        is_bare = cursor.peek().kind not in OPENING
        radicand = ungrouped(self.script())
        if is_bare and cursor.peek().is_name() and cursor.peek().position == cursor.peek(-1).end:
            raise cursor.peek().error("it is not clear where the root ends, as in √2x; write sqrt(2)*x or sqrt(2*x)")
        if degree is None:
            return node("call", token, radicand, spelling="sqrt")
        exponent = node("product", token, integer(1), node("divisor", token, atom(degree)))
        return node("group", token, node("power", token, atom(radicand), atom(exponent)))

    # Derivatives and values in other systems

    def system_call(self, token: Token, *before: Expr) -> Expr:
        """diff(f, x, 2), D[f, {x, 2}], Derivative[2][u], D[1, 1](u), Subs(f, x, 0) and their kin."""
        known = len(self.clues.variables)
        is_square = self.cursor.peek().kind == "["
        first, *rest = (*before, *self.arguments())
        if token.spelling in EVALUATIONS:
            if first.spelling == "=" and len(rest) == 1:  # Maple's subs(x = 0, f)
                first, rest = rest[0], [first]
            if not rest:
                raise token.error(f"write {token.spelling}(f, x = 0)")
            variable, point = self.point(rest[0] if len(rest) == 1 else node("sequence", token, *rest))
            if token.spelling == "Subs":
                self._bind(variable, known)
            return at(first, variable, point, self.names)
        if is_square and first.kind == "number" and self.cursor.peek().kind in "([":
            [function, *others] = self.arguments()
            if function.kind != "name" or others or (rest and {first, *rest} != {integer(1)}):
                raise token.error("write Derivative[2][u][x], or D[1, 1](u)(x)")
            name = primed(function, first.value + len(rest))
            return self.called(name) if self.cursor.peek().kind in "([" else name
        self._require_own_variable(first, rest)
        self.derived.append(derivative(first, self._order(rest), self.names))
        return self.derived[-1]

    def _require_own_variable(self, function: Expr, given: list[Expr]) -> None:
        variables = {part.spelling for entry in given for part in entry.walk() if part.kind == "name"}
        if function.kind == "call" and is_sought(function, self.names) and variables:
            argument = function.children[0]
            if argument.kind == "name" and argument.spelling in {"x", "t"} - variables:
                raise error_at(argument, f"this is a function of {argument.spelling}, but not differentiated by it")

    def _order(self, given: list[Expr]) -> int:
        """The order in x, x or x, 2 or (x, 2) or x$2."""
        order, is_after_variable = 0 if given else 1, False
        for part in (part for entry in given for part in entry.walk() if part.kind not in ("sequence", "group")):
            if part.kind == "name":
                self.clues.variables.append(_token(part))
                order += 1
            elif part.kind == "number" and (is_after_variable or len(given) == 1):
                order += part.value - is_after_variable
            else:
                raise error_at(part, "write a derivative as in diff(u(x), x, 2)")
            is_after_variable = part.kind == "name"
        return require_order(order)

    def _bind(self, variable: str, known: int) -> None:
        """A derivative by a bound variable tells nothing of the problem's."""
        for clue in self.clues.variables[known:]:
            if clue.spelling != variable:
                raise clue.error(f"only derivatives by {variable} are read here; write this one with primes")
        del self.clues.variables[known:]

    # Integrals

    def is_at_measure(self, place: int) -> bool:
        """Whether the dt of an integral stands here."""
        if self.integrand is None or (found := self.cursor.measure(place)) is None:
            return False
        (name, end), cursor = found, self.cursor
        used = {token.spelling for token in cursor.tokens[self.integrand : place]}
        is_marked = cursor[place].spelling[0] == "ⅆ" or name.spelling in (*used, "x", "t", "s", self.names.variable)
        is_quotient = cursor[end].kind == "/" and cursor.measure(end + 1) is not None
        return is_marked and not is_quotient and name.spelling != self.names.unknown and not self._is_declared(place)

    def _is_declared(self, place: int) -> bool:
        word = self.cursor[place].spelling
        return word != "d" and word in self.names.parameters

    def _measure(self) -> Expr | None:
        place = self.cursor.place + (self.cursor.peek().kind == "*")
        if not self.is_at_measure(place) or (found := self.cursor.measure(place)) is None:
            return None
        name, self.cursor.place = found
        return node("name", name, spelling=name.spelling)

    def _integral_call(self, token: Token) -> Expr:
        known = len(self.clues.variables)
        integrand, *rest = self.arguments(is_integral=True)
        parts = [part for entry in rest for part in (entry.children if entry.kind == "sequence" else [entry])]
        if len(parts) == 4 and rest[0].spelling == "d" and parts[0] == parts[1]:
            del parts[0]
        if not parts and token.spelling in ("Int", "∫"):
            return node("call", token, integrand, spelling="Int")
        if (
            len(parts) not in (2, 3)
            or (len(parts) == 2 and len(rest) != 2)
            or (len(parts) == 2 and rest[0].spelling == "d")
        ):
            raise token.error("write Int(f), integral(f, a, b) or integral(f, t, a, b)")
        if len(parts) == 3:
            self._bind(parts[0].spelling, known)
        return node("call", token, integrand, *parts, spelling="integral")

    def integral_sign(self, token: Token) -> Expr:
        cursor, limits = self.cursor, {}
        if token.spelling == "∫" and cursor.peek().kind == "(":
            return self._integral_call(token)
        while (mark := cursor.peek().kind) in ("_", "^") and mark not in limits:
            cursor.take()
            if self.is_latex and cursor.peek().kind == "number" and len(cursor.peek().spelling) > 1:
                raise cursor.peek().error("put a limit of several digits in braces")
            limits[mark] = ungrouped(self.script())
        if len(limits) < 2:
            raise token.error(r"an integral needs both limits, as in \int_0^x u(t) dt; Int(u) starts at 0")
        known, outer, self.integrand = len(self.clues.variables), self.integrand, cursor.place
        is_empty = self.is_at_measure(cursor.place)
        integrand = integer(1) if is_empty else self.sum()
        measure = self._measure()
        self.integrand = outer
        if measure is None or (is_empty and cursor.peek().kind not in ("end", "+", "-", "=", *CLOSING)):
            raise token.error(r"an integral ends with its differential, as in \int_0^x u(t) dt")
        self._bind(measure.spelling, known)
        return node("call", token, integrand, measure, limits["_"], limits["^"], spelling="integral")
