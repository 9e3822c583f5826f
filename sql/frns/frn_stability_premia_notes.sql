-- Of the notes that mature with an FRN, the newest is the two-year note sold beside it.
with notes as (
    select priced.*
    from internal.priced_securities($first_day, $last_day) as priced
    inner join securities on priced.cusip = securities.cusip
    where priced.security_type = 'note' and priced.remaining_years < 2.1
    qualify row_number() over (
        partition by priced.date, priced.maturity_date order by securities.issue_date desc, priced.cusip asc
    ) = 1
)

select
    prices.date,
    prices.cusip,
    prices.clean_price,
    prices.settlement_date,
    securities.maturity_date,
    securities.spread_bp,
    securities.maturity_date <= prices.settlement_date + interval 1 year as is_in_last_year,
    notes.cusip as note_cusip,
    notes.coupon_pct as note_coupon_pct,
    notes.clean_price as note_price
from frn_spreads
inner join prices on frn_spreads.date = prices.date and frn_spreads.cusip = prices.cusip
inner join securities on prices.cusip = securities.cusip
left join notes
    on
        prices.date = notes.date
        and securities.maturity_date = notes.maturity_date
        and prices.settlement_date = notes.settlement_date
where
    securities.spread_bp is not null
    and securities.maturity_date >= prices.date + interval 3 month
    and prices.date between $first_day and $last_day
order by prices.date, prices.cusip
