"""The declarations as rows."""

from typing import Any

import sqlalchemy as sa

from models.vocabulary import metadata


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


def schema_page() -> str:
    """docs/schema.md."""
    lines = [
        "# Schema",
        "",
        "Generated from `models/` by `make docs`; `data_dictionary` and the column comments say the same.",
        "Keys are in bold. What cannot be computed is NULL or absent, and `meta.gaps` says why.",
        "The `raw` tables are described in `data_dictionary`. The `internal` schema is private.",
    ]
    for table in public_tables():
        if table.schema != "raw":
            lines += [
                "",
                f"## {table.fullname}",
                "",
                table.comment or "",
                "",
                "| Column | Unit | Meaning |",
                "|---|---|---|",
            ]
            for column in table.columns:
                name = f"**{column.name}**" if column.info.get("key") else column.name
                lines.append(f"| {name} | {column.info['unit']} | {column.comment} |")
    return "\n".join(lines)


if __name__ == "__main__":
    print(schema_page())
