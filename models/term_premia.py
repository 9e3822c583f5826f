"""Each yield as expected short rates and a term premium, and the inputs of that estimate."""

from models.vocabulary import caveat, date_key, day, integer, key, number, plausible, table

term_premia = table(
    "term_premia",
    "How much of a yield is expected short rates, and how much is pay for risk. One row a day and tenor from "
    "1961: the zero yield on the Federal Reserve Board's curve, split by the model of Adrian, Crump and "
    "Moench. Rates are continuously compounded.",
    date_key(),
    key(integer("tenor_years", "The term of the zero-coupon yield, from 1 to 10.")),
    number(
        "fitted_yield_pct",
        "The model's zero yield, which is expected_rate_pct plus term_premium_pct. It is estimated on the "
        "whole sample, so its past changes as later months are loaded.",
    ),
    number(
        "expected_rate_pct",
        "The zero yield if risk earned nothing: about the mean short rate expected over the tenor. It is "
        "estimated on the whole sample, so its past changes as later months are loaded.",
    ),
    plausible(
        number(
            "term_premium_pct",
            "The zero yield less the short rates expected over the tenor, as the New York Fed computes it. It "
            "is estimated on the whole sample, so unlike other measures it has hindsight, and its past changes "
            "as later months are loaded. For a backtest, use as_known_term_premium_pct.",
        ),
        -5,
        10,
        spoils=("fitted_yield_pct", "expected_rate_pct"),
    ),
    plausible(
        number(
            "as_known_term_premium_pct",
            "The zero yield less the short rates expected over the tenor, estimated only on the months that "
            "had ended by the date. It begins in 1990, and loading later data never changes it.",
        ),
        -5,
        10,
    ),
    caveat(),
)

fed_curves = table(
    "internal.fed_curves",
    "One row a day: the parameters of the Federal Reserve Board's curve, unless they miss its own yields.",
    date_key(),
    number("beta0_pct", "The curve's level."),
    number("beta1_pct", "The curve's slope."),
    number("beta2_pct", "The size of the first hump."),
    number("beta3_pct", "The size of the second hump; zero before 1980."),
    number("tau1_years", "The decay of the slope and the first hump."),
    number("tau2_years", "The decay of the second hump; NULL if there is none."),
    number("longest_years", "The longest term with a published yield; NULL if there is none."),
    number("apart_bp", "The most by which the parameters miss a published yield of up to ten years."),
)
fed_curves.info["gaps_under"] = term_premia.name

fed_funds_months = table(
    "internal.fed_funds_months",
    "One row a month whose fed funds rate the term premia use.",
    key(day("month", "The first day of the month.")),
    number("rate_pct", "The month's mean effective fed funds rate."),
    dated_by="month",
)
