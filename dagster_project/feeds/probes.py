"""A few requests to each publisher, read and not stored."""

import datetime as dt
import re
import ssl
import time
from collections.abc import Collection
from concurrent.futures import wait
from contextlib import closing
from functools import partial
from itertools import islice
from typing import NamedTuple
from urllib.request import getproxies

import httpx

from dagster_project.errors import CertificatesError, DownloadError, ProxyAddressError, RefusedError
from dagster_project.feeds.background import in_background
from dagster_project.feeds.file_reader import read_file
from dagster_project.feeds.publishers.client import Client, Exchange, Pace
from dagster_project.feeds.publishers.fetchers import FETCHERS, Fetcher
from dagster_project.feeds.publishers.fetching import Request, Window, market_days
from dagster_project.settings import Settings

_LONGEST_SECONDS, _MOST_KINDS = 50, 3
_CAUSES = {
    "certificate": "the certificate is not trusted. Set http.ca_file to your company's own",
    "proxy": "the proxy refused, or is not there. Check HTTPS_PROXY, HTTP_PROXY and NO_PROXY",
    "network": "there is no way to the publisher. If your network needs a proxy, set HTTPS_PROXY",
    "block": "the publisher or a firewall blocks us. Try later, or set http.user_agent with a contact address",
    "outage": "the publisher has a fault. Try later",
    "address": "the address has moved. The urls settings can name the new one",
    "layout": "the publisher has changed its layout, or sent a notice. Please report it, with the saved reply",
}


class Probe(NamedTuple):
    feed: str
    request: Request
    seconds: float
    row_count: int = 0
    failure: str | None = None
    cause: str | None = None
    exchange: Exchange | None = None
    warnings: tuple[str, ...] = ()


def _samples(fetcher: Fetcher, settings: Settings, today: dt.date, failed: Collection[str]) -> list[Request]:
    """One request that failed in the last run, and of each kind of file the newest that is surely out."""
    first_day = today - dt.timedelta(45)
    window = Window(first_day, market_days(first_day, today - dt.timedelta(3))[0], today, settings)
    requests = list(fetcher.requests(window))
    kinds: dict[str, Request] = {}
    for request in requests:
        if not request.instead and (request.covers_until or first_day) < today:
            kinds.setdefault(re.sub(r"[\d_-]", "", request.name), request)
    ever = fetcher.requests(Window(dt.date(1990, 1, 1), today, today, settings)) if failed else ()
    again = (request for request in ever if f"{fetcher.name}/{request.name}" in failed)
    return [*islice(again, 1), *islice(kinds.values() or requests, _MOST_KINDS)]


def _comes_from(error: BaseException | None, *kinds: type[Exception]) -> bool:
    return error is not None and (
        isinstance(error, kinds) or _comes_from(error.__cause__ or error.__context__, *kinds)
    )


def _cause(error: Exception, status: int | None) -> str:
    if _comes_from(error, CertificatesError, ssl.SSLCertVerificationError):
        return "certificate"
    is_denied = status == httpx.codes.PROXY_AUTHENTICATION_REQUIRED
    if is_denied or _comes_from(error, ProxyAddressError, httpx.ProxyError):
        return "proxy"
    if status is None:
        has_proxy = bool({"http", "https", "all"} & set(getproxies()))
        is_stalled = isinstance(error.__cause__, httpx.ReadTimeout | httpx.ReadError) or error.__cause__ is None
        return "block" if is_stalled else "proxy" if has_proxy else "network"
    if httpx.codes.is_server_error(status) or isinstance(error.__cause__, httpx.TransportError):
        return "outage"
    return {401: "block", 403: "block", 429: "block", 404: "address", 410: "address"}.get(status, "layout")


def _failed(feed: str, request: Request, seconds: float, error: Exception, last: Exchange | None) -> Probe:
    return Probe(
        feed, request, seconds, 0, str(error), _CAUSES[_cause(error, last.status if last else None)], last
    )


def _rows_of(request: Request, client: Client, today: dt.date) -> int:
    row_count = 0
    for page in filter(bytes.strip, request.download(client)):
        client.last = client.last and client.last._replace(body=page)
        reading = read_file(page, request.name, request.options, today, is_download=True)
        row_count += reading.row_count
        client.warnings += reading.notes if reading.row_count else []
    if request.is_expected and not row_count:
        raise DownloadError(f"there is nothing for {request.covers_until}, which was a market day")
    return row_count


def _probe(feed: str, requests: list[Request], client: Client, today: dt.date) -> Probe:
    started, row_count = time.monotonic(), 0
    with closing(client):
        for request in requests:
            try:
                row_count += _rows_of(request, client, today)
            except (DownloadError, RefusedError) as error:
                return _failed(feed, request, time.monotonic() - started, error, client.last)
    warnings = tuple(dict.fromkeys(client.warnings))
    return Probe(feed, requests[0], time.monotonic() - started, row_count, warnings=warnings)


def probe_feeds(settings: Settings, today: dt.date, failed: Collection[str] = ()) -> list[Probe]:
    """Those that are switched on, side by side and without retries. `failed` names requests of the last run."""
    http = settings.http.model_copy(
        update={"attempts": 1, "timeout_seconds": min(settings.http.timeout_seconds, 0.8 * _LONGEST_SECONDS)}
    )
    settings, pace, asked = settings.model_copy(update={"http": http}), Pace(), {}
    for fetcher in FETCHERS:
        if getattr(settings.feeds, fetcher.name) and (requests := _samples(fetcher, settings, today, failed)):
            client = Client(settings, pace)
            asked[in_background(partial(_probe, fetcher.name, requests, client, today))] = (
                fetcher.name,
                requests[0],
                client,
            )
    done, late = (
        wait(asked, _LONGEST_SECONDS).done,
        DownloadError(f"no whole reply came in {_LONGEST_SECONDS} s"),
    )
    return [
        probe.result()
        if probe in done
        else _failed(feed, request, _LONGEST_SECONDS, late, client.last and Exchange(client.last.address))
        for probe, (feed, request, client) in asked.items()
    ]
