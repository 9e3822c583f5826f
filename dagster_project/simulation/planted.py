"""The truth that the warehouse should find again."""

import datetime as dt
from dataclasses import dataclass


@dataclass(frozen=True)
class Planted:
    first_day: dt.date = dt.date(2022, 1, 3)
    last_day: dt.date = dt.date(2024, 12, 31)
    seed: int = 1
    # The riskfree zero rate less the Treasury one, at a term of zero and for each year more.
    richness_bp: float = 8.0
    richness_bp_a_year: float = -2.5
    richness_bp_a_point: float = 5.0  # for each point of the overnight rate
    richness_shock_bp: float = 0.15  # its own daily wandering
    cds_bp: float = 15.0
    frn_excess_bp: float = 12.0
    fed_funds_spread_bp: float = 4.5
    yield_noise_bp: float = 0.3
    # An on-the-run issue's liquidity premium is gamma1 in yield and gamma0 in price.
    gamma0_bp: float = 2.0
    gamma1_bp: float = 3.0
    peak_specialness_bp: float = 60.0
    money_fund_bp: float = 0.0  # a note gains this at 397 days from maturity
    reopening_bp: float = 0.0  # and this times a reopening's share of its amount
    strips_days: int = 40  # STRIPS are quoted on this many of the last days
    interest_strip_bp: float = 4.0  # how cheap interest STRIPS are; principal ones are fair
    month_end_bill_bp: float = 4.0
    breakeven_pct: float = 2.3  # continuously compounded; the CPI grows at that rate too
    tips_cheapness_bp: float = 20.0  # inflation swaps lie this far above the breakeven
    implied_repo_spread_bp: float = 25.0  # of the cheapest to deliver, over the riskfree rate
    fed_share_pct: float = 20.0  # of every sale
    holdings_weeks: int = 26  # the Federal Reserve reports in this many of the last weeks
    buyback_usd: float = 5e8  # of each of the three cheapest 7-year notes with 3 to 5 years left, monthly
    has_curve_history: bool = True  # the curves from 1961, whose term premia follow from how the rates wander
