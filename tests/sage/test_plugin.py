"""What a user types in Sage."""

import doctest
import pickle
import re
import subprocess
import sys
from pathlib import Path

import pytest

import idalg as ia
from tests.sage.session import NAMES, preparse, run

pytestmark = pytest.mark.filterwarnings("default")

START = [
    "R.<t> = ia.LaurentLogRing(QQ)",
    "A.<D,Int,E> = ia.OperatorRing(R)",
    "X = ia.ExponentialPolynomialRing(ia.ClosedFormField())",
    "P.<x> = QQ[]",
    "T = polygen(QQ, 't')",
    "a = polygen(QQ, 'a')",
    "C = ia.PolynomialRing(a.parent().fraction_field())",
    "Ore = lambda B, d=None: OrePolynomialRing(B, B.derivation() if d is None else d, 'D')",
    "wrap = lambda B, **options: ia.SageRing(B, derivation=lambda f: f.derivative(), **options)",
    "integrate = lambda f: f.integral()",
]

CONSTANTS = {
    "QQ": "ia.QQ",
    "ZZ": "ia.ZZ",
    "GF(7)": "ia.GF(7)",
    "GF(2^89 - 1)": "ia.GF(2^89 - 1)",
    "GF(9, 'a')": "ia.GF(9)",
    "GF(8, 'b', modulus=x^3 + x^2 + 1)": "ia.GF(8, 'b', [1, 0, 1, 1])",
    "Zmod(12)": "ia.Zmod(12)",
    "NumberField(x^3 - 2, 'w')": "ia.NumberField(x^3 - 2, 'w')",
    "QQ['a'].fraction_field()": "ia.ParameterField(QQ, 'a')",
    "QQ['a,b'].fraction_field()": "ia.ParameterField(QQ, 'a, b')",
    "MatrixSpace(QQ, 2)": "ia.MatrixRing(QQ, 2)",
}


@pytest.mark.parametrize(("theirs", "ours"), CONSTANTS.items())
def test_constants(theirs, ours):
    K, C = run(*START, f"{theirs}, {ours}")
    assert ia.PolynomialRing(K) is ia.PolynomialRing(C) is ia.PolynomialRing(ia.QQ).change_ring(K)
    assert C.to_sage() == K
    for ring in (C, ia.PolynomialRing(K)):
        for f in ring.some_elements():
            assert ring(f.to_sage()) == f == f.to_sage()
            for g in ring.some_elements():
                assert (f * g + f).to_sage() == f.to_sage() * g.to_sage() + f.to_sage()
                assert f * g.to_sage() == f * g


@pytest.mark.parametrize(
    "name",
    [name for name in ia.__all__ if re.search("(Log|Series|Polynomial|Finite|logarithm|series)(Ring|Field)", name)],
)
def test_every_ring_takes_sage_constants(name):
    assert run(f"R.<t> = ia.{name}(QQ)", f"R is ia.{name}(ia.QQ, names='t') and R(polygen(QQ)^2/2) == 1/2*t^2")


