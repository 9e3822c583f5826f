"""Every version of every observation, as read from the archived files. Rows are only ever added."""

from collections.abc import Sequence

import sqlalchemy as sa

from models.freshness_rule import FreshnessRule
from models.vocabulary import (
    PER_100,
    Column,
    cusip_key,
    date_key,
    day,
    flag,
    integer,
    key,
    key_names,
    like,
    number,
    table,
    tenor_key,
    text,
)

CPI = "index, 100 in 1982-84"
PROVENANCE = ("load_id", "row_number", "precedence")
USERS_PRECEDENCE = 2  # a user's own figure outranks every public one


def observation_key(versions: sa.Table) -> list[str]:
    return [name for name in key_names(versions) if name not in PROVENANCE]


def value_names(versions: sa.Table) -> list[str]:
    return [
        column.name for column in versions.columns if column.name not in (*key_names(versions), *PROVENANCE)
    ]


def current_versions(versions: sa.Table, description: str) -> sa.Table:
    """Declares a table that is no more than the best version of each of a raw table's rows."""
    columns = like(versions, *(name for name in versions.columns.keys() if name not in PROVENANCE))  # noqa: SIM118
    keyed = (key(column) if column.name in key_names(versions) else column for column in columns)
    return table(versions.name, description, *keyed)


def _versions(
    name: str,
    description: str,
    *columns: Column,
    freshness: Sequence[FreshnessRule],
    dated_by: str = "date",
    days_ahead: int = 1,
    added: Sequence[Column] = (),
) -> sa.Table:
    """A row dated over `days_ahead` after its loading is rejected; one day allows for time zones.

    Columns that are `added` after a release come last, so that the others keep their places.
    """
    versions = table(
        f"raw.{name}",
        f"{description} One row for each file that gave it.",
        *columns,
        key(integer("load_id", "The file, in meta.loads.", "identifier")),
        integer("row_number", "The row in that file.", "position"),
        integer("precedence", "Among versions the highest wins, and among equals the latest load.", "rank"),
        *added,
        dated_by=dated_by,
    )
    versions.info.update(freshness=freshness, days_ahead=days_ahead)
    return versions


auctions = _versions(
    "auctions",
    "An auction's announcement and results.",
    cusip_key(),
    key(day("auction_date", "The day bidding closed.")),
    text("listed_type", "bill, note or bond as listed; FRNs and TIPS are listed as notes and bonds."),
    flag("is_frn", "Whether it is a floating rate note; NULL if the file does not say."),
    flag("is_tips", "Whether it is inflation-protected; NULL if the file does not say."),
    flag("is_callable", "Whether Treasury may redeem it early."),
    flag("is_cash_management", "Whether it is a cash management bill."),
    flag("is_reopening", "Whether the security had been sold before."),
    flag("has_long_first_coupon", "Whether the first interest period is over six months."),
    text("security_term", "The term as announced; a reopening has the remaining term."),
    day("announcement_date", "The day the auction was announced."),
    day("issue_date", "The day the auction settles."),
    day("original_issue_date", "For a reopening, the day of the first issue."),
    day("dated_date", "The day from which interest accrues."),
    day("original_dated_date", "For a reopening, the first issue's dated date."),
    day("first_coupon_date", "The day of the first interest payment."),
    day("maturity_date", "The day the principal is due."),
    number("coupon_pct", "Fixed yearly interest; for TIPS, the real rate."),
    number("spread_bp", "An FRN's fixed spread over its index."),
    number("price", "The published clean price at the high rate; for TIPS, with inflation."),
    number("accrued_interest", "The published interest accrued at issue; for TIPS, with inflation.", PER_100),
    number("high_yield_pct", "The highest yield accepted, for notes, bonds and TIPS."),
    number("high_discount_rate_pct", "The highest discount rate accepted, for bills."),
    number("high_investment_rate_pct", "A bill's published coupon-equivalent yield."),
    number("high_discount_margin_bp", "The highest discount margin accepted, for FRNs."),
    day("index_determination_date", "The 13-week bill auction that sets an FRN's index at issue."),
    number("index_determination_rate_pct", "That bill auction's high discount rate."),
    number("offering_usd", "Face value offered."),
    number("tendered_usd", "Face value bid for."),
    number("accepted_usd", "Face value sold, the Federal Reserve's add-on included."),
    number("soma_accepted_usd", "Face value sold to the Federal Reserve."),
    number("bid_to_cover", "Public bids over public awards.", "ratio"),
    text("principal_strip_cusip", "The CUSIP of the principal once stripped."),
    added=[
        number("base_cpi", "For TIPS, the published reference CPI of the original dated date.", CPI),
        number("index_ratio", "For TIPS, the published index ratio on the issue date.", "ratio"),
        number("dealer_usd", "Face value awarded to primary dealers for their own account."),
        number("direct_usd", "Face value awarded to others who bid competitively for their own account."),
        number("indirect_usd", "Face value awarded to those who bid competitively through another."),
    ],
    dated_by="auction_date",
    days_ahead=60,  # announcements
    freshness=[
        FreshnessRule(
            "auctions",
            5,
            "on_the_run, convenience_yields or FRN tables",
            "tsydb run, or load TreasuryDirect's auction results",
            feeds=("auctions",),
            downloads=("auctions",),
            days="select auction_date from auctions where price is not null",
            is_essential=True,
        )
    ],
)

