-- The on-the-run premium of each tenor: on a date or else the last day, and its mean up to then in two parts.
-- date: none
-- start: none
-- end: none
-- needs: prices and auction results

select
    premia.tenor_years,
    arg_max(premia.cusip, premia.date) as cusip,
    round(arg_max_null(premia.convenience_yield_bp, premia.date), 2) as latest_bp,
    round(avg(premia.convenience_yield_bp), 2) as mean_bp,
    round(avg(premia.auction_part_bp), 2) as auction_part_bp,
    round(avg(premia.liquidity_part_bp), 2) as liquidity_part_bp,
    arg_max(securities.label, premia.date) as label,
    round(arg_max_null(premia.seasoned_premium_bp, premia.date), 2) as seasoned_premium_bp,
    max(premia.date) as date,
    arg_max_null(premia.caveat, premia.date) as caveat
from convenience_yields as premia
inner join securities on premia.cusip = securities.cusip
where
    premia.date between coalesce($start::date, '-infinity') and coalesce($end::date, 'infinity')
    and coalesce(premia.date <= $date::date, true)
group by premia.tenor_years
having coalesce(max(premia.date) = $date::date, true)
order by premia.tenor_years
