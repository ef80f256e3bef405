"""A ring as the algebra of expressions. The reader knows no ring: it asks the parent for its names and functions.

Each part of a text is computed in the smallest ring that will do, in the tower from the rational numbers through the
constants up to the parent. So an exponent stays an integer in every characteristic, and ``Int(x)`` is a function.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Generic, cast

from categories import (
    AnElement,
    DomainError,
    Element,
    OperatorRings,
    Parent,
    TextFunction,
    UnsupportedError,
    brief,
    one_budget,
)
from idalg.expr.capitals import CAPITALS, is_parameter, is_unit
from idalg.expr.evaluation import Algebra, evaluate
from idalg.expr.printing import expr_of
from idalg.expr.syntax import error_at, opened, parse
from idalg.expr.tokens import canonical_name
from idalg.expr.tree import Expr, bottom_up, call, raised

if TYPE_CHECKING:
    from categories.interfaces import Operator, Operators

Value = Element | list["Value"]


@dataclass(frozen=True)
class OwnArguments:
    """A function of texts that takes its ``arity`` arguments as they are, lists included, and converts them itself."""

    call: TextFunction
    arity: int | None = None
    takes_nodes: bool = False  # it gets trees in place of values, since it has a variable of its own

    def __call__(self, *arguments: Value | Expr) -> Element:
        return self.call(*arguments)


def _unlabelled(node: Expr, children: list[Expr]) -> Expr:
    return children[0] if node.kind == "labelled" else node.with_children(children)


class Reader(Algebra[Value], Generic[AnElement]):
    """Reads texts and trees as elements of ``parent``.

    ``numbers`` is the field of the literals. ``functions`` maps names to what may be called, and ``absent`` maps names
    that mean something in other rings to the advice for this one.
    """

    def __init__(
        self, parent: Parent[AnElement], numbers: Parent, functions: dict[str, TextFunction], absent: dict[str, str]
    ) -> None:
        self.parent, self.numbers, self.absent = parent, numbers, absent
        self.tower = parent._tower()
        self.names: dict[str, Element] = {}
        self.functions = dict(functions)
        for ring in self.tower:
            self.names |= {canonical_name(n) if n.isidentifier() else n: g for n, g in ring.gens_dict().items()}
            self.functions |= ring._text_functions()
        # The generators that go by a formula, such as log(x) in a user's ring.
        formulas = (name for name in self.names if not name.isidentifier())
        self._formulas = {opened(Expr("text", (), name)): self.names[name] for name in formulas}

    @one_budget
    def read(self, formula: str | Expr) -> AnElement:
        return self.parent(evaluate(self.parse(formula) if isinstance(formula, str) else formula, self))

    def parse(self, text: str) -> Expr:
        operators = {name for name, value in self.names.items() if self.acts(value)}
        return parse(text, {*self.names, *self.absent, "e"} - {*operators, *self.functions})

    # The tower

    def _coefficients(self) -> Parent:
        return cast("Operators", self.parent).coefficient_ring() if self.parent in OperatorRings() else self.parent

    def _element(self, value: Value) -> Element:
        return self._coefficients()(value) if isinstance(value, list) else value

    def _level(self, value: Element) -> int:
        """The place in the tower of the first ring that holds the value; -1 for a literal that is in none yet."""
        parent = value.parent()
        if parent in self.tower:
            return self.tower.index(parent)
        if parent is self.numbers:
            return -1
        return next((i for i, ring in enumerate(self.tower) if ring.has_coerce_map_from(parent)), len(self.tower) - 1)

    def together(self, values: list[Element]) -> list[Element]:
        """The values in one ring."""
        if all(value.parent() is values[0].parent() for value in values):
            return values
        return list(map(self.tower[max(map(self._level, values))], values))

    def lifted(self, function: Callable[..., Element], values: list[Element]) -> Element:
        """``function`` of the values in the first ring of the tower where it exists."""
        rings = [ring for ring in self.tower[max(0, *map(self._level, values)) :] if ring not in OperatorRings()]
        refusal: DomainError | UnsupportedError | None = None
        for ring in rings or [self.parent]:
            try:
                return function(*map(ring, values))
            except (DomainError, UnsupportedError) as error:
                # What may exist in a smaller ring is not proved absent from a larger one.
                refusal = refusal if isinstance(refusal, UnsupportedError) else error
        assert refusal is not None
        raise refusal

    def _generator(self, formula: Callable[[], Expr]) -> Element | None:
        if not self._formulas:
            return None
        return self._formulas.get(opened(bottom_up(formula(), _unlabelled)))

    # The algebra

    def number(self, n: int) -> Element:
        return self.numbers(n)

    def is_name(self, spelling: str) -> bool:
        return spelling in self.names

    def acts(self, value: Value) -> bool:
        return not isinstance(value, list) and value.parent() in OperatorRings()

    def name(self, node: Expr) -> Element:
        name = node.spelling
        if name in CAPITALS and (is_unit(node) or is_parameter(node)):
            return self._capital(node)
        if name in self.names:
            return self.names[name]
        for ring in self.tower:
            if (indexed := ring._indexed_name(name)) is not None:
                return indexed
        if name in self.functions and name not in self.absent:
            raise error_at(node, f"the function {name} needs its argument in brackets, as in {name}(x)^2")
        raise self._unknown(node)

    def _capital(self, node: Expr) -> Element:
        """A capital that is known to be the imaginary unit, or a parameter, whatever the letter means here."""
        name = node.spelling
        owners = (ring for ring in self.tower if name in ring.variable_names() and ring not in OperatorRings())
        owner = next(owners, None)
        if owner is None and is_parameter(node):
            raise DomainError(f"{self.parent} lacks the parameter {name}")
        if owner is not None and not is_parameter(node) and "pi" in owner.gens_dict():
            return self.lifted(self.functions["sqrt"], [owner(-1)])
        return self.name(Expr("name", (), name))

    def _unknown(self, node: Expr) -> Exception:
        if node.spelling in self.absent:
            return DomainError(f"{node.spelling} is not in {self.parent}: {self.absent[node.spelling]}")
        known = f"its names are {', '.join(self.names)}" if self.names else "it has no names"
        reason = f"{self.parent} does not know {brief(node.spelling)}"
        if not node.source:  # the formula of an element of another ring
            return DomainError(f"{reason} ({known})")
        if len(node.spelling) > 1 and all(letter in self.names for letter in node.spelling):
            known = f"for a product write {'*'.join(node.spelling)}"
        return error_at(node, f"{reason} ({known})")

    def whole(self, node: Expr) -> Element | None:
        function = self.functions.get(node.spelling) if node.kind == "call" else None
        if isinstance(function, OwnArguments) and function.takes_nodes:
            return self._with_own_arguments(node, function, list(node.children))
        return None

    def _with_own_arguments(self, node: Expr, function: OwnArguments, arguments: list[Value] | list[Expr]) -> Element:
        if function.arity is not None and len(arguments) != function.arity:
            raise error_at(node, f"{node.spelling} takes {function.arity} argument{'s' * (function.arity != 1)}")
        return function(*arguments)

    def call(self, node: Expr, arguments: list[Value]) -> Element:
        name = node.spelling
        if name in self.names and self.acts(self.names[name]):
            if len(arguments) != 1 or self.acts(arguments[0]):
                raise error_at(node, f"{name}(...) applies {name} to one function; to compose write {name}*(...)")
            return cast("Operator", self.names[name])(self._coefficients()(arguments[0]))
        if name not in self.functions:
            raise self._unknown(node)
        function = self.functions[name]
        if isinstance(function, OwnArguments):
            return self._with_own_arguments(node, function, arguments)
        [argument, *others] = arguments
        if others or isinstance(argument, list):
            raise error_at(node, f"{name} takes one argument")
        generator = self._generator(lambda: call(name, expr_of(argument)))
        return self.lifted(function, [argument]) if generator is None else generator

    def sequence(self, node: Expr, entries: list[Value]) -> Value:
        return entries

    def negative(self, value: Value) -> Element:
        return -self._element(value)

    def sum(self, summands: list[Value]) -> Element:
        by_ring: dict[Parent, list[Element]] = {}
        for summand in map(self._element, summands):
            by_ring.setdefault(summand.parent(), []).append(summand)
        partial_sums = self.together([ring.sum(parts) for ring, parts in by_ring.items()])
        return partial_sums[0].parent().sum(partial_sums)

    def multiply(self, left: Value, right: Value) -> Element:
        left, right = self.together([self._element(left), self._element(right)])
        return left * right

    def divide(self, left: Value, right: Value) -> Element:
        left, right = self.together([self._element(left), self._element(right)])
        return left / right

    def power(self, base: Value, exponent: Value) -> Element:
        f, r = self._element(base), self._element(exponent)
        if r._as_integer() is not None:
            return f**r
        if r.parent() is not self.numbers:
            return self.lifted(pow, [f, r])
        generator = self._generator(lambda: raised(expr_of(f), expr_of(r)))
        return self.lifted(lambda lifted: lifted**r, [f]) if generator is None else generator
