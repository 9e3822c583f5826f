"""The statistics of whole histories, against pandas and the textbook."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.multivariate import test_mvmean as hotelling

from pricing import event_time
from pricing.distributions import describe

PANDAS_NAMES = {
    "deviation": "std",
    "lowest": "min",
    "q1": "25%",
    "median": "50%",
    "q3": "75%",
    "highest": "max",
}


def test_pandas_agrees_whatever_is_missing():
    samples = np.random.default_rng(1).normal(100, 0.01, (8, 7))
    samples[np.triu_indices(7)] = np.nan  # the first row has no value, and the last has all
    expected = pd.DataFrame(samples.T).describe()
    for name, found in describe(samples).items():
        np.testing.assert_allclose(found, expected.loc[PANDAS_NAMES.get(name, name)], rtol=1e-10, err_msg=name)


def test_order_changes_no_bit_and_equal_values_do_not_deviate():
    sample = np.random.default_rng(2).normal(size=1000)
    assert describe(sample) == describe(sample[::-1])
    assert describe(np.full(7, 0.1))["deviation"] == 0


def test_cycles_are_lined_up_and_hotellings_test_is_of_their_quarters():
    planted = np.random.default_rng(3).normal(size=(12, 9)) + np.arange(9) / 10
    windows = pd.DataFrame({"day_zero": 104 + 9 * np.arange(14), "first_event_day": -4, "last_event_day": 4})
    observed = pd.DataFrame({"market_day_number": 100 + np.arange(planted.size), "value_bp": planted.ravel()})
    days, paths = event_time.paths_around(
        *windows.to_numpy().T, *(column.to_numpy() for _, column in observed[::-1].items())
    )
    np.testing.assert_array_equal(paths, planted)

    found = event_time.across_cycles(days, paths)
    quarters = np.column_stack([part.mean(axis=1) for part in np.split(planted, [2, 4, 6], axis=1)])
    expected = hotelling(np.diff(quarters), np.zeros(3))
    assert (found["flat_f_stat"], found["flat_p_value"]) == pytest.approx((expected.statistic, expected.pvalue))
    assert list(found["event_day"]) == list(range(-4, 5))
    np.testing.assert_allclose(found["standard_error_bp"], pd.DataFrame(planted).sem())
