"""``Expr`` to LaTeX."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from categories import LimitError
from idalg.expr.abbreviation import abbreviated
from idalg.expr.capitals import is_parameter
from idalg.expr.syntax import opened
from idalg.expr.tree import Expr, bottom_up
from idalg.expr.writing import digits, text_of

_GREEK = re.compile(
    "alpha|beta|gamma|delta|epsilon|zeta|eta|theta|iota|kappa|lambda|mu|nu|xi|pi|rho|sigma|tau|upsilon|phi|chi|psi"
    "|omega|Gamma|Delta|Theta|Lambda|Xi|Pi|Sigma|Upsilon|Phi|Psi|Omega"
)
_LATEX_NAMES = {"D": r"\partial", "Int": r"{\textstyle\int}", "E": r"\mathrm{E}", "I": "i"}
_LATEX_NAMES |= {name: f"\\{name}" for name in ("log", "sin", "cos", "tan", "sinh", "cosh")}
_ESCAPES = {c: f"\\{c}" for c in "_#$%&{}"} | {"\\": r"\backslash ", "^": r"\hat{\ }", "~": r"\sim ", " ": r"\ "}
_DEFINITE = r"{\int_"


def latex_literal(text: str) -> str:
    """Any text, upright, with the characters that LaTeX treats specially escaped."""
    return r"\mathrm{" + "".join(map(_escaped, text)) + "}"


def _escaped(character: str) -> str:
    if len(words := unicodedata.name(character, "").split()) == 4 and words[0] == "GREEK":
        return f"{{{latex_name(character)}}}"
    return _ESCAPES.get(character, character)


@lru_cache(maxsize=1024)
def latex_name(name: str) -> str:
    if name.endswith("'"):
        return latex_name(name.rstrip("'")) + name[len(name.rstrip("'")) :]
    if indexed := re.fullmatch(r"([^\W\d_]+)(?:_?(\d+)|_([^\W_]+))", name):
        return f"{latex_name(indexed[1])}_{{{indexed[2] or latex_name(indexed[3])}}}"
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


def _latex_product(node: Expr, parts: list[_Latex]) -> str:
    """Each divisor goes under the factors since the last one, and a leading number keeps its own fraction."""
    done: list[str] = []
    run: list[_Latex] = []
    sign = "-" if node.children[0].kind == "negative" else ""
    for place, (child, part) in enumerate(zip(node.children, parts, strict=True)):
        is_first = place == 0
        if is_first and sign:
            part = _Latex(part.text[1:], part.bare[1:])
        if child.kind == "divisor":
            above = run[0].bare if len(run) == 1 else r"\,".join(factor.text for factor in run) or done.pop()
            done.append(rf"\frac{{{above}}}{{{part.bare}}}")
            run = []
        else:
            run.append(part if child.kind not in ("number", "decimal") or is_first else _dotted(part))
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
    return latex_name(name) + _bracketed(arguments)


def _latex_sequence(node: Expr, parts: list[_Latex]) -> _Latex:
    if node.children and all(child.kind == "sequence" for child in node.children):
        matrix = r"\begin{pmatrix}" + r" \\ ".join(part.bare for part in parts) + r"\end{pmatrix}"
        return _Latex(matrix, matrix)
    return _Latex(rf"\left[{', '.join(part.text for part in parts)}\right]", " & ".join(part.text for part in parts))


def _typeset(node: Expr, parts: list[_Latex]) -> _Latex:
    match node.kind:
        case "number":
            text = digits(node.value)
        case "name":
            text = node.spelling if is_parameter(node) else latex_name(node.spelling)
        case "decimal" | "labelled":
            text = node.spelling
        case "text":  # it is no formula
            text = latex_literal(node.spelling)
        case "gap":
            note = rf"\underset{{{node.value}\text{{ {node.spelling}}}}}{{\cdots}}" if node.spelling else r"\cdots "
            text = note.join(part.text for part in parts) if parts else note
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
        case "tensor":
            text = r"\otimes ".join(part.text for part in parts)
        case "product":
            text = _latex_product(node, parts)
        case _:
            return parts[0]
    return _Latex(text, text)


def latex_of(expr: Expr) -> str:
    """The LaTeX of a formula; in a display, of its abbreviation."""
    try:
        return bottom_up(opened(abbreviated(expr)), _typeset, shares=True).text
    except LimitError:  # a user's text is nested too deeply to be parsed
        return latex_literal(text_of(expr))


def to_latex(text: str) -> str:
    """The LaTeX of a text that a person wrote. What is no formula is set literally."""
    return latex_of(Expr("text", (), text))
