"""Our regressions against statsmodels', which is given the dummies that ours do without."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.regression.linear_model import OLS

from dagster_project.regressions.estimation import fit_regression
from dagster_project.regressions.formulas import parse
from dagster_project.regressions.samples import Sample, calendar_rows
from dagster_project.regressions.spec import Regression


@pytest.fixture
def panel():
    random = np.random.default_rng(1)
    months = pd.date_range("2020-01-31", periods=40, freq="ME")
    rows = pd.MultiIndex.from_product([list("ABCDEFG"), months], names=["entity", "date"]).to_frame(index=False)
    rows["ratio"], rows["dollars"] = random.normal(size=len(rows)), random.uniform(1e10, 9e10, len(rows))
    noise = np.convolve(random.normal(size=len(rows)), [1, 0.8, 0.5], "same") * (1 + rows.ratio.abs())
    rows["y"] = 0.3 * rows.ratio + 1e-11 * rows.dollars + rows.date.dt.year % 3 + noise
    rows.loc[::17, "ratio"] = np.nan
    return rows


def fitted(rows, regressors, **spec):
    return fit_regression(Sample(Regression(dependent="y", regressors=regressors, **spec), rows, {}), "y")


@pytest.mark.parametrize("changes", [False, True])
@pytest.mark.parametrize(("effects", "label"), [(None, "all"), ("year", "%Y"), ("month", "%Y-%m")])
def test_statsmodels_agrees(panel, effects, label, changes):
    fit = fitted(panel, ["ratio", "lag(dollars)"], fixed_effects=effects, changes=changes, lags=5)
    ours = pd.DataFrame(fit.rows).set_index("regressor")

    data = panel[["y", "ratio"]].assign(**{"lag(dollars)": panel.groupby("entity").dollars.shift() / 1e10})
    data = (data.groupby(panel.entity).diff() if changes else data).dropna()
    dummies = pd.get_dummies(panel.date[data.index].dt.strftime(label), drop_first=True, dtype=float)
    theirs = OLS(data.y, dummies.assign(constant=1.0).join(data.drop(columns="y"))).fit(
        cov_type="HAC", cov_kwds={"maxlags": 5, "use_correction": True}, use_t=True
    )
    assert list(ours.index) == ["constant"] * (not effects) + ["ratio", "lag(dollars)"]
    units = np.where(ours.index == "lag(dollars)", 1e10, 1)
    for found, expected in (
        (ours.coefficient * units, theirs.params),
        (ours.standard_error * units, theirs.bse),
        (ours.t_stat, theirs.tvalues),
        (ours.p_value, theirs.pvalues),
    ):
        np.testing.assert_allclose(found, expected[ours.index], rtol=1e-9)
    np.testing.assert_allclose(ours.adj_r2, theirs.rsquared_adj, rtol=1e-9)
    assert set(ours.observation_count) == {theirs.nobs}


def test_a_regressor_that_adds_nothing_is_left_out(panel):
    rows = panel.assign(year=panel.date.dt.year)
    fit = fitted(rows, ["ratio", "dollars", "2 * ratio - dollars / 1e10", "year"], fixed_effects="year")
    assert [row["regressor"] for row in fit.rows] == ["ratio", "dollars"]
    assert list(fit.left_out) == ["2 * ratio - dollars / 1e10", "year"]


def test_each_fixed_effect_uses_up_an_observation(panel):
    fit = fitted(panel[:42], ["dollars"], fixed_effects="month")
    assert (fit.rows, fit.failure) == ([], "42 observations are too few for 41 coefficients")


@pytest.mark.parametrize(("sample", "period"), [("weekly", "W-FRI"), ("monthly", "ME")])
def test_a_period_counts_once_its_last_market_day_is_in(sample, period):
    series = pd.Series(1.0, pd.to_datetime(["2023-12-30", "2024-03-28"]))  # the day before Good Friday
    assert list(calendar_rows(sample, [series]).date) == list(
        pd.date_range("2023-12-30", "2024-03-31", freq=period)
    )


def test_a_panels_errors_are_clustered_by_date_and_security_unless_it_asks_otherwise(panel):
    rows = panel.dropna().reset_index(drop=True)
    ours = pd.DataFrame(fitted(rows, ["ratio"], sample="security_months", fixed_effects="year").rows).iloc[0]
    design = pd.get_dummies(rows.date.dt.year, dtype=float).assign(ratio=rows.ratio)
    groups = np.column_stack([pd.factorize(rows[name])[0] for name in ("date", "entity")])
    theirs = OLS(rows.y, design).fit(cov_type="cluster", cov_kwds={"groups": groups}, use_t=True)
    assert (ours.t_stat, ours.p_value) == pytest.approx((theirs.tvalues.ratio, theirs.pvalues.ratio))
    for asked in ({"errors": "newey_west"}, {"lags": 4}):
        [plain] = fitted(rows, ["ratio"], sample="security_months", fixed_effects="year", **asked).rows
        assert (plain["errors"], plain["t_stat"]) == ("newey_west", ours.newey_west_t_stat)


def test_a_panels_change_never_spans_a_hole():
    dates = pd.to_datetime(["2016-01-29", "2016-02-29", "2021-04-30", "2021-05-28"])
    spec = Regression(dependent="y", regressors="y", sample="security_months", changes=True)
    sample = Sample(spec, pd.DataFrame({"date": dates, "entity": "A", "y": [1.0, 2.0, 50.0, 53.0]}), {})
    np.testing.assert_array_equal(sample.column(parse("y")), [np.nan, 1, np.nan, 3])
