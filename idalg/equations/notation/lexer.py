"""A text as tokens. Unicode and LaTeX are reduced to the signs of plain text, and each token keeps its place."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from categories import ParseError
from idalg.equations.notation.words import PLACES, SEPARATORS, is_greek, known_function
from idalg.expr.tokens import FRACTIONS, RAISED, SIGNS, canonical_name, parse_error


class Token(NamedTuple):
    """The ``kind`` of a sign is its plain spelling.

    The other kinds are number, name, letter (a name that is never split), primes, frac, root, int, at, in, and break
    (a line end or a wide space, where a statement may end).
    """

    kind: str
    spelling: str
    source: str
    position: int
    end: int
    by: str = ""  # for primes: the variable that the notation names, or a full stop for Newton's dots

    def is_name(self) -> bool:
        return self.kind in ("name", "letter")

    def made(self, kind: str, spelling: str = "") -> "Token":
        """Another token in the place of this one."""
        return self._replace(kind=kind, spelling=spelling or kind)

    def error(self, reason: str) -> ParseError:
        return parse_error(self.source, self.position, reason)


OPENING = {"(": ")", "[": "]", "{": "}"}
CLOSING = (")", "]", "}")
RELATIONS = ("=", "<", "<=", ">", ">=", "!=")
OPERAND_ENDS = ("number", "name", "letter", "primes", *CLOSING)

_PLAIN = {spelling: spellings[0] for spellings in SIGNS.values() for spelling in spellings}
_PLAIN |= {sign: sign for sign in (*RELATIONS, *"{}|;:._", "..", ":=", "->", "/.", "@@")}
_PLAIN |= {"==": "=", "＝": "=", "≡": "=", "⩵": "=", "\uf431": "=", "≤": "<=", "⩽": "<=", "≦": "<=", "≥": ">="}
_PLAIN |= {"⩾": ">=", "≧": ">=", "≠": "!=", "<>": "!=", "&&": ";", "∧": ";", "，": ",", "；": ";", "∈": "in", "∣": "|"}
_PLAIN |= {"∫": "int", "√": "root", "→": "->", "—": "-", "\u2062": "*", "&": "break", "\n": "break", "\r": "break"}
_PLAIN |= {".*": "*", "./": "/", ".^": "^"}
_PRIMES = dict.fromkeys("'′’‘´`ʹʹʼʻ‵＇ˊ΄", 1) | dict.fromkeys('"″”“ʺ‶＂˝', 2) | {"‴": 3, "‷": 3, "⁗": 4}
_DOTS = {"\u0307": 1, "˙": 1, "\u0308": 2, "¨": 2, "\u20db": 3, "\u20dc": 4}
_LOWERED = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₒₓₕₖₗₘₙₚₛₜᵢᵣᵤᵥ"
_SYMBOLS = {"∂": "∂", "ⅆ": "ⅆ", "∞": "oo", "%e": "e", "%pi": "pi", "%i": "I", "ℯ": "e", "ⅇ": "e", "ⅈ": "I"}
_COMMANDS = {
    **dict.fromkeys(("frac", "dfrac", "tfrac", "cfrac"), "frac"),
    **dict.fromkeys(("cdot", "times", "ast"), "*"),
    **dict.fromkeys(("le", "leq", "leqslant"), "<="),
    **dict.fromkeys(("ge", "geq", "geqslant"), ">="),
    **dict.fromkeys(("quad", "qquad", "newline", "cr", "\\", "[", "]", "(", ")"), "break"),
    **dict.fromkeys(("vert", "lvert", "rvert", "mid"), "|"),
    "ne": "!=",
    "neq": "!=",
    "lt": "<",
    "gt": ">",
    "equiv": "=",
    "div": "/",
    "in": "in",
    "land": ";",
    "wedge": ";",
    "sqrt": "root",
    "int": "int",
    "{": "{",
    "}": "}",
    "lbrace": "{",
    "rbrace": "}",
    "lbrack": "[",
    "rbrack": "]",
}
_COMMAND_NAMES = {"partial": "∂", "infty": "oo", "pi": "pi", "ell": "l", "hbar": "hbar", "dd": "ⅆ"}
_ADVICE = {
    "!": "write the factorial as a number",
    "%": "write a percentage as in 5/100, and a comment after #",
    "±": "give one problem for each sign",
    "\\pm": "give one problem for each sign",
    "\\over": r"write \frac{a}{b}",
}

_LETTER = rf"[^\W\d_{RAISED}{FRACTIONS}{''.join(_PRIMES)}ℯⅇⅈⅆ]"
_PRIME = rf"(?:[{''.join(_PRIMES)}]|\\prime(?![a-zA-Z]))"
_SPACE = r"""
      (?P<space>(?:[^\S\n\r]|[\ufeff\u200b\u2060\u2061])+ | \#[^\n\r]*
        | \(\*.*?\*\) | /\*.*?\*/ | (?<![\w)'])'(?=(?:diff|integrate|at)\b)
        | \\[,;:!\ \n] | \\(?:tag|label|hspace)\*?\{[^{}]*\}
        | \\(?:left(?!\s*\.)|right(?!\s*(?:\.|\|\s*_))|substack|[bB]igg?[lrm]?
            |(?:display|text)style|(?:no)?limits|nonumber|notag|rm)(?![a-zA-Z]))
"""
_TOKEN = rf"""
    | (?P<repeat>\$(?=\s*\d+\s*[,)\]]))
    | (?P<break>\$ | \\begin\{{(?:array|alignat\*?)\}}\{{[^{{}}]*\}} | \\(?:begin|end)\{{\w+\*?\}} | \\\\\[\d\w*\]
        | \\eqno)
    | (?P<unseen>\\(?:left|right)\s*\. | \\right(?=\s*\|))
    | (?P<primes>\^\s*\{{\s*(?:{_PRIME}\s*)+\}} | \^?{_PRIME}+)
    | (?P<dotted>\\(?P<ds>d{{1,4}})ot(?![a-zA-Z])\s*(?P<brace>\{{\s*)?
        (?P<under>\\[a-zA-Z]+|{_LETTER})(?(brace)(?P<index>_\w)?\s*\}}))
    | (?P<upright>\\(?:text(?:rm|it|normal)?|math(?:rm|it)|operatorname|mbox)
        (?:\s*\{{(?P<words>[^{{}}]*)\}} | \s+(?P<single>[a-zA-Z])))
    | (?P<command>\\\[[A-Za-z]+\] | \\(?:[a-zA-Z]+|.))
    | (?P<number>(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:(?:[eE]|\*\^)[-+]?[0-9]+(?!\.?[0-9]))?)
    | (?P<symbol>%(?:e|pi|i)\b | [∂ⅆ∞ℯⅇⅈ])
    | (?P<raised>[{RAISED}]+)
    | (?P<fraction>[{FRACTIONS}])
    | (?P<dots>[{"".join(_DOTS)}])
    | (?P<sign>{"|".join(map(re.escape, sorted(_PLAIN, key=len, reverse=True)))})
