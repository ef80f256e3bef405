import pickle

import pytest

import idalg as ia
from tests.catalog import OPERATOR_RINGS, XC, L, P, X, residue
from tests.own_rings import Opaque, OpaqueWithCoordinates


@pytest.mark.parametrize("A", OPERATOR_RINGS.values(), ids=OPERATOR_RINGS)
def test_laws(A):
    assert ia.TestSuite(A, samples=10).run().undecided == 0


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("Int*Int", "x*Int - Int*x - E*x*Int"),
        ("Int*(2x + 2)", "2*Int + 2*Int*x"),
        ("D*(x + 1/x)", "(x + 1/x)*D + 1 - 1/x^2"),
        ("Int/x*D", "1/x + Int*(1/x^2) - E*(1/x)"),
        ("-1/(2*x)*E*log(x)*D^2", "-1/(2*x)*E*log(x)*D^2"),
        ("E*Int", "0"),
    ],
)
def test_normal_forms(text, printed):
    assert str(ia.OperatorRing(L)(text)) == printed


def test_parts_and_predicates():
    A = ia.OperatorRing(L)
    M = A("D^2 + x + x*Int*log(x) + E*D")
    assert (M.differential_part(), M.integral_part(), M.initial_part()) == (A("D^2 + x"), A("x*Int*log(x)"), A("E*D"))
    assert [M.is_differential(), M.is_integral(), M.is_initial(), M.is_monic()] == [False] * 4
    assert (M.order(), M[0], M[1], A("Int").order()) == (2, L("x"), 0, -1)
    assert [A(t).is_monic() for t in ("D^2 + x", "2*D", "E*x*Int + 2*E*D", "x*E", "0")] == [1, 0, 1, 0, 0]


def test_a_functional_known_to_equal_another_is_a_name_for_it():
    one = P.evaluation_at(1)
    _, _, E, E0, E1, F = ia.OperatorRing(P, {"E0": P.evaluation_at(0), "E1": one, "F": P.evaluation_at("2/2")}).gens()
    assert E0 == E != E1 == F
    _, _, E, E0 = ia.OperatorRing(XC, {"E0": XC.evaluation_at(0)}).gens()
    assert E0 != E
    _, _, E, E1 = ia.OperatorRing(P.with_evaluation(one), {"E1": one}).gens()
    assert E1 == E


def test_operator_rings_are_unique():
    A = ia.OperatorRing(L, {"E1": L.evaluation_at(1), "Res": residue})
    assert A is ia.OperatorRing(L, functionals={"E1": P.evaluation_at(1), "Res": ia.Functional(residue)})
    assert pickle.loads(pickle.dumps(A)) is A
    assert ia.OperatorRing(L, multiplicative=False) is ia.OperatorRing(L)
    assert ia.OperatorRing(P, multiplicative=True) is ia.OperatorRing(P) is not ia.OperatorRing(P, multiplicative=False)


