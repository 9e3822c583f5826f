"""Whatever a file says in words that we do not know, it gives the same rows or a refusal, and never other rows."""

import csv
import io
import random
import string
from contextlib import suppress

import pandas as pd
import pytest

from dagster_project.errors import AmbiguousError, RefusedError
from dagster_project.feeds.file_reader import clues_in_name
from dagster_project.feeds.reading.containers import Unpacker
from dagster_project.feeds.reading.formats import read_grids
from dagster_project.feeds.reading.table import Context
from dagster_project.feeds.recognition import LAYOUTS, recognise
from dagster_project.read_options import ReadOptions
from models import raw
from tests.support.reading import KNOWN, reading
from tests.support.samples import TODAY, sample_files

pytestmark = [pytest.mark.builds, pytest.mark.xdist_group("guesses")]

# Each name offers a default that differs from what the columns say.
OWN_SAMPLES = {
    "sofr swaps 2024-04-03.csv": """date,rate_index,tenor,rate,unit,start date
        2024-04-02,fed_funds,5Y,21,bp,2024-04-04
        2024-04-02,fed_funds,7Y,22,bp,2025-04-04""",
    "terminal 2024-04-03.csv": """Date,USOSFR2 Curncy,USCPIZ5Y=,US CDS EUR SR 1Y D14 Corp
        2024-04-02,4.5,2.4,30""",
    "inflation.csv": """Date,Inflation swap 2Y,Inflation swap 5Y
        2024-04-02,2.5,2.4""",
    "cds 2024-04-03.csv": """date,country,tier,tenor,spread
        2024-04-02,US,SNRFOR,5Y,40
        2024-04-02,NZ,SNRFOR,3Y,25
        2024-04-02,US,SUBLT2,1Y,55""",
    "par 2024-04-03.csv": """date,tenor,par_yield_pct
        2024-04-02,5Y,4.35""",
    "specials 2024-04-03.csv": """date,cusip,term,rate
        2024-04-02,91282CJZ5,overnight,5.1
        2024-04-02,91282CJW2,1W,5.2""",
    "sides 2024-04-03.csv": """date,cusip,settle date,bid,ask,price,yield,coupon,maturity
        2024-04-02,91282CJZ5,2024-04-02,97.0,97.25,97.0625,4.37,4,2034-02-15""",
    "mids 2024-04-03.csv": """date,description,bid,ask
        2024-04-02,T 4 02/34 91282CJZ5,97.0,97.25""",
    "yields 2024-04-03.csv": """date,cusip,price,yield,coupon,maturity
        2024-04-02,91282CJZ5,97.0625,4.37,4,2034-02-15""",
    "list 2024-04-03.csv": """date,type,maturity,coupon,bid,ask
        2024-04-02,note,2024-10-31,1.5,97.75,97.8125
        2024-04-02,TIPS,2026-07-15,0.125,95.5,95.625""",
    "crsp 2024-04-03.csv": """caldt,tdbid,tdask,tdtotout,tcusip,itype,tmatdt,tcouprt
        2024-04-02,97,97.25,42000,91282CJZ,2,2034-02-15,4""",
    "ZNU24 2024-04-03.csv": """date,symbol,month,last,settle
        2024-04-02,ZF,JUN 24,106.5,106.4375""",
    "ZNM24 2024-04-03.csv": """Time,Open,High,Low,Last,Volume
        2024-04-02,109.75,110,109.25,109.6875,45000""",
    "series.csv": """date,series,value
        2024-04-02,move,95""",
    "CUUR0000SA0.csv": """Year,Jan,Feb,HALF1
        2024,308.417,310.326,312.1""",
    "bls.csv": """series_id,year,period,value
        CUUR0000SA0,2024,M01,308.417
        CUSR0000SA0,2024,M02,311.054""",
    "cpi.csv": """Date,Index,Inflation
        2024-01-01,308.417,0.54""",
    "CPURNSA.csv": """Date,PX_LAST
        2024-01-31,308.417""",
    "h15.csv": """Time Period,RIFLGFCY07_N.B,RIFLGFCY10_N.B
        2024-04-02,4.37,4.36""",
}
TITLES = ["EUR HICPx", "UK gilts", "Canada", "Quotes in JPY", "Bund futures", "Year-on-year", "Implied vols"]


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


def layout_of(rows, name, options):
    [grid] = read_grids(as_csv(rows).encode())
    return recognise(grid, Context(ReadOptions(**options), clues_in_name(name), TODAY))[0]


@pytest.fixture(scope="module")
def samples(small_market, small_files):
    """The name, options, rows and layout of each: our own, and the first rows of one for every other layout."""
    found = []
    for name, text in OWN_SAMPLES.items():
        rows = [line.strip().split(",") for line in text.splitlines()]
        found.append((name, {}, rows, layout_of(rows, name, {})[0]))
    found.append(
        (
            "yields.csv",
            {"feed": "par_yields"},
            rows := [["date", "tenor", "rate"], ["2024-04-02", "5Y", "4.35"]],
            layout_of(rows, "yields.csv", {"feed": "par_yields"})[0],
        )
    )
    for content, name, given, _ in sample_files(small_market, small_files):
        options = given.model_dump(exclude_defaults=True)
        for _, member in Unpacker().members(content):
            rows = [list(row) for row in read_grids(member)[0].rows[:40]]
            if len(rows) > 1:
                layout, table = layout_of(rows, name, options)
                if len(table) and all(layout is not own for *_, own in found):
                    below = table.row_numbers[0] - 1
                    found.append((name, options, [list(table.header), *rows[below : below + 8]], layout))
    return found


