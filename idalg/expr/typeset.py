"""Plain text to LaTeX and to Unicode. Both come from the syntax tree, so a ring only has to print plain text."""

import re
import unicodedata
from typing import Any, NamedTuple

from categories import LimitError, ParseError
from idalg.expr.abbreviation import abbreviated, displaying
from idalg.expr.sums import LONG, summands
from idalg.expr.syntax import Node, Visit, fold, parse
from idalg.expr.tokens import VERBATIM

_GREEK = re.compile(
    "alpha|beta|gamma|delta|epsilon|zeta|eta|theta|iota|kappa|lambda|mu|nu|xi|pi|rho|sigma|tau|upsilon|phi|chi|psi"
    "|omega|Gamma|Delta|Theta|Lambda|Xi|Pi|Sigma|Upsilon|Phi|Psi|Omega"
)
_LATEX_NAMES = {"D": r"\partial", "Int": r"{\textstyle\int}", "E": r"\mathrm{E}", "I": "i"}
_LATEX_NAMES |= {name: f"\\{name}" for name in ("log", "sin", "cos", "tan", "sinh", "cosh")}
_ESCAPES = {c: f"\\{c}" for c in "_#$%&{}"} | {"\\": r"\backslash ", "^": r"\hat{\ }", "~": r"\sim ", " ": r"\ "}
_DEFINITE = r"{\int_"
_INTEGER = re.compile(r"(?<![\w.])([0-9]+)(?![\w.])")
_MARK = "9753186420"  # with an index, a number that holds the place of another
_UNICODE = {"D": "∂", "Int": "∫", "pi": "π"}
_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


def latex_literal(text: str) -> str:
    """Any text, upright, with the characters that LaTeX treats specially escaped."""
    return r"\mathrm{" + "".join(map(_escaped, text)) + "}"


def _escaped(character: str) -> str:
    if len(words := unicodedata.name(character, "").split()) == 4 and words[0] == "GREEK":
        return f"{{{_latex_name(character)}}}"
    return _ESCAPES.get(character, character)


def _latex_name(name: str) -> str:
    if name.startswith(VERBATIM):
        return name.strip(VERBATIM)
    if name.endswith("'"):
        return _latex_name(name.rstrip("'")) + name[len(name.rstrip("'")) :]
    if indexed := re.fullmatch(r"([^\W\d_]+)(?:_?(\d+)|_([^\W_]+))", name):
        return f"{_latex_name(indexed[1])}_{{{indexed[2] or _latex_name(indexed[3])}}}"
    if len(name) == 1 and (words := unicodedata.name(name, "").split())[:1] == ["GREEK"]:
        letter = words[-1].lower().replace("lamda", "lambda")
        name = letter.capitalize() if "CAPITAL" in words else letter
    if _GREEK.fullmatch(name):
        return f"\\{name}"
    return _LATEX_NAMES.get(name) or (name if len(name) == 1 and name.isalpha() else latex_literal(name))


class _Latex(NamedTuple):
    text: str
    bare: str  # without the outer brackets, for where a fraction bar or an exponent does the grouping


def _bracketed(text: str) -> str:
    return rf"\left({text}\right)"


def _latex_product(node: Node, parts: list[_Latex]) -> str:
    """Each divisor goes under the factors since the last one, and a leading number keeps its own fraction."""
    done: list[str] = []
    run: list[_Latex] = []
    sign = "-" if node.children[0].kind == "negative" else ""
    for child, part in zip(node.children, parts, strict=True):
        if child is node.children[0] and sign:
            part = _Latex(part.text[1:], part.bare[1:])
        if child.kind == "divisor":
            above = run[0].bare if len(run) == 1 else r"\,".join(factor.text for factor in run) or done.pop()
            done.append(rf"\frac{{{above}}}{{{part.bare}}}")
            run = []
        else:
            run.append(part if child.kind != "number" or child is node.children[0] else _dotted(part))
    return sign + r"\,".join(done + [factor.text for factor in run])


def _dotted(part: _Latex) -> _Latex:
    return _Latex(rf"\cdot {part.text}", part.bare)


