"""How much debt there is, and when it is due."""

from models import raw
from models.vocabulary import (
    cusip_key,
    date_key,
    day,
    flag,
    integer,
    key,
    number,
    table,
    text,
)

_MONTH_END = "each month's last priced day or debt statement"
amounts_outstanding = raw.current_versions(
    raw.amounts_outstanding, "One row a day and issue in the debt statement or a user's file."
)
stripped_amounts = raw.current_versions(
    raw.stripped_amounts, "One row a month end and strippable issue in the debt statement."
)
debt_totals = raw.current_versions(
    raw.debt_totals, "One row a month end and class of debt. Totals are rows too."
)

outstanding = table(
    "outstanding",
    "One row a security and day on which its amount was stated or changed. It holds until the next row.",
    cusip_key(),
    date_key(),
    number("outstanding_usd", "Face value outstanding; NULL if a sale's size is unknown."),
    text("source", "debt_statement or user, with the sales since; or auctions, which know of no buybacks."),
)

treasury_payments = table(
    "treasury_payments",
    f"One row a future due date of bills, notes and bonds, as of {_MONTH_END}.",
    date_key(),
    key(day("due_date", "The day the payments are due, unadjusted.")),
    number("payment_usd", "All that is due; NULL if any amount is unknown."),
    number("known_principal_usd", "Principal of the securities whose amount and terms are known."),
    number("known_interest_usd", "Their interest."),
    integer("security_count", "Securities that pay on that day."),
    integer("unknown_count", "Those whose amount or terms are unknown."),
)

reconstitution_limits = table(
    "reconstitution_limits",
    f"One row a note or bond, as of {_MONTH_END}: what fungible STRIPS could add to it.",
    date_key(),
    cusip_key(),
    number("outstanding_usd", "Face value outstanding."),
    number("most_added_usd", "The most that could be added, within any cap; NULL if unknown amounts matter."),
    number("most_added_pct", "That as a share of the amount outstanding."),
    number("at_least_usd", "The same from the known amounts alone, which is a lower bound."),
)

maturity_heterogeneity = table(
    "maturity_heterogeneity",
    "One row a fiscal year and way of issuing two-year debt.",
    key(integer("fiscal_year", "Ends on 30 September.", "year")),
    key(text("scenario", "actual, mid_month_notes or 104_week_bills.")),
    integer("new_issue_count", "Securities first issued in the year, TIPS and FRNs included."),
    integer("new_bill_count", "The bills among them."),
    integer("payment_date_count", "Distinct future due dates of bills, notes and bonds at the year's end."),
    flag("is_complete", "Whether the loaded auctions span the year. Older debt that is not loaded adds dates."),
    dated_by=None,
)
