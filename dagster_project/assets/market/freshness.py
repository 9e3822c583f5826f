"""Warnings in the Dagster UI for feeds that have fallen behind."""

from collections.abc import Iterator

import dagster as dg

from dagster_project.engine.feed_checks import check_key, freshness_result
from dagster_project.store.staleness import SOURCES
from dagster_project.store.warehouse import Warehouse
from models.freshness_rule import FreshnessRule

_DAYS = ["calendar", "latest_day"]


def _description(source: FreshnessRule) -> str:
    return f"At most {source.allowed_lag} market days before today are missing."


def _result(warehouse: Warehouse, source: FreshnessRule) -> dg.AssetCheckResult:
    return freshness_result(
        source, warehouse.connection, warehouse.home, warehouse.settings, warehouse.downloads.failures
    )


def _essential_check(source: FreshnessRule) -> dg.AssetChecksDefinition:
    key = check_key(source)

    @dg.asset_check(asset=key.asset_key, name=key.name, additional_deps=_DAYS, description=_description(source))
    def is_fresh(warehouse: dg.ResourceParam[Warehouse]) -> dg.AssetCheckResult:
        return _result(warehouse, source)

    return is_fresh


freshness_checks = [_essential_check(source) for source in SOURCES if source.is_essential]


_OPTIONAL = {check_key(source): source for source in SOURCES if not source.is_essential}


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
        yield _result(warehouse, _OPTIONAL[key])
