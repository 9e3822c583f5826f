"""How fresh each feed is, and what would fill a gap. For `tsydb status`, the report and the Dagster UI."""

import datetime as dt
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from dagster_project import clock, queries
from dagster_project.errors import UsageError
from dagster_project.outputs.disk_room import shortage_of_room
from dagster_project.settings import Settings, read_settings
from dagster_project.store.connections import OUTDATED, is_outdated, open_published
from dagster_project.store.download_state import DownloadState
from dagster_project.store.home import Home
from dagster_project.store.kept_files import kept_files
from dagster_project.store.run_log import RunLog

_TROUBLES = {
    "refused_files": "Refused files. Mend each and load it again, or dismiss it with tsydb withdraw LOAD_ID:",
    "rejected_rows": "Rejected rows, all in meta.rejected_rows. Mend them and load the file again:",
    "failed_checks": "Failed checks, all in meta.checks:",
    "set_aside": "Quotes set aside, all in meta.gaps. Load a corrected quote to replace one:",
    "latest_gaps": "Missing on the last priced day; meta.gaps has every day:",
}


class Source(NamedTuple):
    name: str
    table: str
    days: str  # a query for the days that it has
    allowed_lag: int  # market days behind the last complete one
    gives: str
    remedy: str
    downloads: tuple[str, ...] = ()


SOURCES = (
    Source(
        "auctions",
        "auctions",
        "select auction_date from auctions where price is not null",
        5,
        "on_the_run, convenience_yields or FRN tables",
        "tsydb run, or load TreasuryDirect's auction results",
        ("auctions",),
    ),
    Source(
        "prices",
        "prices",
        "select date from priced_days where is_broad",
        0,
        "bond_analytics, richness or convenience_yields",
        "tsydb run, or load a prices file with date, cusip, clean_price",
        ("prices",),
    ),
    Source(
        "par_yields",
        "par_yields",
        "select date from par_yields",
        0,
        "treasury_par curve or FRN spreads",
        "tsydb run, or load Treasury's daily par yield curve rates",
        ("par_yields",),
    ),
    # SOFR appears a morning late, and skips Good Friday even when bonds trade.
    Source(
        "repo",
        "repo_rates",
        "select date from repo_rates",
        2,
        "repo_rates",
        "tsydb run, or load the New York Fed's reference rates",
        ("repo",),
    ),
    Source(
        "swaps",
        "swap_rates",
        "select date from swap_rates where set_aside_reason is null and rate_index != 'cpi'",
        1,
        "riskfree curve or richness",
        "load a swaps file with date, rate_index, tenor, rate_pct",
        ("dtcc", "eris"),
    ),
    Source(
        "cds",
        "cds_spreads",
        "select date from cds_spreads where set_aside_reason is null",
        5,
        "credit_curves or credit-adjusted richness",
        "load a CDS file with date, tenor, spread_bp",
    ),
)


class Freshness(NamedTuple):
    source: Source
    first_date: dt.date | None
    last_date: dt.date | None
    days_behind: int | None

    @property
    def state(self) -> str:
        if self.days_behind is None:
            return "missing"
        return "stale" if self.days_behind > self.source.allowed_lag else "fresh"

    @property
    def advice(self) -> str:
        if self.state == "fresh":
            return ""
        since = f" after {self.last_date}" if self.last_date else ""
        return f"no {self.source.gives}{since}; {self.source.remedy}"


def freshness(connection: DuckDBPyConnection, source: Source, day: dt.date) -> Freshness:
    """Counts the market days before `day` that the source lacks, so weekends and holidays never count."""
    [(first, last)] = connection.sql(source.days).aggregate("min(#1), max(#1)").fetchall()
    [(behind,)] = connection.execute(
        "select count(*) from calendar where is_market_day and date > ? and date < ?", [last, day]
    ).fetchall()
    return Freshness(source, first, last, behind if last else None)


def _last_due_morning(connection: DuckDBPyConnection) -> dt.date:
    """The last market day whose run should be over. Without this, every night and weekend would be stale."""
    day = clock.today() - dt.timedelta(dt.datetime.now(clock.NEW_YORK).hour < 12)
    [(due,)] = connection.execute(
        "select max(date) from calendar where is_market_day and date <= ?", [day]
    ).fetchall()
    return due


def feeds(connection: DuckDBPyConnection, home: Home) -> list[Freshness]:
    [(end,)] = connection.execute("select date + 1 from latest_day").fetchall()
    day = end if home.is_simulated and end else _last_due_morning(connection)  # a simulated market just ends
    return [freshness(connection, source, day) for source in SOURCES]


def _is_in_use(connection: DuckDBPyConnection, settings: Settings, source: Source) -> bool:
    """For a source that has rows: whether it is downloaded, or comes in the user's own files."""
    own_files = "from meta.loads where origin != 'download' and contains(', ' || feed, ?) limit 1"
    return source.name not in settings.retired_feeds and (
        any(getattr(settings.feeds, name) for name in source.downloads)
        or bool(connection.execute(own_files, [f", {source.name}"]).fetchall())
    )


def alarms(home: Home) -> list[str]:
    """What a monitor should wake someone for."""
    found = shortage_of_room(home)
    try:
        settings = read_settings(home.settings_file)
    except UsageError as error:
        return [*found, str(error)]
    found += ["the last run failed"] if (RunLog(home).last() or {}).get("reason") else []
    found += [f"the download of {feed} failed" for feed in DownloadState(home).failures]
    if not home.published.exists():
        return [*found, "nothing is published"]
    with open_published(home) as connection:
        stale = [feed.source for feed in feeds(connection, home) if feed.state == "stale"]
        return found + [
            f"{source.name} is stale" for source in stale if _is_in_use(connection, settings, source)
        ]


def run_troubles(home: Home) -> dict[str, list[str]]:
    """By heading. These are kept outside the published file, since a failed run leaves that alone."""
    run = RunLog(home).last() or {}
    problems, warnings = ((run.get(name) or "").splitlines() for name in ("reason", "warnings"))
    failures = DownloadState(home).failures
    return {
        "Too little room. Free some, or move the home to a larger disk:": shortage_of_room(home),
        "What went wrong in the last run:": [line for line in problems if not line.startswith("feed ")],
        "Warnings of the last run; meta.runs has the earlier ones:": warnings,
        "Downloads that failed last time. The next run tries again:": [
            f"{feed}: {why}" for feed, why in failures.items()
        ],
        "Replaced files that may hold more than the new one. Take what you need, and delete them:": [
            str(file) for file in kept_files(home)
        ],
    }


def data_troubles(connection: DuckDBPyConnection) -> dict[str, list[str]]:
    found = {title: queries.run(connection, f"status/{name}").fetchall() for name, title in _TROUBLES.items()}
    outdated = {"After an upgrade:": [OUTDATED] * is_outdated(connection)}
    return outdated | {title: [line for (line,) in lines] for title, lines in found.items()}
