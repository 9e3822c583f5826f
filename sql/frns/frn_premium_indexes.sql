-- Fleckenstein and Longstaff's FRN/T-bill and FRN/T-note indexes.

select
    premia.date,
    premia.benchmark,
    internal.mean(premia.premium_bp) as premium_bp,
    internal.mean(premia.price_premium) as price_premium,
    internal.mean(frn_spreads.excess_spread_bp) as excess_spread_bp,
    count(*) as security_count
from frn_stability_premia as premia
inner join frn_spreads on premia.date = frn_spreads.date and premia.cusip = frn_spreads.cusip
where premia.date between $first_day and $last_day
group by premia.date, premia.benchmark
