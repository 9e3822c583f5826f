"""Each security's key-rate durations."""

import pandas as pd

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import SAME_DAY
from dagster_project.engine.table_assets import table_asset
from dagster_project.inputs.bond_terms import PRICED, cash_flows
from dagster_project.store.working.writing import Columns
from models import portfolios, tips
from models.curves import NODES

_CURVES = ("treasury_spline", "treasury_real")


@table_asset(
    portfolios.key_rates,
    {**PRICED, **dict.fromkeys([tips.tips_analytics, *(NODES[name] for name in _CURVES)], SAME_DAY)},
    # A duration hardly depends on the curve, since a spread fits it to the security's price.
    sound_despite=NODES.values(),
)
def key_rates(batch: Batch) -> Columns:
    """Durations to six zero rates, on the day's curve plus the spread that gives the security's price."""
    priced, keys, parts = batch.read("portfolios/key_rates_securities"), portfolios.KEYS, []
    for name in _CURVES:
        own, curve = priced[priced.curve == name], batch.curves(name)
        has_curve = own.date.isin(curve.dates)
        batch.gap(
            own.date[~has_curve].unique(), name, f"there is no {name} curve; load more prices for this day"
        )
        own = own[has_curve]
        flows = cash_flows(own)
        durations = pricing.market_key_rate_durations(flows, curve, own.date, own.clean_price, [*keys.values()])
        parts.append(
            own[["date", "cusip", "curve"]].assign(
                full_price=(own.clean_price + flows.accrued_interest) * own.index_ratio.astype(float),
                **{f"duration_{key}": column for key, column in zip(keys, durations.T, strict=True)},
            )
        )
    rows = pd.concat(parts)
    batch.gap(
        rows.date[rows.full_price.isna()].unique(), "full_price", "a TIPS has no index ratio; load the CPI"
    )
    return rows
