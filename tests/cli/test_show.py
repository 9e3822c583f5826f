"""tsydb show."""

import pricing


def test_one_screen_has_the_days_figures(demo):
    [(cusip, label, price, rate, richness)] = demo.rows(
        "select cusip, label, clean_price, yield_pct, richness_bp from security_days where date = '2024-06-21' and run_tenor_years = 10 and run_rank = 1"
    )
    outcome = demo.run("show", "old", "10y", "--date", "2024-06-23")
    for words in (
        cusip,
        label,
        pricing.price_to_32nds(price)[0],
        f"{rate:.3f}%",
        f"{richness:+.1f} bp",
        "SIMULATED",
        "percentile",
        "bid_to_cover",
    ):
        assert words in outcome.out
    assert "no price on 2024-06-23" in outcome.err
    assert len(outcome.out.splitlines()) <= 32
    assert max(map(len, outcome.out.splitlines())) <= 100


def test_a_new_issue_has_no_percentile_yet(demo):
    [row] = [line for line in demo.run("show", "5y").out.splitlines() if line.startswith("Yield, %")]
    percentile, days = row.split()[-2:]
    assert (percentile, int(days) < 20) == ("NULL", True)


def test_other_kinds_and_wrong_names(small):
    assert "discount margin" in small.run("show", "2y frn").out
    assert "Bill" in small.run("show", "6m").out
    old = small.value("select cusip from latest_securities where run_rank = 3 limit 1")
    assert "not priced by 2020-01-02" in small.run("show", old, "--date", "2020-01-02").out
    assert old in small.run("show", old[:5] + "ZZ" + old[7:], expect=2).err


def test_labels_are_as_people_write_them(real):
    assert dict(
        real.rows(
            "select cusip, label from securities where cusip in ('91282CKQ3', '912797GK7', '91282CKM2', '91282CPU9')"
        )
    ) == {
        "91282CKQ3": "4.375% May 2034",
        "912797GK7": "Bill 8 Aug 2024",
        "91282CKM2": "FRN Apr 2026",
        "91282CPU9": "TIPS 1.875% Jan 2036",
    }
