"""Takes a file again once the cause of its refusal has gone. It becomes a new load, so a rebuild agrees."""

from collections.abc import Iterable, Sequence

from dagster_project.store.archive.load_index import Load
from dagster_project.store.home import utc_now
from dagster_project.store.intake.fill_raw_tables import ReadFile, against_known, fill_raw_tables
from dagster_project.store.warehouse import Warehouse
from dagster_project.store.working.corrections import overridden
from dagster_project.store.working.known_data import KnownData


def _trial(warehouse: Warehouse, load: Load) -> ReadFile:
    """How the file would be read if it arrived now. Nothing is written."""
    index = warehouse.archive.loads
    anew = load._replace(loaded_at=utc_now(), batch=index.last_id)
    return against_known(warehouse, anew, KnownData(warehouse.connection, index.held_with(anew)))


def _was_refused_because_of(warehouse: Warehouse, load: Load, others: set[int]) -> bool:
    def is_refused_beside(known: set[int]) -> bool:
        return bool(against_known(warehouse, load, KnownData(warehouse.connection, known)).refusal)

    held = set(warehouse.archive.loads.held_with(load))
    return bool(held & others) and not is_refused_beside(held - others) and is_refused_beside(held)


def _fill(warehouse: Warehouse) -> None:
    warehouse.archive.commit()
    fill_raw_tables(warehouse, warehouse.progress)


def _take_again(warehouse: Warehouse, loads: Iterable[Load], order: Sequence[int]) -> dict[int, Load]:
    """The new load for each old one's id. Those that come after it in `order` still win over it."""
    archive, taken = warehouse.archive, {}
    places = {load_id: place for place, load_id in enumerate(order)}
    for load in loads:
        taken[load.load_id] = archive.renew(load)
        archive.withdraw(load.load_id, by_user=False)
        _fill(warehouse)
        later = {load_id for load_id, place in places.items() if place > places[load.load_id]}
        for load_id in sorted(overridden(warehouse.connection, later), key=places.__getitem__):
            places[archive.renew(archive.loads[load_id]).load_id] = places.pop(load_id)
        _fill(warehouse)
    return taken


def try_repeats_again(warehouse: Warehouse, given: list[Load]) -> list[Load]:
    """The loads of files that were given once more, with new ones for those that now fare otherwise."""
    incomplete = warehouse.connection.execute(
        "select load_id, row_count, if(status = 'refused', reason, null) from meta.loads "
        "where load_id <= ? and list_contains(?::integer[], load_id) "
        "and (status = 'refused' or status = 'loaded' and rejected_count > 0)",
        [warehouse.known_id, [load.load_id for load in given]],
    )
    verdicts = {load_id: verdict for load_id, *verdict in incomplete.fetchall()}

    def fares_otherwise(load: Load) -> bool:
        row_count, refusal = verdicts.pop(load.load_id)
        if load.origin != "download":  # a user who asks may have made room for a file that killed runs
            (warehouse.home.reading_marks / load.sha256).unlink(missing_ok=True)
        trial = _trial(warehouse, load)
        return trial.refusal != refusal if refusal else trial.reading.row_count > row_count

    changed = (load for load in given if load.load_id in verdicts and fares_otherwise(load))
    taken = _take_again(warehouse, changed, [load.load_id for load in given])
    return [taken.get(load.load_id, load) for load in given]


def try_again_after_withdrawals(warehouse: Warehouse) -> None:
    """Takes the files that were refused because of one that this run has withdrawn."""
    index = warehouse.archive.loads
    withdrawn = {load.load_id for load in index.withdrawn()} - warehouse.known_withdrawals
    if not withdrawn:
        return

    refused = (index[load_id] for load_id in sorted(warehouse.refusals()))
    cleared = (
        load
        for load in refused
        if load.origin != "download" and _was_refused_because_of(warehouse, load, withdrawn)
    )
    order = [load.load_id for load in index.after(0) if not load.withdrawn_at]
    for load in _take_again(warehouse, cleared, order).values():
        refusal = warehouse.refusals().get(load.load_id)
        outcome = f"is refused again: {refusal}" if refusal else f"is now taken as load {load.load_id}"
        warehouse.warnings.append(f"{load.name} had been refused because of a withdrawn file, and {outcome}")
