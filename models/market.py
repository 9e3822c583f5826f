"""The current version of what the feeds say."""

from models import raw
from models.vocabulary import (
    PER_100,
    caveat,
    cusip_key,
    date_key,
    day,
    flag,
    integer,
    key,
    like,
    number,
    table,
    tenor_key,
    text,
    view,
)

_TENOR_YEARS = "The tenor as a number: months over 12, or days over 365."
_SET_ASIDE = "Why no curve uses this quote; NULL for a sound one."

calendar = table(
    "calendar",
    "For counting business days. One row a day from 1970 to 2099, with the three business calendars.",
    date_key(),
    flag("is_market_day", "Whether the bond market is open."),
    flag("is_sofr_day", "Whether SOFR is fixed."),
    flag("is_payment_day", "Whether the Federal Reserve makes payments."),
    day("next_market_day", "The day on which a trade settles."),
    integer("market_day_number", "Market days up to and including this one; subtract two to count.", "days"),
)

quoted_terms = table(
    "internal.quoted_terms",
    "One row a year, security and set of terms that price files give it.",
    key(day("year_start", "The year's first day.")),
    cusip_key(),
    key(day("last_date", "The last day priced with these terms.")),
    key(integer("load_id", "The last file that priced that day with them.", "identifier")),
    day("first_date", "The first day priced with them."),
    flag("is_published", "Whether the files are FedInvest's."),
    *like(raw.auctions, "is_callable"),
    *like(raw.prices, "security_type", "coupon_pct", "maturity_date", "strip_type", "dated_date"),
    dated_by="year_start",
)

securities = table(
    "securities",
    "The terms and name of each security. "
    "One row a security that was auctioned, priced or stripped. Auctions outrank price files.",
    cusip_key(),
    *like(raw.prices, "security_type", "coupon_pct"),
    *like(raw.auctions, "spread_bp", "dated_date"),
    day("issue_date", "The day of the first issue known."),
    *like(raw.auctions, "first_coupon_date", "maturity_date", "is_callable", "principal_strip_cusip"),
    *like(raw.prices, "strip_type"),
    text("parent_cusip", "For principal STRIPS, the note or bond that they come from."),
    day("first_seen_date", "The day of its first auction, price or statement here."),
    text("label", "The security's name for people, such as 4.375% May 2034. Two securities can share one."),
    dated_by="first_seen_date",
)
# A reopening can be the first that is seen of a security, whose interest and debt go back further.
securities.info["felt_from"] = ("first_seen_date", "dated_date", "issue_date")


frn_index_fixings = table(
    "frn_index_fixings",
    "The rate that floating rate notes (FRNs) follow. "
    "One row a 13-week bill auction from 2013, with the FRN index that it sets from the next day.",
    key(*like(raw.auctions, "auction_date")),
    text("cusip", "The bill sold."),
    integer("bill_days", "Days from the bill's issue to its maturity."),
    number("discount_rate_pct", "The high discount rate, as published or from the price."),
    number("index_pct", "The high discount rate as a money-market yield, to nine places."),
    day("previous_auction_date", "The day of the last earlier 13-week bill auction that is loaded."),
    dated_by="auction_date",
)


# An auction shows that all the days since the one before it are past.
frn_index_fixings.info["felt_from"] = ("auction_date", "previous_auction_date")


reference_cpi = table(
    "reference_cpi",
    "The daily price index by which the principal of TIPS grows. "
    "One row a calendar day from 1997, as far as the CPI is known.",
    date_key(),
    *like(raw.reference_cpi, "reference_cpi"),
    text("source", "published for Treasury's own figure, or computed from the series cpiaucns."),
)


tips_terms = table(
    "tips_terms",
    "Where the inflation of each TIPS is counted from. One row a TIPS whose dated date is known.",
    cusip_key(),
    *like(raw.tips_terms, "dated_date", "base_cpi"),
    dated_by="dated_date",
)

auctions = table(
    "auctions",
    "What Treasury sold, when, at what rate and to whom. "
    "One row an auction. Announced auctions have no results yet.",
    cusip_key(),
    key(day("auction_date", "The day bidding closed.")),
    *like(raw.prices, "security_type"),
    *like(raw.auctions, "security_term", "announcement_date", "issue_date", "maturity_date", "is_reopening"),
    flag("is_small_value", "Whether it was an operational test of $25 million; NULL if the size is unknown."),
    *like(raw.auctions, "is_cash_management", "price", "accrued_interest", "high_yield_pct"),
    *like(raw.auctions, "high_discount_rate_pct", "high_investment_rate_pct", "high_discount_margin_bp"),
    *like(raw.auctions, "offering_usd", "tendered_usd", "accepted_usd", "soma_accepted_usd", "bid_to_cover"),
    number("recomputed_price", "The price that follows from the high rate by Treasury's formulas."),
    number("index_ratio", "For TIPS, on the issue date: from reference_cpi, or else as published.", "ratio"),
    number(
        "recomputed_accrued_interest",
        "For TIPS, interest accrued at issue by Treasury's formulas, with inflation.",
        PER_100,
    ),
    number("dealer_share_pct", "Primary dealers' part of the competitive awards."),
    number(
        "direct_share_pct",
        "The part of the competitive awards won by others than dealers, for their own account.",
    ),
    number(
        "indirect_share_pct",
        "The part of the competitive awards won through another bidder, as by foreign central banks.",
    ),
    dated_by="auction_date",
)

