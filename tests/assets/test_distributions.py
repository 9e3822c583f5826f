"""The statistics of whole histories, against pandas and the textbook."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.multivariate import test_mvmean as hotelling

from dagster_project.assets import event_time
from dagster_project.assets.distributions import describe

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
    days, paths = event_time.paths_around(windows, observed[::-1])
    np.testing.assert_array_equal(paths, planted)

    found = event_time.across_cycles(days, paths)
    quarters = np.column_stack([part.mean(axis=1) for part in np.split(planted, [2, 4, 6], axis=1)])
    expected = hotelling(np.diff(quarters), np.zeros(3))
    assert (found["flat_f_stat"], found["flat_p_value"]) == pytest.approx((expected.statistic, expected.pvalue))
    assert list(found["event_day"]) == list(range(-4, 5))
    np.testing.assert_allclose(found["standard_error_bp"], pd.DataFrame(planted).sem())


def test_the_summary_tables_are_what_sql_makes_of_their_sources(demo):
    for summary, direct in [
        (
            "select maturity_bucket, mean, deviation, q3, day_count from richness_statistics where measure = 'price_premium'",
            "select maturity_bucket, avg(x), stddev(x), quantile_cont(x, 0.75), count(x) "
            "from (select *, price_premium as x from richness_summary) group by all",
        ),
        (
            "select to_months, frn_deviation, bill_deviation, note_deviation, day_count from frn_price_volatility where from_months = 6",
            "select 9, stddev(frn_price_change), stddev(bill_price_change), stddev(note_price_change), count(*) "
            "from frn_daily_returns where remaining_years > 0.5 and remaining_years <= 0.75 "
            "and note_price_change + bill_price_change is not null",
        ),
    ]:
        assert sorted(demo.rows(summary)) == [pytest.approx(row) for row in sorted(demo.rows(direct))]
