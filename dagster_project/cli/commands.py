"""The commands and their options."""

import datetime as dt
import os
from importlib.metadata import version
from pathlib import Path
from typing import Annotated, Literal

import typer

from dagster_project.cli.display import say, warn
from dagster_project.errors import UsageError
from dagster_project.feeds.reading.dates import certain_date
from dagster_project.read_options import (
    DateOrder,
    Decimal,
    Feed,
    PricesAs,
    RateIndex,
    ReadOptions,
    Settlement,
    Units,
)
from dagster_project.store.home import Home

app = typer.Typer(
    no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)

HomeOption = Annotated[
    Path | None, typer.Option("--home", help="The home folder. Default: TSYDB_HOME, else ~/.tsydb.")
]
ColumnOption = Annotated[
    list[str] | None, typer.Option(metavar="OURS=THEIRS", help="A column's name in the file.")
]
IgnoreOption = Annotated[
    list[str] | None, typer.Option(metavar="COLUMN", help="A column that says nothing about the rows.")
]
DecimalOption = Annotated[Decimal | None, typer.Option(help="The decimal mark, where 1,234 could be either.")]
DateOrderOption = Annotated[DateOrder | None, typer.Option(help="How to read 01/02/2024.")]
FormatOption = Annotated[Literal["table", "csv", "json"], typer.Option(help="How to print the result.")]


def _day(text: str) -> dt.date:
    try:
        return certain_date(text)
    except UsageError as error:
        raise typer.BadParameter(str(error)) from error


