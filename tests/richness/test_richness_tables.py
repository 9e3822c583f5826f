"""Richness, its summaries and its event studies."""

import datetime as dt

import pytest
from pytest import approx

from dagster_project.simulation.market_files import write_market
from dagster_project.simulation.planted import Planted
from dagster_project.simulation.simulated_market import Market
from tests.support.warehouses import Published

PLANTED = Planted()


def test_credit_adjusted_richness_ends_five_days_after_the_cds_quotes(real):
    assert real.value("select max(date) from cds_spreads") == dt.date(2022, 4, 11)
    assert real.value(
        "select max(date) from richness where credit_adjusted_richness_bp is not null"
    ) == dt.date(2022, 4, 19)
    assert "no CDS quote" in real.reasons("richness")


def test_mean_richness_in_2024_is_that_of_an_independent_calculation(real):
    # It was made apart from tsydb, from the same prices and swap quotes, on every tenth day and to a whole
    # basis point. Its first day is not known, and that choice alone moves a mean by up to 0.9 bp.
    independent = {"bills": 4, "1-5y": -18, "5-10y": -34, "10-20y": -61, "20-30y": -79}
    rows = real.frame("from richness_summary where year(date) = 2024")
    days = rows.pivot(index="date", columns="maturity_bucket", values="richness_bp")
    for bucket, figure in independent.items():
        assert figure in {round(days[bucket].iloc[first::10].mean()) for first in range(10)}, bucket


def test_a_days_bucket_means_are_those_of_quantlibs_richness(real, reference):
    means = real.frame(
        """select avg(theirs.richness_bp) as theirs, any_value(summary.richness_bp) as ours
        from read_csv(?) as theirs join richness using (date, cusip)
        join richness_summary as summary using (date, maturity_bucket)
        where date = '2024-06-25' group by maturity_bucket having count(*) = any_value(security_count)""",
        str(reference / "reference" / "quantlib_bonds.csv"),
    )
    assert len(means) == 3  # the file has every security of the buckets beyond five years
    assert means.ours.tolist() == approx(means.theirs.tolist(), abs=0.01)


def test_richness_goes_on_with_fed_funds_through_january_2026(real):
    assert (
        real.rows("select distinct date from prices where date < '2026-02-01' except select date from richness")
        == []
    )
    assert real.rows(
        "select distinct curve_source from richness where date between '2025-01-24' and '2026-01-31'"
    ) == [("fed_funds",)]


def test_richness_is_the_planted_spread(demo):
    rows = demo.frame(
        "from richness join bond_analytics using (date, cusip) anti join on_the_run using (date, cusip) where remaining_years > 0.17"
    )
    # A yield weighs each payment's spread by its part of the duration; semiannual yields move by 1 + y/2 as much.
    growth = 1 + rows.yield_pct / 200
    mean_term = rows.convexity / rows.modified_duration * growth - 0.5
    mean_term = mean_term.where(rows.remaining_years > 1, rows.remaining_years)
    planted = 1e4 * Market(PLANTED).rates.richness(rows.date, mean_term) * growth
    assert (rows.richness_bp - planted).groupby(rows.maturity_bucket).mean().abs().max() < 0.5


def test_the_credit_adjustment_is_the_planted_cds_spread(demo):
    rows = demo.rows(
        "select avg(credit_adjusted_richness_bp - richness_bp) from richness group by maturity_bucket"
    )
    assert [mean for (mean,) in rows] == approx([PLANTED.cds_bp] * 6, abs=0.7)


def test_without_swaps_there_is_no_richness_and_status_names_the_file(empty, small_files):
    empty = empty.only("richness")
    empty.run("load", small_files / "auctions", small_files / "prices")
    assert empty.value("select count(*) from richness") == 0
    assert empty.value("select count(*) from bond_analytics") > 0
    assert "load swap quotes" in empty.reasons("richness")
    assert "no riskfree curve or richness; load a swaps file with date, rate_index" in empty.run("status").out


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


@pytest.mark.slow
def test_a_late_price_file_completes_the_event_windows_around_it(empty, tmp_path):
    empty = empty.only("event_studies")
    planted = Planted(first_day=dt.date(2024, 1, 2), last_day=dt.date(2024, 4, 30), strips_days=0)
    write_market(Market(planted), files := tmp_path / "market")
    paths = [path for feed in ("auctions", "prices", "swaps") for path in (files / feed).iterdir()]
    late = files / "prices" / "securityprice_2024-01-30.csv"  # the eve of the window around February's end
    at_once, studies = Published(tmp_path / "at-once", empty.tables), "from event_studies order by all"
    at_once.run("load", *paths)
    empty.run("load", *set(paths) - {late})
    assert empty.rows(studies) != at_once.rows(studies)
    empty.run("load", late)
    assert empty.rows(studies) == at_once.rows(studies)
    assert empty.value("select max(event_day) from event_studies") == 20


def test_richness_does_not_step_when_sofr_quotes_end(real):
    steps = real.rows(
        """select max(richness_bp) - min(richness_bp) from richness_summary
        where date in ('2025-01-23', '2025-01-24') group by maturity_bucket having count(*) = 2"""
    )
    assert [step for (step,) in steps] == approx([0] * 6, abs=3)


def test_auctions_were_sold_at_the_planted_richness(demo):
    sales = demo.frame(
        "from auction_premia where maturity_bucket = 'bills' and maturity_date - issue_date > 60"
    )
    years = (sales.maturity_date - sales.auction_date).dt.days / 365
    planted = 1e4 * Market(PLANTED).rates.richness(sales.auction_date, years)
    assert len(sales) > 300
    assert (sales.richness_bp - planted).mean() == approx(0, abs=0.7)
    assert (sales.credit_adjusted_richness_bp - sales.richness_bp).mean() == approx(PLANTED.cds_bp, abs=0.7)
    assert sales.premium_usd.tolist() == approx(
        ((sales.price - sales.fair_price) / 100 * sales.accepted_usd).tolist()
    )
