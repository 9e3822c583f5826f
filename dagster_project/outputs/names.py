"""Finds a security by any name that people use for it."""

import calendar
import datetime as dt
import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from duckdb import DuckDBPyConnection

from dagster_project.errors import SecurityNameError
from dagster_project.queries import run

_FORMS = "a CUSIP, an ISIN, a benchmark such as 10y, old 10y, 3m or 10y tips, or terms such as 4 3/8 5/34"
TITLES = (
    "1m",
    "3m",
    "6m",
    "1y",
    "2y",
    "3y",
    "5y",
    "7y",
    "10y",
    "20y",
    "30y",
    "2y frn",
    "5y tips",
    "10y tips",
    "30y tips",
)
_BENCHMARK = re.compile(
    r"(?P<age>(?:(?:double |triple )?old )*)(?P<count>\d{1,2})[ -]?"
    r"(?P<unit>y|yr|years?|s|m|mo|months?|w|weeks?)"
    r"(?: (?P<kind>note|bond|bill|frn|tips))?"
)
_IN_YEARS = {"y": 1, "s": 1, "m": 1 / 12, "w": 7 / 365}
_TYPES = {
    **dict.fromkeys(("t", "ust", "note", "bond"), ("note", "bond")),
    **dict.fromkeys(("b", "bill"), ("bill",)),
    **dict.fromkeys(("tf", "frn"), ("frn",)),
    **dict.fromkeys(("tii", "tips"), ("tips",)),
    **dict.fromkeys(("strip", "strips"), ("strip",)),
}
_MONTHS = {name.lower(): number for number, name in enumerate(calendar.month_abbr) if name}
_COUPON = r"(?:(?P<whole>\d{1,2}(?:\.\d+)?|\.\d+)?[ -]??(?P<part>\d/[248])?[%s]? (?:of |due )?)?"
_MATURITIES = (
    r"(?P<month>\d\d?)/(?:(?P<day>\d\d?)/)?(?P<year>\d\d|\d{4})",
    r"(?P<year>\d{4})-(?P<month>\d\d)(?:-(?P<day>\d\d))?",
    r"(?:(?P<day>\d\d?)[ -])?(?P<month>[a-z]{3})[a-z]*[ -]?'?(?P<year>\d\d|\d{4})",
    r"(?P<month>[a-z]{3})[a-z]* (?P<day>\d\d?),? (?P<year>\d{4})",
)
_TICKERS = {
    r"^(?:ct|gt|ust ?)(\d\d?) ?(?:y|yr)?$": r"\1y",
    r"^(?:ct|gt)ii(\d\d?)$": r"\1y tips",
    r"^(?:(?:cb|gb)(\d\d?)|ust ?(\d\d?) ?m)$": r"\1\2m",
}
_GLYPHS = str.maketrans(dict(zip("⅛¼⅜½⅝¾⅞", (f" {Fraction(n, 8)}" for n in range(1, 8)), strict=True)))


class Benchmark(NamedTuple):
    kind: str
    years: float
    rank: int


def _tidy(name: str) -> str:
    """Without a terminal's Govt, and with its CT10, GT10 and UST10Y as 10y."""
    text = " ".join(name.translate(_GLYPHS).lower().split()).removesuffix(" govt")
    older, old, text = text.rpartition("old ")
    age = older + old
    for pattern, ours in _TICKERS.items():
        text = re.sub(pattern, ours, text)
    return age + text


def benchmark_named(name: str) -> Benchmark | None:
    if not (match := _BENCHMARK.fullmatch(_tidy(name))):
        return None
    years, age = int(match["count"]) * _IN_YEARS[match["unit"][0]], match["age"]
    kind = match["kind"] or ("bill" if years <= 1 else "note")
    return Benchmark(kind.replace("bond", "note"), years, len(age.split()) + age.count("triple"))


def _holder(connection: DuckDBPyConnection, name: str, benchmark: Benchmark, date: dt.date | None) -> str:
    [(latest,)] = connection.execute("from latest_day").fetchall()
    held = dict(run(connection, "names/benchmark", **benchmark._asdict()).fetchall())
    if not held:
        raise SecurityNameError(
            f"no security is known to be the {name}. The benchmarks are {', '.join(TITLES)}, "
            "and they need auctions and prices"
        )
    day = date or latest or max(held)
    for back in range(5):  # over a weekend or a holiday
        if cusip := held.get(day - dt.timedelta(back)):
            return str(cusip)
    nearest = min(held, key=lambda known: abs(known - day))
    raise SecurityNameError(f"the {name} is not known on {day}; the nearest day that has it is {nearest}")


