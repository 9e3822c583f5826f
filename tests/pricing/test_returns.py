"""Payments between two settlement dates, worked out by hand."""

import numpy as np
import pytest

import pricing


@pytest.mark.parametrize(
    ("bought", "sold", "ratio", "interest", "principal"),
    [
        ("2024-05-15", "2024-11-14", 1, 0, 0),
        ("2024-05-14", "2024-11-15", 1, 4, 0),
        ("2025-05-14", "2025-06-30", 1.2, 2.4, 120),
        ("2025-05-14", "2025-05-15", 0.9, 1.8, 100),
        ("2025-05-15", "2025-05-16", 1, 0, 0),
        ("2024-05-15", "2024-05-14", 1, np.nan, np.nan),
    ],
)
def test_what_is_due_after_the_purchase_and_by_the_sale(bought, sold, ratio, interest, principal):
    received = pricing.payments_received(pricing.cash_flows(4, "2025-05-15", bought), sold, ratio)
    np.testing.assert_allclose(np.ravel(received), [interest, principal])


def test_a_long_first_coupon_skips_a_regular_date():
    flows = pricing.cash_flows(
        4, "2030-05-15", "2024-03-01", dated_date="2024-03-01", first_coupon_date="2024-11-15"
    )
    found = pricing.payments_received(flows, ["2024-05-15", "2024-11-15"]).interest
    np.testing.assert_allclose(found, [0, 2 + 2 * 75 / 182])
