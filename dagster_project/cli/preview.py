"""tsydb load --dry-run."""

from pathlib import Path

import pandas as pd

from dagster_project.cli.display import count, first_few, say, show_table, warn
from dagster_project.errors import RefusedError, ReportedError
from dagster_project.feeds.file_reader import Reading, read_file
from dagster_project.read_options import ReadOptions
from dagster_project.settings import read_settings
from dagster_project.store.connections import is_outdated, open_published
from dagster_project.store.home import Home, utc_now
from dagster_project.store.intake import archive_user_files, inbox
from dagster_project.store.intake.archive_user_files import UserFile
from dagster_project.store.working.known_data import KnownData
from pricing import market_closed_on

_SHOWN = 5
_MOST_COLUMNS = 10


def _show(reading: Reading) -> None:
    for table, columns in reading.rows.items():
        rows = pd.DataFrame(columns).sort_values("row_number", kind="stable").set_index("row_number")
        if rows.empty:
            continue
        days = rows[table.info["dated_by"]]
        say(f"{table.name}: {count(len(rows), 'row')}, {days.min():%Y-%m-%d} to {days.max():%Y-%m-%d}")
        names = [name for name in table.columns.keys() if name in rows and name != "precedence"]  # noqa: SIM118
        first = (
            rows[names].head(_SHOWN).dropna(axis=1, how="all").iloc[:, :_MOST_COLUMNS].reset_index(names="row")
        )
        cells = first.astype(object).where(first.notna(), None).to_numpy().tolist()
        show_table(
            list(first.columns),
            [[cell.date() if isinstance(cell, pd.Timestamp) else cell for cell in row] for row in cells],
        )
    for note in reading.notes:
        say(f"Note: {note}")
    for line in first_few([f"Would reject {row.place}: {row.reason}" for row in reading.rejections], _SHOWN):
        say(line)


def _read(home: Home, file: UserFile) -> Reading:
    given = file.read(), file.name, file.options, utc_now().date()
    if not home.published.exists():
        return read_file(*given)
    with open_published(home) as connection:
        if is_outdated(connection):
            return read_file(*given)
        held = connection.execute(
            "select load_id from meta.loads where status = 'loaded' and file_name != ?", [file.name]
        )
        known = KnownData(connection, [load_id for (load_id,) in held.fetchall()])
        reading = read_file(*given, known_terms=known.terms)
        if not file.options.trust:
            known.refuse_if_it_disagrees(reading)
    return reading


def preview(home: Home, paths: list[Path], options: ReadOptions) -> None:
    """With no options given, a file in the home's inbox is read as its folder's settings say."""
    settings = read_settings(home.settings_file)
    in_inbox = {
        (home.inbox / name).resolve(): archive_user_files.file_in(home.inbox, name, entry.options)
        for name, entry in inbox.listing(home, settings).items()
    }
    refused = False
    for given in archive_user_files.gather(paths, options, warn):
        file = in_inbox.get(given.path.resolve(), given) if options == ReadOptions() else given
        try:
            with market_closed_on(settings.market_closures):
                reading = _read(home, file)
        except RefusedError as error:
            warn(f"Error: {file.name} would be refused: {error}")
            refused = True
        else:
            say(f"{file.name}: recognised as {', '.join(reading.feeds) or 'an empty reply'}")
            _show(reading)
            say()
    say("Nothing was loaded.")
    if refused:
        raise ReportedError
