"""Each bill, note and bond on each day: yield, risk and relative value, and the views that join them."""

from models import debt, frns, market, richness, tips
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
    plausible,
    table,
    text,
    view,
)

bond_analytics = table(
    "bond_analytics",
    "One row a day and priced bill, note, bond or STRIPS. TIPS, FRNs and callable bonds are left out.",
    date_key(),
    cusip_key(),
    number("remaining_years", "Time from the date to maturity, actual/365."),
    number("accrued_interest", "Interest from the last coupon to settlement, actual/actual.", PER_100),
    number("dirty_price", "Clean price plus accrued interest."),
    number("yield_pct", "Street yield, semiannual; for bills, the investment rate."),
    number("modified_duration", "Relative fall of the dirty price for a unit rise in yield.", "years"),
    number("convexity", "Second derivative of the dirty price by yield, over that price.", "years squared"),
    number("dv01", "Fall in price for a rise in yield of one basis point.", PER_100),
    number(
        "discount_rate_pct", "For a bill, the rate by which it is quoted: its discount from par, actual/360."
    ),
    flag(
        "is_near_maturity",
        "Whether a tick of price moves its yield far: in the last year of a bond, the last 91 days of a note "
        "or STRIPS, and the last 7 of a bill.",
    ),
    caveat(),
)

curve_residuals = table(
    "curve_residuals",
    "One row a day and note or bond, against the treasury_spline curve.",
    date_key(),
    cusip_key(),
    number("fitted_price", "Clean price of the cash flows on treasury_spline."),
    number("fitted_yield_pct", "Street yield at fitted_price."),
    number("residual_bp", "Market yield less the yield on treasury_spline; positive when cheap."),
    number("svensson_residual_bp", "Market yield less the yield on treasury_svensson; positive when cheap."),
    flag("is_in_fit", "Whether the curves were fitted to it. Under three months, residuals are mostly noise."),
    caveat(),
)

relative_value = table(
    "relative_value",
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


def _security_day() -> list[Column]:
    return [
        date_key(),
        cusip_key(),
        *like(market.securities, "security_type", "coupon_pct", "spread_bp", "issue_date", "maturity_date"),
        *like(bond_analytics, "remaining_years"),
        *like(market.prices, "clean_price", "settlement_date", "source", "is_provisional"),
        *like(bond_analytics, "accrued_interest", "yield_pct", "modified_duration", "convexity", "dv01"),
        *like(
            richness.richness, "maturity_bucket", "richness_bp", "credit_adjusted_richness_bp", "curve_source"
        ),
        *like(curve_residuals, "residual_bp"),
        *like(
            relative_value,
            "z_spread_bp",
            "asset_swap_spread_bp",
            "carry_bp",
            "roll_down_bp",
            "richness_z_score",
        ),
        *like(frns.frn_spreads, "discount_margin_bp", "excess_spread_bp"),
        integer("run_tenor_years", "The tenor in which it is one of the four newest issues."),
        integer("run_rank", "0 is on the run, down to 3; NULL for older issues.", "rank"),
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
            "The front contract that it is deliverable into: the next whose month has not begun.",
        ),
        flag(
            "is_cheapest",
            "Whether it is the cheapest to deliver into futures_contract; NULL without futures prices.",
        ),
        *like(debt.free_float, "float_usd", "fed_share_pct"),
        number("real_residual_bp", "For TIPS, market less fitted real yield; positive when cheap."),
        *like(bond_analytics, "discount_rate_pct"),
        caveat(),
    ]


security_days = view(
    "security_days", "One row a priced security and day, with its terms and every measure.", *_security_day()
)
latest_securities = view("latest_securities", "security_days on the latest_day.", *_security_day())
