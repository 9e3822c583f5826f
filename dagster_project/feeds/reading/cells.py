"""Single cells: what counts as missing, and CUSIPs, tenors and flags. A parser's ValueError gives the cause."""

import re
import unicodedata
from functools import lru_cache

from dagster_project.read_options import RateIndex

MISSING = frozenset(
    {
        "",
        ".",
        "-",
        "--",
        "---",
        "\u2013",
        "\u2014",
        "*",
        "na",
        "n/a",
        "n.a.",
        "n.a",
        "nd",
        "nan",
        "nat",
        "<na>",
        "null",
    }
    | {
        "none",
        "nil",
        "\\n",
        "(null)",
        "missing",
        "#n/a",
        "#na",
        "#nv",
        "#value!",
        "#ref!",
        "#div/0!",
        "#name?",
        "#num!",
    }
)
_TICKER = re.compile(r"(?<![a-z0-9])(usosfr|usso|usswap|usswit|ussw)(\d{0,2})([a-kz]?)(?![a-z0-9])")
_TICKER_INDEXES: dict[str, RateIndex] = {
    "usosfr": "sofr",
    "usso": "fed_funds",
    "usswap": "libor_3m",
    "ussw": "libor_3m",
    "usswit": "cpi",
    "uscpiz": "cpi",
    "usdsrois": "sofr",
}
# Refinitiv's codes, such as USCPIZ5Y= and USDSROIS18M=TWEB.
_RIC = re.compile(r"(?<![a-z0-9])(uscpiz|usdsrois)\d{1,2}[wmy]=")
_TERM = re.compile(
    r"(?<![\d.,/])(\d+(?:[.,]\d+)?)[\s_-]*(years?|yrs?|y|months?|mths?|mos?|m|weeks?|wks?|w)(?![a-z])"
)
_CUSIP_IN_TEXT = re.compile(r"(?<![0-9A-Z])(?:US(?=\w{10}))?(912[0-9A-Z]{5}\d)(?:(?<=US.{9})\d)?(?![0-9A-Z])")
_COUNTING = "one two three four five six seven eight nine ten eleven twelve"
_NUMBER_WORDS = {word: str(value) for value, word in enumerate(_COUNTING.split(), 1)}
_NUMBER_WORDS |= {
    "fifteen": "15",
    "eighteen": "18",
    "twenty": "20",
    "thirty": "30",
    "forty": "40",
    "fifty": "50",
}


def clean(cell: str) -> str:
    """Without padding, invisible characters or the apostrophe that marks text in a spreadsheet."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).translate(
            {0x2212: "-", 0x200B: None, 0xFEFF: None, 0x200E: None}
        )
    return cell.strip().removeprefix("'")


def is_missing(cell: str) -> bool:
    lower = clean(cell).lower().strip('"')
    return lower in MISSING or lower.startswith("#n/a")


@lru_cache(maxsize=2**16)
def header_name(cell: str) -> str:
    """`Rate (%)`, `rate_pct` and `RatePct` are one name."""
    return re.sub(r"[^a-z0-9]", "", clean(cell).lower().replace("%", "pct"))


def code(cell: str) -> str:
    """A code in any case and spacing, as lower_case."""
    return re.sub(r"[\s_]+", "_", cell.lower())


def flag(cell: str) -> bool:
    if cell.lower() in ("yes", "y", "true", "1"):
        return True
    if cell.lower() in ("no", "n", "false", "0"):
        return False
    raise ValueError("is not yes or no")


def check_digit(stem: str) -> str:
    values = (int(character, 36) * (1 + place % 2) for place, character in enumerate(stem))
    return str(-sum(value // 10 + value % 10 for value in values) % 10)


def cusip(cell: str) -> str:
    text = re.sub(r"\s+(govt|corp)$|\s", "", cell, flags=re.IGNORECASE).upper()
    text = re.sub(r"^US(\w{9})\d$|^(\d{9})\.0$", r"\1\2", text)
    if re.fullmatch(r"912[0-9A-Z]{5}", text):  # as CRSP gives them
        return text + check_digit(text)
    if len(text) > 9 and len(inside := set(_CUSIP_IN_TEXT.findall(cell.upper()))) == 1:
        text = inside.pop()
    if re.fullmatch(r"\d([.,]\d+)?E\+?\d+|\d{7,8}|\d{13,}|INF", text):
        raise ValueError("is a CUSIP that a spreadsheet turned into a number; save the column as text")
    if not re.fullmatch(r"[0-9A-Z]{9}", text):
        raise ValueError("is not a CUSIP of nine letters and digits")
    if text[8] != check_digit(text[:8]):
        raise ValueError(f"has a wrong check digit ({text[:8]} would end in {check_digit(text[:8])})")
    return text


def ticker_index(cell: str) -> RateIndex | None:
    if ric := _RIC.search(cell.lower()):
        return _TICKER_INDEXES[ric[1]]
    match = _TICKER.search(cell.lower())
    return _TICKER_INDEXES[match[1]] if match and (match[2] or match[3]) else None


def tenor(cell: str) -> str:
    """`18 months`, `1.5`, `1Y6M` and `USOSFR1F` are all `18M`. A bare number is years."""
    text = re.sub(r"[a-z]+", lambda word: _NUMBER_WORDS.get(word[0], word[0]), cell.lower())
    if (ticker := _TICKER.search(text)) and ticker_index(text):
        count, letter = int(ticker[2] or 0), ticker[3]
        return _weeks(count) if letter == "z" else _months(12 * count + (ord(letter) - 96 if letter else 0))
    if re.fullmatch(r"\d*[.,]?\d+", text):
        return _years(float(text.replace(",", ".")))
    terms = {unit[0]: float(count.replace(",", ".")) for count, unit in _TERM.findall(text)}
    if set(terms) == {"w"}:
        return _weeks(terms["w"])
    # Two terms are one tenor only as in 1Y6M. 5Y5Y is a forward swap, and 3M LIBOR 5Y names its index.
    if len(_TERM.findall(text)) == 1 or (
        re.search(r"\dy\w*\W*\d+\W*m", text.replace(" ", "")) and len(terms) == 2
    ):
        return (
            _years(terms["y"]) if set(terms) == {"y"} else _months(12 * terms.get("y", 0) + terms.get("m", 0))
        )
    raise ValueError("is not a tenor such as 1W, 18M or 10Y")


def _years(years: float) -> str:
    if years < 0.07 and abs(years * 52 - round(years * 52)) < 0.2:
        return _weeks(round(years * 52))
    # 0.08 and 0.083 are a month, as a spreadsheet rounds it.
    return _months(round(years * 12) if abs(years * 12 - round(years * 12)) < 0.06 else years * 12)


def _weeks(weeks: float) -> str:
    if not (weeks == int(weeks) and 1 <= weeks <= 52):
        raise ValueError("is not a whole number of weeks, up to 52")
    return "1Y" if weeks == 52 else f"{weeks:g}W"


def _months(months: float) -> str:
    if not ((months == int(months) or months == 1.5) and 1 <= months <= 720):
        raise ValueError("is not a whole number of months, up to 60 years")
    return f"{months / 12:g}Y" if months % 12 == 0 else f"{months:g}M"
