"""Discount and credit curves."""

import sqlalchemy as sa

from models.vocabulary import (
    Column,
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
    tenor_key,
    text,
    view,
)

_ZERO_RATE = "Zero-coupon rate, continuously compounded, actual/365."
_FORWARD_RATE = "Instantaneous forward rate, continuously compounded."


# Of a nominal curve, and of the real one, whose first months no TIPS holds.
_RATES_PCT = ((-5, 30), (-15, 30))


def _rates() -> list[Column]:
    return [number("zero_rate_pct", _ZERO_RATE), number("forward_rate_pct", _FORWARD_RATE)]


def _source() -> Column:
    return text("source", "What the curve was built from. Ends in _carried if the quotes are an earlier day's.")


def _nodes(curve: str) -> sa.Table:
    nodes = table(
        f"internal.{curve}_nodes",
        f"One row a day and node of the {curve} curve, which these give exactly.",
        date_key(),
        key(number("years", "Time from the date, actual/365.")),
        *(plausible(column, *_RATES_PCT[curve == "treasury_real"], spoils="day") for column in _rates()),
        _source(),
        caveat(),
    )
    nodes.info.update(gaps_under="discount_curves", curve=curve)  # where users miss the rows
    return nodes


NODES = {
    curve: _nodes(curve)
    for curve in ("riskfree", "treasury_par", "treasury_spline", "treasury_svensson", "treasury_real")
}

discount_curves = table(
    "discount_curves",
    "Zero rates, forward rates and discount factors. "
    "One row a day, curve and tenor, as far as the curve's inputs reach.",
    date_key(),
    key(text("curve", f"One of {', '.join(NODES)}.")),
    key(number("tenor_years", "Time from the date, actual/365.")),
    number("discount_factor", "Value on the date of 1 paid at the tenor.", "ratio"),
    *_rates(),
    number("par_yield_pct", "Simple to six months, then the coupon of a semiannual bond at par."),
    _source(),
    caveat(),
)

svensson_parameters = table(
    "svensson_parameters",
    "For computing the fitted Svensson curve elsewhere. "
    "One row a day: the six parameters of treasury_svensson, in the form that the Federal Reserve uses.",
    date_key(),
    number("beta0_pct", "The level: the rate that the curve tends to at long terms."),
    number("beta1_pct", "The slope: the rate at a term of zero less the level."),
    number("beta2_pct", "The size of the first hump in forward rates, which peaks at tau1_years."),
    number("beta3_pct", "The size of the second hump in forward rates, which peaks at tau2_years."),
    number("tau1_years", "The decay of the slope and the first hump, from 0.15 to 5."),
    number("tau2_years", "The decay of the second hump, from 7.5 to 18."),
    number("shortest_years", "The shortest time to the last payment among the notes and bonds fitted."),
    number("longest_years", "The longest time to the last payment among the notes and bonds fitted."),
    plausible(
        number("rmse_bp", "Root mean square yield error of the notes and bonds fitted."), 0, 50, spoils="row"
    ),
    _source(),
    caveat(),
)

curve_nodes = view(
    "curve_nodes",
    "The exact form of every curve, which the SQL macros read. "
    "One row a day, curve and node. Minus the log discount factor is the cubic with these values and slopes.",
    date_key(),
    key(*like(discount_curves, "curve")),
    key(*like(NODES["riskfree"], "years")),
    *_rates(),
    _source(),
    caveat(),
)

credit_curves = table(
    "credit_curves",
    "The chance of a U.S. default. One row a day and tenor of the default risk that CDS spreads imply.",
    date_key(),
    key(number("tenor_years", "Time from the date, actual/365.")),
    number("hazard_rate_pct", "Yearly default intensity from the previous tenor to this one."),
    number("survival_probability", "Chance of no default by the tenor.", "probability"),
    number("spread_bp", "CDS spread: linear between quotes and flat outside them."),
    flag("is_floored", "Whether the quotes implied a negative hazard rate, which was set to zero."),
    text("discount_curve", "riskfree, or treasury_par on a day without it."),
    caveat(),
)

fed_funds_basis = table(
    "internal.fed_funds_basis",
    "One row a day and tenor with sound quotes of both fed funds and SOFR swaps.",
    date_key(),
    key(number("tenor_years", "The swaps' term.")),
    number("rate_pct", "The fed funds rate less the SOFR rate, as the median of the last ten days."),
)

swap_rate_statistics = table(
    "swap_rate_statistics",
    "How high and how variable swap rates have been. "
    "One row a tenor: the distribution of the daily par swap rate on the riskfree curve.",
    tenor_key(),
    number("tenor_years", "The swap's term, in years."),
    number("mean_pct", "The mean of the daily par swap rate, paid yearly on actual/360."),
    number("deviation_pct", "The sample standard deviation of the daily par swap rate."),
    number("lowest_pct", "The lowest daily par swap rate."),
    number("q1_pct", "The first quartile of the daily par swap rate."),
    number("median_pct", "The median of the daily par swap rate."),
    number("q3_pct", "The third quartile of the daily par swap rate."),
    number("highest_pct", "The highest daily par swap rate."),
    integer("day_count", "Days on which the riskfree curve reaches every payment of the swap."),
    dated_by=None,
)


curve_residuals = table(
    "curve_residuals",
    "Which notes and bonds are rich or cheap among Treasuries. "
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

# Fed funds swaps over the riskfree curve in Treasury Richness. It serves until the two have been seen together.
PAPERS_FED_FUNDS_SPREAD_BP = 4.5


swap_spreads = table(
    "swap_spreads",
    "What SOFR swaps pay over Treasuries. One row a day and tenor, from a year on, that has both quotes.",
    date_key(),
    key(number("tenor_years", "The term of the swap and of the par yield.")),
    plausible(
        number("swap_spread_bp", "The SOFR swap rate less Treasury's par yield, each in its own convention."),
        -300,
        300,
        spoils="row",
    ),
    number("swap_rate_pct", "The SOFR swap's fixed rate, paid yearly, actual/360."),
    number("par_yield_pct", "Treasury's published par yield, semiannual."),
    caveat(),
)
