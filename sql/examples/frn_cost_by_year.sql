-- What the FRNs' excess spreads cost Treasury each year, in millions of dollars.
-- The start and the end only choose the years, which are always whole.
-- start: none
-- end: none
-- needs: FRN auction results and par yields

select
    year,
    round(cost_usd / 1e6) as cost_millions,
    is_complete
from frn_excess_cost
where year between coalesce(year($start::date), 0) and coalesce(year($end::date), 9999)
order by year
