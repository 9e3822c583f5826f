"""Regressions from a few given rows, against statsmodels and planted coefficients."""

from functools import cache

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS

from models import curves, debt, frns, futures, market, on_the_run, regressions, richness, term_premia
from tests.support.proofs import proves
from tests.support.tables import assert_rows

MONTHS = pd.date_range("2015-01-31", periods=60, freq="ME")
X, Z, NOISE = np.random.default_rng(5).normal(size=(3, 60))
Y = 0.4 * X.cumsum() - 0.3 * Z + NOISE + 0.2 * np.arange(60)


def give_series(tables, dates, **series):
    for name, values in series.items():
        tables.give(market.series, pd.DataFrame({"date": dates, "value": values}).dropna(), series=name)


def fit(tables, study="mine", **spec):
    found = tables.compute(regressions.regressions, regressions={"mine": spec} if spec else {})
    return found[found.study == study]


def newey_west(explained, design, lags):
    return OLS(explained, design).fit(
        cov_type="HAC", cov_kwds={"maxlags": lags, "use_correction": True}, use_t=True
    )


def figures(theirs, names):
    return {
        "regressor": names,
        "coefficient": theirs.params[names],
        "standard_error": theirs.bse[names],
        "t_stat": theirs.tvalues[names],
        "p_value": theirs.pvalues[names],
        "adj_r2": theirs.rsquared_adj,
        "observation_count": theirs.nobs,
    }


@cache
def monthly_changes():
    design = pd.DataFrame({"constant": 1, "x": X[1:], "z": np.diff(Z)})
    theirs = newey_west(np.diff(Y), design, lags=2)
    without = [OLS(np.diff(Y), design.drop(columns=name)).fit().rsquared_adj for name in ("x", "z")]
    return figures(theirs, ["constant", "x", "z"]) | {
        "newey_west_t_stat": theirs.tvalues,
        "marginal_adj_r2": [None, *(theirs.rsquared_adj - less for less in without)],
    }


@proves(regressions.regressions)
def test_a_users_regression_is_that_of_statsmodels_and_names_what_it_leaves_out(tables):
    late = np.where(np.arange(60) > 40, NOISE, np.nan)
    give_series(tables, MONTHS, y=Y, z=Z, twin=X.cumsum(), late=late, **{"x-1": np.exp(X.cumsum() / 10)})
    regressors = {"x": "10 * log('x-1')", "z": "first(absent, z)", "a": "twin", "b": "late", "c": "absent"}
    found = fit(tables, dependent="y", regressors=regressors, changes=True, lags=2)
    about = {"first_date": "2015-02-28", "last_date": "2019-12-31", "errors": "newey_west"}
    assert_rows(found, monthly_changes() | about)
    assert set(found.missing_regressors.iloc[0].split(", ")) == {"a", "b", "c"}
    assert sorted(tables.gaps(regressions.regressions).query("subject == 'mine'").reason) == [
        "a is left out: it does not vary apart from the other regressors",
        "b is left out: it is known on only 31% of the sample",
        "c is left out: absent is not loaded",
    ]


def test_lags_are_at_most_a_tenth_of_the_observations_between_the_dates(tables):
    give_series(tables, MONTHS, y=Y, x=X)
    theirs = newey_west(Y[12:41], pd.DataFrame({"constant": 1, "x": X[12:41]}), lags=2)
    found = fit(tables, dependent="y", regressors="x", start="2016-01-31", end="2018-05-31")
    assert_rows(found, figures(theirs, ["constant", "x"]))


def test_a_missing_month_is_not_filled_with_the_month_before(tables):
    # April has 30 days, so March's figure is under a usual month old at its end.
    give_series(tables, MONTHS, y=Y, x=np.where(MONTHS == "2016-04-30", np.nan, X))
    changes = (
        pd.DataFrame({"y": Y, "x": X}, MONTHS)
        .diff()
        .dropna()
        .drop(pd.to_datetime(["2016-04-30", "2016-05-31"]))
    )
    theirs = newey_west(changes.y, changes[["x"]].assign(constant=1), lags=4)
    assert_rows(fit(tables, dependent="y", regressors="x", changes=True), figures(theirs, ["constant", "x"]))


