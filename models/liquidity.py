"""Liquidity, STRIPS and the exchange facility, after Bennett, Garbade and Kambhu."""

from models import market
from models.vocabulary import (
    PER_100,
    cusip_key,
    date_key,
    flag,
    integer,
    key,
    like,
    number,
    plausible,
    table,
    text,
)

liquidity = table(
    "liquidity",
    "One row a day: how far prices stray from one curve.",
    date_key(),
    number("median_abs_error_bp", "The median absolute residual of the notes and bonds in treasury_spline."),
    plausible(
        number(
            "noise_bp", "The root mean square of those at 1 to 10 years, each capped at six times their median."
        ),
        0,
        40,
    ),
    plausible(
        number(
            "bill_note_spread_bp", "The median yield of notes with one payment left over bills due with them."
        ),
        -100,
        200,
    ),
    integer("security_count", "Notes and bonds in the fit."),
)

bill_yield_gaps = table(
    "bill_yield_gaps",
    "One row a day and bill that has a bill on either side.",
    date_key(),
    cusip_key(),
    *like(market.securities, "maturity_date"),
    number("yield_pct", "Its investment rate."),
    number("neighbour_yield_pct", "The line between its two neighbours' yields, at its maturity."),
    number("gap_bp", "The one less the other; negative when the bill is dear."),
    flag("is_month_end", "Whether it is the last to mature in a month, and does so in its last week."),
    flag("is_quarter_end", "Whether that month ends a quarter."),
)

strips = table(
    "strips",
    "One row a day and priced STRIPS.",
    date_key(),
    cusip_key(),
    *like(market.securities, "strip_type", "parent_cusip", "maturity_date"),
    *like(market.prices, "clean_price"),
    number("yield_pct", "Street yield, semiannual."),
    number("gap_bp", "For principal STRIPS, the yield less that of the interest STRIPS due with it."),
    number("yield_range_bp", "Highest less lowest yield among the STRIPS due that day; NULL if it is alone."),
)

bond_strips = table(
    "bond_strips",
    "One row a day and note or bond whose maturity has a priced STRIPS.",
    date_key(),
    cusip_key(),
    number("dirty_price", "The bond's."),
    number("strips_price", "The sum of its payments at STRIPS prices."),
    number("price_gap", "The one less the other; positive when the bond is the dearer.", PER_100),
    number("yield_gap_bp", "The yield at the STRIPS' price less the bond's."),
    flag(
        "has_own_principal",
        "Whether its own principal STRIPS is priced; if not, another of that day stands in.",
    ),
    integer("interpolated_count", "Payments valued between two STRIPS, for want of their own."),
)

exchange_triplets = table(
    "exchange_triplets",
    "One row a day and evenly spaced three bills or STRIPS whose middle yield is outside the facility's band.",
    date_key(),
    cusip_key(),
    key(text("shorter_cusip", "The one that matures before it.")),
    text("longer_cusip", "The one that matures after it."),
    number("yield_pct", "The middle one's yield, by the paper's convention."),
    number("gap_bp", "That less the mean of the other two."),
    number("band_bp", "The fee, within which the facility would keep the gap."),
    text("receive", "The exchange that pays: middle, if that one is dear; else wings."),
    number("payment_usd", "Due to Treasury on that exchange, for $2,000 of face value."),
)
