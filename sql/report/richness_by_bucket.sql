-- title: Richness by maturity
-- kind: lines
-- y: Basis points
-- needs: prices and swap quotes
-- Mean yield premium over the riskfree curve. Below zero is cheap.

select
    maturity_bucket as series,
    date as x,
    richness_bp as y,
    caveat as label
from richness_summary
order by try_cast(split_part(maturity_bucket, '-', 1) as integer) nulls first, date asc
