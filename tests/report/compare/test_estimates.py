import numpy as np
import pytest
from scipy import stats

from cspbench.report.compare.estimates import LEVEL, holm, mean_share, ratio_of_means

TRIALS = 400


def simulated(random, factor, cases=12):
    """Return two methods' times, cut at a limit, on cases that differ far more than they do."""
    hardness = random.normal(2, 1.5, cases)
    times = np.exp(hardness + random.normal(0, 0.5, (2, cases))) * [[factor], [1]]
    return np.minimum(times, 100)


def test_equal_methods_are_seldom_told_apart():
    random = np.random.default_rng(0)
    estimates = [ratio_of_means(*simulated(random, 1), shift=1) for _ in range(TRIALS)]
    assert np.mean([e.p < LEVEL and e.sign != 0 for e in estimates]) <= LEVEL


def test_the_interval_holds_the_true_ratio_as_often_as_it_says():
    random = np.random.default_rng(1)
    first, second = stats.gmean(simulated(random, 0.5, 10**6) + 1, axis=1) - 1
    estimates = [ratio_of_means(*simulated(random, 0.5), shift=1) for _ in range(TRIALS)]
    held = [e.interval[0] <= first / second <= e.interval[1] for e in estimates]
    assert 0.92 <= np.mean(held) <= 0.98
    assert np.mean([e.p < LEVEL and e.sign == -1 for e in estimates]) > 0.7


def test_without_a_shift_the_interval_is_that_of_a_paired_t_test():
    first, second = simulated(np.random.default_rng(2), 2)
    expected = stats.ttest_rel(np.log(first), np.log(second)).confidence_interval()
    assert ratio_of_means(first, second, shift=0).interval == pytest.approx(np.exp(expected))


@pytest.mark.parametrize("cases", [6, 12, 60])
def test_swapping_the_sides_inverts_the_estimate(cases):
    first, second = simulated(np.random.default_rng(3), 8, cases)
    there, back = ratio_of_means(first, second, 1), ratio_of_means(second, first, 1)
    assert 1 / np.array([there.value, *there.interval[::-1]]) == pytest.approx(
        [back.value, *back.interval]
    )
    assert (there.p, there.sign, back.sign) == (pytest.approx(back.p), 1, -1)


def test_five_cases_get_no_interval_and_six_can_decide():
    assert ratio_of_means([1] * 5, [9] * 5, 1).interval is None
    assert ratio_of_means([1] * 6, [9] * 6, 1).p == pytest.approx(2 / 2**6)


def test_many_small_wins_do_not_outvote_a_few_great_losses():
    estimate = ratio_of_means([9] * 30 + [500] * 3, [10] * 33, 1)
    assert (estimate.p < LEVEL, estimate.sign) == (True, 0)


def test_shares():
    assert (mean_share([0] * 8).p, mean_share([0] * 8).sign) == (1, 0)
    nearly_all = mean_share([1] * 7 + [0.2])
    assert (nearly_all.value, nearly_all.interval[1], nearly_all.sign) == (pytest.approx(0.9), 1, 1)


def test_holm():
    assert holm([0.04, 0.01, 0.03, 0.6]) == pytest.approx([0.09, 0.04, 0.09, 0.6])
    assert holm([0.7, 0.6]) == [1, 1]