upcoming_auctions = view(
    "upcoming_auctions",
    "What Treasury will sell next. "
    "One row an announced auction that is not older than the last one with results.",
    *map(key, like(auctions, "auction_date", "cusip")),
    *like(securities, "label"),
    *like(auctions, "security_type", "security_term", "is_reopening", "offering_usd"),
    *like(auctions, "announcement_date", "issue_date", "maturity_date"),
)

prices = table(
    "prices",
    "The best price that is known. One row a security and day.",
    date_key(),
    cusip_key(),
    *like(raw.prices, "clean_price"),
    day("settlement_date", "The next market day, unless the price is provisional or its file says otherwise."),
    *like(raw.prices, "source", "is_provisional"),
    caveat(),
)


priced_days = view(
    "priced_days",
    "Which days have prices, and how many. One row a day that has prices.",
    date_key(),
    integer("security_count", "Securities priced, STRIPS not counted."),
    flag("is_broad", "Whether it has at least half as many prices as any of the last 250 priced days."),
)
latest_day = view(
    "latest_day",
    "The day that commands and examples take as today. "
    "One row: the last broadly priced day. A few prices of a later day do not move it.",
    date_key(),
)

par_yields = table(
    "par_yields",
    "The constant-maturity Treasury yields. One row a day and tenor of Treasury's published par curve.",
    date_key(),
    tenor_key(),
    number("tenor_years", _TENOR_YEARS),
    *like(raw.par_yields, "par_yield_pct"),
)
repo_rates = raw.current_versions(
    raw.repo_rates,
    "Overnight interest rates such as SOFR. One row a day and overnight reference rate of the New York Fed.",
)
series = raw.current_versions(
    raw.series, "The CPI, and other variables for regressions. One row a day and named time series."
)
special_repo = raw.current_versions(
    raw.special_repo,
    "The rates at which single securities were financed. "
    "One row a day and security with a special repo rate from a user.",
)
securities_lending = raw.current_versions(
    raw.securities_lending,
    "What dealers paid to borrow securities. One row a day and security at the New York Fed's lending auction.",
)

par_reports = table(
    "internal.par_reports",
    "One row a report of a par SOFR swap, or a correction or cancellation of a report that is loaded.",
    *map(key, like(raw.swap_trades, "reported_date", "report_id")),
    *like(raw.swap_trades, "action", "reported_at", "date", "tenor", "rate_pct", "executed_hours"),
    text("parent_id", "The report that this one corrects or cancels."),
    flag("amends_trade", "Whether that one is a trade, rather than an earlier correction."),
    dated_by="reported_date",
)

par_trades = table(
    "internal.par_trades",
    "One row a par SOFR swap reported to DTCC, as it stands after corrections and cancellations.",
    date_key(),
    key(*like(raw.swap_trades, "report_id")),
    *like(raw.swap_trades, "tenor", "rate_pct", "executed_hours"),
    number("tenor_years", _TENOR_YEARS),
)

traded_swap_rates = table(
    "internal.traded_swap_rates",
    "One row a day and tenor with three or more par SOFR swaps reported to DTCC.",
    date_key(),
    tenor_key(),
    *like(raw.swap_rates, "rate_pct"),
    integer("trade_count", "For a dtcc rate, the trades whose median it is."),
    number("dispersion_bp", "For a dtcc rate, the interquartile range of its trades, each moved to the close."),
    flag("is_thin", "For a dtcc rate, whether it or the day's closing level rests on under ten trades."),
)

swap_rates = table(
    "swap_rates",
    "The swap quotes behind the riskfree curve and the inflation measures. "
    "One row a day, index and tenor. Quotes that were set aside stay here, with the reason.",
    date_key(),
    key(*like(raw.swap_rates, "rate_index")),
    tenor_key(),
    number("tenor_years", _TENOR_YEARS),
    *like(raw.swap_rates, "rate_pct", "source"),
    *like(traded_swap_rates, "trade_count", "dispersion_bp"),
    text("set_aside_reason", _SET_ASIDE),
    *like(traded_swap_rates, "is_thin"),
)

cds_spreads = table(
    "cds_spreads",
    "The price of insurance against a U.S. default. "
    "One row a day and tenor of U.S. sovereign CDS. Quotes that were set aside stay here, with the reason.",
    date_key(),
    tenor_key(),
    number("tenor_years", _TENOR_YEARS),
    *like(raw.cds_spreads, "spread_bp"),
    text("set_aside_reason", _SET_ASIDE),
)


cycles = table(
    "internal.cycles",
    "One row a tenor and security that went on the run in it, or will.",
    key(integer("tenor_years", "The term at issue: 2, 3, 5, 7, 10, 20 or 30 years.")),
    cusip_key(),
    day("issue_date", "The day it goes on the run."),
    day("announcement_date", "The day that was announced."),
    day("known_date", "That day, or else the auction's."),
    day("maturity_date", "The day the principal is due."),
    flag("is_doubtful", "Whether it may be an FRN or TIPS."),
    dated_by="known_date",
)


on_the_run = table(
    "on_the_run",
    "Which issues were the benchmarks. One row a day, tenor and rank of the four newest notes or bonds.",
    date_key(),
    key(*like(cycles, "tenor_years")),
    key(integer("run_rank", "0 is on the run, 1 the issue before it, down to 3.", "rank")),
    text("cusip", "The note or bond that holds the rank."),
    day("issue_date", "The day it went on the run."),
)
