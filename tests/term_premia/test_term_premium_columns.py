"""The premia against a plain forecast of the short rate, and each reason to give none."""

import numpy as np
import pandas as pd
import pytest

from models import market
from models.term_premia import fed_curves, fed_funds_months, term_premia
from tests.support.proofs import proves
from tests.support.tables import assert_rows
from tests.term_premia.history import curve_file, expected_rate, fed_funds_file, zero_rate

CURVES, FED_FUNDS = curve_file().drop(columns="TAU2"), fed_funds_file()
AS_KNOWN = "as_known_term_premium_pct"


def give(tables, curves=CURVES, fed_funds=FED_FUNDS):
    named = curves.rename(columns=lambda name: name.lower() if "SVENY" in name else f"sven_{name.lower()}")
    for table in (named, fed_funds.to_frame("fedfunds")):
        rows = table.rename_axis("date").reset_index().melt("date", var_name="series").dropna()
        tables.give(market.series, rows)


def reasons(tables, subject, day="1991-02-08"):
    gaps = tables.gaps(term_premia)
    return " ".join(gaps.reason[(gaps.date == day) & (gaps.subject == subject)])


@proves(term_premia)
def test_the_premium_is_the_yield_less_the_short_rates_that_were_forecast(tables):
    give(tables)
    rows = tables.build(term_premia)
    for day, ended in (("1990-01-31", "1990-01"), ("1991-01-30", "1990-12"), ("1991-02-08", "1991-01")):
        tenors = range(1, 11)
        yields = np.array([zero_rate(day, years) for years in tenors])
        whole, known = (
            np.array([expected_rate(day, years, month) for years in tenors]) for month in ("1991-01", ended)
        )
        expected = {
            "tenor_years": tenors,
            "fitted_yield_pct": yields,
            "expected_rate_pct": whole,
            "term_premium_pct": yields - whole,
            AS_KNOWN: yields - known,
        }
        assert_rows(rows[rows.date == day], expected, atol=1e-3)
    assert (rows[AS_KNOWN].notna() == (rows.date >= "1989-12-31")).all()
    assert "December 1989" in reasons(tables, AS_KNOWN, "1989-11-30")


@pytest.mark.parametrize(
    ("curves", "fed_funds", "reason"),
    [
        (CURVES["1970":], FED_FUNDS, "load the whole of its feds200628.csv"),
        (CURVES[CURVES.index.year != 1980], FED_FUNDS, "load the whole of its feds200628.csv"),
        (CURVES[:"1989-11"], FED_FUNDS, "to at least December 1989"),
        (CURVES, FED_FUNDS[:0], "fed funds rate of 1961-06"),
        (CURVES, FED_FUNDS["1982":], "fed funds rate of 1961-06"),
        (CURVES, FED_FUNDS.drop(pd.Timestamp("1975-03-01")), "fed funds rate of 1975-03"),
        (CURVES * 0 + CURVES.iloc[0], FED_FUNDS, "do not vary"),
    ],
)
def test_without_its_history_the_premium_is_null_with_a_reason(tables, curves, fed_funds, reason):
    give(tables, curves, fed_funds)
    rows = tables.build(term_premia)
    assert len(rows) == 10 * len(curves)
    assert rows.drop(columns=["date", "tenor_years"]).isna().all(axis=None)
    for column in ("term_premium_pct", AS_KNOWN):
        assert reason in reasons(tables, column, curves.index[-1])


def test_the_premium_as_known_waits_for_fed_funds_that_would_change_it(tables):
    give(tables, fed_funds=FED_FUNDS[:"1989-12"])
    rows = tables.build(term_premia)
    assert str(rows.date[rows[AS_KNOWN].notna()].max().date()) == "1990-01-31"
    assert "fed funds rate of 1990-01" in reasons(tables, AS_KNOWN)
    assert rows.term_premium_pct.notna().all()


def test_later_data_leaves_the_premium_as_known_and_new_fed_funds_wait_for_a_new_curve(tables):
    give(tables, CURVES[:"1991-01-15"], FED_FUNDS[:"1990-11"])
    before, fed_funds = tables.build(term_premia), tables.read(fed_funds_months)
    give(tables, CURVES[:0], FED_FUNDS["1990-12":])
    assert tables.compute(fed_funds_months).equals(fed_funds)
    give(tables, CURVES["1991-01-16":], FED_FUNDS[:0])
    *_, after = map(tables.compute, (fed_curves, fed_funds_months, term_premia))
    assert after[AS_KNOWN][: len(before)].equals(before[AS_KNOWN])
    assert not after.term_premium_pct[: len(before)].equals(before.term_premium_pct)


def test_doubtful_rows_say_why(tables):
    curves = CURVES.drop(pd.Timestamp("1975-03-31"))
    curves.loc["1991-01-08", "SVENY05"] += 0.02
    curves.loc[:"1970", "SVENY10":"SVENY30"] = np.nan
    # On one day the curve turns about its 10-year yield, and on another it has a second hump.
    curves.loc["1991-01-15", ["BETA0", "BETA1"]] += [0.8, -4]
    curves.loc["1991-01-22", ["BETA3", "TAU2"]] = [12, 0.3]
    odd = pd.to_datetime(["1991-01-15", "1991-01-22"])
    curves.loc[odd, "SVENY01":"SVENY30"] = np.nan
    give(tables, curves, FED_FUNDS[:"1989-11"])
    rows = tables.build(term_premia).set_index(["date", "tenor_years"]).caveat

    def doubted(words):
        return rows[rows.str.contains(words)].reset_index()

    for words in ("under 50 years", "lacks the curve of a month's end", "lacks fed funds"):
        assert len(doubted(words)) == len(rows)
    assert set(doubted("miss its own yields").date) == {pd.Timestamp("1991-01-08")}
    assert set(doubted("extrapolated").tenor_years) == {8, 9, 10}
    assert doubted("extrapolated").date.max() == pd.Timestamp("1970-12-31")
    assert set(doubted("no yields").date) == set(odd)
    assert "jumped" in rows["1991-01-15", 10]
    assert doubted("jumped").date.min() == odd[0]
    assert set(doubted("misses").date) == {odd[1]}


def test_parameters_count_only_where_they_give_the_published_yields(tables):
    curves = CURVES[-4:].assign(TAU2=9.0)
    _, rounded, unrelated, bare = curves.index
    curves.loc[rounded, "BETA2"] += 1
    curves.loc[unrelated, "SVENY05"] += 0.3
    curves.loc[bare, "TAU1"] = np.nan
    give(tables, curves)
    assert_rows(tables.compute(fed_curves), {"beta2_pct": CURVES.BETA2[-4:-2].to_numpy()}, atol=2e-3)
    gaps = tables.gaps(fed_curves)
    assert gaps.date.tolist() == [unrelated, bare]
    for reason, words in zip(gaps.reason, ("miss its own yields", "lacks its parameters"), strict=True):
        assert words in reason
