"""Keeps each number with its doubts: what cannot be true is withheld, and caveats are passed on."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import sqlalchemy as sa

from dagster_project.engine.batch import Batch, to_frame
from dagster_project.store.working.writing import Columns, to_arrow
from models.vocabulary import CAVEATS_APART, key_names

WITHHELD = "withheld"


def _subjects(table: sa.Table, rows: pd.DataFrame) -> Any:
    if "curve" in table.info:
        return table.info["curve"]
    names = [name for name in key_names(table) if name != table.info["dated_by"]]
    return rows[names].astype(str).agg(" ".join, axis=1) if names else None


def _withhold(batch: Batch, table: sa.Table, rows: pa.Table, column: sa.Column[Any]) -> pa.Table:
    (lowest, highest), spoils, day = column.info["plausible"], column.info["spoils"], table.info["dated_by"]
    values = rows[column.name].cast(pa.float64())
    is_odd = pc.fill_null(pc.or_(pc.less(values, lowest), pc.greater(values, highest)), False)
    odd = to_frame(rows.filter(is_odd))
    if odd.empty:
        return rows
    odd = odd.drop_duplicates(day) if spoils == "day" else odd
    reason = f"{WITHHELD}: {column.name} came out at {{:.4g}}, and cannot be outside {lowest:g} to {highest:g}"
    batch.gap(odd[day], _subjects(table, odd), odd[column.name].map(reason.format))
    if spoils in ("row", "day"):
        return rows.filter(
            pc.invert(is_odd if spoils == "row" else pc.is_in(rows[day], rows[day].filter(is_odd)))
        )
    for name in (column.name, *spoils):
        blanked = pc.if_else(is_odd, None, rows[name].cast(pa.float64()))
        rows = rows.set_column(rows.column_names.index(name), name, blanked)
    return rows


def _of_most_rows(batch: Batch, source: sa.Table) -> pd.DataFrame:
    """For each day, the caveats that over half of the table's rows have."""
    day = source.c[source.info["dated_by"]]
    total = sa.func.sum(sa.func.count()).over(partition_by=day)
    shares = sa.select(
        day.label("day"), source.c.caveat, (sa.func.count() / total).cast(sa.Double).label("share")
    )
    found = to_frame(batch.select(shares.group_by(day, source.c.caveat), day)).dropna()
    found = found.assign(caveat=found.caveat.astype(object).map(_phrases)).explode("caveat")
    return found.groupby(["day", "caveat"], as_index=False).share.sum().query("share > 0.5")


def _of_securities(batch: Batch, source: sa.Table) -> pd.DataFrame:
    day = source.c[source.info["dated_by"]]
    query = sa.select(day.label("day"), source.c.cusip, source.c.caveat).where(source.c.caveat.is_not(None))
    return to_frame(batch.select(query, day))


def _phrases(caveat: str) -> list[str]:
    return caveat.split(CAVEATS_APART)


def _joined(rows: pd.DataFrame, found: pd.DataFrame) -> pd.DataFrame:
    """The place and the caveat of each row that has one in `found`."""
    on = [name for name in ("day", "cusip") if name in found]
    both = (frame.astype({"day": "datetime64[ms]"}) for frame in (rows[rows.day.isin(found.day)], found))
    return next(both).merge(next(both), on=on)[["place", "caveat"]]


def _with_caveats(batch: Batch, table: sa.Table, rows: pa.Table, sources: Iterable[sa.Table]) -> pa.Table:
    """A row has the caveats of its own security in an input, and else those of most of that input's day."""
    keys = {"day": table.info["dated_by"]} | ({"cusip": "cusip"} if "cusip" in table.c else {})
    own = (
        to_frame(pa.table({name: rows[ours] for name, ours in keys.items()})).rename_axis("place").reset_index()
    )
    parts = []
    if "caveat" in rows.column_names:
        parts.append(to_frame(rows.select(["caveat"])).rename_axis("place").reset_index().dropna())
        rows = rows.drop_columns(["caveat"])
    for source in sources:
        is_by_security = "cusip" in keys and "cusip" in key_names(source)
        if len(found := (_of_securities if is_by_security else _of_most_rows)(batch, source)):
            parts.append(_joined(own, found))
    caveats = np.full(len(rows), None, dtype=object)
    phrases: dict[int, set[str]] = {}
    for part in parts:
        for place, caveat in zip(part.place.tolist(), part.caveat.tolist(), strict=True):
            phrases.setdefault(place, set()).update(_phrases(caveat))
    caveats[list(phrases)] = [CAVEATS_APART.join(sorted(found)) for found in phrases.values()]
    return rows.append_column("caveat", pa.array(caveats, pa.string()))


def with_doubts(batch: Batch, table: sa.Table, columns: Columns, sources: Iterable[sa.Table]) -> Columns:
    """What a table's function gave, as it may be published. It takes on the caveats of `sources`."""
    bounded = [column for column in table.columns if "plausible" in column.info]
    if not (bounded or "caveat" in table.c) or not (rows := to_arrow(columns)).num_rows:
        return columns
    for column in bounded:
        rows = _withhold(batch, table, rows, column)
    if "caveat" in table.c:
        rows = _with_caveats(batch, table, rows, sources)
    return rows if isinstance(columns, pa.Table) else to_frame(rows)
