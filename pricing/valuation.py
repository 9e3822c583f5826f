"""Fair prices on a discount curve, with and without default risk."""

import numpy as np

from pricing._arrays import DAYS_A_YEAR, NO_DATE, Dates, Floats, Ints, Values, as_dates, years_between
from pricing._jit import kernel
from pricing.credit import PREMIUM_DAY_COUNT, CreditCurves
from pricing.curves import Curves, locate
from pricing.flows import CashFlows


@kernel
def _present_values(
    factors: Floats, day: Ints, slots: Ints, schedule: Ints, count: Ints, first: Floats, coupon: Floats
) -> Floats:
    values = np.full(len(day), np.nan)
    for row in range(len(day)):
        if count[row] > 0:
            discount, slot, annuity = factors[day[row]], slots[schedule[row]], 0.0
            for back in range(count[row] - 1):
                annuity += discount[slot[back]]
            values[row] = coupon[row] * annuity + first[row] * discount[slot[count[row] - 1]]
            values[row] += 100.0 * discount[slot[0]]
    return values


@kernel
def _insured_values(
    factors: Floats,
    survivals: Floats,
    years: Floats,
    day: Ints,
    slots: Ints,
    schedule: Ints,
    count: Ints,
    terms: Floats,
) -> Floats:
    values = np.full(len(day), np.nan)
    for row in range(len(day)):
        first, coupon, accrued, premium = terms[0, row], terms[1, row], terms[2, row], terms[3, row]
        time, discount, survival = terms[4, row], terms[5, row], terms[6, row]
        if count[row] == 0 or np.isnan(premium):
            continue
        value, at_settlement, payment = 0.0, discount * survival, first
        for back in range(count[row] - 1, -1, -1):
            slot = slots[schedule[row], back]
            end, end_discount, end_survival = (
                years[day[row], slot],
                factors[day[row], slot],
                survivals[day[row], slot],
            )
            at_default = (survival - end_survival) * (discount + end_discount) / 2.0
            value += payment * end_discount * end_survival + (100.0 + (accrued + payment) / 2.0) * at_default
            value -= premium * (end - time) * (end_discount * end_survival + at_default / 2.0)
            time, discount, survival, payment, accrued = end, end_discount, end_survival, coupon, 0.0
        values[row] = (value + 100.0 * discount * survival) / at_settlement
    return values


class Discounting:
    """A column of purchases against the curves of their dates. Each payment day is discounted once a date."""

    def __init__(self, flows: CashFlows, curves: Curves, date: Values) -> None:
        day: Dates = np.broadcast_to(as_dates(date), len(flows))
        self.dates, self.day = np.unique(day, return_inverse=True)
        payment_days, self.slots, self.schedule = flows._payments
        start = np.where(np.isnat(self.dates), np.nan, self.dates.view(np.int64))
        self.years = (payment_days - start[:, None]) / DAYS_A_YEAR
        curve = locate(curves.dates, self.dates)
        self.factors = curves._discount(curve[:, None], np.where(self.years > 0, self.years, np.nan))
        self.settlement_years = years_between(day, flows.settlement_date)
        self.maturity_years = years_between(day, flows.maturity_date)
        at_settlement = curves._discount(curve[self.day], self.settlement_years)
        self.at_settlement = np.where(curves.covers(day, self.maturity_years), at_settlement, np.nan)
        self.flows = flows

    def dirty_price(self, factors: Floats, coupon_scale: Values = 1.0) -> Floats:
        """At settlement, with these factors for the payment days."""
        flows = self.flows
        terms = flows.payment_count, coupon_scale * flows.first_coupon, coupon_scale * flows.coupon
        return _present_values(factors, self.day, self.slots, self.schedule, *terms) / self.at_settlement


def fair_price(flows: CashFlows, curves: Curves, date: Values) -> Floats:
    """Clean price on the curve of `date`: payments discounted from the day they are made to settlement.

    NaN where there is no curve for the date, or it does not reach the maturity.
    """
    discounting = Discounting(flows, curves, date)
    return discounting.dirty_price(discounting.factors) - flows.accrued_interest


def credit_adjusted_fair_price(
    flows: CashFlows, curves: Curves, credit: CreditCurves, date: Values, *, credit_date: Values = None
) -> Floats:
    """Clean value of a bond with default insurance (Fleckenstein and Longstaff, Treasury Richness, equation 2).

    It pays the coupon less the CDS spread of its maturity until default or maturity, and then par.
    `credit_date` names an earlier credit curve to use, the same for all rows of one date.
    """
    at = Discounting(flows, curves, date)
    quoted = np.broadcast_to(as_dates(date if credit_date is None else credit_date), len(flows))
    quoted_by_day, is_quoted = np.full_like(at.dates, NO_DATE), ~np.isnat(quoted)
    quoted_by_day[at.day[is_quoted]] = quoted[is_quoted]
    survivals = credit.survival_probability(quoted_by_day[:, None], at.years)
    terms = np.array(
        [
            flows.first_coupon,
            flows.coupon,
            flows.accrued_interest,
            credit.spread_bp(quoted, at.maturity_years) / 100 * PREMIUM_DAY_COUNT,
            at.settlement_years,
            at.at_settlement,
            credit.survival_probability(quoted, at.settlement_years),
        ]
    )
    dirty = _insured_values(
        at.factors, survivals, at.years, at.day, at.slots, at.schedule, flows.payment_count, terms
    )
    return dirty - flows.accrued_interest
