"""Warnings in the Dagster UI for feeds that have fallen behind."""

import dagster as dg

from dagster_project import clock
from dagster_project.outputs import health
from dagster_project.store.warehouse import Warehouse


def _freshness_check(source: health.Source) -> dg.AssetChecksDefinition:
    @dg.asset_check(
        asset=source.table,
        name="is_fresh",
        additional_deps=["calendar"],
        description=f"At most {source.allowed_lag} market days before today are missing.",
    )
    def is_fresh(warehouse: dg.ResourceParam[Warehouse]) -> dg.AssetCheckResult:
        found = health.freshness(warehouse.connection, source, clock.today())
        failures = warehouse.downloads.failures
        causes = [failures[name] for name in source.downloads if name in failures]
        # CDS quotes have no free source, so most homes never have any.
        passed = (
            found.state == "fresh"
            or warehouse.home.is_simulated
            or (source.name, found.state) == ("cds", "missing")
        )
        return dg.AssetCheckResult(
            passed=passed,
            severity=dg.AssetCheckSeverity.WARN,
            description=". ".join(filter(None, [found.state, *causes, found.advice])),
            metadata={"last_date": str(found.last_date), "market_days_behind": found.days_behind},
        )

    return is_fresh


freshness_checks = [_freshness_check(source) for source in health.SOURCES]
