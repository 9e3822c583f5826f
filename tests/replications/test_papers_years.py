"""The papers on real prices of their own years."""

import runpy
from pathlib import Path

import pandas as pd
import pytest
import statsmodels.api as sm
from pytest import approx


def figures(warehouse, paper, exhibit):
    return warehouse.frame("from replications where paper = ? and exhibit = ?", paper, exhibit).set_index(
        "statistic"
    )


def test_the_manual_shows_the_table(history):
    script = runpy.run_path(str(Path(__file__).with_name("manual_table.py")))
    assert script["tables"](history.file) in script["PAGE"].read_text()


def test_the_three_frn_means_with_a_whole_sample_are_the_independent_ones(history):
    # Computed apart from tsydb on the realised basis. The paper, on dealers' quotes, has -4.31, 1.99 and 3.87.
    cells = figures(history, "Floating Rate Money", "table 3").query("is_headline").sort_index()
    assert len(cells) == 3
    assert cells.overlap_pct.min() > 95
    # That calculation sets each day's swap against an index that is up to a week old. Its basis is put back.
    staleness = history.rows(
        """with spot as (
            select date, 100 * (rate_pct - index_pct) - 4.5 as basis_bp from swap_rates
            asof join frn_index_fixings on date > auction_date
            where rate_index = 'fed_funds' and tenor = '3M' and set_aside_reason is null
        ), theirs as (
            select date, avg(basis_bp) over (order by date range interval 364 day preceding) as mean_bp from spot
        )
        select avg(mean_bp - realised_basis_bp) from frn_stability_premia
        join securities using (cusip) join theirs using (date) join bill_basis using (date)
        where date <= maturity_date - interval 3 month
            and (maturity_date = '2016-04-30' or maturity_date = '2016-01-31' and benchmark = 'bills')
        group by maturity_date, benchmark order by maturity_date, benchmark"""
    )
    comparable = cells.reproduced + [own for (own,) in staleness]
    assert comparable.tolist() == approx([-5.01, -0.81, 1.56], abs=0.1)


@pytest.mark.parametrize(
    ("paper", "exhibit", "statistics", "count"),
    [
        ("Floating Rate Money", "table 1", "2016-04-30|2017-04-30", 10),
        ("Floating Rate Money", "table 4", "size, due 201[678].*FRN", 12),
        ("Pricing of FRNs", "section 2.1", "excess|mean fair|negative|29: rule", 9),
        ("Pricing of FRNs", "table 2", "04-30: mean return$", 8),
        ("Pricing of FRNs", "table 4", "(spread_bp|move): coefficient", 3),
        ("Enhancing Liquidity", "table 5", "1985|1992", 4),
    ],
)
def test_what_has_its_data_agrees(history, paper, exhibit, statistics, count):
    assert list(figures(history, paper, exhibit).filter(regex=statistics, axis=0).verdict) == ["agrees"] * count


def test_the_first_frns_prices_start_too_late_to_judge_its_row_of_table_1(history):
    # The mid prices are of April notes alone, and FedInvest's files list FRNs from 2014-11-03. That leaves
    # the 250 market days to three months before maturity, of the paper's 456.
    cells = figures(history, "Floating Rate Money", "table 1").filter(like="2016-01-31", axis=0)
    assert list(cells.verdict) == ["too little data"] * 5
    assert list(cells.overlap_pct) == approx([100 * 250 / 456] * 5)


def test_the_market_premium_turns_from_rich_to_cheap(history):
    days = "date in ('2011-12-30', '2013-12-31', '2015-12-31', '2016-02-23')"
    # The independent figures put every issue at its final size, even before its last reopening.
    at_final_size = history.rows(
        f"""select sum(credit_adjusted_price_premium / 100 * amount) / 1e9 from richness
        join (select cusip, max(outstanding_usd) as amount from amounts_outstanding group by cusip) using (cusip)
        where {days} group by date order by date"""
    )
    assert [premium for (premium,) in at_final_size] == approx([125, 33, -94, -168], abs=0.6)
    as_known = history.rows(
        f"select credit_adjusted_premium_usd / 1e9 from richness_market where {days} order by date"
    )
    assert [premium for (premium,) in as_known] == approx([125, 33, -94, -168], rel=0.09)


def test_daily_premia_lie_inside_table_3s_ranges(history):
    table = figures(history, "Treasury Richness", "table 3")
    for bucket in ("bills", "1-5y", "5-10y", "20-30y"):
        lowest, highest = (table.loc[f"yield premium, {bucket}: {end}"] for end in ("lowest", "highest"))
        assert lowest.published < lowest.reproduced < highest.reproduced < highest.published


def test_figure_7s_slope_follows_from_the_papers_returns_and_our_spreads(history):
    returns = (
        figures(history, "Pricing of FRNs", "table 2").filter(like="mean excess return", axis=0).sort_index()
    )
    spreads = history.frame("from frn_auction_spreads where not is_reopening order by auction_date limit 30")
    fit = sm.OLS(
        100 * returns.published.to_numpy(), sm.add_constant(spreads.weekly_excess_spread_bp.to_numpy())
    ).fit()
    assert fit.params[1] == approx(figures(history, "Pricing of FRNs", "figure 7").published.max(), abs=0.02)


def test_the_money_demand_study_runs_on_real_series(history):
    assert {
        name
        for (name,) in history.rows(
            "select regressor from regressions where study = 'credit_adjusted_richness_money_demand'"
        )
    } == {"constant", "demand_deposits", "time_deposits", "retail_money_funds"}


def test_an_auctions_richness_is_near_its_securitys_at_issue(history):
    gaps = history.frame(
        """select avg(sold.richness_bp - richness.richness_bp) as gap, count(*) as sales from auction_premia as sold
        join richness on sold.cusip = richness.cusip and sold.issue_date = richness.date group by sold.maturity_bucket"""
    ).query("sales > 30")
    assert len(gaps) >= 4
    assert gaps.gap.abs().max() < 2


@pytest.mark.parametrize(
    "query",
    [
        "select date, cusip, richness_z_score is null, richness_percentile is null from relative_value",
        "select date, cusip, richness_change_bp is null from internal.security_months",
        "select date, cusip from internal.event_changes",
    ],
)
def test_nothing_reaches_across_the_hole(history, real, query):
    # `real` starts after the hole, so it has nothing to reach back to.
    after = f"from ({query}) where date between '2021-04-01' and '2021-05-28' order by all"
    pd.testing.assert_frame_equal(history.frame(after), real.frame(after))


def test_no_frn_return_reaches_across_a_hole(history):
    # The mid prices run through the five years without FedInvest's, but have short holes of their own.
    [(after_holes, returns)] = history.rows(
        """with days as (
            select date, cusip, market_day_number - lag(market_day_number) over (partition by cusip order by date) as step
            from prices join calendar using (date) join securities using (cusip) where security_type = 'frn' and is_market_day
        )
        select count(*), count(frn_daily_returns.cusip) from days left join frn_daily_returns using (date, cusip)
        where step is distinct from 1"""
    )
    assert after_holes > 50
    assert returns == 0


def test_no_regression_takes_a_change_across_the_hole(history):
    # The months run from 2010-01 to 2016-02, and then 2021-04 and 2021-05: 73 changes and one.
    count = "select observation_count from regressions where study = 'richness_supply' and dependent = 'richness_bills' limit 1"
    assert history.value(count) == 74
