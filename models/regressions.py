"""The regressions, and the samples and variables that they use."""

from models import bonds, debt, market, richness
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
    number("richness_change_bp", "The change since the month before."),
    *like(market.securities, "coupon_pct"),
    *like(bonds.bond_analytics, "remaining_years"),
    number("previous_outstanding_usd", "The amount at the end of the month before."),
    number("reopened_usd", "What reopenings have added since."),
    number("credit_adjusted_richness_change_bp", "The change in that measure since the month before."),
    *like(bonds.curve_residuals, "residual_bp"),
    flag("is_deliverable", "Whether it is in the basket of a front futures contract."),
    flag("is_cheapest", "Whether it is the cheapest there; NULL on a day without futures prices."),
    *like(debt.free_float, "float_usd", "fed_share_pct"),
)

regressions = table(
    "regressions",
    "One row a study, dependent variable and regressor, by least squares.",
    key(text("study", "A built-in study, or one from the regressions setting.")),
    key(text("dependent", "What is explained.")),
    key(text("regressor", "What explains it; constant is the intercept.")),
    number("coefficient", "The estimate.", "the dependent's, for one of the regressor's"),
    number("standard_error", "Its standard error, of the kind that errors names.", "the coefficient's"),
    number("t_stat", "The one over the other.", "ratio"),
    number("p_value", "Two-sided.", "probability"),
    number("adj_r2", "The regression's adjusted R-squared.", "ratio"),
    integer("observation_count", "Its observations."),
    day("first_date", "The first of them."),
    day("last_date", "The last."),
    text("missing_regressors", "Those of the study that were left out; meta.gaps says why."),
    text("errors", "clustered, by date and security, for a panel; else newey_west."),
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
        key(text("name", "The variable.")),
        number("value", "Its value.", "that of the column it comes from"),
    )


measures = view(
    "internal.measures", "One row a day and variable that is not a loaded series.", *_variable_columns()
)
regression_variables = view(
    "regression_variables", "One row a day and variable that a regression can name.", *_variable_columns()
)
study_measures = table("internal.study_measures", "The measures that some study names.", *_variable_columns())
panel_variables = table(
    "internal.panel_variables",
    "One row a date of security_months and variable that one of its studies names.",
    *_variable_columns(),
)
