-- title: What the debt is made of, and the Federal Reserve's part
-- kind: lines
-- y: Percent of marketable debt
-- needs: the debt statement, or prices with the amount of every sale
-- At month ends. The rest is notes and bonds.

select
    unnest(['bills', 'FRNs', 'TIPS', 'Federal Reserve']) as series,
    date as x,
    unnest([bill_share_pct, frn_share_pct, tips_share_pct, fed_share_pct]) as y
from debt_profile
order by series, x
