"""Puts the report together."""

import json
from pathlib import Path

import jinja2
from plotly.offline import get_plotlyjs

from dagster_project.errors import UsageError
from dagster_project.outputs import health
from dagster_project.outputs.report.charts import chart
from dagster_project.queries import run
from dagster_project.store.connections import open_published
from dagster_project.store.disk import replacing
from dagster_project.store.home import Home

_SECTIONS = {
    "Curves": ("zero_curves", "rich_and_cheap"),
    "Richness": ("richness_by_bucket", "dollar_richness"),
    "Floating rate notes": ("frn_excess_spreads", "frn_cost"),
    "On the run": ("convenience_yields", "auction_cycle"),
    "Liquidity": ("dispersion", "bill_note_spread"),
}


def write_report(home: Home, target: Path) -> None:
    if not target.parent.is_dir() or target.is_dir():
        raise UsageError(f"cannot write {target}; give a file in a folder that exists")
    templates = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    templates.policies["json.dumps_function"] = lambda value, **options: json.dumps(
        value, default=str, **options
    )
    with open_published(home) as connection:
        [(last_day,)] = connection.execute("from latest_day").fetchall()
        page = templates.from_string(Path(__file__).with_name("page.html").read_text(encoding="utf-8")).render(
            is_simulated=home.is_simulated,
            last_day=last_day,
            changes=run(connection, "report/changes").to_arrow_table().to_pylist(),
            movers=run(connection, "report/movers").to_arrow_table().to_pylist(),
            replications=run(connection, "examples/replications").to_arrow_table().to_pylist(),
            sections={title: [chart(connection, name) for name in names] for title, names in _SECTIONS.items()},
            feeds=health.feeds(connection, home),
            troubles=health.run_troubles(home) | health.data_troubles(connection),
            plotly=get_plotlyjs(),
        )
    with replacing(target) as draft:
        draft.write_text(page, encoding="utf-8")
