"""The commands that change the warehouse, and their closing summary."""

import datetime as dt
import hashlib
import shlex
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from dagster_project import clock
from dagster_project.cli.display import count, first_few, progress_display, say, show_table, warn
from dagster_project.errors import ReportedError, TsydbError, UsageError
from dagster_project.feeds.file_reader import clues_in_name
from dagster_project.feeds.publishers.fetchers import FETCHERS
from dagster_project.outputs.webhook import report_failure
from dagster_project.read_options import ReadOptions
from dagster_project.store.home import Home
from dagster_project.store.intake import archive_user_files
from dagster_project.store.rebuilding import start_afresh
from dagster_project.store.warehouse import Warehouse, open_warehouse

_SHOWN = 5


def build(
    home: Home,
    command: str,
    prepare: Callable[[Warehouse], object],
    job: str = "build",
    ops: dict[str, Any] | None = None,
    *,
    drop_missing: bool = False,
    lists_tables: bool = True,
) -> None:
    """Under the lock: `prepare`, then the job, then a summary. Raises ReportedError if anything failed."""
    started = time.monotonic()
    with (
        progress_display() as progress,
        open_warehouse(home, command, progress, drop_missing=drop_missing) as warehouse,
    ):
        prepare(warehouse)
        from dagster_project.runner import execute

        execute(warehouse, job, ops)
        lines, warnings, tables = _summary(warehouse) if warehouse.status != "failed" else ([], [], [])
    if tables and lists_tables:
        show_table(("table", "rows", "from", "to"), tables)
    for line in lines:
        say(line)
    for line in [*warnings, *warehouse.warnings]:
        warn(f"Warning: {line}")
    for problem in warehouse.problems:
        warn(f"Error: {problem}")
    outcome = {
        "published": "Published",
        "unchanged": "Nothing changed in",
        "failed": "Nothing was published to",
    }
    label = " (SIMULATED DATA)" if home.is_simulated else ""
    say(f"{outcome[warehouse.status]} {home.published}{label}, in {time.monotonic() - started:.0f} s.")
    if warehouse.problems:
        raise ReportedError("\n".join(warehouse.problems))


def _summary(warehouse: Warehouse) -> tuple[list[str], list[str], list[Any]]:
    query, known = warehouse.connection.execute, warehouse.known_id
    [(files, rows, rejected)] = query(
        "select count(*), sum(row_count), sum(rejected_count) from meta.loads where load_id > ?", [known]
    ).fetchall()
    lines = (
        [f"Read {count(files, 'new file')}: {count(rows, 'row')} taken, {rejected:,} rejected."]
        if files
        else []
    )
    if repeats := sum(load.load_id <= known for load in warehouse.given):
        lines.append(f"{count(repeats, 'file')} had been loaded before.")
    notes = query(
        "select file_name || ': ' || reason from meta.loads where load_id > ? and origin != 'download' "
        "and status != 'refused' and reason is not null order by load_id",
        [known],
    )
    warnings = first_few([note for (note,) in notes.fetchall()], _SHOWN, "; see meta.loads")
    rejections = query(
        "select concat_ws(', ', file_name, sheet, 'row ' || row_number) || ' was rejected: ' || reason "
        "from meta.rejected_rows where load_id > ? order by load_id, sheet, row_number",
        [known],
    )
    warnings += first_few([line for (line,) in rejections.fetchall()], _SHOWN, "; see meta.rejected_rows")
    failed = query(
        "select table_name, check_name, failure_count from meta.checks where not passed order by all"
    )
    warnings += [
        f"check {name} of {table} fails in {count(number, 'row')}; see tsydb status"
        for table, name, number in failed.fetchall()
    ]
    tables = [
        (name, facts["dagster/row_count"], facts.get("first_date", ""), facts.get("last_date", ""))
        for name, facts in sorted(warehouse.built.items())
        if facts["computed"] != "nothing" and facts["dagster/row_count"] and "." not in name
        if name not in ("calendar", "data_dictionary")
    ]
    return lines, warnings, tables


