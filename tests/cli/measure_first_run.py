"""Times a first run against the replica at the publishers' reported speeds: python -m tests.cli.measure_first_run"""

import datetime as dt
import os
import tempfile
from unittest import mock

from dagster_project.settings import Urls
from dagster_project.simulation.planted import Planted
from dagster_project.simulation.simulated_market import Market
from tests.support.replica import Replica
from tests.support.warehouses import tsydb

TODAY = dt.date(2026, 12, 18)

if __name__ == "__main__":
    market = Market(Planted(TODAY - dt.timedelta(92), TODAY - dt.timedelta(1)))
    with Replica(market) as replica, tempfile.TemporaryDirectory() as folder:
        # Both of a day's requests to FedInvest are taken to be as slow as the day is reported to be.
        replica.today, replica.seconds = TODAY, {"/treasury/": 18, "POST /fedinvest": 2}
        os.environ.update(
            {f"TSYDB_URLS__{site.upper()}": f"{replica.url}/{site}" for site in Urls.model_fields}
        )
        with mock.patch("dagster_project.clock.today", return_value=TODAY):
            outcome = tsydb("run", "--home", f"{folder}/home")
        print(outcome.err, outcome.out, f"{len(replica.requests)} requests", sep="\n")
