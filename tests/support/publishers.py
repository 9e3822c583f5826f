"""What each publisher has for a simulated market, in its own layout."""

import copy
import io
import re
import zipfile
from functools import cached_property

import pandas as pd

import pricing
from dagster_project.simulation import debt, market_files, tips

TREASURY_DIRECT_NEW = {
    "auctionDate": "competitiveAuctionCloseDate",
    "highDiscountRate": "highRate",
    "pricePer100": "highPrice",
    "totalAccepted": "grandTotalParAwarded",
    "totalTendered": "grandTotalParRecognized",
    "highInvestmentRate": "investmentRate",
    "accruedInterestPer1000": "accruedInterest",
    "adjustedAccruedInterestPer1000": "adjustedAccruedInterest",
    "refCpiOnDatedDate": "referenceCpiOnOriginalDatedDate",
    "frnIndexDeterminationDate": "indexDeterminationDate",
    "frnIndexDeterminationRate": "indexDeterminationRate",
    "cashManagementBillCMB": "cashManagementBill",
    "firstInterestPeriod": "firstInterestPaymentLength",
    "firstInterestPaymentDate": None,
    "tips": "inflationProtected",
    "somaAccepted": "somaNoncompetitiveParAwarded",
    "primaryDealerAccepted": "primaryDealersCompetitiveParAwarded",
    "directBidderAccepted": "directBiddersCompetitiveParAwarded",
    "indirectBidderAccepted": "indirectBiddersCompetitiveParAwarded",
}
_FISCAL = {
    "announcementDate": "announcemt_date",
    "highDiscountMargin": "high_discnt_margin",
    "interestRate": "int_rate",
    "offeringAmount": "offering_amt",
}
FISCAL_OLD = _FISCAL | {
    "highDiscountRate": "high_discnt_rate",
    "pricePer100": "price_per100",
    "accruedInterestPer100": "accrued_int_per100",
    "accruedInterestPer1000": "accrued_int_per1000",
    "adjustedAccruedInterestPer1000": "adj_accrued_int_per1000",
    "cashManagementBillCMB": "cash_management_bill_cmb",
    "firstInterestPeriod": "first_int_period",
    "firstInterestPaymentDate": "first_int_payment_date",
    "tips": "inflation_index_security",
}
FISCAL_NEW = _FISCAL | {
    "auctionDate": "comp_auction_close_date",
    "highDiscountRate": "high_rate",
    "pricePer100": "high_price",
    "totalAccepted": "grand_total_par_awarded",
    "totalTendered": "grand_total_par_recog",
    "highInvestmentRate": "investment_rate",
    "accruedInterestPer1000": "accrued_int",
    "adjustedAccruedInterestPer1000": "adj_accrued_int",
    "cashManagementBillCMB": "cash_management_bill",
    "firstInterestPeriod": "first_int_payment_length",
    "firstInterestPaymentDate": None,
    "tips": "inflation_protected",
    "somaAccepted": "soma_noncomp_par_awarded",
    "primaryDealerAccepted": "prim_deal_comp_par_awarded",
    "directBidderAccepted": "dir_bid_comp_par_awarded",
    "indirectBidderAccepted": "indir_bid_comp_par_awarded",
}
_UNSIMULATED = """
    accruedInterestPer1000 adjustedAccruedInterestPer1000 callable cashManagementBillCMB corpusCusip
    firstInterestPaymentDate firstInterestPeriod frnIndexDeterminationRate highInvestmentRate
    indexRatioOnIssueDate originalDatedDate
"""


def renamed(row, names, *, fiscal=False):
    row = dict(row)
    if names is not FISCAL_OLD:  # the new names have one field, and another for its unit
        per_100, per_1000 = row.pop("accruedInterestPer100"), row["accruedInterestPer1000"]
        unit = "100" if per_100 else "1000" if per_1000 or row["adjustedAccruedInterestPer1000"] else ""
        row["accruedInterestPer1000"] = per_100 or per_1000
        row["accrued_int_per_amount" if fiscal else "accruedInterestPerAmount"] = unit
    row = {new: value for name, value in row.items() if (new := names.get(name, name))}
    if not fiscal:
        return row
    return {
        re.sub("([A-Z])", r"_\1", name).lower(): value.removesuffix("T00:00:00") or "null"
        for name, value in row.items()
    }


