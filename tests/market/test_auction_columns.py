"""Securities and auctions from a few rows, against Treasury's published results and 31 CFR 356, Appendix B."""

from models import market, raw
from tests.support.proofs import proves
from tests.support.tables import assert_rows

NOTE = {"listed_type": "note", "is_frn": False, "is_tips": False}
FRN, TIPS = NOTE | {"is_frn": True}, NOTE | {"is_tips": True}


def auctions(tables):
    tables.build(market.securities)
    return tables.compute(market.auctions)


@proves(market.securities)
def test_terms_come_from_auctions_and_else_from_the_last_price_file(tables):
    sold = {"auction_date": "2024-04-24", "issue_date": "2024-04-30", "maturity_date": "2026-04-30"}
    tables.give(raw.auctions, NOTE | sold, cusip="NOTE", coupon_pct=4.875, principal_strip_cusip="PRINCIPAL")
    tables.give(raw.auctions, FRN | sold, cusip="FRN", spread_bp=-1.5)
    priced = """
        date, cusip, security_type, coupon_pct, maturity_date
        2024-05-01, BILL, bill, , 2024-08-01
        2024-05-01, FRN, frn, 5.47, 2026-04-30
        2024-05-01, NOTE, note, 4.5, 2026-04-30
        2023-12-29, OLD, bond, 6.5, 2030-05-15
        2024-05-01, OLD, bond, 6.25, 2030-05-15
        2024-05-01, PRINCIPAL, , , """
    tables.give(raw.prices, priced)
    expected = """
        cusip, security_type, coupon_pct, spread_bp, first_seen_date, label
        BILL, bill, 0, , 2024-05-01, Bill 1 Aug 2024
        FRN, frn, , -1.5, 2024-04-24, FRN Apr 2026
        NOTE, note, 4.875, , 2024-04-24, 4.875% Apr 2026
        OLD, bond, 6.25, , 2023-12-29, 6.25% May 2030
        PRINCIPAL, strip, 0, , 2024-05-01, Principal STRIPS Apr 2026"""
    assert_rows(tables.build(market.securities), expected)


@proves(
    market.auctions,
    """price high_yield_pct offering_usd tendered_usd accepted_usd soma_accepted_usd bid_to_cover recomputed_price
    dealer_share_pct direct_share_pct indirect_share_pct""",
)
def test_a_bonds_results_are_merged_and_its_bidders_share_the_competitive_awards(tables):
    # The 20-year bond of May 2020, with made-up amounts. Its street price would be 98.321855.
    sale = {"cusip": "BOND", "auction_date": "2020-05-20", "listed_type": "bond"}
    terms = {"dated_date": "2020-05-15", "issue_date": "2020-06-01", "maturity_date": "2040-05-15"}
    results = {"price": 98.321703, "high_yield_pct": 1.22, "bid_to_cover": 2.53}
    results |= {"offering_usd": 20e9, "tendered_usd": 53e9, "accepted_usd": 22.5e9, "soma_accepted_usd": 2.4e9}
    awards = {"dealer_usd": 4.9e9, "direct_usd": 2.9e9, "indirect_usd": 12.1e9}
    tables.give(raw.auctions, NOTE | sale | terms | results | awards, coupon_pct=1.125)
    tables.give(raw.auctions, sale, load_id=2)  # a thin file blanks nothing
    expected = {
        "recomputed_price": 98.321703,
        "dealer_share_pct": 100 * 4.9 / 19.9,
        "direct_share_pct": 100 * 2.9 / 19.9,
        "indirect_share_pct": 100 * 12.1 / 19.9,
        "is_small_value": False,
        "index_ratio": None,
    }
    assert_rows(auctions(tables), results | expected)


def test_short_and_long_first_coupons_are_priced_as_in_appendix_b(tables):
    sales = """
        cusip, auction_date, dated_date, issue_date, maturity_date, has_long_first_coupon, high_yield_pct
        LONG, 1990-02-22, 1990-03-01, 1990-03-01, 1995-05-15, True, 8.53
        SHORT, 1990-03-27, 1990-04-02, 1990-04-02, 1992-03-31, False, 8.59"""
    tables.give(raw.auctions, sales, **NOTE, coupon_pct=8.5, is_reopening=False)
    assert_rows(auctions(tables), {"recomputed_price": [99.805118, 99.838183]})
    assert_rows(tables.read(market.securities), {"first_coupon_date": ["1990-11-15", "1990-09-30"]})


