import numpy as np
import pytest

from dagster_project.queries import sql_text


def test_a_securitys_first_month_has_the_amounts_of_that_month_and_none_later(small, small_market):
    rows, sales = (
        small.frame(
            sql_text("regressions/samples/security_months").replace("$last_day", "?"), "2024-12-31"
        ).set_index("entity"),
        small_market.sales,
    )
    assert set(rows.date.astype(str)) == {"2024-03-28"}
    assert rows.richness_change_bp.isna().all()

    def sold(chosen):
        return sales[chosen].groupby("cusip").offering_usd.sum().reindex(rows.index)

    reopened = sold(sales.is_reopening & sales.issue_date.between("2024-03-01", "2024-03-28"))
    before = sold(sales.issue_date <= "2024-02-29")
    assert reopened.notna().any()
    assert before.isna().any()
    np.testing.assert_array_equal(rows.reopened_usd, reopened.fillna(0))
    np.testing.assert_array_equal(rows.previous_outstanding_usd, before)


@pytest.mark.slow
def test_a_panel_study_takes_each_variable_as_of_its_month_end_and_follows_a_correction(loaded, write):
    loaded = loaded.only("regressions")
    study = 'sample = "security_months"\ndependent = "coupon_pct * sofr"\nregressors = "coupon_pct"\n'
    (loaded.home / "tsydb.toml").write_text(f"[regressions.mine]\n{study}")
    slope = "select coefficient from regressions where study = 'mine' and regressor = 'coupon_pct'"
    loaded.run("run", "--offline")
    assert loaded.value(slope) == pytest.approx(
        loaded.value("select rate_pct from repo_rates where rate_type = 'sofr' and date = '2024-03-28'")
    )
    hiding = "date,series,value\n2024-03-27,sofr,{}\n2024-04-01,sofr,1\n"
    for value in (7, 8):
        loaded.run("load", write("series.csv", hiding.format(value)))
        assert loaded.value(slope) == pytest.approx(value)