@pytest.mark.parametrize(
    "claim",
    [
        "A is ia.OperatorRing(R) is ia.OperatorRing(LaurentPolynomialRing(QQ, 't'))",
        "Int^2 == Int*Int and 2*Int == Int + Int and (4*t^2)^(1/2) == 2*t",
        "(t^3).derivative(2) == 6*t and t.integral(2) == t^3/6 and (t*D^2)[2] == t and R.gen(0) == t",
        "R.monomial((2, 1)) == t^2*log(t) and (t^2)(1/2) == 1/4 and sqrt(t^2) == t",
        "ia.PowerSeriesRing(QQ)('exp(x)')[1:4:2] == [1, 1/6]",
        "(lambda z: sin(z)^2 + cos(z)^2 + exp(z)*exp(-z))(ia.PowerSeriesRing(QQ).gen()) == 2",
        "str(latex(t*D)) == ia.latex(t*D)",
        "R.has_coerce_map_from(QQ) and not R.has_coerce_map_from(RDF)",
        "GF(5)(2)*ia.PolynomialRing(ZZ).gen()*5 == 0",
        "T*D == t*D and D*T == t*D + 1 and D*(1/T) == 1/t*D - 1/t^2 and T == t and t != T + 1",
        "R(x^2 + 1/x) == t^2 + 1/t == R(LaurentPolynomialRing(QQ, 'z')({2: 1, -1: 1}))",
        "C(a).derivative() == 0 and (a*C.gen()).derivative() == a",
        "C(QQ['a,x']('a*x^2')) == C('a*x^2') == C(QQ['a']['y']('a*y^2'))",
        "Int(T) == t^2/2",
        "t not in [x, matrix([[x]]), RDF['x'].gen(), Ore(P).gen()]",
        "(lambda y: exp(QuadraticField(-1, 'I').gen()*y) == y.parent()('exp(I*x)'))(X.gen())",
        "(QuadraticField(-1, 'I').gen()*t)^2 == -t^2",
        "ia.PolynomialRing(ia.ClosedFormField('I'))(QuadraticField(-1, 'I').gen())^2 == -1",
        "R(wrap(P)(x^2)) == t^2 and str(ia.OperatorRing(wrap(P))('D*x^2')) == 'x^2*D + 2*x'",
        "(lambda f: f.parent()(str(f)) == f)(wrap(LaurentPolynomialRing(QQ, 'q'))('2/q^2 - q + 1/3'))",
        "matrix([[1, T], [0, 2]])*t == ia.MatrixRing(R, 2)([[t, t^2], [0, 2*t]])",
        "(matrix([[0, 1], [0, 0]])*D)(matrix([[0, 0], [T, 0]])) == matrix([[1, 0], [0, 0]])",
        "(NumberField(2*x^2 - 1, 'r').gen()*t)^2 == t^2/2",
        "(t + 1/t).to_sage().parent() is R.to_sage()",
        "ia.DFiniteRing(QQ)(1/(1 - x)).to_sage() == 1/(1 - x)",
        "ia.PowerSeriesRing(QQ)(1/(1 - LazyPowerSeriesRing(QQ, 'z').gen())^2).to_sage()[9] == 10",
        "A(Ore(P, x*P.derivation()).gen()^2) == (t*D)^2",
        "A((D^2*(1/t)).to_sage()) == D^2*(1/t) and A(0).to_sage() == 0",
        "(D^2*(1/t)).to_sage() == D.to_sage()^2*(1/T)",
        "D*Ore(T.parent()).gen() == D^2",
        "(lambda L: ia.OperatorRing(ia.DFiniteRing(QQ))(L).to_sage() == L)(Ore(Frac(P)).gen()^2*(1/(1 - x)))",
        "ia.OperatorRing(P).to_sage() is Ore(P)",
        "ia.OperatorRing(C)(ia.OperatorRing(C)('D*a*x').to_sage()) == ia.OperatorRing(C)('D*a*x')",
        "(lambda L: L.parent()(L.to_sage()) == L)(ia.OperatorRing(GF(9, 'a')['x'])('D^2*a*x^2'))",
        "(lambda L: L.parent()(L.to_sage()) == L)(ia.OperatorRing(NumberField(x^2 - 2, 'a')['x'])('D^2*a*x^2'))",
        "(lambda L: L.parent()(L.to_sage()) == L)(ia.OperatorRing(wrap(P.fraction_field()))('D^2*(1/(1 + x))'))",
    ],
)
def test_claims(claim):
    assert run(*START, claim)


@pytest.mark.parametrize(
    ("line", "error", "words"),
    [
        ("0.5*t", TypeError, "floating-point"),
        ("R(RDF['x'].gen())", ia.DomainError, "not exact"),
        ("R(QQ[['x']].gen().add_bigoh(3))", ia.DomainError, "not exact"),
        ("ia.PolynomialRing(RDF)", ia.DomainError, "not exact"),
        ("ia.PolynomialRing(QQ['a'])", ia.UnsupportedError, "fraction_field"),
        ("GF(5)(2)*t", TypeError, "no common parent"),
        ("x*t", TypeError, "no variable or parameter x"),
        ("R(QQ['t,y']('t*y'))", ia.DomainError, "no variable or parameter y"),
        ("R(1/(1 + x))", ia.DomainError, "t \\+ 1"),
        ("R(matrix([[1, 2]]))", ia.DomainError, "square"),
        ("Int.to_sage()", ia.DomainError, "differential_part"),
        ("(log(t)*D).to_sage()", ia.DomainError, "coefficient"),
        ("A(OrePolynomialRing(P, P.hom([x + 1]), 'S').gen())", ia.DomainError, "morphism"),
        ("ia.OperatorRing(C)(Ore(a.parent()).gen())", ia.DomainError, "no multiple"),
        ("ia.OperatorRing(R, names=('Int', 'D'))", ia.DomainError, "in this order"),
        ("wrap(LazyPowerSeriesRing(QQ, 'z'))", ia.DomainError, "equality"),
        ("ia.SageRing(QQ['x,y'], QQ['x,y'].derivation(QQ['x,y'].gen()))", ia.DomainError, "base ring"),
        ("R(QQbar(2).sqrt())", ia.UnsupportedError, "radical_expression"),
        ("wrap(ia.QQ)", TypeError, "ring of Sage"),
        ("ia.SageRing(P, lambda f: f)", ia.DomainError, "Leibniz"),
        ("wrap(P, integral=lambda f: f)", ia.DomainError, "derivative is not"),
        ("wrap(P, integral=integrate, evaluation=lambda f: 2*f(0))", ia.DomainError, "e\\(1\\) = 1"),
        ("wrap(P, integral=integrate, evaluation=lambda f: f(0.5))", TypeError, "floating-point"),
        (
            "wrap(P, integral=integrate, evaluation=lambda f: (f(0) + f(1))/2, multiplicative=True)",
            ia.DomainError,
            "not multiplicative",
        ),
    ],
)
def test_refusals(line, error, words):
    with pytest.raises(error, match=words):
        run(*START, line)


