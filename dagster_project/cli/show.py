"""tsydb show."""

import datetime as dt
import textwrap
from collections import defaultdict
from string import Formatter
from typing import Any

from duckdb import DuckDBPyConnection

from dagster_project.cli.display import say, show_table, warn
from dagster_project.outputs.names import find_cusip
from dagster_project.queries import run
from dagster_project.store.connections import OUTDATED, is_outdated, open_published
from dagster_project.store.home import Home

_WIDTH, _INDENT = 100, 11
# A phrase is left out if one of its values is unknown, and a line if all its phrases are.
_LINES = {
    "Terms": (
        "{security_type}",
        "coupon {fixed_coupon_pct:g}%",
        "13-week bill rate {spread_bp:+g} bp",
        "issued {issue_date}",
        "due {maturity_date}",
        "{remaining_years:.2f} years left",
        "${outstanding_billions:,.1f} billion outstanding",
    ),
    "Holders": (
        "the Federal Reserve has {fed_share_pct:.1f}%",
        "free float ${float_billions:,.1f} billion",
        "${bought_back_billions:,.2f} billion bought back",
    ),
    "Price": (
        "{quote} ({clean_price:.6f}) from {source}",
        "discount rate {discount_rate_pct:.3f}% ({clean_price:.6f}) from {source}",
        "{provisional}",
        "settles {settlement_date}",
        "accrued {accrued_interest:.6f}",
    ),
    "Yield": (
        "{yield_pct:.3f}%",
        "real {real_yield_pct:.3f}%",
        "{yield_change_bp:+.1f} bp since {previous_date}",
        "discount margin {discount_margin_bp:.1f} bp",
    ),
    "Inflation": (
        "breakeven {breakeven_pct:.3f}%",
        "index ratio {index_ratio:.5f}",
        "seasonally adjusted real yield {seasonally_adjusted_real_yield_pct:.3f}%",
        "{mispricing_bp:+.1f} bp cheap to {matched_label}",
    ),
    "Risk": (
        "duration {modified_duration:.2f}",
        "convexity {convexity:.1f}",
        "DV01 {dv01:.4f} per 100",
        "real duration {real_duration:.2f}",
        "real DV01 {real_dv01:.4f} per 100",
    ),
    "Richness": (
        "{richness_bp:+.1f} bp against the riskfree curve (positive is rich)",
        "{credit_adjusted_richness_bp:+.1f} bp credit-adjusted",
        "z-score {richness_z_score:+.1f} over three months",
    ),
    "Cheapness": (
        "residual {residual_bp:+.1f} bp from the Treasury curve",
        "residual {real_residual_bp:+.1f} bp from the real curve",
        "z-spread {z_spread_bp:+.1f} bp",
        "asset swap {asset_swap_spread_bp:+.1f} bp",
        "excess spread {excess_spread_bp:+.1f} bp",
    ),
    "Carry": ("{carry_bp:+.1f} bp over three months", "roll-down {roll_down_bp:+.1f} bp"),
    "Return": (
        "{return_pct:+.3f}% on the day",
        "{return_1m_pct:+.3f}% in a month",
        "{return_3m_pct:+.3f}% in three",
        "{return_12m_pct:+.3f}% in a year",
        "{return_caveat}",
    ),
    "Caveat": ("{caveat}",),
}
_RANKS = ("on the run", "first off the run", "second off the run", "third off the run")


def phrases(templates: tuple[str, ...], facts: dict[str, Any]) -> list[str]:
    return [
        template.format_map(facts)
        for template in templates
        if all(facts[name] is not None for _, name, _, _ in Formatter().parse(template) if name)
    ]


def say_line(heading: str, text: str) -> None:
    say(textwrap.fill(text, _WIDTH, initial_indent=heading.ljust(_INDENT), subsequent_indent=" " * _INDENT))


def _table(connection: DuckDBPyConnection, query: str, first_heading: str, **parameters: Any) -> None:
    result = run(connection, query, **parameters)
    if rows := result.fetchall():
        say()
        show_table([first_heading, *(column[0] for column in result.description[1:])], rows)


def show_security(home: Home, name: str, date: dt.date | None) -> None:
    with open_published(home) as connection:
        if is_outdated(connection):
            warn(f"Warning: {OUTDATED}")
        cusip = find_cusip(connection, name, date)
        [terms] = connection.execute("from securities where cusip = ?", [cusip]).to_arrow_table().to_pylist()
        priced = run(connection, "show/day", cusip=cusip, date=date).to_arrow_table().to_pylist()
        facts: dict[str, Any] = defaultdict(lambda: None, terms | (priced[0] if priced else {}))
        facts["fixed_coupon_pct"] = facts["coupon_pct"] or None
        facts["provisional"] = "provisional" if facts["is_provisional"] else None
        for amount in ("outstanding", "float", "bought_back"):
            facts[f"{amount}_billions"] = facts[f"{amount}_usd"] and facts[f"{amount}_usd"] / 1e9
        day, rank = facts["date"], facts["run_rank"]
        title = [
            terms["label"],
            cusip,
            None if rank is None else f"{facts['run_tenor_years']}-year, {_RANKS[rank]}",
            f"on {day}" if day else "not priced" + (f" by {date}" if date else ""),
            "SIMULATED DATA" if home.is_simulated else None,
        ]
        say("   ".join(filter(None, title)) + "\n")
        if date and day and day != date:
            warn(f"Warning: it has no price on {date}; this is its last priced day before that.")
        for months, earned, doubt in run(connection, "show/returns", cusip=cusip, date=day).fetchall():
            facts[f"return_{months}m_pct"], facts["return_caveat"] = earned, doubt or facts["return_caveat"]
        for heading, templates in _LINES.items():
            if found := phrases(templates, facts):
                say_line(heading, ", ".join(found))
        for (reason,) in run(connection, "show/gaps", cusip=cusip, date=day).fetchall():
            say_line("Missing", reason)
        _table(connection, "show/standing", "its last year", cusip=cusip, date=day)
        _table(connection, "show/futures", "deliverable into", cusip=cusip, date=day)
        _table(connection, "show/auctions", "auction", cusip=cusip, date=date or day)