def test_a_missing_day_is_not_filled_but_a_weekly_figure_serves_for_its_week(tables):
    days = pd.bdate_range("2024-07-08", periods=40)  # eight weeks without a holiday
    is_known = ~np.isin(np.arange(40), [9, 10, 22])
    give_series(tables, days[is_known], y=Y[:40][is_known])
    give_series(tables, days[::5], x=X[:8])
    design = pd.DataFrame({"constant": 1, "x": X[:8].repeat(5)[is_known]})
    theirs = newey_west(Y[:40][is_known], design, lags=3)
    assert_rows(fit(tables, dependent="y", regressors="x", sample="daily"), figures(theirs, ["constant", "x"]))


def test_the_supply_study_finds_planted_effects_of_debt_and_the_fed_funds_rate(tables):
    # GDP is dated on its quarter's first day, and the rate on its month's.
    gdp, total, bills, rate = (
        2e4 * np.exp(NOISE[:20] / 50),
        2e13 * np.exp(X / 20),
        3e12 * np.exp(Z / 9),
        2 + Y / 9,
    )
    give_series(tables, pd.date_range("2015-01-01", periods=20, freq="QS"), gdp=gdp)
    give_series(tables, MONTHS - pd.offsets.MonthBegin(), fed_funds=rate)
    tables.give(
        debt.debt_totals, {"date": MONTHS, "outstanding_usd": total}, debt_type="total", debt_class="total"
    )
    tables.give(
        debt.debt_totals, {"date": MONTHS, "outstanding_usd": bills}, debt_type="marketable", debt_class="bills"
    )
    level = (
        -30 * np.log(total / gdp.repeat(3)) - 8 * np.log(bills / gdp.repeat(3)) + 5 * rate + np.arange(60) / 4
    )
    means = {
        "date": MONTHS - pd.Timedelta(days=2),
        "richness_bp": level,
        "credit_adjusted_richness_bp": 2 * level,
    }
    tables.give(richness.richness_summary, means, maturity_bucket="1-5y")
    tables.compute(regressions.study_measures)
    found = tables.compute(regressions.regressions).set_index("study")
    for kind, scale in {"": 1, "credit_adjusted_": 2}.items():
        expected = {
            "dependent": f"{kind}richness_1_5y",
            "regressor": ["constant", "fed_funds_pct", "log_bills_to_gdp", "log_debt_to_gdp"],
            "coefficient": scale * np.array([1 / 4, 5, -8, -30]),
            "observation_count": 59,
        }
        assert_rows(found.loc[f"{kind}richness_supply"], expected)


