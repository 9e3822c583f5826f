"""Views that join what people always join."""

from models import analytics, frns, market, studies
from models.declaring import Column, cusip_key, date_key, flag, integer, like, view


def _security_day() -> list[Column]:
    return [
        date_key(),
        cusip_key(),
        *like(market.securities, "security_type", "coupon_pct", "spread_bp", "issue_date", "maturity_date"),
        *like(analytics.bond_analytics, "remaining_years"),
        *like(market.prices, "clean_price", "settlement_date", "source", "is_provisional"),
        *like(
            analytics.bond_analytics, "accrued_interest", "yield_pct", "modified_duration", "convexity", "dv01"
        ),
        *like(
            analytics.richness, "maturity_bucket", "richness_bp", "credit_adjusted_richness_bp", "curve_source"
        ),
        *like(analytics.curve_residuals, "residual_bp"),
        *like(
            studies.relative_value,
            "z_spread_bp",
            "asset_swap_spread_bp",
            "carry_bp",
            "roll_down_bp",
            "richness_z_score",
        ),
        *like(frns.frn_spreads, "discount_margin_bp", "excess_spread_bp"),
        integer("run_tenor_years", "The tenor in which it is one of the four newest issues."),
        integer("run_rank", "0 is on the run, down to 3; NULL for older issues.", "rank"),
    ]


priced_days = view(
    "priced_days",
    "One row a day that has prices.",
    date_key(),
    integer("security_count", "Securities priced, STRIPS not counted."),
    flag("is_broad", "Whether that is at least half of the most on any of the last 250 priced days."),
)
latest_day = view(
    "latest_day",
    "One row: the last broadly priced day. A few prices of a later day do not move it.",
    date_key(),
)
security_days = view(
    "security_days", "One row a priced security and day, with its terms and every measure.", *_security_day()
)
latest_securities = view("latest_securities", "security_days on the latest_day.", *_security_day())
