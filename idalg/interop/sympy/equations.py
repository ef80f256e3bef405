"""SymPy's equations as the trees that ``BoundaryProblem.from_equations`` reads."""

from collections.abc import Iterator, Mapping, Sequence

import sympy
from sympy.core.function import AppliedUndef

from categories import DomainError, UnsupportedError, as_element, brief, refuse_inexact
from idalg.constants.conversions import FUNCTIONS
from idalg.equations.reading import RESERVED, Reading
from idalg.equations.statements import Statement, parsed_statement
from idalg.expr.hosts import Exportable
from idalg.expr.tree import Expr, call, fresh_name
from idalg.expr.writing import text_of
from idalg.interop.sympy.common import SymPyExpr, refuse_floats
from idalg.interop.sympy.principal import QUOTIENTS
from idalg.interop.sympy.trees import Converter, named_objects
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
    statements = [parsed_statement(item) if isinstance(item, str) else converter.statement(item) for item in items]
    if unknown is None:
        return Reading(statements)

    [x] = unknown.args
    for left, right in pairs[1:]:
        if x in (left - right).free_symbols and _functions([left, right]) - {unknown.func}:
            raise UnsupportedError(
                f"{brief(left)} = {brief(right)} is a second equation, and no condition; "
                "pose a system as BoundaryProblem(L, conditions) over a MatrixRing"
            )
    # A pickle holds the texts alone, so the roles must be those that the formulas show.
    reading, u = Reading(statements), converter.names[unknown.func]
    if (reading.unknown, reading.variable) != (u, x.name):
        raise UnsupportedError(
            f"{brief(statements[0].text)} reads as an equation for {reading.unknown}({reading.variable}), "
            f"not {u}({x.name}); call the unknown u and the variable x"
        )
    return reading


def given_formula(value: object) -> Expr:
    """A right side or a value."""
    expression = _expression(value)
    return _EquationConverter(expression, None).tree(expression)


def _is_usable(name: str, is_function: bool) -> bool:
    return name.isidentifier() and name not in (*RESERVED, "E") and not (is_function and name in SPECIAL_FUNCTIONS)


class _EquationConverter(Converter):
    def __init__(self, whole: SymPyExpr, unknown: SymPyExpr | None) -> None:
        names = {named: named.name for named in named_objects(whole)}
        self.u = None if unknown is None else unknown.func
        if self.u and not (_is_usable(self.u.name, True) and list(names.values()).count(self.u.name) == 1):
            names[self.u] = fresh_name(names.values(), "uy")  # no solution shows this name
        for named, name in names.items():
            if not _is_usable(name, is_function=isinstance(named, type)):
                raise DomainError(f"the name {name} cannot be used in an equation here; replace it with subs()")
        super().__init__(names)

    def statement(self, sides: Sides) -> Statement:
        trees = tuple(map(self.tree, sides))
        return Statement(" = ".join(map(text_of, trees)), trees)

    def operands(self, e: SymPyExpr) -> Sequence[SymPyExpr]:
        """In a sum, the highest derivative of the unknown comes first."""

        def rank(term: SymPyExpr) -> int:
            orders = [d.derivative_count for d in term.atoms(sympy.Derivative) if d.derivative_count.is_Integer]
            return -max(orders, default=0) if self.u and term.has(self.u) else 1

        if not e.is_Add:
            return e.as_ordered_factors()
        done = [d.expr.diff(*d.variable_count) if d.is_Derivative else d for d in e.as_ordered_terms()]
        return sorted((term for part in done for term in part.as_ordered_terms()), key=rank)

    def power(self, e: SymPyExpr) -> Expr:
        is_root = not e.exp.is_Integer and e.base.free_symbols and e.base.is_polynomial()
        if is_root and any(m > 1 for _, m in sympy.sqf_list(e.base)[1]):
            raise UnsupportedError(f"the branch of {brief(e)} depends on a sign; simplify it with positive symbols")
        return super().power(e)

    def function(self, e: SymPyExpr) -> Expr:
        if (name := e.func.__name__) not in FUNCTIONS and name not in SPECIAL_FUNCTIONS:
            raise UnsupportedError(
                f"{name} is not known in equations; solve with an unspecified f(x), and replace it in the solution"
            )
        return super().function(e)

    def unspecified(self, e: SymPyExpr, order: int) -> Expr:
        """Primes mark the unknown, so another function is differentiated by D."""
        is_primed = self.u in (None, e.func) or e.args[0] in self.bound
        tree = super().unspecified(e, order if is_primed else 0)
        for _ in range(0 if is_primed else order):
            tree = call("D", tree)
        return tree
