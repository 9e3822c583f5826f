"""Dispersion, STRIPS and the exchange facility."""

from pytest import approx

from dagster_project.simulation.planted import Planted

PLANTED = Planted()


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
