"""Each field of a proof is forged in turn, and ``check`` must say ``False``."""

from dataclasses import replace

import pytest
from gmpy2 import mpq

import idalg as ia
from idalg.constants.conversions import reader_for
from idalg.reduction import free
from idalg.reduction.checker import after_move
from idalg.reduction.lemmas import Lemma, Rewrite, stated
from idalg.reduction.prover import Counterexample, Step
from idalg.reduction.table import Box, Table
from tests.own_rings import Opaque, PuiseuxLog

FREE = ia.GenericRing("f, g", "c")
SYSTEM = ia.GenericRing("a, z, w", "c", ["D(z) = -a*z", "z*w = 1", "E(z)*c = 1"])
P, LAURENT, SERIES = ia.PolynomialRing(ia.QQ), ia.LaurentLogRing(ia.QQ), ia.PowerSeriesRing(ia.QQ)
OTHER = ia.OperatorRing(ia.PolynomialRing(ia.QQ, names="t"))
JUNK = [None, 0, 1.5, "x", [], [None], {"f": 1}, object()]


class Spelled(PuiseuxLog):
    """Its 1 does not print as 1."""

    def _repr_term(self, a):
        return f"b({a[0]}, {a[1]})"


CASES = [
    (SYSTEM, "(D + a)*z*Int*w = 1", "proved"),
    (FREE, "Int(f)*Int(g) = Int(f*Int(g)) + Int(Int(f)*g) + E(Int(f)*Int(g))", "proved"),
    (LAURENT, "Int*Int = x*Int - Int*x - E*x*Int", "proved"),
    (SERIES, "D*Int*exp(sin(x)) = exp(sin(x))", "proved"),
    (Spelled(ia.QQ), "Int*D = 1 - E", "proved"),
    (SYSTEM, "D*z = z*D", "refuted"),
    (LAURENT, "Int*Int = x*Int - Int*x", "refuted"),
    (SERIES, "D*exp(sin(x)) = exp(sin(x))*D", "refuted"),
    (SYSTEM, "w*z*D*Int = 1", "unknown"),
    (Opaque(), "D*Int*Int*(x + x^2) = Int*x + Int*x^2", "unknown"),
]


def step_with(step, **fields):
    forged = object.__new__(Step)
    vars(forged).update(vars(step), **fields)
    return forged


def forged_steps(step):
    class Shown(Step):
        result = place = "0"

    move, tensor = step._move, step._tensor
    yield Shown(move, tensor)
    for rule in (*JUNK, "ID" if step.rule != "ID" else "DI", "relation 9"):
        yield step_with(step, rule=rule)
    for other in (*JUNK, ("taylor", 10**9), (*move, 0), ("linearity",) if move != ("linearity",) else ("claim",)):
        yield step_with(step, _move=other)
    if move[0] in ("rule", "lemma"):
        at = 3 if move[0] == "rule" else 2
        word, i = move[at - 1], move[at]
        for place in [(word, i + 1), (word, i - len(word)), ((*word, "D"), i)]:
            yield step_with(step, _move=(*move[: at - 1], *place, *move[at + 1 :]))
    for other in (None, 0, tensor | {("D",) * 9: mpq(1)}):
        yield step_with(step, _tensor=other)
    for change in (lambda c: 2 * c, lambda c: c / 2, float) if tensor else ():
        yield step_with(step, _tensor={word: change(c) for word, c in tensor.items()})
    if tensor:
        yield step_with(step, _tensor={})
        yield step_with(step, _tensor={(*word, "D"): c for word, c in tensor.items()})
        yield step_with(step, _tensor={("E", *word[1:]): c for word, c in tensor.items()} | {("E", "E"): mpq(1)})
    if any(isinstance(z, Box) for word in tensor for z in word):
        doubled = {tuple(Box(2 * z.element) if isinstance(z, Box) else z for z in w): c for w, c in tensor.items()}
        yield step_with(step, _tensor=doubled)


def forged_examples(example):
    ring, values, difference = example.ring, example.values, example.difference
    for other in (*JUNK, P, FREE, ia.QQ):
        yield replace(example, ring=other)
    for other in (*JUNK, 0 * difference, 2 * difference, difference + 1, OTHER("D")):
        yield replace(example, difference=other)
    for other in ("x", {"f": 1}, values | {"unused": ring(1)}):
        yield replace(example, values=other)
    for name, f in values.items():
        yield replace(example, values={key: g for key, g in values.items() if key != name})
        for other in (None, str(f), f + ring("x"), difference.parent()(f)):
            yield replace(example, values=values | {name: other})


