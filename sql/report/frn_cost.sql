-- title: The cost of FRNs
-- kind: bars
-- y: Millions of dollars
-- needs: auction results and par yields
-- Interest that the excess spreads at auction cost Treasury each year, from all the auctions that are loaded.

select
    if(is_complete, 'whole year', 'not all auctions in') as series,
    year as x,
    cost_usd / 1e6 as y
from frn_excess_cost
order by series desc, x asc
