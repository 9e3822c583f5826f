"""How much debt there is, who holds it, and when it is due."""

from models import raw
from models.vocabulary import (
    Column,
    caveat,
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
    raw.amounts_outstanding,
    "How much of each issue exists, as stated. One row a day and issue in the debt statement or a user's file.",
)
stripped_amounts = raw.current_versions(
    raw.stripped_amounts,
    "How much of each issue is held as STRIPS. One row a month end and strippable issue in the debt statement.",
)
debt_totals = raw.current_versions(
    raw.debt_totals,
    "The size of the debt, as Treasury states it. One row a month end and class of debt. Totals are rows too.",
)

outstanding = table(
    "outstanding",
    "How much of each security exists, from statements, auctions and buybacks. "
    "One row a security and day on which its amount was stated or changed. Maturity adds no row.",
    cusip_key(),
    date_key(),
    number(
        "outstanding_usd",
        "Face value outstanding, for TIPS before inflation; NULL if a part of it is unknown, or if negative.",
    ),
    text(
        "source", "What it starts from: debt_statement, user or auctions. Later sales and buybacks are counted."
    ),
)

treasury_payments = table(
    "treasury_payments",
    "What Treasury must pay, and when. "
    f"One row a future due date of bills and non-callable notes and bonds, as of {_MONTH_END}.",
    date_key(),
    key(day("due_date", "The day the payments are due, unadjusted.")),
    number("payment_usd", "Principal and interest due on the day; NULL if any security's amount is unknown."),
    number("known_principal_usd", "Principal of the securities whose amount and terms are known."),
    number("known_interest_usd", "Interest of the securities whose amount and terms are known."),
    integer("security_count", "Securities that pay on the due date."),
    integer("unknown_count", "Securities that pay on the due date and whose amount or terms are unknown."),
)

reconstitution_limits = table(
    "reconstitution_limits",
    "How much of a bond could be made from STRIPS. "
    f"One row a note or bond, as of {_MONTH_END}: what fungible STRIPS could add to it.",
    date_key(),
    cusip_key(),
    number("outstanding_usd", "Face value outstanding."),
    number(
        "most_added_usd",
        "Face value that other issues' STRIPS could add, within any cap; NULL if unknown amounts matter.",
    ),
    number("most_added_pct", "The most that STRIPS could add, as a share of the amount outstanding."),
    number("at_least_usd", "Face value that STRIPS of issues of known size could add, which is a lower bound."),
)

maturity_heterogeneity = table(
    "maturity_heterogeneity",
    "How alike the two-year debt would be under other calendars of issue. "
    "One row a fiscal year and way of issuing two-year debt.",
    key(integer("fiscal_year", "The fiscal year, which ends on 30 September.", "year")),
    key(text("scenario", "actual, mid_month_notes or 104_week_bills.")),
    integer("new_issue_count", "Securities first issued in the year, TIPS and FRNs included."),
    integer("new_bill_count", "Bills first issued in the fiscal year."),
    integer("payment_date_count", "Distinct future due dates of bills, notes and bonds at the year's end."),
    flag("is_complete", "Whether the loaded auctions span the year. Older debt that is not loaded adds dates."),
    dated_by=None,
)

fed_holdings = raw.current_versions(
    raw.fed_holdings,
    "The Federal Reserve's portfolio of Treasuries. "
    "One row a weekly report and security that the Federal Reserve holds.",
)

free_float = table(
    "free_float",
    "How much of each issue is left outside the Federal Reserve. "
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
        spoils=("float_usd",),
    ),
    day("holdings_date", "The day of the Federal Reserve's last report."),
)


def _operation_key() -> list[Column]:
    return [key(column) for column in like(raw.buybacks, "operation_date", "start_time")]


buybacks = table(
    "buybacks",
    "Which securities Treasury bought back, and at what price. "
    "One row a buyback with results and security that was eligible in it.",
    *_operation_key(),
    cusip_key(),
    *like(raw.buyback_operations, "settlement_date"),
    *like(raw.buybacks, "accepted_usd", "price"),
    number("residual_bp", "Market less fitted yield at the close before the operation; positive when cheap."),
    *like(raw.buybacks, "rate_pct"),
    dated_by="operation_date",
)

buyback_residuals = table(
    "buyback_residuals",
    "How prices moved around buybacks. "
    "One row a buyback and priced day from five market days before it to five after.",
    *_operation_key(),
    key(integer("event_day", "Market days since the operation; negative before it.", "days")),
    number("bought_bp", "The mean residual of the securities bought, weighted by the amounts."),
    number("left_bp", "The unweighted mean residual of the eligible securities that were not bought."),
    number(
        "difference_bp",
        "The mean residual of the securities bought less that of those left; positive if they are cheaper.",
    ),
    integer(
        "bought_count", "Securities bought that have a residual on this day and the day before the buyback."
    ),
    integer("left_count", "Securities left that have a residual on this day and the day before the buyback."),
    dated_by="operation_date",
)

buyback_operations = table(
    "buyback_operations",
    "What each buyback offered and bought, and how cheap that was. "
    "One row a buyback, announced or done. Residuals are those of the close before it.",
    *_operation_key(),
    *like(raw.buyback_operations, *raw.value_names(raw.buyback_operations)),
    *like(buyback_residuals, "bought_bp", "left_bp", "difference_bp"),
    dated_by="operation_date",
)

debt_profile = table(
    "debt_profile",
    "What the marketable debt is made of, and its average maturity. "
    "One row a month end with prices or a debt statement. TIPS count with their inflation.",
    date_key(),
    number("outstanding_usd", "All marketable debt, TIPS with their inflation; NULL if any amount is unknown."),
    number("average_maturity_years", "Time to maturity in years of 365.25 days, weighted by amount."),
    number("bill_share_pct", "Bills' share of all marketable debt."),
    number("frn_share_pct", "Floating rate notes' share of all marketable debt."),
    number("tips_share_pct", "The share of TIPS, with their inflation, in all marketable debt."),
    number(
        "fed_share_pct",
        "The Federal Reserve's share of all marketable debt, by its last report in the month's last 8 days.",
    ),
    integer("security_count", "Securities outstanding."),
    integer("unknown_count", "Securities outstanding whose amount or terms are unknown."),
    caveat(),
)
