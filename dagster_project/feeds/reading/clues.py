"""What names and titles say about a table whose columns do not say it."""

import datetime as dt
import re
from typing import NamedTuple

from dagster_project.feeds.reading.dates import date_in
from dagster_project.read_options import Feed, RateIndex

_FEED_WORDS: dict[Feed, str] = {
    "cds": r"cds|credit default",
    "swaps": r"(?<!default )swaps?|ois|usosfr[a-k]?|usso[a-k]?|usswit",
    "special_repo": r"specials?",
    "prices": r"prices",
}
_INDEX_WORDS: dict[RateIndex, str] = {
    "sofr": r"sofr|usosfr[a-k]?",
    "fed_funds": r"fed(eral)? ?funds?|effr|ff|usso[a-k]?",
    "libor_3m": r"libor|ussw(ap)?",
    "cpi": r"usswit|^(usa? ?)?cpi ?u?$|(inflation|(us)?cpiu?)\b.*\bswaps?|swaps?\b.*\b(inflation|(us)?cpiu?)",
}
# Words for what is easily mistaken for our quotes.
_OTHER_PLACES = re.compile(
    r"\b(australia|austria|belgium|brazil|britain|canad\w+|china|denmark|eurozone|finland|france|french|german\w*"
    r"|greece|india|ireland|ital\w+|japan\w*|korea|mexico|netherlands|norway|poland|portugal|russia|spain|sweden"
    r"|swi(ss|tzerland)|turkey|uk|kingdom|zealand|aus|deu|esp|fra|gbr|ita|jpn|bunds?|gilts?|jgbs?|btps?|oats?"
    r"|euribor|estr|eonia|sonia|tonar?|tibor|saron|corra|cdor|bbsw|aonia|eusa|eeswe|bpsw\w*|jysw\w*)\b"
)
_OTHER_KINDS = re.compile(
    r"\b(yoy|year on year|hicp\w*|(uk)?rpi|breakevens?|real (par )?yields?|tips|vols?|volatility|swaptions?|fwd"
    r"|forward (swap|rate|start)\w*|deposits?|fixings?|term sofr|upfront)\b"
)
_INFLATION = re.compile(r"\b(inflation|(us)?cpi\w*|usswit)\b")
_OTHER_CURRENCIES = re.compile(r"\b(eur|euro|gbp|sterling|jpy|yen|chf|cad|aud|nzd|sek|nok|dkk|cny|mxn|brl)\b")


class Clues(NamedTuple):
    date: dt.date | None = None
    feed: Feed | None = None
    rate_index: RateIndex | None = None
    other_place: str | None = None
    other_kind: str | None = None
    other_currency: str | None = None

    def before(self, weaker: "Clues") -> "Clues":
        return Clues._make(own or other for own, other in zip(self, weaker, strict=True))

    def other_than(self, feed: Feed | None, index: RateIndex | None = None) -> str | None:
        """A word which shows that quotes are not those of `feed`. CDS on the U.S. are quoted in euros."""
        kind = self.other_kind if feed in (None, "swaps", "cds", "par_yields") else None
        if feed in (None, "swaps") and (index or self.rate_index) == "cpi" and _INFLATION.match(kind or ""):
            kind = None
        return self.other_place or kind or (None if feed == "cds" else self.other_currency)


def words_of(text: str) -> str:
    return re.sub(r"[^a-z]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower())


def index_in(text: str) -> RateIndex | None:
    words = words_of(text)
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
    words = words_of(text)
    feeds = [feed for feed, pattern in _FEED_WORDS.items() if re.search(rf"\b({pattern})\b", words)]
    if len(feeds) > 1 and "prices" in feeds:
        feeds.remove("prices")  # terminals call any quote a price
    others = (pattern.search(words) for pattern in (_OTHER_PLACES, _OTHER_KINDS, _INFLATION, _OTHER_CURRENCIES))
    place, kind, inflation, currency = (match[0] if match else None for match in others)
    feed = feeds[0] if len(feeds) == 1 else None
    return Clues(date_in(text), feed, index_in(text), place, kind or inflation, currency)
