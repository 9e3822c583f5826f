"""The Federal Reserve Board's fitted curve, and its H.15 release.

The curve's zero yields are the series sveny01 to sveny30, and its parameters sven_beta0 to sven_tau2.
"""

import re
from collections.abc import Iterator

import numpy as np

from dagster_project.errors import RefusedError
from dagster_project.feeds.publishers.client import Client
from dagster_project.feeds.publishers.fetching import Request, Window
from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.layout import Layout
from dagster_project.feeds.reading.table import Column, Rows, Table
from models import raw

_CONSTANT_MATURITY = re.compile(r"(?:h15h15)?riflgfc([my])(\d\d)nb")
_ZERO_YIELDS = [f"sveny{years:02}" for years in (1, 2, 3, 5, 7, 10, 15, 20, 30)]
_PARAMETERS = ("beta0", "beta1", "beta2", "beta3", "tau1", "tau2")
_NO_SECOND_HUMP = -999.99  # as TAU2, before 1980


def _parameters(table: Table) -> dict[str, Column]:
    """They have no bounds, since two humps that nearly cancel can each be of any size."""
    found = {name: table.numbers(name, -1e18, 1e18) for name in _PARAMETERS}
    has_one_hump = found["tau2"] == _NO_SECOND_HUMP
    found["beta3"][has_one_hump], found["tau2"][has_one_hump] = 0, np.nan
    return {f"sven_{name}": values for name, values in found.items()}


def _parse(table: Table) -> Iterator[Rows]:
    table.expect(*_ZERO_YIELDS)
    dates = table.dates("date")
    lacking = [name for name in (*_ZERO_YIELDS, *_PARAMETERS) if not table.has(name)]
    if lacking and not table.context.is_download:  # a download is told of what it lacks anyway
        table.notes.append(f"it has no {', '.join(lacking)}")
    yields = {name: table.numbers(name, -10, 25) for name in _ZERO_YIELDS}
    for name, values in (yields | _parameters(table)).items():
        yield Rows(raw.series, {"date": dates, "series": name, "value": values}, np.isfinite(values))


def _parse_h15(table: Table) -> Iterator[Rows]:
    """Its daily nominal constant maturities are Treasury's par yields."""
    found = filter(None, map(_CONSTANT_MATURITY.fullmatch, table.names))
    tenors = {match[0]: cells.tenor(match[2] + match[1]) for match in found}
    if not tenors:
        raise RefusedError(
            f"it is an H.15 download with no daily nominal constant maturity among {list(table.header[1:])}; "
            "for regressions, name its dates with --feed series --column 'date=Time Period'"
        )
    dates = table.observation_dates("timeperiod")
    for name, tenor in tenors.items():
        rates = table.numbers(name, -10, 25)
        yield Rows(raw.par_yields, {"date": dates, "tenor": tenor, "par_yield_pct": rates}, np.isfinite(rates))
    table.note_unread()


def _is_h15(table: Table) -> bool:
    return any(name.startswith("rif") for name in table.names)


LAYOUTS = (
    Layout("series", ["date", " ".join(_ZERO_YIELDS)], _parse, is_publishers=True),
    Layout("par_yields", ["timeperiod"], _parse_h15, _is_h15, is_publishers=True),
)


def _download(client: Client) -> list[bytes]:
    return [client.get("federal_reserve", "data/yield-curve-tables/feds200628.csv")]


def requests(window: Window) -> Iterator[Request]:
    yield Request("feds200628.csv", "series", _download, None, every_days=7)
