"""tsydb doctor: whether each publisher answers, and whether we can read its reply."""

import tempfile

from dagster_project import clock
from dagster_project.cli.display import say, show_table, warn
from dagster_project.errors import TsydbError
from dagster_project.feeds.probes import Probe, probe_feeds
from dagster_project.settings import read_settings
from dagster_project.store.archive.download_state import DownloadState
from dagster_project.store.home import Home
from pricing import market_closed_on


def _by_hand(probe: Probe, address: str) -> str:
    if day := probe.request.date:
        page = f"{address.rpartition('/')[0]}/selectSecurityPriceDate"
        return f"open {page} in a browser, choose {day}, save the CSV, and run tsydb load FILE --date {day}"
    return "open the address in a browser, save the file, and run tsydb load FILE"


def _explain(probe: Probe) -> None:
    lines = {"Problem": probe.failure, "Likely cause": probe.cause}
    if exchange := probe.exchange:
        lines |= {"Address": exchange.address, "Status": str(exchange.status or "no reply")}
        lines["By hand"] = _by_hand(probe, exchange.address)
        if exchange.status:
            with tempfile.NamedTemporaryFile(
                prefix=f"tsydb-{probe.feed}-", suffix=".reply", delete=False
            ) as file:
                file.write(exchange.body)
            lines["Saved reply"] = file.name
    say(f"\n{probe.feed}")
    for label, text in lines.items():
        say(f"  {label}: {text}")


def check_publishers(home: Home) -> None:
    settings = read_settings(home.settings_file)
    if settings.offline:
        raise TsydbError("the offline setting is on, so no publisher was asked")
    with market_closed_on(settings.market_closures):
        probes = probe_feeds(settings, clock.today(), DownloadState(home).failed_requests)
    show_table(
        ("feed", "result", "rows", "seconds"),
        [
            (probe.feed, "FAILED" if probe.failure else "ok", probe.row_count, round(probe.seconds, 1))
            for probe in probes
        ],
    )
    for probe in probes:
        for warning in probe.warnings:
            warn(f"Warning: feed {probe.feed}: {warning}")
    failed = [probe for probe in probes if probe.failure]
    for probe in failed:
        _explain(probe)
    if failed:
        raise TsydbError(f"{len(failed)} of {len(probes)} feeds failed")
