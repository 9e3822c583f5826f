"""What a heading, a ticker or a title says that its quotes are."""

import re
from functools import lru_cache
from typing import NamedTuple

from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.clues import IDENTIFIER, Clues, clues_in, words_of
from dagster_project.read_options import Feed, RateIndex, Units

# A text with any other word may name anything, and is not read.
_KNOWN_WORDS = frozenset(
    """
    us usa u s a usd united states of america government govt gov sovereign treasury treasuries ust usgb dollar
    sofr ois irs swap swaps overnight index indexed fed federal funds fund ff effr libor basis bill bills vs
    cds credit default sr senior snrfor d cr xr eur euro par constant maturity cmt yield yields
    rate rates spread spreads fixed mid last px price close value quote tenor term curve bp bps pct percent
    points curncy corp bgn cmpn cbin cbil icpl usosfr usso ussw usswap usswit
    inflation cpi cpiu uscpi zero coupon zc
    y yr yrs year years m mo mos mth mths month months w wk wks week weeks
    one two three four five six seven eight nine ten eleven twelve fifteen eighteen twenty thirty forty fifty
    """.split()  # noqa: SIM905
)
_AMERICAN_WORDS = {"us", "usa", "usd", "states", "ust", "usgb", "uscpi", "cpiu", "sofr", "fed", "effr", "bill"}
_VENDORS_TICKER = re.compile(r"\s(curncy|index|corp|govt|comdty|equity)$|^\S+=\w*$", re.IGNORECASE)


class Instrument(NamedTuple):
    feed: Feed | None = None
    rate_index: RateIndex | None = None
    tenor: str | None = None
    units: Units | None = None
    other: str | None = None  # the word which shows that it is something that tsydb does not hold
    is_unknown: bool = False
    is_american: bool = False  # it says so, or its index exists nowhere else
    is_ticker: bool = False

    @property
    def may_be_ours(self) -> bool:
        return not (self.other or self.is_unknown)

    def outranking(self, clues: Clues) -> Clues:
        """A file's clues, less those that cannot be about quotes that are described like this."""
        if self.is_ticker or (self.rate_index and clues.is_of_inflation):
            clues = clues._replace(other_kind=None)
        return clues._replace(other_place=None, other_currency=None) if self.is_american else clues


def tenor_in(text: str) -> str | None:
    try:
        return cells.tenor(text)
    except ValueError:
        return None


def is_ticker(text: str) -> bool:
    return bool(_VENDORS_TICKER.search(text.strip()))


@lru_cache(maxsize=2**14)
def identify(text: str) -> Instrument:
    text = cells.clean(text)
    clues, words, tenor = clues_in(text), set(words_of(text).split()), tenor_in(text)
    units: Units | None = (
        "bp" if words & {"bp", "bps"} else "percent" if "%" in text or "pct" in words else None
    )
    if index := cells.ticker_index(text):
        return Instrument(
            "swaps", index, tenor, units, clues.other_than("swaps"), is_american=True, is_ticker=True
        )
    feed: Feed | None = clues.feed if clues.feed in ("swaps", "cds") else "swaps" if clues.rate_index else None
    if feed is None and words & {"yield", "yields", "cmt"}:
        feed = "par_yields"
    other = clues.other_than(feed)
    if clues.rate_index == "libor_3m" and not clues.feed and tenor and (tenor == "1Y" or tenor[-1] != "Y"):
        other = "libor fixing"
    is_unknown = not words <= _KNOWN_WORDS or (is_ticker(text) and feed not in ("swaps", "cds"))
    is_american = bool(words & _AMERICAN_WORDS)
    return Instrument(
        feed, clues.rate_index, tenor, units, other, is_unknown or bool(IDENTIFIER.search(text)), is_american
    )