def outcome(rows, name, options):
    """The values by table and key, and whether anything was said of what is left out."""
    result, values = reading(as_csv(rows), name, KNOWN, **options), {}
    for table, columns in result.rows.items():
        for row in (
            pd.DataFrame(columns)
            .drop(columns=["row_number", "source", "precedence"], errors="ignore")
            .to_dict("records")
        ):
            values[table.name, *(row[name] for name in raw.observation_key(table))] = row
    return values, bool(result.notes or result.rejections)


def differences(before, after):
    """An unknown value is no other value, and a row may be left out with a word."""
    (old, _), (new, is_told) = before, after
    yield from ("a row is left out in silence" for key in old if key not in new and not is_told)
    for key, row in new.items():
        if key not in old:
            yield f"a new row {key}"
        else:
            changed = (name for name, value in row.items() if not pd.isna(value) and value != old[key][name])
            yield from (f"{name} changes" for name in changed)


def test_every_layout_that_gives_rows_has_a_sample(samples):
    lacking = [layout for layout in LAYOUTS if all(layout is not own for *_, own in samples)]
    assert [layout.parse.__name__ for layout in lacking] == ["_refuse_bill_rates", "_refuse_as_nominal", "_ask"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2])
def test_a_renamed_header_gives_the_same_rows_or_a_refusal(samples, seed):
    chance, faults, refused = random.Random(seed), [], 0
    for name, options, (header, *rows), layout in samples:
        before = outcome([header, *rows], name, options)
        assert before[0], name
        for place, heading in enumerate(header):
            if layout is LAYOUTS[-1] and place:  # FRED's heading is the name of its series
                continue
            word = "q" + "".join(chance.choices(string.ascii_lowercase, k=7))
            try:
                after = outcome([[*header[:place], word, *header[place + 1 :]], *rows], name, options)
            except RefusedError:
                refused += 1
            else:
                faults += [f"{name} without {heading}: {fault}" for fault in set(differences(before, after))]
    assert faults == []
    assert refused > 2 * len(samples)


def settled(rows, name, options):
    """The rows that a file gives with each chain of the options that its refusals offer."""
    try:
        return [outcome(rows, name, options)[0]]
    except AmbiguousError as error:
        choices = [choice for choice in error.choices if not choice.keys() & options]
    except RefusedError:
        return []
    return [values for choice in choices for values in settled(rows, name, options | choice)]


def test_the_options_that_a_refusal_offers_give_rows_and_one_settles_an_unknown_column(samples):
    offered = []
    for name, options, (header, *rows), _ in samples[: len(OWN_SAMPLES)]:
        before, _ = outcome([header, *rows], name, options)
        for place in range(len(header)):
            renamed, choices = [[*header[:place], "Quux", *header[place + 1 :]], *rows], []
            with suppress(RefusedError):
                try:
                    outcome(renamed, name, options)
                except AmbiguousError as error:
                    choices = error.choices
            assert not choices or settled(renamed, name, options), (name, header[place])
            if choices and "columns" in choices[0]:
                offered += choices[0]["columns"]
                found = (own for choice in choices for own in settled(renamed, name, choice))
                assert any(pd.DataFrame(own).equals(pd.DataFrame(before)) for own in found), choices
    fields = (
        "date rate_index units effective_date settlement_date clean_price ask coupon_pct tdask futures_price"
    )
    assert set(offered) >= {*fields.split(), "contract", "delivery_month"}


@pytest.mark.slow
@pytest.mark.parametrize("title", TITLES)
def test_a_foreign_title_gives_the_same_rows_or_a_refusal(samples, title):
    faults = []
    for name, options, rows, _ in samples:
        before, _ = outcome(rows, name, options)
        for titled, named in (([[title], *rows], name), (rows, f"{title} {name}")):
            try:
                after, _ = outcome(titled, named, options)
            except RefusedError:
                continue
            faults += [name] * (pd.DataFrame(after).equals(pd.DataFrame(before)) is False)
    assert faults == []


@pytest.mark.parametrize(
    ("name", "titles"),
    [
        ("inflation.csv", TITLES),
        ("sofr swaps 2024-04-03.csv", TITLES[-2:]),
        ("par 2024-04-03.csv", TITLES),
        ("list 2024-04-03.csv", TITLES[:5]),
        ("mids 2024-04-03.csv", ["Quotes in JPY"]),
        ("ZNM24 2024-04-03.csv", TITLES[:5]),
        *((name, TITLES) for name in ("CUUR0000SA0.csv", "cpi.csv", "CPURNSA.csv")),
    ],
)
def test_rows_that_do_not_say_otherwise_are_what_their_title_says(name, titles):
    rows = [line.strip().split(",") for line in OWN_SAMPLES[name].splitlines()]
    for title in titles:
        for titled, named in (([[title], *rows], name), (rows, f"{title} {name}")):
            with pytest.raises(RefusedError, match="is not what tsydb holds"):
                outcome(titled, named, {})
