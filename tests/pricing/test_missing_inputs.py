"""Each public callable, with one row of each input missing in turn."""

import dataclasses
import inspect
from operator import attrgetter

import numpy as np
import pandas as pd
import pytest

import pricing

DAY, NEXT, LATER = "2024-06-25", "2024-06-26", "2024-06-27"
MONTHS = np.arange("2012-01", "2024-07", dtype="datetime64[M]")
MONDAYS = np.arange("2024-01-22", "2024-09-01", 7, dtype="datetime64[D]")
CURVES = pricing.Curves.from_nodes(DAY, [0, 0.1, 40], 4.0, 4.0)
CREDIT = pricing.CreditCurves.from_nodes(DAY, [1, 5], [0.3, 0.5], [18, 28])
CPI = pricing.monthly_cpi(MONTHS, 100 * 1.002 ** np.arange(len(MONTHS)) + np.sin(np.arange(len(MONTHS))))
SWAPS = pricing.InflationSwaps(DAY, [1, 5, 30], [2.2, 2.4, 2.5])
INDEX = pricing.FrnIndex.from_auctions(MONDAYS, 5.3)
NOTE = pricing.Frn("2024-01-31", "2026-01-31", 20)
MODEL = pricing.SpecialsModel(CURVES, steps=5)
MARKET = pricing.BOND_MARKET
TERMS, SHORT_RATES = np.arange(1, 121), np.random.default_rng(1).normal(4, 0.2, len(MONTHS))


class Case:
    """Sample arguments. A list is a column, and so is each list in a dict, which stands for `CashFlows`.

    A blanked row's results must be blank, but for the fields in `keeps`, which do not rest on that input. The
    other rows must be as they were, or with `pooled` as they are without that row. Where the result has no row
    for each input row, `read` gives its numbers, each of which must be NaN or as it is without that row.
    """

    def __init__(
        self, name, *args, on=None, keeps=None, refuses=(), pooled=False, read=None, call=None, **kwargs
    ):
        self.name, self.keeps, self.refuses, self.pooled, self.read = name, keeps or {}, refuses, pooled, read
        self.function = call or (attrgetter(name)(pricing) if on is None else getattr(on, name.split(".")[1]))
        self.arguments = inspect.signature(self.function).bind(*args, **kwargs).arguments
        self.columns = {
            f"{key}.{inner}".rstrip("."): column
            for key, value in self.arguments.items()
            for inner, column in (value if isinstance(value, dict) else {"": value}).items()
            if isinstance(column, list)
        }

    def run(self, changed):
        arguments, columns = dict(self.arguments), self.columns | changed
        for key, value in self.arguments.items():
            if isinstance(value, dict):
                arguments[key] = pricing.cash_flows(**{inner: columns[f"{key}.{inner}"] for inner in value})
            elif key in columns:
                arguments[key] = columns[key]
        result = self.function(**arguments)
        return _fields(self.read(result) if self.read else result)

    def without(self, name, row):
        """Columns of one length are those of one table."""
        size = len(self.columns[name])
        return self.run({key: c[:row] + c[row + 1 :] for key, c in self.columns.items() if len(c) == size})


def _fields(result):
    if dataclasses.is_dataclass(result):
        result = dataclasses.asdict(result)
    elif isinstance(result, tuple):
        result = dict(zip(getattr(result, "_fields", range(len(result))), result, strict=True))
    else:
        result = {"result": result}
    return {name: np.atleast_1d(values) for name, values in result.items()}


def _is_blank(values):
    return values == 0 if values.dtype.kind in "bi" else pd.isna(values)


def _with_blank(column, row):
    """In each way that a value can be missing."""
    for blank in (None, np.nan, pd.NA):
        yield [*column[:row], blank, *column[row + 1 :]]
    with_none = [*column[:row], None, *column[row + 1 :]]
    yield pd.Series(with_none)
    if not isinstance(column[0], str):
        yield np.array(with_none, dtype=float)
    elif column[0][:4].isdigit():
        yield np.array(with_none, dtype="datetime64[D]")
        yield list(pd.to_datetime(with_none))