prices = _versions(
    "prices",
    "A security's price on a day.",
    date_key(),
    cusip_key(),
    number("clean_price", "Price without accrued interest; for TIPS, before inflation."),
    text("source", "Where the price comes from: fedinvest, or user for a user's file."),
    flag("is_provisional", "Whether the price is a late-morning one, which the close will replace."),
    text("security_type", "bill, note, bond, frn, tips or strip; NULL if unknown."),
    number("coupon_pct", "Fixed yearly interest; for TIPS, the real rate."),
    day("maturity_date", "The day the principal is due."),
    text("strip_type", "For STRIPS, interest or principal; NULL if unknown."),
    day("call_date", "The first day on which Treasury may redeem it."),
    added=[
        day("settlement_date", "For a user's price, the day on which it settles."),
        flag("is_trusted", "For a user's price, whether it counts even if it is far from the public one."),
        day("dated_date", "The day from which interest accrues, if the file gives it."),
    ],
    freshness=[
        FreshnessRule(
            "prices",
            0,
            "bond_analytics, richness or convenience_yields",
            "tsydb run, or load a prices file with date, cusip, clean_price",
            feeds=("prices",),
            downloads=("prices",),
            days="select date from priced_days where is_broad",
            is_essential=True,
        )
    ],
)

par_yields = _versions(
    "par_yields",
    "Treasury's par yield for a day and tenor.",
    date_key(),
    tenor_key(),
    number("par_yield_pct", "Constant-maturity yield, on a semiannual basis."),
    freshness=[
        FreshnessRule(
            "par_yields",
            0,
            "treasury_par curve or FRN spreads",
            "tsydb run, or load Treasury's daily par yield curve rates",
            feeds=("par_yields",),
            downloads=("par_yields",),
            days="select date from par_yields",
            is_essential=True,
        )
    ],
)

repo_rates = _versions(
    "repo_rates",
    "An overnight reference rate for a day.",
    date_key(),
    key(text("rate_type", "sofr, tgcr, bgcr, effr or obfr.")),
    number("rate_pct", "Volume-weighted median rate, actual/360."),
    number("volume_usd", "Transactions behind the rate."),
    freshness=[
        FreshnessRule(
            "repo",
            2,  # SOFR appears a morning late, and skips Good Friday even when bonds trade
            "repo_rates",
            "tsydb run, or load the New York Fed's reference rates",
            feeds=("repo",),
            downloads=("repo",),
            days="select date from repo_rates",
            is_essential=True,
        )
    ],
)

