"""Tensor reduction systems, against the paper's tables and the action on functions."""

import pickle
import random
import re
import sys

import pytest

import idalg as ia
from idalg.reduction.tensors import completion

IDO = ia.reduction_system("IDO")
SCALING = ia.ReductionSystem(
    [
        *ia.reduction_system("IDO-defining").rules().values(),
        "f@S -> S@S_inv(f)",
        "D@S -> 2*S@D",
        "S@E -> E",
        "E@S -> E",
    ],
    "Int > D > E > R > S",
    substitutions={"S": 2},
    keep_evaluation="S",
)


def braid():
    return ia.ReductionSystem("A@B@A -> B@A@B", "A > B > R")


@pytest.mark.parametrize("name", ["IDO", "IDOPhi"])
def test_completion_gives_the_table(name):
    assert ia.reduction_system(f"{name}-defining").complete().rules() == ia.reduction_system(name).rules()


@pytest.mark.parametrize("name", ["IDO", "IDOPhi", "IDOPhi-multiplicative"])
def test_every_wrong_sign_is_noticed(name):
    system = ia.reduction_system(name)
    assert system.check_confluence().confluent
    for rule, text in system.rules().items():
        left, right = text.split(" -> ")
        right = right if right.startswith("-") else "+" + right
        for sign in re.finditer(r"[-+](?!0)", right):
            flipped = right[: sign.start()] + "+-"[sign[0] == "+"] + right[sign.end() :]
            wrong = system.without(rule).with_rules(f"{left} -> {flipped.lstrip('+')}")
            assert wrong.check_confluence().unresolved, (rule, flipped)


def act(text, u, names):
    """The action of a printed tensor, by the ring's own arithmetic."""
    result = 0 * u
    for sign, term in re.findall(r"(-?) ?([^-+ ]+)", text):
        value = u
        for slot in reversed(term.split("@")):
            front, letter = re.fullmatch(r"(.*?)\*?(\b(?:D|Int|E|S|eps))?", slot).groups()
            value = names[letter](value) if letter else value
            value = eval(re.sub(r"\b(\d+)\b", r"R(\1)", front), dict(names)) * value if front else value
        result += -value if sign else value
    return result


def test_reduction_keeps_the_action_on_matrices():
    R = ia.MatrixRing(ia.LaurentLogRing(ia.QQ), 2)
    names = {"R": R, "eps": lambda u: u, "D": lambda u: u.derivative(), "Int": lambda u: u.integral()}
    names |= {"E": lambda u: R(u.evaluation()), "f": R([["1/x", 1], ["x", 2]]), "g": R([[3, "log(x)"], ["1/x^2", "x"]])}
    u, generator = R([["x + 1", "1/x"], ["log(x)", 5]]), random.Random(1)
    slots = ["D", "Int", "Int", "E", "f", "D(g)", "Int(f)*Int(g)", "E(f*g)", "Int(D(f)*g)", "Int(1)", "f*E(g)"]
    for _ in range(40):
        text = "@".join(generator.choices(slots, k=4))
        assert act(IDO.reduce(text).result, u, names) == act(text, u, names), text


def test_a_completed_substitution_acts_rightly():
    R = ia.PolynomialRing(ia.QQ)
    names = {"R": R, "eps": lambda u: u, "D": lambda u: u.derivative(), "Int": lambda u: u.integral()}
    names |= {"E": lambda u: R(u.evaluation()), "f": R("x^2 + 3*x + 1"), "g": R("x - 2")}
    names |= {"S": lambda u: R(str(u).replace("x", "(2*x)")), "S_inv": lambda u: R(str(u).replace("x", "(x/2)"))}
    system = SCALING.complete()
    assert system.check_confluence().confluent and len(system.rules()) > len(SCALING.rules())
    for rule in system.rules().values():
        left, right = rule.split(" -> ")
        assert act(left, R("x^3 + x + 7"), names) == act(right, R("x^3 + x + 7"), names), rule
    assert pickle.loads(pickle.dumps(system)) == system


