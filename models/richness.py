"""Richness of each security and across the market, and the event studies of it."""

from models import raw
from models.vocabulary import (
    PER_100,
    Column,
    caveat,
    cusip_key,
    date_key,
    day,
    integer,
    key,
    like,
    number,
    plausible,
    table,
    text,
)

_MEASURES = ("richness_bp", "credit_adjusted_richness_bp", "price_premium", "credit_adjusted_price_premium")

richness = table(
    "richness",
    "How dear each security is against swaps. "
    "One row a day and bill, note or bond with a month or more left, against the riskfree curve.",
    date_key(),
    cusip_key(),
    text("maturity_bucket", "bills, or for a note or bond its life left: 0-1y, 1-5y, 5-10y, 10-20y or 20-30y."),
    number("fair_price", "Clean price of the cash flows on the riskfree curve."),
    number("price_premium", "Market price less fair price.", PER_100),
    plausible(
        number(
            "richness_bp",
            "Yield on the riskfree curve of swaps less the market yield; positive when expensive.",
        ),
        -250,
        400,
        spoils="row",
    ),
    number(
        "credit_adjusted_fair_price",
        "Clean price on the riskfree curve with default insurance: the coupon less the CDS spread until "
        "default or maturity, and then par.",
    ),
    number("credit_adjusted_price_premium", "Market price less credit_adjusted_fair_price.", PER_100),
    number(
        "credit_adjusted_richness_bp",
        "Yield at the fair price with default insurance, less the market yield; NULL without a CDS quote of "
        "the last five business days.",
    ),
    text("curve_source", "What the day's riskfree curve was built from."),
    caveat(),
)

auction_premia = table(
    "auction_premia",
    "How dear each auction was against the riskfree curve. "
    "One row an auction of a bill, note or bond: what it was sold for above its fair value on that day.",
    key(*like(raw.auctions, "auction_date")),
    cusip_key(),
    *like(raw.auctions, "issue_date", "maturity_date", "price", "accepted_usd"),
    *like(richness, "maturity_bucket"),
    number("fair_price", "Clean price for the issue date, on the riskfree curve of the auction day's close."),
    number("price_premium", "Auction price less fair price.", PER_100),
    number("richness_bp", "Yield at the fair price less that at the auction price; positive when sold dear."),
    *like(richness, "credit_adjusted_fair_price"),
    number("credit_adjusted_price_premium", "Auction price less credit_adjusted_fair_price.", PER_100),
    number(
        "credit_adjusted_richness_bp", "Yield at credit_adjusted_fair_price less that at the auction price."
    ),
    number("premium_usd", "The price premium on the face value sold; negative if Treasury got less than fair."),
    number("credit_adjusted_premium_usd", "The credit-adjusted price premium on the face value sold."),
    caveat(),
    dated_by="auction_date",
)


def _dollars(counted: str) -> list[Column]:
    return [
        number("cheap_share_pct", f"The share of the measured {counted} that cost less than fair, by number."),
        number(
            "premium_usd", "Price premium times amount outstanding, over the securities whose amount is known."
        ),
        number(
            "credit_adjusted_premium_usd",
            "Credit-adjusted price premium times amount outstanding, where both are known.",
        ),
        number("outstanding_usd", "Face value of the measured securities whose amount is known."),
        number("coverage_pct", "The share of the measured securities whose amount is known, by number."),
        integer("security_count", "Securities whose richness is measured."),
    ]


richness_summary = table(
    "richness_summary",
    "How rich or cheap each part of the market is. "
    "One row a day and maturity bucket: richness on average, and in dollars. Means and medians are NULL if "
    "under 80% of the bucket is measured.",
    date_key(),
    key(*like(richness, "maturity_bucket")),
    number("richness_bp", "The bucket's mean yield at fair prices less market yield; positive when expensive."),
    number("credit_adjusted_richness_bp", "The bucket's mean richness with default insurance."),
    number("price_premium", "The bucket's mean of market price less fair price.", PER_100),
    number("credit_adjusted_price_premium", "The bucket's mean price premium with default insurance.", PER_100),
    *_dollars("securities"),
    number("median_richness_bp", "The bucket's median richness, which odd bonds do not move."),
    number("median_credit_adjusted_richness_bp", "The bucket's median richness with default insurance."),
    integer("bucket_count", "Securities known to be in the bucket, measured or not."),
    caveat(),
)

richness_market = table(
    "richness_market",
    "What the whole market's richness is worth in dollars. "
    "One row a day, over the securities that are measured. The cheap share is that of notes and bonds alone.",
    date_key(),
    *_dollars("notes and bonds"),
    number(
        "debt_coverage_pct", "outstanding_usd as a share of all bills, notes and bonds, which is market_usd."
    ),
    number(
        "market_usd",
        "All bills, notes and bonds in the last debt statement, if that is at most 62 days old. The premium "
        "is the whole market's only if outstanding_usd is near this.",
    ),
    caveat(),
)

richness_statistics = table(
    "richness_statistics",
    "How rich each part of the market has been over the whole sample. "
    "One row a measure and bucket: the distribution of the bucket's daily mean.",
    key(text("measure", f"{', '.join(_MEASURES)}.")),
    key(*like(richness, "maturity_bucket")),
    *(
        number(name, f"The {description} of the bucket's daily means.", "the measure's")
        for name, description in {
            "mean": "mean",
            "deviation": "sample standard deviation",
            "lowest": "least",
            "q1": "first quartile",
            "median": "median",
            "q3": "third quartile",
            "highest": "greatest",
        }.items()
    ),
    integer("day_count", "Days on which the bucket has a mean of the measure."),
    dated_by=None,
)

