"""SymPy's symbols and undefined functions as names, and back. A symbol is an object, of which the name is one part."""

from collections.abc import Iterable

import sympy
from sympy.core.function import AppliedUndef, UndefinedFunction
from sympy.holonomic import DifferentialOperator, DifferentialOperators, HolonomicFunction

from categories import DomainError, Parent, UnsupportedError, brief
from categories.names import HostName
from idalg.equations.assumptions import require_harmless
from idalg.expr.tokens import canonical_name
from idalg.interop.sympy.common import SymPyExpr


def name_of(symbol: SymPyExpr) -> str | None:
    """The name for a symbol or an undefined function. It is a bare text if that says all."""
    data: dict[str, object]
    if isinstance(symbol, UndefinedFunction):
        data = {"kind": "Function", "assumptions": {k: v for k, v in symbol._kwargs.items() if isinstance(v, int)}}
    elif isinstance(symbol, sympy.Symbol):
        data = {"kind": "Symbol", "assumptions": dict(symbol.assumptions0)}
        if data["assumptions"] == {"commutative": True}:
            data["assumptions"] = {}
        if symbol.is_Dummy:
            data |= {"kind": "Dummy", "index": int(symbol.dummy_index)}
    else:
        return None
    text = canonical_name(symbol.name)
    is_bare = text == symbol.name and text.isidentifier() and not data["assumptions"] and "index" not in data
    return text if is_bare else HostName(text, {"name": symbol.name, **data})


def generator_name(symbol: SymPyExpr) -> str | None:
    """The name for a symbol that is given to a ring, where any function of it may be formed."""
    name = name_of(symbol)
    require_harmless(name or "", must_be_real=True, is_rational=False)
    return name


def _object_for(name: HostName) -> SymPyExpr:
    text, kind, assumptions = (name.data[key] for key in ("name", "kind", "assumptions"))
    if kind == "Dummy":
        return sympy.Dummy(text, dummy_index=name.data.get("index"), **assumptions)
    return (sympy.Function if kind == "Function" else sympy.Symbol)(text, **assumptions)


def named_objects(expression: SymPyExpr) -> list[SymPyExpr]:
    """The free symbols and the undefined functions, in a fixed order. Each needs a name."""
    functions = {application.func for application in expression.atoms(AppliedUndef)}
    for symbol in expression.free_symbols:
        if not isinstance(symbol, sympy.Symbol):
            raise UnsupportedError(f"{brief(symbol)} cannot be read; replace it by a Symbol, with subs()")
    return sorted([*expression.free_symbols, *functions], key=lambda named: named.name)


def distinct_names(objects: Iterable[SymPyExpr]) -> dict[SymPyExpr, str]:
    names = {named: name_of(named) or "" for named in objects}
    seen: set[str] = set()
    for name in names.values():
        if name in seen:
            raise DomainError(f"two different symbols are called {name}; rename one, or identify them, with subs()")
        seen.add(name)
    return names


def require_real_parameters(expression: SymPyExpr, parameters: Iterable[SymPyExpr]) -> None:
    """A bare symbol is complex in SymPy. Refuse the forms that would be simplified because it is real here."""
    radicands = [power.base for power in expression.atoms(sympy.Pow) if not power.exp.is_Integer]
    arguments = [*radicands, *(logarithm.args[0] for logarithm in expression.atoms(sympy.log))]
    exponentials = [f for argument in arguments for f in sympy.Mul.make_args(argument) if isinstance(f, sympy.exp)]
    parts = sympy.Tuple(*exponentials, *expression.atoms(sympy.re, sympy.im, sympy.conjugate)).free_symbols
    for symbol in parameters:
        if symbol in parts and not symbol.is_real:
            raise UnsupportedError(
                f"{brief(expression)} depends on whether {symbol} is real, as parameters here are; "
                f"use Symbol({symbol.name!r}, real=True), or in Sage domain='real'"
            )


def in_own_symbols(result: SymPyExpr, ring: Parent, given: Iterable[object] = ()) -> SymPyExpr:
    """A result in bare symbols, with those for which the names of the ring stand, or else the ``given`` ones."""
    objects = {text: _object_for(name) for text, name in ring._host_names.items()}
    chosen = [item for entry in given for item in (entry if isinstance(entry, list | tuple | set) else [entry])]
    for item in chosen:
        if not (isinstance(item, UndefinedFunction) or (isinstance(item, sympy.Symbol) and item.is_commutative)):
            raise TypeError(f"to_sympy takes SymPy's commuting symbols and undefined functions, not {brief(item)}")
    objects |= {name: named for named, name in distinct_names(chosen).items()}
    return _renamed(result, objects) if objects else result


def _renamed(value: SymPyExpr, objects: dict[str, SymPyExpr]) -> SymPyExpr:
    if isinstance(value, HolonomicFunction):
        return HolonomicFunction(*_renamed([value.annihilator, value.x, value.x0, value.y0], objects))
    if isinstance(value, DifferentialOperator):
        old = value.parent.base
        domain = sympy.QQ.frac_field(*_renamed(list(old.dom.symbols), objects)) if old.dom.is_Composite else old.dom
        new = domain.old_poly_ring(*_renamed(list(old.gens), objects))
        coefficients = [new.from_sympy(_renamed(old.to_sympy(a), objects)) for a in value.listofpoly]
        return DifferentialOperator(coefficients, DifferentialOperators(new, value.parent.gen_symbol)[0])
    if isinstance(value, list):
        return [_renamed(entry, objects) for entry in value]
    if isinstance(value, dict):
        return {key: _renamed(entry, objects) for key, entry in value.items()}
    if isinstance(value, sympy.Poly):
        return sympy.Poly(*_renamed([value.as_expr(), value.gen], objects), domain=value.domain)
    value = sympy.sympify(value, strict=True)
    for text, named in objects.items():
        if isinstance(named, UndefinedFunction):
            value = value.replace(sympy.Function(str(text)), named)
    return value.xreplace({sympy.Symbol(str(t)): s for t, s in objects.items() if isinstance(s, sympy.Symbol)})
