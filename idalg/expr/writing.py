"""``Expr`` to plain text that reads back, in ASCII and in mathematical symbols."""

import re
from typing import SupportsInt

import gmpy2

from categories import require_within
from idalg.expr.tree import Expr, bottom_up

_SIGNS = {"subtrahend": " - ", "divisor": "/", "neighbour": " "}
_UNICODE = {"D": "∂", "Int": "∫", "pi": "π"}
_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


def digits(number: SupportsInt) -> str:
    """An integer of any length in decimal; Python's own ``str`` refuses long ones."""
    n = int(number)
    if -(10**18) < n < 10**18:
        return str(n)
    require_within("bits", 2.5 * n.bit_length(), "the text of this number")  # a byte for each digit
    return gmpy2.mpz(n).digits()


def _written(node: Expr, parts: list[str]) -> str:
    match node.kind:
        case "number":
            return digits(node.value)
        case "name" | "decimal" | "text":
            return node.spelling
        case "power":
            return f"{parts[0]}^{parts[1]}"
        case "sum" | "product":
            plain = " + " if node.kind == "sum" else "*"
            pairs = zip(node.children[1:], parts[1:], strict=True)
            return parts[0] + "".join([_SIGNS.get(child.kind, plain) + part for child, part in pairs])
        case "tensor":
            return "@".join(parts)
        case "call" | "group":
            return f"{node.spelling}({', '.join(parts)})"
        case "sequence":
            return f"[{', '.join(parts)}]"
        case "negative":
            return f"-{parts[0]}"
        case "gap":
            note = f"<{node.value} {node.spelling}>" if node.spelling else "..."
            return note.join(parts) if parts else note
    return parts[0]


def text_of(expr: Expr) -> str:
    return bottom_up(expr, _written, shares=True)


def in_symbols(text: str) -> str:
    """A finished text, respelled with ∂, ∫, ·, − and raised exponents. It still reads back."""
    text = re.sub(r"\^(\d+)(?![\d.^])", lambda exponent: exponent[1].translate(_RAISED), text.replace("**", "^"))
    text = re.sub(r"\b(D|Int|pi)(?![^\W⁰¹²³⁴⁵⁶⁷⁸⁹])", lambda name: _UNICODE[name[1]], text)
    return text.replace("*", "·").replace("-", "−")
