"""What other code left in the working database."""

import duckdb


def test_old_types_tables_macros_and_their_checks_are_gone_after_an_upgrade(loaded):
    loaded = loaded.only("cds_spreads")
    with duckdb.connect(loaded.home / "state" / "working.duckdb") as working:
        working.execute(
            """alter table cds_spreads alter spread_bp type integer;
            create table retired as select 1; create view retired_view as from retired; create macro retired() as 1;
            insert into meta.checks values ('retired', 'key_is_unique', '', true, false, 1, '');
            insert into meta.gaps (table_name, recorded_by) values ('retired', 'retired');
            update internal.builds set signature = 'other code' where name = 'schema'"""
        )
    loaded.run("run", "--offline")
    assert loaded.rows("select distinct typeof(spread_bp) from cds_spreads") == [("DOUBLE",)]
    for listing in ("duckdb_columns()", "meta.checks", "meta.gaps"):
        assert loaded.rows(f"from {listing} where table_name like 'retired%'") == []
    assert loaded.rows("from duckdb_functions() where function_name = 'retired'") == []


def test_a_file_that_now_reads_differently_is_named_with_what_changed(quotes_only, write, monkeypatch):
    rows = ("date,country,tenor,spread_bp", "2024-03-04,USA,5Y,37", "2024-03-05,ITA,5Y,118")
    with monkeypatch.context() as earlier:
        earlier.setattr("dagster_project.feeds.file_reader.honour_qualifiers", lambda table, layout: None)
        earlier.setattr("dagster_project.feeds.file_reader.refuse_if_a_column_may_qualify", lambda table: None)
        earlier.setattr("dagster_project.store.working.ddl.READER_VERSION", 0)
        quotes_only.run("load", write("world.csv", "\n".join(rows) + "\n"))
    told = " ".join(quotes_only.run("run", "--offline").err.split())
    assert "world.csv (load 1) now gives other rows: 1 gone in cds_spreads, such as 2024-03-05 5Y" in told
    assert quotes_only.rows("select spread_bp from cds_spreads") == [(37,)]
