import pytest
from hypothesis import given
from hypothesis import strategies as st

import idalg as ia
from idalg.cli import main
from idalg.constants.conversions import reader_for
from idalg.reduction.lemmas import Lemma
from idalg.reduction.table import Table
from tests.catalog import OPERATOR_RINGS, RINGS, elements

FREE = ia.GenericRing("f, g", "c")
SYSTEM = ia.GenericRing("a, z, w", "c", ["D(z) = -a*z", "z*w = 1", "E(z)*c = 1"])
KINDS = [
    FREE,
    ia.GenericRing("f, g", "c", commutative=True),
    ia.GenericRing("f, g", "c", multiplicative=True),
    ia.GenericRing("f, g", "c", commutative=True, multiplicative=True),
]
FUNCTIONS = st.recursive(
    st.sampled_from(["f", "g", "c", "1"]),
    lambda inner: (
        st.builds("{}({})".format, st.sampled_from(["D", "Int", "Int", "E"]), inner)
        | st.builds("({}{}{})".format, inner, st.sampled_from("**+"), inner)
    ),
    max_leaves=4,
)
OPERATORS = st.lists(st.sampled_from(["D", "Int", "E"]) | FUNCTIONS, min_size=1, max_size=4).map("*".join)


@pytest.mark.parametrize("R", [*KINDS, SYSTEM], ids=str)
def test_laws(R):
    report = ia.TestSuite(R, samples=20).run()
    assert report.passed > 50 * report.undecided


@pytest.mark.parametrize("R", KINDS, ids=str)
@given(text=OPERATORS, data=st.data())
def test_proved_identities_hold_in_concrete_rings(R, text, data):
    claim = text, str(ia.OperatorRing(R)(text))
    proof = ia.prove(R, " = ".join(claim))
    assert proof.status == "proved" and proof.check()
    concrete = RINGS["from-one" if R in ia.IntegroDifferentialRings().MultiplicativeEvaluation() else "laurent-log"]
    concrete = concrete if R.is_commutative() else ia.MatrixRing(concrete, 2)
    reader = reader_for(ia.OperatorRing(concrete))
    f, g, h = (data.draw(elements(concrete)) for _ in range(3))
    reader.names |= {"f": f, "g": g, "c": concrete(h.evaluation())}
    assert reader.read(claim[0]) == reader.read(claim[1])


@pytest.mark.parametrize("R", KINDS, ids=str)
@given(st.lists(st.sampled_from(["f", "1", "g*Int(f)", "D(f)*g", "c*g"]), min_size=3, max_size=3))
def test_products_of_integrals_are_associative(R, integrands):
    F, G, H = (R(text).integral() for text in integrands)
    assert (F * G) * H == F * (G * H)


@pytest.mark.parametrize(
    "claim",
    [
        "z*D(w) = a",
        "z*D(D(w)) = D(a) + a^2",
        "Int(a*z) = E(z) - z",
        "Int(D(w)*z + w*D(z)) = w*z - E(w*z)",
        "c*Int(Int(1)) = Int(Int(1))*c",
        "Int(z*D(w)*Int(w)) = Int(a*Int(w))",
    ],
)
def test_consequences_of_the_relations(claim):
    proof = ia.prove(SYSTEM, claim)
    assert proof.status == "proved" and proof.check()


@pytest.mark.parametrize("claim", ["a*z = z*a", "c*a = a*c", "E*z*Int*w = 0", "E(z*w) = E(z)*E(w)", "1 = 0"])
def test_counterexamples_meet_the_relations(claim):
    proof = ia.prove(SYSTEM, claim)
    assert proof.status == "refuted" and proof.check() and not proof
    proof.counterexample.values["w"] += 1
    assert not proof.check()


def test_a_counterexample_gives_constants_to_the_constants():
    proof = ia.prove(FREE, "f*g = g*f")
    assert proof.status == "refuted" and proof.check()
    proof.counterexample.values["c"] = proof.counterexample.ring("x")
    assert not proof.check()


