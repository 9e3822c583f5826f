"""Text for the terminal. Results go to standard output, and everything else to standard error."""

import re
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

from rich.cells import cell_len

from dagster_project.progress import Progress

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_LOG_EVERY_SECONDS = 30


def _harmless(text: str) -> str:
    """Text from a file must not be able to drive the terminal."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)


def say(text: str = "") -> None:
    print(_harmless(text), flush=True)


def warn(text: str) -> None:
    print(_harmless(text), file=sys.stderr, flush=True)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def first_few(lines: Sequence[str], most: int, advice: str = "") -> list[str]:
    return [*lines[:most], *[f"and {len(lines) - most:,} more{advice}"] * (len(lines) > most)]


def _column_text(values: Sequence[Any]) -> list[str]:
    """Numbers get the decimals that the longest needs, up to six, so that their points line up."""
    floats = [value for value in values if isinstance(value, float)]
    places = max((len(f"{value:.6f}".rstrip("0").partition(".")[2]) for value in floats), default=0)

    def text(value: Any) -> str:
        if isinstance(value, float):
            return f"{value:.3g}" if 0 < abs(value) < 5e-7 else f"{value:.{places}f}"
        if isinstance(value, bool):
            return str(value).lower()
        return "NULL" if value is None else _harmless(str(value)).replace("\n", "\\n")

    return list(map(text, values))


def show_table(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    columns = []
    for place, name in enumerate(header):
        values = [row[place] for row in rows]
        is_number = any(type(value) in (int, float, Decimal) for value in values)
        texts = [_harmless(name), *_column_text(values)]
        width = max(map(cell_len, texts))
        texts.insert(1, "-" * width)
        padded = ((" " * (width - cell_len(text)), text) for text in texts)
        columns.append([padding + text if is_number else text + padding for padding, text in padded])
    for line in zip(*columns, strict=True):
        say("  ".join(line).rstrip())


@contextmanager
def progress_display() -> Iterator[Progress]:
    """Bars in a terminal; in a log, a line for each step, and the time left now and then."""
    from rich.console import Console
    from rich.progress import (
        BarColumn,
        MofNCompleteColumn,
        TaskID,
        TextColumn,
        TimeElapsedColumn,
        TimeRemainingColumn,
    )
    from rich.progress import Progress as Bars

    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        TimeRemainingColumn(),
    )
    bars = Bars(*columns, console=Console(stderr=True), transient=True)
    tasks: dict[str, TaskID] = {}

    def draw(step: str, done: int = 0, total: int = 0) -> None:
        if step not in tasks:
            tasks[step] = bars.add_task(_harmless(step), total=total or None)
        bars.update(tasks[step], completed=done, total=total or None)

    # By step: when it was last told of and how far it had come, and when it last moved.
    told, moved = dict[str, tuple[float, int]](), dict[str, float]()

    def log(step: str, done: int = 0, total: int = 0) -> None:
        now = time.monotonic()
        if done <= 1:
            warn(f"{step} ({total:,})" if total else step)
        # After a pause for other work, the pace is measured anew.
        if done <= 1 or step not in told or now - moved[step] > 2 * _LOG_EVERY_SECONDS:
            told[step] = now, done
        moved[step], (then, done_then) = now, told[step]
        if now - then >= _LOG_EVERY_SECONDS and done > done_then:
            told[step], left = (now, done), (now - then) / (done - done_then) * (total - done + 1)
            time_left = f"{left / 60:.0f} min" if left > 90 else f"{left:.0f} s"
            warn(f"{step}: {done:,} of {total:,}, about {time_left} left")

    if sys.stderr.isatty():
        with bars:
            yield draw
    else:
        yield log
