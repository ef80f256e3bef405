"""The grammar of a statement, by recursive descent.

    statement = sum (relation sum)+ [at name = sum]
    sum       = product (± product)*
    product   = signed ([* | /] signed)*          an operator in it acts on the factors after it
    signed    = ± signed | postfix [^ signed]
    postfix   = primary (primes | bracket | "|" _ point | . method)*

Before the roles of all names are known, a parse is only a draft, and it passes over what depends on them.
"""

import re
from dataclasses import replace
from itertools import pairwise

from idalg.equations.notation.cursor import node
from idalg.equations.notation.derivatives import (
    LEIBNIZ,
    LETTER_D,
    at,
    bracketed_derivative,
    has_unknown,
    is_sought,
    operator_in,
    primed,
    stem,
)
from idalg.equations.notation.differentiation import Differentiation
from idalg.equations.notation.habits import is_mathematica
from idalg.equations.notation.lexer import OPENING, OPERAND_ENDS, RELATIONS, Token
from idalg.equations.notation.lists import DEPTH, too_deep
from idalg.equations.notation.words import DIFFERENTIALS, FOREIGN_FUNCTIONS, NUMBERS, PREFIX_FUNCTIONS, PROSE
from idalg.equations.statements import Statement
from idalg.expr.syntax import error_at, natural_number
from idalg.expr.tree import Expr, integer, ungrouped

_OPERANDS = ("name", "letter", "frac", "root", "int", *OPENING)


