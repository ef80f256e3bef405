"""Numbers that SymPy cannot look into, and the constructors that keep them so.

SymPy's constructors settle √(c²), log(c) or asin(sin(c)) by a few digits of c, and so may be wrong. Here the value of
a function is no number to SymPy, and its only fact is a sign that a ball has proved. Any other number that would get
SymPy's attention, as an argument or under a root, is wrapped likewise unless it is *plain*: a rational or a named
number, a rational power of one, exp of a real number, or a small sum such as 2 − √3, which SymPy has in its tables.
"""

from functools import cache, lru_cache, partial
from types import new_class
from typing import Any, Self

import sympy as sp
from sympy.core.evalf import pure_complex

from categories import LimitError

Formula = Any  # an expression of SymPy, which has no types to check against

_INVERSES = {"asin": (sp.sin, sp.cos), "acos": (sp.sin, sp.cos), "atan": (sp.tan, sp.cot)}
_AREAS = {"asinh": sp.sinh, "acosh": sp.cosh, "atanh": sp.tanh}


def _sign(constant: Formula) -> int | None:
    from idalg.special.smooth.balls import sign  # the values of formulas rest on this module

    return sign(constant)


class Held(sp.Function):
    """A call that SymPy neither rewrites nor evaluates."""

    is_number, is_commutative = False, True

    def __new__(cls, *arguments: Formula, **options: bool) -> Self:
        return super().__new__(cls, *arguments, evaluate=False)

    def _eval_evalf(self, bits: int) -> None:
        return None

    def _eval_conjugate(self) -> None:
        return None

    def as_real_imag(self, deep: bool = True, **hints: object) -> tuple[Formula, Formula]:
        return (self, sp.S.Zero) if _sign(self) else (sp.re(self, evaluate=False), sp.im(self, evaluate=False))


def _fact(name: str, constant: Formula) -> bool | None:
    sign = _sign(constant)
    return None if sign is None else getattr(sp.pi * sign, f"is_{name}")


def _with_proved_facts(cls: type[Held]) -> type[Held]:
    """Replace the table of all the ways in which SymPy finds out a fact by what the sign says."""
    signs = ("positive", "negative", "nonpositive", "nonnegative", "nonzero", "real")
    facts = (*signs, *(f"extended_{name}" for name in signs), "zero", "finite", "infinite", "imaginary", "complex")
    cls._prop_handler = {name: partial(_fact, name) for name in facts}
    return cls


@_with_proved_facts
class Opaque(Held):
    """Its one argument."""

    def fdiff(self, index: int = 1) -> Formula:
        return sp.S.One

    def sort_key(self, order: str | None = None) -> Formula:
        return self.args[0].sort_key(order)


@cache
def _held_class(name: str) -> type[Held]:
    return _with_proved_facts(new_class(name, (Held, getattr(sp, name))))


def unwrapped(formula: Formula) -> Formula:
    return formula.args[0] if isinstance(formula, Opaque) else formula


def _is_small_surd(total: Formula) -> bool:
    """At most three terms q·√n or q·√n·i of small height. Such a sum is far from 0, as the roots are independent."""
    nodes = list(sp.preorder_traversal(total))[1:]
    is_flat = all(n.is_Rational or n is sp.I or n.is_Mul or (n.is_Pow and n.exp == sp.S.Half) for n in nodes)
    return is_flat and len(total.args) <= 3 and all(max(abs(n.p), n.q) <= 32 for n in nodes if n.is_Rational)


def _guarded(factor: Formula) -> Formula:
    """The factor, wrapped unless it is plain or SymPy takes it for no number anyway."""
    if factor.is_Add:
        is_plain = not factor.is_number or pure_complex(factor) or _is_small_surd(factor)
    elif isinstance(factor, sp.exp):
        is_plain = bool(factor.free_symbols or _sign(factor.exp))
    elif factor.is_Pow and factor.exp.is_Rational:
        base, exponent = factor.args
        is_plain = base.is_Atom or (abs(exponent) < 1 and (base.free_symbols or (base.is_Add and _is_small_surd(base))))
        if not is_plain and _sign(base):
            return (base if isinstance(base, Held) else Opaque(base)) ** exponent
    else:
        is_plain = not factor.is_Pow or (_sign(factor.base) == 1 and bool(factor.exp.free_symbols or _sign(factor.exp)))
    return factor if is_plain else Opaque(factor)


def power(base: Formula, exponent: Formula) -> Formula:
    """The principal value, within the limit on the size of numbers."""
    if exponent.is_Rational:
        pairs = (factor.as_base_exp() for factor in sp.Mul.make_args(base))
        bits = sum((max(abs(c.p), c.q).bit_length() - 1) * abs(n) for c, n in pairs if c.is_Rational and n.is_Rational)
        if bits * abs(exponent) > 10**6:
            raise LimitError("a number in a smooth function may have a million bits")
    if exponent.is_Integer:
        return base**exponent
    if base == 0 and not exponent.free_symbols:
        return sp.S.Zero if _sign(exponent) == 1 else sp.nan
    if isinstance(base, sp.exp) and (logarithm := _undone("log", base)) is not None:
        return exponential(logarithm * exponent)
    return sp.Mul(*map(_guarded, sp.Mul.make_args(base))) ** exponent


