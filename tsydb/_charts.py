"""Charts for a notebook."""

import pandas as pd
from plotly.graph_objects import Figure, Scatter

from dagster_project.errors import TsydbError

_LONGEST_STEP = pd.Timedelta(days=10)


class _Chart(Figure):  # type: ignore[misc]
    _ipython_display_ = None  # Plotly's own needs nbformat, and its other ways of showing itself do not


def lines(rows: pd.DataFrame, x: str, y: str, series: str, title: str) -> Figure:
    """A line for each series, with its caveats on hovering. No line crosses a hole in time."""
    if rows[y].isna().all():
        raise TsydbError(f"there is no {y} to draw for those names and dates; meta.gaps may say why")
    chart = _Chart(layout={"title": title, "xaxis_title": x, "showlegend": True, "template": "plotly_white"})
    for name, own in rows.groupby(series, sort=False):
        if x == "date":
            holes = own.date[own.date.diff() > _LONGEST_STEP] - pd.Timedelta(days=1)
            own = pd.concat([own, holes.to_frame()]).sort_values("date")
        caveats = own.caveat.astype(object).where(own.caveat.notna(), "")
        chart.add_trace(Scatter(x=own[x], y=own[y], name=name, hovertext=caveats, mode="lines"))
    return chart
