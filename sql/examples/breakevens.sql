-- Real zero rates and breakeven inflation, spot and for the five years after each tenor up to ten.
-- date: none
-- needs: prices of eight TIPS, and of notes and bonds

select
    breakevens.date,
    breakevens.tenor_years,
    round(curves.zero_rate_pct, 3) as real_rate_pct,
    round(breakevens.breakeven_pct, 3) as breakeven_pct,
    round(breakevens.forward_breakeven_pct, 3) as forward_breakeven_pct,
    round(breakevens.mispricing_bp, 1) as mispricing_bp,
    breakevens.caveat
from breakevens
inner join discount_curves as curves
    on breakevens.date = curves.date and breakevens.tenor_years = curves.tenor_years
where
    curves.curve = 'treasury_real' and breakevens.tenor_years in (2, 5, 10, 20)
    and breakevens.date = coalesce($date::date, (select latest_day.date from latest_day))
order by breakevens.tenor_years