swap_rates = _versions(
    "swap_rates",
    "A par swap rate for a day, index and tenor.",
    date_key(),
    key(
        text(
            "rate_index",
            "sofr, fed_funds, libor_3m, cpi, or bill_libor_basis, bill_sofr_basis or fed_funds_libor_basis.",
        )
    ),
    tenor_key(),
    number("rate_pct", "The fixed rate, or a basis swap's spread."),
    text("source", "user, eris or dtcc."),
    freshness=[
        FreshnessRule(
            "swaps",
            1,
            "riskfree curve or richness",
            "load a swaps file with date, rate_index, tenor, rate_pct",
            feeds=("swaps",),
            downloads=("dtcc", "eris"),
            days="select date from swap_rates where set_aside_reason is null and rate_index != 'cpi'",
            is_essential=True,
        ),
        FreshnessRule(
            "inflation_swaps",
            5,
            "tips_mispricing",
            "load a swaps file with the rate_index cpi",
            feeds=("swaps",),
            days="select date from swap_rates where set_aside_reason is null and rate_index = 'cpi'",
        ),
        FreshnessRule(
            "eris",
            2,
            "swap rates from Eris",
            "tsydb run, or load Eris's SOFR curve",
            feeds=("swaps",),
            downloads=("eris",),
            where="source = 'eris'",
        ),
    ],
)

cds_spreads = _versions(
    "cds_spreads",
    "The cost of insuring U.S. government debt for a day and tenor.",
    date_key(),
    tenor_key(),
    number("spread_bp", "Yearly premium, actual/360."),
    freshness=[
        FreshnessRule(
            "cds",
            5,
            "credit_curves or credit-adjusted richness",
            "load a CDS file with date, tenor, spread_bp",
            feeds=("cds",),
            days="select date from cds_spreads where set_aside_reason is null",
            is_essential=True,
        )
    ],
)

# How the names of measured series begin. Any other series may be a forecast, and has no last day.
NEVER_FORECAST = ("cpiaucns", "sveny", "sven_", "soma_")

series = _versions(
    "series",
    "One value of a named time series.",
    date_key(),
    key(text("series", "The series' name, in lower case.")),
    number("value", "The value as published.", "the series' own"),
    freshness=[
        FreshnessRule(
            "cpi",
            58,  # a month is dated by its first day, and the next comes out two and a half months later
            "CPI for the index ratios of TIPS",
            "tsydb run, or load FRED's CPIAUCNS",
            feeds=("series",),
            downloads=("fred",),
            series=("cpiaucns",),
        ),
        FreshnessRule(
            "fred",
            5,
            "daily FRED series for regressions",
            "tsydb run, or take a series that has ended out of fred_series",
            feeds=("series",),
            downloads=("fred",),
            where="origin = 'download'",
            series=("dtb3", "dff", "vixcls", "sp500", "t10yie"),
        ),
        FreshnessRule(
            "fed_funds",
            48,  # a month is dated by its first day, and the next comes out two months later
            "monthly fed funds rate for term premia",
            "tsydb run, or load FRED's FEDFUNDS",
            feeds=("series",),
            downloads=("fred",),
            where="origin = 'download'",
            series=("fedfunds",),
        ),
        FreshnessRule(
            "fed_curve",
            15,  # it is published weekly, and asked for weekly
            "fitted yields of the Federal Reserve Board",
            "tsydb run, or load its feds200628.csv",
            feeds=("series",),
            downloads=("fed_curve",),
            series=("sveny10",),
        ),
        FreshnessRule(
            "fed_totals",
            15,
            "totals of the Federal Reserve's holdings",
            "tsydb run, or load the New York Fed's summary of holdings",
            feeds=("fed_holdings",),
            downloads=("fed_holdings",),
            series=("soma_notes_bonds",),
        ),
    ],
)

special_repo = _versions(
    "special_repo",
    "A security's overnight special repo rate on a day.",
    date_key(),
    cusip_key(),
    number("special_rate_pct", "The rate on cash lent against this security."),
    freshness=[
        FreshnessRule(
            "special_repo",
            5,
            "specialness from repo rates",
            "load a file with date, cusip, special_rate_pct",
            feeds=("special_repo",),
        )
    ],
)

