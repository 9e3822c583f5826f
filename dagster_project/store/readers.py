"""Processes that read many small files side by side. They only save time: what they leave is read as usual."""

import datetime as dt
import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from types import ModuleType
from typing import Any, NamedTuple, NoReturn

from dagster_project.errors import RefusedError
from dagster_project.feeds.file_reader import Reading, read_file
from dagster_project.read_options import ReadOptions
from models import metadata
from pricing._jit import core_count
from pricing._warm_up import compile_kernels, needs_compiling
from pricing.calendars import ADDED_CLOSURES, market_closed_on

# A process takes over a second to start, and about 250 MB.
FEWEST_FILES, _MOST_PROCESSES = 100, 6
_FILES_A_TASK, _LARGEST_BYTES = 16, 4_000_000


class Unread(NamedTuple):
    content: bytes
    name: str
    options: ReadOptions
    today: dt.date
    is_download: bool


def _begin() -> None:
    """Ctrl-C is the parent's business, and a reader ends when its parent does, however that ends."""

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()
    gc.freeze()
    gc.set_threshold(100_000)


def _no_terms() -> NoReturn:
    raise RefusedError("it needs the warehouse")


def _read_alone(file: Unread | None) -> Any:
    """With tables as names, since a table would take all declarations along."""
    with suppress(RefusedError):
        if file:
            reading = read_file(*file[:4], is_download=file.is_download, known_terms=_no_terms)
            return replace(reading, rows={}), {table.fullname: rows for table, rows in reading.rows.items()}
    return None


def _read_several(files: list[Unread | None], closures: tuple[dt.date, ...]) -> list[Any]:
    with market_closed_on(closures):
        return list(map(_read_alone, files))


class Readers:
    def __init__(self) -> None:
        self._pool: ProcessPoolExecutor | None = None
        self._count = min(core_count(), _MOST_PROCESSES)

    def start(self) -> None:
        """Early, so that they are ready when the files are. On a first run, one of them compiles meanwhile."""
        if self._pool or self._count < 2 or multiprocessing.current_process().daemon:
            return
        # A new process runs its parent's main script again, which may be a user's.
        main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
        try:
            with suppress(OSError, NotImplementedError, BrokenExecutor):
                self._pool = ProcessPoolExecutor(self._count, multiprocessing.get_context("spawn"), _begin)
                for number in range(self._count):
                    self._pool.submit(compile_kernels if not number and needs_compiling() else gc.collect)
        finally:
            sys.modules["__main__"] = main

    def stop(self, *, wait: bool = True) -> None:
        pool, self._pool = self._pool, None
        if pool:
            pool.shutdown(wait, cancel_futures=True)

    def readings(self, files: Iterable[Unread | None]) -> Iterator[Reading | None]:
        """In order, and without end: None for each file that the caller has to read itself."""
        small = (file if file and len(file.content) <= _LARGEST_BYTES else None for file in files)
        started = deque[Future[list[Any]]]()
        with suppress(BrokenExecutor):  # a reader died; its file may kill this process too, but is counted here
            while self._pool:
                while len(started) < 4 * self._count and (several := list(islice(small, _FILES_A_TASK))):
                    started.append(self._pool.submit(_read_several, several, ADDED_CLOSURES.get()))
                if not started:
                    break
                for found in started.popleft().result():
                    yield found and replace(
                        found[0], rows={metadata.tables[name]: rows for name, rows in found[1].items()}
                    )
        while True:
            yield None
