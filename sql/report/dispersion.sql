-- title: Dispersion
-- kind: lines
-- y: Basis points
-- needs: prices of notes and bonds
-- How far yields stray from one fitted curve. Higher is less liquid.

select
    unnest(['noise', 'median absolute error']) as series,
    date as x,
    unnest([noise_bp, median_abs_error_bp]) as y,
    caveat as label
from liquidity
order by series, x