"""
_NEXT = re.compile(_SPACE + _TOKEN, re.VERBOSE | re.DOTALL)
_NAME = re.compile(rf"(?:{_LETTER}|_)(?:{_LETTER}|\d|_(?![{{\\]))*")
_LATEX_NAME = re.compile(rf"{_LETTER}(?:{_LETTER}|\d)*")
_LATEX_SPACE = re.compile(r"~|%[^\n\r]*")
_COMMENT = re.compile(r"(?<!\S)%(?!(?:e|pi|i)\b)(?=[%\s]*[^\W\d]{2})[^\n\r]*")  # and no percentage
_LATEX_INDEX = re.compile(r"[0-9]+|([^\W\d_])\1*")
_ESCAPED = re.compile(r"\f(?=rac)|\t(?=(?:heta|au|imes|ext|anh?|frac)\b)|\r(?=(?:ho|ight)\b)|\v(?=ar)|[\a\b]")
_LOWERED_RUN = re.compile(f"[{_LOWERED}]+")
_PHRASE = re.compile(
    r"(?:(?:with |subject to )?(?:the )?(?:initial|boundary) (?:condition|value)s?:?"
    r"|subject to|(?:such|so|given) that|for all|s\.t\.|[a-z]+)(?=\s|$)"
)
_INTERVAL = re.compile(r"[\s$]*(?:\\left)?[([][^=,\n]{1,80},")
_RANGE = re.compile(r"[^=,;\n]{1,80}(?:[<>≤≥⩽⩾∈]|\\(?:[lg][et]|in\b)| in )")
_PLACE = re.compile(r"\s+\w+\s*=")
_USUAL_PLACE = re.compile(r"\s+[xt]\s*=")


def is_latex(text: str) -> bool:
    """Whether letters side by side are a product, as in TeX. One who writes * does not mean that."""
    return bool(re.search(r"\\[^[]|[_^]\{|^\s*\$", text)) and not re.search(r"\*(?![{}])", text)


def tokens(text: str) -> list[Token]:
    if escape := _ESCAPED.search(text):
        raise parse_error(
            text, escape.start(), r'a backslash was lost; give LaTeX as a raw string, r"\frac{du}{dx} = u"'
        )
    found: list[Token] = []
    position, latex = 0, is_latex(text)
    while position < len(text):
        read, position = _next(text, position, found[-1].kind if found else ";", latex)
        found += read
    return found


def _next(text: str, start: int, before: str, latex: bool) -> tuple[Sequence[Token], int]:
    """The tokens that begin here, after one of the kind ``before``, and where they end."""

    def token(end: int, kind: str, spelling: str = "") -> Token:
        return Token(kind, spelling or kind, text, start, end)

    if before in ("int", "|", "letter") and (match := _LOWERED_RUN.match(text, start)):
        return _script(token(match.end(), "_"), match[0]), match.end()
    if before == "_" and latex and (match := _LATEX_INDEX.match(text, start)):
        return [token(match.end(), "number" if match[0][0].isdigit() else "letter", match[0])], match.end()
    if (match := _PHRASE.match(text, start)) and (kind := _connective(match, before)):
        return [token(match.end(), kind, match[0])], match.end()
    if match := (_LATEX_SPACE if latex else _COMMENT).match(text, start):
        return [], match.end()
    is_index = text[start] == "_" and before in ("int", "|", *OPERAND_ENDS)
    if not is_index and (match := (_LATEX_NAME if latex else _NAME).match(text, start)):
        return _word(token(match.end(), "name", match[0])), match.end()
    if (match := _NEXT.match(text, start)) is None:
        raise _unexpected(token(start + 1, text[start]))
    return _spelled(token(match.end(), match.lastgroup or "", match[0]), match, before), match.end()


def _connective(match: re.Match[str], before: str) -> str | None:
    """A word is no name where it stands between spaces, in the place of an operator."""
    text, word = match.string, match[0]
    if before not in (*OPERAND_ENDS, ",", ";", "break", ".") or text[match.start() - 1 : match.start()].strip(
        " \t\n\r,$"
    ):
        return None
    if not re.match(r"\s*[^\s=*/^+,)]", text[match.end() : match.end() + 80]):
        return None
    if word in PLACES:
        return "at" if _PLACE.match(text, match.end()) else None
    if word == "for" and before in OPERAND_ENDS and _USUAL_PLACE.match(text, match.end()):
        return "at"
    if word in ("in", "on") and _INTERVAL.match(text, match.end()):
        return "in"
    if word == "on" and not _RANGE.match(text, match.end()):
        return None
    return ";" if word in SEPARATORS or not word.isalpha() else None


def _word(token: Token) -> list[Token]:
    """A name; a dot over its last letter is taken off."""
    word = re.sub("(?<=.)[ₓₜ]+$", lambda index: f"_{index[0]}", token.spelling)
    letters = unicodedata.normalize("NFD", word)
    mark = letters[-1]
    if mark not in _DOTS:
        return [token.made("name", canonical_name(word))]
    return [token.made("name", canonical_name(letters[:-1])), _dots(token, _DOTS[mark])]


def _dots(token: Token, count: int) -> Token:
    return token.made("primes", "'" * count)._replace(by=".")


def _script(mark: Token, characters: str) -> list[Token]:
    """Raised or lowered characters, as in TeX."""
    found = [mark, mark.made("{")]
    for piece in re.findall(r"\d+|.", unicodedata.normalize("NFKC", characters)):
        kind = "number" if piece.isdigit() else "letter" if piece.isalpha() else _PLAIN.get(piece, piece)
        found.append(mark.made(kind, piece))
    return [*found, mark.made("}")]


def _spelled(token: Token, match: re.Match[str], before: str) -> list[Token]:
    spelling = token.spelling
    match token.kind:
        case "space":
            return []
        case "sign":
            return [token.made(_PLAIN[spelling], spelling)]
        case "repeat":
            return [token.made("$")]
        case "unseen":
            return [token.made("{" if "left" in spelling else "}")]
        case "number":
            return [_number(token)]
        case "symbol":
            return [token.made("letter", _SYMBOLS[spelling])]
        case "primes":
            count = spelling.count("\\prime") + sum(_PRIMES.get(mark, 0) for mark in spelling)
            return [token.made("primes", "'" * count)]
        case "dots":
            return [_dots(token, _DOTS[spelling])]
        case "raised":
            return _script(token.made("^"), spelling)
        case "fraction":
            above, below = unicodedata.normalize("NFKC", spelling).split("⁄")
            if before == "number":
                raise token.error(f"an operator is missing before {spelling}")
            return [token.made("frac"), token.made("number", above), token.made("number", below)]
        case "dotted":
            under = token.made("letter", match["under"])
            [letter] = _command(under) if under.spelling.startswith("\\") else [under]
            return [letter.made(letter.kind, letter.spelling + (match["index"] or "")), _dots(token, len(match["ds"]))]
        case "upright":
            words = match["single"] or match["words"]
            return _upright(token, words.replace("\\", " ").replace("~", " ").strip())
        case "command":
            return _command(token)
    return [token]


def _number(token: Token) -> Token:
    spelling = token.spelling.replace("*^", "e").lower()
    if re.fullmatch(r"(?!1e)\d+e\d+", spelling) and token.source[token.end : token.end + 1].isalpha():
        raise token.error("this can be read in two ways, as 2e3x could be 2000*x or 2*e^(3*x); write the one you mean")
    return token.made("number", spelling)


def _command(token: Token) -> list[Token]:
    word = token.spelling[1:]
    if len(word) > 2 and word.startswith("["):  # Mathematica's \[Omega]
        word = word[1:-1].lower() if not word.startswith("[Capital") else word[8:-1]
    if word in _COMMANDS:
        return [token.made(_COMMANDS[word])]
    if word in _COMMAND_NAMES:
        return [token.made("letter", _COMMAND_NAMES[word])]
    if is_greek(letter := word.removeprefix("var")):
        return [token.made("letter", letter)]
    if known_function(word):
        return [token.made("letter", word)]
    raise _unexpected(token)


def _upright(token: Token, words: str) -> list[Token]:
    phrase = words.strip(",;: ")
    if phrase in ("in", "on") and _INTERVAL.match(token.source, token.end):
        return [token.made("in")]
    if phrase in PLACES:
        return [token.made("at", phrase)]
    if phrase in SEPARATORS or (" " in phrase and _PHRASE.fullmatch(phrase)) or phrase == "s.t.":
        return [token.made(";", phrase)]
    if phrase in ("", "."):
        return [token.made("break")]
    if not _NAME.fullmatch(words):
        raise token.error("these words are no part of an equation; leave them out, or put them after %")
    return [token.made("letter", {"d": "ⅆ", "i": "I"}.get(words, words))]


def _unexpected(token: Token) -> ParseError:
    if token.spelling.startswith("\\"):
        advice = _ADVICE.get(token.spelling, "write this part as plain text")
        return token.error(f"the command {token.spelling} is not read; {advice}")
    advice = f": {_ADVICE[token.spelling]}" if token.spelling in _ADVICE else ""
    return token.error(f"unexpected character {token.spelling!r}{advice}")


def closing(found: Sequence[Token], start: int) -> int:
    """The place of the bracket that closes the one at ``start``."""
    depth = 0
    for place in range(start, len(found)):
        depth += (found[place].kind in OPENING) - (found[place].kind in CLOSING)
        if depth == 0:
            return place
    raise found[start].error("a bracket is not closed")
