select
    auction_date,
    index_pct
from frn_index_fixings
order by auction_date