swap_trades = _versions(
    "swap_trades",
    "A public report of a dollar overnight index swap, or a correction or cancellation of one.",
    key(day("reported_date", "The event's day in UTC; for a report that gives none, the trade date.")),
    key(text("report_id", "DTCC's dissemination identifier.")),
    text("original_id", "The report that this one corrects or cancels."),
    text("action", "trade, correction or cancellation."),
    text("reported_at", "The event's time in UTC, as ISO text."),
    day("date", "The trade date; for a report that gives none, the event's."),
    text("tenor", "The term, if it is a spot-starting SOFR swap at par on standard terms; else NULL."),
    number("rate_pct", "The fixed rate."),
    flag("is_near_close", "Whether it was executed from 2 to 5 pm in New York on the trade date."),
    added=[
        number("executed_hours", "When it was executed, from the trade date's midnight in New York.", "hours")
    ],
    dated_by="reported_date",
    freshness=[
        FreshnessRule(
            "dtcc",
            2,
            "swap rates from trades",
            "tsydb run, or load DTCC's daily reports",
            feeds=("swaps",),
            downloads=("dtcc",),
        )
    ],
)

securities_lending = _versions(
    "securities_lending",
    "The New York Fed's loans of one security on a day.",
    date_key(),
    cusip_key(),
    number("submitted_usd", "Face value bid for."),
    number("accepted_usd", "Face value lent."),
    number("fee_pct", "Weighted average fee; NULL if nothing was lent."),
    number("holdings_usd", "Face value that the Federal Reserve holds."),
    number("available_usd", "Face value that could be borrowed."),
    freshness=[
        FreshnessRule(
            "lending",
            2,
            "specialness from lending fees",
            "tsydb run, or load the New York Fed's securities lending",
            feeds=("lending",),
            downloads=("lending",),
        )
    ],
)

_DEBT_STATEMENT = FreshnessRule(
    "debt",
    30,  # a month end's statement comes out on the fourth business day after it
    "stated amounts outstanding",
    "tsydb run, or load the Monthly Statement of the Public Debt",
    feeds=("debt", "amounts"),
    downloads=("debt",),
)

amounts_outstanding = _versions(
    "amounts_outstanding",
    "One marketable issue in a month's debt statement, or in a user's file.",
    date_key(),
    cusip_key(),
    number(
        "outstanding_usd",
        "Face value outstanding; for TIPS, with inflation in the debt statement and without in a user's file.",
    ),
    added=[
        text("source", "debt_statement, or user for a user's file."),
        number("inflation_usd", "For TIPS in the debt statement, the inflation in the amount outstanding."),
    ],
    freshness=[_DEBT_STATEMENT],
)

stripped_amounts = _versions(
    "stripped_amounts",
    "One strippable issue in a month's debt statement.",
    date_key(),
    cusip_key(),
    text("principal_strip_cusip", "The CUSIP of the principal once stripped."),
    number("outstanding_usd", "Face value outstanding; for TIPS, with inflation."),
    number("stripped_usd", "Face value held as STRIPS."),
    number("reconstituted_usd", "Face value put together again in the month."),
    freshness=[_DEBT_STATEMENT],
)

debt_totals = _versions(
    "debt_totals",
    "One class or total in a month's debt statement.",
    date_key(),
    key(text("debt_type", "marketable, nonmarketable, or total for all debt.")),
    key(text("debt_class", "Such as bills or notes; total for the whole type.")),
    number("held_by_public_usd", "Held outside the government; the Federal Reserve is part of the public."),
    number("outstanding_usd", "All that is outstanding, the government's own holdings included."),
    freshness=[_DEBT_STATEMENT],
)

reference_cpi = _versions(
    "reference_cpi",
    "Treasury's reference CPI for a day.",
    date_key(),
    number("reference_cpi", "The CPI of about three months before, to which TIPS are indexed.", CPI),
    days_ahead=92,  # it lags the CPI by three months
    freshness=[
        FreshnessRule(
            "reference_cpi",
            0,  # it is published weeks ahead, so it is stale as soon as it runs out
            "published reference CPI",
            "tsydb run, or load Treasury's reference CPI",
            feeds=("tips",),
            downloads=("tips",),
        )
    ],
)

