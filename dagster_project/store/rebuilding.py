"""Prepares a home to have everything computed again from its archive."""

from dagster_project.store.archive import lost_loads
from dagster_project.store.publishing.kept_files import keep
from dagster_project.store.warehouse import Warehouse
from dagster_project.store.working.database import discard_working


def _accept_losses(
    warehouse: Warehouse, working: lost_loads.HeldLoads, published: lost_loads.HeldLoads
) -> None:
    archive, damaged = warehouse.archive, warehouse.archive.damaged()
    unlogged = lost_loads.unlogged_withdrawals({**published, **working}, archive)
    withdrawn = {load.load_id for load in archive.loads.withdrawn()}
    doubtful = [
        load.file_name for key, load in published.items() if key[0] in withdrawn and not load.is_withdrawn
    ]
    if unlogged and doubtful:  # the damage may have moved a withdrawal to another file
        kept = keep(warehouse.home, warehouse.home.published)
        warehouse.warnings.append(
            f"the damaged log withdraws {lost_loads.some_of(doubtful)}, which the warehouse held. "
            f"Load that again if it is a mistake; the warehouse is kept as {kept}"
        )
    for load_id in sorted(unlogged):
        archive.withdraw(load_id)
    at_risk = {(load.load_id, load.sha256) for load in damaged} | lost_loads.unarchived(working, archive).keys()
    if any(key in working and working[key].row_count and key not in published for key in at_risk):
        kept = keep(warehouse.home, warehouse.home.working)
        warehouse.warnings.append(
            f"the working database had rows that were not published; it is kept as {kept}"
        )
    for load in damaged:
        if not archive.loads[load.load_id].withdrawn_at:
            archive.withdraw(load.load_id, by_user=False)
    archive.commit()
    warehouse.downloads.forget_requests()


def start_afresh(warehouse: Warehouse, *, drop_missing: bool) -> None:
    warehouse.archive.loads.remake()
    working, published = map(lost_loads.loads_in_file, (warehouse.home.working, warehouse.home.published))
    if drop_missing:
        _accept_losses(warehouse, working, published)
    else:
        lost_loads.refuse_unarchived(working, warehouse.archive)
        if damaged := warehouse.archive.damaged():  # the working database may have the last copy of their rows
            raise warehouse.archive.loss_of(damaged)
    for mark in warehouse.home.reading_marks.glob("*"):
        if not all(load.withdrawn_at for load in warehouse.archive.loads.with_hash(mark.name)):
            mark.unlink()
    warehouse.close()
    discard_working(warehouse.home)
