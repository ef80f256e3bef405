"""The tree that an element gives is the one that the parser makes of its text, and means the same in any algebra."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import idalg as ia
from idalg.expr.evaluation import Algebra, evaluate
from idalg.expr.printing import expr_of, shown_expr
from idalg.expr.syntax import parse
from idalg.expr.tree import integer, name, substituted
from idalg.expr.writing import text_of
from tests.catalog import P
from tests.own_rings import PuiseuxLog
from tests.stored_objects import OBJECTS


class Fractions(Algebra):
    def number(self, n):
        return Fraction(n)

    def name(self, node):
        return {"x": Fraction(3, 7)}[node.spelling]

    def call(self, node, arguments):
        return {"max": max}[node.spelling](*arguments)


def joined(parts):
    return st.one_of(
        st.tuples(parts, st.sampled_from([" + ", " - ", "*", "/"]), parts).map("".join),
        st.tuples(parts, parts).map(lambda pair: f"max({pair[0]}, {pair[1]})"),
        parts.map("({})".format),
        parts.map("(-{})^2".format),
    )


TEXTS = st.recursive(st.sampled_from(["x", "2", "10", "x^3"]), joined, max_leaves=8)


@given(TEXTS)
def test_the_evaluator_agrees_with_python(text):
    python = text.replace("10", "ten").replace("^2", "**two").replace("2", "two").replace("^", "**")
    try:
        expected = eval(python, {"x": Fraction(3, 7), "two": Fraction(2), "ten": Fraction(10)})
    except ZeroDivisionError:
        with pytest.raises(ZeroDivisionError):
            evaluate(parse(text), Fractions())
    else:
        assert evaluate(parse(text), Fractions()) == expected
    assert text_of(parse(text)) == text


@pytest.mark.parametrize("text", ["1.25", ".5e3", "12e-2", "007.10e+1"])
def test_decimals_are_exact(text):
    assert evaluate(parse(text), Fractions()) == Fraction(text)


@pytest.mark.parametrize("kind", OBJECTS)
def test_an_element_gives_the_tree_of_its_text(kind):
    value = OBJECTS[kind]()
    if not isinstance(value, ia.Element):
        return
    tree = shown_expr(value)
    assert text_of(tree) == repr(value)
    assert value.parent()(tree) == value.parent()(expr_of(value)) == value
    if type(value.parent()).__module__.startswith("idalg") and "B(" not in repr(value):
        assert tree == parse(repr(value))


def test_a_ring_that_gives_only_text_has_a_tree():
    R = PuiseuxLog(ia.QQ)
    f = R.monomial((Fraction(1, 2), 1)) - 3
    assert R(expr_of(f)) == f


def test_a_substitution_keeps_the_meaning():
    tree = substituted(parse("2*t^2 - t/s"), {"t": parse("x - 1"), "s": integer(-2)})
    assert P(text_of(tree)) == P(tree) == P("2*(x - 1)^2 + (x - 1)/2")


def test_a_tree_with_a_foreign_name_is_not_in_the_ring():
    with pytest.raises(ia.DomainError, match="does not know 'y'"):
        P(name("y"))


def test_a_deep_tree_needs_no_stack():
    text = "(" * 900 + "x" + ")" * 900
    assert text_of(parse(text)) == text and evaluate(parse(text), Fractions()) == Fraction(3, 7)
