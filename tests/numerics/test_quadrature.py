"""Certified integrals."""

import pytest
from flint import acb

from categories.limits import Allowance
from idalg.numerics.precision import precision
from idalg.numerics.quadrature import quadrature


def lorentzian(t, analytic):
    return 4 / (1 + t * t)


def test_the_ball_holds_the_integral():
    with precision(100):
        value = quadrature(lorentzian, acb(0), acb(1), Allowance(10_000))
        assert value.overlaps(acb.pi()) and value.rel_accuracy_bits() > 80


@pytest.mark.parametrize("steps", [0, 1, 5])
def test_few_steps_give_a_wide_ball(steps):
    allowance = Allowance(steps)
    value = quadrature(lorentzian, acb(0), acb(1), allowance)
    assert allowance.left >= 0 and value.overlaps(acb.pi()) and value.rel_accuracy_bits() < 10


def test_an_interrupt_comes_out_as_it_is():
    def interrupted(t, analytic):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        quadrature(interrupted, acb(0), acb(1), Allowance(100))
