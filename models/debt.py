"""How much debt there is, who holds it, and when it is due."""

from models import raw
from models.vocabulary import (
    Column,
    cusip_key,
    date_key,
    day,
    flag,
    integer,
    key,
    like,
    number,
    plausible,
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
    number(
        "outstanding_usd",
        "Face value outstanding, for TIPS before inflation; NULL if a sale's size is unknown, or if negative.",
    ),
    text(
        "source", "What it starts from: debt_statement, user or auctions. Later sales and buybacks are counted."
    ),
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

fed_holdings = raw.current_versions(
    raw.fed_holdings, "One row a weekly report and security that the Federal Reserve holds."
)

free_float = table(
    "free_float",
    "One row a security and day of a Federal Reserve report, or priced day up to ten days after one.",
    date_key(),
    cusip_key(),
    *like(outstanding, "outstanding_usd"),
    number(
        "fed_usd", "The Federal Reserve's par at its last report, plus what it has bought at auctions since."
    ),
    number("float_usd", "Face value outstanding less the Federal Reserve's; NULL if that would be negative."),
    plausible(
        number("fed_share_pct", "The part of the issue that the Federal Reserve holds. Its own limit is 70%."),
        0,
        80,
    ),
    day("holdings_date", "The day of that report."),
)


def _operation_key() -> list[Column]:
    return [key(column) for column in like(raw.buybacks, "operation_date", "start_time")]


buybacks = table(
    "buybacks",
    "One row a buyback with results and security that was eligible in it.",
    *_operation_key(),
    cusip_key(),
    *like(raw.buyback_operations, "settlement_date"),
    *like(raw.buybacks, "accepted_usd", "price"),
    number("residual_bp", "Against its curve at the close before the operation; positive when cheap."),
    *like(raw.buybacks, "rate_pct"),
    dated_by="operation_date",
)

buyback_residuals = table(
    "buyback_residuals",
    "One row a buyback and priced day from five market days before it to five after.",
    *_operation_key(),
    key(integer("event_day", "Market days since the operation.", "days")),
    number("bought_bp", "The mean residual of the securities bought, weighted by the amounts."),
    number("left_bp", "The mean residual of the eligible ones that were not."),
    number("difference_bp", "The first less the second; positive when those bought are cheaper."),
    integer("bought_count", "Securities in the first mean."),
    integer("left_count", "Securities in the second."),
    dated_by="operation_date",
)

buyback_operations = table(
    "buyback_operations",
    "One row a buyback, announced or done. Residuals are those of the close before it.",
    *_operation_key(),
    *like(raw.buyback_operations, *raw.value_names(raw.buyback_operations)),
    *like(buyback_residuals, "bought_bp", "left_bp", "difference_bp"),
    dated_by="operation_date",
)

debt_profile = table(
    "debt_profile",
    "One row a month end with prices or a debt statement. TIPS count with their inflation.",
    date_key(),
    number("outstanding_usd", "All marketable debt. This and the rest are NULL if any amount is unknown."),
    number("average_maturity_years", "Time to maturity, weighted by amount."),
    number("bill_share_pct", "The part that is bills."),
    number("frn_share_pct", "The part that is floating rate notes."),
    number("tips_share_pct", "The part that is TIPS."),
    number("fed_share_pct", "The part that the Federal Reserve held at its last report of the month."),
    integer("security_count", "Securities outstanding."),
    integer("unknown_count", "Those whose amount or terms are unknown."),
)
