"""The vocabulary in which tables are declared."""

from typing import Any, Literal, TypeAlias

import sqlalchemy as sa

Column: TypeAlias = sa.Column[Any]

metadata = sa.MetaData()

_UNITS_BY_ENDING = {
    "_pct": "percent",
    "_bp": "basis points",
    "_usd": "U.S. dollars",
    "years": "years",
    "price": "per 100 of face value",
    "_count": "count",
    "days": "days",
}
CAVEATS_APART = "; "
PER_100 = _UNITS_BY_ENDING["price"]


def table(name: str, description: str, *columns: Column, dated_by: str | None = "date") -> sa.Table:
    """`name` may have a schema in front. A change to a row is a change on the date in its `dated_by` column."""
    schema, _, bare = name.rpartition(".")
    return sa.Table(
        bare, metadata, *columns, schema=schema or None, comment=description, info={"dated_by": dated_by}
    )


def view(name: str, description: str, *columns: Column) -> sa.Table:
    """The columns of sql/views/<name>.sql."""
    declared = table(name, description, *columns, dated_by=None)
    declared.info["is_view"] = True
    return declared


def _column(name: str, kind: Any, description: str, unit: str) -> Column:
    return sa.Column(name, kind, comment=description, info={"unit": unit})


def _unit_of(name: str) -> str:
    for ending, unit in _UNITS_BY_ENDING.items():
        if name.endswith(ending):
            return unit
    raise ValueError(f"column {name} needs a unit")


def number(name: str, description: str, unit: str | None = None) -> Column:
    return _column(name, sa.Double, description, unit or _unit_of(name))


def integer(name: str, description: str, unit: str | None = None) -> Column:
    return _column(name, sa.Integer, description, unit or _unit_of(name))


def text(name: str, description: str) -> Column:
    return _column(name, sa.String, description, "text")


def flag(name: str, description: str) -> Column:
    return _column(name, sa.Boolean, description, "true or false")


def day(name: str, description: str) -> Column:
    return _column(name, sa.Date, description, "date")


def moment(name: str, description: str) -> Column:
    return _column(name, sa.DateTime, description, "time in UTC")


def key(column: Column) -> Column:
    """Part of what identifies a row. A check holds keys unique, since an index would slow every write."""
    column.info["key"], column.nullable = True, False
    return column


def plausible(
    column: Column, lowest: float, highest: float, spoils: Literal["row", "day"] | tuple[str, ...] = ()
) -> Column:
    """A value outside this range cannot be true, and is withheld. The range must hold every known crisis.

    `spoils` names the other columns that go with it, or says that its whole row or day does.
    """
    column.info.update(plausible=(lowest, highest), spoils=spoils)
    return column


def caveat() -> Column:
    """A table with this column also gets the caveats of its inputs."""
    return text(
        "caveat", "Why the row's values must be used with care, in plain words; NULL if they are sound."
    )


def date_key() -> Column:
    return key(day("date", "The day observed."))


def cusip_key() -> Column:
    return key(text("cusip", "The security's nine-character identifier."))


def tenor_key() -> Column:
    return key(text("tenor", "Term as quoted, such as 1W, 18M or 10Y."))


def like(source: sa.Table, *names: str) -> list[Column]:
    """Columns of another table, so that one quantity is described once. They are not keys here."""
    return [
        _column(name, source.c[name].type, source.c[name].comment or "", source.c[name].info["unit"])
        for name in names
    ]


def key_names(source: sa.Table) -> list[str]:
    return [column.name for column in source.columns if column.info.get("key")]


def computed_names(source: sa.Table) -> list[str]:
    """All its columns but the caveat, which it may only inherit."""
    return [column.name for column in source.columns if column.name != "caveat"]
