select
    daily.date,
    daily.cusip,
    daily.full_price,
    if(daily.return_pct is null, null, daily.payment) as payment,
    daily.caveat,
    coalesce(
        bonds.yield_pct, tips.real_yield_pct, (frns.index_pct + frns.discount_margin_bp / 100) * 365 / 360
    ) as yield_pct,
    -- An FRN's rate is set again every week.
    if(frns.date is null, coalesce(bonds.modified_duration, tips.modified_duration), 7 / 365)
        as modified_duration
from security_returns as daily
left join bond_analytics as bonds
    on daily.date = bonds.date and daily.cusip = bonds.cusip and bonds.date between $first_day and $last_day
left join tips_analytics as tips on daily.date = tips.date and daily.cusip = tips.cusip
left join frn_spreads as frns on daily.date = frns.date and daily.cusip = frns.cusip
where daily.date between $first_day and $last_day
