"""What names and titles say about a table whose columns do not say it."""

import datetime as dt
import re
from typing import NamedTuple

from dagster_project.feeds.reading.contracts import contract_in
from dagster_project.feeds.reading.dates import date_in
from dagster_project.read_options import DateOrder, Feed, RateIndex

_FEED_WORDS: dict[Feed, str] = {
    "cds": r"cds|credit default",
    "swaps": r"(?<!default )swaps?|ois|usosfr[a-k]?|usso[a-k]?|usswit|uscpiz|usdsrois",
    "special_repo": r"specials?",
    "prices": r"prices",
}
_INDEX_WORDS: dict[RateIndex, str] = {
    "sofr": r"sofr|usosfr[a-k]?|usdsrois",
    "fed_funds": r"fed(eral)? ?funds?|effr|ff|usso[a-k]?",
    "libor_3m": r"libor|ussw(ap)?",
    "cpi": r"usswit|uscpiz|^(usa? ?)?cpi ?u?$"
    r"|(inflation|(us)?cpiu?)\b.*\bswaps?|swaps?\b.*\b(inflation|(us)?cpiu?)",
}
# Words for what is easily mistaken for our quotes.
_OTHER_PLACES = re.compile(
    r"\b(australia|austria|belgium|brazil|britain|canad\w+|china|denmark|eurozone|finland|france|french|german\w*"
    r"|greece|india|ireland|ital\w+|japan\w*|korea|mexico|netherlands|norway|poland|portugal|russia|spain|sweden"
    r"|swi(ss|tzerland)|turkey|uk|kingdom|zealand|aus|deu|esp|fra|gbr|ita|jpn|bunds?|gilts?|jgbs?|btps?|oats?"
    r"|argentin\w+|australian|brazilian|british|chile\w*|chinese|colombia\w*|czech|danish|dutch|egypt\w*|europe\w*"
    r"|greek|hong kong|hungar\w+|indian|indonesia\w*|irish|israel\w*|korean|malaysia\w*|mexican|norwegian|peru"
    r"|philippines?|polish|portuguese|romania\w*|russian|saudi|singapore|south africa\w*|spanish|swedish|taiwan"
    r"|thailand|turkish|ukrain\w+|(?!us)[a-z][a-z]cpi\w*"
    r"|buxl|bobl|schatz|eurex|euribor|estr|eonia|sonia|tonar?|tibor|saron|corra|cdor|bbsw|aonia|eusa|eeswe|bpsw\w*|jysw\w*)\b"
)
_OTHER_KINDS = re.compile(
    r"\b(yoy|y y|year (on|over) year|hicp\w*|(uk)?rpi|vols?|volatility|swaptions?|fwd"
    r"|forwards?(?! fill)|caps|floors|(?<!default )(?<!basis )swap spreads?"
    r"|deposits?|fixings?|term sofr|upfront|(percent|net) change|(?<!not )seasonally adjusted"
    r"|cpiaucsl|core cpi|cpi w|pce|ppi|chained|area (?!u s city)[a-z]+|dirty"
    r"|invoice prices?|continuous|back ?adjusted)\b"
)
_OWN_KINDS: dict[Feed | None, tuple[str, ...]] = {
    "prices": ("dirty", "invoice"),
    "futures": ("continuous", "back"),
}
_OF_TIPS = re.compile(r"\b(breakevens?|real (par )?yields?|tips)\b")
_INFLATION = re.compile(r"\b(inflation|(us)?cpi\w*|usswit)\b")
_OTHER_CURRENCIES = re.compile(
    r"\b(eur|euros?|gbp|sterling|jpy|yen|chf|cad|aud|nzd|sek|nok|dkk|cny|mxn|brl|zar|krw|inr|pln|hkd|sgd)\b"
)
# CUSIPs, ISINs and FIGIs hold words by chance: 912810UK2 is not British.
IDENTIFIER = re.compile(
    r"(?<![a-z0-9])(912[a-z0-9]{5}\d?|\d{3}[a-z0-9]{5}\d|[a-z]{2}\d[a-z0-9]{8}\d|bbg[a-z0-9]{8}\d)(?![a-z0-9])",
    re.IGNORECASE,
)
_CPI_SERIES = re.compile(r"(?<![a-z0-9])(c[uw][us][rs]\w{4}s[a-z0-9]+|cpurnsa|cpiaucns)(?![a-z0-9])")
_SECURITY_WORDS = {
    "other": r"agenc(y|ies)|muni\w*|corporates?|cd|fhlb|fnma|fhlmc|fannie|freddie|home loan|farm credit|mbs",
    "tips": r"tips|tii|inflation (protected|indexed|linked)|infl ix",
    "strip": r"strips?|stripped",
    "nominal": r"bills?|notes?|bonds?|nominals?",
}


