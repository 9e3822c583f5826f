"""What a user can say about a file that does not say it itself."""

import datetime as dt
from typing import Literal

from pydantic import BaseModel, ConfigDict

Feed = Literal[
    "auctions",
    "prices",
    "par_yields",
    "repo",
    "swaps",
    "cds",
    "special_repo",
    "series",
    "lending",
    "debt",
    "amounts",
    "tips",
    "real_par_yields",
    "futures",
    "buybacks",
    "fed_holdings",
]
RateIndex = Literal[
    "sofr", "fed_funds", "libor_3m", "bill_libor_basis", "bill_sofr_basis", "fed_funds_libor_basis", "cpi"
]
DateOrder = Literal["mdy", "dmy"]
Units = Literal["percent", "fraction", "bp"]
PricesAs = Literal["decimal", "32nds", "discount", "yield"]
Settlement = Literal["same-day", "next-day"]
Decimal = Literal["point", "comma"]


class ReadOptions(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    feed: Feed | None = None
    date: dt.date | None = None
    date_order: DateOrder | None = None
    units: Units | None = None
    index: RateIndex | None = None
    decimal: Decimal | None = None
    columns: dict[str, str] = {}  # our name -> the file's header
    where: dict[str, str] = {}  # a header -> the value of the rows to take
    prices_as: PricesAs | None = None
    settlement: Settlement | None = None
    trust: bool = False  # even where it disagrees with the public figures
    ignore: list[str] = []  # headers of columns that say nothing about the rows
    ticker: str | None = None  # of a file that holds one futures contract, or the CPI
    strict: bool = False  # an option that does not apply to a file refuses it, where it would only warn
