"""Keeps a sync from waiting long for a lock, since PostgreSQL queues new readers behind it meanwhile."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from threading import Event, Thread
from typing import Any

from dagster_project.errors import TsydbError
from dagster_project.progress import Progress

# Longer than the second after which PostgreSQL cancels an autovacuum that is in the way.
LOCK_TIMEOUT_SECONDS = 2.0
PAUSES_SECONDS = (1.0, 3.0, 6.0)
_LOCK_NOT_AVAILABLE, _DEADLOCK = "55P03", "40P01"
_BLOCKERS = """
select
    blocker.pid, usename::text, application_name,
    to_char(coalesce(xact_start, state_change) at time zone 'UTC', 'YYYY-MM-DD HH24:MI:SS "UTC"')
from (select distinct unnest(pg_blocking_pids($1::int)) as pid) as blocker
left join pg_stat_activity using (pid)
order by 4, 1
"""


def _described(pid: int, user: str | None, application: str | None, since: str | None) -> str:
    if not pid:
        return "a prepared transaction (see pg_prepared_xacts)"
    when = f"since {since}" if since else "since a time that only a member of pg_read_all_stats may see"
    return f"process {pid} (user {user or 'none'}, application {application or 'unnamed'}, {when})"


@contextmanager
def _watching(connect: Callable[..., Any], pid: int) -> Iterator[list[str]]:
    """Who last held up that process. PostgreSQL tells only during the wait, so another connection asks."""
    from adbc_driver_manager import Error

    blockers: list[str] = []
    finished = Event()

    def watch() -> None:
        # The server may have no connection to spare, which is no reason to fail the sync.
        with suppress(Error), connect(autocommit=True) as connection, connection.cursor() as cursor:
            while not finished.wait(LOCK_TIMEOUT_SECONDS / 8):
                cursor.execute(_BLOCKERS, (pid,))
                blockers[:] = [_described(*row) for row in cursor.fetchall()] or blockers

    watcher = Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield blockers
    finally:
        finished.set()
        watcher.join(LOCK_TIMEOUT_SECONDS)


def commit_without_queueing(
    connect: Callable[..., Any], work: Callable[[Any], None], progress: Progress
) -> None:
    """Runs `work` on a cursor in one transaction. Each retry starts afresh, so that no lock is held between."""
    from adbc_driver_manager import Error

    for pause in (*PAUSES_SECONDS, None):
        with connect() as connection, connection.cursor() as cursor:
            cursor.execute(
                "select pg_backend_pid(), set_config('lock_timeout', $1, true)", (f"{LOCK_TIMEOUT_SECONDS}s",)
            )
            [(pid, _)] = cursor.fetchall()
            with _watching(connect, pid) as blockers:
                try:
                    work(cursor)
                    connection.commit()
                    return
                except Error as error:
                    if error.sqlstate not in (_LOCK_NOT_AVAILABLE, _DEADLOCK):
                        raise
        who = " and ".join(blockers) or "another session (see pg_stat_activity)"
        if pause is not None:
            progress(f"Waiting for {who} to release a lock in PostgreSQL")
            time.sleep(pause)
    raise TsydbError(
        f"the sync gave up after {len(PAUSES_SECONDS) + 1} tries, and PostgreSQL is as it was: it needs a lock "
        f"held by {who}. Let that transaction finish, or end it, and sync again"
    )
