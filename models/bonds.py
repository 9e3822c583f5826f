"""Each bill, note and bond on each day: yield and risk."""

from models.vocabulary import (
    PER_100,
    caveat,
    cusip_key,
    date_key,
    flag,
    number,
    table,
)

bond_analytics = table(
    "bond_analytics",
    "Yield, duration and risk at the day's price. "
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