def as_published(sale):
    """With all the fields that we read. Accrued interest is per 100 for an FRN, and has its own field for TIPS."""
    accrued, is_tips = sale["accruedInterestPer100"], sale["tips"] == "Yes"
    per_1000 = accrued and f"{10 * float(accrued):.8f}"
    fields = dict.fromkeys(_UNSIMULATED.split(), "") | sale
    if sale["floatingRate"] != "Yes":
        fields["adjustedAccruedInterestPer1000" if is_tips else "accruedInterestPer1000"] = per_1000
        fields["accruedInterestPer100"] = ""
    return fields


def trade(number, day, tenor, rate_pct, time="19:30:00", **changes):
    """One DTCC report of a par SOFR swap; a keyword changes the column of that name."""
    start = pricing.SOFR.add_days(day, 2)
    months = int(tenor[:-1]) * (12 if tenor.endswith("Y") else 1)
    report = {
        "Dissemination Identifier": f"{5_000_000_000 + number}000000101",
        "Original Dissemination Identifier": "",
        "Action type": "NEWT",
        "Event type": "TRAD",
        "Event timestamp": f"{day}T{time}Z",
        "Cleared": "I",
        "Execution Timestamp": f"{day}T{time}Z",
        "Effective Date": str(start[0]),
        "Expiration Date": str(pricing.add_months(start, months)[0]),
        "Non-standardized term indicator": "FALSE",
        "Notional amount-Leg 1": "250,000,000+",
        "Fixed rate-Leg 1": f"{rate_pct / 100:.7f}",
        "Fixed rate-Leg 2": "",
        "Other payment amount": "",
        "Package indicator": "FALSE",
        "UPI FISN": "NA/Swap OIS USD",
        "UPI Underlier Name": "USD-SOFR-COMPOUND",
    }
    names = {re.sub(r"\W", "_", name.lower()): name for name in report}
    return report | {names[name]: value for name, value in changes.items()}


def zipped_trades(reports):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr(
            zipfile.ZipInfo("CFTC_CUMULATIVE_RATES.csv"),
            pd.DataFrame(reports).to_csv(index=False),
            zipfile.ZIP_DEFLATED,
        )
    return packed.getvalue()


