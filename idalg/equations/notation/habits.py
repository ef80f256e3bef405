"""Marks whose meaning depends on the rest of the problem: dots, indices, and the capitals of other systems."""

import re
import unicodedata
from collections.abc import Container, Iterator
from itertools import chain, pairwise

from categories import UnsupportedError
from idalg.equations.notation.lexer import Token, is_latex
from idalg.equations.notation.words import DERIVATIVES, INTEGRATIONS, is_letter, known_function
from idalg.equations.statements import Roles

Lines = list[list[Token]]

_INDEXED = re.compile(r"(\w+?)_(([xtrzsyθ])\3*)")
_NUMBERS = {"Pi": "pi", "PI": "pi", "Infinity": "oo"}
_COMBINING = {1: "\u0307", 2: "\u0308"}


def followed(lines: Lines) -> Iterator[tuple[Token, Token]]:
    """Each token with the one after it."""
    return chain.from_iterable(pairwise([*line, line[-1].made(";")]) for line in lines)


def is_mathematica(line: list[Token]) -> bool:
    has_call = any(token.kind in ("name", "letter", "primes") and after.kind == "[" for token, after in pairwise(line))
    return has_call and any(token.spelling == "==" for token in line)


def respelled(lines: Lines, declared: Roles) -> Lines:
    """The statements with primes for the dots and indices that are derivatives."""
    taken = {*declared.parameters, *declared.functions, declared.unknown, declared.variable}
    lines = [[t.made("letter", _NUMBERS[t.spelling]) if _is_number(t, taken) else t for t in line] for line in lines]
    return _with_index_derivatives(_with_dotted_names(lines, taken), declared, taken)


def _is_number(token: Token, taken: Container[str | None]) -> bool:
    return token.kind == "name" and token.spelling in _NUMBERS and token.spelling not in taken


def _with_dotted_names(lines: Lines, taken: Container[str | None]) -> Lines:
    """A dotted letter is a name of its own, as the mass flow ṁ is, if another letter is seen to be the unknown."""
    pairs = [(token, after) for token, after in followed(lines) if token.is_name()]
    dotted = {token.spelling for token, after in pairs if after.by == "."}
    if not dotted:
        return lines
    primed = [token.spelling for token, after in pairs if after.kind == "primes" and not after.by]
    called = [token.spelling for token, after in pairs if after.kind in "([" and not known_function(token.spelling)]
    plain = [token.spelling for token, after in pairs if after.by != "."]
    moving = dotted
    for others in (primed, called, plain):
        found = {name for name in dotted if any(name.endswith(other) or other.endswith(name) for other in others)}
        if found or (others is primed and primed):
            moving = found
            break
    result: Lines = []
    for line in lines:
        result.append([])
        for token in line:
            if token.by == "." and result[-1] and (letter := result[-1][-1]).is_name():
                name = unicodedata.normalize("NFC", letter.spelling + _COMBINING.get(len(token.spelling), "?"))
                name = name if name.isalpha() else f"{letter.spelling}_{'d' * len(token.spelling)}ot"
                if name in taken or letter.spelling not in moving:
                    result[-1][-1] = letter.made("letter", name)
                    continue
            result[-1].append(token)
    return result


def _has_other_calculus(line: list[Token]) -> bool:
    words = {*DERIVATIVES, *INTEGRATIONS, "∂", "ⅆ"}
    return any(
        token.kind in ("primes", "int")
        or token.spelling in words
        or (token.spelling == "D" and after.kind in "([")
        or (token.kind in "/{" and re.fullmatch(r"d[^\W\d]\d*", after.spelling))
        for token, after in followed([line])
    )


