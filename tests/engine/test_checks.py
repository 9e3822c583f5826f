import datetime as dt

import duckdb
import pytest

from dagster_project.engine.checks import blocking_failures, run_checks
from dagster_project.queries import SQL_FOLDER, header_of
from dagster_project.store.working import ddl
from dagster_project.store.working.change_log import ALL_TIME, Span
from models import market, metadata


def test_a_failure_holds_until_its_own_day_is_mended():
    monday, tuesday = (Span(day, day) for day in (dt.date(2024, 6, 3), dt.date(2024, 6, 4)))
    with duckdb.connect() as connection:
        ddl.install(connection)
        run_checks(connection, market.series, ALL_TIME)
        connection.execute(
            "insert into series by name select date '2024-06-03' as date, 'vix' as series, 1 as value from range(2)"
        )
        for changed in (monday, tuesday):
            run_checks(connection, market.series, changed)
            [failure] = blocking_failures(connection)
            assert "key_is_unique of series" in failure
        connection.execute("delete from series")
        run_checks(connection, market.series, monday)
        assert blocking_failures(connection) == []


DAY = dt.date(2024, 4, 1)
FAULTS = {
    "auctions_reprice": "update auctions set price = price + 1e-5 where auction_date = ?",
    "dirty_is_clean_plus_accrued": "delete from prices where date = ?",
    "discount_factor_matches_zero_rate": "update discount_curves set zero_rate_pct = 1 where date = ?",
    "forward_rates_are_plausible": "update discount_curves set forward_rate_pct = 26 where date = ?",
    "premium_and_richness_agree": "update richness set credit_adjusted_richness_bp = null, "
    "richness_bp = -richness_bp where date = ?",
    "forward_rates_are_smooth": "update internal.riskfree_nodes set zero_rate_pct = zero_rate_pct - 0.5 where date = ? and years between 1.4 and 1.6",
    "level_holds_when_source_changes": "update prices set source = 'user' where date = $1; update richness_summary set richness_bp = richness_bp - 9 where date = $1",
    "no_security_rules_its_bucket": "update richness set richness_bp = -459 where date = ? and cusip = (select min(cusip) from richness where maturity_bucket = '0-1y')",
    "no_security_rules_the_noise": "update curve_residuals set residual_bp = if(cusip = (select cusip from latest_securities where run_rank = 3 and run_tenor_years = 5), 3, 0.1), is_in_fit = cusip in (select cusip from latest_securities where run_rank = 3 or run_rank = 2) where date = ?",
    "prices_have_securities": "update prices set cusip = 'unknown' where date = ?",
    "profile_agrees_with_totals": "insert into debt_profile (date, caveat) values (?, 'above')",
    "survival_never_rises": "update credit_curves set survival_probability = 1 where date = ? and tenor_years = 5",
}


@pytest.mark.parametrize(
    "name", [f"{file.parent.parent.name}/checks/{file.stem}" for file in sorted(SQL_FOLDER.glob("*/checks/*"))]
)
def test_each_check_finds_a_fault_on_the_one_day_that_changed(loaded, name):
    table, check = metadata.tables[header_of(name)[0]["table"]], name.rpartition("/")[2]
    with duckdb.connect(loaded.file) as connection:
        passed = "select passed from meta.checks where check_name = ?"
        assert connection.execute(passed, [check]).fetchall() == [(True,)]
        for statement in FAULTS[check].split(";"):
            connection.execute(statement, [DAY])
        run_checks(connection, table, Span(DAY, DAY))
        assert connection.execute(passed, [check]).fetchall() == [(False,)]
