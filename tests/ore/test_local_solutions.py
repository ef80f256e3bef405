import flint

import idalg as ia
from idalg.ore.continuation import NestedValues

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
