"""Floating rate notes."""

from models import raw
from models.vocabulary import (
    PER_100,
    Column,
    caveat,
    cusip_key,
    date_key,
    day,
    flag,
    integer,
    key,
    like,
    number,
    plausible,
    table,
    text,
)

_BASIS_SOURCE = "quoted, from a user's basis swaps; or realised, the last year's mean."
_YEARLY = "percent a year"


frn_auction_spreads = table(
    "frn_auction_spreads",
    "What floating rate notes (FRNs) paid above a fair spread when they were sold. "
    "One row an FRN auction, tests left out, against that day's treasury_par curve.",
    key(*like(raw.auctions, "auction_date")),
    cusip_key(),
    day("issue_date", "The day the auction settles."),
    *like(raw.auctions, "is_reopening", "high_discount_margin_bp", "accepted_usd"),
    number(
        "fair_spread_bp",
        "The margin that the curve justifies: the high discount margin less the excess spread.",
    ),
    plausible(
        number("excess_spread_bp", "The high discount margin less the fair spread; positive when cheap."),
        -100,
        150,
        spoils="row",
    ),
    number("weekly_fair_spread_bp", "The fair spread by Hartley and Jermann's equation 1, on a grid of weeks."),
    number("weekly_excess_spread_bp", "The high discount margin less weekly_fair_spread_bp."),
    number("rule_of_thumb_bp", "The fair spread by Hartley and Jermann's rule of thumb, equation 3."),
    number("convexity_bp", "What the averaging of rates adds to the note's value; not in the spreads here."),
    number("volatility_pct", "The volatility of the log short rate behind the convexity."),
    text("volatility_source", "series, if rate_volatility_pct is loaded; else default."),
    number("moneyness_spread_bp", "What holders ask of FRNs over bills, by Hartley and Jermann's equation 10."),
    number("swap_excess_spread_bp", "The margin less that of a Treasury note swapped to the bill index."),
    text("basis_source", _BASIS_SOURCE),
    dated_by="auction_date",
)

frn_accruals = table(
    "frn_accruals",
    "The daily interest of floating rate notes (FRNs). One row an FRN and calendar day whose index is fixed.",
    date_key(),
    cusip_key(),
    day("index_auction_date", "The 13-week bill auction that sets the day's index."),
    number("index_pct", "The day's index."),
    number("daily_accrual", "The day's interest: index plus spread, over 360, at least zero.", PER_100),
    number("accrued_interest", "Interest since the last payment, before this day's.", PER_100),
    flag("is_locked", "Whether a lockout keeps a newer bill auction from counting."),
    flag("is_floored", "Whether index plus spread is below zero."),
)

frn_coupons = table(
    "frn_coupons",
    "The quarterly interest of floating rate notes (FRNs). "
    "One row an FRN and interest period whose every day is fixed.",
    cusip_key(),
    key(day("due_date", "The period's end, unadjusted.")),
    day("start_date", "The period's first day."),
    day("payment_date", "The day the interest is paid."),
    number("coupon", "The interest for the period.", PER_100),
    dated_by="due_date",
)

frn_spreads = table(
    "frn_spreads",
    "The discount margin of each floating rate note (FRN), and how cheap it is. One row a day and priced FRN.",
    date_key(),
    cusip_key(),
    number("remaining_years", "Time from the date to maturity, actual/365."),
    number("index_pct", "The index in force at settlement."),
    number("accrued_interest", "Interest from the last payment to settlement.", PER_100),
    number("discount_margin_bp", "The margin over its index that gives an FRN's price by Treasury's formula."),
    number(
        "excess_spread_bp",
        "What an FRN pays above a fair spread on the Treasury par curve; positive when cheap.",
    ),
    number("cent_bp", "How far a cent of price moves the discount margin: 360 over the days left."),
    flag("is_near_maturity", "Whether under two months are left, when a cent is over 6 bp."),
    *like(raw.prices, "clean_price"),
    number(
        "excess_spread_on_bills_bp",
        "The excess spread with bills as the curve's first six months. Use it in a note's last year.",
    ),
    caveat(),
)

frn_term_structure = table(
    "frn_term_structure",
    "The spreads of floating rate notes (FRNs) by their life. "
    "One row a day and quarter of remaining life, without the notes that are near maturity.",
    date_key(),
    key(integer("remaining_months", "Remaining life, rounded up to 3, 6 and so on, and at most 24.", "months")),
    number("discount_margin_bp", "The mean discount margin of the FRNs with this remaining life."),
    number(
        "excess_spread_bp", "The mean excess spread of the FRNs with this remaining life; positive when cheap."
    ),
    integer("security_count", "FRNs in the means."),
    caveat(),
)

