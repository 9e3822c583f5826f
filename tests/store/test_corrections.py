"""Files that are loaded again, changed or not."""

import re

CDS = "date,tenor,spread_bp\n"
SPREADS = "select day(date), spread_bp from cds_spreads order by date"


def test_the_file_loaded_last_wins_though_it_was_loaded_before(empty, write):
    a, b = write("a.csv", f"{CDS}2024-03-01,5Y,10\n"), write("b.csv", f"{CDS}2024-03-01,5Y,20\n")
    for file, spread in ((a, 10), (b, 20), (a, 10)):
        empty.run("load", file)
        assert empty.rows(SPREADS) == [(1, spread)]
    for again in ([a], [a, b]):
        assert "Nothing changed" in empty.run("load", *again).out
    empty.run("withdraw", a)
    assert empty.rows(SPREADS) == [(1, 20)]


def test_files_that_win_again_keep_their_order(empty, write):
    a = write("a.csv", f"{CDS}2024-03-01,5Y,10\n2024-03-04,5Y,10\n")
    b = write("b.csv", f"{CDS}2024-03-04,5Y,20\n")
    empty.run("load", a, b, write("c.csv", f"{CDS}2024-03-01,5Y,30\n"))
    empty.run("load", a, b)
    assert empty.rows(SPREADS) == [(1, 10), (4, 20)]


def test_rows_that_a_changed_file_no_longer_has_are_named_with_the_command_that_drops_them(empty, write):
    def load(*rows):
        return empty.run("load", write("cds.csv", CDS + "".join(f"2024-03-{row},5Y,40\n" for row in rows))).err

    load("01", "14")
    assert "no longer has" not in load("01", "14", "05")
    warned = load("01", "04", "05")
    assert "no longer has cds_spreads 2024-03-14 5Y. Those" in warned
    assert [day for day, _ in empty.rows(SPREADS)] == [1, 4, 5, 14]
    assert "tsydb withdraw 1 2" in empty.run("status").out
    empty.run(*re.search(r"tsydb (withdraw.*)", warned)[1].split())
    assert [day for day, _ in empty.rows(SPREADS)] == [1, 4, 5]


def test_withdrawing_a_path_tells_of_its_other_versions(empty, write):
    for day in (14, 15):
        empty.run("load", file := write("cds.csv", f"{CDS}2024-03-{day},5Y,40\n"))
    assert "still loaded, and now count. To drop them too: tsydb withdraw 1" in empty.run("withdraw", file).err


def test_one_late_price_does_not_make_a_new_latest_day(loaded, small, write):
    note = small.value("select cusip from latest_securities where run_rank = 0 and run_tenor_years = 10")
    loaded.run(
        "load", write("own.csv", f"date,cusip,clean_price\n2024-04-08,{note},99\n2026-04-08,{note},99\n")
    )
    assert loaded.rows("from latest_securities order by cusip") == small.rows(
        "from latest_securities order by cusip"
    )
    for example in ("cheapest_bonds", "curves", "richness_by_bucket", "unusually_cheap", "market_premium"):
        assert loaded.run("sql", example).out == small.run("sql", example).out
    assert re.search(r"prices +2024-03-18 +2024-04-05 +stale", loaded.run("status").out)
