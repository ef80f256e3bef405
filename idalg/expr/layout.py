"""Sums of terms as books set them: ``q*x*(L - x)/(2*k^2)``, with a positive term first and the numbers below."""

from collections.abc import Iterable
from math import gcd, lcm

from flint import fmpq

from idalg.expr.terms import Term, as_expr, factor
from idalg.expr.tree import Expr, group, integer, parts
from idalg.expr.writing import text_of

Form = list[Term]


def coefficient(term: Term) -> fmpq:
    return fmpq(term.numerator, term.denominator)


def scaled(form: Form, c: fmpq) -> Form:
    return [Term((q := c * coefficient(term)).p, q.q, *term[2:]) for term in form]


def content(form: Form) -> fmpq:
    """The positive number that leaves coprime integers as coefficients."""
    numbers = list(map(coefficient, form))
    return fmpq(gcd(*(int(q.p) for q in numbers)), lcm(*(int(q.q) for q in numbers)))


def laid_out(form: Form) -> Expr:
    terms = []
    for term in form:
        q = coefficient(term)
        below = () if q.q == 1 else (integer(q.q),)
        terms.append(Term(q.p, 1, term.factors, below + term.divisors))
    first = next((place for place, term in enumerate(terms) if term.numerator > 0), 0)
    total = as_expr(terms[first : first + 1] + terms[:first] + terms[first + 1 :])
    if total.kind == "sum" and any(summand.kind == "group" for summand in total.children):
        return Expr("sum", tuple(part for summand in total.children for part in _unbracketed(summand)))
    return total


def _unbracketed(summand: Expr) -> tuple[Expr, ...]:
    """The terms of a sum in brackets that is itself added, unless it starts with a minus sign."""
    if summand.kind != "group" or (inner := summand.children[0]).kind != "sum":
        return (summand,)
    first = inner.children[0]
    return (summand,) if parts(first, "product")[0].kind == "negative" else inner.children


def bracketed(form: Form) -> Term:
    """A sum as one term."""
    return form[0] if len(form) == 1 else factor(group(laid_out(form)))


def length(expr: Expr) -> int:
    """The number of characters without the spaces."""
    text = text_of(expr)
    return len(text) - text.count(" ")


def form_length(form: Form) -> int:
    return length(laid_out(form))


def shortest(forms: Iterable[Form | None]) -> Form | None:
    """The first of the shortest."""
    found = [form for form in forms if form is not None]
    return found[0] if len(found) == 1 else min(found, key=form_length, default=None)
