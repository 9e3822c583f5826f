"""A portfolio as one page with charts."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from plotly.offline import get_plotlyjs

from dagster_project.outputs.report.charts import LAYOUT
from dagster_project.outputs.report.page import template

_SERIES = {
    "key_rates": (
        "Dollars lost for a basis point, by key in years",
        {"dv01_usd": "nominal", "real_dv01_usd": "real"},
    ),
    "scenarios": ("Change in dollars", {"change_usd": "nominal rates", "real_change_usd": "real rates"}),
    "payments": ("Payments to come, in dollars", {"interest_usd": "interest", "principal_usd": "principal"}),
}


def _figure(name: str, rows: pd.DataFrame) -> dict[str, Any]:
    labels, is_dated = rows.iloc[:, 0].astype(str).tolist(), name == "payments"
    bars = [
        {"type": "bar", "name": series, "x": labels, "y": rows[column].round().tolist()}
        for column, series in _SERIES[name][1].items()
        if rows[column].any()
    ]
    axis = {"type": "date" if is_dated else "category", "automargin": True}
    return {"data": bars, "layout": LAYOUT | {"barmode": "relative" if is_dated else "group", "xaxis": axis}}


def _text(column: str, value: Any) -> str:
    if pd.isna(value):
        return ""
    return f"{value:,.{0 if column.endswith('_usd') else 3}f}" if isinstance(value, float) else str(value)


def portfolio_page(sheets: Mapping[str, pd.DataFrame], title: str) -> str:
    tables = {}
    for name, rows in sheets.items():
        if len(rows := rows.dropna(axis=1, how="all")) and name != "caveats":
            texts = [[_text(*cell) for cell in row.items()] for row in rows.to_dict("records")]  # type: ignore[arg-type]
            tables[name] = {
                "columns": list(rows.columns),
                "rows": texts,
                "numbers": list(rows.select_dtypes("number")),
            }
    charts = {name: (heading, _figure(name, sheets[name])) for name, (heading, _) in _SERIES.items()}
    caveats = list(sheets["caveats"].caveat)
    return template("portfolio.html").render(
        title=title, caveats=caveats, tables=tables, charts=charts, plotly=get_plotlyjs()
    )
