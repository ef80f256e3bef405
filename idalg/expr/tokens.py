"""Text to tokens: the spellings that people type and paste, reduced to one each."""

import re
import unicodedata
from collections.abc import Container, Iterator
from itertools import accumulate

from categories import ParseError

Token = tuple[str, str, int]  # kind, spelling, position

SIGNS = {
    "_PLUS": ["+", "＋"],
    "_MINUS": ["-", "−", "–", "‐", "‑", "－"],
    "_TIMES": ["*", "·", "⋅", "×", "∗", "∙", "∘"],
    "_OVER": ["/", "÷", "∕", "⁄"],
    "_TENSOR": ["@", "⊗"],
    "_POWER": ["^", "**"],
    "_OPEN": ["(", "（"],
    "_CLOSE": [")", "）"],
    "_OPEN_LIST": ["["],
    "_CLOSE_LIST": ["]"],
    "_COMMA": [","],
}
_KINDS = {spelling: kind for kind, spellings in SIGNS.items() for spelling in spellings}
_SYMBOLS = {"∂": "D", "∫": "Int", "π": "pi", "ℯ": "e", "ⅇ": "e", "ⅈ": "I", "√": "sqrt"}
_PRIMES = {"′": "'", "’": "'", "´": "'", "″": "''", "‴": "'''", "⁗": "''''"}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
RAISED = f"{_SUPERSCRIPTS}⁺⁻⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴬᴮᴰᴱᴳᴴᴵᴶᴷᴸᴹᴺᴼᴾᴿᵀᵁⱽᵂᵝᵞᵟᶿᵠᵡ"
FRACTIONS = "½⅓⅔¼¾⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"
_RAISED_ORDER = rf"⁽([{_SUPERSCRIPTS}]{{1,2}})⁾"
_LETTER = rf"[^\W{RAISED}{FRACTIONS}ℯⅇⅈ]"

_TOKEN = re.compile(
    rf"""
      (?P<space>[\s\ufeff\u200b\u2060]+)
    | (?P<sign>\*\*|[{re.escape("".join(_KINDS))}])
    | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+][0-9]+|e[0-9]+(?![0-9.]*{_LETTER}))?)
    | (?P<name>(?:(?!\d){_LETTER}+|[∂∫ℯⅇⅈ√])(?:{_RAISED_ORDER})?['{"".join(_PRIMES)}]*)
    | (?P<primes>(?<=\))['{"".join(_PRIMES)}]+)
    | (?P<superscript>[{RAISED}]+)
    | (?P<fraction>[{FRACTIONS}])
    | (?P<other>.)
    """,
    re.VERBOSE | re.DOTALL,
)
_HINTS = {
    "=": "give one expression, not an equation",
    "{": "use round brackets",
    "\\": "LaTeX is not read; write log(x), Int, D and so on",
    "!": "write the factorial as a number",
}


def parse_error(text: str, position: int, reason: str) -> ParseError:
    """The error that shows the place in the text."""
    start = max(position - 40, 0)
    before = ("..." if start else "") + text[start:position]
    after = text[position : position + 40] + ("..." if position + 40 < len(text) else "")
    shown = "".join(character if character.isprintable() else " " for character in before + after)
    return ParseError(f"{reason}, at character {position + 1}:\n  {shown}\n  {' ' * len(before)}^")


def canonical_name(spelling: str) -> str:
    """The one spelling of a name: ``∂`` is ``D``, ``u″`` and ``u⁽²⁾`` are ``u''``, and ``𝑥`` is ``x``."""
    if spelling.isascii():
        return spelling
    spelling = re.sub(_RAISED_ORDER, lambda order: "'" * int(unicodedata.normalize("NFKC", order[1])), spelling)
    stem = spelling.rstrip("'" + "".join(_PRIMES))
    primes = "".join(_PRIMES.get(prime, prime) for prime in spelling[len(stem) :])
    stem = _SYMBOLS.get(stem) or unicodedata.normalize("NFKC", stem)
    return _SYMBOLS.get(stem, stem) + primes


def reads_as_name(spelling: str) -> bool:
    match = _TOKEN.match(spelling)
    return match is not None and match.lastgroup == "name" and match.end() == len(spelling)


def _spelled(text: str) -> Iterator[Token]:
    for match in _TOKEN.finditer(text):
        group, spelling, position = match.lastgroup, match.group(), match.start()
        if group == "sign":
            yield _KINDS[spelling], spelling, position
        elif group == "number":
            yield "NUMBER", spelling, position
        elif group == "name":
            yield "NAME", canonical_name(spelling), position
        elif group == "primes":
            yield "PRIMES", canonical_name(spelling), position
        elif group in ("superscript", "fraction"):
            # Each raised letter is a factor of its own.
            plain = re.sub(r"([^\W\d])", r" \1 ", unicodedata.normalize("NFKC", spelling))
            yield from ((kind, s, position) for kind, s, _ in _spelled(f"{'^' * (group == 'superscript')}({plain})"))
        elif group == "other":
            hint = f": {_HINTS[spelling]}" if spelling in _HINTS else ""
            raise parse_error(text, position, f"unexpected character {spelling!r}{hint}")


def _differentiate_bracket(result: list[Token], primes: Token, text: str) -> None:
    """Make D(…) of the bracket that the tokens end with, once for each prime."""
    depths = accumulate((kind == "_CLOSE") - (kind == "_OPEN") for kind, _, _ in reversed(result))
    start = len(result) - next((count for count, depth in enumerate(depths, 1) if depth == 0), 0)
    position = result[start][2] if start < len(result) else None
    before = next((kind for kind, _, _ in reversed(result[:start]) if kind not in ("_PLUS", "_MINUS")), None)
    if position is None or before == "_POWER" or re.search(r"[^\W\d][\w']*$", text[max(position - 80, 0) : position]):
        raise parse_error(text, primes[2], "it is not clear what this prime differentiates; write D(...)")
    if start and result[start - 1][0] == "CALLEE":  # a factor after all, as in k (x u')'
        result[start - 1 : start] = [("NAME", *result[start - 1][1:]), ("_BESIDE", "(", position)]
        start += 1
    order = len(primes[1])
    result[start : start + 1] = [("CALLEE", "D", position), ("_OPEN", "(", position)] * order
    result += [("_CLOSE", ")", primes[2])] * (order - 1)


def tokens(text: str, plain_names: Container[str]) -> list[Token]:
    """The tokens, with ``_BESIDE`` where a product has no sign.

    A name before a bracket is a ``CALLEE``, unless it is one of ``plain_names``, as in ``x(1 + x)``. A bracket with
    a prime is a call of ``D``.
    """
    result: list[Token] = []
    for token in _spelled(text):
        kind, spelling, position = token
        if kind == "PRIMES":
            _differentiate_bracket(result, token, text)
            continue
        if result and result[-1][0] in ("NUMBER", "NAME", "_CLOSE"):
            last_kind, last, last_position = result[-1]
            if kind == "NUMBER" or (last_kind == "NUMBER" and kind == "_OPEN" and text[position] in FRACTIONS):
                raise parse_error(text, position, f"an operator is missing before {text[position : position + 10]}")
            if kind == "_OPEN" and last_kind == "NAME" and last not in plain_names:
                result[-1] = ("CALLEE", last, last_position)
            elif kind in ("NAME", "_OPEN"):
                result.append(("_BESIDE", spelling, position))
        result.append(token)
    return result
