"""tsydb portfolio."""

import datetime as dt
import json
import sys
import textwrap
from contextlib import nullcontext, suppress
from functools import partial
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd

from dagster_project.cli.display import say, show_table, warn
from dagster_project.cli.show import phrases, say_line
from dagster_project.errors import TsydbError, UsageError
from dagster_project.outputs import result_files
from dagster_project.portfolio.valuing import value_holdings
from dagster_project.portfolio.whole import Portfolio, Shift
from dagster_project.store.connections import OUTDATED, is_outdated, open_published
from dagster_project.store.disk import replacing
from dagster_project.store.home import Home
from dagster_project.store.home_guard import refuse_in_a_home

_LISTED = 8
_TOTALS = {
    "Value": ("${market_value_usd:,.0f}", "yield {yield_pct:.3f}%", "real yield of TIPS {real_yield_pct:.3f}%"),
    "Risk": (
        "duration {modified_duration:.2f}",
        "DV01 ${dv01_usd:,.0f}",
        "real DV01 of TIPS ${real_dv01_usd:,.0f}",
        "spread DV01 of FRNs ${spread_dv01_usd:,.0f}",
    ),
    "Carry": ("${carry_usd:,.0f} over three months", "roll-down ${roll_down_usd:,.0f}"),
    "Richness": ("{richness_bp:+.1f} bp against the riskfree curve (positive is rich)",),
    "Cheapness": ("residual {residual_bp:+.1f} bp from the Treasury curve",),
    "Payments": ("${next_year_usd:,.0f} in the next twelve months",),
    "Return": ("{return_pct:+.3f}%", "${gain_usd:,.0f} since {since}"),
}


def _shift(text: str) -> Shift:
    with suppress(ValueError):
        if "=" not in text:
            return float(text)
        return {key: float(shift) for key, shift in (part.split("=") for part in text.split(","))}
    raise UsageError("--shift takes basis points, as in 50, or those of some keys, as in 2y=-10,10y=25")


def _sheets(
    portfolio: Portfolio, shifts: list[str], replay: tuple[dt.date, dt.date] | None, since: dt.date | None
) -> dict[str, pd.DataFrame]:
    own = {f"shift {text}": partial(portfolio.scenario, _shift(text)) for text in shifts}
    own |= {f"as from {replay[0]} to {replay[1]}": partial(portfolio.replay, *replay)} if replay else {}
    scenarios = [(name, change(real=False), change(real=True)) for name, change in own.items()]
    return {
        "totals": pd.DataFrame([{"date": portfolio.date, **portfolio.totals}]),
        "caveats": pd.DataFrame({"caveat": portfolio.caveats}, dtype=object),
        "positions": portfolio.positions,
        "unmatched": portfolio.unmatched,
        "key_rates": portfolio.key_rates,
        "scenarios": pd.DataFrame(
            [*portfolio.scenarios.to_numpy(), *scenarios], columns=portfolio.scenarios.columns
        ),
        "payments": portfolio.payments,
    } | ({"returns": portfolio.returns_since(since)} if since else {})


def _cells(frame: pd.DataFrame) -> list[list[Any]]:
    return frame.astype(object).where(frame.notna(), None).to_numpy().tolist()


def _table(frame: pd.DataFrame) -> None:
    """Dollars are whole, and a column of nothing is left out."""
    frame = frame.loc[:, (frame.fillna(0) != 0).any()]
    dollars = {name: frame[name].round().astype("Int64") for name in frame.columns if name.endswith("_usd")}
    say()
    show_table(list(frame.columns), _cells(frame.assign(**dollars).round(3)))


