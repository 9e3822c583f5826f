"""Lays out each date's bonds for the kernels that fit curves to them."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

import numpy as np

from pricing._arrays import DAYS_A_YEAR, Floats, Ints, Values, aligned, as_dates, as_floats, group_offsets
from pricing._jit import kernel, threads
from pricing.bonds import risk_from_yield, yield_from_price
from pricing.flows import CashFlows

Fit = TypeVar("Fit")

_FEWEST_BONDS = 8


class DayOfBonds(NamedTuple):
    """Bonds of one coupon cycle share their annuities, so each is priced in four terms however long it is."""

    years: Floats  # of each day on which a bond pays or settles; a slot is a place in this
    annuities: Ints  # each is a shorter one, or -1 for none, and the slot of one more payment
    places: Ints  # for each bond: the slots of its cost, first coupon and principal, and its annuity
    amounts: Floats  # of those four, scaled so that they sum to the bond's yield error when discounted
    weights: Floats

    @property
    def maturities(self) -> Floats:
        return self.years[self.places[:, 2]]


@kernel
def _annuities(slots: Ints, schedule: Ints, count: Ints, cost_slot: Ints, size: int) -> tuple[Ints, Ints]:
    annuities, places = np.empty((count.sum(), 2), np.int64), np.empty((len(count), 4), np.int64)
    ending_on, made = np.full(size, -1), 0
    for bond in range(len(count)):
        annuity = -1
        for back in range(count[bond] - 1, -1, -1):
            slot = slots[schedule[bond], back]
            if ending_on[slot] < 0 or annuities[ending_on[slot], 0] != annuity:
                annuities[made, 0], annuities[made, 1], ending_on[slot] = annuity, slot, made
                made += 1
            annuity = ending_on[slot]
        places[bond, 0], places[bond, 1] = cost_slot[bond], slots[schedule[bond], count[bond] - 1]
        places[bond, 2], places[bond, 3] = slots[schedule[bond], 0], annuity
    return annuities[:made].copy(), places


def _days_of_bonds(
    flows: CashFlows, date: Values, clean_price: Values, weight: Values
) -> Iterator[tuple[np.datetime64, DayOfBonds]]:
    """Each date that has enough priced bonds for a fit."""
    day, price, weights, _ = aligned(as_dates(date), as_floats(clean_price), as_floats(weight), flows.coupon)
    dollar_duration = 1e4 * risk_from_yield(flows, yield_from_price(flows, price)).dv01
    terms = aligned(
        -price - flows.accrued_interest, flows.first_coupon - flows.coupon, as_floats(100), flows.coupon
    )
    amounts = np.column_stack(terms) / dollar_duration[:, None]
    order = np.lexsort((price, flows.coupon, flows.maturity_date, day))
    order = order[np.isfinite(dollar_duration[order]) & (weights[order] > 0) & ~np.isnat(day[order])]
    payment_days, slots, schedule = flows._payments
    days = np.union1d(payment_days, flows.settlement_date.view(np.int64))
    slots, cost_slot = (
        np.searchsorted(days, payment_days)[slots],
        np.searchsorted(days, flows.settlement_date.view(np.int64)),
    )
    dates, offsets = group_offsets(day[order])
    for index in np.flatnonzero(np.diff(offsets) >= _FEWEST_BONDS):
        rows = order[offsets[index] : offsets[index + 1]]
        annuities, places = _annuities(
            slots, schedule[rows], flows.payment_count[rows], cost_slot[rows], len(days)
        )
        used = np.zeros(len(days), dtype=bool)
        used[annuities[:, 1]] = used[places[:, 0]] = True
        own_slot = np.cumsum(used) - 1
        annuities[:, 1], places[:, :3] = own_slot[annuities[:, 1]], own_slot[places[:, :3]]
        years = (days[used] - dates[index].astype(np.int64)) / DAYS_A_YEAR
        yield dates[index], DayOfBonds(years, annuities, places, amounts[rows], weights[rows])


def fit_each_day(
    fit: Callable[[DayOfBonds], Fit], flows: CashFlows, date: Values, clean_price: Values, weight: Values
) -> dict[np.datetime64, Fit]:
    with threads() as pool:
        started = {
            day: pool.submit(fit, bonds) for day, bonds in _days_of_bonds(flows, date, clean_price, weight)
        }
    return {day: future.result() for day, future in started.items()}
