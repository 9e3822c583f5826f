-- Zero rates in percent on each curve, on a date or else on the last priced day.
-- date: none
-- needs: par yields, swap quotes or prices

select
    tenor_years,
    round(max(zero_rate_pct) filter (where curve = 'riskfree'), 3) as riskfree,
    round(max(zero_rate_pct) filter (where curve = 'treasury_par'), 3) as treasury_par,
    round(max(zero_rate_pct) filter (where curve = 'treasury_spline'), 3) as treasury_spline,
    round(max(zero_rate_pct) filter (where curve = 'treasury_svensson'), 3) as treasury_svensson,
    max(date) as date,
    string_agg(distinct curve || ': ' || caveat, '. ' order by curve || ': ' || caveat) as caveat
from discount_curves
where
    discount_curves.date = coalesce($date::date, (select latest_day.date from latest_day))
    and curve != 'treasury_real'
    and tenor_years in (0.25, 1, 2, 5, 10, 30)
group by tenor_years
order by tenor_years
