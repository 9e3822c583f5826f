"""Inflation-protected securities: their real yields and breakevens."""

from models import raw
from models.vocabulary import (
    PER_100,
    caveat,
    cusip_key,
    date_key,
    flag,
    key,
    number,
    plausible,
    table,
    text,
)

real_par_yields = raw.current_versions(
    raw.real_par_yields,
    "The constant-maturity yields of TIPS. One row a day and tenor of Treasury's published real par curve.",
)

tips_analytics = table(
    "tips_analytics",
    "Real yields, breakevens and risk. "
    "One row a day and priced TIPS. Prices, interest and risk are real: multiply by index_ratio for dollars.",
    date_key(),
    cusip_key(),
    number("remaining_years", "Time from the date to maturity, actual/365."),
    number("index_ratio", "A TIPS's reference CPI on the settlement date over its base CPI.", "ratio"),
    number("accrued_interest", "Real interest from the last coupon to settlement.", PER_100),
    number("invoice_price", "What a buyer pays: clean price plus accrued interest, times the index ratio."),
    number("real_yield_pct", "Street yield on the real price, semiannual."),
    number("modified_duration", "Relative fall of the dirty price for a unit rise in real yield.", "years"),
    number(
        "convexity", "Second derivative of the dirty price by real yield, over that price.", "years squared"
    ),
    number("dv01", "Fall in real price for a rise in real yield of one basis point.", PER_100),
    number("breakeven_pct", "The nominal par yield at a TIPS's maturity, less its real yield."),
    number(
        "seasonally_adjusted_real_yield_pct",
        "The real yield without the CPI's usual seasons. It is not checked against any outside figure.",
    ),
    flag("is_near_maturity", "Whether under a year is left, when known inflation makes real yields wild."),
    caveat(),
)

breakevens = table(
    "breakevens",
    "The inflation that the market expects, by constant maturity. "
    "One row a day and tenor: treasury_svensson against treasury_real.",
    date_key(),
    key(number("tenor_years", "Time from the date, actual/365.")),
    plausible(
        number("breakeven_pct", "The nominal less the real zero rate, continuously compounded."),
        -7,
        7,
        spoils="row",
    ),
    number(
        "forward_breakeven_pct",
        "The nominal less the real rate for the five years that start at the tenor. At 5 it is the 5y5y. "
        "NULL from 11 years, where bonds are too few.",
    ),
    number("inflation_swap_pct", "The zero-coupon swap rate, compounded yearly; splined between quotes."),
    number("mispricing_bp", "The real zero rate swapped to nominal, less the nominal one, compounded yearly."),
    caveat(),
)

tips_mispricing = table(
    "tips_mispricing",
    "How cheap TIPS are once their inflation is swapped away. "
    "One row a day and TIPS with a year or more left, against the note or bond that matures nearest.",
    date_key(),
    cusip_key(),
    text("treasury_cusip", "The matched note or bond, which matures within 31 days of the TIPS."),
    number(
        "swapped_yield_pct",
        "The yield of 100 of the TIPS's adjusted principal, once inflation swaps and STRIPS give it the coupon "
        "of the matched note or bond.",
    ),
    number("treasury_yield_pct", "The street yield of the matched note or bond."),
    plausible(
        number("mispricing_bp", "swapped_yield_pct less treasury_yield_pct; positive when the TIPS is cheap."),
        -150,
        400,
        spoils="row",
    ),
    caveat(),
)

real_residuals = table(
    "real_residuals",
    "Which TIPS are rich or cheap among TIPS. "
    "One row a day and TIPS with two years or more left, against a curve fitted to seasonally adjusted prices.",
    date_key(),
    cusip_key(),
    number(
        "residual_bp",
        "Real yield less that of a curve through TIPS, both without the CPI's seasons; positive when cheap.",
    ),
    caveat(),
)