class Parser(Differentiation):
    def statement(self) -> Statement:
        cursor = self.cursor
        first, last = cursor.tokens[0], cursor.tokens[-1]
        text = first.source[first.position : last.end]
        if first.kind == "at":
            raise first.error("put the point after the condition, as in u = 1 at x = 0")
        sides, signs, written = self._sides()
        if cursor.accept("at"):
            variable, point = self.clues.place = self.point(self.argument())
            sides = [at(side, variable, point, self.names) for side in sides]
        if cursor.peek().kind != "end":
            raise cursor.unexpected()
        if len(sides) < 2:
            for comma in (first.position - 1, last.end):
                if comma > 0 and re.fullmatch(r"\d,\d", first.source[comma - 1 : comma + 2]):
                    reason = "a comma parts equations; write a number as in 1.5 or 1000, and each condition in full"
                    raise first._replace(position=comma).error(reason)
            raise cursor.last.error("an equation needs two sides with = between them, as in u(0) = 1")
        if "=" in signs and set(signs) != {"="}:
            raise first.error("give an equation and an inequality apart, with a comma between them")
        self._require_clear_operators(sides)
        return Statement(text, tuple(sides), () if "=" in signs else tuple(signs), tuple(written))

    def formula(self) -> Expr:
        tree = self.sum()
        if self.cursor.peek().kind in RELATIONS:
            raise self.cursor.peek().error("give one expression, not an equation")
        if self.cursor.peek().kind != "end":
            raise self.cursor.unexpected()
        self._require_clear_operators([tree])
        written_by = next((clue for clue in self.clues.variables if clue.spelling != self.names.variable), None)
        if written_by is not None:
            raise written_by.error(f"the variable of this problem is {self.names.variable}")
        return tree

    def _sides(self) -> tuple[list[Expr], list[str], list[str]]:
        cursor = self.cursor
        if cursor.peek().spelling == "Eq" and cursor.peek(1).kind == "(":
            cursor.take()
            if len(sides := self.arguments()) != 2:
                raise cursor.tokens[0].error("Eq takes two sides, as in Eq(u(0), 1)")
            return sides, ["="], []
        sides, written = [], []
        signs: list[str] = []
        while True:
            start = cursor.peek()
            if start.kind in (*RELATIONS, "end"):
                raise start.error("an equation needs two sides with = between them, as in u(0) = 1")
            sides.append(self.sum())
            written.append(start.source[start.position : cursor.peek(-1).end])
            if len(sides) == 1 and cursor.accept("in"):
                return self._interval(sides[0])
            if (sign := cursor.accept(*RELATIONS)) is None:
                return sides, signs, written
            if len(sides) > 1 and sign.kind == "=":
                self._require_one_statement(sides[-1])
            signs.append(sign.kind)

    def _interval(self, member: Expr) -> tuple[list[Expr], list[str], list[str]]:
        opening = self.cursor.accept("(", "[")
        lower = self.sum() if opening else member
        upper = self.sum() if opening and self.cursor.accept(",") else None
        if not (opening and upper and (end := self.cursor.accept(")", "]"))):
            raise self.cursor.peek().error("write an interval as in x in [0, 1], or as 0 < x < 1")
        return [lower, member, upper], ["<=" if bracket.kind in "[]" else "<" for bracket in (opening, end)], []

    def _require_one_statement(self, middle: Expr) -> None:
        """u(0) = 0 u(1) = 1 has lost its comma."""
        for product in (part for part in middle.walk() if part.kind == "product"):
            for before, factor in pairwise(product.children):
                if factor.kind == "neighbour" and has_unknown(factor, self.names) and not self.is_draft:
                    gap = factor.source[: factor.position]
                    is_idle = before.kind == "number" and before.value < 2
                    if gap.endswith(("  ", "\t", "\\ ", "\\;")) or (is_idle and gap.endswith(" ")):
                        raise error_at(factor, "put a comma between two conditions, or * between two factors")

    # Arithmetic

    def sum(self) -> Expr:
        terms = [self._product()]
        while sign := self.cursor.accept("+", "-"):
            term = self._product()
            terms.append(node("subtrahend", term, term) if sign.kind == "-" else term)
        return terms[0] if len(terms) == 1 else node("sum", terms[0], *terms)

    def _product(self) -> Expr:
        cursor, waiting = self.cursor, len(self.operators)
        factors = [self.signed()]
        while not self.is_at_measure(cursor.place + (cursor.peek().kind == "*")):
            token = cursor.peek()
            if cursor.accept("*"):
                factors.append(self.signed())
            elif cursor.accept("/"):
                factors.append(node("divisor", cursor.peek(), self.signed()))
            elif token.kind in _OPERANDS and cursor.quotient() is not None:  # 1/r d/dr has one reading
                factors.append(self.signed())
            elif token.kind == "frac" and factors[-1].kind == "number" and self._is_numeric_fraction():
                raise token.error("this could be a mixed number or a product; put + or * before the fraction")
            elif token.kind in _OPERANDS or (token.kind == "|" and not self.in_bars):
                factors.append(node("neighbour", token, self.signed()))
            elif token.kind == "number":
                raise token.error(f"an operator is missing before {token.spelling[:10]}")
            else:
                break
        if len(self.operators) > waiting and operator_in(factors[-1]) is None:
            factors = self._with_operators_applied(factors)
        return factors[0] if len(factors) == 1 else node("product", factors[0], *factors)

    def _is_numeric_fraction(self) -> bool:
        kinds = [self.cursor.peek(ahead).kind for ahead in range(1, 7)]
        return kinds == ["{", "number", "}"] * 2

    def signed(self) -> Expr:
        self.depth += 1
        if self.depth > DEPTH + 2:
            raise too_deep()
        if sign := self.cursor.accept("+", "-"):
            operand = self.signed()
            result = node("negative", sign, operand) if sign.kind == "-" else operand
        else:
            result = self._power(self._postfix())
        self.depth -= 1
        return result

    def _power(self, base: Expr) -> Expr:
        cursor = self.cursor
        if not cursor.accept("^", "@@"):
            return base
        is_tight = cursor.peek().kind in (("name", "letter", "number", "frac") if self.is_latex else ())
        is_tight |= base.spelling in (LETTER_D, LEIBNIZ)
        exponent = self.script() if is_tight or cursor.peek().kind == "{" else self._exponent()
        if cursor.peek().kind == "primes":
            raise cursor.peek().error("it is not clear what this prime differentiates; write D(...)")
        power = node("power", base, base, exponent)
        return self._operator_call(power) if base.spelling in (LETTER_D, LEIBNIZ) else power

    def _exponent(self) -> Expr:
        outer, self.in_exponent = self.in_exponent, True
        exponent = self.signed()
        self.in_exponent = outer
        return exponent

    def script(self) -> Expr:
        token = self.cursor.peek()
        if token.kind in "+-":
            self.cursor.take()
            operand = self.script() if self.cursor.peek().kind not in "+-" else self.signed()
            return node("negative", token, operand) if token.kind == "-" else operand
        if token.is_name() and token.spelling not in PREFIX_FUNCTIONS:
            return node("group", token, node("name", token, spelling=self.cursor.take().spelling))
        self.depth += 1
        if self.depth > DEPTH + 2:
            raise too_deep()
        inner = self._primary()
        self.depth -= 1
        return inner if inner.kind in ("group", "number") else node("group", token, inner)

    # What follows an operand

    def _postfix(self) -> Expr:
        cursor, start = self.cursor, self.cursor.peek()
        operand = self._primary()
        while True:
            token = cursor.peek()
            if token.kind == "primes":
                if operand.kind != "group" and not (start.kind in OPENING and operand.calls("D")):
                    operand = self._primed_call(operand, token)
                elif self.in_exponent:
                    raise token.error("it is not clear what this prime differentiates; write D(...)")
                elif self.names.unknown and ungrouped(operand).is_name(self.names.unknown):
                    self.derived.append(operand := primed(ungrouped(operand), len(token.spelling)))
                else:
                    operand = bracketed_derivative(operand, len(token.spelling))
                self.note(cursor.take())
            elif (
                token.kind == "(" and operand.kind == "group" and operator_in(operand) and self._is_maple_power(operand)
            ):
                operand = self._operator_call(ungrouped(operand))
            elif token.kind in "([" and (value := self._value(operand)) is not None:
                operand = value
            elif token.kind == "|" and cursor.peek(1).kind == "_":
                cursor.place += 2
                variable, point = self.point(self.arguments()[0] if cursor.peek().kind in OPENING else self.script())
                operand = at(operand, variable, point, self.names)
            elif token.kind == "|" and cursor.peek(1).is_name() and cursor.peek(2).kind == "=" and not self.in_bars:
                cursor.take()
                operand = at(operand, *self.point(self.argument()), self.names)
            elif token.kind == "/.":
                cursor.take()
                operand = self._replaced(operand, start)
            elif token.kind == "." and cursor.peek(1).spelling in ("diff", "subs") and cursor.peek(2).kind == "(":
                cursor.take()
                operand = self.system_call(cursor.take(), operand)
            else:
                return operand

    def _primed_call(self, operand: Expr, primes: Token) -> Expr:
        """u(x)' is u′(x)."""
        is_plain = operand.kind == "call" and operand.children[0].kind == "name" and is_sought(operand, self.names)
        if not is_plain:
            raise primes.error("it is not clear what this prime differentiates; write D(...)")
        return primed(operand, len(primes.spelling))

    def _replaced(self, operand: Expr, start: Token) -> Expr:
        """Mathematica's rule holds for all before it, so that must be one operand."""
        before = self.cursor.tokens.index(start) - 1
        if before >= 0 and self.cursor[before].kind not in OPENING:
            raise start.error("put the expression with its rule in brackets, as in (D[u[x], x] /. x -> 0)")
        return at(operand, *self.point(self.argument()), self.names)

    # Operands

    def _primary(self) -> Expr:
        cursor = self.cursor
        if (quotient := self._leibniz()) is not None:
            return quotient
        token = cursor.peek()
        if token.kind in OPENING:
            entries = self.arguments()
            return node("group", token, *entries) if len(entries) == 1 else node("sequence", token, *entries)
        if token.kind not in ("number", "|", *_OPERANDS):
            raise cursor.unexpected()
        cursor.take()
        match token.kind:
            case "number" if token.spelling.isdigit():
                return replace(node("number", token), value=natural_number(token.spelling))
            case "number":
                return node("decimal", token, spelling=token.spelling)
            case "frac":
                above, below = self._frac_argument(token), self._frac_argument(token)
                return node("group", token, node("product", token, above, node("divisor", below, below)))
            case "root":
                return self.root(token)
            case "int":
                return self.integral_sign(token)
            case "|":
                return self._modulus(token)
        return self._named(token)

    def _frac_argument(self, frac: Token) -> Expr:
        token = self.cursor.peek()
        if token.kind == "number" and token.spelling[1:].isdigit() and token.position != frac.position:  # \frac12
            self.cursor.tokens[self.cursor.place] = token._replace(spelling=token.spelling[1:])
            return replace(node("number", token), value=int(token.spelling[0].replace(".", "0")))
        return self.script()

    def _modulus(self, bar: Token) -> Expr:
        outer, self.in_bars = self.in_bars, True
        inner = self.sum()
        self.in_bars = outer
        if not self.cursor.accept("|"):
            raise bar.error("this bar is not closed; write a value as in u'(0), or as in u'|_{x=0}")
        return node("call", bar, inner, spelling="abs")

    def _named(self, token: Token) -> Expr:
        cursor, names, word = self.cursor, self.names, token.spelling
        is_free = not names.has(word)
        if word.startswith("∂_") and len(set(word[2:])) == 1:
            self.clues.variables.append(token.made("name", word[2]))
            return self._operator(token, LEIBNIZ, len(word) - 2)
        if is_free and cursor.peek().kind != "primes" and (special := self.function(token)) is not None:
            return special
        if word == "∂" or (word == "D" and is_free and cursor.peek().kind != "primes"):
            return self._operator_call(self._operator(token, LETTER_D))
        after = cursor.peek().spelling
        is_differential = word == "d" and self.is_latex and is_free and after in (names.variable, names.unknown)
        if word[0] in DIFFERENTIALS[1:] or is_differential:
            raise token.error(
                "a differential stands in dy/dx or ends an integral; for a constant d give parameters='d'"
            )
        self._require_no_lost_exponent(token)
        if is_free and not self.is_draft:
            self._require_no_prose(token)
        if word == "I" and not is_free and token.source[token.position] in "%ⅈ\\":
            return node("call", token, integer(-1), spelling="sqrt")
        name = self._with_order(node("name", token, spelling=word))
        return self.called(name) if self._is_called(name) else name

    def _require_no_prose(self, token: Token) -> None:
        """The word of a sentence, or a function by another name, would be a factor here."""
        cursor, word = self.cursor, token.spelling
        has_operand = cursor.peek().kind in _OPERANDS
        has_neighbour = has_operand or (cursor.place > 1 and cursor.peek(-2).kind in OPERAND_ENDS[1:])
        ends_sentence = cursor.place > 1 and cursor.peek(-2).kind == "number" and cursor.peek(-2).end < token.position
        is_symbol = len(word) == 2 and word[0].isupper() and word != "If"  # as Is and To are
        if PROSE.fullmatch(word) and (has_neighbour or ends_sentence) and not is_symbol:
            raise token.error(f"{word} could be a word or a parameter; leave it out, or give parameters={word!r}")
        if word in FOREIGN_FUNCTIONS and has_operand:
            name = FOREIGN_FUNCTIONS[word]
            raise token.error(f"{word} could be a function or a parameter; write {name}(...), or {word}*...")

    def _require_no_lost_exponent(self, token: Token) -> None:
        """Text from a PDF has e−2x for e^(−2x), with spaces round the other signs."""
        text = token.source
        is_lost = (
            token.spelling == "e" and text[token.end : token.end + 1] == "−" and text[token.end + 1 :][:1].isalnum()
        )
        if is_lost and " = " in text:
            raise token.error("e−x could be e^(-x) or e - x; write the one you mean")

    def _is_called(self, name: Expr) -> bool:
        """Whether a bracket after this name holds its argument, and is no factor."""
        names, word, bracket = self.names, stem(name), self.cursor.peek()
        if bracket.kind not in "([":
            return False
        content = self.cursor.bracket()
        end = self.cursor.peek(len(content) + 2)
        if end.kind == "primes" and bracket.position > self.cursor.peek(-1).end and word != names.unknown:
            return False  # k (x u')'
        if word == names.unknown or word in names.functions or name.spelling != word:
            return True
        is_factor = bracket.kind == "(" and is_mathematica(self.cursor.tokens)
        if is_factor or word in (*NUMBERS, names.variable) or word in names.parameters:
            return False
        spellings = [token.spelling for token in content]
        if len(spellings) == 1 or names.unknown is None:
            return True
        is_linear = names.unknown in spellings and word not in "fghFGH" and any(t.kind in "+-" for t in content)
        return not (word in self.alone or is_linear or (end.kind == "primes" and names.unknown in spellings))