def test_a_lambda_says_that_it_cannot_be_pickled():
    for holder in (ia.OperatorRing(P, {"F": lambda f: f(3)}).gen(), P.with_integration(lambda f: f.integral())):
        with pytest.raises(pickle.PicklingError, match="top level"):
            pickle.dumps(holder)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((ia.QQ,), TypeError, "differential ring"),
        ((L, None, True), ia.DomainError, "not known to be multiplicative"),
        ((L, {"x": L.evaluation_at(1)}), ia.DomainError, "already has a meaning"),
        ((L, {"E": L.evaluation_at(1)}), ia.DomainError, "already has a meaning"),
        ((L, [L.evaluation_at(1)]), TypeError, "by name"),
        ((L, {"E0": P.evaluation_at(0)}), ia.DomainError, "no value at 0"),
        ((P, {"F": lambda f: f(1) ** 2}), ia.DomainError, "not linear"),
        ((P, {"F": ia.Functional(lambda f: 2 * f(1), multiplicative=True)}), ia.DomainError, "not multiplicative"),
        ((ia.PolynomialRing(ia.GF(3)), {"F": lambda f: f(1)}), ia.DomainError, "Hurwitz"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        ia.OperatorRing(*arguments)


def test_operators_act_on_extensions_and_coerce_into_them():
    free, quotient, large = ia.OperatorRing(P, multiplicative=False), ia.OperatorRing(P), ia.OperatorRing(L)
    assert free("E*x")(L("1/x")) == 1
    assert quotient("Int*x")(X("exp(x)")) == X("x*exp(x) - exp(x) + 1")
    assert (quotient.gen() * X("exp(x)")).parent() is ia.OperatorRing(X)
    assert free("Int") * L("1/x") == large("Int/x")
    assert {free("Int*Int"), large("Int*Int")} == {large("Int*Int")}
    assert {large("x"), P("x"), large(2), 2} == {P("x"), 2}
    for attempt in (lambda M: M(L("1/x")), lambda M: M * L("1/x"), lambda M: large.gen() + M, large):
        with pytest.raises(TypeError, match="multiplicative=False"):
            attempt(quotient("Int"))


def test_functionals_of_two_rings_meet():
    E1, E2 = (ia.OperatorRing(P, {f"E{a}": P.evaluation_at(a)}).gen(3) for a in (1, 2))
    assert (E2 - E1)(P("x^2")) == 3


def test_another_integration_is_another_operator():
    with pytest.raises(ia.DomainError, match="other maps"):
        OPERATOR_RINGS["with-evaluation"](ia.OperatorRing(P)("Int"))


def test_inverses():
    A = ia.OperatorRing(L)
    assert A("x") ** -2 == A("1/x^2")
    for text in ("D", "Int", "E", "1 + x"):
        with pytest.raises(ia.DomainError):
            A(text).inverse()
    with pytest.raises(ia.UnsupportedError):  # it is its own inverse, so a DomainError would be false
        A("1 - 2*E").inverse()


def test_differential_operators_in_positive_characteristic():
    A = ia.OperatorRing(ia.PolynomialRing(ia.GF(3)))
    assert A.gens() == (A("D"),)
    assert A("D^3*x") == A("x*D^3")
    for text in ("Int", "Int(x)"):
        with pytest.raises(ia.DomainError, match="Hurwitz"):
            A(text)


def test_a_ring_with_coordinates_has_decidable_operators():
    A = ia.OperatorRing(OpaqueWithCoordinates())
    assert A("Int*(x + 1)") == A("Int*x + Int")
    assert A("E*(1 - x)*Int + E*x*Int") == 0
    assert A("E*log(x)") != 0


def test_a_ring_without_coordinates_never_guesses():
    A = ia.OperatorRing(Opaque())
    assert A("Int*(x + 1)") == A("Int*x + Int")
    assert A("Int*x") != A("x*Int")
    for text in ("Int*(x + log(x)) - Int*x - Int*log(x)", "E*log(x)"):
        with pytest.raises(ia.UndecidableError, match="agrees_with"):
            A(text).is_zero()
    with pytest.raises(TypeError, match="unhashable"):
        hash(A("Int*x"))


def test_a_second_name_for_the_evaluation_does_not_move_to_where_it_is_another_map():
    E0 = ia.OperatorRing(P, {"E0": P.evaluation_at(0)}, multiplicative=False).gen(3)
    assert E0(X("exp(x)")) == 1
    for attempt in (E0, lambda f: E0 * f):
        with pytest.raises(TypeError, match="another name for E"):
            attempt(XC("exp(x)"))


def test_the_quotient_does_not_lift_to_the_ring_without_relations():
    free, quotient = ia.OperatorRing(P, multiplicative=False), ia.OperatorRing(P)
    assert quotient(free("Int*Int")) == quotient("Int*Int")
    with pytest.raises(TypeError, match="multiplicative=False"):
        free(quotient("Int*Int"))


def test_agreement_cuts_off_every_function():
    A = ia.OperatorRing(L)
    assert all(A(text).agrees_with(0, 3) and not A(text).agrees_with(0, 4) for text in ("Int*x^3", "E*x^3", "x^3*Int"))


def test_powers_with_other_exponents():
    A = ia.OperatorRing(ia.ExponentialPolynomialRing(ia.QQ))
    assert A("x^(D*Int)") == A("x") and A("D^(2*D*Int)") == A("D*D")
    assert A("(exp(x)*D*Int)^(1/2)") ** 2 == A("exp(x)")
    with pytest.raises(ia.DomainError):
        A("D^(1/2)")
    for text in ("(D^2)^(1/2)", "sqrt(E)"):  # D and E are such roots
        with pytest.raises(ia.UnsupportedError):
            A(text)


def test_the_exponential_of_an_operator_is_not_denied_without_proof():
    with pytest.raises(ia.UnsupportedError):
        ia.OperatorRing(ia.PolynomialRing(ia.QQ))("exp(x*E)")
