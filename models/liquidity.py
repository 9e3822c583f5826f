"""Liquidity, STRIPS and the exchange facility, after Bennett, Garbade and Kambhu."""

from models import market
from models.vocabulary import (
    PER_100,
    caveat,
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
    "How liquid the market is. One row a day: how far prices stray from one curve.",
    date_key(),
    number("median_abs_error_bp", "The median absolute residual of the notes and bonds in treasury_spline."),
    plausible(
        number(
            "noise_bp",
            "Root mean square of the fitted bonds' residuals at 1 to 10 years, capped at six times the median.",
        ),
        0,
        40,
    ),
    plausible(
        number(
            "bill_note_spread_bp",
            "Median simple yield of notes and bonds with 1 to 6 months left, over bills paid within 3 days.",
        ),
        -100,
        200,
    ),
    integer("security_count", "Notes and bonds that treasury_spline was fitted to."),
    caveat(),
)

bill_yield_gaps = table(
    "bill_yield_gaps",
    "How far each bill's yield lies from its neighbours'. "
    "One row a day and bill that has a bill on either side.",
    date_key(),
    cusip_key(),
    *like(market.securities, "maturity_date"),
    number("yield_pct", "The bill's investment rate."),
    number("neighbour_yield_pct", "The yield at its maturity on the line between the bills on either side."),
    number("gap_bp", "The bill's yield less the line between its neighbours; negative when it is dear."),
    flag("is_month_end", "Whether it is the last to mature in a month, and does so in its last week."),
    flag("is_quarter_end", "Whether it is the month-end bill of March, June, September or December."),
    caveat(),
)

strips = table(
    "strips",
    "The yields of zero-coupon STRIPS. One row a day and priced STRIPS.",
    date_key(),
    cusip_key(),
    *like(market.securities, "strip_type", "parent_cusip", "maturity_date"),
    *like(market.prices, "clean_price"),
    number("yield_pct", "Street yield, semiannual."),
    number("gap_bp", "For principal STRIPS, the yield less that of the interest STRIPS due with it."),
    number("yield_range_bp", "Highest less lowest yield among the STRIPS due that day; NULL if it is alone."),
    caveat(),
)

bond_strips = table(
    "bond_strips",
    "Whether a bond is worth more whole or as STRIPS. "
    "One row a day and note or bond whose maturity has a priced STRIPS. Same-day settlements are left out.",
    date_key(),
    cusip_key(),
    number("dirty_price", "The note's or bond's clean price plus accrued interest."),
    number("strips_price", "The sum of the note's or bond's payments at STRIPS prices."),
    number("price_gap", "The bond's dirty price less that of its STRIPS; positive when it is dearer.", PER_100),
    number("yield_gap_bp", "The yield at the STRIPS' price less the bond's."),
    flag(
        "has_own_principal",
        "Whether its own principal STRIPS is priced; if not, another of that day stands in.",
    ),
    integer("interpolated_count", "Payments valued between two STRIPS, for want of their own."),
    caveat(),
)

exchange_triplets = table(
    "exchange_triplets",
    "Where a facility for exchanging STRIPS would be used. "
    "One row a day and evenly spaced three bills or STRIPS whose middle yield is outside the facility's band.",
    date_key(),
    cusip_key(),
    key(text("shorter_cusip", "The bill or STRIPS that matures before the middle one.")),
    text("longer_cusip", "The bill or STRIPS that matures after the middle one."),
    number("yield_pct", "The middle security's yield: simple, actual/365, under 183 days, else semiannual."),
    number("gap_bp", "The middle security's yield less the mean of the shorter's and the longer's."),
    number("band_bp", "The exchange facility's fee, within which it would keep the middle yield's gap."),
    text("receive", "What it pays to receive: middle, if that security is dear; else wings, the other two."),
    number("payment_usd", "Cash due to Treasury on the exchange that pays, for $2,000 of face value."),
    caveat(),
)
