"""Returns against CRSP's, and indexes against Bloomberg's and the funds that follow them."""

import shutil

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.support.warehouses import Published

# The curves give TIPS and FRNs only their spreads, which no return needs.
WITHOUT_CURVES = ("-internal.treasury_spline_nodes", "-internal.treasury_par_nodes")


@pytest.fixture(scope="module")
def stated(real, reference, tmp_path_factory):
    """The real market with the debt statements of August and September 2023."""
    copy = Published(shutil.copytree(real.home, tmp_path_factory.mktemp("stated") / "home"))
    copy.only("return_indexes").run("load", *(reference / "debt").glob("MSPD_DetailSecty_*"))
    return copy


@pytest.mark.parametrize("others", [[], ["market/auctions"]], ids=["alone", "with auctions"])
def test_every_return_of_crsp_is_matched(empty, reference, others):
    file = reference / "returns" / "crsp_december_2021.xlsx"
    empty.only("security_returns", *WITHOUT_CURVES).run("load", file, *(reference / name for name in others))
    theirs = pd.read_excel(file, engine="calamine").query("ITYPE <= 4").sort_values("CALDT")
    theirs = theirs[theirs.duplicated("TCUSIP")]
    ours = empty.frame("select date as CALDT, cusip[:8] as TCUSIP, return_pct from security_returns")
    both = theirs.merge(ours, how="left")
    assert (len(both), (both.TDPDINT > 0).sum()) == (4111, 24)
    np.testing.assert_allclose(both.return_pct / 100, both.TDRETNUA, rtol=0, atol=1e-8)


def test_the_frns_returns_are_those_of_their_own_table(real):
    both = real.frame(
        """select frn_return_pct / 250 as theirs, return_pct
        from frn_daily_returns left join security_returns using (date, cusip)"""
    )
    assert len(both) > 9000
    np.testing.assert_allclose(both.return_pct, both.theirs, rtol=0, atol=1e-10)


def test_a_coupon_belongs_to_the_day_whose_trade_settles_on_it(real):
    found = real.value("select total_return('912810TT5', '2024-02-13', '2024-02-14')")
    assert found == approx(100 * ((94.46875 + 2.0625) / (94.21875 + 2.051291) - 1), abs=1e-6)


def test_every_security_that_matured_ends_in_its_redemption(real):
    assert not real.rows(
        """select cusip from security_returns inner join securities using (cusip)
        where maturity_date <= '2026-03-31' group by cusip having arg_max(full_price, date) != 0"""
    )


def month_ends(dates, levels):
    return pd.Series(levels.to_numpy(), pd.to_datetime(dates)).sort_index().resample("ME").last()


# The bounds are those of an independent calculation from the same prices, with a quarter more deviation.
@pytest.mark.parametrize(
    ("name", "file", "months", "correlation", "deviation_bp"),
    [
        ("treasury", "LUATTRUU_clean.xlsx", ("2021-05", "2025-06"), 0.997, 13),
        ("1-3y", "SHY.csv", ("2021-05", "2026-03"), 0.998, 5),
        ("7-10y", "IEF.csv", ("2021-05", "2026-03"), 0.997, 17),
        ("20y+", "TLT.csv", ("2021-05", "2026-03"), 0.994, 46),
        ("bills", "BIL.csv", ("2021-05", "2026-03"), 0.994, 2),
        ("tips", "TIP.csv", ("2023-09", "2026-03"), 0.992, 16),
    ],
)
def test_an_index_follows_its_published_kin(stated, reference, name, file, months, correlation, deviation_bp):
    path = reference / "returns" / file
    closes = pd.read_csv(path) if path.suffix == ".csv" else pd.read_excel(path, engine="calamine")
    levels = stated.frame("select date, level from return_indexes where index_name = ?", name)
    ours, theirs = (
        (1e4 * (ends / ends.shift() - 1)).loc[slice(*months)]
        for ends in (month_ends(levels.date, levels.level), month_ends(closes.Date, closes.iloc[:, 1]))
    )
    assert ours.notna().all()
    assert ours.corr(theirs) > correlation - 0.002
    assert (ours - theirs).std() < 1.25 * deviation_bp
    assert 0 < 12 * (ours - theirs).mean() < 30  # a fund's fee is about 15 bp a year
