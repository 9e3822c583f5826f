"""Keeps each number with its doubts: what cannot be true is withheld, and caveats are passed on."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import lru_cache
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


def caveats_where(doubts: Mapping[str, Any]) -> Any:
    """For each row, the phrases whose flags are set, or NULL. The flags are broadcast, then flattened."""
    flags = np.broadcast_arrays(*(np.asarray(own, dtype=bool) for own in doubts.values()))
    caveats = np.full(flags[0].size, None, dtype=object)
    for phrase, applies in zip(doubts, flags, strict=True):
        caveats[applies.ravel()] = [_together(earlier, phrase) for earlier in caveats[applies.ravel()]]
    return caveats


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


def _phrases(caveat: str) -> list[str]:
    return caveat.split(CAVEATS_APART)


def _of_most_rows(batch: Batch, source: sa.Table) -> pa.Table:
    """For each day, the caveats that over half of the table's rows have."""
    day = source.c[source.info["dated_by"]]
    total = sa.func.sum(sa.func.count()).over(partition_by=day)
    shares = sa.select(
        day.label("day"), source.c.caveat, (sa.func.count() / total).cast(sa.Double).label("share")
    )
    found, sums = batch.select(shares.group_by(day, source.c.caveat), day).drop_null(), Counter[Any]()
    for row in found.to_pylist():
        sums.update({(row["day"], phrase): row["share"] for phrase in _phrases(row["caveat"])})
    most = [{"day": day, "caveat": phrase} for (day, phrase), share in sums.items() if share > 0.5]
    return pa.Table.from_pylist(most, found.select(["day", "caveat"]).schema)


def _of_securities(batch: Batch, source: sa.Table) -> pa.Table:
    day = source.c[source.info["dated_by"]]
    query = sa.select(day.label("day"), source.c.cusip, source.c.caveat).where(source.c.caveat.is_not(None))
    return batch.select(query, day)


def _with_caveats(batch: Batch, table: sa.Table, rows: pa.Table, sources: Iterable[sa.Table]) -> pa.Table:
    """A row has the caveats of its own security in an input, and else those of most of that input's day."""
    own = pa.table({"place": np.arange(len(rows)), "day": rows[table.info["dated_by"]].cast(pa.date32())})
    own = own.append_column("cusip", rows["cusip"].cast(pa.string())) if "cusip" in table.c else own
    parts = []
    if "caveat" in rows.column_names:
        parts.append(own.select(["place"]).append_column("caveat", rows["caveat"]).drop_null())
        rows = rows.drop_columns(["caveat"])
    for source in sources:
        is_by_security = "cusip" in table.c and "cusip" in key_names(source)
        if len(found := (_of_securities if is_by_security else _of_most_rows)(batch, source)):
            parts.append(own.join(found, found.column_names[:-1], join_type="inner", use_threads=False))
    caveats = np.full(len(rows), None, dtype=object)
    for part in parts:
        for place, caveat in zip(part["place"].to_pylist(), part["caveat"].to_pylist(), strict=True):
            caveats[place] = _together(caveats[place], caveat)
    return rows.append_column("caveat", pa.array(caveats, pa.string()))


@lru_cache(maxsize=2**10)
def _together(earlier: str | None, caveat: str) -> str:
    return CAVEATS_APART.join(sorted({*_phrases(earlier or caveat), *_phrases(caveat)}))


def with_doubts(batch: Batch, table: sa.Table, columns: Columns, sources: Iterable[sa.Table]) -> Columns:
    """What a table's function gave, as it may be published. It takes on the caveats of `sources`."""
    bounded = [column for column in table.columns if "plausible" in column.info]
    if not (bounded or "caveat" in table.c) or not (rows := to_arrow(columns)).num_rows:
        return columns
    for column in bounded:
        rows = _withhold(batch, table, rows, column)
    if "caveat" in table.c:
        rows = _with_caveats(batch, table, rows, sources)
    return rows
