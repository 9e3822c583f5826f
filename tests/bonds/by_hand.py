"""A note, bond or TIPS in QuantLib, and a sloped curve by hand, for the expected values of tests."""

import math

import QuantLib as ql

from models import market
from models.curves import NODES

_CALENDAR = ql.UnitedStates(ql.UnitedStates.GovernmentBond)
_day = ql.DateParser.parseISO


def days(start, end):
    return _day(end) - _day(start)


def give_curve(tables, name, date, curve):
    """With one more node on the same line, since a curve does not answer before a distant first node."""
    zero_rate_pct, slope_pct = curve
    tables.give_curve(name, date, zero_rate_pct, slope_pct)
    rates = {
        "zero_rate_pct": zero_rate_pct + slope_pct * 0.17,
        "forward_rate_pct": zero_rate_pct + slope_pct * 0.34,
    }
    tables.give(NODES[name], rates, date=date, years=0.17, source="given")


def discount(curve, years):
    """On a curve of `give_curve`, as its zero rate and slope."""
    zero_rate_pct, slope_pct = curve
    return math.exp(-(zero_rate_pct + slope_pct * years) / 100 * years)


def term_rate_pct(curve, date, start, end):
    """Simple interest, actual/360."""
    growth = discount(curve, days(date, start) / 365) / discount(curve, days(date, end) / 365)
    return 100 * (growth - 1) * 360 / days(start, end)


class Bond:
    def __init__(self, cusip, coupon_pct, dated_date, maturity_date, security_type="note"):
        self.cusip, self.coupon_pct, self.maturity_date = cusip, coupon_pct, maturity_date
        self._terms = {"security_type": security_type, "dated_date": dated_date, "issue_date": dated_date}
        schedule = ql.MakeSchedule(_day(dated_date), _day(maturity_date), ql.Period("6M"), endOfMonth=True)
        self._basis = ql.ActualActual(ql.ActualActual.ISMA, schedule)
        self._bond = ql.FixedRateBond(0, 100, schedule, [coupon_pct / 100], self._basis, ql.Unadjusted)

    def give(self, tables, **more):
        own = {"cusip": self.cusip, "coupon_pct": self.coupon_pct, "maturity_date": self.maturity_date}
        tables.give(market.securities, own | self._terms, **more)

    def give_price(self, tables, date, settles, clean_price):
        price = {"date": date, "cusip": self.cusip, "clean_price": clean_price, "settlement_date": settles}
        tables.give(market.prices, price)

    def accrued(self, settles):
        return self._bond.accruedAmount(_day(settles))

    def yield_pct(self, clean_price, settles):
        price = ql.BondPrice(clean_price, ql.BondPrice.Clean)
        return 100 * self._bond.bondYield(
            price, self._basis, ql.Compounded, ql.Semiannual, _day(settles), 1e-13
        )

    def clean_price(self, yield_pct, settles):
        return self._bond.cleanPrice(yield_pct / 100, self._basis, ql.Compounded, ql.Semiannual, _day(settles))

    def duration_and_convexity(self, yield_pct, settles):
        rate = ql.InterestRate(yield_pct / 100, self._basis, ql.Compounded, ql.Semiannual)
        duration = ql.BondFunctions.duration(self._bond, rate, ql.Duration.Modified, _day(settles))
        return duration, ql.BondFunctions.convexity(self._bond, rate, _day(settles))

    def payments(self, settles):
        """Each amount with the day on which it is paid, which is a business day."""
        flows = [flow for flow in self._bond.cashflows() if flow.date() > _day(settles)]
        return [(_CALENDAR.adjust(flow.date()).ISO(), flow.amount()) for flow in flows]

    def fair_price(self, curve, date, settles):
        """The clean price on that date's curve."""
        value = sum(amount * discount(curve, days(date, paid) / 365) for paid, amount in self.payments(settles))
        return value / discount(curve, days(date, settles) / 365) - self.accrued(settles)
