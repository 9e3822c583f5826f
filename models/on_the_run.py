"""What being on the run is worth, over the auction cycle."""

from models import market, richness
from models.vocabulary import (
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
    tenor_key,
    text,
)


def _tenor() -> Column:
    return key(*like(market.cycles, "tenor_years"))


repo_specialness = table(
    "repo_specialness",
    "How much cheaper a security is to finance than general collateral. "
    "One row a day and security whose specialness was observed. An absent one is unknown, not zero.",
    date_key(),
    cusip_key(),
    number(
        "specialness_bp",
        "The general repo rate less the special; or the lending fee less its minimum, 0 if nobody borrowed.",
    ),
    text("source", "special_repo, from a user's rates; or lending_fee, from the New York Fed."),
    flag("is_borrowed", "Whether anyone borrowed it from the New York Fed; NULL for a special repo rate."),
)

convenience_yields = table(
    "convenience_yields",
    "The on-the-run premium and its parts. "
    "One row a day and tenor: what the market pays for the newest issue over the one before.",
    date_key(),
    _tenor(),
    text("cusip", "The on-the-run issue."),
    text("old_cusip", "The first off-the-run issue."),
    number("yield_spread_bp", "The old issue's yield less the new one's; mostly the slope of the curve."),
    plausible(
        number(
            "convenience_yield_bp",
            "The old issue's residual from treasury_spline less the new one's; positive when the new is dear.",
        ),
        -50,
        100,
        spoils=("liquidity_part_bp",),
    ),
    number("riskfree_convenience_bp", "The new issue's richness_bp: its convenience over the riskfree curve."),
    day("next_issue_date", "The day the next issue takes its place."),
    text("next_issue_source", "announced; or expected, from the last cycles."),
    integer("days_left", "Calendar days until the next issue goes on the run.", "days"),
    number("specialness_bp", "The new issue's specialness on the day."),
    number(
        "expected_specialness_bp",
        "Mean specialness from the next market day to the next issue, if it moves as in the last year.",
    ),
    number(
        "theta",
        "The special repo rate over the general; NULL outside 0 to 1, or with a general rate under 0.25%.",
        "ratio",
    ),
    number(
        "theta_volatility",
        "The volatility of theta's log odds over the last year; the paper's 0.01 with under 20 daily moves.",
        "a year",
    ),
    number("model_premium_bp", "The model's yield premium if the day's specialness is expected to last."),
    number("auction_part_bp", "The yield value of the expected specialness."),
    number(
        "liquidity_part_bp", "The convenience yield less its auction part, the value of expected specialness."
    ),
    text("model", "tree; or spread, where theta means nothing and the spread itself is valued."),
    number("residual_bp", "The new issue's own residual from treasury_spline; negative when it is dear."),
    number("old_residual_bp", "The old issue's residual from treasury_spline; negative when it is dear."),
    number("coupon_gap_pct", "The new issue's coupon less the old one's. At 30 years it drives the premium."),
    number(
        "seasoned_premium_bp",
        "The yield that treasury_spline gives the new issue, less its own; positive when it is dear.",
    ),
    caveat(),
)

liquidity_parameters = table(
    "liquidity_parameters",
    "How the liquidity part of the on-the-run premium varies with duration. "
    "One row a day: gamma1 + gamma0 / duration, fitted to the liquidity parts of three or more tenors.",
    date_key(),
    number(
        "gamma0_bp", "The liquidity premium that is a fixed share of the price, in basis points of the price."
    ),
    number("gamma1_bp", "The liquidity premium that is the same in yield at every tenor."),
    integer("tenor_count", "Tenors in the fit."),
    caveat(),
)

benchmark_convenience = table(
    "benchmark_convenience",
    "What each benchmark yields below the riskfree curve. "
    "One row a day and benchmark, from the newest 3, 6 and 12-month bills to the 30-year bond.",
    date_key(),
    tenor_key(),
    number("tenor_years", "The benchmark's term at issue, in years."),
    text("cusip", "The newest issue of the tenor."),
    number(
        "convenience_bp",
        "The benchmark's yield on the riskfree curve less its market yield; positive when dear.",
    ),
    *like(richness.richness, "credit_adjusted_richness_bp"),
    caveat(),
)

auction_cycle = table(
    "auction_cycle",
    "How premia and specialness move from one new issue to the next. "
    "One row a measure, tenor, anchor and day: the on-the-run issue's measure across the cycles.",
    key(text("measure", "specialness or convenience_yield.")),
    _tenor(),
    key(text("event_anchor", "issue or announcement, of a new security.")),
    key(integer("event_day", "Market days from the nearest anchor.", "days")),
    number("mean_bp", "The mean of the measure on the event day, across cycles."),
    number("q1_bp", "The first quartile of the measure on the event day, across cycles."),
    number("median_bp", "The median of the measure on the event day, across cycles."),
    number("q3_bp", "The third quartile of the measure on the event day, across cycles."),
    number("standard_error_bp", "The mean's standard error; a 95% band is 1.96 of these. NULL for one cycle."),
    integer("cycle_count", "Cycles observed on the event day."),
    number("flat_f_stat", "Hotelling's test that four stretches of the cycle have one mean.", "ratio"),
    number("flat_p_value", "Small if the cycle is not flat; NULL with under five whole cycles.", "probability"),
    number(
        "borrowed_share_pct",
        "For specialness from lending fees, the share of cycles with the issue borrowed on the event day.",
    ),
    dated_by=None,
)
