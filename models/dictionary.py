"""The declarations as rows."""

from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa

from models.vocabulary import metadata

_OPENING = """# Schema

Most questions need only the ten tables listed first. Below, the columns that identify a row are in bold.
A value that cannot be computed is NULL or absent, and `meta.gaps` says why. The `data_dictionary` table says
the same as this page, and also covers the `raw` schema. The `internal` schema is private.
`make docs` writes this page from `models/`.
"""
_MOST_NEEDED = {
    "security_days": "Any security on any day: its terms, price, yield, risk and richness in one row",
    "latest_securities": "The same on the last priced day",
    "securities": "Finding a security by its label, coupon or maturity",
    "auctions": "What was sold, when, and at what rate",
    "discount_curves": "Zero rates, forward rates and discount factors",
    "par_yields": "Treasury's published yield curve",
    "on_the_run": "Which issue was the benchmark on a day",
    "richness_summary": "How rich or cheap each part of the market is",
    "frn_spreads": "How cheap each floating rate note is",
    "meta.gaps": "Why a value is missing",
}
_SUBJECT_TITLES = {
    "overview": "Every measure in one row",
    "market": "Securities, prices and quotes",
    "bonds": "Yield and risk",
    "curves": "Curves",
    "richness": "Richness, relative value and their studies",
    "frns": "Floating rate notes",
    "on_the_run": "On-the-run premia",
    "liquidity": "Liquidity and STRIPS",
    "debt": "The debt",
    "tips": "TIPS and inflation",
    "futures": "Futures",
    "returns": "Returns and indexes",
    "portfolios": "Portfolios",
    "term_premia": "Term premia",
    "regressions": "Regressions and their variables",
    "replications": "The papers",
    "meta": "Loads, runs and checks",
}


def public_tables() -> list[sa.Table]:
    """Tables and views, the analysts' first."""
    order = {None: 0, "meta": 1, "raw": 2}
    listed = [table for table in metadata.tables.values() if table.schema in order]
    return sorted(listed, key=lambda table: (order[table.schema], table.name))


def dictionary_rows() -> list[dict[str, Any]]:
    return [
        {
            "table_name": table.fullname,
            "column_name": column.name,
            "position": position,
            "data_type": str(column.type).replace("DATETIME", "TIMESTAMP"),
            "is_key": bool(column.info.get("key")),
            "unit": column.info["unit"],
            "description": column.comment,
        }
        for table in public_tables()
        for position, column in enumerate(table.columns, 1)
    ]


def _described(table: sa.Table) -> Iterator[str]:
    yield from ("", f"### {table.fullname}", "", table.comment or "", "")
    yield from ("| Column | Unit | Meaning |", "|---|---|---|")
    for column in table.columns:
        name = f"**{column.name}**" if column.info.get("key") else column.name
        yield f"| {name} | {column.info['unit']} | {column.comment} |"


def _link(name: str) -> str:
    return f"[{name}](#{name.replace('.', '')})"


def schema_page() -> str:
    """docs/schema.md."""
    lines = [_OPENING, "| Table | Use it for |", "|---|---|"]
    lines += [f"| {_link(name)} | {use} |" for name, use in _MOST_NEEDED.items()]
    groups = {
        title: [table for table in public_tables() if table.info["subject"] == subject]
        for subject, title in _SUBJECT_TITLES.items()
    }
    lines += ["", "| Subject | All its tables |", "|---|---|"]
    lines += [
        f"| {title} | {', '.join(_link(table.fullname) for table in own)} |" for title, own in groups.items()
    ]
    for title, own in groups.items():
        lines += ["", f"## {title}", *(line for table in own for line in _described(table))]
    return "\n".join(lines)


if __name__ == "__main__":
    print(schema_page())
