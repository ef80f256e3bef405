"""The texts of a problem, to be parsed with what is known of their names."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from categories import brief
from idalg.equations.notation.braces import with_indices, without_idle_braces
from idalg.equations.notation.calls import Clues
from idalg.equations.notation.derivatives import at, stem
from idalg.equations.notation.habits import Lines, respelled, with_capitals
from idalg.equations.notation.lexer import Token, is_latex, tokens
from idalg.equations.notation.lists import statements
from idalg.equations.notation.parser import Parser
from idalg.equations.notation.products import Vocabulary, standing_alone, with_products
from idalg.equations.statements import Formula, Roles, Statement
from idalg.expr.tokens import parse_error
from idalg.expr.tree import Expr

_SHORT = 200  # no longer text is remembered


class Parse(NamedTuple):
    statements: list[Statement]
    clues: Clues
    capitals: tuple[str, ...]  # those of E and I that are parameters


@lru_cache(maxsize=256)  # conditions recur, and so does the whole problem in a sweep
def _parsed(line: tuple[Token, ...], names: Vocabulary, alone: frozenset[str]) -> tuple[Statement, Clues]:
    parser = Parser(list(line), names, alone)
    return parser.statement(), parser.clues


def _tokens(text: str) -> list[Token]:
    return list(with_indices(without_idle_braces(tokens(text)) if is_latex(text) else tokens(text)))


@lru_cache(maxsize=128)
def _lines(text: str) -> Lines:
    return list(statements(_tokens(text)))


def _with_point(statement: Statement, variable: str, point: Expr, names: Vocabulary) -> Statement:
    """In "y = 1 and y′ = 0 at x = 0", the point holds for the first condition too."""
    left, *others = statement.sides
    is_bare = left.kind == "name" and stem(left) == names.unknown
    is_constant = not any(stem(node) in (variable, names.unknown) for side in others for node in side.walk())
    if statement.signs or not (is_bare and is_constant):
        return statement
    return Statement(statement.text, (at(left, variable, point, names), *others))


def read_formula(text: str, roles: Roles) -> Formula:
    """A right side or a value for a problem with these names, in the notation of equations."""
    line = [token for token in _tokens(text) if token.kind != "break"]
    if not line:
        raise parse_error(text, 0, "the text is empty")
    # That a and b are parameters does not make a product of a new name ab.
    words = frozenset(name for name in roles.parameters if len(name) > 1)
    names = Vocabulary(roles.variable, roles.unknown, words, frozenset(roles.functions))
    # Dots, indices and capitals are judged as in a statement that follows the equation.
    equation = [line[0].made("name", roles.unknown or "u"), line[0].made("primes", "'")]
    [_, line] = respelled([equation, line], roles)
    [_, line], capitals = with_capitals([equation, *with_products([line], names)], roles, roles.unknown)
    ratios = [] if any(token.spelling == f"d{roles.variable}" for token in line) else _numerators(line)
    names = names._replace(parameters=frozenset((*roles.parameters, *capitals, *ratios)))
    return Formula(Parser(line, names, standing_alone([line])).formula(), capitals)


def _numerators(line: list[Token]) -> list[str]:
    """The dp of dp/dz, which is a constant where z is not the variable."""
    return [token.spelling for token, after in pairwise(line) if after.kind == "/" and re.match(r"d\w", token.spelling)]


class Texts:
    """Among the texts there may be statements that another system gave as trees."""

    def __init__(self, given: Sequence[object], declared: Roles) -> None:
        self.declared = declared
        self.order: list[Statement | None] = []  # None is the place of the next line
        lines = []
        for item in given:
            if isinstance(item, Statement):
                self.order.append(item)
            elif isinstance(item, str):
                found = (_lines if len(item) <= _SHORT else _lines.__wrapped__)(item)
                lines += found
                self.order += [None] * len(found)
            else:
                raise TypeError(f"""equations are texts such as "u'' = x", not {brief(item)}""")
        if given and not self.order:
            raise parse_error(str(given[0]), 0, "the text has no equation")
        self.lines = respelled(lines, declared)

    def parse(self, unknown: str | None = None, variable: str | None = None) -> Parse:
        declared = self.declared
        # A draft that knows the variable and not the unknown would take f(0) for a value of it.
        constants = {*declared.parameters, *filter(None, [None if variable else declared.variable])}
        names = Vocabulary(variable, unknown, frozenset(constants), frozenset(declared.functions))
        lines = with_products(self.lines, names)
        capitals: tuple[str, ...] = ()
        if unknown is not None:
            lines, capitals = with_capitals(lines, declared, unknown)
            names = names._replace(parameters=names.parameters.union(capitals))
        alone, clues = frozenset(standing_alone(lines)), Clues()
        parsed: list[Statement] = []
        first = int(self.order[:1] == [None])  # the place of the first condition
        for line in lines:
            statement, found = (_parsed if len(line[0].source) <= _SHORT else _parsed.__wrapped__)(
                tuple(line), names, alone
            )
            if found.place and unknown and variable:
                parsed[first:] = [_with_point(earlier, *found.place, names) for earlier in parsed[first:]]
            parsed.append(statement)
            clues.variables += found.variables
            clues.dots += found.dots
            clues.raised += found.raised
        waiting = iter(parsed)
        return Parse([statement or next(waiting) for statement in self.order], clues, capitals)