def _bonds(coupon_pct, maturity_date):
    size = len(coupon_pct)
    return {
        "coupon_pct": coupon_pct,
        "maturity_date": maturity_date,
        "settlement_date": [NEXT] * size,
        "is_bill": [False] * size,
    }


def _three(value):
    return [value] * 3


def _zero_rates(curves):
    return curves.zero_rate_pct([[DAY], [NEXT]], [1.5, 3, 4.5])


def _hazards(credit):
    return credit.hazard_rate_pct([[DAY], [NEXT]], [0.5, 1.5, 4]), credit.spread_bp(
        [[DAY], [NEXT]], [0.5, 1.5, 4]
    )


def _leg_basis(date, settlement_date, maturity_date, shorter_bp, longer_bp, spot_bp):
    leg = pricing.quarterly_leg(CURVES, date, settlement_date, maturity_date)
    return pricing.stub_basis(leg, shorter_bp=shorter_bp, longer_bp=longer_bp, spot_bp=spot_bp)


def _closed(days):
    with pricing.market_closed_on(days):
        return MARKET.add_days(DAY, 3)


def _affine_split(month, short_pct, *, of=(3.9, 4.2)):
    def curves(short):
        return 4.5 + (pd.Series(short, dtype="Float64").to_numpy(float, na_value=np.nan)[:, None] - 4.5) / TERMS

    return pricing.fit_affine_model(month, curves(short_pct)).split(curves(of))


def _svensson_curves(date, beta0_pct, tau1_years, shortest_years, longest_years):
    return pricing.SvenssonFits(
        date, beta0_pct, 1, 1, 1, tau1_years, 10, shortest_years, longest_years, 0
    ).curves()


def _from_later_nodes(date, years, zero_rate_pct, forward_rate_pct):
    """The nodes at zero years cannot be left out, and so have their own test."""
    return pricing.Curves.from_nodes(
        [DAY, NEXT, *date], [0, 0, *years], [4, 4, *zero_rate_pct], [4, 4, *forward_rate_pct]
    )


def _note(issue_dates):
    return dataclasses.replace(NOTE, issue_dates=issue_dates)


def _index_of(use):
    return lambda auction_date, index_pct: use(pricing.FrnIndex.from_auctions(auction_date, index_pct))


# The first has one payment left. Zero yields, par prices and a theta of 1 take branches that can hide a NaN.
ENDS = ["2024-11-15", "2026-08-31", "2031-06-30"]
DAYS, SETTLED, PRICES, RATES, YEARS = _three(DAY), _three(NEXT), [99.5, 100, 101], [4.5, 0, 4], [0.5, 2, 7]
BONDS, ISSUES = _bonds([2, 3.5, 4.25], ENDS), [NEXT, "2024-07-31", "2024-08-15"]
FITTED = (
    _bonds([4.0] * 10, [f"{2025 + year}-05-15" for year in range(10)]),
    [DAY] * 10,
    [100 - 0.1 * year for year in range(10)],
)
QUOTES = [DAY] * 4 + [NEXT] * 4, [0.25, 1, 2, 5] * 2, [5.3, 5.0, 4.6, 4.1] * 2
AUCTIONS = MONDAYS.astype(str).tolist(), [5 + week / 100 for week in range(len(MONDAYS))]
WEEK = [f"2024-06-{day}" for day in range(10, 16)]
CONTRACTS, DELIVERY, DELIVERED = (
    ["TU", "TY", "US"],
    _three("2024-09-01"),
    ["2026-08-31", "2031-06-30", "2044-05-15"],
)
FRN_TERMS = {"index_pct": _three(5.3), "accrued_interest": _three(0.8)}
STRIPS = {
    "strip_date": [DAY] * 16,
    "strip_maturity_date": [f"{2024 + half // 2}-{'12' if half % 2 else '07'}-31" for half in range(16)],
    "strip_price": [99.5 - 2 * half for half in range(16)],
}
FLOW_TERMS = [f"flows.{name}" for name in BONDS]

