"""What a user needs to measure positions in SQL. Holdings themselves are never stored."""

from models.vocabulary import caveat, cusip_key, date_key, number, table, text

KEYS = {"6m": 0.5, "2y": 2, "5y": 5, "10y": 10, "20y": 20, "30y": 30}

key_rates = table(
    "key_rates",
    "Where on the curve a security's risk lies, for joining to your own positions. "
    "One row a day and priced bill, note, bond, STRIPS or TIPS. FRNs have next to no such risk, and no row.",
    date_key(),
    cusip_key(),
    *(
        number(
            f"duration_{name}",
            f"Relative fall of the full price for a unit rise in the zero rate at {name}, "
            "which fades to nothing at the next keys.",
            "years",
        )
        for name in KEYS
    ),
    number(
        "full_price",
        "Clean price plus accrued interest; for TIPS times the index ratio, and NULL without that.",
    ),
    text("curve", "Whose rates move: treasury_spline, or treasury_real for TIPS. Never add the two together."),
    caveat(),
)
