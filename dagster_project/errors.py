"""Failures that are told to the user in words, without a traceback."""

from collections.abc import Iterable, Mapping
from typing import Any


class TsydbError(Exception):
    """Something the user can put right. The message names the cause and, where there is one, the fix."""


class UsageError(TsydbError):
    """A wrong command, option or setting."""


class SecurityNameError(UsageError, LookupError):
    """A name that fits no security, or several. The message lists the candidates."""


class RefusedError(TsydbError):
    """A file that cannot be read as a whole."""


class UnrecognisedError(RefusedError):
    """A table that is none of ours. In a workbook, such a sheet is passed over if another one is read."""


class AmbiguousError(RefusedError):
    """A file that can be read in several ways. Each of `choices` holds reading options that would settle it."""

    def __init__(self, reason: str, choices: Iterable[Mapping[str, Any]] = ()) -> None:
        super().__init__(reason)
        self.choices = list(choices)


class DownloadError(TsydbError):
    """A publisher could not be reached, or gave no usable reply."""

    def __init__(self, reason: str, status: int | None = None) -> None:
        super().__init__(reason)
        self.status = status


class CertificatesError(DownloadError):
    """The certificates that a user named cannot be read."""


class ProxyAddressError(DownloadError):
    """The proxy that a user named is no address."""


class IncompleteReplyError(DownloadError):
    """The publisher has the data, and a part of it did not arrive."""


class ReportedError(TsydbError):
    """Ends a run whose problems are on record already."""


def is_explained(error: BaseException) -> bool:
    """Whether the message is enough: the user's mistake, or the disk's, rather than a fault of ours."""
    import duckdb

    on_disk = (
        duckdb.IOException,
        duckdb.FatalException,
        duckdb.TransactionException,
        duckdb.OutOfMemoryException,
    )
    return isinstance(error, (TsydbError, OSError, *on_disk))


def is_interruption(error: BaseException | None) -> bool:
    """Ctrl-C. Dagster raises its own kind of KeyboardInterrupt, and DuckDB an error caused by either."""
    if error is None:
        return False
    is_dagsters = type(error).__name__ == "DagsterExecutionInterruptedError"  # importing it takes a second
    return isinstance(error, KeyboardInterrupt) or is_dagsters or is_interruption(error.__cause__)
