select
    *,
    1 as index_ratio,
    'treasury_spline' as curve
from internal.priced_securities($first_day, $last_day)
union all by name
select
    priced.*,
    tips_analytics.index_ratio,
    'treasury_real' as curve
from internal.priced_tips($first_day, $last_day) as priced
inner join tips_analytics on priced.date = tips_analytics.date and priced.cusip = tips_analytics.cusip
