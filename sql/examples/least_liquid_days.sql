-- The ten days on which prices strayed furthest from one curve.
-- start: none
-- end: none
-- needs: prices of notes and bonds

select
    date,
    round(noise_bp, 2) as noise_bp,
    round(median_abs_error_bp, 2) as median_abs_error_bp
from liquidity
where caveat is null and date between coalesce($start::date, '-infinity') and coalesce($end::date, 'infinity')
order by liquidity.noise_bp desc
limit 10
