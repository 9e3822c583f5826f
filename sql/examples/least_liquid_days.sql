-- The ten days on which prices strayed furthest from one curve.

select
    date,
    round(noise_bp, 2) as noise_bp,
    round(median_abs_error_bp, 2) as median_abs_error_bp
from liquidity
where caveat is null
order by liquidity.noise_bp desc
limit 10
