"""Buybacks, the Federal Reserve's holdings, bidders and the debt's profile."""

import json
import shutil

import pandas as pd
import pytest
from pytest import approx

from dagster_project.errors import RefusedError
from dagster_project.simulation.debt import buybacks
from dagster_project.simulation.planted import Planted
from dagster_project.simulation.simulated_market import Market
from tests.support.reading import frame, reading
from tests.support.replica import ERROR_PAGE, Reply
from tests.support.warehouses import Published, assert_same_as_rebuilt

AMOUNT = "select arg_max(outstanding_usd, date) from outstanding where cusip = ? and date <= ?"


@pytest.mark.slow
def test_show_tells_what_was_bought_back(small, small_market):
    cusip = buybacks(small_market).query("accepted_usd > 0").cusip.iloc[0]
    assert "$0.50 billion bought back" in " ".join(small.run("show", cusip).out.split())


@pytest.mark.slow
def test_an_operation_that_is_loaded_after_its_results_moves_their_settlement(empty, write):
    empty, cusip = empty.only("outstanding"), "912810SN9"
    details = "operation_date,operation_start_time_est,cusip_nbr,par_amt_accepted,weighted_avg_accepted_price\n"
    details += f"2024-04-03,10:40 AM,{cusip},1000000,99.5\n2024-04-05,01:40 PM,{cusip},null,null\n"
    operations = "operation_date,operation_start_time_est,settlement_date,total_par_amt_accepted\n"
    operations += "2024-04-03,10:40 AM,2024-04-05,1000000\n2024-04-09,01:40 PM,2024-04-10,null\n"
    statement = f"record_date,security_class2_desc,outstanding_amt\n2024-03-31,{cusip},41000\n"
    empty.run("load", write("march.csv", statement), write("details.csv", details))
    assert empty.value(AMOUNT, cusip, "2024-04-04") == 41e9 - 1e6
    empty.run("load", write("operations.csv", operations))
    assert [empty.value(AMOUNT, cusip, f"2024-04-0{day}") for day in (4, 5)] == [41e9, 41e9 - 1e6]
    assert_same_as_rebuilt(empty)


@pytest.mark.slow
def test_the_planted_cheapness_of_the_issues_bought_is_found_and_then_gone(demo):
    planted = (
        buybacks(Market(Planted())).groupby(["operation_date", "accepted_usd"]).cheapness_bp.mean().unstack()
    )
    found = demo.frame("from buyback_operations order by operation_date")
    assert found.difference_bp.tolist() == approx((planted[5e8] - planted[0]).tolist(), abs=0.15)
    path = dict(demo.rows("select event_day, avg(difference_bp) from buyback_residuals group by 1"))
    assert path.pop(-1) > 0.5
    assert (len(path), max(map(abs, path.values()))) == (10, approx(0, abs=0.12))


def test_the_planted_share_holds_between_reports_and_across_auctions(demo):
    rows = demo.frame("from free_float where cusip not in (select cusip from buybacks where accepted_usd > 0)")
    assert (rows.date > rows.holdings_date).any()
    assert rows.fed_share_pct.tolist() == approx([20] * len(rows))
    assert rows.float_usd.tolist() == approx((0.8 * rows.outstanding_usd).tolist())
    assert demo.value(
        "select count(float_usd) = count(*) from latest_securities where security_type != 'strip'"
    )


@pytest.mark.slow
def test_float_is_a_variable_for_regressions(demo, tmp_path):
    copy = Published(shutil.copytree(demo.home, tmp_path / "home"))
    study = 'sample = "security_months"\ndependent = "float_usd"\nregressors = "previous_outstanding_usd + reopened_usd"'
    (copy.home / "tsydb.toml").write_text(f"[regressions.mine]\n{study}")
    copy.only("regressions").run("run", "--offline")
    slope = copy.value("select coefficient from regressions where study = 'mine' and regressor != 'constant'")
    assert slope == approx(0.8, abs=0.005)


def test_the_profile_adds_up_from_the_sales(small, small_market):
    sold = small_market.sales.query("issue_date <= '2024-03-31' and maturity_date > '2024-03-28'")
    years_held = (pd.Timestamp("2024-03-31") - sold.dated_date).dt.days / 365.25
    amount = sold.offering_usd * (2.718281828 ** (0.023 * years_held)).where(sold.security_type == "tips", 1)
    left = (sold.maturity_date - pd.Timestamp("2024-03-31")).dt.days.clip(lower=0) / 365.25
    [found] = small.frame("from debt_profile").to_dict("records")
    assert found["average_maturity_years"] == approx((amount * left).sum() / amount.sum(), rel=1e-4)
    for kind in ("bill", "frn", "tips"):
        share = 100 * amount[sold.security_type == kind].sum() / amount.sum()
        assert found[f"{kind}_share_pct"] == approx(share, rel=1e-3)
    assert found["fed_share_pct"] == approx(20, abs=0.3)


def test_bidder_shares_and_upcoming_auctions(small, small_market):
    shares = (
        "select distinct dealer_share_pct, direct_share_pct, indirect_share_pct from auctions where price > 0"
    )
    assert small.rows(shares) == [(16, 20, 64)]
    announced = small_market.sales.query("auction_date > '2024-04-05'").cusip
    assert sorted(small.frame("from upcoming_auctions").cusip) == sorted(announced) != []


