"""SymPy's equations as the trees that ``BoundaryProblem.from_equations`` reads."""

from collections.abc import Iterator, Mapping, Sequence

import sympy
from sympy.core.function import AppliedUndef

from categories import DomainError, UnsupportedError, as_element, brief, refuse_inexact
from idalg.constants.conversions import FUNCTIONS
from idalg.equations.assumptions import require_harmless
from idalg.equations.classification import NAMED_CONSTANTS
from idalg.equations.reading import Reading
from idalg.equations.roles import RESERVED
from idalg.equations.statements import Formula, Roles, Statement
from idalg.expr.capitals import CAPITALS
from idalg.expr.hosts import Exportable
from idalg.expr.tokens import reads_as_name
from idalg.expr.tree import Expr, call, fresh_name, integer
from idalg.expr.writing import text_of
from idalg.interop.sympy.common import SymPyExpr, refuse_floats, shallow
from idalg.interop.sympy.principal import QUOTIENTS
from idalg.interop.sympy.symbols import distinct_names, name_of, named_objects, require_real_parameters
from idalg.interop.sympy.trees import Converter
from idalg.special.smooth.ring import SPECIAL_FUNCTIONS

Sides = tuple[SymPyExpr, SymPyExpr]


def _expression(value: object) -> SymPyExpr:
    if isinstance(value, bool | sympy.logic.boolalg.BooleanAtom):
        raise TypeError(f"an equation has already become {value}; write sympy.Eq(left, right), not left == right")
    if not isinstance(value, sympy.Basic):
        refuse_inexact(value)
        if isinstance(element := as_element(value), Exportable):
            value = element.to_sympy()
    if not isinstance(value, sympy.Expr) or value.is_Matrix:
        raise TypeError(f"an equation is a text, a scalar sympy.Eq, or an expression that is 0, not {brief(value)}")
    refuse_floats(value)
    return value.replace(lambda e: e.func.__name__ in QUOTIENTS and not isinstance(e, AppliedUndef), _quotient)


def _quotient(e: SymPyExpr) -> SymPyExpr:
    """tan and its kin by sines and cosines, which the rings with a basis know."""
    above, below = (getattr(sympy, f)(*e.args) if f else 1 for f in QUOTIENTS[e.func.__name__])
    return above / below


def _flattened(given: SymPyExpr) -> Iterator[str | Sides]:
    if isinstance(given, str):
        yield given
    elif isinstance(given, Mapping | sympy.Dict):
        yield from ((_expression(left), _expression(right)) for left, right in given.items())
    elif isinstance(given, list | tuple | sympy.Tuple):
        for item in given:
            yield from _flattened(item)
    elif isinstance(given, sympy.Equality):
        yield _expression(given.lhs), _expression(given.rhs)
    else:
        yield _expression(given), sympy.S.Zero


def _functions(sides: Sequence[SymPyExpr], inside: type | None = None) -> set[SymPyExpr]:
    whole = sympy.Tuple(*sides)
    parts = [whole] if inside is None else whole.atoms(inside)
    return {call.func for part in parts for call in part.atoms(AppliedUndef)}


def _unknown(equation: Sides, conditions: list[Sides]) -> SymPyExpr:
    """The call u(x) of the unknown in the equation."""
    functions = _functions(equation)
    constrained = functions & _functions([side for pair in conditions for side in pair])
    derived, integrated = _functions(equation, sympy.Derivative), _functions(equation, sympy.Integral)
    choices = (functions, constrained, constrained & derived, derived, set() if derived else integrated)
    found = next((choice for choice in choices if len(choice) == 1), None)
    if found is not None:
        whole = sympy.Tuple(*equation)
        calls = {c for c in whole.atoms(*found) if len(c.args) == 1 and c.args[0] in whole.free_symbols}
        differentiated = {c for c in calls if any(c.args[0] in d.variables for d in whole.atoms(sympy.Derivative))}
        if len(differentiated or calls) == 1:
            return (differentiated or calls).pop()
    raise DomainError(
        f"it is not clear what the unknown of {brief(equation[0] - equation[1])} is; it must be one function of one "
        "symbol, which you can name after the equation, as in from_equations(equation, u(x), conditions)"
    )