def root(formula: Formula) -> Formula:
    return power(formula, sp.S.Half)


def exponential(z: Formula) -> Formula:
    return sp.Mul(*map(_exponential, sp.Add.make_args(z)))


def _exponential(term: Formula) -> Formula:
    logarithms = [factor for factor in sp.Mul.make_args(term) if isinstance(factor, sp.log)]
    if len(logarithms) != 1:
        return sp.exp(term)
    return power(logarithms[0].args[0], term / logarithms[0])


@lru_cache(maxsize=8192)
def applied(name: str, *arguments: Formula) -> Formula:
    """SymPy's function of this name, with the rewritings that need no numerical value, and those that balls prove."""
    *orders, z = arguments
    if name == "exp":
        return exponential(z)
    if any(argument.free_symbols for argument in arguments):
        return getattr(sp, name)(*arguments)
    if (value := _undone(name, z)) is not None:
        return value
    if name == "log" and not z.is_Rational and _sign(z) == -1:
        return applied(name, -z) + sp.I * sp.pi
    hides_calls = name in _INVERSES or name in _AREAS
    return _held(getattr(sp, name)(*map(_guarded, orders), _argument(z, hides_calls)))


def _argument(z: Formula, hides_calls: bool) -> Formula:
    """Guarded, but with its sign and its rational multiples of π and iπ in view, for the symmetries of a function."""
    if not z.is_Add:
        factors = sp.Mul.make_args(z)
        return sp.Mul(*(Opaque(f) if hides_calls and isinstance(f, Held) else _guarded(f) for f in factors))
    if _guarded(z) is z:
        return z
    period = sp.Add(*(term for term in z.args if term.as_coeff_Mul()[1] in (sp.pi, sp.I * sp.pi)))
    rest = z - period
    hidden = -Opaque(-rest) if rest.could_extract_minus_sign() else Opaque(rest)
    return hidden + period if rest != 0 else Opaque(z)


def _held(result: Formula) -> Formula:
    """What SymPy has made of guarded arguments, without their wrappers and with its own calls held."""
    if isinstance(result, Opaque):
        return result.args[0]
    if isinstance(result, Held) or not (result.is_Add or result.is_Mul or result.is_Pow or _is_sympys(result)):
        return result
    arguments = list(map(_held, result.args))
    if _is_sympys(result) and not isinstance(result, sp.exp):
        return _held_class(type(result).__name__)(*arguments)
    return rebuilt(result, arguments)


def _is_sympys(node: Formula) -> bool:
    """Whether this is a call of one of SymPy's functions, held or not."""
    return node.is_Function and isinstance(node, getattr(sp, type(node).__name__, ()))


def _undone(name: str, z: Formula) -> Formula:
    """An inverse function of its own function of a real number, as in asin(sin(2)) = π − 2; else ``None``."""
    from idalg.special.smooth.balls import nearest_integer

    if name == "log" and isinstance(z, sp.exp) and (n := nearest_integer(z.exp / (2 * sp.pi * sp.I))) is not None:
        return z.exp - 2 * n * sp.pi * sp.I
    if name in _AREAS and isinstance(z, _AREAS[name]) and (sign := _sign(z.args[0])):
        return z.args[0] * (sign if name == "acosh" else 1)
    sign, wave = z.as_coeff_Mul()
    if name not in _INVERSES or abs(sign) != 1 or not isinstance(wave, _INVERSES[name]):
        return None
    angle = sign * (sp.pi / 2 - wave.args[0] if isinstance(wave, sp.cos | sp.cot) else wave.args[0])
    if (n := nearest_integer(angle / sp.pi)) is None:
        return None
    reduced = (angle - n * sp.pi) * (-1 if name != "atan" and n % 2 else 1)
    return sp.pi / 2 - reduced if name == "acos" else reduced


def rebuilt(node: Formula, arguments: list[Formula]) -> Formula:
    """The operation of the node, on other arguments."""
    if node.is_Pow:
        return power(*arguments)
    if isinstance(node, Opaque):
        return arguments[0]
    return applied(type(node).__name__, *arguments) if _is_sympys(node) else node.func(*arguments)


def shielded(formula: Formula) -> Formula:
    """With wrapped radicands where SymPy, in taking out common factors or denominators, would ask for a sign."""
    roots = (p for p in formula.atoms(sp.Pow) if p.base.is_Add and not p.exp.is_Integer and not _is_small_surd(p.base))
    irrational = [p for p in roots if any(c.is_number and not c.is_Rational for c in sp.preorder_traversal(p.base))]
    return formula.xreplace({p: Opaque(p.base) ** p.exp for p in irrational})