CASES = [
    Case("add_months", ["2024-01-31", "2024-02-29", DAY], [1, -6, 12]),
    Case("market_closed_on", [NEXT, LATER], call=_closed, read=lambda day: day),
    Case("Calendar", [NEXT, LATER], read=lambda calendar: calendar.add_days(DAY, 3)),
    *(Case(f"Calendar.{name}", ISSUES, on=MARKET) for name in ("is_open", "following", "modified_following")),
    *(Case("Calendar.add_days", ENDS, count, on=MARKET) for count in (-2, 2)),
    Case("Calendar.count_days", DAYS, ENDS, on=MARKET, refuses=("start", "end")),
    Case("Calendar.days", [DAY], [LATER], on=MARKET, refuses=("start", "end")),
    Case("price_from_32nds", ["99-16+", "100-00", "99-162"]),
    Case("price_to_32nds", PRICES),
    # Bills and bonds
    Case("bill_price", RATES, SETTLED, _three("2024-09-26")),
    *(Case(name, PRICES, SETTLED, ["2024-09-26", "2024-12-26", "2025-06-12"]) for name in ("bill_discount_rate", "bill_investment_rate")),
    Case("cash_flows", **BONDS, keeps={"coupon_pct": ["settlement_date", "maturity_date", "payment_count", "periods_to_first"]}),
    Case("payment_schedule", BONDS, read=lambda paid: paid.amount.sum()),
    Case("yield_from_price", BONDS, PRICES),
    *(Case(name, BONDS, RATES) for name in ("price_from_yield", "risk_from_yield", "auction_price")),
    # Curves
    *(Case(name, *QUOTES, read=_zero_rates) for name in ("bootstrap_par_curves", "bootstrap_swap_curves")),
    Case("Curves.from_nodes", [DAY, DAY, NEXT, NEXT], [0.1, 10] * 2, [4.1, 5] * 2, [4.2, 6] * 2, call=_from_later_nodes, read=_zero_rates),
    *(Case(f"Curves.{name}", DAYS, YEARS, on=CURVES) for name in ("covers", "discount_factor", "zero_rate_pct", "forward_rate_pct", "par_yield_pct")),
    Case("swap_rate", CURVES, DAYS, [7 / 365, 1, 5]),
    Case("overnight_rate_from_libor", YEARS, RATES, _three(0.2)),
    Case("fit_spline_curves", *FITTED, weight=[1.0] * 10, read=lambda curves: curves.zero_rate_pct(DAY, [3, 5])),
    Case("fit_svensson", *FITTED, weight=[1.0] * 10, read=lambda fits: fits[1:]),
    Case("SvenssonFits.curves", [DAY, NEXT], [4, 5], [1, 2], [1, 1], [9, 9], call=_svensson_curves, read=_zero_rates),
    Case("bootstrap_credit_curves", [DAY] * 3, [1, 2, 5], [18, 22, 28], CURVES, read=lambda found: (*_hazards(found[0]), found[1].any())),
    Case("CreditCurves.from_nodes", DAYS, [1, 2, 5], [0.3, 0.4, 0.5], [18, 22, 28], read=_hazards),
    *(Case(f"CreditCurves.{name}", DAYS, YEARS, on=CREDIT) for name in ("survival_probability", "hazard_rate_pct", "spread_bp")),
    # Values on a curve
    *(Case(name, BONDS, CURVES, DAYS) for name in ("fair_price", "roll_down")),
    Case("credit_adjusted_fair_price", BONDS, CURVES, CREDIT, DAYS),
    Case("credit_adjusted_fair_price", BONDS, CURVES, CREDIT, DAYS, credit_date=DAYS),
    Case("curve_spreads", BONDS, CURVES, DAYS, PRICES),
    Case("key_rate_durations", BONDS, CURVES, DAYS, [5], refuses=("key_years",)),
    Case("market_key_rate_durations", BONDS, CURVES, DAYS, PRICES, [5], refuses=("key_years",)),
    Case("shifted_price", BONDS, CURVES, DAYS, PRICES, 25),
    Case("carry", BONDS, PRICES, RATES),
    Case("trailing_standing", [0] * 6, WEEK, [1, 4, 2, 8, 5, 7], fewest=2, pooled=True),
    # FRNs
    Case("frn_index_rate", RATES, _three(91)),
    Case("frn_daily_accrual", RATES, _three(20)),
    Case("Frn", [NOTE.dated_date], [NOTE.maturity_date], 20, read=lambda note: note.days, refuses=("dated_date", "maturity_date")),
    Case("Frn.cutoff_dates", ["2024-02-23", "2024-03-22"], call=_note, read=pricing.Frn.cutoff_dates),
    Case("FrnIndex.from_auctions", *AUCTIONS, read=lambda index: index.latest(MONDAYS + 3)[1]),
    Case("FrnIndex.latest", ISSUES, on=INDEX),
    Case("frn_daily_index", *AUCTIONS, call=_index_of(lambda index: pricing.frn_daily_index(NOTE, index)), read=lambda found: found[1]),
    Case("frn_coupons", *AUCTIONS, call=_index_of(lambda index: pricing.frn_coupons(NOTE, index)), read=lambda coupons: coupons),
    Case("frn_accrued_interest", NOTE, INDEX, ISSUES),
    Case("frn_price_from_margin", NOTE, SETTLED, [10, 0, 20], **FRN_TERMS),
    Case("frn_margin_from_price", NOTE, SETTLED, PRICES, **FRN_TERMS),
    Case("frn_excess_spread", NOTE, INDEX, CURVES, DAYS, settlement_date=SETTLED, clean_price=PRICES, accrued_interest=_three(0.8)),
    Case("frn_excess_cost", ISSUES, _three("2026-04-30"), _three(2e10), [5, 10, 15], read=lambda found: found[1]),
    Case("payments_received", BONDS, _three("2025-06-26"), _three(1.2)),
    Case("total_returns", PRICES, RATES, _three(100), _three(0.1), _three(2), _three(0)),
    Case("holding_returns", PRICES, _three(100), [0, 0, 1]),
    Case("frn_weekly_fair_spread", CURVES, DAYS, weeks=[13, 20, 26], accrued_interest=[0, 0.3, 0]),
    Case("frn_convexity_adjustment", CURVES, DAYS, [20, 0, 30], weeks=[13, 20, 26]),
    Case("frn_rule_of_thumb", CURVES, DAYS),
    Case("frn_moneyness_spread", _three(14), RATES, quarters=_three(8)),
    Case("quarterly_leg", CURVES, DAYS, SETTLED, ENDS),
    Case("stub_basis", DAYS, SETTLED, ENDS, _three(10), _three(12), _three(8), call=_leg_basis),
    Case("swapped_coupon", CURVES, DAYS, SETTLED, ENDS, spread_bp=_three(20), basis_bp=_three(10)),
    Case(
        "stability_premium", CURVES, DAYS, SETTLED, ENDS,
        swapped_coupon_pct=RATES, clean_price=PRICES, benchmark_coupon_pct=RATES, benchmark_price=PRICES,
        keeps={"date": ["swapped_yield_pct", "benchmark_yield_pct", "premium_bp"]}
        | dict.fromkeys(["swapped_coupon_pct", "clean_price"], ("benchmark_yield_pct",))
        | dict.fromkeys(["benchmark_coupon_pct", "benchmark_price"], ("swapped_yield_pct",)),
    ),
    Case("swap_excess_spread", _three(15), swap_spread_bp=_three(4), basis_bp=_three(28)),
    # Futures
    Case("is_deliverable", CONTRACTS, DELIVERY, DELIVERED, [24, 84, 240]),
    Case("conversion_factor", CONTRACTS, DELIVERY, RATES, DELIVERED),
    Case("delivery_dates", CONTRACTS, DELIVERY),
    Case(
        "futures_basis", BONDS, PRICES, _three(110), _three(0.9), _three("2024-09-30"), repo_rate_pct=RATES,
        keeps=dict.fromkeys([*FLOW_TERMS, "delivery_date"], ("gross_basis",)) | {"repo_rate_pct": ["gross_basis", "implied_repo_pct"]},
    ),
    # Inflation
    Case("monthly_cpi", ["2024-01-01", "2024-02-01", "2024-03-01"], [308, 310, 312], read=lambda cpi: cpi.at(np.arange(647, 652))),
    Case("MonthlyCpi.at", [600, 601, 602], on=CPI),
    Case("reference_cpi", CPI, [DAY, "2024-07-01", "2024-07-31"]),
    Case("index_ratio", _three(310), _three(250)),
    Case("seasonal_factor", CPI, DAYS, ENDS),
    Case(
        "tips_auction_price", BONDS, RATES, _three(1.01),
        keeps={"high_yield_pct": ["unadjusted_accrued_interest", "accrued_interest"], "ratio": ["unadjusted_price", "unadjusted_accrued_interest"]},
    ),
    Case("InflationSwaps", *QUOTES, read=lambda swaps: swaps.rate_pct([[DAY], [NEXT]], [0.5, 1.5, 4])),
    *(Case(f"InflationSwaps.{name}", DAYS, [1, 2, 7], on=SWAPS) for name in ("covers", "rate_pct")),
    Case(
        "swapped_tips_yield", BONDS, DAYS, PRICES, _three(1.2), coupon_pct=_three(4), swaps=SWAPS, nominal=CURVES, cpi=CPI,
        keeps={"index_ratio": ["result"]},
    ),
    # Term premia
    Case("svensson_zero_rate", YEARS, RATES, *map(_three, (-1, 2, 1, 1.5, 9))),
    Case("fit_affine_model", [f"{month}-28" for month in MONTHS], SHORT_RATES.tolist(), call=_affine_split, read=lambda split: split),
    Case("AffineModel.split", MONTHS, SHORT_RATES, of=RATES, call=_affine_split),
    # Specials
    Case("SpecialsModel.zero_premium_bp", DAYS, YEARS, cycle_years=[0, 0.25, 0.25], theta=[0.5, 1, 0.5], theta_volatility=_three(0.5), on=MODEL),
    Case("SpecialsModel.premium_bp", BONDS, DAYS, next_issue_date=ISSUES, theta=[0.5, 1, 0.5], theta_volatility=_three(0.5), on=MODEL),
    Case("specialness_premium", BONDS, PRICES, next_issue_date=ISSUES, specialness_bp=[20, 0, 20]),
    *(Case("theta_branch_probabilities", [0, 0.5, 1], volatility, 0.01) for volatility in (0, 0.5)),
    Case("theta_density", [0.4, 0.5, 0.6], _three(0.5), YEARS, _three(0.5)),
    Case("estimate_theta_volatility", [0.4, 0.5, 0.6], [0.5, 0.7, 0.5], YEARS, read=lambda found: found),
    Case("expected_specialness", WEEK, [3, 2, 1] * 2, [10, 20, 60, 15, 25, 65], pooled=True),
    Case("fit_liquidity_parameters", YEARS, [5, 3, 2.5], read=lambda found: found),
    # STRIPS and the exchange facility
    Case("strips_value", BONDS, DAYS, **{name: tuple(column) for name, column in STRIPS.items()}),
    Case("strips_value", pricing.cash_flows(**BONDS), DAY, **STRIPS, read=lambda value: value),
    Case("most_reconstituted", _bonds([2, 3, 4], _three("2030-05-15")), [10, 20, 30], pooled=True),
    Case("conversion_strips", _three(1e6), RATES, _three(3)),
    Case("single_payment_price", RATES, SETTLED, ENDS),
    Case("single_payment_yield", PRICES, SETTLED, ENDS),
    Case(
        "exchange_payment", SETTLED, _three("2026-02-15"), _three("2026-05-15"), _three("2026-08-15"),
        shorter_yield_pct=RATES, longer_yield_pct=RATES, receive="middle", fee_bp=[2.5, 0, 2.5],
    ),
    Case("exchange_is_allowed", SETTLED, *map(_three, ("2024-08-01", "2024-08-08", "2024-08-15"))),
    Case("exchange_band", [3, 6, 12], widest_span=_three(6), fee_bp=_three(2.5)),
]  # fmt: skip