frn_excess_cost = table(
    "frn_excess_cost",
    "What floating rate notes (FRNs) cost the taxpayer. "
    "One row a calendar year: the interest that the auctions' excess spreads cost Treasury.",
    key(integer("year", "The year.", "year")),
    number("cost_usd", "Amount sold times excess spread, accrued actual/360 over the notes' days in the year."),
    flag("is_complete", "Whether every monthly auction of the notes alive in the year is loaded."),
    dated_by=None,
)

frn_daily_returns = table(
    "frn_daily_returns",
    "What floating rate notes (FRNs) returned each day. "
    "One row an FRN and day that is priced like the market day before it.",
    date_key(),
    cusip_key(),
    *like(frn_spreads, "remaining_years"),
    number("frn_return_pct", "The FRN's return for the day with interest, times 250.", _YEARLY),
    number(
        "bill_return_pct",
        "The day's return, times 250, of the bill that matures nearest the FRN's next coupon date.",
        _YEARLY,
    ),
    number(
        "frn_price_change", "The day's change in the FRN's clean price; NULL if its source changes.", PER_100
    ),
    number(
        "note_price_change",
        "The day's price change of the newest note that matures with the FRN; NULL if its source changes.",
        PER_100,
    ),
    number(
        "bill_price_change",
        "In the last year, the day's price change of the bill nearest in maturity; NULL if its source changes.",
        PER_100,
    ),
    caveat(),
)

frn_returns = table(
    "frn_returns",
    "What holding each floating rate note (FRN) has earned. "
    "One row an FRN: its mean daily return against rolled bills, over the days that are priced.",
    cusip_key(),
    day("first_date", "The first day with a return."),
    day("last_date", "The last day with a return."),
    integer("day_count", "Days with a return."),
    flag("is_complete", "Whether the days with a return cover at least 95% of the note's life."),
    number("frn_return_pct", "The FRN's mean daily return, times 250.", _YEARLY),
    number(
        "bill_return_pct",
        "The mean daily return of rolled bills, times 250; NULL if they are priced on under 95% of the days.",
        _YEARLY,
    ),
    number(
        "excess_return_pct", "The mean of the FRN's daily return less that of rolled bills, times 250.", _YEARLY
    ),
    number(
        "frn_volatility_pct",
        "The standard deviation of one-day returns, times the root of 250, without changes of price source.",
        _YEARLY,
    ),
    number("excess_spread_bp", "The excess spread at the first auction."),
    dated_by="first_date",
)

frn_price_statistics = table(
    "frn_price_statistics",
    "How near to par floating rate notes (FRNs) stay. "
    "One row an FRN: its clean prices from issue until three months before maturity.",
    cusip_key(),
    number("mean_price", "The FRN's mean clean price."),
    number("deviation", "The sample standard deviation of the FRN's clean price.", PER_100),
    number("lowest_price", "The FRN's lowest clean price."),
    number("median_price", "The FRN's median clean price."),
    number("highest_price", "The FRN's highest clean price."),
    integer("day_count", "Days priced."),
    dated_by=None,
)

frn_price_volatility = table(
    "frn_price_volatility",
    "How steady the prices of floating rate notes (FRNs) are beside those of bills and notes. "
    "One row a range of remaining life: the standard deviation of daily price changes.",
    key(integer("from_months", "The remaining life above which the range starts.", "months")),
    integer("to_months", "The longest remaining life in the range.", "months"),
    number("frn_deviation", "The standard deviation of the FRNs' daily price changes.", PER_100),
    number(
        "bill_deviation",
        "The standard deviation of the matched bills' daily price changes; NULL beyond a year.",
        PER_100,
    ),
    number("note_deviation", "The standard deviation of the matched notes' daily price changes.", PER_100),
    integer("day_count", "The price changes counted, one an FRN and day on which its matches have one too."),
    dated_by=None,
)

bill_basis = table(
    "bill_basis",
    "The gap between swaps and bills, by which FRNs are swapped to a fixed rate. "
    "One row a day: the three-month riskfree rate less the FRN index, both simple and actual/360.",
    date_key(),
    plausible(
        number(
            "spot_basis_bp",
            "The three-month riskfree rate less the FRN index, both on the last bill auction's day.",
        ),
        -150,
        300,
    ),
    number("realised_basis_bp", "The mean of spot_basis_bp over the last 365 days; NULL with under ten days."),
    integer("day_count", "Days with a spot basis among the last 365."),
)


