"""Tells of the fields that a publisher's reply usually has, and this one lacks."""

from difflib import SequenceMatcher

from dagster_project.errors import RefusedError
from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.table import Names, Table


def _in_words(table: Table, lost: list[Names]) -> str:
    def likeness(position: int) -> float:
        known = " ".join(lost).split()
        return max(SequenceMatcher(None, table.names[position], name).ratio() for name in known)

    named = (table.label(names) if table.has(names) else " or ".join(names.split()) for names in lost)
    unread = (place for place, name in enumerate(table.names) if name and place not in table.used)
    unknown = [cells.clean(table.header[place]) for place in sorted(unread, key=likeness, reverse=True)]
    return (
        f"it gives no {', and no '.join(named)}; the publisher may have renamed that. "
        f"Fields that tsydb does not know, the likeliest first: {', '.join(unknown) or 'none'}"
    )


def tell_of_lost_fields(table: Table) -> None:
    """Call it once the table is parsed. A user's file may have been trimmed, so only a download counts."""
    if not table.context.is_download:
        return
    if essential := [names for names in table.essential if not table.has(names)]:
        raise RefusedError(_in_words(table, essential))
    if len(table) and (lost := [names for names in table.lacking if names not in table.optional]):
        table.notes.append(_in_words(table, lost))
