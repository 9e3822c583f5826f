"""The value of repo specialness (Cherian, Jacquier and Jarrow, equations 8 to 13).

The short rate r follows Hull and White. The special rate is theta r, where d theta = s theta (1 - theta) dW.
"""

from dataclasses import dataclass

import numpy as np

from pricing._arrays import Floats, Ints, Values, aligned, as_dates, as_floats, years_between
from pricing._jit import kernel
from pricing.bonds import yield_from_price
from pricing.curves import Curves, locate
from pricing.flows import CashFlows, payment_schedule
from pricing.valuation import fair_price


@kernel
def _rate_branches(node: int, widest: int, decay: float) -> tuple[int, float, float, float]:
    """The middle node reached, and the chances of one below it, of it, and of one above."""
    middle = max(-widest + 1, min(widest - 1, round(node * decay)))
    drift = node * decay - middle
    return (
        middle,
        (1 / 3 + drift * drift - drift) / 2,
        2 / 3 - drift * drift,
        (1 / 3 + drift * drift + drift) / 2,
    )


@kernel
def _theta_branches(theta: float, spacing: float) -> tuple[float, float]:
    """The chances of a step down and up in log odds that keep theta's mean and give its variance.

    The factor theta (1 - theta) is cancelled from both steps, so the chances stay sound at 0 and 1.
    """
    if np.isnan(theta) or np.isnan(spacing):
        return np.nan, np.nan
    if spacing == 0.0:
        return 0.0, 0.0
    spacing = min(spacing, 50.0)  # such a step already ends at a boundary
    up = np.expm1(spacing) / (1.0 + theta * np.expm1(spacing))
    down = -np.expm1(-spacing) / (1.0 - theta + theta * np.exp(-spacing))
    moving = min(spacing * spacing / 3.0 / (up * down), 1.0)
    return moving * up / (up + down), moving * down / (up + down)


@kernel
def _state_prices(
    discounts: Floats, step: float, theta: float, theta_volatility: float, sigma: float, reversion: float
) -> Floats:
    """Rows: each rate node's offset, and its price at the horizon discounted at r and at theta r. Then the
    ratio of the two discountings at each step."""
    steps = len(discounts) - 1
    size, decay = 2 * steps + 1, np.exp(-reversion * step)
    widest = max(min(steps, int(np.ceil(0.184 / (1.0 - decay)))), 1)
    rate_spacing = sigma * np.sqrt(1.5 * (1.0 - decay * decay) / reversion)
    spacing = theta_volatility * np.sqrt(3.0 * step)
    thetas, downs, ups = np.empty(size), np.empty(size), np.empty(size)
    for place in range(size):
        thetas[place] = (
            theta / (theta + (1.0 - theta) * np.exp(min((steps - place) * spacing, 600.0)))
            if theta > 0.0
            else 0.0
        )
        downs[place], ups[place] = _theta_branches(thetas[place], spacing)
    out, plain, special = np.ones((4, size)), np.zeros(size), np.zeros((size, size))
    plain[steps] = special[steps, steps] = 1.0
    for now in range(steps):
        reach, total = min(now, widest), 0.0
        for node in range(-reach, reach + 1):
            total += plain[steps + node] * np.exp(-node * rate_spacing * step)
        level = np.log(total / discounts[now + 1]) / step  # fits the tree to the curve
        next_plain, next_special, total = np.zeros(size), np.zeros((size, size)), 0.0
        for node in range(-reach, reach + 1):
            interest = (level + node * rate_spacing) * step
            middle, low, same, high = _rate_branches(node, widest, decay)
            for move, chance in ((-1, low), (0, same), (1, high)):
                next_plain[steps + middle + move] += chance * plain[steps + node] * np.exp(-interest)
            for place in range(steps - now, steps + now + 1):
                value = special[steps + node, place] * np.exp(-thetas[place] * interest)
                total += value
                for move, chance in ((-1, low), (0, same), (1, high)):
                    target = steps + middle + move
                    next_special[target, place - 1] += chance * value * downs[place]
                    next_special[target, place] += chance * value * (1.0 - downs[place] - ups[place])
                    next_special[target, place + 1] += chance * value * ups[place]
        plain, special, out[3, now + 1] = next_plain, next_special, total / discounts[now + 1]
    for node in range(size):
        out[0, node], out[1, node], out[2, node] = (
            (node - steps) * rate_spacing,
            plain[node],
            special[node].sum(),
        )
    return out


