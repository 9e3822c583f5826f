"""What was loaded, refused, left out and checked."""

from models.vocabulary import day, flag, integer, key, like, moment, table, text

loads = table(
    "meta.loads",
    "What was loaded, refused or withdrawn. One row a file taken into the archive.",
    key(integer("load_id", "Counts up in order of arrival.", "identifier")),
    moment("loaded_at", "When the file was archived."),
    text("file_name", "The file's name, with its folders below the one that was loaded."),
    text("sha256", "Hash of the content, and its name in the archive."),
    text("origin", "load, inbox or download."),
    text("status", "loaded, empty, refused or withdrawn."),
    text("feed", "What the file was recognised as."),
    integer("row_count", "Rows taken."),
    integer("rejected_count", "Rows rejected; see meta.rejected_rows."),
    day("first_date", "The earliest day in the rows taken."),
    day("last_date", "The latest day in the rows taken."),
    text("reason", "Why the file was refused or gave no rows, or what to know about it."),
    moment("withdrawn_at", "When it was withdrawn."),
    dated_by=None,
)

rejected_rows = table(
    "meta.rejected_rows",
    "What to mend in a file. One row for each row of a file that could not be taken.",
    *like(loads, "load_id", "file_name"),
    text("sheet", "The workbook's sheet or the zip file's member, if there are several."),
    integer("row_number", "The line or sheet row; in JSON and XML, the record. Counts from 1.", "position"),
    text("reason", "What is wrong, in words."),
    text("content", "The start of the row as it was read."),
    dated_by=None,
)

gaps = table(
    "meta.gaps",
    "Why a value is missing. One row for each reason why something is NULL, absent or approximate on a day.",
    text("table_name", "The table that has the gap."),
    day("date", "The day; NULL if the gap is not one day's."),
    text("subject", "The security, tenor, curve or column; NULL if it is the whole day."),
    text("reason", "Why, in words."),
    text("recorded_by", "The asset that found it."),
    dated_by=None,
)

checks = table(
    "meta.checks",
    "Whether the tables passed their checks. One row a check, with its latest result.",
    key(text("table_name", "The table checked.")),
    key(text("check_name", "The check.")),
    text("description", "What must hold."),
    flag("is_blocking", "Whether a failure stops publishing."),
    flag("passed", "Whether it held."),
    integer("failure_count", "Offending rows."),
    text("reason", "For a failure, the first offending rows."),
    dated_by=None,
)

runs = table(
    "meta.runs",
    "When the warehouse was updated, and what went wrong. "
    "One row a run, up to the one that published this file.",
    key(integer("run_id", "Counts up.", "identifier")),
    moment("started_at", "When it took the lock."),
    moment("finished_at", "When it ended, or began to publish this file."),
    text("command", "load, run, rebuild, withdraw, demo or dagster."),
    text("status", "published, unchanged, failed, or computed for tables built without publishing."),
    text("reason", "What went wrong, a line for each file, feed or check."),
    text("warnings", "What else the run had to say, a line each."),
    dated_by=None,
)

info = table(
    "meta.info",
    "What made this file. "
    "One row a fact about this warehouse: its version, its settings, and whether it is simulated.",
    key(text("name", "The fact or setting.")),
    text("value", "Its value."),
    dated_by=None,
)

data_dictionary = table(
    "data_dictionary",
    "What every column means, and its unit. One row a column of every table and view.",
    key(text("table_name", "The table or view, with its schema unless that is main.")),
    key(text("column_name", "The column.")),
    integer("position", "The column's place in the table, from 1.", "position"),
    text("data_type", "Its SQL type."),
    flag("is_key", "Whether it is part of what identifies a row."),
    text("unit", "What it is measured in."),
    text("description", "What it means."),
    dated_by=None,
)
