"""The one converter from SymPy's expressions to ``Expr``. It knows no ring, and decides nothing about values.

A function keeps SymPy's name and arguments, and ``E`` is ``exp(1)``. The derivative of an undefined function is a
primed call, ``Subs`` is carried out on the tree, and a definite integral is ``integral(f, t, a, b)`` with a name t that
hides no other. Roots and logarithms are SymPy's principal values: whoever reads the tree checks the branch.
"""

from collections.abc import Iterable, Mapping, Sequence

import sympy
from sympy.core.function import AppliedUndef

from categories import DomainError, UnsupportedError, brief, require_within
from idalg.constants.closed_form.element import Constant
from idalg.constants.closed_form.elementary import all_roots
from idalg.constants.closed_form.field import ClosedFormField
from idalg.constants.rationals import QQ
from idalg.equations.assumptions import require_harmless
from idalg.expr.capitals import IMAGINARY_UNIT
from idalg.expr.printing import expr_of
from idalg.expr.terms import Term, as_expr, power
from idalg.expr.tree import Expr, atom, call, fresh_name, integer, name, raised
from idalg.interop.sympy.common import SymPyExpr, refuse_floats
from idalg.interop.sympy.symbols import name_of

NAMED_NUMBERS = (sympy.pi, sympy.I, sympy.EulerGamma, sympy.Catalan)


