"""Puts the report together."""

import datetime as dt
import json
from functools import partial
from pathlib import Path
from typing import Any

import jinja2
from duckdb import DuckDBPyConnection
from plotly.offline import get_plotlyjs

from dagster_project.errors import UsageError
from dagster_project.outputs import health
from dagster_project.outputs.names import TITLES, titles_on
from dagster_project.outputs.report.charts import LAYOUT, chart
from dagster_project.queries import run
from dagster_project.store.connections import open_published
from dagster_project.store.disk import replacing
from dagster_project.store.home import Home
from dagster_project.store.home_guard import refuse_in_a_home

_SECTIONS = {
    "Curves": ("zero_curves", "rich_and_cheap"),
    "Returns and term premia": ("index_levels", "term_premium"),
    "Richness": ("richness_by_bucket", "dollar_richness"),
    "Floating rate notes": ("frn_excess_spreads", "frn_cost"),
    "On the run": ("convenience_yields", "auction_cycle"),
    "TIPS": ("real_yields", "breakevens"),
    "Futures": ("futures_baskets", "implied_repo"),
    "Liquidity": ("dispersion", "bill_note_spread"),
    "The debt": ("debt_shares", "around_buybacks"),
}
_HISTORIES = ("prices", "yields", "richness", "cheapness")


def _day_of_report(connection: DuckDBPyConnection, wanted: dt.date | None) -> dt.date | None:
    [(day,)] = run(connection, "report/day", date=wanted or dt.date.max).fetchall()
    if wanted and day != wanted:
        advice = f"the last day before it that has them is {day}" if day else "nor has any earlier day"
        raise UsageError(f"{wanted} has no prices of the whole market; {advice}")
    return day


def _securities(connection: DuckDBPyConnection, day: dt.date | None) -> dict[str, Any]:
    """The table's rows, and for the page's script their last year on common days."""
    listed = "select date from calendar where is_market_day and date between $1::date - 365 and $1 order by 1"
    days = [date for (date,) in connection.execute(listed, [day]).fetchall()]
    rows = run(connection, "report/securities", date=day, days=days).to_arrow_table().to_pylist() if day else []
    titles = titles_on(connection, day) if day else {}
    for row in rows:
        row["titles"] = titles.get(row["cusip"], [])
        row["newest"] = [title for title in row["titles"] if title in TITLES]
    rows.sort(key=lambda row: min(map(TITLES.index, row["newest"]), default=len(TITLES)))
    histories = {
        row["cusip"]: {name: row[name] for name in _HISTORIES if any(value is not None for value in row[name])}
        for row in rows
    }
    return {"securities": rows, "past": {"days": days, "histories": histories, "layout": LAYOUT}}


def template(name: str) -> jinja2.Template:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    templates.policies["json.dumps_function"] = partial(json.dumps, default=str, separators=(",", ":"))
    return templates.get_template(name)


def write_report(home: Home, target: Path, date: dt.date | None = None) -> None:
    if not target.parent.is_dir() or target.is_dir():
        raise UsageError(f"cannot write {target}; give a file in a folder that exists")
    refuse_in_a_home(target, home, own_files_only=True)
    with open_published(home) as connection:
        day = _day_of_report(connection, date)
        [(previous,)] = connection.execute(
            "select max(date) from calendar where is_market_day and date < ?", [day]
        ).fetchall()

        def rows(query: str) -> Any:
            return run(connection, query, date=day, previous_date=previous).to_arrow_table().to_pylist()

        page = template("page.html").render(
            is_simulated=home.is_simulated,
            day=day,
            previous_day=previous,
            changes=rows("report/changes"),
            movers=rows("report/movers"),
            replications=rows("examples/replications"),
            **_securities(connection, day),
            sections={
                title: [chart(connection, name, day) for name in names] for title, names in _SECTIONS.items()
            },
            feeds=health.feeds(connection, home),
            troubles=health.run_troubles(home) | health.data_troubles(connection),
            plotly=get_plotlyjs(),
        )
    with replacing(target) as draft:
        draft.write_text(page, encoding="utf-8")
