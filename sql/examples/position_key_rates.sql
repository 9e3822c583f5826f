-- Dollars lost for a basis point at each key, on three positions. Copy it, and put your own in their place.
-- date: none
-- needs: prices of notes and bonds, and auction results

with positions as (
    -- For example: select cusip, par_usd from 'positions.csv'
    select
        cusip,
        if(tenor_years = 10, -5e6, 1e7) as par_usd
    from on_the_run
    where
        run_rank = 0 and tenor_years in (2, 10, 30)
        and date = coalesce($date::date, (select latest_day.date from latest_day))
),

-- The left join keeps a position that has no key rates in sight.
risks as (
    select
        key_rates.* exclude (key_rates.cusip),
        positions.*,
        positions.par_usd * key_rates.full_price / 100 / 1e4 as usd_a_year
    from positions
    left join key_rates
        on
            positions.cusip = key_rates.cusip
            and key_rates.date = coalesce($date::date, (select latest_day.date from latest_day))
)

select
    date,
    cusip,
    par_usd,
    curve,
    round(usd_a_year * duration_6m) as dv01_6m_usd,
    round(usd_a_year * duration_2y) as dv01_2y_usd,
    round(usd_a_year * duration_5y) as dv01_5y_usd,
    round(usd_a_year * duration_10y) as dv01_10y_usd,
    round(usd_a_year * duration_20y) as dv01_20y_usd,
    round(usd_a_year * duration_30y) as dv01_30y_usd,
    caveat
from risks
order by cusip
