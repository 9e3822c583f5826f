-- table: bond_analytics
-- blocking: yes
-- Each row has a price, and its dirty price is that price plus accrued interest.

select
    bond_analytics.date,
    bond_analytics.cusip
from bond_analytics
left join prices
    on
        bond_analytics.date = prices.date
        and bond_analytics.cusip = prices.cusip
        and prices.date between $first_day and $last_day
where
    bond_analytics.date between $first_day and $last_day
    and not coalesce(
        abs(bond_analytics.dirty_price - prices.clean_price - bond_analytics.accrued_interest) < 1e-9, false
    )
