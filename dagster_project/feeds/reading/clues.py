"""What names and titles say about a table whose columns do not say it."""

import datetime as dt
import re
from typing import NamedTuple

from dagster_project.feeds.reading.dates import date_in
from dagster_project.read_options import Feed, RateIndex

_FEED_WORDS: dict[Feed, str] = {
    "cds": r"cds|credit default",
    "swaps": r"(?<!default )swaps?|ois|usosfr[a-k]?|usso[a-k]?",
    "special_repo": r"specials?",
    "prices": r"prices",
}
_INDEX_WORDS: dict[RateIndex, str] = {
    "sofr": r"sofr|usosfr[a-k]?",
    "fed_funds": r"fed(eral)? ?funds?|effr|ff|usso[a-k]?",
    "libor_3m": r"libor|ussw(ap)?",
}


class Clues(NamedTuple):
    date: dt.date | None = None
    feed: Feed | None = None
    rate_index: RateIndex | None = None

    def before(self, weaker: "Clues") -> "Clues":
        return Clues(self.date or weaker.date, self.feed or weaker.feed, self.rate_index or weaker.rate_index)


def _words(text: str) -> str:
    return re.sub(r"[^a-z]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower())


def index_in(text: str) -> RateIndex | None:
    words = _words(text)
    found = [index for index, pattern in _INDEX_WORDS.items() if re.search(rf"\b({pattern})\b", words)]
    is_basis = "basis" in words.replace("basis point", "")
    if is_basis and found == ["fed_funds", "libor_3m"]:
        return "fed_funds_libor_basis"
    if len(found) != 1:
        return None
    if not is_basis:
        return found[0]
    bases: dict[RateIndex, RateIndex] = {"sofr": "bill_sofr_basis", "libor_3m": "bill_libor_basis"}
    return bases.get(found[0]) if "bill" in words else None


def clues_in(text: str) -> Clues:
    """A clue counts only if nothing in the same text contradicts it."""
    words = _words(text)
    feeds = [feed for feed, pattern in _FEED_WORDS.items() if re.search(rf"\b({pattern})\b", words)]
    if len(feeds) > 1 and "prices" in feeds:
        feeds.remove("prices")  # terminals call any quote a price
    return Clues(date_in(text), feeds[0] if len(feeds) == 1 else None, index_in(text))