def _show(portfolio: Portfolio, sheets: dict[str, pd.DataFrame], since: dt.date | None, label: str) -> None:
    say(f"{len(portfolio.positions):,} positions on {portfolio.date}{label}\n")
    payments, caveats = portfolio.payments, list(portfolio.caveats)
    next_year = payments.total_usd[payments.month < f"{portfolio.date.year + 1}-{portfolio.date:%m}"].sum()
    facts = {
        **portfolio.totals,
        "next_year_usd": next_year,
        "since": since,
        "return_pct": None,
        "gain_usd": None,
    }
    if since:
        total = dict(zip(sheets["returns"].columns, _cells(sheets["returns"])[-1], strict=True))
        facts |= {name: total[name] for name in ("return_pct", "gain_usd")}
        caveats += [f"As for the return, {total['caveat']}."] if total["caveat"] else []
    for heading, templates in _TOTALS.items():
        if found := phrases(templates, facts):
            say_line(heading, ", ".join(found).replace("$-", "-$"))
    for caveat in caveats:
        say_line("Caveat", caveat)
    largest = portfolio.positions.sort_values("market_value_usd", key=abs, ascending=False)
    shown = ["label", "par_usd", "market_value_usd", "yield_pct", "dv01_usd", "real_dv01_usd", "residual_bp"]
    reasons = portfolio.unmatched.reason.map(partial(textwrap.shorten, width=60))
    unmatched = portfolio.unmatched.assign(reason=reasons)[
        ["row_number", "name", "market_value_usd", "share_pct", "reason"]
    ]
    for frame in (largest[shown], unmatched, sheets["key_rates"], sheets["scenarios"]):
        if len(frame):
            most = len(frame) if frame is sheets["scenarios"] else _LISTED
            _table(frame[:most])
            if len(frame) > most:
                say(f"and {len(frame) - most:,} more; --output FILE.xlsx has them all")


def _one_table(sheets: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Every holding, since a file of the valued ones alone would drop the others in silence."""
    others = sheets["unmatched"][["name", "cusip", "par_usd"]].assign(
        caveat="not valued: " + sheets["unmatched"].reason.astype(str)
    )
    return pd.DataFrame(
        [*sheets["positions"].to_dict("records"), *others.to_dict("records")],
        columns=sheets["positions"].columns,
    )


def _as_json(sheets: dict[str, pd.DataFrame]) -> str:
    records = {
        name: [dict(zip(frame.columns, row, strict=True)) for row in _cells(frame)]
        for name, frame in sheets.items()
    }
    return json.dumps(
        records | {"totals": records["totals"][0], "caveats": list(sheets["caveats"].caveat)}, default=str
    )


def _write(sheets: dict[str, pd.DataFrame], target: Path, title: str) -> None:
    kind = target.suffix.lower()
    if kind in (".csv", ".parquet"):
        result_files.write_file(duckdb.connect().from_df(_one_table(sheets)), target)
        return
    if kind not in (".xlsx", ".html", ".json") or not target.parent.is_dir():
        raise UsageError("--output must end in .xlsx, .html, .json, .csv or .parquet, in a folder that exists")
    with replacing(target) as draft:
        if kind == ".xlsx":
            result_files.write_workbook(
                {name: (list(own.columns), _cells(own)) for name, own in sheets.items()}, draft
            )
        else:
            from dagster_project.outputs.report.portfolio_page import portfolio_page

            draft.write_text(
                _as_json(sheets) if kind == ".json" else portfolio_page(sheets, title), encoding="utf-8"
            )


def show_portfolio(
    home: Home,
    file: Path,
    form: str,
    output: Path | None,
    since: dt.date | None,
    shifts: list[str],
    replay: tuple[dt.date, dt.date] | None,
    **reading: Any,
) -> None:
    if output:
        refuse_in_a_home(output, home, own_files_only=True)
        if output.resolve() == file.resolve():
            raise UsageError("--output would replace the holdings themselves; give another file")
    with open_published(home) as connection:
        if is_outdated(connection):
            raise TsydbError(OUTDATED)
        portfolio = value_holdings(lambda: nullcontext(connection), file, **reading)
        sheets = _sheets(portfolio, shifts, replay, since)
    if portfolio.positions.empty:
        first = portfolio.unmatched.iloc[0]
        raise TsydbError(f"none of its holdings could be valued; row {first.row_number}: {first.reason}")
    label = " (SIMULATED DATA)" * home.is_simulated
    if output:
        _write(sheets, output, f"{file.name} on {portfolio.date}{label}")
        say(f"Wrote {output}{label}.")
    elif form == "csv":
        result_files.write_csv(duckdb.connect().from_df(_one_table(sheets)), sys.stdout)
    elif form == "json":
        say(_as_json(sheets))
    else:
        _show(portfolio, sheets, since, label)
        return
    for caveat in portfolio.caveats:
        warn(f"Caveat: {caveat}")
