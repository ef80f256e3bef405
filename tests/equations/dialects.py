"""Random linear problems, written as books and other systems write them, and damaged copies of such texts."""

import random
from typing import NamedTuple


class Problem(NamedTuple):
    """Σ c·x^m·u^(n) = sin(a·x) + e^(−b·x), with values of derivatives at points."""

    unknown: str
    variable: str
    terms: list[tuple[int, int, int]]
    a: int
    b: int
    conditions: list[tuple[int, int, int]]


def drawn(rng):
    unknown, variable = rng.choice(["ux", "yx", "yt", "xt", "wx", "Tt"])
    orders = sorted(rng.sample(range(1, 5), rng.randint(1, 3)), reverse=True) + [0] * rng.randint(0, 1)
    terms = [(rng.choice([1, 1, -1, 2, -3, 12]), rng.choice([0, 0, 1, 2]), n) for n in orders]
    conditions = [(n, rng.randint(0, 2), rng.randint(-2, 2)) for n in range(orders[0])]
    return Problem(unknown, variable, terms, rng.randint(2, 9), rng.randint(2, 9), conditions)


def _raised(n):
    return "⁰¹²³⁴⁵⁶⁷⁸⁹"[n] * (n > 1)


def _power(n):
    return f"^{n}" * (n > 1)


def _primes(u, x, n):
    return u + "'" * n


def _at(derivative):
    return lambda u, x, n, p: f"{derivative(u, x, n)}({p})"


def _frac(u, x, n):
    return rf"\frac{{\mathrm{{d}}{_power(n)}{u}}}{{\mathrm{{d}}{x}{_power(n)}}}" if n else u


def _leibniz(u, x, n):
    return f"d{_raised(n)}{u}/d{x}{_raised(n)}" if n else u


def _sympy(u, x, n):
    return f"Derivative({u}({x}), ({x}, {n}))" if n else f"{u}({x})"


def _maxima(u, x, n):
    return f"'diff({u},{x},{n})" if n else u


def _index(u, x, n):
    return f"{u}_{x * n}" if n else u


def _dots(u, x, n):
    return rf"\{'d' * n}ot{{{u}}}" if n and x == "t" else f"{u}^{{({n})}}" if n else u


def _operator(u, x, n):
    return f"D{_power(n)} {u}" if n else u


def _marks(u, x, n):
    return u + ["", "’", '"', "‴", "⁽⁴⁾"][n]


# The derivative, its value, the sign of a product, the right side, a statement, the separator, and the whole.
DIALECTS = {
    "plain": (_primes, _at(_primes), "*", "sin({a}*{x}) + exp(-{b}*{x})", "{} = {}", ", ", "{}"),
    "book": (_marks, _at(_marks), "", "sin {a}{x} + e^(−{b}{x})", "{} = {}", " and ", "{}.  # page 3"),
    "leibniz": (_leibniz, _at(_leibniz), " ", "sin{a}{x} + exp(−{b}{x})", "{} = {}    (1.2)", "\n", "{}"),
    "index": (_index, _at(_index), "*", "sin({a}{x}) + e^(-{b}{x})", "{}={}", "; ", "{}"),
    "operator": (_operator, _at(_operator), " ", "sin({a}{x}) + e^(-{b}{x})", "{} = {}", ";\r\n", "{};"),
    "dots": (_dots, _at(_dots), "", r"\sin({a}{x}) + e^{{-{b}{x}}}", "{} = {}", r" \quad\text{and}\quad ", "${}$"),
    "latex": (
        _frac,
        lambda u, x, n, p: rf"\left.{_frac(u, x, n)}\right|_{{{x}={p}}}",
        r"\,",
        r"\sin {a}{x} + \mathrm{{e}}^{{-{b}{x}}}",
        "{} &= {}",
        r" \\ ",
        r"\begin{{align*}}{}\end{{align*}}",
    ),
    "maple": (
        lambda u, x, n: f"diff({u}({x}), {x}${n})" if n else f"{u}({x})",
        lambda u, x, n, p: f"(D@@{n})({u})({p})" if n > 1 else f"D({u})({p})" if n else f"{u}({p})",
        *("*", "sin({a}*{x}) + exp(-{b}*{x})", "{} = {}", ", ", "dsolve({{{}}});"),
    ),
    "mathematica": (
        lambda u, x, n: f"D[{u}[{x}], {{{x}, {n}}}]" if n else f"{u}[{x}]",
        lambda u, x, n, p: f"Derivative[{n}][{u}][{p}]",
        *(" ", "Sin[{a} {x}] + E^(-{b} {x})", "{} == {}", ", ", "{{{}}}"),
    ),
    "maxima": (
        _maxima,
        lambda u, x, n, p: f"at({_maxima(u, x, n)}, {x}={p})",
        *("*", "sin({a}*{x}) + %e^(-{b}*{x})", "{} = {}", "$ ", "eq: {}$"),
    ),
    "sympy": (
        _sympy,
        lambda u, x, n, p: f"Subs({_sympy(u, x, n)}, {x}, {p})",
        *("*", "sin({a}*{x}) + exp(-{b}*{x})", "Eq({}, {})", ", ", "[{}]"),
    ),
}