@pytest.mark.parametrize(
    "ring",
    [
        "wrap(P, integral=integrate)",
        "wrap(P, integral=integrate, evaluation=lambda f: f(1), multiplicative=True)",
        "wrap(P, integral=lambda f: f.integral() + 7, evaluation=lambda f: (f(0) + f(1))/2)",
        "wrap(NumberField(x^2 - 2, 'r')['x'], integral=integrate)",
        "wrap(a.parent().fraction_field()['x'], integral=integrate, evaluation=lambda f: f(a))",
        "wrap(P.fraction_field())",
        "wrap(GF(5)['x'])",
        "(lambda L: ia.SageRing(L, lambda f: L.gen()*f.derivative()))(LaurentPolynomialRing(QQ, 'q'))",
    ],
)
def test_wrapped_rings_keep_the_laws(ring):
    assert ia.TestSuite(run(*START, ring)).run().undecided == 0


def test_an_algebra_with_a_basis():
    assert run(
        "H = ShuffleAlgebra(QQ, 'a')",
        "mapped = lambda f, step: H.sum(c*H.monomial(step(w)) for w, c in f)",
        "shorter = lambda f: mapped(f - f.counit(), lambda w: w[1:])",
        "S = ia.SageRing(H, shorter, lambda f: mapped(f, lambda w: w.parent()('a')*w), multiplicative=True)",
        "A.<D,Int,E> = ia.OperatorRing(S)",
        "a = S.gen()",
        "Int^2 == a*Int - Int*a and Int*(a*a + 2) == 2*Int*Int(a) + 2*Int and Int*a != a*Int",
    )


def test_conversion_loads_sage_by_itself():
    code = "import idalg as ia; print(ia.OperatorRing(ia.PolynomialRing(ia.QQ))('D*x').to_sage())"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "x*D + 1\n"


def derivative(f):
    return f.derivative()


def test_wrapped_elements_pickle():
    f = ia.SageRing(run("QQ['x']"), derivative)("x^2 + 1")
    assert pickle.loads(pickle.dumps(f)) == f


def test_symbolic_expressions():
    if "SR" not in NAMES:
        pytest.skip("Sage's symbolic ring is not installed")
    pytest.importorskip("sympy")
    start = [*START, "s = SR.var('t')"]
    assert run(*start, "R(log(s)/s) == log(t)/t and bool((log(t)/t).to_sage() == log(s)/s) and D*s == t*D + 1")
    assert run(*start, "ia.NumberField(s^2 - 2) is ia.NumberField('a^2 - 2')")
    with pytest.raises(TypeError):
        run(*start, "R(0.5*s)")


def test_assumptions_of_symbolic_variables():
    if "SR" not in NAMES:
        pytest.skip("Sage's symbolic ring is not installed")
    pytest.importorskip("sympy")
    start = [*START, "X = ia.ExponentialPolynomialRing(ia.ClosedFormField('m'))", "s = SR.var('x')"]
    with pytest.raises(ia.UnsupportedError, match="integer"):
        run(*start, "X(exp(I*SR.symbol('m', domain='integer')*s))")


def test_the_page():
    page = (Path(__file__).parents[2] / "doc" / "sage.md").read_text(encoding="utf-8")
    text = re.sub(r"(?m)^sage: (.*)$", lambda line: f">>> {preparse(line[1])}", re.sub(r"(?m)^```.*$", "", page))
    examples = doctest.DocTestParser().get_doctest(text, dict(NAMES), "sage.md", "sage.md", 0)
    report = []
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples, out=report.append)
    assert result.attempted and not result.failed, "".join(report)


@pytest.mark.parametrize("constants", ["QQ", "GF(7)", "NumberField(x^2 - 2, 'w')", "QQ['a'].fraction_field()"])
def test_rational_functions(constants):
    K = run(*START, constants)
    F, theirs = ia.RationalFunctionField(K), K["x"].fraction_field()
    assert F.to_sage() is theirs
    for f in F.some_elements():
        assert f.to_sage().parent() is theirs and F(f.to_sage()) == f
        assert f.derivative().to_sage() == f.to_sage().derivative()
    L = ia.OperatorRing(F)("1/(x - 1)*D + x")
    assert (L * L).to_sage() == L.to_sage() ** 2 and L.parent()(L.to_sage()) == L
