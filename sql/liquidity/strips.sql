-- STRIPS that are due on one day are the same cash, yet trade apart (Bennett, Garbade and Kambhu, table 3).

select
    priced.date,
    priced.cusip,
    securities.strip_type,
    securities.parent_cusip,
    priced.maturity_date,
    priced.clean_price,
    priced.yield_pct,
    if(
        securities.strip_type = 'principal',
        100 * (priced.yield_pct - min(if(securities.strip_type = 'interest', priced.yield_pct, null)) over due),
        null
    ) as gap_bp,
    if(count(*) over due > 1, 100 * (max(priced.yield_pct) over due - min(priced.yield_pct) over due), null)
        as yield_range_bp
from internal.priced_securities($first_day, $last_day) as priced
inner join securities on priced.cusip = securities.cusip
where priced.security_type = 'strip'
window due as (partition by priced.date, priced.maturity_date)
