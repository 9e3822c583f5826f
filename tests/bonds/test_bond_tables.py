"""Yield, risk and the views that join them."""

from pytest import approx


def test_bonds_agree_with_quantlib(real, reference):
    rows = real.frame(
        """select theirs.*, ours.accrued_interest a, ours.yield_pct y, ours.modified_duration d,
            richness.richness_bp r, richness.credit_adjusted_richness_bp c
        from read_csv(?) theirs left join bond_analytics ours using (date, cusip) left join richness using (date, cusip)""",
        str(reference / "reference" / "quantlib_bonds.csv"),
    )
    for ours, theirs, tolerance in [
        ("a", "accrued_interest", 1e-6),
        ("y", "yield_pct", 1e-6),
        ("d", "modified_duration", 1e-5),
        ("r", "richness_bp", 0.01),
        ("c", "credit_adjusted_richness_bp", 0.25),
    ]:
        assert rows[ours].tolist() == approx(rows[theirs].tolist(), abs=tolerance, nan_ok=True), theirs


def test_only_nominal_securities_are_measured(real):
    types = real.rows(
        "select distinct security_type from bond_analytics join securities using (cusip) order by 1"
    )
    assert types == [("bill",), ("bond",), ("note",)]
    assert (
        real.rows("from on_the_run join securities using (cusip) where security_type not in ('note', 'bond')")
        == []
    )


def test_the_wide_views_have_one_row_a_price(small):
    assert small.value("select count(*) from security_days") == small.value("select count(*) from prices")
    assert small.rows("select distinct date::varchar, count(run_rank) from latest_securities group by all") == [
        ("2024-04-05", 28)
    ]


def test_carry_is_financed_at_the_term_rate(real):
    # On the eve of a rise of 75 bp, the overnight rate would give 41.1. The independent figure's
    # term rate starts on the trade date, and ours at settlement.
    assert real.value(
        "select carry_bp from relative_value where date = '2022-06-14' and cusip = '91282CER8'"
    ) == approx(23.1, abs=0.3)
    assert real.rows("from security_days where remaining_years < 0.5 and carry_bp is not null") == []


def test_the_financing_rate_is_that_of_the_three_month_swap(small):
    rates = small.rows(
        "select avg(repo_rate_pct), avg(rate_pct) from relative_value join swap_rates using (date) where rate_index = 'sofr' and tenor = '3M'"
    )
    assert rates[0][0] == approx(rates[0][1], abs=0.005)
