"""The tokens of a text, cut into statements. Equation numbers and what other systems put round a list are dropped."""

import re
from collections.abc import Container, Iterator

from categories import LimitError
from idalg.equations.notation.lexer import CLOSING, OPENING, OPERAND_ENDS, RELATIONS, Token, closing
from idalg.equations.notation.words import SOLVERS, known_function

DEPTH = 50  # the parser, integrals and linear forms all work by recursion
_LABEL = re.compile(r"\(\s*(?:[A-Z]\.)?\d+(?:\.\d+)*[a-z]?\s*\)")
_ITEM = re.compile(r"\((?:[a-d]|i{1,3})\)")


def too_deep() -> LimitError:
    return LimitError(f"an equation may have {DEPTH} levels of brackets; build the operators and the problem instead")


def statements(found: list[Token], depth: int = 0) -> Iterator[list[Token]]:
    if depth > DEPTH:
        raise too_deep()
    parts = _cut(found, (",", ";"))
    for place in reversed(range(len(parts) - 1)):  # a, b > 0 holds of both
        if len(parts[place]) == 1 and parts[place][0].is_name() and parts[place + 1][1:2]:
            parts[place] += parts[place + 1][1:] if parts[place + 1][1].kind in RELATIONS[1:] else []
    for part in parts:
        for line in _joined(_cut(part, ("break",))):
            if line := _without_labels(line):
                yield from _unwrapped(line, depth)


def _cut(found: list[Token], kinds: Container[str]) -> list[list[Token]]:
    """The parts between tokens of these kinds, outside all brackets."""
    parts: list[list[Token]] = [[]]
    depth = 0
    for token in found:
        depth += (token.kind in OPENING) - (token.kind in CLOSING)
        if depth == 0 and token.kind in kinds:
            parts.append([])
        else:
            parts[-1].append(token)
    return [part for part in parts if part]


def _has_relation(line: list[Token]) -> bool:
    return any(token.kind in (*RELATIONS, "in", ":") or token.spelling == "Eq" for token in line)


def _joined(lines: list[list[Token]]) -> list[list[Token]]:
    """A line goes on where an operator stands at the break, unless both parts are statements already."""
    joined: list[list[Token]] = []
    is_statement = False
    for line in lines:
        first, has_relation = line[0].kind, len(_cut(line, RELATIONS)) > 1 or line[0].kind in RELATIONS
        is_open = bool(joined) and joined[-1][-1].kind not in (*OPERAND_ENDS, ".", ":", "|")
        has_sign = first in ("+", "-") and not (is_statement and has_relation)
        if is_open or (joined and (has_sign or first in (*RELATIONS, "*", "/", "at"))):
            joined[-1] += line
            is_statement |= _has_relation(line)
        else:
            joined.append(line)
            is_statement = _has_relation(line)
    return joined


def _written(first: Token, last: Token) -> str:
    return first.source[first.position : last.end]


def _is_set_off(left: Token, right: Token, label: Token) -> bool:
    """Whether a wide gap parts a number in brackets from the equation. A single space leaves it in doubt."""
    gap = left.source[left.end : right.position]
    if gap == " ":
        raise label.error(
            "this can be read in two ways, as the number of the equation or as a part of it; "
            "leave the number out, or write a product with * and a value without the space"
        )
    return gap.isspace() or "\\ " in gap


def _without_labels(line: list[Token]) -> list[Token]:
    if line[-1].kind in (".", ":"):
        line = line[:-1]
    if not line or _LABEL.fullmatch(_written(line[0], line[-1])):
        return []
    if line[0].kind == "(" and (end := closing(line, 0)) + 1 < len(line):
        written, after = _written(line[0], line[end]), line[end + 1]
        is_label = (_LABEL.fullmatch(written) or _ITEM.fullmatch(written)) and after.kind not in (*RELATIONS, *"+-*/^")
        if is_label and _is_set_off(line[end], after, line[0]):
            line = line[end + 1 :]
    elif len(line) > 1 and line[0].kind == "number" and line[0].spelling.endswith(".") and line[1].is_name():
        line = line[_is_set_off(line[0], line[1], line[0]) :]
    start = max((place for place, token in enumerate(line) if token.kind == "("), default=0)
    if start and _LABEL.fullmatch(_written(line[start], line[-1])):
        before = line[start - 1]
        if before.kind == ".":
            return line[: start - 1]
        is_operand = before.kind in OPERAND_ENDS and not known_function(before.spelling)
        is_value = before.kind in ("name", "primes") and _has_value(line[:start])  # as in u(0) = u (1)
        if is_operand and not (is_value and before.end + 1 >= line[start].position):
            line = line[:start] if _is_set_off(before, line[start], line[start]) else line
    return line


def _has_value(line: list[Token]) -> bool:
    """Whether a name in it is applied to a number."""
    kinds = " ".join(token.kind for token in line if not known_function(token.spelling))
    return "name ( number )" in kinds or "primes ( number )" in kinds


def _unwrapped(line: list[Token], depth: int) -> Iterator[list[Token]]:
    first = line[0]
    if len(line) > 2 and first.is_name() and _is_assignment(line):
        yield from statements(line[2:], depth + 1)
    elif first.kind in OPENING and closing(line, 0) == len(line) - 1 and _has_relation(line):
        yield from statements(line[1:-1], depth + 1)
    elif first.spelling in SOLVERS and len(line) > 3 and line[1].kind in OPENING and closing(line, 1) == len(line) - 1:
        for place, argument in enumerate(_cut(line[2:-1], (",",))):
            names_the_unknown = place and all(t.is_name() or t.kind in (*OPENING, *CLOSING) for t in argument)
            if not names_the_unknown:
                yield from statements(argument, depth + 1)
    elif start := _remark(line):
        yield from statements([*line[:start], first.made(";"), *line[start:]], depth + 1)
    elif line := _without_interval(line):
        is_entry = all(token.kind != "=" for token in line)  # of a dictionary, as in {u(0): 1}
        yield [token.made("=") if is_entry and token.kind == ":" else token for token in line if token.kind != "break"]


def _remark(line: list[Token]) -> int:
    """The place of an inequality in brackets that ends the line, as in u″ = 1 (0 < x < 1); or else 0."""
    signs = [place for place, token in enumerate(line) if token.kind in RELATIONS[1:]]
    starts = [place for place in range(signs[0]) if line[place].kind == "("] if signs else []
    return starts[-1] if starts and closing(line, starts[-1]) == len(line) - 1 else 0


def _is_assignment(line: list[Token]) -> bool:
    """As in ``ode := …``, ``eq: …``, ``eq = Eq(…)`` and ``ics = {…}``."""
    if line[1].kind in (":=", ":"):
        return _has_relation(line[2:])
    is_list = line[2].kind in OPENING and closing(line, 2) == len(line) - 1 and len(_cut(line[3:-1], ("=", ":"))) > 1
    return line[1].kind == "=" and (is_list or line[2].spelling in ("Eq", *SOLVERS))


def _without_interval(line: list[Token]) -> list[Token]:
    """In u″ = 1 on (0, 1), the interval has no name, and the conditions tell it."""
    place = next((place for place, token in enumerate(line[:-1]) if token.kind == "in"), None)
    if place is None or line[place + 1].kind not in OPENING or closing(line, place + 1) != len(line) - 1:
        return line
    return line[:place] if place == 0 or _has_relation(line[:place]) else line