@proves(market.auctions, "high_discount_rate_pct high_investment_rate_pct")
def test_a_bills_price_is_par_less_its_discount(tables):
    sale = {"auction_date": "2024-04-22", "issue_date": "2024-04-25", "maturity_date": "2024-07-25"}
    rates = {"high_discount_rate_pct": 5.255, "high_investment_rate_pct": 5.4}
    tables.give(raw.auctions, sale | rates, cusip="BILL", listed_type="bill", offering_usd=25e6)
    expected = {"recomputed_price": round(100 - 5.255 * 91 / 360, 6), "is_small_value": True}
    assert_rows(auctions(tables), rates | expected | {"dealer_share_pct": None})


@proves(market.auctions, "accrued_interest high_discount_margin_bp")
def test_without_bill_auctions_an_frn_is_priced_on_its_published_index(tables):
    # Appendix B's reopening, whose index of 0.105027876% is a discount rate of 0.105%.
    terms = {"dated_date": "2012-07-31", "maturity_date": "2014-07-31", "spread_bp": 12.0}
    results = {"high_discount_margin_bp": 10.0, "accrued_interest": 0.019432992}
    sale = {"auction_date": "2012-08-28", "issue_date": "2012-08-31", "index_determination_rate_pct": 0.105}
    tables.give(raw.auctions, FRN | terms | sale | results, cusip="FRN")
    assert_rows(auctions(tables), results | {"recomputed_price": 100.038740})


def test_a_reopened_frn_is_priced_on_the_bill_auctions(tables):
    # The reopening of 91282CKM2 sold at 100.015826. The bills of 28 May came too late to count.
    bills = """
        cusip, auction_date, issue_date, maturity_date, high_discount_rate_pct
        A, 2024-04-22, 2024-04-25, 2024-07-25, 5.255
        B, 2024-04-29, 2024-05-02, 2024-08-01, 5.25
        C, 2024-05-06, 2024-05-09, 2024-08-08, 5.25
        D, 2024-05-13, 2024-05-16, 2024-08-15, 5.25
        E, 2024-05-20, 2024-05-23, 2024-08-22, 5.245
        F, 2024-05-28, 2024-05-30, 2024-08-29, 5.255"""
    tables.give(raw.auctions, bills, listed_type="bill")
    sales = {"auction_date": ["2024-04-24", "2024-05-29"], "issue_date": ["2024-04-30", "2024-05-31"]}
    terms = {"cusip": "FRN", "dated_date": "2024-04-30", "maturity_date": "2026-04-30", "spread_bp": 15.0}
    tables.give(raw.auctions, sales | {"high_discount_margin_bp": [None, 13.9]}, **FRN, **terms)
    found = tables.build(market.auctions).query("cusip == 'FRN'")
    assert_rows(found, {"recomputed_price": [None, 100.015826]})
    assert tables.gaps(market.auctions).reason.tolist() == [
        "no recomputed_price: no loaded file gives its high rate"
    ]


@proves(market.auctions, "index_ratio recomputed_price recomputed_accrued_interest")
def test_tips_are_priced_with_the_inflation_up_to_their_issue(tables):
    # Treasury's results for 91282CPU9. The first ratio must come from the CPI, and the second from the auction.
    sales = """
        auction_date, issue_date, high_yield_pct, index_ratio
        2026-01-22, 2026-01-30, 1.94, 1.5
        2026-05-21, 2026-05-29, 2.169, 1.01522
        2026-06-18, 2026-06-30, 2.2, """
    terms = {"cusip": "TIPS", "dated_date": "2026-01-15", "base_cpi": 324.93471}
    tables.give(raw.auctions, sales, **TIPS, **terms, coupon_pct=1.875, maturity_date="2036-01-15")
    tables.give(market.tips_terms, terms)
    tables.give(market.reference_cpi, {"date": "2026-01-30", "reference_cpi": 324.21761})
    expected = {
        "index_ratio": [0.99779, 1.01522, None],
        "recomputed_price": [99.193557, 98.938521, None],
        "recomputed_accrued_interest": [0.077521, 0.704625, None],
    }
    assert_rows(auctions(tables), expected)
    assert "its index ratio is unknown" in tables.gaps(market.auctions).reason.item()


@proves(market.upcoming_auctions)
def test_upcoming_auctions_are_those_announced_from_the_last_result_on(tables):
    sales = """
        cusip, auction_date, announcement_date, offering_usd, price
        A, 2024-04-01, 2024-03-28, 70e9,
        B, 2024-04-02, 2024-03-28, 46e9, 95.1
        C, 2024-04-02, 2024-03-28, 65e9,
        D, 2024-04-09, 2024-04-04, 58e9,
        E, 2024-04-10, , 39e9,"""
    tables.give(market.auctions, sales)
    tables.give(market.securities, {"cusip": list("ABCDE")})
    assert_rows(tables.read(market.upcoming_auctions), {"cusip": ["C", "D"], "offering_usd": [65e9, 58e9]})
