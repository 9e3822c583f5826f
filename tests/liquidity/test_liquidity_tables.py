"""Dispersion, STRIPS and the exchange facility."""

import pandas as pd
from pytest import approx

import pricing
from dagster_project.simulation.issuance import cusip
from dagster_project.simulation.planted import Planted

PLANTED = Planted()


def test_tables_3_and_6_of_bennett_garbade_and_kambhu(empty, write):
    empty = empty.only("bill_yield_gaps", "strips", "exchange_triplets")
    bills = {"1999-09-16": 4.46, "1999-09-23": 4.48, "1999-09-30": 4.43, "1999-10-07": 4.51}
    strips = {("2004-02-15", "interest"): 5.80, ("2004-02-15", "principal"): 5.69}
    strips |= {
        (due, "interest"): rate
        for due, rate in {"2006-08-15": 5.99, "2006-11-15": 5.96, "2007-02-15": 6.02}.items()
    }
    rows = [(due, "bill", rate) for due, rate in bills.items()] + [
        (due, f"{kind} strip", rate) for (due, kind), rate in strips.items()
    ]
    quotes = pd.DataFrame(rows, columns=["maturity_date", "security_type", "rate"])
    flows = pricing.cash_flows(0, quotes.maturity_date, "1999-07-23", is_bill=quotes.security_type == "bill")
    quotes = quotes.assign(
        date="1999-07-22",
        cusip=list(map(cusip, quotes.index)),
        clean_price=pricing.price_from_yield(flows, quotes.pop("rate")),
    )
    empty.run("load", write("quotes.csv", quotes.to_csv(index=False)))
    assert empty.rows(
        "select gap_bp, is_quarter_end from bill_yield_gaps where maturity_date = '1999-09-30'"
    ) == [(approx(-6.5), True)]
    assert empty.rows("select gap_bp, yield_range_bp from strips where strip_type = 'principal'") == [
        approx((-11, 11))
    ]
    triplet = "select gap_bp, receive, payment_usd from exchange_triplets join securities using (cusip) where security_type = 'strip'"
    assert empty.rows(triplet) == [(approx(-4.5), "middle", approx(2.2687, abs=2e-4))]


def test_real_strips_quotes_give_bonds_against_strips(extended):
    [(count, gap)] = extended.rows(
        "select count(*), median(abs(yield_gap_bp)) from bond_strips where date = '2025-09-10'"
    )
    assert count > 100
    assert gap < 15  # broker quotes against FedInvest's bids
    assert (
        extended.rows(
            "from meta.rejected_rows where file_name = 'strips_quotes.csv' and reason not like '%check digit%'"
        )
        == []
    )


def test_dispersion_is_that_of_the_residuals_and_near_an_independent_fits(real):
    day = real.frame(
        "from curve_residuals join bond_analytics using (date, cusip) where date = '2023-03-15' and is_in_fit"
    )
    sizes = day.residual_bp[day.remaining_years.between(1, 10)].abs()
    noise = sizes.clip(upper=6 * sizes.median()).pow(2).mean() ** 0.5
    assert real.rows("select median_abs_error_bp, noise_bp from liquidity where date = '2023-03-15'") == [
        approx((day.residual_bp.abs().median(), noise))
    ]
    # A least-squares spline on nine knots gives 0.6 to 1.4 bp by year. Ours has more knots, and so fits closer.
    years = real.frame("select avg(median_abs_error_bp) as error from liquidity group by year(date)")
    assert years.error.between(0.6 / 2, 1.4).all()


def test_strips_and_month_end_bills(demo):
    assert demo.value("select avg(gap_bp) from strips") == approx(-PLANTED.interest_strip_bp, abs=0.15)
    assert (
        0
        < demo.value("select avg(yield_gap_bp) from bond_strips where has_own_principal")
        < PLANTED.interest_strip_bp
    )
    gap = demo.value(
        "select median(gap_bp) from bill_yield_gaps where is_month_end and maturity_date - date < 50"
    )
    assert gap == approx(-PLANTED.month_end_bill_bp, abs=0.2)


def test_dispersion_is_the_planted_noise(demo):
    error, noise, spread = demo.rows(
        "select avg(median_abs_error_bp), avg(noise_bp), avg(bill_note_spread_bp) from liquidity"
    )[0]
    assert (error, noise) == approx((0.6745 * PLANTED.yield_noise_bp, PLANTED.yield_noise_bp), abs=0.02)
    assert spread == approx(0, abs=0.3)


def test_one_odd_bond_does_not_make_the_noise(loaded, small, write):
    note, price = small.rows(
        "select cusip, clean_price - 40 * dv01 from latest_securities where run_rank = 3 and run_tenor_years = 5"
    )[0]
    loaded.only("liquidity").run(
        "load", write("own.csv", f"date,cusip,clean_price\n2024-04-05,{note},{price}\n")
    )
    noise = "select noise_bp from liquidity where date = '2024-04-05'"
    assert loaded.value("select residual_bp from latest_securities where cusip = ?", note) > 35
    assert loaded.value(noise) == approx(small.value(noise), rel=0.1)
