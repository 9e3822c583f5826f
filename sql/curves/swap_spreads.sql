-- Each SOFR swap of a year or more against the par yield of the same tenor, both as they are quoted.

with swaps as (
    select * from swap_rates
    where rate_index = 'sofr' and set_aside_reason is null and date between $first_day and $last_day
)

select
    par_yields.date,
    par_yields.tenor_years,
    100 * (swaps.rate_pct - par_yields.par_yield_pct) as swap_spread_bp,
    swaps.rate_pct as swap_rate_pct,
    par_yields.par_yield_pct,
    if(swaps.is_thin, 'the swap rate rests on under ten trades', null) as caveat,
    if(count(swaps.rate_pct) over (partition by par_yields.date) > 0, par_yields.tenor, null) as subject,
    if(swaps.rate_pct is null, 'there is no sound SOFR swap quote; load swap quotes', null) as gap
from par_yields
left join swaps on par_yields.date = swaps.date and par_yields.tenor = swaps.tenor
-- SOFR began then.
where par_yields.tenor_years >= 1 and par_yields.date between greatest($first_day, '2018-04-02') and $last_day
