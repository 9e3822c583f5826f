"""The regressions, and the samples and variables that they use."""

from models import bonds, curves, debt, market, richness
from models.vocabulary import (
    Column,
    cusip_key,
    date_key,
    day,
    flag,
    integer,
    key,
    key_names,
    like,
    number,
    table,
    text,
    view,
)

security_months = table(
    "internal.security_months",
    "One row a note or bond and month's last market day.",
    date_key(),
    cusip_key(),
    *like(richness.richness, "richness_bp", "credit_adjusted_richness_bp"),
    number("richness_change_bp", "The change in richness since the month before."),
    *like(market.securities, "coupon_pct"),
    *like(bonds.bond_analytics, "remaining_years"),
    number("previous_outstanding_usd", "The amount at the end of the month before."),
    number("reopened_usd", "What reopenings have added since."),
    number("credit_adjusted_richness_change_bp", "The monthly change in credit-adjusted richness."),
    *like(curves.curve_residuals, "residual_bp"),
    flag("is_deliverable", "Whether it is in the basket of a front futures contract."),
    flag("is_cheapest", "Whether it is the cheapest there; NULL on a day without futures prices."),
    *like(debt.free_float, "float_usd", "fed_share_pct"),
)

return_months = table(
    "internal.return_months",
    "One row a month's last market day and note or bond that began it with a year or more left, and two peers.",
    date_key(),
    cusip_key(),
    number("return_bp", "The month's total return."),
    number(
        "return_over_peers_bp",
        "The month's return less the mean of its peers', adjusted for the difference in duration.",
    ),
    number("residual_over_peers_bp", "Its residual less its peers', a market day before the month end before."),
    number("richness_over_peers_bp", "Its richness less its peers', a market day before the month end before."),
    number("modified_duration", "Its modified duration at the month end before.", "years"),
    number("remaining_years", "Its time to maturity at the month end before."),
)

regressions = table(
    "regressions",
    "The results of the built-in studies and of your own. "
    "One row a study, dependent variable and regressor, by least squares.",
    key(text("study", "A built-in study, or one from the regressions setting.")),
    key(text("dependent", "The variable that the regression explains.")),
    key(text("regressor", "The explanatory variable; constant is the intercept.")),
    number(
        "coefficient",
        "The regressor's estimated effect on the dependent variable.",
        "the dependent's, for one of the regressor's",
    ),
    number(
        "standard_error",
        "The coefficient's standard error, of the kind that errors names.",
        "the coefficient's",
    ),
    number("t_stat", "The coefficient over its standard error.", "ratio"),
    number("p_value", "The two-sided p-value of t_stat, by Student's distribution.", "probability"),
    number("adj_r2", "The regression's adjusted R-squared, with what any fixed effects explain.", "ratio"),
    integer("observation_count", "The observations in the regression."),
    day("first_date", "The date of the regression's first observation."),
    day("last_date", "The date of the regression's last observation."),
    text("missing_regressors", "The study's regressors that were left out; meta.gaps says why."),
    text("errors", "The kind of standard error: clustered, by date and security, or newey_west."),
    number("newey_west_t_stat", "The t_stat on Newey-West errors, as in the papers.", "ratio"),
    number("marginal_adj_r2", "How much adj_r2 falls without this regressor; NULL for the constant.", "ratio"),
    dated_by=None,
)

panel_regressions = table(
    "internal.panel_regressions",
    "The rows of regressions whose sample is security_months.",
    *map(key, like(regressions, *key_names(regressions))),
    *like(regressions, *(column.name for column in regressions.columns if not column.info.get("key"))),
    dated_by=None,
)
panel_regressions.info["gaps_under"] = regressions.name


def _variable_columns() -> tuple[Column, ...]:
    return (
        date_key(),
        key(text("name", "The variable's name in a formula.")),
        number("value", "The variable's value on that day.", "that of the column it comes from"),
    )


measures = view(
    "internal.measures", "One row a day and variable that is not a loaded series.", *_variable_columns()
)
regression_variables = view(
    "regression_variables",
    "The data behind the regressions. One row a day and variable that a regression can name.",
    *_variable_columns(),
)
study_measures = table("internal.study_measures", "The measures that some study names.", *_variable_columns())
panel_variables = table(
    "internal.panel_variables",
    "One row a date of security_months and variable that one of its studies names.",
    *_variable_columns(),
)
