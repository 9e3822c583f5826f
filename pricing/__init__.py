"""Treasury mathematics on whole columns.

Arguments take a scalar, a list, an array or a data frame's column, and results are numpy arrays with NaN
where a row has no answer. Rates are in percent, spreads in basis points and prices per 100. The names in
`__all__` are the public ones.
"""

from pricing.affine import AffineModel, YieldSplit, fit_affine_model
from pricing.bills import bill_discount_rate, bill_investment_rate, bill_price
from pricing.bonds import Risk, auction_price, price_from_yield, risk_from_yield, yield_from_price
from pricing.calendars import BOND_MARKET, FEDERAL_RESERVE, SOFR, Calendar, add_months, market_closed_on
from pricing.credit import CreditCurves, bootstrap_credit_curves
from pricing.curves import Curves
from pricing.exchange import (
    exchange_band,
    exchange_is_allowed,
    exchange_payment,
    single_payment_price,
    single_payment_yield,
)
from pricing.fitting import fit_spline_curves
from pricing.flows import CashFlows, Payments, cash_flows, payment_schedule
from pricing.frn_replication import (
    QuarterlyLeg,
    StabilityPremium,
    quarterly_leg,
    stability_premium,
    stub_basis,
    swap_excess_spread,
    swapped_coupon,
)
from pricing.frn_valuation import frn_excess_cost, frn_excess_spread, holding_returns
from pricing.frn_weekly import (
    frn_convexity_adjustment,
    frn_moneyness_spread,
    frn_rule_of_thumb,
    frn_weekly_fair_spread,
)
from pricing.frns import (
    Frn,
    FrnIndex,
    frn_accrued_interest,
    frn_coupons,
    frn_daily_accrual,
    frn_daily_index,
    frn_index_rate,
    frn_margin_from_price,
    frn_price_from_margin,
)
from pricing.futures import (
    FUTURES_CONTRACTS,
    DeliveryDates,
    FuturesBasis,
    conversion_factor,
    delivery_dates,
    futures_basis,
    is_deliverable,
)
from pricing.inflation import (
    MonthlyCpi,
    TipsPrice,
    index_ratio,
    monthly_cpi,
    reference_cpi,
    seasonal_factor,
    tips_auction_price,
)
from pricing.inflation_swaps import InflationSwaps, swapped_tips_yield
from pricing.par_curves import bootstrap_par_curves
from pricing.quotes import price_from_32nds, price_to_32nds
from pricing.relative_value import (
    Carry,
    CurveSpreads,
    Standing,
    carry,
    curve_spreads,
    key_rate_durations,
    roll_down,
    trailing_standing,
)
from pricing.returns import Received, Returns, payments_received, total_returns
from pricing.scenarios import market_key_rate_durations, shifted_price
from pricing.specials import SpecialsModel, specialness_premium, theta_branch_probabilities
from pricing.specials_estimation import (
    estimate_theta_volatility,
    expected_specialness,
    fit_liquidity_parameters,
    theta_density,
)
from pricing.strips import StripsValue, conversion_strips, most_reconstituted, strips_value
from pricing.svensson import SvenssonFits, fit_svensson, svensson_zero_rate
from pricing.swaps import bootstrap_swap_curves, overnight_rate_from_libor, swap_rate
from pricing.valuation import credit_adjusted_fair_price, fair_price

__all__ = [
    "BOND_MARKET",
    "FEDERAL_RESERVE",
    "FUTURES_CONTRACTS",
    "SOFR",
    "AffineModel",
    "Calendar",
    "Carry",
    "CashFlows",
    "CreditCurves",
    "CurveSpreads",
    "Curves",
    "DeliveryDates",
    "Frn",
    "FrnIndex",
    "FuturesBasis",
    "InflationSwaps",
    "MonthlyCpi",
    "Payments",
    "QuarterlyLeg",
    "Received",
    "Returns",
    "Risk",
    "SpecialsModel",
    "StabilityPremium",
    "Standing",
    "StripsValue",
    "SvenssonFits",
    "TipsPrice",
    "YieldSplit",
    "add_months",
    "auction_price",
    "bill_discount_rate",
    "bill_investment_rate",
    "bill_price",
    "bootstrap_credit_curves",
    "bootstrap_par_curves",
    "bootstrap_swap_curves",
    "carry",
    "cash_flows",
    "conversion_factor",
    "conversion_strips",
    "credit_adjusted_fair_price",
    "curve_spreads",
    "delivery_dates",
    "estimate_theta_volatility",
    "exchange_band",
    "exchange_is_allowed",
    "exchange_payment",
    "expected_specialness",
    "fair_price",
    "fit_affine_model",
    "fit_liquidity_parameters",
    "fit_spline_curves",
    "fit_svensson",
    "frn_accrued_interest",
    "frn_convexity_adjustment",
    "frn_coupons",
    "frn_daily_accrual",
    "frn_daily_index",
    "frn_excess_cost",
    "frn_excess_spread",
    "frn_index_rate",
    "frn_margin_from_price",
    "frn_moneyness_spread",
    "frn_price_from_margin",
    "frn_rule_of_thumb",
    "frn_weekly_fair_spread",
    "futures_basis",
    "holding_returns",
    "index_ratio",
    "is_deliverable",
    "key_rate_durations",
    "market_closed_on",
    "market_key_rate_durations",
    "monthly_cpi",
    "most_reconstituted",
    "overnight_rate_from_libor",
    "payment_schedule",
    "payments_received",
    "price_from_32nds",
    "price_from_yield",
    "price_to_32nds",
    "quarterly_leg",
    "reference_cpi",
    "risk_from_yield",
    "roll_down",
    "seasonal_factor",
    "shifted_price",
    "single_payment_price",
    "single_payment_yield",
    "specialness_premium",
    "stability_premium",
    "strips_value",
    "stub_basis",
    "svensson_zero_rate",
    "swap_excess_spread",
    "swap_rate",
    "swapped_coupon",
    "swapped_tips_yield",
    "theta_branch_probabilities",
    "theta_density",
    "tips_auction_price",
    "total_returns",
    "trailing_standing",
    "yield_from_price",
]
