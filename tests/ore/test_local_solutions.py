import flint

import idalg as ia
from idalg.ore.continuation import NestedValues, Step, is_off_path, is_on_path

S = ia.LaurentLogSeriesRing(ia.QQ)


def test_frobenius_with_a_triple_exponent():
    operator = ia.OperatorRing(S)("(x*D)^3 - x")
    solutions = ia.fundamental_system(operator)
    assert [str(y.truncate(1)) for y in solutions] == ["1", "log(x)", "log(x)^2"]
    assert all(operator(y).agrees_with(0, 10) for y in solutions)


def test_a_short_taylor_series_still_encloses_the_value():
    [word] = ia.HyperlogarithmRing(ia.QQ)("polylog(2, x)")._parts
    roots = {letter.place: [flint.acb(0 if letter.place.is_origin else 1)] for letter in word}
    with flint.ctx.workprec(200):
        value = NestedValues({word}, roots, 8).at(flint.acb(-3))[word]
        assert value.contains(-flint.acb(-3).polylog(2)) and value.rad() < 1e-3


def test_the_tail_bound_is_that_of_the_geometric_series():
    rest = Step(flint.acb(0), flint.acb(1), flint.arb(4)).tail(flint.arb(3), 2)
    assert rest.real.contains(0.25) and rest.imag.contains(-0.25) and rest.real.rad() < 0.2501  # 3·(1/16 + 1/64 + …)


def test_a_step_hands_its_bounds_to_the_tail():
    bounds = []

    class Recorded(Step):
        def tail(self, bound, terms):
            bounds.append(float(bound))
            return flint.acb(0)

    [word] = ia.HyperlogarithmRing(ia.QQ)("G([1, 1], x)")._parts
    nested = NestedValues({word}, {word[0].place: [flint.acb(1)]}, 53)
    nested._advance(Recorded(flint.acb(0), flint.acb(0.25), flint.arb(0.75)), 3, is_first=True)
    assert bounds == [3, 9]  # |1/(x − 1)| ≤ 4 on the disc, whose radius is 3/4
    assert [complex(nested.values[w]) for w in (word[1:], word)] == [-1 / 4 - 1 / 32, 1 / 32]


def test_a_root_too_close_to_tell_is_neither_on_the_path_nor_off_it():
    [[letter]] = ia.HyperlogarithmRing(ia.QQ)("log(1 - x)")._parts
    blurred = flint.acb(flint.arb(1, 1e-9), flint.arb(0, 1e-9))
    assert not is_off_path(blurred, flint.acb(2)) and is_on_path(letter.place, blurred, ia.QQ(2), 53)
    for point in ("1 - 1/10^30", "2 + I/10^30"):
        assert not is_on_path(letter.place, blurred, ia.ClosedFormField()(point), 53)
