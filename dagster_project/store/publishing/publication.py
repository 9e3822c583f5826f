"""The last step of a run: the working database becomes the published file."""

from importlib.metadata import version
from typing import Any

from dagster_project.store.code_version import method_version
from dagster_project.store.publishing import published_file
from dagster_project.store.publishing.deleted_rows import checkpoint_without_deleted_rows
from dagster_project.store.publishing.kept_files import keep_if_it_holds_more
from dagster_project.store.run_log import ended
from dagster_project.store.warehouse import Warehouse
from dagster_project.store.working import writing
from models import meta
from models.curves import PAPERS_FED_FUNDS_SPREAD_BP


def _runs(warehouse: Warehouse) -> dict[str, Any]:
    runs = [
        *warehouse.run_log.read(),
        ended(warehouse.run, "published", warehouse.problems, warehouse.warnings),
    ]
    return writing.records([run | {"run_id": number} for number, run in enumerate(runs, 1)])


def _facts(warehouse: Warehouse) -> dict[str, list[str]]:
    facts = {
        "tsydb_version": version("tsydb"),
        "method_version": method_version(),
        "is_simulated": str(warehouse.home.is_simulated).lower(),
        "fed_funds_spread_bp": str(PAPERS_FED_FUNDS_SPREAD_BP),
        **{name: str(value) for name, value in warehouse.settings.methods().items()},
    }
    return {"name": list(facts), "value": list(facts.values())}


def publish(warehouse: Warehouse) -> None:
    """Call it with every table up to date and checked. Does nothing if nothing changed."""
    with writing.transaction(warehouse.connection):
        warehouse.changes.record(meta.info, writing.replace(warehouse.connection, meta.info, _facts(warehouse)))
    stamp, revision = warehouse.changes.last_build("published")
    is_untouched = stamp == published_file.stamp(warehouse.home)
    if is_untouched and revision == warehouse.changes.revision:
        warehouse.outcome = "unchanged"
        return
    warehouse.progress("Publishing")
    warehouse.warnings += keep_if_it_holds_more(warehouse.home, warehouse.connection, is_untouched=is_untouched)
    with writing.transaction(warehouse.connection):
        warehouse.changes.forget_history()
        writing.replace(warehouse.connection, meta.runs, _runs(warehouse))
    checkpoint_without_deleted_rows(warehouse.connection)
    warehouse.close()
    published_file.swap_in(warehouse.home)
    warehouse.outcome = "published"
    warehouse.changes.mark_built("published", published_file.stamp(warehouse.home))
