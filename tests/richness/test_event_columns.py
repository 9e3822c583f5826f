"""The event studies, against a plain reading of the notes to tables 8 and 12 of Treasury Richness."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from statsmodels.regression.linear_model import OLS

from models import market, richness
from tests.support.proofs import proves
from tests.support.tables import assert_rows

DAYS = pd.bdate_range("2024-07-05", "2024-10-11").drop("2024-09-02")  # Labor Day is the only holiday
# Notes fall due on the 5th and 25th of each month, and two of them on the 15th. That is often a weekend.
MONTHS = pd.date_range("2025-02-01", "2031-12-01", freq="MS")
DUE = pd.DatetimeIndex([month.replace(day=day) for month in MONTHS for day in (5, 15, 15, 25)])
MONTHS_LEFT = (DUE.to_numpy() - DAYS.to_numpy()[:, None]) / np.timedelta64(365, "D") * 12
PLAIN, ADJUSTED = np.random.default_rng(3).normal(size=(2, *MONTHS_LEFT.shape)).cumsum(axis=1)
# A day without a price costs one event in both measures, and a day without a CDS quote a few more in one.
PLAIN[30, DUE.get_loc("2025-09-25")] = ADJUSTED[30, DUE.get_loc("2025-09-25")] = ADJUSTED[5] = np.nan
PLACEBO_MONTHS = [months for months in range(21, 82) if months % 12]


def give_notes(tables, plain, adjusted):
    cusips = np.arange(len(DUE)).astype(str)
    tables.give(market.securities, {"cusip": cusips, "maturity_date": DUE}, security_type="note")
    rows = pd.DataFrame({"date": DAYS.repeat(len(DUE)), "cusip": np.tile(cusips, len(DAYS))})
    rows = rows.assign(richness_bp=plain.ravel(), credit_adjusted_richness_bp=adjusted.ravel())
    tables.give(richness.richness, rows.dropna(subset="richness_bp"), maturity_bucket="1-5y")
    # A bill of 10 to 12 months is no control.
    tables.give(market.securities, {"cusip": "BILL", "security_type": "bill", "maturity_date": "2025-07-03"})
    bill = {"date": DAYS, "richness_bp": 9.0 * np.arange(len(DAYS))}
    tables.give(richness.richness, bill, cusip="BILL", maturity_bucket="bills")


def paths(levels, threshold, reach, shortest, longest):
    """Each whole window's changes, less the mean of the notes in a range of months that are in no window."""
    changes = np.diff(levels, axis=0, prepend=np.nan)
    around = pd.bdate_range(
        "2024-05-01",
        "2024-12-31",
        freq="C",
        holidays=["2024-06-19", "2024-07-04", "2024-09-02", "2024-10-14", "2024-11-11"],
    )
    day_zero = around.searchsorted(DUE - threshold) - around.get_loc(DAYS[0])
    in_window = abs(np.arange(len(DAYS))[:, None] - day_zero) <= reach
    is_control = (shortest <= MONTHS_LEFT) & (longest >= MONTHS_LEFT) & ~in_window
    adjusted = changes - pd.DataFrame(changes).where(is_control).mean(axis=1).to_numpy()[:, None]
    whole = np.flatnonzero((in_window & ~np.isnan(adjusted)).sum(axis=0) == 2 * reach + 1)
    return np.array([adjusted[in_window[:, note], note] for note in whole]), day_zero[whole]


def crossing(levels, months):
    return paths(levels, pd.DateOffset(months=months), 20, months - 12, months + 12)


def mean_and_error(values, dates):
    """The events of one date are one cluster."""
    residuals = values - values.mean(axis=0)
    sums = np.array([residuals[dates == date].sum(axis=0) for date in set(dates)])
    return values.mean(axis=0), np.sqrt((sums**2).sum(axis=0) * len(sums) / (len(sums) - 1)) / len(values)


@cache
def expected_study(name):
    levels = ADJUSTED if name.startswith("credit_adjusted") else PLAIN
    size = int(name.split("_")[-2])
    changes, dates = (
        paths(levels, pd.Timedelta(days=397), 10, 10, 18) if size == 397 else crossing(levels, 12 * size)
    )
    reach = changes.shape[1] // 2
    change, change_error = mean_and_error(changes, dates)
    total, error = mean_and_error(changes.cumsum(axis=1), dates)
    placebos = [
        np.divide(*mean_and_error(own[:, 20 - reach : 21 + reach].cumsum(axis=1), own_dates))
        for own, own_dates in (crossing(levels, months) for months in PLACEBO_MONTHS)
    ]
    return {
        "event_day": range(-reach, reach + 1),
        "change_bp": change,
        "change_t_stat": change / change_error,
        "cumulative_change_bp": total,
        "standard_error_bp": error,
        "t_stat": total / error,
        "event_count": len(changes),
        "placebo_p_value": (1 + (np.abs(placebos) >= abs(total / error)).sum(axis=0)) / (1 + 56),
    }


def test_the_expected_errors_are_those_of_statsmodels():
    changes, dates = crossing(PLAIN, 60)
    fit = OLS(changes[:, 0], np.ones(len(dates))).fit(cov_type="cluster", cov_kwds={"groups": dates})
    assert mean_and_error(changes, dates)[1][0] == pytest.approx(fit.bse[0])


@proves(richness.event_studies)
def test_each_study_follows_the_notes_that_cross_against_those_around_them(tables):
    give_notes(tables, PLAIN, ADJUSTED)
    found = tables.build(richness.event_studies)
    for kind in ("", "credit_adjusted_"):
        for study in (f"{kind}richness_{name}" for name in ("397_days", "2_years", "5_years")):
            assert_rows(found[found.study == study], expected_study(study), atol=1e-6)
    assert {"richness_10_years", "credit_adjusted_richness_10_years"} <= set(
        tables.gaps(richness.event_studies).subject
    )


def test_a_gain_at_397_days_shows_on_day_zero_whatever_the_whole_market_does(tables):
    is_eligible = DUE.to_numpy() - DAYS.to_numpy()[:, None] <= np.timedelta64(397, "D")
    levels = 1.5 * is_eligible + 7 * np.sin(np.arange(len(DAYS)))[:, None]
    give_notes(tables, levels, 2 * levels)
    found = tables.build(richness.event_studies).set_index("study")
    for study, gain in {"richness_397_days": 1.5, "credit_adjusted_richness_397_days": 3}.items():
        assert_rows(found.loc[study], {"cumulative_change_bp": [0] * 10 + [gain] * 11}, atol=1e-7)
