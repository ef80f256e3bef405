"""Names that would be taken for parameters, and could well be something else. Each is refused with both readings."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from idalg.equations.notation.derivatives import stem
from idalg.equations.notation.words import PREFIX_FUNCTIONS, is_greek, is_letter
from idalg.equations.roles import named, names_in, outside_integrands
from idalg.expr.syntax import error_at
from idalg.expr.tree import Expr, parts, ungrouped

_RADII = ("r", "z")
_COORDINATES = (*_RADII, "s", "rho", "ρ", "xi", "ξ", "theta", "θ")
_ANGLES = ("theta", "θ", "omega", "ω")
_ELECTRIC = ("V", "v", "Q", "q")


class Guess(NamedTuple):
    unknown: str
    variable: str
    is_shown: bool  # whether the problem shows its variable, or x is only the custom
    undeclared: set[str]  # the parameters
    points: set[str]  # the names in the conditions, which are constants


def looks_like_product(name: str, unknown: str, variable: str) -> str | None:
    """Why this word is no parameter, anywhere in a problem."""
    if power := re.fullmatch(rf"e(\d*{re.escape(variable)})", name):
        return f"{name} could be a power or a parameter; write e^({power[1]}), or give parameters={name!r}"
    if not name.isalpha() or is_greek(name) or not (name.endswith(unknown) or variable in (name[0], name[-1])):
        return None
    ending = unknown if name.endswith(unknown) else variable
    return (
        _product_or_name(name, name.removesuffix(ending), ending)
        if name.endswith(ending)
        else _product_or_name(name, name[0], name[1:])
    )


def _product_or_name(name: str, left: str, right: str) -> str:
    return (
        f"{name} could be the product {left}*{right} or one parameter; "
        f"write the product with *, or give parameters={name!r}"
    )


def require_no_doubt(equation: Sequence[Expr], guess: Guess) -> None:
    nodes = [node for side in equation for node in side.walk()]
    highest = max(_order(side, guess.unknown) for side in equation)
    constants = guess.points | {*_written_as_constants(equation, guess.unknown)}
    has_bare_unknown = any(node.kind == "name" and stem(node) == guess.unknown for node in nodes)
    for node in outside_integrands(equation):
        if has_bare_unknown and node.source and node.calls(guess.unknown) and _is_doubtful_point(node, guess):
            u, x = guess.unknown, guess.variable
            raise error_at(
                node, f"this could be a product or a value of {u}; write {u}*(...), or give every other {u} its ({x})"
            )
    for node in nodes:
        is_typed = node.kind == "name" and node.source and node.spelling in guess.undeclared - constants
        if is_typed and (reason := _doubt(node.spelling, guess, highest)):
            raise error_at(node, reason)
        if node.kind == "power" and (base := node.children[0]).source and base.spelling in guess.undeclared:
            is_exponential = guess.variable in names_in(node.children[1]) and base.spelling.endswith("e")
            if is_exponential and is_letter(base.spelling[:-1]):
                raise error_at(base, _product_or_name(base.spelling, base.spelling[:-1], "e"))
    if not guess.is_shown:
        for node in _placed_as_coordinates(equation, guess.unknown):
            if node.source and (name := node.spelling) in guess.undeclared - guess.points:
                raise error_at(
                    node,
                    f"{name} could be the variable, or a parameter beside the variable {guess.variable}; "
                    f"give variable={name!r} or parameters={name!r}",
                )


def _is_doubtful_point(value: Expr, guess: Guess) -> bool:
    """As in N′ = N(b − d), where the bracket is more likely a factor than a point."""
    names = names_in(point := value.children[0])
    return point.kind == "sum" and guess.variable not in names and not names <= guess.points


def _written_as_constants(equation: Sequence[Expr], unknown: str) -> Iterator[str]:
    """Words that end in t, where the signs show a name. One who meant k·t·u would not write kt*u."""
    terms = (term for side in equation for term in parts(side, "sum") if _order(term, unknown) >= 0)
    names = (factor.spelling for term in terms for factor in _signed_factors(term) if factor.kind == "name")
    return (name for name in names if re.fullmatch("[A-Za-z]t|cost", name))


def _signed_factors(term: Expr) -> Iterator[Expr]:
    """The factors and divisors of a term, unless some stand side by side."""
    if term.kind in ("subtrahend", "negative", "divisor", "product"):
        if all(child.kind != "neighbour" for child in term.children):
            for child in term.children:
                yield from _signed_factors(child)
    else:
        yield term


def _doubt(name: str, guess: Guess, order: int) -> str | None:
    unknown, variable, head = guess.unknown, guess.variable, name[:-1]
    if name == f"{unknown}_{variable}" and order > 1:
        return f"{name} could be a derivative or a parameter; write primes for the one, or give parameters={name!r}"
    if re.fullmatch(f"{re.escape(variable)}[2-9]", name) and guess.undeclared.isdisjoint((f"{head}0", f"{head}1")):
        return f"{name} could be a power or a parameter; write {head}^{name[-1]}, or give parameters={name!r}"
    if head[-1:].isdigit() and name[-1] in (unknown, variable):
        return _product_or_name(name, head, name[-1])
    if name.endswith("t") and not head.endswith("_"):
        is_argument = any(head.startswith(function) and len(head) <= len(function) + 1 for function in PREFIX_FUNCTIONS)
        is_angle = is_letter(head) and not head[0].isascii() and head[0] not in "Δδ"
        if is_angle or (not guess.is_shown and (is_argument or (is_letter(head) and head not in "Δδd"))):
            return (
                _product_or_name(name, head, "t")
                if not is_argument
                else (f"{name} could be a function of t or a parameter; write brackets, or give parameters={name!r}")
            )
    return None


def _order(tree: Expr, unknown: str) -> int:
    """The most primes on the unknown, or −1 where it does not occur."""
    return max((node.spelling.count("'") for node in named([tree]) if stem(node) == unknown), default=-1)


def _placed_as_coordinates(equation: Sequence[Expr], unknown: str) -> Iterator[Expr]:
    """The letters that stand as r does in (r·u′)′, r·u″, u′/r or sin(r), and as z does in u″ = z."""

    def letters(tree: Expr, among: Sequence[str]) -> list[Expr]:
        return [node for node in tree.walk() if node.kind == "name" and node.spelling in among]

    highest = max(_order(side, unknown) for side in equation)
    for side in equation:
        for node in side.walk():
            order = _order(node, unknown) if node.kind in ("call", "product") else -1
            if node.calls("D"):
                yield from letters(node, _COORDINATES)
            elif node.kind == "call" and order < 0 and node.spelling not in ("sqrt", "CRootOf"):
                yield from letters(node, _RADII)
            elif node.kind == "product" and highest >= 2 and order >= 1:
                for factor in node.children:
                    if factor.kind == "divisor" and order < highest:
                        yield from letters(factor, _COORDINATES[:-2])
                    elif order == highest and _order(factor, unknown) < 0 and unknown not in _ANGLES:  # m·r²·θ″
                        yield from letters(factor, _RADII)
        for term in parts(ungrouped(side), "sum"):
            if _order(term, unknown) < 0:
                yield from letters(term, ("z",))


def require_imaginary(equation: Sequence[Expr], guess: Guess) -> None:
    """I is the imaginary unit, unless it stands beside a modulus E, or as an inertia or a current would."""
    highest = max(_order(side, guess.unknown) for side in equation)
    for term in (term for side in equation for term in parts(side, "sum")):
        order = _order(term, guess.unknown)
        is_inertia = guess.unknown in _ANGLES and order == highest
        is_current = guess.unknown in _ELECTRIC and order < 0
        if "E" in guess.undeclared or (guess.undeclared and (is_inertia or is_current)):
            for node in named([term]):
                if node.is_name("I") and node.source[node.position : node.position + 1] == "I":
                    reason = "I could be the imaginary unit or a parameter; write sqrt(-1), or give parameters='I'"
                    raise error_at(node, reason)
