"""Bookkeeping of the incremental build. The `internal` schema is not for users, and may change."""

from models.vocabulary import day, integer, key, table, text

changes = table(
    "internal.changes",
    "One row a write, table and range of days that it changed, since the last publishing.",
    text("table_name", "The table written."),
    day("first_day", "The first day that changed."),
    day("last_day", "The last."),
    integer("revision", "Counts the warehouse's writes.", "identifier"),
    dated_by=None,
)

builds = table(
    "internal.builds",
    "One row a thing built, with what it was built from.",
    key(text("name", "A table, or a step such as publishing.")),
    text("signature", "Hash of the method and the settings used."),
    integer("revision", "The last write that it took into account.", "identifier"),
    dated_by=None,
)
