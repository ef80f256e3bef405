"""What each name in the equations is: the unknown, the variable, an unspecified function or a parameter."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from categories import DomainError, UnsupportedError
from idalg.equations.doubts import Guess, looks_like_product, require_imaginary, require_no_doubt
from idalg.equations.notation.derivatives import stem
from idalg.equations.notation.lists import DEPTH, too_deep
from idalg.equations.notation.texts import Parse, Texts
from idalg.equations.notation.words import GREEK
from idalg.equations.roles import (
    FREEABLE,
    INTEGRALS,
    RESERVED,
    find_unknown,
    is_special,
    named,
    named_arguments,
    outside_integrands,
    several_unknowns,
    shown_variable,
    written_variable,
)
from idalg.equations.roles import names_in as names_in
from idalg.equations.statements import Inequality, Roles, Statement
from idalg.expr.syntax import error_at
from idalg.expr.tree import Expr, bottom_up, name
from idalg.special.smooth.ring import SPECIAL_FUNCTIONS

_UNSPECIFIED = re.compile(rf"([^\W\d_]|{GREEK.pattern})_?\d*")
_NESTING = ("call", "group", "sequence", "negative", "power")
_INFINITIES = ("oo", "inf", "infinity")


def _depth(node: Expr, depths: list[int]) -> int:
    return max(depths, default=0) + (node.kind in _NESTING)


def _sides(statements: Iterable[Statement]) -> list[Expr]:
    return [side for statement in statements for side in statement.sides]


def _equations(parse: Parse) -> list[Statement]:
    """The equation and then its conditions."""
    statements = [statement for statement in parse.statements if not statement.signs]
    if not statements:
        raise TypeError('an equation is needed, and then its conditions, as in "u\' = u", "u(0) = 1"')
    if len(statements[0].sides) > 2:
        raise error_at(statements[0].sides[2], "give the equation alone, and put a comma before each condition")
    if any(bottom_up(tree, _depth) > DEPTH for tree in _sides(parse.statements)):
        raise too_deep()
    return statements


class Reading:
    """An equation and its conditions, with the role of each name. ``data`` are further formulas in those names.

    A text is parsed up to three times: to find the unknown, to find the variable, and with both known.
    """

    def __init__(self, given: Sequence[object], data: Sequence[Expr] = (), roles: Roles | None = None) -> None:
        self.declared = declared = roles or Roles()
        texts = Texts(given, declared)
        self.texts = tuple(item.text if isinstance(item, Statement) else str(item) for item in given)
        self.unknown = declared.unknown or self._find_unknown(texts.parse())
        shown = declared.variable or self._find_variable(texts.parse(self.unknown))
        self.variable = next((symbol for symbol in declared.parameters if symbol == (shown or "x")), shown or "x")
        parse = texts.parse(self.unknown, self.variable)
        written_variable(parse.clues, self.variable)
        if any(bottom_up(tree, _depth) > DEPTH for tree in data):
            raise too_deep()

        self._free = {stem(node) for node in outside_integrands(_sides(_equations(parse)))}
        settled = {*declared.parameters, *parse.capitals}
        self.given = list(map(self._with_arguments, parse.statements))
        self.statements = [statement for statement in self.given if not statement.signs]
        self.pairs = [pair for statement in self.statements for pair in pairwise(statement.sides)]
        self._read_inequalities()
        assumed = [side for a, b, _ in self.inequalities for side in (a, b)]
        assumed += [side for pair in self.unequal for side in pair]
        trees = [*_sides(self.statements), *assumed, *data]
        self.functions = sorted({*declared.functions, *self._find_functions(named(trees))} - {self.unknown})
        known = {*RESERVED, self.variable, self.unknown, *self.functions, *settled}
        found = {word for tree in trees for word in self._parameters(tree, known)}
        self.parameters = sorted((settled | found) - {self.variable})
        self._require_one_meaning(trees)
        self._require_no_doubt(found | {*parse.capitals} - {*declared.parameters}, is_shown=shown is not None)

    def _find_unknown(self, draft: Parse) -> str:
        equation, *conditions = _equations(draft)
        return find_unknown(equation.sides, _sides(conditions), draft.clues, self.declared)

    def _find_variable(self, draft: Parse) -> str | None:
        equation = _equations(draft)[0]
        others = [statement for statement in draft.statements if statement is not equation]
        return written_variable(draft.clues, None) or shown_variable(self.unknown, equation.sides, others, draft.clues)

    def _require_one_meaning(self, trees: list[Expr]) -> None:
        names = [self.variable, self.unknown, *self.parameters, *self.functions]
        for word in names:
            is_freed = word in FREEABLE and word in (self.unknown, *self.parameters)
            if names.count(word) > 1 or (word in RESERVED and not is_freed):
                raise DomainError(f"the name {word} would have two meanings in these equations; choose another")
        primed = {stem(node) for node in named(trees) if node.spelling.endswith("'")}
        if not primed <= {self.unknown, *self.functions}:
            raise several_unknowns({self.unknown, *primed} - {*self.functions})

    def _require_no_doubt(self, undeclared: set[str], is_shown: bool) -> None:
        equation, *conditions = self.statements
        values = (node for node in named(_sides(conditions)) if stem(node) == self.unknown)
        points = {word for value in values for word in names_in(value)}
        points |= {node.spelling for node in outside_integrands(_sides(conditions)) if node.kind == "name"}
        guess = Guess(self.unknown, self.variable, is_shown, undeclared, points)
        require_no_doubt(equation.sides, guess)
        if "I" not in (self.unknown, *self.parameters):
            require_imaginary(equation.sides, guess)

    def _with_arguments(self, statement: Statement) -> Statement:
        """A function that is declared may go without its argument, as the unknown may."""

        def completed(node: Expr, variable: str) -> Expr:
            if node.kind == "name" and stem(node) in self.declared.functions:
                return replace(node, kind="call", children=(name(variable),))
            children = [completed(child, variable) for child in node.children[node.spelling in INTEGRALS :]]
            if node.kind == "call" and node.spelling in INTEGRALS:
                children.insert(0, completed(node.children[0], self.dummy(node) or variable))
            return node.with_children(children)

        if not self.declared.functions:
            return statement
        return statement._replace(sides=tuple(completed(side, self.variable) for side in statement.sides))

    def _read_inequalities(self) -> None:
        self.inequalities: list[Inequality] = []  # among constants
        self.unequal: list[tuple[Expr, Expr]] = []
        self.ranges: list[Inequality] = []  # those with the variable, as in 0 < x < L
        for statement in self.given:
            for sign, (left, right) in zip(statement.signs, pairwise(statement.sides), strict=False):
                names = names_in(left) | names_in(right)
                if self.unknown in names:
                    raise UnsupportedError(f"an inequality may state something of parameters, not of {self.unknown}")
                if not names.isdisjoint(_INFINITIES) and self.variable not in names:
                    continue  # as in 0 < k < oo
                if sign != "!=":
                    smaller, larger = (left, right) if "<" in sign else (right, left)
                    found = self.ranges if self.variable in names else self.inequalities
                    found.append(Inequality(smaller, larger, "=" not in sign))
                elif self.variable not in names:
                    self.unequal.append((left, right))

    def names(self) -> set[str]:
        return {self.variable, self.unknown, *self.parameters, *self.functions}

    def roles(self) -> Roles:
        return Roles(self.variable, self.unknown, tuple(self.parameters), tuple(self.functions))

    def _find_functions(self, nodes: list[Expr]) -> list[str]:
        """The unspecified functions: letters that are applied to a variable, and never stand alone."""
        calls = (node for node in nodes if len(node.children) == 1 and not is_special(node))
        applied = ((stem(call), call.children[0]) for call in calls)
        called = {f for f, a in applied if a.kind == "name" and stem(a) in (self.variable, "t", "s")}
        others = {"E", self.unknown, *RESERVED, *(stem(node) for node in nodes if node.kind == "name")}
        return sorted(filter(_UNSPECIFIED.fullmatch, called - others))

    def dummy(self, integral: Expr) -> str | None:
        """The variable of an integral, if it names one: as its second of four arguments, or as in u(t)."""
        if len(integral.children) not in ((1,) if integral.spelling == "Int" else (3, 4)):
            raise error_at(integral, "write Int(f), integral(f, a, b) or integral(f, t, a, b)")
        if len(integral.children) == 4:
            word = integral.children[1]
            if word.kind != "name" or stem(word) in (*RESERVED, self.unknown):
                raise error_at(word, "the variable of integration must stand here")
            return word.spelling
        names = named_arguments(self.unknown, integral.children[:1])
        arguments = (node.children[0] for node in named(integral.children[:1]) if node.calls(self.unknown))
        differences = (a.children for a in arguments if a.kind == "sum" and a.children[0].is_name(self.variable))
        names += [terms[1].children[0].spelling for terms in differences if terms[1].kind == "subtrahend"]  # u(x - t)
        return next((word for word in names if word not in self._free or word in (self.variable, "t", "s")), None)

    def _parameters(self, node: Expr, known: set[str]) -> Iterator[str]:
        word, children = stem(node), node.children
        if node.kind == "sequence":
            raise error_at(node, "use round brackets")
        if word == "CRootOf":
            return
        if node.kind == "call" and word in INTEGRALS:
            yield from self._parameters(children[0], known | {self.dummy(node) or self.variable})
            children = children[1:][-2:]
        elif node.kind in ("name", "call") and not (word in known or is_special(node)):
            if reason := self._why_no_parameter(node):
                raise error_at(node, reason)
            yield word
        for child in children:
            yield from self._parameters(child, known)

    def _why_no_parameter(self, node: Expr) -> str | None:
        word = node.spelling
        if node.calls("abs") or node.calls("Abs"):
            return f"{word} is no function known here; write (f) or (-f) for |f|, by the sign of f in the interval"
        if node.kind == "call":
            return (
                f"{word} is no function known here; if it is a parameter, write {word}*(...); "
                f"an unspecified function is a letter with the variable, as in f({self.variable}); "
                f"or give parameters={word!r} or functions={word!r}"
            )
        if word in SPECIAL_FUNCTIONS and not GREEK.fullmatch(word):
            return f"the function {word} needs its argument in brackets"
        if word in ("t", "s") and word not in self._free:
            return f"to integrate over {word} write {self.unknown}({word}); for a parameter choose another name"
        return "points must be finite" if word in _INFINITIES else looks_like_product(word, self.unknown, self.variable)
