-- title: Real yields
-- kind: points
-- x: Years
-- y: Percent
-- needs: prices of TIPS
-- Each TIPS with a year or more left. The seasonal adjustment is not checked against any outside figure.

select
    unnest(['as quoted', 'seasonally adjusted']) as series,
    tips_analytics.remaining_years as x,
    unnest([tips_analytics.real_yield_pct, tips_analytics.seasonally_adjusted_real_yield_pct]) as y,
    securities.label
from tips_analytics
inner join securities on tips_analytics.cusip = securities.cusip
where tips_analytics.date = $date and not tips_analytics.is_near_maturity
order by series, x
