"""Richness across the market, and the studies of it."""

from models import analytics, market
from models.declaring import (
    PER_100,
    Column,
    cusip_key,
    date_key,
    day,
    integer,
    key,
    key_names,
    like,
    number,
    table,
    text,
    view,
)

_MEASURES = ("richness_bp", "credit_adjusted_richness_bp", "price_premium", "credit_adjusted_price_premium")

outstanding = table(
    "outstanding",
    "One row a security and day on which its amount was stated or changed. It holds until the next row.",
    cusip_key(),
    date_key(),
    number("outstanding_usd", "Face value outstanding; NULL if a sale's size is unknown."),
    text("source", "debt_statement, with the sales since; or auctions, which know of no buybacks."),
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
    "One row a day and maturity bucket: simple means of richness, and its dollar value.",
    date_key(),
    key(*like(analytics.richness, "maturity_bucket")),
    *like(analytics.richness, *_MEASURES),
    *_dollars(),
)

richness_market = table(
    "richness_market",
    "One row a day, over all buckets. The cheap share is that of notes and bonds alone.",
    date_key(),
    *_dollars(),
    number(
        "debt_coverage_pct", "The known amounts over all bills, notes and bonds in the last debt statement."
    ),
)

richness_statistics = table(
    "richness_statistics",
    "One row a measure and bucket: the distribution of the bucket's daily mean.",
    key(text("measure", f"{', '.join(_MEASURES)}.")),
    key(*like(analytics.richness, "maturity_bucket")),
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
    key(*like(analytics.richness, "maturity_bucket")),
    key(text("other_bucket", "The other bucket.")),
    number("correlation", "From -1 to 1; NULL with under six months.", "ratio"),
    integer("month_count", "Monthly changes."),
    dated_by=None,
)

richness_by_age = table(
    "richness_by_age",
    "One row a tenor and month of age of the notes first sold at five or ten years.",
    key(integer("tenor_years", "5 or 10.")),
    key(integer("age_months", "Whole months since issue.", "months")),
    *like(analytics.richness, "richness_bp", "credit_adjusted_richness_bp"),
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

security_months = table(
    "internal.security_months",
    "One row a note or bond and month's last market day.",
    date_key(),
    cusip_key(),
    *like(analytics.richness, "richness_bp", "credit_adjusted_richness_bp"),
    number("richness_change_bp", "The change since the month before."),
    *like(market.securities, "coupon_pct"),
    *like(analytics.bond_analytics, "remaining_years"),
    number("previous_outstanding_usd", "The amount at the end of the month before."),
    number("reopened_usd", "What reopenings have added since."),
)

relative_value = table(
    "relative_value",
    "One row a day and bill, note or bond with a month or more left. The horizon is 91 days.",
    date_key(),
    cusip_key(),
    number("z_spread_bp", "Continuously compounded spread over the riskfree curve; positive when cheap."),
    number("asset_swap_spread_bp", "Par asset-swap spread over SOFR, yearly, actual/360."),
    number("repo_rate_pct", "The financing rate: the last overnight SOFR, else TGCR."),
    number("carry", "Interest earned less financing; NULL if it matures within the horizon.", PER_100),
    number("carry_bp", "Forward yield less yield: the rise that the carry pays for."),
    number(
        "roll_down_bp", "Fall in yield along an unchanged treasury_spline; NULL with under six months left."
    ),
    number(
        "richness_z_score", "richness_bp among its own of the last 91 days; NULL with under 20.", "deviations"
    ),
    number("richness_percentile", "How many of those earlier days were less rich.", "percent"),
)

event_changes = table(
    "internal.event_changes",
    "One row a study, day and note or bond that is priced through its whole event window.",
    key(day("date", "The window's last day.")),
    key(text("study", "The event study.")),
    cusip_key(),
    day("event_date", "Day zero."),
    key(integer("event_day", "Market days from day zero.", "days")),
    number("change_bp", "The change in richness, less the mean change of the securities around it."),
)

event_studies = table(
    "event_studies",
    "One row a study and day: market-adjusted richness around the day a note's life falls to a threshold.",
    key(text("study", "richness_397_days, or richness_2_years and so on for 3, 4, 5, 7 and 10.")),
    key(*like(event_changes, "event_day")),
    number("change_bp", "The mean change on that day."),
    number("change_t_stat", "Its t-statistic.", "ratio"),
    number("cumulative_change_bp", "The mean change since the window opened."),
    number("standard_error_bp", "The standard error of that, with events of one date as one cluster."),
    number("t_stat", "The cumulative change over its standard error.", "ratio"),
    integer("event_count", "Securities priced through the whole window."),
    dated_by=None,
)

regressions = table(
    "regressions",
    "One row a study, dependent variable and regressor: least squares with Newey-West errors.",
    key(text("study", "A built-in study, or one from the regressions setting.")),
    key(text("dependent", "What is explained.")),
    key(text("regressor", "What explains it; constant is the intercept.")),
    number("coefficient", "The estimate.", "the dependent's, for one of the regressor's"),
    number("standard_error", "Its Newey-West standard error.", "the coefficient's"),
    number("t_stat", "The one over the other.", "ratio"),
    number("p_value", "Two-sided.", "probability"),
    number("adj_r2", "The regression's adjusted R-squared.", "ratio"),
    integer("observation_count", "Its observations."),
    day("first_date", "The first of them."),
    day("last_date", "The last."),
    text("missing_regressors", "Those of the study that were left out; meta.gaps says why."),
    dated_by=None,
)

panel_regressions = table(
    "internal.panel_regressions",
    "The rows of regressions whose sample is security_months.",
    *map(key, like(regressions, *key_names(regressions))),
    *like(regressions, *(column.name for column in regressions.columns if not column.info.get("key"))),
    dated_by=None,
)
panel_regressions.info["gaps_under"] = regressions.name


def _variable_columns() -> tuple[Column, ...]:
    return (
        date_key(),
        key(text("name", "The variable.")),
        number("value", "Its value.", "that of the column it comes from"),
    )


measures = view(
    "internal.measures", "One row a day and variable that is not a loaded series.", *_variable_columns()
)
regression_variables = view(
    "regression_variables", "One row a day and variable that a regression can name.", *_variable_columns()
)
study_measures = table("internal.study_measures", "The measures that some study names.", *_variable_columns())
panel_variables = table(
    "internal.panel_variables",
    "One row a date of security_months and variable that one of its studies names.",
    *_variable_columns(),
)
