"""SymPy equations to the texts that ``BoundaryProblem.from_equations`` reads."""

from collections.abc import Iterator, Mapping
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from categories import DomainError, IdalgError, UnsupportedError, as_element, brief, refuse_inexact
from idalg.calculus.boundary.equations import INTEGRALS, Equations
from idalg.constants.conversions import FUNCTIONS
from idalg.expr.tree import fresh_name
from idalg.expr.writing import digits
from idalg.interop.sympy.algebraic import root_text
from idalg.interop.sympy.common import refuse_floats
from idalg.interop.sympy.principal import QUOTIENTS
from idalg.special.smooth.table import KNOWN

_RESERVED = {*FUNCTIONS, *INTEGRALS, "pi", "e", "I", "D", "E", "CRootOf"}
_NUMBERS = {sympy.pi: "pi", sympy.E: "exp(1)", sympy.I: "I"}
_SUM, _PRODUCT, _POWER, _ATOM = range(4)


def _expression(value: Any) -> Any:
    if isinstance(value, bool | sympy.logic.boolalg.BooleanAtom):
        raise TypeError(f"an equation has already become {value}; write sympy.Eq(left, right), not left == right")
    if not isinstance(value, sympy.Basic):
        refuse_inexact(value)
        if (element := as_element(value)) is not None:
            value = element.to_sympy()
    if not isinstance(value, sympy.Expr) or value.is_Matrix:
        raise TypeError(f"an equation is a text, a scalar sympy.Eq, or an expression that is 0, not {brief(value)}")
    refuse_floats(value)
    return value


def _flattened(given: Any) -> Iterator[Any]:
    """Texts, and pairs of sides."""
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


def _functions(sides: Any, inside: Any = None) -> set[Any]:
    whole = sympy.Tuple(*sides)
    parts = [whole] if inside is None else whole.atoms(inside)
    return {call.func for part in parts for call in part.atoms(AppliedUndef)}


def _unknown(equation: Any, conditions: list[Any]) -> Any:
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


def equation_texts(given: tuple[Any, ...]) -> tuple[str, ...]:
    """One text for each equation. As for ``dsolve``, the unknown u(x) may follow the first."""
    items, unknown = list(given), None
    if len(items) > 1 and isinstance(second := items[1], AppliedUndef) and len(second.args) == 1:
        first = next(_flattened(items[0]), "")
        if not isinstance(first, str) and second.args[0].is_Symbol and sympy.Tuple(*first).has(second):
            unknown = items.pop(1)
    items = list(_flattened(items))
    pairs = [item for item in items if not isinstance(item, str)]
    if unknown is None and items and not isinstance(items[0], str):
        unknown = _unknown(pairs[0], pairs[1:])
    if unknown is not None:
        _refuse_systems(pairs[1:], unknown)
    writer = _Writer(sympy.Tuple(*(side for pair in pairs for side in pair)), unknown)
    texts = tuple(item if isinstance(item, str) else " = ".join(map(writer.text, item)) for item in items)
    if unknown is not None:
        _require_same_reading(texts, writer.unknown_name, unknown.args[0].name)
    return texts


def _refuse_systems(conditions: list[Any], unknown: Any) -> None:
    for left, right in conditions:
        if unknown.args[0] in (left - right).free_symbols and _functions([left, right]) - {unknown.func}:
            raise UnsupportedError(
                f"{brief(left)} = {brief(right)} is a second equation, and no condition; "
                "pose a system as BoundaryProblem(L, conditions) over a MatrixRing"
            )


def _require_same_reading(texts: tuple[str, ...], unknown: str, variable: str) -> None:
    try:
        read = Equations(texts)
    except IdalgError:
        return  # the caller reads them again, and reports this
    if (read.unknown, read.variable) != (unknown, variable):
        raise UnsupportedError(
            f"{brief(texts[0])} reads as an equation for {read.unknown}({read.variable}), not {unknown}({variable}); "
            "call the unknown u and the variable x"
        )


def expression_text(expression: Any) -> str:
    return _Writer(_expression(expression), None).text(expression)


