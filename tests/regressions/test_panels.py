import numpy as np

from dagster_project.queries import sql_text


def test_a_securitys_first_month_has_the_amounts_of_that_month_and_none_later(small, small_market):
    rows, sales = small.frame(sql_text("samples/security_months")).set_index("entity"), small_market.sales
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