class Clues(NamedTuple):
    date: dt.date | None = None
    feed: Feed | None = None
    rate_index: RateIndex | None = None
    other_place: str | None = None
    other_kind: str | None = None
    other_currency: str | None = None
    ticker: str | None = None  # a futures contract, or a series of the CPI
    security_type: str | None = None  # other, tips, strip or nominal

    def before(self, weaker: "Clues") -> "Clues":
        return Clues._make(own or other for own, other in zip(self, weaker, strict=True))

    @property
    def is_of_inflation(self) -> bool:
        """Whether its other kind is no more than that it concerns TIPS or inflation."""
        return not _OTHER_KINDS.match(self.other_kind or "")

    def other_than(self, feed: Feed | None, index: RateIndex | None = None) -> str | None:
        """A word which shows that quotes are not those of `feed`. CDS on the U.S. are quoted in euros."""
        kind = self.other_kind if feed in (None, "swaps", "cds", "par_yields", "series", "tips") else None
        kind = kind or (
            self.other_kind if (self.other_kind or " ").startswith(_OWN_KINDS.get(feed, ())) else None
        )
        is_of_cpi = feed in (None, "swaps") and (index or self.rate_index) == "cpi"
        if (is_of_cpi and _INFLATION.match(kind or "")) or (
            feed in ("series", "tips") and self.is_of_inflation
        ):
            kind = None
        return self.other_place or kind or (None if feed == "cds" else self.other_currency)


def words_of(text: str) -> str:
    text = IDENTIFIER.sub(" ", text).replace("YoY", "yoy").replace("HICPx", "hicp")
    return re.sub(r"[^a-z]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower())


def security_types_in(text: str) -> list[str]:
    """Of other issuers' securities, tips, strip and nominal, in that order."""
    words = words_of(text)
    return [kind for kind, pattern in _SECURITY_WORDS.items() if re.search(rf"\b({pattern})\b", words)]


def _ticker_in(text: str) -> str | None:
    series = {match.upper() for match in _CPI_SERIES.findall(text.lower())}
    return series.pop() if len(series) == 1 else contract_in(IDENTIFIER.sub(" ", text))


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


def clues_in(text: str, order: DateOrder | None = None) -> Clues:
    """A clue counts only if nothing in the same text contradicts it."""
    words = words_of(text)
    feeds = [feed for feed, pattern in _FEED_WORDS.items() if re.search(rf"\b({pattern})\b", words)]
    if len(feeds) > 1 and "prices" in feeds:
        feeds.remove("prices")  # terminals call any quote a price
    patterns = (_OTHER_PLACES, _OTHER_CURRENCIES, _OTHER_KINDS, _OF_TIPS, _INFLATION)
    place, currency, *kinds = (match and match[0] for match in (pattern.search(words) for pattern in patterns))
    types = security_types_in(text)
    return Clues(
        date_in(IDENTIFIER.sub(" ", text), order),
        feeds[0] if len(feeds) == 1 else None,
        index_in(text),
        place,
        next(filter(None, kinds), None),
        currency,
        _ticker_in(text),
        types[0] if len(types) == 1 or "other" in types else None,
    )