class _Writer:
    def __init__(self, whole: Any, unknown: Any) -> None:
        symbols = {symbol.name for symbol in whole.free_symbols}
        self.taken = symbols | {call.name for call in whole.atoms(AppliedUndef)}
        self.unknown = None if unknown is None else unknown.func
        self.unknown_name = "" if unknown is None else unknown.name
        is_usable = self.unknown_name.isidentifier() and self.unknown_name not in {*_RESERVED, *KNOWN, *symbols}
        if unknown is not None and not is_usable:  # no solution shows this name
            self.unknown_name = fresh_name(self.taken, "uy")
            self.taken.add(self.unknown_name)
        self.bound: dict[Any, str] = {}

    def text(self, e: Any, least: int = _SUM) -> str:
        """The text, in brackets unless it binds as tightly as ``least``."""
        text, strength = self.written(e)
        return text if strength >= least else f"({text})"

    def with_bound(self, e: Any, texts: dict[Any, str]) -> str:
        outer, self.bound = self.bound, self.bound | texts
        text = self.text(e)
        self.bound = outer
        return text

    def rank(self, term: Any) -> int:
        """The highest derivative of the unknown comes first."""
        if self.unknown is None or not term.has(self.unknown):
            return 1
        return -max(
            (int(d.derivative_count) for d in term.atoms(sympy.Derivative) if d.derivative_count.is_Integer), default=0
        )

    def name(self, name: str) -> str:
        if not name.isidentifier() or name in _RESERVED:
            raise DomainError(f"the name {name} cannot be used in an equation here; replace it with subs()")
        return name

    def written(self, e: Any) -> tuple[str, int]:
        if e in self.bound or e in _NUMBERS:
            return self.bound.get(e) or _NUMBERS[e], _ATOM
        if e.is_Symbol:
            return self.name(e.name), _ATOM
        if e.is_Add:
            first, *rest = map(self.text, sorted(e.as_ordered_terms(), key=self.rank))
            return first + "".join(f" - {term[1:]}" if term[0] == "-" else f" + {term}" for term in rest), _SUM
        if (e.is_Rational or e.is_Mul) and e.as_coeff_Mul()[0].is_negative:
            return f"-{self.text(-e, _PRODUCT)}", _SUM
        if e.is_Rational:
            return (digits(e.p), _ATOM) if e.q == 1 else (f"{digits(e.p)}/{digits(e.q)}", _PRODUCT)
        if e.is_Mul or (e.is_Pow and e.exp.is_Rational and e.exp < 0):
            factors = e.as_ordered_factors()
            below = [a for a in factors if a.is_Pow and a.exp.is_Rational and a.exp < 0]
            top = "*".join(self.text(a, _PRODUCT) for a in factors if a not in below) or "1"
            return top + "".join(f"/{self.text(a.base**-a.exp, _POWER)}" for a in below), _PRODUCT
        if e.is_Pow:
            return self.power(e)
        if isinstance(e, sympy.Subs):
            points = {x: self.text(a, _ATOM) for x, a in zip(e.variables, e.point, strict=True)}
            is_value = isinstance(e.expr, sympy.Derivative) and isinstance(e.expr.expr, AppliedUndef)
            text = self.with_bound(e.expr, points)
            return text if is_value else f"({text})", _ATOM
        if isinstance(e, sympy.Derivative):
            return self.derivative(e)
        if isinstance(e, sympy.Integral):
            return self.integral(e), _ATOM
        if isinstance(e, sympy.CRootOf) and e.is_real:
            return root_text(e), _ATOM
        if e.func.__name__ in QUOTIENTS:
            return "/".join(f"{f}({self.text(e.args[0])})" if f else "1" for f in QUOTIENTS[e.func.__name__]), _PRODUCT
        if isinstance(e, sympy.Function) and (name := self.callee(e)) and len(e.args) == 1:
            return f"{name}({self.text(e.args[0])})", _ATOM
        raise UnsupportedError(
            f"{brief(e)} cannot be read in an equation; points must be finite, and functions have one argument"
        )

    def callee(self, e: Any) -> str:
        name = type(e).__name__
        if e.func == self.unknown:
            return self.unknown_name
        if isinstance(e, AppliedUndef):
            if name in KNOWN:
                raise DomainError(f"{name} names a known function here; give the unspecified one another name")
            return self.name(name)
        if name not in FUNCTIONS and name not in KNOWN:
            raise UnsupportedError(
                f"{name} is not known in equations; solve with an unspecified f(x), and replace it in the solution"
            )
        return name

    def power(self, e: Any) -> tuple[str, int]:
        is_root = not e.exp.is_Integer and e.base.free_symbols and e.base.is_polynomial()
        if is_root and any(m > 1 for _, m in sympy.sqf_list(e.base)[1]):
            raise UnsupportedError(f"the branch of {brief(e)} depends on a sign; simplify it with positive symbols")
        if e.exp == sympy.S.Half:
            return f"sqrt({self.text(e.base)})", _ATOM
        return f"{self.text(e.base, _ATOM)}^{self.text(e.exp, _ATOM)}", _POWER

    def derivative(self, e: Any) -> tuple[str, int]:
        call = e.expr
        if not all(n.is_Integer for _, n in e.variable_count):
            raise UnsupportedError(f"the order of {brief(e)} must be a number")
        if isinstance(call, AppliedUndef) and len(call.args) == 1 and set(e.variables) == set(call.args):
            order, argument = int(e.derivative_count), self.text(call.args[0])
            if self.unknown in (None, call.func) or call.args[0] in self.bound:
                return self.callee(call) + "'" * order + f"({argument})", _ATOM
            return "D(" * order + self.text(call) + ")" * order, _ATOM
        if (done := call.diff(*e.variables)) == e:
            raise UnsupportedError(f"{brief(e)} cannot be read; only ordinary differential equations are solved here")
        return self.written(done)

    def integral(self, e: Any) -> str:
        *inner, (t, *limits) = e.limits
        if len(limits) != 2:
            raise DomainError(f"{brief(e)} leaves a constant open; give both limits, as in Integral(u(t), (t, 0, x))")
        name = fresh_name(self.taken | set(self.bound.values()))
        integrand = self.with_bound(sympy.Integral(e.function, *inner) if inner else e.function, {t: name})
        return f"integral({integrand}, {name}, {', '.join(map(self.text, limits))})"
