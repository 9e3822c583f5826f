"""Charts as Plotly specifications. Each is a file in sql/report that gives series, x and y, and maybe label."""

import datetime as dt
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from duckdb import DuckDBPyConnection

from dagster_project.queries import header_of, run

# Keeps the page small however long the history is.
_MOST_POINTS = 1500
_LONGEST_STEP = dt.timedelta(50)
# Okabe and Ito's colours, which people with colour blindness can tell apart, and two more for long legends.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#999999", "#000000", "#882255")
LAYOUT: dict[str, Any] = {
    "colorway": COLOURS,
    "font": {"family": "system-ui, sans-serif", "size": 12},
    # The toolbar has the right margin to itself.
    "margin": {"l": 55, "r": 32, "t": 10, "b": 45},
    "modebar": {"orientation": "v", "remove": ["lasso", "select", "autoscale"]},
    "hoverlabel": {"namelength": -1},
    "showlegend": True,
    "legend": {"orientation": "h", "y": 1.02, "yanchor": "bottom"},
    "barmode": "relative",
}


class Chart(NamedTuple):
    name: str
    title: str
    caption: str
    missing: str | None  # what to load, if there is nothing to draw
    figure: dict[str, Any]


def _with_holes(points: list[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    """An unknown point in each long hole, so that no line is drawn across it."""
    yield points[0]
    for before, point in pairwise(points):
        if isinstance(point["x"], dt.date) and point["x"] - before["x"] > _LONGEST_STEP:
            yield before | {"x": before["x"] + dt.timedelta(1), "y": None}
        yield point


def _trace(kind: str, name: str, points: list[dict[str, Any]]) -> dict[str, Any]:
    points = list(_with_holes(points[:: -(len(points) // _MOST_POINTS + 1)][::-1]))
    trace: dict[str, Any] = {"name": name, "x": [point["x"] for point in points]}
    trace["y"] = [None if point["y"] is None else round(point["y"], 3) for point in points]
    if "label" in points[0]:
        trace["hovertext"] = [point["label"] or "" for point in points]
    if kind == "bars":
        return trace | {"type": "bar"}
    mode = "markers" if kind == "points" or len(points) == 1 else "lines"
    return trace | {"mode": mode, "line": {"width": 1.5}, "marker": {"size": 5}}


def chart(connection: DuckDBPyConnection, name: str, day: dt.date | None) -> Chart:
    """A series in time ends on `day`."""
    fields, caption = header_of(f"report/{name}")
    rows = run(connection, f"report/{name}", date=day).to_arrow_table().to_pylist()
    rows = [row for row in rows if not (day and isinstance(row["x"], dt.date) and row["x"] > day)]
    series = ((str(label), list(points)) for label, points in groupby(rows, lambda row: row["series"]))
    traces = [
        _trace(fields["kind"], label, points)
        for label, points in series
        if any(point["y"] is not None for point in points)
    ]
    layout = LAYOUT | {
        "hovermode": "closest" if fields["kind"] == "points" else "x unified",
        "xaxis": {"title": {"text": fields.get("x", "")}, "zeroline": False},
        "yaxis": {"title": {"text": fields["y"]}, "zerolinecolor": "#999"},
    }
    return Chart(
        name, fields["title"], caption, None if traces else fields["needs"], {"data": traces, "layout": layout}
    )