@pytest.mark.slow
def test_the_feeds_take_all_buybacks_and_go_back_for_holdings_on_request(empty, replica, small, monkeypatch):
    downloaded = [
        "swap_rates",
        "securities_lending",
        "real_par_yields",
        "repo_rates",
    ]  # `run` needs their steps
    empty = empty.only("free_float", "buybacks", *downloaded, "-curve_residuals", "-real_residuals")
    monkeypatch.setenv("TSYDB_FEEDS__DEBT", "false")
    replica.faults["asofdates"].extend([lambda reply: Reply(ERROR_PAGE)] * 12)
    assert "feed fed_holdings failed" in empty.run("run", "--start", "2024-04-01", expect=1).err
    assert replica.asked("buybacks_operations?filter=operation_date:gte:2000-01-01")
    assert empty.value("select sum(accepted_usd) from buybacks") == 1.5e9
    replica.faults.clear()
    replica.requests.clear()
    empty.run("run", "--start", "2024-03-18")
    assert len(replica.asked("asofdates")) == 1
    for query in ("from free_float order by all", "select dealer_share_pct from auctions order by all"):
        assert empty.rows(query) == small.rows(query)


def test_the_new_york_feds_download_wraps_its_cusips(reference):
    rows = frame((reference / "holdings" / "nyfed_soma_tsy_2026-03-18_first_rows.csv").read_bytes())
    assert (len(rows), rows.set_index("cusip").par_usd["912797PV3"]) == (7, 24_132_626_200)
    agency = "asOfDate,cusip,parValue,securityType\n2024-01-03,31359MEU3,486000000,Agency Debts\n"
    with pytest.raises(RefusedError, match="not of Treasury securities"):
        reading(agency)


@pytest.fixture(scope="module")
def stated(real, reference, tmp_path_factory):
    """The real market with two debt statements and the excerpts of holdings and buybacks."""
    copy = Published(shutil.copytree(real.home, tmp_path_factory.mktemp("stated") / "home"))
    only = copy.only("debt_profile", "free_float", "buyback_operations")
    only.run("load", reference / "holdings", *(reference / "debt").glob("MSPD_Detail*"))
    return only


def test_real_buybacks_explain_the_fall_in_19_amounts(stated, reference):
    def implied(day):
        rows = json.loads((reference / "holdings" / f"soma_tsy_{day}_excerpt.json").read_text())["soma"][
            "holdings"
        ]
        return {row["cusip"]: float(row["parValue"]) / float(row["percentOutstanding"]) for row in rows}

    before, after = implied("2025-11-05"), implied("2025-12-31")
    falls = {cusip: before[cusip] - after[cusip] for cusip in before.keys() & after.keys() - {"91282CNS6"}}
    assert (len(falls), sum(fall > 1 for fall in falls.values())) == (19, 13)
    for cusip, fall in falls.items():
        first, last = (stated.value(AMOUNT, cusip, day) for day in ("2025-11-05", "2025-12-23"))
        assert first - last == approx(fall, abs=1)
    assert stated.reasons("buyback_operations") == ""
    assert stated.value("select count(difference_bp) from buyback_operations") == 4


def test_the_real_share_is_ours_and_a_part_of_a_report_gives_no_zeros(stated):
    day = stated.frame("from free_float where date = '2025-12-31'").set_index("cusip")
    assert day.fed_share_pct["91282CPH8"] == approx(7.5, abs=0.05)  # 14.7 is published
    assert day.fed_usd.count() == 20
    assert "only a part" in stated.reasons("free_float")


def test_auctions_add_up_to_the_real_statements_within_what_small_bidders_bought(stated):
    apart = stated.frame(
        """select abs(sum(accepted_usd) / any_value(outstanding.outstanding_usd) - 1) as share
        from outstanding join amounts_outstanding using (date, cusip)
        join auctions on auctions.cusip = outstanding.cusip and issue_date <= date
        group by date, outstanding.cusip having count(accepted_usd) = count(*) and bool_or(not is_reopening)"""
    ).share
    assert len(apart) == 725
    assert (apart.median() < 1e-5, apart.max() < 0.01) == (True, True)


def test_the_real_profile_agrees_with_treasurys_totals(stated):
    [found] = stated.frame("from debt_profile where date = '2023-09-30'").to_dict("records")
    # The statement's own totals, in millions.
    assert found["outstanding_usd"] == approx(25_753_683e6, rel=3e-4)
    for kind, millions in (("bill", 5_260_407), ("frn", 575_556), ("tips", 1_935_815)):
        assert found[f"{kind}_share_pct"] == approx(100 * millions / 25_753_683, abs=0.01)
    assert stated.value("select count(average_maturity_years) from debt_profile where date < '2023-08-31'") == 0
    assert "load the debt statement" in stated.reasons("debt_profile")


def test_the_nine_real_rates_are_no_prices(reference):
    rows = frame((reference / "replies" / "buybacks_2020_2021_excerpt.csv").read_bytes())
    assert (len(rows), rows.price.count(), rows.rate_pct.between(0.01, 0.113).sum()) == (9, 0, 9)
