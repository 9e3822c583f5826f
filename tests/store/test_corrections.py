"""Files that are loaded again, changed or not."""

import datetime as dt
import re

import pytest

CDS = "date,tenor,spread_bp\n"
SPREADS = "select day(date), spread_bp from cds_spreads order by date"


def test_the_file_loaded_last_wins_though_it_was_loaded_before(quotes_only, write):
    a, b = write("a.csv", f"{CDS}2024-03-01,5Y,10\n"), write("b.csv", f"{CDS}2024-03-01,5Y,20\n")
    for file, spread in ((a, 10), (b, 20), (a, 10)):
        quotes_only.run("load", file)
        assert quotes_only.rows(SPREADS) == [(1, spread)]
    for again in ([a], [a, b]):
        assert "Nothing changed" in quotes_only.run("load", *again).out
    quotes_only.run("withdraw", a)
    assert quotes_only.rows(SPREADS) == [(1, 20)]


def test_files_that_win_again_keep_their_order(quotes_only, write):
    a = write("a.csv", f"{CDS}2024-03-01,5Y,10\n2024-03-04,5Y,10\n")
    b = write("b.csv", f"{CDS}2024-03-04,5Y,20\n")
    quotes_only.run("load", a, b, write("c.csv", f"{CDS}2024-03-01,5Y,30\n"))
    quotes_only.run("load", a, b)
    assert quotes_only.rows(SPREADS) == [(1, 10), (4, 20)]


@pytest.mark.slow
def test_rows_that_a_changed_file_no_longer_has_are_named_with_the_command_that_drops_them(quotes_only, write):
    def load(*rows):
        return quotes_only.run(
            "load", write("cds.csv", CDS + "".join(f"2024-03-{row},5Y,40\n" for row in rows))
        ).err

    load("01", "14")
    assert "no longer has" not in load("01", "14", "05")
    warned = load("01", "04", "05")
    assert "no longer has cds_spreads 2024-03-14 5Y. Those" in warned
    assert [day for day, _ in quotes_only.rows(SPREADS)] == [1, 4, 5, 14]
    assert "tsydb withdraw 1 2" in quotes_only.run("status").out
    quotes_only.run(*re.search(r"tsydb (withdraw.*)", warned)[1].split())
    assert [day for day, _ in quotes_only.rows(SPREADS)] == [1, 4, 5]


def test_withdrawing_a_path_tells_of_its_other_versions(quotes_only, write):
    for day in (14, 15):
        quotes_only.run("load", file := write("cds.csv", f"{CDS}2024-03-{day},5Y,40\n"))
    assert (
        "still loaded, and now count. To drop them too: tsydb withdraw 1"
        in quotes_only.run("withdraw", file).err
    )


@pytest.mark.slow
def test_one_late_price_does_not_make_a_new_latest_day(loaded, small, write):
    note = small.value("select cusip from latest_securities where run_rank = 0 and run_tenor_years = 10")
    loaded.only("relative_value", "curve_residuals", "richness_market", "discount_curves").run(
        "load", write("own.csv", f"date,cusip,clean_price\n2024-04-08,{note},99\n2026-04-08,{note},99\n")
    )
    assert loaded.rows("from latest_securities order by cusip") == small.rows(
        "from latest_securities order by cusip"
    )
    for example in ("cheapest_bonds", "curves", "richness_by_bucket", "unusually_cheap", "market_premium"):
        assert loaded.run("sql", example).out == small.run("sql", example).out
    assert re.search(r"prices +2024-03-18 +2024-04-05 +stale", loaded.run("status").out)


@pytest.mark.slow
def test_a_file_changed_back_or_read_another_way_replaces_its_last_reading(quotes_only, write):
    for spread in (20, 50, 20):
        quotes_only.run(
            "load", write("cds.csv", f"date,tenor,spread_bp\n01/02/2024,5Y,{spread}\n"), "--date-order", "mdy"
        )
    assert quotes_only.rows("select date, spread_bp from cds_spreads") == [(dt.date(2024, 1, 2), 20)]
    for order in ("mdy", "dmy"):
        quotes_only.run(
            "load", write("series.csv", "date,series,value\n01/02/2024,x,1\n"), "--date-order", order
        )
    assert quotes_only.rows("select date from series") == [(dt.date(2024, 2, 1),)]