def written(problem, dialect):
    derivative, value, times, right, statement, separator, whole = DIALECTS[dialect]
    u, x, left = problem.unknown, problem.variable, ""
    for c, m, n in problem.terms:
        factors = [str(abs(c))] * (abs(c) > 1) + [x + _power(m)] * (m > 0) + [derivative(u, x, n)]
        left += (" - " if c < 0 else " + " if left else "") + times.join(factors)
    statements = [statement.format(left, right.format(a=problem.a, b=problem.b, x=x))]
    statements += [statement.format(value(u, x, n, p), c) for n, p, c in problem.conditions]
    return whole.format(separator.join(statements))


_MARKS = [
    *"()[]{}|_^,;:=<$&'\".*/-\\%#\n∫∂√²ˣ₀ₓ½ẏ\u0307\0\ud800DEIdx0",
    *(r"\frac", r"\int", r"\left.", r"\right|", r"\sqrt", r"\dot", r"\text{", r"\sin", r"\quad", r"\in", "..", "->"),
    *(
        "/.",
        "@@",
        ":=",
        " at ",
        " and ",
        " in ",
        "diff(",
        "Eq(",
        "Subs(",
        "int(",
        "D[",
        "d/dx",
        " dt",
        "9" * 30,
        "log_",
    ),
    *("u(x - t)", "(D + 1)", "^(iv)", ".diff(", "Rational(", "CRootOf(", "Derivative[", "sin ", "(1)", "_xx", "1e"),
]


def damaged(count, seed=0):
    rng = random.Random(seed)
    others = [r"u(x) = 1 + \int_0^x (x - t)u(t)\,dt", "u = int(t*u(x - t), t = 0..x)", "(D - 1)(xD + 2)y = √x, k > 0"]
    for _ in range(count):
        problem = drawn(rng)
        problem = problem._replace(terms=problem.terms[:2], conditions=problem.conditions[-1:])
        text = rng.choice(others) if rng.random() < 0.2 else written(problem, rng.choice(list(DIALECTS)))
        for _ in range(rng.randint(1, 3)):
            place = rng.randint(0, len(text))
            text = text[:place] + rng.choice([*_MARKS, *[""] * 20]) + text[place + rng.choice([0, 0, 1, 2, 9]) :]
        yield text


def large(size):
    """Python expressions for equations that nest or go on."""
    nested = [("{", "}"), (r"\frac{1}{", "}"), (r"\sqrt", ""), ("sin ", ""), ("d/dx ", ""), ("D ", ""), ("|", "|")]
    nested += [("diff(", ", x)"), (r"\int_0^x ", " dx"), ("(D + 1)", ""), ("d(", ")/dx"), ("(", ")'"), ("-", "")]
    nested += [("", "|_{x=0}"), ("", ".diff(x)"), ("", "\n+ u"), ("Subs(", ", x, x + x)"), (r"\frac1", ""), ("a: ", "")]
    texts = [f"{left!r}*{size} + 'u' + {right!r}*{size} + ' = x'" for left, right in nested]
    orders = ["u^(N)", "d^Nu/dx^N", "diff(u, x, N)", "(D@@N)(u)", "(D + 1)^N u", "(x D)^N u", "Derivative[N][u][x]"]
    return texts + [repr(order.replace("N", str(size**3)) + " = 1") for order in orders]