def test_a_right_inverse_is_no_left_inverse():
    proof = ia.prove(SYSTEM, "w*z*D = D")
    assert (proof.status, str(proof.residue), proof.check()) == ("unknown", "(w*z - 1)*D", False)
    with pytest.raises(ia.UndecidableError):
        SYSTEM("w*z") == 1  # noqa: B015
    with pytest.raises(ia.DomainError, match="left inverse"):
        1 / SYSTEM("z")


def test_the_checker_refuses_a_damaged_proof():
    claim = "(D + a)*z*Int*w = 1"
    for place in range(len(ia.prove(SYSTEM, claim).steps)):
        proof = ia.prove(SYSTEM, claim)
        del proof.steps[place]
        assert not proof.check()
    proof = ia.prove(SYSTEM, claim)
    proof.claim = "(D - a)*z*Int*w = 1"
    assert not proof.check()
    proof = ia.prove(SYSTEM, "z*w = 1")
    *start, rewrite = proof.steps[-1]._move
    forged = Lemma(("relation", 0), [], rewrite.lemma.polynomial)
    proof.steps[-1]._move = (*start, rewrite._replace(lemma=forged))
    assert not proof.check()


@pytest.mark.parametrize(
    ("name", "claim", "status"),
    [
        ("laurent-log", "Int*Int = x*Int - Int*x - E*x*Int", "proved"),
        ("laurent-log", "Int*Int = x*Int - Int*x", "refuted"),
        ("polynomial", "Int^2 = x*Int - Int*x", "proved"),
        ("residue", "(E1 + Res)*Int/x*E = 0", "proved"),
        ("matrices", "[[0, 1], [0, 0]]*Int = Int*[[0, 1], [0, 0]]", "proved"),
        ("exponential", "Int(x*exp(x)) = (x - 1)*exp(x) + 1", "proved"),
    ],
)
def test_concrete_rings(name, claim, status):
    proof = ia.prove(OPERATOR_RINGS[name], claim)
    assert proof.status == status and proof.check()
    assert r"\begin{aligned}" in ia.latex(proof)


def test_a_functional_may_have_the_name_of_eulers_number():
    R = ia.PolynomialRing(ia.QQ)
    assert ia.prove(ia.OperatorRing(R, functionals={"e": R.evaluation_at(1)}), "e^2*x = e").check()


def test_series_that_print_alike_are_different_letters():
    R = ia.PowerSeriesRing(ia.QQ)
    f = R(lambda n: n)
    g = R(lambda n: n + (n == 100))
    table = Table(ia.OperatorRing(R))
    assert repr(f) == repr(g) and table.tensor(f) == table.tensor(f) != table.tensor(g)
    assert table.tensor(R("exp(x)")) == table.tensor(R("exp(x)").derivative())


def test_the_checker_compares_each_stage():
    for ring, claim in [(FREE, "Int*D*f = f - E*f"), (ia.PowerSeriesRing(ia.QQ), "D^2*exp(x) = exp(x)*(D + 1)^2")]:
        proof = ia.prove(ring, claim)
        assert proof.check()
        proof.steps[1]._tensor = {word: 2 * c for word, c in proof.steps[1]._tensor.items()}
        assert not proof.check()


def test_relations_that_force_a_contradiction_are_named():
    with pytest.raises(ia.DomainError, match=r"1 = 0, by way of z\*w - 1 = 0 and z = 0"):
        ia.GenericRing("y, z, w", relations=["z*w = 1", "D(y) = y", "z = 0"])
    with pytest.raises(ia.DomainError, match="1 = 0"):
        ia.GenericRing("f", relations=["Int(f) = 1"])


def test_a_completion_that_cannot_end_stops():
    R = ia.GenericRing("f, g", relations=["f*g*f = g*f*g", "f*D(g) = D(f)*g"])
    assert not R.is_complete()
    assert R("f*g*f*f") == R("g*f*g*f")


def test_the_command(capsys):
    assert main(["prove", "-f*g = -g*f", "--commutative"]) == 0
    assert main(["prove", "f*g = g*f"]) == 3
    assert main(["prove", "E*x = 0", "--ring", "polynomial"]) == 0
    assert "MatrixRing" in capsys.readouterr().out


INVERTIBLE = ia.GenericRing("z, w", relations=["z*w = 1", "w*z = 1"])