def load(home: Home, paths: list[Path], options: ReadOptions) -> None:
    def prepare(warehouse: Warehouse) -> None:
        warehouse.problems += unreadable
        archive_user_files.take(warehouse, files, "load")

    unreadable: list[str] = []
    files = archive_user_files.gather(paths, options, unreadable.append)
    build(home, "load", prepare)


def run(home: Home, start: dt.date | None, end: dt.date | None, *, offline: bool) -> None:
    if start and start > (end or clock.today()):
        raise UsageError("--start must not be after --end, or in the future")
    window = {"config": {name: str(day) for name, day in (("start", start), ("end", end)) if day}}
    job, ops = (
        ("inbox_files", {})
        if offline
        else ("daily", {f"downloads__{fetcher.name}": window for fetcher in FETCHERS})
    )

    def keep_apart(warehouse: Warehouse) -> None:
        archive_user_files.keep_apart(
            warehouse, simulated=home.is_simulated and (offline or warehouse.settings.offline)
        )

    is_first = not home.published.exists()
    try:
        build(home, "run", keep_apart, job, ops)
    except Exception as error:
        if trouble := report_failure(home, str(error)):
            warn(f"Warning: {trouble}")
        raise
    finally:
        if is_first and home.published.exists() and not offline:
            where = "" if home.path == Home.named().path else f" --home {shlex.quote(str(home.path))}"
            say(f"Try the latest curves: tsydb sql curves{where}. More examples: tsydb sql --list")


def _needs_archive(home: Home) -> None:
    if not home.marker.exists():
        raise TsydbError(f"there is no archive in {home.path}; give --home, or load files first")


def rebuild(home: Home, *, drop_missing: bool) -> None:
    _needs_archive(home)
    build(
        home,
        "rebuild",
        lambda warehouse: start_afresh(warehouse, drop_missing=drop_missing),
        drop_missing=drop_missing,
    )


def _loads_named(warehouse: Warehouse, name: str) -> list[int]:
    held = [load for load in warehouse.archive.loads.after(0) if load.withdrawn_at is None]
    path = Path(name).expanduser()
    if name.isdecimal():
        found = [load for load in held if load.load_id == int(name)]
    else:
        sha256 = hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else None
        found = [load for load in held if load.sha256 == sha256]
        found = found or [
            load
            for load in held
            if name in (load.name, Path(load.name).name) or load.place == warehouse.home.place_of(path)
        ]
    if not found:
        raise UsageError(f"no loaded file is {name!r}, or it is withdrawn already; see meta.loads")
    if len({(load.sha256, load.options.date, clues_in_name(load.name)) for load in found}) > 1:
        choices = "; ".join(
            f"{load.load_id} ({load.name}, {load.loaded_at:%Y-%m-%d %H:%M})" for load in found[-10:]
        )
        raise UsageError(f"{name!r} names several loads; give the load_id of one or more: {choices}")
    return [load.load_id for load in found]


def withdraw(home: Home, names: list[str]) -> None:
    def prepare(warehouse: Warehouse) -> None:
        for load_id in sorted({load_id for name in names for load_id in _loads_named(warehouse, name)}):
            warehouse.archive.withdraw(load_id)
            say(f"Withdrawing load {load_id}, {warehouse.archive.loads[load_id].name}.")
        warehouse.archive.commit()
        for name in (name for name in names if not name.isdecimal()):
            if versions := warehouse.archive.loads.held_from(home.place_of(Path(name).expanduser())):
                listed = " ".join(str(load.load_id) for load in versions)
                warehouse.warnings.append(
                    f"other versions of {name} are still loaded, and now count. To drop them too: "
                    f"tsydb withdraw {listed}"
                )

    _needs_archive(home)
    build(home, "withdraw", prepare)
