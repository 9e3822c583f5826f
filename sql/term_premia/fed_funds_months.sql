-- FRED's FEDFUNDS, before the last month that has ended in the Federal Reserve Board's curve.
-- A new month's rate thus waits for a new curve, and causes no estimate of its own.

select
    date_trunc('month', date)::date as month,
    internal.mean(value) as rate_pct
from series
where
    series = 'fedfunds'
    and date < (
        select date_trunc('month', max(fed_curves.date) + 1) - interval 1 month from internal.fed_curves
    )
group by all
