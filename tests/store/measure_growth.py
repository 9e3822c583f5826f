"""How much a daily user's home grows in a year: python -m tests.store.measure_growth

Scheduled runs take every feed from the replica, whose replies are padded to the size of the real ones, and are
recorded in a Dagster instance like that of `tsydb serve`. It takes about ten minutes, and so is no test.
"""

import datetime as dt
import os
import tempfile
from pathlib import Path
from unittest import mock

import dagster as dg
import numpy as np
import pandas as pd

from dagster_project.cli.run_history import prune_runs
from dagster_project.definitions import defs
from dagster_project.settings import Urls
from dagster_project.simulation.planted import Planted
from dagster_project.simulation.simulated_market import Market
from tests.support.publishers import trade, zipped_trades
from tests.support.replica import Replica, Reply

RANDOM = np.random.default_rng(1)
REPORTS_A_DAY, LENT_A_DAY = 20_000, 250
WARM_UP_DAYS, MEASURED_DAYS = 10, 21


class FullSized(Replica):
    """Knows nothing of the days from `today` on."""

    def _federal_reserve(self, path, query, request):
        """16 MB, and revised as a whole: new parameters each week, and the rates that follow from them."""
        days = pd.bdate_range("1961-06-14", self.today - dt.timedelta(1))
        betas = [4, -1, 1, 2] + 0.03 * RANDOM.normal(size=(len(days), 4)).cumsum(axis=0) / 3
        decay = np.exp(-np.arange(1, 31) / np.array([[np.inf], [2], [5], [12]]))
        table = pd.DataFrame(betas, days.rename("Date"), [f"BETA{number}" for number in range(4)])
        for name, scale in (("SVENY", 1), ("SVENF", 1.1), ("SVENPY", 0.97), ("SVEN1F", 1.05)):
            columns = [f"{name}{years:02}" for years in range(1, 31)]
            table = table.join(pd.DataFrame((scale * betas @ decay).round(4), table.index, columns))
        return Reply(table.assign(TAU1=2.0, TAU2=12.0).to_csv())

    def _dtcc(self, path, query, request):
        day = path[-14:-4].replace("_", "-")
        if day >= str(self.today) or day not in self.data.prices:
            return Reply(status=404)
        if day < str(self.today - dt.timedelta(7)):
            return super()._dtcc(path, query, request)
        random, first = np.random.default_rng(int(day.replace("-", ""))), int(day[5:].replace("-", "")) * 10**5
        sample = trade(0, day, "5Y", 4)
        # The real files take about 60 bytes a report when zipped, and a quarter of their reports are dollar OIS.
        return Reply(
            zipped_trades(
                [
                    sample
                    | {
                        "Dissemination Identifier": str(first + number),
                        "UPI FISN": "NA/Swap OIS EUR" if number % 4 else "NA/Swap OIS USD",
                        "Fixed rate-Leg 1": f"{random.normal(0.04, 0.0003):.7f}",
                        "Event timestamp": f"{day}T{number % 24:02}:{number % 60:02}:{random.integers(60):02}Z",
                        "Other columns": random.bytes(40).hex(),
                    }
                    for number in range(REPORTS_A_DAY)
                ]
            )
        )

    def _new_york_fed(self, path, query, request):
        query["endDate"] = min(query["endDate"], str(self.today - dt.timedelta(1)))
        return super()._new_york_fed(path, query, request)

    def _auctions(self, first, last):
        return super()._auctions(first, min(last, str(self.today)))

    def _fred(self, path, query, request):
        days = pd.bdate_range(query["cosd"], self.today - dt.timedelta(1), name="observation_date")
        return Reply(pd.Series(np.sin(days.day_of_year).round(2), days, name=query["id"]).to_csv())

    def _treasury(self, path, query, request):
        table = self.whole_par_yields
        self.data.par_yields = table[pd.to_datetime(table.Date).dt.date < self.today]
        return super()._treasury(path, query, request)


def lending_results(replica):
    cusips = replica.data.market.prices.cusip.unique()[:LENT_A_DAY]
    [operation, *_], amounts = replica.data.lending, ("parAmtSubmitted", "parAmtAccepted", "somaHoldings")
    for day in replica.data.prices:
        details = [
            operation["details"][0]
            | {"cusip": cusip}
            | {name: int(RANDOM.integers(1e4)) * 1e6 for name in amounts}
            for cusip in cusips
        ]
        yield operation | {"operationDate": day, "details": details}


def megabytes(home):
    parts = {"archive": "archive", "published": "treasury.duckdb", "dagster": "state/dagster", "all": "."}
    paths = {name: [home / part, *(home / part).rglob("*")] for name, part in parts.items()}
    return pd.Series(
        {name: sum(path.lstat().st_blocks for path in own) * 512 / 1e6 for name, own in paths.items()}
    )


def sizes_by_day(home):
    market = Market(Planted(dt.date(2024, 2, 1), dt.date(2024, 4, 5), strips_days=0))
    folder = home / "state" / "dagster"
    folder.mkdir(parents=True)
    (folder / "dagster.yaml").write_text("telemetry: {enabled: false}")
    with (
        FullSized(market) as replica,
        mock.patch("dagster_project.clock.today", side_effect=lambda: replica.today),
    ):
        os.environ.update(
            {f"TSYDB_URLS__{site.upper()}": f"{replica.url}/{site}" for site in Urls.model_fields}
        )
        os.environ.update(TSYDB_HOME=str(home), TSYDB_HTTP__INTERVAL_SECONDS="0", TSYDB_FEEDS__ERIS="true")
        replica.data.lending, replica.whole_par_yields = list(lending_results(replica)), replica.data.par_yields
        prices = replica.data.prices
        for replica.today in market.days[-WARM_UP_DAYS - MEASURED_DAYS :].tolist():
            replica.data.prices = {day: text for day, text in prices.items() if day < str(replica.today)}
            with dg.DagsterInstance.from_config(str(folder)) as instance:
                defs.resolve_job_def("daily").execute_in_process(instance=instance)
            prune_runs(folder, WARM_UP_DAYS // 2)  # fewer than usual, so that the month shows the steady state
            yield megabytes(home)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sizes = pd.DataFrame(sizes_by_day(Path(scratch)))
    print(sizes.round().to_string(), "\nMB a year:", sep="\n")
    print(((sizes.iloc[-1] - sizes.iloc[WARM_UP_DAYS - 1]) * 250 / MEASURED_DAYS).round().to_string())
