"""What the assumptions of a symbol mean for formulas, in which a name is a real number in general position.

An assumption that leaves an interval of real values is harmless. So is an integer on which all depends rationally,
since a rational function that vanishes at many integers is zero. Any other is refused.
"""

from collections.abc import Callable, Iterable

from categories import UnsupportedError
from categories.names import assumptions_of
from idalg.equations.reading import names_in
from idalg.expr.tree import Expr, ungrouped

DERIVATIVE = "d/dx"  # no function of a ring can have this name
_ENTIRE = ("exp", "sin", "cos", "sinh", "cosh")


def _is_root(node: Expr) -> bool:
    if node.kind != "power":
        return False
    exponent = ungrouped(node.children[1])
    return (exponent.children[0] if exponent.kind == "negative" else exponent).kind != "number"


def _is_function(node: Expr) -> bool:
    return _is_root(node) or (node.kind == "call" and node.spelling not in ("D", DERIVATIVE))


def _names_within(trees: Iterable[Expr], encloses: Callable[[Expr], bool]) -> set[str]:
    nodes = (node for tree in trees for node in tree.walk() if encloses(node))
    return {name for node in nodes for name in names_in(node)}


def in_functions(trees: Iterable[Expr], variable: str | None = None) -> set[str]:
    """The names on which the formulas, or with a ``variable`` their integrals, may depend other than rationally."""

    def is_pole(node: Expr) -> bool:
        return node.kind == "divisor" and variable in names_in(node)

    return _names_within(trees, lambda node: _is_function(node) or is_pole(node))


def in_branches(trees: Iterable[Expr]) -> set[str]:
    """The names within functions that may have branches."""
    return _names_within(trees, lambda node: _is_function(node) and node.spelling not in _ENTIRE)


def refusal(name: str, assumption: str, reason: str, way_out: str) -> UnsupportedError:
    return UnsupportedError(f"the symbol {name} is declared {assumption}, but {reason}; {way_out}")


def require_harmless(name: str, must_be_real: bool, is_rational: bool) -> None:
    """Refuse the assumptions of a symbol, unless what holds for the bare name holds for the symbol."""
    holds = assumptions_of(name).get
    if holds("commutative") is False:
        way_out = 'give the element as text over GenericRing("a, b"), or use matrices'
        raise refusal(name, "with commutative=False", "it would commute here", way_out)
    if holds("zero") or holds("infinite") or (holds("prime") and holds("even")):
        assumption = "zero" if holds("zero") else "infinite" if holds("infinite") else "prime and even"
        raise refusal(name, assumption, "a name here has a generic finite value", "put a number in its place")
    if must_be_real and (holds("real") is False or (holds("complex") and not holds("real"))):
        assumption = "imaginary" if holds("imaginary") else "complex"
        raise refusal(name, assumption, "it would be real here", "use real symbols, for a parameter as in a + I*b")
    if holds("integer") and not is_rational:
        assumption = "an even integer" if holds("even") else "an odd integer" if holds("odd") else "an integer"
        way_out = "put a number in its place, or use a real symbol"
        raise refusal(name, assumption, "results here hold for generic real values, which no integer need be", way_out)