RESULTS = "Carry CashFlows CurveSpreads DeliveryDates FuturesBasis Payments QuarterlyLeg Received Returns Risk StabilityPremium Standing StripsValue SvenssonFits TipsPrice YieldSplit"
EXEMPT = {
    **dict.fromkeys(RESULTS.split(), "holds the results of a function that has a case"),
    **dict.fromkeys(
        ["AffineModel", "Curves", "CreditCurves", "FrnIndex", "MonthlyCpi"],
        "made by a function that has a case",
    ),
    **dict.fromkeys(["BOND_MARKET", "FEDERAL_RESERVE", "SOFR"], "a Calendar"),
    "FUTURES_CONTRACTS": "a constant",
    "SpecialsModel": "takes settings, not columns",
    "CashFlows.take": "takes positions, not data",
    "Curves.nodes": "takes nothing",
}


def test_every_public_name_has_a_case_or_a_reason():
    classes = {name: value for name in pricing.__all__ if inspect.isclass(value := getattr(pricing, name))}
    methods = {
        f"{name}.{method}"
        for name, value in classes.items()
        for method in vars(value)
        if not method.startswith("_") and inspect.isroutine(getattr(value, method))
    }
    sampled = {case.name for case in CASES}
    assert sampled | set(EXEMPT) == {*pricing.__all__, *methods}
    assert not sampled & set(EXEMPT)


