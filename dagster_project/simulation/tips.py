"""The simulated CPI, and the quotes that follow from the planted breakeven."""

import numpy as np
import pandas as pd

import pricing
from dagster_project.simulation.planted import Planted
from dagster_project.simulation.rates import Array, Rates

_SWAP_YEARS = (1, 2, 3, 5, 7, 10, 20, 30)
_PAR_YEARS = (5, 7, 10, 20, 30)


def cpi_table(planted: Planted) -> pd.DataFrame:
    """As FRED gives it. It has no seasons, and a level that cannot be taken for the real one."""
    months = np.arange("1996-01", np.datetime64(planted.last_day, "M"), dtype="datetime64[M]")
    values = 60 * np.exp(planted.breakeven_pct / 1200 * np.arange(len(months)))
    return pd.DataFrame({"observation_date": months.astype("datetime64[D]"), "CPIAUCNS": values.round(3)})


def reference_cpi(planted: Planted, days: object) -> Array:
    table = cpi_table(planted)
    return pricing.reference_cpi(pricing.monthly_cpi(table.observation_date, table.CPIAUCNS), days)


def indexed_results(planted: Planted, sales: pd.DataFrame) -> pd.DataFrame:
    """The auction prices of TIPS, with inflation."""
    base = reference_cpi(planted, sales.dated_date)
    ratio = pricing.index_ratio(reference_cpi(planted, sales.issue_date), base)
    flows = pricing.cash_flows(sales.coupon_pct, sales.maturity_date, sales.issue_date)
    *_, price, accrued = pricing.tips_auction_price(flows, sales.high_rate_pct, ratio)
    return pd.DataFrame({"price": price, "accrued_interest": accrued, "base_cpi": base}, sales.index)


def inflation_swap_table(planted: Planted, days: Array) -> pd.DataFrame:
    quotes = pd.DataFrame({"date": days, "rate_index": "cpi"}).merge(
        pd.DataFrame({"tenor": [f"{years}Y" for years in _SWAP_YEARS]}), how="cross"
    )
    # A little noise, since an unchanged quote would count as stale.
    noise = 1e-5 * np.random.default_rng([planted.seed, 10]).standard_normal(len(quotes))
    rate = np.expm1(planted.breakeven_pct / 100 + planted.tips_cheapness_bp / 1e4 + noise)
    return quotes.assign(rate_pct=(100 * rate).round(4))


def real_par_yield_table(rates: Rates, days: Array) -> pd.DataFrame:
    less = rates.planted.breakeven_pct / 100
    columns = {f"{years} YR": rates.par_yield_pct(days, years, less).round(2) for years in _PAR_YEARS}
    return pd.DataFrame({"Date": pd.DatetimeIndex(days).strftime("%m/%d/%Y"), **columns})[::-1]
