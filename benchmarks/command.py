"""The tsydb command, which here also prints how long the copy of the published file took."""

import time
from unittest import mock

from dagster_project.cli import main
from dagster_project.store.home import Home
from dagster_project.store.publishing.published_file import swap_in

COPY_LABEL = "seconds to copy:"


def _timed_swap(home: Home) -> None:
    started = time.perf_counter()
    swap_in(home)
    print(COPY_LABEL, time.perf_counter() - started)


if __name__ == "__main__":
    with mock.patch("dagster_project.store.publishing.published_file.swap_in", _timed_swap):
        main()
