"""How a raw table says when its feed is stale."""

from typing import NamedTuple


class FreshnessRule(NamedTuple):
    """One line of `tsydb status`. Over several tables or series, it is as old as the oldest of them."""

    name: str
    allowed_lag: int  # market days behind the last complete one
    gives: str
    remedy: str
    feeds: tuple[str, ...]  # what its files are recognised as
    downloads: tuple[str, ...] = ()
    where: str = "true"  # the rows that count, by the raw table's columns and their file's `origin`
    series: tuple[str, ...] = ()
    days: str | None = None  # in place of the raw rows, a query for the days that proved usable
    is_essential: bool = False  # whether a home that never had it is told how to get it
