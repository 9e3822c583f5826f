"""Warnings in the Dagster UI for feeds that have fallen behind."""

from collections.abc import Iterator

import dagster as dg

from dagster_project import clock
from dagster_project.engine.table_assets import asset_key
from dagster_project.outputs.staleness import SOURCES, day_after_the_end, freshness, tables_of
from dagster_project.store.warehouse import Warehouse
from models.freshness_rule import FreshnessRule

_DAYS = ["calendar", "latest_day"]


def _description(source: FreshnessRule) -> str:
    return f"At most {source.allowed_lag} market days before today are missing."


def _result(warehouse: Warehouse, source: FreshnessRule, key: dg.AssetCheckKey) -> dg.AssetCheckResult:
    today = day_after_the_end(warehouse.connection, warehouse.home) or clock.today()
    found = freshness(warehouse.connection, source, today, warehouse.settings)
    failures = warehouse.downloads.failures
    causes = [failures[name] for name in source.downloads if name in failures]
    if source.is_essential:  # CDS quotes have no free source, so most homes never have any
        passed = found.state == "fresh" or (source.name, found.state) == ("cds", "missing")
    else:
        passed = not found.is_overdue
    return dg.AssetCheckResult(
        asset_key=key.asset_key,
        check_name=key.name,
        passed=passed,
        severity=dg.AssetCheckSeverity.WARN,
        description=". ".join(filter(None, [found.state, *causes, found.advice])),
        metadata={"last_date": str(found.last_date), "market_days_behind": found.days_behind},
    )


def _essential_check(source: FreshnessRule) -> dg.AssetChecksDefinition:
    key = dg.AssetCheckKey(dg.AssetKey(tables_of(source)[0].name), "is_fresh")

    @dg.asset_check(asset=key.asset_key, name=key.name, additional_deps=_DAYS, description=_description(source))
    def is_fresh(warehouse: dg.ResourceParam[Warehouse]) -> dg.AssetCheckResult:
        return _result(warehouse, source, key)

    return is_fresh


freshness_checks = [_essential_check(source) for source in SOURCES if source.is_essential]


def _optional_key(source: FreshnessRule) -> dg.AssetCheckKey:
    table = tables_of(source)[0]
    return dg.AssetCheckKey(
        dg.AssetKey(table.name) if source.days else asset_key(table), f"{source.name}_is_fresh"
    )


_OPTIONAL = {_optional_key(source): source for source in SOURCES if not source.is_essential}


@dg.multi_asset_check(
    specs=[
        dg.AssetCheckSpec(
            key.name, asset=key.asset_key, additional_deps=_DAYS, description=_description(source)
        )
        for key, source in _OPTIONAL.items()
    ],
    can_subset=True,
)
def optional_feeds_are_fresh(
    context: dg.AssetCheckExecutionContext, warehouse: dg.ResourceParam[Warehouse]
) -> Iterator[dg.AssetCheckResult]:
    """In one step, since a step costs more than a check."""
    for key in context.selected_asset_check_keys:
        yield _result(warehouse, _OPTIONAL[key], key)
