"""What each security and each index returned."""

from models.vocabulary import (
    PER_100,
    caveat,
    cusip_key,
    date_key,
    day,
    key,
    like,
    number,
    plausible,
    table,
    text,
)

security_returns = table(
    "security_returns",
    "Daily total returns, for TIPS with their inflation. One row a security and market day on which it is "
    "priced or redeemed.",
    date_key(),
    cusip_key(),
    plausible(
        number(
            "return_pct",
            "The total return since the market day before: the change in full price, with any payment.",
        ),
        -25,
        25,
        spoils=("price_return_pct", "income_return_pct", "excess_return_pct", "full_price", "payment"),
    ),
    number(
        "price_return_pct",
        "The part of the day's return from the clean price, with a bill's discount and a TIPS's inflation.",
    ),
    number("income_return_pct", "The part of the day's return from interest, paid or accrued."),
    number(
        "excess_return_pct",
        "The day's total return less the mean return of the bills with one to three months left.",
    ),
    number(
        "full_price",
        "Clean price plus accrued interest, for TIPS times the index ratio. It is 0 on redemption.",
    ),
    number("payment", "The interest and principal that belong to the day's return.", PER_100),
    caveat(),
)

return_indexes = table(
    "return_indexes",
    "Total return indexes, whose members and amounts are fixed at the month end before. One row a priced "
    "market day and index.",
    date_key(),
    key(
        text(
            "index_name",
            "treasury, its bands 1-3y, 3-7y, 7-10y, 10-20y and 20y+, bills, tips, frns, or a benchmark "
            "from 2y to 30y.",
        )
    ),
    number(
        "level",
        "What 100 invested on base_date has grown to. Two levels compare only if they have the same base_date.",
        "index points",
    ),
    number("return_pct", "The index's total return since the market day before."),
    number(
        "yield_pct",
        "The members' mean yield, by market value. It is real for tips, and for frns the index rate plus the "
        "discount margin, on a year of 365 days.",
    ),
    number(
        "modified_duration",
        "The members' mean modified duration, by market value. It is real for tips, and for frns the week "
        "between two resets.",
        "years",
    ),
    number(
        "coverage_pct",
        "The share, by count, of the securities that belong in the index whose amount and returns are known.",
    ),
    day("base_date", "The month end at which the level was 100. It starts again after a day without a return."),
    caveat(),
)

index_days = table(
    "internal.index_days",
    "One row a priced market day, index and set of members. A month's last day has the old set and the new.",
    date_key(),
    *map(key, like(return_indexes, "index_name")),
    key(day("formed_date", "The month end at which the members were chosen.")),
    *like(return_indexes, "return_pct", "yield_pct", "modified_duration", "coverage_pct"),
    caveat(),
)