def _terms(name: str) -> dict[str, Any] | None:
    words = name.split()
    types = next((_TYPES[word] for word in words if word in _TYPES), None)
    text = " ".join(word for word in words if word not in _TYPES)
    for maturity in _MATURITIES:
        match = re.fullmatch(_COUPON + maturity, text)
        if match and (
            month := int(match["month"]) if match["month"].isdigit() else _MONTHS.get(match["month"])
        ):
            has_coupon = match["whole"] or match["part"]
            coupon = float(match["whole"] or 0) + float(Fraction(match["part"] or 0)) if has_coupon else None
            day = int(match["day"]) if match["day"] else None
            return {
                "types": types and list(types),
                "coupon": coupon,
                "year": int(match["year"]),
                "month": month,
                "day": day,
            }
    return None


def _candidates(connection: DuckDBPyConnection, name: str) -> tuple[list[Any], list[Any]]:
    """The securities that have this name, and those that nearly do."""
    if code := re.fullmatch(r"(?:us)?((?:\d{3}|sim)[0-9a-z]{5}\d?)\d?", name):
        near = run(connection, "names/by_cusip", cusip=code[1].upper()).fetchall()
        return [row for row in near if row[0].startswith(code[1].upper())], near
    if labelled := run(connection, "names/by_label", label=name).fetchall():
        return labelled, []
    near = run(connection, "names/by_terms", **terms).fetchall() if (terms := _terms(name)) else []
    return [row for row in near if row[-1]], near[:5]


def find_cusip(connection: DuckDBPyConnection, name: str, date: dt.date | None) -> str:
    """A benchmark is the issue that held the title on `date`, or else on the last priced day."""
    if benchmark := benchmark_named(name):
        return _holder(connection, _tidy(name), benchmark, date)
    if own := connection.execute(
        "select cusip from securities where cusip = ?", [_tidy(name).upper()]
    ).fetchall():
        return str(own[0][0])
    found, near = _candidates(connection, _tidy(name))
    if len(found) == 1:
        return str(found[0][0])
    listed = "".join(
        f"\n  {cusip}  {label or ''}, due {maturity}" for cusip, label, maturity, *_ in found or near
    )
    if found:
        raise SecurityNameError(f"{name!r} could be any of these; give its CUSIP:{listed}")
    advice = f"The nearest are:{listed}" if near else f"A name is {_FORMS}."
    raise SecurityNameError(f"no security is called {name!r}. {advice}")


def held_days(connection: DuckDBPyConnection, names: Sequence[str]) -> dict[str, list[Any]]:
    """Each name's days and CUSIPs, as parameters. A benchmark is whichever issue held its title each day."""
    rows = []
    for name in dict.fromkeys(names):
        benchmark = benchmark_named(name)
        held = run(connection, "names/benchmark", **benchmark._asdict()).fetchall() if benchmark else []
        priced = "select date, cusip from prices where cusip = ?"
        held = held or connection.execute(priced, [find_cusip(connection, name, None)]).fetchall()
        rows += [(name, *row) for row in held or [(None, None)]]
    return {
        f"held_{part}": [row[place] for row in rows] for place, part in enumerate(("names", "dates", "cusips"))
    }


def unpriced(connection: DuckDBPyConnection, parameters: Mapping[str, Any]) -> list[str]:
    """A sentence on the names that a history with these parameters leaves out, if there are any."""
    names, days, cusips = (parameters.get(f"held_{part}", []) for part in ("names", "dates", "cusips"))
    first, last = parameters.get("start") or dt.date.min, parameters.get("end") or dt.date.max
    priced = "select date, cusip from prices where date between ? and ? and cusip in (select unnest(?))"
    found = set(connection.execute(priced, [first, last, list(set(cusips))]).fetchall()) if names else ()
    shown = {name for name, *held in zip(names, days, cusips, strict=True) if tuple(held) in found}
    return (
        [f"No prices in that period for {', '.join(sorted(absent))}."] if (absent := set(names) - shown) else []
    )


def titles_on(connection: DuckDBPyConnection, day: dt.date) -> dict[str, list[str]]:
    """For each CUSIP, the benchmarks that it is that day, such as 3m and old 6m."""
    titles = dict[str, list[str]]()
    for name in (f"{'old ' * rank}{title}" for rank in range(4) for title in TITLES):
        if benchmark := benchmark_named(name):
            held = dict(run(connection, "names/benchmark", **benchmark._asdict()).fetchall())
            titles.setdefault(held.get(day, ""), []).append(name)
    return titles