class Publishers:
    def __init__(self, market):
        self.market = market
        self.auctions = list(market_files.auction_records(market))
        self.prices = dict(market_files.price_files(market))
        self.par_yields = market_files.par_yield_table(market)
        self.real_par_yields = tips.real_par_yield_table(market.rates, market.days)
        self.cpi = tips.cpi_table(market.planted)
        self.holdings = list(debt.holdings_records(market))
        self.repo = [
            *market_files.repo_records(market),
            {"effectiveDate": "2024-04-05", "type": "SOFRAI", "index": 1.1},
        ]
        self.swaps = market_files.swap_table(market).query("rate_index == 'sofr'")
        self.notes = market.prices.query("security_type == 'note' and date == date.max()").cusip.tolist()[-3:]

    def price_page(self, day, heading=None):
        rows = [line.split(",") for line in self.prices.get(str(day), "").splitlines()]
        cells = ([*row[:2], f"{100 * float(row[2]):.3f}%", *row[3:]] for row in rows)
        header = "".join(
            f"<th>{name}</th>"
            for name in (
                "CUSIP",
                "SECURITY TYPE",
                "RATE",
                "MATURITY DATE",
                "CALL DATE",
                "BUY",
                "SELL",
                "END OF DAY",
            )
        )
        heading = heading or f"{day:%B} {day.day}, {day.year}"
        body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in cells)
        return f'<html><h2>Prices For: {heading}</h2><table class="data1"><tr>{header}</tr>{body}</table><p>Last Updated November 3, 2023</p></html>'

    def trade_file(self, day):
        quotes = self.swaps[self.swaps.date == day]
        reports = [
            trade(
                int(day[5:].replace("-", "")) * 10_000 + 3 * place + side,
                day,
                quote.tenor,
                quote.rate_pct + 0.004 * (side - 1),
            )
            for place, quote in enumerate(quotes.itertuples())
            for side in range(3)
        ]
        return reports and zipped_trades(reports)

    def eris_file(self, name):
        quotes = self.swaps.assign(Symbol="SOFR" + self.swaps.tenor, rate_pct=self.swaps.rate_pct + 0.01)
        if "Historical" in name:
            return (
                quotes[quotes.date <= max(quotes.date.min(), quotes.date.max() - pd.Timedelta(days=5))]
                .pivot(index="date", columns="Symbol", values="rate_pct")
                .rename_axis("Evaluation Date")
                .to_csv()
            )
        day = quotes[quotes.date == name.split("_")[1]].rename(
            columns={"date": "EvaluationDate", "rate_pct": "FairCoupon (%)"}
        )
        return len(day) and day[["Symbol", "EvaluationDate", "FairCoupon (%)"]].to_csv(
            index=False, date_format="%m/%d/%Y"
        )

    def holdings_total(self, day):
        held = pd.DataFrame(self.holdings).query("asOfDate == @day").astype({"parValue": int})
        totals = {
            kind.lower().replace("frns", "frn"): str(own.parValue.sum())
            for kind, own in held.groupby("securityType")
        }
        return {"asOfDate": day, **totals, "tipsInflationCompensation": "", "mbs": "2000000000000.00"}

    @cached_property
    def lending(self):
        def detail(cusip, accepted, fee):
            return {
                "cusip": cusip,
                "parAmtSubmitted": 9e8,
                "parAmtAccepted": accepted,
                "weightedAverageRate": fee,
                "somaHoldings": 4e9,
                "actualAvailToBorrow": 3e9,
            }

        lent = [
            detail(self.notes[0].lower(), 5e8, 0.25),
            detail(self.notes[1], 0, '"N/A"'),
            detail(self.notes[2], 0, 0),
            detail("037833100", 1e6, 0.05),
        ]
        operation = {
            "operationDate": "2024-04-04",
            "operationType": "Securities Lending",
            "auctionStatus": "Results",
        }
        return [
            operation | {"details": lent},
            operation | {"operationType": "Extensions", "details": [detail(self.notes[0], 7e8, None)]},
            operation | {"operationDate": "2024-03-28", "auctionStatus": "Announced", "details": []},
        ]

    @cached_property
    def accounts(self):
        """Fiscal Data's tables under accounting/od."""
        days = pd.date_range("2023-12-01", self.market.planted.last_day + pd.offsets.MonthEnd(2))
        references = zip(days.strftime("%Y-%m-%d"), tips.reference_cpi(self.market.planted, days), strict=True)
        sales = self.market.sales.query("security_type == 'tips'")
        return debt.buyback_tables(self.market) | {
            "tips_cpi_data_detail": [
                {
                    "cusip": cusip,
                    "original_issue_date": "1998-04-15",
                    "index_date": day,
                    "ref_cpi": f"{value:.6f}",
                    "index_ratio": "1.5",
                    "pdf_link": "null",
                }
                for day, value in references
                for cusip in ("912810FD5", "912810FH6")
            ],
            "tips_cpi_data_summary": [
                {
                    "cusip": sale.cusip,
                    "interest_rate": f"{sale.coupon_pct:.6f}",
                    "security_term": f"{sale.tenor}-Year",
                    "original_issue_date": f"{sale.issue_date:%Y-%m-%d}",
                    "dated_date": f"{sale.dated_date:%Y-%m-%d}",
                    "maturity_date": f"{sale.maturity_date:%Y-%m-%d}",
                    "ref_cpi_on_dated_date": f"{sale.base_cpi:.6f}",
                }
                for sale in sales.itertuples()
            ],
        }

    @cached_property
    def debt(self):
        month = {"record_date": "2024-03-31"}
        issues = [
            (self.notes[0], "61000.5"),
            (self.notes[0], "null"),
            (self.notes[1], "*"),
            ("Total Treasury Notes", "13000000"),
        ]
        strips = [("912820AA5", self.notes[0]), ("null", "Total Treasury Notes")]
        totals = [
            ("Marketable", "Bills", "6000000"),
            ("Total Marketable", "_", "26000000"),
            ("Total Public Debt Outstanding", "_", "34000000"),
        ]
        return {
            "table_3_market": [
                month | {"security_class2_desc": name, "outstanding_amt": amount, "inflation_adj_amt": "null"}
                for name, amount in issues
            ],
            "table_5": [
                month
                | {
                    "cusip": strip,
                    "security_class2_desc": name,
                    "outstanding_amt": "61000500",
                    "portion_stripped_amt": "1200",
                    "reconstituted_amt": "0",
                }
                for strip, name in strips
            ],
            "table_1": [
                month
                | {
                    "security_type_desc": kind,
                    "security_class_desc": name,
                    "debt_held_public_mil_amt": amount,
                    "total_mil_amt": amount,
                }
                for kind, name, amount in totals
            ],
        }


_made = {}


def publishers_of(market):
    """A copy to change, which is quicker than making them again."""
    if market.planted not in _made:
        _made[market.planted] = Publishers(market)
    made = _made[market.planted]
    return copy.deepcopy(made, {id(made.market): made.market})
