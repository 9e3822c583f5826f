-- title: Zero rates
-- kind: lines
-- x: Years
-- y: Percent
-- needs: par yields, swap quotes or prices
-- Continuously compounded, on the report's day or else each curve's last before it.

select
    curve || ', ' || date as series,
    tenor_years as x,
    zero_rate_pct as y,
    caveat as label
from discount_curves
where date <= $date
qualify date = max(date) over (partition by curve)
order by series, x