def test_the_reopening_panel_is_that_of_statsmodels_with_errors_clustered_both_ways(tables):
    random = np.random.default_rng(7)
    ends = pd.date_range("2022-06-30", periods=14, freq="BME")  # none of them is a holiday
    rows = []
    for cusip in "ABCDEFGH":
        due, coupon = ends[0] + pd.Timedelta(days=int(random.integers(900, 9000))), random.uniform(1, 5)
        added = random.uniform(1e9, 9e9, 14) * (random.random(14) < 0.3)
        added[0] = random.uniform(2e10, 6e10)
        plain, adjusted = random.normal(size=(2, 14)).cumsum(axis=1)
        issued = ends - pd.Timedelta(days=14)
        terms = {"cusip": cusip, "coupon_pct": coupon, "issue_date": issued[0], "maturity_date": due}
        tables.give(market.securities, terms, security_type="note")
        sales = pd.DataFrame({"auction_date": issued, "issue_date": issued, "accepted_usd": added})
        tables.give(market.auctions, sales[added > 0], cusip=cusip)
        tables.give(debt.outstanding, {"date": issued, "outstanding_usd": added.cumsum()}, cusip=cusip)
        levels = {"date": ends, "richness_bp": plain, "credit_adjusted_richness_bp": adjusted}
        tables.give(richness.richness, levels, cusip=cusip)
        tables.give(richness.richness, {"date": issued, "richness_bp": 99}, cusip=cusip)
        before, years = added.cumsum()[:-1], (due - ends[1:]).days.to_numpy() / 365
        own = {
            "coupon_pct": coupon,
            "outstanding_billions": before / 1e9,
            "reopening_ratio": added[1:] / before,
        }
        own |= {"years": years, "years_cubed": years**3, "years_squared": years**2}
        rows.append(pd.DataFrame(own | {"plain": np.diff(plain), "adjusted": np.diff(adjusted)}, ends[1:]))
    for table in (regressions.security_months, regressions.panel_regressions):
        tables.compute(table)
    found, panel = tables.compute(regressions.regressions).set_index("study"), pd.concat(rows)
    design = panel[list(own)].assign(
        in_2022=1.0 * (panel.index.year == 2022), in_2023=1.0 * (panel.index.year == 2023)
    )
    groups = np.column_stack([np.tile(range(13), 8), np.repeat(range(8), 13)])
    for kind, change in {"": panel.plain, "credit_adjusted_": panel.adjusted}.items():
        theirs = OLS(change, design).fit(cov_type="cluster", cov_kwds={"groups": groups}, use_t=True)
        ours = found.loc[f"{kind}richness_reopenings"]
        assert_rows(ours, {"regressor": list(own), "coefficient": theirs.params[:6], "errors": "clustered"})
        with np.errstate(invalid="ignore"):  # statsmodels has no error where its variance is negative
            expected = figures(theirs, ["reopening_ratio"])
        expected["newey_west_t_stat"] = newey_west(change, design, lags=4).tvalues["reopening_ratio"]
        assert_rows(ours[ours.regressor == "reopening_ratio"], expected, atol=1e-7)


def test_a_panel_takes_each_variable_as_of_its_month_end(tables):
    rows = {"date": ["2024-02-29"] * 4 + ["2024-03-28"] * 4, "cusip": list("ABCD") * 2, "coupon_pct": X[:8]}
    tables.give(regressions.security_months, rows, richness_bp=X[:8] * np.repeat([7, 8], 4))
    give_series(
        tables, ["2024-02-28", "2024-02-29", "2024-03-01", "2024-03-27", "2024-04-01"], rate=[1, 7, 2, 8, 3]
    )
    study = {
        "mine": {"sample": "security_months", "dependent": "richness_bp", "regressors": "coupon_pct * rate"}
    }
    for table in (regressions.panel_variables, regressions.panel_regressions, regressions.regressions):
        found = tables.compute(table, regressions=study)
    assert_rows(found.query("study == 'mine'"), {"coefficient": [0, 1], "observation_count": 8})


def test_the_panel_has_each_notes_month_beside_the_month_before(tables):
    securities = """
        cusip, security_type, coupon_pct, issue_date, maturity_date
        NEW, note, 4.25, 2024-03-15, 2027-03-15
        OLD, note, 4.0, 2024-02-15, 2034-02-15
        BILL, bill, , 2024-02-15, 2024-08-15
    """
    sales = """
        cusip, auction_date, issue_date, accepted_usd
        NEW, 2024-03-11, 2024-03-15, 56e9
        OLD, 2024-02-07, 2024-02-15, 42e9
        OLD, 2024-03-12, 2024-03-15, 39e9
        OLD, 2024-03-27, 2024-04-15, 38e9
    """
    baskets = """
        contract, delivery_month, cusip, is_main_contract
        TN, 2024-06-01, OLD, True
        Z3N, 2024-06-01, NEW, False
    """
    end = "2024-03-28"  # the day before Good Friday
    tables.give(market.securities, securities)
    tables.give(market.auctions, sales)
    tables.give(
        debt.outstanding, {"date": ["2024-02-15", "2024-03-15"], "outstanding_usd": [42e9, 81e9]}, cusip="OLD"
    )
    tables.give(
        richness.richness, {"date": ["2024-02-29", "2024-03-27"], "richness_bp": [-31, 99]}, cusip="OLD"
    )
    tables.give(richness.richness, {"cusip": ["NEW", "OLD", "BILL"], "richness_bp": [-12, -35, 4]}, date=end)
    tables.give(futures.futures_baskets, baskets)
    cheapest = {"contract": "TN", "delivery_month": "2024-06-01", "is_cheapest": True}
    tables.give(futures.futures_basis, cheapest, date=end, cusip="OLD")
    tables.give(curves.curve_residuals, {"residual_bp": -1.5, "svensson_residual_bp": 3}, date=end, cusip="OLD")
    tables.give(debt.free_float, {"float_usd": 70e9, "fed_share_pct": 13}, date=end, cusip="OLD")
    expected = f"""
        date, cusip, richness_change_bp, previous_outstanding_usd, reopened_usd, is_deliverable, residual_bp, float_usd
        2024-02-29, OLD, , , 0, False, ,
        {end}, NEW, , , 0, False, ,
        {end}, OLD, -4, 42e9, 39e9, True, -1.5, 70e9
    """
    found = tables.compute(regressions.security_months)
    assert_rows(found, expected)
    assert_rows(found, {"is_cheapest": [None, False, True], "fed_share_pct": [None, None, 13]})