@kernel
def _premium_factors(
    discounts: Floats, terms: Floats, sigma: float, reversion: float, row: Ints, years: Floats
) -> Floats:
    """For each payment, its special value over its plain one. `row` is sorted."""
    factors, steps = np.full(len(row), np.nan), discounts.shape[1] - 1
    tree, built = np.empty((4, 0)), -1
    for payment in range(len(row)):
        horizon, theta, volatility = terms[row[payment], 0], terms[row[payment], 1], terms[row[payment], 2]
        if np.isnan(horizon) or np.isnan(theta) or np.isnan(volatility):
            continue
        if horizon <= 0.0 or theta == 1.0:
            factors[payment] = 1.0
        elif 0.0 <= theta < 1.0 and horizon > 0.0 and volatility >= 0.0:
            if built != row[payment]:
                built = row[payment]
                tree = _state_prices(discounts[built], horizon / steps, theta, volatility, sigma, reversion)
            if years[payment] < horizon:
                place = max(years[payment], 0.0) / horizon * steps
                before = min(int(place), steps - 1)
                factors[payment] = tree[3, before] + (place - before) * (tree[3, before + 1] - tree[3, before])
                continue
            loading, plain, special = -np.expm1(-reversion * (years[payment] - horizon)) / reversion, 0.0, 0.0
            for node in range(tree.shape[1]):
                zero = np.exp(-loading * tree[0, node])
                plain, special = plain + tree[1, node] * zero, special + tree[2, node] * zero
            factors[payment] = special / plain
    return factors


@dataclass(frozen=True)
class SpecialsModel:
    """The two-factor trinomial tree, fitted to each date's curve. Results are NaN unless 0 <= theta <= 1."""

    curves: Curves
    rate_volatility_pct: float = 1.4
    mean_reversion: float = 0.1
    steps: int = 70

    def __post_init__(self) -> None:
        if not (self.rate_volatility_pct >= 0 and self.mean_reversion > 0 and self.steps >= 1):
            raise ValueError("the volatility must be at least zero, and the mean reversion and steps above it")

    def _factors(
        self,
        day: Values,
        start: Floats,
        horizon: Floats,
        theta: Floats,
        volatility: Floats,
        row: Ints,
        years: Floats,
    ) -> Floats:
        """The tree begins `start` years after the curve's date. `horizon` and `years` count from there."""
        grid = start[:, None] + horizon[:, None] * np.linspace(0, 1, self.steps + 1)
        discounts = self.curves._discount(locate(self.curves.dates, day)[:, None], grid)
        discounts = discounts / discounts[:, :1]
        terms = np.column_stack((horizon, theta, volatility))
        return _premium_factors(
            discounts, terms, self.rate_volatility_pct / 100, float(self.mean_reversion), row, years
        )

    def zero_premium_bp(
        self,
        date: Values,
        years: Values,
        *,
        cycle_years: Values,
        theta: Values,
        theta_volatility: Values = 0.01,
    ) -> Floats:
        """How far an on-the-run zero's continuous yield lies under the curve, `cycle_years` from the end."""
        day, term, *terms = aligned(
            as_dates(date), *map(as_floats, (years, cycle_years, theta, theta_volatility))
        )
        factors = self._factors(
            day, np.zeros(len(day)), terms[0], terms[1], terms[2], np.arange(len(day)), term
        )
        return np.where(self.curves.covers(day, term), 1e4 * np.log(factors) / term, np.nan)

    def premium_bp(
        self,
        flows: CashFlows,
        date: Values,
        *,
        next_issue_date: Values,
        theta: Values,
        theta_volatility: Values = 0.01,
    ) -> Floats:
        """The same in street yield for bonds, which earn specialness from settlement to the next issue."""
        day, next_issue, share, volatility, _ = aligned(
            as_dates(date),
            as_dates(next_issue_date),
            as_floats(theta),
            as_floats(theta_volatility),
            flows.coupon,
        )
        row, due, amount = payment_schedule(flows)
        start = years_between(day, flows.settlement_date)
        horizon = years_between(flows.settlement_date, next_issue)
        factors = self._factors(
            day, start, horizon, share, volatility, row, years_between(flows.settlement_date[row], due)
        )
        values = amount * self.curves._discount(
            locate(self.curves.dates, day)[row], years_between(day[row], due)
        )
        price = fair_price(flows, self.curves, day)
        with np.errstate(invalid="ignore"):
            return _premium_bp(
                flows, price, np.bincount(row, values * factors, len(day)) / np.bincount(row, values, len(day))
            )


def _premium_bp(flows: CashFlows, clean_price: Floats, factor: Floats) -> Floats:
    raised = clean_price + (clean_price + flows.accrued_interest) * (factor - 1)
    return 100 * (yield_from_price(flows, clean_price) - yield_from_price(flows, raised))


def specialness_premium(
    flows: CashFlows, clean_price: Values, *, next_issue_date: Values, specialness_bp: Values
) -> Floats:
    """The yield premium, in basis points, of earning a known spread, actual/360, until the next issue.

    It serves where theta means nothing: at rates near zero, or special rates below it.
    """
    days = np.maximum(365 * years_between(flows.settlement_date, as_dates(next_issue_date)), 0)
    return _premium_bp(flows, as_floats(clean_price), np.exp(as_floats(specialness_bp) / 1e4 * days / 360))


def theta_branch_probabilities(theta: Values, theta_volatility: float, step_years: float) -> Floats:
    """A row for each theta: the tree's chances that it falls, stays and rises in one step."""
    moves = np.array(
        [_theta_branches(value, theta_volatility * np.sqrt(3 * step_years)) for value in as_floats(theta)]
    )
    return np.column_stack((moves[:, 0], np.maximum(1 - moves.sum(axis=1), 0), moves[:, 1]))
