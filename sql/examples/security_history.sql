-- The last days of one or several securities, newest first. A benchmark is each day's holder of the title.
-- A bill's price is its discount rate, and a TIPS's yield is real. Without a start, it gives 20 days.
-- security: 10y
-- days: none
-- start: none
-- end: none
-- needs: prices of that security

with held as (
    select
        unnest($held_names::varchar[]) as name,
        unnest($held_dates::date[]) as date,
        unnest($held_cusips::varchar[]) as cusip
)

select
    days.date,
    days.cusip,
    days.label,
    if(days.security_type = 'bill', format('{:.3f}%', days.discount_rate_pct), to_32nds(days.clean_price))
        as price,
    round(coalesce(days.yield_pct, days.real_yield_pct), 3) as yield_pct,
    round(coalesce(days.residual_bp, days.real_residual_bp), 1) as residual_bp,
    round(days.richness_bp, 1) as richness_bp,
    days.clean_price,
    held.name,
    days.caveat
from security_days as days
inner join held on days.date = held.date and days.cusip = held.cusip
where held.date between coalesce($start::date, '-infinity') and coalesce($end::date, 'infinity')
qualify
    row_number() over (partition by held.name order by held.date desc)
    <= coalesce($days::integer, if($start::date is null, 20, 1e9))
order by held.date desc, list_position($held_names::varchar[], held.name) asc
