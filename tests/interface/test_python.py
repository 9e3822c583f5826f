"""import tsydb."""

import datetime as dt
import subprocess
import sys

import duckdb
import pytest
from pytest import approx

import pricing
import tsydb

MAY_2034, DAY = "91282CKQ3", "2024-06-25"


def test_it_imports_nothing_heavy():
    code = "import sys, tsydb; print(*{'dagster', 'numba', 'pandas', 'scipy', 'sqlalchemy'} & set(sys.modules))"
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "\n"
    )


@pytest.mark.parametrize(
    ("name", "cusip"),
    [
        *(
            (name, MAY_2034)
            for name in ("10y", "10-Year", "10s", "91282ckq3", "91282CKQ", "US91282CKQ32", "4.375% May 2034")
        ),
        *(
            (name, MAY_2034)
            for name in (
                "4 3/8 5/34",
                "T 4⅜ 05/15/34",
                "4.375 2034-05-15",
                "4-3/8s of May 15, 2034",
                "4.375 may34",
            )
        ),
        ("old 10y", "91282CJZ5"),
        ("double old 10y", "91282CJJ1"),
        ("30y", "912810UA4"),
        ("10y tips", "91282CJY8"),
        ("2y frn", "91282CKM2"),
        ("bill 8/8/24", "912797GK7"),
        ("1/8 7/31/23", "91282CCN9"),
    ],
)
def test_real_securities_by_the_names_that_people_use(real, name, cusip):
    assert tsydb.connect(real.home).security(name, DAY).cusip == cusip


def test_every_label_finds_its_security_or_lists_it(small):
    db = tsydb.connect(small.home)
    for label, cusips in small.rows(
        "select label, list(cusip) from securities group by label order by hash(label) limit 15"
    ):
        if len(cusips) == 1:
            assert db.security(label, "2024-04-01").cusip == cusips[0]
        else:
            with pytest.raises(tsydb.SecurityNameError, match=cusips[0]):
                db.security(label)


@pytest.mark.parametrize(
    ("name", "date", "words"),
    [
        ("bill 4/24", None, "could be any of these.*\n.*Bill \\d+ Apr 2024.*\n.*Bill"),
        ("19 2/34", None, "no security is called.*\n.*2034"),
        ("15y", None, "The benchmarks are"),
        ("10y", "2030-01-02", "the nearest day that has it is 2024-0"),
        ("'; drop table prices; --", None, "A name is a CUSIP"),
    ],
)
def test_an_unknown_or_ambiguous_name_lists_the_candidates(small, name, date, words):
    with pytest.raises(tsydb.SecurityNameError, match=words):
        tsydb.connect(small.home).security(name, date)


def test_a_security_prices_as_quantlib_does(real, reference):
    db = tsydb.connect(real.home)
    answers = db.sql(
        "from read_csv(?) order by hash(cusip) limit 5", [str(reference / "reference" / "quantlib_bonds.csv")]
    )
    for row in answers.itertuples():
        note = db.security(row.cusip, row.date)
        assert note.yield_from_price(note.clean_price) == approx(row.yield_pct, abs=1e-4)
        assert 100 * (note.yield_from_price(note.price_on_curve("riskfree")) - row.yield_pct) == approx(
            row.richness_bp, abs=1
        )


def test_prices_agree_with_the_tables_and_what_cannot_be_priced_says_why(small):
    db = tsydb.connect(small.home)
    note = db.security("5y", dt.date(2024, 3, 28))
    assert note.settlement_date == dt.date(2024, 4, 1)
    assert note.price_from_yield(note.yield_pct) == approx(note.clean_price, abs=1e-9)
    assert note.price_on_curve("treasury_spline") == approx(
        small.value(
            "select fitted_price from curve_residuals where cusip = ? and date = ?", note.cusip, note.date
        )
    )
    assert note.payments().amount.sum() == approx(100 + 5 * note.coupon_pct)
    for call, words in [
        (lambda: db.security("2y frn").price_from_yield(5), "its coupons float"),
        (
            lambda: db.security(note.cusip, "2024-03-30").price_on_curve("riskfree"),
            "the nearest is that of 2024-0",
        ),
        (lambda: note.price_on_curve("sofr"), "this warehouse has riskfree"),
        (lambda: note.yield_from_price("99-40"), "is not a price"),
        (lambda: db.security("5y", "03/04/2024"), "may be 2024-03-04 or 2024-04-03"),
        (lambda: db.sql("delete from prices"), "read-only"),
        (lambda: db.sql("select $a", {"b": 1}), "no parameter .b"),
    ]:
        with pytest.raises(tsydb.TsydbError, match=words):
            call()