class Converter:
    """``names`` has the free symbols and the undefined functions. Variables of integration also avoid ``taken``.

    Symbols are told apart as objects, and the caller judges their names and assumptions. A subclass
    overrides the method for one kind of expression to write it in another way, or to refuse it.
    """

    def __init__(self, names: Mapping[SymPyExpr, str], taken: Iterable[str] = ()) -> None:
        self.names, self.taken = names, {*names.values(), *taken}
        self.bound: dict[SymPyExpr, Expr] = {}  # what the symbols of the enclosing Subs and integrals stand for

    def convert(self, expression: SymPyExpr) -> Expr:
        refuse_floats(expression)
        return self.tree(expression)

    def tree(self, e: SymPyExpr) -> Expr:
        if e.is_Symbol:
            if not e.is_commutative:
                require_harmless(name_of(e) or "", must_be_real=False, is_rational=True)
            return self.bound.get(e) or name(str(self.names[e]))
        if e.is_Add:
            return self.sum(e)
        if e.is_Rational or e.is_Mul or self.is_divisor(e):
            return as_expr([self.term(e)])
        if e.is_Pow:
            return self.power(e)
        if e.is_NumberSymbol or e is sympy.I or isinstance(e, sympy.CRootOf | sympy.AlgebraicNumber):
            return self.number(e)
        if isinstance(e, sympy.Derivative):
            return self.derivative(e)
        if isinstance(e, sympy.Subs):
            points = {t: atom(self.tree(point)) for t, point in zip(e.variables, e.point, strict=True)}
            return self.within(e.expr, points)
        if isinstance(e, sympy.Integral):
            return self.integral(e)
        if isinstance(e, AppliedUndef):
            return self.unspecified(e, 0)
        is_sympys_own = isinstance(e, sympy.Function) and getattr(sympy, e.func.__name__, None) is e.func
        if is_sympys_own and all(isinstance(argument, sympy.Expr) for argument in e.args):
            return self.function(e)
        raise self.unknown(e)

    def unknown(self, e: SymPyExpr) -> Exception:
        return UnsupportedError(f"{brief(e)} cannot be read; numbers must be finite, and functions given by a formula")

    def within(self, e: SymPyExpr, values: Mapping[SymPyExpr, Expr]) -> Expr:
        """The tree of e, with these trees for these symbols."""
        outer, self.bound = self.bound, {**self.bound, **values}
        tree = self.tree(e)
        self.bound = outer
        return tree

    # Arithmetic

    def operands(self, e: SymPyExpr) -> Sequence[SymPyExpr]:
        """The terms of a sum or the factors of a product, in the order in which they are written."""
        return e.args

    def sum(self, e: SymPyExpr) -> Expr:
        return as_expr([self.term(summand) for summand in self.operands(e)])

    def is_divisor(self, e: SymPyExpr) -> bool:
        """Whether this factor is written as a division, and not as a power."""
        return bool(e.is_Pow and e.exp.is_Rational and e.exp < 0)

    def term(self, e: SymPyExpr) -> Term:
        """All that is divided by comes last, so that sin(x)/x is read where 1/x is not."""
        product = Term()
        for part in self.operands(e) if e.is_Mul else [e]:
            if part.is_Rational:
                product = product.times(Term(int(part.p), int(part.q)))
            elif self.is_divisor(part):
                divisor = part.base if part.exp == -1 else sympy.Pow(part.base, -part.exp, evaluate=False)
                product = product.times(power(self.tree(divisor), -1))
            else:
                product = product.times(power(self.tree(part), 1))
        return product

    def power(self, e: SymPyExpr) -> Expr:
        if e.exp == sympy.S.Half:
            return call("sqrt", self.tree(e.base))
        return raised(self.tree(e.base), self.tree(e.exp))

    def number(self, e: SymPyExpr) -> Expr:
        """A number that is not rational and has a name or a class of its own."""
        if e in NAMED_NUMBERS:
            return IMAGINARY_UNIT if e is sympy.I else name(str(e))
        if e is sympy.E:
            return call("exp", integer(1))
        if e is sympy.GoldenRatio:
            return self.tree((1 + sympy.sqrt(5)) / 2)
        if isinstance(e, sympy.AlgebraicNumber):
            return self.tree(e.as_expr())
        if not isinstance(e, sympy.CRootOf):
            raise self.unknown(e)
        if not e.is_real:
            return expr_of(_complex_root(e))
        # Both systems number the real roots from the left.
        polynomial = [Term(int(c)).times(power(name("z"), k)) for (k,), c in e.poly.terms()]
        return call("CRootOf", as_expr(polynomial), integer(e.index))

    # Functions and calculus

    def function(self, e: SymPyExpr) -> Expr:
        """A call of one of SymPy's own functions."""
        spelling = e.func.__name__
        if spelling in self.taken:
            raise DomainError(f"{spelling} is a name here, and also the function in {brief(e)}; choose another name")
        return call(spelling, *map(self.tree, e.args))

    def unspecified(self, e: SymPyExpr, order: int) -> Expr:
        """The call of an undefined function, or of its derivative of this order."""
        if len(e.args) != 1:
            raise UnsupportedError(f"{brief(e)} cannot be read; an unspecified function must have one argument")
        require_within("steps", order, "a derivative of this order")
        return call(self.names[e.func] + "'" * order, self.tree(e.args[0]))

    def derivative(self, e: SymPyExpr) -> Expr:
        if not all(order.is_Integer for _, order in e.variable_count):
            raise UnsupportedError(f"the order of {brief(e)} must be a number")
        variables = {variable for variable, _ in e.variable_count}
        if isinstance(e.expr, AppliedUndef) and len(variables) == 1 and e.expr.args == tuple(variables):
            return self.unspecified(e.expr, int(e.derivative_count))
        require_within("steps", 1000 * int(e.derivative_count), "a derivative of this order")
        done = e.expr.diff(*e.variable_count)
        if done == e:
            raise UnsupportedError(f"{brief(e)} cannot be read; only ordinary derivatives of functions are known here")
        return self.tree(done)

    def integral(self, e: SymPyExpr) -> Expr:
        *inner, (t, *limits) = e.limits
        if len(limits) != 2:
            raise DomainError(
                f"the indefinite {brief(e)} leaves a constant open; give both limits, as in Integral(u(t), (t, 0, x))"
            )
        variable, outside = name(fresh_name(self.taken)), self.taken
        self.taken = outside | {variable.spelling}
        integrand = self.within(sympy.Integral(e.function, *inner) if inner else e.function, {t: variable})
        self.taken = outside
        return call("integral", integrand, variable, *map(self.tree, limits))


def _complex_root(root: SymPyExpr) -> Constant:
    """A ``CRootOf`` that is not real. The two systems number those differently."""
    field = ClosedFormField()
    # SymPy's rectangle around the root shrinks until it holds only one of ours.
    candidates = [z for z, _ in all_roots([field(c) for c in reversed(root.poly.all_coeffs())])]
    radius = sympy.Rational(1, 4)
    while len(candidates) > 1:
        a, b = map(QQ, root.eval_rational(radius, radius).as_real_imag())
        r = QQ(2 * radius)
        candidates = [z for z in candidates if a - r <= z.real() <= a + r and b - r <= z.imag() <= b + r]
        radius /= 16
    return candidates[0]