def day_option(description: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(parser=_day, metavar="YYYY-MM-DD", help=description)
    return option


def _pairs(given: list[str] | None, usage: str) -> dict[str, str]:
    pairs = [pair.partition("=") for pair in given or []]
    if not all(name and value for name, _, value in pairs):
        raise UsageError(usage)
    return {name: value for name, _, value in pairs}


def _show_version(asked: bool) -> None:
    if asked:
        say(f"tsydb {version('tsydb')}")
        raise typer.Exit


@app.callback()
def tsydb(
    home: HomeOption = None,
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """An open warehouse of the U.S. Treasury market, in DuckDB. Start with: tsydb demo"""
    if home:
        os.environ["TSYDB_HOME"] = str(home)
    if any(name.upper().startswith("TSYDB_") and name != "TSYDB_HOME" for name in os.environ):
        from dagster_project.settings import unknown_variables

        for warning in unknown_variables():
            warn(f"Warning: {warning}")


@app.command()
def demo(
    home: Annotated[Path | None, typer.Option(help="Default: TSYDB_HOME, else ./tsydb-demo.")] = None,
) -> None:
    """Build a warehouse from a simulated market, offline, and show what it holds."""
    from dagster_project.cli.demo import build_demo

    build_demo(Home.find(home, default="tsydb-demo"))


@app.command()
def load(
    paths: Annotated[list[Path], typer.Argument(help="Files and folders, recognised by their content.")],
    home: HomeOption = None,
    date: Annotated[dt.date | None, day_option("The date of a file that carries none.")] = None,
    feed: Annotated[Feed | None, typer.Option(help="What the files hold, where they do not say.")] = None,
    index: Annotated[RateIndex | None, typer.Option(help="The index of swaps that do not name theirs.")] = None,
    units: Annotated[Units | None, typer.Option(help="The unit of rates or spreads.")] = None,
    date_order: DateOrderOption = None,
    decimal: DecimalOption = None,
    column: ColumnOption = None,
    where: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN=VALUE", help="Take only the rows that have this value.")
    ] = None,
    prices_as: Annotated[PricesAs | None, typer.Option(help="What the numbers in a price column are.")] = None,
    settlement: Annotated[
        Settlement | None, typer.Option(help="When prices settle. Default: next-day.")
    ] = None,
    trust: Annotated[
        bool, typer.Option("--trust", help="Take the files even where they disagree with public figures.")
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show how the files would be read, and change nothing.")
    ] = False,
    ignore: IgnoreOption = None,
    ticker: Annotated[
        str | None, typer.Option(help="What a file of one instrument holds, such as ZNZ24 or CUUR0000SA0.")
    ] = None,
) -> None:
    """Archive files, compute what they change, check and publish."""
    options = ReadOptions(
        feed=feed,
        date=date,
        date_order=date_order,
        units=units,
        index=index,
        decimal=decimal,
        columns=_pairs(column, "--column takes OURS=THEIRS, as in --column rate_pct=Mid"),
        where=_pairs(where, "--where takes COLUMN=VALUE, as in --where Currency=EUR"),
        prices_as=prices_as,
        settlement=settlement,
        trust=trust,
        ignore=ignore or [],
        ticker=ticker,
    )
    if options != ReadOptions() and len(paths) == 1 and paths[0].is_file():
        options = options.model_copy(update={"strict": True})
    if dry_run:
        from dagster_project.cli.preview import preview

        preview(Home.find(home), paths, options)
    else:
        from dagster_project.cli import write_commands

        write_commands.load(Home.find(home), paths, options)


@app.command()
def run(
    home: HomeOption = None,
    start: Annotated[
        dt.date | None, day_option("Download daily files back to this day. Default: 90 days.")
    ] = None,
    end: Annotated[dt.date | None, day_option("Download up to this day. Default: today.")] = None,
    offline: Annotated[bool, typer.Option("--offline", help="Take the inbox only.")] = False,
) -> None:
    """Take the public feeds and the inbox, compute, check and publish."""
    from dagster_project.cli import write_commands

    write_commands.run(Home.find(home), start, end, offline=offline)


@app.command()
def doctor(home: HomeOption = None) -> None:
    """Ask each publisher for one file, and say what is wrong if that fails. Nothing is stored."""
    from dagster_project.cli.doctor import check_publishers

    check_publishers(Home.find(home))


@app.command()
def serve(
    home: HomeOption = None, port: Annotated[int, typer.Option(min=1, max=65535, help="On 127.0.0.1.")] = 3000
) -> None:
    """Start the Dagster UI with the daily schedule and the inbox sensor."""
    from dagster_project.cli.serve import serve_until_stopped

    serve_until_stopped(Home.find(home), port)


@app.command()
def withdraw(
    files: Annotated[
        list[str], typer.Argument(help="Each a load_id or file_name of meta.loads, or the file itself.")
    ],
    home: HomeOption = None,
) -> None:
    """Take back files that were loaded by mistake. They stay in the archive."""
    from dagster_project.cli import write_commands

    write_commands.withdraw(Home.find(home), files)


@app.command()
def rebuild(
    home: HomeOption = None,
    drop_missing: Annotated[
        bool,
        typer.Option("--drop-missing", help="Go on without files that the archive has lost."),
    ] = False,
) -> None:
    """Compute everything again from the archive."""
    from dagster_project.cli import write_commands

    write_commands.rebuild(Home.find(home), drop_missing=drop_missing)


@app.command()
def sql(
    query: Annotated[
        str | None, typer.Argument(help="The query, a .sql file, an example's name, or - for standard input.")
    ] = None,
    home: HomeOption = None,
    format: FormatOption = "table",
    output: Annotated[
        Path | None, typer.Option(help="Write a .csv, .json, .parquet or .xlsx file instead.")
    ] = None,
    list_: Annotated[bool, typer.Option("--list", help="List the example queries.")] = False,
    param: Annotated[
        list[str] | None,
        typer.Option("--param", "-p", metavar="NAME=VALUE", help="A value for $NAME in the query."),
    ] = None,
) -> None:
    """Run a read-only query on the published file. With none, list the examples."""
    from dagster_project.cli.sql import list_examples, run_query

    if query is None or list_:
        list_examples()
    else:
        given = _pairs(param, "--param takes NAME=VALUE, as in --param date=2024-06-25")
        run_query(Home.find(home), query, given, format, output)


@app.command()
def show(
    name: Annotated[
        list[str],
        typer.Argument(help="A CUSIP, an ISIN, a benchmark such as 10y, or terms such as 4 3/8 5/34."),
    ],
    home: HomeOption = None,
    date: Annotated[dt.date | None, day_option("Default: the last priced day.")] = None,
) -> None:
    """Show one security: its terms, price, risk, richness, history and auctions."""
    from dagster_project.cli.show import show_security

    show_security(Home.find(home), " ".join(name), date)


@app.command()
def portfolio(
    file: Annotated[Path, typer.Argument(help="Holdings as a fund, a broker or a spreadsheet saves them.")],
    home: HomeOption = None,
    date: Annotated[dt.date | None, day_option("Default: the file's own date, or the last priced day.")] = None,
    format: FormatOption = "table",
    output: Annotated[
        Path | None, typer.Option(help="Write a workbook (.xlsx), a page with charts (.html), .json or .csv.")
    ] = None,
    since: Annotated[dt.date | None, day_option("Add what these holdings have returned since then.")] = None,
    shift: Annotated[
        list[str] | None, typer.Option(metavar="BP", help="A scenario of your own: 50, or 2y=-10,10y=25.")
    ] = None,
    replay: Annotated[
        tuple[str, str] | None,
        typer.Option(metavar="START END", help="The curve's move between two past dates."),
    ] = None,
    face_unit: Annotated[
        Literal["dollars", "thousands", "millions"] | None, typer.Option(help="What the quantities count.")
    ] = None,
    column: ColumnOption = None,
    ignore: IgnoreOption = None,
    date_order: DateOrderOption = None,
    decimal: DecimalOption = None,
) -> None:
    """Value and stress a file of holdings. Nothing is stored."""
    from dagster_project.cli.portfolio_command import show_portfolio

    days = (certain_date(replay[0]), certain_date(replay[1])) if replay else None
    columns = _pairs(column, "--column takes OURS=THEIRS, as in --column par_usd=Nominal")
    reading = {"columns": columns, "ignore": ignore or [], "date_order": date_order, "decimal": decimal}
    show_portfolio(
        Home.find(home),
        file,
        format,
        output,
        since,
        shift or [],
        days,
        date=date,
        face_unit=face_unit,
        **reading,
    )


@app.command()
def report(
    home: HomeOption = None,
    output: Annotated[Path, typer.Option(help="The file to write.")] = Path("tsydb-report.html"),
    date: Annotated[dt.date | None, day_option("The day to report. Default: the last priced day.")] = None,
) -> None:
    """Write one self-contained HTML page of charts."""
    from dagster_project.outputs.report.page import write_report

    write_report(Home.find(home), output, date)
    say(f"Wrote {output}.")


@app.command()
def dashboard(
    home: HomeOption = None,
    output: Annotated[Path, typer.Option(help="The file to write.")] = Path("tsydb-dashboard.zip"),
) -> None:
    """Write a dashboard for Superset to import, and print the file's path."""
    from dagster_project.outputs.superset import write_dashboard

    write_dashboard(Home.find(home), output)
    say(str(output))


@app.command()
def export(
    folder: Annotated[Path, typer.Argument(help="Made if it does not exist.")], home: HomeOption = None
) -> None:
    """Write every table as a Parquet file."""
    from dagster_project.cli.sql import export_tables

    export_tables(Home.find(home), folder)


@app.command()
def sync(
    url: Annotated[
        str | None, typer.Argument(help="postgresql://user@host/database. Default: the sync_url setting.")
    ] = None,
    home: HomeOption = None,
    schema: Annotated[
        str | None, typer.Option(help="Default: the sync_schema setting, which is public.")
    ] = None,
) -> None:
    """Mirror the published tables into PostgreSQL, in one transaction."""
    from dagster_project.cli.display import progress_display
    from dagster_project.outputs.postgres import mirror

    with progress_display() as progress:
        count = mirror(Home.find(home), url, schema, progress)
    say(f"Mirrored {count} tables and views.")


@app.command()
def status(
    home: HomeOption = None,
    check: Annotated[
        bool, typer.Option("--check", help="Exit with 1 if the last run failed or a feed in use is stale.")
    ] = False,
) -> None:
    """Show how fresh each feed is, what was refused or failed, and what to do about it."""
    from dagster_project.cli.status import check_status, show_status

    show_status(Home.find(home))
    if check:
        check_status(Home.find(home))