def test_a_benchmarks_history_follows_the_title(small):
    db = tsydb.connect(small.home)
    held = small.rows(
        "select cusip from on_the_run where tenor_years = 2 and run_rank = 0 and date in (select date from prices) order by date"
    )
    assert len(set(held)) == 2
    assert db.history("2y").cusip.tolist() == [cusip for (cusip,) in held]
    assert set(db.history(held[0][0]).cusip) == set(held[0])
    bills = db.history("3m")
    assert (bills.cusip.nunique(), bills.remaining_years.between(0.22, 0.26).all()) == (4, True)


def test_a_history_names_what_it_leaves_out(small):
    db, period = tsydb.connect(small.home), {"start": "2024-04-01", "end": "2024-04-02"}
    never = small.value("select min(cusip) from securities anti join prices using (cusip)")
    matured = small.value(
        "select min(cusip) from (select cusip from prices group by 1 having max(date) < '2024-04-01')"
    )
    names, note = (
        f"2y,{never},{matured}",
        f"No prices in that period for {', '.join(sorted([never, matured]))}.",
    )
    with pytest.warns(UserWarning, match=note):
        assert set(db.history(names.split(","), **period).name) == {"2y"}
    with pytest.warns(UserWarning, match=note):
        db.sql("security_history", {"security": names, **period})
    options = [f"--param={name}={value}" for name, value in {"security": names, **period}.items()]
    assert note in small.run("sql", "security_history", *options).err


def test_nodes_of_several_curves_are_refused(small):
    db = tsydb.connect(small.home)
    nodes = db.sql(
        "select date, years, zero_rate_pct, forward_rate_pct from curve_nodes where date = '2024-04-01'"
    )
    with pytest.raises(ValueError, match="nodes of one curve"):
        pricing.Curves.from_nodes(**nodes)
    assert db.curve("riskfree", "2024-04-01").zero_rate_pct("2024-04-01", 7) == approx(
        small.value("select zero_rate('riskfree', '2024-04-01', 7)")
    )


def test_it_sees_a_publish_even_while_the_old_file_is_held_open(quotes_only, write):
    quotes_only.run("load", write("a.csv", "date,series,value\n2024-01-02,move,110\n"))
    db = tsydb.connect(quotes_only.home)
    with duckdb.connect(quotes_only.file, read_only=True):
        assert db.sql("from series").value.tolist() == [110]
        quotes_only.run("load", write("a.csv", "date,series,value\n2024-01-02,move,111\n"))
        assert db.sql("from series").value.tolist() == [111]


def test_a_history_takes_a_period_and_several_names_in_python_and_as_an_example(small):
    db = tsydb.connect(small.home)
    rows = db.history(["GT2", "old 5y"], "27 March 2024", dt.date(2024, 4, 2))
    held = small.rows(
        """select cusip from on_the_run where date between '2024-03-27' and '2024-04-02'
        and (tenor_years, run_rank) in ((2, 0), (5, 1)) order by tenor_years, date"""
    )
    assert list(zip(rows.name, rows.cusip, strict=True)) == [
        (name, cusip) for name, (cusip,) in zip(["GT2"] * 4 + ["old 5y"] * 4, held, strict=True)
    ]
    assert rows.cusip.nunique() == 4  # both rolled on the 1st
    example = db.sql("security_history", {"security": "GT2, old 5y", "start": "3/27/24", "end": "2024-04-02"})
    assert sorted(example.clean_price) == sorted(rows.clean_price)
    chart = db.plot_history(["GT2", "old 5y"], "27 March 2024", "2024-04-02")
    assert [list(line.y) for line in chart.data] == [own.tolist() for _, own in rows.groupby("name").yield_pct]
    [line] = db.plot_curve("riskfree", "2024-04-02").data
    assert list(line.y) == pytest.approx(db.curve("riskfree", "2024-04-02").zero_rate_pct("2024-04-02", line.x))


def test_a_security_has_what_show_prints_and_the_terminals_names(small):
    db = tsydb.connect(small.home)
    note = db.security("10y", "2024-04-02")
    row = small.frame("from security_days where cusip = ? and date = '2024-04-02'", note.cusip).iloc[0]
    assert (note.dv01, note.richness_bp, note.carry_bp) == (row.dv01, row.richness_bp, row.carry_bp)
    assert note.outstanding_usd > 1e9
    assert db.security("10y", "2024-03-30").dv01 is None  # a Saturday
    assert note.yield_from_price("99.5") == note.yield_from_price("99-16") == note.yield_from_price(99.5)
    names = ["CT10", "gt10 Govt", "UST10Y", f"{note.cusip} Govt"]
    assert {db.security(name, "2 Apr 2024").cusip for name in names} == {note.cusip}
    with pytest.raises(AttributeError, match="no durration"):
        _ = note.durration
