"""One security on one day, ready to price."""

import datetime as dt
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from dagster_project.errors import TsydbError
from dagster_project.store.home import Home
from dagster_project.store.own_packages import refuse_if_hidden
from tsydb._reading import read_curve

if TYPE_CHECKING:
    import pandas as pd

    import pricing


@dataclass(frozen=True)
class Security:
    """Made by `Database.security`. Prices are clean and for `settlement_date`; yields are in percent."""

    cusip: str
    label: str
    security_type: str | None
    coupon_pct: float | None
    spread_bp: float | None
    dated_date: dt.date | None
    issue_date: dt.date | None
    first_coupon_date: dt.date | None
    maturity_date: dt.date | None
    is_callable: bool | None
    date: dt.date
    settlement_date: dt.date
    clean_price: float | None  # the market's on that date, if it is priced
    yield_pct: float | None
    real_yield_pct: float | None  # this and the next two are for TIPS, whose prices and yields are real
    breakeven_pct: float | None
    index_ratio: float | None
    _home: Home = field(repr=False)
    discount_rate_pct: float | None = None  # for bills
    caveat: str | None = None  # why its figures of that day must be used with care
    _measures: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)

    def __getattr__(self, name: str) -> Any:
        """Every other measure that `tsydb show` prints, such as modified_duration, dv01 or richness_bp."""
        if name not in vars(self).get("_measures", ()):
            raise AttributeError(f"a security has no {name}; dir() lists what it has")
        return self._measures[name]

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._measures})

    def cash_flows(self) -> "pricing.CashFlows":
        """What the functions of `pricing` take."""
        refuse_if_hidden("pricing")
        import pricing

        for is_unfit, reason in (
            (self.security_type == "frn", "its coupons float; the table frn_spreads values it"),
            (self.is_callable, "it is callable"),
            (None in (self.security_type, self.coupon_pct, self.maturity_date), "its terms are not all known"),
            (self.maturity_date and self.maturity_date <= self.settlement_date, "it has matured by settlement"),
        ):
            if is_unfit:
                raise TsydbError(f"{self.cusip}, {self.label}, cannot be priced on {self.date}: {reason}")
        return pricing.cash_flows(
            self.coupon_pct,
            self.maturity_date,
            self.settlement_date,
            dated_date=self.dated_date,
            first_coupon_date=self.first_coupon_date,
            is_bill=self.security_type == "bill",
        )

    def payments(self) -> "pd.DataFrame":
        """The due date and amount of each payment that a buyer gets."""
        import pandas as pd

        refuse_if_hidden("pricing")
        import pricing

        _, due_date, amount = pricing.payment_schedule(self.cash_flows())
        return pd.DataFrame({"due_date": due_date, "amount": amount})

    def price_from_yield(self, yield_pct: float) -> float:
        refuse_if_hidden("pricing")
        import pricing

        return _one(
            pricing.price_from_yield(self.cash_flows(), yield_pct), f"no price has a yield of {yield_pct}"
        )

    def yield_from_price(self, price: float | str) -> float:
        """The price may be text, such as "99.5" or in 32nds "99-16"."""
        refuse_if_hidden("pricing")
        import pricing

        is_decimal = not isinstance(price, str) or re.fullmatch(r"\s*\d+(\.\d*)?\s*", price)
        number = float(price) if is_decimal else pricing.price_from_32nds(price)
        return _one(pricing.yield_from_price(self.cash_flows(), number), f"{price!r} is not a price")

    def price_on_curve(self, curve: str) -> float:
        """Its payments discounted on that stored curve of its own date."""
        refuse_if_hidden("pricing")
        import pricing

        flows = self.cash_flows()
        if (self.security_type == "tips") != (curve == "treasury_real"):
            raise TsydbError("TIPS are priced on the curve treasury_real, and nothing else is")
        price = pricing.fair_price(flows, read_curve(self._home, curve, self.date), self.date)
        return _one(price, f"the {curve} curve of {self.date} does not reach {self.maturity_date}")


def _one(values: Any, failure: str) -> float:
    if not math.isfinite(value := float(values.item())):
        raise TsydbError(failure)
    return value