def _assert_blank_or_equal(found, expected, message):
    is_known = ~pd.isna(found)
    np.testing.assert_array_equal(found[is_known], expected[is_known], message)


@pytest.mark.parametrize(
    ("case", "name"),
    [pytest.param(case, name, id=f"{case.name}-{name}") for case in CASES for name in case.columns],
)
def test_a_missing_row_has_no_answer_and_changes_no_other(case, name):
    column, whole = case.columns[name], case.run({})
    assert not all(_is_blank(values).all() for values in whole.values()), "the sample has no answer"
    for row in sorted({0, len(column) // 2, len(column) - 1}):
        is_pooled = (case.read or case.pooled) and name not in case.refuses
        left_out = case.without(name, row) if is_pooled else {}
        for blanked in _with_blank(column, row):
            if name in case.refuses:
                with pytest.raises(ValueError, match=name):
                    case.run({name: blanked})
                continue
            for field, found in case.run({name: blanked}).items():
                message = f"{field} for {blanked!r}"
                if case.read:
                    _assert_blank_or_equal(found, left_out[field], message)
                elif field in case.keeps.get(name, ()):
                    np.testing.assert_array_equal(found, whole[field], message)
                else:
                    assert _is_blank(found[row : row + 1]).all(), message
                    others = np.delete(found, row, axis=0)
                    if case.pooled:
                        _assert_blank_or_equal(others, left_out[field], message)
                    else:
                        np.testing.assert_array_equal(others, np.delete(whole[field], row, axis=0), message)


def test_a_blank_row_has_one_blank_payment():
    row, due, amount = pricing.payment_schedule(pricing.cash_flows(4, [None, "2024-11-15"], NEXT))
    assert row.tolist() == [0, 1]
    assert due.astype(str).tolist() == ["NaT", "2024-11-15"]
    np.testing.assert_array_equal(amount, [np.nan, 102])


@pytest.mark.parametrize("name", ["date", "years", "zero_rate_pct", "forward_rate_pct"])
def test_a_date_whose_first_node_is_incomplete_has_no_curve(name):
    nodes = {
        "date": [DAY, DAY, NEXT, NEXT],
        "years": [0, 5] * 2,
        "zero_rate_pct": [4] * 4,
        "forward_rate_pct": [4] * 4,
    }
    nodes[name][0] = None
    assert pricing.Curves.from_nodes(**nodes).dates.astype(str).tolist() == [NEXT]


def test_an_optional_term_may_be_missing():
    odd = {"dated_date": [None, "2024-06-01"], "first_coupon_date": ["2025-05-15", None]}
    assert pricing.cash_flows(4, "2030-05-15", NEXT, **odd).first_coupon == pytest.approx([2, 2 * 167 / 184])
    assert pricing.cash_flows(None, "2024-11-15", NEXT, is_bill=True).coupon == 0


def test_a_long_column_with_missing_dates_gives_what_a_short_one_does():
    for dates in ([None, DAY], [None, None]):
        np.testing.assert_array_equal(pricing.add_months(dates * 1000, -6)[:2], pricing.add_months(dates, -6))