def test_units_are_found_or_excluded():
    assert 1 / INVERTIBLE("2*z^5") == INVERTIBLE("w^5/2")
    for text in ("f", "c + 5", "E(f) - 7", "Int(1)", "1 + Int(1)", "0"):
        assert not FREE(text).is_unit()
    assert not INVERTIBLE("z + 1").is_unit() and not SYSTEM("z").is_unit()


@pytest.mark.parametrize(
    ("relations", "unit", "inverse"),
    [("n*n = 0", "1 + n", "1 - n"), ("n*n = n", "1 + n", "1 - n/2"), ("n^3 = 0", "1 - n", "1 + n + n^2")],
)
@pytest.mark.parametrize("commutative", [False, True])
def test_a_unit_that_is_not_found_is_not_denied(relations, unit, inverse, commutative):
    R = ia.GenericRing("n", relations=relations, commutative=commutative)
    assert R(unit) * R(inverse) == 1
    with pytest.raises(ia.UndecidableError):
        R(unit).is_unit()


def test_relations_are_taken_to_be_consistent():
    R = ia.GenericRing("z, w", relations=["D(z) = z*z + 1", "z*w = 1"])
    assert R(2) != 1 and R("z + 1") != 1 and R("z*w") != 0
    assert not ia.OperatorRing(R)("2*D").is_monic()
    with pytest.raises(ia.DomainError, match="1 = 0"):
        ia.GenericRing("z, w", relations=["z = 0", "z*w = 1"])


def test_a_relation_suggests_the_rate_of_a_model():
    R = ia.GenericRing("z, w", relations=["D(z) = 7*z", "z*w = 1"], commutative=True)
    assert R("z") != 1 and not R("z + 1").is_unit()


def test_a_ring_with_no_known_model_still_computes():
    R = ia.GenericRing("z, w", "c", ["D(z) = 7*z", "z*w = 1", "E(z)*c = 1"], commutative=True)
    A = ia.OperatorRing(R)
    G = ia.initial_value_operator(A("D - 7"), "z")
    assert ia.prove(A, f"(D - 7)*({G}) = 1").check() and A("D - 7") * G == 1
    assert len(ia.NestedIntegrals(R)(["z", "2"]).terms()) == 1


def test_exponentials_serve_as_models():
    R = ia.GenericRing("z, w", relations=["D(z) = z", "z*w = 1"])
    proof = ia.prove(R, "D(w) = w")
    assert proof.status == "refuted" and proof.check() and R(2) != 1
    assert ia.GenericRing("f", relations="f = 1 + Int(f)")("f") != 1


def test_roots():
    assert ia.sqrt(FREE("9/4")) == FREE("3/2")
    with pytest.raises(ia.UnsupportedError):
        ia.sqrt(FREE("f^2"))


def test_what_a_claim_cannot_say_is_not_called_impossible():
    for claim in ("1/z = w", "D/z = D*w", "(D*Int)^(-1) = 1", "w^(z*w) = w", "exp(z*w - 1) = 1"):
        with pytest.raises(ia.UnsupportedError):
            ia.prove(INVERTIBLE, claim)
    for claim in (["z = z"], None, "[z, w] = 1"):
        with pytest.raises(TypeError, match=r"given as text|from the list"):
            ia.prove(INVERTIBLE, claim)


def test_a_raised_limit_does_not_reach_the_end_of_the_stack():
    with ia.limits(nesting=10**5), pytest.raises(ia.LimitError, match="stack"):
        FREE("E(f*" * 5000 + "f" + "*f)" * 5000)


def test_the_steps_name_their_lemmas():
    def rules(ring, claim):
        return [step.rule for step in ia.prove(ring, claim).steps[1:]]

    assert rules(FREE, "Int(D(f)) = f - E(f)") == ["integration by parts"]
    assert rules(FREE, "Int(f)*Int(g) = 0") == ["Rota-Baxter with evaluation"]
    assert rules(SYSTEM, "z*w = 1") == ["relation 2"]
    assert rules(SYSTEM, "z*D(w) = a") == ["a derivative of the relations"]
    assert rules(ia.GenericRing("f", relations="f*f = 0"), "E(f*f) = 0") == ["relation 1"]
