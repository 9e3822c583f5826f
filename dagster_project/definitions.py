"""What Dagster loads. The command line runs the same jobs."""

from collections.abc import Iterator

import dagster as dg

from dagster_project import assets, automation
from dagster_project.settings import Settings, salvage, unknown_variables
from dagster_project.store.home import Home
from dagster_project.store.warehouse import Warehouse, open_warehouse


@dg.resource(description="The home in TSYDB_HOME, locked for the length of a run.")
def warehouse() -> Iterator[Warehouse]:
    with open_warehouse(Home.find(), "dagster") as opened:
        opened.warnings += unknown_variables()
        yield opened


def _schedule() -> str:
    """Wrong settings must not keep the definitions from loading, or no failed run would tell of them."""
    return salvage(Home.named().settings_file, "schedule") or str(Settings.model_fields["schedule"].default)


defs = dg.Definitions(
    assets=dg.load_assets_from_package_module(assets),
    asset_checks=dg.load_asset_checks_from_package_module(assets),
    jobs=[automation.daily, automation.inbox_files, automation.build],
    schedules=[automation.market_days(_schedule())],
    sensors=[automation.inbox_arrivals, automation.published_by_commands, automation.failed_runs],
    resources={"warehouse": warehouse},
    executor=dg.in_process_executor,
)