@proves(regressions.regression_variables)
def test_each_variable_is_the_value_that_its_name_says(tables):
    def give(table, rows, **same_in_all):
        tables.give(table, rows, date="2024-04-02", **same_in_all)

    give(market.series, {"series": ["vix", "effr"], "value": [14.6, 5.31]})
    give(market.repo_rates, {"rate_type": ["sofr", "effr"], "rate_pct": [5.34, 5.33]})  # the series hides effr
    give(market.par_yields, {"tenor": "3M", "par_yield_pct": 5.42})
    bad = {"set_aside_reason": [None, "stale"]}
    give(market.swap_rates, {"tenor": ["2Y", "3Y"], "rate_pct": [4.55, 9], **bad}, rate_index="fed_funds")
    give(market.cds_spreads, {"tenor": ["2Y", "5Y"], "spread_bp": [27, 99], **bad})
    points = {"tenor_years": [0.25, 2, 3], "zero_rate_pct": [5.3, 4.5, 4.3], "par_yield_pct": 9}
    give(curves.discount_curves, points, curve="riskfree")
    totals = """
        debt_type, debt_class, outstanding_usd, held_by_public_usd
        marketable, bills, 6e12, 5e12
        marketable, total, 27e12, 26e12
        nonmarketable, total, 7e12, 1e12
        total, total, 34e12, 27e12
    """
    give(debt.debt_totals, totals)
    means = {
        "maturity_bucket": ["1-5y", "bills"],
        "richness_bp": [-17, 4],
        "credit_adjusted_richness_bp": [3, None],
    }
    give(richness.richness_summary, means)
    give(frns.frn_premium_indexes, {"benchmark": "note", "premium_bp": -6, "price_premium": -0.07})
    premia = {"expected_rate_pct": 4.1, "term_premium_pct": 0.25, "as_known_term_premium_pct": 0.4}
    give(term_premia.term_premia, premia, tenor_years=10, fitted_yield_pct=4.35)
    yields = {"tenor_years": 5, "convenience_yield_bp": 0.7, "yield_spread_bp": 2}
    give(on_the_run.convenience_yields, yields, cusip="NEW", old_cusip="OLD")
    tables.give(market.securities, {"cusip": ["NEW", "OLD"], "maturity_date": ["2029-03-31", "2029-02-28"]})
    tables.give(futures.futures_baskets, {"cusip": ["NEW", "OLD"]}, contract="FV", delivery_month="2024-12-01")
    expected = """
        name, value
        as_known_term_premium_10y, 0.4
        cds_2y, 27
        convenience_yield_5y, 0.7
        credit_adjusted_richness_1_5y, 3
        debt_bills, 6e12
        debt_marketable, 27e12
        debt_total, 34e12
        effr, 5.31
        expected_rate_10y, 4.1
        fed_funds_swap_2y, 4.55
        frn_premium_note, -6
        new_5y_is_shortest_in_basket, 0
        old_5y_is_shortest_in_basket, 1
        par_yield_3m, 5.42
        richness_1_5y, -17
        richness_bills, 4
        riskfree_2y, 4.5
        riskfree_3m, 5.3
        sofr, 5.34
        term_premium_10y, 0.25
        vix, 14.6
    """
    assert_rows(tables.read(regressions.regression_variables), expected)