richness_correlations = table(
    "richness_correlations",
    "Whether parts of the market richen together. "
    "One row a pair of buckets: the correlation of monthly changes in their richness_bp. A month ends "
    "on its last measured day, which must be the 25th or later.",
    key(*like(richness, "maturity_bucket")),
    key(text("other_bucket", "The maturity bucket that maturity_bucket is compared with.")),
    number(
        "correlation",
        "Correlation of the two buckets' monthly changes in richness; NULL with under six.",
        "ratio",
    ),
    integer("month_count", "Months in which both buckets have a change in richness."),
    number(
        "credit_adjusted_correlation",
        "Correlation of the two buckets' monthly changes in credit-adjusted richness; NULL with under six.",
        "ratio",
    ),
    integer(
        "credit_adjusted_month_count", "Months in which both buckets have a change in credit-adjusted richness."
    ),
    dated_by=None,
)

richness_by_age = table(
    "richness_by_age",
    "How a note's richness fades as it ages. "
    "One row a tenor and month of age of the notes first sold at five or ten years.",
    key(integer("tenor_years", "The term at which the notes were first sold: 5 or 10.")),
    key(integer("age_months", "Whole months of 365.25 / 12 days since the first issue.", "months")),
    number("richness_bp", "Mean richness over all notes and days of that age; positive when expensive."),
    number("credit_adjusted_richness_bp", "Mean richness with default insurance at that age, where known."),
    integer("security_count", "Notes seen at that age."),
    integer("observation_count", "Days seen at that age, summed over the notes."),
    dated_by=None,
)

note_ages = table(
    "internal.note_ages",
    "One row a note first sold at five or ten years, and month of its age.",
    key(day("start_date", "The first day of that month of age.")),
    cusip_key(),
    *map(key, like(richness_by_age, "age_months")),
    *like(richness_by_age, "tenor_years", "observation_count"),
    number("total_bp", "The sum of its richness."),
    integer("known_count", "The days in that sum."),
    number("adjusted_total_bp", "The sum of its credit-adjusted richness."),
    integer("adjusted_count", "The days in that sum."),
    dated_by="start_date",
)

event_changes = table(
    "internal.event_changes",
    "One row a study, day and note or bond that is priced through its whole event window.",
    key(day("date", "The window's last day.")),
    key(text("study", "The event study, or a placebo by its months.")),
    cusip_key(),
    day("event_date", "Day zero."),
    key(
        integer(
            "event_day", "Market days from the first on which the life left is within the threshold.", "days"
        )
    ),
    number("change_bp", "The change in richness, less the mean change of the securities around it."),
    number("credit_adjusted_change_bp", "As change_bp, for credit-adjusted richness."),
)

event_studies = table(
    "event_studies",
    "Whether richness jumps when a note crosses a threshold of maturity. "
    "One row a study and day: market-adjusted richness around the day a note's life falls to a threshold.",
    key(
        text(
            "study",
            "richness_397_days, or richness_2_years and so on for 3, 4, 5, 7 and 10. "
            "With credit_adjusted_ in front, the same study of that measure.",
        )
    ),
    key(*like(event_changes, "event_day")),
    number("change_bp", "The events' mean change in richness on that day, less that of the notes around them."),
    number(
        "change_t_stat", "change_bp over its standard error, with events of one date as one cluster.", "ratio"
    ),
    number("cumulative_change_bp", "The sum of change_bp from the window's first day to this one."),
    number(
        "standard_error_bp",
        "The standard error of cumulative_change_bp, with events of one date as one cluster.",
    ),
    number("t_stat", "The cumulative change over its standard error.", "ratio"),
    integer("event_count", "Securities priced through the whole window."),
    number(
        "placebo_p_value",
        "The share of thresholds whose t_stat is as far from zero, among this one and up to 56 meaningless "
        "ones; NULL with under 19 of those. Judge by this, since t_stat is too bold.",
        "probability",
    ),
    dated_by=None,
)


relative_value = table(
    "relative_value",
    "Spreads to swaps, carry, roll-down and richness against its own past. "
    "One row a day and bill, note or bond with a month or more left. The horizon is 91 days.",
    date_key(),
    cusip_key(),
    number("z_spread_bp", "Continuously compounded spread over the riskfree curve; positive when cheap."),
    number("asset_swap_spread_bp", "Par asset-swap spread over SOFR, yearly, actual/360."),
    number("repo_rate_pct", "The financing rate: the riskfree curve's for 91 days, actual/360."),
    number("carry", "Interest earned less financing over 91 days; NULL if it matures by then.", PER_100),
    plausible(
        number(
            "carry_bp",
            "The rise in yield that 91 days of carry pay for; NULL with under six months left.",
        ),
        -400,
        400,
        spoils=("carry",),
    ),
    plausible(
        number(
            "roll_down_bp",
            "Fall in yield over 91 days along an unchanged treasury_spline; NULL with under six months left.",
        ),
        -300,
        300,
    ),
    number(
        "richness_z_score",
        "How far richness_bp lies above its own mean of the last 91 days; NULL with under 20 values.",
        "deviations",
    ),
    number(
        "richness_percentile",
        "The share of its earlier days, in the last 91, on which it was less rich.",
        "percent",
    ),
    caveat(),
)
