"""Treasury futures: their baskets, prices and basis."""

from models import raw
from models.vocabulary import PER_100, Column, caveat, cusip_key, date_key, day, flag, key, like, number, table

_CAUTION = "Free prices are bids, which overstates it by 6 to 45 bp or more. Delivery options are not valued."


def _contract_key() -> list[Column]:
    return [key(column) for column in like(raw.futures_prices, "contract", "delivery_month")]


futures_baskets = table(
    "futures_baskets",
    "What can be delivered into each futures contract, and at what conversion factor. "
    "One row a contract, delivery month from March 2000, and note or bond that can be delivered into it.",
    *_contract_key(),
    cusip_key(),
    number("conversion_factor", "What the futures price is multiplied by on delivery.", "ratio"),
    day(
        "eligible_from", "The auction that made it deliverable. A basket on a date has only the rows up to it."
    ),
    day("first_delivery_date", "The first day on which the seller may deliver."),
    day("last_trading_date", "The contract's last day of trading."),
    day("last_delivery_date", "The last day on which the seller may deliver."),
    flag("is_main_contract", "False for TWE, whose bonds are all in US too, and for TY if it is also in TN."),
    dated_by="eligible_from",
)

futures_prices = raw.current_versions(
    raw.futures_prices,
    "The prices of Treasury futures. One row a market day and futures contract, from a user's files.",
)

futures_basis = table(
    "futures_basis",
    "The basis, implied repo and cheapest to deliver of Treasury futures. "
    "One row a day, priced contract and priced security in its basket.",
    date_key(),
    *_contract_key(),
    cusip_key(),
    number("futures_price", "The contract's price."),
    *like(futures_baskets, "conversion_factor"),
    number("gross_basis", "Clean price less the futures price times the factor. Times 32 for ticks.", PER_100),
    number(
        "net_basis",
        "Gross basis less carry to the last delivery day at term_rate_pct. Bids understate it, and it includes "
        "the value of the delivery options.",
        PER_100,
    ),
    number(
        "implied_repo_pct",
        f"The return on delivering on the last day, actual/360; NULL within 21 days of that. {_CAUTION}",
    ),
    number(
        "first_day_implied_repo_pct",
        f"The return on delivering on the first day, actual/360; NULL from 21 days before it. {_CAUTION}",
    ),
    number("term_rate_pct", "The riskfree curve's rate from settlement to the last delivery day, actual/360."),
    number("implied_repo_spread_bp", f"implied_repo_pct less term_rate_pct. {_CAUTION}"),
    number(
        "first_day_spread_bp",
        f"first_day_implied_repo_pct less the riskfree rate until the first delivery day. {_CAUTION}",
    ),
    flag(
        "is_cheapest",
        "Whether it is the cheapest to deliver: the security that gains most over the riskfree rate, on its "
        "delivery_date. NULL if some of the basket is unknown.",
    ),
    day(
        "delivery_date",
        "The better of the first and last delivery day for a seller of this security. Once the first has "
        "passed, the settlement date takes its place.",
    ),
    number(
        "best_implied_repo_pct",
        f"The return on delivering on delivery_date, actual/360; NULL within 21 days of it. {_CAUTION}",
    ),
    number("best_spread_bp", f"best_implied_repo_pct less the riskfree rate until delivery_date. {_CAUTION}"),
    caveat(),
)
