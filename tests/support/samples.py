"""A file of every feed."""

import datetime as dt
from contextlib import closing

from dagster_project.feeds.publishers.client import Client, Pace
from dagster_project.feeds.publishers.fetchers import FETCHERS
from dagster_project.feeds.publishers.fetching import Window
from dagster_project.read_options import ReadOptions
from dagster_project.settings import Settings, Urls
from tests.support.replica import Replica

TODAY = dt.date(2024, 4, 6)
AMOUNTS = b"date,cusip,outstanding_usd\n2024-03-19,912828Z78,4e10\n2024-04-04,912828Z78,5e10\n"


def sample_files(market, files):
    """The content, name and options of each, and whether it is a download from the replica."""
    for path in sorted(files.rglob("*.*")):
        yield path.read_bytes(), str(path.relative_to(files)), ReadOptions(), False
    yield AMOUNTS, "amounts.csv", ReadOptions(), False
    with Replica(market) as replica:
        urls = {site: f"{replica.url}/{site}" for site in Urls.model_fields}
        settings = Settings().model_copy(update={"urls": Urls(**urls)})
        settings.http = settings.http.model_copy(update={"interval_seconds": 0})
        window = Window(market.planted.first_day, market.planted.last_day, TODAY, settings)
        with closing(Client(settings, Pace())) as client:
            for fetcher in FETCHERS:
                if fetcher.name in ("auctions", "prices", "par_yields"):  # the files have the same
                    continue
                for request in fetcher.requests(window):
                    for page in filter(bytes.strip, request.download(client)):
                        yield page, request.name, request.options, True
