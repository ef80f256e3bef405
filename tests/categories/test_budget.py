"""The one budget, and the allowances of searches within it."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from categories import Allowance, Exhausted, LimitError, limits, one_budget, spend


def endless():
    while True:
        spend(1, "this search")


def test_searches_give_up_while_the_count_goes_on():
    given_up = []

    @one_budget
    def searches():
        for _ in range(10):
            with pytest.raises(Exhausted):
                Allowance(29).run(endless)
            given_up.append(True)

    with limits(steps=100), pytest.raises(LimitError, match="this search"):
        searches()
    assert len(given_up) == 3


def test_only_the_innermost_allowance_pays():
    outer, inner, passed = Allowance(10), Allowance(10), Allowance(10)

    def search():
        inner.run(spend, 3, "inner")
        spend(2, "passed", passed)
        spend(1, "outer")

    outer.run(search)
    assert (outer.left, inner.left, passed.left) == (9, 7, 8)


def test_an_allowance_reaches_no_other_thread_and_ends_with_ctrl_c():
    allowance = Allowance(0)

    def search():
        assert Allowance.running() is allowance
        assert pool.submit(Allowance.running).result() is None
        raise KeyboardInterrupt

    with ThreadPoolExecutor(1) as pool, pytest.raises(KeyboardInterrupt):
        pool.submit(int).result()  # the thread starts outside the search
        allowance.run(search)
    assert Allowance.running() is None


def test_a_limit_is_a_positive_integer():
    with pytest.raises(TypeError, match=r"limits\.steps must be an integer"):
        limits.steps = 1e9
    with pytest.raises(ValueError, match=r"limits\.search must be at least 1"):
        limits.search = 0
