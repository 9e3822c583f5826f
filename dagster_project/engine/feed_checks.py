"""Whether a feed has failed or fallen behind, as the result of a Dagster check."""

from collections.abc import Mapping

import dagster as dg
from duckdb import DuckDBPyConnection

from dagster_project import clock
from dagster_project.engine.table_assets import asset_key
from dagster_project.settings import Settings
from dagster_project.store.home import Home
from dagster_project.store.staleness import day_after_the_end, freshness, tables_of
from models.freshness_rule import FreshnessRule


def check_key(source: FreshnessRule) -> dg.AssetCheckKey:
    table = tables_of(source)[0]
    if source.is_essential:
        return dg.AssetCheckKey(dg.AssetKey(table.name), "is_fresh")
    asset = dg.AssetKey(table.name) if source.days else asset_key(table)
    return dg.AssetCheckKey(asset, f"{source.name}_is_fresh")


def download_result(failure: str | None) -> dg.AssetCheckResult:
    reason = {"reason": failure} if failure else {}
    return dg.AssetCheckResult(check_name="succeeded", passed=not failure, description=failure, metadata=reason)


def freshness_result(
    source: FreshnessRule,
    connection: DuckDBPyConnection,
    home: Home,
    settings: Settings,
    failed_downloads: Mapping[str, str],
) -> dg.AssetCheckResult:
    found = freshness(connection, source, day_after_the_end(connection, home) or clock.today(), settings)
    causes = [failed_downloads[name] for name in source.downloads if name in failed_downloads]
    if source.is_essential:  # CDS quotes have no free source, so most homes never have any
        passed = found.state == "fresh" or (source.name, found.state) == ("cds", "missing")
    else:
        passed = not found.is_overdue
    state = "not in use, so not checked" if passed and found.state != "fresh" else found.state
    key = check_key(source)
    return dg.AssetCheckResult(
        asset_key=key.asset_key,
        check_name=key.name,
        passed=passed,
        severity=dg.AssetCheckSeverity.WARN,
        description=". ".join(filter(None, [state, *causes, found.advice])),
        metadata={"last_date": str(found.last_date), "market_days_behind": found.days_behind},
    )
