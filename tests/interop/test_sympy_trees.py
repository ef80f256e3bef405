"""SymPy's expressions as trees."""

import pytest

from idalg import DomainError, UnsupportedError
from idalg.expr.syntax import parse
from idalg.expr.writing import text_of

sympy = pytest.importorskip("sympy")

from idalg.interop.sympy.symbols import named_objects  # noqa: E402
from idalg.interop.sympy.trees import Converter  # noqa: E402

x, t, s = sympy.symbols("x t s")
f = sympy.Function("f")


def tree_of(expression):
    return Converter({named: named.name for named in named_objects(expression)}).convert(expression)


@pytest.mark.parametrize(
    ("expression", "text"),
    [
        (-3 * sympy.sin(x) / (2 * x**2), "-3/2*sin(x)/x^2"),
        (1 / sympy.sqrt(1 - x), "1/sqrt(1 - x)"),
        ((-2) ** (x / 3), "(-2)^(1/3*x)"),
        (sympy.E * sympy.besselj(0, x), "exp(1)*besselj(0, x)"),
        (sympy.CRootOf(x**5 - x - 1, 0), "CRootOf(z^5 - z - 1, 0)"),
        (f(x).diff(x, 2).subs(x, -1), "f''((-1))"),
        (sympy.Derivative(f(2 * x), x), "2*f'((2*x))"),
        (sympy.Integral(t * f(x), (x, 0, t)), "integral(t*f(s), s, 0, t)"),
        (sympy.Integral(f(x), (x, 0, x), (x, 0, 1)), "integral(integral(f(s), s, 0, t), t, 0, 1)"),
    ],
)
def test_the_tree_is_that_of_its_text(expression, text):
    assert text_of(tree_of(expression)) == text
    assert tree_of(expression) == parse(text)


def test_symbols_of_one_name_stay_apart():
    first, second = sympy.Dummy("a"), sympy.Dummy("a")
    assert text_of(Converter({first: "p", second: "q"}).convert(first**second)) == "p^q"


def test_a_name_does_not_pass_for_a_known_function():
    with pytest.raises(DomainError, match="another name"):
        tree_of(sympy.Function("sin")(x) + sympy.sin(x))
    with pytest.raises(UnsupportedError):
        tree_of(type("sin", (sympy.Function,), {})(x))
