-- title: The 10-year term premium
-- kind: lines
-- y: Percent
-- needs: the Federal Reserve Board's fitted curve and FRED's FEDFUNDS, both from 1961
-- A model's split of the 10-year zero yield. The premium as known uses only the months that had ended by then.

select
    unnest(['expected short rates', 'term premium', 'term premium as known']) as series,
    date as x,
    unnest([expected_rate_pct, term_premium_pct, as_known_term_premium_pct]) as y,
    caveat as label
from term_premia
where tenor_years = 10
order by series, x
