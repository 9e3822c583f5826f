"""Auction results and daily prices on the true curves, with the planted premia."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

import pricing
from dagster_project.simulation import floaters, tips
from dagster_project.simulation.floaters import days_of
from dagster_project.simulation.issuance import auction_calendar
from dagster_project.simulation.planted import Planted
from dagster_project.simulation.rates import Array, Rates


class Market:
    def __init__(self, planted: Planted) -> None:
        self.planted, self.rates = planted, Rates(planted)
        self.days = pricing.BOND_MARKET.days(planted.first_day, planted.last_day)

    @cached_property
    def sales(self) -> pd.DataFrame:
        """The calendar with each sale's results."""
        sales = auction_calendar(self.planted)
        kinds = sales.security_type
        sales = sales.join(
            pd.concat(
                [
                    self._bill_results(sales[kinds == "bill"]),
                    self._coupon_results(sales[~kinds.isin(["bill", "frn"])]),
                ]
            )
        )
        sales = tips.indexed_results(self.planted, sales[kinds == "tips"]).combine_first(sales)
        index = floaters.index_of(sales)
        notes = (
            floaters.auction_results(own, index, self.rates)
            for _, own in sales[kinds == "frn"].groupby("cusip")
        )
        return sales.combine_first(pd.concat(notes))

    def _bill_results(self, bills: pd.DataFrame) -> pd.DataFrame:
        value = self.rates.discount(bills.auction_date, bills.maturity_date) / self.rates.discount(
            bills.auction_date, bills.issue_date
        )
        rate = pricing.bill_discount_rate(100 * value, bills.issue_date, bills.maturity_date).round(3)
        return pd.DataFrame(
            {"high_rate_pct": rate, "price": pricing.bill_price(rate, bills.issue_date, bills.maturity_date)},
            bills.index,
        )

    def _coupon_results(self, sales: pd.DataFrame) -> pd.DataFrame:
        rate = pd.Series(np.nan, sales.index)
        for _, own in sales.groupby("tenor"):
            rate[own.index] = self.rates.par_yield_pct(days_of(own.auction_date), own.tenor.iloc[0])
        rate = (rate - self.planted.breakeven_pct * (sales.security_type == "tips")).round(3)
        coupon = (rate.groupby(sales.cusip).transform("first") // 0.125).clip(lower=1) * 0.125
        flows = pricing.cash_flows(coupon, sales.maturity_date, sales.issue_date, dated_date=sales.dated_date)
        results = {"price": pricing.auction_price(flows, rate), "accrued_interest": flows.accrued_interest}
        return pd.DataFrame({"high_rate_pct": rate, "coupon_pct": coupon, **results}, sales.index)

    @cached_property
    def _cycles(self) -> dict[str, Array]:
        """For each note and bond, the market days from its issue to the next of its tenor, both included."""
        calendar = auction_calendar(replace(self.planted, last_day=self.planted.last_day + dt.timedelta(120)))
        new = calendar[calendar.security_type.isin(["note", "bond"]) & ~calendar.is_reopening]
        new = new.assign(next_issue_date=new.groupby("tenor").issue_date.shift(-1)).dropna(
            subset="next_issue_date"
        )
        new = new[new.next_issue_date > np.datetime64(self.planted.first_day)]
        spans = zip(new.cusip, new.issue_date, new.next_issue_date, strict=True)
        return {cusip: pricing.BOND_MARKET.days(first, last) for cusip, first, last in spans}

    def specialness_bp(self, cusip: str) -> tuple[Array, Array]:
        """The days of a security's cycle, and its specialness: it builds up, and collapses in the last two."""
        days = self._cycles.get(cusip, days_of([]))[:-1]
        left = np.arange(len(days), 0, -1)
        return days, self.planted.peak_specialness_bp * np.where(
            left > 2, 0.1 + 0.9 * np.exp((3 - left) / 12), 0.1
        )

    def auction_premium(self, cusip: str, settlement: Array) -> Array:
        """The log price premium of the specialness still to be earned."""
        days, specialness = self.specialness_bp(cusip)
        earned = specialness / 1e4 * np.diff(self._cycles.get(cusip, days)).astype(int) / 360
        return (earned * (days >= settlement[:, None])).sum(axis=1)

    def noise_bp(self, cusip: str, day_count: int) -> Array:
        """How rich chance makes a security on each of its priced days."""
        random = np.random.default_rng([self.planted.seed, int(cusip[3:8], 36), 1])
        return self.planted.yield_noise_bp * random.standard_normal(day_count)

    def _premia(self, own: pd.DataFrame, days: Array, settlement: Array) -> tuple[Array, Any]:
        """How far a security's zero rates lie under the true Treasury curve, and its log price above that."""
        security, planted = own.iloc[0], self.planted
        premium = self.noise_bp(security.cusip, len(days))
        maturity = days_of(security.maturity_date)
        if security.security_type == "tips":
            return premium / 1e4 + planted.breakeven_pct / 100, 0
        if security.security_type == "bill":
            ends_month = (maturity + 7).astype("datetime64[M]") > maturity.astype("datetime64[M]")
            return (premium + planted.month_end_bill_bp * (ends_month & (maturity - days < 60))) / 1e4, 0
        is_on_the_run = np.isin(days, self.specialness_bp(security.cusip)[0])
        reopenings = (days[:, None] >= days_of(own.issue_date)[1:]) / np.arange(1, len(own))
        premium += planted.gamma1_bp * is_on_the_run + planted.money_fund_bp * (maturity - days <= 397)
        premium += planted.reopening_bp * reopenings.sum(axis=1)
        return premium / 1e4, planted.gamma0_bp / 1e4 * is_on_the_run + self.auction_premium(
            security.cusip, settlement
        )

    def _fixed_prices(self, own: pd.DataFrame, days: Array, settlement: Array) -> Array:
        security = own.iloc[0]
        is_bill = security.security_type == "bill"
        coupon = 0.0 if is_bill else security.coupon_pct
        due = pricing.add_months(
            security.maturity_date, -6 * np.arange(1 if is_bill else 2 * int(security.tenor))
        )
        paid = pricing.FEDERAL_RESERVE.following(due)
        amounts = (due > settlement[:, None]) * (coupon / 2 + 100 * (due == due[0]))
        discount = self.rates.discount(days[:, None], paid) / self.rates.discount(days, settlement)[:, None]
        in_yield, in_price = self._premia(own, days, settlement)
        discount *= np.exp(
            in_yield[:, None] * (paid - settlement[:, None]).astype(float) / 365 + np.reshape(in_price, (-1, 1))
        )
        accrued = pricing.cash_flows(coupon, security.maturity_date, settlement).accrued_interest
        return np.where(settlement < due[0], (amounts * discount).sum(axis=1) - accrued, 100)

    def _prices(self) -> Iterator[pd.DataFrame]:
        index = floaters.index_of(self.sales)
        for _, own in self.sales.groupby("cusip"):
            security = own.iloc[0]
            days = self.days[
                (self.days >= days_of(security.issue_date)) & (self.days < days_of(security.maturity_date))
            ]
            if not len(days):
                continue
            settlement = pricing.BOND_MARKET.add_days(days, 1)
            if security.security_type == "frn":
                price = floaters.model_price(
                    floaters.note_of(own, security.spread_bp), index, self.rates, days, settlement
                )
            else:
                price = self._fixed_prices(own, days, settlement)
            terms = security[["cusip", "security_type", "coupon_pct", "maturity_date"]].to_dict()
            yield pd.DataFrame({"date": days, "price": price, **terms})

    @cached_property
    def prices(self) -> pd.DataFrame:
        return pd.concat(self._prices(), ignore_index=True)
