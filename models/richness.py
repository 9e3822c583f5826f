"""Richness of each security and across the market, and the event studies of it."""

from models import raw
from models.vocabulary import (
    PER_100,
    Column,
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
    "One row a day and bill, note or bond with a month or more left, against the riskfree curve.",
    date_key(),
    cusip_key(),
    text("maturity_bucket", "bills, 0-1y, 1-5y, 5-10y, 10-20y or 20-30y."),
    number("fair_price", "Clean price of the cash flows on the riskfree curve."),
    number("price_premium", "Market price less fair price.", PER_100),
    plausible(
        number("richness_bp", "Yield at the fair price less the market yield; positive when expensive."),
        -250,
        400,
    ),
    number("credit_adjusted_fair_price", "Clean price of the security with default insurance."),
    number("credit_adjusted_price_premium", "Market price less that price.", PER_100),
    number(
        "credit_adjusted_richness_bp", "Yield at that price less the market yield; NULL without recent CDS."
    ),
    text("curve_source", "What the day's riskfree curve was built from."),
)

auction_premia = table(
    "auction_premia",
    "One row an auction of a bill, note or bond: what it was sold for above its fair value on that day.",
    key(*like(raw.auctions, "auction_date")),
    cusip_key(),
    *like(raw.auctions, "issue_date", "maturity_date", "price", "accepted_usd"),
    *like(richness, "maturity_bucket", "fair_price", "price_premium", "richness_bp"),
    *like(
        richness, "credit_adjusted_fair_price", "credit_adjusted_price_premium", "credit_adjusted_richness_bp"
    ),
    number("premium_usd", "The price premium on the face value sold; negative if Treasury got less than fair."),
    number("credit_adjusted_premium_usd", "The same with the credit adjustment."),
    dated_by="auction_date",
)


def _dollars() -> list[Column]:
    return [
        number("cheap_share_pct", "Securities priced below fair value, by number."),
        number(
            "premium_usd", "Price premium times amount outstanding, over the securities whose amount is known."
        ),
        number("credit_adjusted_premium_usd", "The same with the credit adjustment."),
        number("outstanding_usd", "The known amounts."),
        number("coverage_pct", "Securities whose amount is known, by number."),
        integer("security_count", "Securities measured."),
    ]


richness_summary = table(
    "richness_summary",
    "One row a day and maturity bucket: richness on average, and in dollars. Means and medians are NULL if "
    "under 80% of the bucket is measured.",
    date_key(),
    key(*like(richness, "maturity_bucket")),
    *like(richness, *_MEASURES),
    *_dollars(),
    number("median_richness_bp", "The median, which odd bonds do not move."),
    number("median_credit_adjusted_richness_bp", "The same with the credit adjustment."),
    integer("bucket_count", "Securities known to be in the bucket, measured or not."),
)

richness_market = table(
    "richness_market",
    "One row a day, over the securities that are measured. The cheap share is that of notes and bonds alone.",
    date_key(),
    *_dollars(),
    number(
        "debt_coverage_pct", "The known amounts over all bills, notes and bonds in the last debt statement."
    ),
    number("market_usd", "All those. The premium is the whole market's only if outstanding_usd is near this."),
)

richness_statistics = table(
    "richness_statistics",
    "One row a measure and bucket: the distribution of the bucket's daily mean.",
    key(text("measure", f"{', '.join(_MEASURES)}.")),
    key(*like(richness, "maturity_bucket")),
    *(
        number(name, description, "the measure's")
        for name, description in {
            "mean": "The mean.",
            "deviation": "The standard deviation.",
            "lowest": "The least.",
            "q1": "The first quartile.",
            "median": "The median.",
            "q3": "The third quartile.",
            "highest": "The greatest.",
        }.items()
    ),
    integer("day_count", "Days."),
    dated_by=None,
)

richness_correlations = table(
    "richness_correlations",
    "One row a pair of buckets: the correlation of monthly changes in their richness_bp.",
    key(*like(richness, "maturity_bucket")),
    key(text("other_bucket", "The other bucket.")),
    number("correlation", "From -1 to 1; NULL with under six months.", "ratio"),
    integer("month_count", "Monthly changes."),
    number("credit_adjusted_correlation", "The same for credit_adjusted_richness_bp.", "ratio"),
    integer("credit_adjusted_month_count", "Its monthly changes."),
    dated_by=None,
)

richness_by_age = table(
    "richness_by_age",
    "One row a tenor and month of age of the notes first sold at five or ten years.",
    key(integer("tenor_years", "5 or 10.")),
    key(integer("age_months", "Whole months since issue.", "months")),
    *like(richness, "richness_bp", "credit_adjusted_richness_bp"),
    integer("security_count", "Notes seen at that age."),
    integer("observation_count", "Their days."),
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
    key(integer("event_day", "Market days from day zero.", "days")),
    number("change_bp", "The change in richness, less the mean change of the securities around it."),
    number("credit_adjusted_change_bp", "The same with the credit adjustment."),
)

event_studies = table(
    "event_studies",
    "One row a study and day: market-adjusted richness around the day a note's life falls to a threshold.",
    key(
        text(
            "study",
            "richness_397_days, or richness_2_years and so on for 3, 4, 5, 7 and 10. "
            "With credit_adjusted_ in front, the same study of that measure.",
        )
    ),
    key(*like(event_changes, "event_day")),
    number("change_bp", "The mean change on that day."),
    number("change_t_stat", "Its t-statistic.", "ratio"),
    number("cumulative_change_bp", "The mean change since the window opened."),
    number("standard_error_bp", "The standard error of that, with events of one date as one cluster."),
    number("t_stat", "The cumulative change over its standard error.", "ratio"),
    integer("event_count", "Securities priced through the whole window."),
    number(
        "placebo_p_value",
        "How often a meaningless threshold gives a t_stat as large. Judge by this, since t_stat is too bold.",
        "probability",
    ),
    dated_by=None,
)
