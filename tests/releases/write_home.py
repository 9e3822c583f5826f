"""Writes the home that test_homes.py opens. To record a release, run this file in its checkout:

python -m tests.releases.write_home EMPTY_FOLDER tests/releases/home_N.tar.xz
"""

import datetime as dt
import os
import subprocess
import sys
import tarfile
from pathlib import Path

from dagster_project.settings import Feeds
from dagster_project.simulation.market_files import write_market
from dagster_project.simulation.planted import Planted
from dagster_project.simulation.simulated_market import Market
from tests.support.replica import Replica

SETTINGS = """recovery_pct = 25
inbox_settle_seconds = 0
[inbox.london]
feed = "cds"
date_order = "dmy"
columns = { spread_bp = "Level" }
"""


def write_home(desk):
    def tsydb(*arguments):
        subprocess.run([sys.executable, "-m", "dagster_project.cli", *arguments, "--home", desk / "home"])

    def file(name, text):
        (desk / name).parent.mkdir(parents=True, exist_ok=True)
        (desk / name).write_text(text)
        return desk / name

    market = Market(Planted(dt.date(2024, 4, 4), dt.date(2024, 4, 5), strips_days=1))
    write_market(market, desk / "market")
    (desk / "market" / ".simulated").unlink()
    file("home/tsydb.toml", SETTINGS)
    tsydb("load", desk / "market")
    for spread in (40, 44):  # a correction
        tsydb("load", file("cds.csv", f"date,tenor,spread_bp\n2024-03-01,5Y,{spread}\n"))
    tsydb("load", file("wrong.csv", "date,series,value\n2024-03-01,move,999\n"))
    tsydb("withdraw", "wrong.csv")
    swaps = file("export.csv", "when;tenor;Level\n01/02/2024;5Y;0,0425\n")
    options = [
        "--index",
        "sofr",
        "--units",
        "fraction",
        "--decimal",
        "comma",
        "--column",
        "date=when",
        "--column",
        "rate_pct=Level",
    ]
    for order in ("mdy", "dmy"):  # the second reading replaces the first
        tsydb("load", swaps, *options, "--date-order", order)
    tsydb("load", file("undated.csv", "tenor,spread_bp\n5Y,41\n5X,42\n"), "--date", "2024-03-04")
    file("home/inbox/london/today.csv", "date;tenor;Level\n05/03/2024;5Y;41,5\n")
    file("home/inbox/letter.txt", "Nothing is attached.\n")
    with Replica(market) as replica:  # a download is stored compressed
        os.environ.update({f"TSYDB_FEEDS__{feed}": str(feed == "lending") for feed in Feeds.model_fields})
        os.environ["TSYDB_URLS__NEW_YORK_FED"] = f"{replica.url}/new_york_fed"
        tsydb("run", "--start", "2024-04-05", "--end", "2024-04-05")
    (desk / "home" / "state" / "lock_holder.json").unlink()  # it names the machine


if __name__ == "__main__":
    write_home(Path(sys.argv[1]))
    with tarfile.open(sys.argv[2], "w:xz", preset=9) as packed:
        packed.add(Path(sys.argv[1], "home"), ".")