def _latex_call(name: str, parts: list[_Latex]) -> str:
    arguments = ", ".join(part.bare for part in parts)
    if name == "exp":
        return f"e^{{{arguments}}}"
    if name == "integral" and len(parts) == 4:
        integrand, variable, lower, upper = (part.text for part in parts)
        integrand = _bracketed(integrand) if " + " in integrand or " - " in integrand else integrand
        return rf"{{\int_{{{lower}}}^{{{upper}}} {integrand}\,\mathrm{{d}}{variable}}}"
    if name == "sqrt":
        return rf"\sqrt{{{arguments}}}"
    return _latex_name(name) + _bracketed(arguments)


def _latex_sequence(node: Node, parts: list[_Latex]) -> _Latex:
    if node.children and all(child.kind == "sequence" for child in node.children):
        matrix = r"\begin{pmatrix}" + r" \\ ".join(part.bare for part in parts) + r"\end{pmatrix}"
        return _Latex(matrix, matrix)
    return _Latex(rf"\left[{', '.join(part.text for part in parts)}\right]", " & ".join(part.text for part in parts))


def _visit_latex(node: Node) -> Visit[_Latex]:
    parts: list[_Latex] = []
    for child in node.children:
        parts.append((yield child))
    match node.kind:
        case "number":
            text = node.spelling
        case "name":
            text = _latex_name(node.spelling)
        case "call":
            pairs = zip(node.children, parts, strict=True)
            text = _latex_call(node.spelling, [_Latex(p.text, p.text) if c.kind == "sequence" else p for c, p in pairs])
        case "group":
            return _Latex(_bracketed(parts[0].text), parts[0].text)
        case "sequence":
            return _latex_sequence(node, parts)
        case "negative":
            return _Latex(f"-{parts[0].text}", f"-{parts[0].text}")
        case "power":
            base = parts[0].text
            text = f"{_bracketed(base) if base.startswith(('e^', _DEFINITE)) else base}^{{{parts[1].bare}}}"
        case "sum":
            signs = (" - " if child.kind == "subtrahend" else " + " for child in node.children[1:])
            text = parts[0].text + "".join(sign + part.text for sign, part in zip(signs, parts[1:], strict=True))
        case "product":
            text = _latex_product(node, parts)
        case _:
            return parts[0]
    return _Latex(text, text)


def _template(shape: tuple[str, ...]) -> str:
    """The LaTeX of these pieces with an integer between each two, as a format string."""
    text = shape[0] + "".join(f"{_MARK}{i:09}{piece}" for i, piece in enumerate(shape[1:]))
    escaped = fold(parse(text), _visit_latex).text.replace("{", "{{").replace("}", "}}")
    return re.sub(rf"{_MARK}([0-9]{{9}})", lambda mark: f"{{{int(mark[1])}}}", escaped)


def _long_sum_latex(text: str) -> str | None:
    """The terms of a long sum mostly differ only in their integers, so each shape is parsed once."""
    terms = summands(text) if len(text) >= LONG else None
    if terms is None:
        return None
    templates: dict[tuple[str, ...], str] = {}
    pieces: list[str] = []
    for is_subtracted, term in terms:
        parts = _INTEGER.split(f"-{term}" if is_subtracted and not pieces else term)
        if (shape := tuple(parts[::2])) not in templates:
            if any(_MARK in piece for piece in shape):
                return None
            templates[shape] = _template(shape)
        pieces += " - " if is_subtracted else " + ", templates[shape].format(*parts[1::2])
    return "".join(pieces[1:])


def to_latex(text: str) -> str:
    """The LaTeX of a formula in plain text. What is no formula is set literally."""
    text = abbreviated(text)
    try:
        return _long_sum_latex(text) or fold(parse(text), _visit_latex).text
    except (ParseError, LimitError):
        parts = text.split(VERBATIM)
        return "".join(part if i % 2 else latex_literal(part) for i, part in enumerate(parts))


def shown_latex(value: Any) -> str:
    """What a notebook shows for an object with ``_latex_``: the same, abbreviated if it is long."""
    with displaying():
        return f"$\\displaystyle {value._latex_()}$"


def to_unicode(text: str) -> str:
    """A formula in plain text with ∂, ∫, ·, − and raised exponents. It still reads back."""
    text = re.sub(r"\^(\d+)(?![\d.^])", lambda exponent: exponent[1].translate(_RAISED), text)
    text = re.sub(r"\b(D|Int|pi)(?![^\W⁰¹²³⁴⁵⁶⁷⁸⁹])", lambda name: _UNICODE[name[1]], text)
    return text.replace("*", "·").replace("-", "−")