def _with_index_derivatives(lines: Lines, declared: Roles, taken: Container[str | None]) -> Lines:
    """u_xx is a derivative of the unknown, while F_x, T_s and I_zz beside it are parameters."""

    def indexed(token: Token) -> re.Match[str] | None:
        return _INDEXED.fullmatch(token.spelling) if token.is_name() and token.spelling not in taken else None

    candidates = [(match, after) for token, after in followed(lines) if (match := indexed(token))]
    if not candidates:
        return lines
    names = {token.spelling for line in lines for token in line if token.is_name()}
    primed = {token.spelling for token, after in followed(lines) if after.kind == "primes"}
    called = {token.spelling for token, after in followed(lines) if after.kind in "(["}
    is_only_way = not _has_other_calculus(lines[0])

    def likelihood(match: re.Match[str], after: Token) -> tuple[bool, bool, bool, int]:
        stem, index, letter = match.groups()
        fits = declared.unknown in (None, stem) and declared.variable in (None, letter) and is_letter(stem)
        is_function = stem in called | primed or stem == declared.unknown
        is_plain = after.kind != "primes" and letter != stem
        if is_only_way:
            is_marked = is_function or len(index) > 1 or (letter in "xt" and stem in (*names, "u", "y"))
        else:
            is_marked = is_function and (len(index) > 1 or after.kind == "(")
        return fits and is_plain and is_marked, is_function, len(index) > 1 or letter in "xt", len(index)

    best = max(candidates, key=lambda candidate: likelihood(*candidate))
    if not likelihood(*best)[0]:
        return lines
    stem, _, variable = best[0].groups()

    def derivative(token: Token) -> list[Token]:
        head, _, index = token.spelling.rpartition("_")
        is_glued = is_latex(token.source) or head.removesuffix(stem) in (variable, *declared.parameters)
        if not (
            token.is_name() and token.spelling not in taken and (head == stem or (is_glued and head.endswith(stem)))
        ):
            return [token]
        if set(index) == {variable}:
            return [token.made(token.kind, head), token.made("primes", "'" * len(index))._replace(by=variable)]
        if set(index) <= {"x", "t", variable} or (len(index) > 1 and indexed(token)):
            raise UnsupportedError(
                f"{token.spelling} beside {best[0][0]} makes a partial differential equation, and only ordinary ones "
                f"are solved here; if it is a constant, give parameters={token.spelling!r}"
            )
        return [token]

    return [[new for token in line for new in derivative(token)] for line in lines]


def with_capitals(lines: Lines, declared: Roles, unknown: str | None) -> tuple[Lines, tuple[str, ...]]:
    """The statements with e for an E that is Euler's number, and those of E and I that are found to be parameters."""
    places = [(line, i) for line in lines for i, token in enumerate(line) if token.is_name() and token.spelling == "E"]
    if not places or "E" in (unknown, declared.variable, *declared.functions):
        return lines, ()

    def ahead(line: list[Token], start: int) -> list[str]:
        return [token.spelling for token in line[max(start, 0) : start + 4] if token.kind != "*"][:2]

    def is_base(line: list[Token], i: int) -> bool:
        exponent = line[i + 2 : i + 3] if i + 1 < len(line) and line[i + 1].kind == "^" else []
        return bool(exponent) and exponent[0].kind != "number"

    is_stiffness = unknown != "I" and any(
        not is_base(line, i)
        and (ahead(line, i) == ["E", "I"] or ["I", "E"] in (ahead(line, i - 1), ahead(line, i - 2)))
        for line, i in places
    )
    if is_stiffness:
        return lines, ("E", "I")
    if "E" in declared.parameters:
        return lines, ()
    if is_mathematica(lines[0]) or all(is_base(line, i) for line, i in places):
        euler = {line[i] for line, i in places}
        return [[token.made("letter", "e") if token in euler else token for token in line] for line in lines], ()
    is_sympy = any(token.spelling in ("Eq", "Derivative") for line in lines for token in line)
    if places[0][0] is lines[0] and not is_sympy and not any(is_base(line, i) for line, i in places):
        return lines, ("E",)
    line, i = places[0]
    raise line[i].error("E could be Euler's number or a parameter; write e for the number, or give parameters='E'")
