"""Which name is the unknown, and which the variable, where that is not declared."""

from collections.abc import Iterable, Iterator, Sequence

from categories import ParseError, UnsupportedError
from idalg.constants.conversions import FUNCTIONS
from idalg.equations.notation.calls import Clues
from idalg.equations.notation.derivatives import LEIBNIZ, LETTER_D, stem
from idalg.equations.notation.words import NUMBERS, is_letter
from idalg.equations.statements import Roles, Statement
from idalg.expr.tree import Expr
from idalg.special.smooth.ring import SPECIAL_FUNCTIONS

INTEGRALS = ("Int", "integral")
RESERVED = {*FUNCTIONS, *INTEGRALS, *NUMBERS, "D", "CRootOf"}
FREEABLE = ("D", "I", "e")  # reserved, unless they are declared or have primes


def named(trees: Iterable[Expr]) -> list[Expr]:
    """The names and the calls."""
    return [node for tree in trees for node in tree.walk() if node.kind in ("name", "call")]


def names_in(tree: Expr) -> set[str]:
    return {stem(node) for node in named([tree])}


def is_special(node: Expr) -> bool:
    return node.kind == "call" and node.spelling in SPECIAL_FUNCTIONS


def outside_integrands(trees: Iterable[Expr]) -> Iterator[Expr]:
    for node in trees:
        yield node
        yield from outside_integrands(node.children[1:][-2:] if node.spelling in INTEGRALS else node.children)


def named_arguments(unknown: str, trees: Iterable[Expr]) -> list[str]:
    """The names that the unknown is applied to, outside integrands."""
    calls = (node for node in outside_integrands(trees) if node.kind == "call" and stem(node) == unknown)
    arguments = (call.children[0] for call in calls)
    return [a.spelling for a in arguments if a.kind == "name" and a.spelling not in RESERVED]


def several_unknowns(names: Iterable[str]) -> UnsupportedError:
    return UnsupportedError(
        f"one unknown is read, not {' and '.join(sorted(names))}; write a product with *, name a given function "
        "with functions=, and write a system as BoundaryProblem(L, conditions) over a MatrixRing"
    )


def _last_letter(word: str, seen: set[str], valued: set[str], names: set[str]) -> str:
    """The unknown in a word with primes: the y of xy′, if the problem shows that y is a name of its own."""
    if word in valued and not any(word.endswith(name) for name in valued - {word}):
        return word
    endings = [name for name in seen if name != word and word.endswith(name) and is_letter(name)]
    if not endings and len(word) <= 3 and not is_letter(word):
        is_repeated = any(name != word and len(name) <= 3 and name.endswith(word[-1]) for name in names)
        endings = [word[-1]] if word[-1] in "uy" or is_repeated else []
    return max(endings, key=len, default=word)


def find_unknown(equation: Sequence[Expr], conditions: Sequence[Expr], clues: Clues, declared: Roles) -> str:
    taken = {*declared.parameters, *declared.functions, declared.variable, LETTER_D, LEIBNIZ}

    def is_free(node: Expr) -> bool:
        is_primed = stem(node) in FREEABLE and stem(node) != node.spelling
        return stem(node) not in taken and (is_primed or not (stem(node) in RESERVED or is_special(node)))

    everything = named([*equation, *conditions])
    nodes = list(filter(is_free, everything))
    names = {stem(node) for node in nodes}
    called = {stem(node) for node in nodes if node.kind == "call"}
    in_conditions = {stem(node) for node in named(conditions)}
    primed = {stem(node) for node in nodes if node.spelling.endswith("'")}
    primed = {_last_letter(word, primed | called, called & in_conditions, names) for word in primed}
    if primed & in_conditions:  # then the p of p′(x) is a given function
        primed &= in_conditions | {stem(node) for node in nodes if node.kind == "name"}
    if len(primed) > 1:
        raise several_unknowns(primed)
    if names & {"u", "y"}:
        called -= {"f", "g"}
    operands = (node.children[0] for node in everything if node.calls("D"))
    derived = ({stem(operand) for operand in operands if operand.kind in ("name", "call")} | {*clues.raised}) & names
    preferred = (primed, called - {"x", "t"}, derived & called, names & {"u"}, names & {"y"}, derived - {"t"})
    declared_otherwise = {stem(node) for node in everything if node.spelling.endswith("'")}  # an error names it later
    for candidates in (*preferred, names - {"x", "t"}, called, declared_otherwise):
        if len(candidates) == 1:
            return min(candidates)
    raise ParseError(
        "it is not clear which name is the unknown; write it with its argument, as in u(x), or give unknowns="
    )


def written_variable(clues: Clues, declared: str | None) -> str | None:
    """The variable that is declared, or that a derivative names."""
    variable = declared or next((clue.spelling for clue in clues.variables), None)
    for clue in clues.variables:
        if clue.spelling != variable:
            raise UnsupportedError(
                f"one variable is read, not {variable} and {clue.spelling}; partial differential equations are not "
                "solved here, and a constant that looks like a derivative is named with parameters="
            )
    return variable


def shown_variable(unknown: str, equation: Sequence[Expr], others: Sequence[Statement], clues: Clues) -> str | None:
    """The variable, if the problem shows one."""
    conditions = [side for statement in others if not statement.signs for side in statement.sides]
    nodes, points = named(equation), named_arguments(unknown, conditions)
    arguments = [name for name in named_arguments(unknown, equation) if name not in points]
    has_x = any(stem(node) == "x" for node in nodes)
    is_bare = any(node.kind == "name" and stem(node) == unknown for node in nodes)
    if arguments and not (has_x and is_bare and "t" not in arguments):  # in u' + u(a) = x, a is a point
        return next((name for name in arguments if name in ("x", "t")), arguments[0])
    has_t = any(stem(node) == "t" for node in outside_integrands(equation))
    if clues.dots and has_x and not has_t and unknown != "x":
        raise clues.dots[0].error(
            "a dot is the derivative by t, so x could be a parameter or the variable; give variable='t' or variable='x'"
        )
    bounded = {side.spelling for statement in others if statement.signs for side in statement.sides}
    is_in_time = bool(clues.dots) or ((has_t or "t" in bounded) and not has_x)
    if unknown == "x" or (is_in_time and "t" not in (unknown, *points)):
        return "t"
    return "x" if has_x or "x" in bounded else None
