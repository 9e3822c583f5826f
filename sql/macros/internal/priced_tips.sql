-- TIPS with a sound price and a coupon, with their terms.
create or replace macro internal.priced_tips(first_day, last_day) as table
    select
        terms.* exclude (terms.is_callable, terms.untimely),
        tips.remaining_years,
        tips.real_yield_pct,
        tips.seasonally_adjusted_real_yield_pct
    from internal.price_terms(first_day, last_day) as terms  -- noqa: references.qualification
    inner join tips_analytics as tips on terms.date = tips.date and terms.cusip = tips.cusip
    where terms.coupon_pct > 0 and tips.date between first_day and last_day  -- noqa: references.qualification