@pytest.mark.parametrize(
    ("rule", "error", "message"),
    [
        ("f@D -> D@f - D(f)", ia.DomainError, "not decreasing"),
        ("D@Q -> 0", ia.DomainError, "unknown letter 'Q'"),
        ("f@g -> g*f", ia.DomainError, "not linear"),
        ("D@D(f) -> 0", ia.DomainError, "no pattern"),
        ("D*f -> 0", ia.ParseError, "write @"),
        ("(D@f) -> 0", ia.ParseError, "in brackets"),
        ("D@f -> f^1", ia.ParseError, "write powers out"),
        ("E(f)*D@g -> 0", ia.DomainError, "no pattern"),
        ("D@f", ia.ParseError, "one arrow"),
    ],
)
def test_bad_rules(rule, error, message):
    with pytest.raises(error, match=message):
        ia.ReductionSystem(rule)


def test_a_contradiction_is_named():
    with pytest.raises(ia.DomainError, match="1 = 0"):
        IDO.with_rules("D -> 0").complete()


def test_budgets_keep_the_partial_result():
    with pytest.raises(ia.LimitError, match="max_rules") as caught:
        braid().complete(max_rules=3)
    assert len(caught.value.partial.rules()) == 4
    with ia.limits(steps=2000), pytest.raises(ia.LimitError) as caught:
        IDO.reduce("D@" * 12 + "f")
    assert caught.value.partial.steps


@pytest.mark.parametrize("terminal", [False, True])
def test_progress_on_a_terminal_only(terminal, capsys, monkeypatch):
    monkeypatch.setattr(completion, "QUIET_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    ia.reduction_system("IDO-defining").complete()
    assert ("completing" in capsys.readouterr().err) == terminal


def test_latex():
    system = ia.ReductionSystem("A_b_c@A_b_c -> 2*eps; A_b_c@f -> 0", "A_b_c > R")
    assert r"\mathrm{A\_b\_c}\otimes \mathrm{A\_b\_c} \mapsto 2\varepsilon" in ia.latex(system)
    assert "unresolved" in system.check_confluence()._repr_latex_()


def test_only_the_display_of_a_long_tensor_is_abbreviated():
    reduction = IDO.reduce(" + ".join(f"f{i}@D" for i in range(100)))
    system = ia.ReductionSystem("Int@f -> " + " + ".join("f" + "@D" * i for i in range(30)))
    assert r"76\text{ terms}" in reduction._repr_latex_() and "cdots" in system._repr_latex_()
    assert "cdots" not in ia.latex(reduction) + ia.latex(system)
    assert reduction.result.count("@") == 100


def test_reports_pickle_as_text():
    report = IDO.without("EI").with_rules("E@Int -> -1/2*E(Int(1)*Int(1))*eps").check_confluence()
    stored = pickle.dumps(report)
    assert b"Expr" not in stored and b"Atom" not in stored
    assert pickle.loads(stored) == report and ia.latex(pickle.loads(stored)) == ia.latex(report)


def test_other_texts_have_no_tensors():
    with pytest.raises(ia.ParseError, match="unexpected character '@'"):
        ia.PolynomialRing(ia.QQ)("x@x")


def test_deep_nesting_is_refused():
    with pytest.raises(ia.LimitError, match="nested too deeply"):
        IDO.reduce("Int(" * 900 + "f" + ")" * 900)


def test_an_ambiguity_may_resolve_case_by_case():
    def report(rules):
        rules = ["A@B -> C", "B@phi -> 0", *rules]
        return ia.ReductionSystem(rules, "A > B > C > Phi > R", functionals={"Phi": "E, F"}).check_confluence()

    assert report(["C@E -> 0", "C@F -> 0"]).confluent
    assert not report(["C@E -> 0"]).confluent


def test_overlaps_are_told_from_inclusions():
    system = ia.ReductionSystem("A@B@C -> 0; B -> 0; C@C -> 0", "A > B > C > R")
    kinds = {"".join(ambiguity.word): ambiguity.kind for ambiguity in system.ambiguities()}
    assert kinds == {"ABC": "inclusion", "ABCC": "overlap", "CCC": "overlap"}
