"""The texts of a problem, to be parsed with what is known of their names."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from categories import brief
from idalg.equations.notation.braces import with_indices, without_idle_braces
from idalg.equations.notation.calls import Clues
from idalg.equations.notation.habits import Lines, respelled, with_capitals
from idalg.equations.notation.lexer import Token, is_latex, tokens
from idalg.equations.notation.lists import statements
from idalg.equations.notation.parser import Parser
from idalg.equations.notation.products import Vocabulary, standing_alone, with_products
from idalg.equations.statements import Roles, Statement
from idalg.expr.tokens import parse_error

_SHORT = 200  # no longer text is remembered


class Parse(NamedTuple):
    statements: list[Statement]
    clues: Clues
    capitals: tuple[str, ...]  # those of E and I that are parameters


@lru_cache(maxsize=256)  # conditions recur, and so does the whole problem in a sweep
def _parsed(line: tuple[Token, ...], names: Vocabulary, alone: frozenset[str]) -> tuple[Statement, Clues]:
    parser = Parser(list(line), names, alone)
    return parser.statement(), parser.clues


@lru_cache(maxsize=128)
def _lines(text: str) -> Lines:
    found = without_idle_braces(tokens(text)) if is_latex(text) else tokens(text)
    return list(statements(list(with_indices(found))))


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
        for line in lines:
            statement, found = (_parsed if len(line[0].source) <= _SHORT else _parsed.__wrapped__)(
                tuple(line), names, alone
            )
            parsed.append(statement)
            clues.variables += found.variables
            clues.dots += found.dots
            clues.raised += found.raised
        waiting = iter(parsed)
        return Parse([statement or next(waiting) for statement in self.order], clues, capitals)
