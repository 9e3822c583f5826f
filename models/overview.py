"""The views that join every subject's measures, one row a security and day."""

from models import bonds, curves, debt, frns, market, returns, richness, tips
from models.vocabulary import (
    PER_100,
    Column,
    caveat,
    cusip_key,
    date_key,
    flag,
    integer,
    like,
    number,
    text,
    view,
)


def _security_day() -> list[Column]:
    return [
        date_key(),
        cusip_key(),
        *like(market.securities, "security_type", "coupon_pct", "spread_bp", "issue_date", "maturity_date"),
        *like(bonds.bond_analytics, "remaining_years"),
        *like(market.prices, "clean_price", "settlement_date", "source", "is_provisional"),
        *like(bonds.bond_analytics, "accrued_interest", "yield_pct", "modified_duration", "convexity", "dv01"),
        *like(
            richness.richness, "maturity_bucket", "richness_bp", "credit_adjusted_richness_bp", "curve_source"
        ),
        *like(curves.curve_residuals, "residual_bp"),
        *like(
            richness.relative_value,
            "z_spread_bp",
            "asset_swap_spread_bp",
            "carry_bp",
            "roll_down_bp",
            "richness_z_score",
        ),
        *like(frns.frn_spreads, "discount_margin_bp", "excess_spread_bp"),
        integer(
            "run_tenor_years",
            "The tenor, such as 10 years, in which the security is one of the four newest issues.",
        ),
        integer(
            "run_rank",
            "0 for the newest note or bond of its tenor, 1 for the one before, and so on to 3. "
            "NULL for older ones, and for bills, FRNs and TIPS.",
            "rank",
        ),
        *like(market.securities, "label"),
        *like(tips.tips_analytics, "index_ratio", "real_yield_pct", "breakeven_pct"),
        flag(
            "is_near_maturity",
            "Whether so little time is left that its yield or spread says little: a year for bonds and TIPS, "
            "91 days for notes and STRIPS, 60 for FRNs and 7 for bills. It is never NULL.",
        ),
        number("real_duration", "For TIPS, modified duration by the real yield.", "years"),
        number("real_dv01", "For TIPS, the fall in real price for a basis point of real yield.", PER_100),
        text(
            "futures_contract",
            "The front futures contract that the security is deliverable into: the next not yet in its month.",
        ),
        flag(
            "is_cheapest",
            "Whether it is the cheapest to deliver into futures_contract; NULL without futures prices.",
        ),
        *like(debt.free_float, "float_usd", "fed_share_pct"),
        number(
            "real_residual_bp",
            "For TIPS, the real yield less a fitted curve's, both without seasons; positive when cheap.",
        ),
        *like(bonds.bond_analytics, "discount_rate_pct"),
        caveat(),
        *like(returns.security_returns, "return_pct"),
        text("return_caveat", "Why return_pct must be used with care, in plain words; NULL if it is sound."),
    ]


security_days = view(
    "security_days",
    "The place to start, since it joins most other tables. "
    "One row a priced security and day, with its terms and every measure.",
    *_security_day(),
)


latest_securities = view(
    "latest_securities",
    "The market as it last closed. One row a security, with the columns of security_days.",
    *_security_day(),
)