def forgeries(proof):
    A, steps, example = proof.operators, proof.steps, proof.counterexample
    left, right = proof.claim.split(" = ")
    changes = {
        "status": [*JUNK, *{"proved", "refuted", "unknown"} - {proof.status}],
        "claim": [*JUNK, f"{left} = {right} + 1", f"{right} = {left}", "1 = 1", "(", "1 = 1 = 1", "D^(10^30)"],
        "operators": [*JUNK, OTHER, A.coefficient_ring(), ia.OperatorRing(ia.GenericRing("a, z, w", "c"))],
        "residue": [*JUNK, proof.residue + 1, OTHER(0), *([A(0)] if example else [])],
        "counterexample": [*JUNK, *forged_examples(example)] if example else [0, Counterexample(P, {}, OTHER(1))],
        "steps": [*JUNK, steps[1:], steps[::-1], [*steps, steps[0]], *([] if example else [steps[:-1]])],
    }
    for i in sorted({0, 1, len(steps) // 2, len(steps) - 1}):
        changes["steps"] += [[*steps[:i], forged, *steps[i + 1 :]] for forged in forged_steps(steps[i])]
    return [(field, value) for field, values in changes.items() for value in values]


@pytest.mark.parametrize(("ring", "claim", "status"), CASES, ids=[f"{status}: {claim}" for _, claim, status in CASES])
def test_each_field_is_checked(ring, claim, status):
    with ia.limits(search=16):
        proof = ia.prove(ring, claim)
        assert proof.status == status and proof.check() is (status != "unknown")
        for field, value in forgeries(proof):
            assert replace(proof, **{field: value}).check() is False, field
        if status != "proved":
            closed = replace(proof, status="proved", counterexample=None, residue=proof.operators(0))
            assert closed.check() is False
            assert replace(closed, steps=[*proof.steps, Step(("linearity",), {})]).check() is False


def test_nothing_that_the_search_computed_is_trusted():
    proof = ia.prove(P, "D*x = x*D")
    proof.steps[0]._tensor.clear()
    assert not replace(
        proof, status="proved", steps=proof.steps[:1], counterexample=None, residue=0 * proof.residue
    ).check()
    proof = ia.prove(P, "D*x^2 = x^2*D + 2*x")
    next(z for word in proof.steps[0]._tensor for z in word if isinstance(z, Box)).element = P("x^3")
    assert not proof.check()


def refutation(ring, claim, model, **values):
    """A refutation in which all is computed rightly, so that only a hypothesis can be wrong."""
    proof = ia.prove(ring, claim)
    reader = reader_for(ia.OperatorRing(model))
    values = {name: model(text) for name, text in values.items()}
    reader.names |= values
    left, right = map(reader.read, claim.split("="))
    return replace(proof, status="refuted", counterexample=Counterexample(model, values, left - right))


def test_a_counterexample_meets_each_hypothesis():
    M, pair = ia.MatrixRing(P, 2), {"f": "[[0, 1], [0, 0]]", "g": "[[0, 0], [1, 0]]"}
    assert refutation(ia.GenericRing("f, g"), "f*g = g*f", M, **pair).check()
    assert not refutation(ia.GenericRing("f, g", commutative=True), "f*g = g*f", M, **pair).check()
    assert not refutation(ia.GenericRing("f, g", relations="f*g = g*f"), "f*g = g*f", M, **pair).check()
    claim, poles = "E(f*g) = E(f)*E(g)", {"f": "x", "g": "1/x"}
    assert refutation(ia.GenericRing("f, g"), claim, LAURENT, **poles).check()
    assert not refutation(ia.GenericRing("f, g", multiplicative=True), claim, LAURENT, **poles).check()
    assert not refutation(ia.GenericRing("", "c"), "D(c) = 0", P, c="x").check()
    assert not refutation(
        ia.GenericRing("f", relations="2*f = 0"), "f = 0", ia.HurwitzPolynomialRing(ia.GF(2)), f=1
    ).check()
    assert not refutation(ia.GenericRing("f"), "f = 0", P, f=0).check()
    assert not refutation(ia.GenericRing("f"), "f = 0", FREE, f=1).check()
    assert not refutation(P, "D(x) = 1", P, x="x^2").check()
    assert not refutation(P, "Int*Int = x*Int - Int*x", LAURENT).check()


def test_a_residue_that_may_be_another_is_not_confirmed():
    proof = ia.prove(SYSTEM, "a = 0")
    assert proof.check() and not replace(proof, residue=proof.residue + SYSTEM("w*z - 1")).check()


def by_lemma(ring, claim, lemma):
    """A proof of ``word = 0`` in one step."""
    proof = ia.prove(ring, claim)
    [word] = proof.steps[0]._tensor
    steps = [proof.steps[0], Step(("lemma", word, 0, Rewrite(word[0], (0,), word[0], lemma)), {})]
    return replace(proof, status="proved", steps=steps, residue=proof.operators(0), counterexample=None)


def test_each_lemma_is_derived():
    R = ia.GenericRing("f, g", "c", "f = 0")
    f, g, c = (R._free(name)._polynomial for name in "fgc")
    given = Lemma(("relation", 0), [], f)
    assert by_lemma(R, "f = 0", given).check()
    assert not by_lemma(R, "f = 0", Lemma(("relation", -1), [], f)).check()
    assert not by_lemma(R, "f = 0", Lemma(("relation", 0), [], dict.fromkeys(f, 1.0))).check()
    assert not by_lemma(R, "f = 0", Lemma(("relation", 0), [], dict.fromkeys(f, mpq(2)))).check()
    false = Lemma(("relation", 0), [], g)
    for origin in [("relation", 0), ("relation", 1), ("derivative", given), ("multiple", (), false, ()), ("axiom",)]:
        assert not by_lemma(R, "g = 0", Lemma(origin, [], g)).check()
    [word] = g
    circular = Lemma(("relation", 0), [], g)
    forged = by_lemma(R, "g = 0", circular)
    circular.origin = ("multiple", (), circular, ())
    assert not forged.check()
    [(constant,)] = c
    with pytest.raises(LookupError):
        stated(R._algebra, ("central", word[0], constant), [])
    with pytest.raises(LookupError):
        stated(R._algebra, ("central", free.integral_atom(()), word[0]), [])


def test_a_lemma_has_only_the_atoms_of_its_ring():
    R = ia.GenericRing("f", "c")
    [own] = R._free("c*E(f*f)*Int(D(D(f)))*D(f)")._polynomial
    assert all(map(R._has_atom, free.atoms_within(own)))
    f, E = own[-1].symbol, R._algebra.E
    assert not R._has_atom(free.atom(free.MARK, f)) and not R._has_atom(free.atom(free.CONSTANT, f))
    assert not R._has_atom(free.atom(free.VALUE, E._replace(multiplicative=True), own[-1:]))
    assert not R._has_atom(free.atom(free.FUNCTION, f, (), -1))


def test_lemmas_may_rest_on_lemmas():
    assert ia.prove(SYSTEM, "z*D(D(w)) = D(a) + a^2").check()


def test_linearity_closes_only_what_is_zero_over_a_concrete_ring():
    proof = ia.prove(LAURENT, "Int*(x + x^2) = Int*x + Int*x^2")
    assert proof.steps[-1].rule == "linearity" and proof.check()
    for ring, claim in [(LAURENT, "Int*(x + x^2) = Int*x"), (LAURENT, "D*Int = 1"), (FREE, "Int*f = f*Int")]:
        table = Table(ia.OperatorRing(ring))
        with pytest.raises(LookupError):
            after_move(table, table.read(claim), ("linearity",))


def test_the_taylor_formula_expands_the_first_function_of_each_word():
    table = Table(ia.OperatorRing(FREE))
    expansion = after_move(table, table.read("f*Int*g + 2*D"), ("taylor", 1))
    assert expansion == table.read("(E(f) + Int(D(f)))*Int*g + 2*D")
    proof = ia.prove(ia.GenericRing("f, g", relations=["D(f) = 0", "E(f) = 0"]), "f*Int*g = 0")
    assert "fundamental theorem of calculus" in [step.rule for step in proof.steps] and proof.check()