@shallow()
def read_equations(given: tuple[SymPyExpr, ...]) -> Reading:
    """Equations among which some are SymPy's. As for ``dsolve``, the unknown u(x) may follow the first."""
    items, unknown = list(given), None
    if len(items) > 1 and isinstance(second := items[1], AppliedUndef) and len(second.args) == 1:
        first = next(_flattened(items[0]), "")
        if not isinstance(first, str) and second.args[0].is_Symbol and sympy.Tuple(*first).has(second):
            unknown = items.pop(1)
    items = list(_flattened(items))
    pairs = [item for item in items if not isinstance(item, str)]
    if unknown is None and items and not isinstance(items[0], str):
        unknown = _unknown(pairs[0], pairs[1:])
    converter = _EquationConverter(sympy.Tuple(*(side for pair in pairs for side in pair)), unknown)
    statements = [item if isinstance(item, str) else converter.statement(item) for item in items]
    if unknown is None:
        return Reading(statements, roles=Roles(None, None, *converter.declared()))

    [x] = unknown.args
    for left, right in pairs[1:]:
        if x in (left - right).free_symbols and _functions([left, right]) - {unknown.func}:
            raise UnsupportedError(
                f"{brief(left)} = {brief(right)} is a second equation, and no condition; "
                "pose a system as BoundaryProblem(L, conditions) over a MatrixRing"
            )
    return Reading(statements, roles=Roles(converter.names[x], converter.names[unknown.func], *converter.declared()))


@shallow()
def given_formula(value: object, variable: str) -> Formula:
    """A right side or a value."""
    expression = _expression(value)
    converter = _EquationConverter(expression, None)
    require_real_parameters(expression, (named for named, name in converter.names.items() if name != variable))
    return Formula(converter.tree(expression), *converter.declared(), has_own_symbols=True)


def _is_usable(name: str, is_function: bool) -> bool:
    is_taken = name in (*RESERVED, *NAMED_CONSTANTS, "E") or (is_function and name in SPECIAL_FUNCTIONS)
    return name.isidentifier() and reads_as_name(name) and not is_taken


class _EquationConverter(Converter):
    def __init__(self, whole: SymPyExpr, unknown: SymPyExpr | None) -> None:
        self.u: SymPyExpr = None if unknown is None else unknown.func
        self.x: SymPyExpr = None if unknown is None else unknown.args[0]
        names = distinct_names(named for named in named_objects(whole) if named != self.u)
        for named, name in names.items():
            is_parameter = isinstance(named, sympy.Symbol) and named != self.x
            if is_parameter and name in CAPITALS:
                continue
            if not _is_usable(name, is_function=isinstance(named, type)):
                raise DomainError(f"the name {name} cannot be used in an equation here; replace it with subs()")
        if unknown is not None:
            require_real_parameters(whole, names.keys() - {self.x})
        if self.u:
            distinct_names(named for named in named_objects(whole) if isinstance(named, type))
            own = name_of(self.u) or ""
            require_harmless(own, must_be_real=False, is_rational=False)
            is_free = _is_usable(own, True) and own not in names.values()
            names[self.u] = str(own) if is_free else fresh_name(names.values(), "uy")  # no solution shows this name
        super().__init__(names)

    def declared(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The names of the symbols, and those of the functions."""
        symbols = tuple(name for named, name in self.names.items() if isinstance(named, sympy.Symbol))
        return symbols, tuple(name for name in self.names.values() if name not in symbols)

    def statement(self, sides: Sides) -> Statement:
        trees = tuple(map(self.tree, sides))
        if "D" in self.names.values() and any(node.calls("D") for tree in trees for node in tree.walk()):
            raise DomainError("a symbol D cannot stand beside this derivative; replace it with subs()")
        return Statement(" = ".join(map(text_of, trees)), trees)

    def number(self, e: SymPyExpr) -> Expr:
        """In the text of the problem, an I beside a parameter E or I would be a parameter too."""
        if e is sympy.I and not CAPITALS.isdisjoint(self.names.values()):
            return call("sqrt", integer(-1))
        return super().number(e)

    def operands(self, e: SymPyExpr) -> Sequence[SymPyExpr]:
        """In a sum, the highest derivative of the unknown comes first."""

        def rank(term: SymPyExpr) -> int:
            orders = [d.derivative_count for d in term.atoms(sympy.Derivative) if d.derivative_count.is_Integer]
            return -max(orders, default=0) if self.u and term.has(self.u) else 1

        if not e.is_Add:
            return e.as_ordered_factors()
        done = [d.expr.diff(*d.variable_count) if d.is_Derivative else d for d in e.as_ordered_terms()]
        return sorted((term for part in done for term in part.as_ordered_terms()), key=rank)

    def function(self, e: SymPyExpr) -> Expr:
        if (name := e.func.__name__) not in FUNCTIONS and name not in SPECIAL_FUNCTIONS:
            raise UnsupportedError(
                f"{name} is not known in equations; solve with an unspecified f(x), and replace it in the solution"
            )
        return super().function(e)

    def unspecified(self, e: SymPyExpr, order: int) -> Expr:
        """Primes mark the unknown, so another function of the variable is differentiated by D."""
        is_primed = self.u in (None, e.func) or e.args != (self.x,) or self.x in self.bound
        tree = super().unspecified(e, order if is_primed else 0)
        for _ in range(0 if is_primed else order):
            tree = call("D", tree)
        return tree
