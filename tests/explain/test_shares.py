"""The shares against games whose answer is known, and against listing every order."""

from itertools import permutations

import numpy as np
import pytest

from clupea.explain.shares import YEAR, Cause, routes, share_out

A, B, C = map(Cause, "abc")
NONE = frozenset()


def shares(causes, value, after_year=NONE, free=()):
    def as_array(taken):
        return None if (found := value(taken)) is None else np.array([float(found)])

    result = share_out(routes(causes, after_year), free, as_array)
    return tuple({cause: t[0] for cause, t in part.items()} for part in vars(result).values())


def test_the_glove_game_gives_shapleys_answer():
    mean, _ = shares([A, B, C], lambda taken: A in taken and len(taken) > 1)
    assert mean == pytest.approx({A: 2 / 3, B: 1 / 6, C: 1 / 6})


def test_counting_the_orders_agrees_with_listing_those_in_which_the_year_comes_first():
    rule, rng, worth = Cause("rule"), np.random.default_rng(1), {}

    def value(taken):
        return worth.setdefault(frozenset(taken), rng.normal())

    orders = [
        order
        for order in permutations([YEAR, A, B, C, rule])
        if order.index(YEAR) < min(order.index(A), order.index(B))
    ]
    expected = {
        cause: np.mean(
            [value(o[: o.index(cause) + 1]) - value(o[: o.index(cause)]) for o in orders]
        )
        for cause in orders[0]
    }
    mean, _ = shares([YEAR, A, B, C], value, frozenset([A, B]), free=[rule])
    assert mean == pytest.approx(expected)


def test_many_causes_are_sampled_with_an_honest_error_and_still_add_up():
    """Each cause adds its number, and the first three together add 30, which is 10 each."""
    causes = [Cause(str(number)) for number in range(1, 12)]

    def value(taken):
        return sum(int(cause.name) for cause in taken) + 30 * (set(causes[:3]) <= taken)

    assert len(routes(causes, NONE)) == 32
    mean, error = shares(causes, value)
    assert sum(mean.values()) == pytest.approx(66 + 30)
    for number, cause in enumerate(causes, 1):
        if number > 3:
            assert (mean[cause], error[cause]) == pytest.approx((number, 0), abs=1e-9)
        else:
            assert abs(mean[cause] - number - 10) < 3 * error[cause] < 7
    swapped, _ = shares(causes, lambda taken: value(set(causes) - taken))
    assert swapped == pytest.approx({cause: -share for cause, share in mean.items()})


def test_no_sampled_order_has_new_rows_before_their_year():
    others = [Cause(str(number)) for number in range(11)]
    sampled = routes([YEAR, *others], frozenset(others[:3]))
    early = {cause for route in sampled for taken in route if YEAR not in taken for cause in taken}
    assert early == set(others[3:])


def test_orders_through_a_mixture_without_a_value_are_left_out():
    worth = {NONE: 0, frozenset([A]): None, frozenset([B]): 1, frozenset([A, B]): 11}
    assert shares([A, B], worth.get)[0] == pytest.approx({A: 10, B: 1})


def test_if_every_order_meets_one_the_cause_that_restores_a_value_takes_the_step():
    def value(taken):
        return None if YEAR in taken and A not in taken else 10 * (A in taken) + (B in taken)

    mean, _ = shares([YEAR, A, B], value, frozenset([A, B]))
    assert mean == pytest.approx({YEAR: 0, A: 10, B: 1})