def _replication() -> list[Column]:
    return [
        plausible(
            number(
                "premium_bp",
                "The benchmark's yield less the swapped floater's; positive when the floater is dear.",
            ),
            -150,
            150,
            spoils="row",
        ),
        number(
            "price_premium",
            "The swapped floater's price less the benchmark's, with the coupons made equal.",
            PER_100,
        ),
        number("swapped_coupon_pct", "The semiannual coupon that the floater swaps for."),
        number("swapped_yield_pct", "The street yield of the swapped coupon at the floater's clean price."),
        number("benchmark_yield_pct", "The benchmark's street yield."),
        text("swap_index", "sofr for the riskfree curve, or libor_3m."),
        number(
            "basis_bp", "The swap's index less the floater's own, for its remaining life, by the stub rule."
        ),
        text("basis_source", f"{_BASIS_SOURCE} NULL where no basis is needed."),
    ]


frn_stability_premia = table(
    "frn_stability_premia",
    "How dear a floating rate note (FRN) is once it is swapped to a fixed rate. "
    "One row a day, FRN with three months or more left, and benchmark (Fleckenstein and Longstaff).",
    date_key(),
    cusip_key(),
    key(text("benchmark", "note, of the same maturity; or bills, in the last year.")),
    text("benchmark_cusip", "The note, or the bill for the last payment."),
    *_replication(),
    number("realised_premium_bp", "The premium on the realised basis, whether or not there are quotes."),
    caveat(),
)

frn_premium_indexes = table(
    "frn_premium_indexes",
    "The two measures of the value of floating rate notes (FRNs), side by side. "
    "One row a day and benchmark: the mean stability premium, beside the same notes' mean excess spread.",
    date_key(),
    key(*like(frn_stability_premia, "benchmark")),
    number("premium_bp", "The FRNs' mean stability premium in yield; positive when they are dear."),
    number("price_premium", "The FRNs' mean stability premium in price.", PER_100),
    number(
        "excess_spread_bp",
        "The mean excess spread of the FRNs that have a premium; positive when they are cheap.",
    ),
    integer("security_count", "FRNs in the means."),
    caveat(),
)


def _premium_statistics() -> list[Column]:
    return [
        number("mean_bp", "The mean of the daily stability premia."),
        number("deviation_bp", "The sample standard deviation of the daily stability premia."),
        number("lowest_bp", "The lowest daily stability premium."),
        number("highest_bp", "The highest daily stability premium."),
        number("positive_share_pct", "The share of the daily stability premia that are above zero."),
        integer("day_count", "The premia in these figures, one an FRN and day."),
    ]


frn_premium_statistics = table(
    "frn_premium_statistics",
    "How dear each floating rate note (FRN) has been. "
    "One row an FRN and benchmark: its stability premium over all its days, and that premium in dollars.",
    cusip_key(),
    key(*like(frn_stability_premia, "benchmark")),
    *_premium_statistics(),
    number("price_premium", "The mean premium in price.", PER_100),
    number(
        "premium_usd",
        "The mean premium in price on the face value issued; NULL without the first auction or a sale's size.",
    ),
    dated_by=None,
)

frn_premium_by_maturity = table(
    "frn_premium_by_maturity",
    "How the premium of floating rate notes (FRNs) varies with their life. "
    "One row a benchmark and range of remaining life: the stability premium. 3 to 24 months is all of them.",
    key(*like(frn_stability_premia, "benchmark")),
    *map(key, like(frn_price_volatility, "from_months", "to_months")),
    *_premium_statistics(),
    dated_by=None,
)

frn_liquidity = table(
    "frn_liquidity",
    "Whether floating rate notes (FRNs) are as widely held as their peers. "
    "One row an FRN: its size and demand, beside those of the two-year note and 52-week bill that match it.",
    cusip_key(),
    *like(raw.auctions, "maturity_date"),
    number(
        "frn_issued_usd",
        "Face value sold at the FRN's auctions but for tests; NULL without the first one or a sale's size.",
    ),
    number("frn_bid_to_cover", "Bids over awards at the FRN's first auction.", "ratio"),
    text("note_cusip", "The two-year note that matures on the same day as the FRN."),
    number("note_issued_usd", "Face value sold at the matching two-year note's auction."),
    number("note_bid_to_cover", "Bids over awards at the matching two-year note's auction.", "ratio"),
    text("bill_cusip", "The 52-week bill that matures nearest to the FRN, within two weeks."),
    number("bill_issued_usd", "Face value sold at the matching 52-week bill's first auction."),
    number("bill_bid_to_cover", "Bids over awards at the matching 52-week bill's first auction.", "ratio"),
    dated_by=None,
)

floater_pair_premia = table(
    "floater_pair_premia",
    "How dear other issuers' floaters are against their fixed-rate notes. "
    "One row a day and pair in the floater_pairs setting: the stability premium of a user's own floater.",
    date_key(),
    cusip_key(),
    key(text("benchmark_cusip", "The fixed-rate security.")),
    *_replication(),
    caveat(),
)