tips_terms = _versions(
    "tips_terms",
    "The day from which one TIPS is indexed.",
    cusip_key(),
    day("dated_date", "The original dated date, from which inflation counts."),
    number("base_cpi", "The reference CPI of that day.", CPI),
    dated_by="dated_date",
    days_ahead=60,  # announcements
    freshness=[
        FreshnessRule(
            "tips_terms",
            90,  # a new TIPS comes every three months, and may be listed three weeks after its dated date
            "terms of new TIPS",
            "tsydb run, or load Treasury's summary of TIPS",
            feeds=("tips",),
            downloads=("tips",),
        )
    ],
)

real_par_yields = _versions(
    "real_par_yields",
    "Treasury's real par yield for a day and tenor.",
    date_key(),
    tenor_key(),
    number("par_yield_pct", "Constant-maturity real yield, on a semiannual basis."),
    freshness=[
        FreshnessRule(
            "real_par_yields",
            0,
            "real_par_yields",
            "tsydb run, or load Treasury's daily real par yield curve rates",
            feeds=("real_par_yields",),
            downloads=("real_par_yields",),
        )
    ],
)

futures_prices = _versions(
    "futures_prices",
    "A futures contract's price on a day.",
    date_key(),
    key(text("contract", "TU, Z3N, FV, TY, TN, TWE, US or UB.")),
    key(day("delivery_month", "The first day of the month of delivery.")),
    number("price", "The settlement or last price."),
    freshness=[
        FreshnessRule(
            "futures",
            5,
            "futures_basis",
            "load a file of futures prices",
            feeds=("futures",),
        )
    ],
)

fed_holdings = _versions(
    "fed_holdings",
    "The Federal Reserve's holding of one security in a weekly report.",
    date_key(),
    cusip_key(),
    number("par_usd", "Face value held; for TIPS, before inflation."),
    number("inflation_usd", "For TIPS, the inflation on the face value held, up to the next day."),
    freshness=[
        FreshnessRule(
            "fed_holdings",
            8,
            "free_float",
            "tsydb run, or load the New York Fed's holdings of Treasuries",
            feeds=("fed_holdings",),
            downloads=("fed_holdings",),
        )
    ],
)


def _operation_key() -> list[Column]:
    return [
        key(day("operation_date", "The day of the buyback.")),
        key(text("start_time", "When it began in New York, such as 13:40, or unknown.")),
    ]


_BUYBACK_RESULTS = FreshnessRule(
    "buybacks",
    45,
    "buybacks in the amounts outstanding",
    "tsydb run, or load Treasury's buyback operations and their results",
    feeds=("buybacks",),
    downloads=("buybacks",),
    where="accepted_usd is not null",
)

buyback_operations = _versions(
    "buyback_operations",
    "A buyback's announcement and totals.",
    *_operation_key(),
    day("settlement_date", "The day on which the debt is retired."),
    text("operation_type", "The buyback's purpose, as Treasury names it."),
    text("security_type", "The kind of security bought, as Treasury names it."),
    text("maturity_bucket", "The range of maturities, as Treasury names it."),
    number("limit_usd", "The most that Treasury would buy."),
    number("offered_usd", "Face value that holders offered to sell."),
    number("accepted_usd", "Face value bought; NULL if there is no result."),
    dated_by="operation_date",
    days_ahead=120,  # a quarter's operations are announced together
    freshness=[_BUYBACK_RESULTS],
)

buybacks = _versions(
    "buybacks",
    "A buyback's result for one eligible security.",
    *_operation_key(),
    cusip_key(),
    number("accepted_usd", "Face value bought, which may be zero; for TIPS, before inflation."),
    number(
        "price",
        "The mean clean price paid, for TIPS before inflation; NULL if none was bought, or only at a rate.",
    ),
    added=[
        number("rate_pct", "In place of a price, a bill's mean discount rate or an FRN's mean discount margin.")
    ],
    dated_by="operation_date",
    freshness=[_BUYBACK_RESULTS],
)
