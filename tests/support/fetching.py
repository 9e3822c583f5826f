"""Downloads one feed into the raw tables, without computing anything."""

import datetime as dt

from dagster_project.feeds.publishers.fetchers import FETCHERS
from dagster_project.store.intake.downloads import Wanted, download
from tests.support.replica import Reply

APRIL = dt.date(2024, 4, 1)


def fetch(warehouse, feed, start=APRIL, end=None):
    """Why the feed failed, or None."""
    download(warehouse, [Wanted(fetcher, start, end) for fetcher in FETCHERS if fetcher.name == feed])
    return warehouse.downloaded[feed][1]


def known(warehouse, table, columns="*"):
    query = f"select {columns} from as_of('{table}', '2100-01-01') order by all"
    return warehouse.connection.execute(query).fetchall()


def status(code, **headers):
    return lambda reply: Reply(
        status=code, headers={name.replace("_", "-"): value for name, value in headers.items()}
    )
