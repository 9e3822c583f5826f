"""What the publishers have at 08:15 on a given morning, each as late as it really is."""

import copy
import datetime as dt

import pandas as pd

import pricing
from tests.support.publishers import Publishers
from tests.support.replica import Replica, Reply


def market_day(day, count):
    return str(pricing.BOND_MARKET.add_days(day, count)[0])


def before_the_close(prices):
    """Until a day later, FedInvest's END OF DAY is zero and BUY is a late-morning price."""
    rows = (line.split(",") for line in prices.splitlines())
    return "".join(",".join([*row[:5], f"{float(row[5]) + 0.002:.6f}", row[6], "0"]) + "\r\n" for row in rows)


class Mornings(Replica):
    """The CPI of `lost_month` never comes."""

    def __init__(self, market, lost_month):
        super().__init__(market)
        self.whole, self.lost_month = self.data, pd.Timestamp(lost_month)
        self.whole.cpi = self.whole.cpi[self.whole.cpi.observation_date != self.lost_month]
        last, year_before = self.whole.cpi.query("observation_date < @lost_month").CPIAUCNS.iloc[[-1, -13]]
        self.stand_in = round(last * (last / year_before) ** (1 / 12), 3)  # 31 CFR 356, Appendix B, I.B.4
        # The simulated market sells no five-year TIPS, so its list of terms would seem to have stopped.
        october = {"cusip": "91282CLV1", "dated_date": "2024-10-15", "original_issue_date": "2024-10-31"}
        terms = self.whole.accounts["tips_cpi_data_summary"]
        terms.append(terms[-1] | october)
        [operation, *_] = self.whole.lending
        self.whole.lending = [operation | {"operationDate": day} for day in self.whole.prices]
        ends = pd.date_range(market.days[0] - 70, market.days[-1], freq="ME").strftime("%Y-%m-%d")
        statement = Publishers(market).debt
        self.whole.debt = {
            name: [row | {"record_date": day} for day in ends for row in rows]
            for name, rows in statement.items()
        }

    def dawn(self, today):
        self.today, self.data = today, copy.copy(whole := self.whole)
        now, yesterday, data = str(today), market_day(today, -1), self.data
        data.prices = {day: text for day, text in whole.prices.items() if day < yesterday}
        data.prices[yesterday] = before_the_close(whole.prices[yesterday])
        data.auctions = [self._auction(sale) for sale in whole.auctions if sale["announcementDate"] < now]
        data.par_yields, data.real_par_yields = (
            table[pd.to_datetime(table.Date) < now] for table in (whole.par_yields, whole.real_par_yields)
        )
        data.repo = [row for row in whole.repo if row["effectiveDate"] < yesterday]  # at about 8, so not surely
        data.lending = [row for row in whole.lending if row["operationDate"] < now]
        data.holdings = [row for row in whole.holdings if market_day(row["asOfDate"], 1) < now]
        data.swaps = whole.swaps[whole.swaps.date < now]
        data.cpi = whole.cpi[whole.cpi.observation_date + pd.DateOffset(months=1, days=12) < now]
        data.debt = {
            name: [row for row in rows if market_day(row["record_date"], 4) < now]
            for name, rows in whole.debt.items()
        }
        data.accounts = {
            name: [row for row in rows if row.get("operation_date", row.get("original_issue_date")) < now]
            for name, rows in whole.accounts.items()
        } | {"tips_cpi_data_detail": self._reference_cpi()}

    def _auction(self, sale):
        results = "interestRate pricePer100 highYield highDiscountRate highDiscountMargin totalAccepted bidToCoverRatio"
        return sale if sale["auctionDate"] < str(self.today) else sale | dict.fromkeys(results.split(), "")

    def _reference_cpi(self):
        """Treasury's table follows the CPI. Late in the month after the lost one, it takes a stand-in."""
        cpi = self.data.cpi.set_index("observation_date").CPIAUCNS
        if self.today >= (self.lost_month + pd.DateOffset(months=1, days=25)).date():
            cpi[self.lost_month] = self.stand_in
        days = pd.date_range("2024-01-01", cpi.index.max() + pd.DateOffset(months=3))
        values = pricing.reference_cpi(pricing.monthly_cpi(cpi.index, cpi), days)
        return [
            {"cusip": "912810FD5", "index_date": f"{day:%Y-%m-%d}", "ref_cpi": f"{value:.5f}"}
            for day, value in zip(days, values, strict=True)
        ]

    def _federal_reserve(self, path, query, request):
        friday = self.today - dt.timedelta((self.today.weekday() - 2) % 7 + 5)  # it is updated on Tuesdays
        return Reply(
            super()._federal_reserve(path, query, request).body.replace(b"2024-04-05", str(friday).encode())
        )
